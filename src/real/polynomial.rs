//! Weights of the polynomial through given nodes: interpolation and finite differences.

use super::Scalar;

/// The most nodes that one polynomial goes through.
pub(crate) const MAX_NODES: usize = 12;

/// `weights[d][j]` multiplies the value at node j to give derivative d at the origin.
///
/// `node(j)` is the position of node j relative to where the polynomial is evaluated. Each
/// Lagrange polynomial is multiplied out factor by factor, keeping `D` Taylor coefficients.
pub(crate) fn lagrange_weights<T: Scalar, const D: usize>(
    count: usize,
    node: impl Fn(usize) -> T,
) -> [[T; MAX_NODES]; D] {
    let mut nodes = [T::zero(); MAX_NODES];
    for (j, position) in nodes[..count].iter_mut().enumerate() {
        *position = node(j);
    }
    weights_of_nodes(&nodes[..count])
}

/// Apart from its caller, so that it is not compiled again for each closure.
fn weights_of_nodes<T: Scalar, const D: usize>(nodes: &[T]) -> [[T; MAX_NODES]; D] {
    let mut weights = [[T::zero(); MAX_NODES]; D];
    for (j, &own) in nodes.iter().enumerate() {
        let mut derivatives = [T::zero(); D];
        derivatives[0] = T::one();
        let mut denominator = T::one();
        for (k, &other) in nodes.iter().enumerate() {
            if k == j {
                continue;
            }
            for d in (1..D).rev() {
                derivatives[d] = derivatives[d - 1] * d as f64 - derivatives[d] * other;
            }
            derivatives[0] = -derivatives[0] * other;
            denominator = denominator * (own - other);
        }
        for (row, derivative) in weights.iter_mut().zip(derivatives) {
            row[j] = derivative / denominator;
        }
    }
    weights
}

/// The point between `low` and `high` at which `is_past` turns true, by bisection.
pub(crate) fn bisect(mut low: f64, mut high: f64, mut is_past: impl FnMut(f64) -> bool) -> f64 {
    for _ in 0..64 {
        let middle = 0.5 * (low + high);
        if is_past(middle) {
            high = middle;
        } else {
            low = middle;
        }
    }
    high
}
