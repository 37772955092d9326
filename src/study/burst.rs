//! Totals, peaks and recoil of a signal that ends: an inspiral, a capture or a passage.

use serde::{Deserialize, Serialize};

use super::analysis::{Survey, cadence};
use super::part::Stream;
use super::ringing::Ringing;
use super::{Figures, Report, Study};
use crate::error::Result;
use crate::orbit::{JUNK_GAP, Kind};
use crate::{Mode, Observer, PeakFinder, Precision, Recoil, Trajectory, Wave, Worldline};

const NAMES: [&str; 2] = ["energy", "angular_momentum"];
/// The ringdown has carried off all that counts this long after the light ring.
const SETTLED: f64 = 100.0;
/// A frequency fitted after a plunge is off by about this much on any grid.
const FIT_ERROR: f64 = 4e-6;
/// The integrated orbit's times and phases are good to this fraction.
const ORBIT_ERROR: f64 = 1e-10;

#[derive(Serialize, Deserialize)]
struct Sums {
    /// The energy and angular momentum so far.
    radiated: [f64; 2],
    /// The sizes of their fluxes at the first and at the last sample.
    ends: [[f64; 2]; 2],
    peak: PeakFinder,
    ringing: Option<Ringing>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Burst {
    sums: Vec<Sums>,
    /// Present if the modes are all those up to some ℓ.
    recoil: Option<Recoil>,
}

fn kind(study: &Study) -> Option<Kind> {
    study.config.orbit.map(|orbit| orbit.0)
}

/// What a geodesic's finite start leaves out of the totals.
struct Unseen {
    /// How long the flux at each end of the output would have to last to carry what is radiated
    /// beyond it. Far away the flux falls as r⁻⁴ or faster, so that is at most r/3v.
    times: [f64; 2],
    /// The fractions of the energy and angular momentum that depend on the orbit before the
    /// switch-on, whose field the curvature scatters into the burst. They bound what longer
    /// lead-ins changed, for energies from 1 to 3.
    shares: [f64; 2],
}

impl Unseen {
    fn new(study: &Study, survey: &Survey) -> Result<Option<Self>> {
        let Some(orbit) =
            study.config.orbit.filter(|orbit| matches!(orbit.0, Kind::Geodesic { .. }))
        else {
            return Ok(None);
        };
        let start = Worldline::<f64>::at(&mut Trajectory::new(&orbit, 0.0)?, 0.0)?;
        let speed = (start.p_rstar / start.energy()).abs().max((2.0 / start.radius()).sqrt());
        let time = start.radius() / (3.0 * speed);
        let nearness =
            JUNK_GAP / survey.light_ring.unwrap_or(0.5 * orbit.duration()?).max(JUNK_GAP);
        let final_speed_squared = (1.0 - start.energy().powi(-2)).max(0.0);
        let shares = [5e-4 * nearness.powf(1.7), 1e-2 * nearness]
            .map(|share| share * (final_speed_squared + 1e-3));
        Ok(Some(Self {
            times: [time, if survey.light_ring.is_some() { 0.0 } else { time }],
            shares,
        }))
    }

    /// Of the energy (`k` = 0) or the angular momentum (1) of one mode.
    fn of(&self, sums: &Sums, k: usize) -> f64 {
        self.times[0] * sums.ends[0][k]
            + self.times[1] * sums.ends[1][k]
            + self.shares[k] * sums.radiated[k].abs()
    }
}

impl Burst {
    pub fn new(study: &Study, survey: &Survey, streams: &mut Vec<Stream>) -> Self {
        let stream = Stream::spanning(Observer::Scri, 0.0, survey.end, cadence(study));
        streams.push(stream);
        let sums = study.modes().iter().map(|mode| Sums {
            radiated: [0.0; 2],
            ends: [[0.0; 2]; 2],
            peak: PeakFinder::default(),
            ringing: survey.light_ring.map(|peak| Ringing::new(mode.l(), peak, stream.spacing)),
        });
        let complete =
            Mode::up_to(study.options.lmax()).is_ok_and(|all| all.count() == study.modes().len());
        let recoil = match kind(study) {
            Some(Kind::Inspiral { .. } | Kind::LsoPlunge { .. }) => Recoil::from_inspiral(),
            _ => Recoil::from_rest(),
        };
        Self { sums: sums.collect(), recoil: complete.then_some(recoil) }
    }

    pub fn push(&mut self, stream: &Stream, index: u64, waves: &[Wave]) -> Result<()> {
        let (side, step) =
            (f64::from(index + 1 == stream.count) - f64::from(index == 0), stream.spacing);
        for (sums, wave) in self.sums.iter_mut().zip(waves) {
            let (fluxes, slopes) =
                ([wave.energy_flux(), wave.angular_momentum_flux()], wave.flux_slopes());
            for k in 0..2 {
                // The trapezoidal rule, with the first correction of Euler and Maclaurin at its ends.
                sums.radiated[k] +=
                    step * (fluxes[k] * (1.0 - 0.5 * side.abs()) - side * slopes[k] * step / 12.0);
            }
            sums.ends[usize::from(index > 0)] = fluxes.map(f64::abs);
            sums.peak.push(wave)?;
            sums.ringing.iter_mut().for_each(|ringing| ringing.push(index, wave.time, wave.pi));
        }
        self.recoil.as_mut().map_or(Ok(()), |recoil| recoil.push(waves))
    }

    pub fn report(
        &self,
        study: &Study,
        survey: &Survey,
        precision: Precision,
        report: &mut Report,
    ) -> Result<()> {
        let is_inspiral = matches!(kind(study), Some(Kind::Inspiral { .. }));
        let is_over = !study.config.domain.plunge
            || survey.light_ring.is_some_and(|time| survey.end >= time + SETTLED);
        if is_inspiral {
            let landmarks = [
                ("t_lso", survey.last_stable_orbit),
                ("t_lr", survey.light_ring),
                ("orbits", survey.orbits),
            ];
            for (name, value) in landmarks {
                report.totals.push_uncertain(name, value, ORBIT_ERROR * value.unwrap_or(0.0));
            }
        }
        if !is_over {
            report.warnings.push(format!(
                "the output ends at u = {}, before the ringdown does: the totals stop there, and what \
                 depends on the merger is missing",
                survey.end
            ));
        }
        let recoil = self.recoil.filter(|_| is_over);
        report.totals.push("kick_end", recoil.map(|recoil| recoil.velocity().norm()));
        report.totals.push("kick_max", recoil.map(|recoil| recoil.max_speed()));
        if self.recoil.is_none() {
            report
                .warnings
                .push("no recoil: it needs every mode up to some l, as --lmax gives".into());
        }

        let unseen = Unseen::new(study, survey)?;
        let (mut totals, mut left_out) = ([0.0; 2], [0.0; 2]);
        let (mut lost, mut unfitted) = (Vec::new(), Vec::new());
        for (&mode, sums) in study.modes().iter().zip(&self.sums) {
            // Modes that the orbit does not excite are exactly zero, and not noise.
            let is_silent = sums.radiated[0] == 0.0;
            let is_lost =
                !is_silent && sums.radiated[0] < 100.0 * noise_flux(precision, study) * survey.end;
            lost.extend(is_lost.then_some(mode));
            let mut figures = Figures::default();
            for k in 0..2 {
                let missing = unseen.as_ref().map_or(0.0, |unseen| unseen.of(sums, k));
                figures.push_uncertain(NAMES[k], (!is_lost).then_some(sums.radiated[k]), missing);
                (totals[k], left_out[k]) = (totals[k] + sums.radiated[k], left_out[k] + missing);
            }
            if is_inspiral {
                let peak = sums.peak.peak().filter(|_| is_over && !is_lost);
                figures.push("peak_time", peak.map(|peak| peak.time));
                figures.push("peak_amplitude", peak.map(|peak| peak.amplitude));
                figures.push("peak_frequency", peak.map(|peak| peak.frequency));
                let fitted = Ringing::report(
                    sums.ringing.as_ref().filter(|_| !is_lost),
                    FIT_ERROR,
                    &mut figures,
                );
                unfitted.extend((!fitted && !is_lost && is_over).then_some(mode));
            }
            report.modes.push((mode, figures));
        }
        let holds = lost.len() < self.sums.len();
        (0..2).for_each(|k| {
            report.totals.push_uncertain(NAMES[k], holds.then_some(totals[k]), left_out[k])
        });
        if unseen.is_some() {
            report.totals.push("energy_left_out", Some(left_out[0]));
            report.totals.push("angular_momentum_left_out", Some(left_out[1]));
            if left_out[0] > 1e-3 * totals[0] {
                let share = left_out[0] / totals[0];
                report.warnings.push(format!(
                    "the orbit beyond r0 radiates up to {share:.0e} of the energy that is counted; raise r0 to include it"
                ));
            }
        }
        report.warn_of_modes(&lost, "lost in round-off; use a higher --precision");
        report.warn_of_modes(
            &unfitted,
            "no quasinormal frequency, since the ringdown is too short or too noisy to fit",
        );
        Ok(())
    }
}

/// The energy flux of one mode's round-off. The field near the particle, whose rounding radiates,
/// grows with its radius. The constant is the largest seen in runs with f32 against f64.
fn noise_flux(precision: Precision, study: &Study) -> f64 {
    let epsilon = if precision == Precision::F32 { f32::EPSILON.into() } else { f64::EPSILON };
    (0.03 * epsilon * study.config.domain.outer_interface).powi(2)
}
