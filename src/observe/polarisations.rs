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

fn ensure_direction(inclination: f64, azimuth: f64) -> Result<()> {
    ensure_within("inclination", inclination, 0.0, PI)?;
    ensure_within("azimuth", azimuth, -1e6, 1e6)
}

/// ₋₂Y_ℓm at the inclination θ and azimuth φ, with ₋₂Y₂₂ = √(5/64π) (1 + cos θ)² e^(2iφ).
///
/// It is √((2ℓ+1)/4π) e^(imφ) times Wigner's d(ℓ, m, 2), which is evaluated as a Jacobi
/// polynomial by its recurrence: the explicit sum loses all digits at high ℓ.
pub fn spin_weighted_harmonic(
    l: u32,
    m: i32,
    inclination: f64,
    azimuth: f64,
) -> Result<Complex<f64>> {
    Mode::new(l, m.unsigned_abs())?;
    ensure_direction(inclination, azimuth)?;
    let (sin_power, cos_power) = ((m - 2).unsigned_abs(), (m + 2).unsigned_abs());
    let degree = l - (sin_power + cos_power) / 2;
    let (a, b, x) = (f64::from(sin_power), f64::from(cos_power), libm::cos(inclination));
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
    let (sin, cos) = libm::sincos(0.5 * inclination);
    let modulus =
        sign * libm::sqrt(weight) * power(sin, sin_power) * power(cos, cos_power) * jacobi;
    Ok(Complex::from_polar(modulus, f64::from(m) * azimuth))
}

/// h₊ − ih× = Σ h_ℓm ₋₂Y_ℓm(θ, φ), over the given modes and their partners with −m.
///
/// θ is the `inclination` from the z axis, about which the `azimuth` φ increases, in radians.
pub fn polarisations(waves: &[Wave], inclination: f64, azimuth: f64) -> Result<Polarisations> {
    polarisations_of(waves.iter().copied(), inclination, azimuth)
}

pub(crate) fn polarisations_of(
    waves: impl Iterator<Item = Wave>,
    inclination: f64,
    azimuth: f64,
) -> Result<Polarisations> {
    ensure_direction(inclination, azimuth)?;
    let mut sum = Complex::new(0.0, 0.0);
    for wave in waves {
        wave.ensure_gravitational()?;
        let (l, m, strain) = (wave.mode.l(), wave.mode.m() as i32, wave.strain());
        sum += strain * spin_weighted_harmonic(l, m, inclination, azimuth)?;
        if m > 0 {
            let partner = if l % 2 == 0 { strain.conj() } else { -strain.conj() };
            sum += partner * spin_weighted_harmonic(l, -m, inclination, azimuth)?;
        }
    }
    Ok(Polarisations { plus: sum.re, cross: -sum.im })
}
