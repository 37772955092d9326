//! An adaptive ODE integrator with dense output, in fixed memory.
//!
//! Each step is a Chebyshev series, found by Picard iteration at the Chebyshev–Lobatto nodes. The
//! series is its own dense output, at full order. That matters here: a kink in the worldline
//! radiates, and the weakest modes are 1e-13 of the strongest.

use core::f64::consts::PI;

use crate::error::{Error, ErrorKind, Result};

pub(crate) type State = [f64; 4];

const DEGREE: usize = 16;
const MAX_ITERATIONS: usize = 32;
/// The bound on the last terms of a step's series, relative to the state's change or to 1.
const TOLERANCE: f64 = 1e-13;

/// Rates of change that are the sum of two parts.
pub(super) trait Equations {
    /// Those of free fall, which are quick to compute.
    fn free_rates(&self, state: State) -> State;

    /// What a weak force adds.
    fn force(&self, state: State) -> State;
}

fn add_scaled(sum: &mut State, factor: f64, term: &State) {
    for (sum, term) in sum.iter_mut().zip(term) {
        *sum += factor * term;
    }
}

/// The solution over the latest step.
#[derive(Clone, Debug)]
pub(super) struct Integrator {
    pub start: f64,
    pub end: f64,
    initial: State,
    /// The change since `start`, as a series in T_k(s) with s from 1 at `start` to −1 at `end`.
    series: [State; DEGREE + 2],
    next_length: f64,
    /// cos(πk/`DEGREE`) over a whole period.
    cosines: [f64; 2 * DEGREE],
}

impl Integrator {
    /// A step of no length at `time`.
    pub fn new(time: f64, state: State) -> Self {
        let cosines = core::array::from_fn(|k| libm::cos(PI * k as f64 / DEGREE as f64));
        let series = [[0.0; 4]; DEGREE + 2];
        Self { start: time, end: time, initial: state, series, next_length: 20.0, cosines }
    }

    /// The state at a time within the step, by Clenshaw's recurrence.
    pub fn at(&self, time: f64) -> State {
        if time == self.start {
            return self.initial;
        }
        let s = 1.0 - 2.0 * (time - self.start) / (self.end - self.start);
        let (mut near, mut far) = ([0.0; 4], [0.0; 4]);
        for term in self.series[1..].iter().rev() {
            (near, far) = (core::array::from_fn(|i| term[i] - far[i] + 2.0 * s * near[i]), near);
        }
        core::array::from_fn(|i| self.initial[i] + (self.series[0][i] - far[i] + s * near[i]))
    }

    /// Takes the next step toward `limit`, forward or backward in time, and not past it.
    pub fn advance(&mut self, limit: f64, law: &dyn Equations) -> Result<()> {
        let (start, initial) = (self.end, self.at(self.end));
        let mut length = self.next_length;
        while length > 1e-9 * start.abs().clamp(1.0, 1e6) {
            let reaches = 1.1 * length >= (limit - start).abs();
            let end = if reaches { limit } else { start + length.copysign(limit - start) };
            if let Some((series, growth)) = self.attempt(initial, end - start, law) {
                (self.start, self.end, self.initial, self.series) = (start, end, initial, series);
                self.next_length = if reaches { length } else { length * growth };
                return Ok(());
            }
            length = 0.5 * (end - start).abs();
        }
        let template =
            "the orbit cannot be integrated past t = {}: its equations are singular there";
        Err(Error::new(ErrorKind::Numerical, template, [start]))
    }

    /// The series of a step that meets the tolerance, and the factor for the next step's length.
    fn attempt(
        &self,
        initial: State,
        length: f64,
        law: &dyn Equations,
    ) -> Option<([State; DEGREE + 2], f64)> {
        let mut forces = [law.force(initial); DEGREE + 1];
        let mut slopes = [law.free_rates(initial); DEGREE + 1];
        for slope in &mut slopes {
            add_scaled(slope, 1.0, &forces[0]);
        }
        let mut has_fresh_forces = false;
        let mut changes = [[0.0; 4]; DEGREE + 1];
        for iteration in 0..MAX_ITERATIONS {
            let series = self.integral(&slopes, length);
            // The size of a difference, against which the tolerance is set. NaN counts as large.
            let size = |difference: State| {
                let scale = |i: usize| 1.0 + series[1][i].abs() + 0.01 * initial[0].abs();
                (0..4).map(|i| difference[i].abs() / scale(i)).sum::<f64>().min(f64::MAX)
            };
            let mut movement: f64 = 0.0;
            for (j, change) in changes.iter_mut().enumerate().skip(1) {
                let mut new = [0.0; 4];
                for (k, term) in series.iter().enumerate().rev() {
                    add_scaled(&mut new, self.cosines[j * k % (2 * DEGREE)], term);
                }
                movement = movement.max(size(core::array::from_fn(|i| new[i] - change[i])));
                *change = new;
            }
            if has_fresh_forces && movement <= 0.2 * TOLERANCE {
                let error: f64 = series[DEGREE - 1..].iter().map(|&term| size(term)).sum();
                let room = 0.85 * libm::pow(TOLERANCE / error.max(1e-30), 1.0 / DEGREE as f64);
                let growth = room.min(if iteration > 16 { 0.9 } else { 1.5 });
                return (error <= TOLERANCE).then_some((series, growth));
            }
            if movement > 1e6 {
                return None;
            }
            // The force is weak, so it can lag behind until the iteration has all but converged.
            has_fresh_forces = iteration % 4 == 3 || movement < 10.0 * TOLERANCE;
            for j in 1..=DEGREE {
                let state = core::array::from_fn(|i| initial[i] + changes[j][i]);
                if has_fresh_forces {
                    forces[j] = law.force(state);
                }
                slopes[j] = law.free_rates(state);
                add_scaled(&mut slopes[j], 1.0, &forces[j]);
            }
        }
        None
    }

    /// The series of the integral, from the step's start, of the polynomial through `slopes`.
    fn integral(&self, slopes: &[State; DEGREE + 1], length: f64) -> [State; DEGREE + 2] {
        let halved_at_ends = |index: usize| if index.is_multiple_of(DEGREE) { 0.5 } else { 1.0 };
        let mut slope_series = [[0.0; 4]; DEGREE + 3];
        for (k, term) in slope_series[..=DEGREE].iter_mut().enumerate() {
            let scale = if k == DEGREE { 1.0 } else { 2.0 } / DEGREE as f64;
            for (j, slope) in slopes.iter().enumerate() {
                let cosine = self.cosines[j * k % (2 * DEGREE)];
                add_scaled(term, scale * halved_at_ends(j) * cosine, slope);
            }
        }
        let mut series = [[0.0; 4]; DEGREE + 2];
        for k in (1..DEGREE + 2).rev() {
            let (below, above) = (slope_series[k - 1], slope_series[k + 1]);
            let term = core::array::from_fn(|i| (above[i] - below[i]) * length / (4 * k) as f64);
            series[k] = term;
            add_scaled(&mut series[0], -1.0, &term);
        }
        series
    }
}
