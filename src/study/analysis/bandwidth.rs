//! The noise and the highest frequency of one mode, measured from its samples.

use core::f64::consts::PI;

use serde::{Deserialize, Serialize};

use crate::study::plan::Plan;
use crate::study::report::Report;
use crate::{Complex, Mode, Wave};

/// The weights of the eighth difference.
const DIFFERENCE: [f64; 9] = [1.0, -8.0, 28.0, -56.0, 70.0, -56.0, 28.0, -8.0, 1.0];

/// The mean square of that difference for noise of unit power.
///
/// Dissipation damps the wavenumber k by exp(−εN sin^(p+2)(kh/2)) over N cells, which bounds the
/// band of noise that reaches null infinity. The difference multiplies the power at the frequency
/// ω by (2 sin(ωΔ/2))¹⁶, and its mean over the band is some thirty times less than at the edge.
fn noise_gain(plan: &Plan) -> f64 {
    let scheme = &plan.config.scheme;
    // The finest grid lets the most through.
    let grid = match plan.roughly_following() {
        Ok(config) => config.subgrid(0).grid(scheme),
        Err(_) => plan.config.grid(),
    };
    let cells = (grid.points - grid.interior().start) as f64;
    let sine = (scheme.dissipation * cells).powf(-1.0 / f64::from(scheme.order + 2)).min(1.0);
    let half_turn = sine.asin() * plan.analysis_interval() / scheme.spacing;
    (2.0 * half_turn.min(0.5 * PI).sin()).powi(16) / 30.0
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Bandwidth {
    /// The latest values of Π, the newest last.
    recent: [Complex<f64>; DIFFERENCE.len()],
    samples: u64,
    /// The sums of |Π|², and of the square of its eighth difference.
    signal: f64,
    roughness: f64,
    /// The largest |Π|² and |∂tΠ|².
    largest_rate: f64,
    largest_acceleration: f64,
}

impl Bandwidth {
    pub fn push(&mut self, wave: &Wave) {
        self.recent.copy_within(1.., 0);
        self.recent[DIFFERENCE.len() - 1] = wave.pi;
        self.samples += 1;
        if self.samples >= DIFFERENCE.len() as u64 {
            let difference: Complex<f64> =
                self.recent.iter().zip(DIFFERENCE).map(|(pi, weight)| pi * weight).sum();
            self.roughness += difference.norm_sqr();
            self.signal += wave.pi.norm_sqr();
        }
        self.largest_rate = self.largest_rate.max(wave.pi.norm_sqr());
        self.largest_acceleration = self.largest_acceleration.max(wave.pi_dot.norm_sqr());
    }

    /// The share of the mode's energy that is noise. A wave that the grid resolves is smooth from
    /// step to step and all but drops out of a high difference, while round-off does not.
    pub fn noise_share(&self, plan: &Plan) -> f64 {
        if self.signal > 0.0 { self.roughness / (noise_gain(plan) * self.signal) } else { 0.0 }
    }

    /// The latest |Π|².
    pub fn last_power(&self) -> f64 {
        self.recent[DIFFERENCE.len() - 1].norm_sqr()
    }

    pub fn largest_power(&self) -> f64 {
        self.largest_rate
    }

    /// A frequency that the mode reaches for certain. By Bernstein's inequality, a signal with none
    /// above ω has max|∂tΠ| ≤ ω max|Π|.
    pub fn frequency(&self) -> f64 {
        if self.largest_rate > 0.0 {
            (self.largest_acceleration / self.largest_rate).sqrt()
        } else {
            0.0
        }
    }
}

/// Warns if rows `dt_out` apart alias some of the modes, which reach the given frequencies.
pub(super) fn warn_of_aliasing(frequencies: &[(Mode, f64)], dt_out: f64, report: &mut Report) {
    let highest = frequencies.iter().map(|&(_, omega)| omega).fold(0.0, f64::max);
    let aliased = frequencies.iter().filter(|&&(_, omega)| omega * dt_out > PI);
    let modes: Vec<Mode> = aliased.map(|&(mode, _)| mode).collect();
    let what = format!(
        "aliased, since they turn by up to {:.1} radians between rows that are dt_out = {dt_out} \
         apart. Each row is right, but interpolation or a spectrum is off by the whole amplitude; \
         lower --dt-out below {:.2}",
        highest * dt_out,
        0.8 * PI / highest
    );
    report.warn_of_modes(&modes, &what);
}
