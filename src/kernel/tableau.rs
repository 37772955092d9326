//! The constants of a step's stages.

use num_traits::{One, Zero};

use crate::real::{Scalar, Storage, power};

/// The most times at which one step samples its source.
pub(crate) const MAX_TIMES: usize = 5;

/// The stages of a long step. It is of eighth order too, and stable for ω dt up to 6.9, which is
/// twice as far as eight stages reach.
pub(crate) const LONG_STAGES: usize = 12;
/// What a long step has in place of the divisors 9 to 12 of the exponential series. They come from a
/// numerical search for the strongest damping of ω dt from 5 to 6.9, among those that are stable.
const LONG_DIVISORS: [f64; LONG_STAGES - 8] = [9.1, 10.25, 14.65, 13.75];

/// One stage: Ψ gains `shares[0]`·Π, and Π gains `shares[1]` times the operator's sum, and
/// `forcing[j]` times the forcing at time j.
#[derive(Clone, Copy)]
pub(crate) struct Stage<R> {
    pub shares: [R; 2],
    pub forcing: [R; MAX_TIMES],
}

/// The stages of a step, in the order in which they run.
#[derive(Clone)]
pub(crate) struct Tableau<R> {
    pub stages: heapless::Vec<Stage<R>, LONG_STAGES>,
    pub times: usize,
}

impl<R: Storage> Tableau<R> {
    /// Gauss–Lobatto nodes on [0, 1] with their weights: three for 4 stages, five for more.
    pub fn quadrature(stages: usize) -> heapless::Vec<[R::Wide; 2], MAX_TIMES> {
        let ratio = |above: f64, below: f64| R::Wide::from(above) / below;
        let node = |place: f64, weight: R::Wide| [R::Wide::from(place), weight];
        if stages == 4 {
            let end = ratio(1.0, 6.0);
            return [node(0.0, end), node(0.5, ratio(2.0, 3.0)), node(1.0, end)].into();
        }
        let (end, side, offset) = (ratio(1.0, 20.0), ratio(49.0, 180.0), ratio(3.0, 28.0).sqrt());
        let middle = node(0.5, ratio(16.0, 45.0));
        [node(0.0, end), [-offset + 0.5, side], middle, [offset + 0.5, side], node(1.0, end)].into()
    }

    /// `unit` is the acceleration that one unit of the operator's sum stands for.
    pub fn new(stages: usize, time_step: R::Wide, unit: R::Wide) -> Self {
        let quadrature = Self::quadrature(stages);
        let stage = |k: usize| {
            let weighted = |factor: R::Wide, [node, weight]: [R::Wide; 2]| {
                factor * weight * power(R::Wide::one() - node, k as u32)
            };
            let (mut share, mut factor) = (time_step / (k + 1) as f64, time_step);
            if k >= 8 {
                // The forcing's weights must add up to the share, or a static field would not stay so.
                let mut sum = R::Wide::zero();
                for &node in &quadrature {
                    sum = sum + weighted(R::Wide::one(), node);
                }
                share = time_step / LONG_DIVISORS[k - 8];
                factor = share / sum;
            }
            let mut forcing = [R::zeroed(); MAX_TIMES];
            for (entry, &node) in forcing.iter_mut().zip(&quadrature) {
                *entry = R::narrow(weighted(factor, node));
            }
            Stage { shares: [share, share * unit].map(R::narrow), forcing }
        };
        Self { stages: (0..stages).rev().map(stage).collect(), times: quadrature.len() }
    }

    /// The same for a spacing and a time step that are `factor` times as long, a power of two.
    pub fn coarsened(&self, factor: f64) -> Self {
        let (mut tableau, scale) =
            (self.clone(), |value: R, by: f64| R::narrow(value.widen() * by));
        for Stage { shares, forcing } in &mut tableau.stages {
            *shares = [scale(shares[0], factor), scale(shares[1], 1.0 / factor)];
            for weight in forcing {
                *weight = scale(*weight, factor);
            }
        }
        tableau
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex;

    use super::{LONG_STAGES, Tableau};

    /// The factor by which a long step multiplies a solution of U̇ = λU, where z = λ dt.
    fn amplification(z: Complex<f64>) -> Complex<f64> {
        let stages = Tableau::<f64>::new(LONG_STAGES, 1.0, 1.0).stages;
        stages.iter().fold(1.0.into(), |y, stage| 1.0 + z * y * stage.shares[0])
    }

    #[test]
    fn a_long_step_is_of_eighth_order_and_stable_for_waves_and_damped_waves() {
        let error = |z: Complex<f64>| (amplification(z) - z.exp()).norm();
        let order = (error(Complex::new(0.0, 0.5)) / error(Complex::new(0.0, 0.25))).log2() - 1.0;
        assert!((7.8..8.8).contains(&order), "{order}");
        for k in 0..=1000 {
            let omega = 0.0069 * f64::from(k);
            let damping = 0.4 * (6.9 * 6.9 - omega * omega).max(0.0).sqrt();
            for z in [Complex::new(0.0, omega), Complex::new(-damping, omega)] {
                assert!(amplification(z).norm() < 1.0 + 1e-14, "{z}");
            }
        }
    }
}
