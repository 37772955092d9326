//! The constants of a step's stages.

use num_traits::One;

use crate::real::{Scalar, Storage, power};

/// The most times at which one step samples its source.
pub(crate) const MAX_TIMES: usize = 5;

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
    pub stages: heapless::Vec<Stage<R>, 8>,
    pub times: usize,
}

impl<R: Storage> Tableau<R> {
    /// Gauss–Lobatto nodes on [0, 1] with their weights: three for 4 stages, five for 8.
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
            let mut forcing = [R::zeroed(); MAX_TIMES];
            for (entry, &[node, weight]) in forcing.iter_mut().zip(&quadrature) {
                *entry = R::narrow(time_step * weight * power(R::Wide::one() - node, k as u32));
            }
            let share = time_step / (k + 1) as f64;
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
