//! The solver: set-up, stepping and snapshots.

use core::ffi::c_void;

use super::config::rwz_config;
use super::constants::*;
use super::fault::Outcome;
use super::handle::{Object, create, open, open_mut, size_with};
use super::pointers::{
    self, Sized64, array, array_mut, choose, constant, output, struct_input, struct_output, values,
    values_mut,
};
use super::status::{call, rwz_error};
use super::worldline::rwz_worldline;
use crate::error::ensure_length;
use crate::kernel::MAX_TIMES;
use crate::real::Storage;
use crate::solver::Modes;
use crate::{Config, Drive, Particle, Precision, Real, SnapshotInfo, Solver};

pub(super) type Borrowed<R> = Solver<R, &'static mut [u8]>;

/// A solver. It lives in the memory that it was given, which must not move.
#[allow(clippy::large_enum_variant, reason = "there is no heap to box on")]
pub enum rwz_solver {
    F32(Borrowed<f32>),
    F64(Borrowed<f64>),
    #[cfg(feature = "dd")]
    Dd(Borrowed<crate::Dd>),
}

impl Object for rwz_solver {
    /// cbindgen:ignore
    const NAME: &'static str = "solver";
    /// cbindgen:ignore
    const MAGIC: u64 = u64::from_le_bytes(*b"RWZSOLVE");
}

/// Evaluates `$body` with `$own` bound to the solver of whichever precision.
macro_rules! with_solver {
    ($solver:expr, |$own:ident| $body:expr) => {
        match $solver {
            rwz_solver::F32($own) => $body,
            rwz_solver::F64($own) => $body,
            #[cfg(feature = "dd")]
            rwz_solver::Dd($own) => $body,
        }
    };
}
pub(super) use with_solver;

/// Evaluates `$body` with the type `$real` of a precision, and the variant `$wrap` that holds it.
macro_rules! with_precision {
    ($precision:expr, |$real:ident, $wrap:pat_param| $body:expr) => {
        match $precision {
            Precision::F32 => with_precision!(@ f32, F32, $real, $wrap, $body),
            Precision::F64 => with_precision!(@ f64, F64, $real, $wrap, $body),
            #[cfg(feature = "dd")]
            Precision::Dd => with_precision!(@ crate::Dd, Dd, $real, $wrap, $body),
            #[cfg(not(feature = "dd"))]
            Precision::Dd => Err(crate::error::no_double_double().into()),
        }
    };
    (@ $type:ty, $variant:ident, $real:ident, $wrap:pat_param, $body:expr) => {{
        type $real = $type;
        let $wrap = rwz_solver::$variant;
        $body
    }};
}

/// What a solver is, and where it stands.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct rwz_info {
    /// `sizeof(rwz_info)`.
    pub size: i64,
    /// One of RWZ_PRECISION_*.
    pub precision: i32,
    /// The backend in use; never RWZ_BACKEND_AUTO.
    pub backend: i32,
    /// The number of modes.
    pub modes: i64,
    /// The number of real fields: each mode in turn has its real part and, if m > 0, its imaginary part.
    pub fields: i64,
    /// The number of grid points.
    pub points: i64,
    /// The index of the first point between the layers, from 0.
    pub interior_first: i64,
    /// The number of points between the layers, where a source may lie.
    pub interior_points: i64,
    /// The number of times at which a step needs its source: 3 or 5.
    pub source_times: i64,
    /// The steps taken.
    pub steps: i64,
    /// The bytes that rwz_save needs, now or later.
    pub snapshot_size: i64,
    /// The length of the next step.
    pub time_step: f64,
    /// The hyperboloidal time tau, which is t between the layers.
    pub time: f64,
    /// Its low part, in double-double.
    pub time_lo: f64,
}

impl Sized64 for rwz_info {}

fn info_of<R: Real>(solver: &Borrowed<R>) -> rwz_info {
    let ([time, time_lo], interior) = (solver.time().to_parts(), solver.interior());
    rwz_info {
        size: rwz_info::SIZE,
        precision: constant(R::PRECISION, &PRECISIONS),
        backend: constant(solver.backend(), &BACKENDS),
        modes: solver.modes().len() as i64,
        fields: solver.fields() as i64,
        points: solver.points() as i64,
        interior_first: interior.start as i64,
        interior_points: interior.len() as i64,
        source_times: solver.source_times().len() as i64,
        steps: solver.steps() as i64,
        snapshot_size: solver.snapshot_size() as i64,
        time_step: solver.time_step(),
        time,
        time_lo,
    }
}

fn workspace(config: &Config, precision: Precision, modes: Modes<'_>) -> Outcome<usize> {
    with_precision!(precision, |R, _| Ok(config.memory_size_for::<R>(modes)?))
}

/// The bytes of memory that rwz_solver_init needs. `modes` holds `mode_count` pairs (l, m).
///
/// cbindgen:ptrs-as-arrays=[[modes;]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_solver_size(
    config: *const rwz_config,
    modes: *const i32,
    mode_count: i64,
    memory_size: *mut i64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let (config, precision) = struct_input("config", config)?.to_rust()?;
        let (count, at) = pointers::modes(config.field, modes, mode_count)?;
        let workspace = workspace(&config, precision, Modes { count, at: &at })?;
        output("memory_size", memory_size)?.write(size_with::<rwz_solver>(workspace));
        Ok(())
    })
}

/// Makes a solver in `memory`, at `config->start_time` with all fields zero. There is nothing to
/// free but the memory itself. A mode's bits do not depend on which others share its solver.
///
/// cbindgen:ptrs-as-arrays=[[modes;]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_solver_init(
    memory: *mut c_void,
    memory_size: i64,
    config: *const rwz_config,
    modes: *const i32,
    mode_count: i64,
    solver: *mut *mut rwz_solver,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let (config, precision) = struct_input("config", config)?.to_rust()?;
        let (count, at) = pointers::modes(config.field, modes, mode_count)?;
        let modes = Modes { count, at: &at };
        create((memory, memory_size), solver, workspace(&config, precision, modes)?, |memory| {
            with_precision!(precision, |R, wrap| Ok(wrap(Borrowed::<R>::for_modes(
                memory, &config, modes
            )?)))
        })
    })
}

/// Fills `info`, whose `size` is set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_solver_info(
    solver: *const rwz_solver,
    info: *mut rwz_info,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        struct_output("info", info)?.write(with_solver!(open(solver)?, |own| info_of(own)));
        Ok(())
    })
}

/// The solver's settings, and its `mode_count` pairs (l, m), as after rwz_restore.
///
/// cbindgen:ptrs-as-arrays=[[modes;]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_solver_config(
    solver: *const rwz_solver,
    config: *mut rwz_config,
    modes: *mut i32,
    mode_count: i64,
    error: *mut rwz_error,
) -> i32 {
    unsafe fn copy<R: Real>(
        solver: &Borrowed<R>,
        config: *mut rwz_config,
        pairs: &mut [[i32; 2]],
    ) -> Outcome {
        ensure_length("modes", pairs.len(), solver.modes().len())?;
        rwz_config::from_rust(solver.config(), R::PRECISION).store(config)?;
        for (pair, mode) in pairs.iter_mut().zip(solver.modes()) {
            *pair = [mode.l() as i32, mode.m() as i32];
        }
        Ok(())
    }
    call(error, || {
        with_solver!(open(solver)?, |own| copy(
            own,
            config,
            array_mut("modes", modes.cast(), mode_count)?
        ))
    })
}

/// The times at which the next step needs its source, in increasing order. `times` has room for at
/// least rwz_info.source_times values. The last is the first of the step after.
///
/// cbindgen:ptrs-as-arrays=[[times;]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_source_times(
    solver: *const rwz_solver,
    times: *mut f64,
    length: i64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        with_solver!(open(solver)?, |own| {
            let (times, needed) = (values_mut("times", times, length)?, own.source_times());
            ensure_length("times", times.len().min(needed.len()), needed.len())?;
            times.iter_mut().zip(needed).for_each(|(entry, time)| *entry = time);
            Ok(())
        })
    })
}

unsafe fn step<R: Real>(
    solver: &mut Borrowed<R>,
    drive: i32,
    pointer: *const f64,
    length: i64,
) -> Outcome {
    let drives = [RWZ_DRIVE_ORBIT, RWZ_DRIVE_PARTICLES, RWZ_DRIVE_MATTER, RWZ_DRIVE_VACUUM];
    let drive = choose("drive", drive, &drives.map(|drive| (drive, drive)))?;
    let (times, interior) = (solver.source_times().len(), solver.interior());
    let values: &[R::Wide] = values("values", pointer, length)?;
    let needed = match drive {
        RWZ_DRIVE_PARTICLES => 4 * times,
        RWZ_DRIVE_MATTER => times * solver.fields() * interior.len(),
        _ => 0,
    };
    ensure_length("values", values.len(), needed)?;
    Ok(match drive {
        RWZ_DRIVE_ORBIT => solver.step(Drive::Orbit),
        RWZ_DRIVE_PARTICLES => {
            let states = values
                .as_chunks()
                .0
                .iter()
                .map(|&[rstar, phi, p, l]| Particle::new(rstar, phi, p, l));
            solver.step(Drive::Particles(&states.collect::<heapless::Vec<_, MAX_TIMES>>()))
        }
        RWZ_DRIVE_MATTER => solver.step(Drive::Matter { first: interior.start, values }),
        _ => solver.step(Drive::Vacuum),
    }?)
}

/// Advances all modes by one time step. `drive` is one of RWZ_DRIVE_*, and says what `values` hold.
/// The settings' windows multiply every kind of source.
///
/// cbindgen:ptrs-as-arrays=[[values;]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_step(
    solver: *mut rwz_solver,
    drive: i32,
    values: *const f64,
    length: i64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || with_solver!(open_mut(solver)?, |own| step(own, drive, values, length)))
}

/// One step with the particle on `worldline`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_step_along(
    solver: *mut rwz_solver,
    worldline: *mut rwz_worldline,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        with_solver!(open_mut(solver)?, |own| Ok(own.step(Drive::Worldline(open_mut(worldline)?))?))
    })
}

/// Writes the settings and the state to `buffer`, which has at least rwz_info.snapshot_size bytes.
/// They do not depend on the backend or the machine, and every later release reads them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_save(
    solver: *const rwz_solver,
    buffer: *mut c_void,
    buffer_size: i64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        with_solver!(open(solver)?, |own| Ok(own.save(array_mut(
            "buffer",
            buffer.cast(),
            buffer_size
        )?)?))
    })
}

/// Checks a snapshot, and gives the bytes of memory that rwz_restore needs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_restore_size(
    snapshot: *const c_void,
    snapshot_size: i64,
    memory_size: *mut i64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let info = SnapshotInfo::read(array("snapshot", snapshot.cast(), snapshot_size)?)?;
        output("memory_size", memory_size)?.write(size_with::<rwz_solver>(info.memory_size));
        Ok(())
    })
}

/// Makes the solver that rwz_save wrote, in `memory`. On the backend that saved it, it goes on with
/// the same bits as the original.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_restore(
    memory: *mut c_void,
    memory_size: i64,
    snapshot: *const c_void,
    snapshot_size: i64,
    backend: i32,
    solver: *mut *mut rwz_solver,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let snapshot: &[u8] = array("snapshot", snapshot.cast(), snapshot_size)?;
        let (backend, info) =
            (choose("backend", backend, &BACKENDS)?, SnapshotInfo::read(snapshot)?);
        create((memory, memory_size), solver, info.memory_size, |memory| {
            with_precision!(info.precision, |R, wrap| Ok(wrap(Borrowed::<R>::restore(
                memory, snapshot, backend
            )?)))
        })
    })
}
