//! Samples of a worldline, and the polynomials through them.

use bytemuck::{Pod, Zeroable};

use crate::geometry::Radius;
use crate::orbit::free_fall::LIGHT_RING;
use crate::real::polynomial::lagrange_weights;
use crate::source::Particle;

/// The rows that one polynomial goes through.
pub(super) const POINTS: usize = 8;

/// The particle at one time.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Row {
    pub t: f64,
    pub rstar: f64,
    pub phi: f64,
    pub p_rstar: f64,
    pub p_phi: f64,
}

impl Row {
    pub fn particle(&self) -> Particle {
        Particle::new(self.rstar, self.phi, self.p_rstar, self.p_phi)
    }
}

/// The particle's state and its first `D − 1` derivatives at the time `t`, from the polynomial
/// through the `count` rows that `row` gives.
fn derivatives<const D: usize>(t: f64, count: usize, row: impl Fn(usize) -> Row) -> [Particle; D] {
    // Differences from one row keep a large φ from costing digits.
    let base = row(count / 2).particle().to_array();
    let weights = lagrange_weights::<f64, D>(count, |j| row(j).t - t);
    core::array::from_fn(|order| {
        let mut change = [0.0; 4];
        for (j, weight) in weights[order][..count].iter().enumerate() {
            for (k, value) in row(j).particle().to_array().into_iter().enumerate() {
                change[k] += weight * (value - base[k]);
            }
        }
        let offset = if order == 0 { base } else { [0.0; 4] };
        Particle::from_array(core::array::from_fn(|k| offset[k] + change[k]))
    })
}

/// The `count` rows around the time `t`.
fn around(rows: &[Row], t: f64, count: usize) -> &[Row] {
    let after = rows.partition_point(|row| row.t <= t);
    &rows[after.saturating_sub(count / 2).min(rows.len() - count)..][..count]
}

/// The particle at the time `t`, from the polynomial through `count` rows.
pub(super) fn interpolate(rows: &[Row], t: f64, count: usize) -> Particle {
    let near = around(rows, t, count);
    derivatives::<1>(t, count, |j| near[j])[0]
}

/// dr*/dt and dφ/dt at the time `t`.
pub(super) fn velocity(rows: &[Row], t: f64) -> (f64, f64) {
    let near = around(rows, t, POINTS);
    let rates = derivatives::<2>(t, POINTS, |j| near[j])[1];
    (rates.rstar, rates.phi)
}

/// The force that keeps the particle off a geodesic at row `index`, over gravity, M/r². It comes
/// from the positions alone, in rows that lie `stride` apart. On a geodesic, with v = dr*/dt,
///
/// ```text
/// v̇ = −(1 − v²)/r² + rΩ²        Ω̇ = −2Ωv (r − 3)/r²
/// ```
fn force_ratio_with_stride(rows: &[Row], index: usize, stride: usize) -> f64 {
    let first =
        index.saturating_sub(POINTS / 2 * stride).min(rows.len() - 1 - (POINTS - 1) * stride);
    let [_, rates, accelerations] =
        derivatives(rows[index].t, POINTS, |j| rows[first + j * stride]);
    let (Radius { r, a }, v, omega) = (Radius::at(rows[index].rstar), rates.rstar, rates.phi);
    let radial = accelerations.rstar + (1.0 - v * v) / (r * r) - r * omega * omega;
    let angular = accelerations.phi + 2.0 * omega * v * (r - 3.0) / (r * r);
    r * r * libm::hypot(radial, r * angular / libm::sqrt(a))
}

/// The force over gravity at row `index`. Rounding of the rows spoils a narrow stencil, and
/// truncation a wide one, while a real force shows in both. So this is the smaller of the two.
pub(super) fn force_ratio_at(rows: &[Row], index: usize) -> f64 {
    let particle = rows[index].particle();
    let r = particle.radius();
    let speed = libm::hypot(particle.p_rstar / particle.energy(), r * particle.frequency());
    let interval = 0.1 * r / speed.max(1.0 / libm::sqrt(r));
    let rows_until = |t: f64| rows.partition_point(|row| row.t <= t);
    let ahead = rows_until(rows[index].t + interval) - 1 - index;
    let behind = index - rows_until(rows[index].t - interval);
    let stride = ahead.max(behind).clamp(1, (rows.len() - 1) / (POINTS - 1));
    force_ratio_with_stride(rows, index, 1).min(force_ratio_with_stride(rows, index, stride))
}

/// The largest force over gravity outside the light ring, from at most 1e5 of the rows.
pub(super) fn force_ratio(rows: &[Row]) -> f64 {
    // At the very ends a polynomial's second derivative is at its least certain.
    let inner = 2..rows.len() - 2;
    let outside = inner.step_by(1 + rows.len() / 100_000).filter(|&k| rows[k].rstar > LIGHT_RING);
    outside.map(|index| force_ratio_at(rows, index)).fold(0.0, f64::max)
}
