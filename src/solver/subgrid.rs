//! One of the grids that share a particle's source, and its share.
//!
//! The method is given with [`Config::follow_orbit`](super::Config::follow_orbit).

use super::scheme::Scheme;
use crate::geometry::{Domain, Grid};
use crate::kernel::LONG_STAGES;
use crate::real::{Scalar, power};

/// The most grids of one solver. Each takes room in every copy of the settings and of the solver,
/// which the stack of a microcontroller does not have.
pub(crate) const MAX_GRIDS: usize = if cfg!(target_os = "none") { 2 } else { 12 };
/// No grid is more than 2 to this power times as coarse as the finest.
pub(super) const MAX_LEVEL: u32 = 24;
/// On a grid that serves only far from the hole, V h² is cut off at this, which keeps it stable.
pub(super) const POTENTIAL_CAP: f64 = 0.97;
/// The least distance of the particle from the layers of the grid before a plunge, in widths of the
/// delta. A layer begins so gently that the delta's skirt can lie in it.
pub(super) const BEFORE_PLUNGE_CLEARANCE: f64 = 4.5;

/// The smooth step by which one grid takes the source over from another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Handover {
    pub start: f64,
    pub end: f64,
}

/// The step from 0 at x = 0 to 1 at x = 1 whose slope is proportional to [x(1 − x)]ⁿ.
///
/// With n = 14 its spectrum is near a Gaussian's, and it is less than two thirds as long as an
/// error function that has the same width and is followed to round-off.
fn smooth_step<T: Scalar>(x: T) -> T {
    const N: u32 = 14;
    if x <= T::zero() {
        return T::zero();
    }
    if x >= T::one() {
        return T::one();
    }
    // xⁿ⁺¹ Σ C(n + k, k) (1 − x)ᵏ over k = 0..n, by Horner's rule.
    let mut sum = T::one();
    for k in (1..=N).rev() {
        sum = sum * (T::one() - x) * f64::from(N + k) / f64::from(k) + 1.0;
    }
    power(x, N + 1) * sum
}

impl Handover {
    fn at<T: Scalar>(&self, place: T) -> T {
        smooth_step((place - self.start) / (self.end - self.start))
    }
}

/// The fraction of the source that one grid carries. Those of all grids add up to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Share {
    /// In r*: from the next finer grid, and on to the next coarser one.
    pub from_finer: Option<Handover>,
    pub to_coarser: Option<Handover>,
    /// In time: from the grid that serves before a plunge, and from that grid's side.
    pub from_earlier: Option<Handover>,
    pub to_later: Option<Handover>,
}

impl Share {
    pub fn at<T: Scalar>(&self, t: T, rstar: T) -> T {
        let radial = self.from_finer.map_or(T::one(), |step| step.at(rstar))
            - self.to_coarser.map_or(T::zero(), |step| step.at(rstar));
        let temporal = self.from_earlier.map_or(T::one(), |step| step.at(t))
            - self.to_later.map_or(T::zero(), |step| step.at(t));
        radial * temporal
    }

    /// Whether it can be above 0 within `duration` after the time `t`, for a particle then at `rstar`.
    pub fn is_near(&self, t: f64, rstar: f64, duration: f64) -> bool {
        let reach = 1.05 * duration;
        self.from_finer.is_none_or(|step| rstar + reach > step.start)
            && self.to_coarser.is_none_or(|step| rstar - reach < step.end)
            && self.from_earlier.is_none_or(|step| t + duration > step.start)
            && self.to_later.is_none_or(|step| t < step.end)
    }
}

/// A whole grid, from the horizon or a wall to null infinity, which carries a share of the source.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Subgrid {
    /// Its spacing, time step and delta are 2 to this power times those of the scheme.
    pub level: u32,
    /// Whether its time step is twice as long again, with [`LONG_STAGES`] in place of eight. That
    /// suits only a slow particle.
    pub has_long_steps: bool,
    pub domain: Domain,
    pub share: Share,
    /// After this long with no source its field has decayed, and is dropped. `None` keeps it.
    pub decay_time: Option<f64>,
}

impl Subgrid {
    /// The only grid of a solver.
    pub fn whole(domain: Domain) -> Self {
        Self { level: 0, has_long_steps: false, domain, share: Share::default(), decay_time: None }
    }

    /// How many times as coarse it is as the scheme.
    pub fn coarseness(&self) -> f64 {
        f64::from(1u32 << self.level)
    }

    /// Its step lasts for 2 to this power of the scheme's.
    pub fn step_level(&self) -> u32 {
        self.level + u32::from(self.has_long_steps)
    }

    /// Its own form of the solver's `scheme`.
    pub fn scheme(&self, scheme: &Scheme) -> Scheme {
        let delta_width = scheme.delta_width.map(|width| width * self.coarseness());
        let own = Scheme { spacing: scheme.spacing * self.coarseness(), delta_width, ..*scheme };
        match self.has_long_steps {
            true => Scheme { stages: LONG_STAGES as u32, courant: 2.0 * own.courant, ..own },
            false => own,
        }
    }

    /// For settings that have been validated.
    pub fn grid(&self, scheme: &Scheme) -> Grid {
        Grid::new(&self.domain, scheme.layers, scheme.spacing * self.coarseness(), scheme.hole)
    }

    /// Whether it ends in a wall inside the potential, at which Ψ = 0, and not at the horizon.
    pub fn has_wall(&self) -> bool {
        self.has_long_steps && self.domain.inner_width == 0.0
    }

    /// Whether it has a source only while the particle is far from the hole.
    pub fn is_far(&self) -> bool {
        self.share.from_finer.is_some()
    }
}

/// How the grids of a solver follow its particle.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Following {
    /// Empty for one fixed grid. The first is the finest.
    pub subgrids: heapless::Vec<Subgrid, MAX_GRIDS>,
    /// The largest energy per unit mass for which the handovers in r* are gentle enough.
    pub max_energy: f64,
    /// The observers' last time that is wanted. A grid stops once it has passed it.
    pub output_end: Option<f64>,
    /// The observers' history reaches this much farther back than it must, in M.
    pub extra_history: f64,
}

#[cfg(test)]
mod tests {
    use super::smooth_step;

    #[test]
    fn the_step_is_symmetric_and_has_the_stated_slope() {
        let slope = |x: f64| (smooth_step(x + 1e-6) - smooth_step(x - 1e-6)) / 2e-6;
        for x in [0.1, 0.25, 0.4, 0.5] {
            assert!((smooth_step(x) + smooth_step(1.0 - x) - 1.0f64).abs() < 1e-14);
            assert!((slope(x) / slope(0.5) / (4.0 * x * (1.0 - x)).powi(14) - 1.0).abs() < 1e-7);
        }
    }
}
