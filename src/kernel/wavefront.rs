//! The order in which a step visits the grid.
//!
//! All stages and the filter run over one tile before the next tile is touched, so a long grid
//! passes through the cache once a step. Each pass trails the one before by `lag` points, more
//! than a stencil reaches. Nothing is computed twice, and the result does not depend on the tiles.
//! The stages alternate between two small windows that slide along with the tile.

use core::ops::Range;

use super::passes::{self, Fields, FieldsMut, Run};
use super::tableau::Stage;
use super::{FieldStep, Forcing, MAX_TIMES, Operator, edge_start, padded};
use crate::real::Storage;
use crate::simd::{Job, MARGIN, Vector};

/// The points in a tile: seven arrays of this length fit in a 32 KB cache.
const fn tile<R>() -> usize {
    if size_of::<R>() == 4 { 768 } else { 384 }
}

/// The last tile takes in a remainder up to this long, so that it holds all of the outer edge.
const REMAINDER: usize = 8 * MARGIN;
/// The most points by which the last pass can trail the first, with room for its stencil.
const TRAIL: usize = 9 * MARGIN;

fn window_size<R>(points: usize) -> usize {
    padded(TRAIL + points.min(tile::<R>() + REMAINDER))
}

/// The length of the scratch array that a step needs.
pub(crate) fn scratch_size<R>(points: usize) -> usize {
    4 * window_size::<R>(points)
}

#[inline(always)]
fn overlap(a: &Range<usize>, b: Range<usize>) -> Range<usize> {
    a.start.max(b.start)..a.end.min(b.end)
}

/// Ψ and Π in arrays where point `first` is at index `MARGIN`. `first` may be negative, and wraps.
struct View<F> {
    fields: F,
    first: usize,
}

impl<'a, R> View<Fields<'a, R>> {
    #[inline(always)]
    fn from(&self, point: usize) -> Fields<'a, R> {
        let index = point.wrapping_sub(self.first);
        [&self.fields[0][index..], &self.fields[1][index..]]
    }
}

impl<R> View<FieldsMut<'_, R>> {
    #[inline(always)]
    fn from(&mut self, point: usize) -> FieldsMut<'_, R> {
        let (index, [psi, pi]) = (point.wrapping_sub(self.first), &mut self.fields);
        [&mut psi[index..], &mut pi[index..]]
    }

    #[inline(always)]
    fn shared(&self) -> View<Fields<'_, R>> {
        View { fields: [self.fields[0], self.fields[1]], first: self.first }
    }
}

/// One stage on the points of one tile.
struct Pass<'a, R> {
    operator: &'a Operator<'a, R>,
    stage: &'a Stage<R>,
    points: Range<usize>,
    diagonal: &'a [R],
    start: View<Fields<'a, R>>,
    previous: View<Fields<'a, R>>,
    fetch: (&'a [R], usize),
}

impl<R: Storage> Pass<'_, R> {
    #[inline(always)]
    fn run(&self, points: &Range<usize>) -> Run<'_, R> {
        Run {
            count: points.end - points.start,
            start: self.start.from(points.start),
            previous: self.previous.from(points.start),
            diagonal: &self.diagonal[points.start..],
            fetch: (&self.fetch.0[points.start..], self.fetch.1),
        }
    }

    /// y = U + dt/(k+1) Ly.
    #[inline(always)]
    fn propagate<V: Vector<Real = R>, const REACH: usize>(&self, next: &mut View<FieldsMut<'_, R>>) {
        let Operator { stencil, points: total, ref flat, layer, edges, .. } = *self.operator;
        let flat_start = flat.start.next_multiple_of(V::LANES);
        let flat_end = (flat.end - flat.end % V::LANES).max(flat_start);
        let points = overlap(&self.points, flat_start..flat_end);
        if !points.is_empty() {
            passes::flat::<V, REACH>(stencil, self.stage, self.run(&points), next.from(points.start));
        }
        for side in 0..2 {
            let (region, rows, first_column) = match side {
                0 => (0..flat_start, 0..REACH, 0),
                _ => (flat_end..usize::MAX, total - REACH..total, total - 2 * REACH - 2),
            };
            let points = overlap(&self.points, region);
            if points.is_empty() {
                continue;
            }
            let (at, run) = (points.start, self.run(&points));
            let layer = [&layer[0][at..], &layer[1][at..], &layer[2][at..], &layer[3][at..]];
            passes::layer::<V, REACH>(stencil, self.stage, run, layer, next.from(at));
            if !points.contains(&rows.start) {
                continue;
            }
            let end = self.previous.from(first_column + MARGIN);
            let mut at = rows.start - rows.start % V::LANES;
            while at < rows.end {
                let ([_, pi], row) = (next.from(at), at - edge_start(rows.start));
                passes::edge::<V, REACH>(self.stage, edges[side], row, end, pi);
                at += V::LANES;
            }
        }
    }

    /// y += dt Σⱼ wⱼ (1 − cⱼ)ᵏ fⱼ.
    #[inline(always)]
    fn force<V: Vector<Real = R>>(&self, forcing: &Forcing<'_, R>, next: &mut View<FieldsMut<'_, R>>) {
        let points = overlap(&self.points, forcing.points.clone());
        if points.is_empty() {
            return;
        }
        let (stride, last) = (padded(forcing.points.len()), self.operator.tableau.times - 1);
        let mut rows = [&forcing.rows[points.start - forcing.points.start..]; MAX_TIMES];
        for (j, row) in rows.iter_mut().enumerate() {
            // A time that the tableau lacks has no weight, so any row will do.
            *row = &row[j.min(last) * stride..];
        }
        let [_, pi] = next.from(points.start);
        passes::combine::<V, MAX_TIMES, true>(points.len(), &self.stage.forcing, rows, pi);
    }
}

#[inline(always)]
fn mix<V: Vector>(forcing: &mut Forcing<'_, V::Real>, times: usize) {
    let Some((profiles, amplitudes)) = &forcing.mixture else { return };
    let (count, stride) = (forcing.points.len(), padded(forcing.points.len()));
    for (j, weights) in amplitudes[..times].iter().enumerate() {
        let pair = [&profiles[2 * j * stride..], &profiles[(2 * j + 1) * stride..]];
        passes::combine::<V, 2, false>(count, weights, pair, &mut forcing.rows[j * stride..]);
    }
}

/// U = the filtered last stage on `points`. The points that the filter would overreach from, and
/// the spare lanes of the last vector, are left unfiltered.
#[inline(always)]
fn finish<V: Vector, const REACH: usize>(
    operator: &Operator<'_, V::Real>,
    points: Range<usize>,
    from: Fields<'_, V::Real>,
    to: FieldsMut<'_, V::Real>,
) {
    for (from, to) in from.into_iter().zip(to) {
        passes::filter::<V, REACH>(operator.stencil, points.len(), from, to);
        let (from, to) = (&from[MARGIN..], &mut to[MARGIN..]);
        if points.start == 0 {
            to[..REACH + 1].copy_from_slice(&from[..REACH + 1]);
        }
        if points.end >= operator.points {
            let (end, zero) = (operator.points - points.start, bytemuck::Zeroable::zeroed());
            to[end - REACH - 1..end].copy_from_slice(&from[end - REACH - 1..end]);
            to[end..end + V::LANES].fill(zero);
        }
    }
}

/// A step with stencils that reach `REACH` points each way.
pub(super) struct Wavefront<'a, R, const REACH: usize>(pub FieldStep<'a, R>);

impl<R: Storage, const REACH: usize> Job<R> for Wavefront<'_, R, REACH> {
    #[inline(always)]
    fn run<V: Vector<Real = R>>(self) {
        let FieldStep { operator, diagonal, psi, pi, mut forcing, scratch } = self.0;
        if let Some(forcing) = &mut forcing {
            mix::<V>(forcing, operator.tableau.times);
        }
        let (stages, size) = (&operator.tableau.stages, window_size::<R>(operator.points));
        let (lag, end) = (V::LANES.max(8), operator.points.next_multiple_of(V::LANES));
        let trail = (stages.len() + 1) * lag;
        let (even, odd) = scratch.split_at_mut(2 * size);
        let first = trail.wrapping_neg();
        let mut next = View { fields: even.split_at_mut(size).into(), first };
        let mut last: View<FieldsMut<'_, R>> = View { fields: odd.split_at_mut(size).into(), first };
        let mut state = View { fields: [psi, pi], first: 0 };

        let mut front = 0;
        loop {
            let is_final = end - front <= tile::<R>() + REMAINDER;
            let points = |pass: usize| {
                let stop = if is_final { end } else { front + tile::<R>() - pass * lag };
                front.saturating_sub(pass * lag)..stop
            };
            for (k, stage) in stages.iter().enumerate() {
                // The stages take turns to fetch the next tile, or else the next field.
                let fetch = match (k % 4, is_final) {
                    (0, _) | (3, true) => (diagonal, 0),
                    (3, false) => (diagonal, tile::<R>() + trail),
                    (k, false) => (&*state.fields[k - 1], tile::<R>() + trail),
                    (k, true) => (&*state.fields[k - 1], 2 * padded(operator.points) - front),
                };
                let (start, points) = (state.shared(), points(k));
                let previous = if k == 0 { state.shared() } else { last.shared() };
                let pass = Pass { operator, stage, points, diagonal, start, previous, fetch };
                pass.propagate::<V, REACH>(&mut next);
                if let Some(forcing) = &forcing {
                    pass.force::<V>(forcing, &mut next);
                }
                core::mem::swap(&mut next, &mut last);
            }
            let points = points(stages.len());
            let (from, to) = (last.shared().from(points.start), state.from(points.start));
            finish::<V, REACH>(operator, points, from, to);
            if is_final {
                return;
            }
            for window in [&mut next, &mut last] {
                for field in &mut window.fields {
                    passes::slide::<V>(field, tile::<R>(), trail);
                }
                window.first = window.first.wrapping_add(tile::<R>());
            }
            front += tile::<R>();
        }
    }
}
