//! The fluxes of a bound geodesic, averaged over whole periods.
//!
//! The fluxes are periodic, so the trapezoidal rule averages them to spectral accuracy.

use core::f64::consts::PI;

use serde::{Deserialize, Serialize};

use super::bandwidth::{Bandwidth, warn_of_aliasing};
use crate::error::Result;
use crate::orbit::Radiation;
use crate::study::plan::Plan;
use crate::study::report::{Figures, Report};
use crate::study::sampling::Sampling;
use crate::{Complex, Eob, Hole, Mode, Observer, Wave};

/// A mode that fails to repeat itself by this fraction of its size is lost in noise.
const LOST: f64 = 0.02;

/// The averages of one mode at one observer.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Averages {
    flux: Radiation,
    /// Of h e^(imΩu), the strain in the frame that turns with the orbit.
    strain: Complex<f64>,
    /// Of |h|², |Π|² and |∂tΠ|².
    strain_squared: f64,
    pi_squared: f64,
    pi_dot_squared: f64,
    /// The changes of Π and ∂tΠ in the turning frame, which are zero for an exact solution.
    pi_change: Complex<f64>,
    pi_dot_change: Complex<f64>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Sums {
    period: f64,
    /// Ω, the mean of dφ/dt.
    frequency: f64,
    /// For each mode. They are empty if the run is shorter than a period.
    at_infinity: Vec<Averages>,
    at_horizon: Vec<Averages>,
}

impl Sums {
    /// Whether both are sums of the same orbit and modes.
    pub fn is_like(&self, other: &Self) -> bool {
        (self.period / other.period - 1.0).abs() < 1e-10
            && self.at_infinity.len() == other.at_infinity.len()
            && self.at_horizon.len() == other.at_horizon.len()
    }
}

pub(crate) struct MeanFluxes {
    circular_radius: Option<f64>,
    /// Null infinity, then the horizon.
    pub(super) samplings: Vec<Sampling>,
    pub(super) sums: Sums,
    pub(super) bandwidths: Vec<Bandwidth>,
}

/// One end of the spacetime, with the keys of its results.
struct Boundary<'a> {
    name: &'static str,
    energy_key: &'static str,
    angular_momentum_key: &'static str,
    averages: &'a [Averages],
}

impl MeanFluxes {
    /// For an orbit with the given radial `period` and mean angular `frequency`.
    pub fn new(plan: &Plan, period: f64, frequency: f64, circular_radius: Option<f64>) -> Self {
        let periods = (plan.duration / period * (1.0 + 1e-12)).floor();
        let (mut samplings, mut averages) = (Vec::new(), Vec::new());
        let spins = plan.config.scheme.hole.spins();
        if periods >= 1.0 {
            let first = (plan.duration - periods * period).max(0.0);
            for observer in
                [Observer::Scri, Observer::Horizon].into_iter().take(if spins { 1 } else { 2 })
            {
                let last = first + periods * period;
                samplings.push(Sampling::spanning(observer, first, last, plan.analysis_interval()));
            }
            averages = vec![Averages::default(); plan.modes().len()];
        }
        let bandwidths = vec![Bandwidth::default(); averages.len()];
        let at_horizon = if spins { Vec::new() } else { averages.clone() };
        let sums = Sums { period, frequency, at_infinity: averages, at_horizon };
        Self { circular_radius, samplings, sums, bandwidths }
    }

    pub fn push(&mut self, which: usize, index: u64, waves: &[Wave]) {
        let sampling = &self.samplings[which];
        let weight = sampling.trapezoid_weight(index) / (sampling.count - 1) as f64;
        let sign = sampling.boundary_sign(index);
        let mut all = &mut self.sums.at_horizon;
        if sampling.observer == Observer::Scri {
            all = &mut self.sums.at_infinity;
            for (bandwidth, wave) in self.bandwidths.iter_mut().zip(waves) {
                bandwidth.push(wave);
            }
        }
        for (averages, wave) in all.iter_mut().zip(waves) {
            let turn = Complex::cis(f64::from(wave.mode.m()) * self.sums.frequency * wave.time);
            let strain = wave.strain();
            averages.flux.energy += weight * wave.energy_flux();
            averages.flux.angular_momentum += weight * wave.angular_momentum_flux();
            averages.strain += strain * turn * weight;
            averages.strain_squared += weight * strain.norm_sqr();
            averages.pi_squared += weight * wave.pi.norm_sqr();
            averages.pi_dot_squared += weight * wave.pi_dot.norm_sqr();
            averages.pi_change += wave.pi * turn * sign;
            averages.pi_dot_change += wave.pi_dot * turn * sign;
        }
    }

    /// On a circle Ė = (mΩ)²|h|²/8π and J̇ = Ė/Ω. The mean amplitude averages noise out, where the
    /// mean flux would add its power.
    fn flux(&self, averages: &Averages, mode: Mode) -> Radiation {
        if self.circular_radius.is_none() {
            return averages.flux;
        }
        let omega = f64::from(mode.m()) * self.sums.frequency;
        let energy = omega * omega * averages.strain.norm_sqr() / (8.0 * PI);
        Radiation { energy, angular_momentum: energy / self.sums.frequency }
    }

    fn is_lost(&self, averages: &Averages, mode: Mode) -> bool {
        if self.circular_radius.is_some() {
            let steady_part = averages.strain.norm_sqr();
            return mode.m() > 0 && averages.strain_squared > (1.0 + LOST * LOST) * steady_part;
        }
        averages.pi_change.norm_sqr() > LOST * LOST * averages.pi_squared
            || averages.pi_dot_change.norm_sqr() > LOST * LOST * averages.pi_dot_squared
    }

    /// Adds the fluxes through `boundary` to each mode's results and to the totals.
    fn report_fluxes(&self, boundary: &Boundary<'_>, report: &mut Report) {
        let (mut total, mut lost_energy, mut lost_modes) = (Radiation::default(), 0.0, Vec::new());
        for (index, (mode, figures)) in report.modes.iter_mut().enumerate() {
            let mut known = None;
            if let Some(averages) = boundary.averages.get(index) {
                let flux = self.flux(averages, *mode);
                total.energy += flux.energy;
                total.angular_momentum += flux.angular_momentum;
                if self.is_lost(averages, *mode) {
                    lost_energy += flux.energy;
                    lost_modes.push(*mode);
                } else {
                    known = Some(flux);
                }
            }
            figures.push(boundary.energy_key, known.map(|flux| flux.energy));
            figures.push(boundary.angular_momentum_key, known.map(|flux| flux.angular_momentum));
        }
        let holds = !boundary.averages.is_empty() && lost_energy <= LOST * total.energy;
        let total = if holds { Some(total) } else { None };
        report.totals.push(boundary.energy_key, total.map(|flux| flux.energy));
        report.totals.push(boundary.angular_momentum_key, total.map(|flux| flux.angular_momentum));
        let why = format!(
            "lost in round-off, or in the tail of the switch-on, at {}; a higher --precision helps \
             against round-off",
            boundary.name
        );
        report.warn_of_modes(&lost_modes, &why);
    }

    /// Each mode's complex amplitude and residual amplitude ρ, and the flux over (32/5) Ω^(10/3).
    fn report_circle(&self, hole: Hole, r0: f64, report: &mut Report) -> Result<()> {
        for (index, (mode, figures)) in report.modes.iter_mut().enumerate() {
            let flux = figures.get("edot_inf");
            let strain =
                flux.map(|_| self.sums.at_infinity[index].strain * f64::from(mode.m() > 0));
            figures.push("h_re", strain.map(|strain| strain.re));
            figures.push("h_im", strain.map(|strain| strain.im));
            if mode.m() > 0 {
                let flux = flux.filter(|_| !hole.spins());
                figures.push("rho", flux.map(|flux| Eob::exact_rho(*mode, r0, flux)).transpose()?);
            }
        }
        let radius = r0 * (1.0 + hole.a() / r0.powf(1.5)).powf(2.0 / 3.0);
        let reduced = report.totals.get("edot_inf").map(|flux| flux * radius.powi(5) / 6.4);
        report.totals.push("reduced_flux", reduced);
        Ok(())
    }

    pub fn report(&self, plan: &Plan, report: &mut Report) -> Result<()> {
        report.modes = plan.modes().iter().map(|&mode| (mode, Figures::default())).collect();
        let infinity = Boundary {
            name: "null infinity",
            energy_key: "edot_inf",
            angular_momentum_key: "jdot_inf",
            averages: &self.sums.at_infinity,
        };
        let horizon = Boundary {
            name: "the horizon",
            energy_key: "edot_hor",
            angular_momentum_key: "jdot_hor",
            averages: &self.sums.at_horizon,
        };
        self.report_fluxes(&infinity, report);
        self.report_fluxes(&horizon, report);
        let hole = plan.config.scheme.hole;
        if hole.spins() {
            let and = if self.circular_radius.is_some() {
                ", and no rho, which is defined only without spin"
            } else {
                ""
            };
            report.warnings.push(format!(
                "no flux into the horizon, which Teukolsky's psi4 alone does not give in the time domain{and}"
            ));
        }
        if let Some(r0) = self.circular_radius {
            self.report_circle(hole, r0, report)?;
        }
        report.totals.push("period", Some(self.sums.period));
        report.totals.push("omega_phi", Some(self.sums.frequency));
        if self.samplings.is_empty() {
            report.warnings.push(format!(
                "no averages: t_end is shorter than the orbit's period, {:.1}",
                self.sums.period
            ));
        }

        let mut frequencies = Vec::new();
        for ((mode, figures), bandwidth) in report.modes.iter().zip(&self.bandwidths) {
            if figures.get("edot_inf").is_some_and(|flux| flux > 0.0) {
                let steady =
                    self.circular_radius.map(|_| f64::from(mode.m()) * self.sums.frequency);
                frequencies.push((*mode, steady.unwrap_or(bandwidth.frequency())));
            }
        }
        warn_of_aliasing(&frequencies, plan.options.dt_out, report);
        Ok(())
    }
}
