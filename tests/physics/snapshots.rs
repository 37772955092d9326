use rwz::study::{Run, Study};
use rwz::{
    Backend, Config, Dd, Drive, ErrorKind, Mode, Observer, Orbit, OwnedSolver, Preset, Real,
    SnapshotInfo, Solver,
};

use crate::reference::{assert_near, assert_relative, row};
use crate::{backends, binary, evolve, mode, properties, up_to};

/// Format 1, which every release must open: (2,2) of the circular orbit r0 = 10, in mid switch-on.
const FIXTURE: &[u8] = include_bytes!("../data/snapshot-v1.bin");

fn saved<R: Real>(solver: &OwnedSolver<R>) -> Vec<u8> {
    let mut bytes = vec![0; solver.snapshot_size()];
    solver.save(&mut bytes).unwrap();
    bytes
}

fn restored<R: Real>(snapshot: &[u8], backend: Backend) -> rwz::Result<OwnedSolver<R>> {
    Solver::restore(
        vec![0xEE; SnapshotInfo::read(snapshot)?.memory_size].into_boxed_slice(),
        snapshot,
        backend,
    )
}

fn restarts_exactly<R: Real>(orbit: Orbit, pause: u64) {
    let mut config = Config::new(Preset::Default, orbit, 3).unwrap();
    config.add_observer(100.0).unwrap();
    let mut original = OwnedSolver::<R>::owned(&config, &up_to(3).modes).unwrap();
    (0..pause).for_each(|_| original.step(Drive::Orbit).unwrap());
    let mut copy = restored::<R>(&saved(&original), Backend::Auto).unwrap();
    for solver in [&mut original, &mut copy] {
        (0..5).for_each(|_| solver.step(Drive::Orbit).unwrap());
    }
    assert_eq!(copy.config(), &config);
    assert!(saved(&copy) == saved(&original));
}

#[test]
fn a_restart_has_the_same_bits() {
    restarts_exactly::<f64>(binary(1e-2, 7.0), 2000);
    restarts_exactly::<f64>(Orbit::lso_plunge(5.5).unwrap(), 3);
    restarts_exactly::<f32>(Orbit::eccentric(9.0, 0.4).unwrap(), 900);
    restarts_exactly::<f32>(Orbit::geodesic(1.0, 5.0, 20.0).unwrap(), 500);
    restarts_exactly::<Dd>(Orbit::circular(6.0).unwrap(), 100);
}

#[test]
fn the_first_format_opens_and_runs_on_every_backend() {
    for backend in backends() {
        let mut solver = restored::<f64>(FIXTURE, backend).unwrap();
        assert_eq!((solver.steps(), solver.config().observers()), (1500, &[100.0][..]));
        while solver.observer_time(Observer::Scri).unwrap() < 0.0 {
            solver.step(Drive::Orbit).unwrap();
        }
        let flux = solver.read(Observer::Scri, Mode::DOMINANT).unwrap().energy_flux();
        assert_relative(flux, row("circular_fluxes", &[10.0, 2.0, 2.0])[0], 1e-8);
    }
}

#[test]
fn truncated_damaged_and_foreign_snapshots_are_refused() {
    let message = |bytes: &[u8]| SnapshotInfo::read(bytes).unwrap_err().to_string();
    assert!(message(b"\x89PNG\r\n\x1a\n").contains("not an rwz snapshot"));
    assert!(message(&FIXTURE[..FIXTURE.len() - 1]).contains("truncated"));
    assert!(message(&with_word(1, 9)).contains("format version 9"));
    assert_eq!(restored::<f32>(FIXTURE, Backend::Auto).err().unwrap().kind(), ErrorKind::Snapshot);
    properties::check(500, (0..FIXTURE.len(), 0..8u8), |(index, bit): (usize, u8)| {
        let mut damaged = FIXTURE.to_vec();
        damaged[index] ^= 1 << bit;
        for bytes in [&damaged, &FIXTURE[..index]] {
            assert_eq!(SnapshotInfo::read(bytes).unwrap_err().kind(), ErrorKind::Snapshot);
        }
    });
}

/// The fixture with one word replaced, and a checksum to match.
fn with_word(index: usize, bits: u64) -> Vec<u8> {
    let mut bytes = FIXTURE[..FIXTURE.len() - 8].to_vec();
    bytes[8 * index..][..8].copy_from_slice(&bits.to_le_bytes());
    bytes.extend(crc::Crc::<u64>::new(&crc::CRC_64_XZ).checksum(&bytes).to_le_bytes());
    bytes
}

#[test]
fn nonsense_behind_a_good_checksum_gives_an_error_or_a_working_solver() {
    use proptest::prelude::*;
    let bits = prop_oneof![properties::awkward().prop_map(f64::to_bits), 0..200u64, any::<u64>()];
    let working = std::cell::Cell::new(0);
    properties::check(1500, (1..40usize, bits), |(index, bits)| {
        let Ok(mut solver) = restored::<f64>(&with_word(index, bits), Backend::Auto) else {
            return;
        };
        let mode = solver.modes().next().unwrap();
        if solver.step(Drive::Orbit).is_ok() {
            assert!(solver.read(Observer::Scri, mode).unwrap().energy_flux().is_finite());
            working.set(working.get() + 1);
        }
    });
    assert!((100..1400).contains(&working.get()), "{}", working.get());
}

/// What `--resume` reads: this study, saved after its first advance.
#[test]
fn the_first_format_of_a_saved_run_goes_on() {
    let study =
        Study::orbit(Orbit::circular(6.0).unwrap(), &crate::options([Mode::DOMINANT])).unwrap();
    let mut run = Run::<f64>::restore(&study, include_bytes!("../data/run-v1.bin")).unwrap();
    assert!(run.progress() > 0.5);
    let report = std::iter::repeat_with(|| run.advance(|_| {}).unwrap()).flatten().next().unwrap();
    assert_relative(
        report.totals.get("edot_inf").unwrap(),
        row("circular_fluxes", &[6.0, 2.0, 2.0])[0],
        1e-8,
    );
}

#[test]
fn a_study_that_is_saved_after_every_advance_ends_the_same() {
    let mut options = up_to(3);
    options.threads = 3;
    let study = Study::orbit(binary(4e-4, 7.0), &options).unwrap();
    let (mut run, mut waves, mut restarts) = (Run::<f64>::new(&study).unwrap(), Vec::new(), 0);
    let report = loop {
        if let Some(report) = run.advance(|sample| waves.push(sample.waves.to_vec())).unwrap() {
            break report;
        }
        options.threads = 1 + restarts % 4;
        let study = Study::orbit(binary(4e-4, 7.0), &options).unwrap();
        (run, restarts) = (Run::restore(&study, &run.save().unwrap()).unwrap(), restarts + 1);
    };
    assert!(restarts >= 3, "{restarts}");
    assert!((report, waves) == evolve(&Study::orbit(binary(4e-4, 7.0), &up_to(3)).unwrap()));
    assert_near(run.progress(), 1.0, 0.01);
    let other = Study::orbit(binary(4e-4, 7.0), &crate::options([mode(2, 2)])).unwrap();
    assert!(Run::<f64>::restore(&other, &run.save().unwrap()).is_err());
}

#[test]
fn a_saved_run_goes_on_only_with_its_own_problem() {
    use rwz::study::Tail;
    let options = crate::options([Mode::DOMINANT]);
    let geodesic = |l: f64| Study::orbit(Orbit::geodesic(1.0, l, 20.0).unwrap(), &options).unwrap();
    let (mut even, mut sparse) = (Tail::new(2), options.clone());
    (even.pulse, sparse.dt_out) = (rwz::study::Pulse::Static, 2.0);
    let pairs = [
        [geodesic(3.0), geodesic(-3.0)],
        [Tail::new(2), even].map(|tail| Study::tail(tail, &options).unwrap()),
        [&options, &sparse].map(|options| Study::orbit(binary(1e-2, 7.0), options).unwrap()),
    ];
    for [own, other] in pairs {
        let saved = Run::<f64>::new(&own).unwrap().save().unwrap();
        assert!(Run::<f64>::restore(&own, &saved).is_ok());
        assert_eq!(own.config().domain, other.config().domain);
        let error = Run::<f64>::restore(&other, &saved).err().unwrap();
        assert!(error.to_string().contains("another study"));
    }
}
