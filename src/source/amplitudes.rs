//! G and F, evaluated at the particle.
//!
//! They are the covariant sources of Martel and Poisson (Phys. Rev. D 71, 104003) in the
//! normalisation of arXiv:1107.5402. They assume the geodesic radial acceleration and a constant L;
//! for an inspiral, other choices differ at O(ν). With p = p_r*, B = 1 + L²/r² and D = λr + 3:
//!
//! ```text
//! even:  N = 4π Y(π/2,0) e^(−imφ) A / [(λ+1) E D]
//!        X = −6E² + λ(λ+1)r + 4λ + 6 − 3/r + L²/(λr³) [λ²(2λ+1)r² + 3λ(4λ+3)r + 12λ + 9 − m²D²]
//!        G = N (X/D + 2imLp/r)                                  F = −N B r
//! odd:   N = −4π ∂θY(π/2,0) e^(−imφ) A L / [λ(λ+1) E² r]
//!        G = N [1/r² − L²(r−3)/r⁴ + (E² + p²)/r + imLp/r²]      F = −N B
//! ```

use num_complex::Complex;

use super::{Particle, harmonics};
use crate::geometry::{Mode, Parity, Radius};
use crate::real::Scalar;

/// The part of N that depends on the mode alone.
pub(crate) fn coupling<T: Scalar>(mode: Mode) -> T {
    let harmonic = match mode.parity() {
        Parity::Even => harmonics::equatorial::<T>(mode.l(), mode.m()),
        Parity::Odd => -harmonics::equatorial_slope::<T>(mode.l(), mode.m()) / mode.lambda(),
    };
    harmonic * T::PI * 4.0 / (mode.lambda() + 1.0)
}

/// What all modes share at one instant.
#[derive(Clone, Copy)]
pub(crate) struct Kinematics<T> {
    r: T,
    b: T,
    /// −6E² + 6 − 3/r, L²/r³ and Lp/r.
    even_terms: [T; 3],
    /// N without its coupling and phase; the even one also without 1/D.
    even_scale: T,
    odd_scale: T,
    /// The real part of the odd G/N, and its imaginary part over m.
    odd_terms: [T; 2],
    /// e^(−iφ).
    phase: Complex<T>,
}

impl<T: Scalar> Kinematics<T> {
    /// The source is multiplied by `strength`.
    pub fn new(particle: &Particle<T>, strength: T) -> Self {
        let radius @ Radius { r, a } = Radius::at(particle.rstar);
        let (p, l, energy) = (particle.p_rstar, particle.p_phi, particle.energy_at(radius));
        let (w, (sin, cos)) = (T::one() / r, particle.phi.sin_cos());
        let (energy2, spin) = (energy * energy, l * l * w * w);
        let even_scale = strength * a / energy;
        Self {
            r,
            b: spin + 1.0,
            even_terms: [-energy2 * 6.0 + 6.0 - w * 3.0, spin * w, l * p * w],
            even_scale,
            odd_scale: even_scale * l * w / energy,
            odd_terms: [(w - spin * (r - 3.0) * w + energy2 + p * p) * w, l * p * w * w],
            phase: Complex::new(cos, -sin),
        }
    }

    /// `[G, F]`.
    #[inline]
    pub fn amplitudes(&self, mode: Mode, coupling: T) -> [Complex<T>; 2] {
        let (r, lambda, m) = (self.r, mode.lambda(), f64::from(mode.m()));
        let (scale, g, f) = match mode.parity() {
            Parity::Even => {
                let [common, spin, mixed] = self.even_terms;
                let d = r * lambda + 3.0;
                let inverse = T::one() / (d * lambda);
                let bracket = (r * (lambda * lambda * (2.0 * lambda + 1.0))
                    + 3.0 * lambda * (4.0 * lambda + 3.0))
                    * r
                    + (12.0 * lambda + 9.0)
                    - d * d * (m * m);
                let lambda_x = (common + r * (lambda * (lambda + 1.0)) + 4.0 * lambda) * lambda
                    + spin * bracket;
                let g = Complex::new(lambda_x * inverse, mixed * (2.0 * m));
                (self.even_scale * inverse * lambda, g, -self.b * r)
            }
            Parity::Odd => {
                (self.odd_scale, Complex::new(self.odd_terms[0], self.odd_terms[1] * m), -self.b)
            }
        };
        let n = self.phase.powu(mode.m()).scale(scale * coupling);
        [n * g, n.scale(f)]
    }
}
