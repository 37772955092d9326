//! The grid, and the fields and potentials on it.

use super::constants::*;
use super::fault::Outcome;
use super::handle::{open, open_mut};
use super::pointers::{choose, mode_of, output, values, values_mut};
use super::solver::{rwz_solver, with_solver};
use super::status::{call, rwz_error};
use crate::Field;
use crate::error::{ensure_length, ensure_within};

/// One of RWZ_GRID_* at every grid point.
///
/// cbindgen:ptrs-as-arrays=[[values;]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_grid(
    solver: *const rwz_solver,
    quantity: i32,
    values: *mut f64,
    length: i64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let order = [
            (RWZ_GRID_RHO, 0),
            (RWZ_GRID_RSTAR, 1),
            (RWZ_GRID_OUTGOING_SPEED, 2),
            (RWZ_GRID_INGOING_SPEED, 3),
            (RWZ_GRID_T_MINUS_TAU, 4),
        ];
        let quantity: usize = choose("quantity", quantity, &order)?;
        with_solver!(open(solver)?, |own| {
            let values = values_mut("values", values, length)?;
            ensure_length("values", values.len(), own.points())?;
            for (index, value) in values.iter_mut().enumerate() {
                let point = own.point(index)?;
                *value = [
                    point.rho,
                    point.rstar,
                    point.outgoing_speed,
                    point.ingoing_speed,
                    point.t_minus_tau,
                ][quantity];
            }
            Ok(())
        })
    })
}

/// The index, from 0, of the real part of the mode (l, m) among the fields.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_field_index(
    solver: *const rwz_solver,
    l: i32,
    m: i32,
    field: *mut i64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let index =
            with_solver!(open(solver)?, |own| own.field_index(mode_of(Field::Scalar, l, m)?))?;
        output("field", field)?.write(index as i64);
        Ok(())
    })
}

fn index(field: i64, count: usize) -> Outcome<usize> {
    Ok(ensure_within("field", field as f64, 0.0, (count - 1) as f64).map(|()| field as usize)?)
}

/// Copies Psi and Pi = d Psi/d tau of one real field at every grid point. Each array has `length`.
///
/// cbindgen:ptrs-as-arrays=[[psi;], [pi;]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_get_field(
    solver: *const rwz_solver,
    field: i64,
    psi: *mut f64,
    pi: *mut f64,
    length: i64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        with_solver!(open(solver)?, |own| {
            let (psi, pi) = (values_mut("psi", psi, length)?, values_mut("pi", pi, length)?);
            Ok(own.get_field(index(field, own.fields())?, psi, pi)?)
        })
    })
}

/// Replaces Psi and Pi of one real field. rwz_sample then starts its history afresh.
///
/// The values are those on the slice of constant tau, which has constant t only between the layers.
/// Within them it lies later, by RWZ_GRID_T_MINUS_TAU. Data meant for one time t must vanish in the
/// layers, or they give another solution: fit the settings with rwz_config_fit_initial_data.
///
/// cbindgen:ptrs-as-arrays=[[psi;], [pi;]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_set_field(
    solver: *mut rwz_solver,
    field: i64,
    psi: *const f64,
    pi: *const f64,
    length: i64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        with_solver!(open_mut(solver)?, |own| {
            Ok(own.set_field(
                index(field, own.fields())?,
                values("psi", psi, length)?,
                values("pi", pi, length)?,
            )?)
        })
    })
}

/// Copies the potential V of the mode (l, m) at every grid point.
///
/// cbindgen:ptrs-as-arrays=[[potential;]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_get_potential(
    solver: *const rwz_solver,
    l: i32,
    m: i32,
    potential: *mut f64,
    length: i64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let mode = mode_of(Field::Scalar, l, m)?;
        with_solver!(open(solver)?, |own| Ok(
            own.get_potential(mode, values_mut("potential", potential, length)?)?
        ))
    })
}

/// Replaces that potential, in a solver whose settings have `own_potential`. Snapshots keep it.
///
/// To add a bump, start from rwz_get_potential, and fit the settings so that the bump lies between
/// the layers. V must fall off as 1/r^2 or faster toward null infinity, and as 1 - 2/r or faster
/// toward the horizon; the values at those two ends are not used. `growth_rate` becomes the rate at
/// which a well in the potential makes the field grow, or 0 if it does not.
///
/// cbindgen:ptrs-as-arrays=[[potential;]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_set_potential(
    solver: *mut rwz_solver,
    l: i32,
    m: i32,
    potential: *const f64,
    length: i64,
    growth_rate: *mut f64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let (mode, growth_rate) =
            (mode_of(Field::Scalar, l, m)?, output("growth_rate", growth_rate)?);
        with_solver!(open_mut(solver)?, |own| {
            own.set_potential(mode, values("potential", potential, length)?)?;
            growth_rate.write(own.growth_rate(mode)?.unwrap_or(0.0));
            Ok(())
        })
    })
}
