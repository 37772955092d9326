//! A ringdown in fixed memory. The Cortex-M4 check runs this very file.

use rwz::{Complex, Config, Drive, Mode, Observer, Preset, Scalar, Scheme, Solver};

/// The bytes that the solver needs, rounded up.
pub const MEMORY: usize = 26_000;
const POINTS: usize = 121;

/// The fundamental quasinormal frequency of ℓ = 2.
pub fn frequency(memory: &mut [u8]) -> rwz::Result<Complex<f64>> {
    let mut scheme = Scheme::new(Preset::Default);
    scheme.spacing = 0.5;
    let mut config = Config::for_vacuum(scheme);
    config.domain.outer_width = 25.0;
    let mode = Mode::new(2, 0)?;
    let mut solver = Solver::<f32, _>::new(memory, &config, &[mode])?;

    let mut pulse = [0.0; POINTS];
    for index in solver.interior() {
        let distance = (solver.point(index)?.rstar - 7.0) / 2.0;
        pulse[index] = Scalar::exp(-distance * distance);
    }
    solver.set_field(0, &[0.0; POINTS], &pulse)?;

    // Every fourth step, once the overtones have faded.
    let mut samples = [Complex::default(); 36];
    for (index, sample) in (0..).zip(&mut samples) {
        while solver.steps() < 80 + 4 * index {
            solver.step(Drive::Vacuum)?;
        }
        *sample = solver.read(Observer::Horizon, mode)?.pi;
    }
    rwz::fit_ringdown(&samples, 4.0 * scheme.time_step())
}
