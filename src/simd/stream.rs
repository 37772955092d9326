//! A loop that rewrites arrays in place, and keeps a stencil's neighbours in registers.

use core::hint::select_unpredictable;
use core::marker::PhantomData;

use super::ahead::prefetch;
use super::sweep::hidden;
use super::{Neighbours, Vector};

/// The bytes by which a stream asks for its memory in advance.
const FETCH: usize = 2048;

/// The last three vectors of a sequence, seen from the middle one.
#[derive(Clone, Copy)]
pub(crate) struct Recent<V>([V; 3]);

impl<V: Vector> Recent<V> {
    #[inline(always)]
    pub fn zeros() -> Self {
        Self([V::splat(bytemuck::Zeroable::zeroed()); 3])
    }

    #[inline(always)]
    pub fn push(&mut self, vector: V) {
        self.0 = [self.0[1], self.0[2], vector];
    }
}

impl<V: Vector> Neighbours<V> for Recent<V> {
    #[inline(always)]
    fn at(self, shift: isize) -> V {
        let ([left, middle, right], distance) = (self.0, shift.unsigned_abs());
        match shift {
            ..0 => left.join(middle, V::LANES - distance),
            0 => middle,
            1.. => middle.join(right, distance),
        }
    }
}

/// One array of a stream, from the vector that is about to be replaced.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a, V: Vector, const LEAD: usize>(*const V::Real, PhantomData<&'a V>);

impl<'a, V: Vector, const LEAD: usize> Source<'a, V, LEAD> {
    #[inline(always)]
    fn new(array: *const V::Real, offset: usize) -> Self {
        Self(array.wrapping_add(offset), PhantomData)
    }

    /// The vector `distance` vectors on, which is from 1 to `LEAD`.
    #[inline(always)]
    pub fn ahead(self, distance: usize) -> Place<'a, V> {
        assert!(distance >= 1 && distance <= LEAD);
        Place(self.0.wrapping_add(distance * V::LANES), PhantomData)
    }
}

/// A vector in memory that has another on each side.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a, V: Vector>(*const V::Real, PhantomData<&'a V>);

impl<V: Vector> Neighbours<V> for Place<'_, V> {
    #[inline(always)]
    fn at(self, shift: isize) -> V {
        assert!(shift.unsigned_abs() <= V::LANES);
        // SAFETY: `stream` has checked that the array reaches a vector past its lead.
        unsafe { V::read(self.0.offset(shift)) }
    }
}

/// A stream's loop takes this many vectors, which brings each of [`Recent`]'s back to its register.
pub(crate) const ROUND: usize = 3;

/// Calls `body` on each vector of `fields` and `tables` in turn, for `rounds` rounds. After the
/// first `warm_up` rounds, what it returns replaces the vectors of `fields`.
#[inline(always)]
pub(crate) fn stream<V: Vector, const N: usize, const LEAD: usize>(
    [warm_up, rounds]: [usize; 2],
    [first, second]: [&mut [V::Real]; 2],
    tables: [&[V::Real]; N],
    mut body: impl FnMut([Source<'_, V, LEAD>; 2], [Source<'_, V, LEAD>; N]) -> [V; 2],
) {
    let (mut shortest, mut places) = (first.len().min(second.len()), [core::ptr::null(); N]);
    for (place, table) in places.iter_mut().zip(tables) {
        (*place, shortest) = (table.as_ptr(), shortest.min(table.len()));
    }
    assert!(rounds.saturating_mul(ROUND).saturating_add(LEAD + 1) <= shortest / V::LANES);
    let mut fields = [first.as_mut_ptr(), second.as_mut_ptr()];
    let mut discarded = Recent::<V>::zeros().0;
    let discarded = [discarded.as_mut_ptr().cast(); 2];
    for round in 0..rounds {
        // A branch would split the loop, and the compiler would then move values between registers.
        let to: [*mut V::Real; 2] = select_unpredictable(round < warm_up, discarded, fields);
        macro_rules! turns {
            ($($turn:literal)*) => {$(
                let offset = $turn * V::LANES;
                let own = [Source::new(fields[0], offset), Source::new(fields[1], offset)];
                let mut others: [Source<V, LEAD>; N] = [own[0]; N];
                for (other, place) in others.iter_mut().zip(places) {
                    *other = Source::new(place, offset);
                }
                // The other tables serve all fields, and so are in the cache.
                for array in [own[0], own[1], others[0]] {
                    prefetch(array.0.wrapping_byte_add(FETCH));
                }
                let [first, second] = body(own, others);
                // SAFETY: each place is a round's vectors, of a mutable array or of `discarded`.
                unsafe {
                    first.write(to[0].add(offset));
                    second.write(to[1].add(offset));
                }
            )*};
        }
        turns!(0 1 2);
        for field in &mut fields {
            *field = hidden(field.wrapping_add(ROUND * V::LANES)).cast_mut();
        }
        for place in &mut places {
            *place = hidden(place.wrapping_add(ROUND * V::LANES));
        }
    }
}
