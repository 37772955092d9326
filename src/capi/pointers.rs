//! From C's pointers and integers to references and values, with every check that is possible.

use core::mem::MaybeUninit;

use super::fault::{
    Fault, Outcome, RWZ_ERROR_ENUM, RWZ_ERROR_LENGTH, RWZ_ERROR_NULL, RWZ_ERROR_STRUCT_SIZE,
};
use crate::error::ensure_within;
use crate::{Error, ErrorKind, Field, Hole, Mode, Particle, Scalar};

/// A struct that begins with its size, as an `i64`.
pub(super) trait Sized64: Copy {
    /// cbindgen:ignore
    const SIZE: i64 = size_of::<Self>() as i64;
    /// Its size in the first release. The fields after that are zero for such a caller.
    /// cbindgen:ignore
    const FIRST_SIZE: i64 = Self::SIZE;
}

fn ensure_usable<T>(name: &'static str, pointer: *const T) -> Outcome {
    let fault = || Fault::misuse(RWZ_ERROR_NULL, name, " is NULL or misaligned", []);
    (!pointer.is_null() && pointer.is_aligned()).then_some(()).ok_or_else(fault)
}

pub(super) unsafe fn input<T: Copy>(name: &'static str, pointer: *const T) -> Outcome<T> {
    ensure_usable(name, pointer).map(|()| pointer.read())
}

/// A place for a result.
pub(super) unsafe fn output<'a, T>(
    name: &'static str,
    pointer: *mut T,
) -> Outcome<&'a mut MaybeUninit<T>> {
    ensure_usable(name, pointer).map(|()| &mut *pointer.cast())
}

/// Checks a struct's `size`.
pub(super) fn ensure_size<T: Sized64>(name: &'static str, size: i64) -> Outcome {
    let template = ".size = {}, but it must be {}: set it to the struct's sizeof, and do not use a \
                    header that is newer than the library";
    let fault =
        || Fault::misuse(RWZ_ERROR_STRUCT_SIZE, name, template, [size as f64, T::SIZE as f64]);
    (size == T::SIZE || size == T::FIRST_SIZE).then_some(()).ok_or_else(fault)
}

/// Reads nothing of a struct but its size.
pub(super) unsafe fn sized<T: Sized64>(name: &'static str, pointer: *const T) -> Outcome {
    ensure_usable(name, pointer)?;
    ensure_size::<T>(name, pointer.cast::<i64>().read())
}

pub(super) unsafe fn struct_input<T: Sized64>(name: &'static str, pointer: *const T) -> Outcome<T> {
    sized(name, pointer)?;
    let (mut value, size) = (MaybeUninit::<T>::zeroed(), pointer.cast::<i64>().read());
    pointer.cast::<u8>().copy_to_nonoverlapping(value.as_mut_ptr().cast(), size as usize);
    Ok(value.assume_init())
}

/// Writes as much of `value` as the caller's struct has, and leaves its `size`.
pub(super) unsafe fn write_grown<T: Sized64>(
    name: &'static str,
    pointer: *mut T,
    value: &T,
) -> Outcome {
    sized(name, pointer)?;
    let (from, size) =
        (core::ptr::from_ref(value).cast::<u8>(), pointer.cast::<i64>().read() as usize);
    from.add(8).copy_to_nonoverlapping(pointer.cast::<u8>().add(8), size - 8);
    Ok(())
}

/// For a struct that has never grown.
pub(super) unsafe fn struct_output<'a, T: Sized64>(
    name: &'static str,
    pointer: *mut T,
) -> Outcome<&'a mut MaybeUninit<T>> {
    const { assert!(T::SIZE == T::FIRST_SIZE) };
    sized(name, pointer).and_then(|()| output(name, pointer))
}

/// The number of elements of `T`, if an array could be that long.
pub(super) fn count<T>(name: &'static str, length: i64) -> Outcome<usize> {
    let template =
        " has the length {}, but a length must not be negative or exceed the address space";
    let fits = |&length: &usize| length <= isize::MAX as usize / size_of::<T>();
    usize::try_from(length)
        .ok()
        .filter(fits)
        .ok_or_else(|| Fault::misuse(RWZ_ERROR_LENGTH, name, template, [length as f64]))
}

/// An array of no length may be NULL.
pub(super) unsafe fn array<'a, T>(
    name: &'static str,
    pointer: *const T,
    length: i64,
) -> Outcome<&'a [T]> {
    match count::<T>(name, length)? {
        0 => Ok(&[]),
        length => {
            ensure_usable(name, pointer).map(|()| core::slice::from_raw_parts(pointer, length))
        }
    }
}

pub(super) unsafe fn array_mut<'a, T>(
    name: &'static str,
    pointer: *mut T,
    length: i64,
) -> Outcome<&'a mut [T]> {
    match count::<T>(name, length)? {
        0 => Ok(&mut []),
        length => {
            ensure_usable(name, pointer).map(|()| core::slice::from_raw_parts_mut(pointer, length))
        }
    }
}

/// The number of values of `T` in `length` doubles.
fn values_in<T: Scalar>(name: &'static str, length: i64) -> Outcome<i64> {
    let (doubles, template) = (
        (size_of::<T>() / 8) as i64,
        " has {} doubles, but a double-double array has two for each value",
    );
    (length % doubles == 0)
        .then_some(length.div_euclid(doubles))
        .ok_or_else(|| Fault::misuse(RWZ_ERROR_LENGTH, name, template, [length as f64]))
}

/// Doubles, or pairs of them, as values of `T`.
pub(super) unsafe fn values<'a, T: Scalar>(
    name: &'static str,
    pointer: *const f64,
    length: i64,
) -> Outcome<&'a [T]> {
    array(name, pointer.cast(), values_in::<T>(name, length)?)
}

pub(super) unsafe fn values_mut<'a, T: Scalar>(
    name: &'static str,
    pointer: *mut f64,
    length: i64,
) -> Outcome<&'a mut [T]> {
    array_mut(name, pointer.cast(), values_in::<T>(name, length)?)
}

/// The choice whose constant is `value`.
pub(super) fn choose<T: Copy>(name: &'static str, value: i32, choices: &[(i32, T)]) -> Outcome<T> {
    let template = " = {}, but it must be one of its constants, from {} to {}";
    let values = || [value, choices[0].0, choices[choices.len() - 1].0].map(f64::from);
    let found = choices.iter().find(|choice| choice.0 == value);
    found
        .map(|choice| choice.1)
        .ok_or_else(|| Fault::misuse(RWZ_ERROR_ENUM, name, template, values()))
}

/// The inverse of [`choose`].
pub(super) fn constant<T: PartialEq>(value: T, choices: &[(i32, T)]) -> i32 {
    choices.iter().find(|choice| choice.1 == value).map_or(-1, |choice| choice.0)
}

/// A mode of `field`. A scalar field has every mode that any has.
pub(super) fn mode_of(field: Field, l: i32, m: i32) -> Outcome<Mode> {
    let template =
        "({}, {}) is no mode; l must be from 2 (for a scalar field 0) to 32, and m from 0 to l";
    let negative = || Error::new(ErrorKind::Mode, template, [l.into(), m.into()]);
    let (l, m) = u32::try_from(l).ok().zip(u32::try_from(m).ok()).ok_or_else(negative)?;
    Ok(Mode::of_field(field, l, m)?)
}

/// A gravitational mode.
pub(super) fn mode(l: i32, m: i32) -> Outcome<Mode> {
    mode_of(Field::Gravitational, l, m)
}

/// The number of pairs (l, m), and a function that gives each as a mode of `field`.
pub(super) unsafe fn modes<'a>(
    field: Field,
    pointer: *const i32,
    count: i64,
) -> Outcome<(usize, impl Fn(usize) -> Mode + 'a)> {
    let pairs: &[[i32; 2]] = array("modes", pointer.cast(), count)?;
    for &[l, m] in pairs {
        mode_of(field, l, m)?;
    }
    Ok((pairs.len(), |index: usize| Mode::trusted(pairs[index][0] as u32, pairs[index][1] as u32)))
}

/// The state y = (r*, phi, p_r*, p_phi).
pub(super) unsafe fn particle(y: *const f64) -> Outcome<Particle> {
    input("y", y.cast()).map(Particle::from_array)
}

/// Fails unless fields that are kept for later releases are zero.
pub(super) fn ensure_unused(name: &'static str, reserved: &[f64]) -> Outcome {
    Ok(reserved.iter().try_for_each(|&value| ensure_within(name, value, 0.0, 0.0))?)
}

/// The hole in a struct's `reserved` values. The first is 1 if it spins, and the second is the spin.
pub(super) fn hole_in(name: &'static str, reserved: &[f64]) -> Outcome<Hole> {
    match reserved {
        [1.0, spin, rest @ ..] => ensure_unused(name, rest).and(Ok(Hole::spinning(*spin)?)),
        _ => ensure_unused(name, reserved).map(|()| Hole::default()),
    }
}

/// The inverse of [`hole_in`].
pub(super) fn reserved_for<const N: usize>(hole: Hole) -> [f64; N] {
    core::array::from_fn(|index| [hole.spins().into(), hole.a(), 0.0][index.min(2)])
}
