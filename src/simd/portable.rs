//! The portable backend: whatever vectors the `wide` crate has for the compiler's target.

use super::{Job, Vector, Vectorised};
use crate::real::Arithmetic;

#[inline(never)]
pub(super) fn run_portable<R: Vectorised>(job: impl Job<R>) {
    job.run::<R::Portable>();
}

macro_rules! portable {
    ($vector:ty, $real:ty, $lanes:expr) => {
        impl Arithmetic for $vector {
            #[inline(always)]
            fn mul_add(self, factor: Self, addend: Self) -> Self {
                <$vector>::mul_add(self, factor, addend)
            }
        }

        impl Vector for $vector {
            type Real = $real;
            const LANES: usize = $lanes;
            const UNROLL: usize =
                if cfg!(any(target_feature = "sse2", target_feature = "neon")) { 2 } else { 1 };
            // SSE2 takes an operand straight from memory only if it is aligned.
            const ALIGNMENT: usize = align_of::<Self>();

            #[inline(always)]
            fn splat(value: $real) -> Self {
                <$vector>::splat(value)
            }
            #[inline(always)]
            unsafe fn read(from: *const $real) -> Self {
                // SAFETY: the caller vouches for the lanes, and any bits make a valid vector.
                unsafe { from.cast::<Self>().read_unaligned() }
            }
            #[inline(always)]
            unsafe fn read_aligned(from: *const $real) -> Self {
                // SAFETY: the caller vouches for the lanes and the alignment.
                unsafe { from.cast::<Self>().read() }
            }
            #[inline(always)]
            unsafe fn write(self, to: *mut $real) {
                // SAFETY: the caller vouches for the lanes.
                unsafe { to.cast::<Self>().write_unaligned(self) }
            }
        }
    };
}

portable!(wide::f32x8, f32, 8);
portable!(wide::f64x4, f64, 4);
#[cfg(feature = "dd")]
portable!(wide::f64x2, f64, 2);

#[cfg(feature = "dd")]
impl super::paired::Unzip for wide::f64x2 {
    // `wide` fuses only on some targets, and does not say on which.
    const FUSED: bool = false;

    #[inline(always)]
    fn unzip(self, other: Self) -> (Self, Self) {
        let ([a, b], [c, d]) = (self.to_array(), other.to_array());
        (Self::from([a, c]), Self::from([b, d]))
    }
}
