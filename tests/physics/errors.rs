use proptest::array::{uniform3, uniform4};
use rwz::ErrorKind::*;
use rwz::study::Study;
use rwz::{
    Columns, Config, Drive, Eob, Error, ErrorKind, Flux, Mode, Observer, Orbit, OwnedSolver,
    Particle, Preset, Scheme, Solver, Table, Worldline,
};

use crate::properties::{awkward, check};
use crate::{binary, up_to};

#[track_caller]
fn assert_refused<T>(result: Result<T, Error>, kind: ErrorKind, phrases: &[&str]) {
    let error = result.err().expect("it was accepted");
    assert_eq!(error.kind(), kind, "{error}");
    assert!(phrases.iter().all(|phrase| error.to_string().contains(phrase)), "{error}");
}

fn circular() -> Config {
    Config::new(Preset::Default, Orbit::circular(10.0).unwrap(), 8).unwrap()
}

fn size(change: impl Fn(&mut Config)) -> Result<usize, Error> {
    let mut config = circular();
    change(&mut config);
    config.memory_size::<f64>(&[Mode::DOMINANT])
}

#[test]
fn each_mistake_has_its_own_message() {
    let eob = Eob::new(1e-3, Flux::Pn5).unwrap();
    assert_refused(Eob::new(0.0, Flux::Pn5), MassRatio, &["nu = 0,", "above 0"]);
    assert_refused(Eob::new(0.3, Flux::Pn5), MassRatio, &["nu = 0.3", "at most 0.25"]);
    assert_refused(Eob::new(f64::NAN, Flux::Pn5), NotFinite, &["nu = NaN"]);
    assert_refused(Orbit::inspiral(eob, 6.0), NoSuchOrbit, &["r0 = 6,", "above 6"]);
    assert_refused(Orbit::inspiral(eob, 6.000001), NoSuchOrbit, &["too near"]);
    assert_refused(Orbit::circular(3.0), NoSuchOrbit, &["r0 = 3,", "light ring"]);
    assert_refused(Orbit::eccentric(6.5, 0.5), NoSuchOrbit, &["separatrix", "= 7,", "geodesic"]);
    assert_refused(
        Orbit::geodesic(0.9, 0.0, 300.0),
        NoSuchOrbit,
        &["energy = 0.9,", "at least 0.996"],
    );
    assert_refused(Orbit::geodesic(9.0, 0.0, 300.0), Limit, &["energy = 9,", "limit is 5"]);
    assert_refused(Mode::new(2, 3), ErrorKind::Mode, &["m = 3", "l = 2"]);
    assert_refused(
        circular().memory_size::<f64>(&[Mode::DOMINANT; 2]),
        ErrorKind::Mode,
        &["(2, 2)", "twice"],
    );
    assert_refused(
        size(|config| config.domain.outer_interface = 15.0),
        SourceInLayer,
        &["rstar = 12.77", "15"],
    );
    assert_refused(
        size(|config| config.scheme.courant = 1.4),
        Unstable,
        &["courant = 1.4", "at most 1.32"],
    );
    assert_refused(size(|config| config.scheme.order = 5), OutOfRange, &["order = 5", "4, 6 or 8"]);
    assert_refused(
        size(|config| config.scheme.spacing = 1e-9),
        Limit,
        &["1e-9", "points", "10000000"],
    );
    let needed = size(|_| {}).unwrap();
    assert_refused(
        Solver::<f64, _>::new(&mut vec![0; needed - 1][..], &circular(), &[Mode::DOMINANT]),
        BufferTooSmall,
        &[&needed.to_string()],
    );
    assert_refused(
        Orbit::inspiral(Eob::new(1e-12, Flux::Pn5).unwrap(), 50.0),
        Limit,
        &["e17 M", "limit"],
    );
}

#[test]
fn a_refused_step_changes_nothing() {
    let mut solver = OwnedSolver::<f64>::owned(&circular(), &[Mode::DOMINANT]).unwrap();
    (0..2000).for_each(|_| solver.step(Drive::Orbit).unwrap());
    let snapshot = |solver: &OwnedSolver| {
        let mut bytes = vec![0; solver.snapshot_size()];
        solver.save(&mut bytes).map(|()| bytes).unwrap()
    };
    let (before, at) = (snapshot(&solver), |rstar: f64| Particle::new(rstar, 0.0, 0.0, 3.8));
    assert_refused(solver.step(Drive::Particles(&[at(12.0); 4])), Length, &["4 elements", "5"]);
    assert_refused(solver.step(Drive::Particles(&[at(f64::NAN); 5])), NotFinite, &["rstar = NaN"]);
    assert_refused(solver.step(Drive::Particles(&[at(30.0); 5])), SourceInLayer, &["rstar = 30 "]);
    assert_refused(
        solver.step(Drive::Particles(&[8.0, 9.0, 10.0, 11.0, 12.0].map(at))),
        OutOfRange,
        &["faster than light"],
    );
    assert_refused(
        solver.step(Drive::Matter { first: 0, values: &[0.0; 10] }),
        SourceInLayer,
        &["points 0 to 0"],
    );
    assert_refused(
        solver.step(Drive::Matter { first: 60, values: &[f64::INFINITY; 10] }),
        NotFinite,
        &["matter[0] = inf"],
    );
    assert_refused(
        solver.sample(Observer::Scri, 1e4, &mut [Default::default()]),
        OutOfRange,
        &["time = 10000", "covers"],
    );
    assert!(snapshot(&solver) == before);
}

#[test]
fn unphysical_tables_name_their_row() {
    let t: Vec<f64> = (0..100).map(f64::from).collect();
    let spoil = |column: usize, value: f64| {
        let mut columns = [t.clone(), vec![10.0; 100], t.iter().map(|t| t / 30.0).collect()];
        columns[column][40] = value;
        let error =
            Table::owned(&Columns::new(&columns[0], &columns[1], &columns[2])).err().unwrap();
        assert_eq!(error.row(), Some(40), "{error}");
        error.to_string()
    };
    assert!(spoil(0, 38.5).contains("time must increase"));
    assert!(spoil(1, 2.0).contains("above 2"));
    assert!(spoil(1, 13.0).contains("speed of light"));
    assert!(spoil(2, f64::NAN).contains("phi = NaN"));
}

#[test]
fn random_orbits_give_an_error_or_a_finite_worldline() {
    let built = std::cell::Cell::new(0);
    check(500, (0..5, uniform3(awkward())), |(kind, [a, b, c])| {
        let orbit = match kind {
            0 => Orbit::circular(a),
            1 => Orbit::eccentric(a + 6.0, b / 2.0),
            2 => Orbit::geodesic(0.9 + a / 10.0, b, c + 3.0),
            3 => Orbit::lso_plunge(a),
            _ => Eob::new(a / 10.0, Flux::Pn5).and_then(|eob| Orbit::inspiral(eob, b + 6.0)),
        };
        let Ok(study) = orbit.and_then(|orbit| Study::orbit(orbit, &up_to(2))) else { return };
        let mut worldline = study.worldline::<f64>().unwrap().unwrap();
        for t in [study.config().start_time, 0.0, 300.0] {
            assert!(worldline.at(t).unwrap().energy().is_finite());
        }
        built.set(built.get() + 1);
    });
    assert!(built.get() > 100, "{}", built.get());
}

#[test]
fn random_settings_give_an_error_or_finite_waves() {
    let built = std::cell::Cell::new(0);
    check(
        1500,
        (0..9, awkward(), 0..9, awkward(), proptest::bool::ANY),
        |(first, a, second, b, falls)| {
            let mut options = up_to(2);
            for (which, value) in [(first, a), (second, b)] {
                match which {
                    0 => options.spacing = Some(value),
                    1 => options.courant = Some(value),
                    2 => options.dissipation = Some(value),
                    3 => options.delta_width = Some(value),
                    4 => options.dt_out = value,
                    5 => options.t_end = Some(value),
                    6 => options.observers.push(value),
                    7 => options.order = Some(value as u32),
                    _ => options.delta_order = Some(value as u32),
                }
            }
            let Ok(study) = Study::orbit(
                if falls { binary(0.2, 7.0) } else { Orbit::circular(5.0).unwrap() },
                &options,
            ) else {
                return;
            };
            if study.work() < 3e6 {
                let finite = |sample: &rwz::study::Sample<f64>| {
                    assert!(sample.waves.iter().all(|wave| wave.strain().norm() < 100.0))
                };
                study.run::<f64>(finite).unwrap();
                built.set(built.get() + 1);
            }
        },
    );
    assert!(built.get() > 20, "{}", built.get());
}

#[test]
fn random_tables_give_an_error_or_a_finite_worldline() {
    let built = std::cell::Cell::new(0);
    check(
        600,
        (uniform4(awkward()), 0..40usize, 0..3usize),
        |([pace, radius, speed, odd], row, column)| {
            let t: Vec<f64> = (0..40).map(|k| f64::from(k - 5) * pace).collect();
            let mut columns = [
                t.clone(),
                t.iter().map(|t| 3.0 + radius + 0.01 * speed * t).collect(),
                t.iter().map(|t| 0.02 * t).collect(),
            ];
            columns[column][row] += 1e-3 * odd;
            let Ok(mut table) = Table::owned(&Columns::new(&columns[0], &columns[1], &columns[2]))
            else {
                return;
            };
            let start = Config::for_table(Scheme::new(Preset::Default), &table).start_time;
            for t in [start, 0.5 * start, 0.0, 1e3] {
                let particle: Particle = table.at(t).unwrap();
                assert!((particle.rstar + particle.phi + particle.energy()).is_finite());
            }
            assert!(table.force_ratio().is_finite());
            built.set(built.get() + 1);
        },
    );
    assert!((100..590).contains(&built.get()), "{}", built.get());
}
