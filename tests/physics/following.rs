//! Grids that follow the particle, against one fixed grid and against far earlier starts.

use std::f64::consts::{PI, TAU};

use rwz::study::{Options, Run, Sample, Study};
use rwz::{
    Backend, Complex, Config, Drive, ErrorKind, Mode, Observer, Orbit, OwnedSolver, Particle,
    Preset, Scheme, SnapshotInfo, Trajectory, Wave, Window, Worldline,
};

use crate::estimates::strain_error;
use crate::mismatch::mismatch;
use crate::reference::{assert_near, assert_relative};
use crate::{backends, binary, evolve, mode, options, up_to};

fn waves(orbit: Orbit, options: &Options) -> Vec<Vec<Wave>> {
    evolve(&Study::orbit(orbit, options).unwrap()).1
}

fn following(orbit: Orbit, lmax: u32) -> Config {
    following_with(Preset::Default, orbit, lmax)
}

fn following_with(preset: Preset, orbit: Orbit, lmax: u32) -> Config {
    let mut config = Config::new(preset, orbit, lmax).unwrap();
    config.follow_orbit().unwrap();
    config
}

/// Before the plunge, where the handover lies, every mode is far better than at its merger. The
/// first mass ratio is the largest with long steps in every multipole.
#[test]
fn the_handover_of_an_inspiral_leaves_nothing_visible_in_any_mode() {
    for orbit in [binary(3e-3, 6.8), binary(7e-3, 7.2)] {
        let mut fixed = up_to(8);
        fixed.fixed_grid = true;
        let (own, exact) = (waves(orbit, &up_to(8)), waves(orbit, &fixed));
        let merger = own.len() - 250;
        for (index, mode) in fixed.modes.iter().enumerate() {
            let peak = exact.iter().map(|row| row[index].strain().norm()).fold(0.0, f64::max);
            let error = |u: usize| (own[u][index].strain() - exact[u][index].strain()).norm();
            let largest = (0..merger - 20).map(error).fold(0.0, f64::max) / peak;
            let bound = [2e-8, 1e-7, 5e-7, 2e-6, 5e-6, 2e-5, 5e-5][mode.l() as usize - 2];
            assert!(largest < bound, "{mode:?}: {largest:e}");
        }
    }
}

/// Toward the end of a plunge, a wall leaves out what can no longer reach an observer in time.
#[test]
fn the_waves_of_a_plunge_do_not_depend_on_when_the_output_ends() {
    let (orbit, modes) = (binary(2e-2, 7.0), [mode(2, 0), mode(2, 2), mode(4, 1), mode(8, 8)]);
    for observers in [vec![], vec![-15.0, 30.0]] {
        let [early, late] = [-230.0, -30.0].map(|shift| {
            let (mut options, mut rows) = (options(modes), Vec::new());
            options.t_end = Some((orbit.duration().unwrap() + shift).round());
            options.observers = observers.clone();
            let keep = |sample: &Sample<f64>| rows.push((sample.observer, sample.waves.to_vec()));
            Study::orbit(orbit, &options).unwrap().run::<f64>(keep).unwrap();
            rows
        });
        for observer in observers.iter().map(|&rstar| Observer::At(rstar)).chain([Observer::Scri]) {
            let [early, late] = [&early, &late].map(|rows| {
                let seen = rows.iter().filter(|(own, _)| *own == observer);
                seen.map(|(_, waves)| waves.clone()).collect::<Vec<_>>()
            });
            for index in 0..modes.len() {
                assert_near(strain_error(&early, &late[..early.len()], index), 0.0, 1e-9);
            }
        }
    }
}

/// The settings of a host that promises its lowest multipole.
fn from_multipole(lmin: u32, orbit: Orbit) -> Config {
    let mut config = Config::new(Preset::Default, orbit, 8).unwrap();
    config.lmin = lmin;
    config.follow_orbit().unwrap();
    config
}

/// The strain of `mode` at u = 0, 5, 10 and so on to 820, from a solver that has `modes`.
fn strains(config: &Config, modes: &[Mode], mode: Mode) -> Vec<Complex<f64>> {
    let mut solver = OwnedSolver::<f64>::owned(config, modes).unwrap();
    let mut waves = vec![Wave::default(); modes.len()];
    let strain = |row: u32| {
        let time = 5.0 * f64::from(row);
        while solver.sample_until(Observer::Scri).unwrap().is_none_or(|ready| ready < time) {
            solver.step(Drive::Orbit).unwrap();
        }
        solver.sample(Observer::Scri, time, &mut waves).unwrap();
        waves.iter().find(|wave| wave.mode == mode).unwrap().strain()
    };
    (0..165).map(strain).collect()
}

#[test]
fn a_host_that_promises_high_multipoles_gets_shorter_grids_and_is_held_to_it() {
    let (orbit, high) = (binary(1e-2, 7.0), [mode(5, 1), mode(5, 5), mode(8, 8)]);
    let (promised, plain) = (from_multipole(5, orbit), from_multipole(0, orbit));
    assert!(promised.memory_size::<f64>(&high).unwrap() < plain.memory_size::<f64>(&high).unwrap());
    for (mode, tolerance) in high.into_iter().zip([1e-5, 1e-5, 2e-4]) {
        let strains = strains(&promised, &high, mode);
        assert_near(mismatch(mode, |row| strains[row]), 0.0, tolerance);
    }
    let error = promised.memory_size::<f64>(&[mode(5, 5), mode(4, 4)]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Mode);
    assert!(error.to_string().contains("l = 4, but the settings are for l from lmin = 5 on"));
}

/// A mode alone has its points side by side in a vector, and many modes have their fields so.
#[test]
fn walls_and_the_momentum_give_a_mode_the_same_bits_among_others() {
    let (own, many) = (mode(5, 4), up_to(6).modes.split_off(12));
    for mut config in [0, 5].map(|lmin| from_multipole(lmin, binary(1e-2, 7.0))) {
        for backend in backends() {
            config.backend = backend;
            assert!(strains(&config, &[own], own) == strains(&config, &many, own), "{backend:?}");
        }
    }
}

#[test]
fn a_wide_orbit_has_the_waves_and_fluxes_of_a_fixed_grid() {
    let orbit = Orbit::eccentric(8.2, 0.97).unwrap();
    assert!(following(orbit, 3).grid_count() > 1);
    let mut options = options([mode(2, 0), mode(2, 2), mode(3, 2)]);
    let (report, own) = evolve(&Study::orbit(orbit, &options).unwrap());
    options.fixed_grid = true;
    let (exact_report, exact) = evolve(&Study::orbit(orbit, &options).unwrap());
    for key in ["edot_inf", "jdot_inf", "edot_hor"] {
        let exact = exact_report.totals.get(key).unwrap();
        assert_relative(report.totals.get(key).unwrap(), exact, 1e-8);
    }
    for index in 0..3 {
        assert_near(strain_error(&own, &exact, index), 0.0, 1e-6);
    }
}

#[test]
fn the_fast_preset_keeps_its_promise() {
    let mut options = up_to(8);
    (options.preset, options.dt_out) = (Preset::Fast, 5.0);
    let waves = waves(binary(1e-2, 7.0), &options);
    for (index, &mode) in options.modes.iter().enumerate() {
        let error = mismatch(mode, |row| waves[row][index].strain());
        assert!(mode != Mode::DOMINANT || error < 1e-5, "{error:e}");
        assert!(mode.m() + 2 < mode.l() || error < 1e-2, "{mode:?}: {error:e}");
    }
}

/// (8,8) turns by more than a radian in one of those steps.
#[test]
fn a_host_can_read_between_long_steps() {
    let (orbit, mode) = (binary(1e-2, 7.0), mode(8, 8));
    let config = following_with(Preset::Fast, orbit, 8);
    let mut solver = OwnedSolver::<f64>::owned(&config, &[mode]).unwrap();
    let fixed = Config::new(Preset::Default, orbit, 8).unwrap();
    let (mut exact, mut wave) =
        (OwnedSolver::<f64>::owned(&fixed, &[mode]).unwrap(), [Wave::default()]);
    let (mut error, mut peak, mut longest) = (0f64, 0f64, 0f64);
    while solver.time() < orbit.duration().unwrap() {
        longest = longest.max(solver.time_step());
        solver.step(Drive::Orbit).unwrap();
        let now = solver.read(Observer::Scri, mode).unwrap();
        if now.time >= 0.0 {
            while exact.sample_until(Observer::Scri).unwrap().is_none_or(|time| time < now.time) {
                exact.step(Drive::Orbit).unwrap();
            }
            exact.sample(Observer::Scri, now.time, &mut wave).unwrap();
            error = error.max((now.strain() - wave[0].strain()).norm());
            peak = peak.max(wave[0].strain().norm());
        }
    }
    assert_eq!(longest, 4.0 * config.scheme.time_step());
    assert_near(error / peak, 0.0, 1e-2);
}

/// A group of multipoles whose waves arrive early is sampled later, by a time that the threads change.
#[test]
fn several_groups_of_multipoles_have_the_same_bits_on_any_threads() {
    let mut rough = options([(2, 2), (3, 1), (5, 0), (5, 5), (9, 9)].map(|(l, m)| mode(l, m)));
    rough.preset = Preset::Fast;
    let scattering = Orbit::geodesic(1.05, 5.5, 50.0).unwrap();
    for (orbit, mut options) in [(binary(1e-3, 7.0), up_to(8)), (scattering, rough)] {
        let [one, two, five] = [1, 2, 5].map(|threads| {
            options.threads = threads;
            evolve(&Study::orbit(orbit, &options).unwrap())
        });
        assert!(one == two && one == five);
    }
}

#[test]
fn low_multipoles_do_not_pay_for_high_ones() {
    let study = |modes: &[Mode]| Study::orbit(binary(2e-2, 7.0), &options(modes.to_vec())).unwrap();
    let (low, high) = (study(&[mode(2, 2)]), study(&[mode(12, 12)]));
    let both = study(&[mode(2, 2), mode(12, 12)]);
    assert_relative(both.work(), low.work() + high.work(), 1e-12);
    assert!(high.work() > 2.0 * low.work());
    let (both, low, high) = (evolve(&both).1, evolve(&low).1, evolve(&high).1);
    let apart: Vec<_> = low.iter().zip(&high).map(|(low, high)| vec![low[0], high[0]]).collect();
    for index in 0..2 {
        assert_near(strain_error(&both, &apart, index), 0.0, 1e-11);
    }
}

#[test]
fn the_strain_of_an_unbound_orbit_does_not_depend_on_its_start() {
    for (energy, angular_momentum, r0) in [(1.0, 4.5, 300.0), (1.1, 6.0, 20.0), (1.5, 3.0, 100.0)] {
        let orbit = Orbit::geodesic(energy, angular_momentum, r0).unwrap();
        let mut options = options([mode(2, 0), mode(2, 2)]);
        let study = Study::orbit(orbit, &options).unwrap();
        // One plain window, which lies so far back that it needs no extrapolation.
        let Window { centre, width } = study.config().switch_on.unwrap();
        options.switch_on = Some(Window { centre: 100.0 * centre, width: 100.0 * width });
        let (own, exact) = (evolve(&study).1, waves(orbit, &options));
        for index in 0..2 {
            assert_near(strain_error(&own, &exact, index), 0.0, 1e-4);
        }
    }
}

/// R h₂ₘ/μ of a free particle with `energy` that moves toward the azimuth `heading`. It is the
/// projection of h₊ − ih× = 2E (v_θ − iv_φ)²/(1 − n·v) (Braginsky and Thorne, Nature 327, 123).
fn strain_of_free_particle(m: u32, energy: f64, heading: f64) -> Complex<f64> {
    let (speed, steps, mut sum) = ((1.0 - energy.powi(-2)).sqrt(), 400, Complex::new(0.0, 0.0));
    for (j, k) in (0..steps).flat_map(|j| (0..steps).map(move |k| (j, k))) {
        let [theta, phi] = [(j, PI), (k, TAU)].map(|(n, range)| (n as f64 + 0.5) * range / 400.0);
        let transverse = Complex::new(theta.cos() * (phi - heading).cos(), (phi - heading).sin());
        let doppler = 1.0 - speed * theta.sin() * (phi - heading).cos();
        let harmonic = match m {
            0 => (15.0 / (32.0 * PI)).sqrt() * theta.sin().powi(2),
            _ => (5.0 / (64.0 * PI)).sqrt() * (1.0 + theta.cos()).powi(2),
        };
        let weight = Complex::from_polar(harmonic * theta.sin(), -f64::from(m) * phi);
        sum += 2.0 * energy * (speed * transverse).powi(2) / doppler * weight;
    }
    sum * PI * TAU / f64::from(steps * steps)
}

#[test]
fn the_jump_in_the_strain_is_the_linear_memory() {
    let (energy, orbit) = (1.2, Orbit::geodesic(1.2, 9.0, 4000.0).unwrap());
    let mut options = options([mode(2, 0), mode(2, 2)]);
    options.dt_out = orbit.duration().unwrap() / 8.0;
    let (waves, mut trajectory) = (waves(orbit, &options), Trajectory::new(&orbit, -1e8).unwrap());
    let [before, after] = [-1e8, 1e8].map(|t: f64| Worldline::<f64>::at(&mut trajectory, t));
    let (before, after) = (before.unwrap().phi + PI, after.unwrap().phi);
    for (index, m) in [0, 2].into_iter().enumerate() {
        // The periapsis is at row 4, and the strain nears its limits as the inverse of the time.
        let limit = |far: usize, near: usize| {
            2.0 * waves[far][index].strain() - waves[near][index].strain()
        };
        let exact = [before, after].map(|heading| strain_of_free_particle(m, energy, heading));
        let jump = limit(8, 6) - limit(0, 2);
        assert_near((jump - (exact[1] - exact[0])).norm() / exact[0].norm(), 0.0, 1e-3);
        assert_near((limit(0, 2) - exact[0]).norm() / exact[0].norm(), 0.0, 1e-3);
    }
}

fn saved(solver: &OwnedSolver) -> Vec<u8> {
    let mut bytes = vec![0; solver.snapshot_size()];
    solver.save(&mut bytes).unwrap();
    bytes
}

fn restored(snapshot: &[u8]) -> OwnedSolver {
    let memory = vec![0xEE; SnapshotInfo::read(snapshot).unwrap().memory_size];
    OwnedSolver::restore(memory.into_boxed_slice(), snapshot, Backend::Auto).unwrap()
}

#[test]
fn a_solver_restarts_across_every_change_of_grid_to_the_bit() {
    let (inspiral, scattering) = (binary(1e-2, 7.0), Orbit::geodesic(1.05, 5.5, 50.0).unwrap());
    for (config, modes) in [
        (following(inspiral, 2), up_to(2).modes),
        (following_with(Preset::Fast, inspiral, 2), up_to(2).modes),
        (from_multipole(5, inspiral), vec![mode(5, 0), mode(6, 5)]),
        (following(scattering, 2), up_to(2).modes),
    ] {
        let [mut unbroken, mut broken] =
            [0; 2].map(|_| OwnedSolver::<f64>::owned(&config, &modes).unwrap());
        let (end, mut time_steps) = (config.orbit.unwrap().duration().unwrap(), Vec::new());
        while unbroken.time() < end {
            for solver in [&mut unbroken, &mut broken] {
                (0..97).for_each(|_| solver.step(Drive::Orbit).unwrap());
            }
            broken = restored(&saved(&broken));
            time_steps.push(unbroken.time_step());
        }
        time_steps.dedup();
        assert!(time_steps.len() > 1 && saved(&broken) == saved(&unbroken));
        assert_eq!(broken.config().lmin, config.lmin);
    }
}

/// Version 2 of a snapshot: one mode of the inspiral with ν = 1e-2. The first is from its handover,
/// the second from the long steps of the fast preset, and the third has (5,5) behind a wall.
#[test]
fn the_second_format_of_a_snapshot_goes_on() {
    let snapshots: [(&[u8], f64); 3] = [
        (include_bytes!("../data/snapshot-v2.bin"), 1e-8),
        (include_bytes!("../data/snapshot-v2-long.bin"), 1e-5),
        (include_bytes!("../data/snapshot-v2-wall.bin"), 1e-6),
    ];
    for (snapshot, tolerance) in snapshots {
        let (mut solver, mut wave) = (restored(snapshot), [Wave::default()]);
        assert_eq!(solver.config().grid_count(), 2);
        while solver.sample_until(Observer::Scri).unwrap().unwrap() < 600.0 {
            solver.step(Drive::Orbit).unwrap();
        }
        solver.sample(Observer::Scri, 600.0, &mut wave).unwrap();
        let (l, m) = (wave[0].mode.l().into(), wave[0].mode.m().into());
        let exact = crate::reference::row("inspiral_nu1e-2", &[l, m, 600.0]);
        assert_near(wave[0].strain().re, exact[0], tolerance);
    }
}

/// Version 2 of a saved run: this study, half way through.
#[test]
fn the_second_format_of_a_saved_run_goes_on() {
    let study = Study::orbit(binary(1e-3, 7.0), &options([Mode::DOMINANT])).unwrap();
    let mut run = Run::<f64>::restore(&study, include_bytes!("../data/run-v2.bin")).unwrap();
    assert!(run.progress() > 0.1);
    let report = std::iter::repeat_with(|| run.advance(|_| {}).unwrap()).flatten().next().unwrap();
    let exact = evolve(&study).0.totals.get("energy").unwrap();
    assert_relative(report.totals.get("energy").unwrap(), exact, 1e-8);
}

#[test]
fn what_needs_one_grid_is_refused_and_a_fixed_grid_stays_fixed() {
    let fixed = Config::new(Preset::Default, binary(1e-2, 7.0), 2).unwrap();
    let solver = OwnedSolver::<f64>::owned(&fixed, &[Mode::DOMINANT]).unwrap();
    assert_eq!((fixed.grid_count(), solver.time_step()), (1, 0.375));

    let config = following(binary(1e-2, 7.0), 2);
    let mut solver = OwnedSolver::<f64>::owned(&config, &[Mode::DOMINANT]).unwrap();
    let mut field = vec![0.0; solver.points()];
    let errors = [
        solver.step(Drive::Matter { first: 200, values: &[0.0; 10] }),
        solver.set_field(0, &field, &field),
        solver.get_field(0, &mut field.clone(), &mut field),
        solver.read(Observer::At(12.0), Mode::DOMINANT).map(drop),
    ];
    for error in errors {
        assert!(error.unwrap_err().to_string().contains("follow"));
    }
    let mut vacuum = Config::for_vacuum(Scheme::new(Preset::Default));
    assert_eq!(vacuum.follow_orbit().unwrap_err().kind(), ErrorKind::NoSuchOrbit);
    assert_eq!(vacuum.follow_particle(f64::NAN).unwrap_err().kind(), ErrorKind::NotFinite);
    let mut paper = Config::new(Preset::Paper, binary(1e-2, 7.0), 2).unwrap();
    assert_eq!(paper.follow_orbit().unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn a_particle_that_is_faster_than_was_promised_is_refused() {
    let mut config = Config::for_source(Scheme::new(Preset::Default), 5.0, 3000.0).unwrap();
    config.follow_particle(1.0).unwrap();
    config.start_time = 0.0;
    let mut solver = OwnedSolver::<f64>::owned(&config, &[Mode::DOMINANT]).unwrap();
    let error = solver.step(Drive::Particles(&[Particle::new(2000.0, 0.0, -1.0, 4.0); 5]));
    assert!(error.unwrap_err().to_string().contains("at most 1"));
}
