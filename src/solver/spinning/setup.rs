//! The tables of a spinning hole's systems, built in the wide precision and then rounded.

use num_traits::{One, Zero};

use super::arrays::{System, Systems};
use crate::geometry::kerr::Kerr;
use crate::geometry::{Grid, Teukolsky};
use crate::kernel::coupled::{BLOCK, EDGE_VALUES, PROFILES};
use crate::kernel::{Real, Stencil};
use crate::real::polynomial::lagrange_weights;
use crate::simd::MARGIN;

/// Fills the dense matrices of both ends. A point too near an end for the centred stencil takes ∂ρ
/// from the nearest 9 points, and ∂ρ² from the nearest 10.
fn fill_edges<R: Real>(edges: &mut [R], stencil: &Stencil<R>) {
    let (near_start, near_end) = edges.split_at_mut(EDGE_VALUES);
    for distance in 0..MARGIN {
        let first = distance.saturating_sub(4);
        let node = |j: usize| R::Wide::from((first + j) as f64 - distance as f64);
        let slopes = lagrange_weights::<R::Wide, 3>(9, node)[1];
        let curvatures = lagrange_weights::<R::Wide, 3>(if distance < 4 { 10 } else { 9 }, node)[2];
        for column in first..first + if distance < 4 { 10 } else { 9 } {
            let slope = slopes[column - first] / stencil.first_unit.widen();
            let mut curvature = curvatures[column - first] / stencil.unit.widen();
            if column == distance {
                curvature = curvature - stencil.centre();
            }
            let (at, mirrored) =
                (column * 2 * MARGIN + distance, column * 2 * MARGIN + MARGIN - 1 - distance);
            (near_start[at], near_start[at + MARGIN]) = (R::narrow(slope), R::narrow(curvature));
            (near_end[mirrored], near_end[mirrored + MARGIN]) =
                (R::narrow(-slope), R::narrow(curvature));
        }
    }
}

impl<R: Real> System<'_, R> {
    /// The nodes, and the Laplacian and the harmonics among them.
    fn fill_angular(&mut self) {
        let (multipoles, nodes) = (self.multipoles, self.multipoles.count());
        for (node, vector) in self.basis.chunks_exact_mut(nodes).enumerate() {
            self.cosines[node] = R::narrow(multipoles.node(node, vector));
        }
        for (row, own) in self.basis.chunks_exact(nodes).enumerate() {
            for (column, other) in self.basis.chunks_exact(nodes).enumerate() {
                let term = |index: usize| own[index] * other[index] * multipoles.eigenvalue(index);
                let entry = (0..nodes).fold(R::Wide::zero(), |sum, index| sum + term(index));
                self.matrix[(row / BLOCK * nodes + column) * BLOCK + row % BLOCK] =
                    R::narrow(entry);
            }
            let mut sums = [R::Wide::zero(); PROFILES];
            multipoles.on_equator::<R::Wide>(|index, harmonics| {
                sums = core::array::from_fn(|k| sums[k] + own[index] * harmonics[k]);
            });
            self.harmonics[row * PROFILES..][..PROFILES].copy_from_slice(&sums.map(R::narrow));
        }
    }
}

impl Systems {
    /// Builds every table, in memory that is zero.
    pub fn fill<R: Real>(
        &self,
        memory: &mut [u8],
        kerr: &Kerr<R::Wide>,
        grid: &Grid,
        stencil: &Stencil<R>,
    ) {
        let (shared, systems) = self.carve::<R>(memory);
        fill_edges(shared.edges, stencil);
        let unit = stencil.acceleration_unit(grid.spacing);
        let slope_unit = stencil.first_unit.widen() / (unit * grid.spacing);
        for mut system in systems {
            system.fill_angular();
            for point in 0..grid.points {
                let own = Teukolsky::new(kerr, grid, point as f64, system.multipoles.m);
                let second = R::narrow(own.psi_second).widen();
                let coefficients = [
                    second,
                    own.psi_first.re * slope_unit,
                    own.psi_first.im * slope_unit,
                    own.pi_first * slope_unit,
                    own.pi.re / unit,
                    own.pi.im / unit,
                    kerr.a * own.angular * 4.0 / unit,
                    own.psi.re / unit + second * stencil.centre(),
                    own.psi.im / unit,
                    -own.angular / unit,
                ];
                for (row, value) in
                    system.coefficients.chunks_exact_mut(self.stride).zip(coefficients)
                {
                    row[MARGIN + point] = R::narrow(value);
                }
                for (row, cosine) in
                    system.mobilities.chunks_exact_mut(self.stride).zip(&*system.cosines)
                {
                    row[MARGIN + point] =
                        R::narrow(R::Wide::one() / own.inertia(kerr.a, cosine.widen()));
                }
            }
        }
    }
}
