//! The discretisation and its presets.

use crate::geometry::Layers;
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
            },
        }
    }

    /// The preset, with its spacing suited to `orbit` and to multipoles up to `lmax`.
    pub fn for_orbit(preset: Preset, orbit: &Orbit, lmax: u32) -> Self {
        Self::resolving(preset, lmax, orbit.model().pace())
    }

    /// The preset, with its spacing suited to `table` and to multipoles up to `lmax`.
    pub fn for_table<M: Memory>(preset: Preset, table: &Table<M>, lmax: u32) -> Self {
        Self::resolving(preset, lmax, table.pace())
    }

    /// Wavelengths shrink with ℓ, with the Lorentz factor, and with the frequency of the orbit.
    pub(crate) fn resolving(preset: Preset, lmax: u32, Pace { energy, frequency }: Pace) -> Self {
        let scheme = Self::new(preset);
        if preset == Preset::Paper {
            return scheme;
        }
        let multipoles = (f64::from(lmax.min(crate::MAX_L)) / 8.0).max(1.0);
        let pace = match frequency {
            // A wide, slow orbit takes long, and its waves need little of the grid.
            f64::MIN_POSITIVE..0.01 => libm::pow(frequency / 0.01, 0.3).max(0.6),
            _ => libm::pow(frequency / 0.075, 0.75).max(libm::pow(energy, 0.25)).max(1.0),
        };
        Self { spacing: scheme.spacing / (multipoles * pace), ..scheme }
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
