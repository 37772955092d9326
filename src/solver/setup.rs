//! The tables that the kernel and the observers read, built in the wide precision and then rounded.

use core::ops::Range;

use num_traits::Zero;

use super::Solver;
use super::readings::{Observer, Probe};
use super::workspace::{PROBE_SIZE, slots};
use crate::geometry::{Equation, Grid, Layers, MAX_L, Mode};
use crate::kernel::{EDGE_COLUMNS, EDGE_ROWS, EDGE_SIZE, Real, edge_start};
use crate::memory::Memory;
use crate::real::polynomial::lagrange_weights;
use crate::simd::MARGIN;
use crate::source::coupling;

const MAX_POTENTIALS: usize = 2 * MAX_L as usize;

/// Writes the dense row of the point `index` into the matrix of the nearer edge.
///
/// Such a row takes ∂ρ from the nearest p + 1 points and ∂ρ² from the nearest p + 2. The paper's
/// outgoing condition is unstable with those for p > 4, so at that end the order falls to 4.
fn fill_edge_row<R: Real>(
    edges: &mut [R],
    grid: &Grid,
    [index, reach]: [usize; 2],
    equation: &Equation<R::Wide>,
    unit: R::Wide,
) {
    let (columns, end, side) = (2 * reach + 2, grid.points, usize::from(index >= reach));
    let (first_column, first_row) = [(0, 0), (end - columns, end - reach)][side];
    let [for_first, for_second] = match (side, grid.layers, index) {
        (1, ..) => [end - columns + 1..end, end - columns..end],
        (_, Layers::Paper, 0 | 1) => [0..5, 0..6],
        (_, Layers::Paper, _) => [0..2 * index + 1, 0..2 * index + 1],
        _ => [0..columns - 1, 0..columns],
    };
    // Derivative `order` through `points`, as the weight of `point`.
    let weight = |order: usize, points: &Range<usize>, point: usize| {
        let node =
            |j: usize| R::Wide::from((points.start + j) as f64 - index as f64) * grid.spacing;
        match points.contains(&point) {
            true => lagrange_weights::<R::Wide, 3>(points.len(), node)[order][point - points.start],
            false => R::Wide::zero(),
        }
    };
    let matrix = &mut edges[side * EDGE_SIZE + index - edge_start(first_row)..];
    for (column, point) in (first_column..).take(columns).enumerate() {
        let first = weight(1, &for_first, point);
        let psi = equation.psi_second * weight(2, &for_second, point) + equation.psi_first * first;
        let pi = equation.pi_first * first + equation.pi * f64::from(point == index);
        matrix[column * EDGE_ROWS] = R::narrow(psi / unit);
        matrix[(EDGE_COLUMNS + column) * EDGE_ROWS] = R::narrow(pi / unit);
    }
}

impl<R: Real, M: Memory> Solver<R, M> {
    /// `unit` is the acceleration that one unit of the kernel's sums stands for.
    pub(super) fn fill_workspace(
        &mut self,
        modes: impl Iterator<Item = Mode> + Clone,
        unit: R::Wide,
    ) {
        let (layout, grid, stencil) = (self.layout, self.grid, self.stencil);
        let time_step = R::Wide::from(self.config.scheme.time_step());
        self.memory.as_mut()[..layout.size::<R>()].fill(0);
        let parts = layout.carve::<R>(self.memory.as_mut());

        // One mode for each potential.
        let mut examples: heapless::Vec<Mode, MAX_POTENTIALS> = heapless::Vec::new();
        examples.extend((0..layout.potentials).map(|_| Mode::DOMINANT));
        for (index, slot) in slots(modes).enumerate() {
            parts.slots[index] = slot;
            parts.couplings[index] = coupling(slot.mode());
            examples[slot.potential as usize] = slot.mode();
        }

        let slope_unit = stencil.first_unit.widen() / (unit * grid.spacing);
        for index in 0..grid.points {
            let equation = grid.equation(index as f64, time_step);
            let mut centre = R::Wide::zero();
            if (stencil.reach..grid.points - stencil.reach).contains(&index) {
                let coefficients = [
                    equation.psi_second,
                    equation.psi_first * slope_unit,
                    equation.pi_first * slope_unit,
                    equation.pi / unit,
                ];
                for (array, value) in parts.layer.chunks_exact_mut(layout.padded).zip(coefficients)
                {
                    array[MARGIN + index] = R::narrow(value);
                }
                centre = parts.layer[MARGIN + index].widen() * stencil.centre();
            } else {
                fill_edge_row(parts.edges, &grid, [index, stencil.reach], &equation, unit);
            }
            let diagonals: heapless::Vec<R, MAX_POTENTIALS> = examples
                .iter()
                .map(|&mode| R::narrow(centre + equation.psi(mode) / unit))
                .collect();
            for slot in parts.slots.iter() {
                for field in slot.fields() {
                    let at =
                        layout.origin(layout.diagonal(slot, field), 0, 1) + index * layout.width;
                    parts.diagonals[at] = diagonals[slot.potential as usize];
                }
            }
        }

        let radii = self.config.observers().iter().map(|&rstar| Observer::At(rstar));
        let observers = [Observer::Scri, Observer::Horizon].into_iter().chain(radii);
        let mut probes = parts.probes.chunks_exact_mut(PROBE_SIZE);
        for (observer, place) in observers.zip(parts.places) {
            let probe = Probe::new(&grid, &self.config.scheme, observer);
            *place = [R::Wide::from(probe.first as f64), probe.lag];
            for (&mode, weights) in examples.iter().zip(&mut probes) {
                weights.copy_from_slice(probe.weights(mode).as_flattened());
            }
        }
    }
}
