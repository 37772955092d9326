//! Vectors of double-doubles, from any backend's vectors of `f64`.

use super::Vector;
use crate::real::Dd;
use crate::real::pair::Limb;
pub(super) use crate::real::pair::Pair;

/// A vector of `f64` that can separate the high and low parts of double-doubles in memory.
pub(crate) trait Unzip: Vector<Real = f64> {
    /// Whether `mul_add` is certain to round once.
    const FUSED: bool;

    /// The even lanes of both vectors, then the odd lanes. Doing it twice restores the input.
    ///
    /// The lanes may come out in any fixed order, since the kernel never mixes lanes.
    fn unzip(self, other: Self) -> (Self, Self);
}

impl<V: Unzip> Limb for V {
    const FUSED: bool = <V as Unzip>::FUSED;

    #[inline(always)]
    fn constant(value: f64) -> Self {
        Self::splat(value)
    }
}

impl<V: Unzip> Vector for Pair<V> {
    type Real = Dd;
    const LANES: usize = V::LANES;

    #[inline(always)]
    fn splat(value: Dd) -> Self {
        Self { hi: V::splat(value.hi()), lo: V::splat(value.lo()) }
    }

    #[inline(always)]
    unsafe fn read(from: *const Dd) -> Self {
        let from = from.cast::<f64>();
        // SAFETY: `Dd` is two `f64`, so the caller's lanes span two vectors.
        let (hi, lo) = unsafe { V::read(from).unzip(V::read(from.add(V::LANES))) };
        Self { hi, lo }
    }

    #[inline(always)]
    unsafe fn write(self, to: *mut Dd) {
        let (to, (first, second)) = (to.cast::<f64>(), self.hi.unzip(self.lo));
        // SAFETY: as in `read`.
        unsafe {
            first.write(to);
            second.write(to.add(V::LANES));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Arranged, Backend, Job, MARGIN, Supported, Vector, sweep};
    use crate::real::Dd;

    const COUNT: usize = 256;

    struct Multiply<'a>(&'a [Dd], &'a [Dd], &'a mut [Dd]);

    impl Job<Dd> for Multiply<'_> {
        #[inline(always)]
        fn run<V: Vector<Real = Dd>>(self) {
            let (inputs, outputs) = ([self.0, self.1], [self.2]);
            sweep::<Arranged<V, false>, 1, 0, 2, 1>(
                0..COUNT,
                [],
                inputs,
                outputs,
                None,
                |[], [a, b], _| [a * b],
            );
        }
    }

    #[test]
    fn the_product_of_two_doubles_is_exact_on_every_backend() {
        // 53-bit integers, whose product `i128` holds exactly.
        let integer = |i: usize| ((i as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 11) as f64;
        let a: [Dd; COUNT + 2 * MARGIN] = core::array::from_fn(|i| integer(i).into());
        let b: [Dd; COUNT + 2 * MARGIN] = core::array::from_fn(|i| integer(7 * i + 3).into());
        let backends = [Backend::Portable, Backend::Avx2, Backend::Avx512];
        for backend in backends.into_iter().filter(|backend| backend.is_available()) {
            let mut product = [Dd::default(); COUNT + 2 * MARGIN];
            Supported::new(backend).unwrap().run(Multiply(&a, &b, &mut product));
            for i in MARGIN..MARGIN + COUNT {
                let exact = a[i].hi() as i128 * b[i].hi() as i128;
                assert_eq!(product[i].hi() as i128 + product[i].lo() as i128, exact, "{backend:?}");
            }
        }
    }
}
