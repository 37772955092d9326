//! Snapshots: a solver's settings and state as bytes.
//!
//! Version 2 is a sequence of little-endian 8-byte words:
//!
//! | Words | Content |
//! |---|---|
//! | 1 | the magic number, `RWZSNAP` and a zero byte |
//! | 4 | integers: the version, the length in bytes, the precision (1 f32, 2 f64, 3 dd), and n |
//! | n | doubles: the settings, in the order of `settings::encode` |
//! | 4 | integers: the steps taken, the steps in the history, the observers, the modes |
//! | | a double for each observer's r*, then an integer 64ℓ + m for each mode |
//! | 2 | the time in steps of the finest grid, and a double: the particle's r*, or NaN for none |
//! | 3 each | for each grid, integers: its steps, those with no source, and 1 more than those asleep |
//! | | for each grid: its fields, and then its history |
//! | | with a potential of the host's, V/J for each mode at each grid point |
//! | | with spin, in place of the fields above, after each history: for each m, those of each node and then its strains |
//! | 1 | the CRC-64/XZ of all before it |
//!
//! The fields are Ψ and then Π at each grid point, for each real field. The history has, for each
//! observer and each of its steps, latest first: Ψ, Π and ∂τΠ of each field, then the particle's r*.
//! Each of these values is a double, or two for double-double. The observers are null infinity, the
//! horizon and then those listed.
//!
//! Version 1 has 22 settings and no n, one grid, none of the words between the modes and the fields,
//! and no potential. Its history has no particle, and lists the observers within each of 12 steps.
//! Every version keeps the first three words and the last.

mod settings;

use num_traits::Zero;

use super::config::Config;
use super::level::{Level, Progress};
use super::modes::Modes;
use super::state::{Clock, Solver, State, ensure_moderate};
use super::subgrid::MAX_GRIDS;
use super::workspace::{Gauge, HISTORY, NO_PARTICLE};
use crate::error::{Error, ErrorKind, Result, ensure};
use crate::geometry::{Field, Mode};
use crate::kernel::Real;
use crate::memory::{Memory, ensure_room};
use crate::real::{Precision, Scalar, Storage};
use crate::simd::{Backend, with_standard_floats};

const MAGIC: [u8; 8] = *b"RWZSNAP\0";
const VERSION: u64 = 2;
/// No snapshot has fewer words.
const SHORTEST: usize = 31;
const PRECISIONS: [Precision; 3] = [Precision::F32, Precision::F64, Precision::Dd];
static CHECKSUM: crc::Crc<u64> = crc::Crc::<u64>::new(&crc::CRC_64_XZ);

type Word = [u8; 8];

pub(crate) fn checksum(bytes: &[u8]) -> Word {
    CHECKSUM.checksum(bytes).to_le_bytes()
}

fn damaged() -> Error {
    Error::new(ErrorKind::Snapshot, "the snapshot is damaged: its contents are inconsistent", [])
}

fn words_per_value(precision: Precision) -> usize {
    if precision == Precision::Dd { 2 } else { 1 }
}

/// Checks the magic number, version, length and checksum. Returns the version, and the words
/// between the length and the checksum.
fn unframe(snapshot: &[u8]) -> Result<(u64, &[Word])> {
    let require = |condition: bool, template: &'static str, values: [u64; 2]| {
        ensure(condition, ErrorKind::Snapshot, template, values.map(|value| value as f64))
    };
    let template = "this is not an rwz snapshot: it does not begin with RWZSNAP";
    require(snapshot.iter().zip(MAGIC).all(|(&byte, magic)| byte == magic), template, [0; 2])?;
    let (words, given) = (snapshot.as_chunks::<8>().0, snapshot.len() as u64);
    let truncated = "the snapshot is truncated: it has {} bytes, but needs at least {}";
    require(words.len() >= SHORTEST, truncated, [given, 8 * SHORTEST as u64])?;
    let (version, length) = (u64::from_le_bytes(words[1]), u64::from_le_bytes(words[2]));
    require(length <= given, truncated, [given, length])?;
    let (stored, body) = words[..length as usize / 8].split_last().ok_or(damaged())?;
    let intact = checksum(body.as_flattened()) == *stored && body.len() >= 3;
    require(intact, "the snapshot is damaged: its checksum is wrong", [0; 2])?;
    let template =
        "the snapshot has format version {}, but this release reads up to {}; upgrade rwz";
    require((1..=VERSION).contains(&version), template, [version, VERSION])?;
    Ok((version, &body[3..]))
}

/// The words that are still to be read.
struct Reader<'a>(&'a [Word]);

impl<'a> Reader<'a> {
    fn take(&mut self, count: usize) -> Option<&'a [Word]> {
        self.0.split_off(..count)
    }

    fn integer(&mut self) -> Option<u64> {
        Some(u64::from_le_bytes(self.take(1)?[0]))
    }

    fn count(&mut self) -> Option<usize> {
        usize::try_from(self.integer()?).ok()
    }
}

/// A snapshot whose frame and settings have been checked.
struct Parsed<'a> {
    version: u64,
    precision: Precision,
    config: Config,
    clock: Clock,
    progress: heapless::Vec<Progress, MAX_GRIDS>,
    modes: &'a [Word],
    state: &'a [Word],
}

fn mode_of(word: Word) -> Option<Mode> {
    let code = u32::try_from(u64::from_le_bytes(word)).ok()?;
    Mode::of_field(Field::Scalar, code / 64, code % 64).ok()
}

impl<'a> Parsed<'a> {
    fn new(snapshot: &'a [u8], backend: Backend) -> Result<Self> {
        let (version, words) = unframe(snapshot)?;
        let mut parsed = Self::read(version, Reader(words)).ok_or(damaged())?;
        parsed.config.backend = backend;
        Ok(parsed)
    }

    fn read(version: u64, mut reader: Reader<'a>) -> Option<Self> {
        let precision = *PRECISIONS.get(reader.count()?.wrapping_sub(1))?;
        let count = if version == 1 { settings::COUNT_IN_VERSION_1 } else { reader.count()? };
        let mut numbers = settings::Numbers::new();
        for &word in reader.take(count)? {
            numbers.push(f64::from_le_bytes(word)).ok()?;
        }
        if version == 1 {
            numbers = settings::migrate_version_1(&numbers)?;
        }
        let mut config = settings::decode(&numbers)?;
        let (steps, recorded) = (reader.integer()?, reader.count()?);
        let (observers, modes) = (reader.count()?, reader.count()?);
        for &word in reader.take(observers)? {
            config.add_observer(f64::from_le_bytes(word)).ok()?;
        }
        let modes = reader.take(modes)?;
        let mut clock = Clock { steps, ticks: steps, recorded, rstar: None };
        let mut progress = heapless::Vec::new();
        if version == 1 {
            progress.extend([Progress { steps, idle: 0, asleep_for: None }]);
        } else {
            clock.ticks = reader.integer()?;
            clock.rstar = Some(f64::from_bits(reader.integer()?)).filter(|rstar| rstar.is_finite());
            for _ in config.subgrids() {
                let (steps, idle) = (reader.integer()?, reader.integer()?);
                progress.extend([Progress {
                    steps,
                    idle,
                    asleep_for: reader.integer()?.checked_sub(1),
                }]);
            }
        }
        let history_fits = (1..=HISTORY).contains(&recorded) && recorded as u64 - 1 <= steps;
        let is_sound = history_fits
            && steps <= clock.ticks
            && clock.ticks < 1 << 52
            && modes.iter().all(|&word| mode_of(word).is_some());
        is_sound.then_some(Self {
            version,
            precision,
            config,
            clock,
            progress,
            modes,
            state: reader.0,
        })
    }

    fn mode(&self, index: usize) -> Mode {
        mode_of(self.modes[index]).unwrap_or(Mode::DOMINANT)
    }

    /// The values of the state, in order.
    fn values<T: Storage>(&self) -> impl Iterator<Item = T> {
        self.state.chunks_exact(words_per_value(self.precision)).map(|parts| {
            let part = |k: usize| parts.get(k).map_or(0.0, |&word| f64::from_le_bytes(word));
            T::from_parts([part(0), part(1)])
        })
    }

    /// Checks the state against the settings. Returns the size of the workspace.
    fn check<R: Real>(&self) -> Result<usize> {
        let modes = Modes { count: self.modes.len(), at: &|k| self.mode(k) };
        let (state, size) = match State::<R>::new(&self.config, modes) {
            Err(error) if error.kind() != ErrorKind::Unsupported => return Err(damaged()),
            result => result?,
        };
        let mut expected = state.value_count();
        if self.version == 1 {
            expected -= state.levels[0].layout.records;
        }
        let mut is_sound = self.state.len() == expected * words_per_value(self.precision);
        for (index, (level, progress)) in state.levels.iter().zip(&self.progress).enumerate() {
            let due = self.clock.ticks.div_ceil(1 << self.config.subgrid(index).step_level());
            is_sound &= progress.steps == due.min(level.last_step)
                && progress.idle <= progress.steps
                && progress
                    .asleep_for
                    .is_none_or(|steps| steps < 1 << 54 && state.levels.len() > 1);
        }
        // Fields may have grown well past what a host can set, but not to overflow.
        let is_moderate = |value: R::Wide| {
            value.to_f64() == NO_PARTICLE || ensure_moderate::<R>("", &[value * 1e-12]).is_ok()
        };
        if is_sound && self.values().all(is_moderate) { Ok(size) } else { Err(damaged()) }
    }

    /// Puts the state into a solver that has just been made from the settings.
    fn fill<R: Real>(&self, state: &mut State<R>, memory: &mut [u8]) {
        state.clock = self.clock;
        let mut values = self.values::<R::Wide>();
        let mut next = || values.next().unwrap_or(R::Wide::zero());
        for (level, &progress) in state.levels.iter_mut().zip(&self.progress) {
            level.progress = progress;
            let (layout, parts) = (&level.layout, level.carve::<R>(memory));
            for array in 0..2 * layout.fields {
                for at in layout.indices(array / 2, array % 2) {
                    parts.fields[at] = R::narrow(next());
                }
            }
            let size = layout.record_size();
            let mut fill = |gauge: &Gauge, back: usize, count: usize| {
                parts.history[gauge.record(progress.steps, back) * size..][..count]
                    .fill_with(&mut next)
            };
            if self.version == 1 {
                for back in 0..HISTORY {
                    for gauge in parts.gauges.iter() {
                        fill(gauge, back, size - 1);
                    }
                }
            } else {
                for gauge in parts.gauges.iter() {
                    for back in 0..gauge.depth {
                        fill(gauge, back, size);
                    }
                }
            }
            parts.own_potentials.fill_with(&mut next);
            if let Some(systems) = level.systems {
                systems.set_values::<R>(memory, &mut next);
            }
        }
        if self.config.own_potential {
            state.fill_operator(memory, 0);
            state.fill_probes(memory, 0);
        }
    }
}

/// What must be known to restore a snapshot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SnapshotInfo {
    /// The precision of the solver that was saved.
    pub precision: Precision,
    /// The bytes of memory that [`Solver::restore`] needs.
    pub memory_size: usize,
}

impl SnapshotInfo {
    /// Checks a whole snapshot. Bytes after its end are ignored.
    pub fn read(snapshot: &[u8]) -> Result<Self> {
        with_standard_floats(|| {
            let parsed = Parsed::new(snapshot, Backend::Auto)?;
            let memory_size = match parsed.precision {
                Precision::F32 => parsed.check::<f32>(),
                Precision::F64 => parsed.check::<f64>(),
                #[cfg(feature = "dd")]
                Precision::Dd => parsed.check::<crate::real::Dd>(),
                #[cfg(not(feature = "dd"))]
                Precision::Dd => Err(crate::error::no_double_double()),
            }?;
            Ok(Self { precision: parsed.precision, memory_size })
        })
    }
}

/// Fills a buffer word by word.
struct Writer<'a> {
    words: core::slice::IterMut<'a, Word>,
    precision: Precision,
}

impl Writer<'_> {
    fn integer(&mut self, integer: u64) {
        if let Some(word) = self.words.next() {
            *word = integer.to_le_bytes();
        }
    }

    fn double(&mut self, double: f64) {
        self.integer(double.to_bits());
    }

    fn value(&mut self, value: impl Storage) {
        for &part in &value.to_parts()[..words_per_value(self.precision)] {
            self.double(part);
        }
    }
}

impl<R: Real> State<R> {
    /// The values of the fields, the histories and the host's potential.
    fn value_count(&self) -> usize {
        let of_level = |Level { layout, systems, .. }: &Level| {
            let history = layout.records * layout.record_size();
            let fields =
                2 * layout.fields * layout.points + systems.map_or(0, |own| own.value_count());
            fields + history + layout.own_potential_values()
        };
        self.levels.iter().map(of_level).sum()
    }

    fn snapshot_size(&self) -> usize {
        let state = self.value_count() * words_per_value(R::PRECISION);
        let settings = with_standard_floats(|| settings::encode(&self.config).len());
        let lists =
            self.config.observers().len() + self.levels[0].layout.modes + 3 * self.levels.len();
        8 * (12 + settings + lists + state)
    }

    fn save(&self, memory: &[u8], buffer: &mut [u8]) -> Result<()> {
        let (length, clock) = (self.snapshot_size(), &self.clock);
        ensure_room(buffer.len(), length)?;
        let (body, last) = buffer[..length].split_at_mut(length - 8);
        let mut writer =
            Writer { words: body.as_chunks_mut::<8>().0.iter_mut(), precision: R::PRECISION };

        let (numbers, observers) = (settings::encode(&self.config), self.config.observers());
        let (precision, slots) = (R::PRECISION as u64 + 1, self.slots(memory));
        for integer in
            [u64::from_le_bytes(MAGIC), VERSION, length as u64, precision, numbers.len() as u64]
        {
            writer.integer(integer);
        }
        for number in numbers {
            writer.double(number);
        }
        for integer in
            [clock.steps, clock.recorded as u64, observers.len() as u64, slots.len() as u64]
        {
            writer.integer(integer);
        }
        for &rstar in observers {
            writer.double(rstar);
        }
        for slot in slots {
            writer.integer((64 * slot.mode().l() + slot.mode().m()).into());
        }
        writer.integer(clock.ticks);
        writer.double(clock.rstar.unwrap_or(f64::NAN));
        for Level { progress, .. } in &self.levels {
            writer.integer(progress.steps);
            writer.integer(progress.idle);
            writer.integer(progress.asleep_for.map_or(0, |steps| steps + 1));
        }
        for level in &self.levels {
            let (layout, own) = (&level.layout, level.memory(memory));
            let (fields, history) = (layout.fields::<R>(own), layout.history::<R>(own));
            for array in 0..2 * layout.fields {
                for at in layout.indices(array / 2, array % 2) {
                    writer.value(fields[at]);
                }
            }
            let size = layout.record_size();
            for gauge in layout.gauges(own) {
                for back in 0..gauge.depth {
                    for &value in
                        &history[gauge.record(level.progress.steps, back) * size..][..size]
                    {
                        writer.value(value);
                    }
                }
            }
            for &value in layout.own_potentials::<R>(own) {
                writer.value(value);
            }
            for value in level.systems.iter().flat_map(|systems| systems.values::<R>(memory)) {
                writer.value(value);
            }
        }
        last.copy_from_slice(&checksum(body));
        Ok(())
    }
}

impl<R: Real, M: Memory> Solver<R, M> {
    /// The bytes in a snapshot of this solver, at any step.
    pub fn snapshot_size(&self) -> usize {
        self.state.snapshot_size()
    }

    /// Writes the settings and the state to the start of `buffer`. See [`Solver::snapshot_size`].
    ///
    /// The bytes do not depend on the backend or the machine, and every later release reads them.
    /// A source of the host's, a [`Table`](crate::Table) included, is the host's to save.
    pub fn save(&self, buffer: &mut [u8]) -> Result<()> {
        self.state.save(self.memory.as_ref(), buffer)
    }

    /// The solver that [`Solver::save`] wrote. [`SnapshotInfo`] says what memory and precision it
    /// needs. On the backend that saved it, it goes on with the same bits as the original.
    pub fn restore(memory: M, snapshot: &[u8], backend: Backend) -> Result<Self> {
        with_standard_floats(|| {
            let parsed = Parsed::new(snapshot, backend)?;
            let template = "the snapshot has another precision than the solver asked for";
            ensure(parsed.precision == R::PRECISION, ErrorKind::Snapshot, template, [])?;
            parsed.check::<R>()?;
            let modes = Modes { count: parsed.modes.len(), at: &|index| parsed.mode(index) };
            let mut solver = Self::for_modes(memory, &parsed.config, modes)?;
            parsed.fill(&mut solver.state, solver.memory.as_mut());
            Ok(solver)
        })
    }
}
