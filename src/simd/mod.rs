//! Vectors: one lane trait, three backends, and the run-time choice among them.
//!
//! The vector types are private to this module, and reach the kernel only as the type parameter
//! of [`Job::run`]. So code that uses an instruction set runs only after the CPU has reported it.
//! Everything below `Job::run` must be `#[inline(always)]`, or it is compiled without those
//! instructions.

mod ahead;
mod float_mode;
#[cfg(feature = "dd")]
mod paired;
mod portable;
mod stream;
mod sweep;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use ahead::Ahead;
pub(crate) use float_mode::{with_standard_floats, with_subnormals_flushed};
pub(crate) use stream::{ROUND, Recent, Source, stream};
pub(crate) use sweep::{Arranged, Column, Lanes, Reading, load, store, sweep};

use crate::error::{ErrorKind, Result, ensure};
use crate::real::{Arithmetic, Precision, Storage};

/// Every array in a sweep has this many points before its first and after its last.
/// It is also the most lanes that any vector has.
pub(crate) const MARGIN: usize = 16;

/// The bytes in the widest vector of any backend.
pub(crate) const WIDEST: usize = 64;

/// The vector instructions that the kernel runs on.
///
/// Backends agree to round-off. One backend always gives the same bits for the same input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// The widest that this CPU has.
    #[default]
    Auto,
    /// The `wide` crate: SSE2, NEON or scalar code, as the compiler's target allows.
    Portable,
    /// AVX2 with FMA, on x86-64.
    Avx2,
    /// AVX-512F, on x86-64.
    Avx512,
}

impl Backend {
    /// Whether this CPU can run the backend.
    pub fn is_available(self) -> bool {
        match self {
            Self::Auto | Self::Portable => true,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => x86::avx2::is_available(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => x86::avx512::is_available(),
            #[cfg(not(target_arch = "x86_64"))]
            _ => false,
        }
    }

    /// `auto`, `portable`, `avx2` or `avx512`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Portable => "portable",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        }
    }
}

/// A backend that this CPU has been found to support. Never [`Backend::Auto`].
#[derive(Clone, Copy, Debug)]
pub struct Supported(Backend);

impl Supported {
    pub(crate) fn new(requested: Backend) -> Result<Self> {
        let template = " is a backend that this CPU lacks; choose auto or portable";
        ensure(requested.is_available(), ErrorKind::Unsupported, template, [])
            .map_err(|error| error.about(requested.name()))?;
        if requested != Backend::Auto {
            return Ok(Self(requested));
        }
        let widest = [Backend::Avx512, Backend::Avx2].into_iter().find(|b| b.is_available());
        Ok(Self(widest.unwrap_or(Backend::Portable)))
    }

    pub(crate) fn backend(self) -> Backend {
        self.0
    }

    /// The lanes of this backend's vectors of `R`.
    pub(crate) fn lanes<R: Storage>(self) -> usize {
        match (self.0, R::PRECISION) {
            (Backend::Avx512, Precision::F32) => 16,
            (Backend::Avx512, _) | (_, Precision::F32) => 8,
            (Backend::Portable, Precision::Dd) => 2,
            _ => 4,
        }
    }

    /// Whether those vectors can [`join`](Vector::join).
    pub(crate) fn joins<R: Storage>(self) -> bool {
        self.0 == Backend::Avx512 && R::PRECISION != Precision::Dd
    }

    /// Whether they have [`Vector::CHAINS`].
    pub(crate) fn chains<R: Storage>(self) -> bool {
        self.0 == Backend::Avx2 && R::PRECISION != Precision::Dd
    }

    /// Runs `job` on this backend's vectors of `R`.
    #[inline(always)]
    pub(crate) fn run<R: Vectorised>(self, job: impl Job<R>) {
        match self.0 {
            // SAFETY: `new` has seen that the CPU has AVX2 and FMA.
            #[cfg(target_arch = "x86_64")]
            Backend::Avx2 => unsafe { x86::avx2::run_avx2(job) },
            // SAFETY: `new` has seen that the CPU has AVX-512F.
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512 => unsafe { x86::avx512::run_avx512(job) },
            _ => portable::run_portable(job),
        }
    }
}

/// `LANES` neighbouring grid values.
pub(crate) trait Vector: Arithmetic {
    type Real: Storage;
    /// A power of two, at most [`MARGIN`].
    const LANES: usize;
    /// How many of them the registers allow a light loop to work on at once.
    const UNROLL: usize = 1;

    /// Whether it can [`join`](Vector::join), and has the registers for a whole step.
    const JOINS: bool = false;
    /// Whether loads limit its loops, so that it gains from doing two stages in one pass.
    const CHAINS: bool = false;
    /// The bytes to which [`Vector::read_aligned`] needs its address aligned.
    const ALIGNMENT: usize = 1;

    fn splat(value: Self::Real) -> Self;

    /// The lanes of `self` from `shift` on, then the first of `next`. `shift` is known at compile
    /// time, and lies between 0 and `LANES`.
    fn join(self, _next: Self, _shift: usize) -> Self {
        unreachable!("this vector does not join")
    }

    /// # Safety
    /// `LANES` values must be readable at `from`. Any alignment will do.
    unsafe fn read(from: *const Self::Real) -> Self;

    /// # Safety
    /// `LANES` values must be readable at `from`, which must be a multiple of `ALIGNMENT`.
    #[inline(always)]
    unsafe fn read_aligned(from: *const Self::Real) -> Self {
        // SAFETY: the caller vouches for more than this needs.
        unsafe { Self::read(from) }
    }

    /// # Safety
    /// `LANES` values must be writable at `to`. Any alignment will do.
    unsafe fn write(self, to: *mut Self::Real);

    /// The vector at `centre + shift`, for a `shift` known at compile time.
    ///
    /// # Safety
    /// All from `centre − MARGIN` to `centre + LANES + MARGIN` must be readable,
    /// |`shift`| ≤ `MARGIN`, and `centre` must be a multiple of `ALIGNMENT`.
    #[inline(always)]
    unsafe fn read_shifted(centre: *const Self::Real, shift: isize) -> Self {
        let is_aligned =
            (shift.unsigned_abs() * size_of::<Self::Real>()).is_multiple_of(Self::ALIGNMENT);
        // SAFETY: the caller vouches for a range that includes this one, and for the centre.
        unsafe {
            let from = centre.offset(shift);
            if is_aligned { Self::read_aligned(from) } else { Self::read(from) }
        }
    }
}

/// A vector's surroundings in its array.
pub(crate) trait Neighbours<V>: Copy {
    /// The vector `shift` points to the right, for a `shift` known at compile time.
    fn at(self, shift: isize) -> V;
}

/// A stored type with its vector on each backend.
pub(crate) trait Vectorised: Storage {
    type Portable: Vector<Real = Self>;
    #[cfg(target_arch = "x86_64")]
    type Avx2: Vector<Real = Self>;
    #[cfg(target_arch = "x86_64")]
    type Avx512: Vector<Real = Self>;
}

macro_rules! vectorised {
    ($real:ty: $portable:ty, $avx2:ty, $avx512:ty) => {
        impl Vectorised for $real {
            type Portable = $portable;
            #[cfg(target_arch = "x86_64")]
            type Avx2 = $avx2;
            #[cfg(target_arch = "x86_64")]
            type Avx512 = $avx512;
        }
    };
}

vectorised!(f32: wide::f32x8, x86::F32x8, x86::F32x16);
vectorised!(f64: wide::f64x4, x86::F64x4, x86::F64x8);
#[cfg(feature = "dd")]
vectorised!(crate::real::Dd:
    paired::Pair<wide::f64x2>, paired::Pair<x86::F64x4>, paired::Pair<x86::F64x8>);

/// Work that is written once for every vector type.
pub(crate) trait Job<R> {
    fn run<V: Vector<Real = R>>(self);
}
