//! Entry points for FORTRAN 77, which has no structs or pointers and passes all by reference.
//!
//! Each is a subroutine whose name ends in the underscore that compilers append, and whose last
//! argument takes the status. INTEGER has 32 bits. The work array, of DOUBLE PRECISION, is its own
//! handle, and its length counts those words. `docs/fortran.md` lists the calls.

use core::ffi::{c_char, c_void};
use core::mem::MaybeUninit;
use core::ptr::null_mut;

use super::config::*;
use super::constants::*;
use super::eob::*;
use super::fault::{RWZ_ERROR_FORTRAN_KIND, RWZ_ERROR_LIMIT, RWZ_ERROR_NULL, RWZ_OK};
use super::fields::*;
use super::handle::locate;
use super::orbit::{rwz_orbit, rwz_orbit_set_spin};
use super::pointers::{self, Sized64};
use super::readings::{rwz_read, rwz_wave};
use super::solver::*;
use super::status::message;

/// The kind of orbit that stands for a source of the host's.
const HOST_SOURCE: i32 = -1;
/// The kind of orbit that stands for initial data of the host's.
const HOST_DATA: i32 = -2;
/// Added to a preset, it has the grid follow the particle.
const FOLLOW: i32 = 256;
/// Added to a preset, it makes the orbit's fourth parameter the spin of the hole.
const SPINNING: i32 = 512;

type Step<T = ()> = Result<T, i32>;

fn done(status: i32) -> Step {
    if status == RWZ_OK { Ok(()) } else { Err(status) }
}

unsafe fn get<T: Copy>(pointer: *const T) -> Step<T> {
    pointers::input("", pointer).map_err(|_| RWZ_ERROR_NULL)
}

unsafe fn put<T>(pointer: *mut T, value: T) -> Step {
    pointers::output("", pointer).map(|place| _ = place.write(value)).map_err(|_| RWZ_ERROR_NULL)
}

unsafe fn long(pointer: *const i32) -> Step<i64> {
    get(pointer).map(i64::from)
}

/// The words of DOUBLE PRECISION that hold `bytes`.
fn words(bytes: i64) -> Step<i32> {
    i32::try_from((bytes + 7) / 8).map_err(|_| RWZ_ERROR_LIMIT)
}

/// Whether two doubles are the halves of one 16-byte number of ordinary size, as DOUBLE PRECISION
/// is under -fdefault-real-8. Its upper half then reads as a size from 1.9 to 3.
fn is_quadruple([lower, upper]: [f64; 2]) -> bool {
    // The lower half holds the number's last digits: nothing, or bits that make no sensible value.
    (1.9..3.0).contains(&upper.abs()) && !(1e-12..1e12).contains(&lower.abs())
}

/// From `setup` = (preset, precision, orbit, flux) and the orbit's parameters: three, or four for an
/// encounter or with spin.
unsafe fn configure(
    setup: *const [i32; 4],
    parameters: *const [f64; 3],
    modes: *const i32,
    count: i64,
) -> Step<rwz_config> {
    let ([preset, precision, kind, flux], [a, b, c]) = (get(setup)?, get(parameters)?);
    let spins = preset >= SPINNING;
    let preset = if spins { preset - SPINNING } else { preset };
    let follow = i32::from(preset >= FOLLOW);
    let preset = preset - follow * FOLLOW;
    let mut orbit = rwz_orbit { size: rwz_orbit::SIZE, kind, flux, ..rwz_orbit::default() };
    match kind {
        RWZ_ORBIT_ECCENTRIC => (orbit.p, orbit.e) = (a, b),
        RWZ_ORBIT_GEODESIC => (orbit.r0, orbit.energy, orbit.angular_momentum) = (a, b, c),
        RWZ_ORBIT_ECCENTRIC_INSPIRAL => (orbit.p, orbit.e, orbit.nu) = (a, b, c),
        RWZ_ORBIT_ENCOUNTER => {
            [orbit.r0, orbit.energy, orbit.angular_momentum, orbit.nu] = get(parameters.cast())?
        }
        HOST_SOURCE => orbit.kind = RWZ_ORBIT_NONE,
        HOST_DATA => (orbit.kind, orbit.flux) = (RWZ_ORBIT_NONE, RWZ_FLUX_5PN),
        _ => (orbit.r0, orbit.nu) = (a, b),
    }
    if spins {
        done(rwz_orbit_set_spin(&mut orbit, get(parameters.cast::<[f64; 4]>())?[3], null_mut()))?;
    }
    // A bad list of modes is reported by the call that takes these settings.
    let lmax = pointers::modes(crate::Field::Gravitational, modes, count)
        .ok()
        .and_then(|(count, mode)| (0..count).map(|index| mode(index).l()).max())
        .unwrap_or(2);
    let mut config = MaybeUninit::<rwz_config>::zeroed().assume_init();
    config.size = rwz_config::SIZE;
    let mut status = rwz_config_init(&mut config, preset, &orbit, lmax as i32, null_mut());
    if status == RWZ_OK && kind == HOST_SOURCE {
        status = rwz_config_fit_source(&mut config, a, b, null_mut());
    } else if status == RWZ_OK && kind == HOST_DATA {
        // With no orbit there is no flux, and its place holds the field.
        (config.field, config.own_potential) = (flux, 1);
        status = rwz_config_fit_initial_data(&mut config, a, b, null_mut());
    }
    if status != RWZ_OK && is_quadruple([a, b]) {
        return Err(RWZ_ERROR_FORTRAN_KIND);
    }
    done(status)?;
    Ok(rwz_config { precision, follow, ..config })
}

macro_rules! subroutines {
    ($(fn $name:ident($($argument:ident: $type:ty),*) $body:block)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($($argument: $type,)* status: *mut i32) {
            let body = || -> Step { $body };
            // With no place for the status, there is no one to tell.
            if !status.is_null() {
                status.write_unaligned(body().err().unwrap_or(RWZ_OK));
            }
        }
    )*};
}

subroutines! {
    fn rwz_solver_size_(setup: *const [i32; 4], parameters: *const [f64; 3], modes: *const i32, count: *const i32, length: *mut i32) {
        let (config, mut bytes) = (configure(setup, parameters, modes, long(count)?)?, 0);
        done(rwz_solver_size(&config, modes, long(count)?, &mut bytes, null_mut()))?;
        put(length, words(bytes)?)
    }

    fn rwz_solver_init_(work: *mut c_void, length: *const i32, setup: *const [i32; 4], parameters: *const [f64; 3], modes: *const i32, count: *const i32) {
        let config = configure(setup, parameters, modes, long(count)?)?;
        done(rwz_solver_init(work, 8 * long(length)?, &config, modes, long(count)?, &mut null_mut(), null_mut()))
    }

    fn rwz_solver_info_(work: *mut c_void, counts: *mut [i32; 6], times: *mut [f64; 2]) {
        let mut info = rwz_info { size: rwz_info::SIZE, ..rwz_info::default() };
        done(rwz_solver_info(locate(work), &mut info, null_mut()))?;
        let rwz_info { fields, points, interior_first, interior_points, source_times, .. } = info;
        let snapshot = words(info.snapshot_size)?.into();
        put(counts, [fields, points, interior_first + 1, interior_points, source_times, snapshot].map(|n| n as i32))?;
        put(times, [info.time, info.time_step])
    }

    fn rwz_source_times_(work: *mut c_void, times: *mut f64, length: *const i32) {
        done(rwz_source_times(locate(work), times, long(length)?, null_mut()))
    }

    fn rwz_step_(work: *mut c_void, drive: *const i32, values: *const f64, length: *const i32) {
        done(rwz_step(locate(work), get(drive)?, values, long(length)?, null_mut()))
    }

    fn rwz_read_(work: *mut c_void, observer: *const i32, rstar: *const f64, l: *const i32, m: *const i32, values: *mut [f64; 13]) {
        let mut w = rwz_wave { size: rwz_wave::SIZE, ..rwz_wave::default() };
        done(rwz_read(locate(work), get(observer)?, get(rstar)?, get(l)?, get(m)?, &mut w, null_mut()))?;
        put(values, w.values())
    }

    fn rwz_grid_(work: *mut c_void, quantity: *const i32, values: *mut f64, length: *const i32) {
        done(rwz_grid(locate(work), get(quantity)?, values, long(length)?, null_mut()))
    }

    fn rwz_get_field_(work: *mut c_void, field: *const i32, psi: *mut f64, pi: *mut f64, length: *const i32) {
        done(rwz_get_field(locate(work), long(field)? - 1, psi, pi, long(length)?, null_mut()))
    }

    fn rwz_set_field_(work: *mut c_void, field: *const i32, psi: *const f64, pi: *const f64, length: *const i32) {
        done(rwz_set_field(locate(work), long(field)? - 1, psi, pi, long(length)?, null_mut()))
    }

    fn rwz_get_potential_(work: *mut c_void, l: *const i32, m: *const i32, values: *mut f64, length: *const i32) {
        done(rwz_get_potential(locate(work), get(l)?, get(m)?, values, long(length)?, null_mut()))
    }

    fn rwz_set_potential_(work: *mut c_void, l: *const i32, m: *const i32, values: *const f64, length: *const i32, growth_rate: *mut f64) {
        done(rwz_set_potential(locate(work), get(l)?, get(m)?, values, long(length)?, growth_rate, null_mut()))
    }

    fn rwz_save_(work: *mut c_void, buffer: *mut c_void, length: *const i32) {
        done(rwz_save(locate(work), buffer, 8 * long(length)?, null_mut()))
    }

    fn rwz_restore_(work: *mut c_void, length: *const i32, snapshot: *const c_void, snapshot_length: *const i32) {
        let (room, size) = (8 * long(length)?, 8 * long(snapshot_length)?);
        done(rwz_restore(work, room, snapshot, size, RWZ_BACKEND_AUTO, &mut null_mut(), null_mut()))
    }

    fn eob_params_init_(params: *mut eob_params, nu: *const f64, flux: *const i32) {
        let flux = get(flux)?;
        pointers::choose("flux", flux, &MODELS).map_err(|_| super::fault::RWZ_ERROR_ENUM)?;
        done(eob_params_init(params, get(nu)?)).map(|()| (*params).flux = flux)
    }

    fn eob_params_set_spin_(params: *mut eob_params, spin: *const f64) {
        done(eob_params_set_spin(params, get(spin)?, null_mut()))
    }

    fn eob_initial_data_(params: *const eob_params, r0: *const f64, y: *mut f64) {
        done(eob_initial_data(params, get(r0)?, y, null_mut()))
    }

    fn eob_eccentric_data_(params: *const eob_params, p: *const f64, e: *const f64, y: *mut f64) {
        done(eob_eccentric_data(params, get(p)?, get(e)?, y, null_mut()))
    }

    fn eob_encounter_data_(params: *const eob_params, energy: *const f64, angular_momentum: *const f64, r0: *const f64, y: *mut f64) {
        done(eob_encounter_data(params, get(energy)?, get(angular_momentum)?, get(r0)?, y, null_mut()))
    }

    fn eob_rhs_(t: *const f64, y: *const f64, dydt: *mut f64, params: *mut c_void) {
        done(eob_rhs(get(t)?, y, dydt, params))
    }
}

/// Fills a CHARACTER*(*), whose length the compiler passes last. Old compilers pass only 32 bits.
#[unsafe(no_mangle)]
unsafe extern "C" fn rwz_status_message_(status: *const i32, text: *mut c_char, length: i32) {
    if let (Ok(status), Ok(text)) = (get(status), pointers::array_mut("", text, length.into())) {
        // A host asks for this text only when its IERR is not 0, and we have set only half of that.
        let wide = c"success, or INTEGER has 8 bytes (-fdefault-integer-8): declare the arguments INTEGER*4";
        let message = if status == RWZ_OK { wide } else { message(status) };
        let padded = message.to_bytes().iter().chain(core::iter::repeat(&b' '));
        text.iter_mut().zip(padded).for_each(|(to, &byte)| *to = byte as c_char);
    }
}
