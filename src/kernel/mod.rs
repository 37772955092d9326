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
//! | `loops` | loops of those over arrays, compiled for each backend, order and arrangement |
//! | `passes` | the choice among those at run time, so that all below is compiled once for each type |
//! | `wavefront` | a step on any piece of the grid, pass by pass over tiles |
//! | `pipeline` | a step on a piece with no source in a single pass, where the registers allow |
//! | `chain` | a step on a flat piece with no source in three passes, where they do not |
//! | `plan`, `step` | which piece is done which way, and the seams between them |
//! | `coupled` | the step of complex fields that a matrix couples, as those of a spinning hole are |

mod chain;
pub(crate) mod coupled;
mod formulas;
mod loops;
mod operator;
mod passes;
mod pipeline;
mod plan;
mod stencil;
mod step;
mod tableau;
mod wavefront;

pub(crate) use operator::{Amplitudes, FieldStep, Forcing, Operator, can_evolve_momentum, padded};
pub(crate) use stencil::{EDGE_COLUMNS, EDGE_ROWS, EDGE_SIZE, Stencil, edge_start};
pub(crate) use step::scratch_size;
pub(crate) use tableau::{LONG_STAGES, MAX_TIMES, Stage, Tableau};

use crate::real::Storage;
use crate::simd::{Supported, with_subnormals_flushed};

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

    /// The same for the fields of a spinning hole.
    #[doc(hidden)]
    fn advance_coupled(backend: Supported, step: coupled::CoupledStep<'_, Self>);
}

macro_rules! real {
    ($real:ty, $can_pack:expr) => {
        impl Real for $real {
            const CAN_PACK: bool = $can_pack;

            #[inline(never)]
            fn advance(backend: Supported, mut step: FieldStep<'_, Self>) {
                let passes = passes::Passes::new::<$can_pack>(backend, step.operator);
                with_subnormals_flushed(&mut || step::step(&passes, &mut step));
            }

            #[inline(never)]
            fn advance_coupled(backend: Supported, mut step: coupled::CoupledStep<'_, Self>) {
                with_subnormals_flushed(&mut || coupled::step(backend, &mut step));
            }
        }
    };
}

real!(f32, true);
real!(f64, true);
// Arithmetic, and not loads, limits double-double.
#[cfg(feature = "dd")]
real!(crate::real::Dd, false);
