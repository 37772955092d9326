//! A loop over vectors whose bounds are checked once, so that the kernel needs no `unsafe`.

use core::marker::PhantomData;
use core::ops::Range;

use super::{Ahead, MARGIN, Neighbours, Vector};

/// What the lanes of a vector hold.
pub(crate) trait Lanes {
    type Vector: Vector<Real = Self::Real>;
    type Real: crate::real::Storage;
    /// Whether lanes hold different fields at one point, or else neighbouring points of one field.
    const PACKED: bool;
    /// The fields in a vector, which is also the values that an array holds for each point.
    const FIELDS: usize = if Self::PACKED { Self::Vector::LANES } else { 1 };
    /// The points in a vector.
    const POINTS: usize = Self::Vector::LANES / Self::FIELDS;

    /// The vector from the start of `values`, which has a value for each point.
    #[inline(always)]
    fn per_point(values: &[Self::Real]) -> Self::Vector {
        if Self::PACKED { Self::Vector::splat(values[0]) } else { load(values) }
    }

    /// The vector from the start of `values`, which has a value for each field.
    #[inline(always)]
    fn per_field(values: &[Self::Real]) -> Self::Vector {
        if Self::PACKED { load(values) } else { Self::Vector::splat(values[0]) }
    }
}

pub(crate) struct Arranged<V, const PACKED: bool>(PhantomData<V>);

impl<V: Vector, const PACKED: bool> Lanes for Arranged<V, PACKED> {
    type Vector = V;
    type Real = V::Real;
    const PACKED: bool = PACKED;
}

/// The vector at the start of `values`.
#[inline(always)]
pub(crate) fn load<V: Vector>(values: &[V::Real]) -> V {
    assert!(values.len() >= V::LANES);
    // SAFETY: the length has just been checked.
    unsafe { V::read(values.as_ptr()) }
}

#[inline(always)]
pub(crate) fn store<V: Vector>(vector: V, values: &mut [V::Real]) {
    assert!(values.len() >= V::LANES);
    // SAFETY: the length has just been checked.
    unsafe { vector.write(values.as_mut_ptr()) }
}

/// One vector of points in every row of an array, whose rows come in groups of four. Its bounds are
/// checked once.
pub(crate) struct Column<'a, V: Vector, A> {
    /// The vector's place in the first row.
    centre: *mut V::Real,
    stride: usize,
    groups: usize,
    is_aligned: bool,
    array: PhantomData<&'a A>,
}

impl<'a, V: Vector, A> Column<'a, V, A> {
    #[inline(always)]
    fn new(first: *mut V::Real, length: usize, [groups, stride, point]: [usize; 3]) -> Self {
        let centre = first.wrapping_add(MARGIN + point);
        let is_aligned = (centre.addr() | stride.wrapping_mul(size_of::<V::Real>()))
            .is_multiple_of(V::ALIGNMENT);
        let has_rows = stride.checked_mul(groups).is_some_and(|quarter| quarter <= length / 4);
        assert!(has_rows && point < stride && stride - point >= V::LANES + 2 * MARGIN);
        Self { centre, stride, groups, is_aligned, array: PhantomData }
    }

    #[inline(always)]
    fn place(&self, group: usize, row: usize) -> *mut V::Real {
        assert!(group < self.groups && row < 4);
        self.centre.wrapping_add(group.wrapping_mul(4).wrapping_add(row).wrapping_mul(self.stride))
    }

    /// Asks the cache for points that lie some `lines` further on. There are too many rows for the
    /// CPU to foresee that.
    #[inline(always)]
    pub fn fetch(&self, group: usize, lines: usize) {
        for row in 0..4 {
            super::ahead::prefetch(
                self.place(group, row).cast_const().wrapping_byte_add(64 * lines),
            );
        }
    }
}

impl<'a, V: Vector> Column<'a, V, Reading> {
    /// `shape` is the number of groups, the length of a row with its margins, and the first point.
    #[inline(always)]
    pub fn reading(values: &'a [V::Real], shape: [usize; 3]) -> Self {
        Self::new(values.as_ptr().cast_mut(), values.len(), shape)
    }

    #[inline(always)]
    pub fn get(&self, group: usize, row: usize) -> V {
        // SAFETY: `new` has checked that each row has room for the vector.
        unsafe { V::read(self.place(group, row)) }
    }

    /// The vector with its neighbours, which needs it to be aligned.
    #[inline(always)]
    pub fn surroundings(&self, group: usize, row: usize) -> Cursor<'a, Arranged<V, false>> {
        assert!(self.is_aligned);
        Cursor { centre: self.place(group, row), array: PhantomData }
    }
}

impl<'a, V: Vector> Column<'a, V, Writing> {
    #[inline(always)]
    pub fn writing(values: &'a mut [V::Real], shape: [usize; 3]) -> Self {
        Self::new(values.as_mut_ptr(), values.len(), shape)
    }

    #[inline(always)]
    pub fn set(&mut self, group: usize, row: usize, vector: V) {
        // SAFETY: `new` has checked that each row has room for the vector, and the array is ours.
        unsafe { vector.write(self.place(group, row)) }
    }
}

/// How a [`Column`] has borrowed its array.
pub(crate) struct Reading;
pub(crate) struct Writing;

/// One array of the fields', seen from the sweep's current point.
pub(crate) struct Cursor<'a, L: Lanes> {
    centre: *const L::Real,
    array: PhantomData<&'a [L::Real]>,
}

impl<L: Lanes> Clone for Cursor<'_, L> {
    #[inline(always)]
    fn clone(&self) -> Self {
        *self
    }
}

impl<L: Lanes> Copy for Cursor<'_, L> {}

impl<L: Lanes> Neighbours<L::Vector> for Cursor<'_, L> {
    #[inline(always)]
    fn at(self, shift: isize) -> L::Vector {
        assert!(shift.unsigned_abs() <= MARGIN);
        // SAFETY: `sweep` or `Column` has checked the array's alignment, and that it reaches `MARGIN` points
        // past the vector.
        unsafe {
            if L::PACKED {
                L::Vector::read_aligned(self.centre.offset(shift * L::FIELDS as isize))
            } else {
                L::Vector::read_shifted(self.centre, shift)
            }
        }
    }
}

/// Replaces `points` of each output, a vector at a time, by `body(own, shared, outputs)`.
///
/// `own` and `outputs` are arrays of the fields'; `shared` ones have one value for each point.
/// Each slice starts `MARGIN` points before point 0. A last part of a vector is left out.
/// Those of the fields' must be aligned as the vector asks.
///
/// Several vectors are computed before any is stored, so that they share their neighbours' loads:
/// 1, 2 or 4, and at most [`Vector::UNROLL`] over `WEIGHT`.
#[inline(always)]
pub(crate) fn sweep<'a, L, const WEIGHT: usize, const N: usize, const K: usize, const OUT: usize>(
    points: Range<usize>,
    own: [&'a [L::Real]; N],
    shared: [&'a [L::Real]; K],
    outputs: [&mut [L::Real]; OUT],
    ahead: Option<Ahead<L::Real>>,
    body: impl Fn([Cursor<'a, L>; N], [L::Vector; K], [L::Vector; OUT]) -> [L::Vector; OUT],
) where
    L: Lanes,
{
    let mut arrays = Arrays::<L, N, K, OUT> {
        own: [core::ptr::null(); N],
        shared: [core::ptr::null(); K],
        outputs: [core::ptr::null_mut(); OUT],
    };
    // The first condition rules out overflow.
    let mut fits = points.start <= points.end && points.end < usize::MAX / (2 * MARGIN);
    let mut addresses = 0;
    let room = points.end.wrapping_add(2 * MARGIN);
    let (first, needed) = (points.start.wrapping_mul(L::FIELDS), room.wrapping_mul(L::FIELDS));
    for (pointer, array) in arrays.own.iter_mut().zip(own) {
        *pointer = array.as_ptr().wrapping_add(first);
        fits &= array.len() >= needed;
        addresses |= pointer.addr();
    }
    for (pointer, array) in arrays.shared.iter_mut().zip(shared) {
        *pointer = array.as_ptr().wrapping_add(points.start);
        fits &= array.len() >= room;
    }
    for (pointer, array) in arrays.outputs.iter_mut().zip(outputs) {
        *pointer = array.as_mut_ptr().wrapping_add(first);
        fits &= array.len() >= needed;
        addresses |= pointer.addr();
    }
    assert!(fits && addresses.is_multiple_of(L::Vector::ALIGNMENT));

    let mut left = (points.end - points.start) / L::POINTS;
    // Packed grids are short, and slower vectors leave the CPU time to fetch by itself.
    let ahead = ahead.filter(|_| !L::PACKED && L::Vector::UNROLL >= 4);
    // SAFETY: the loops take no more vectors than are left, and every array has that room.
    unsafe {
        if const { L::Vector::UNROLL / WEIGHT >= 4 } {
            arrays.take_all::<4>(&mut left, ahead, &body);
        } else if const { L::Vector::UNROLL / WEIGHT >= 2 } {
            arrays.take_all::<2>(&mut left, ahead, &body);
        }
        arrays.take_all::<1>(&mut left, None, &body);
    }
}

/// `pointer`, with its origin hidden. The compiler would otherwise reach all arrays of a loop
/// through one index, and Intel's cores split an operation with such an address in two.
#[inline(always)]
pub(super) fn hidden<R>(pointer: *const R) -> *const R {
    #[cfg(target_arch = "x86_64")]
    let pointer = {
        let mut pointer = pointer;
        // SAFETY: the assembly is empty.
        unsafe {
            core::arch::asm!("/* {} */", inout(reg) pointer, options(nostack, preserves_flags, readonly, pure));
        }
        pointer
    };
    pointer
}

/// `pointer`, moved past `COUNT` vectors.
#[inline(always)]
fn advanced<L: Lanes, const COUNT: usize>(pointer: *const L::Real) -> *const L::Real {
    let pointer = if COUNT > 1 { hidden(pointer) } else { pointer };
    pointer.wrapping_add(COUNT * L::Vector::LANES)
}

/// The arrays of a sweep, each from `MARGIN` points before the current one.
struct Arrays<L: Lanes, const N: usize, const K: usize, const OUT: usize> {
    own: [*const L::Real; N],
    shared: [*const L::Real; K],
    outputs: [*mut L::Real; OUT],
}

impl<L: Lanes, const N: usize, const K: usize, const OUT: usize> Arrays<L, N, K, OUT> {
    /// Takes `COUNT` vectors at a time, while that many are `left`.
    ///
    /// # Safety
    /// As for `take`, for all that are left.
    #[inline(always)]
    unsafe fn take_all<'a, const COUNT: usize>(
        &mut self,
        left: &mut usize,
        mut ahead: Option<Ahead<L::Real>>,
        body: &impl Fn([Cursor<'a, L>; N], [L::Vector; K], [L::Vector; OUT]) -> [L::Vector; OUT],
    ) {
        for _ in 0..*left / COUNT {
            if let Some(ahead) = &mut ahead {
                ahead.fetch(COUNT * L::POINTS);
            }
            // SAFETY: the caller vouches for these vectors.
            unsafe { self.take::<COUNT>(body) };
        }
        *left %= COUNT;
    }

    /// Computes and stores `COUNT` vectors, and moves past them.
    ///
    /// # Safety
    /// Every array must be aligned, and have room for those vectors and a margin on each side.
    #[inline(always)]
    #[expect(clippy::needless_range_loop, reason = "iterators are not certain to be inlined")]
    unsafe fn take<'a, const COUNT: usize>(
        &mut self,
        body: &impl Fn([Cursor<'a, L>; N], [L::Vector; K], [L::Vector; OUT]) -> [L::Vector; OUT],
    ) {
        let zero = L::Vector::splat(bytemuck::Zeroable::zeroed());
        let mut results = [[zero; OUT]; COUNT];
        // SAFETY: every access is within the room that the caller vouches for.
        unsafe {
            for vector in 0..COUNT {
                let point = MARGIN + vector * L::POINTS;
                let mut cursors = [Cursor { centre: core::ptr::null(), array: PhantomData }; N];
                let (mut shared, mut old) = ([zero; K], [zero; OUT]);
                for k in 0..N {
                    cursors[k].centre = self.own[k].add(point * L::FIELDS);
                }
                for k in 0..K {
                    let values = core::slice::from_raw_parts(self.shared[k].add(point), L::POINTS);
                    shared[k] = L::per_point(values);
                }
                for k in 0..OUT {
                    old[k] = L::Vector::read_aligned(self.outputs[k].add(point * L::FIELDS));
                }
                results[vector] = body(cursors, shared, old);
            }
            for k in 0..OUT {
                for vector in 0..COUNT {
                    let point = MARGIN + vector * L::POINTS;
                    results[vector][k].write(self.outputs[k].add(point * L::FIELDS));
                }
                self.outputs[k] = advanced::<L, COUNT>(self.outputs[k]).cast_mut();
            }
            for k in 0..N {
                self.own[k] = advanced::<L, COUNT>(self.own[k]);
            }
            for k in 0..K {
                self.shared[k] = self.shared[k].add(COUNT * L::POINTS);
            }
        }
    }
}
