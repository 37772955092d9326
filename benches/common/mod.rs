//! What the benchmarks share: the C baseline, and solvers with waves in them.

use std::path::{Path, PathBuf};
use std::process::Command;

use rwz::{Backend, Config, Drive, Eob, Flux, Mode, Orbit, OwnedSolver, Preset, Real, Scheme};

/// `baseline.c`, built with -O3 -march=native.
pub struct Baseline(PathBuf);

impl Baseline {
    /// `real` is the C type of its fields.
    pub fn build(real: &str) -> Self {
        let target = format!("{}-unknown-linux-gnu", std::env::consts::ARCH);
        let mut build = cc::Build::new();
        build
            .target(&target)
            .host(&target)
            .opt_level(3)
            .debug(false)
            .pic(false)
            .cargo_metadata(false)
            .flag("-march=native");
        let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("baseline-{real}"));
        let mut compiler = build.define("REAL", real).get_compiler().to_command();
        compiler
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/baseline.c"))
            .args(["-lm", "-o"])
            .arg(&program);
        assert!(compiler.status().expect("a C compiler is needed").success());
        Self(program)
    }

    /// Nanoseconds per point and step, on the paper's grid.
    pub fn time(&self, steps: u64) -> f64 {
        let output = Command::new(&self.0).args(["12001", &steps.to_string()]).output().unwrap();
        String::from_utf8_lossy(&output.stdout).lines().last().unwrap().parse().unwrap()
    }
}

/// The paper's scheme on `points` points.
pub fn paper(points: u32) -> Scheme {
    let mut scheme = Scheme::new(Preset::Paper);
    scheme.spacing = 120.0 / f64::from(points - 1);
    scheme.delta_width = Some(8.0 * scheme.spacing);
    scheme
}

pub fn binary() -> Orbit {
    Orbit::inspiral(Eob::new(1e-3, Flux::Pn5).unwrap(), 7.0).unwrap()
}

/// A solver with the baseline's pulse in each field.
pub struct Bench<R: Real>(pub OwnedSolver<R>);

impl<R: Real> Bench<R> {
    /// One real field and no source if `lmax` is `None`, otherwise all modes of an inspiral.
    pub fn new(scheme: Scheme, lmax: Option<u32>, backend: Backend) -> Self {
        let (mut config, modes) = match lmax {
            None => (Config::for_vacuum(scheme), vec![Mode::new(2, 0).unwrap()]),
            Some(lmax) => {
                (Config::for_orbit(scheme, binary()).unwrap(), Mode::up_to(lmax).unwrap().collect())
            }
        };
        (config.backend, config.start_time) = (backend, 0.0);
        Self::with_pulse(&config, &modes)
    }

    pub fn with_pulse(config: &Config, modes: &[Mode]) -> Self {
        let mut solver = OwnedSolver::<R>::owned(config, modes).unwrap();
        let rho = |index: usize| rwz::Scalar::to_f64(solver.point(index).unwrap().rho);
        let pulse: Vec<R::Wide> = (0..solver.points())
            .map(|index| (-(rho(index) - 10.0).powi(2) / 9.0).exp().into())
            .collect();
        (0..solver.fields()).for_each(|field| solver.set_field(field, &pulse, &pulse).unwrap());
        Self(solver)
    }

    /// The grid points of all fields.
    pub fn points(&self) -> u64 {
        (self.0.points() * self.0.fields()) as u64
    }

    pub fn step(&mut self) {
        let drive = if self.0.config().orbit.is_some() { Drive::Orbit } else { Drive::Vacuum };
        self.0.step(drive).unwrap();
    }
}
