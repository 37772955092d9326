//! What a signal that ends has radiated: that of an inspiral, a capture or a scattering.
//!
//! The energy and angular momentum of each mode are the integrals of its fluxes over the retarded
//! time. The recoil is minus the integral of the flux of linear momentum.

use serde::{Deserialize, Serialize};

use super::amplitudes::Spectra;
use super::balance::Balance;
use super::bandwidth::{Bandwidth, warn_of_aliasing};
use super::kick::{self, InitialVelocity};
use super::late_tail::{self, LateTail};
use super::merger::{forget_earlier_peaks, report_amplitudes, report_peak};
use super::quasinormal::{Ringdown, report_frequency};
use crate::error::{ErrorKind, Result, ensure};
use crate::orbit::{Past, Radiation};
use crate::study::plan::Plan;
use crate::study::report::{Figures, Report};
use crate::study::sampling::Sampling;
use crate::{Hole, Mode, Observer, PeakFinder, Precision, Recoil, Wave};

/// The ringdown has carried off all that counts this long before a run's usual end.
const RINGDOWN_OVER: f64 = 150.0;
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
    /// When the particle crosses the last stable orbit and the light ring, and the turns that it has made by then.
    pub last_stable_orbit: Option<f64>,
    pub light_ring: Option<f64>,
    pub orbits: Option<f64>,
    /// The number of periapses.
    pub passages: Option<u32>,
    /// Present if the orbit loses energy.
    pub balance: Option<Balance>,
    /// Present if the output covers a part of a single encounter.
    pub left_out: Option<LeftOut>,
}

impl Passage {
    /// One of which nothing is known but the end of its output.
    pub fn until(end: f64) -> Self {
        Self {
            end,
            past: Past::Unknown,
            reports_merger: false,
            last_stable_orbit: None,
            light_ring: None,
            orbits: None,
            passages: None,
            balance: None,
            left_out: None,
        }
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

/// The running sums that version 1 of a saved run lacks.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct LaterSums {
    /// The recoil from another start. The two differ by the error of the velocity at u = 0.
    second_recoil: Option<Recoil>,
    initial_velocity: InitialVelocity,
    /// What each mode had radiated by the end of the balance, once that has passed.
    at_balance: Vec<Radiation>,
    /// For each mode, once its tail has been reached.
    tails: Vec<LateTail>,
}

pub(crate) struct RadiatedTotals {
    hole: Hole,
    passage: Passage,
    /// Present if the recoil needs the waves before u = 0.
    lead_in: Option<Sampling>,
    sampling: Sampling,
    pub(super) sums: Sums,
    pub(super) later_sums: LaterSums,
    pub(super) bandwidths: Vec<Bandwidth>,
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

/// The fluxes of `wave` times `weight`, plus their time derivatives times `slope_weight`.
fn weighted(wave: &Wave, weight: f64, slope_weight: f64) -> Radiation {
    let slopes = wave.flux_slopes();
    Radiation {
        energy: weight * wave.energy_flux() + slope_weight * slopes.energy,
        angular_momentum: weight * wave.angular_momentum_flux()
            + slope_weight * slopes.angular_momentum,
    }
}

impl RadiatedTotals {
    pub fn new(plan: &Plan, passage: Passage) -> Self {
        let sampling =
            Sampling::spanning(Observer::Scri, 0.0, passage.end, plan.analysis_interval());
        let hole = plan.config.scheme.hole;
        let start = |mode: &Mode| ModeSums {
            radiated: Radiation::default(),
            first_flux: Radiation::default(),
            last_flux: Radiation::default(),
            peak: PeakFinder::default(),
            ringdown: passage
                .light_ring
                .map(|peak| Ringdown::new(hole, mode.l(), peak, sampling.interval)),
        };
        let all_modes = Mode::up_to(plan.options.lmax()).map_or(0, Iterator::count);
        let (mut recoil, mut later_sums, mut lead_in) = (None, LaterSums::default(), None);
        if all_modes == plan.modes().len() {
            let (first, second) = kick::start(passage.past);
            (recoil, later_sums.second_recoil) = (Some(first), second);
            lead_in = InitialVelocity::sampling(plan).filter(|_| passage.past == Past::Orbiting);
        }
        let sums = Sums { modes: plan.modes().iter().map(start).collect(), recoil };
        let bandwidths = vec![Bandwidth::default(); plan.modes().len()];
        Self { hole, passage, lead_in, sampling, sums, later_sums, bandwidths }
    }

    /// In order of time.
    pub(super) fn samplings(&self) -> Vec<Sampling> {
        self.lead_in.into_iter().chain([self.sampling]).collect()
    }

    /// The time of the light ring, if the output goes on into the tail.
    fn tail_origin(&self) -> Option<f64> {
        self.passage.light_ring.filter(|time| self.passage.end >= time + late_tail::YOUNGEST)
    }

    /// Notes the totals at the end of the balance, if these `waves` are the first past it.
    fn pass_balance(&mut self, index: u64, waves: &[Wave]) {
        let until = self.passage.balance.and_then(|balance| balance.until());
        let Some(until) = until.filter(|_| self.sums.recoil.is_some()) else { return };
        let interval = self.sampling.interval;
        if index != ((until / interval).ceil() as u64).clamp(1, self.sampling.count - 1) {
            return;
        }
        // The sums are closed at this sample, and then taken back by a Taylor series.
        let past = waves[0].time - until;
        let (weight, slope_weight) =
            (0.5 * interval - past, 0.5 * past * past - interval * interval / 12.0);
        let totals = self.sums.modes.iter().zip(waves);
        self.later_sums.at_balance = totals
            .map(|(sums, wave)| sums.radiated + weighted(wave, weight, slope_weight))
            .collect();
    }

    /// Takes sample `index` of the sampling number `which`.
    pub fn push(&mut self, which: usize, index: u64, waves: &[Wave]) -> Result<()> {
        let LaterSums { second_recoil, initial_velocity, .. } = &mut self.later_sums;
        if let (Some(lead_in), 0) = (&self.lead_in, which) {
            initial_velocity.push(lead_in, index, waves)?;
            if let (Some(recoil), Some(second)) = (&mut self.sums.recoil, second_recoil) {
                initial_velocity.start(recoil, second);
            }
            return Ok(());
        }
        if let Some(recoil) = &mut self.sums.recoil {
            let flux = crate::observe::MomentumFlux::of(waves.len(), |index| waves[index])?;
            if let Some(second) = second_recoil.as_mut().filter(|_| !recoil.adiabatic_start) {
                second.push_flux(flux)?;
            }
            recoil.push_flux(flux)?;
        }
        self.pass_balance(index, waves);

        // The trapezoidal rule, with the first correction of Euler and Maclaurin at its ends.
        let interval = self.sampling.interval;
        let weight = interval * self.sampling.trapezoid_weight(index);
        let slope_weight = -self.sampling.boundary_sign(index) * interval * interval / 12.0;
        let last_approach =
            self.passage.light_ring.filter(|_| self.passage.past != Past::Adiabatic);
        for ((sums, bandwidth), wave) in
            self.sums.modes.iter_mut().zip(&mut self.bandwidths).zip(waves)
        {
            sums.radiated = sums.radiated + weighted(wave, weight, slope_weight);
            let angular_momentum = wave.angular_momentum_flux().abs();
            sums.last_flux = Radiation { energy: wave.energy_flux(), angular_momentum };
            if index == 0 {
                sums.first_flux = sums.last_flux;
            }
            sums.peak.push(wave)?;
            if let Some(light_ring) = last_approach {
                forget_earlier_peaks(&mut sums.peak, wave, light_ring);
            }
            if let Some(ringdown) = &mut sums.ringdown {
                ringdown.push(index, wave.time, wave.pi);
            }
            bandwidth.push(wave);
        }
        if let Some(origin) = self.tail_origin().filter(|_| !self.hole.spins())
            && late_tail::is_wanted(
                self.sampling.count - 1 - index,
                (self.passage.end - origin) / interval,
            )
        {
            self.later_sums.tails.resize(waves.len(), LateTail::default());
            for (tail, wave) in self.later_sums.tails.iter_mut().zip(waves) {
                tail.push(wave, origin);
            }
        }
        Ok(())
    }

    /// Whether the output holds all of a plunge, if there is one.
    fn covers_ringdown(&self, plan: &Plan) -> bool {
        let Passage { light_ring, end, .. } = self.passage;
        let lasts = self.hole.ringdown_time() - RINGDOWN_OVER;
        !plan.config.domain.plunge || light_ring.is_some_and(|time| end >= time + lasts)
    }

    /// Fails if the waves of a plunge are still strong after its ringdown.
    fn ensure_decayed(&self) -> Result<()> {
        let sum = |power: fn(&Bandwidth) -> f64| self.bandwidths.iter().map(power).sum::<f64>();
        let has_decayed = sum(Bandwidth::last_power) <= 0.1 * sum(Bandwidth::largest_power);
        let template = "the field still grows at u = {}, after the ringdown; lower the spacing";
        ensure(has_decayed, ErrorKind::Unstable, template, [self.passage.end.round()])
    }

    /// The results that need every mode up to some ℓ: the recoil and the balance.
    fn report_sums_over_modes(&self, plan: &Plan, report: &mut Report) {
        let recoil = self.sums.recoil.filter(|_| self.covers_ringdown(plan));
        kick::report(recoil, self.later_sums.second_recoil, self.passage.past, report);
        if let Some(balance) = &self.passage.balance {
            balance.report(plan.modes(), &self.later_sums.at_balance, report);
        }
        if self.sums.recoil.is_none() {
            let what =
                if self.passage.balance.is_some() { "recoil or imbalance" } else { "recoil" };
            report
                .warnings
                .push(format!("no {what}: it needs every mode up to some l, as --lmax gives"));
        } else if self.passage.balance.is_some_and(|balance| balance.until().is_none()) {
            report.warnings.push(
                "no imbalance: it needs a whole passage or turn before the plunge and the end of the \
                 output"
                    .into(),
            );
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

    pub fn report(&self, plan: &Plan, precision: Precision, report: &mut Report) -> Result<()> {
        let (passage, covers_ringdown) = (&self.passage, self.covers_ringdown(plan));
        if self.hole.spins() && plan.config.domain.plunge && covers_ringdown {
            self.ensure_decayed()?;
        }
        if self.hole.spins() && self.tail_origin().is_some() {
            let why = "no tail: with spin the strain is integrated twice, and a tail is smaller than its error";
            report.warnings.push(why.into());
        }
        if passage.reports_merger {
            for (name, value) in [
                ("t_lso", passage.last_stable_orbit),
                ("t_lr", passage.light_ring),
                ("orbits", passage.orbits),
            ] {
                report.totals.push_uncertain(name, value, ORBIT_ERROR * value.unwrap_or(0.0));
            }
            report.totals.push("passages", passage.passages.map(f64::from));
        } else if let Some(time) = passage.light_ring {
            report.totals.push_uncertain("t_lr", Some(time), ORBIT_ERROR * time.abs());
        }
        if !covers_ringdown {
            report.warnings.push(format!(
                "the output ends at u = {}, before the ringdown does: the totals stop there, and what \
                 depends on the merger is missing",
                passage.end
            ));
        }
        self.report_sums_over_modes(plan, report);

        let (mut lost, mut unfitted, mut frequencies) = (Vec::new(), Vec::new(), Vec::new());
        let times = passage.left_out.filter(|_| passage.past == Past::Geodesic).unwrap_or_default();
        let (plunges, mut without_tail) = (plan.config.domain.plunge, Vec::new());
        let mut spectra = Spectra::new(self.hole);
        for (index, &mode) in plan.modes().iter().enumerate() {
            let (sums, bandwidth) = (&self.sums.modes[index], &self.bandwidths[index]);
            let (is_lost, missing) = (bandwidth.noise_share(plan) > LOST, left_out(&times, sums));
            let spectrum = plunges.then(|| spectra.of(mode));
            let near =
                spectrum.as_ref().filter(|_| self.hole.spins()).map(|own| own.frequencies[0]);
            let ringdown = sums
                .ringdown
                .as_ref()
                .filter(|_| !is_lost)
                .and_then(|own| own.fit(near, precision));
            let mut figures = Figures::default();
            report_radiated(
                Some(sums.radiated).filter(|_| !is_lost),
                missing.before + missing.after,
                &mut figures,
            );
            if passage.reports_merger {
                report_peak(sums.peak.peak().filter(|_| covers_ringdown && !is_lost), &mut figures);
                report_frequency(ringdown, &mut figures);
                let is_excited = sums.radiated.energy > 0.0;
                if ringdown.is_none() && !is_lost && covers_ringdown && plunges && is_excited {
                    unfitted.push(mode);
                }
            }
            if let Some(spectrum) = &spectrum {
                let ringdown = sums.ringdown.as_ref().zip(passage.light_ring).filter(|_| !is_lost);
                report_amplitudes((self.hole, mode), spectrum, ringdown, &mut figures);
            }
            if self.later_sums.tails.get(index).is_some_and(|tail| tail.report(&mut figures)) {
                without_tail.push(mode);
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
        report.warn_of_modes(
            &without_tail,
            "no tail, since it has sunk into noise; try --precision dd",
        );
        warn_of_aliasing(&frequencies, plan.options.dt_out, report);
        Ok(())
    }
}

fn report_radiated(radiated: Option<Radiation>, error: Radiation, figures: &mut Figures) {
    figures.push_uncertain("energy", radiated.map(|own| own.energy), error.energy);
    let angular_momentum = radiated.map(|own| own.angular_momentum);
    figures.push_uncertain("angular_momentum", angular_momentum, error.angular_momentum);
}
