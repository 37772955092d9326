//! The tables that the kernel and the observers read, built in the wide precision and then rounded.

use core::ops::Range;

use num_traits::Zero;

use super::modes::Modes;
use super::probe::Probe;
use super::state::Solver;
use super::wave::Observer;
use super::workspace::{PROBE_SIZE, slots};
use crate::geometry::{Coefficients, Grid, Layers};
use crate::kernel::{EDGE_COLUMNS, EDGE_ROWS, EDGE_SIZE, Real, edge_start};
use crate::memory::Memory;
use crate::real::polynomial::lagrange_weights;
use crate::simd::MARGIN;
use crate::source::coupling;

/// Writes the dense row of the point `index` into the matrix of the nearer edge.
///
/// Such a row takes ∂ρ from the nearest p + 1 points and ∂ρ² from the nearest p + 2. The paper's
/// outgoing condition is unstable with those for p > 4, so at that end the order falls to 4.
fn fill_edge_row<R: Real>(
    edges: &mut [R],
    grid: &Grid,
    [index, reach]: [usize; 2],
    equation: &Coefficients<R::Wide>,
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
    /// Sets all fields to zero, and builds every table.
    pub(super) fn fill_workspace(&mut self, modes: Modes<'_>) {
        let (layout, grid) = (self.layout, self.grid);
        self.memory.as_mut()[..layout.size::<R>()].fill(0);
        let parts = layout.carve::<R>(self.memory.as_mut());
        for (index, slot) in slots(&self.config, &modes).enumerate() {
            parts.slots[index] = slot;
            parts.couplings[index] = coupling(slot.mode());
        }
        let time_step = R::Wide::from(self.config.scheme.time_step());
        for (slot, own) in
            parts.slots.iter().zip(parts.own_potentials.chunks_exact_mut(grid.points))
        {
            for (index, value) in own.iter_mut().enumerate() {
                *value =
                    grid.coefficients(index as f64, time_step).reduced_potential(slot.equation);
            }
        }
        self.fill_operator();
        self.fill_probes();
    }

    /// The kernel's coefficients, in the unit of its sums.
    pub(super) fn fill_operator(&mut self) {
        let (layout, grid, stencil) = (self.layout, self.grid, self.stencil);
        let time_step = R::Wide::from(self.config.scheme.time_step());
        let parts = layout.carve::<R>(self.memory.as_mut());
        let unit = stencil.acceleration_unit(grid.spacing);
        let slope_unit = stencil.first_unit.widen() / (unit * grid.spacing);
        for index in 0..grid.points {
            let equation = grid.coefficients(index as f64, time_step);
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
            for slot in parts.slots.iter() {
                let potential =
                    match parts.own_potentials.get(slot.potential as usize * grid.points + index) {
                        Some(&own) => own,
                        None => equation.reduced_potential(slot.equation),
                    };
                let diagonal = R::narrow(centre + equation.psi(potential) / unit);
                for field in slot.fields() {
                    let origin = layout.origin(layout.diagonal(slot, field), 0, 1);
                    parts.diagonals[origin + index * layout.width] = diagonal;
                }
            }
        }
    }

    /// The weights with which each observer reads the fields.
    pub(super) fn fill_probes(&mut self) {
        let (layout, grid) = (self.layout, self.grid);
        let parts = layout.carve::<R>(self.memory.as_mut());
        let radii = self.config.observers().iter().map(|&rstar| Observer::At(rstar));
        for (number, observer) in
            [Observer::Scri, Observer::Horizon].into_iter().chain(radii).enumerate()
        {
            let probe = Probe::new(&grid, &self.config.scheme, observer);
            parts.places[number] = [R::Wide::from(probe.first as f64), probe.lag];
            for slot in parts.slots.iter() {
                let potential = slot.potential as usize;
                let own = parts.own_potentials.chunks_exact(grid.points).nth(potential);
                let place =
                    &mut parts.probes[(number * layout.potentials + potential) * PROBE_SIZE..];
                place[..PROBE_SIZE]
                    .copy_from_slice(probe.weights(slot.equation, own).as_flattened());
            }
        }
    }
}
