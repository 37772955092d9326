//! Objects that live in the caller's memory: a stamp, the object, then its workspace.

use core::ffi::c_void;

use super::fault::{Fault, Outcome, RWZ_ERROR_HANDLE, RWZ_ERROR_NULL};
use super::pointers::{array_mut, output};
use crate::memory::ensure_room;

/// What a handle points to.
pub(super) trait Object: Sized {
    /// cbindgen:ignore
    const NAME: &'static str;
    /// cbindgen:ignore
    const MAGIC: u64;
}

#[repr(C, align(8))]
struct Stamped<T> {
    /// The magic number and the address, since a copy would still point into the original.
    stamp: u64,
    object: T,
}

fn stamp<T: Object>(place: *const Stamped<T>) -> u64 {
    T::MAGIC ^ place.addr() as u64
}

/// The bytes that come before the workspace, at the worst alignment.
const fn overhead<T>() -> usize {
    size_of::<Stamped<T>>() + align_of::<Stamped<T>>() - 1
}

/// The bytes that an object and its workspace need.
pub(super) fn size_with<T>(workspace: usize) -> i64 {
    (overhead::<T>() + workspace) as i64
}

/// Where the object in `memory` is, or would be.
pub(super) fn locate<T>(memory: *mut c_void) -> *mut T {
    memory.wrapping_byte_add(memory.addr().wrapping_neg() % align_of::<Stamped<T>>()).cast()
}

/// Builds an object in `memory`, and stores its handle. `build` gets a workspace of that many bytes.
pub(super) unsafe fn create<T: Object>(
    (memory, memory_size): (*mut c_void, i64),
    handle: *mut *mut T,
    workspace: usize,
    build: impl FnOnce(&'static mut [u8]) -> Outcome<T>,
) -> Outcome {
    let handle = output(T::NAME, handle)?;
    ensure_room(
        array_mut("memory", memory.cast::<u8>(), memory_size)?.len(),
        overhead::<T>() + workspace,
    )?;
    let object = build(core::slice::from_raw_parts_mut(
        memory.cast::<u8>().add(overhead::<T>()),
        workspace,
    ))?;
    let place = locate::<T>(memory).cast::<Stamped<T>>();
    place.write(Stamped { stamp: stamp(place), object });
    handle.write(place.cast());
    Ok(())
}

/// Makes any handle into `memory` invalid.
pub(super) unsafe fn revoke<T>(memory: *mut c_void) {
    locate::<T>(memory).cast::<u64>().write(0);
}

unsafe fn checked<T: Object>(handle: *const T) -> Outcome<*mut T> {
    let place = handle.cast::<Stamped<T>>().cast_mut();
    if place.is_null() {
        return Err(Fault::misuse(RWZ_ERROR_NULL, T::NAME, " is NULL", []));
    }
    if !place.is_aligned() || place.cast::<u64>().read() != stamp(place) {
        let template =
            " is not a handle that this library initialised, or its memory has been moved";
        return Err(Fault::misuse(RWZ_ERROR_HANDLE, T::NAME, template, []));
    }
    Ok(&raw mut (*place).object)
}

pub(super) unsafe fn open<'a, T: Object>(handle: *const T) -> Outcome<&'a T> {
    checked(handle).map(|object| &*object)
}

pub(super) unsafe fn open_mut<'a, T: Object>(handle: *mut T) -> Outcome<&'a mut T> {
    checked(handle).map(|object| &mut *object)
}
