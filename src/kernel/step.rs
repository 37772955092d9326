//! One step of one vector of fields, piece by piece.
//!
//! A piece's new U depends only on the old U within a halo around it. So the result does not depend
//! on where the pieces end, or on the way that each is done.

use core::ops::Range;

use super::passes::{self, FieldsMut, cut, reborrow, shared};
use super::pipeline::Pipeline;
use super::plan::{MAX_HALO, Plan, Way};
use super::wavefront::{self, window_size};
use super::{FieldStep, Forcing, padded, pipeline};
use crate::real::Storage;
use crate::simd::{Arranged, Job, Lanes, MARGIN, Vector};

/// The length of the scratch array for a step of `fields` fields at once.
pub(crate) fn scratch_size<R>(points: usize, fields: usize) -> usize {
    4 * (window_size::<R>(points, fields) + padded(MAX_HALO) * fields)
}

/// Two pairs of arrays.
#[inline(always)]
fn quarters<R>(values: &mut [R]) -> [FieldsMut<'_, R>; 2] {
    let size = values.len() / 4;
    let (first, second) = values.split_at_mut(2 * size);
    [first.split_at_mut(size).into(), second.split_at_mut(size).into()]
}

/// Fills the rows of a forcing that is a mixture of profiles.
#[inline(always)]
fn mix<L: Lanes>(forcing: &mut Forcing<'_, L::Real>, times: usize) {
    let Some((profiles, amplitudes)) = forcing.mixture else { return };
    let (count, stride) = (forcing.points.len(), padded(forcing.points.len()));
    for (j, [g, f]) in amplitudes[..times].iter().enumerate() {
        let pair = [&profiles[2 * j * stride..], &profiles[(2 * j + 1) * stride..]];
        passes::mix::<L>(0..count, [g, f], pair, &mut forcing.rows[j * stride * L::FIELDS..]);
    }
}

/// A step with stencils that reach `REACH` points each way. See [`Lanes::PACKED`].
pub(super) struct Step<'a, R, const REACH: usize, const PACKED: bool>(pub FieldStep<'a, R>);

impl<R: Storage, const REACH: usize, const PACKED: bool> Job<R> for Step<'_, R, REACH, PACKED> {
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
    let (stages, end) = (operator.tableau.stages.len(), L::whole(operator.points));
    let halo = L::whole((stages + 1) * REACH + 1);
    let plan = Plan {
        end,
        halo,
        flat: operator.flat.clone(),
        forced: forcing.as_ref().map(|forcing| forcing.points.clone()),
        pipeline: (L::STREAMS && stages == pipeline::STAGES)
            .then_some(pipeline::needs::<L::Vector>(halo)),
    };
    let (windows, rims) =
        scratch.split_at_mut(4 * window_size::<L::Real>(operator.points, L::FIELDS));
    let (mut windows, [mut old, mut new]) = (quarters(windows), quarters(rims));
    let (mut state, mut front) = ([psi, pi], 0);
    // The halo before a point, with its margins.
    let rim = |point: usize| Range {
        start: (point - halo) * L::FIELDS,
        end: (point + 2 * MARGIN) * L::FIELDS,
    };
    while front < end {
        let (back, way) = plan.piece(front);
        if back < end {
            passes::copy::<L>(halo, shared(&cut(&mut state, rim(back))), reborrow(&mut old));
        }
        let (points, own) = (front..back, reborrow(&mut state));
        if const { !L::STREAMS } || way == Way::Wavefront {
            wavefront::step::<L, REACH>(
                operator,
                points,
                own,
                diagonal,
                forcing.as_ref(),
                &mut windows,
            );
        } else {
            let pipeline =
                Pipeline::<L::Vector> { operator, piece: points, halo, state: own, diagonal };
            if way == Way::Flat { pipeline.flat::<REACH>() } else { pipeline.layer::<REACH>() }
        }
        // The end of a piece keeps its old values until the next piece has read them.
        if front > 0 {
            passes::copy::<L>(halo, shared(&new), cut(&mut state, rim(front)));
        }
        if back < end {
            passes::copy::<L>(halo, shared(&cut(&mut state, rim(back))), reborrow(&mut new));
            passes::copy::<L>(halo, shared(&old), cut(&mut state, rim(back)));
        }
        front = back;
    }
}
