//! Fetching the next tile into the cache while the present one is worked on.
//!
//! A core has few requests in flight at once, and stalls on the next. So the passes over a tile
//! take turns: each fetches its share of every array, evenly as it goes.

use super::MARGIN;

/// Asks for the line at `address`, which may be any, to be brought into the cache.
#[inline(always)]
pub(super) fn prefetch<R>(address: *const R) {
    // SAFETY: a prefetch is a hint, and does not fault.
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    unsafe {
        core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    let _ = address;
}

/// Places in three arrays. They are only ever hints, so they may lie outside any allocation.
#[derive(Clone, Copy)]
pub(crate) struct Ahead<R> {
    first: *const R,
    /// The bytes from the first place to the others.
    others: [usize; 2],
    /// The points in a share, and the base-2 logarithm of the number of shares.
    share: usize,
    halvings: u32,
}

impl<R> Ahead<R> {
    /// `length` points of padded arrays, from the point `from` on, for up to `turns` passes.
    #[inline(always)]
    pub fn new(
        [first, second, third]: [&[R]; 3],
        from: usize,
        length: usize,
        turns: usize,
    ) -> Self {
        let offset = |array: &[R]| array.as_ptr().addr().wrapping_sub(first.as_ptr().addr());
        let others = [offset(second), offset(third)];
        let halvings = turns.next_power_of_two().trailing_zeros();
        Self {
            first: first.as_ptr().wrapping_add(MARGIN + from),
            others,
            share: length >> halvings,
            halvings,
        }
    }

    /// The share of pass number `turn`.
    #[inline(always)]
    pub fn turn(self, turn: usize) -> Self {
        Self { first: self.first.wrapping_add(turn * self.share), ..self }
    }

    /// Asks for the present places, and keeps pace with a pass that does `points` more.
    #[inline(always)]
    pub(super) fn fetch(&mut self, points: usize) {
        for offset in [0, self.others[0], self.others[1]] {
            prefetch(self.first.wrapping_byte_add(offset));
        }
        self.first = self.first.wrapping_add(points >> self.halvings);
    }
}
