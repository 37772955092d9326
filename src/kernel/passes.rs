//! The inner loops of one backend, order and arrangement, chosen at run time.

use super::chain::Chain;
use super::loops::{
    Chosen, ConvertLoop, EdgeLoop, FilterLoop, FlatLoop, ForceLoop, LayerLoop, Loop, MixLoop,
    WithMomentum,
};
use super::operator::{MOMENTUM_REACH, Operator, can_evolve_momentum};
use super::pipeline::Pipeline;
use crate::simd::{Supported, Vectorised};

pub(super) struct Passes<R> {
    pub backend: Supported,
    /// The fields in a vector, which is also the values that an array holds for each point.
    pub fields: usize,
    /// The points in a vector.
    pub points: usize,
    pub flat: fn(Supported, &mut FlatLoop<'_, '_, R>),
    pub layer: fn(Supported, &mut LayerLoop<'_, '_, R>),
    pub edge: fn(Supported, &mut EdgeLoop<'_, R>),
    pub mix: fn(Supported, &mut MixLoop<'_, R>),
    pub force: fn(Supported, &mut ForceLoop<'_, R>),
    pub filter: fn(Supported, &mut FilterLoop<'_, R>),
    /// Present where the step evolves the momentum.
    pub convert: Option<fn(Supported, &mut ConvertLoop<'_, R>)>,
    /// Present where the backend has the registers for it.
    pub pipeline: Option<fn(Supported, &mut Pipeline<'_, R>)>,
    /// Present where it lacks them, and loads are the limit.
    pub chain: Option<fn(Supported, &mut Chain<'_, '_, R>)>,
}

#[inline(always)]
fn call<R: Vectorised, const REACH: usize, const PACKED: bool>(
    backend: Supported,
    body: &mut impl Loop<R>,
) {
    backend.run(Chosen::<_, REACH, PACKED>(body));
}

impl<R: Vectorised> Passes<R> {
    pub fn new<const CAN_PACK: bool>(backend: Supported, operator: &Operator<'_, R>) -> Self {
        // Only the type that can use them gets those loops.
        if const { can_evolve_momentum::<R>(8, MOMENTUM_REACH) } && operator.evolves_momentum {
            return match operator.packed {
                false => Self::with_momentum::<false>(backend),
                true => Self::with_momentum::<CAN_PACK>(backend),
            };
        }
        match (operator.stencil.reach, operator.packed) {
            (2, false) => Self::of::<2, false>(backend),
            (3, false) => Self::of::<3, false>(backend),
            (_, false) => Self::of::<4, false>(backend),
            (2, true) => Self::of::<2, CAN_PACK>(backend),
            (3, true) => Self::of::<3, CAN_PACK>(backend),
            (_, true) => Self::of::<4, CAN_PACK>(backend),
        }
    }

    fn with_momentum<const PACKED: bool>(backend: Supported) -> Self {
        Self {
            layer: |backend, body| {
                call::<R, MOMENTUM_REACH, PACKED>(backend, &mut WithMomentum(body))
            },
            convert: Some(|backend, body| call::<R, MOMENTUM_REACH, PACKED>(backend, body)),
            ..Self::of::<MOMENTUM_REACH, PACKED>(backend)
        }
    }

    fn of<const REACH: usize, const PACKED: bool>(backend: Supported) -> Self {
        let lanes = backend.lanes::<R>();
        let (fields, points) = if PACKED { (lanes, 1) } else { (1, lanes) };
        let mut passes = Self {
            backend,
            fields,
            points,
            flat: |backend, body| call::<R, REACH, PACKED>(backend, body),
            layer: |backend, body| call::<R, REACH, PACKED>(backend, body),
            filter: |backend, body| call::<R, REACH, PACKED>(backend, body),
            // These have no stencil, so all orders share them.
            edge: |backend, body| call::<R, 0, PACKED>(backend, body),
            mix: |backend, body| call::<R, 0, PACKED>(backend, body),
            force: |backend, body| call::<R, 0, PACKED>(backend, body),
            convert: None,
            pipeline: None,
            chain: None,
        };
        if !PACKED && backend.joins::<R>() {
            passes.pipeline = Some(|backend, body| call::<R, REACH, false>(backend, body));
        }
        if !PACKED && backend.chains::<R>() {
            passes.chain = Some(|backend, body| call::<R, REACH, false>(backend, body));
        }
        passes
    }
}

impl<R> Passes<R> {
    /// `count` points, rounded up to whole vectors.
    pub fn whole(&self, count: usize) -> usize {
        (count + self.points - 1) & !(self.points - 1)
    }

    /// How far around a piece its old values matter to `stages` stages and the filter.
    pub fn halo(&self, stages: usize, reach: usize) -> usize {
        self.whole(stages * reach + reach + 1)
    }
}
