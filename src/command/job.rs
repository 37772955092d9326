//! From the arguments to a study, with everything checked before any file is touched.

use std::path::PathBuf;

use crate::study::{Options, PhysicalUnits, Study, Tail};
use crate::{Eob, Hole, Layers, Mode, Orbit, Window};
use serde_json::{Value, json};

use crate::command::args::Problem;
use crate::command::options::{Common, Flux, Format, Machine, Waves};
use crate::files::failure::Failure;
use crate::files::worldline;

/// The default radius through which an incoming particle passes at t = 0.
const FAR_RADIUS: f64 = 300.0;

/// One run of a command that evolves.
pub struct Job {
    pub study: Study,
    /// The second run of `--check`.
    pub refined: Option<Study>,
    /// For a tail, only `common` is set.
    pub waves: Waves,
    pub is_tail: bool,
    pub threads: usize,
    /// The direction (θ, φ) of `polarisations.txt`, if it is wanted.
    pub direction: Option<[f64; 2]>,
    pub units: Option<PhysicalUnits>,
    /// Everything that the results depend on.
    pub settings: Value,
    pub input: Option<PathBuf>,
    pub warnings: Vec<String>,
}

/// The library's defaults, on the machine as it is asked for.
pub fn base_options(machine: &Machine) -> Options {
    let cores = std::thread::available_parallelism().map_or(1, |cores| cores.get().min(1024));
    let (backend, threads) = (machine.backend.into(), machine.threads.unwrap_or(cores));
    Options { backend, threads, ..Options::default() }
}

/// The initial radius at which the paper starts each mass ratio.
pub fn default_radius(nu: f64) -> f64 {
    match nu {
        1e-4.. => 7.0,
        1e-5.. => 6.3,
        _ => 6.1,
    }
}

fn mixed_forms(settings: &Value) -> Failure {
    let keys = ["r0", "p", "e", "energy", "angular_momentum"].into_iter();
    let given: Vec<String> = keys
        .filter(|key| !settings[key].is_null())
        .map(|key| format!("{key} = {}", settings[key]))
        .collect();
    Failure::BadInput(format!(
        "{} is no start of an inspiral. Give one of these: --r0 alone for a quasi-circular one, --p \
         and --e for an eccentric one, or --energy and --angular-momentum, with --r0 if you like, \
         for an encounter",
        given.join(", ")
    ))
}

fn options(waves: &Waves) -> Result<Options, Failure> {
    let (Common { order, stages, spacing, courant, dissipation, .. }, common) =
        (&waves.common, &waves.common);
    let mut options = base_options(&common.machine);
    options.modes = match waves.modes.is_empty() {
        true => Mode::up_to(waves.lmax.unwrap_or(8))?.collect(),
        false => waves.modes.clone(),
    };
    options.modes.sort();
    options.preset = common.preset.into();
    (options.order, options.stages, options.spacing) = (*order, *stages, *spacing);
    (options.courant, options.dissipation) = (*courant, *dissipation);
    (options.delta_order, options.delta_width) = (common.delta_order, common.delta_width);
    options.layers = common.layers.map(Into::into);
    (options.dt_out, options.t_end) = (common.dt_out, common.t_end);
    for rstar in &common.observer {
        if !options.observers.contains(rstar) {
            options.observers.push(*rstar);
        }
    }
    Ok(options)
}

/// The settings that the library chose or was given.
fn resolved(study: &Study) -> Value {
    let config = study.config();
    let (scheme, domain) = (&config.scheme, &config.domain);
    let window =
        |window: Option<Window>| window.map(|w| json!({ "centre": w.centre, "width": w.width }));
    let mut switch_on = window(config.switch_on);
    if let Some(window) = switch_on.as_mut().filter(|_| config.extrapolates_start) {
        window["extrapolated"] = true.into();
    }
    json!({
        "order": scheme.order,
        "stages": scheme.stages,
        "spacing": scheme.spacing,
        "courant": scheme.courant,
        "dissipation": scheme.dissipation,
        "delta_order": scheme.delta_order,
        "delta_width": scheme.resolved_delta_width(),
        "layers": if scheme.layers == Layers::Paper { "paper" } else { "smooth" },
        "inner_interface": domain.inner_interface,
        "outer_interface": domain.outer_interface,
        "inner_width": domain.inner_width,
        "outer_width": domain.outer_width,
        "plunge": domain.plunge,
        "start_time": config.start_time,
        "switch_on": switch_on,
        "switch_off": window(config.switch_off),
        "observers": config.observers(),
    })
}

impl Job {
    /// `begun_by_first_release` says that the job resumes a run of release 0.1.0, and so must be
    /// fitted as that was.
    pub fn new(problem: Problem, begun_by_first_release: bool) -> Result<Self, Failure> {
        let mut settings = json!(problem);
        let waves = match &problem {
            Problem::Tail { common, .. } => Waves { common: common.clone(), ..Waves::default() },
            Problem::Inspiral { waves, .. }
            | Problem::Circular { waves, .. }
            | Problem::Eccentric { waves, .. }
            | Problem::Geodesic { waves, .. }
            | Problem::Worldline { waves, .. } => waves.clone(),
        };
        let (mut options, mut warnings, mut input) = (options(&waves)?, Vec::new(), None);
        options.fixed_grid = waves.common.fixed_grid || begun_by_first_release;
        let nu = waves
            .nu
            .map(|nu| Eob::new(nu, crate::Flux::Pn5).map(|_| nu))
            .transpose()?
            .unwrap_or(1.0);
        let is_tail = matches!(problem, Problem::Tail { .. });
        let hole = waves.common.spin.map_or(Ok(Hole::default()), Hole::spinning)?;
        let study = match problem {
            Problem::Inspiral { r0, p, e, energy, angular_momentum, flux, .. } => {
                let flux = flux.unwrap_or(if hole.spins() { Flux::Numerical } else { Flux::Pn5 });
                settings["flux"] = json!(flux);
                let eob = Eob::new(nu, flux.into())?.around(hole)?;
                let orbit = match (p, e, energy, angular_momentum) {
                    (None, None, None, None) => {
                        let r0 =
                            r0.unwrap_or(default_radius(nu) + (hole.last_stable_orbit() - 6.0));
                        settings["r0"] = r0.into();
                        Orbit::inspiral(eob, r0)?
                    }
                    (Some(p), Some(e), None, None) if r0.is_none() => {
                        Orbit::eccentric_inspiral(eob, p, e)?
                    }
                    (None, None, Some(energy), Some(angular_momentum)) => {
                        let r0 = r0.unwrap_or(FAR_RADIUS);
                        settings["r0"] = r0.into();
                        Orbit::encounter(eob, energy, angular_momentum, r0)?
                    }
                    _ => return Err(mixed_forms(&settings)),
                };
                Study::orbit(orbit, &options)?
            }
            Problem::Circular { r0, .. } => {
                // The modes with m = 0 are static.
                options.modes.retain(|mode| mode.m() > 0 || !waves.modes.is_empty());
                Study::orbit(hole.circular(r0)?, &options)?
            }
            Problem::Eccentric { p, e, .. } => Study::orbit(hole.eccentric(p, e)?, &options)?,
            Problem::Geodesic { energy, angular_momentum, r0, .. } => {
                let constants = energy.zip(angular_momentum);
                let r0 = r0.unwrap_or(if constants.is_some() {
                    FAR_RADIUS
                } else {
                    5.9 * (hole.last_stable_orbit() / 6.0)
                });
                settings["r0"] = r0.into();
                let orbit = constants.map_or(hole.lso_plunge(r0), |(e, l)| hole.geodesic(e, l, r0));
                Study::orbit(orbit?, &options)?
            }
            Problem::Worldline { file, time_origin, columns, .. } => {
                let mut read = worldline::read(&file, hole, time_origin, &columns)?;
                if begun_by_first_release {
                    read.table = read.table.ending_at_last_row()?;
                }
                settings["time_origin"] = read.time_origin.into();
                settings["worldline_checksum"] = read.checksum.into();
                (warnings, input) = (read.warnings, Some(file));
                if let Some((window, is_extrapolated)) = read.switch_on {
                    (options.switch_on, options.extrapolates_start) =
                        (Some(window), is_extrapolated);
                }
                Study::table(read.table, &options)?
            }
            Problem::Tail { l, m, field, potential, parity, pulse, centre, width, .. } => {
                let mut tail = Tail::new(l);
                (tail.field, tail.parity, tail.pulse) = (field.into(), parity.into(), pulse.into());
                (tail.centre, tail.width) = (centre, width);
                (tail.hole, tail.m) =
                    (hole, m.unwrap_or(if hole.spins() { l.cast_signed() } else { 0 }));
                if hole.spins() {
                    settings["m"] = tail.m.into();
                }
                settings["potential_checksum"] = Value::Null;
                match potential {
                    Some(file) => {
                        let read = crate::files::potential::read(&file)?;
                        settings["potential_checksum"] = read.checksum.into();
                        (warnings, input) = (read.warnings, Some(file));
                        Study::tail_with_bump(tail, read.bump, &options)?
                    }
                    None => Study::tail(tail, &options)?,
                }
            }
        };
        if let (Value::Object(settings), Value::Object(more)) = (&mut settings, resolved(&study)) {
            settings.extend(more);
        }
        if hole.spins() {
            settings["top_l"] = study.config().scheme.top_l.into();
        }
        if !is_tail {
            settings["modes"] = json!(study.modes());
        }

        let every = waves.common.checkpoint_every;
        if !(0.0..=1e9).contains(&every) {
            return Err(Failure::BadInput(format!(
                "checkpoint_every = {every}, but it must be from 0 to 1e9"
            )));
        }
        let wanted = waves.inclination.or(waves.azimuth).or(waves.mass).is_some();
        let direction =
            wanted.then(|| [waves.inclination, waves.azimuth].map(|angle| angle.unwrap_or(0.0)));
        if let Some([inclination, azimuth]) = direction {
            let hint = |error| Failure::BadInput(format!("{error} (in radians)"));
            crate::polarisations(&[], inclination, azimuth).map_err(hint)?;
        }
        let units = waves
            .mass
            .zip(waves.distance)
            .map(|(mass, distance)| PhysicalUnits::new(mass, nu, distance));
        let refined = waves.common.check.then(|| study.refined()).transpose()?;
        let (units, threads) = (units.transpose()?, options.threads);
        let job = Self {
            study,
            refined,
            waves,
            is_tail,
            threads,
            direction,
            units,
            settings,
            input,
            warnings,
        };
        job.ensure_sxs_fits().map(|()| job)
    }

    /// The HDF5 file is built in memory, which takes about three times its size.
    fn ensure_sxs_fits(&self) -> Result<(), Failure> {
        const LIMIT: f64 = 2e9;
        let lmax = self.study.modes().iter().map(|mode| mode.l()).max().unwrap_or(2);
        let signed_modes = f64::from((lmax + 1) * (lmax + 1)) - 4.0;
        let bytes = 24.0 * signed_modes * self.study.duration() / self.common().dt_out;
        if self.waves.format.contains(&Format::Sxs) && bytes > LIMIT {
            let size = format!("{:.1} GB, but the limit is {} GB", bytes / 1e9, LIMIT / 1e9);
            return Err(Failure::BadInput(format!(
                "the sxs file would take {size}; raise --dt-out"
            )));
        }
        Ok(())
    }

    /// That of both runs, in updates of a grid point.
    pub fn work(&self) -> f64 {
        self.study.work() + self.refined.as_ref().map_or(0.0, Study::work)
    }

    pub fn common(&self) -> &Common {
        &self.waves.common
    }
}
