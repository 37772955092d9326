//! The inner loops: one stage, or the filter, over a run of points.
//!
//! Every slice here starts `MARGIN` points before the first point of the run. A point gets the
//! same operations in the same order whatever the lanes hold, and so the same bits.

use super::tableau::Stage;
use super::{EDGE_COLUMNS, EDGE_ROWS, EDGE_SIZE, MAX_TIMES, Stencil};
use crate::real::Arithmetic;
use crate::simd::{Cursor, Lanes, Vector, sweep};

/// Ψ and Π.
pub(super) type Fields<'a, R> = [&'a [R]; 2];
pub(super) type FieldsMut<'a, R> = [&'a mut [R]; 2];

const FLAT_UNROLL: usize = 4;
const LAYER_UNROLL: usize = 2;

#[inline(always)]
fn splat_all<V: Vector, const N: usize>(values: &[V::Real; N]) -> [V; N] {
    let mut vectors = [V::splat(values[0]); N];
    for k in 1..N {
        vectors[k] = V::splat(values[k]);
    }
    vectors
}

/// S₂f if `EVEN`, else S₁f.
#[inline(always)]
fn neighbours<L: Lanes, const REACH: usize, const EVEN: bool>(
    f: Cursor<'_, L>,
    weights: &[L::Vector; 4],
) -> L::Vector {
    let mut sum = if EVEN { f.at(1) + f.at(-1) } else { f.at(1) - f.at(-1) };
    for k in 2..REACH as isize + 1 {
        let pair = if EVEN { f.at(k) + f.at(-k) } else { f.at(k) - f.at(-k) };
        sum = weights[k as usize - 1].mul_add(pair, sum);
    }
    sum
}

/// A stage on a run of points. `arrays` are Ψ and Π at the start of the step, Ψ and Π of the
/// previous stage, and the diagonal.
pub(super) struct Run<'a, R> {
    pub stencil: &'a Stencil<R>,
    pub stage: &'a Stage<R>,
    pub count: usize,
    pub arrays: [&'a [R]; 5],
    /// A place to fetch into the cache, in values from Ψ at the start of the step. It may wrap.
    pub ahead: usize,
}

/// A stage between the layers, where only Ψ″ is needed.
#[inline(always)]
pub(super) fn flat<L: Lanes, const REACH: usize>(
    run: Run<'_, L::Real>,
    next: FieldsMut<'_, L::Real>,
) {
    let second = splat_all(&run.stencil.second);
    let [velocity, acceleration]: [L::Vector; 2] = splat_all(&run.stage.shares);
    sweep::<L, FLAT_UNROLL, 5, 0, 2>(
        run.count,
        run.arrays,
        [],
        next,
        #[inline(always)]
        |[psi_start, pi_start, psi, pi, diagonal], [], _| {
            if !L::PACKED && L::Vector::IS_REGISTER {
                psi_start.prefetch(run.ahead);
            }
            let sum = diagonal.at(0).mul_add(psi.at(0), neighbours::<L, REACH, true>(psi, &second));
            [velocity.mul_add(pi.at(0), psi_start.at(0)), acceleration.mul_add(sum, pi_start.at(0))]
        },
    );
}

/// A stage in a layer. With the coefficients of the flat region it gives the bits of [`flat`].
#[inline(always)]
pub(super) fn layer<L: Lanes, const REACH: usize>(
    run: Run<'_, L::Real>,
    coefficients: [&[L::Real]; 4],
    next: FieldsMut<'_, L::Real>,
) {
    let (second, first) = (splat_all(&run.stencil.second), splat_all(&run.stencil.first));
    let [velocity, acceleration]: [L::Vector; 2] = splat_all(&run.stage.shares);
    sweep::<L, LAYER_UNROLL, 5, 4, 2>(
        run.count,
        run.arrays,
        coefficients,
        next,
        #[inline(always)]
        |[psi_start, pi_start, psi, pi, diagonal], c, _| {
            if !L::PACKED && L::Vector::IS_REGISTER {
                psi_start.prefetch(run.ahead);
            }
            let mut sum = c[0] * neighbours::<L, REACH, true>(psi, &second);
            sum = diagonal.at(0).mul_add(psi.at(0), sum);
            sum = c[3].mul_add(pi.at(0), sum);
            sum = c[1].mul_add(neighbours::<L, REACH, false>(psi, &first), sum);
            sum = c[2].mul_add(neighbours::<L, REACH, false>(pi, &first), sum);
            [velocity.mul_add(pi.at(0), psi_start.at(0)), acceleration.mul_add(sum, pi_start.at(0))]
        },
    );
}

/// Adds one vector of an edge's rows, from `row` on, to Π. `end` is the previous stage at the
/// points nearest the end, with no margin.
#[inline(always)]
pub(super) fn edge<L: Lanes, const REACH: usize>(
    stage: &Stage<L::Real>,
    matrix: &[L::Real],
    row: usize,
    end: Fields<'_, L::Real>,
    next_pi: &mut [L::Real],
) {
    let (matrix, row) = (&matrix[..EDGE_SIZE], row.min(EDGE_ROWS - L::POINTS));
    let mut sums = [L::Vector::splat(bytemuck::Zeroable::zeroed()); 2];
    for part in 0..2 {
        let values = &end[part][..(2 * REACH + 2) * L::FIELDS];
        for column in 0..2 * REACH + 2 {
            let weights = L::per_point(&matrix[(part * EDGE_COLUMNS + column) * EDGE_ROWS + row..]);
            sums[part] = weights.mul_add(L::per_field(&values[column * L::FIELDS..]), sums[part]);
        }
    }
    let (acceleration, sum) = (L::Vector::splat(stage.shares[1]), sums[0] + sums[1]);
    sweep::<L, 1, 0, 0, 1>(
        L::POINTS,
        [],
        [],
        [next_pi],
        #[inline(always)]
        |[], [], [pi]| [acceleration.mul_add(sum, pi)],
    );
}

/// Sets `row` to G δ + F δ′.
#[inline(always)]
pub(super) fn mix<L: Lanes>(
    count: usize,
    [g, f]: [&[L::Real]; 2],
    profiles: [&[L::Real]; 2],
    row: &mut [L::Real],
) {
    let (g, f) = (L::per_field(g), L::per_field(f));
    sweep::<L, 1, 0, 2, 1>(
        count,
        [],
        profiles,
        [row],
        #[inline(always)]
        |[], [delta, slope], _| [g.mul_add(delta, f * slope)],
    );
}

/// Adds a stage's share of the forcing at each time to Π.
#[inline(always)]
pub(super) fn force<L: Lanes>(
    stage: &Stage<L::Real>,
    count: usize,
    rows: [&[L::Real]; MAX_TIMES],
    next_pi: &mut [L::Real],
) {
    let weights: [L::Vector; MAX_TIMES] = splat_all(&stage.forcing);
    sweep::<L, 1, MAX_TIMES, 0, 1>(
        count,
        rows,
        [],
        [next_pi],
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
    count: usize,
    from: &[L::Real],
    to: &mut [L::Real],
) {
    let (weights, damping): ([L::Vector; 5], _) =
        (splat_all(&stencil.filter), L::Vector::splat(stencil.damping));
    sweep::<L, FLAT_UNROLL, 1, 0, 1>(
        count,
        [from],
        [],
        [to],
        #[inline(always)]
        |[f], [], _| {
            let farthest = REACH as isize + 1;
            let mut sum = weights[0].mul_add(f.at(0), f.at(farthest) + f.at(-farthest));
            for k in 1..farthest {
                sum = weights[k as usize].mul_add(f.at(k) + f.at(-k), sum);
            }
            [damping.mul_add(sum, f.at(0))]
        },
    );
}

/// Moves `count` points of a window back by `distance` points, to the window's start.
#[inline(always)]
pub(super) fn slide<L: Lanes>(window: &mut [L::Real], distance: usize, count: usize) {
    let (to, from) = window.split_at_mut(distance * L::FIELDS);
    sweep::<L, 1, 1, 0, 1>(
        count,
        [from],
        [],
        [to],
        #[inline(always)]
        |[value], [], _| [value.at(0)],
    );
}
