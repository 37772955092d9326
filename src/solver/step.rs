//! One time step: from the source's description to the kernel.

use core::ops::Range;

use num_complex::Complex;
use num_traits::{One, Zero};

use super::state::{Solver, ensure_moderate};
use super::workspace::{HISTORY, Layout};
use crate::error::{Error, ErrorKind, Result, ensure, ensure_length, roughly};
use crate::kernel::{Amplitudes, EDGE_SIZE, FieldStep, Forcing, MAX_TIMES, Operator, Real, padded};
use crate::memory::Memory;
use crate::orbit::Worldline;
use crate::real::Scalar;
use crate::simd::{MARGIN, with_standard_floats};
use crate::source::{FADE, Kinematics, Particle, SUPPORT};

type PerTime<T> = heapless::Vec<T, MAX_TIMES>;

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

/// A source that has passed its checks.
enum Source<'a, R: Real> {
    None,
    /// The delta's profiles are in the workspace, on `points`.
    Particle {
        points: Range<usize>,
        kinematics: PerTime<Option<Kinematics<R::Wide>>>,
        final_rstar: f64,
    },
    Matter(Matter<'a, R>),
}

impl<R: Real, M: Memory> Solver<R, M> {
    /// The times at which the next step needs its source, in increasing order: 3 with four stages,
    /// 5 with eight. The first is [`Solver::time`], and the last is the first of the step after.
    pub fn source_times(&self) -> impl ExactSizeIterator<Item = R::Wide> + Clone {
        self.source_times_of(self.steps)
    }

    /// The source times of the step that follows `steps` others.
    pub(crate) fn source_times_of(
        &self,
        steps: u64,
    ) -> impl ExactSizeIterator<Item = R::Wide> + Clone {
        self.nodes.iter().map(move |&node| self.time_after(node + steps as f64))
    }

    /// Advances all modes by one time step.
    ///
    /// The settings' checks keep the evolution stable. Should the fields overflow all the same,
    /// the error is [`ErrorKind::Numerical`], and only then are they lost.
    pub fn step(&mut self, mut drive: Drive<'_, R>) -> Result<()> {
        let times: PerTime<R::Wide> = self.source_times().collect();
        let mut states = PerTime::new();
        if let Drive::Worldline(worldline) = &mut drive {
            // The host's own code runs in the host's floating-point mode.
            Self::follow(*worldline, &times, &mut states)?;
        }
        with_standard_floats(|| {
            let source = match drive {
                Drive::Orbit => {
                    let template = "the settings have no orbit, so the step needs another source";
                    let missing = Error::new(ErrorKind::NoSuchOrbit, template, []);
                    Self::follow(self.trajectory.as_mut().ok_or(missing)?, &times, &mut states)?;
                    self.particle_source(&times, &states)?
                }
                Drive::Worldline(_) => self.particle_source(&times, &states)?,
                Drive::Particles(particles) => self.particle_source(&times, particles)?,
                Drive::Matter { first, values } => self.matter_source(&times, first, values)?,
                Drive::Vacuum => Source::None,
            };
            self.advance(&source);
            self.steps += 1;
            self.particle_history[(self.steps % HISTORY as u64) as usize] = match source {
                Source::Particle { final_rstar, .. } => Some(final_rstar as f32),
                _ => None,
            };
            self.recorded = HISTORY.min(self.recorded + 1);
            let template = match self.config.own_potential {
                true => "the fields overflowed at t = {}: the host's potential makes them grow",
                false => "the fields overflowed at t = {}: these settings are unstable",
            };
            ensure(self.record(), ErrorKind::Numerical, template, [self.time().to_f64()])
        })
    }

    fn follow(
        worldline: &mut dyn Worldline<R::Wide>,
        times: &[R::Wide],
        states: &mut PerTime<Particle<R::Wide>>,
    ) -> Result<()> {
        for &time in times {
            states.extend([worldline.at(time)?]);
        }
        Ok(())
    }

    /// The product of the windows.
    fn strength(&self, time: R::Wide) -> R::Wide {
        let on = self.config.switch_on.map_or(R::Wide::one(), |window| window.at(time));
        self.config.switch_off.map_or(on, |window| on * (R::Wide::one() - window.at(time)))
    }

    fn matter_source<'a>(
        &self,
        times: &[R::Wide],
        first: usize,
        values: &'a [R::Wide],
    ) -> Result<Source<'a, R>> {
        let (rows, interior) = (times.len() * self.layout.fields, self.interior());
        let template = "the matter source has {} values, but it must have a positive multiple of \
                        {}: times, by fields, by points";
        let whole = !values.is_empty() && values.len().is_multiple_of(rows);
        ensure(whole, ErrorKind::Length, template, [values.len() as f64, rows as f64])?;
        let points = first..first.saturating_add(values.len() / rows);
        let template = "the matter source covers the points {} to {}, but it must stay between \
                        the layers, from {} to {}";
        let ends = [points.start, points.end - 1, interior.start, interior.end - 1];
        let fits = interior.start <= points.start && points.end <= interior.end;
        ensure(fits, ErrorKind::SourceInLayer, template, ends.map(|end| end as f64))?;
        ensure_moderate::<R>("matter", values)?;
        let strengths = times.iter().map(|&time| self.strength(time)).collect();
        Ok(Source::Matter(Matter { points, values, strengths }))
    }

    fn particle_source(
        &mut self,
        times: &[R::Wide],
        particles: &[Particle<R::Wide>],
    ) -> Result<Source<'static, R>> {
        self.config.ensure_particle_can_drive()?;
        ensure_length("particles", particles.len(), times.len())?;
        let mut kinematics = PerTime::new();
        let (mut lowest, mut highest) = (f64::MAX, f64::MIN);
        for (&time, particle) in times.iter().zip(particles) {
            particle.validate()?;
            let fade = if self.grid.plunge { FADE.at(particle.rstar) } else { R::Wide::one() };
            let (strength, rstar) = (fade * self.strength(time), particle.rstar.to_f64());
            if !strength.is_zero() {
                self.config.ensure_fits(rstar)?;
                (lowest, highest) = (lowest.min(rstar), highest.max(rstar));
            }
            kinematics.extend([(!strength.is_zero()).then(|| Kinematics::new(particle, strength))]);
        }
        if lowest > highest {
            return Ok(Source::None);
        }
        let (grid, scheme) = (self.grid, &self.config.scheme);
        let template = "the particle moves {} in rstar within a step of {}, faster than light";
        let (distance, time_step) = (highest - lowest, scheme.time_step());
        ensure(
            distance <= 1.05 * time_step,
            ErrorKind::OutOfRange,
            template,
            [roughly(distance), time_step],
        )?;

        let reach = SUPPORT * scheme.resolved_delta_width();
        let cell = |rstar: f64| libm::round(grid.cell_of_rho(rstar)) as usize;
        let points = self
            .layout
            .covering(&(cell(lowest - reach)..grid.points.min(cell(highest + reach) + 1)));
        let rstar = particles[0].rstar;
        let rests =
            kinematics.iter().all(Option::is_some) && particles.iter().all(|p| p.rstar == rstar);
        if !(rests && self.resting_at == Some(rstar)) {
            let (count, stride) = (points.len(), padded(points.len()));
            let profiles = self.layout.carve::<R>(self.memory.as_mut()).profiles;
            let active = profiles.chunks_exact_mut(2 * stride).zip(particles).zip(&kinematics);
            for ((pair, particle), _) in active.filter(|(_, kinematics)| kinematics.is_some()) {
                let (delta, slope) = pair[MARGIN..].split_at_mut(stride);
                let nearest = cell(particle.rstar.to_f64());
                let offset = grid.rho::<R::Wide>(nearest as f64) - particle.rstar;
                let count = count.min(grid.points - points.start);
                slope[count..points.len()].fill(R::zeroed());
                delta[count..points.len()].fill(R::zeroed());
                self.delta.sample(
                    nearest - points.start,
                    offset,
                    &mut delta[..count],
                    &mut slope[..count],
                );
            }
            self.resting_at = rests.then_some(rstar);
        }
        Ok(Source::Particle {
            points,
            kinematics,
            final_rstar: particles[times.len() - 1].rstar.to_f64(),
        })
    }

    fn advance(&mut self, source: &Source<'_, R>) {
        let (layout, reach, interior) = (self.layout, self.stencil.reach, self.interior());
        let parts = layout.carve::<R>(self.memory.as_mut());
        let operator = Operator {
            stencil: &self.stencil,
            tableau: &self.tableau,
            points: layout.points,
            packed: layout.width > 1,
            flat: interior.start.max(reach)..interior.end,
            layer: core::array::from_fn(|k| &parts.layer[k * layout.padded..]),
            edges: [&parts.edges[..EDGE_SIZE], &parts.edges[EDGE_SIZE..]],
        };
        let (width, length) = (layout.width, layout.width * layout.padded);
        let mut amplitudes: Amplitudes<R> = bytemuck::Zeroable::zeroed();
        // G and F of the mode at hand, at each time.
        let mut of_mode = [[Complex::<R::Wide>::zero(); 2]; MAX_TIMES];
        for (slot, &coupling) in parts.slots.iter().zip(parts.couplings.iter()) {
            if let Source::Particle { kinematics, .. } = source {
                for (entry, kinematics) in of_mode.iter_mut().zip(kinematics) {
                    *entry =
                        kinematics.as_ref().map_or(*entry, |k| k.amplitudes(slot.mode(), coupling));
                }
            }
            for field in slot.fields() {
                let (lane, is_real) = (field & (width - 1), field == slot.field as usize);
                for (entry, complex) in
                    amplitudes.as_flattened_mut().iter_mut().zip(of_mode.as_flattened())
                {
                    entry[lane] = R::narrow(if is_real { complex.re } else { complex.im });
                }
                // The kernel runs once a vector's last field is in. Spare lanes have no source.
                if lane + 1 < width && field + 1 < layout.fields {
                    continue;
                }
                for entry in amplitudes.as_flattened_mut() {
                    entry[lane + 1..width].fill(R::zeroed());
                }
                let (first, rows) = (field - lane, &mut *parts.forcing);
                let forcing = match source {
                    Source::None => None,
                    Source::Particle { points, .. } => {
                        let mixture = Some((&*parts.profiles, &amplitudes));
                        Some(Forcing { points: points.clone(), rows, mixture })
                    }
                    Source::Matter(matter) => Some(matter.forcing(&layout, first..field + 1, rows)),
                };
                let (psi, pi) =
                    parts.fields[2 * first * layout.padded..][..2 * length].split_at_mut(length);
                let diagonal = &parts.diagonals[layout.diagonal(slot, first) * layout.padded..];
                let scratch = &mut *parts.scratch;
                R::advance(
                    self.backend,
                    FieldStep { operator: &operator, diagonal, psi, pi, forcing, scratch },
                );
            }
        }
    }
}

/// The host's source on `points`, with the windows' strength at each time.
struct Matter<'a, R: Real> {
    points: Range<usize>,
    values: &'a [R::Wide],
    strengths: PerTime<R::Wide>,
}

impl<R: Real> Matter<'_, R> {
    /// Copies the source of one vector of fields into `rows`.
    fn forcing<'a>(
        &self,
        layout: &Layout,
        fields: Range<usize>,
        rows: &'a mut [R],
    ) -> Forcing<'a, R> {
        let (covered, count) = (layout.covering(&self.points), self.points.len());
        let per_time = rows.chunks_exact_mut(padded(covered.len()) * layout.width);
        let given = self.values.chunks_exact(layout.fields * count).zip(&self.strengths);
        for (row, (values, &strength)) in per_time.zip(given) {
            row.fill(R::zeroed());
            let row = &mut row[(MARGIN + self.points.start - covered.start) * layout.width..];
            for (lane, field) in fields.clone().enumerate() {
                let entries = row[lane..].iter_mut().step_by(layout.width);
                for (entry, &value) in entries.zip(&values[field * count..][..count]) {
                    *entry = R::narrow(value * strength);
                }
            }
        }
        Forcing { points: covered, rows, mixture: None }
    }
}
