//! What the kernel is handed for one step.

use core::ops::Range;

use super::stencil::Stencil;
use super::tableau::{MAX_TIMES, Tableau};
use crate::real::{Precision, Storage};
use crate::simd::MARGIN;

/// The points in an array over `points` grid points: whole vectors, and a margin on each side.
/// Grid point i is its point `MARGIN + i`. An array of packed fields has a vector for each point.
pub(crate) const fn padded(points: usize) -> usize {
    points.next_multiple_of(MARGIN) + 2 * MARGIN
}

/// Whether a step in `R` of that many `stages`, with a stencil of that `reach`, can evolve the momentum.
///
/// With the equation written as ∂τΠ = AΨ + BΠ + f, the momentum is P = Π − BΨ. Then ∂τΨ = P + BΨ and
/// ∂τP = AΨ + f, so a stage needs the neighbours of Ψ alone, and a quarter fewer operations. The step
/// turns Π into P and back, which only many wide stages repay.
///
/// It is the same step up to round-off, but that of Ψ now reaches Π. So it does not suit a field that
/// is large and nearly still, nor a type in which round-off is the limit.
pub(crate) const fn can_evolve_momentum<R: Storage>(stages: usize, reach: usize) -> bool {
    matches!(R::PRECISION, Precision::F64) && stages >= 8 && reach == MOMENTUM_REACH
}

pub(super) const MOMENTUM_REACH: usize = 4;

/// L, as far as all fields share it.
///
/// With the stencil's sums S₂ and S₁ over a point's neighbours, the acceleration in the stencil's
/// unit is `diagonal`·Ψ + S₂Ψ on the flat points, and elsewhere
/// `diagonal`·Ψ + `layer[0]`·S₂Ψ + `layer[1]`·S₁Ψ + `layer[2]`·S₁Π + `layer[3]`·Π.
/// The rows too near an end for the stencil have zeros in `layer`, and dense rows in `edges`.
/// The terms in Π are B. Where a step evolves the momentum, they are not in the stencil's unit.
pub(crate) struct Operator<'a, R> {
    pub stencil: &'a Stencil<R>,
    pub tableau: &'a Tableau<R>,
    pub points: usize,
    /// If present, the points before this one keep their values, and there is no inner edge. It is a
    /// multiple of [`MARGIN`]. A step of four stages has none.
    pub wall: Option<usize>,
    /// See [`can_evolve_momentum`].
    pub evolves_momentum: bool,
    pub packed: bool,
    pub flat: Range<usize>,
    pub layer: [&'a [R]; 4],
    pub edges: [&'a [R]; 2],
}

/// `[G, F]` at each time, for each field in a vector.
pub(crate) type Amplitudes<R> = [[[R; MARGIN]; 2]; MAX_TIMES];

/// The forcing of Π over a step, on `points`, whose ends are at whole vectors.
pub(crate) struct Forcing<'a, R> {
    pub points: Range<usize>,
    /// One padded row over `points` for each of the tableau's times.
    pub rows: &'a mut [R],
    /// If present, row j is first set to G·(profile 2j) + F·(profile 2j + 1).
    pub mixture: Option<(&'a [R], &'a Amplitudes<R>)>,
}

/// One step of one field, or of one vector of packed fields.
pub struct FieldStep<'a, R> {
    pub(crate) operator: &'a Operator<'a, R>,
    pub(crate) diagonal: &'a [R],
    pub(crate) psi: &'a mut [R],
    pub(crate) pi: &'a mut [R],
    pub(crate) forcing: Option<Forcing<'a, R>>,
    pub(crate) scratch: &'a mut [R],
}
