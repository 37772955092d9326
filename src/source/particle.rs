//! The particle's place in phase space.

use crate::error::{ErrorKind, Result, ensure, ensure_finite, ensure_within};
use crate::geometry::{Hole, Radius};
use crate::real::Scalar;

/// A particle in the equatorial plane. Momenta are per unit of its mass, and G = c = M = 1.
///
/// Its methods are for a hole without spin. [`Hole`] has those for any.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Particle<T = f64> {
    /// The tortoise coordinate r*.
    pub rstar: T,
    /// The azimuth φ, in radians.
    pub phi: T,
    /// The momentum conjugate to r*, which equals dr/d(proper time).
    pub p_rstar: T,
    /// The angular momentum L.
    pub p_phi: T,
}

impl<T: Scalar> Particle<T> {
    /// The particle at (r*, φ) with momenta (p_r*, p_φ).
    pub fn new(rstar: T, phi: T, p_rstar: T, p_phi: T) -> Self {
        Self { rstar, phi, p_rstar, p_phi }
    }

    /// The areal radius r.
    pub fn radius(&self) -> T {
        Radius::at(self.rstar).r
    }

    /// The energy per unit mass, E = √(A (1 + L²/r²) + p_r*²), with A = 1 − 2/r.
    pub fn energy(&self) -> T {
        self.energy_at(Radius::at(self.rstar))
    }

    /// The orbital frequency Ω = dφ/dt = A L/(r² E).
    pub fn frequency(&self) -> T {
        let radius @ Radius { r, a } = Radius::at(self.rstar);
        a * self.p_phi / (r * r * self.energy_at(radius))
    }

    pub(crate) fn energy_at(&self, Radius { r, a }: Radius<T>) -> T {
        (a * (self.p_phi * self.p_phi / (r * r) + 1.0) + self.p_rstar * self.p_rstar).sqrt()
    }

    pub(crate) fn validate(&self) -> Result<()> {
        ensure_within("the particle's rstar", self.rstar.to_f64(), -1e15, 1e15)?;
        ensure_within("the particle's phi", self.phi.to_f64(), -1e15, 1e15)?;
        ensure_within("the particle's p_rstar", self.p_rstar.to_f64(), -1e4, 1e4)?;
        ensure_within("the particle's p_phi", self.p_phi.to_f64(), -1e6, 1e6)?;
        let sum = self.rstar + self.phi + self.p_rstar + self.p_phi;
        ensure_finite("a low part of the particle's state", sum.to_f64())
    }
}

impl Particle {
    /// Also fails for a particle at rest on the horizon, whose velocity is 0/0.
    pub(crate) fn validate_with_energy(&self) -> Result<()> {
        self.validate()?;
        let template = "the particle at rstar = {} has no energy; it must be outside the horizon";
        ensure(
            self.rstar > -1e3 || self.energy() > 0.0,
            ErrorKind::OutOfRange,
            template,
            [self.rstar],
        )
    }

    pub(crate) fn from_array([rstar, phi, p_rstar, p_phi]: [f64; 4]) -> Self {
        Self { rstar, phi, p_rstar, p_phi }
    }

    pub(crate) fn to_array(self) -> [f64; 4] {
        [self.rstar, self.phi, self.p_rstar, self.p_phi]
    }

    pub(crate) fn widen<T: Scalar>(self) -> Particle<T> {
        Particle::new(self.rstar.into(), self.phi.into(), self.p_rstar.into(), self.p_phi.into())
    }

    /// The particle after it has circled for `duration` at its present radius and frequency.
    pub(crate) fn held_for(self, hole: Hole, duration: f64) -> Self {
        Self { phi: self.phi + hole.frequency(self) * duration, p_rstar: 0.0, ..self }
    }
}

impl Hole {
    /// The energy per unit mass of `particle` about this hole.
    pub fn energy(self, particle: Particle) -> f64 {
        match self.kerr() {
            Some(kerr) => kerr.at(particle.rstar).energy(particle.p_rstar, particle.p_phi),
            None => particle.energy(),
        }
    }

    /// Its orbital frequency dφ/dt.
    pub fn frequency(self, particle: Particle) -> f64 {
        let Some(place) = self.kerr().map(|kerr| kerr.at(particle.rstar)) else {
            return particle.frequency();
        };
        let Particle { p_rstar, p_phi, .. } = particle;
        place.rates(place.energy(p_rstar, p_phi), p_rstar, p_phi).phi
    }
}
