//! Snapshots: a solver's settings and state as bytes.
//!
//! Version 1 is a sequence of little-endian 8-byte words:
//!
//! | Words | Content |
//! |---|---|
//! | 1 | the magic number, `RWZSNAP` and a zero byte |
//! | 3 | integers: the version, the length in bytes, the precision (1 f32, 2 f64, 3 dd) |
//! | 22 | doubles: the settings, in the order of `settings` |
//! | 4 | integers: the steps taken, the steps in the history, the observers, the modes |
//! | | a double for each observer's r*, then an integer 64ℓ + m for each mode |
//! | | for each real field, Ψ and then Π at each grid point |
//! | | for each of the last 12 steps, latest first, each observer and each field: Ψ, Π, ∂τΠ |
//! | 1 | the CRC-64/XZ of all before it |
//!
//! Each value of the state is a double, or two for double-double. The observers are null infinity,
//! the horizon and then those listed, and steps that the history lacks are zero. Every later version keeps the
//! first three words and the last.

use super::workspace::HISTORY;
use super::{Config, Preset, Scheme, Solver, ensure_moderate};
use crate::error::{Error, ErrorKind, Result, ensure};
use crate::geometry::{Domain, Layers, Mode};
use crate::kernel::Real;
use crate::memory::{Memory, ensure_room};
use crate::orbit::{Flux, Kind, Orbit, Parameters};
use crate::real::{Precision, Storage};
use crate::simd::{Backend, with_standard_floats};
use crate::source::Window;

const MAGIC: [u8; 8] = *b"RWZSNAP\0";
const VERSION: u64 = 1;
const SETTINGS: usize = 22;
const HEADER: usize = 8 + SETTINGS;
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

fn orbit_words(parameters: Parameters) -> [f64; 4] {
    let Parameters { kind, r0, p, e, energy, angular_momentum, nu, flux } = parameters;
    let number = f64::from(kind as u8);
    match kind {
        Kind::Circular | Kind::LsoPlunge => [number, r0, 0.0, 0.0],
        Kind::Eccentric => [number, p, e, 0.0],
        Kind::Geodesic => [number, energy, angular_momentum, r0],
        Kind::Inspiral => [number, nu, r0, if flux == Flux::Pn5 { 5.0 } else { 22.0 }],
    }
}

fn orbit_parameters([number, a, b, c]: [f64; 4]) -> Option<Parameters> {
    let kind = Kind::ALL.into_iter().find(|&kind| f64::from(kind as u8) == number)?;
    let zero = Parameters::zero(kind);
    Some(match kind {
        Kind::Circular | Kind::LsoPlunge => Parameters { r0: a, ..zero },
        Kind::Eccentric => Parameters { p: a, e: b, ..zero },
        Kind::Geodesic => Parameters { energy: a, angular_momentum: b, r0: c, ..zero },
        Kind::Inspiral => {
            Parameters { nu: a, r0: b, flux: if c == 5.0 { Flux::Pn5 } else { Flux::Pn22 }, ..zero }
        }
    })
}

/// An absent window or delta width is 0.
fn settings(config: &Config) -> [f64; SETTINGS] {
    let Config { scheme, domain, .. } = config;
    let [on, off] = [config.switch_on, config.switch_off].map(Window::or_zero);
    let orbit = config.orbit.map_or([0.0; 4], |orbit| orbit_words(orbit.model().parameters()));
    [
        scheme.order.into(),
        scheme.stages.into(),
        scheme.spacing,
        scheme.courant,
        scheme.dissipation,
        scheme.delta_order.into(),
        scheme.delta_width.unwrap_or(0.0),
        (scheme.layers == Layers::Paper).into(),
        domain.inner_interface,
        domain.outer_interface,
        domain.inner_width,
        domain.outer_width,
        domain.plunge.into(),
        config.start_time,
        on[0],
        on[1],
        off[0],
        off[1],
        orbit[0],
        orbit[1],
        orbit[2],
        orbit[3],
    ]
}

/// The inverse of [`settings`].
fn config_from(values: [f64; SETTINGS]) -> Result<Config> {
    let mut config = Config::for_vacuum(Scheme::new(Preset::Default));
    config.scheme = Scheme {
        order: values[0] as u32,
        stages: values[1] as u32,
        spacing: values[2],
        courant: values[3],
        dissipation: values[4],
        delta_order: values[5] as u32,
        delta_width: (values[6] != 0.0).then_some(values[6]),
        layers: if values[7] == 1.0 { Layers::Paper } else { Layers::Smooth },
    };
    config.domain = Domain {
        inner_interface: values[8],
        outer_interface: values[9],
        inner_width: values[10],
        outer_width: values[11],
        plunge: values[12] == 1.0,
    };
    config.start_time = values[13];
    config.switch_on = Window::unless_zero([values[14], values[15]]);
    config.switch_off = Window::unless_zero([values[16], values[17]]);
    let parameters = orbit_parameters([values[18], values[19], values[20], values[21]]);
    config.orbit = parameters.as_ref().map(Orbit::from_stored).transpose()?;
    // Anything that was rounded or defaulted above does not come back the same.
    if settings(&config) == values { Ok(config) } else { Err(damaged()) }
}

/// A snapshot whose frame and settings have been checked.
struct Parsed<'a> {
    precision: Precision,
    config: Config,
    steps: u64,
    recorded: usize,
    modes: &'a [Word],
    state: &'a [Word],
}

/// Checks the magic number, version, length and checksum. Returns the words before the checksum.
fn unframe(snapshot: &[u8]) -> Result<&[Word]> {
    let fail = |condition: bool, template: &'static str, values: [u64; 2]| {
        ensure(condition, ErrorKind::Snapshot, template, values.map(|value| value as f64))
    };
    let template = "this is not an rwz snapshot: it does not begin with RWZSNAP";
    fail(snapshot.iter().zip(MAGIC).all(|(&byte, magic)| byte == magic), template, [0; 2])?;
    let (words, given) = (snapshot.as_chunks::<8>().0, snapshot.len() as u64);
    let truncated = "the snapshot is truncated: it has {} bytes, but needs at least {}";
    fail(words.len() > HEADER, truncated, [given, 8 * (HEADER as u64 + 1)])?;
    let (version, length) = (u64::from_le_bytes(words[1]), u64::from_le_bytes(words[2]));
    fail(length <= given, truncated, [given, length])?;
    let (stored, body) = words[..length as usize / 8].split_last().ok_or(damaged())?;
    let intact = checksum(body.as_flattened()) == *stored;
    fail(intact && body.len() >= HEADER, "the snapshot is damaged: its checksum is wrong", [0; 2])?;
    let template =
        "the snapshot has format version {}, but this release reads up to {}; upgrade rwz";
    fail(version == VERSION, template, [version, VERSION])?;
    Ok(body)
}

impl<'a> Parsed<'a> {
    fn new(snapshot: &'a [u8], backend: Backend) -> Result<Self> {
        let words = unframe(snapshot)?;
        let integer = |index: usize| u64::from_le_bytes(words[index]);
        let count = |index: usize| usize::try_from(integer(index)).map_err(|_| damaged());
        let precision = *PRECISIONS.get(count(3)?.wrapping_sub(1)).ok_or(damaged())?;
        let values = core::array::from_fn(|k| f64::from_le_bytes(words[4 + k]));
        let mut config = config_from(values).map_err(|_| damaged())?;
        config.backend = backend;
        let (steps, recorded) = (integer(HEADER - 4), count(HEADER - 3)?);
        let (observers, rest) =
            words[HEADER..].split_at_checked(count(HEADER - 2)?).ok_or(damaged())?;
        let (modes, state) = rest.split_at_checked(count(HEADER - 1)?).ok_or(damaged())?;
        for &word in observers {
            config.add_observer(f64::from_le_bytes(word)).map_err(|_| damaged())?;
        }
        let is_mode = |&word: &Word| Self::mode(word).is_some();
        let history_fits = (1..=HISTORY).contains(&recorded) && recorded as u64 - 1 <= steps;
        let valid = history_fits && steps < 1 << 52 && modes.iter().all(is_mode);
        valid.then_some(Self { precision, config, steps, recorded, modes, state }).ok_or(damaged())
    }

    fn mode(word: Word) -> Option<Mode> {
        let code = u32::try_from(u64::from_le_bytes(word)).ok()?;
        Mode::new(code / 64, code % 64).ok()
    }

    fn modes(&self) -> impl Iterator<Item = Mode> + Clone {
        self.modes.iter().filter_map(|&word| Self::mode(word))
    }

    fn values<T: Storage>(&self, words: &'a [Word]) -> impl Iterator<Item = T> {
        words.chunks_exact(words_per_value(self.precision)).map(|parts| {
            T::from_parts(
                [0, 1].map(|k| parts.get(k).map_or(0.0, |&word| f64::from_le_bytes(word))),
            )
        })
    }

    /// Checks the state against the settings. Returns the size of the workspace.
    fn check<R: Real>(&self) -> Result<usize> {
        let size = self.config.memory_size_for::<R>(self.modes());
        let size =
            size.map_err(|e| if e.kind() == ErrorKind::Unsupported { e } else { damaged() })?;
        let fields: usize = self.modes().map(Mode::fields).sum();
        let readings = 3 * HISTORY * (2 + self.config.observers().len());
        let expected = fields * (2 * self.config.grid().points + readings);
        // Fields may have grown well past what a host can set, but not to overflow.
        let moderate = |value: R::Wide| ensure_moderate::<R>("", &[value * 1e-12]).is_ok();
        let whole = self.state.len() == expected * words_per_value(self.precision);
        (whole && self.values(self.state).all(moderate)).then_some(size).ok_or(damaged())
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

impl<R: Real, M: Memory> Solver<R, M> {
    /// The bytes in a snapshot of this solver, at any step.
    pub fn snapshot_size(&self) -> usize {
        let layout = &self.layout;
        let values = layout.fields * (2 * layout.points + 3 * HISTORY * layout.observers);
        let lists = self.config.observers().len() + layout.modes;
        8 * (HEADER + lists + values * words_per_value(R::PRECISION) + 1)
    }

    /// Writes the settings and the state to the start of `buffer`. See [`Solver::snapshot_size`].
    ///
    /// The bytes do not depend on the backend or the machine, and every later release reads them.
    /// A source of the host's, a [`Table`](crate::Table) included, is the host's to save.
    pub fn save(&self, buffer: &mut [u8]) -> Result<()> {
        ensure_room(buffer.len(), self.snapshot_size())?;
        let (layout, memory) = (&self.layout, self.memory.as_ref());
        let (length, observers) = (self.snapshot_size(), self.config.observers());
        let (body, last) = buffer[..length].split_at_mut(length - 8);
        let mut words = body.as_chunks_mut::<8>().0.iter_mut();
        let mut put =
            |bits: u64| words.next().into_iter().for_each(|word| *word = bits.to_le_bytes());

        let precision = PRECISIONS.iter().take_while(|&&other| other != R::PRECISION).count() + 1;
        let frame = [u64::from_le_bytes(MAGIC), VERSION, length as u64, precision as u64];
        let counts =
            [self.steps, self.recorded as u64, observers.len() as u64, layout.modes as u64];
        frame
            .into_iter()
            .chain(settings(&self.config).map(f64::to_bits))
            .chain(counts)
            .for_each(&mut put);
        observers.iter().for_each(|rstar| put(rstar.to_bits()));
        self.modes().for_each(|mode| put((64 * mode.l() + mode.m()).into()));

        let all = layout.fields::<R>(memory);
        let fields =
            (0..2 * layout.fields).flat_map(|k| layout.indices(k / 2, k % 2)).map(|at| all[at]);
        let history = (0..self.recorded as u64).flat_map(|back| {
            let record = &layout.history::<R>(memory)[self.history_offset(self.steps - back, 0)..];
            &record[..3 * layout.observers * layout.fields]
        });
        let unused = core::iter::repeat_n(
            [0.0; 2],
            3 * (HISTORY - self.recorded) * layout.observers * layout.fields,
        );
        for parts in
            fields.map(R::to_parts).chain(history.map(|value| value.to_parts())).chain(unused)
        {
            parts[..words_per_value(R::PRECISION)].iter().for_each(|part| put(part.to_bits()));
        }
        last.copy_from_slice(&checksum(body));
        Ok(())
    }

    /// The solver that [`Solver::save`] wrote. [`SnapshotInfo`] says what memory and precision it
    /// needs. On the backend that saved it, it goes on with the same bits as the original.
    pub fn restore(memory: M, snapshot: &[u8], backend: Backend) -> Result<Self> {
        with_standard_floats(|| {
            let parsed = Parsed::new(snapshot, backend)?;
            let template = "the snapshot has another precision than the solver asked for";
            ensure(parsed.precision == R::PRECISION, ErrorKind::Snapshot, template, [])?;
            parsed.check::<R>()?;
            let mut solver = Self::for_modes(memory, &parsed.config, parsed.modes())?;
            (solver.steps, solver.recorded) = (parsed.steps, parsed.recorded);

            let (layout, words) = (solver.layout, words_per_value(R::PRECISION));
            let (fields, history) =
                parsed.state.split_at(2 * layout.fields * layout.points * words);
            let all = layout.carve::<R>(solver.memory.as_mut()).fields;
            let indices = (0..2 * layout.fields).flat_map(|k| layout.indices(k / 2, k % 2));
            indices.zip(parsed.values(fields)).for_each(|(at, value)| all[at] = value);
            let records = history.chunks_exact(3 * layout.observers * layout.fields * words);
            for (back, record) in records.enumerate().take(parsed.recorded) {
                let offset = solver.history_offset(parsed.steps - back as u64, 0);
                let entries = &mut layout.carve::<R>(solver.memory.as_mut()).history[offset..];
                entries
                    .iter_mut()
                    .zip(parsed.values(record))
                    .for_each(|(entry, value)| *entry = value);
            }
            Ok(solver)
        })
    }
}
