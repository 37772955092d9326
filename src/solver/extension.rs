//! Moving a solver from a short grid, whose inner layer begins near r* = 0, to one for a plunge.
//!
//! The two grids slice spacetime differently inside that layer. Each new point, at the moment of
//! the move, is an event that the short grid passes at some earlier time, since both keep
//! τ + ρ = t + r*. So the new fields are interpolated, in space and time, as the short solver runs.

use num_traits::Zero;

use super::config::Config;
use super::probe::{Probe, measure};
use super::state::OwnedSolver;
use super::workspace::HISTORY;
use crate::error::Result;
use crate::kernel::Real;
use crate::real::polynomial::{MAX_NODES, lagrange_weights};
use crate::simd::with_standard_floats;

/// The steps by which the interpolation in time reaches past its target.
const AHEAD: u64 = HISTORY as u64 / 2;

impl Config {
    /// These settings of a plunge, on a grid that serves while the particle is far from the hole.
    /// The two grids share their points outside r* = 0.
    pub(crate) fn shortened(&self) -> Self {
        let (mut short, spacing) = (self.clone(), self.scheme.spacing);
        let start = self.domain.inner_interface;
        short.domain.inner_interface = (start + (-start / spacing).floor() * spacing).min(0.0);
        short.domain.inner_width = super::config::horizon_layer_width(spacing);
        short.domain.plunge = false;
        short
    }

    /// How many steps before the move to these settings its [`Extension`] must begin.
    pub(crate) fn extension_lead(&self) -> u64 {
        (-self.grid().rho::<f64>(0.0) / self.scheme.time_step()) as u64 + HISTORY as u64
    }
}

/// Where and when the short grid sees one point of the long grid.
struct Event<T> {
    probe: Probe<T>,
    first_step: u64,
    weights: [T; MAX_NODES],
}

/// The fields on the long grid after `step` steps, in the making.
pub(crate) struct Extension<R: Real> {
    step: u64,
    events: Vec<Event<R::Wide>>,
    /// Ψ and Π at each point, for each field.
    fields: Vec<Vec<[R::Wide; 2]>>,
}

impl<R: Real> Extension<R> {
    pub fn new(short: &OwnedSolver<R>, long: &Config, step: u64) -> Self {
        let (old, new, scheme) = (&short.grid, long.grid(), &long.scheme);
        let event = |point: usize| {
            let shared = (point + old.points).checked_sub(new.points);
            let (cell, age) = match shared.filter(|&cell| cell >= old.interior().start) {
                Some(cell) => (cell as f64, 0.0),
                None => {
                    let cell =
                        new.rstar(point as f64).map_or(0.0, |rstar| old.cell_of_rstar(rstar));
                    (
                        cell,
                        (old.rho::<f64>(cell) - new.rho::<f64>(point as f64)) / scheme.time_step(),
                    )
                }
            };
            let back = age.max(0.0) as u64 + AHEAD;
            let [weights] =
                lagrange_weights(HISTORY, |j| R::Wide::from(j as f64 - back as f64) + age);
            let weights =
                weights.map(|weight| weight * new.attenuation(point as f64, scheme.time_step()));
            Event { probe: Probe::at_cell(old, scheme, cell), first_step: step - back, weights }
        };
        let fields = vec![vec![[R::Wide::zero(); 2]; new.points]; short.fields()];
        Self { step, events: with_standard_floats(|| (0..new.points).map(event).collect()), fields }
    }

    /// Takes what is needed of the short solver's present state. Call it after every step.
    pub fn collect(&mut self, short: &OwnedSolver<R>) {
        let (layout, memory) = (&short.layout, short.memory.as_ref());
        let fields = layout.fields::<R>(memory);
        with_standard_floats(|| {
            for (point, event) in self.events.iter().enumerate() {
                let node = short.steps.checked_sub(event.first_step);
                let Some(&weight) = node.and_then(|j| event.weights.get(j as usize)) else {
                    continue;
                };
                // The mode matters only to ∂τΠ, which is not needed.
                let weights = event.probe.weights(layout.slots(memory)[0].equation, None);
                for (field, sums) in self.fields.iter_mut().enumerate() {
                    let [psi, pi, _] =
                        measure(layout, fields, field, weights.as_flattened(), event.probe.first);
                    sums[point] = [sums[point][0] + weight * psi, sums[point][1] + weight * pi];
                }
            }
        });
    }

    /// The solver on the long grid, once the short one is a whole history past the move.
    pub fn finish(self, short: &OwnedSolver<R>, long: &Config) -> Result<OwnedSolver<R>> {
        let mut solver = OwnedSolver::owned(long, &short.modes().collect::<Vec<_>>())?;
        solver.steps = self.step;
        for (index, sums) in self.fields.iter().enumerate() {
            let [psi, pi]: [Vec<R::Wide>; 2] =
                [0, 1].map(|k| sums.iter().map(|sum| sum[k]).collect());
            solver.set_field(index, &psi, &pi)?;
        }
        Ok(solver)
    }
}
