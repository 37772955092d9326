//! One time step: asking for the source, checking it, and sharing it among the grids.

use num_traits::Zero;

use super::forcing::{PerTime, Source};
use super::state::{Solver, State};
use crate::error::{Error, ErrorKind, Result, ensure, ensure_length, roughly};
use crate::kernel::Real;
use crate::memory::Memory;
use crate::orbit::Worldline;
use crate::real::Scalar;
use crate::real::polynomial::lagrange_weights;
use crate::simd::with_standard_floats;
use crate::source::Particle;

/// What sources one step. The windows of the [`Config`](super::Config) apply to each kind.
///
/// A particle's source is S = G δ(r* − r*ₚ) + F δ′(r* − r*ₚ), with G and F evaluated at the particle
/// and the δ of [`Scheme::delta_order`](super::Scheme::delta_order).
/// They are the covariant sources of Martel and Poisson (Phys. Rev. D 71, 104003) in the
/// normalisation of arXiv:1107.5402. They assume the geodesic radial acceleration and a constant L;
/// for an inspiral, other choices differ at O(ν). With p = p_r*, B = 1 + L²/r² and D = λr + 3:
///
/// ```text
/// even:  N = 4π Y(π/2,0) e^(−imφ) A / [(λ+1) E D]
///        X = −6E² + λ(λ+1)r + 4λ + 6 − 3/r + L²/(λr³) [λ²(2λ+1)r² + 3λ(4λ+3)r + 12λ + 9 − m²D²]
///        G = N (X/D + 2imLp/r)                                  F = −N B r
/// odd:   N = −4π ∂θY(π/2,0) e^(−imφ) A L / [λ(λ+1) E² r]
///        G = N [1/r² − L²(r−3)/r⁴ + (E² + p²)/r + imLp/r²]      F = −N B
/// ```
#[non_exhaustive]
pub enum Drive<'a, R: Real> {
    /// The particle on the settings' own orbit.
    Orbit,
    /// The particle on any worldline, such as a [`Table`](crate::Table).
    Worldline(&'a mut dyn Worldline<R::Wide>),
    /// The particle's state at each of [`Solver::source_times`].
    Particles(&'a [Particle<R::Wide>]),
    /// S itself, on consecutive grid points within [`Solver::interior`].
    Matter {
        /// The index of the first of those points.
        first: usize,
        /// For each of [`Solver::source_times`], for each real field, S at each point.
        values: &'a [R::Wide],
    },
    /// No source.
    Vacuum,
}

impl<R: Real, M: Memory> Solver<R, M> {
    /// The times at which the next step needs its source, in increasing order: 3 with four stages,
    /// 5 with eight. The first is [`Solver::time`], and the last is the first of the step after.
    pub fn source_times(&self) -> impl ExactSizeIterator<Item = R::Wide> + Clone {
        self.state.source_times(self.state.clock.ticks, self.state.step_level())
    }

    /// The length of the next step, in M. It is the scheme's, unless the grids follow the particle.
    pub fn time_step(&self) -> f64 {
        self.config().scheme.time_step() * f64::from(1u32 << self.state.step_level())
    }

    /// Advances all modes by one time step.
    ///
    /// The settings' checks keep the evolution stable. Should the fields overflow all the same,
    /// the error is [`ErrorKind::Numerical`], and only then are they lost.
    pub fn step(&mut self, drive: Drive<'_, R>) -> Result<()> {
        self.state.step(self.memory.as_mut(), drive)
    }
}

fn particles_on<T: Scalar>(
    worldline: &mut dyn Worldline<T>,
    times: &[T],
) -> Result<PerTime<Particle<T>>> {
    let mut particles = PerTime::new();
    for &time in times {
        particles.extend([worldline.at(time)?]);
    }
    Ok(particles)
}

/// The particle at the fraction `place` of a step, from its states at the step's `nodes`.
fn interpolate<T: Scalar>(nodes: &[T], particles: &[Particle<T>], place: T) -> Particle<T> {
    let [weights] = lagrange_weights(nodes.len(), |j| nodes[j] - place);
    let (first, turn) = (particles[0], T::PI * 2.0);
    let mut change = Particle::new(T::zero(), T::zero(), T::zero(), T::zero());
    for (particle, &weight) in particles.iter().zip(&weights).skip(1) {
        // A host may keep its azimuth within one turn.
        let angle = particle.phi - first.phi;
        let angle = angle - turn * libm::round((angle / turn).to_f64());
        change.rstar = change.rstar + weight * (particle.rstar - first.rstar);
        change.phi = change.phi + weight * angle;
        change.p_rstar = change.p_rstar + weight * (particle.p_rstar - first.p_rstar);
        change.p_phi = change.p_phi + weight * (particle.p_phi - first.p_phi);
    }
    Particle::new(
        first.rstar + change.rstar,
        first.phi + change.phi,
        first.p_rstar + change.p_rstar,
        first.p_phi + change.p_phi,
    )
}

impl<R: Real> State<R> {
    /// The level of the next step: that of the coarsest grid which begins a step now, and may have
    /// a source in it. Finer grids take several steps within it.
    fn step_level(&self) -> u32 {
        let Some(rstar) = self.clock.rstar else { return 0 };
        let (ticks, mut step_level) = (self.clock.ticks, 0);
        for (subgrid, level) in self.config.following.subgrids.iter().zip(&self.levels) {
            let now = ticks as f64 * self.config.scheme.time_step() + self.config.start_time;
            if ticks.is_multiple_of(1 << subgrid.step_level())
                && subgrid.share.is_near(now, rstar, level.time_step)
            {
                step_level = step_level.max(subgrid.step_level());
            }
        }
        step_level
    }

    /// The source times of the step of `level` that begins after `ticks`.
    fn source_times(
        &self,
        ticks: u64,
        level: u32,
    ) -> impl ExactSizeIterator<Item = R::Wide> + Clone {
        let length = f64::from(1u32 << level);
        self.nodes.iter().map(move |&node| self.time_after(node * length + ticks as f64))
    }

    fn step(&mut self, memory: &mut [u8], mut drive: Drive<'_, R>) -> Result<()> {
        let level = self.step_level();
        let times: PerTime<R::Wide> = self.source_times(self.clock.ticks, level).collect();
        let mut states = PerTime::new();
        if let Drive::Worldline(worldline) = &mut drive {
            self.config.ensure_same_hole("the worldline", worldline.hole())?;
            // The host's own code runs in the host's floating-point mode.
            states = particles_on(*worldline, &times)?;
        }
        with_standard_floats(|| {
            let (mut particles, mut matter) = (None, Source::None);
            match drive {
                Drive::Orbit => {
                    let template = "the settings have no orbit, so the step needs another source";
                    let missing = Error::new(ErrorKind::NoSuchOrbit, template, []);
                    states = particles_on(self.trajectory.as_mut().ok_or(missing)?, &times)?;
                    particles = Some(&states[..]);
                }
                Drive::Worldline(_) => particles = Some(&states[..]),
                Drive::Particles(given) => particles = Some(given),
                Drive::Matter { first, values } => {
                    matter = self.matter_source(&times, first, values)?
                }
                Drive::Vacuum => {}
            }
            let mut step = Step { level, particles, has_source: false };
            if let Some(particles) = particles {
                step.has_source = self.check_particles(&times, particles)?;
            }
            let mut is_finite = true;
            for index in 0..self.levels.len() {
                is_finite &= self.step_grid(memory, index, &step, &matter);
            }
            self.clock.steps += 1;
            self.clock.ticks += 1 << level;
            self.clock.recorded = super::workspace::HISTORY.min(self.clock.recorded + 1);
            self.clock.rstar = particles.and_then(<[_]>::last).map(|last| last.rstar.to_f64());
            let template = match self.config.own_potential {
                true => "the fields overflowed at t = {}: the host's potential makes them grow",
                false => "the fields overflowed at t = {}: these settings are unstable",
            };
            ensure(is_finite, ErrorKind::Numerical, template, [times[times.len() - 1].to_f64()])
        })
    }

    /// Fails unless the grids can take `particles`. Returns whether they are a source at all.
    fn check_particles(&self, times: &[R::Wide], particles: &[Particle<R::Wide>]) -> Result<bool> {
        let config = &self.config;
        config.ensure_particle_can_drive()?;
        ensure_length("particles", particles.len(), times.len())?;
        let (mut lowest, mut highest) = (f64::MAX, f64::MIN);
        for (&time, particle) in times.iter().zip(particles) {
            particle.validate()?;
            let (time, rstar) = (time.to_f64(), particle.rstar.to_f64());
            if !config.has_source(time, rstar) {
                continue;
            }
            (lowest, highest) = (lowest.min(rstar), highest.max(rstar));
            for subgrid in config.subgrids() {
                if subgrid.share.is_near(time, rstar, 0.0) {
                    subgrid.ensure_fits(&config.scheme, rstar)?;
                }
            }
        }
        if lowest > highest {
            return Ok(false);
        }
        if config.following.subgrids.iter().any(|subgrid| subgrid.is_far()) {
            let template = "the particle has the energy {}, but the grids were made to follow one \
                            with at most {}";
            let values = [particles[0].energy().to_f64(), config.following.max_energy];
            ensure(values[0] <= 1.02 * values[1], ErrorKind::OutOfRange, template, values)?;
        }
        if let Some(before) = self.clock.rstar.filter(|_| config.is_following()) {
            // Which grids take part in this step was decided from there.
            (lowest, highest) = (lowest.min(before), highest.max(before));
        }
        let template = "the particle moves {} in rstar within a step of {}, faster than light";
        let time_step = config.scheme.time_step() * f64::from(1u32 << self.step_level());
        let values = [roughly(highest - lowest), time_step];
        ensure(highest - lowest <= 1.05 * time_step, ErrorKind::OutOfRange, template, values)?;
        Ok(true)
    }

    /// Takes the grid `index` to the end of `step`, or past it if its own step is longer. Returns
    /// whether its readings are finite.
    fn step_grid(
        &mut self,
        memory: &mut [u8],
        index: usize,
        step: &Step<'_, R::Wide>,
        matter: &Source<'_, R>,
    ) -> bool {
        let (subgrid, start) = (self.config.subgrid(index), self.clock.ticks);
        let own_level = subgrid.step_level();
        let end = (start + (1 << step.level)).div_ceil(1 << own_level);
        let end = end.min(self.levels[index].last_step);
        let length = self.config.scheme.time_step() * f64::from(1u32 << step.level);
        let particles = step.particles.filter(|particles| {
            let (now, rstar) =
                (self.time_after(start as f64).to_f64(), particles[0].rstar.to_f64());
            step.has_source && own_level <= step.level && subgrid.share.is_near(now, rstar, length)
        });
        let mut is_finite = true;
        while self.levels[index].progress.steps < end {
            let progress = self.levels[index].progress;
            if progress.asleep_for.is_some() && particles.is_none() {
                self.sleep(memory, index, end - progress.steps);
                break;
            }
            let (mut own, mut strengths) = (PerTime::new(), PerTime::new());
            if let Some(particles) = particles {
                let ticks = progress.steps << own_level;
                for (j, time) in self.source_times(ticks, own_level).enumerate() {
                    let particle = if own_level == step.level {
                        particles[j]
                    } else {
                        let place =
                            self.nodes[j] * f64::from(1u32 << own_level) + (ticks - start) as f64;
                        interpolate(&self.nodes, particles, place / f64::from(1u32 << step.level))
                    };
                    strengths.extend([self.particle_strength(index, time, particle.rstar)]);
                    own.extend([particle]);
                }
            }
            let has_particle = strengths.iter().any(|strength| !strength.is_zero());
            let level = &mut self.levels[index];
            level.progress.idle = if has_particle { 0 } else { progress.idle + 1 };
            let idle_time = level.progress.idle as f64 * level.time_step;
            // Once the particle has gone, what is left of the field is all that there is to see.
            let is_relieved = step.has_source || subgrid.share.to_later.is_some();
            let has_decayed =
                is_relieved && subgrid.decay_time.is_some_and(|time| idle_time > time);
            if !has_particle && (has_decayed || progress.asleep_for.is_some()) {
                self.sleep(memory, index, 1);
                continue;
            }
            level.progress.asleep_for = None;
            level.progress.steps += 1;
            if let Some(systems) = level.systems {
                self.advance_spinning(memory, index, &systems, &own, &strengths);
            } else if has_particle {
                let source = self.particle_source(memory, index, &own, &strengths);
                self.advance(memory, index, &source);
            } else {
                self.advance(memory, index, matter);
            }
            let rstar = own.last().filter(|_| has_particle).map(|last| last.rstar);
            is_finite &= self.record(memory, index, rstar);
        }
        is_finite
    }
}

/// One step of the solver, once its source has been checked.
struct Step<'a, T> {
    /// It lasts for 2 to this power of the finest grid's steps.
    level: u32,
    particles: Option<&'a [Particle<T>]>,
    /// Whether the windows leave anything of the particle's source.
    has_source: bool,
}
