//! The AVX2 and AVX-512 backends.
//!
//! Every intrinsic here is sound for one reason: these types are named only by `run_avx2` and
//! `run_avx512`, which are called only after the CPU has reported their instructions.

use core::arch::x86_64::*;
use core::ops::{Add, Mul, Sub};

use super::Vector;
use crate::real::Arithmetic;

/// A module for each backend lets the compiler work on both at once.
macro_rules! backend {
    ($module:ident, $run:ident, $vector:ident, $($feature:tt),*) => {
        pub(super) mod $module {
            use crate::simd::{Job, Vectorised};

            cpufeatures::new!(features, $($feature),*);

            pub fn is_available() -> bool {
                features::get()
            }

            #[inline(never)]
            $(#[target_feature(enable = $feature)])*
            pub fn $run<R: Vectorised>(job: impl Job<R>) {
                job.run::<R::$vector>();
            }
        }
    };
}

backend!(avx2, run_avx2, Avx2, "avx2", "fma");
backend!(avx512, run_avx512, Avx512, "avx512f", "avx2", "fma");

macro_rules! operator {
    ($vector:ident, $name:ident, $method:ident, $intrinsic:ident) => {
        impl $name for $vector {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                // SAFETY: see the module's comment.
                Self(unsafe { $intrinsic(self.0, other.0) })
            }
        }
    };
}

macro_rules! vector {
    ($vector:ident($register:ty), $real:ty, $lanes:expr,
     $add:ident, $sub:ident, $mul:ident, $fma:ident, $splat:ident $(, $($extra:item)+)?) => {
        #[derive(Clone, Copy)]
        pub(crate) struct $vector($register);

        operator!($vector, Add, add, $add);
        operator!($vector, Sub, sub, $sub);
        operator!($vector, Mul, mul, $mul);

        impl Arithmetic for $vector {
            #[inline(always)]
            fn mul_add(self, factor: Self, addend: Self) -> Self {
                // SAFETY: see the module's comment.
                Self(unsafe { $fma(self.0, factor.0, addend.0) })
            }
        }

        impl Vector for $vector {
            type Real = $real;
            const LANES: usize = $lanes;
            // AVX-512 has twice the registers.
            const UNROLL: usize = if size_of::<$register>() == 64 { 6 } else { 4 };
            const CHAINS: bool = size_of::<$register>() == 32;

            #[inline(always)]
            fn splat(value: $real) -> Self {
                // SAFETY: see the module's comment.
                Self(unsafe { $splat(value) })
            }
            #[inline(always)]
            unsafe fn read(from: *const $real) -> Self {
                // SAFETY: the caller vouches for the lanes, and any bits make a valid vector.
                Self(unsafe { from.cast::<$register>().read_unaligned() })
            }
            #[inline(always)]
            unsafe fn write(self, to: *mut $real) {
                // SAFETY: the caller vouches for the lanes.
                unsafe { to.cast::<$register>().write_unaligned(self.0) }
            }
            $($($extra)+)?
        }
    };
}

/// A 64-byte load off its alignment always spans two cache lines and takes two turns. Joining two
/// aligned vectors takes a turn of the shuffle unit instead. Sharing the stencil's neighbours
/// between the two ways keeps both units busy.
macro_rules! joined {
    ($real:ty, $register:ty, $instruction:literal, $($shift:literal)*) => {
        const JOINS: bool = true;

        #[inline(always)]
        fn join(self, next: Self, shift: usize) -> Self {
            // Given the intrinsic, the compiler picks a permutation that costs a register and a copy.
            #[inline]
            #[target_feature(enable = "avx512f")]
            fn align<const SHIFT: u8>(low: $register, high: $register) -> $register {
                let joined;
                // SAFETY: the instruction reads two registers and writes a third.
                unsafe {
                    core::arch::asm!(
                        concat!($instruction, " {}, {}, {}, {}"),
                        lateout(zmm_reg) joined, in(zmm_reg) high, in(zmm_reg) low, const SHIFT,
                        options(pure, nomem, nostack, preserves_flags),
                    );
                }
                joined
            }
            // SAFETY: see the module's comment.
            Self(unsafe {
                match shift {
                    $($shift => align::<$shift>(self.0, next.0),)*
                    _ => unreachable!("no stencil reaches that far"),
                }
            })
        }

        #[inline(always)]
        unsafe fn read_shifted(centre: *const $real, shift: isize) -> Self {
            let lanes = Self::LANES.cast_signed();
            // SAFETY: the caller vouches for a whole vector on each side of the centre.
            unsafe {
                if shift == 0 || shift.abs() > 2 {
                    return Self::read(centre.offset(shift));
                }
                let low = if shift < 0 { centre.offset(-lanes) } else { centre };
                Self::read(low).join(Self::read(low.offset(lanes)), shift.rem_euclid(lanes).cast_unsigned())
            }
        }
    };
}

vector!(
    F32x8(__m256),
    f32,
    8,
    _mm256_add_ps,
    _mm256_sub_ps,
    _mm256_mul_ps,
    _mm256_fmadd_ps,
    _mm256_set1_ps
);
vector!(
    F64x4(__m256d),
    f64,
    4,
    _mm256_add_pd,
    _mm256_sub_pd,
    _mm256_mul_pd,
    _mm256_fmadd_pd,
    _mm256_set1_pd,
    /// Loads limit these loops, and one that spans two cache lines counts twice. So the odd
    /// neighbours are shuffled together from the even ones on each side, which are loaded anyway.
    #[inline(always)]
    unsafe fn read_shifted(centre: *const f64, shift: isize) -> Self {
        // SAFETY: the caller vouches for `MARGIN` values on each side, and that is an even number.
        unsafe {
            let from = centre.offset(shift);
            if shift % 2 == 0 {
                return Self::read(from);
            }
            Self(_mm256_shuffle_pd::<0b0101>(Self::read(from.sub(1)).0, Self::read(from.add(1)).0))
        }
    }
);
vector!(F32x16(__m512), f32, 16,
    _mm512_add_ps, _mm512_sub_ps, _mm512_mul_ps, _mm512_fmadd_ps, _mm512_set1_ps,
    joined!(f32, __m512, "valignd", 1 2 3 4 5 11 12 13 14 15););
vector!(F64x8(__m512d), f64, 8,
    _mm512_add_pd, _mm512_sub_pd, _mm512_mul_pd, _mm512_fmadd_pd, _mm512_set1_pd,
    joined!(f64, __m512d, "valignq", 1 2 3 4 5 6 7););

#[cfg(feature = "dd")]
macro_rules! unzip {
    ($vector:ident, $even:ident, $odd:ident) => {
        impl super::paired::Unzip for $vector {
            const FUSED: bool = true;

            #[inline(always)]
            fn unzip(self, other: Self) -> (Self, Self) {
                // SAFETY: see the module's comment.
                unsafe { (Self($even(self.0, other.0)), Self($odd(self.0, other.0))) }
            }
        }
    };
}

#[cfg(feature = "dd")]
unzip!(F64x4, _mm256_unpacklo_pd, _mm256_unpackhi_pd);
#[cfg(feature = "dd")]
unzip!(F64x8, _mm512_unpacklo_pd, _mm512_unpackhi_pd);
