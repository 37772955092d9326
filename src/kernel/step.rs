//! One step of one vector of fields, piece by piece.
//!
//! A piece's new U depends only on the old U within a halo around it. So the result does not depend
//! on where the pieces end, or on the way that each is done.

use super::chain::Chain;
use super::loops::MixLoop;
use super::operator::{FieldStep, Forcing, padded};
use super::passes::Passes;
use super::pipeline::{self, Pipeline};
use super::plan::{MAX_HALO, Plan, Way};
use super::wavefront::{self, window_size};
use crate::real::Storage;
use crate::simd::MARGIN;

/// The length of the scratch array for a step of `fields` fields at once: four windows, and the
/// old and the new Ψ and Π at the seam between two pieces.
pub(crate) fn scratch_size<R>(points: usize, fields: usize) -> usize {
    4 * (window_size::<R>(points, fields) + MAX_HALO)
}

/// Fills the rows of a forcing that is a mixture of profiles.
fn mix<R>(passes: &Passes<R>, forcing: &mut Forcing<'_, R>, times: usize) {
    let Some((profiles, amplitudes)) = forcing.mixture else { return };
    let (count, stride) = (forcing.points.len(), padded(forcing.points.len()));
    for (j, [g, f]) in amplitudes[..times].iter().enumerate() {
        let (delta, slope) = (&profiles[2 * j * stride..], &profiles[(2 * j + 1) * stride..]);
        let row = &mut forcing.rows[j * stride * passes.fields..];
        (passes.mix)(passes.backend, &mut MixLoop { count, g, f, delta, slope, row });
    }
}

pub(super) fn step<R: Storage>(passes: &Passes<R>, step: &mut FieldStep<'_, R>) {
    let operator = step.operator;
    if let Some(forcing) = &mut step.forcing {
        mix(passes, forcing, operator.tableau.times);
    }
    let (stages, end) = (operator.tableau.stages.len(), passes.whole(operator.points));
    if stages != pipeline::STAGES || (passes.pipeline.is_none() && passes.chain.is_none()) {
        return wavefront::step(passes, step, operator.wall.unwrap_or(0)..end);
    }

    let halo = passes.halo(stages, operator.stencil.reach);
    let plan = Plan {
        end,
        halo,
        flat: operator.flat.clone(),
        forced: step.forcing.as_ref().map(|forcing| forcing.points.clone()),
        pipeline: pipeline::needs(passes.points, halo),
    };
    let scratch = core::mem::take(&mut step.scratch);
    let seams;
    (step.scratch, seams) = scratch.split_at_mut(4 * window_size::<R>(operator.points, 1));
    let (old, new) = seams.split_at_mut(2 * MAX_HALO);
    // The halo before a point.
    let seam = |point: usize| MARGIN + point - halo..MARGIN + point;
    let save = |step: &FieldStep<'_, R>, point: usize, to: &mut [R]| {
        to[..halo].copy_from_slice(&step.psi[seam(point)]);
        to[halo..2 * halo].copy_from_slice(&step.pi[seam(point)]);
    };
    let restore = |step: &mut FieldStep<'_, R>, point: usize, from: &[R]| {
        step.psi[seam(point)].copy_from_slice(&from[..halo]);
        step.pi[seam(point)].copy_from_slice(&from[halo..2 * halo]);
    };
    let mut front = 0;
    while front < end {
        let (back, way) = plan.piece(front);
        if back < end {
            save(step, back, old);
        }
        let (piece, is_flat) = (front..back, way == Way::Flat);
        if let Some(run_pipeline) = passes.pipeline.filter(|_| way != Way::Wavefront) {
            let (psi, pi, diagonal) = (&mut *step.psi, &mut *step.pi, step.diagonal);
            run_pipeline(
                passes.backend,
                &mut Pipeline { operator, piece, is_flat, halo, psi, pi, diagonal },
            );
        } else if let Some(run_chain) = passes.chain.filter(|_| is_flat) {
            run_chain(passes.backend, &mut Chain { step, piece });
        } else {
            wavefront::step(passes, step, piece);
        }
        // The end of a piece keeps its old values until the next piece has read them.
        if front > 0 {
            restore(step, front, new);
        }
        if back < end {
            save(step, back, new);
            restore(step, back, old);
        }
        front = back;
    }
}
