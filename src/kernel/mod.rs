//! The time step of real fields. It sees coefficients and memory, and no physics.
//!
//! Its stages are those of [`Scheme::stages`](crate::Scheme::stages), whose last value is y.
//! Kreiss–Oliger dissipation then filters y back into U.
//!
//! Vectors are filled in one of two ways, by the same code and with the same bits. With few fields,
//! lanes hold neighbouring points of one field. With many, fields are packed: lanes hold several
//! fields at one point, so that neighbours are whole, aligned vectors that stay in registers.
//!
//! | Module | Job |
//! |---|---|
//! | `formulas` | a stage and the filter on one vector, written once for all that follows |
//! | `passes` | loops of those over arrays |
//! | `wavefront` | a step on any piece of the grid, pass by pass over tiles |
//! | `pipeline` | a step on a piece with no source in a single pass, where the registers allow |
//! | `plan`, `step` | which piece is done which way, and the seams between them |

mod formulas;
mod passes;
mod pipeline;
mod plan;
mod stencil;
mod step;
mod tableau;
mod wavefront;

use core::ops::Range;

pub(crate) use stencil::{EDGE_COLUMNS, EDGE_ROWS, EDGE_SIZE, Stencil, edge_start};
pub(crate) use step::scratch_size;
pub(crate) use tableau::{MAX_TIMES, Tableau};

use crate::real::Storage;
use crate::simd::{MARGIN, Supported, with_subnormals_flushed};
use step::Step;

/// A type in which fields are evolved: `f32`, `f64` or [`Dd`](crate::Dd). The trait is sealed.
///
/// `R::Wide` is the [`Scalar`](crate::Scalar) of all values that a solver takes and gives: `f64`
/// for `f32`, otherwise `R` itself. `R::PRECISION` is the type's [`Precision`](crate::Precision).
pub trait Real: Storage {
    /// Whether fields of this type are ever packed.
    #[doc(hidden)]
    const CAN_PACK: bool;

    /// Compiled here once per type, so that dependent crates need not compile the kernel.
    #[doc(hidden)]
    fn advance(backend: Supported, step: FieldStep<'_, Self>);
}

macro_rules! real {
    ($real:ty, $can_pack:expr) => {
        impl Real for $real {
            const CAN_PACK: bool = $can_pack;

            #[inline(never)]
            fn advance(backend: Supported, step: FieldStep<'_, Self>) {
                let mut step = Some(step);
                with_subnormals_flushed(&mut || {
                    let Some(step) = step.take() else { return };
                    match (step.operator.stencil.reach, step.operator.packed) {
                        (2, false) => backend.run(Step::<Self, 2, false>(step)),
                        (3, false) => backend.run(Step::<Self, 3, false>(step)),
                        (_, false) => backend.run(Step::<Self, 4, false>(step)),
                        (2, true) => backend.run(Step::<Self, 2, $can_pack>(step)),
                        (3, true) => backend.run(Step::<Self, 3, $can_pack>(step)),
                        (_, true) => backend.run(Step::<Self, 4, $can_pack>(step)),
                    }
                });
            }
        }
    };
}

real!(f32, true);
real!(f64, true);
// Arithmetic, and not loads, limits double-double.
#[cfg(feature = "dd")]
real!(crate::real::Dd, false);

/// The points in an array over `points` grid points: whole vectors, and a margin on each side.
/// Grid point i is its point `MARGIN + i`. An array of packed fields has a vector for each point.
pub(crate) const fn padded(points: usize) -> usize {
    points.next_multiple_of(MARGIN) + 2 * MARGIN
}

/// L, as far as all fields share it.
///
/// With the stencil's sums S₂ and S₁ over a point's neighbours, the acceleration in the stencil's
/// unit is `diagonal`·Ψ + S₂Ψ on the flat points, and elsewhere
/// `diagonal`·Ψ + `layer[0]`·S₂Ψ + `layer[1]`·S₁Ψ + `layer[2]`·S₁Π + `layer[3]`·Π.
/// The rows too near an end for the stencil have zeros in `layer`, and dense rows in `edges`.
pub(crate) struct Operator<'a, R> {
    pub stencil: &'a Stencil<R>,
    pub tableau: &'a Tableau<R>,
    pub points: usize,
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
