//! The runs that the page needs, one to a thread, and what is kept of each.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::study::{Options, Report, Run, Study, angular_momentum_imbalance};
use crate::{Eob, Flux, Layers, Mode, Observer, Orbit, Preset, Recoil, Wave};

use crate::command::args::Reproduce;
use crate::command::job::{base_options, default_radius};
use crate::command::terminal::Progress;
use crate::files::failure::Failure;
use crate::files::plot::{Envelope, Point};

/// The circular orbit of the paper's table.
pub const TABLE_RADIUS: f64 = 7.9456;
/// The r* of the observers.
pub const OBSERVERS: [f64; 6] = [250.0, 500.0, 750.0, 1000.0, 2000.0, 4000.0];

/// The tests of convergence: whether of an inspiral or a circular orbit, and with which layers.
pub const CONVERGENCE: [(bool, Layers); 3] =
    [(false, Layers::Smooth), (true, Layers::Smooth), (false, Layers::Paper)];

/// What a run is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Circular {
        r0: f64,
    },
    PaperScheme,
    /// The case study also has observers, and keeps its waves.
    Binary {
        nu: f64,
        is_case_study: bool,
    },
    HighMultipoles {
        nu: f64,
    },
    Convergence {
        of_inspiral: bool,
        layers: Layers,
    },
    Tail,
}

/// A finished run.
pub struct Outcome {
    pub role: Role,
    pub study: Study,
    pub report: Report,
    /// The waves at each output time: at null infinity, then at each of [`OBSERVERS`].
    pub waves: [Vec<Vec<Wave>>; 7],
    /// The recoil from the modes up to each ℓ.
    pub recoils: Vec<(u32, Recoil)>,
    /// Against the orbital frequency, until that peaks.
    pub imbalance: Vec<Point>,
    /// The orbit's loss of angular momentum and the waves' flux of it, against time.
    pub losses: [Envelope; 2],
}

pub struct Runs(Vec<Outcome>);

impl Runs {
    /// In the order of the plan.
    pub fn with(&self, wanted: impl Fn(Role) -> bool) -> impl Iterator<Item = &Outcome> {
        self.0.iter().filter(move |outcome| wanted(outcome.role))
    }

    pub fn one(&self, wanted: impl Fn(Role) -> bool) -> Result<&Outcome, Failure> {
        self.with(wanted)
            .next()
            .ok_or(Failure::Other("a run that the page needs is missing from the plan".into()))
    }
}

pub struct Plan {
    studies: Vec<(Role, Study)>,
    threads: usize,
}

fn inspiral(nu: f64) -> Result<Orbit, Failure> {
    Ok(Orbit::inspiral(Eob::new(nu, Flux::Pn5)?, default_radius(nu))?)
}

impl Plan {
    pub fn new(args: &Reproduce) -> Result<Self, Failure> {
        let mut base = base_options(&args.machine);
        Study::orbit(Orbit::circular(TABLE_RADIUS)?, &base)?;
        let (threads, quick) = (std::mem::replace(&mut base.threads, 1), args.quick);
        let mut studies = Vec::new();
        let mut add = |role: Role, orbit: Orbit, adjust: &dyn Fn(&mut Options)| {
            let mut options = base.clone();
            adjust(&mut options);
            Study::orbit(orbit, &options).map(|study| studies.push((role, study)))
        };
        let radii: &[f64] = match quick {
            true => &[3.3, 4.2, 7.0, TABLE_RADIUS],
            false => &[
                3.1,
                3.2,
                3.3,
                3.5,
                3.7,
                4.0,
                4.2,
                4.5,
                5.0,
                5.5,
                6.0,
                6.5,
                7.0,
                TABLE_RADIUS,
                10.0,
                20.0,
            ],
        };
        let radiating = |options: &mut Options| options.modes.retain(|mode| mode.m() > 0);
        for &r0 in radii {
            add(Role::Circular { r0 }, Orbit::circular(r0)?, &radiating)?;
        }
        // The paper's three grids, with a wider particle where they are coarser.
        let coarsest = if quick { 0.16 } else { 0.04 };
        let paper = |options: &mut Options, coarsest: f64, share: f64| {
            (options.preset, options.spacing, options.delta_width) =
                (Preset::Paper, Some(share * coarsest), Some(2.0 * coarsest));
        };
        add(Role::PaperScheme, Orbit::circular(TABLE_RADIUS)?, &|options| {
            radiating(options);
            paper(options, coarsest, 1.0);
        })?;
        for (of_inspiral, layers) in CONVERGENCE {
            let orbit = if of_inspiral { inspiral(1e-2)? } else { Orbit::circular(TABLE_RADIUS)? };
            // On finer grids, the differences of a circular orbit in smooth layers are round-off.
            let coarsest = if of_inspiral || layers == Layers::Paper { coarsest } else { 0.16 };
            for share in [1.0, 0.5, 0.25] {
                add(Role::Convergence { of_inspiral, layers }, orbit, &|options| {
                    (options.modes, options.layers) = (vec![Mode::DOMINANT], Some(layers));
                    paper(options, coarsest, share);
                })?;
            }
        }

        let (ratios, case, lmax): (&[f64], _, _) =
            if quick { (&[1e-2], 1e-2, 10) } else { (&[1e-2, 1e-3, 1e-4, 1e-5, 1e-6], 1e-3, 16) };
        for &nu in ratios {
            let observers = if nu == case { &OBSERVERS[..] } else { &[] };
            add(Role::Binary { nu, is_case_study: nu == case }, inspiral(nu)?, &|options| {
                options.observers = observers.into()
            })?;
        }
        let (many, few) = (Mode::up_to(lmax)?, [Mode::DOMINANT, Mode::new(6, 1)?]);
        // The modes that carry momentum, those near m = ℓ, need no finer grid than those of ℓ = 8.
        add(Role::HighMultipoles { nu: case }, inspiral(case)?, &|options| {
            (options.modes, options.spacing) = (many.clone().collect(), Some(0.3))
        })?;
        add(Role::Tail, inspiral(1e-2)?, &|options| {
            (options.modes, options.t_end) = (few.into(), Some(2600.0))
        })?;
        Ok(Self { studies, threads })
    }

    pub fn execute(self) -> Result<Runs, Failure> {
        // A point of the paper's scheme takes about a quarter of the time.
        let cost = |study: &Study| {
            study.work() * f64::from(study.config().scheme.order * study.config().scheme.stages)
        };
        let (progress, done) = (
            Progress::new(self.studies.iter().map(|(_, study)| cost(study)).sum()),
            AtomicU64::new(0),
        );
        let mut queue: Vec<(usize, (Role, Study))> = self.studies.into_iter().enumerate().collect();
        queue.sort_by(|a, b| cost(&a.1.1).total_cmp(&cost(&b.1.1)));
        let (workers, queue) = (self.threads.min(queue.len()), Mutex::new(queue));
        let work = || {
            let mut finished = Vec::new();
            while let Some((index, (role, study))) =
                queue.lock().ok().and_then(|mut queue| queue.pop())
            {
                let whole = cost(&study);
                let advanced = |share: f64| {
                    progress.show(done.fetch_add((share * whole) as u64, Ordering::Relaxed) as f64)
                };
                finished.push((index, observe(role, study, advanced)?));
            }
            Ok::<_, Failure>(finished)
        };
        let finished = std::thread::scope(|scope| {
            let threads: Vec<_> = (0..workers).map(|_| scope.spawn(work)).collect();
            let results = threads.into_iter().map(|thread| {
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            });
            results.collect::<Result<Vec<_>, _>>()
        });
        progress.clear();
        let mut finished: Vec<(usize, Outcome)> = finished?.into_iter().flatten().collect();
        finished.sort_by_key(|(index, _)| *index);
        Ok(Runs(finished.into_iter().map(|(_, outcome)| outcome).collect()))
    }
}

/// Runs one study, and tells `advanced` of each share that is done.
fn observe(role: Role, study: Study, advanced: impl Fn(f64)) -> Result<Outcome, Failure> {
    let lmax = study.modes().last().map_or(2, |mode| mode.l());
    let (sums, eob) = match role {
        Role::Binary { nu, .. } => (vec![7], Some(Eob::new(nu, Flux::Pn5)?)),
        Role::HighMultipoles { .. } => ((2..=lmax).collect(), None),
        _ => (Vec::new(), None),
    };
    let keeps = matches!(
        role,
        Role::Binary { is_case_study: true, .. } | Role::Convergence { .. } | Role::Tail
    );
    let (mut run, mut worldline) = (Run::<f64>::new(&study)?, study.worldline::<f64>()?);
    let recoils = sums.into_iter().map(|l| (l, Recoil::from_inspiral())).collect();
    let (report, waves, imbalance, losses) = Default::default();
    let mut outcome = Outcome { role, study, report, waves, recoils, imbalance, losses };
    let mut take = |observer: Observer, time: f64, waves: &[Wave]| {
        let place = OBSERVERS
            .iter()
            .position(|&rstar| observer == Observer::At(rstar))
            .map_or(0, |index| index + 1);
        outcome.waves[place].extend(keeps.then(|| waves.to_vec()));
        if place > 0 {
            return Ok(());
        }
        for (l, recoil) in &mut outcome.recoils {
            recoil.push(&waves[..waves.partition_point(|wave| wave.mode.l() <= *l)])?;
        }
        let (Some(eob), Some(worldline)) = (&eob, &mut worldline) else { return Ok(()) };
        let particle = worldline.at(time)?;
        if particle.radius() > 3.0 {
            outcome
                .imbalance
                .push((particle.frequency(), angular_momentum_imbalance(eob, particle, waves)?));
        }
        if particle.radius() < 6.02 {
            outcome.losses[0].push((time, -eob.rhs(particle)?[3] / eob.nu()));
            outcome.losses[1].push((time, waves.iter().map(Wave::angular_momentum_flux).sum()));
        }
        Ok::<(), crate::Error>(())
    };
    let report = loop {
        let (before, mut taken) = (run.progress(), Ok(()));
        let report = run.advance(|sample| {
            taken = taken.and_then(|()| take(sample.observer, sample.time, sample.waves))
        })?;
        taken?;
        advanced(run.progress() - before);
        if let Some(report) = report {
            break report;
        }
    };
    Ok(Outcome { report, ..outcome })
}
