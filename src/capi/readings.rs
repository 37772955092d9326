//! Reading the waves.

use super::constants::{RWZ_OBSERVER_AT, RWZ_OBSERVER_HORIZON, RWZ_OBSERVER_SCRI};
use super::fault::Outcome;
use super::handle::open;
use super::pointers::{Sized64, array, choose, count, mode_of, output, sized, struct_output};
use super::solver::{rwz_solver, with_solver};
use super::status::{call, rwz_error};
use crate::error::ensure_length;
use crate::{Complex, Field, Observer, Scalar, Wave};

/// One mode at one place and time. Complex values are (real, imaginary). In an array, set `size`
/// in the first element. For a scalar or electromagnetic field, `strain` is Psi itself, and the
/// flux of energy is the sum of |Pi|^2 over m and -m.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct rwz_wave {
    /// `sizeof(rwz_wave)`.
    pub size: i64,
    /// The multipole.
    pub l: i32,
    /// The azimuthal number.
    pub m: i32,
    /// The observer's time.
    pub time: f64,
    /// The master function Psi, per unit of the particle's mass.
    pub psi: [f64; 2],
    /// Pi = d Psi/dt.
    pub pi: [f64; 2],
    /// d Pi/dt, from the wave equation without its source.
    pub pi_dot: [f64; 2],
    /// R h_lm/mu = sqrt((l+2)!/(l-2)!) Psi, times i where l + m is odd.
    pub strain: [f64; 2],
    /// The second time derivative of the strain.
    pub psi4: [f64; 2],
    /// The flux of energy per mu^2, with m and -m summed.
    pub energy_flux: f64,
    /// The flux of angular momentum, likewise.
    pub angular_momentum_flux: f64,
    /// In double-double, the low parts of the 13 doubles above, in their order. Otherwise zero.
    pub lo: [f64; 13],
}

impl Sized64 for rwz_wave {}

impl rwz_wave {
    fn from_rust<T: Scalar>(wave: Wave<T>) -> Self {
        let complex = [wave.psi, wave.pi, wave.pi_dot, wave.strain(), wave.psi4()];
        let real = [wave.time, wave.energy_flux(), wave.angular_momentum_flux()];
        let [high, low] = [0, 1].map(|part| {
            let part = |value: T| value.to_parts()[part];
            let [psi, pi, pi_dot, strain, psi4] = complex.map(|z| [z.re, z.im].map(part));
            let [time, energy_flux, angular_momentum_flux] = real.map(part);
            let (size, l, m, lo) =
                (Self::SIZE, wave.mode.l() as i32, wave.mode.m() as i32, [0.0; 13]);
            Self {
                size,
                l,
                m,
                time,
                psi,
                pi,
                pi_dot,
                strain,
                psi4,
                energy_flux,
                angular_momentum_flux,
                lo,
            }
        });
        Self { lo: low.values(), ..high }
    }

    /// The doubles before `lo`, in their order.
    pub(super) fn values(&self) -> [f64; 13] {
        let complex =
            [self.psi, self.pi, self.pi_dot, self.strain, self.psi4].into_iter().flatten();
        let mut all = [self.time]
            .into_iter()
            .chain(complex)
            .chain([self.energy_flux, self.angular_momentum_flux]);
        core::array::from_fn(|_| all.next().unwrap_or_default())
    }

    pub(super) fn to_rust(self) -> Outcome<Wave> {
        let values = [self.psi, self.pi, self.pi_dot].map(|[re, im]| Complex::new(re, im));
        Ok(Wave::new(mode_of(Field::Scalar, self.l, self.m)?, self.time, values))
    }
}

/// The number of waves, and a function that gives each.
pub(super) unsafe fn waves_in<'a>(
    waves: *const rwz_wave,
    wave_count: i64,
) -> Outcome<(usize, impl Fn(usize) -> Wave + 'a)> {
    sized("waves", waves)?;
    let waves: &[rwz_wave] = array("waves", waves, wave_count)?;
    waves.iter().try_for_each(|wave| wave.to_rust().map(drop))?;
    Ok((waves.len(), move |index: usize| waves[index].to_rust().unwrap_or_default()))
}

fn place(observer: i32, rstar: f64) -> Outcome<Observer> {
    let places = [
        (RWZ_OBSERVER_SCRI, Observer::Scri),
        (RWZ_OBSERVER_HORIZON, Observer::Horizon),
        (RWZ_OBSERVER_AT, Observer::At(rstar)),
    ];
    choose("observer", observer, &places)
}

/// The mode (l, m) now, at one of RWZ_OBSERVER_*. `rstar` counts only with RWZ_OBSERVER_AT.
/// The particle is smoothed over a few cells, and a place within those gets RWZ_ERROR_OUT_OF_RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_read(
    solver: *const rwz_solver,
    observer: i32,
    rstar: f64,
    l: i32,
    m: i32,
    wave: *mut rwz_wave,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let (observer, mode) = (place(observer, rstar)?, mode_of(Field::Scalar, l, m)?);
        struct_output("wave", wave)?.write(with_solver!(open(solver)?, |own| rwz_wave::from_rust(
            own.read(observer, mode)?
        )));
        Ok(())
    })
}

/// Every mode at one of the observer's own times, interpolated through the last 12 steps. An `rstar`
/// must be among the settings' observers. For output at regular times, sample after each step all
/// those up to rwz_sample_until.
///
/// cbindgen:ptrs-as-arrays=[[waves;]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_sample(
    solver: *const rwz_solver,
    observer: i32,
    rstar: f64,
    time: f64,
    waves: *mut rwz_wave,
    wave_count: i64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        sized("waves", waves)?;
        with_solver!(open(solver)?, |own| {
            ensure_length("waves", count::<rwz_wave>("waves", wave_count)?, own.modes().len())?;
            let mut store = |index: usize, wave| waves.add(index).write(rwz_wave::from_rust(wave));
            let (observer, time) = (place(observer, rstar)?, Into::into(time));
            own.ensure_sample_is_clear(observer, time)?;
            Ok(own.sample_each(observer, time, &mut store)?)
        })
    })
}

/// The latest time for which rwz_sample is at its most accurate, 5 steps ago; or -1e300 until the
/// history is full.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_sample_until(
    solver: *const rwz_solver,
    observer: i32,
    rstar: f64,
    time: *mut f64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let until = with_solver!(open(solver)?, |own| own.sample_until(place(observer, rstar)?))?;
        output("time", time)?.write(until.unwrap_or(-1e300));
        Ok(())
    })
}
