//! One step off the usual path: each case ends right, or says by how much it does not.

use rwz::study::{Options, Report, Study};
use rwz::{
    Config, Drive, ErrorKind, Mode, Observer, Orbit, OwnedSolver, Preset, Scheme, Trajectory, Wave,
};

use crate::reference::{assert_near, assert_relative, row};
use crate::{binary, evolve, mode, options, up_to};

fn report(orbit: rwz::Result<Orbit>, options: &Options) -> Report {
    evolve(&Study::orbit(orbit.unwrap(), options).unwrap()).0
}

/// The number that follows `phrase` in one of the warnings.
#[track_caller]
fn number_after(warnings: &[String], phrase: &str) -> f64 {
    let rest = warnings.iter().find_map(|warning| warning.split(phrase).nth(1));
    rest.unwrap_or_else(|| panic!("{warnings:?}")).split(' ').next().unwrap().parse().unwrap()
}

#[test]
fn an_observer_inside_the_particle_is_told_the_size_of_its_error() {
    let read = |rstar: f64, spacing: f64| {
        let (mut options, mut wave) = (options([Mode::DOMINANT]), Wave::default());
        (options.observers, options.spacing, options.t_end) =
            (vec![rstar], Some(spacing), Some(1.0));
        let study = Study::orbit(Orbit::circular(10.0).unwrap(), &options).unwrap();
        let keep = |sample: &rwz::study::Sample<f64>| {
            if sample.observer == Observer::At(rstar) {
                wave = sample.waves[0];
            }
        };
        study.run::<f64>(keep).unwrap();
        (wave.psi, study.warnings())
    };
    for (rstar, fine) in [(12.5, 0.02), (14.0, 0.08)] {
        let ((smoothed, warnings), (exact, none)) = (read(rstar, 0.3), read(rstar, fine));
        let (error, bound) =
            ((smoothed / exact - 1.0).norm(), number_after(&warnings, "off by up to "));
        assert!(none.is_empty() && error < bound && bound < 30.0 * error, "{error} {bound}");
    }
    let ((coarse, warnings), (fine, _)) = (read(17.0, 0.3), read(17.0, 0.15));
    assert!(warnings.is_empty() && (coarse / fine - 1.0).norm() < 1e-6);
}

#[test]
fn a_solver_refuses_a_reading_inside_the_particle() {
    let mut config = Config::new(Preset::Default, Orbit::circular(10.0).unwrap(), 2).unwrap();
    config.add_observer(12.5).unwrap();
    let mut solver = OwnedSolver::<f64>::owned(&config, &[Mode::DOMINANT]).unwrap();
    (0..100).for_each(|_| solver.step(Drive::Orbit).unwrap());
    let (inside, time) =
        (Observer::At(12.5), solver.sample_until(Observer::At(12.5)).unwrap().unwrap());
    for error in [
        solver.read(inside, Mode::DOMINANT).err(),
        solver.sample(inside, time, &mut [Wave::default()]).err(),
    ] {
        assert!(error.unwrap().to_string().contains("inside the particle at 12.8"));
    }
    assert!(solver.read(Observer::At(15.5), Mode::DOMINANT).is_ok());
}

#[test]
fn the_separatrix_is_refused_and_a_whirl_near_it_has_its_known_length() {
    // The constants of the circular orbits at r = 4 and 5.
    for (energy, l) in [(1.0, 4.0), (1.0, -4.0), (3.0 / 10f64.sqrt(), 5.0 / 2f64.sqrt())] {
        let error = Orbit::geodesic(energy, l, 6.0).unwrap_err();
        assert!(error.kind() == ErrorKind::NoSuchOrbit && error.to_string().contains("separatrix"));
    }
    let orbit = |gap: f64| Orbit::geodesic(1.0, 4.0 - gap, 40.0).unwrap();
    let light_ring = |gap: f64| {
        Trajectory::new(&orbit(gap), 0.0).unwrap().crossing(3.0, 0.0, 1e4).unwrap().unwrap()
    };
    // The whirl lasts longer by ln(10)/λ for each digit, with λ = Ω/√2 and Ω = 1/8.
    let expected =
        |gap: f64| light_ring(1e-7) + (1e-7 / (4.0 - (4.0 - gap))).ln() * 8.0 * 2f64.sqrt();
    let warnings = |gap: f64| Study::orbit(orbit(gap), &up_to(2)).unwrap().warnings();
    assert_near(light_ring(1e-8), expected(1e-8), 1e-4);
    assert_eq!(warnings(1e-8), [""; 0]);
    let error = (light_ring(1e-11) - expected(1e-11)).abs() / 8.0;
    assert!(error < 3.0 * number_after(&warnings(1e-11), "by about "), "{error}");
}

#[test]
fn an_inspiral_that_starts_too_near_the_last_stable_orbit_says_so() {
    let study = |r0: f64| Study::orbit(binary(1e-2, r0), &up_to(2));
    assert!(study(6.05).err().unwrap().to_string().contains("Raise r0 to 6.53"));
    assert_eq!(study(6.53).unwrap().warnings(), [""; 0]);
    // The past of these comes nearer to the hole than their start.
    for r0 in [6.06, 6.07, 6.1] {
        match study(r0) {
            Ok(study) => assert!(number_after(&evolve(&study).0.warnings, "starts inward ") > 2.0),
            Err(error) => assert!(r0 < 6.1 && error.to_string().contains("too near"), "{error}"),
        }
    }
}

#[test]
fn rows_that_alias_a_mode_get_a_warning_and_others_do_not() {
    let warnings = |orbit: Orbit, dt_out: f64| {
        let mut options = options([Mode::DOMINANT]);
        options.dt_out = dt_out;
        report(Ok(orbit), &options)
            .warnings
            .into_iter()
            .filter(|text| text.contains("aliased"))
            .collect::<Vec<_>>()
    };
    let ringdown = row("qnm", &[2.0, 0.0])[0];
    assert_near(
        number_after(&warnings(binary(1e-2, 7.0), 20.0), "turn by up to "),
        20.0 * ringdown,
        0.05,
    );
    assert_eq!([8.0, 9.0].map(|dt_out| warnings(binary(1e-2, 7.0), dt_out).len()), [0, 1]);
    // Here half a period of (2,2) is 49.7 M.
    assert_eq!(
        [49.0, 50.0].map(|dt_out| warnings(Orbit::circular(10.0).unwrap(), dt_out).len()),
        [0, 1]
    );
    assert_eq!(
        [5.0, 40.0].map(|dt_out| warnings(Orbit::eccentric(10.0, 0.5).unwrap(), dt_out).len()),
        [0, 1]
    );
}

#[test]
fn single_precision_gives_the_recoil_from_any_start() {
    for r0 in [7.0, 9.0] {
        let study = Study::orbit(binary(1e-2, r0), &up_to(3)).unwrap();
        let (single, double) = (study.run::<f32>(|_| {}).unwrap(), evolve(&study).0);
        for name in ["kick_end", "kick_max"] {
            assert_relative(
                single.totals.get(name).unwrap(),
                double.totals.get(name).unwrap(),
                1e-3,
            );
        }
    }
}

#[test]
fn what_an_early_end_leaves_out_is_estimated() {
    for (l, ends) in [(3.5, &[100.0, 170.0][..]), (0.0, &[60.0]), (5.0, &[100.0, 200.0])] {
        let (orbit, mut options) = (Orbit::geodesic(1.0, l, 40.0), options([Mode::DOMINANT]));
        let whole = report(orbit, &options);
        assert!(whole.warnings.iter().all(|warning| warning.starts_with("no recoil")));
        for &t_end in ends {
            options.t_end = Some(t_end);
            let cut = report(orbit, &options);
            let missing = whole.totals.get("energy").unwrap() - cut.totals.get("energy").unwrap();
            let ratio = cut.totals.get("energy_left_out").unwrap() / missing;
            assert!((1.0 / 3.0..3.0).contains(&ratio), "L = {l}, t_end = {t_end}: {ratio}");
            assert!(cut.warnings.iter().any(|warning| warning.contains("mid-burst")));
        }
    }
}

#[test]
fn modes_are_lost_where_noise_has_spoiled_them_and_only_there() {
    let orbit = Orbit::geodesic(1.0, 8.0, 60.0).unwrap();
    let study =
        Study::orbit(orbit, &options([mode(2, 2), mode(3, 3), mode(4, 2), mode(5, 1), mode(8, 8)]))
            .unwrap();
    let (single, double) = (study.run::<f32>(|_| {}).unwrap(), evolve(&study).0);
    for ((mode, single), (_, double)) in single.modes.iter().zip(&double.modes) {
        match single.get("energy") {
            Some(energy) => assert_relative(energy, double.get("energy").unwrap(), 2e-2),
            None => assert!(mode.l() > 3 && double.get("energy").is_some()),
        }
    }
}

#[test]
fn initial_data_far_from_the_hole_lie_on_a_slice_of_constant_t() {
    // An ingoing pulse from r* = 60, read at r* = 45 when its centre has come there.
    let field = |config: &Config| {
        let mut solver = OwnedSolver::<f64>::owned(config, &[mode(2, 0)]).unwrap();
        let points: Vec<_> =
            (0..solver.points()).map(|index| solver.point(index).unwrap()).collect();
        for (index, point) in points.iter().enumerate() {
            assert_eq!(
                point.t_minus_tau == 0.0,
                solver.interior().contains(&index) || point.rstar == point.rho
            );
            assert!(point.t_minus_tau == (point.rstar - point.rho).abs());
        }
        let pulse = |rstar: f64| (-((rstar - 60.0) / 3.0).powi(2)).exp();
        let psi: Vec<f64> = points.iter().map(|point| pulse(point.rstar)).collect();
        solver.set_field(0, &psi, &vec![0.0; psi.len()]).unwrap();
        (0..40).for_each(|_| solver.step(Drive::Vacuum).unwrap());
        solver.read(Observer::At(45.0), mode(2, 0)).unwrap().psi.re
    };
    let fitted = |highest: f64| {
        Config::for_initial_data(Scheme::new(Preset::Default), 40.0, highest).unwrap()
    };
    assert_relative(field(&fitted(80.0)), field(&fitted(300.0)), 1e-9);
    // Half of the pulse goes each way, and the potential changes that a little.
    assert_near(field(&fitted(80.0)), 0.5, 0.03);
}
