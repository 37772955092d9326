//! A solver that Python steps, in `f64`.

use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes};
use rwz::command::embedded::Failure;
use rwz::{
    Backend, Config, Drive, Field, Hole, Mode, Observer, OwnedSolver, Parity, Particle, Preset,
    Scheme, SnapshotInfo, Wave,
};

use crate::convert::{bytes, choose, doubles, guarded};

/// The attributes of the Python object that holds the settings.
#[derive(FromPyObject)]
pub struct Settings {
    modes: Vec<(u32, u32)>,
    source: Option<(f64, f64)>,
    initial_data: Option<(f64, f64)>,
    preset: String,
    spacing: Option<f64>,
    field: String,
    parity: Option<String>,
    observers: Vec<f64>,
    spin: Option<f64>,
}

impl Settings {
    fn solver(&self) -> Result<OwnedSolver, Failure> {
        let presets = [
            ("default", Preset::Default),
            ("fast", Preset::Fast),
            ("fine", Preset::Fine),
            ("paper", Preset::Paper),
        ];
        let fields = [
            ("gravitational", Field::Gravitational),
            ("scalar", Field::Scalar),
            ("electromagnetic", Field::Electromagnetic),
        ];
        let field = choose("field", &self.field, &fields)?;
        let modes = self.modes.iter().map(|&(l, m)| Mode::of_field(field, l, m));
        let modes = modes.collect::<rwz::Result<Vec<Mode>>>()?;
        let preset = choose("preset", &self.preset, &presets)?;
        let hole = self.spin.map_or(Ok(Hole::default()), Hole::spinning)?;
        let mut scheme =
            Scheme::for_hole(preset, hole, modes.iter().map(|mode| mode.l()).fold(2, u32::max));
        scheme.spacing = self.spacing.unwrap_or(scheme.spacing);
        let mut config = match (self.source, self.initial_data) {
            (Some((lowest, highest)), None) => Config::for_source(scheme, lowest, highest)?,
            (None, Some((lowest, highest))) => Config::for_initial_data(scheme, lowest, highest)?,
            _ => {
                let allowed = "give either source or initial_data, as its least and greatest r*";
                return Err(Failure::BadInput(allowed.into()));
            }
        };
        config.field = field;
        if let Some(parity) = &self.parity {
            let parities = [("odd", Parity::Odd), ("even", Parity::Even)];
            config.parity = Some(choose("parity", parity, &parities)?);
        }
        for &rstar in &self.observers {
            config.add_observer(rstar)?;
        }
        Ok(OwnedSolver::owned(&config, &modes)?)
    }
}

/// r* = +∞ is null infinity, and −∞ the horizon.
fn observer(rstar: f64) -> Observer {
    match rstar {
        f64::INFINITY => Observer::Scri,
        f64::NEG_INFINITY => Observer::Horizon,
        _ => Observer::At(rstar),
    }
}

/// The time; the parts of Ψ, Π, the strain and ψ₄; and the two fluxes.
fn numbers(wave: Wave) -> [f64; 11] {
    let (psi, pi, h, psi4) = (wave.psi, wave.pi, wave.strain(), wave.psi4());
    let (edot, jdot) = (wave.energy_flux(), wave.angular_momentum_flux());
    [wave.time, psi.re, psi.im, pi.re, pi.im, h.re, h.im, psi4.re, psi4.im, edot, jdot]
}

#[pyclass]
pub struct Solver(OwnedSolver);

impl Solver {
    fn mode(&self, l: u32, m: u32) -> rwz::Result<Mode> {
        Mode::of_field(self.0.config().field, l, m)
    }
}

#[pymethods]
impl Solver {
    #[new]
    fn new(settings: Settings) -> PyResult<Self> {
        guarded(|| settings.solver()).map(Self)
    }

    #[staticmethod]
    fn restore(snapshot: &[u8]) -> PyResult<Self> {
        guarded(|| {
            let memory = vec![0; SnapshotInfo::read(snapshot)?.memory_size].into_boxed_slice();
            Ok(Self(OwnedSolver::restore(memory, snapshot, Backend::Auto)?))
        })
    }

    fn snapshot<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        PyBytes::new_with(py, self.0.snapshot_size(), |buffer| {
            guarded(|| Ok(self.0.save(buffer)?))
        })
    }

    fn modes(&self) -> Vec<(u32, u32)> {
        self.0.modes().map(|mode| (mode.l(), mode.m())).collect()
    }

    fn source_times(&self) -> Vec<f64> {
        self.0.source_times().collect()
    }

    fn time_step(&self) -> f64 {
        self.0.time_step()
    }

    fn rstar(&self) -> PyResult<Vec<f64>> {
        guarded(|| (0..self.0.points()).map(|index| Ok(self.0.point(index)?.rstar)).collect())
    }

    fn interior(&self) -> (usize, usize) {
        (self.0.interior().start, self.0.interior().end)
    }

    /// The indices of the real fields of a mode.
    fn fields(&self, l: u32, m: u32) -> PyResult<Vec<usize>> {
        guarded(|| {
            let mode = self.mode(l, m)?;
            Ok((self.0.field_index(mode)?..).take(mode.fields()).collect())
        })
    }

    fn step(
        &mut self,
        py: Python<'_>,
        states: Option<&[u8]>,
        matter: Option<&[u8]>,
    ) -> PyResult<()> {
        let particle = |&[rstar, phi, p, l]: &[f64; 4]| Particle::new(rstar, phi, p, l);
        let particles: Option<Vec<Particle>> =
            states.map(|states| doubles(states).as_chunks().0.iter().map(particle).collect());
        let (matter, first) = (matter.map(doubles), self.0.interior().start);
        py.detach(|| {
            let drive = match (&particles, &matter) {
                (Some(particles), _) => Drive::Particles(particles),
                (_, Some(values)) => Drive::Matter { first, values },
                _ => Drive::Vacuum,
            };
            guarded(|| Ok(self.0.step(drive)?))
        })
    }

    fn get_field<'py>(
        &self,
        py: Python<'py>,
        index: usize,
    ) -> PyResult<[Bound<'py, PyByteArray>; 2]> {
        let (mut psi, mut pi) = (vec![0.0; self.0.points()], vec![0.0; self.0.points()]);
        guarded(|| Ok(self.0.get_field(index, &mut psi, &mut pi)?))?;
        Ok([bytes(py, &psi), bytes(py, &pi)])
    }

    fn set_field(&mut self, index: usize, psi: &[u8], pi: &[u8]) -> PyResult<()> {
        guarded(|| Ok(self.0.set_field(index, &doubles(psi), &doubles(pi))?))
    }

    fn read(&self, l: u32, m: u32, rstar: f64) -> PyResult<[f64; 11]> {
        guarded(|| Ok(numbers(self.0.read(observer(rstar), self.mode(l, m)?)?)))
    }

    fn sample_until(&self, rstar: f64) -> PyResult<Option<f64>> {
        guarded(|| Ok(self.0.sample_until(observer(rstar))?))
    }

    fn sample(&self, time: f64, rstar: f64) -> PyResult<Vec<[f64; 11]>> {
        let mut waves = vec![Wave::default(); self.0.modes().len()];
        guarded(|| Ok(self.0.sample(observer(rstar), time, &mut waves)?))?;
        Ok(waves.into_iter().map(numbers).collect())
    }
}
