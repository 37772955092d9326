//! A step on any piece of the grid, stage by stage over tiles.
//!
//! All stages and the filter run over one tile before the next tile is touched. Each pass trails
//! the one before by more than a stencil reaches, so nothing is computed twice. The stages
//! alternate between two small windows that slide along with the tile.

use core::ops::Range;

use super::passes::{self, Fields, FieldsMut, Run, cut, reborrow, shared};
use super::tableau::Stage;
use super::{Forcing, MAX_TIMES, Operator, edge_start, padded};
use crate::simd::{Ahead, Lanes, MARGIN, Vector};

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

/// The length of each of the four arrays in the windows, for `fields` fields at once.
pub(super) fn window_size<R>(points: usize, fields: usize) -> usize {
    let longest = points.min(TRAIL + tile::<R>(fields > 1) + REMAINDER);
    let bytes = padded(longest) * fields * size_of::<R>();
    // A load waits for any recent store to the same offset in a 4 KB page, so stagger the windows.
    (bytes.saturating_sub(1280).next_multiple_of(4096) + 1280) / size_of::<R>()
}

#[inline(always)]
fn overlap(a: &Range<usize>, b: Range<usize>) -> Range<usize> {
    a.start.max(b.start)..a.end.min(b.end)
}

/// Replaces U on `piece` by its value after the step.
#[inline(always)]
pub(super) fn step<L: Lanes, const REACH: usize>(
    operator: &Operator<'_, L::Real>,
    piece: Range<usize>,
    mut state: FieldsMut<'_, L::Real>,
    diagonal: &[L::Real],
    forcing: Option<&Forcing<'_, L::Real>>,
    [even, odd]: &mut [FieldsMut<'_, L::Real>; 2],
) {
    let (stages, length) = (&operator.tableau.stages, tile::<L::Real>(L::PACKED));
    let (lag, end) = (L::whole(REACH + 1), L::whole(operator.points));
    // The points of each pass: the piece, and as far around it as the later passes reach.
    let needed = |pass: usize| {
        let reach =
            if pass < stages.len() { L::whole((stages.len() - pass) * REACH + 1) } else { 0 };
        piece.start.saturating_sub(reach)..end.min(piece.end + reach)
    };
    let (whole, trail) = (needed(0), (stages.len() + 1) * lag);
    let (mut front, mut origin) = (whole.start, whole.start);
    loop {
        let is_final = whole.end - front <= length + REMAINDER;
        let back = if is_final { whole.end } else { front + length };
        let points = |pass: usize| {
            let stop = if is_final { back } else { back - pass * lag };
            overlap(&needed(pass), front.saturating_sub(pass * lag)..stop)
        };
        // With all arrays cut to one length, a pass checks its bounds once.
        let values = origin * L::FIELDS..(back + 2 * MARGIN) * L::FIELDS;
        let (own, diagonal) = (cut(&mut state, values.clone()), &diagonal[values]);
        let mut windows = [cut(even, 0..diagonal.len()), cut(odd, 0..diagonal.len())];
        let (tile, inputs) = (Tile::<L> { operator, origin }, [&*own[0], &*own[1], diagonal]);
        let is_plain = !L::PACKED
            && !is_final
            && origin >= operator.flat.start.max(piece.start + 1)
            && back <= operator.flat.end.min(piece.end)
            && forcing.is_none_or(|forcing| overlap(&forcing.points, origin..back).is_empty());
        // Most tiles of a long grid need no case distinctions, which cost a tenth of the time.
        if is_plain {
            tile.stages(
                inputs,
                &mut windows,
                #[inline(always)]
                |k, run, next| {
                    let start = trail - k * lag;
                    passes::flat::<L, REACH>(run, start..start + length, reborrow(next));
                },
            );
        } else {
            tile.stages(
                inputs,
                &mut windows,
                #[inline(always)]
                |k, run, next| {
                    tile.propagate::<REACH>(run, &points(k), next);
                    if let Some(forcing) = forcing {
                        tile.force(run.stage, &points(k), forcing, next[1]);
                    }
                },
            );
        }
        tile.finish::<REACH>(&points(stages.len()), shared(&windows[1]), own);
        if is_final {
            return;
        }
        for [psi, pi] in windows {
            let distance = (back - trail - origin) * L::FIELDS;
            let ((to_psi, psi), (to_pi, pi)) =
                (psi.split_at_mut(distance), pi.split_at_mut(distance));
            passes::copy::<L>(trail, [psi, pi], [to_psi, to_pi]);
        }
        (front, origin) = (back, back - trail);
    }
}

/// The passes over one tile. They are told grid points, but their arrays begin at `origin`.
struct Tile<'a, L: Lanes> {
    operator: &'a Operator<'a, L::Real>,
    origin: usize,
}

impl<L: Lanes> Tile<'_, L> {
    #[inline(always)]
    fn local(&self, points: &Range<usize>) -> Range<usize> {
        points.start - self.origin..points.end - self.origin
    }

    /// Calls `pass` with each stage's number, input and output. The last output is the odd window.
    #[inline(always)]
    fn stages(
        &self,
        inputs @ [psi_start, pi_start, diagonal]: [&[L::Real]; 3],
        [even, odd]: &mut [FieldsMut<'_, L::Real>; 2],
        pass: impl Fn(usize, &Run<'_, L::Real>, &mut FieldsMut<'_, L::Real>),
    ) {
        let Operator { stencil, tableau, .. } = *self.operator;
        let (beyond, length) =
            (diagonal.len().wrapping_sub(2 * MARGIN), tile::<L::Real>(L::PACKED));
        let ahead = Ahead::new(inputs, beyond, length, tableau.stages.len());
        let (mut next, mut last) = (reborrow(even), reborrow(odd));
        for (k, stage) in tableau.stages.iter().enumerate() {
            let [psi, pi] = if k == 0 { [psi_start, pi_start] } else { shared(&last) };
            let arrays = [psi_start, pi_start, psi, pi, diagonal];
            pass(k, &Run { stencil, stage, arrays, ahead: ahead.turn(k) }, &mut next);
            (next, last) = (last, next);
        }
    }

    /// y = U + dt/(k+1) Ly.
    #[inline(always)]
    fn propagate<const REACH: usize>(
        &self,
        run: &Run<'_, L::Real>,
        points: &Range<usize>,
        next: &mut FieldsMut<'_, L::Real>,
    ) {
        let Operator { points: total, ref flat, layer, edges, .. } = *self.operator;
        let (origin, flat_start) = (self.origin, L::whole(flat.start));
        let flat_end = (flat.end - flat.end % L::POINTS).max(flat_start);
        let part = overlap(points, flat_start..flat_end);
        if !part.is_empty() {
            passes::flat::<L, REACH>(run, self.local(&part), reborrow(next));
        }
        for (side, matrix) in edges.into_iter().enumerate() {
            let (region, rows, first_column) = match side {
                0 => (0..flat_start, 0..REACH, 0),
                _ => (flat_end..usize::MAX, total - REACH..total, total - 2 * REACH - 2),
            };
            let part = overlap(points, region);
            if part.is_empty() {
                continue;
            }
            let layer = [
                &layer[0][origin..],
                &layer[1][origin..],
                &layer[2][origin..],
                &layer[3][origin..],
            ];
            passes::layer::<L, REACH>(run, self.local(&part), layer, reborrow(next));
            if part.contains(&rows.start) {
                let column = (first_column + MARGIN - origin) * L::FIELDS;
                let end = [&run.arrays[2][column..], &run.arrays[3][column..]];
                let first = edge_start(rows.start);
                let pi = &mut next[1][(first - origin) * L::FIELDS..];
                passes::edge::<L, REACH>(
                    run.stage,
                    matrix,
                    rows.start - first..rows.end - first,
                    end,
                    pi,
                );
            }
        }
    }

    /// y += dt Σⱼ wⱼ (1 − cⱼ)ᵏ fⱼ.
    #[inline(always)]
    fn force(
        &self,
        stage: &Stage<L::Real>,
        points: &Range<usize>,
        forcing: &Forcing<'_, L::Real>,
        next_pi: &mut [L::Real],
    ) {
        let points = overlap(points, forcing.points.clone());
        if points.is_empty() {
            return;
        }
        let (stride, last) = (padded(forcing.points.len()), self.operator.tableau.times - 1);
        let mut rows = [&*forcing.rows; MAX_TIMES];
        for (j, row) in rows.iter_mut().enumerate() {
            // A time that the tableau lacks has no weight, so any row will do.
            *row = &row[(j.min(last) * stride + points.start - forcing.points.start) * L::FIELDS..];
        }
        let pi = &mut next_pi[(points.start - self.origin) * L::FIELDS..];
        passes::force::<L>(stage, 0..points.len(), rows, pi);
    }

    /// U = the filtered last stage. The points from which the filter would reach past an end are
    /// left unfiltered, and those past the end stay zero.
    #[inline(always)]
    fn finish<const REACH: usize>(
        &self,
        points: &Range<usize>,
        from: Fields<'_, L::Real>,
        to: FieldsMut<'_, L::Real>,
    ) {
        let (start, skipped) = (MARGIN * L::FIELDS, (REACH + 1) * L::FIELDS);
        for (from, to) in from.into_iter().zip(to) {
            passes::filter::<L, REACH>(self.operator.stencil, self.local(points), from, to);
            if points.start == 0 {
                to[start..start + skipped].copy_from_slice(&from[start..start + skipped]);
            }
            if points.end >= self.operator.points {
                let end = start + (self.operator.points - self.origin) * L::FIELDS;
                to[end - skipped..end].copy_from_slice(&from[end - skipped..end]);
                to[end..end + L::Vector::LANES].fill(bytemuck::Zeroable::zeroed());
            }
        }
    }
}
