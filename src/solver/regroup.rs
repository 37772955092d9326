//! Moving fields from some solvers into others, as when a saved run goes on with other threads.

use super::state::OwnedSolver;
use crate::geometry::MasterEquation;
use crate::kernel::Real;

impl<R: Real> OwnedSolver<R> {
    /// Goes on from the state of `parts`. Their real fields, one after the other, include this
    /// solver's from number `first` on. Their grids are this solver's last, and any others sleep.
    pub(crate) fn take_over(&mut self, parts: &[&Self], first: usize) {
        let theirs = &parts[0].state;
        let skipped = self.state.levels.len() - theirs.levels.len();
        self.state.clock = theirs.clock;
        for (index, level) in self.state.levels.iter_mut().enumerate() {
            match index.checked_sub(skipped) {
                Some(index) => level.progress = theirs.levels[index].progress,
                None => level.progress.steps = theirs.clock.ticks,
            }
        }
        for (own, other) in self.state.levels.iter().zip(&theirs.levels) {
            let (Some(own), Some(other)) = (own.systems, other.systems) else { continue };
            // A run never shares one m among solvers.
            let mut values = other.values::<R>(&parts[0].memory);
            own.set_values::<R>(&mut self.memory, &mut || values.next().unwrap_or(0.0.into()));
        }
        let fields =
            parts.iter().flat_map(|part| (0..part.fields()).map(move |field| (part, field)));
        for (own, (part, field)) in (0..self.fields()).zip(fields.skip(first)) {
            for index in 0..theirs.levels.len() {
                self.copy_field((skipped + index, own), part, (index, field));
            }
        }
    }

    /// Whether both have the same settings, and have come equally far.
    pub(crate) fn is_in_step_with(&self, other: &Self) -> bool {
        self.config() == other.config() && self.state.clock == other.state.clock
    }

    /// The equation and the m of each real field. A field with no source has no use for an m.
    pub(crate) fn equations(&self) -> impl Iterator<Item = (MasterEquation, u32)> {
        let has_source = self.config().switch_on.is_some();
        self.state.slots(&self.memory).iter().flat_map(move |slot| {
            slot.fields()
                .map(move |_| (slot.equation, if has_source { slot.mode().m() } else { 0 }))
        })
    }

    /// Takes over one real field on one grid of `other`, with its history.
    fn copy_field(
        &mut self,
        (level, to): (usize, usize),
        other: &Self,
        (theirs, from): (usize, usize),
    ) {
        let (level, theirs) = (&self.state.levels[level], &other.state.levels[theirs]);
        let (parts, memory) = (level.carve::<R>(&mut self.memory), theirs.memory(&other.memory));
        let (fields, history) =
            (theirs.layout.fields::<R>(memory), theirs.layout.history::<R>(memory));
        for part in 0..2 {
            for (to, from) in level.layout.indices(to, part).zip(theirs.layout.indices(from, part))
            {
                parts.fields[to] = fields[from];
            }
        }
        let (size, their_size) = (level.layout.record_size(), theirs.layout.record_size());
        for (gauge, their_gauge) in parts.gauges.iter().zip(theirs.layout.gauges(memory)) {
            for back in 0..gauge.depth.min(their_gauge.depth) {
                let steps = level.progress.steps;
                let own = &mut parts.history[gauge.record(steps, back) * size..][..size];
                let record = &history[their_gauge.record(steps, back) * their_size..][..their_size];
                own[3 * to..][..3].copy_from_slice(&record[3 * from..][..3]);
                own[size - 1] = record[their_size - 1];
            }
        }
    }

    /// About how many updates of a grid point each M of time now takes.
    pub(crate) fn work_rate(&self) -> f64 {
        let mut rate = 0.0;
        for level in &self.state.levels {
            if level.progress.asleep_for.is_none() && !level.is_finished() {
                let fields = self.config().work_per_point(self.modes());
                rate += level.grid.points as f64 * fields / level.time_step;
            }
        }
        rate
    }
}
