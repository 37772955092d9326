//! Samples of a worldline, and the polynomials through them.

use bytemuck::{Pod, Zeroable};

use crate::geometry::kerr::Geodesic;
use crate::geometry::{Frame, Hole};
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

/// The velocity that a hovering observer measures.
pub(super) struct Velocity {
    pub radial: f64,
    pub tangential: f64,
    pub frame: Frame,
}

impl Velocity {
    /// From dr*/dt and dφ/dt, which `rates` has.
    fn new(frame: Frame, rates: Particle) -> Self {
        let tangential = frame.circumference * (rates.phi - frame.dragging) / frame.lapse;
        Self { radial: frame.stretch * rates.rstar, tangential, frame }
    }

    pub fn of_row(hole: Hole, rows: &[Row], index: usize) -> Self {
        let Row { t, rstar, .. } = rows[index];
        let near = around(rows, t, POINTS);
        Self::new(hole.frame(rstar), derivatives::<2>(t, POINTS, |j| near[j])[1])
    }

    pub fn speed(&self) -> f64 {
        libm::hypot(self.radial, self.tangential)
    }

    /// It is NaN beyond the speed of light.
    fn lorentz_factor(&self) -> f64 {
        1.0 / libm::sqrt(1.0 - self.speed() * self.speed())
    }

    /// p_r* and p_φ.
    pub fn momenta(&self) -> (f64, f64) {
        let (Frame { lapse, circumference, stretch, .. }, gamma) =
            (self.frame, self.lorentz_factor());
        (gamma * lapse * stretch * self.radial, gamma * circumference * self.tangential)
    }

    pub fn energy(&self) -> f64 {
        self.frame.lapse * self.lorentz_factor() + self.frame.dragging * self.momenta().1
    }
}

/// The force that keeps the particle off a geodesic at row `index`, over gravity, M/r². It comes
/// from the positions alone, in rows that lie `stride` apart. On a geodesic without spin, with v = dr*/dt,
///
/// ```text
/// v̇ = −(1 − v²)/r² + rΩ²        Ω̇ = −2Ωv (r − 3)/r²
/// ```
fn force_ratio_with_stride(hole: Hole, rows: &[Row], index: usize, stride: usize) -> f64 {
    let first =
        index.saturating_sub(POINTS / 2 * stride).min(rows.len() - 1 - (POINTS - 1) * stride);
    let [_, rates, accelerations] =
        derivatives(rows[index].t, POINTS, |j| rows[first + j * stride]);
    let (rstar, frame) = (rows[index].rstar, hole.frame(rows[index].rstar));
    let (r, v, omega) = (frame.r, rates.rstar, rates.phi);
    let (radial, angular) = match hole.kerr() {
        Some(kerr) => {
            let (p_rstar, p_phi) = Velocity::new(frame, rates).momenta();
            let free = Geodesic::new(&kerr, rstar, p_rstar, p_phi).rates;
            (free.rstar.rate, free.phi.rate)
        }
        None => {
            (r * omega * omega - (1.0 - v * v) / (r * r), -2.0 * omega * v * (r - 3.0) / (r * r))
        }
    };
    let tangential = frame.circumference * (accelerations.phi - angular) / frame.lapse;
    r * r * libm::hypot(accelerations.rstar - radial, tangential)
}

/// The force over gravity at row `index`. Rounding of the rows spoils a narrow stencil, and
/// truncation a wide one, while a real force shows in both. So this is the smaller of the two.
pub(super) fn force_ratio_at(hole: Hole, rows: &[Row], index: usize) -> f64 {
    let particle = rows[index].particle();
    let r = hole.radius_at(particle.rstar);
    let speed = libm::hypot(particle.p_rstar / hole.energy(particle), r * hole.frequency(particle));
    let interval = 0.1 * r / speed.max(1.0 / libm::sqrt(r));
    let rows_until = |t: f64| rows.partition_point(|row| row.t <= t);
    let ahead = rows_until(rows[index].t + interval) - 1 - index;
    let behind = index - rows_until(rows[index].t - interval);
    let stride = ahead.max(behind).clamp(1, (rows.len() - 1) / (POINTS - 1));
    force_ratio_with_stride(hole, rows, index, 1)
        .min(force_ratio_with_stride(hole, rows, index, stride))
}

/// The largest force over gravity outside the light ring, from at most 1e5 of the rows.
pub(super) fn force_ratio(hole: Hole, rows: &[Row]) -> f64 {
    // At the very ends a polynomial's second derivative is at its least certain.
    let inner = 2..rows.len() - 2;
    let is_outside = |&index: &usize| rows[index].rstar > hole.light_ring_rstar(rows[index].p_phi);
    let outside = inner.step_by(1 + rows.len() / 100_000).filter(is_outside);
    outside.map(|index| force_ratio_at(hole, rows, index)).fold(0.0, f64::max)
}
