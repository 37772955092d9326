//! The observables of one mode.

use num_complex::Complex;

use crate::geometry::Parity;
use crate::real::Scalar;
use crate::solver::Wave;

impl<T: Scalar> Wave<T> {
    fn as_strain(&self, master: Complex<T>) -> Complex<T> {
        let scaled = master.scale(T::from(self.equation().strain_factor_squared()).sqrt());
        if self.equation().is_gravitational() && self.equation().parity() == Parity::Odd {
            Complex::new(-scaled.im, scaled.re)
        } else {
            scaled
        }
    }

    /// (ℓ+2)!/(ℓ−2)!/16π, twice over for m > 0.
    fn flux_weight(&self) -> T {
        self.equation().flux_factor::<T>() * self.mode.fields() as f64
    }

    /// R h_ℓm/μ = √((ℓ+2)!/(ℓ−2)!) Ψ, times i for an odd mode, where h₊ − ih× = Σ h_ℓm ₋₂Y_ℓm.
    pub fn strain(&self) -> Complex<T> {
        self.as_strain(self.psi)
    }

    /// R M² ψ₄,ℓm/μ, the second time derivative of the strain: ψ₄ = ḧ₊ − iḧ×.
    pub fn psi4(&self) -> Complex<T> {
        self.as_strain(self.pi_dot)
    }

    /// Ė/(μ/M)² = Σ (ℓ+2)!/(ℓ−2)! |Π|²/16π over m and −m, at null infinity or into the horizon.
    pub fn energy_flux(&self) -> T {
        self.flux_weight() * self.pi.norm_sqr()
    }

    /// J̇/(μ²/M) = −Σ m (ℓ+2)!/(ℓ−2)! Im(Π Ψ*)/16π over m and −m.
    pub fn angular_momentum_flux(&self) -> T {
        self.flux_weight() * (self.psi * self.pi.conj()).im * f64::from(self.mode.m())
    }
}

impl Wave {
    /// The time derivatives of the fluxes of energy and angular momentum.
    #[cfg(feature = "std")]
    pub(crate) fn flux_slopes(&self) -> crate::orbit::Radiation {
        let (rate, m) = (self.pi_dot.conj() * self.flux_weight(), f64::from(self.mode.m()));
        let (energy, angular_momentum) = (2.0 * (self.pi * rate).re, m * (self.psi * rate).im);
        crate::orbit::Radiation { energy, angular_momentum }
    }

    /// Fails unless it is a valid gravitational wave of a source in the equatorial plane.
    #[inline]
    pub(crate) fn ensure_gravitational(&self) -> crate::Result<()> {
        let template = "({}, {}) is not a gravitational wave with the parity of its l + m, so it has no \
                        polarisations and no momentum";
        let is_usual = self.mode.l() >= 2
            && self.equation() == crate::geometry::MasterEquation::usual(self.mode);
        crate::error::ensure(
            is_usual,
            crate::ErrorKind::Mode,
            template,
            [self.mode.l().into(), self.mode.m().into()],
        )?;
        self.validate()
    }

    /// For a wave that comes from the host.
    #[inline]
    pub(crate) fn validate(&self) -> crate::Result<()> {
        let size = self.psi.l1_norm() + self.pi.l1_norm() + self.pi_dot.l1_norm();
        crate::error::ensure_within("the size of a wave", size, 0.0, 1e120)?;
        crate::error::ensure_within("a wave's time", self.time, -1e15, 1e15)
    }
}

/// The cubic with the given values and slopes at the ends of an interval, at `fraction` of it.
pub(super) fn hermite(
    [start, end]: [Complex<f64>; 2],
    slopes: [Complex<f64>; 2],
    length: f64,
    fraction: f64,
) -> Complex<f64> {
    let (s, rest, rise) = (fraction, 1.0 - fraction, end - start);
    start
        + rise * s
        + ((slopes[0] * length - rise) * rest - (slopes[1] * length - rise) * s) * (s * rest)
}

/// Fails unless samples come in order of time.
pub(super) fn ensure_later(time: f64, before: f64) -> crate::Result<()> {
    let template = "time = {} follows {}, but samples must come in order of time";
    crate::error::ensure(time > before, crate::ErrorKind::OutOfRange, template, [time, before])
}
