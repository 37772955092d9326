//! Reading the waves: at any place now, and at the observers at any recent time.

use num_complex::Complex;
use num_traits::Zero;

use super::probe::{Probe, measure};
use super::state::Solver;
use super::wave::{Observer, Wave};
use super::workspace::{HISTORY, PROBE_SIZE, Slot};
use crate::error::{Error, ErrorKind, Result, ensure, ensure_length, roughly};
use crate::geometry::{MasterEquation, Mode};
use crate::kernel::Real;
use crate::memory::Memory;
use crate::real::Scalar;
use crate::real::polynomial::lagrange_weights;
use crate::simd::with_standard_floats;

/// The wave in `slot`, from `[Ψ, Π, ∂tΠ]` of each of its real fields.
fn wave_of<T: Scalar>(slot: &Slot, time: T, field: impl Fn(usize) -> [T; 3]) -> Wave<T> {
    let (fields, mode) = (slot.fields(), slot.mode());
    let other_equation = Some(slot.equation).filter(|&own| own != MasterEquation::usual(mode));
    let real = field(fields.start);
    let imaginary = if fields.len() > 1 { field(fields.start + 1) } else { [T::zero(); 3] };
    let [psi, pi, pi_dot] = [0, 1, 2].map(|k| Complex::new(real[k], imaginary[k]));
    Wave { mode, time, psi, pi, pi_dot, other_equation }
}

impl<R: Real, M: Memory> Solver<R, M> {
    /// Where the readings of one observer after `steps` steps begin in the history.
    pub(super) fn history_offset(&self, steps: u64, observer: usize) -> usize {
        ((steps % HISTORY as u64) as usize * self.layout.observers + observer)
            * self.layout.fields
            * 3
    }

    /// Adds the present readings to the history. Returns whether they are finite.
    pub(super) fn record(&mut self) -> bool {
        let (layout, offset) = (self.layout, self.history_offset(self.steps, 0));
        let parts = layout.carve::<R>(self.memory.as_mut());
        let mut total = 0.0;
        for (observer, [first, _]) in parts.places.iter().enumerate() {
            if observer == 1 && self.grid.plunge {
                continue;
            }
            let first = first.to_f64() as usize;
            for slot in parts.slots.iter() {
                let probe = (observer * layout.potentials + slot.potential as usize) * PROBE_SIZE;
                for field in slot.fields() {
                    let reading =
                        measure(&layout, parts.fields, field, &parts.probes[probe..], first);
                    let at = offset + (observer * layout.fields + field) * 3;
                    parts.history[at..at + 3].copy_from_slice(&reading);
                    total += reading[2].to_f64().abs();
                }
            }
        }
        total.is_finite()
    }

    /// The observer's index in the history, or `None` for a valid place that is not recorded.
    fn observer_index(&self, observer: Observer) -> Result<Option<usize>> {
        match observer {
            Observer::Scri => Ok(Some(0)),
            Observer::Horizon => {
                let template = "a plunge has no reading at the horizon, where its source has \
                                faded and the absorber changes the field";
                ensure(!self.grid.plunge, ErrorKind::Unsupported, template, []).map(|()| Some(1))
            }
            Observer::At(rstar) => {
                self.config.ensure_visible(rstar)?;
                Ok(self.config.observers().iter().position(|&own| own == rstar).map(|k| k + 2))
            }
        }
    }

    fn recorded_index(&self, observer: Observer) -> Result<usize> {
        let rstar = if let Observer::At(rstar) = observer { rstar } else { 0.0 };
        let template = "rstar = {} has no history; add it to the settings' observers";
        self.observer_index(observer)?.ok_or(Error::new(ErrorKind::OutOfRange, template, [rstar]))
    }

    fn lag(&self, observer: usize) -> R::Wide {
        self.layout.places::<R>(self.memory.as_ref())[observer][1]
    }

    /// τ minus the time of an observer that is recorded.
    pub(crate) fn lag_of(&self, observer: Observer) -> Result<R::Wide> {
        self.recorded_index(observer).map(|index| self.lag(index))
    }

    /// The observer's own time now, in M.
    pub fn observer_time(&self, observer: Observer) -> Result<R::Wide> {
        let lag = match self.observer_index(observer)? {
            Some(index) => self.lag(index),
            None => Probe::new(&self.grid, &self.config.scheme, observer).lag,
        };
        Ok(self.time() - lag)
    }

    /// Fails if, `back` steps ago, the observer was inside the smoothed particle.
    fn ensure_clear_of_particle(&self, observer: Observer, back: u64) -> Result<()> {
        let slot = (self.steps.saturating_sub(back) % HISTORY as u64) as usize;
        let (Observer::At(rstar), Some(particle)) = (observer, self.particle_history[slot]) else {
            return Ok(());
        };
        let template = "the observer at rstar = {} is inside the particle at {}, which is smoothed \
                        over {} to each side; read farther from it, or lower the spacing";
        let values = [rstar, roughly(particle.into()), roughly(self.blind_distance)];
        let is_clear = (rstar - f64::from(particle)).abs() >= self.blind_distance;
        ensure(is_clear, ErrorKind::OutOfRange, template, values)
    }

    /// One mode at any place, now.
    ///
    /// The particle is smoothed over a few cells. A place where that changes the field by more than
    /// 1e-3 of its jump at the particle is refused: for the default delta, that is within 8 cells.
    pub fn read(&self, observer: Observer, mode: Mode) -> Result<Wave<R::Wide>> {
        let (slot, memory) = (self.slot(mode)?, self.memory.as_ref());
        self.ensure_clear_of_particle(observer, 0)?;
        if let Some(index) = self.observer_index(observer)? {
            let now = &self.layout.history::<R>(memory)[self.history_offset(self.steps, index)..];
            let field = |field: usize| [0, 1, 2].map(|k| now[3 * field + k]);
            return Ok(wave_of(&slot, self.time() - self.lag(index), field));
        }
        Ok(with_standard_floats(|| {
            let probe = Probe::new(&self.grid, &self.config.scheme, observer);
            let weights = probe.weights(slot.equation, self.own_potential(&slot));
            wave_of(&slot, self.time() - probe.lag, |field| {
                let fields = self.layout.fields::<R>(memory);
                measure(&self.layout, fields, field, weights.as_flattened(), probe.first)
            })
        }))
    }

    /// The latest time for which [`Solver::sample`] is at its most accurate, 5 steps ago. It is
    /// `None` until the history is full.
    pub fn sample_until(&self, observer: Observer) -> Result<Option<f64>> {
        let lag = self.lag_of(observer)?;
        let centred = self.time_after(self.steps as f64 - (HISTORY / 2 - 1) as f64) - lag;
        Ok((self.recorded == HISTORY).then(|| centred.to_f64()))
    }

    /// Every mode at one of the observer's own times, interpolated through the last 12 steps.
    ///
    /// The observer is null infinity, the horizon or one of [`Config::observers`]. For output at
    /// regular times, sample after each step all those up to [`Solver::sample_until`].
    ///
    /// [`Config::observers`]: super::Config::observers
    pub fn sample(
        &self,
        observer: Observer,
        time: R::Wide,
        waves: &mut [Wave<R::Wide>],
    ) -> Result<()> {
        ensure_length("waves", waves.len(), self.layout.modes)?;
        self.ensure_sample_is_clear(observer, time)?;
        self.sample_each(observer, time, &mut |index, wave| waves[index] = wave)
    }

    /// Fails if the observer was inside the smoothed particle at its own `time`.
    pub(crate) fn ensure_sample_is_clear(&self, observer: Observer, time: R::Wide) -> Result<()> {
        let age = (self.time() - self.lag_of(observer)? - time) / self.config.scheme.time_step();
        match (age.to_f64() + 0.5) as usize {
            back if back < self.recorded => self.ensure_clear_of_particle(observer, back as u64),
            _ => Ok(()),
        }
    }

    pub(crate) fn sample_each(
        &self,
        observer: Observer,
        time: R::Wide,
        each: &mut dyn FnMut(usize, Wave<R::Wide>),
    ) -> Result<()> {
        let (index, time_step) = (self.recorded_index(observer)?, self.config.scheme.time_step());
        let now = self.time() - self.lag(index);
        let (age, oldest) = ((now - time) / time_step, (self.recorded - 1) as f64);
        let template = "time = {}, but the observer's history now covers {} to {}";
        let values = [time.to_f64(), now.to_f64() - oldest * time_step, now.to_f64()];
        let covered = (-1e-6..=oldest + 1e-6).contains(&age.to_f64());
        ensure(covered, ErrorKind::OutOfRange, template, values)?;
        with_standard_floats(|| {
            let memory = self.memory.as_ref();
            let [weights] = lagrange_weights(self.recorded, |back| -age + back as f64);
            let history = self.layout.history::<R>(memory);
            let records: heapless::Vec<&[R::Wide], HISTORY> = (0..self.recorded as u64)
                .map(|back| &history[self.history_offset(self.steps - back, index)..])
                .collect();
            for (position, slot) in self.layout.slots(memory).iter().enumerate() {
                let field = |field: usize| {
                    let (at, mut sums) = (3 * field, [R::Wide::zero(); 3]);
                    for (record, &weight) in records.iter().zip(&weights) {
                        for (sum, &value) in sums.iter_mut().zip(&record[at..at + 3]) {
                            *sum = *sum + weight * value;
                        }
                    }
                    sums
                };
                each(position, wave_of(slot, time, field));
            }
        });
        Ok(())
    }
}
