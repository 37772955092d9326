//! The ringdown and the power-law tail of a pulse.
//!
//! The pulse is evolved twice, as the two real fields of one mode, with amplitudes whose ratio is
//! no power of two. The fields would stay in that ratio but for rounding, which they thus measure.

use num_traits::Zero;
use serde::{Deserialize, Serialize};

use super::analysis::cadence;
use super::part::Stream;
use super::ringing::Ringing;
use super::{Problem, Report, Study};
use crate::error::{Result, ensure_within};
use crate::{
    Config, Layers, Mode, Observer, OwnedSolver, Parity, Precision, Preset, Real, Scalar, Scheme,
    Wave,
};

/// The amplitude of the twin.
const TWIN: f64 = 0.7;
/// Round-off above this fraction of Ψ or Π leaves no power index.
const LOST: f64 = 2e-3;
/// An index that moves by more than this over the last tenth of the run is not yet a power law.
const UNSETTLED: f64 = 0.25;

/// Which of the initial data is the Gaussian g = exp(−((r* − centre)/width)²).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pulse {
    /// Ψ = 0 and Π = g. The tail falls as u^−(ℓ+2) at null infinity, and as τ^−(2ℓ+3) elsewhere.
    #[default]
    Velocity,
    /// Ψ = g and Π = 0. The tail falls faster by one power.
    Static,
}

/// A source-free perturbation. Make one with [`Tail::new`] and change fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tail {
    /// The multipole ℓ.
    pub l: u32,
    /// The potential: odd by default.
    pub parity: Parity,
    /// The kind of initial data.
    pub pulse: Pulse,
    /// The pulse's r*, from −30 to 200: 7 by default.
    pub centre: f64,
    /// The pulse's width in M, from 0.1 to 20: 1 by default.
    pub width: f64,
}

impl Tail {
    /// The default pulse in multipole `l`.
    pub fn new(l: u32) -> Self {
        Self { l, parity: Parity::Odd, pulse: Pulse::Velocity, centre: 7.0, width: 1.0 }
    }

    /// A mode with this potential and two fields.
    pub(super) fn mode(&self) -> Result<Mode> {
        ensure_within("centre", self.centre, -30.0, 200.0)?;
        ensure_within("width", self.width, 0.1, 20.0)?;
        Mode::new(self.l, 0)?;
        Mode::new(self.l, self.l - u32::from(self.parity == Parity::Odd))
    }

    /// The tail is what is left when terms many orders larger have cancelled, and more so at high ℓ.
    pub(super) fn scheme(&self, preset: Preset) -> Scheme {
        let mut scheme = Scheme::new(preset);
        if scheme.layers == Layers::Smooth {
            scheme.spacing *= self.width.min(1.0).min((4.0 / f64::from(self.l)).powf(1.6));
        }
        scheme
    }

    pub(super) fn config(&self, scheme: Scheme, duration: f64) -> Config {
        let mut config = Config::for_vacuum(scheme);
        if scheme.layers == Layers::Smooth {
            let domain = &mut config.domain;
            domain.inner_interface = (self.centre - 7.0 * self.width).min(0.0);
            domain.outer_interface = (self.centre + 8.0 * self.width).max(15.0);
        }
        widen_for_tail(&mut config, duration);
        config
    }

    pub(super) fn excite<R: Real>(&self, solver: &mut OwnedSolver<R>) -> Result<()> {
        let gaussian = |index: usize| {
            let rstar = solver.point(index)?.rstar;
            let is_near = ((rstar.to_f64() - self.centre) / self.width).abs() < 15.0;
            let distance = (rstar - self.centre) / self.width;
            Ok(if is_near { (-distance * distance).exp() } else { R::Wide::zero() })
        };
        let profile: Vec<R::Wide> = (0..solver.points()).map(gaussian).collect::<Result<_>>()?;
        let zeros = vec![R::Wide::zero(); profile.len()];
        for (field, amplitude) in [1.0, TWIN].into_iter().enumerate() {
            let pulse: Vec<R::Wide> = profile.iter().map(|&value| value * amplitude).collect();
            match self.pulse {
                Pulse::Velocity => solver.set_field(field, &zeros, &pulse)?,
                Pulse::Static => solver.set_field(field, &pulse, &zeros)?,
            }
        }
        Ok(())
    }

    /// The index of Price's law.
    fn price(&self, observer: Observer) -> f64 {
        let power = if observer == Observer::Scri { self.l + 2 } else { 2 * self.l + 3 };
        -f64::from(power + u32::from(self.pulse == Pulse::Static))
    }
}

/// A tail at the time `age` comes from r ≈ `age`/2, which the outer layer must still resolve.
pub(super) fn widen_for_tail(config: &mut Config, age: f64) {
    if config.scheme.layers == Layers::Smooth {
        config.domain.outer_width = config.domain.outer_width.max(0.03 * age);
    }
}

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
    pub(super) fn new(observer: Observer, tau: T, wave: &Wave<T>) -> Self {
        let stands_out =
            |z: crate::Complex<T>| (z.re - z.im / TWIN).to_f64().abs() < LOST * z.re.to_f64().abs();
        let time = if observer == Observer::Scri { wave.time } else { tau };
        let power = (stands_out(wave.psi) && stands_out(wave.pi))
            .then(|| (time * wave.pi.re / wave.psi.re).to_f64());
        Self { psi: wave.psi.re, pi: wave.pi.re, power }
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct Decay {
    /// For each observer, points over the last tenth of the run.
    points: Vec<Vec<TailPoint>>,
    ringing: Ringing,
}

fn observers(study: &Study) -> impl Iterator<Item = Observer> {
    let radii = study.options.observers.iter().map(|&rstar| Observer::At(rstar));
    [Observer::Scri].into_iter().chain(radii).chain([Observer::Horizon])
}

impl Decay {
    pub fn new(study: &Study, tail: &Tail, streams: &mut Vec<Stream>) -> Self {
        let end = study.duration;
        let late = |observer| Stream {
            on_slices: true,
            ..Stream::spanning(observer, 0.9 * end, end, 0.0126 * end)
        };
        streams.extend(observers(study).map(late));
        // The horizon hears the ringing with the least of the tail. The pulse reaches the
        // potential's peak and then the horizon by v = |centre|, give or take its width.
        let peak = tail.centre.abs() + 3.0 * tail.width;
        let last = (peak + 250.0).min(end + study.config.grid().rho::<f64>(0.0)).max(1.0);
        let stream = Stream::spanning(Observer::Horizon, 0.0, last, cadence(study));
        streams.push(stream);
        let points = observers(study).map(|_| Vec::new()).collect();
        Self { points, ringing: Ringing::new(tail.l, peak, stream.spacing) }
    }

    pub fn push(&mut self, own: usize, stream: &Stream, index: u64, wave: &Wave) {
        match self.points.get_mut(own) {
            Some(points) => points.push(TailPoint::new(stream.observer, stream.clock(index), wave)),
            None => self.ringing.push(index, wave.time, wave.pi.re.into()),
        }
    }

    pub fn report(&self, study: &Study, precision: Precision, report: &mut Report) {
        let Problem::Tail(tail) = &study.problem else { return };
        for (number, (observer, points)) in observers(study).zip(&self.points).enumerate() {
            let (suffix, place) = match observer {
                Observer::At(rstar) if number == 1 => ("observer".into(), format!("r* = {rstar}")),
                Observer::At(rstar) => (format!("observer_{number}"), format!("r* = {rstar}")),
                Observer::Horizon => ("horizon".into(), "the horizon".into()),
                _ => ("scri".into(), "null infinity".into()),
            };
            let powers: Option<Vec<f64>> = points.iter().map(|point| point.power).collect();
            let last = powers.as_ref().and_then(|powers| powers.last().copied());
            let settled = last.filter(|last| {
                powers.iter().flatten().all(|power| (power - last).abs() < UNSETTLED)
            });
            report.totals.push(&format!("power_{suffix}"), settled);
            report
                .totals
                .push(&format!("psi_{suffix}"), last.and(points.last()).map(|point| point.psi));
            let remedy = if precision == Precision::Dd {
                "end the run earlier"
            } else {
                "try --precision dd"
            };
            report.warnings.extend(match (last, settled) {
                (None, _) => Some(format!("at {place} the signal has sunk into round-off, or not yet arrived; {remedy}")),
                (_, None) => Some(format!(
                    "at {place} the decay is no steady power law: either the ringdown is not over \
                     (raise --t-end) or the grid's error has taken over (lower --spacing)"
                )),
                (_, Some(power)) => ((power - tail.price(observer)).abs() > 0.5).then(|| {
                    format!(
                        "at {place} the index is {power:.2}, far from Price's {}: either the tail is \
                         young for that radius, or the grid's error has taken over (try --check)",
                        tail.price(observer)
                    )
                }),
            });
        }
        if !Ringing::report(Some(&self.ringing), 0.0, &mut report.totals) {
            report.warnings.push(
                "no quasinormal frequency: the ringdown is too short or too noisy to fit".into(),
            );
        }
    }
}
