//! Worldlines and radial coordinates.

use core::ffi::c_void;

use super::fault::{Fault, Outcome, RWZ_ERROR_UNSUPPORTED};
use super::handle::{Object, create, open, open_mut, revoke, size_with};
use super::orbit::{required_orbit, rwz_orbit};
use super::pointers::{array, count, output, particle};
use super::status::{call, rwz_error};
use crate::{Columns, Hole, Particle, Scalar, Table, Trajectory, Worldline};

/// The particle's motion, along an orbit or through a table. It lives in the memory that it was
/// given, which must not move. Each thread needs its own.
#[allow(clippy::large_enum_variant, reason = "there is no heap to box on")]
pub enum rwz_worldline {
    Orbit(Trajectory),
    Table(Table<&'static mut [u8]>),
}

impl Object for rwz_worldline {
    /// cbindgen:ignore
    const NAME: &'static str = "worldline";
    /// cbindgen:ignore
    const MAGIC: u64 = u64::from_le_bytes(*b"RWZWORLD");
}

impl<T: Scalar> Worldline<T> for rwz_worldline {
    fn at(&mut self, t: T) -> crate::Result<Particle<T>> {
        match self {
            Self::Orbit(trajectory) => trajectory.at(t),
            Self::Table(table) => table.at(t),
        }
    }

    fn hole(&self) -> Hole {
        match self {
            Self::Orbit(trajectory) => Worldline::<f64>::hole(trajectory),
            Self::Table(table) => Worldline::<f64>::hole(table),
        }
    }
}

impl rwz_worldline {
    pub(super) fn table(&self) -> Outcome<&Table<&'static mut [u8]>> {
        match self {
            Self::Table(table) => Ok(table),
            Self::Orbit(_) => Err(Fault::misuse(
                RWZ_ERROR_UNSUPPORTED,
                "worldline",
                " follows an orbit, but a table is needed here",
                [],
            )),
        }
    }
}

/// The bytes of memory for a worldline with a table of `rows` rows, or with 0 for an orbit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_worldline_size(
    rows: i64,
    memory_size: *mut i64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let workspace =
            if rows == 0 { 0 } else { Table::memory_size(count::<f64>("rows", rows)?)? };
        output("memory_size", memory_size)?.write(size_with::<rwz_worldline>(workspace));
        Ok(())
    })
}

/// Makes the worldline of `orbit` in `memory`, for times from `start_time` <= 0 on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_worldline_init_orbit(
    memory: *mut c_void,
    memory_size: i64,
    orbit: *const rwz_orbit,
    start_time: f64,
    worldline: *mut *mut rwz_worldline,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let trajectory = Trajectory::new(&required_orbit(orbit)?, start_time)?;
        create((memory, memory_size), worldline, 0, |_| Ok(rwz_worldline::Orbit(trajectory)))
    })
}

/// Makes a worldline in `memory` through a copy of at least 8 samples, at any spacing. Each of the
/// last three columns has the length `rows`, or 0 if it is to be derived. Rows before t = 0 are the
/// lead-in. A particle that must plunge from the last row goes on along a geodesic. If a row is refused, a worldline that was in this memory is no longer valid.
///
/// cbindgen:ptrs-as-arrays=[[t;], [r;], [phi;], [rstar;], [p_rstar;], [p_phi;]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_worldline_init_table(
    memory: *mut c_void,
    memory_size: i64,
    t: *const f64,
    r: *const f64,
    phi: *const f64,
    rows: i64,
    rstar: *const f64,
    rstar_length: i64,
    p_rstar: *const f64,
    p_rstar_length: i64,
    p_phi: *const f64,
    p_phi_length: i64,
    worldline: *mut *mut rwz_worldline,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let optional = |name, column, length| {
            array(name, column, length).map(|column| Some(column).filter(|_| length > 0))
        };
        let mut columns =
            Columns::new(array("t", t, rows)?, array("r", r, rows)?, array("phi", phi, rows)?);
        columns.rstar = optional("rstar", rstar, rstar_length)?;
        columns.p_rstar = optional("p_rstar", p_rstar, p_rstar_length)?;
        columns.p_phi = optional("p_phi", p_phi, p_phi_length)?;
        create_table((memory, memory_size), &columns, worldline)
    })
}

unsafe fn create_table(
    memory: (*mut c_void, i64),
    columns: &Columns<'_>,
    worldline: *mut *mut rwz_worldline,
) -> Outcome {
    create(memory, worldline, Table::memory_size(columns.t.len())?, |workspace| {
        revoke::<rwz_worldline>(memory.0);
        Ok(rwz_worldline::Table(Table::new(workspace, columns)?))
    })
}

/// Like rwz_worldline_init_table about a hole with that `spin`, from Boyer and Lindquist's t, r and phi.
///
/// cbindgen:ptrs-as-arrays=[[t;], [r;], [phi;]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_worldline_init_kerr_table(
    memory: *mut c_void,
    memory_size: i64,
    spin: f64,
    t: *const f64,
    r: *const f64,
    phi: *const f64,
    rows: i64,
    worldline: *mut *mut rwz_worldline,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let mut columns =
            Columns::new(array("t", t, rows)?, array("r", r, rows)?, array("phi", phi, rows)?);
        columns.hole = Hole::spinning(spin)?;
        create_table((memory, memory_size), &columns, worldline)
    })
}

/// The state y = (r*, phi, p_r*, p_phi) at the time `t`.
///
/// cbindgen:ptrs-as-arrays=[[y; 4]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_worldline_at(
    worldline: *mut rwz_worldline,
    t: f64,
    y: *mut f64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        output("y", y.cast())?.write(open_mut(worldline)?.at(t)?.to_array());
        Ok(())
    })
}

/// The first time from `from` to `until` at which an orbit is at or inside the radius `r`. `found`
/// becomes 1, or 0 if there is none, and then `time` is left alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_worldline_crossing(
    worldline: *mut rwz_worldline,
    r: f64,
    from: f64,
    until: f64,
    time: *mut f64,
    found: *mut i32,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let (time, found) = (output("time", time)?, output("found", found)?);
        let rwz_worldline::Orbit(trajectory) = open_mut(worldline)? else {
            return Err(Fault::misuse(
                RWZ_ERROR_UNSUPPORTED,
                "worldline",
                " is a table, but an orbit is needed here",
                [],
            ));
        };
        found.write(
            trajectory
                .crossing(r, from, until)?
                .map(|crossing| time.write(crossing))
                .is_some()
                .into(),
        );
        Ok(())
    })
}

/// The retarded time to which a table determines the waves, and an estimate of the largest error
/// of its interpolation in r* and phi.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_table_info(
    table: *const rwz_worldline,
    duration: *mut f64,
    interpolation_error: *mut f64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let (table, duration) = (open(table)?.table()?, output("duration", duration)?);
        output("interpolation_error", interpolation_error)?.write(table.interpolation_error());
        duration.write(table.duration());
        Ok(())
    })
}

/// The largest departure of a table's acceleration from a geodesic's, over gravity, outside the
/// light ring. The waves are wrong by about this fraction. Above 0.03, check that the table's time
/// is Schwarzschild's t, that its units are M and radians, and that its orbit is equatorial.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_table_force_ratio(
    table: *const rwz_worldline,
    force_ratio: *mut f64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        output("force_ratio", force_ratio)?.write(open(table)?.table()?.force_ratio());
        Ok(())
    })
}

/// The areal radius, the energy per unit mass and d phi/dt of the state y = (r*, phi, p_r*, p_phi),
/// about a hole without spin.
///
/// cbindgen:ptrs-as-arrays=[[y; 4]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_particle_info(
    y: *const f64,
    r: *mut f64,
    energy: *mut f64,
    frequency: *mut f64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let particle = particle(y)?;
        particle.validate_with_energy()?;
        let places = [output("r", r)?, output("energy", energy)?, output("frequency", frequency)?];
        for (place, value) in
            places.into_iter().zip([particle.radius(), particle.energy(), particle.frequency()])
        {
            place.write(value);
        }
        Ok(())
    })
}

/// The tortoise coordinate r* = r + 2 ln(r/2 - 1), for r > 2.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_tortoise(r: f64, rstar: *mut f64, error: *mut rwz_error) -> i32 {
    call(error, || {
        output("rstar", rstar)?.write(crate::tortoise(r)?);
        Ok(())
    })
}

/// The inverse of rwz_tortoise.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_radius(rstar: f64, r: *mut f64, error: *mut rwz_error) -> i32 {
    call(error, || {
        output("r", r)?.write(crate::radius(rstar)?);
        Ok(())
    })
}

/// The tortoise coordinate r* of the radius `r`, about a hole with that `spin`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_kerr_tortoise(
    spin: f64,
    r: f64,
    rstar: *mut f64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        output("rstar", rstar)?.write(Hole::spinning(spin)?.tortoise(r)?);
        Ok(())
    })
}

/// The inverse of rwz_kerr_tortoise.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_kerr_radius(
    spin: f64,
    rstar: f64,
    r: *mut f64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        output("r", r)?.write(Hole::spinning(spin)?.radius(rstar)?);
        Ok(())
    })
}
