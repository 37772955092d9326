//! A loop over vectors whose bounds are checked once, so that the kernel needs no `unsafe`.

use core::marker::PhantomData;

use super::Vector;

/// Every array in a sweep has this many values before its first point and after its last.
/// It is also the most lanes that any vector has.
pub(crate) const MARGIN: usize = 16;

/// One input array, seen from the sweep's current position.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a, V: Vector> {
    centre: *const V::Real,
    array: PhantomData<&'a [V::Real]>,
}

impl<V: Vector> Cursor<'_, V> {
    /// The vector `shift` points to the right.
    #[inline(always)]
    pub fn at(self, shift: isize) -> V {
        assert!(shift.unsigned_abs() <= MARGIN);
        // SAFETY: `sweep` has checked that the array reaches `MARGIN` past the vector each way.
        unsafe { V::read_shifted(self.centre, shift) }
    }

    /// Asks for the memory `distance` points ahead to be brought into the cache.
    #[inline(always)]
    pub fn prefetch(self, distance: usize) {
        let address = self.centre.wrapping_add(distance);
        // SAFETY: a prefetch is a hint, and does not fault on any address.
        #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
        unsafe {
            core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T1 }>(address.cast());
        }
        let _ = address;
    }
}

/// Replaces `count` points of each output, a vector at a time, by `body(inputs, outputs)`.
///
/// `count` is rounded down to whole vectors. Each slice starts `MARGIN` before its first point.
#[inline(always)]
pub(crate) fn sweep<'a, V: Vector, const INPUTS: usize, const OUTPUTS: usize>(
    count: usize,
    inputs: [&'a [V::Real]; INPUTS],
    outputs: [&mut [V::Real]; OUTPUTS],
    body: impl Fn([Cursor<'a, V>; INPUTS], [V; OUTPUTS]) -> [V; OUTPUTS],
) {
    let needed = count.saturating_add(2 * MARGIN);
    for input in inputs {
        assert!(input.len() >= needed);
    }
    for output in &outputs {
        assert!(output.len() >= needed);
    }
    let zero = V::splat(bytemuck::Zeroable::zeroed());
    for vector in 0..count / V::LANES {
        let at = MARGIN + vector * V::LANES;
        let mut cursors = [Cursor { centre: core::ptr::null(), array: PhantomData }; INPUTS];
        let mut old = [zero; OUTPUTS];
        // SAFETY: at + LANES ≤ MARGIN + count, which is within every slice.
        unsafe {
            for k in 0..INPUTS {
                cursors[k].centre = inputs[k].as_ptr().add(at);
            }
            for k in 0..OUTPUTS {
                old[k] = V::read(outputs[k].as_ptr().add(at));
            }
            let new = body(cursors, old);
            for k in 0..OUTPUTS {
                new[k].write(outputs[k].as_mut_ptr().add(at));
            }
        }
    }
}

/// The vector at the start of `values`.
#[inline(always)]
pub(crate) fn load<V: Vector>(values: &[V::Real]) -> V {
    assert!(values.len() >= V::LANES);
    // SAFETY: the length has just been checked.
    unsafe { V::read(values.as_ptr()) }
}
