//! The inner loops: one stage, or the filter, over a run of points.
//!
//! Every slice here starts `MARGIN` points before point 0.

use core::ops::Range;

use super::formulas::{Constants, Filter, splat_all};
use super::tableau::Stage;
use super::{EDGE_COLUMNS, EDGE_ROWS, EDGE_SIZE, MAX_TIMES, Stencil};
use crate::real::Arithmetic;
use crate::simd::{Ahead, Lanes, Neighbours, Vector, sweep};

/// Ψ and Π.
pub(super) type Fields<'a, R> = [&'a [R]; 2];
pub(super) type FieldsMut<'a, R> = [&'a mut [R]; 2];

/// The weights of loops, for [`sweep`]. The last are short, and not worth unrolling.
const LIGHT: usize = 1;
const HEAVY: usize = 2;
const ROLLED: usize = 4;

#[inline(always)]
pub(super) fn shared<'a, R>([psi, pi]: &'a FieldsMut<'_, R>) -> Fields<'a, R> {
    [psi, pi]
}

#[inline(always)]
pub(super) fn reborrow<'a, R>([psi, pi]: &'a mut FieldsMut<'_, R>) -> FieldsMut<'a, R> {
    [psi, pi]
}

#[inline(always)]
pub(super) fn cut<'a, R>(
    [psi, pi]: &'a mut FieldsMut<'_, R>,
    values: Range<usize>,
) -> FieldsMut<'a, R> {
    [&mut psi[values.clone()], &mut pi[values]]
}

/// A stage. `arrays` are Ψ and Π at the start of the step, Ψ and Π of the previous stage, and the
/// diagonal.
pub(super) struct Run<'a, R> {
    pub stencil: &'a Stencil<R>,
    pub stage: &'a Stage<R>,
    pub arrays: [&'a [R]; 5],
    pub ahead: Ahead<R>,
}

/// A stage between the layers.
#[inline(always)]
pub(super) fn flat<L: Lanes, const REACH: usize>(
    run: &Run<'_, L::Real>,
    points: Range<usize>,
    next: FieldsMut<'_, L::Real>,
) {
    let stage = Constants::new(run.stencil, run.stage);
    sweep::<L, LIGHT, 5, 0, 2>(
        points,
        run.arrays,
        [],
        next,
        Some(run.ahead),
        #[inline(always)]
        |[psi_start, pi_start, psi, pi, diagonal], [], _| {
            [
                stage.drift(psi_start.at(0), pi.at(0)),
                stage.kick::<REACH>(pi_start.at(0), psi, diagonal.at(0)),
            ]
        },
    );
}

/// A stage in a layer.
#[inline(always)]
pub(super) fn layer<L: Lanes, const REACH: usize>(
    run: &Run<'_, L::Real>,
    points: Range<usize>,
    coefficients: [&[L::Real]; 4],
    next: FieldsMut<'_, L::Real>,
) {
    let stage = Constants::new(run.stencil, run.stage);
    sweep::<L, HEAVY, 5, 4, 2>(
        points,
        run.arrays,
        coefficients,
        next,
        Some(run.ahead),
        #[inline(always)]
        |[psi_start, pi_start, psi, pi, diagonal], coefficients, _| {
            stage.layer::<REACH>(
                [psi_start.at(0), pi_start.at(0)],
                [psi, pi],
                diagonal.at(0),
                coefficients,
            )
        },
    );
}

/// Adds an edge's `rows` to Π. `end` is the previous stage at the points nearest the end, with no
/// margin, and `next_pi` begins where the matrix does.
#[inline(always)]
pub(super) fn edge<L: Lanes, const REACH: usize>(
    stage: &Stage<L::Real>,
    matrix: &[L::Real],
    rows: Range<usize>,
    end: Fields<'_, L::Real>,
    next_pi: &mut [L::Real],
) {
    let (acceleration, zero) =
        (L::Vector::splat(stage.shares[1]), L::Vector::splat(bytemuck::Zeroable::zeroed()));
    let mut values = [[zero; EDGE_COLUMNS]; 2];
    for part in 0..2 {
        let end = &end[part][..(2 * REACH + 2) * L::FIELDS];
        for column in 0..2 * REACH + 2 {
            values[part][column] = L::per_field(&end[column * L::FIELDS..]);
        }
    }
    let mut row = rows.start - rows.start % L::POINTS;
    while row < rows.end {
        let (weights, mut sums) = (&matrix[row..][..EDGE_SIZE - EDGE_ROWS + L::POINTS], [zero; 2]);
        for column in 0..2 * REACH + 2 {
            for part in 0..2 {
                let weights = L::per_point(&weights[(part * EDGE_COLUMNS + column) * EDGE_ROWS..]);
                sums[part] = weights.mul_add(values[part][column], sums[part]);
            }
        }
        sweep::<L, ROLLED, 0, 0, 1>(
            row..row + L::POINTS,
            [],
            [],
            [&mut *next_pi],
            None,
            #[inline(always)]
            |[], [], [pi]| [acceleration.mul_add(sums[0] + sums[1], pi)],
        );
        row += L::POINTS;
    }
}

/// Sets `row` to G δ + F δ′.
#[inline(always)]
pub(super) fn mix<L: Lanes>(
    points: Range<usize>,
    [g, f]: [&[L::Real]; 2],
    profiles: [&[L::Real]; 2],
    row: &mut [L::Real],
) {
    let (g, f) = (L::per_field(g), L::per_field(f));
    sweep::<L, ROLLED, 0, 2, 1>(
        points,
        [],
        profiles,
        [row],
        None,
        #[inline(always)]
        |[], [delta, slope], _| [g.mul_add(delta, f * slope)],
    );
}

/// Adds a stage's share of the forcing at each time to Π.
#[inline(always)]
pub(super) fn force<L: Lanes>(
    stage: &Stage<L::Real>,
    points: Range<usize>,
    rows: [&[L::Real]; MAX_TIMES],
    next_pi: &mut [L::Real],
) {
    let weights: [L::Vector; MAX_TIMES] = splat_all(&stage.forcing);
    sweep::<L, ROLLED, MAX_TIMES, 0, 1>(
        points,
        rows,
        [],
        [next_pi],
        None,
        #[inline(always)]
        |rows, [], [pi]| {
            let mut sum = weights[0] * rows[0].at(0);
            for j in 1..MAX_TIMES {
                sum = weights[j].mul_add(rows[j].at(0), sum);
            }
            [pi + sum]
        },
    );
}

/// Kreiss–Oliger dissipation of one array.
#[inline(always)]
pub(super) fn filter<L: Lanes, const REACH: usize>(
    stencil: &Stencil<L::Real>,
    points: Range<usize>,
    from: &[L::Real],
    to: &mut [L::Real],
) {
    let filter = Filter::new(stencil);
    sweep::<L, LIGHT, 1, 0, 1>(
        points,
        [from],
        [],
        [to],
        None,
        #[inline(always)]
        |[f], [], _| [filter.apply::<REACH>(f)],
    );
}

/// Copies the first `count` points.
#[inline(always)]
pub(super) fn copy<L: Lanes>(count: usize, from: Fields<'_, L::Real>, to: FieldsMut<'_, L::Real>) {
    sweep::<L, ROLLED, 2, 0, 2>(
        0..count,
        from,
        [],
        to,
        None,
        #[inline(always)]
        |[psi, pi], [], _| [psi.at(0), pi.at(0)],
    );
}
