//! The power index of a pulse's late tail, and the frequency of its ringdown.

use serde::{Deserialize, Serialize};

use super::leaver::quasinormal_frequency;
use super::quasinormal::{Ringdown, report_frequency};
use crate::error::{ErrorKind, Result, ensure};
use crate::study::plan::{Clock, Plan};
use crate::study::pulse::TWIN;
use crate::study::report::Report;
use crate::study::sampling::Sampling;
use crate::{Complex, Observer, Precision, Scalar, Wave};

/// Round-off above this fraction of Ψ or Π leaves no power index.
const LOST: f64 = 2e-3;
/// An index that moves by more than this over the last tenth of the run is not yet a power law.
const UNSETTLED: f64 = 0.25;

/// The field of a tail at one observer and time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TailPoint<T = f64> {
    /// Ψ.
    pub psi: T,
    /// Π = ∂τΨ.
    pub pi: T,
    /// The local power index: uΠ/Ψ at null infinity, τΠ/Ψ elsewhere. `None` if lost in round-off.
    pub power: Option<f64>,
}

impl<T: Scalar> TailPoint<T> {
    pub(crate) fn new(observer: Observer, tau: T, wave: &Wave<T>, spins: bool) -> Self {
        let stands_out =
            |z: Complex<T>| (z.re - z.im / TWIN).to_f64().abs() < LOST * z.re.to_f64().abs();
        let time = if observer == Observer::Scri { wave.time } else { tau };
        let mut power = None;
        if spins {
            // The field is complex, and has no twin to show its round-off.
            let Wave { psi, pi, .. } = wave.to_f64();
            power = Some(time.to_f64() * (pi / psi).re).filter(|power| power.is_finite());
        } else if stands_out(wave.psi) && stands_out(wave.pi) {
            power = Some((time * wave.pi.re / wave.psi.re).to_f64());
        }
        Self { psi: wave.psi.re, pi: wave.pi.re, power }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Sums {
    /// For each observer, points over the last tenth of the run.
    points: Vec<Vec<TailPoint>>,
    ringdown: Ringdown,
}

impl Sums {
    /// Whether both are of the same observers, and of pulses that arrive together.
    pub fn is_like(&self, other: &Self) -> bool {
        self.points.len() == other.points.len() && self.ringdown.start == other.ringdown.start
    }
}

pub(crate) struct PowerLaw {
    /// The indices of Price's law.
    price_at_infinity: f64,
    price_elsewhere: f64,
    /// Present if a well in the potential makes the field grow.
    growth_rate: Option<f64>,
    /// Present with spin: the known frequency, which tells the mode from the others that ring.
    expected: Option<Complex<f64>>,
    /// The late samples of each observer, and then the ringdown at the horizon.
    pub(super) samplings: Vec<Sampling>,
    pub(super) sums: Sums,
}

impl PowerLaw {
    /// For multipole `l`, whose pulse has passed the potential's peak by the advanced time
    /// `arrival`. A pulse that is momentarily static leaves a tail that is steeper by one power.
    pub fn new(
        plan: &Plan,
        l: u32,
        arrival: f64,
        is_static: bool,
        growth_rate: Option<f64>,
    ) -> Self {
        let (end, mut samplings) = (plan.duration, Vec::new());
        for observer in plan.observers() {
            let late = Sampling::spanning(observer, 0.9 * end, end, 0.0126 * end);
            samplings.push(Sampling { clock: Clock::Slice, ..late });
        }
        let points = vec![Vec::new(); samplings.len()];
        // The horizon hears the ringing with the least of the tail.
        let (hole, m) = (plan.config.scheme.hole, plan.modes()[0].m());
        let last =
            (arrival + hole.ringdown_time()).min(end + plan.config.grid().rho::<f64>(0.0)).max(1.0);
        let ringing = Sampling::spanning(Observer::Horizon, 0.0, last, plan.analysis_interval());
        samplings.push(ringing);
        let steeper = u32::from(is_static);
        Self {
            price_at_infinity: -f64::from(l + 2 + steeper),
            price_elsewhere: -f64::from(2 * l + 3 + steeper),
            growth_rate,
            expected: hole.spin().map(|spin| quasinormal_frequency(spin, l, m, 0)),
            samplings,
            sums: Sums { points, ringdown: Ringdown::new(hole, l, arrival, ringing.interval) },
        }
    }

    pub fn push(&mut self, which: usize, index: u64, wave: &Wave) {
        let (sampling, spins) = (&self.samplings[which], self.expected.is_some());
        match self.sums.points.get_mut(which) {
            Some(points) => {
                let point = TailPoint::new(sampling.observer, sampling.time(index), wave, spins);
                points.push(if spins {
                    TailPoint { psi: wave.psi.norm(), ..point }
                } else {
                    point
                });
            }
            None if spins => self.sums.ringdown.push(index, wave.time, wave.pi),
            None => self.sums.ringdown.push(index, wave.time, wave.pi.re.into()),
        }
    }

    /// With spin: fails if the field at the horizon ends larger than it was in its ringdown.
    pub fn ensure_decayed(&self) -> Result<()> {
        let (ringing, end) = (self.sums.ringdown.largest(), self.samplings[0].first_time);
        let last = self.sums.points.last().and_then(|horizon| horizon.last());
        let has_grown = self.expected.is_some()
            && ringing > 0.0
            && last.is_some_and(|own| own.pi.abs() > 10.0 * ringing);
        let template = "the field still grows at tau = {}, after the ringdown; lower the spacing";
        ensure(!has_grown, ErrorKind::Unstable, template, [end.round()])
    }

    /// The tail at observer number `which`.
    fn report_observer(&self, which: usize, precision: Precision, report: &mut Report) {
        let (observer, points) = (self.samplings[which].observer, &self.sums.points[which]);
        let (suffix, place) = match observer {
            Observer::At(rstar) if which == 1 => ("observer".into(), format!("r* = {rstar}")),
            Observer::At(rstar) => (format!("observer_{which}"), format!("r* = {rstar}")),
            Observer::Horizon => ("horizon".into(), "the horizon".into()),
            Observer::Scri => ("scri".into(), "null infinity".into()),
        };
        let price =
            if observer == Observer::Scri { self.price_at_infinity } else { self.price_elsewhere };
        let powers: Option<Vec<f64>> = points.iter().map(|point| point.power).collect();
        let powers = powers.unwrap_or_default();
        let (mut index, mut psi) = (None, None);
        if self.growth_rate.is_some() {
            psi = points.last().map(|point| point.psi);
        } else if let Some(&last) = powers.last() {
            psi = points.last().map(|point| point.psi);
            if powers.iter().any(|power| (power - last).abs() >= UNSETTLED) {
                let mut or = "";
                if self.expected.is_some() {
                    (psi, or) = (
                        None,
                        "; with spin, round-off is the likeliest cause (try --precision dd)",
                    );
                }
                report.warnings.push(format!(
                    "at {place} the decay is no steady power law: either the ringdown is not over \
                     (raise --t-end) or the grid's error has taken over (lower --spacing){or}"
                ));
            } else {
                index = Some(last);
            }
        } else {
            let remedy = if precision == Precision::Dd {
                "end the run earlier"
            } else {
                "try --precision dd"
            };
            report.warnings.push(format!(
                "at {place} the signal has sunk into round-off, or not yet arrived; {remedy}"
            ));
        }
        // With spin, the multipoles are coupled and Ψ is another field, so other indices hold.
        let is_odd = |index: &f64| (index - price).abs() > 0.5 && self.expected.is_none();
        if let Some(index) = index.filter(is_odd) {
            report.warnings.push(format!(
                "at {place} the index is {index:.2}, far from Price's {price}: either the tail is \
                 young for that radius, or the grid's error has taken over (try --check)"
            ));
        }
        report.totals.push(&format!("power_{suffix}"), index);
        report.totals.push(&format!("psi_{suffix}"), psi);
    }

    pub fn report(&self, precision: Precision, report: &mut Report) {
        for which in 0..self.sums.points.len() {
            self.report_observer(which, precision, report);
        }
        let frequency =
            self.sums.ringdown.fit(self.expected, precision).filter(|_| self.growth_rate.is_none());
        report_frequency(frequency, &mut report.totals);
        if let Some(rate) = self.growth_rate {
            report.totals.push("growth_rate", Some(rate));
        } else if frequency.is_none() {
            report.warnings.push(
                "no quasinormal frequency: the ringdown is too short or too noisy to fit".into(),
            );
        } else if let Some(error) = frequency.map(|own| own.error).filter(|&error| error > 5e-6) {
            report.warnings.push(format!(
                "the quasinormal frequency is good only to {error:.0e}, since the tail or noise soon \
                 hides the ringdown"
            ));
        }
    }
}
