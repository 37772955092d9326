//! A potential of the host's own.

use num_traits::Zero;

use super::state::{Solver, ensure_moderate};
use super::workspace::Slot;
use crate::error::{ErrorKind, Result, ensure, ensure_length, roughly};
use crate::geometry::{Layers, Mode};
use crate::kernel::Real;
use crate::memory::Memory;
use crate::real::Scalar;
use crate::real::polynomial::lagrange_weights;
use crate::simd::with_standard_floats;

/// The points from which V/J is extrapolated to an end of the grid, where it is 0/0.
const END_POINTS: usize = 8;

impl<R: Real, M: Memory> Solver<R, M> {
    /// V/J at each grid point, if the host may set it.
    pub(super) fn own_potential(&self, slot: &Slot) -> Option<&[R::Wide]> {
        let all = self.layout().own_potentials::<R>(self.memory.as_ref());
        all.chunks_exact(self.points()).nth(slot.potential as usize)
    }

    /// V/J of the slot's own equation.
    fn usual_potential(&self, slot: &Slot, index: usize) -> R::Wide {
        let time_step = self.config().scheme.time_step().into();
        self.grid()
            .coefficients::<R::Wide>(index as f64, time_step)
            .reduced_potential(slot.equation)
    }

    /// Copies the potential V of `mode`, at every grid point, into `potential`.
    pub fn get_potential(&self, mode: Mode, potential: &mut [R::Wide]) -> Result<()> {
        let slot = self.slot(mode)?;
        self.config().ensure_no_spin("a potential")?;
        ensure_length("potential", potential.len(), self.points())?;
        with_standard_floats(|| {
            for (index, value) in potential.iter_mut().enumerate() {
                let reduced = match self.own_potential(&slot) {
                    Some(own) => own[index],
                    None => self.usual_potential(&slot, index),
                };
                *value = reduced * self.grid().jacobian::<R::Wide>(index as f64);
            }
        });
        Ok(())
    }

    /// Replaces the potential V of `mode` by the given values, one for each grid point. It needs
    /// [`Config::own_potential`](crate::Config::own_potential), and is kept in snapshots.
    ///
    /// To add a bump, start from [`Solver::get_potential`], and put the bump between the layers,
    /// where the grid resolves it. V must fall off as 1/r² or faster toward null infinity, and as
    /// 1 − 2/r or faster toward the horizon. The values at those two ends are not used.
    ///
    /// A potential that is too high for the time step is refused. One with a deep enough well
    /// makes the field grow, which [`Solver::growth_rate`] tells beforehand.
    pub fn set_potential(&mut self, mode: Mode, potential: &[R::Wide]) -> Result<()> {
        let (slot, points) = (self.slot(mode)?, self.points());
        let template =
            "the settings leave no room for a potential of the host's; set own_potential";
        ensure(self.config().own_potential, ErrorKind::Unsupported, template, [])?;
        ensure_length("potential", potential.len(), points)?;
        with_standard_floats(|| {
            ensure_moderate::<R>("potential", potential)?;
            let grid = *self.grid();
            let reduced = |index: usize| potential[index] / grid.jacobian::<R::Wide>(index as f64);
            // Only the change from the usual potential is extrapolated, so that none stays none.
            let at_end = |end: usize, inward: isize| {
                let [weights] =
                    lagrange_weights::<R::Wide, 1>(END_POINTS, |j| (j as f64 + 1.0).into());
                let mut value = self.usual_potential(&slot, end);
                for (distance, &weight) in (1..).zip(&weights[..END_POINTS]) {
                    let index = end.wrapping_add_signed(distance * inward);
                    value = value + weight * (reduced(index) - self.usual_potential(&slot, index));
                }
                value
            };
            let first = if grid.layers == Layers::Paper { R::Wide::zero() } else { at_end(0, 1) };
            let last = at_end(points - 1, -1);
            let value_at = |index: usize| match index {
                0 => first,
                _ if index == points - 1 => last,
                _ => reduced(index),
            };
            for index in 0..points {
                self.ensure_stable_with(value_at(index).to_f64(), index)?;
            }
            let all = self.state.levels[0].carve::<R>(self.memory.as_mut()).own_potentials;
            for (index, value) in
                all[slot.potential as usize * points..][..points].iter_mut().enumerate()
            {
                *value = value_at(index);
            }
            self.state.fill_operator(self.memory.as_mut(), 0);
            self.state.fill_probes(self.memory.as_mut(), 0);
            self.state.restart_history(self.memory.as_mut());
            Ok(())
        })
    }

    /// Fails if the value `reduced` of V/J at the point `index` is too large for the time step.
    fn ensure_stable_with(&self, reduced: f64, index: usize) -> Result<()> {
        let scheme = &self.config().scheme;
        let peak = reduced.abs() / (2.0 - self.grid().jacobian::<f64>(index as f64));
        let limit = scheme.courant_limit_for_peak(peak);
        let template = "potential[{}] is too large for this grid: courant = {} is then unstable, and must \
                        be at most {}. If that point is in a layer, V may fall off too slowly";
        let values = [index as f64, scheme.courant, roughly(limit)];
        ensure(scheme.courant <= limit, ErrorKind::Unstable, template, values)
    }

    /// The rate γ at which the field of `mode` grows, as exp(γt), or `None` if it does not.
    ///
    /// It grows if −Ψ″ + VΨ = −γ²Ψ has a bound solution, which takes a well in V. By Sturm's
    /// theorem there is one with a larger γ if the solution that decays toward the horizon has a
    /// zero. That is integrated to second order, so γ is good to about a percent.
    pub fn growth_rate(&self, mode: Mode) -> Result<Option<f64>> {
        let slot = self.slot(mode)?;
        let Some(own) = self.own_potential(&slot) else { return Ok(None) };
        let (grid, h) = (self.grid(), self.grid().spacing);
        // With the flux F = JΨ′, the equation is F′ = (V + γ²)/J Ψ.
        let has_zero = |rate: f64| {
            let (mut psi, mut flux) = (1.0, rate);
            for (index, reduced) in own.iter().enumerate().take(grid.points - 1).skip(1) {
                let cell = index as f64;
                flux += h * (reduced.to_f64() + rate * rate / grid.jacobian::<f64>(cell)) * psi;
                psi += h * flux / grid.jacobian::<f64>(cell + 0.5);
                if psi <= 0.0 {
                    return true;
                }
                (psi, flux) = (1.0, flux / psi);
            }
            flux < -rate
        };
        Ok(with_standard_floats(|| {
            let depth = own.iter().fold(0f64, |depth, value| depth.max(-value.to_f64()));
            if depth == 0.0 || !has_zero(0.0) {
                return None;
            }
            Some(crate::real::polynomial::bisect(0.0, libm::sqrt(depth), |rate| !has_zero(rate)))
        }))
    }
}
