//! The discretisation and its presets.

use crate::error::{ErrorKind, Result, ensure};
use crate::geometry::kerr::Kerr;
use crate::geometry::{Hole, Layers, MAX_TOP_L};
use crate::memory::Memory;
use crate::orbit::{Orbit, Pace, Table};

/// A ready-made [`Scheme`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Preset {
    /// That of arXiv:1107.5402: fourth order, 12001 points, and a Gaussian for the particle.
    Paper,
    /// Eighth order with a spacing of 0.3 M. The (2,2) waveform is good to about 1e-9.
    #[default]
    Default,
    /// The same with half the spacing.
    Fine,
    /// The same with a spacing of 0.6 M, the cheapest that is worth having. The (2,2) waveform is
    /// good to 1e-5, and every mode with m ≥ ℓ − 2 to 1e-2.
    Fast,
}

/// How the equations are discretised.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scheme {
    /// The order of the stencils: 4, 6 or 8.
    pub order: u32,
    /// The stages of a time step, which is also its order: 4 (as RK4) or 8.
    ///
    /// The system is linear, U̇ = LU + f(t) with U = (Ψ, Π), so a step of s stages and order s is
    /// Horner's rule for exp(dt L), with the forcing sampled at quadrature nodes cⱼ with weights wⱼ:
    ///
    /// ```text
    /// y = U
    /// for k = s−1 down to 0:   y = U + dt/(k+1) Ly + dt Σⱼ wⱼ (1 − cⱼ)ᵏ f(t + cⱼ dt)
    /// ```
    pub stages: u32,
    /// The grid spacing h, in M.
    pub spacing: f64,
    /// The time step over the spacing.
    pub courant: f64,
    /// The strength ε of the Kreiss–Oliger dissipation: the shortest wave decays at the rate ε/h.
    pub dissipation: f64,
    /// The order q of the discrete delta, even and from 2 (a Gaussian) to 16.
    ///
    /// With y = (r* − r*ₚ)/σ, g = e^(−y²/2)/(σ√2π) and the Hermite polynomials He:
    ///
    /// ```text
    /// δ = g Σ (−1/2)ᵏ He₂ₖ(y)/k!        δ′ = −(g/σ) Σ (−1/2)ᵏ He₂ₖ₊₁(y)/k!        k < q/2
    /// ```
    ///
    /// Outside its support the field's error is O(σ^q). The plain Gaussian is q = 2.
    pub delta_order: u32,
    /// The delta's width σ in M, or `None` for twice the spacing.
    pub delta_width: Option<f64>,
    /// The kind of hyperboloidal layers.
    pub layers: Layers,
    /// The hole, which chooses the equation. Set it with [`Scheme::for_hole`].
    pub hole: Hole,
    /// With spin: the highest ℓ that is evolved, some above the highest that is read. Otherwise 0.
    pub top_l: u32,
}

impl Scheme {
    /// The preset as it is for ℓ ≤ 8 and a particle of moderate speed.
    pub fn new(preset: Preset) -> Self {
        let default = Self {
            order: 8,
            stages: 8,
            spacing: 0.3,
            courant: 1.25,
            dissipation: 0.1,
            delta_order: 12,
            delta_width: None,
            layers: Layers::Smooth,
            hole: Hole::default(),
            top_l: 0,
        };
        match preset {
            Preset::Default => default,
            Preset::Fine => Self { spacing: 0.15, ..default },
            Preset::Fast => Self { spacing: 0.6, ..default },
            Preset::Paper => Self {
                order: 4,
                stages: 4,
                spacing: 0.01,
                courant: 0.5,
                dissipation: 0.007,
                delta_order: 2,
                delta_width: Some(0.08),
                layers: Layers::Paper,
                ..default
            },
        }
    }

    /// The preset, with its spacing suited to `orbit` and to multipoles up to `lmax`.
    pub fn for_orbit(preset: Preset, orbit: &Orbit, lmax: u32) -> Self {
        Self::resolving(preset, [lmax; 2], orbit.model().pace())
    }

    /// The preset, with its spacing suited to `table` and to multipoles up to `lmax`.
    pub fn for_table<M: Memory>(preset: Preset, table: &Table<M>, lmax: u32) -> Self {
        Self::resolving(preset, [lmax; 2], table.pace())
    }

    /// The preset for `hole` and multipoles up to `lmax`, with a source or initial data of the host's.
    pub fn for_hole(preset: Preset, hole: Hole, lmax: u32) -> Self {
        Self::resolving(preset, [lmax; 2], Pace { hole, energy: 1.0, frequency: 0.0 })
    }

    /// Wavelengths shrink with ℓ, with the Lorentz factor, and with the frequency of the orbit. With
    /// spin they also shrink with the highest m.
    pub(crate) fn resolving(preset: Preset, [lmax, mmax]: [u32; 2], pace: Pace) -> Self {
        let Pace { hole, energy, frequency } = pace;
        let scheme = Self { hole, ..Self::new(preset) };
        if preset == Preset::Paper {
            return scheme;
        }
        let multipoles = (f64::from(lmax.min(crate::MAX_L)) / 8.0).max(1.0);
        if hole.spins() {
            return scheme.resolving_with_spin(preset, [lmax, mmax], pace);
        }
        let pace = match frequency {
            // A wide, slow orbit takes long, and its waves need little of the grid.
            f64::MIN_POSITIVE..0.01 => libm::pow(frequency / 0.01, 0.3).max(0.6),
            _ => libm::pow(frequency / 0.075, 0.75).max(libm::pow(energy, 0.25)).max(1.0),
        };
        Self { spacing: scheme.spacing / (multipoles * pace), ..scheme }
    }

    /// The source has the second derivative of a delta, whose noise needs more dissipation. The
    /// faster the hole spins, the more multipoles each one feels.
    fn resolving_with_spin(self, preset: Preset, highest: [u32; 2], pace: Pace) -> Self {
        let [lmax, mmax] = highest.map(|index| index.min(crate::MAX_L));
        let (share, beyond) = match preset {
            Preset::Fast => (1.3, 3),
            Preset::Fine => (0.6, 6),
            _ => (1.0, 4),
        };
        // The largest ωh. It is lower for the strong modes, and for a bound orbit, which has its fluxes.
        let (m, hole) = (f64::from(mmax), self.hole);
        let for_waves = match pace.frequency {
            0.0 => 0.17 * libm::pow(m / 2.0, 0.8) / (m * hole.orbital_frequency(hole.light_ring())),
            frequency => {
                let near_hole = 0.3 * libm::pow(0.1 / frequency, 0.4);
                near_hole.min(0.16 * libm::sqrt(m / 4.0).max(1.0) / (m * frequency))
            }
        };
        let usual =
            0.3 / ((f64::from(lmax) / 8.0).max(1.0) * libm::pow(pace.energy, 0.25).max(1.0));
        let spacing = (share * usual.min(for_waves)).min(self.coarsest_with_spin(mmax));
        let farther = libm::round(2.0 * hole.a().abs()) as u32;
        let top_l = (lmax.max(mmax + farther).max(5 + farther) + beyond).min(MAX_TOP_L - 2);
        let scheme = Self { spacing, top_l, dissipation: 0.2, ..self };
        Self { courant: scheme.courant.min(scheme.courant_limit_with_spin(mmax)), ..scheme }
    }

    /// On a coarser grid than this, a system with that `m` can grow whatever the time step is.
    fn coarsest_with_spin(&self, m: u32) -> f64 {
        let fastest = self.hole.seen_with(self.hole.a());
        (0.55 / (f64::from(m) * fastest.orbital_frequency(fastest.light_ring()))).min(0.3)
    }

    /// The largest stable time step over the spacing, rounded down, for systems up to that `m`. The
    /// hole's rotation adds mΩ_H to the frequency of the shortest wave, and makes it 2.5 % faster.
    pub(crate) fn courant_limit_with_spin(&self, m: u32) -> f64 {
        let (l, kerr) = (f64::from(self.top_l), Kerr::<f64>::new(self.hole.a().abs()));
        let without = self.courant_limit_for_peak(0.043 * l * (l + 1.0));
        let turning =
            f64::from(m) * kerr.horizon_frequency() * self.spacing / self.stability_region();
        libm::floor(100.0 / (1.025 / without + turning)) / 100.0
    }

    /// The checks for a spinning hole, and modes up to `lmax` and `mmax`.
    pub(crate) fn validate_with_spin(&self, [lmax, mmax]: [u32; 2]) -> Result<()> {
        let template = "with spin, the scheme must have smooth layers, order 8 and a dissipation of at \
                        least 0.1, but it has order {} and a dissipation of {}";
        let is_known = self.layers == Layers::Smooth && self.order == 8 && self.dissipation >= 0.1;
        ensure(is_known, ErrorKind::Unsupported, template, [self.order.into(), self.dissipation])?;
        let template = "top_l = {}, but with spin and modes up to l = {} it must be from {} to {}";
        let values = [self.top_l, lmax, lmax + 2, MAX_TOP_L].map(f64::from);
        ensure(
            (lmax + 2..=MAX_TOP_L).contains(&self.top_l),
            ErrorKind::OutOfRange,
            template,
            values,
        )?;
        let (a, m, coarsest) = (self.hole.a(), f64::from(mmax), self.coarsest_with_spin(mmax));
        let template =
            "spacing = {} would let m = {} grow without bound at spin = {}; it must be at most {}";
        let values = [self.spacing, m, a, libm::floor(1e3 * coarsest) / 1e3];
        ensure(self.spacing <= coarsest, ErrorKind::Unstable, template, values)?;
        let template = "courant = {} is unstable for m = {} at spin = {}; it must be at most {}";
        let limit = self.courant_limit_with_spin(mmax);
        ensure(self.courant <= limit, ErrorKind::Unstable, template, [self.courant, m, a, limit])
    }

    /// The time step, in M.
    pub fn time_step(&self) -> f64 {
        self.courant * self.spacing
    }

    /// The delta's width σ in M: `delta_width`, or its default.
    pub fn resolved_delta_width(&self) -> f64 {
        self.delta_width.unwrap_or(2.0 * self.spacing)
    }
}
