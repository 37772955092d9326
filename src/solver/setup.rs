//! The tables that the kernel and the observers read, built in the wide precision and then rounded.

use core::ops::Range;

use num_traits::{One, Zero};

use super::modes::Modes;
use super::probe::{Probe, lag};
use super::state::State;
use super::subgrid::POTENTIAL_CAP;
use super::workspace::{Gauge, NO_PARTICLE, slots};
use crate::geometry::{Coefficients, Grid, Layers};
use crate::kernel::{EDGE_COLUMNS, EDGE_ROWS, EDGE_SIZE, Real, edge_start};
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
    [unit, pi_unit]: [R::Wide; 2],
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
        matrix[(EDGE_COLUMNS + column) * EDGE_ROWS] = R::narrow(pi / pi_unit);
    }
}

impl<R: Real> State<R> {
    /// Builds every table of the grid `index`, in memory that is zero.
    pub(super) fn fill_workspace(&self, memory: &mut [u8], index: usize, modes: Modes<'_>) {
        let (level, subgrid) = (&self.levels[index], self.config.subgrid(index));
        let parts = level.carve::<R>(memory);
        for (index, slot) in slots(&self.config, &modes).enumerate() {
            parts.slots[index] = slot;
            parts.couplings[index] = coupling(slot.mode());
        }
        let (grid, time_step) = (&level.grid, R::Wide::from(level.time_step));
        for (slot, own) in
            parts.slots.iter().zip(parts.own_potentials.chunks_exact_mut(grid.points))
        {
            for (index, value) in own.iter_mut().enumerate() {
                *value =
                    grid.coefficients(index as f64, time_step).reduced_potential(slot.equation);
            }
        }
        let mut first_record = 0;
        for (number, gauge) in parts.gauges.iter_mut().enumerate() {
            let depth = self.config.history_depth(&subgrid, number) as usize;
            *gauge = Gauge { first_point: 0, first_record, depth };
            first_record += depth;
        }
        let size = level.layout.record_size();
        for record in parts.history.chunks_exact_mut(size).take(level.layout.records) {
            record[size - 1] = NO_PARTICLE.into();
        }
        match (level.systems, self.config.scheme.hole.kerr()) {
            (Some(systems), Some(kerr)) => systems.fill(memory, &kerr, grid, &self.stencil),
            _ => self.fill_operator(memory, index),
        }
        self.fill_probes(memory, index);
    }

    /// The kernel's coefficients, in the unit of its sums.
    pub(super) fn fill_operator(&self, memory: &mut [u8], index: usize) {
        let (level, stencil) = (&self.levels[index], &self.stencil);
        let (layout, grid, time_step) = (level.layout, level.grid, R::Wide::from(level.time_step));
        let parts = level.carve::<R>(memory);
        let subgrid = self.config.subgrid(index);
        let cap = match subgrid.is_far() {
            true => R::Wide::from(POTENTIAL_CAP / (grid.spacing * grid.spacing)),
            false => f64::MAX.into(),
        };
        let unit = stencil.acceleration_unit(grid.spacing);
        let pi_unit = if self.evolves_momentum(&subgrid) { R::Wide::one() } else { unit };
        let slope_in = |unit: R::Wide| stencil.first_unit.widen() / (unit * grid.spacing);
        let centred =
            if subgrid.has_wall() { 0 } else { stencil.reach }..grid.points - stencil.reach;
        for index in 0..grid.points {
            let equation = grid.coefficients(index as f64, time_step);
            let mut centre = R::Wide::zero();
            if centred.contains(&index) {
                let coefficients = [
                    equation.psi_second,
                    equation.psi_first * slope_in(unit),
                    equation.pi_first * slope_in(pi_unit),
                    equation.pi / pi_unit,
                ];
                for (array, value) in parts.layer.chunks_exact_mut(layout.padded).zip(coefficients)
                {
                    array[MARGIN + index] = R::narrow(value);
                }
                centre = parts.layer[MARGIN + index].widen() * stencil.centre();
            } else {
                fill_edge_row(
                    parts.edges,
                    &grid,
                    [index, stencil.reach],
                    &equation,
                    [unit, pi_unit],
                );
            }
            for slot in parts.slots.iter() {
                let potential =
                    match parts.own_potentials.get(slot.potential as usize * grid.points + index) {
                        Some(&own) => own,
                        None => equation.reduced_potential(slot.equation),
                    };
                let potential = if potential > cap { cap } else { potential };
                let diagonal = R::narrow(centre + equation.psi(potential) / unit);
                for field in slot.fields() {
                    let origin = layout.origin(layout.diagonal(slot, field), 0, 1);
                    parts.diagonals[origin + index * layout.width] = diagonal;
                }
            }
        }
    }

    /// The weights with which each observer reads the fields.
    pub(super) fn fill_probes(&self, memory: &mut [u8], index: usize) {
        let level = &self.levels[index];
        let parts = level.carve::<R>(memory);
        for (number, terms) in
            parts.potential_terms.chunks_exact_mut(level.layout.fields).enumerate()
        {
            let observer = self.config.observer(number);
            let probe = Probe::new(&level.grid, level.time_step, observer);
            (parts.gauges[number].first_point, parts.weights[number]) =
                (probe.first, probe.weights);
            parts.lags[number] = lag(&level.grid, observer);
            for slot in parts.slots.iter() {
                let mut own = parts.own_potentials.chunks_exact(level.grid.points);
                let own = own.nth(slot.potential as usize);
                terms[slot.fields()].fill(probe.potential_term(slot.equation, own));
            }
        }
    }
}
