//! Interpolation of the fields to one place.

use num_traits::Zero;

use super::wave::Observer;
use super::workspace::{Layout, PROBE_POINTS, Weights};
use crate::geometry::{Coefficients, Grid, MasterEquation};
use crate::kernel::Real;
use crate::real::Scalar;
use crate::real::polynomial::lagrange_weights;

fn cell_of(grid: &Grid, observer: Observer) -> f64 {
    match observer {
        Observer::Scri => (grid.points - 1) as f64,
        Observer::Horizon => 0.0,
        Observer::At(rstar) => grid.cell_of_rstar(rstar),
    }
}

/// τ minus the observer's time.
pub(super) fn lag<T: Scalar>(grid: &Grid, observer: Observer) -> T {
    let cell = cell_of(grid, observer);
    let rho = grid.rho::<T>(cell);
    match observer {
        Observer::Horizon => -rho,
        // In the inner layer τ + ρ = t + r*.
        Observer::At(rstar) if cell < grid.interior().start as f64 => -rho + 2.0 * rstar,
        _ => rho,
    }
}

/// Interpolation to one place on the grid.
pub(super) struct Probe<T> {
    /// The first of the points that it reads.
    pub first: usize,
    pub weights: Weights<T>,
    coefficients: Coefficients<T>,
}

impl<T: Scalar> Probe<T> {
    pub fn new(grid: &Grid, time_step: f64, observer: Observer) -> Self {
        let cell = cell_of(grid, observer);
        let first =
            (cell as usize + 1).saturating_sub(PROBE_POINTS / 2).min(grid.points - PROBE_POINTS);
        let node = |j: usize| (T::from((first + j) as f64) - cell) * grid.spacing;
        let c = grid.coefficients(cell, time_step.into());
        let [value, slope, curvature] = lagrange_weights::<T, 3>(PROBE_POINTS, node);
        let weights = core::array::from_fn(|j| {
            let of_psi = c.psi_second * curvature[j] + c.psi_first * slope[j];
            [value[j], of_psi, c.pi_first * slope[j] + c.pi * value[j]]
        });
        Self { first, weights, coefficients: c }
    }

    /// The factor of Ψ itself in ∂τΠ. `own` is the host's V/J at each grid point, if it has
    /// replaced that of `equation`.
    pub fn potential_term(&self, equation: MasterEquation, own: Option<&[T]>) -> T {
        let Some(own) = own else {
            return self.coefficients.psi(self.coefficients.reduced_potential(equation));
        };
        let mut potential = T::zero();
        for (&[weight, ..], &value) in self.weights.iter().zip(&own[self.first..]) {
            potential = potential + weight * value;
        }
        self.coefficients.psi(potential)
    }
}

/// Ψ, Π, and ∂τΠ without the potential's term, of the `COUNT` fields from `field` on. They must
/// share a vector.
#[inline]
pub(super) fn measure<R: Real, const COUNT: usize>(
    layout: &Layout,
    fields: &[R],
    field: usize,
    (first, weights): (usize, &Weights<R::Wide>),
) -> [[R::Wide; COUNT]; 3] {
    let (psi, pi) = (&fields[layout.origin(field, 0, 2)..], &fields[layout.origin(field, 1, 2)..]);
    let mut sums = [[R::Wide::zero(); COUNT]; 3];
    for (j, &[value, of_psi, of_pi]) in weights.iter().enumerate() {
        let at = (first + j) * layout.width;
        let (psi, pi) = (&psi[at..at + COUNT], &pi[at..at + COUNT]);
        for lane in 0..COUNT {
            let (psi, pi) = (psi[lane].widen(), pi[lane].widen());
            sums[0][lane] = sums[0][lane] + value * psi;
            sums[1][lane] = sums[1][lane] + value * pi;
            sums[2][lane] = sums[2][lane] + (of_psi * psi + of_pi * pi);
        }
    }
    sums
}
