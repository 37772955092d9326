//! One step of a spinning hole's systems, and what the observers record of it.

use core::ops::Range;

use num_complex::Complex;
use num_traits::Zero;

use super::arrays::{Shared, System, Systems};
use crate::geometry::kerr::Kerr;
use crate::geometry::{Grid, MAX_NODES};
use crate::kernel::coupled::{Coupled, CoupledStep, Mixture, PROFILES};
use crate::kernel::{MAX_TIMES, Real, Stage};
use crate::real::Scalar;
use crate::simd::MARGIN;
use crate::solver::forcing::PerTime;
use crate::solver::level::Level;
use crate::solver::state::State;
use crate::solver::wave::Wave;
use crate::solver::workspace::{NO_PARTICLE, PROBE_POINTS};
use crate::source::{KerrKinematics, Particle, SUPPORT};

/// The particle at each time of a step at which it is a source, and the points that it covers.
struct Source<T> {
    kinematics: PerTime<Option<KerrKinematics<T>>>,
    points: Range<usize>,
}

/// Fills `profiles` with the source that multiplies each of Y₀, Y₁ and Y₂, at each time.
fn mix<R: Real>(source: &Source<R::Wide>, m: u32, deltas: &[R::Wide], profiles: &mut [R]) {
    let count = source.points.len();
    let per_time =
        profiles.chunks_exact_mut(2 * PROFILES * count).zip(deltas.chunks_exact(3 * count));
    for ((rows, deltas), kinematics) in per_time.zip(&source.kinematics) {
        let Some(kinematics) = kinematics else {
            rows.fill(R::zeroed());
            continue;
        };
        let (delta, slope, curvature) =
            (&deltas[..count], &deltas[count..2 * count], &deltas[2 * count..]);
        let parts = kinematics.amplitudes(m).map(|own| [own.map(|z| z.re), own.map(|z| z.im)]);
        for (row, s) in rows.chunks_exact_mut(count).zip(parts.as_flattened()) {
            for point in 0..count {
                row[point] =
                    R::narrow(s[0] * delta[point] + s[1] * slope[point] + s[2] * curvature[point]);
            }
        }
    }
}

/// Integrates ḧ = 2Ψ over a step by the step's own stages, from the Ψ that went into each.
fn integrate_strains<R: Real>(
    strains: &mut [R::Wide],
    at_end: &[R],
    stages: usize,
    time_step: f64,
) {
    let rows = strains.len() / 2;
    for (node, own) in strains.chunks_exact_mut(4).enumerate() {
        for part in 0..2 {
            let (mut strain, mut rate) = (own[part], own[2 + part]);
            for stage in 0..stages {
                let share = R::Wide::from(time_step) / (stages - stage) as f64;
                let psi = at_end[stage * rows + 2 * node + part].widen();
                (strain, rate) = (own[part] + share * rate, own[2 + part] + share * psi * 2.0);
            }
            (own[part], own[2 + part]) = (strain, rate);
        }
    }
}

impl<R: Real> State<R> {
    /// Samples the delta into `deltas`, for `particles` that are known to fit the grid.
    fn spinning_source(
        &self,
        grid: &Grid,
        systems: &Systems,
        deltas: &mut [R::Wide],
        particles: &[Particle<R::Wide>],
        strengths: &[R::Wide],
    ) -> Option<Source<R::Wide>> {
        let kerr = Kerr::new(self.config.scheme.hole.a());
        let (mut kinematics, mut lowest) = (PerTime::new(), f64::MAX);
        for (particle, &strength) in particles.iter().zip(strengths) {
            if strength.is_zero() {
                kinematics.extend([None]);
            } else {
                lowest = lowest.min(particle.rstar.to_f64());
                kinematics.extend([Some(KerrKinematics::new(&kerr, particle, strength))]);
            }
        }
        if lowest == f64::MAX {
            return None;
        }
        let cell = |rstar: f64| libm::round(grid.cell_of_rho(rstar)) as usize;
        let first =
            cell(lowest - SUPPORT * self.config.scheme.resolved_delta_width()) / MARGIN * MARGIN;
        let points = first..(first + systems.support).min(grid.points.next_multiple_of(MARGIN));
        let per_time = deltas.chunks_exact_mut(3 * points.len()).zip(particles).zip(&kinematics);
        for ((rows, particle), _) in per_time.filter(|(_, own)| own.is_some()) {
            let (delta, rest) = rows.split_at_mut(points.len());
            let (slope, curvature) = rest.split_at_mut(points.len());
            let nearest = cell(particle.rstar.to_f64());
            let offset = grid.rho::<R::Wide>(nearest as f64) - particle.rstar;
            self.delta.sample(nearest - first, offset, [delta, slope, curvature]);
        }
        Some(Source { kinematics, points })
    }

    /// Runs `stages` on one system.
    fn run_stages(
        &self,
        grid: &Grid,
        systems: &Systems,
        (shared, system): (&mut Shared<'_, R>, &mut System<'_, R>),
        stages: &[Stage<R>],
        source: Option<&Source<R::Wide>>,
    ) {
        let operator = Coupled {
            stencil: &self.stencil,
            points: systems.points,
            stride: systems.stride,
            flat: grid.interior(),
            coefficients: system.coefficients,
            mobilities: system.mobilities,
            cosines: system.cosines,
            matrix: system.matrix,
            edges: shared.edges,
        };
        let forcing = source.map(|source| {
            mix(source, system.multipoles.m, shared.deltas, shared.profiles);
            let length = source.kinematics.len() * 2 * PROFILES * source.points.len();
            Mixture {
                points: source.points.clone(),
                profiles: &shared.profiles[..length],
                weights: system.harmonics,
            }
        });
        let (fields, scratch, at_end) =
            (&mut *system.fields, &mut *shared.scratch, &mut *shared.at_end);
        R::advance_coupled(
            self.backend,
            CoupledStep { operator, stages, fields, forcing, scratch, at_end },
        );
    }

    /// One step of every system on the grid `index`. Its source is that of `particles`, if there are
    /// any, each multiplied by its strength.
    pub(in crate::solver) fn advance_spinning(
        &self,
        memory: &mut [u8],
        index: usize,
        systems: &Systems,
        particles: &[Particle<R::Wide>],
        strengths: &[R::Wide],
    ) {
        let (level, (mut shared, all)) = (&self.levels[index], systems.carve::<R>(memory));
        let (grid, stages) = (&level.grid, &self.tableau.stages);
        let source = self.spinning_source(grid, systems, shared.deltas, particles, strengths);
        for mut system in all {
            self.run_stages(grid, systems, (&mut shared, &mut system), stages, source.as_ref());
            integrate_strains(system.strains, shared.at_end, stages.len(), level.time_step);
        }
    }

    /// Adds the present readings to the history. Returns whether they are finite.
    ///
    /// They are the strain at null infinity, in the form of a master function. For a pulse, they are
    /// Teukolsky's own Ψ at every observer.
    pub(in crate::solver) fn record_spinning(
        &self,
        level: &Level,
        systems: &Systems,
        memory: &mut [u8],
    ) -> bool {
        let mut total = 0.0;
        let (own_memory, (mut shared, all)) = systems.split::<R>(memory);
        let (parts, size, stride) =
            (level.carve::<R>(own_memory), level.layout.record_size(), systems.stride);
        let is_pulse = self.config.all_complex;
        for mut system in all {
            if is_pulse {
                // This stage leaves Π + ∂τΠ in the scratch array.
                let unit = self.stencil.acceleration_unit(self.config.scheme.spacing);
                let stage = Stage {
                    shares: [R::zeroed(), R::narrow(unit)],
                    forcing: [R::zeroed(); MAX_TIMES],
                };
                self.run_stages(&level.grid, systems, (&mut shared, &mut system), &[stage], None);
            }
            for (observer, gauge) in
                parts.gauges.iter().enumerate().filter(|(own, _)| self.config.is_recorded(*own))
            {
                let read = |rows: &[R], row: usize| {
                    let part = |row: usize| {
                        let values = rows[row * stride + MARGIN + gauge.first_point..]
                            [..PROBE_POINTS]
                            .iter();
                        values
                            .zip(&parts.weights[observer])
                            .fold(R::Wide::zero(), |sum, (value, weight)| {
                                sum + value.widen() * weight[0]
                            })
                    };
                    Complex::new(part(row), part(row + 1))
                };
                let mut of_node = [[Complex::<R::Wide>::zero(); 3]; MAX_NODES];
                for (node, values) in of_node[..system.cosines.len()].iter_mut().enumerate() {
                    let (psi, strains) =
                        (read(system.fields, 4 * node), &system.strains[4 * node..]);
                    *values = if is_pulse {
                        let pi = read(system.fields, 4 * node + 2);
                        [psi, pi, read(shared.scratch, 4 * node + 2) - pi]
                    } else {
                        [
                            Complex::new(strains[0], strains[1]),
                            Complex::new(strains[2], strains[3]),
                            psi + psi,
                        ]
                    };
                }
                let record =
                    &mut parts.history[gauge.record(level.progress.steps, 0) * size..][..size];
                record[size - 1] = NO_PARTICLE.into();
                for slot in parts.slots.iter().filter(|slot| slot.mode().m() == system.multipoles.m)
                {
                    let one = Complex::from(R::Wide::from(1.0));
                    let factor = if is_pulse {
                        one
                    } else {
                        Wave::new(slot.mode(), R::Wide::zero(), [one; 3]).strain()
                    };
                    for k in 0..3 {
                        let value =
                            system.project(slot.mode().l(), |node| of_node[node][k]) / factor;
                        total += value.re.to_f64().abs();
                        for (field, part) in slot.fields().zip([value.re, value.im]) {
                            record[3 * field + k] = part;
                        }
                    }
                }
            }
        }
        total.is_finite()
    }
}
