//! The tables that the kernel and the observers read, built in the wide precision and then rounded.

use num_traits::Zero;

use super::Solver;
use super::readings::{Observer, PROBE_SIZE, Probe};
use super::workspace::slots;
use crate::geometry::{Equation, MAX_L, Mode};
use crate::kernel::{EDGE_COLUMNS, EDGE_ROWS, EDGE_SIZE, Real, edge_start};
use crate::memory::Memory;
use crate::real::polynomial::lagrange_weights;
use crate::simd::MARGIN;
use crate::source::coupling;

const MAX_POTENTIALS: usize = 2 * MAX_L as usize;

/// Writes the dense row of the point `index` into the matrix of the nearer edge.
///
/// Such a row takes ∂ρ from the nearest p + 1 points and ∂ρ² from the nearest p + 2.
fn fill_edge_row<R: Real>(
    edges: &mut [R],
    [index, points, reach]: [usize; 3],
    equation: &Equation<R::Wide>,
    spacing: f64,
    unit: R::Wide,
) {
    let columns = 2 * reach + 2;
    let side = usize::from(index >= reach);
    let (first_column, first_row) = [(0, 0), (points - columns, points - reach)][side];
    let from = |first: usize| {
        move |j: usize| R::Wide::from((first + j) as f64 - index as f64) * spacing
    };
    let [_, _, second] = lagrange_weights::<R::Wide, 3>(columns, from(first_column));
    let [value, first] = lagrange_weights::<R::Wide, 2>(columns - 1, from(first_column + side));
    let matrix = &mut edges[side * EDGE_SIZE + index - edge_start(first_row)..];
    for (column, second) in second.into_iter().enumerate().take(columns) {
        let (value, first) = match column.checked_sub(side) {
            Some(j) => (value[j], first[j]),
            None => (R::Wide::zero(), R::Wide::zero()),
        };
        let psi = equation.psi_second * second + equation.psi_first * first;
        let pi = equation.pi_first * first + equation.pi * value;
        matrix[column * EDGE_ROWS] = R::narrow(psi / unit);
        matrix[(EDGE_COLUMNS + column) * EDGE_ROWS] = R::narrow(pi / unit);
    }
}

impl<R: Real, M: Memory> Solver<R, M> {
    /// `unit` is the acceleration that one unit of the kernel's sums stands for.
    pub(super) fn fill_workspace(&mut self, modes: impl Iterator<Item = Mode> + Clone, unit: R::Wide) {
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
                for (array, value) in parts.layer.chunks_exact_mut(layout.padded).zip(coefficients) {
                    array[MARGIN + index] = R::narrow(value);
                }
                centre = parts.layer[MARGIN + index].widen() * stencil.centre();
            } else {
                let place = [index, grid.points, stencil.reach];
                fill_edge_row(parts.edges, place, &equation, grid.spacing, unit);
            }
            let diagonals: heapless::Vec<R, MAX_POTENTIALS> =
                examples.iter().map(|&mode| R::narrow(centre + equation.psi(mode) / unit)).collect();
            for slot in parts.slots.iter() {
                for field in slot.fields() {
                    let at = layout.origin(layout.diagonal(slot, field), 0, 1) + index * layout.width;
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
