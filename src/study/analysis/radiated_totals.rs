//! What a signal that ends has radiated: that of an inspiral, a capture or a scattering.
//!
//! The energy and angular momentum of each mode are the integrals of its fluxes over the retarded
//! time. The recoil is minus the integral of the flux of linear momentum.

use serde::{Deserialize, Serialize};

use super::bandwidth::{Bandwidth, warn_of_aliasing};
use super::quasinormal::{Ringdown, report_frequency};
use crate::error::Result;
use crate::orbit::{Past, Radiation};
use crate::study::plan::Plan;
use crate::study::report::{Figures, Report};
use crate::study::sampling::Sampling;
use crate::{Mode, Observer, PeakFinder, Recoil, Wave};

/// The ringdown has carried off all that counts this long after the light ring.
const RINGDOWN_OVER: f64 = 100.0;
/// The integrated orbit's times and phases are good to this fraction, a thousand steps' tolerance.
const ORBIT_ERROR: f64 = 1e-10;
/// A mode is lost once noise has this share of its energy.
const LOST: f64 = 1e-2;

/// What is radiated outside the output, over the flux at its nearer end. All are times.
#[derive(Clone, Copy, Default)]
pub(crate) struct LeftOut {
    pub before: Radiation,
    pub after: Radiation,
}

/// What is known of the particle's passage before its waves are.
#[derive(Clone, Copy)]
pub(crate) struct Passage {
    /// The retarded time at which the output ends.
    pub end: f64,
    pub past: Past,
    pub reports_merger: bool,
    /// When the particle crosses r = 6 and r = 3, and the turns that it has made by then.
    pub last_stable_orbit: Option<f64>,
    pub light_ring: Option<f64>,
    pub orbits: Option<f64>,
    /// Present if the output covers a part of a single encounter.
    pub left_out: Option<LeftOut>,
}

impl Passage {
    /// One of which nothing is known but the end of its output.
    pub fn until(end: f64) -> Self {
        let (last_stable_orbit, light_ring, orbits, left_out) = (None, None, None, None);
        let (past, reports_merger) = (Past::Unknown, false);
        Self { end, past, reports_merger, last_stable_orbit, light_ring, orbits, left_out }
    }
}

#[derive(Clone, Serialize, Deserialize)]
struct ModeSums {
    radiated: Radiation,
    /// The sizes of the fluxes at the first sample and at the latest.
    first_flux: Radiation,
    last_flux: Radiation,
    peak: PeakFinder,
    ringdown: Option<Ringdown>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Sums {
    modes: Vec<ModeSums>,
    /// Present if the modes are all those up to some ℓ.
    recoil: Option<Recoil>,
}

impl Sums {
    /// Whether both are sums of the same modes, and of plunges at the same time.
    pub fn is_like(&self, other: &Self) -> bool {
        let merger = |sums: &Self| sums.modes[0].ringdown.as_ref().map_or(0.0, |own| own.start);
        self.modes.len() == other.modes.len()
            && (merger(self) - merger(other)).abs() <= 1e-8 * merger(self)
    }
}

pub(crate) struct RadiatedTotals {
    passage: Passage,
    pub(super) sampling: Sampling,
    pub(super) sums: Sums,
    pub(super) bandwidths: Vec<Bandwidth>,
    /// An inspiral's recoil from a start one radian later. The two differ by the error of the
    /// adiabatic formula that gives the velocity at the start.
    pub(super) later_recoil: Option<Recoil>,
}

/// What the output leaves out of one mode.
fn left_out(times: &LeftOut, sums: &ModeSums) -> LeftOut {
    let product = |time: Radiation, flux: Radiation| Radiation {
        energy: time.energy * flux.energy,
        angular_momentum: time.angular_momentum * flux.angular_momentum,
    };
    LeftOut {
        before: product(times.before, sums.first_flux),
        after: product(times.after, sums.last_flux),
    }
}

impl RadiatedTotals {
    pub fn new(plan: &Plan, passage: Passage) -> Self {
        let sampling =
            Sampling::spanning(Observer::Scri, 0.0, passage.end, plan.analysis_interval());
        let start = |mode: &Mode| ModeSums {
            radiated: Radiation::default(),
            first_flux: Radiation::default(),
            last_flux: Radiation::default(),
            peak: PeakFinder::default(),
            ringdown: passage
                .light_ring
                .map(|peak| Ringdown::new(mode.l(), peak, sampling.interval)),
        };
        let all_modes = Mode::up_to(plan.options.lmax()).map_or(0, Iterator::count);
        let (recoil, later_recoil) = match passage.past {
            _ if all_modes != plan.modes().len() => (None, None),
            Past::Adiabatic => (Some(Recoil::from_inspiral()), Some(Recoil::from_inspiral())),
            _ => (Some(Recoil::from_rest()), None),
        };
        let sums = Sums { modes: plan.modes().iter().map(start).collect(), recoil };
        let bandwidths = vec![Bandwidth::default(); plan.modes().len()];
        Self { passage, sampling, sums, bandwidths, later_recoil }
    }

    pub fn push(&mut self, index: u64, waves: &[Wave]) -> Result<()> {
        // The trapezoidal rule, with the first correction of Euler and Maclaurin at its ends.
        let interval = self.sampling.interval;
        let weight = interval * self.sampling.trapezoid_weight(index);
        let slope_weight = -self.sampling.boundary_sign(index) * interval * interval / 12.0;
        for ((sums, bandwidth), wave) in
            self.sums.modes.iter_mut().zip(&mut self.bandwidths).zip(waves)
        {
            let (energy, angular_momentum) = (wave.energy_flux(), wave.angular_momentum_flux());
            let slopes = wave.flux_slopes();
            sums.radiated.energy += weight * energy + slope_weight * slopes.energy;
            sums.radiated.angular_momentum +=
                weight * angular_momentum + slope_weight * slopes.angular_momentum;
            sums.last_flux = Radiation { energy, angular_momentum: angular_momentum.abs() };
            if index == 0 {
                sums.first_flux = sums.last_flux;
            }
            sums.peak.push(wave)?;
            if let Some(ringdown) = &mut sums.ringdown {
                ringdown.push(index, wave.time, wave.pi);
            }
            bandwidth.push(wave);
        }
        if let Some(recoil) = &mut self.sums.recoil {
            let flux = crate::observe::MomentumFlux::of(waves.len(), |index| waves[index])?;
            if let Some(later) = self.later_recoil.as_mut().filter(|_| !recoil.adiabatic_start) {
                later.push_flux(flux)?;
            }
            recoil.push_flux(flux)?;
        }
        Ok(())
    }

    /// Whether the output holds all of a plunge, if there is one.
    fn covers_ringdown(&self, plan: &Plan) -> bool {
        let Passage { light_ring, end, .. } = self.passage;
        !plan.config.domain.plunge || light_ring.is_some_and(|time| end >= time + RINGDOWN_OVER)
    }

    fn report_recoil(&self, plan: &Plan, report: &mut Report) {
        let recoil = self.sums.recoil.filter(|_| self.covers_ringdown(plan));
        let kick = recoil.map(|recoil| recoil.velocity().norm());
        // An error that turns with the orbit changes by half of itself in half a radian.
        let error = match (recoil, self.later_recoil) {
            (Some(recoil), Some(later)) => 2.0 * (recoil.velocity() - later.velocity()).norm(),
            _ => 0.0,
        };
        report.totals.push_uncertain("kick_end", kick, error);
        report.totals.push_uncertain("kick_max", recoil.map(|recoil| recoil.max_speed()), error);
        if self.sums.recoil.is_none() {
            report
                .warnings
                .push("no recoil: it needs every mode up to some l, as --lmax gives".into());
        }
        if kick.is_some_and(|kick| error > 1e-2 * kick) {
            report.warnings.push(format!(
                "the recoil is uncertain by {error:.0e}, because the orbit shrinks too fast at r0 \
                 for its earlier recoil to be known; raise r0"
            ));
        }
    }

    /// The totals, and what the output leaves out of them.
    fn report_totals(&self, is_known: bool, report: &mut Report) {
        let (mut total, mut missing) = (Radiation::default(), LeftOut::default());
        for sums in &self.sums.modes {
            let of_mode = left_out(&self.passage.left_out.unwrap_or_default(), sums);
            total = total + sums.radiated;
            missing = LeftOut {
                before: missing.before + of_mode.before,
                after: missing.after + of_mode.after,
            };
        }
        // Only a geodesic's totals stand for its whole history.
        let is_geodesic = self.passage.past == Past::Geodesic;
        let error = if is_geodesic { missing.before + missing.after } else { Radiation::default() };
        report_radiated(Some(total).filter(|_| is_known), error, &mut report.totals);
        if is_geodesic {
            report.totals.push("energy_left_out", Some(error.energy));
            report.totals.push("angular_momentum_left_out", Some(error.angular_momentum));
        }
        let (before, after) =
            (missing.before.energy / total.energy, missing.after.energy / total.energy);
        if before > 1e-3 {
            report.warnings.push(format!(
                "the orbit before t = 0 radiates about {before:.0e} times the energy that is \
                 counted; raise r0 to include it"
            ));
        }
        // The way out of a scattering mirrors the way in, which has had its warning.
        if after > 1e-3 && after > 2.0 * before {
            let remedy = if is_geodesic { "raise --t-end" } else { "extend the worldline" };
            report.warnings.push(format!(
                "the output ends in mid-burst, at u = {:.0}: an energy of roughly {:.0e} is still \
                 to come, {after:.0e} times what is counted; {remedy} to include it",
                self.passage.end, missing.after.energy
            ));
        }
    }

    pub fn report(&self, plan: &Plan, report: &mut Report) {
        let (passage, covers_ringdown) = (&self.passage, self.covers_ringdown(plan));
        if passage.reports_merger {
            for (name, value) in [
                ("t_lso", passage.last_stable_orbit),
                ("t_lr", passage.light_ring),
                ("orbits", passage.orbits),
            ] {
                report.totals.push_uncertain(name, value, ORBIT_ERROR * value.unwrap_or(0.0));
            }
        }
        if !covers_ringdown {
            report.warnings.push(format!(
                "the output ends at u = {}, before the ringdown does: the totals stop there, and what \
                 depends on the merger is missing",
                passage.end
            ));
        }
        self.report_recoil(plan, report);

        let (mut lost, mut unfitted, mut frequencies) = (Vec::new(), Vec::new(), Vec::new());
        let times = passage.left_out.filter(|_| passage.past == Past::Geodesic).unwrap_or_default();
        for ((&mode, sums), bandwidth) in
            plan.modes().iter().zip(&self.sums.modes).zip(&self.bandwidths)
        {
            let (is_lost, missing) = (bandwidth.noise_share(plan) > LOST, left_out(&times, sums));
            let ringdown = sums.ringdown.as_ref().filter(|_| !is_lost).and_then(Ringdown::fit);
            let mut figures = Figures::default();
            report_radiated(
                Some(sums.radiated).filter(|_| !is_lost),
                missing.before + missing.after,
                &mut figures,
            );
            if passage.reports_merger {
                let peak = sums.peak.peak().filter(|_| covers_ringdown && !is_lost);
                figures.push("peak_time", peak.map(|peak| peak.time));
                figures.push("peak_amplitude", peak.map(|peak| peak.amplitude));
                figures.push("peak_frequency", peak.map(|peak| peak.frequency));
                report_frequency(ringdown, &mut figures);
                if ringdown.is_none() && !is_lost && covers_ringdown {
                    unfitted.push(mode);
                }
            }
            if is_lost {
                lost.push(mode);
            } else {
                let ringing = ringdown.map_or(0.0, |frequency| frequency.omega.re);
                frequencies.push((mode, bandwidth.frequency().max(ringing)));
            }
            report.modes.push((mode, figures));
        }
        self.report_totals(lost.len() < plan.modes().len(), report);
        report.warn_of_modes(
            &lost,
            "lost in round-off or other noise of the grid; use a higher --precision, or a lower --spacing",
        );
        report.warn_of_modes(
            &unfitted,
            "no quasinormal frequency, since the ringdown is too short or too noisy to fit",
        );
        warn_of_aliasing(&frequencies, plan.options.dt_out, report);
    }
}

fn report_radiated(radiated: Option<Radiation>, error: Radiation, figures: &mut Figures) {
    figures.push_uncertain("energy", radiated.map(|own| own.energy), error.energy);
    let angular_momentum = radiated.map(|own| own.angular_momentum);
    figures.push_uncertain("angular_momentum", angular_momentum, error.angular_momentum);
}
