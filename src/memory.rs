//! Memory that the caller hands over, and its division into arrays.

use bytemuck::Pod;

use crate::error::{ErrorKind, Result, ensure};

/// Arrays start on cache lines.
const ALIGNMENT: usize = 64;

/// Bytes that a [`Solver`](crate::Solver) or a [`Table`](crate::Table) lives in: `&mut [u8]` with
/// any alignment and any contents, or with the feature `std` a `Box<[u8]>`. The trait is sealed.
pub trait Memory: AsRef<[u8]> + AsMut<[u8]> + Stationary {}

/// Memory that stays where it is when its owner moves, so that its alignment cannot change.
pub trait Stationary {}

impl Stationary for &mut [u8] {}
impl Memory for &mut [u8] {}
#[cfg(feature = "std")]
impl Stationary for Box<[u8]> {}
#[cfg(feature = "std")]
impl Memory for Box<[u8]> {}

/// Zeroed memory from the heap, or an error if there is not that much.
#[cfg(feature = "std")]
pub(crate) fn allocate(size: usize) -> Result<Box<[u8]>> {
    let mut memory = Vec::new();
    let template = "{} bytes of memory are needed, but the system cannot provide them";
    ensure(memory.try_reserve_exact(size).is_ok(), ErrorKind::Limit, template, [size as f64])?;
    memory.resize(size, 0);
    Ok(memory.into_boxed_slice())
}

/// The bytes that `count` values take, with the padding to the next array.
pub(crate) const fn array_size<T>(count: usize) -> usize {
    (count * size_of::<T>()).next_multiple_of(ALIGNMENT)
}

/// The bytes to ask for so that `arrays` bytes fit at any alignment.
pub(crate) const fn with_slack(arrays: usize) -> usize {
    arrays + ALIGNMENT - 1
}

pub(crate) fn ensure_room(given: usize, needed: usize) -> Result<()> {
    let template = "the buffer has {} bytes, but it needs at least {}";
    ensure(given >= needed, ErrorKind::BufferTooSmall, template, [given as f64, needed as f64])
}

fn gap(bytes: &[u8]) -> usize {
    bytes.as_ptr().addr().wrapping_neg() % ALIGNMENT
}

/// The array of `count` values that starts `offset` bytes into the aligned part of `bytes`.
pub(crate) fn array<T: Pod>(bytes: &[u8], offset: usize, count: usize) -> &[T] {
    bytemuck::cast_slice(&bytes[gap(bytes) + offset..][..count * size_of::<T>()])
}

/// Cuts consecutive arrays off the aligned part of some memory.
pub(crate) struct Carver<'a>(&'a mut [u8]);

impl<'a> Carver<'a> {
    pub fn new(bytes: &'a mut [u8]) -> Self {
        let gap = gap(bytes);
        Self(&mut bytes[gap..])
    }

    #[inline]
    pub fn take<T: Pod>(&mut self, count: usize) -> &'a mut [T] {
        let (array, rest) = core::mem::take(&mut self.0).split_at_mut(array_size::<T>(count));
        self.0 = rest;
        bytemuck::cast_slice_mut(&mut array[..count * size_of::<T>()])
    }
}
