//! A particle's source in Teukolsky's equation: S = s₀δ − s₁δ′ + s₂δ″.
//!
//! It is defined by its action on a test function g(t, r*). With x = r*, for each ℓ,
//!
//! ```text
//! ∬ gS dt dx = ∫ dt (π/𝒯) e^(−imφ) [q²(Y₂ + 2Y₁Ŵ + Y₀Ŵ²) + (2iβq𝒥 − 2iq(aq + 2β)/r)(Y₁ + Y₀Ŵ)
//!                                    − β²Y₀(𝒥² − 2𝒥/r)] (g/√P)
//! q = (r² + β²)/(ℛ − Pp)        Ŵ = −ia ∂t        𝒥 = (P/Δ)(∂x − ∂t + imα)
//! ```
//!
//! where the operators act on g/√P, and the result is taken at the particle. On the worldline
//! ∂t = d/dt − ẋ∂x, and d/dt is integrated by parts. The source is linear in the three numbers Y of
//! [`Multipoles::on_equator`](crate::geometry::Multipoles::on_equator), so it is found once for each.

use num_complex::Complex;

use super::particle::Particle;
use crate::geometry::kerr::{Geodesic, Kerr, Place};
use crate::real::Scalar;
use crate::real::jet::Jet;

/// The real and the imaginary part of a quantity along the worldline.
type Pair<T> = [Jet<T>; 2];

/// The operator in the bracket, times π/𝒯, by the derivatives of g/√P that it takes.
struct Operator<T> {
    none: Pair<T>,
    t: Pair<T>,
    x: Pair<T>,
    tt: Jet<T>,
    tx: Jet<T>,
    xx: Jet<T>,
}

/// What all m share at one instant.
pub(crate) struct KerrKinematics<T> {
    a: Jet<T>,
    /// The coefficients, each times π/𝒯, of 1, i(𝒥Δ/P), i, (𝒥Δ/P)² and 𝒥Δ/P in the bracket. The last
    /// includes what 𝒥 makes of its own factor P/Δ.
    plain: Jet<T>,
    mixed: Jet<T>,
    undifferentiated: Jet<T>,
    twice_radial: Jet<T>,
    once_radial: Jet<T>,
    /// α and dα/dx.
    dragging: Jet<T>,
    dragging_slope: Jet<T>,
    speed: Jet<T>,
    frequency: Jet<T>,
    /// 1/√P and its first two derivatives in x, times the source's strength.
    scale: [T; 3],
    /// e^(−iφ).
    phase: Complex<T>,
}

impl<T: Scalar> KerrKinematics<T> {
    /// The source is multiplied by `strength`.
    pub fn new(kerr: &Kerr<T>, particle: &Particle<T>, strength: T) -> Self {
        let Geodesic { place, p_rstar, beta, rates } =
            Geodesic::new(kerr, particle.rstar, particle.p_rstar, particle.p_phi);
        let Place { a, r, delta, sum_of_squares: p } = place;
        let q = (r * r + beta * beta) / (rates.radial_energy - p * p_rstar);
        let (weight, stretch) = (Jet::constant(T::PI) * delta / rates.slowness, p / delta);
        let stretch_slope = (r / p - (r + -1.0) / delta) * 2.0;
        let radial = weight * beta * beta * stretch * -1.0;

        let (root, (sin, cos)) = (strength / p.value.sqrt(), particle.phi.sin_cos());
        let (radius, w) = (r.value, delta.value / (p.value * p.value));
        let bend =
            (delta.value + radius * (radius - 1.0) * 2.0) / p.value - radius * radius * w * 5.0;
        Self {
            a,
            plain: weight * q * q,
            mixed: weight * beta * q * stretch * 2.0,
            undifferentiated: weight * q * (a * q + beta * 2.0) / r * -2.0,
            twice_radial: radial * stretch,
            once_radial: radial * (stretch_slope - Jet::constant(T::from(2.0)) / r),
            dragging: a / p,
            dragging_slope: a * r * delta / (p * p * p) * -2.0,
            speed: rates.rstar,
            frequency: rates.phi,
            scale: [root, -root * radius * w, -root * w * bend],
            phase: Complex::new(cos, -sin),
        }
    }

    /// The operators that multiply Y₀, Y₁ and Y₂.
    fn operators(&self, m: f64) -> [Operator<T>; 3] {
        let Self { a, plain, mixed, undifferentiated, twice_radial, once_radial, .. } = *self;
        let (zero, mu) = (Jet::constant(T::zero()), self.dragging * m);
        let of_y2 = Operator {
            none: [plain, zero],
            t: [zero; 2],
            x: [zero; 2],
            tt: zero,
            tx: zero,
            xx: zero,
        };
        let of_y1 = Operator {
            none: [mu * mixed * -1.0, undifferentiated],
            t: [zero, (a * plain * 2.0 + mixed) * -1.0],
            x: [zero, mixed],
            ..of_y2
        };
        let of_y0 = Operator {
            none: [
                twice_radial * mu * mu * -1.0,
                twice_radial * self.dragging_slope * m + mu * once_radial,
            ],
            t: [a * undifferentiated - once_radial, mu * (a * mixed - twice_radial * 2.0)],
            x: [once_radial, mu * twice_radial * 2.0],
            tt: twice_radial - a * (a * plain + mixed),
            tx: a * mixed - twice_radial * 2.0,
            xx: twice_radial,
        };
        [of_y0, of_y1, of_y2]
    }

    /// For each of Y₀, Y₁ and Y₂: the factors of δ, δ′ and δ″.
    pub fn amplitudes(&self, m: u32) -> [[Complex<T>; 3]; 3] {
        let (phase, m, zero) = (self.phase.powu(m), f64::from(m), Jet::constant(T::zero()));
        let (v, turning) = (self.speed, Complex::new(T::zero(), -self.frequency.value * m));
        // A quantity times e^(−imφ), and the time derivatives of that, each over e^(−imφ).
        let value = |[re, im]: Pair<T>| Complex::new(re.value, im.value);
        let rate = |[re, im]: Pair<T>| Complex::new(re.rate, im.rate) + turning * value([re, im]);
        let acceleration = |own: Jet<T>| {
            let change = Complex::new(T::zero(), -self.frequency.rate * m);
            (turning * turning + change).scale(own.value)
                + turning.scale(own.rate * 2.0)
                + own.acceleration
        };
        self.operators(m).map(|Operator { none, t, x, tt, tx, xx }| {
            // The factors of g/√P and of its two derivatives in x.
            let of_value = value(none) - rate(t) + acceleration(tt);
            let of_slope = value(x) - value(t).scale(v.value) + rate([v * tt * 2.0 - tx, zero])
                - v.rate * tt.value;
            let of_curvature = Complex::from((xx - v * tx + v * v * tt).value);
            let [f, slope, curvature] = self.scale;
            [
                of_value.scale(f) + of_slope.scale(slope) + of_curvature.scale(curvature),
                -(of_slope.scale(f) + of_curvature.scale(slope * 2.0)),
                of_curvature.scale(f),
            ]
            .map(|amplitude| amplitude * phase)
        })
    }
}
