//! Other fields than the gravitational one, and other potentials than the hole's.

use rwz::study::{Bump, Options, Pulse, Run, Study, Tail};
use rwz::{
    Backend, Config, Dd, Drive, ErrorKind, Field, Mode, Observer, Orbit, OwnedSolver, Parity,
    Preset, Real, Scalar, Scheme, SnapshotInfo, Solver,
};

use crate::reference::{assert_near, assert_relative, row, rows};
use crate::{assert_honest, checked, mode};

fn tail(field: Field, l: u32) -> Tail {
    let mut tail = Tail::new(l);
    tail.field = field;
    tail
}

fn until(t_end: f64) -> Options {
    let mut options = Options::default();
    options.t_end = Some(t_end);
    options
}

#[test]
fn scalar_and_electromagnetic_fields_ring_and_decay_as_they_should() {
    for row in rows("qnm_other_fields", &[]) {
        let (field, l) = ([Field::Scalar, Field::Electromagnetic][row[0] as usize], row[1] as u32);
        let ringing = checked(&Study::tail(tail(field, l), &until(250.0)).unwrap());
        for (name, exact) in [("qnm_re", row[2]), ("qnm_im", row[3])] {
            assert_near(ringing.totals.get(name).unwrap(), exact, if l == 0 { 5e-5 } else { 1e-6 });
            assert_honest(&ringing.totals, name, exact, 1e-9);
        }
        let report =
            Study::tail(tail(field, l), &Options::default()).unwrap().run::<Dd>(|_| {}).unwrap();
        assert_near(report.totals.get("power_scri").unwrap(), -(row[1] + 2.0), 0.1);
        assert_near(report.totals.get("power_observer").unwrap(), -(2.0 * row[1] + 3.0), 0.1);
        assert_near(report.totals.get("power_horizon").unwrap(), -(2.0 * row[1] + 3.0), 0.1);
        assert_eq!(
            report.warnings.iter().filter(|text| text.contains("good only to")).count(),
            usize::from(l == 0)
        );
    }
    let single =
        Study::tail(tail(Field::Scalar, 2), &until(250.0)).unwrap().run::<f32>(|_| {}).unwrap();
    assert_near(
        single.totals.get("qnm_re").unwrap(),
        row("qnm_other_fields", &[0.0, 2.0])[0],
        1e-4,
    );
}

#[test]
fn a_field_has_only_its_own_modes_and_sources() {
    let monopole = Mode::of_field(Field::Scalar, 0, 0).unwrap();
    assert!(
        Mode::of_field(Field::Electromagnetic, 0, 0).unwrap_err().to_string().contains("from 1 to")
    );
    let mut config = Config::for_source(Scheme::new(Preset::Default), 10.0, 10.0).unwrap();
    assert_eq!(config.memory_size::<f64>(&[monopole]).unwrap_err().kind(), ErrorKind::Mode);
    config.field = Field::Scalar;
    let mut solver = OwnedSolver::<f64>::owned(&config, &[monopole, mode(2, 2)]).unwrap();
    let particles = [rwz::Particle::new(10.0, 0.0, 0.0, 3.5); 5];
    assert_eq!(
        solver.step(Drive::Particles(&particles)).unwrap_err().kind(),
        ErrorKind::Unsupported
    );
    let wave = solver.read(Observer::Scri, mode(2, 2)).unwrap();
    assert!(rwz::polarisations(&[wave], 0.0, 0.0).is_err() && rwz::momentum_flux(&[wave]).is_err());
    assert!(
        rwz::Eob::without_mass_ratio(rwz::Flux::Pn5)
            .rho(Mode::of_field(Field::Scalar, 1, 1).unwrap(), 10.0)
            .is_err()
    );
    let mut orbit = Config::new(Preset::Default, Orbit::circular(10.0).unwrap(), 2).unwrap();
    orbit.parity = Some(Parity::Odd);
    assert_eq!(orbit.memory_size::<f64>(&[mode(2, 2)]).unwrap_err().kind(), ErrorKind::Unsupported);
}

/// Ψ at r* = 10 and t = 0, 1, … `end` for the default pulse in the scalar ℓ = 1, by leapfrog on a
/// plain grid in r* with a time step of one cell. It shares nothing with the library but r(r*).
fn leapfrog(bump: impl Fn(f64) -> f64, cells_per_m: usize, end: usize) -> Vec<f64> {
    let (h, middle) = (1.0 / cells_per_m as f64, (end / 2 + 15) * cells_per_m);
    let place = |i: usize| 10.0 + (i as f64 - middle as f64) * h;
    let hole =
        |x: f64| rwz::radius(x).map(|r| (1.0 - 2.0 / r) * (2.0 + 2.0 / r) / (r * r)).unwrap();
    let weights: Vec<f64> = (0..=2 * middle)
        .map(|i| 1.0 / (1.0 + 0.5 * h * h * (hole(place(i)) + bump(place(i)))))
        .collect();
    let mut before = vec![0.0; weights.len()];
    let mut now: Vec<f64> =
        (0..weights.len()).map(|i| h * (-(place(i) - 7.0).powi(2)).exp()).collect();
    let mut samples = vec![0.0];
    for step in 1..=end * cells_per_m {
        if step % cells_per_m == 0 {
            samples.push(now[middle]);
        }
        for ((next, near), weight) in before[1..].iter_mut().zip(now.windows(3)).zip(&weights[1..])
        {
            *next = (near[0] + near[2]) * weight - *next;
        }
        std::mem::swap(&mut before, &mut now);
    }
    samples
}

fn field_at_observer<R: Real>(study: &Study) -> Vec<f64> {
    let mut samples = Vec::new();
    let keep = |sample: &rwz::study::Sample<R::Wide>| {
        if sample.observer == Observer::At(10.0) {
            samples.push(sample.tail_point().psi.to_f64());
        }
    };
    study.run::<R>(keep).unwrap();
    samples
}

fn largest_difference(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

fn sampled(bump: impl Fn(f64) -> f64, centre: f64, reach: f64) -> Bump {
    let rstar: Vec<f64> = (-200..=200).map(|k| centre + reach * f64::from(k) / 200.0).collect();
    Bump::new(&rstar, &rstar.iter().map(|&x| bump(x)).collect::<Vec<_>>()).unwrap()
}

#[test]
fn a_bump_gives_its_echoes_wherever_it_lies() {
    for (centre, width, height, end) in [
        (40.3, 2.0, 0.02, 200),
        (-70.0, 1.0, 0.3, 350),
        (250.0, 0.5, 0.1, 520),
        (3.0, 3.0, -0.02, 60),
    ] {
        let bump = |x: f64| height * (-((x - centre) / width).powi(2)).exp();
        // Two steps of Richardson's extrapolation leave an error of sixth order.
        let [a, b, c] = [10, 20, 40].map(|cells| leapfrog(bump, cells, end));
        let exact: Vec<f64> =
            (0..=end).map(|k| (a[k] - 20.0 * b[k] + 64.0 * c[k]) / 45.0).collect();
        let study = Study::tail_with_bump(
            tail(Field::Scalar, 1),
            sampled(bump, centre, 7.0 * width),
            &until(end as f64),
        )
        .unwrap();
        assert_eq!(study.warnings(), [""; 0]);
        let peak = exact.iter().copied().fold(0.0, f64::max);
        assert_near(
            largest_difference(&field_at_observer::<f64>(&study), &exact),
            0.0,
            1e-6 * peak,
        );
        assert!(
            largest_difference(&leapfrog(|_| 0.0, 20, end), &b) > 1e-3 * peak,
            "it has no echo"
        );
        if end < 100 {
            assert_near(
                largest_difference(&field_at_observer::<Dd>(&study), &exact),
                0.0,
                1e-6 * peak,
            );
            assert_near(
                largest_difference(&field_at_observer::<f32>(&study), &exact),
                0.0,
                1e-4 * peak,
            );
        }
    }
}

#[test]
fn a_bump_with_edges_does_not_depend_on_where_the_cells_fall() {
    let mut pulse = tail(Field::Gravitational, 2);
    pulse.pulse = Pulse::Static;
    let [usual, other] = [None, Some(0.0437)].map(|spacing| {
        let mut options = until(120.0);
        options.spacing = spacing;
        let step = Bump::new(&[30.0, 31.7], &[0.01, 0.01]).unwrap();
        field_at_observer::<f64>(&Study::tail_with_bump(pulse, step, &options).unwrap())
    });
    assert_near(largest_difference(&usual, &other), 0.0, 1e-6);
}

#[test]
fn a_well_that_makes_the_field_grow_is_reported() {
    // Deep inside the horizon's region the hole's potential is nil, and −2κ² sech²(κx) binds one
    // state, which grows as exp(κt).
    let well = |kappa: f64| {
        sampled(|x| -2.0 * (kappa / (kappa * (x + 90.0)).cosh()).powi(2), -90.0, 15.0 / kappa)
    };
    let study = Study::tail_with_bump(Tail::new(2), well(0.3), &until(400.0)).unwrap();
    let mut rate = 0.0;
    let report =
        study.run::<f64>(|sample| rate = sample.waves[0].pi.re / sample.waves[0].psi.re).unwrap();
    assert_relative(rate, 0.3, 1e-6);
    assert_relative(report.totals.get("growth_rate").unwrap(), 0.3, 1e-3);
    assert!(matches!(&report.warnings[..], [only] if only.contains("makes the field grow")));
    assert_eq!([report.totals.get("power_scri"), report.totals.get("qnm_re")], [None; 2]);
    let error = Study::tail_with_bump(Tail::new(2), well(0.3), &Options::default()).err().unwrap();
    assert!(
        error.to_string().contains("makes the field grow")
            && error.to_string().contains("t_end to 666")
    );

    let other = Study::tail_with_bump(Tail::new(2), well(0.300_000_1), &until(400.0)).unwrap();
    assert!(
        Run::<f64>::restore(&other, &Run::<f64>::new(&study).unwrap().save().unwrap()).is_err()
    );
}

/// V = V₀ sech²(r*/b) rings at ω = [√(V₀b² − 1/4) − i/2]/b (Ferrari and Mashhoon, 1984).
#[test]
fn a_hosts_whole_potential_rings_at_its_own_frequency_and_survives_a_restart() {
    let mut config = Config::for_initial_data(Scheme::new(Preset::Default), -20.0, 50.0).unwrap();
    let modes = [mode(2, 0), mode(2, 2)];
    let mut solver = OwnedSolver::<f64>::owned(&config, &modes).unwrap();
    let places: Vec<f64> =
        (0..solver.points()).map(|index| solver.point(index).unwrap().rstar).collect();
    let potential: Vec<f64> = places.iter().map(|x| 0.2 / (x / 4.0).cosh().powi(2)).collect();
    assert!(
        solver
            .set_potential(modes[0], &potential)
            .unwrap_err()
            .to_string()
            .contains("own_potential")
    );

    config.own_potential = true;
    let mut solver = OwnedSolver::<f64>::owned(&config, &modes).unwrap();
    let too_high = vec![100.0; places.len()];
    assert_eq!(solver.set_potential(modes[0], &too_high).unwrap_err().kind(), ErrorKind::Unstable);
    solver.set_potential(modes[0], &potential).unwrap();
    assert_eq!(solver.growth_rate(modes[0]), Ok(None));
    let pulse: Vec<f64> = places.iter().map(|x| (-(x / 3.0).powi(2)).exp()).collect();
    (0..2).for_each(|field| solver.set_field(field, &pulse, &pulse).unwrap());

    let mut snapshot = vec![0; solver.snapshot_size()];
    solver.save(&mut snapshot).unwrap();
    let memory = vec![0; SnapshotInfo::read(&snapshot).unwrap().memory_size].into_boxed_slice();
    let mut copy = Solver::<f64, _>::restore(memory, &snapshot, Backend::Auto).unwrap();
    let mut samples = [Vec::new(), Vec::new()];
    for step in 0..420 {
        [&mut solver, &mut copy].into_iter().for_each(|own| own.step(Drive::Vacuum).unwrap());
        for (samples, mode) in
            samples.iter_mut().zip(modes).filter(|_| step >= 120 && step % 6 == 0)
        {
            let wave = solver.read(Observer::At(1.0), mode).unwrap();
            assert_eq!(wave, copy.read(Observer::At(1.0), mode).unwrap());
            samples.push(wave.pi_dot);
        }
    }
    let [own, holes] = samples.map(|samples| rwz::fit_ringdown(&samples, 2.25).unwrap());
    assert_near(own.re, (0.2 * 16.0 - 0.25f64).sqrt() / 4.0, 1e-6);
    assert_near(own.im, -0.125, 1e-6);
    // The other mode has kept the hole's potential.
    assert_near(holes.re, row("qnm", &[2.0, 0.0])[0], 1e-4);
}
