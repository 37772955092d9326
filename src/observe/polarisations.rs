//! h₊ and h× in a direction.

use core::f64::consts::PI;

use num_complex::Complex;

use crate::error::{Result, ensure_within};
use crate::geometry::Mode;
use crate::real::power;
use crate::solver::Wave;

/// The two polarisations of the strain, as R h/μ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Polarisations {
    /// h₊.
    pub plus: f64,
    /// h×.
    pub cross: f64,
}

fn ensure_direction(theta: f64, phi: f64) -> Result<()> {
    ensure_within("theta", theta, 0.0, PI)?;
    ensure_within("phi", phi, -1e6, 1e6)
}

/// ₋₂Y_ℓm(θ, φ), signed so that ₋₂Y₂₂ = √(5/64π) (1 + cos θ)² e^(2iφ).
///
/// It is √((2ℓ+1)/4π) e^(imφ) times Wigner's d(ℓ, m, 2), which is evaluated as a Jacobi
/// polynomial by its recurrence: the explicit sum loses all digits at high ℓ.
pub fn spin_weighted_harmonic(l: u32, m: i32, theta: f64, phi: f64) -> Result<Complex<f64>> {
    Mode::new(l, m.unsigned_abs())?;
    ensure_direction(theta, phi)?;
    let (sin_power, cos_power) = ((m - 2).unsigned_abs(), (m + 2).unsigned_abs());
    let degree = l - (sin_power + cos_power) / 2;
    let (a, b, x) = (f64::from(sin_power), f64::from(cos_power), libm::cos(theta));
    let (mut before, mut jacobi, mut weight) = (0.0, 1.0, f64::from(2 * l + 1) / (4.0 * PI));
    for n in (1..=degree).map(f64::from) {
        let c = 2.0 * n + a + b;
        let next = (c - 1.0) * (c * (c - 2.0) * x + a * a - b * b) * jacobi
            - 2.0 * (n + a - 1.0) * (n + b - 1.0) * c * before;
        (before, jacobi) = (jacobi, next / (2.0 * n * (c - n) * (c - 2.0)));
    }
    // n! (n+a+b)!/((n+a)! (n+b)!).
    for k in (1..=sin_power).map(f64::from) {
        weight *= (f64::from(degree) + b + k) / (f64::from(degree) + k);
    }
    let sign = if m > 2 && m % 2 == 1 { -1.0 } else { 1.0 };
    let (sin, cos) = libm::sincos(0.5 * theta);
    let modulus =
        sign * libm::sqrt(weight) * power(sin, sin_power) * power(cos, cos_power) * jacobi;
    Ok(Complex::from_polar(modulus, f64::from(m) * phi))
}

/// h₊ − ih× = Σ h_ℓm ₋₂Y_ℓm(θ, φ), over the given modes and their partners with −m.
///
/// θ is measured from the z axis, about which φ increases, and both are in radians.
pub fn polarisations(waves: &[Wave], theta: f64, phi: f64) -> Result<Polarisations> {
    polarisations_of(waves.iter().copied(), theta, phi)
}

pub(crate) fn polarisations_of(
    waves: impl Iterator<Item = Wave>,
    theta: f64,
    phi: f64,
) -> Result<Polarisations> {
    ensure_direction(theta, phi)?;
    let mut sum = Complex::new(0.0, 0.0);
    for wave in waves {
        wave.validate()?;
        let (l, m, strain) = (wave.mode.l(), wave.mode.m() as i32, wave.strain());
        sum += strain * spin_weighted_harmonic(l, m, theta, phi)?;
        if m > 0 {
            let partner = if l % 2 == 0 { strain.conj() } else { -strain.conj() };
            sum += partner * spin_weighted_harmonic(l, -m, theta, phi)?;
        }
    }
    Ok(Polarisations { plus: sum.re, cross: -sum.im })
}
