//! Averages over whole periods of a bound geodesic.
//!
//! The fluxes are periodic, so the trapezoidal rule averages them to spectral accuracy.

use serde::{Deserialize, Serialize};

use super::analysis::cadence;
use super::part::Stream;
use super::{Figures, Report, Study};
use crate::error::Result;
use crate::orbit::Kind;
use crate::{Complex, Eob, Mode, Observer, Orbit, Trajectory, Wave, Worldline};

/// A mode that fails to repeat itself by this fraction of its size is lost in noise.
const LOST: f64 = 0.02;
const NAMES: [[&str; 2]; 2] = [["edot_inf", "jdot_inf"], ["edot_hor", "jdot_hor"]];

/// The averages of one mode at one observer.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Mean {
    /// Of the fluxes of energy and angular momentum.
    fluxes: [f64; 2],
    /// Of the strain in the frame that turns with the orbit.
    strain: Complex<f64>,
    /// Of the strain's square.
    power: f64,
    /// Of |Π|² and |∂tΠ|².
    squares: [f64; 2],
    /// The change of Π and ∂tΠ in the turning frame, which is zero for an exact solution.
    drift: [Complex<f64>; 2],
}

impl Mean {
    fn is_lost(&self) -> bool {
        (0..2).any(|k| self.drift[k].norm_sqr() > LOST * LOST * self.squares[k])
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct Steady {
    period: f64,
    /// The mean of dφ/dt.
    frequency: f64,
    /// At null infinity and at the horizon. They are empty if the run is shorter than a period.
    means: [Vec<Mean>; 2],
}

impl Steady {
    pub fn new(study: &Study, orbit: Orbit, streams: &mut Vec<Stream>) -> Result<Self> {
        let (period, end) = (orbit.period()?, study.duration);
        let frequency = Trajectory::new(&orbit, 0.0)?.at(period)?.phi / period;
        let periods = (end / period * (1.0 + 1e-12)).floor();
        let mut steady = Self { period, frequency, means: Default::default() };
        if periods >= 1.0 {
            let first = (end - periods * period).max(0.0);
            let stream = |observer| {
                Stream::spanning(observer, first, first + periods * period, cadence(study))
            };
            streams.extend([Observer::Scri, Observer::Horizon].map(stream));
            steady.means.fill(vec![Mean::default(); study.modes().len()]);
        }
        Ok(steady)
    }

    pub fn push(&mut self, own: usize, stream: &Stream, index: u64, waves: &[Wave]) {
        let side = f64::from(index + 1 == stream.count) - f64::from(index == 0);
        let weight = (1.0 - 0.5 * side.abs()) / (stream.count - 1) as f64;
        for (mean, wave) in self.means[own].iter_mut().zip(waves) {
            let turn = Complex::cis(f64::from(wave.mode.m()) * self.frequency * wave.time);
            mean.strain += wave.strain() * turn * weight;
            mean.power += weight * wave.strain().norm_sqr();
            let fluxes = [wave.energy_flux(), wave.angular_momentum_flux()];
            for (k, rate) in [wave.pi, wave.pi_dot].into_iter().enumerate() {
                mean.fluxes[k] += weight * fluxes[k];
                mean.squares[k] += weight * rate.norm_sqr();
                mean.drift[k] += rate * turn * side;
            }
        }
    }

    /// The fluxes of a mode, and whether they are lost. On a circular orbit they come from the mean
    /// amplitude, which averages noise out instead of adding its power.
    fn fluxes(&self, mean: &Mean, mode: Mode, is_circular: bool) -> ([f64; 2], bool) {
        if !is_circular {
            return (mean.fluxes, mean.is_lost());
        }
        let omega = f64::from(mode.m()) * self.frequency;
        let energy = omega * omega * mean.strain.norm_sqr() / (8.0 * core::f64::consts::PI);
        (
            [energy, energy / self.frequency],
            mode.m() > 0 && mean.power > (1.0 + LOST * LOST) * mean.strain.norm_sqr(),
        )
    }

    pub fn report(&self, study: &Study, report: &mut Report) -> Result<()> {
        let radius = match study.config.orbit {
            Some(Orbit(Kind::Circular { r0 })) => Some(r0),
            _ => None,
        };
        // The sums over all modes, and over those that are lost.
        let (mut totals, mut doubts, mut lost) =
            ([[0.0; 2]; 2], [0.0; 2], [Vec::new(), Vec::new()]);
        for (index, &mode) in study.modes().iter().enumerate() {
            let mut figures = Figures::default();
            for side in 0..2 {
                let found = self.means[side]
                    .get(index)
                    .map(|mean| self.fluxes(mean, mode, radius.is_some()));
                let (fluxes, is_lost) = found.unwrap_or_default();
                lost[side].extend(is_lost.then_some(mode));
                doubts[side] += if is_lost { fluxes[0] } else { 0.0 };
                for k in 0..2 {
                    totals[side][k] += fluxes[k];
                    figures
                        .push(NAMES[side][k], (found.is_some() && !is_lost).then_some(fluxes[k]));
                }
            }
            if let Some(r0) = radius {
                let flux = figures.get("edot_inf");
                let radiates = f64::from(mode.m() > 0);
                let strain = flux.map(|_| self.means[0][index].strain * radiates);
                figures.push("h_re", strain.map(|strain| strain.re));
                figures.push("h_im", strain.map(|strain| strain.im));
                if mode.m() > 0 {
                    figures
                        .push("rho", flux.map(|flux| Eob::exact_rho(mode, r0, flux)).transpose()?);
                }
            }
            report.modes.push((mode, figures));
        }
        for (side, place) in ["null infinity", "the horizon"].into_iter().enumerate() {
            let holds = !self.means[side].is_empty() && doubts[side] <= LOST * totals[side][0];
            (0..2)
                .for_each(|k| report.totals.push(NAMES[side][k], holds.then_some(totals[side][k])));
            let why = format!(
                "lost in round-off, or in the tail of the switch-on, at {place}; a higher --precision helps against round-off"
            );
            report.warn_of_modes(&lost[side], &why);
        }
        if let Some(r0) = radius {
            // The Newtonian flux is (32/5)/r⁵.
            let reduced = report.totals.get("edot_inf").map(|flux| flux * r0.powi(5) / 6.4);
            report.totals.push("reduced_flux", reduced);
        }
        report.totals.push("period", Some(self.period));
        report.totals.push("omega_phi", Some(self.frequency));
        if self.means[0].is_empty() {
            report.warnings.push(format!(
                "no averages: t_end is shorter than the orbit's period, {:.1}",
                self.period
            ));
        }
        Ok(())
    }
}
