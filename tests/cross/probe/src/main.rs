//! Checks, on an emulated CPU, the backend that is chosen, its numbers in each precision, and that
//! a snapshot from another machine runs on. The argument is the backend that is expected.

use rwz::{
    Backend, Config, Dd, Drive, Mode, Observer, Orbit, Preset, Real, Scalar, SnapshotInfo, Solver,
};

/// The (2,2) flux of the circular orbit r0 = 10.
const FLUX: f64 = 5.368_795_479e-5;

fn finish<R: Real>(mut solver: Solver<R, &mut [u8]>, tolerance: f64) -> rwz::Result<Backend> {
    while solver.observer_time(Observer::Scri)?.to_f64() < 0.0 {
        solver.step(Drive::Orbit)?;
    }
    let mut error = -1.0;
    for _ in 0..200 {
        solver.step(Drive::Orbit)?;
        error += solver.read(Observer::Scri, Mode::DOMINANT)?.energy_flux().to_f64() / FLUX / 200.0;
    }
    println!("{:?}, {:?}: error {error:.1e}", solver.backend(), R::PRECISION);
    assert!(error.abs() < tolerance);
    Ok(solver.backend())
}

fn main() -> rwz::Result<()> {
    let (mut memory, snapshot) =
        (vec![0; 1 << 20], include_bytes!("../../../data/snapshot-v1.bin"));
    let mut config = Config::new(Preset::Default, Orbit::circular(10.0)?, 3)?;
    let packed: Vec<Mode> = Mode::up_to(3)?.collect();
    finish(Solver::<f32, _>::new(&mut memory[..], &config, &[Mode::DOMINANT])?, 1e-4)?;
    assert!(SnapshotInfo::read(snapshot)?.memory_size <= memory.len());
    let backend =
        finish(Solver::<f64, _>::restore(&mut memory[..], snapshot, Backend::Auto)?, 1e-8)?;
    assert_eq!(Some(backend.name()), std::env::args().nth(1).as_deref());

    // The equation is linear, to all the digits that double-double should have.
    let mut evolved = |amplitude: f64| {
        let mut solver = Solver::<Dd, _>::new(&mut memory[..], &config, &[Mode::DOMINANT])?;
        let pulse: Vec<Dd> = (0..solver.points())
            .map(|i| Dd::from(0.1 * i as f64).sin_cos().0 * amplitude)
            .collect();
        solver.set_field(0, &pulse, &pulse)?;
        (0..50).try_for_each(|_| solver.step(Drive::Vacuum))?;
        Ok::<Dd, rwz::Error>(solver.read(Observer::Scri, Mode::DOMINANT)?.psi.re / amplitude)
    };
    let error = (evolved(1.0)? / evolved(0.7)? - 1.0).hi();
    println!("{backend:?}, Dd: departure from linearity {error:.1e}");
    assert!(error.abs() < 1e-26);

    // Many fields are packed into vectors, and must give the bits of a few.
    let mut early = |modes: &[Mode]| {
        let mut solver = Solver::<f64, _>::new(&mut memory[..], &config, modes)?;
        (0..100).try_for_each(|_| solver.step(Drive::Orbit))?;
        solver.read(Observer::At(8.0), Mode::DOMINANT)
    };
    let few = early(&[Mode::DOMINANT])?;
    assert!(few.psi.norm() > 0.0 && few == early(&packed)?);

    config.backend = Backend::Avx512;
    assert_eq!(
        config.memory_size::<f64>(&packed).map_err(|error| error.kind()),
        Err(rwz::ErrorKind::Unsupported)
    );
    Ok(())
}
