//! One grid of a solver as it runs: where its arrays are, and how far it has come.

use super::config::Config;
use super::modes::Modes;
use super::probe::lag;
use super::spinning::Systems;
use super::subgrid::{MAX_GRIDS, Subgrid};
use super::validation::MAX_MEMORY;
use super::workspace::{HISTORY, Layout, Parts};
use crate::error::{ErrorKind, Result, ensure, roughly};
use crate::geometry::Grid;
use crate::kernel::Real;
use crate::memory::with_slack;
use crate::simd::{MARGIN, Supported};

/// A sample is interpolated about the step that lies this many before the newest that it uses.
pub(super) const CENTRE: usize = HISTORY / 2 - 1;

/// On a grid, a disturbance runs a little ahead of light. It is below round-off this far ahead.
const FORERUNNER_CELLS: f64 = 32.0;

/// What changes from step to step, apart from the arrays.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Progress {
    /// The grid's own steps.
    pub steps: u64,
    /// The steps since it last had a source.
    pub idle: u64,
    /// The steps for which its field has been zero and has not been evolved, or `None` if it is.
    pub asleep_for: Option<u64>,
}

#[derive(Clone, Copy)]
pub(super) struct Level {
    pub grid: Grid,
    pub layout: Layout,
    /// Present with spin, where they hold the fields.
    pub systems: Option<Systems>,
    /// Where its arrays begin in the solver's memory.
    offset: usize,
    pub time_step: f64,
    /// The steps after which all observers have passed the end of the output.
    pub last_step: u64,
    pub progress: Progress,
}

pub(super) type Levels = heapless::Vec<Level, MAX_GRIDS>;

impl Level {
    pub fn memory<'a>(&self, memory: &'a [u8]) -> &'a [u8] {
        &memory[self.offset..]
    }

    #[inline]
    pub fn carve<'a, R: Real>(&self, memory: &'a mut [u8]) -> Parts<'a, R> {
        self.layout.carve(&mut memory[self.offset..])
    }

    pub fn is_finished(&self) -> bool {
        self.progress.steps >= self.last_step
    }
}

/// Fails if `fields` on `points` need too many `bytes`.
fn ensure_memory(bytes: f64, fields: usize, points: usize) -> Result<()> {
    let limit = (MAX_MEMORY as f64).min(isize::MAX as f64 / 2.0);
    let template = "{} fields on {} points need {} GiB of memory, but the limit is {} GiB";
    let gib = |bytes: f64| roughly(bytes / f64::from(1 << 30));
    let values = [fields as f64, points as f64, gib(bytes), gib(limit)];
    ensure(bytes <= limit, ErrorKind::Limit, template, values)
}

impl Config {
    /// How far the latest time that can be sampled lies behind τ, at most, for observer number
    /// `observer`.
    pub(crate) fn sampling_delay(&self, observer: usize) -> f64 {
        let delay = |subgrid: Subgrid| {
            let behind = CENTRE as f64 * subgrid.scheme(&self.scheme).time_step();
            lag::<f64>(&subgrid.grid(&self.scheme), self.observer(observer)) + behind
        };
        self.subgrids().map(delay).fold(f64::MIN, f64::max)
    }

    /// The first point that the latest step of `level` evolves, if there is a wall before it.
    ///
    /// Most of the grid of a plunge lies deep inside the light ring. At first no wave has got there,
    /// and in the end none can get out in time for the output. So a wall that moves with the speed
    /// of light, which in ρ is at most 1, leaves that part out.
    pub(super) fn wall(&self, subgrid: &Subgrid, level: &Level) -> Option<usize> {
        if subgrid.has_wall() {
            return Some(0);
        }
        if !subgrid.domain.plunge || self.scheme.stages == 4 {
            return None;
        }
        let (grid, mut cell) = (&level.grid, 0.0f64);
        let time = self.start_time + level.progress.steps as f64 * level.time_step;
        if let Some(handover) = subgrid.share.from_earlier {
            // The particle is outside ρ = 0 when the handover starts.
            cell = grid.cell_of_rho(handover.start - time);
        }
        if let Some(end) = self.following.output_end.filter(|_| level.progress.idle > 0) {
            cell = cell.max(grid.cell_of_rho(time - end) - FORERUNNER_CELLS);
        }
        let point = (cell as usize).min(grid.interior().end.saturating_sub(2 * MARGIN));
        Some(point - point % MARGIN).filter(|&point| point > 0)
    }

    fn largest_lag(&self, subgrid: &Subgrid) -> f64 {
        let grid = subgrid.grid(&self.scheme);
        let lags = (0..self.observer_count()).map(|number| lag(&grid, self.observer(number)));
        lags.fold(0.0, f64::max)
    }

    /// The steps of `subgrid` that the history of an observer holds. A wave reaches the end of a
    /// short grid earlier than that of a long one, and must be kept until their sum is known.
    pub(super) fn history_depth(&self, subgrid: &Subgrid, observer: usize) -> f64 {
        let (scheme, following) = (&self.scheme, &self.following);
        let time_step = subgrid.scheme(scheme).time_step();
        let mut span = following.extra_history;
        if self.is_following() && self.is_recorded(observer) {
            let longest_step =
                self.subgrids().map(|own| 1u32 << own.step_level()).fold(1, u32::max);
            let own_lag = lag::<f64>(&subgrid.grid(scheme), self.observer(observer));
            span += self.sampling_delay(observer) - own_lag;
            span += 3.0 * f64::from(longest_step) * scheme.time_step();
            if let Some(end) = following.output_end {
                span = span.min(end + self.largest_lag(subgrid) - own_lag + 4.0 * time_step);
            }
        }
        HISTORY as f64 + libm::ceil(span / time_step)
    }

    /// The grids of a solver before its first step, and the bytes of memory that they need.
    pub(super) fn levels<R: Real>(
        &self,
        modes: Modes<'_>,
        backend: Supported,
    ) -> Result<(Levels, usize)> {
        let (mut levels, mut offset, mut bytes) = (Levels::new(), 0, 0.0);
        for subgrid in self.subgrids() {
            let depths = (0..self.observer_count()).map(|own| self.history_depth(&subgrid, own));
            let layout = Layout::new::<R>(self, &subgrid, modes, backend, depths.sum());
            bytes += layout.rough_size::<R>();
            ensure_memory(bytes, layout.fields, layout.points)?;

            let time_step = subgrid.scheme(&self.scheme).time_step();
            let last_step = self.following.output_end.map_or(u64::MAX, |end| {
                let span = end + self.largest_lag(&subgrid) - self.start_time;
                (span / time_step) as u64 + CENTRE as u64 + 2
            });
            let asleep_for = if self.is_following() { Some(1 << 52) } else { None };
            let progress = Progress { steps: 0, idle: 0, asleep_for };
            let grid = subgrid.grid(&self.scheme);
            let (mut end, mut systems) = (offset + layout.size::<R>(), None);
            if self.scheme.hole.spins() {
                let present = modes.iter().fold(0, |set, mode| set | 1 << mode.m());
                let own =
                    Systems::new(end, present, self.scheme.top_l, grid.points, layout.support);
                bytes += own.rough_size::<R>();
                ensure_memory(bytes, 2 * own.nodes(), grid.points)?;
                (end, systems) = (end + own.size::<R>(), Some(own));
            }
            levels.extend([Level {
                grid,
                layout,
                systems,
                offset,
                time_step,
                last_step,
                progress,
            }]);
            offset = end;
        }
        Ok((levels, with_slack(offset)))
    }
}
