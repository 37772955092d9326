//! The solver of a spinning hole: its precisions, backends, order, restarts and limits.

use rwz::study::{Options, Run, Study, Tail};
use rwz::{
    Backend, Complex, Config, Dd, Drive, Eob, ErrorKind, Flux, Hole, Mode, Observer, Orbit,
    OwnedSolver, Preset, Real, Scalar, Scheme, SnapshotInfo, Solver,
};

use crate::estimates::strain_error;
use crate::reference::{assert_near, assert_relative, row};
use crate::{backends, evolve, mode, options, up_to};

fn hole(spin: f64) -> Hole {
    Hole::spinning(spin).unwrap()
}

fn restored<R: Real>(snapshot: &[u8], backend: Backend) -> OwnedSolver<R> {
    Solver::restore(
        vec![0xEE; SnapshotInfo::read(snapshot).unwrap().memory_size].into_boxed_slice(),
        snapshot,
        backend,
    )
    .unwrap()
}

/// The strain of (3,2) soon after an abrupt start. A copy from a snapshot must have the same bits.
fn early_strain<R: Real>(backend: Backend) -> Complex<Dd>
where
    Dd: From<R::Wide>,
{
    let mut config = Config::new(Preset::Fast, hole(0.9).eccentric(5.0, 0.2).unwrap(), 3).unwrap();
    (config.backend, config.start_time, config.switch_on) = (backend, 0.0, None);
    let mut solver = OwnedSolver::<R>::owned(&config, &[mode(3, 2)]).unwrap();
    (0..220).for_each(|_| solver.step(Drive::Orbit).unwrap());
    let mut bytes = vec![0; solver.snapshot_size()];
    solver.save(&mut bytes).unwrap();
    let [own, copy] = [solver, restored::<R>(&bytes, backend)].map(|mut solver| {
        (0..10).for_each(|_| solver.step(Drive::Orbit).unwrap());
        let strain = solver.read(Observer::Scri, mode(3, 2)).unwrap().strain();
        Complex::new(Dd::from(strain.re), Dd::from(strain.im))
    });
    assert!(own == copy);
    own
}

#[test]
fn every_precision_and_backend_agrees_to_its_round_off() {
    let exact = early_strain::<Dd>(Backend::Auto);
    let error =
        |strain: Complex<Dd>| ((strain - exact).norm_sqr() / exact.norm_sqr()).to_f64().sqrt();
    assert!(exact.norm_sqr().to_f64() > 1e-6);
    for backend in backends() {
        let errors = [
            early_strain::<f32>(backend),
            early_strain::<f64>(backend),
            early_strain::<Dd>(backend),
        ]
        .map(error);
        assert!(
            errors[0] < 1e-2 && errors[1] < 1e-10 && errors[2] < 1e-26,
            "{backend:?}: {errors:?}"
        );
    }
}

#[test]
fn the_error_falls_at_least_as_the_seventh_power_of_the_spacing() {
    let known = row("kerr_circular", &[0.9, 2.4, 2.0, 2.0]);
    let [coarse, fine] = [0.3, 0.2].map(|spacing| {
        let mut options = options([Mode::DOMINANT]);
        options.spacing = Some(spacing);
        let strain = evolve(&Study::orbit(hole(0.9).circular(2.4).unwrap(), &options).unwrap()).1
            [0][0]
            .strain();
        (strain - Complex::new(known[0], known[1])).norm()
    });
    assert!((coarse / fine).ln() / 1.5f64.ln() > 7.0, "{coarse:e} {fine:e}");
}

/// For spin weight −2, the tail falls as u^−(ℓ+4) at null infinity and as τ^−(2ℓ+3) elsewhere.
#[test]
fn double_double_reaches_the_tail() {
    let (mut tail, mut options) = (Tail::new(2), Options::default());
    (tail.hole, tail.m, options.t_end) = (hole(0.5), 2, Some(1000.0));
    let totals = Study::tail(tail, &options).unwrap().run::<Dd>(|_| {}).unwrap().totals;
    assert_relative(totals.get("power_scri").unwrap(), -6.0, 0.002);
    assert_relative(totals.get("power_observer").unwrap(), -7.0, 0.03);
}

/// (2,2) of the circular orbit r0 = 4 at a = 0.9, in mid switch-on.
#[test]
fn the_stored_snapshot_runs_on_every_backend() {
    for backend in backends() {
        let mut solver = restored::<f64>(include_bytes!("../data/snapshot-v2-spin.bin"), backend);
        while solver.observer_time(Observer::Scri).unwrap() < 0.0 {
            solver.step(Drive::Orbit).unwrap();
        }
        let flux = solver.read(Observer::Scri, Mode::DOMINANT).unwrap().energy_flux();
        assert_relative(flux, row("kerr_circular", &[0.9, 4.0, 2.0, 2.0])[2], 1e-7);
    }
}

#[test]
fn a_run_has_the_same_bits_on_any_threads_and_across_a_restart() {
    let (orbit, mut options) = (hole(-0.5).lso_plunge(6.0).unwrap(), up_to(2));
    options.preset = Preset::Fast;
    let study = Study::orbit(orbit, &options).unwrap();
    let (expected, mut run) = (evolve(&study).0, Run::<f64>::new(&study).unwrap());
    while run.progress() < 0.8 {
        assert!(run.advance(|_| {}).unwrap().is_none());
    }
    options.threads = 3;
    let saved = run.save().unwrap();
    let other = Study::orbit(hole(0.5).lso_plunge(4.0).unwrap(), &options).unwrap();
    assert!(Run::<f64>::restore(&other, &saved).is_err());
    let mut run = Run::<f64>::restore(&Study::orbit(orbit, &options).unwrap(), &saved).unwrap();
    assert_eq!(
        std::iter::repeat_with(|| run.advance(|_| {}).unwrap()).flatten().next(),
        Some(expected)
    );
}

#[test]
fn the_short_grid_before_a_plunge_leaves_no_mark_and_restarts_to_the_bit() {
    let eob = Eob::new(1e-2, Flux::Numerical).unwrap().around(hole(-0.6)).unwrap();
    let (orbit, mut options) =
        (Orbit::inspiral(eob, 8.8).unwrap(), options([mode(2, 1), mode(3, 1)]));
    let study = Study::orbit(orbit, &options).unwrap();
    options.fixed_grid = true;
    let fixed = Study::orbit(orbit, &options).unwrap();
    assert!(study.work() < 0.95 * fixed.work());

    let (mut run, mut waves, mut restarts) = (Run::<f64>::new(&study).unwrap(), Vec::new(), 0);
    while run.advance(|sample| waves.push(sample.waves.to_vec())).unwrap().is_none() {
        (run, restarts) = (Run::restore(&study, &run.save().unwrap()).unwrap(), restarts + 1);
    }
    assert!(restarts > 3, "{restarts}");
    assert!(waves == evolve(&study).1);
    let exact = evolve(&fixed).1;
    for index in 0..2 {
        assert_near(strain_error(&waves, &exact, index), 0.0, 3e-7);
    }
}

#[test]
fn the_coarsest_settings_that_are_accepted_decay_and_coarser_ones_are_refused() {
    for (spin, m, spacing, courant) in
        [(0.99, 2, 0.3, 1.14), (-0.99, 5, 0.247, 1.05), (0.9, 8, 0.195, 1.07), (0.0, 0, 0.3, 1.26)]
    {
        let study = |spacing: f64, courant: f64| {
            let (mut tail, mut options) = (Tail::new(m.max(2) as u32), Options::default());
            (tail.hole, tail.m, options.t_end, options.dt_out) =
                (hole(spin), m, Some(1000.0), 100.0);
            (options.spacing, options.courant, options.dissipation) =
                (Some(spacing), Some(courant), Some(0.1));
            Study::tail(tail, &options)
        };
        let waves = evolve(&study(spacing, courant).unwrap()).1;
        assert!(waves[10][0].psi.norm() < 1e-2 * waves[1][0].psi.norm(), "{spin} {m}");
        for refused in [study(1.02 * spacing, 0.5), study(spacing, courant + 0.03)] {
            assert_eq!(refused.err().unwrap().kind(), ErrorKind::Unstable);
        }
    }
}

#[test]
fn what_needs_a_hole_without_spin_is_refused_with_the_reason() {
    #[track_caller]
    fn assert_says<T>(result: rwz::Result<T>, phrase: &str) {
        let message = result.err().unwrap().to_string();
        assert!(message.contains(phrase), "{message}");
    }
    let eob = Eob::new(1e-3, Flux::Numerical).unwrap().around(hole(0.5)).unwrap();
    assert_says(Hole::spinning(0.995), "0.99");
    assert_says(Hole::spinning(f64::NAN), "spin");
    assert_says(hole(-0.9).circular(3.5), "light ring");
    assert_says(hole(-0.9).eccentric(9.0, 0.3), "separatrix");
    assert_says(Eob::new(1e-3, Flux::Pn5).unwrap().around(hole(0.5)), "numerical");
    assert_says(Orbit::eccentric_inspiral(eob, 8.0, 0.3), "circular orbits");
    assert_says(Orbit::encounter(eob, 1.0, 3.0, 100.0), "circular orbits");

    let mut config =
        Config::for_source(Scheme::for_hole(Preset::Default, hole(0.5), 2), 5.0, 9.0).unwrap();
    let mut solver = OwnedSolver::<f64>::owned(&config, &[Mode::DOMINANT]).unwrap();
    assert_says(solver.read(Observer::Horizon, Mode::DOMINANT), "only at null infinity");
    let mut foreign = rwz::Trajectory::new(&Orbit::circular(6.0).unwrap(), -600.0).unwrap();
    assert_says(solver.step(Drive::Worldline(&mut foreign)), "spin = 0, but the scheme has 0.5");
    config.add_observer(50.0).unwrap();
    assert_says(OwnedSolver::<f64>::owned(&config, &[Mode::DOMINANT]), "observer");
}
