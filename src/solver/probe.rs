//! Interpolation of the fields to one place.

use num_traits::Zero;

use super::scheme::Scheme;
use super::wave::Observer;
use super::workspace::{Layout, PROBE_POINTS, PROBE_SIZE};
use crate::geometry::{Coefficients, Grid, MasterEquation};
use crate::kernel::Real;
use crate::real::Scalar;
use crate::real::polynomial::{MAX_NODES, lagrange_weights};

/// Interpolation to one place on the grid.
pub(super) struct Probe<T> {
    pub first: usize,
    /// τ minus the observer's time.
    pub lag: T,
    /// The weights of the value and of its first two derivatives in ρ.
    derivatives: [[T; MAX_NODES]; 3],
    coefficients: Coefficients<T>,
}

impl<T: Scalar> Probe<T> {
    pub fn new(grid: &Grid, scheme: &Scheme, observer: Observer) -> Self {
        let cell = match observer {
            Observer::Scri => (grid.points - 1) as f64,
            Observer::Horizon => 0.0,
            Observer::At(rstar) => grid.cell_of_rstar(rstar),
        };
        let rho = grid.rho::<T>(cell);
        let lag = match observer {
            Observer::Horizon => -rho,
            // In the inner layer τ + ρ = t + r*.
            Observer::At(rstar) if cell < grid.interior().start as f64 => -rho + 2.0 * rstar,
            _ => rho,
        };
        Self { lag, ..Self::at_cell(grid, scheme, cell) }
    }

    /// For an observer whose time is τ.
    pub fn at_cell(grid: &Grid, scheme: &Scheme, cell: f64) -> Self {
        let first =
            (cell as usize + 1).saturating_sub(PROBE_POINTS / 2).min(grid.points - PROBE_POINTS);
        let node = |j: usize| (T::from((first + j) as f64) - cell) * grid.spacing;
        let coefficients = grid.coefficients(cell, scheme.time_step().into());
        Self {
            first,
            lag: T::zero(),
            derivatives: lagrange_weights(PROBE_POINTS, node),
            coefficients,
        }
    }

    /// The weights that give a field's value, and those of Ψ and of Π in ∂τΠ. `own` is the
    /// host's V/J at each grid point, if it has replaced that of `equation`.
    pub fn weights(&self, equation: MasterEquation, own: Option<&[T]>) -> [[T; PROBE_POINTS]; 3] {
        let ([value, first, second], c) = (&self.derivatives, &self.coefficients);
        let potential = c.psi(match own {
            Some(own) => {
                (0..PROBE_POINTS).fold(T::zero(), |sum, j| sum + value[j] * own[self.first + j])
            }
            None => c.reduced_potential(equation),
        });
        let of_psi =
            |j: usize| c.psi_second * second[j] + c.psi_first * first[j] + potential * value[j];
        let of_pi = |j: usize| c.pi_first * first[j] + c.pi * value[j];
        use core::array::from_fn;
        [from_fn(|j| value[j]), from_fn(of_psi), from_fn(of_pi)]
    }
}

/// `[Ψ, Π, ∂τΠ]` of one field, from a probe's weights and first point.
#[inline]
pub(super) fn measure<R: Real>(
    layout: &Layout,
    fields: &[R],
    field: usize,
    weights: &[R::Wide],
    first: usize,
) -> [R::Wide; 3] {
    let (weights, mut sums) = (&weights[..PROBE_SIZE], [R::Wide::zero(); 4]);
    let origins = [0, 1].map(|part| layout.origin(field, part, 2));
    for j in 0..PROBE_POINTS {
        let [psi, pi] = origins.map(|origin| fields[origin + (first + j) * layout.width].widen());
        sums[0] = sums[0] + weights[j] * psi;
        sums[1] = sums[1] + weights[j] * pi;
        sums[2] = sums[2] + weights[PROBE_POINTS + j] * psi;
        sums[3] = sums[3] + weights[2 * PROBE_POINTS + j] * pi;
    }
    [sums[0], sums[1], sums[2] + sums[3]]
}
