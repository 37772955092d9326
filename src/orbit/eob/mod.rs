//! Effective-one-body radiation reaction for a test mass.

mod factors;
mod noncircular;
mod numerical;

use num_complex::Complex;

use super::geodesic_equation::{circular, ensure_circular_radius, geodesic_rates, stability};
use super::integrator::State;
use crate::error::{ErrorKind, Result, ensure, ensure_finite};
use crate::geometry::{Hole, Mode, Radius};
use crate::real::power;
use crate::source::Particle;
pub use factors::Flux;
use factors::{Factors, LMAX};

/// The model of radiation reaction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Force {
    /// That of arXiv:1107.5402, as given with [`Eob`]. It holds only for an orbit that shrinks
    /// through circles, and for its plunge. At e = 0.3 it takes 10 % too much energy from the orbit,
    /// and in a fast encounter more than twice too much.
    #[default]
    QuasiCircular,
    /// That of Chiaramello and Nagar (arXiv:2001.11736) for a test mass, which holds for eccentric
    /// and unbound orbits too. It corrects f̂₂₂, the (2,2) term of f̂, and adds a radial force:
    ///
    /// ```text
    /// L̇ = −(32/5) ν Ω⁵ r⁴ [f̂ + f̂₂₂ (f_nc − 1)]
    /// ṗ = (the geodesic's) + ν A p/r⁴ · f₀³/(f₀² − f₀(f₁ + f₂) + f₁²)
    ///
    /// Ω⁴ f_nc = Ω⁴ + Ω² (4r₁² + 3r₁Ω₁ − 2r₂ + ¾Ω₁² − ¼Ω₂) + ¾(r₁⁴ + r₁³Ω₁ + r₂²)
    ///           + ⅛(r₁²Ω₂ + 3r₁r₂Ω₁ + r₂Ω₂ − r₃Ω₁) − ½r₁r₃
    /// ```
    ///
    /// Here rₙ and Ωₙ are the nth time derivatives of r and Ω on a geodesic, over r and Ω. The fₙ
    /// are post-Newtonian terms, from f₀ = 56L²/5r − 8/15; `docs/equations.md` lists them.
    Noncircular,
}

/// The inspiral of a small body: geodesic motion with the resummed loss of angular momentum
///
/// ```text
/// L̇ = −(32/5) ν Ω⁵ r⁴ f̂,      f̂ = Σ w_ℓm v^(2(ℓ−2+ε)) Ŝ² |T_ℓm|² ρ_ℓm^(2ℓ),      v = r|Ω|
/// ```
///
/// summed over ℓ = 2..8 and m = 1..ℓ (Damour, Iyer and Nagar, arXiv:0811.2069). Here ε is 0 for
/// even and 1 for odd modes, Ŝ = E/Aᵉ, w_ℓm is the Newtonian flux over that of (2,2), and T_ℓm is
/// the tail factor. The model is first order in ν, and has no horizon flux. Off circular orbits it
/// needs [`Force::Noncircular`].
///
/// ```
/// let eob = rwz::Eob::new(1e-3, rwz::Flux::Pn5)?;
/// let [_, omega, _, torque] = eob.rhs(eob.initial_data(7.0)?)?;
/// assert!((omega - 7f64.powf(-1.5)).abs() < 1e-8 && torque < 0.0);
/// # Ok::<(), rwz::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Eob {
    nu: f64,
    flux: Flux,
    force: Force,
    hole: Hole,
}

/// What the factorised waveform needs of the particle.
fn factors_of(particle: Particle) -> Result<Factors> {
    particle.validate_with_energy()?;
    Ok(Factors::new(particle.radius(), particle.frequency(), particle.energy(), particle.p_phi))
}

fn ensure_series_holds(value: f64, particle: Particle) -> Result<()> {
    let template =
        "the flux series overflows at rstar = {}, p_phi = {}; it is meant for bound orbits";
    ensure(value.is_finite(), ErrorKind::Numerical, template, [particle.rstar, particle.p_phi])
}

fn ensure_radiating(mode: Mode, lmax: u32) -> Result<()> {
    let template = "({}, {}) has no factorised form; it needs l from 2 to {} and m from 1 to l";
    let values = [mode.l(), mode.m(), lmax].map(f64::from);
    ensure((2..=lmax).contains(&mode.l()) && mode.m() > 0, ErrorKind::Mode, template, values)
}

impl Eob {
    /// The model for the mass ratio 0 < ν ≤ 1/4.
    pub fn new(nu: f64, flux: Flux) -> Result<Self> {
        ensure_finite("nu", nu)?;
        let template = "nu = {}, but the mass ratio must be above 0 (and at most 0.25)";
        ensure(nu > 0.0, ErrorKind::MassRatio, template, [nu])?;
        let template = "nu = {}, but the mass ratio must be at most 0.25, that of equal masses";
        ensure(nu <= 0.25, ErrorKind::MassRatio, template, [nu])?;
        Ok(Self { nu, ..Self::without_mass_ratio(flux) })
    }

    /// The limit ν → 0, in which the particle loses nothing. Its reduced flux and its waveform are
    /// those of every mass ratio.
    pub fn without_mass_ratio(flux: Flux) -> Self {
        Self { nu: 0.0, flux, force: Force::default(), hole: Hole::default() }
    }

    /// The same model with another force.
    pub fn with_force(self, force: Force) -> Self {
        Self { force, ..self }
    }

    /// The same model about `hole`. A spinning one needs [`Flux::Numerical`], and a particle with
    /// positive angular momentum.
    pub fn around(self, hole: Hole) -> Result<Self> {
        let template =
            "with spin = {}, the flux must be the numerical one; the series are for a hole without";
        ensure(
            !hole.spins() || self.flux == Flux::Numerical,
            ErrorKind::Unsupported,
            template,
            [hole.a()],
        )?;
        Ok(Self { hole, ..self })
    }

    /// The hole.
    pub fn hole(&self) -> Hole {
        self.hole
    }

    /// Fails for the numerical flux, with which `what` is not to be had.
    pub(super) fn ensure_series(&self, what: &'static str) -> Result<()> {
        let template = " needs a resummed flux, and so a hole without spin; the numerical flux is known \
                        only on circular orbits, and only in its sum over the modes";
        ensure(self.flux != Flux::Numerical, ErrorKind::Unsupported, template, [])
            .map_err(|error| error.about(what))
    }

    /// The share of the orbit's loss at `particle` that reaches infinity. The hole takes the rest.
    /// It is above 1 where the waves draw energy from the hole's spin.
    pub fn share_to_infinity(&self, particle: Particle) -> Result<f64> {
        if self.flux != Flux::Numerical {
            return Ok(1.0);
        }
        let flux = numerical::reduced_flux(self.hole, self.hole.radius(particle.rstar)?);
        Ok(flux.infinity / (flux.infinity + flux.horizon))
    }

    /// The model of radiation reaction.
    pub fn force(&self) -> Force {
        self.force
    }

    /// The mass ratio ν = μ/M.
    pub fn nu(&self) -> f64 {
        self.nu
    }

    /// The order of the flux.
    pub fn flux(&self) -> Flux {
        self.flux
    }

    /// The time derivatives of (r*, φ, p_r*, p_φ):
    ///
    /// ```text
    /// ṙ* = p/E      φ̇ = Ω = AL/(r²E)      ṗ = −A/(Er²) [1 − L²(r−3)/r²]      L̇ as above
    /// ```
    pub fn rhs(&self, particle: Particle) -> Result<[f64; 4]> {
        particle.validate_with_energy()?;
        if self.force == Force::Noncircular {
            self.ensure_series("the noncircular force")?;
        }
        let template = "p_phi = {}, but with spin it must be positive; a negative spin gives a retrograde orbit";
        let is_forward = particle.p_phi >= 0.0
            || self.hole.a() == 0.0
            || particle.rstar < self.hole.light_ring_rstar(1.0);
        ensure(is_forward, ErrorKind::OutOfRange, template, [particle.p_phi])?;
        let rates = self.rates(particle);
        ensure_series_holds(rates.iter().sum(), particle)?;
        Ok(rates)
    }

    fn rates(&self, particle: Particle) -> State {
        let (free, force) = (geodesic_rates(self.hole, particle), self.reaction(particle));
        core::array::from_fn(|k| free[k] + force[k])
    }

    /// What radiation reaction adds to the rates of a geodesic.
    pub(super) fn reaction(&self, particle: Particle) -> State {
        if self.flux == Flux::Numerical {
            let (r, omega) = (self.hole.radius_at(particle.rstar), self.hole.frequency(particle));
            let flux = numerical::reduced_flux(self.hole, r);
            let v = omega / libm::cbrt(power(self.hole.orbital_frequency(r), 2));
            return [
                0.0,
                0.0,
                0.0,
                -6.4 * self.nu * omega * power(v, 4) * (flux.infinity + flux.horizon),
            ];
        }
        let radius @ Radius { r, a } = Radius::at(particle.rstar);
        let energy = particle.energy_at(radius);
        let omega = a / (r * r * energy) * particle.p_phi;
        let (factors, v) = (Factors::new(r, omega, energy, particle.p_phi), r * omega);
        let reduced = factors.reduced_flux(self.flux);
        let mut torque = -6.4 * self.nu * omega * (v * v) * (v * v) * reduced;
        if self.force == Force::QuasiCircular {
            return [0.0, 0.0, 0.0, torque];
        }
        let excess = noncircular::quadrupole_factor(particle, radius, energy) - power(omega, 4);
        torque -= 6.4 * self.nu * omega * power(r, 4) * factors.dominant_flux(self.flux) * excess;
        [0.0, 0.0, self.nu * noncircular::radial_force(particle, radius), torque]
    }

    /// Post-circular initial data outside the last stable orbit, with φ = 0: the L of the circular
    /// orbit, and the p_r* of the speed dr/dt = L̇/L′(r) with which the orbit shrinks through circular ones.
    pub fn initial_data(&self, r0: f64) -> Result<Particle> {
        ensure_finite("r0", r0)?;
        let template = "r0 = {}, but an inspiral must start above {}, the last stable orbit, and at most at 1e6";
        let lowest = self.hole.last_stable_orbit();
        ensure(r0 > lowest && r0 <= 1e6, ErrorKind::NoSuchOrbit, template, [r0, lowest])?;
        let particle = circular(self.hole, r0, 0.0);
        let inertia = match self.hole.kerr::<f64>().map(|kerr| kerr.at(particle.rstar)) {
            Some(place) => {
                let rates = place.rates(self.hole.energy(particle), 0.0, particle.p_phi);
                rates.slowness / (place.delta * place.sum_of_squares)
            }
            None => particle.energy() / Radius::at(particle.rstar).a,
        };
        let p_rstar = inertia * self.adiabatic_speed(r0);
        let template = "r0 = {} is too near the last stable orbit for nu = {}: post-circular data \
                        would start with p_rstar = {}, and it must be above -0.2. Raise r0";
        let values = [r0, self.nu, crate::error::roughly(p_rstar)];
        ensure(p_rstar > -0.2, ErrorKind::NoSuchOrbit, template, values)?;
        Ok(Particle { p_rstar, ..particle })
    }

    /// dr/dt = L̇/L′(r) along circular orbits. With Q = r^(3/2) − 3√r + 2a,
    /// L′ = (r² − 6r + 8a√r − 3a²)(r^(3/2) + a)/(2r^(7/4) Q^(3/2)).
    pub(super) fn adiabatic_speed(&self, r: f64) -> f64 {
        let (a, root) = (self.hole.a(), libm::sqrt(r));
        let denominator = 2.0 * libm::pow(r, 1.75) * libm::pow(root * (r - 3.0) + 2.0 * a, 1.5);
        let slope = stability(self.hole, r) * (r * root + a) / denominator;
        self.reaction(circular(self.hole, r, 0.0))[3] / slope
    }

    /// f̂, the flux over its Newtonian value (32/5) Ω⁶ r⁴. It does not depend on ν.
    pub fn reduced_flux(&self, particle: Particle) -> Result<f64> {
        if self.flux == Flux::Numerical {
            let flux = numerical::reduced_flux(self.hole, self.hole.radius(particle.rstar)?);
            return Ok(flux.infinity + flux.horizon);
        }
        let reduced = factors_of(particle)?.reduced_flux(self.flux);
        ensure_series_holds(reduced, particle)?;
        Ok(reduced)
    }

    /// The factorised waveform R h_ℓm/μ = h_Newtonian Ŝ T e^(iδ) ρ^ℓ, for ℓ ≤ 8 and m ≥ 1.
    ///
    /// The particle at time t gives the strain at retarded time u = t.
    pub fn strain(&self, mode: Mode, particle: Particle) -> Result<Complex<f64>> {
        ensure_radiating(mode, LMAX)?;
        self.ensure_series("the factorised waveform")?;
        // The series are for Ω > 0. Reflection in the plane φ = 0 gives the other sense.
        let sense = particle.p_phi.signum();
        let factors = factors_of(Particle { p_phi: particle.p_phi.abs(), ..particle })?;
        let strain = factors.strain(mode, self.flux, sense * particle.phi);
        ensure_series_holds(strain.re + strain.im, particle)?;
        Ok(if sense < 0.0 { strain.conj() } else { strain })
    }

    /// The series for the residual amplitude ρ_ℓm on the circular orbit r0 > 3, for ℓ ≤ 8, m ≥ 1.
    pub fn rho(&self, mode: Mode, r0: f64) -> Result<f64> {
        ensure_radiating(mode, LMAX)?;
        self.ensure_series("rho")?;
        ensure_circular_radius(self.hole, r0)?;
        Ok(factors_of(circular(self.hole, r0, 0.0))?.rho(mode, self.flux))
    }

    /// The ρ_ℓm with which the factorised mode has the `energy_flux` (per μ², m and −m together)
    /// on the circular orbit r0. Given a numerical flux, this is the "exact" ρ_ℓm.
    pub fn exact_rho(mode: Mode, r0: f64, energy_flux: f64) -> Result<f64> {
        ensure_radiating(mode, crate::MAX_L)?;
        ensure_circular_radius(Hole::default(), r0)?;
        crate::error::ensure_within("energy_flux", energy_flux, 0.0, 1e100)?;
        let bare = factors_of(circular(Hole::default(), r0, 0.0))?.bare_flux(mode);
        let rho = libm::pow(energy_flux / bare, 0.5 / f64::from(mode.l()));
        ensure_finite("rho", rho).map(|()| rho)
    }
}
