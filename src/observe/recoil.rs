//! The flux of linear momentum, and the recoil that it gives the system.

use core::f64::consts::PI;

use num_complex::Complex;

use super::wave::{ensure_later, hermite};
use crate::error::{ErrorKind, Result, ensure};
use crate::geometry::{MAX_L, Parity};
use crate::solver::Wave;

const ABSENT: u32 = u32::MAX;

/// F = F_x + iF_y and its time derivative, at one time.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "std", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct MomentumFlux {
    pub time: f64,
    pub value: Complex<f64>,
    pub slope: Complex<f64>,
}

impl MomentumFlux {
    /// `wave(i)` gives each of `count` waves, all at one time.
    pub fn of(count: usize, wave: impl Fn(usize) -> Wave) -> Result<Self> {
        ensure(count > 0, ErrorKind::Length, "no waves are given, but there must be one", [])?;
        let mut flux = Self { time: wave(0).time, ..Self::default() };
        // The position of the first wave of each mode.
        let mut positions = [[ABSENT; MAX_L as usize + 2]; MAX_L as usize + 2];
        for index in (0..count).rev() {
            let own = wave(index);
            own.ensure_gravitational()?;
            let template = "waves at the times {} and {} are mixed, but all must be at one";
            ensure(own.time == flux.time, ErrorKind::OutOfRange, template, [flux.time, own.time])?;
            positions[own.mode.l() as usize][own.mode.m() as usize] = index as u32;
        }
        // Π and ∂tΠ for any sign of m, with Ψ(ℓ, −m) = (−1)^m Ψ(ℓ, m)*.
        let signed = |wave: Wave, m: i32| match m {
            0.. => [wave.pi, wave.pi_dot],
            _ if m % 2 == 0 => [wave.pi.conj(), wave.pi_dot.conj()],
            _ => [-wave.pi.conj(), -wave.pi_dot.conj()],
        };
        for own in (0..count).map(&wave) {
            let (l, size) = (own.mode.l(), own.mode.m() as i32);
            for &m in &[size, -size][..own.mode.fields()] {
                let (n, k, [pi, pi_dot]) = (f64::from(l), f64::from(m), signed(own, m));
                let mut add = |partner: u32, weight: Complex<f64>| {
                    let position = positions[partner as usize][(m + 1).unsigned_abs() as usize];
                    if position != ABSENT {
                        let [other, other_dot] = signed(wave(position as usize), m + 1);
                        flux.value += weight * pi * other.conj();
                        flux.slope += weight * (pi_dot * other.conj() + pi * other_dot.conj());
                    }
                };
                if own.mode.parity() == Parity::Even {
                    let a = 2.0 * (n - 1.0) * (n + 2.0) * libm::sqrt((n - k) * (n + k + 1.0));
                    add(l, Complex::new(0.0, a));
                }
                let ladder = (n + k + 1.0) * (n + k + 2.0) / ((2.0 * n + 1.0) * (2.0 * n + 3.0));
                add(l + 1, ((n + 3.0) * (n + 2.0) * n * (n - 1.0) * libm::sqrt(ladder)).into());
            }
        }
        (flux.value, flux.slope) = (flux.value / (-8.0 * PI), flux.slope / (-8.0 * PI));
        Ok(flux)
    }
}

/// The flux of linear momentum F_x + iF_y over (μ/M)², from waves at null infinity at one time:
///
/// ```text
/// F = −(1/8π) Σ [i a Πᵉ(ℓ,m) Πᵒ(ℓ,m+1)* + b Π(ℓ,m) Π(ℓ+1,m+1)*]
/// a = 2(ℓ−1)(ℓ+2) √((ℓ−m)(ℓ+m+1))
/// b = (ℓ+3)!/((ℓ+1)(ℓ−2)!) √[(ℓ+m+1)(ℓ+m+2)/((2ℓ+1)(2ℓ+3))]
/// ```
///
/// The sum is over both signs of m, and modes that are not given count as zero. The overall sign
/// is that of ∮ n |ḣ|²/16π, and opposite to the one printed in arXiv:1107.5402.
pub fn momentum_flux(waves: &[Wave]) -> Result<Complex<f64>> {
    MomentumFlux::of(waves.len(), |index| waves[index]).map(|flux| flux.value)
}

/// The system's recoil v = v₀ − ∫F du, over cν², summed from samples to fourth order.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "std", derive(serde::Serialize, serde::Deserialize))]
pub struct Recoil {
    /// Whether the velocity still comes from the adiabatic formula. `last` is then the first sample.
    pub(crate) adiabatic_start: bool,
    pub(crate) last: Option<MomentumFlux>,
    pub(crate) velocity: Complex<f64>,
    pub(crate) largest: f64,
}

impl Recoil {
    /// The recoil of a system that is at rest at the first sample.
    pub fn from_rest() -> Self {
        Self::default()
    }

    /// The recoil of an inspiral that has gone on for ever before the first sample. With g = Ḟ/F,
    /// its velocity is −(F/g)(1 + ġ/g²). That formula serves until F has turned by half a radian.
    pub fn from_inspiral() -> Self {
        Self { adiabatic_start: true, ..Self::default() }
    }

    /// Adds the waves at null infinity at the next time. Samples should be at most 1 M apart.
    pub fn push(&mut self, waves: &[Wave]) -> Result<()> {
        self.push_flux(MomentumFlux::of(waves.len(), |index| waves[index])?)
    }

    pub(crate) fn push_flux(&mut self, flux: MomentumFlux) -> Result<()> {
        let Some(last) = self.last else {
            self.last = Some(flux);
            return Ok(());
        };
        ensure_later(flux.time, last.time)?;
        let length = flux.time - last.time;
        if self.adiabatic_start {
            // ġ is a difference of nearly equal numbers, so it is taken across many samples.
            // Across two, the round-off of single precision would cost the recoil a percent.
            let (first, g) = (last.slope / last.value, flux.slope / flux.value);
            let velocity = -flux.value / g * ((g - first) / (g * g * length) + 1.0);
            // Modes that do not interfere have no flux, and so no g.
            if velocity.is_finite() {
                (self.velocity, self.largest) = (velocity, velocity.norm());
                if g.norm() * length >= 0.5 {
                    (self.adiabatic_start, self.last) = (false, Some(flux));
                }
                return Ok(());
            }
            self.adiabatic_start = false;
        }
        let mean_flux =
            (last.value + flux.value) * 0.5 + (last.slope - flux.slope) * (length / 12.0);
        let ends = [self.velocity, self.velocity - mean_flux * length];
        let mut largest_square: f64 = 0.0;
        for eighth in 0..=8 {
            let between =
                hermite(ends, [-last.value, -flux.value], length, f64::from(eighth) / 8.0);
            largest_square = largest_square.max(between.norm_sqr());
        }
        self.largest = self.largest.max(libm::sqrt(largest_square));
        (self.velocity, self.last) = (ends[1], Some(flux));
        Ok(())
    }

    /// v_x + iv_y at the latest sample.
    pub fn velocity(&self) -> Complex<f64> {
        self.velocity
    }

    /// The largest speed so far.
    pub fn max_speed(&self) -> f64 {
        self.largest
    }
}
