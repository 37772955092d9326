//! The uniform grid in ρ, its hyperboloidal layers, and the wave equation on it.
//!
//! The equation is given with [`Layers`].

use core::ops::Range;

use super::hole::Hole;
use super::master_equation::MasterEquation;
use super::tortoise::Radius;
use crate::real::polynomial::bisect;
use crate::real::{Scalar, power};

/// How the ends of the grid reach null infinity and the horizon.
///
/// In a layer of width W, y runs from 0 at the interface to 1 at the end of the grid, and
/// T(y) = −ln(1 − y) − Σ yᵏ/k over k = 1..5. The grid is uniform in ρ, and the time τ is t − |r* − ρ|.
///
/// With J = dρ/dr*, the boost H = ±(1 − J) in the outer and inner layer, Π = ∂τΨ and ′ = ∂ρ:
///
/// ```text
/// (2 − J) ∂τΠ = JΨ″ + J′Ψ′ − 2HΠ′ − H′Π − (V/J)Ψ + S − γ[(2 − J)Π + JΨ′ + J′Ψ] − Jγ′Ψ
/// ```
///
/// The terms in γ are the absorber of a plunge, with γ = y⁶/dt. Where V is negligible they damp ingoing waves, by
/// exp(−∫γ dρ), and reflect nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layers {
    /// Outer layer r* = ρ + W y⁶/(1 − y) + 2T(y), inner layer r* = ρ − 2T(y). With spin, the
    /// inner one has k₊ in place of 2.
    Smooth,
    /// arXiv:1107.5402: outer layer r* = ρ/(1 − y⁴), and an outgoing condition at the inner end.
    Paper,
}

/// Where the layers lie. Lengths are in M, and are rounded to whole grid cells.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Domain {
    /// r* at which the inner layer begins. With [`Layers::Paper`] it is the end of the grid.
    pub inner_interface: f64,
    /// r* at which the outer layer begins.
    pub outer_interface: f64,
    /// The inner layer's width in ρ. It is 0 with [`Layers::Paper`].
    pub inner_width: f64,
    /// The outer layer's width in ρ.
    pub outer_width: f64,
    /// Whether the particle may fall in. The source then fades near r* = −38, and the smooth inner
    /// layer absorbs what it leaves behind, so there is no reading at the horizon.
    pub plunge: bool,
}

impl Domain {
    /// The numbers of cells in the inner layer, between the layers, and in the outer layer.
    pub(crate) fn cells(&self, spacing: f64) -> [f64; 3] {
        let between = (self.outer_interface - self.inner_interface) / spacing;
        let whole = |width: f64| libm::round(width / spacing);
        [whole(self.inner_width), libm::ceil(between - 1e-6), whole(self.outer_width)]
    }
}

/// The coefficients of ∂τΠ = c₂Ψ″ + c₁Ψ′ + c₀Ψ + b₁Π′ + b₀Π + S at one place.
#[derive(Clone, Copy)]
pub(crate) struct Coefficients<T> {
    pub psi_second: T,
    pub psi_first: T,
    pub pi_first: T,
    pub pi: T,
    absorber: T,
    /// 1/(2 − J).
    scale: T,
    /// A/(r²J), which stays finite at the ends.
    potential_weight: T,
    inverse_radius: T,
}

impl<T: Scalar> Coefficients<T> {
    /// V/J of `equation`.
    pub fn reduced_potential(&self, equation: MasterEquation) -> T {
        self.potential_weight * equation.potential_shape(self.inverse_radius)
    }

    /// c₀, the only coefficient that depends on the potential.
    pub fn psi(&self, reduced_potential: T) -> T {
        self.absorber - self.scale * reduced_potential
    }
}

/// The map from ρ to r* at one place.
pub(super) struct Map<T> {
    /// r*, or `None` at null infinity and at the horizon.
    pub rstar: Option<T>,
    pub jacobian: T,
    pub jacobian_slope: T,
    /// H/(1 − J): +1 outside, −1 inside.
    pub side: f64,
    /// The limits of A/(r²J) and 1/r at the end of the layer. For the inner layer of a spinning
    /// hole they are r* less its term in ln(1 − y), and the width.
    pub end: [T; 2],
}

/// The grid ρᵢ = ρ₀ + i h. Places on it are given as cell numbers i, which need not be whole.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    pub spacing: f64,
    pub points: usize,
    pub layers: Layers,
    pub plunge: bool,
    hole: Hole,
    inner_interface: f64,
    /// The points at which the interfaces lie.
    inner: usize,
    outer: usize,
}

/// T(y) + ln(1 − y).
fn log_remainder<T: Scalar>(y: T) -> T {
    -(1..6).rev().fold(T::zero(), |sum, k| (sum + T::one() / f64::from(k)) * y)
}

impl Grid {
    pub fn new(domain: &Domain, layers: Layers, spacing: f64, hole: Hole) -> Self {
        let [inner, between, outer] = domain.cells(spacing).map(|cells| cells as usize);
        let (inner_interface, plunge) = (domain.inner_interface, domain.plunge);
        let points = inner + between + outer + 1;
        Self {
            spacing,
            points,
            layers,
            plunge,
            hole,
            inner_interface,
            inner,
            outer: inner + between,
        }
    }

    /// The points between the layers, interfaces included, where ρ = r* and τ = t.
    pub fn interior(&self) -> Range<usize> {
        self.inner..self.outer + 1
    }

    pub fn rho<T: Scalar>(&self, cell: f64) -> T {
        (T::from(cell) - self.inner as f64) * self.spacing + self.inner_interface
    }

    /// r*, or `None` at null infinity and at the horizon.
    pub fn rstar<T: Scalar>(&self, cell: f64) -> Option<T> {
        self.map(cell).rstar
    }

    /// t − τ. It is r* − ρ in the outer layer and ρ − r* in the inner one, and `None` at their ends.
    pub fn t_minus_tau<T: Scalar>(&self, cell: f64) -> Option<T> {
        let Map { rstar, side, .. } = self.map::<T>(cell);
        rstar.map(|rstar| (rstar - self.rho::<T>(cell)) * side)
    }

    /// The inverse of [`Grid::rho`].
    pub fn cell_of_rho(&self, rho: f64) -> f64 {
        (rho - self.inner_interface) / self.spacing + self.inner as f64
    }

    /// The inverse of [`Grid::rstar`].
    pub fn cell_of_rstar(&self, rstar: f64) -> f64 {
        let flat = self.cell_of_rho(rstar);
        if (self.inner as f64..=self.outer as f64).contains(&flat) {
            return flat;
        }
        bisect(0.0, (self.points - 1) as f64, |cell| match self.rstar::<f64>(cell) {
            Some(here) => here >= rstar,
            None => cell > self.outer as f64,
        })
    }

    /// The width of the inner layer, and y at `cell`.
    fn inner_depth<T: Scalar>(&self, cell: f64) -> (T, T) {
        let cells = T::from(self.inner as f64);
        (cells * self.spacing, (cells - cell) / cells)
    }

    pub(super) fn map<T: Scalar>(&self, cell: f64) -> Map<T> {
        let (rho, zero, one) = (self.rho::<T>(cell), T::zero(), T::one());
        if cell < self.inner as f64 {
            let (width, y) = self.inner_depth::<T>(cell);
            // A grid that is coarser than the hole is large must approach it more slowly.
            let stretch = if self.spacing > 1.0 { libm::ceil(1.6 * self.spacing) } else { 1.0 };
            let scale =
                self.hole.kerr::<T>().map_or(T::from(2.0 * stretch), |kerr| kerr.depth_scale());
            let (s, steepness) = (one - y, scale / width);
            // J = s/q.
            let q = s + steepness * power(y, 5);
            let q_slope = steepness * power(y, 4) * 5.0 - 1.0;
            let end = match stretch {
                _ if self.hole.spins() => [rho - log_remainder(one) * scale, width],
                1.0 => [(rho * 0.5 - 1.0 - log_remainder(one)).exp() / (width * 2.0), 0.5.into()],
                _ => [zero, 0.5.into()],
            };
            return Map {
                rstar: (s > zero).then(|| rho - (log_remainder(y) - s.ln()) * scale),
                jacobian: s / q,
                jacobian_slope: (q + s * q_slope) / (width * q * q),
                side: -1.0,
                end,
            };
        }
        if cell <= self.outer as f64 {
            let end = [zero; 2];
            return Map { rstar: Some(rho), jacobian: one, jacobian_slope: zero, side: 0.0, end };
        }
        let cells = T::from((self.points - 1 - self.outer) as f64);
        let (width, y) = (cells * self.spacing, (T::from(cell) - self.outer as f64) / cells);
        // In both layers J = s²/q, and s = 0 at null infinity. Slopes are with respect to ρ.
        let (s, s_slope, q, q_slope, rstar, end_weight);
        match self.layers {
            Layers::Smooth => {
                let (y4, y5, steepness) = (power(y, 4), power(y, 5), T::from(2.0) / width);
                (s, s_slope) = (one - y, -one / width);
                q = s * s + y5 * (s * 5.0 + 1.0 + steepness * s);
                q_slope = (y4 * (s * 30.0 + steepness * (s * 6.0 - 1.0)) - s * 2.0) / width;
                rstar = (s > zero)
                    .then(|| rho + width * y5 * y / s + (log_remainder(y) - s.ln()) * 2.0);
                end_weight = one / (width * width);
            }
            Layers::Paper => {
                (s, s_slope) = (one - power(y, 4), -power(y, 3) * 4.0 / width);
                (q, q_slope) = (s - rho * s_slope, rho * y * y * 12.0 / (width * width));
                rstar = (s > zero).then(|| rho / s);
                end_weight = q / (rho * rho);
            }
        }
        let jacobian_slope = s * (s_slope * q * 2.0 - s * q_slope) / (q * q);
        Map { rstar, jacobian: s * s / q, jacobian_slope, side: 1.0, end: [end_weight, zero] }
    }

    /// J = dρ/dr*.
    pub fn jacobian<T: Scalar>(&self, cell: f64) -> T {
        self.map(cell).jacobian
    }

    /// The speeds dρ/dτ of outgoing and of ingoing light: J/(1 − H) and −J/(1 + H).
    pub fn light_speeds<T: Scalar>(&self, cell: f64) -> [T; 2] {
        let Map { jacobian, side, .. } = self.map::<T>(cell);
        let slow = jacobian / (-jacobian + 2.0);
        if side < 0.0 { [slow, -T::one()] } else { [T::one(), -slow] }
    }

    /// The wave equation at `cell`. The absorber's strength, γ = y⁶/dt, depends on the time step.
    pub fn coefficients<T: Scalar>(&self, cell: f64, time_step: T) -> Coefficients<T> {
        let (zero, one) = (T::zero(), T::one());
        if self.layers == Layers::Paper && cell == 0.0 {
            // The outgoing condition ∂τΠ = Π′.
            return Coefficients {
                psi_second: zero,
                psi_first: zero,
                pi_first: one,
                pi: zero,
                absorber: zero,
                scale: zero,
                potential_weight: zero,
                inverse_radius: zero,
            };
        }
        let Map { rstar, jacobian, jacobian_slope, side, end } = self.map::<T>(cell);
        let [weight, inverse_radius] = rstar.map_or(end, |rstar| {
            let Radius { r, a } = Radius::at(rstar);
            [a / (r * r * jacobian), one / r]
        });
        let (mut gamma, mut gamma_slope) = (zero, zero);
        if self.plunge && side < 0.0 {
            let (width, y) = self.inner_depth::<T>(cell);
            gamma = power(y, 6) / time_step;
            gamma_slope = -power(y, 5) * 6.0 / (width * time_step);
        }
        let scale = one / (-jacobian + 2.0);
        Coefficients {
            psi_second: scale * jacobian,
            psi_first: scale * (jacobian_slope - gamma * jacobian),
            pi_first: scale * (jacobian - 1.0) * (2.0 * side),
            pi: scale * jacobian_slope * side - gamma,
            absorber: -scale * (gamma * jacobian_slope + gamma_slope * jacobian),
            scale,
            potential_weight: weight,
            inverse_radius,
        }
    }
}
