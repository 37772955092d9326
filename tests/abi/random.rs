//! Random settings and calls through the C symbols: no panic, and no NaN returned as success.

use std::ffi::c_void;
use std::ptr::null_mut;

use proptest::prelude::*;
use rwz as _;

use crate::header::{parse, struct_size};

#[path = "../common/properties.rs"]
mod properties;

/// Structs are handled as words, so that any field can get any bits.
type Words = *mut u64;

unsafe extern "C" {
    fn rwz_config_init(config: Words, preset: i32, orbit: Words, lmax: i32, error: Words) -> i32;
    fn rwz_config_fit_orbit(config: Words, error: Words) -> i32;
    fn rwz_solver_init(
        memory: *mut u8,
        size: i64,
        config: Words,
        modes: *const i32,
        count: i64,
        solver: *mut *mut c_void,
        error: Words,
    ) -> i32;
    fn rwz_step(
        solver: *mut c_void,
        drive: i32,
        values: *const f64,
        length: i64,
        error: Words,
    ) -> i32;
    fn rwz_read(
        solver: *mut c_void,
        observer: i32,
        rstar: f64,
        l: i32,
        m: i32,
        wave: Words,
        error: Words,
    ) -> i32;
    fn eob_params_init(params: Words, nu: f64) -> i32;
    fn eob_rhs(t: f64, y: *const f64, dydt: *mut f64, params: Words) -> i32;
}

fn blank(name: &str) -> Vec<u64> {
    let size = struct_size(&parse(include_str!("../../include/rwz.h")), name);
    let mut words = vec![0; size / 8];
    words[0] = size as u64;
    words
}

fn word() -> impl Strategy<Value = u64> {
    let pair = (-1i32..10, -1i32..10)
        .prop_map(|(low, high)| u64::from(low as u32) | u64::from(high as u32) << 32);
    prop_oneof![properties::awkward().prop_map(f64::to_bits), pair]
}

#[test]
fn damaged_settings_give_a_status_or_finite_waves() {
    let (blank_config, blank_orbit, blank_wave) =
        (blank("rwz_config"), blank("rwz_orbit"), blank("rwz_wave"));
    let changes = proptest::collection::vec((1..blank_config.len(), word()), 0..3);
    let calls = proptest::collection::vec(
        (-1..5, proptest::array::uniform4(properties::awkward()), 0..3, properties::awkward()),
        1..20,
    );
    let readings = std::cell::Cell::new(0);
    properties::check(
        400,
        (changes, any::<bool>(), calls, 0usize..64),
        |(changes, refits, calls, shift)| {
            let (mut config, mut orbit, mut wave) =
                (blank_config.clone(), blank_orbit.clone(), blank_wave.clone());
            let (mut memory, mut solver, modes) = (vec![0xA5u8; 400_000], null_mut(), [2, 2, 3, 0]);
            (orbit[1], orbit[2]) = (1, 8f64.to_bits());
            // SAFETY: each pointer is to as much as its size or length says.
            unsafe {
                assert_eq!(
                    rwz_config_init(config.as_mut_ptr(), 0, orbit.as_mut_ptr(), 3, null_mut()),
                    0
                );
                changes.into_iter().for_each(|(index, bits)| config[index] = bits);
                if refits {
                    rwz_config_fit_orbit(config.as_mut_ptr(), null_mut());
                }
                let memory = &mut memory[shift..];
                rwz_solver_init(
                    memory.as_mut_ptr(),
                    memory.len() as i64,
                    config.as_mut_ptr(),
                    modes.as_ptr(),
                    2,
                    &mut solver,
                    null_mut(),
                );
                for (drive, state, observer, rstar) in calls {
                    rwz_step(
                        solver,
                        drive,
                        [state; 5].as_ptr().cast(),
                        if drive == 1 { 20 } else { 0 },
                        null_mut(),
                    );
                    if rwz_read(solver, observer, rstar, 2, 2, wave.as_mut_ptr(), null_mut()) == 0 {
                        assert!(wave[2..].iter().all(|&bits| f64::from_bits(bits).is_finite()));
                        readings.set(readings.get() + 1);
                    }
                }
            }
        },
    );
    assert!(readings.get() > 500, "only {} readings succeeded", readings.get());
}

#[test]
fn eob_rhs_gives_a_status_or_finite_rates() {
    let successes = std::cell::Cell::new(0);
    properties::check(
        3000,
        (proptest::array::uniform4(properties::awkward()), 0u64..2),
        |(y, flux)| {
            let (mut params, mut rates) = ([0; 16], [7.0; 4]);
            // SAFETY: each pointer is to as much as its type says.
            let status = unsafe {
                assert_eq!(eob_params_init(params.as_mut_ptr(), 1e-3), 0);
                params[1] = flux;
                eob_rhs(0.0, y.as_ptr(), rates.as_mut_ptr(), params.as_mut_ptr())
            };
            assert!(if status == 0 {
                rates.iter().all(|rate| rate.is_finite())
            } else {
                rates == [7.0; 4]
            });
            successes.set(successes.get() + u32::from(status == 0));
        },
    );
    assert!((300..2900).contains(&successes.get()));
}

#[test]
fn settings_of_every_released_size_give_the_same_waves_and_stay_within_their_size() {
    let listing = include_str!("../data/abi.txt").lines();
    let sizes =
        listing.filter_map(|line| line.strip_prefix("rwz_config accepts size ")?.parse().ok());
    let wave_of = |size: usize| {
        let (mut config, mut orbit, mut wave) =
            (vec![u64::MAX; 400], blank("rwz_orbit"), blank("rwz_wave"));
        let (mut memory, mut solver) = (vec![0u8; 100_000], null_mut());
        (config[0], orbit[1], orbit[2]) = (size as u64, 1, 8f64.to_bits());
        let config_pointer = config.as_mut_ptr();
        // SAFETY: each pointer is to as much as its size or length says.
        unsafe {
            assert_eq!(rwz_config_init(config_pointer, 0, orbit.as_mut_ptr(), 2, null_mut()), 0);
            assert_eq!(rwz_config_fit_orbit(config_pointer, null_mut()), 0);
            assert_eq!(
                rwz_solver_init(
                    memory.as_mut_ptr(),
                    100_000,
                    config_pointer,
                    [2, 2].as_ptr(),
                    1,
                    &mut solver,
                    null_mut()
                ),
                0
            );
            (0..500)
                .for_each(|_| assert_eq!(rwz_step(solver, 0, std::ptr::null(), 0, null_mut()), 0));
            assert_eq!(rwz_read(solver, 0, 0.0, 2, 2, wave.as_mut_ptr(), null_mut()), 0);
        }
        assert!(
            config[0] == size as u64 && config[size / 8..].iter().all(|&word| word == u64::MAX)
        );
        wave
    };
    let waves: Vec<Vec<u64>> = sizes.map(wave_of).collect();
    assert!(waves.len() >= 2 && waves.iter().all(|wave| *wave == waves[0] && wave[3] != 0));
}
