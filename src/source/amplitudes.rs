//! G and F, evaluated at the particle. The formulas are given with [`Drive`](crate::Drive).

use num_complex::Complex;

use super::harmonics;
use super::particle::Particle;
use crate::geometry::{MasterEquation, Mode, Parity, Radius};
use crate::real::Scalar;

/// The part of N that depends on the mode alone.
pub(crate) fn coupling<T: Scalar>(mode: Mode) -> T {
    if mode.l() < 2 {
        return T::zero();
    }
    let lambda = MasterEquation::usual(mode).lambda();
    let harmonic = match mode.parity() {
        Parity::Even => harmonics::equatorial::<T>(mode.l(), mode.m()),
        Parity::Odd => -harmonics::equatorial_slope::<T>(mode.l(), mode.m()) / lambda,
    };
    harmonic * T::PI * 4.0 / (lambda + 1.0)
}

/// What all modes share at one instant.
#[derive(Clone, Copy)]
pub(crate) struct Kinematics<T> {
    r: T,
    b: T,
    /// −6E² + 6 − 3/r, the part of X that is the same in every mode.
    common: T,
    /// L²/r³.
    centrifugal: T,
    /// Lp/r.
    mixed: T,
    /// N without its coupling and phase; the even one also without 1/D.
    even_scale: T,
    odd_scale: T,
    /// The real part of the odd G/N, and its imaginary part over m.
    odd_real: T,
    odd_imaginary: T,
    /// e^(−iφ).
    phase: Complex<T>,
}

impl<T: Scalar> Kinematics<T> {
    /// The source is multiplied by `strength`.
    pub fn new(particle: &Particle<T>, strength: T) -> Self {
        let radius @ Radius { r, a } = Radius::at(particle.rstar);
        let (p, l, energy) = (particle.p_rstar, particle.p_phi, particle.energy_at(radius));
        let (w, (sin, cos)) = (T::one() / r, particle.phi.sin_cos());
        let (energy2, tangential2) = (energy * energy, l * l * w * w);
        let even_scale = strength * a / energy;
        Self {
            r,
            b: tangential2 + 1.0,
            common: -energy2 * 6.0 + 6.0 - w * 3.0,
            centrifugal: tangential2 * w,
            mixed: l * p * w,
            even_scale,
            odd_scale: even_scale * l * w / energy,
            odd_real: (w - tangential2 * (r - 3.0) * w + energy2 + p * p) * w,
            odd_imaginary: l * p * w * w,
            phase: Complex::new(cos, -sin),
        }
    }

    /// `[G, F]`.
    #[inline]
    pub fn amplitudes(&self, mode: Mode, coupling: T) -> [Complex<T>; 2] {
        let (r, lambda, m) = (self.r, MasterEquation::usual(mode).lambda(), f64::from(mode.m()));
        let (scale, g, f) = match mode.parity() {
            Parity::Even => {
                let Self { common, centrifugal, mixed, .. } = *self;
                let d = r * lambda + 3.0;
                let inverse = T::one() / (d * lambda);
                let bracket = (r * (lambda * lambda * (2.0 * lambda + 1.0))
                    + 3.0 * lambda * (4.0 * lambda + 3.0))
                    * r
                    + (12.0 * lambda + 9.0)
                    - d * d * (m * m);
                let lambda_x = (common + r * (lambda * (lambda + 1.0)) + 4.0 * lambda) * lambda
                    + centrifugal * bracket;
                let g = Complex::new(lambda_x * inverse, mixed * (2.0 * m));
                (self.even_scale * inverse * lambda, g, -self.b * r)
            }
            Parity::Odd => {
                (self.odd_scale, Complex::new(self.odd_real, self.odd_imaginary * m), -self.b)
            }
        };
        let n = self.phase.powu(mode.m()).scale(scale * coupling);
        [n * g, n.scale(f)]
    }
}
