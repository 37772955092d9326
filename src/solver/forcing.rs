//! One step of one grid: from the source's description to the kernel.

use core::ops::Range;

use num_complex::Complex;
use num_traits::{One, Zero};

use super::level::Level;
use super::state::{State, ensure_moderate};
use super::subgrid::Subgrid;
use super::workspace::Layout;
use crate::error::{ErrorKind, Result, ensure};
use crate::kernel::{
    Amplitudes, EDGE_SIZE, FieldStep, Forcing, LONG_STAGES, MAX_TIMES, Operator, Real, Tableau,
    can_evolve_momentum, padded,
};
use crate::real::Scalar;
use crate::simd::MARGIN;
use crate::source::{Kinematics, Particle, SUPPORT, fade};

pub(super) type PerTime<T> = heapless::Vec<T, MAX_TIMES>;

/// A source that has passed its checks.
pub(super) enum Source<'a, R: Real> {
    None,
    /// The delta's profiles are in the workspace, on `points`.
    Particle {
        points: Range<usize>,
        kinematics: PerTime<Option<Kinematics<R::Wide>>>,
    },
    Matter(Matter<'a, R>),
}

impl<R: Real> State<R> {
    pub(super) fn matter_source<'a>(
        &self,
        times: &[R::Wide],
        first: usize,
        values: &'a [R::Wide],
    ) -> Result<Source<'a, R>> {
        self.ensure_one_grid("a matter source")?;
        self.config.ensure_no_spin("a matter source")?;
        let Level { layout, grid, .. } = &self.levels[0];
        let (rows, interior) = (times.len() * layout.fields, grid.interior());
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
        let strengths = times.iter().map(|&time| self.config.strength(time)).collect();
        Ok(Source::Matter(Matter { points, values, strengths }))
    }

    /// The factor on the source of a particle at `rstar`, on the grid `index`.
    pub(super) fn particle_strength(&self, index: usize, time: R::Wide, rstar: R::Wide) -> R::Wide {
        let share = match self.config.following.subgrids.get(index) {
            Some(subgrid) => subgrid.share.at(time, rstar),
            None => R::Wide::one(),
        };
        if share.is_zero() {
            return share;
        }
        let plunges = self.config.domain.plunge;
        let remaining =
            if plunges { fade(self.config.scheme.hole).at(rstar) } else { R::Wide::one() };
        remaining * self.config.strength(time) * share
    }

    /// The source on the grid `index`, of `particles` that are known to fit it, each multiplied by
    /// its strength.
    pub(super) fn particle_source(
        &mut self,
        memory: &mut [u8],
        index: usize,
        particles: &[Particle<R::Wide>],
        strengths: &[R::Wide],
    ) -> Source<'static, R> {
        let mut kinematics = PerTime::new();
        let (mut lowest, mut highest) = (f64::MAX, f64::MIN);
        for (particle, &strength) in particles.iter().zip(strengths) {
            if strength.is_zero() {
                kinematics.extend([None]);
            } else {
                let rstar = particle.rstar.to_f64();
                (lowest, highest) = (lowest.min(rstar), highest.max(rstar));
                kinematics.extend([Some(Kinematics::new(particle, strength))]);
            }
        }
        if lowest > highest {
            return Source::None;
        }
        let (level, coarseness) = (&self.levels[index], self.config.subgrid(index).coarseness());
        let (grid, rstar) = (&level.grid, particles[0].rstar);
        let reach = SUPPORT * coarseness * self.config.scheme.resolved_delta_width();
        let cell =
            |rstar: f64| (libm::round(grid.cell_of_rho(rstar)) as usize).min(grid.points - 1);
        let mut points = level.layout.covering(&(cell(lowest - reach)..cell(highest + reach) + 1));
        points.end = points.end.min(points.start + level.layout.support);
        let rests = self.levels.len() == 1
            && kinematics.iter().all(Option::is_some)
            && particles.iter().all(|particle| particle.rstar == rstar);
        if !(rests && self.resting_at == Some(rstar)) {
            let (delta, stride) = (self.delta.coarsened(coarseness), padded(points.len()));
            let count = points.len().min(grid.points - points.start);
            let profiles = level.carve::<R>(memory).profiles.chunks_exact_mut(2 * stride);
            for ((pair, particle), kinematics) in profiles.zip(particles).zip(&kinematics) {
                if kinematics.is_none() {
                    continue;
                }
                let (value, slope) = pair[MARGIN..].split_at_mut(stride);
                let nearest = cell(particle.rstar.to_f64());
                let offset = grid.rho::<R::Wide>(nearest as f64) - particle.rstar;
                slope[count..points.len()].fill(R::zeroed());
                value[count..points.len()].fill(R::zeroed());
                delta.sample(
                    nearest - points.start,
                    offset,
                    [&mut value[..count], &mut slope[..count]],
                );
            }
            self.resting_at = if rests { Some(rstar) } else { None };
        }
        Source::Particle { points, kinematics }
    }

    /// The two grids of an inspiral do, since they are mostly layers, and their waves are strong.
    pub(super) fn evolves_momentum(&self, Subgrid { share, .. }: &Subgrid) -> bool {
        share.to_later.or(share.from_earlier).is_some()
            && can_evolve_momentum::<R>(self.tableau.stages.len(), self.stencil.reach)
    }

    /// One step of the fields on the grid `index`.
    pub(super) fn advance(&self, memory: &mut [u8], index: usize, source: &Source<'_, R>) {
        let (level, reach) = (&self.levels[index], self.stencil.reach);
        let (layout, interior, parts) =
            (level.layout, level.grid.interior(), level.carve::<R>(memory));
        let (subgrid, mut stencil) = (self.config.subgrid(index), self.stencil);
        let own_tableau;
        let tableau = if subgrid.has_long_steps {
            let scheme = subgrid.scheme(&self.config.scheme);
            let unit = stencil.acceleration_unit(scheme.spacing);
            stencil.damping = R::narrow(stencil.damping.widen() * 2.0);
            own_tableau = Tableau::new(LONG_STAGES, scheme.time_step().into(), unit);
            &own_tableau
        } else if subgrid.level > 0 {
            own_tableau = self.tableau.coarsened(subgrid.coarseness());
            &own_tableau
        } else {
            &self.tableau
        };
        let operator = Operator {
            stencil: &stencil,
            tableau,
            points: layout.points,
            wall: self.config.wall(&subgrid, level),
            evolves_momentum: self.evolves_momentum(&subgrid),
            packed: layout.width > 1,
            flat: if subgrid.has_wall() { 0 } else { interior.start.max(reach) }..interior.end,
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
pub(super) struct Matter<'a, R: Real> {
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
