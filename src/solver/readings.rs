//! Reading the waves: at any place now, and at the observers at any recent time.

use num_traits::Zero;

use super::history::wave_of;
use super::level::CENTRE;
use super::probe::{Probe, lag, measure};
use super::state::Solver;
use super::wave::{Observer, Wave};
use super::workspace::HISTORY;
use crate::error::{Error, ErrorKind, Result, ensure, ensure_length};
use crate::geometry::Mode;
use crate::kernel::Real;
use crate::memory::Memory;
use crate::real::Scalar;
use crate::simd::with_standard_floats;

impl<R: Real, M: Memory> Solver<R, M> {
    /// The observer's index in the history, or `None` for a valid place that is not recorded.
    fn observer_index(&self, observer: Observer) -> Result<Option<usize>> {
        if observer != Observer::Scri && !self.config().all_complex {
            self.config().ensure_no_spin("a reading away from null infinity")?;
        }
        match observer {
            Observer::Scri => Ok(Some(0)),
            Observer::Horizon => {
                let template = "a plunge has no reading at the horizon, where its source has \
                                faded and the absorber changes the field";
                ensure(self.config().is_recorded(1), ErrorKind::Unsupported, template, [])
                    .map(|()| Some(1))
            }
            Observer::At(rstar) => {
                self.config().ensure_visible(rstar)?;
                Ok(self.config().observers().iter().position(|&own| own == rstar).map(|k| k + 2))
            }
        }
    }

    fn recorded_index(&self, observer: Observer) -> Result<usize> {
        let rstar = if let Observer::At(rstar) = observer { rstar } else { 0.0 };
        let template = "rstar = {} has no history; add it to the settings' observers";
        self.observer_index(observer)?.ok_or(Error::new(ErrorKind::OutOfRange, template, [rstar]))
    }

    /// τ minus the time of an observer that is recorded, on the finest grid.
    #[cfg(feature = "std")]
    pub(crate) fn lag_of(&self, observer: Observer) -> Result<R::Wide> {
        Ok(self.layout().lags::<R>(self.memory.as_ref())[self.recorded_index(observer)?])
    }

    /// How far [`Solver::sample_until`] lies behind τ, at most.
    #[cfg(feature = "std")]
    pub(crate) fn sampling_delay(&self, observer: Observer) -> Result<f64> {
        Ok(self.config().sampling_delay(self.recorded_index(observer)?))
    }

    /// The observer's own time now, in M. With several grids, it is the latest that all have reached.
    pub fn observer_time(&self, observer: Observer) -> Result<R::Wide> {
        match self.observer_index(observer)? {
            Some(index) => Ok(self.state.latest_time(self.memory.as_ref(), index, 0)),
            None => {
                self.state.ensure_one_grid("an observer that is not among the settings'")?;
                Ok(self.time() - lag::<R::Wide>(self.grid(), observer))
            }
        }
    }

    /// One mode at any place, now.
    ///
    /// The particle is smoothed over a few cells. A place where that changes the field by more than
    /// 1e-3 of its jump at the particle is refused: for the default delta, that is within 8 cells.
    pub fn read(&self, observer: Observer, mode: Mode) -> Result<Wave<R::Wide>> {
        let (slot, memory, state) = (self.slot(mode)?, self.memory.as_ref(), &self.state);
        let (index, time) = (self.observer_index(observer)?, self.observer_time(observer)?);
        let recorded = index.unwrap_or(0);
        state.ensure_clear(memory, observer, recorded, state.latest_time(memory, recorded, 0))?;
        let (layout, mut values) = (self.layout(), [R::Wide::zero(); 6]);
        let mut wave = wave_of(&slot, time, &values);
        match index {
            Some(index) if state.levels.len() == 1 => {
                let record = layout.gauges(memory)[index].record(self.steps(), 0);
                let at = record * layout.record_size() + 3 * slot.field as usize;
                values.copy_from_slice(&layout.history::<R>(memory)[at..at + 6]);
                wave = wave_of(&slot, time, &values);
            }
            Some(index) => with_standard_floats(|| {
                state.sample(memory, (index, time), &[slot], &mut |_, sum| wave = sum)
            })?,
            None => with_standard_floats(|| {
                let probe = Probe::new(self.grid(), state.levels[0].time_step, observer);
                let term = probe.potential_term(slot.equation, self.own_potential(&slot));
                for (field, values) in slot.fields().zip(values.chunks_exact_mut(3)) {
                    let (fields, place) =
                        (layout.fields::<R>(memory), (probe.first, &probe.weights));
                    let [[psi], [pi], [rest]] = measure::<R, 1>(layout, fields, field, place);
                    values.copy_from_slice(&[psi, pi, rest + term * psi]);
                }
                wave = wave_of(&slot, time, &values);
            }),
        }
        Ok(wave)
    }

    /// The latest time for which [`Solver::sample`] is at its most accurate, 5 steps ago. It is
    /// `None` until the history is full.
    pub fn sample_until(&self, observer: Observer) -> Result<Option<f64>> {
        let index = self.recorded_index(observer)?;
        if self.state.levels.len() == 1 && self.state.clock.recorded < HISTORY {
            return Ok(None);
        }
        Ok(Some(self.state.latest_time(self.memory.as_ref(), index, CENTRE).to_f64()))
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
        ensure_length("waves", waves.len(), self.layout().modes)?;
        self.ensure_sample_is_clear(observer, time)?;
        self.sample_each(observer, time, &mut |index, wave| waves[index] = wave)
    }

    /// Fails if the observer was inside the smoothed particle at its own `time`.
    pub(crate) fn ensure_sample_is_clear(&self, observer: Observer, time: R::Wide) -> Result<()> {
        self.state.ensure_clear(
            self.memory.as_ref(),
            observer,
            self.recorded_index(observer)?,
            time,
        )
    }

    pub(crate) fn sample_each(
        &self,
        observer: Observer,
        time: R::Wide,
        each: &mut dyn FnMut(usize, Wave<R::Wide>),
    ) -> Result<()> {
        let (index, memory) = (self.recorded_index(observer)?, self.memory.as_ref());
        with_standard_floats(|| {
            self.state.sample(memory, (index, time), self.state.slots(memory), each)
        })
    }
}
