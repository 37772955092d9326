//! The effective-one-body dynamics.

use core::ffi::{c_int, c_void};
use core::ptr::null_mut;

use super::constants::{MODELS, RWZ_FLUX_5PN, RWZ_FLUX_NUMERICAL};
use super::fault::Outcome;
use super::pointers::{
    Sized64, choose, ensure_unused, hole_in, mode, output, particle, reserved_for, struct_input,
};
use super::status::{call, rwz_error};
use crate::error::ensure_finite;
use crate::{Eob, Flux, Hole};

/// The parameters of an inspiral. Its size is fixed, and eob_params_init fills all of it.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct eob_params {
    /// `sizeof(eob_params)`.
    pub size: i64,
    /// One of RWZ_FLUX_*. Add RWZ_NONCIRCULAR for an eccentric or unbound orbit.
    pub flux: i32,
    /// Room to grow.
    pub reserved_integer: i32,
    /// The mass ratio, above 0 and at most 0.25.
    pub nu: f64,
    /// Zeros, unless eob_params_set_spin has written here.
    pub reserved: [f64; 13],
}

impl Sized64 for eob_params {}

unsafe fn model(params: *const eob_params) -> Outcome<Eob> {
    let params = struct_input("params", params)?;
    let hole = hole_in("params.reserved", &params.reserved)?;
    ensure_unused("params.reserved_integer", &[params.reserved_integer.into()])?;
    let (flux, force) = choose("params.flux", params.flux, &MODELS)?;
    Ok(Eob::new(params.nu, flux)?.around(hole)?.with_force(force))
}

/// Fills `params` for the mass ratio `nu`, the 5PN flux and the paper's force.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eob_params_init(params: *mut eob_params, nu: f64) -> c_int {
    call(null_mut(), || {
        Eob::new(nu, Flux::Pn5)?;
        let (size, flux) = (eob_params::SIZE, RWZ_FLUX_5PN);
        output("params", params)?.write(eob_params {
            size,
            flux,
            reserved_integer: 0,
            nu,
            reserved: [0.0; 13],
        });
        Ok(())
    })
}

/// Gives the hole the spin a = J/M^2, from -0.99 to 0.99, and sets `flux` to RWZ_FLUX_NUMERICAL.
/// eob_rhs then gives a quasi-circular inspiral in the equatorial plane of that hole.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eob_params_set_spin(
    params: *mut eob_params,
    spin: f64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let (old, reserved) =
            (struct_input("params", params)?, reserved_for(Hole::spinning(spin)?));
        output("params", params)?.write(eob_params { flux: RWZ_FLUX_NUMERICAL, reserved, ..old });
        Ok(())
    })
}

/// The time derivatives of y = (r*, phi, p_r*, p_phi), with the signature of GSL's odeiv2. `params`
/// points to an eob_params. With A = 1 - 2/r and E^2 = A (1 + p_phi^2/r^2) + p_r*^2 they are
///
/// p_r*/E,   Omega = A p_phi/(r^2 E),   -A/(E r^2) (1 - p_phi^2 (r - 3)/r^2),
/// -(32/5) nu Omega^5 r^4 fhat.
///
/// That is the paper's force. It holds only for an orbit that shrinks through circles, and for its
/// plunge: it takes 10 % too much energy at e = 0.3, and over twice too much in a fast encounter.
/// With RWZ_NONCIRCULAR in `params.flux`, the last two rates are those of arXiv:2001.11736.
///
/// cbindgen:ptrs-as-arrays=[[y;], [dydt;]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eob_rhs(
    t: f64,
    y: *const f64,
    dydt: *mut f64,
    params: *mut c_void,
) -> c_int {
    call(null_mut(), || {
        ensure_finite("t", t)?;
        let rates = model(params.cast())?.rhs(particle(y)?)?;
        output("dydt", dydt.cast())?.write(rates);
        Ok(())
    })
}

/// Post-circular initial data at r0, outside the last stable orbit, with phi = 0.
///
/// cbindgen:ptrs-as-arrays=[[y; 4]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eob_initial_data(
    params: *const eob_params,
    r0: f64,
    y: *mut f64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        output("y", y.cast())?.write(model(params)?.initial_data(r0)?.to_array());
        Ok(())
    })
}

/// Initial data at the apoapsis of the geodesic with 0 <= e < 1 and 6 + 2e < p <= 100, with phi = 0.
/// `params.flux` must include RWZ_NONCIRCULAR.
///
/// cbindgen:ptrs-as-arrays=[[y; 4]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eob_eccentric_data(
    params: *const eob_params,
    p: f64,
    e: f64,
    y: *mut f64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        output("y", y.cast())?.write(model(params)?.eccentric_data(p, e)?.to_array());
        Ok(())
    })
}

/// Initial data that move inward through r0, with phi = 0 and the given energy and angular momentum
/// per unit mass. `params.flux` must include RWZ_NONCIRCULAR.
///
/// cbindgen:ptrs-as-arrays=[[y; 4]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eob_encounter_data(
    params: *const eob_params,
    energy: f64,
    angular_momentum: f64,
    r0: f64,
    y: *mut f64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let particle = model(params)?.encounter_data(energy, angular_momentum, r0)?;
        output("y", y.cast())?.write(particle.to_array());
        Ok(())
    })
}

/// fhat, the resummed flux to l = 8 over its Newtonian value (32/5) Omega^6 r^4.
///
/// cbindgen:ptrs-as-arrays=[[y; 4]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eob_reduced_flux(
    params: *const eob_params,
    y: *const f64,
    fhat: *mut f64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let reduced = model(params)?.reduced_flux(particle(y)?)?;
        output("fhat", fhat)?.write(reduced);
        Ok(())
    })
}

/// The factorised analytic waveform R h_lm/mu, for l <= 8 and m >= 1, as (real, imaginary).
///
/// cbindgen:ptrs-as-arrays=[[y; 4], [strain; 2]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eob_strain(
    params: *const eob_params,
    l: i32,
    m: i32,
    y: *const f64,
    strain: *mut f64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let value = model(params)?.strain(mode(l, m)?, particle(y)?)?;
        output("strain", strain.cast())?.write([value.re, value.im]);
        Ok(())
    })
}

/// The series for the residual amplitude rho_lm on the circular orbit r0, for l <= 8 and m >= 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eob_rho(
    params: *const eob_params,
    l: i32,
    m: i32,
    r0: f64,
    rho: *mut f64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        output("rho", rho)?.write(model(params)?.rho(mode(l, m)?, r0)?);
        Ok(())
    })
}

/// The rho_lm with which the factorised mode has `energy_flux` on the circular orbit r0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eob_exact_rho(
    l: i32,
    m: i32,
    r0: f64,
    energy_flux: f64,
    rho: *mut f64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        output("rho", rho)?.write(Eob::exact_rho(mode(l, m)?, r0, energy_flux)?);
        Ok(())
    })
}
