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
use crate::simd::{Arranged, Job, Lanes, MARGIN, Vector};

/// The points in a tile.
const fn tile<R>(packed: bool) -> usize {
    match (packed, size_of::<R>()) {
        (true, _) => 512,
        (false, 4) => 640,
        (false, _) => 320,
    }
}

/// The last tile takes in a remainder up to this long, so that it holds all of the outer edge.
const REMAINDER: usize = 2 * MARGIN;
/// The most points by which the last pass can trail the first, with room for its stencil.
const TRAIL: usize = 9 * MARGIN;

fn window_size<R>(points: usize, fields: usize) -> usize {
    let bytes =
        padded(TRAIL + points.min(tile::<R>(fields > 1) + REMAINDER)) * fields * size_of::<R>();
    // A load waits for any recent store to the same offset in a 4 KB page, so stagger the windows.
    (bytes.saturating_sub(1280).next_multiple_of(4096) + 1280) / size_of::<R>()
}

/// The length of the scratch array for a step of `fields` fields at once.
pub(crate) fn scratch_size<R>(points: usize, fields: usize) -> usize {
    4 * window_size::<R>(points, fields)
}

#[inline(always)]
fn overlap(a: &Range<usize>, b: Range<usize>) -> Range<usize> {
    a.start.max(b.start)..a.end.min(b.end)
}

/// Ψ and Π in arrays whose first point is `first`, which may be negative, and then wraps.
struct View<F> {
    fields: F,
    first: usize,
}

impl<'a, R> View<Fields<'a, R>> {
    #[inline(always)]
    fn from<L: Lanes>(&self, point: usize) -> Fields<'a, R> {
        let index = point.wrapping_sub(self.first) * L::FIELDS;
        [&self.fields[0][index..], &self.fields[1][index..]]
    }
}

impl<R> View<FieldsMut<'_, R>> {
    #[inline(always)]
    fn from<L: Lanes>(&mut self, point: usize) -> FieldsMut<'_, R> {
        let (index, [psi, pi]) = (point.wrapping_sub(self.first) * L::FIELDS, &mut self.fields);
        [&mut psi[index..], &mut pi[index..]]
    }

    #[inline(always)]
    fn shared(&self) -> View<Fields<'_, R>> {
        View { fields: [self.fields[0], self.fields[1]], first: self.first }
    }
}

/// One stage on the points of one tile.
struct Pass<'a, L: Lanes> {
    operator: &'a Operator<'a, L::Real>,
    stage: &'a Stage<L::Real>,
    points: Range<usize>,
    diagonal: &'a [L::Real],
    start: View<Fields<'a, L::Real>>,
    previous: View<Fields<'a, L::Real>>,
    ahead: usize,
}

impl<L: Lanes> Pass<'_, L> {
    #[inline(always)]
    fn run(&self, points: &Range<usize>) -> Run<'_, L::Real> {
        let [psi_start, pi_start] = self.start.from::<L>(points.start);
        let [psi, pi] = self.previous.from::<L>(points.start);
        let arrays = [psi_start, pi_start, psi, pi, &self.diagonal[points.start * L::FIELDS..]];
        let count = points.end - points.start;
        Run { stencil: self.operator.stencil, stage: self.stage, count, arrays, ahead: self.ahead }
    }

    /// y = U + dt/(k+1) Ly.
    #[inline(always)]
    fn propagate<const REACH: usize>(&self, next: &mut View<FieldsMut<'_, L::Real>>) {
        let Operator { points: total, ref flat, layer, edges, .. } = *self.operator;
        let flat_start = flat.start.next_multiple_of(L::POINTS);
        let flat_end = (flat.end - flat.end % L::POINTS).max(flat_start);
        let points = overlap(&self.points, flat_start..flat_end);
        if !points.is_empty() {
            passes::flat::<L, REACH>(self.run(&points), next.from::<L>(points.start));
        }
        for (side, matrix) in edges.into_iter().enumerate() {
            let (region, rows, first_column) = match side {
                0 => (0..flat_start, 0..REACH, 0),
                _ => (flat_end..usize::MAX, total - REACH..total, total - 2 * REACH - 2),
            };
            let points = overlap(&self.points, region);
            if points.is_empty() {
                continue;
            }
            let at = points.start;
            let layer = [&layer[0][at..], &layer[1][at..], &layer[2][at..], &layer[3][at..]];
            passes::layer::<L, REACH>(self.run(&points), layer, next.from::<L>(at));
            if !points.contains(&rows.start) {
                continue;
            }
            let end = self.previous.from::<L>(first_column + MARGIN);
            let mut at = rows.start - rows.start % L::POINTS;
            while at < rows.end {
                let ([_, pi], row) = (next.from::<L>(at), at - edge_start(rows.start));
                passes::edge::<L, REACH>(self.stage, matrix, row, end, pi);
                at += L::POINTS;
            }
        }
    }

    /// y += dt Σⱼ wⱼ (1 − cⱼ)ᵏ fⱼ.
    #[inline(always)]
    fn force(&self, forcing: &Forcing<'_, L::Real>, next: &mut View<FieldsMut<'_, L::Real>>) {
        let points = overlap(&self.points, forcing.points.clone());
        if points.is_empty() {
            return;
        }
        let (stride, last) = (padded(forcing.points.len()), self.operator.tableau.times - 1);
        let mut rows = [&*forcing.rows; MAX_TIMES];
        for (j, row) in rows.iter_mut().enumerate() {
            // A time that the tableau lacks has no weight, so any row will do.
            *row = &row[(j.min(last) * stride + points.start - forcing.points.start) * L::FIELDS..];
        }
        let [_, pi] = next.from::<L>(points.start);
        passes::force::<L>(self.stage, points.len(), rows, pi);
    }
}

#[inline(always)]
fn mix<L: Lanes>(forcing: &mut Forcing<'_, L::Real>, times: usize) {
    let Some((profiles, amplitudes)) = forcing.mixture else { return };
    let (count, stride) = (forcing.points.len(), padded(forcing.points.len()));
    for (j, [g, f]) in amplitudes[..times].iter().enumerate() {
        let pair = [&profiles[2 * j * stride..], &profiles[(2 * j + 1) * stride..]];
        passes::mix::<L>(count, [g, f], pair, &mut forcing.rows[j * stride * L::FIELDS..]);
    }
}

/// U = the filtered last stage on `points`. The points from which the filter would reach past an
/// end are left unfiltered, and those past the end stay zero.
#[inline(always)]
fn finish<L: Lanes, const REACH: usize>(
    operator: &Operator<'_, L::Real>,
    points: Range<usize>,
    from: Fields<'_, L::Real>,
    to: FieldsMut<'_, L::Real>,
) {
    for (from, to) in from.into_iter().zip(to) {
        passes::filter::<L, REACH>(operator.stencil, points.len(), from, to);
        let (from, to) = (&from[MARGIN * L::FIELDS..], &mut to[MARGIN * L::FIELDS..]);
        let skipped = (REACH + 1) * L::FIELDS;
        if points.start == 0 {
            to[..skipped].copy_from_slice(&from[..skipped]);
        }
        if points.end >= operator.points {
            let end = (operator.points - points.start) * L::FIELDS;
            to[end - skipped..end].copy_from_slice(&from[end - skipped..end]);
            to[end..end + L::Vector::LANES].fill(bytemuck::Zeroable::zeroed());
        }
    }
}

/// All stages on a tile that is flat and has no forcing, as most of a long grid's are. It is the
/// general loop without its case distinctions, which cost a tenth of the time. `own` are Ψ, Π and
/// the diagonal from the windows' first point on. The last stage ends up in `odd`.
#[inline(always)]
fn plain_tile<L: Lanes, const REACH: usize>(
    operator: &Operator<'_, L::Real>,
    own: [&[L::Real]; 3],
    ahead: [usize; 4],
    [even_psi, even_pi]: &mut FieldsMut<'_, L::Real>,
    [odd_psi, odd_pi]: &mut FieldsMut<'_, L::Real>,
) {
    let (stencil, stages) = (operator.stencil, &operator.tableau.stages);
    let (count, lag) = (tile::<L::Real>(L::PACKED), lag::<L, REACH>());
    let length = count + 2 * MARGIN;
    let mut previous = [own[0], own[1]];
    for (k, [first, second]) in stages.as_chunks().0.iter().enumerate() {
        let at = (stages.len() + 1 - 2 * k) * lag;
        let arrays = [
            &own[0][at..][..length],
            &own[1][at..][..length],
            &previous[0][at..][..length],
            &previous[1][at..][..length],
            &own[2][at..][..length],
        ];
        let next = [&mut even_psi[at..][..length], &mut even_pi[at..][..length]];
        passes::flat::<L, REACH>(
            Run { stencil, stage: first, count, arrays, ahead: ahead[2 * k % 4] },
            next,
        );
        let at = at - lag;
        let arrays = [
            &own[0][at..][..length],
            &own[1][at..][..length],
            &even_psi[at..][..length],
            &even_pi[at..][..length],
            &own[2][at..][..length],
        ];
        let next = [&mut odd_psi[at..][..length], &mut odd_pi[at..][..length]];
        passes::flat::<L, REACH>(
            Run { stencil, stage: second, count, arrays, ahead: ahead[(2 * k + 1) % 4] },
            next,
        );
        previous = [odd_psi, odd_pi];
    }
}

/// The points by which each pass trails the one before.
#[inline(always)]
const fn lag<L: Lanes, const REACH: usize>() -> usize {
    (REACH + 1).next_multiple_of(L::POINTS)
}

/// A step with stencils that reach `REACH` points each way. See [`Lanes::PACKED`].
pub(super) struct Wavefront<'a, R, const REACH: usize, const PACKED: bool>(pub FieldStep<'a, R>);

impl<R: Storage, const REACH: usize, const PACKED: bool> Job<R>
    for Wavefront<'_, R, REACH, PACKED>
{
    #[inline(always)]
    fn run<V: Vector<Real = R>>(self) {
        step::<Arranged<V, PACKED>, REACH>(self.0);
    }
}

#[inline(always)]
fn step<L: Lanes, const REACH: usize>(step: FieldStep<'_, L::Real>) {
    let FieldStep { operator, diagonal, psi, pi, mut forcing, scratch } = step;
    if let Some(forcing) = &mut forcing {
        mix::<L>(forcing, operator.tableau.times);
    }
    let (stages, tile) = (&operator.tableau.stages, tile::<L::Real>(L::PACKED));
    let (lag, end) = (lag::<L, REACH>(), operator.points.next_multiple_of(L::POINTS));
    let (trail, size) =
        ((stages.len() + 1) * lag, window_size::<L::Real>(operator.points, L::FIELDS));
    let (first, (even, odd)) = (trail.wrapping_neg(), scratch.split_at_mut(2 * size));
    let mut next = View { fields: even.split_at_mut(size).into(), first };
    let mut last: View<FieldsMut<'_, _>> = View { fields: odd.split_at_mut(size).into(), first };
    // The stages take turns to fetch the next tile's arrays, so that memory is never idle.
    let beyond = |array: &[L::Real]| {
        let bytes = array.as_ptr().addr().wrapping_sub(psi.as_ptr().addr()).cast_signed();
        (bytes / size_of::<L::Real>().cast_signed()).cast_unsigned().wrapping_add(tile + trail)
    };
    let ahead = [0, beyond(psi), beyond(pi), beyond(diagonal)];
    let mut state = View { fields: [psi, pi], first: 0 };

    let mut front = 0;
    loop {
        let is_final = end - front <= tile + REMAINDER;
        let points = |pass: usize| {
            front.saturating_sub(pass * lag)..if is_final { end } else { front + tile - pass * lag }
        };
        let reached = front.wrapping_sub(trail)..front + tile;
        let is_plain = front >= trail + operator.flat.start
            && reached.end <= operator.flat.end
            && forcing
                .as_ref()
                .is_none_or(|forcing| overlap(&forcing.points, reached.clone()).is_empty());
        if is_plain && !is_final && !L::PACKED {
            let [psi, pi] = state.shared().from::<L>(reached.start);
            let own = [psi, pi, &diagonal[reached.start..]];
            plain_tile::<L, REACH>(operator, own, ahead, &mut next.fields, &mut last.fields);
        } else {
            for (k, stage) in stages.iter().enumerate() {
                let (start, points) = (state.shared(), points(k));
                let previous = if k == 0 { state.shared() } else { last.shared() };
                let pass = Pass::<L> {
                    operator,
                    stage,
                    points,
                    diagonal,
                    start,
                    previous,
                    ahead: ahead[k % 4],
                };
                pass.propagate::<REACH>(&mut next);
                if let Some(forcing) = &forcing {
                    pass.force(forcing, &mut next);
                }
                core::mem::swap(&mut next, &mut last);
            }
        }
        let points = points(stages.len());
        let (from, to) = (last.shared().from::<L>(points.start), state.from::<L>(points.start));
        finish::<L, REACH>(operator, points, from, to);
        if is_final {
            return;
        }
        for window in [&mut next, &mut last] {
            for field in &mut window.fields {
                passes::slide::<L>(field, tile, trail);
            }
            window.first = window.first.wrapping_add(tile);
        }
        front += tile;
    }
}
