//! The inner loops: one stage, or the filter, over a run of points.
//!
//! Every slice here starts `MARGIN` before the first point of the run.

use super::tableau::Stage;
use super::{EDGE_COLUMNS, EDGE_ROWS, EDGE_SIZE, MAX_TIMES, Stencil};
use crate::simd::{Cursor, Vector, load, sweep};

/// Ψ and Π.
pub(super) type Fields<'a, R> = [&'a [R]; 2];
pub(super) type FieldsMut<'a, R> = [&'a mut [R]; 2];

#[inline(always)]
fn splat_all<V: Vector, const N: usize>(values: &[V::Real; N]) -> [V; N] {
    let mut vectors = [V::splat(values[0]); N];
    for k in 1..N {
        vectors[k] = V::splat(values[k]);
    }
    vectors
}

/// S₂f.
#[inline(always)]
fn even_sum<V: Vector, const REACH: usize>(f: Cursor<'_, V>, weights: &[V; 4]) -> V {
    let mut sum = f.at(1) + f.at(-1);
    for k in 2..REACH as isize + 1 {
        sum = weights[k as usize - 1].mul_add(f.at(k) + f.at(-k), sum);
    }
    sum
}

/// S₁f.
#[inline(always)]
fn odd_sum<V: Vector, const REACH: usize>(f: Cursor<'_, V>, weights: &[V; 4]) -> V {
    let mut sum = f.at(1) - f.at(-1);
    for k in 2..REACH as isize + 1 {
        sum = weights[k as usize - 1].mul_add(f.at(k) - f.at(-k), sum);
    }
    sum
}

/// What a stage reads on a run of points.
pub(super) struct Run<'a, R> {
    pub count: usize,
    /// U, the fields at the start of the step.
    pub start: Fields<'a, R>,
    /// y, the previous stage.
    pub previous: Fields<'a, R>,
    pub diagonal: &'a [R],
    /// An array that is to be fetched into the cache, and how far ahead.
    pub fetch: (&'a [R], usize),
}

/// A stage between the layers, where only Ψ″ is needed.
#[inline(always)]
pub(super) fn flat<V: Vector, const REACH: usize>(
    stencil: &Stencil<V::Real>,
    stage: &Stage<V::Real>,
    Run { count, start, previous, diagonal, fetch }: Run<'_, V::Real>,
    next: FieldsMut<'_, V::Real>,
) {
    let second = splat_all::<V, 4>(&stencil.second);
    let (velocity, acceleration) = (V::splat(stage.velocity), V::splat(stage.acceleration));
    sweep::<V, 6, 2>(
        count,
        [start[0], start[1], previous[0], previous[1], diagonal, fetch.0],
        next,
        #[inline(always)]
        |[psi_start, pi_start, psi, pi, diagonal, ahead], _| {
            ahead.prefetch(fetch.1);
            let sum = diagonal.at(0).mul_add(psi.at(0), even_sum::<V, REACH>(psi, &second));
            [velocity.mul_add(pi.at(0), psi_start.at(0)), acceleration.mul_add(sum, pi_start.at(0))]
        },
    );
}

/// A stage in a layer.
#[inline(always)]
pub(super) fn layer<V: Vector, const REACH: usize>(
    stencil: &Stencil<V::Real>,
    stage: &Stage<V::Real>,
    Run { count, start, previous, diagonal, fetch }: Run<'_, V::Real>,
    [c0, c1, c2, c3]: [&[V::Real]; 4],
    next: FieldsMut<'_, V::Real>,
) {
    let (second, first) = (splat_all::<V, 4>(&stencil.second), splat_all::<V, 4>(&stencil.first));
    let (velocity, acceleration) = (V::splat(stage.velocity), V::splat(stage.acceleration));
    sweep::<V, 10, 2>(
        count,
        [start[0], start[1], previous[0], previous[1], diagonal, c0, c1, c2, c3, fetch.0],
        next,
        #[inline(always)]
        |[psi_start, pi_start, psi, pi, diagonal, c0, c1, c2, c3, ahead], _| {
            ahead.prefetch(fetch.1);
            let mut sum = c3.at(0).mul_add(pi.at(0), diagonal.at(0) * psi.at(0));
            sum = c0.at(0).mul_add(even_sum::<V, REACH>(psi, &second), sum);
            sum = c1.at(0).mul_add(odd_sum::<V, REACH>(psi, &first), sum);
            sum = c2.at(0).mul_add(odd_sum::<V, REACH>(pi, &first), sum);
            [velocity.mul_add(pi.at(0), psi_start.at(0)), acceleration.mul_add(sum, pi_start.at(0))]
        },
    );
}

/// Adds one vector of an edge's rows, from `row` on, to Π. `end` is y at the points nearest the end.
#[inline(always)]
pub(super) fn edge<V: Vector, const REACH: usize>(
    stage: &Stage<V::Real>,
    matrix: &[V::Real],
    row: usize,
    end: Fields<'_, V::Real>,
    next_pi: &mut [V::Real],
) {
    let (matrix, row) = (&matrix[..EDGE_SIZE], row.min(EDGE_ROWS - V::LANES));
    let mut sums = [V::splat(bytemuck::Zeroable::zeroed()); 2];
    for field in 0..2 {
        for (column, &value) in end[field][..2 * REACH + 2].iter().enumerate() {
            let weights: V = load(&matrix[(field * EDGE_COLUMNS + column) * EDGE_ROWS + row..]);
            sums[field] = weights.mul_add(V::splat(value), sums[field]);
        }
    }
    let (acceleration, sum) = (V::splat(stage.acceleration), sums[0] + sums[1]);
    sweep::<V, 0, 1>(
        V::LANES,
        [],
        [next_pi],
        #[inline(always)]
        |[], [pi]| [acceleration.mul_add(sum, pi)],
    );
}

/// Sets `out` to Σ weights[j]·rows[j], plus its old value if `ADD`.
#[inline(always)]
pub(super) fn combine<V: Vector, const N: usize, const ADD: bool>(
    count: usize,
    weights: &[V::Real; N],
    rows: [&[V::Real]; N],
    out: &mut [V::Real],
) {
    const { assert!(N <= MAX_TIMES) };
    let weights = splat_all::<V, N>(weights);
    sweep::<V, N, 1>(
        count,
        rows,
        [out],
        #[inline(always)]
        |rows, [old]| {
            let mut sum = weights[0] * rows[0].at(0);
            for j in 1..N {
                sum = weights[j].mul_add(rows[j].at(0), sum);
            }
            [if ADD { old + sum } else { sum }]
        },
    );
}

/// Kreiss–Oliger dissipation of one array.
#[inline(always)]
pub(super) fn filter<V: Vector, const REACH: usize>(
    stencil: &Stencil<V::Real>,
    count: usize,
    from: &[V::Real],
    to: &mut [V::Real],
) {
    let weights = splat_all::<V, 6>(&stencil.filter);
    sweep::<V, 1, 1>(
        count,
        [from],
        [to],
        #[inline(always)]
        |[f], _| {
            let mut change = weights[0] * f.at(0);
            for k in 1..REACH as isize + 2 {
                change = weights[k as usize].mul_add(f.at(k) + f.at(-k), change);
            }
            [f.at(0) + change]
        },
    );
}

/// Moves `count` points of a window back by `distance`, to the window's start.
#[inline(always)]
pub(super) fn slide<V: Vector>(window: &mut [V::Real], distance: usize, count: usize) {
    let (to, from) = window.split_at_mut(distance);
    sweep::<V, 1, 1>(
        count,
        [from],
        [to],
        #[inline(always)]
        |[value], _| [value.at(0)],
    );
}
