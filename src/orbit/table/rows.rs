//! Samples of a worldline: checking them, supplying the missing columns, and interpolation.

use core::f64::consts::TAU;

use crate::error::{ErrorKind, Result, ensure, ensure_length, ensure_within, roughly};
use crate::geometry::{Radius, tortoise_of};
use crate::orbit::kinds::{MAX_DURATION, MAX_ENERGY};
use crate::real::polynomial::lagrange_weights;
use crate::source::Particle;

/// t, r*, φ, p_r*, p_φ.
pub(super) type Row = [f64; 5];

/// The rows that one polynomial goes through.
pub(super) const POINTS: usize = 8;
/// Nearer the horizon than this r* (r = 2.02), the speed is so close to that of light that
/// positions no longer give the momenta.
const DEEPEST_DERIVED: f64 = -7.0;

/// The samples of a worldline, a slice for each column. Lengths and times are in M.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Columns<'a> {
    /// Schwarzschild time, increasing.
    pub t: &'a [f64],
    /// The areal radius.
    pub r: &'a [f64],
    /// The azimuth in radians, continuous or wrapped to an interval of 2π.
    pub phi: &'a [f64],
    /// The tortoise coordinate, which near the horizon has digits that r lacks.
    pub rstar: Option<&'a [f64]>,
    /// p_r* per unit mass. If absent, it follows from the velocity.
    pub p_rstar: Option<&'a [f64]>,
    /// p_φ per unit mass. If absent, it follows from the velocity.
    pub p_phi: Option<&'a [f64]>,
}

pub(super) fn particle_of(row: &Row) -> Particle {
    Particle::new(row[1], row[2], row[3], row[4])
}

/// Derivative `D − 1` at `t` of the polynomial through the `points` rows around it.
fn derivative<const D: usize>(rows: &[Row], t: f64, points: usize) -> [f64; 4] {
    let after = rows.partition_point(|row| row[0] <= t);
    let near = &rows[after.saturating_sub(points / 2).min(rows.len() - points)..][..points];
    let weights = lagrange_weights::<f64, D>(points, |j| near[j][0] - t)[D - 1];
    // Differences from one row keep a large φ from costing digits.
    let base = near[points / 2];
    core::array::from_fn(|k| {
        let change: f64 =
            near.iter().zip(weights).map(|(row, w)| w * (row[k + 1] - base[k + 1])).sum();
        if D == 1 { base[k + 1] + change } else { change }
    })
}

pub(super) fn interpolate(rows: &[Row], t: f64, points: usize) -> Particle {
    Particle::from_array(derivative::<1>(rows, t, points))
}

fn ensure_row<const N: usize>(
    condition: bool,
    template: &'static str,
    values: [f64; N],
) -> Result<()> {
    ensure(condition, ErrorKind::Worldline, template, values)
}

const TOO_FAST: &str = "at t = {} the particle moves at {} times the speed of light; check the \
                        units: M for t and r, radians for phi";

impl<'a> Columns<'a> {
    /// The three columns that every table has.
    pub fn new(t: &'a [f64], r: &'a [f64], phi: &'a [f64]) -> Self {
        Self { t, r, phi, rstar: None, p_rstar: None, p_phi: None }
    }

    /// Fills `rows`, and returns how many of them determine the particle's state.
    pub(super) fn complete(&self, rows: &mut [Row]) -> Result<usize> {
        let others = [Some(self.r), Some(self.phi), self.rstar, self.p_rstar, self.p_phi];
        for (name, column) in ["r", "phi", "rstar", "p_rstar", "p_phi"].into_iter().zip(others) {
            column.map_or(Ok(()), |column| ensure_length(name, column.len(), rows.len()))?;
        }
        let span = |bound: fn(f64, f64) -> f64| self.phi.iter().copied().fold(f64::NAN, bound);
        let wrapped = span(f64::max) - span(f64::min) <= TAU + 1e-3;
        for index in 0..rows.len() {
            let previous = index.checked_sub(1).map(|before| rows[before]);
            rows[index] = self.position(index, previous, wrapped).map_err(|e| e.in_row(index))?;
        }

        let deep = rows.iter().position(|row| row[1] < DEEPEST_DERIVED).unwrap_or(rows.len());
        let count = if self.p_rstar.is_some() && self.p_phi.is_some() { rows.len() } else { deep };
        let template = "only {} rows lie above r = 2.02, but without both momenta {} must";
        ensure_row(count >= POINTS, template, [count as f64, POINTS as f64])?;
        for index in 0..count {
            // Rows just past `count` still make the last polynomials central.
            let momenta = self.momenta(rows, index, index < deep).map_err(|e| e.in_row(index))?;
            rows[index][3..].copy_from_slice(&momenta);
        }
        Ok(count)
    }

    /// A row with its time and position.
    fn position(&self, index: usize, previous: Option<Row>, wrapped: bool) -> Result<Row> {
        let (t, r, mut phi) = (self.t[index], self.r[index], self.phi[index]);
        ensure_within("t", t, -MAX_DURATION, MAX_DURATION)?;
        ensure_within("r", r, f64::MIN, 1e7).map_err(|error| match r.is_finite() {
            true => {
                crate::Error::new(ErrorKind::Worldline, "r = {}, but it must be at most 1e7", [r])
            }
            false => error,
        })?;
        ensure_within("phi", phi, -1e12, 1e12)?;
        let outside = r > 2.0 || (r == 2.0 && self.rstar.is_some());
        ensure_row(outside, "r = {}, but it must be above 2, the horizon", [r])?;
        let rstar = self.rstar.map_or_else(|| tortoise_of(r), |column| column[index]);
        ensure_within("rstar", rstar, -1e9, 1e9)?;
        let Radius { r: implied, a } = Radius::at(rstar);
        let template = "rstar = {} means r = {}, but r = {}; it must be r + 2 ln(r/2 - 1)";
        ensure_row((implied - r).abs() <= 1e-3 * r, template, [rstar, implied, r])?;

        if let Some([before, last_rstar, last_phi, ..]) = previous {
            let template = "t = {} follows t = {}, but time must increase from row to row";
            ensure_row(t > before, template, [t, before])?;
            if wrapped {
                phi -= TAU * libm::round((phi - last_phi) / TAU);
                let template = "phi changes by {} in one row, so its wrapping is ambiguous; \
                                sample more finely, or give a continuous phi";
                ensure_row((phi - last_phi).abs() < 2.5, template, [roughly(phi - last_phi)])?;
            }
            // A lower bound on the speed, which points at the very row where a jump occurs.
            let last = Radius::at(last_rstar);
            let reach = (r / libm::sqrt(a)).min(last.r / libm::sqrt(last.a)) * a.min(last.a);
            let speed =
                libm::hypot(rstar - last_rstar, 0.5 * reach * (phi - last_phi)) / (t - before);
            let bound = if rstar.min(last_rstar) < DEEPEST_DERIVED { f64::MAX } else { 1.0 };
            ensure_row(speed < bound, TOO_FAST, [t, roughly(speed)])?;
        }
        Ok([t, rstar, phi, 0.0, 0.0])
    }

    /// p_r* and p_φ: those given, checked against the velocity if `resolved`, or else derived from
    /// E² = A/(1 − ṙ*² − r²Ω²/A), p_r* = E ṙ* and p_φ = E r²Ω/A.
    fn momenta(&self, rows: &[Row], index: usize, resolved: bool) -> Result<[f64; 2]> {
        let [t, rstar, phi, ..] = rows[index];
        let given = [self.p_rstar, self.p_phi].map(|column| column.map(|column| column[index]));
        let radius @ Radius { r, a } = Radius::at(rstar);
        let [radial, omega, ..] = derivative::<2>(rows, t, POINTS);
        let tangential = r * omega / libm::sqrt(a);
        let speed = libm::hypot(radial, tangential);
        let [p_rstar, p_phi] = match given {
            [Some(p_rstar), Some(p_phi)] => [p_rstar, p_phi],
            _ => {
                ensure_row(speed < 1.0, TOO_FAST, [t, roughly(speed)])?;
                let energy = libm::sqrt(a / (1.0 - speed * speed));
                [
                    given[0].unwrap_or(energy * radial),
                    given[1].unwrap_or(energy * r * r * omega / a),
                ]
            }
        };
        let particle = Particle::new(rstar, phi, p_rstar, p_phi);
        particle.validate()?;
        let energy = particle.energy_at(radius);
        let template =
            "at t = {} the energy per unit mass is {}, but it must be above 0 and at most {}";
        ensure_row(
            energy > 0.0 && energy <= MAX_ENERGY,
            template,
            [t, roughly(energy), MAX_ENERGY],
        )?;
        if resolved {
            let implied = [p_rstar / energy, libm::sqrt(a) * p_phi / (r * energy)];
            let mismatch = libm::hypot(implied[0] - radial, implied[1] - tangential);
            ensure_row(speed < 1.02, TOO_FAST, [t, roughly(speed)])?;
            let template = "at t = {} the momenta and the positions give velocities that differ \
                            by {}; the momenta must be p_rstar and p_phi per unit mass";
            ensure_row(mismatch <= 0.02 * speed + 1e-3, template, [t, roughly(mismatch)])?;
        }
        Ok([p_rstar, p_phi])
    }
}
