//! The observers' history on each grid: recording it, and interpolating its sum in time.

use num_complex::Complex;
use num_traits::Zero;

use super::level::{CENTRE, Level};
use super::probe::measure;
use super::state::State;
use super::subgrid::MAX_GRIDS;
use super::wave::{Observer, Wave};
use super::workspace::{HISTORY, NO_PARTICLE, Slot};
use crate::error::{ErrorKind, Result, ensure, roughly};
use crate::geometry::MasterEquation;
use crate::kernel::Real;
use crate::real::Scalar;
use crate::real::polynomial::lagrange_weights;

/// The fields that are read side by side, if they are packed. No vector of them has fewer.
const BLOCK: usize = 4;

/// The wave in `slot`, from Ψ, Π and ∂tΠ of its real part and then of its imaginary part.
#[inline]
pub(super) fn wave_of<T: Scalar>(slot: &Slot, time: T, values: &[T; 6]) -> Wave<T> {
    let mode = slot.mode();
    let other_equation = Some(slot.equation).filter(|&own| own != MasterEquation::usual(mode));
    let is_complex = slot.fields().len() > 1;
    let value =
        |k: usize| Complex::new(values[k], if is_complex { values[3 + k] } else { T::zero() });
    Wave { mode, time, psi: value(0), pi: value(1), pi_dot: value(2), other_equation }
}

/// The sum of six values from `first` on, over records with their weights. Inlined, it would be
/// vectorised to suit the layout of a wave, and take twice as long.
#[inline(never)]
fn weighted_sum<T: Scalar>(terms: &[(T, &[T])], first: usize) -> [T; 6] {
    let mut sums = [T::zero(); 6];
    for &(weight, record) in terms {
        for (sum, &value) in sums.iter_mut().zip(&record[first..first + 6]) {
            *sum = *sum + weight * value;
        }
    }
    sums
}

/// Where one of an observer's times lies in the history of one grid.
struct Place<T> {
    /// In steps since the start. So the bits of a sample do not depend on when it is taken.
    position: T,
    /// The steps that the history holds.
    held: usize,
}

impl<R: Real> State<R> {
    /// Adds the present readings on the grid `index` to its history, with the particle's `rstar`.
    /// Returns whether they are finite.
    pub fn record(&self, memory: &mut [u8], index: usize, rstar: Option<R::Wide>) -> bool {
        let level = &self.levels[index];
        if let Some(systems) = &level.systems {
            return self.record_spinning(level, systems, memory);
        }
        let (layout, parts, mut total) = (&level.layout, level.carve::<R>(memory), 0.0);
        for (observer, gauge) in parts.gauges.iter().enumerate() {
            if !self.config.is_recorded(observer) {
                continue;
            }
            let size = layout.record_size();
            let record = &mut parts.history[gauge.record(level.progress.steps, 0) * size..][..size];
            record[size - 1] = rstar.unwrap_or(NO_PARTICLE.into());
            let terms = &parts.potential_terms[observer * layout.fields..][..layout.fields];
            let mut store = |field: usize, psi: R::Wide, pi: R::Wide, rest: R::Wide| {
                let pi_dot = rest + terms[field] * psi;
                record[3 * field..3 * field + 3].copy_from_slice(&[psi, pi, pi_dot]);
                total += pi_dot.to_f64().abs();
            };
            let probe = (gauge.first_point, &parts.weights[observer]);
            if layout.width >= BLOCK {
                for first in (0..layout.fields).step_by(BLOCK) {
                    let [psi, pi, rest] = measure::<R, BLOCK>(layout, parts.fields, first, probe);
                    for lane in 0..BLOCK.min(layout.fields - first) {
                        store(first + lane, psi[lane], pi[lane], rest[lane]);
                    }
                }
            } else {
                for field in 0..layout.fields {
                    let [[psi], [pi], [rest]] = measure::<R, 1>(layout, parts.fields, field, probe);
                    store(field, psi, pi, rest);
                }
            }
        }
        total.is_finite()
    }

    /// Forgets the history of a fixed grid whose fields have been replaced.
    pub fn restart_history(&mut self, memory: &mut [u8]) {
        self.clock.recorded = 1;
        self.record(memory, 0, None);
    }

    /// Takes `count` steps in which the field of the grid `index` is zero.
    pub fn sleep(&mut self, memory: &mut [u8], index: usize, count: u64) {
        let level = &mut self.levels[index];
        let before = level.progress.asleep_for;
        level.progress.asleep_for = Some(before.unwrap_or(0) + count);
        level.progress.steps += count;
        if before.is_some_and(|steps| steps >= level.layout.records as u64) {
            return;
        }
        let (parts, size) = (level.carve::<R>(memory), level.layout.record_size());
        if before.is_none() {
            parts.fields.fill(R::zeroed());
        }
        for gauge in parts.gauges.iter() {
            let not_yet_zero = (gauge.depth as u64).saturating_sub(before.unwrap_or(0));
            for step in 0..count.min(not_yet_zero) {
                let at = gauge.record(level.progress.steps - count + 1 + step, 0);
                parts.history[at * size..][..size].fill(R::Wide::zero());
                parts.history[(at + 1) * size - 1] = NO_PARTICLE.into();
            }
        }
    }

    /// The observer's time at the newest record of `level`.
    fn newest_time(&self, memory: &[u8], level: &Level, observer: usize) -> R::Wide {
        let lag = level.layout.lags::<R>(level.memory(memory))[observer];
        R::Wide::from(level.progress.steps as f64) * level.time_step + self.config.start_time - lag
    }

    /// The observer's latest time that lies `back` steps or more before every grid's newest record.
    pub fn latest_time(&self, memory: &[u8], observer: usize, back: usize) -> R::Wide {
        let mut latest = R::Wide::from(f64::MAX);
        for level in &self.levels {
            let own = match self.config.following.output_end {
                Some(end) if level.is_finished() => end.into(),
                _ => self.newest_time(memory, level, observer) - back as f64 * level.time_step,
            };
            if own < latest {
                latest = own;
            }
        }
        latest
    }

    /// Fails if the history of `level` does not cover the observer's `time`.
    fn place(
        &self,
        memory: &[u8],
        level: &Level,
        observer: usize,
        time: R::Wide,
    ) -> Result<Place<R::Wide>> {
        let depth = level.layout.gauges(level.memory(memory))[observer].depth;
        // A longer history is zero before the start.
        let held = if depth == HISTORY { self.clock.recorded } else { depth };
        let now = self.newest_time(memory, level, observer);
        let lag = level.layout.lags::<R>(level.memory(memory))[observer];
        let position = (time + lag - self.config.start_time) / level.time_step;
        let (age, oldest) = (-position + level.progress.steps as f64, (held - 1) as f64);
        let template = "time = {}, but the observer's history now covers {} to {}";
        let values = [time.to_f64(), now.to_f64() - oldest * level.time_step, now.to_f64()];
        let covered = (-1e-6..=oldest + 1e-6).contains(&age.to_f64());
        ensure(covered, ErrorKind::OutOfRange, template, values).map(|()| Place { position, held })
    }

    /// Fails if `observer` was inside the smoothed particle at the `time` of the recorded observer
    /// number `recorded`.
    pub fn ensure_clear(
        &self,
        memory: &[u8],
        observer: Observer,
        recorded: usize,
        time: R::Wide,
    ) -> Result<()> {
        let Observer::At(rstar) = observer else { return Ok(()) };
        for (index, level) in self.levels.iter().enumerate() {
            let Ok(place) = self.place(memory, level, recorded, time) else { continue };
            let (layout, memory) = (&level.layout, level.memory(memory));
            let back = (level.progress.steps as f64 - place.position.to_f64() + 0.5) as usize;
            let record = layout.gauges(memory)[recorded].record(level.progress.steps, back);
            let particle =
                layout.history::<R>(memory)[(record + 1) * layout.record_size() - 1].to_f64();
            let blind = self.blind_distance * self.config.subgrid(index).coarseness();
            let template = "the observer at rstar = {} is inside the particle at {}, which is smoothed \
                            over {} to each side; read farther from it, or lower the spacing";
            let values = [rstar, roughly(particle), roughly(blind)];
            ensure((rstar - particle).abs() >= blind, ErrorKind::OutOfRange, template, values)?;
        }
        Ok(())
    }

    /// Hands `each` the wave of each of the `slots` at the observer's `time`, with its position.
    pub fn sample(
        &self,
        memory: &[u8],
        (observer, time): (usize, R::Wide),
        slots: &[Slot],
        each: &mut dyn FnMut(usize, Wave<R::Wide>),
    ) -> Result<()> {
        let mut terms = heapless::Vec::<(R::Wide, &[R::Wide]), { HISTORY * MAX_GRIDS }>::new();
        for level in &self.levels {
            let Place { position, held } = self.place(memory, level, observer, time)?;
            let (count, steps) = (held.min(HISTORY), level.progress.steps as f64);
            let age = (steps - libm::ceil(position.to_f64())) as usize;
            let newest = age.saturating_sub(CENTRE).min(held - count);
            if level.progress.asleep_for.is_some_and(|steps| steps >= (newest + count) as u64) {
                continue;
            }
            let [weights] = lagrange_weights(count, |j| position - (steps - (newest + j) as f64));
            let (layout, memory) = (&level.layout, level.memory(memory));
            let (gauge, history) = (layout.gauges(memory)[observer], layout.history::<R>(memory));
            for (j, &weight) in weights[..count].iter().enumerate() {
                let record = gauge.record(level.progress.steps, newest + j);
                terms.extend([(weight, &history[record * layout.record_size()..])]);
            }
        }
        for (position, slot) in slots.iter().enumerate() {
            each(position, wave_of(slot, time, &weighted_sum(&terms, 3 * slot.field as usize)));
        }
        Ok(())
    }
}
