//! The orbit's loss of energy and angular momentum, against what the waves carry off.
//!
//! The field near the particle holds some of both, which comes and goes with the radial speed. So
//! the two are compared between t = 0 and a time at which that speed is again all but zero, or at
//! which the particle is far away. The waves at the retarded time u are those of the time t = u.

use core::f64::consts::TAU;

use crate::error::Result;
use crate::orbit::{Landmarks, Parameters, Radiation};
use crate::study::report::Report;
use crate::{Eob, Flux, Hole, Mode, Orbit, Particle, Trajectory};

/// A larger imbalance gets a warning.
const LARGE: f64 = 0.1;

#[derive(Clone, Copy)]
pub(crate) struct Balance {
    nu: f64,
    hole: Hole,
    /// The part of the orbit's loss that has gone into the horizon by the end.
    absorbed: Radiation,
    initial: Particle,
    /// The end of the comparison, if the orbit offers one, and the particle then.
    end: Option<(f64, Particle)>,
}

impl Balance {
    /// There is none for an orbit that loses nothing.
    pub fn new(orbit: &Orbit, initial: Particle) -> Option<Self> {
        let nu = orbit.model().parameters().nu;
        Some(Self { nu, hole: orbit.hole(), absorbed: Radiation::default(), initial, end: None })
            .filter(|_| nu > 0.0)
    }

    /// Ends the comparison at the latest of the landmarks that have been `passed`, if that suits.
    pub fn consider(&mut self, passed: &Landmarks, particle: Particle, plunges: bool) {
        let is_outside = passed.last_stable_orbit.is_none_or(|time| time == passed.time);
        let is_circling = passed.passages == 0
            && is_outside
            && particle.phi.abs() > TAU
            && self.initial.p_rstar.abs() < 0.02;
        let is_gone = passed.is_leaving && (!plunges || particle.rstar > 100.0);
        let is_first_way_out = is_gone && passed.passages == 1;
        if passed.last_apoapsis == Some(passed.time) || is_circling || is_first_way_out {
            self.end = Some((passed.time, particle));
        }
    }

    /// Leaves out what the numerical flux sends into the horizon, so that only infinity counts.
    pub fn without_horizon(mut self, orbit: &Orbit) -> Result<Self> {
        const SLICES: u32 = 2000;
        let Parameters { nu, flux, hole, .. } = orbit.model().parameters();
        let Some(until) = self.until().filter(|_| flux == Flux::Numerical) else { return Ok(self) };
        let (eob, mut trajectory) =
            (Eob::new(nu, flux)?.around(hole)?, Trajectory::new(orbit, 0.0)?);
        let mut before = self.initial;
        for slice in 1..=SLICES {
            let after = trajectory.particle(until * f64::from(slice) / f64::from(SLICES))?;
            let share =
                1.0 - 0.5 * (eob.share_to_infinity(before)? + eob.share_to_infinity(after)?);
            self.absorbed.energy += share * (hole.energy(before) - hole.energy(after));
            self.absorbed.angular_momentum += share * (before.p_phi - after.p_phi);
            before = after;
        }
        Ok(self)
    }

    /// The retarded time up to which the waves count.
    pub(super) fn until(&self) -> Option<f64> {
        self.end.map(|(time, _)| time)
    }

    /// `radiated` is what each of the `modes` has carried off by then, if they are all up to some ℓ.
    pub(super) fn report(&self, modes: &[Mode], radiated: &[Radiation], report: &mut Report) {
        let (Some((_, last)), false) = (self.end, radiated.is_empty()) else {
            report.totals.push("energy_imbalance", None);
            report.totals.push("angular_momentum_imbalance", None);
            return;
        };
        let lmax = modes.iter().map(|mode| mode.l()).max().unwrap_or(2);
        let sum = |from: u32, to: u32| {
            let own =
                modes.iter().zip(radiated).filter(|(mode, _)| (from..=to).contains(&mode.l()));
            own.fold(Radiation::default(), |sum, (_, &radiated)| sum + radiated)
        };
        let waves = sum(2, lmax);
        let lost = self.hole.energy(self.initial) - self.hole.energy(last) - self.absorbed.energy;
        let energy = lost / (self.nu * waves.energy) - 1.0;
        let lost = self.initial.p_phi - last.p_phi - self.absorbed.angular_momentum;
        let torque = lost / (self.nu * waves.angular_momentum) - 1.0;
        // Each state of the orbit is good to about this much.
        let floor = 1e-13 / self.nu;
        report.totals.push_uncertain("energy_imbalance", Some(energy), floor / waves.energy);
        let floor = floor / waves.angular_momentum.abs();
        report.totals.push_uncertain("angular_momentum_imbalance", Some(torque), floor);

        // The multipoles beyond the highest fall off about as a geometric series.
        let (highest, below) = (sum(lmax, lmax).energy, sum(lmax - 1, lmax - 1).energy);
        let ratio = if lmax > 2 { (highest / below).min(0.9) } else { 0.3 };
        let left_out = highest * ratio / (1.0 - ratio) / waves.energy;
        for (name, imbalance) in [("energy", energy), ("angular momentum", torque)] {
            if imbalance < -LARGE || imbalance > LARGE + left_out {
                report.warnings.push(format!(
                    "the orbit loses {:.0} % {} {name} than its waves with l <= {lmax} carry off, so \
                     the model of radiation reaction is poor here, and the orbit is no better",
                    100.0 * imbalance.abs(),
                    if imbalance > 0.0 { "more" } else { "less" },
                ));
            }
        }
    }
}
