//! The black hole, with or without spin, and its special radii.

use super::kerr::Kerr;
use super::tortoise::{Radius, tortoise_of};
use crate::error::{ErrorKind, Result, ensure, ensure_finite, ensure_within};
use crate::real::Scalar;

/// The black hole. It also chooses the wave equation.
///
/// The default has no spin, and its waves obey the Regge–Wheeler–Zerilli equations. Those of
/// [`Hole::spinning`] obey Teukolsky's equation, even for a = 0. With Boyer and Lindquist's r,
///
/// ```text
/// r± = 1 ± √(1 − a²)        Δ = (r − r₊)(r − r₋)        P = r² + a²        k± = 2r±/(r₊ − r₋)
/// r* = r + k₊ ln((r − r₊)/2) − k₋ ln((r − r₋)/2)
/// ```
///
/// A particle with p = p_r* and L = p_φ has, with N = P² − a²Δ, β = L − aE and ℛ = EP − aL,
///
/// ```text
/// E = [2arL + √(r²Δ(N + r²L²) + NP²p²)]/N        𝒯 = Pℛ/Δ + aβ
/// ṙ* = P²p/(Δ𝒯)     φ̇ = (β + aℛ/Δ)/𝒯     ṗ = [2Erℛ − (r−1)(r² + β²) − rΔ − 2rPp²]/(P𝒯)
/// ```
///
/// Teukolsky's equation (Astrophys. J. 185, 635) is solved for (r − ia cos θ)⁴ψ₄ = (Δ²/√P) Σ Ψ_ℓm ₋₂Y_ℓm.
/// These harmonics are spherical, so the ℓ of one m are coupled. At null infinity R ḧ_ℓm/μ = 2Ψ_ℓm,
/// which the solver integrates twice. `docs/equations.md` has the equation and its source.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Hole {
    spin: Option<f64>,
}

/// What an observer with no angular momentum, who hovers at one radius, measures by.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub r: f64,
    /// Its proper time over t.
    pub lapse: f64,
    /// Its dφ/dt.
    pub dragging: f64,
    /// The length of its circle over 2π.
    pub circumference: f64,
    /// The radial speed that it measures, over dr*/dt.
    pub stretch: f64,
}

impl Hole {
    /// The largest size of the spin.
    pub const MAX_SPIN: f64 = 0.99;

    /// A hole with the spin a = J/M², at most 0.99 in size. A negative one turns clockwise, against
    /// a particle with positive angular momentum.
    pub fn spinning(spin: f64) -> Result<Self> {
        ensure_within("spin", spin, -Self::MAX_SPIN, Self::MAX_SPIN)?;
        Ok(Self { spin: Some(spin + 0.0) })
    }

    /// The spin, or `None` for the default hole.
    pub fn spin(self) -> Option<f64> {
        self.spin
    }

    pub(crate) fn spins(self) -> bool {
        self.spin.is_some()
    }

    pub(crate) fn a(self) -> f64 {
        self.spin.unwrap_or(0.0)
    }

    pub(crate) fn kerr<T: Scalar>(self) -> Option<Kerr<T>> {
        self.spin.map(Kerr::new)
    }

    /// The same hole in the mirror image in which `angular_momentum` is not negative.
    pub(crate) fn seen_with(self, angular_momentum: f64) -> Self {
        if angular_momentum < 0.0 { Self { spin: self.spin.map(|a| 0.0 - a) } } else { self }
    }

    /// The radius of the horizon, in M.
    pub fn horizon(self) -> f64 {
        1.0 + libm::sqrt(1.0 - self.a() * self.a())
    }

    /// The radius at which light circles counter-clockwise: 2 + 2 cos(⅔ arccos(−a)).
    pub fn light_ring(self) -> f64 {
        match self.a() {
            0.0 => 3.0,
            a => 2.0 + 2.0 * libm::cos(2.0 / 3.0 * libm::acos(-a)),
        }
    }

    /// The radius of the last stable orbit in that sense (Bardeen, Press and Teukolsky, Astrophys.
    /// J. 178, 347).
    pub fn last_stable_orbit(self) -> f64 {
        let a = self.a();
        let z1 = 1.0 + libm::cbrt(1.0 - a * a) * (libm::cbrt(1.0 + a) + libm::cbrt(1.0 - a));
        let z2 = libm::sqrt(3.0 * a * a + z1 * z1);
        let mut r = 3.0 + z2 - libm::sqrt((3.0 - z1).max(0.0) * (3.0 + z1 + 2.0 * z2)).copysign(a);
        // That loses half its digits for a small spin. It solves r² − 6r + 8a√r − 3a² = 0.
        for _ in 0..2 {
            let root = libm::sqrt(r);
            r -= (r * (r - 6.0) + 8.0 * a * root - 3.0 * a * a) / (2.0 * r - 6.0 + 4.0 * a / root);
        }
        r
    }

    /// dφ/dt of the counter-clockwise circular orbit at the radius `r`.
    pub(crate) fn orbital_frequency(self, r: f64) -> f64 {
        1.0 / (r * libm::sqrt(r) + self.a())
    }

    /// The tortoise coordinate r* of a radius outside the horizon.
    pub fn tortoise(self, r: f64) -> Result<f64> {
        ensure_finite("r", r)?;
        let template = "r = {}, but it must be above {}, the horizon";
        ensure(r > self.horizon(), ErrorKind::OutOfRange, template, [r, self.horizon()])?;
        Ok(self.tortoise_of(r))
    }

    /// The radius at the tortoise coordinate `rstar`.
    pub fn radius(self, rstar: f64) -> Result<f64> {
        ensure_finite("rstar", rstar).map(|()| self.radius_at(rstar))
    }

    pub(crate) fn tortoise_of<T: Scalar>(self, r: T) -> T {
        match self.kerr::<T>() {
            Some(kerr) => kerr.tortoise(r - kerr.horizon),
            None => tortoise_of(r),
        }
    }

    pub(crate) fn radius_at<T: Scalar>(self, rstar: T) -> T {
        self.kerr().map_or_else(|| Radius::at(rstar).r, |kerr| kerr.at(rstar).r)
    }

    /// The r* of the light ring, inside which a particle with that angular momentum cannot turn.
    pub(crate) fn light_ring_rstar(self, angular_momentum: f64) -> f64 {
        match self.spin {
            Some(_) => self.tortoise_of(self.seen_with(angular_momentum).light_ring()),
            None => 3.0 - 2.0 * core::f64::consts::LN_2,
        }
    }

    /// How long a plunge is followed after the light ring. A fast hole rings for longer.
    pub(crate) fn ringdown_time(self) -> f64 {
        250.0 + libm::round(2000.0 * (self.a().abs() - 0.9).max(0.0))
    }

    pub(crate) fn frame(self, rstar: f64) -> Frame {
        let Some(place) = self.kerr::<f64>().map(|kerr| kerr.at(rstar)) else {
            let Radius { r, a } = Radius::at(rstar);
            return Frame {
                r,
                lapse: libm::sqrt(a),
                dragging: 0.0,
                circumference: r,
                stretch: 1.0,
            };
        };
        let (r, root) = (place.r, libm::sqrt(place.area()));
        Frame {
            r,
            lapse: r * libm::sqrt(place.delta) / root,
            dragging: 2.0 * place.a * r / place.area(),
            circumference: root / r,
            stretch: root / place.sum_of_squares,
        }
    }
}
