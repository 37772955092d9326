//! Weights of the centred stencils and of the dissipation, and the layout of the edge rows.

use num_traits::Zero;

use crate::real::Storage;
use crate::real::polynomial::lagrange_weights;
use crate::simd::MARGIN;

/// An edge is a dense matrix, stored by columns: `EDGE_COLUMNS` that multiply Ψ at the points
/// nearest the end, then as many for Π. Its rows are the points from [`edge_start`] on.
pub(crate) const EDGE_COLUMNS: usize = 10;
pub(crate) const EDGE_ROWS: usize = 2 * MARGIN;
pub(crate) const EDGE_SIZE: usize = 2 * EDGE_COLUMNS * EDGE_ROWS;

/// The point of the first row of the matrix whose first nonzero row is at `first_row`.
pub(crate) const fn edge_start(first_row: usize) -> usize {
    first_row - first_row % MARGIN
}

/// The sums over a point's neighbours at distances k = 1..=`reach`:
///
/// ```text
/// S₂f = Σ second[k−1] (f₊ₖ + f₋ₖ)        S₁f = Σ first[k−1] (f₊ₖ − f₋ₖ)
/// ```
///
/// Both are scaled so that the nearest weight is 1, which saves a product.
#[derive(Clone, Copy)]
pub(crate) struct Stencil<R> {
    pub reach: usize,
    pub second: [R; 4],
    pub first: [R; 4],
    /// The filter adds `damping` times the difference δ²ⁿf, n = `reach` + 1, to f. That has the
    /// weight `filter[k]` at the distance k, and 1 at the distance n.
    pub filter: [R; 5],
    pub damping: R,
    /// f″ = `unit`·(S₂f + `centre`·f) and f′ = `first_unit`·S₁f, at unit spacing.
    pub unit: R,
    pub first_unit: R,
}

impl<R: Storage> Stencil<R> {
    /// The stencil of `order`, with a filter that takes `strength` off the shortest wave.
    pub fn new(order: usize, strength: R::Wide) -> Self {
        let reach = order / 2;
        let [_, first, second] =
            lagrange_weights::<R::Wide, 3>(order + 1, |j| (j as f64 - reach as f64).into());
        let scaled = |weights: &[R::Wide]| {
            core::array::from_fn(|k| R::narrow(weights[reach + 1 + k] / weights[reach + 1]))
        };
        // The weights are (−1)^(n+k) C(2n, n+k), and the shortest wave has δ²ⁿ = (−4)ⁿ.
        let (n, mut filter, mut weight) = (reach + 1, [R::zeroed(); 5], 1.0);
        for k in (0..n).rev() {
            weight = -weight * (n + k + 1) as f64 / (n - k) as f64;
            filter[k] = R::narrow(weight.into());
        }
        Self {
            reach,
            second: scaled(&second),
            first: scaled(&first),
            filter,
            damping: R::narrow(-strength / f64::from((-4i32).pow(n as u32))),
            unit: R::narrow(second[reach + 1]),
            first_unit: R::narrow(first[reach + 1]),
        }
    }

    /// The acceleration that one unit of the kernel's sums stands for.
    pub fn acceleration_unit(&self, spacing: f64) -> R::Wide {
        self.unit.widen() / spacing / spacing
    }

    /// The centre's weight in f″. It comes from the rounded weights, so that a constant has none.
    pub fn centre(&self) -> R::Wide {
        self.second.iter().fold(R::Wide::zero(), |sum, weight| sum - weight.widen() * 2.0)
    }
}
