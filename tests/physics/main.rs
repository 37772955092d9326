//! The library against values that it did not produce.

mod circular;
mod convergence;
mod double_double;
mod dynamics;
mod edges;
mod errors;
mod estimates;
mod fields;
mod following;
mod formulas;
mod inspiral;
#[path = "../common/mismatch.rs"]
mod mismatch;
mod noncircular;
mod observables;
mod orbits;
#[path = "../common/properties.rs"]
mod properties;
#[path = "../common/reference.rs"]
mod reference;
mod snapshots;
mod solver;
mod spin;
mod spin_solver;
mod tails;
mod twin;

use rwz::study::{Options, Report, Study};
use rwz::{Backend, Eob, Flux, Mode, Observer, Orbit, Wave};

fn mode(l: u32, m: u32) -> Mode {
    Mode::new(l, m).unwrap()
}

fn options(modes: impl IntoIterator<Item = Mode>) -> Options {
    let mut options = Options::default();
    options.modes = modes.into_iter().collect();
    options
}

fn up_to(lmax: u32) -> Options {
    options(Mode::up_to(lmax).unwrap())
}

fn binary(nu: f64, r0: f64) -> Orbit {
    Orbit::inspiral(Eob::new(nu, Flux::Pn5).unwrap(), r0).unwrap()
}

/// The report, and the waves at null infinity at each output time.
fn evolve(study: &Study) -> (Report, Vec<Vec<Wave>>) {
    let mut waves = Vec::new();
    let keep = |sample: &rwz::study::Sample<f64>| {
        waves.extend((sample.observer == Observer::Scri).then(|| sample.waves.to_vec()))
    };
    (study.run::<f64>(keep).unwrap(), waves)
}

/// A run with the error estimates of `--check`.
fn checked(study: &Study) -> Report {
    study.run_checked::<f64, f64>(|_| {}).unwrap()
}

/// The true error, beyond the reference's own `accuracy`, is at most 3 estimates; and the estimate
/// at most 1000 true errors, unless both are below what the reference can tell.
#[track_caller]
fn assert_honest(figures: &rwz::study::Figures, name: &str, exact: f64, accuracy: f64) {
    let (error, estimate) =
        ((figures.get(name).unwrap() - exact).abs(), figures.error(name).unwrap());
    assert!(
        error - accuracy <= 3.0 * estimate,
        "{name} = {exact:e}: error {error:e}, estimate {estimate:e}"
    );
    assert!(
        estimate <= 1e3 * error.max(accuracy),
        "{name} = {exact:e}: error {error:e}, estimate {estimate:e}"
    );
}

/// Every backend that this CPU has. The portable one is always among them.
fn backends() -> Vec<Backend> {
    [Backend::Portable, Backend::Avx2, Backend::Avx512]
        .into_iter()
        .filter(|backend| backend.is_available())
        .collect()
}
