//! Polarisations, recoil, peaks, extrapolation and ringdown fits.

use super::constants::BOOLEANS;
use super::fault::Outcome;
use super::pointers::{Sized64, array, choose, mode, output, struct_input};
use super::readings::{rwz_wave, waves_in};
use super::status::{call, rwz_error};
use crate::error::ensure_within;
use crate::observe::{MomentumFlux, polarisations_of};
use crate::{Complex, Peak, PeakFinder, Recoil};

/// The recoil v = v0 - (integral of the momentum flux), over c nu^2. Start from zeros, and set
/// `size` and `from_inspiral`. It holds no pointer, so it can be saved as it is.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct rwz_recoil {
    /// `sizeof(rwz_recoil)`.
    pub size: i64,
    /// 1 for an inspiral that has gone on for ever before the first sample; 0 to start at rest.
    pub from_inspiral: i32,
    /// 0 at first, then 1, and 2 once the flux is being integrated.
    pub samples: i32,
    /// (v_x, v_y) at the latest sample.
    pub velocity: [f64; 2],
    /// The largest speed so far.
    pub max_speed: f64,
    /// The time, flux and slope of the flux from which the next sample goes on.
    pub last: [f64; 5],
}

/// The highest peak of one mode's amplitude. Start from zeros, and set `size`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct rwz_peak {
    /// `sizeof(rwz_peak)`.
    pub size: i64,
    /// 1 once there has been a peak.
    pub found: i32,
    /// 1 once there has been a sample.
    pub started: i32,
    /// The observer's time at the peak.
    pub time: f64,
    /// |R h_lm/mu| there.
    pub amplitude: f64,
    /// -Im(Pi/Psi) there.
    pub frequency: f64,
    /// The latest time, Psi, Pi and d Pi/dt.
    pub last: [f64; 7],
}

impl Sized64 for rwz_recoil {}
impl Sized64 for rwz_peak {}

fn ensure_state(name: &'static str, parts: &[&[f64]]) -> Outcome {
    Ok(parts
        .iter()
        .copied()
        .flatten()
        .try_for_each(|&value| ensure_within(name, value, -1e290, 1e290))?)
}

unsafe fn store(name: &'static str, place: *mut f64, value: Complex<f64>) -> Outcome {
    output(name, place.cast())?.write([value.re, value.im]);
    Ok(())
}

/// R h_plus/mu and R h_cross/mu in the direction (inclination, azimuth), from waves at one time and their
/// partners with -m.
///
/// cbindgen:ptrs-as-arrays=[[waves;]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_polarisations(
    waves: *const rwz_wave,
    wave_count: i64,
    inclination: f64,
    azimuth: f64,
    plus: *mut f64,
    cross: *mut f64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let ((count, wave), plus) = (waves_in(waves, wave_count)?, output("plus", plus)?);
        let strain = polarisations_of((0..count).map(wave), inclination, azimuth)?;
        output("cross", cross)?.write(strain.cross);
        plus.write(strain.plus);
        Ok(())
    })
}

/// The harmonic of spin weight -2, for either sign of m, as (real, imaginary).
///
/// cbindgen:ptrs-as-arrays=[[value; 2]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_spin_weighted_harmonic(
    l: i32,
    m: i32,
    inclination: f64,
    azimuth: f64,
    value: *mut f64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        store(
            "value",
            value,
            crate::spin_weighted_harmonic(mode(l, 0)?.l(), m, inclination, azimuth)?,
        )
    })
}

/// The flux of linear momentum (x, y) per mu^2, from waves at null infinity at one time.
///
/// cbindgen:ptrs-as-arrays=[[waves;], [flux; 2]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_momentum_flux(
    waves: *const rwz_wave,
    wave_count: i64,
    flux: *mut f64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let (count, wave) = waves_in(waves, wave_count)?;
        store("flux", flux, MomentumFlux::of(count, wave)?.value)
    })
}

/// Adds the waves at null infinity at the next time. Samples should be at most 1 apart.
///
/// cbindgen:ptrs-as-arrays=[[waves;]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_recoil_push(
    recoil: *mut rwz_recoil,
    waves: *const rwz_wave,
    wave_count: i64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let (old, (count, wave)) = (struct_input("recoil", recoil)?, waves_in(waves, wave_count)?);
        ensure_state("recoil's state", &[&old.velocity, &old.last, &[old.max_speed]])?;
        ensure_within("recoil.samples", old.samples.into(), 0.0, 2.0)?;
        let [time, x, y, slope_x, slope_y] = old.last;
        let last =
            MomentumFlux { time, value: Complex::new(x, y), slope: Complex::new(slope_x, slope_y) };
        let mut sum = Recoil {
            adiabatic_start: choose("recoil.from_inspiral", old.from_inspiral, &BOOLEANS)?
                && old.samples < 2,
            last: (old.samples > 0).then_some(last),
            velocity: Complex::new(old.velocity[0], old.velocity[1]),
            largest: old.max_speed,
        };
        sum.push_flux(MomentumFlux::of(count, wave)?)?;
        let MomentumFlux { time, value, slope } = sum.last.unwrap_or(last);
        let (velocity, last) =
            ([sum.velocity.re, sum.velocity.im], [time, value.re, value.im, slope.re, slope.im]);
        recoil.write(rwz_recoil {
            samples: if old.samples == 0 || sum.adiabatic_start { 1 } else { 2 },
            velocity,
            max_speed: sum.largest,
            last,
            ..old
        });
        Ok(())
    })
}

/// Adds one mode at the next time, and looks for a peak since the sample before.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_peak_push(
    peak: *mut rwz_peak,
    wave: *const rwz_wave,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let (old, wave) = (struct_input("peak", peak)?, struct_input("wave", wave)?.to_rust()?);
        let rwz_peak { time, amplitude, frequency, last, .. } = old;
        ensure_state("peak's state", &[&last, &[time, amplitude, frequency]])?;
        let (before, known) = (
            [1, 3, 5].map(|k| Complex::new(last[k], last[k + 1])),
            Peak { time, amplitude, frequency },
        );
        let mut finder = PeakFinder {
            last: choose("peak.started", old.started, &BOOLEANS)?.then_some((last[0], before)),
            highest: choose("peak.found", old.found, &BOOLEANS)?.then_some(known),
        };
        finder.push(&wave)?;
        let Peak { time, amplitude, frequency } = finder.peak().unwrap_or(known);
        let last = [
            wave.time,
            wave.psi.re,
            wave.psi.im,
            wave.pi.re,
            wave.pi.im,
            wave.pi_dot.re,
            wave.pi_dot.im,
        ];
        peak.write(rwz_peak {
            found: finder.peak().is_some().into(),
            started: 1,
            time,
            amplitude,
            frequency,
            last,
            ..old
        });
        Ok(())
    })
}

/// The limit at infinity of the least-squares polynomial of `order` in 1/r through `values` at the
/// areal `radii`. Apply it to a mode's amplitude and to its unwrapped phase.
///
/// cbindgen:ptrs-as-arrays=[[radii;], [values;]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_extrapolate(
    radii: *const f64,
    values: *const f64,
    length: i64,
    order: i32,
    limit: *mut f64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        ensure_within("order", order.into(), 0.0, 11.0)?;
        let value = crate::extrapolate(
            array("radii", radii, length)?,
            array("values", values, length)?,
            order as u32,
        )?;
        output("limit", limit)?.write(value);
        Ok(())
    })
}

/// The complex frequency of the strongest oscillation exp(-i omega t) in `sample_count` >= 36
/// complex samples (real, imaginary) that are `spacing` apart. The best have about six to a period,
/// and start some 30 M after the peak.
///
/// cbindgen:ptrs-as-arrays=[[samples;], [omega; 2]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_fit_ringdown(
    samples: *const f64,
    sample_count: i64,
    spacing: f64,
    omega: *mut f64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        store(
            "omega",
            omega,
            crate::fit_ringdown(array("samples", samples.cast(), sample_count)?, spacing)?,
        )
    })
}
