//! A step on any piece of the grid, stage by stage over tiles.
//!
//! All stages and the filter run over one tile before the next tile is touched. Each pass trails
//! the one before by more than a stencil reaches, so nothing is computed twice. The stages
//! alternate between two small windows that slide along with the tile.

use core::ops::Range;

use super::loops::{ConvertLoop, EdgeLoop, FilterLoop, FlatLoop, ForceLoop, LayerLoop, StagePass};
use super::operator::{FieldStep, Forcing, Operator, padded};
use super::passes::Passes;
use super::stencil::edge_start;
use super::tableau::MAX_TIMES;
use crate::real::Storage;
use crate::simd::{Ahead, MARGIN};

/// The points in a tile. They keep its arrays in the first-level cache.
pub(super) fn tile_length<R>(fields: usize) -> usize {
    match (fields, size_of::<R>()) {
        (1, 4) => 768,
        (1, _) => 384,
        _ => 128,
    }
}

/// The last tile takes in a remainder up to this long, so that it holds all of the outer edge.
const REMAINDER: usize = 2 * MARGIN;
/// The points by which the last pass may trail the first, with room for its stencil. Any more come
/// off the tile.
const TRAIL: usize = 9 * MARGIN;

/// The length of each of the four arrays in the windows, for up to `fields` fields at once.
pub(super) fn window_size<R>(points: usize, fields: usize) -> usize {
    let longest = points.min(TRAIL + tile_length::<R>(fields) + REMAINDER);
    let bytes = padded(longest) * fields * size_of::<R>();
    // A load waits for any recent store to the same offset in a 4 KB page, so stagger the windows.
    (bytes.saturating_sub(1280).next_multiple_of(4096) + 1280) / size_of::<R>()
}

fn overlap(a: &Range<usize>, b: Range<usize>) -> Range<usize> {
    a.start.max(b.start)..a.end.min(b.end)
}

/// Ψ and Π after some stage.
struct Window<'a, R> {
    psi: &'a mut [R],
    pi: &'a mut [R],
}

impl<'a, R> Window<'a, R> {
    fn new(both: &'a mut [R]) -> Self {
        let (psi, pi) = both.split_at_mut(both.len() / 2);
        Self { psi, pi }
    }
}

/// Replaces U on `piece` by its value after the step.
pub(super) fn step<R: Storage>(
    passes: &Passes<R>,
    step: &mut FieldStep<'_, R>,
    piece: Range<usize>,
) {
    let (operator, fields) = (step.operator, passes.fields);
    let (stages, reach) = (&operator.tableau.stages[..], operator.stencil.reach);
    let size = window_size::<R>(operator.points, fields);
    let (first, second) = step.scratch[..4 * size].split_at_mut(2 * size);
    let (mut first, mut second) = (Window::new(first), Window::new(second));
    if let Some(point) = operator.wall {
        let wall = point * fields..(point + MARGIN) * fields;
        for window in [&mut first, &mut second] {
            window.psi[..wall.len()].copy_from_slice(&step.psi[wall.clone()]);
            window.pi[..wall.len()].copy_from_slice(&step.pi[wall.clone()]);
        }
    }
    let (mut next, mut last) = (&mut first, &mut second);
    let (lag, end) = (passes.whole(reach + 1), passes.whole(operator.points));
    // The points of each stage: the piece, and as far around it as the later passes reach.
    let needed = |stage: usize| {
        let halo = passes.halo(stages.len() - 1 - stage, reach);
        piece.start.saturating_sub(halo).max(operator.wall.unwrap_or(0))..end.min(piece.end + halo)
    };
    // A step that evolves the momentum has one more pass. Its piece is all that it evolves.
    let before_filter = stages.len() + usize::from(passes.convert.is_some());
    let (whole, trail) = (needed(0), (before_filter + 1) * lag);
    let length = tile_length::<R>(fields) - trail.saturating_sub(TRAIL);
    let (mut front, mut origin) = (whole.start, whole.start);
    loop {
        let is_final = whole.end - front <= length + REMAINDER;
        let back = if is_final { whole.end } else { front + length };
        let share = |pass: usize| {
            let end = if is_final { back } else { back - pass * lag };
            front.saturating_sub(pass * lag).max(whole.start)..end
        };
        let values = origin * fields..(back + 2 * MARGIN) * fields;
        let (psi_start, pi_start) = (&mut step.psi[values.clone()], &mut step.pi[values.clone()]);
        let coefficients = operator.layer.map(|array| &array[origin..]);
        let (diagonal, tile) =
            (&step.diagonal[values], Tile { passes, operator, origin, coefficients });
        let ahead =
            Ahead::new([&*psi_start, &*pi_start, diagonal], back - origin, length, stages.len());
        // Most tiles of a long grid need no case distinctions, which would cost a twentieth.
        let is_plain = !is_final
            && origin >= operator.flat.start.max(piece.start + 1)
            && back <= operator.flat.end.min(piece.end)
            && step.forcing.as_ref().is_none_or(|f| overlap(&f.points, origin..back).is_empty());
        tile.convert(&share(0), -1.0, psi_start, pi_start);
        for (k, stage) in stages.iter().enumerate() {
            let mut pass = StagePass {
                stencil: operator.stencil,
                stage,
                psi_start,
                pi_start,
                psi: if k == 0 { psi_start } else { last.psi },
                pi: if k == 0 { pi_start } else { last.pi },
                diagonal,
                next_psi: next.psi,
                next_pi: next.pi,
                ahead: ahead.turn(k),
            };
            if is_plain {
                let points = trail - k * lag..trail - k * lag + length;
                (passes.flat)(passes.backend, &mut FlatLoop { pass: &mut pass, points });
            } else {
                let points = overlap(&needed(k), share(k));
                tile.propagate(&mut pass, &points);
                if let Some(forcing) = &step.forcing {
                    tile.force(&mut pass, &points, forcing);
                }
            }
            (next, last) = (last, next);
        }
        tile.convert(&share(stages.len()), 1.0, last.psi, last.pi);
        let points = overlap(&piece, share(before_filter));
        tile.finish(&points, last.psi, psi_start);
        tile.finish(&points, last.pi, pi_start);
        if is_final {
            return;
        }
        let kept = (MARGIN + back - trail - origin) * fields..(MARGIN + back - origin) * fields;
        for window in [&mut *next.psi, &mut *next.pi, &mut *last.psi, &mut *last.pi] {
            window.copy_within(kept.clone(), MARGIN * fields);
        }
        (front, origin) = (back, back - trail);
    }
}

/// The passes over one tile. They are told grid points, but their arrays begin at `origin`.
struct Tile<'a, R> {
    passes: &'a Passes<R>,
    operator: &'a Operator<'a, R>,
    origin: usize,
    /// Those of the layers.
    coefficients: [&'a [R]; 4],
}

#[derive(Clone, Copy)]
enum Side {
    Inner,
    Outer,
}

impl<R: Storage> Tile<'_, R> {
    fn local(&self, points: &Range<usize>) -> Range<usize> {
        points.start - self.origin..points.end - self.origin
    }

    /// The inner layer, the flat region and the outer layer, in whole vectors.
    #[inline(always)]
    fn regions(&self) -> [Range<usize>; 3] {
        let (passes, flat) = (self.passes, &self.operator.flat);
        let flat_start = passes.whole(flat.start);
        let flat_end = (flat.end & !(passes.points - 1)).max(flat_start);
        [0..flat_start, flat_start..flat_end, flat_end..usize::MAX]
    }

    /// y = U + dt/(k+1) Ly.
    #[inline(always)]
    fn propagate(&self, pass: &mut StagePass<'_, R>, points: &Range<usize>) {
        let (passes, [inner, flat, outer]) = (self.passes, self.regions());
        self.layer(pass, overlap(points, inner), Side::Inner);
        let part = overlap(points, flat);
        if !part.is_empty() {
            (passes.flat)(passes.backend, &mut FlatLoop { pass, points: self.local(&part) });
        }
        self.layer(pass, overlap(points, outer), Side::Outer);
    }

    /// The same on `points` of a layer.
    #[inline(always)]
    fn layer(&self, pass: &mut StagePass<'_, R>, points: Range<usize>, side: Side) {
        if points.is_empty() {
            return;
        }
        let (passes, coefficients) = (self.passes, self.coefficients);
        (passes.layer)(
            passes.backend,
            &mut LayerLoop { pass, points: self.local(&points), coefficients },
        );
        let [of_psi, of_pi] = pass.stage.shares;
        if passes.convert.is_some() {
            let outputs = (&mut *pass.next_pi, Some(&mut *pass.next_psi));
            self.edge(&points, side, [of_pi, of_psi], [pass.psi; 2], outputs);
        } else {
            self.edge(&points, side, [of_pi; 2], [pass.psi, pass.pi], (pass.next_pi, None));
        }
    }

    /// Adds `sign`·BΨ to `pi`, if the step evolves the momentum.
    fn convert(&self, points: &Range<usize>, sign: f64, psi: &[R], pi: &mut [R]) {
        let Some(convert) = self.passes.convert else { return };
        let ([inner, _, outer], sign) = (self.regions(), R::narrow(sign.into()));
        let (stencil, [_, _, coefficients @ ..]) = (self.operator.stencil, self.coefficients);
        for (layer, side) in [(inner, Side::Inner), (outer, Side::Outer)] {
            let part = overlap(points, layer);
            if !part.is_empty() {
                let points = self.local(&part);
                convert(
                    self.passes.backend,
                    &mut ConvertLoop { stencil, sign, points, coefficients, psi, pi },
                );
                self.edge(&part, side, [R::zeroed(), sign], [psi; 2], (pi, None));
            }
        }
    }

    /// Runs an [`EdgeLoop`], if `points` hold the edge on that `side`.
    #[inline(always)]
    fn edge(
        &self,
        points: &Range<usize>,
        side: Side,
        factors: [R; 2],
        inputs: [&[R]; 2],
        (output, second_output): (&mut [R], Option<&mut [R]>),
    ) {
        let (passes, Operator { points: total, edges, stencil, .. }) = (self.passes, self.operator);
        let columns = 2 * stencil.reach + 2;
        let (matrix, first_row, first_column) = match side {
            Side::Inner => (edges[0], 0, 0),
            Side::Outer => (edges[1], total - stencil.reach, total - columns),
        };
        if !points.contains(&first_row) {
            return;
        }
        let (first, index) =
            (edge_start(first_row), |point: usize| (point - self.origin) * passes.fields);
        let column = index(first_column + MARGIN);
        let mut edge = EdgeLoop {
            factors,
            matrix,
            rows: first_row - first..first_row - first + stencil.reach,
            columns,
            inputs: [&inputs[0][column..], &inputs[1][column..]],
            output: &mut output[index(first)..],
            second_output: second_output.map(|output| &mut output[index(first)..]),
        };
        (passes.edge)(passes.backend, &mut edge);
    }

    /// y += dt Σⱼ wⱼ (1 − cⱼ)ᵏ fⱼ.
    fn force(&self, pass: &mut StagePass<'_, R>, points: &Range<usize>, forcing: &Forcing<'_, R>) {
        let (passes, points) = (self.passes, overlap(points, forcing.points.clone()));
        if points.is_empty() {
            return;
        }
        let (stride, last) = (padded(forcing.points.len()), self.operator.tableau.times - 1);
        let mut rows = [&*forcing.rows; MAX_TIMES];
        for (j, row) in rows.iter_mut().enumerate() {
            // A time that the tableau lacks has no weight, so any row will do.
            *row = &row
                [(j.min(last) * stride + points.start - forcing.points.start) * passes.fields..];
        }
        let next_pi = &mut pass.next_pi[(points.start - self.origin) * passes.fields..];
        (passes.force)(
            passes.backend,
            &mut ForceLoop { stage: pass.stage, count: points.len(), rows, next_pi },
        );
    }

    /// Filters the last stage of Ψ or Π into U. The points from which the filter would reach past
    /// an end are left unfiltered, and those past the end stay zero.
    fn finish(&self, points: &Range<usize>, from: &[R], to: &mut [R]) {
        let (passes, stencil) = (self.passes, self.operator.stencil);
        (passes.filter)(
            passes.backend,
            &mut FilterLoop { stencil, points: self.local(points), from, to },
        );
        let (start, skipped) = (MARGIN * passes.fields, (stencil.reach + 1) * passes.fields);
        if points.start == 0 && self.operator.wall.is_none() {
            to[start..start + skipped].copy_from_slice(&from[start..start + skipped]);
        }
        if points.end >= self.operator.points {
            let end = start + (self.operator.points - self.origin) * passes.fields;
            to[end - skipped..end].copy_from_slice(&from[end - skipped..end]);
            to[end..end + passes.fields * passes.points].fill(R::zeroed());
        }
    }
}
