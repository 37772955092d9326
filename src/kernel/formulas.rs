//! A stage and the filter, on one vector.
//!
//! A point gets the same operations in the same order whatever the lanes hold and wherever its
//! neighbours come from, and so the same bits.

use super::stencil::Stencil;
use super::tableau::Stage;
use crate::simd::{Neighbours, Vector};

#[inline(always)]
pub(super) fn splat_all<V: Vector, const N: usize>(values: &[V::Real; N]) -> [V; N] {
    let mut vectors = [V::splat(values[0]); N];
    for k in 1..N {
        vectors[k] = V::splat(values[k]);
    }
    vectors
}

/// S₂f if `EVEN`, else S₁f.
#[inline(always)]
pub(super) fn neighbours<V: Vector, const REACH: usize, const EVEN: bool>(
    f: impl Neighbours<V>,
    weights: &[V; 4],
) -> V {
    let mut sum = if EVEN { f.at(1) + f.at(-1) } else { f.at(1) - f.at(-1) };
    for k in 2..REACH as isize + 1 {
        let pair = if EVEN { f.at(k) + f.at(-k) } else { f.at(k) - f.at(-k) };
        sum = weights[k as usize - 1].mul_add(pair, sum);
    }
    sum
}

/// The constants of one stage.
pub(super) struct Constants<V> {
    second: [V; 4],
    first: [V; 4],
    shares: [V; 2],
}

impl<V: Vector> Constants<V> {
    #[inline(always)]
    pub fn new(stencil: &Stencil<V::Real>, stage: &Stage<V::Real>) -> Self {
        let (second, first) = (splat_all(&stencil.second), splat_all(&stencil.first));
        Self { second, first, shares: splat_all(&stage.shares) }
    }

    /// Those of each stage of a step of four.
    #[inline(always)]
    pub fn of_four(stencil: &Stencil<V::Real>, stages: &[Stage<V::Real>]) -> [Self; 4] {
        [
            Self::new(stencil, &stages[0]),
            Self::new(stencil, &stages[1]),
            Self::new(stencil, &stages[2]),
            Self::new(stencil, &stages[3]),
        ]
    }

    /// Ψ, from Π of the stage before.
    #[inline(always)]
    pub fn drift(&self, psi_start: V, pi: V) -> V {
        self.shares[0].mul_add(pi, psi_start)
    }

    /// Π between the layers, where it needs only Ψ of the stage before.
    #[inline(always)]
    pub fn kick<const REACH: usize>(&self, pi_start: V, psi: impl Neighbours<V>, diagonal: V) -> V {
        let sum = diagonal.mul_add(psi.at(0), neighbours::<V, REACH, true>(psi, &self.second));
        self.shares[1].mul_add(sum, pi_start)
    }

    /// Ψ and Π in a layer. With the flat region's coefficients, Π has the bits of `kick`.
    #[inline(always)]
    pub fn layer<const REACH: usize>(
        &self,
        [psi_start, pi_start]: [V; 2],
        [psi, pi]: [impl Neighbours<V>; 2],
        diagonal: V,
        c: [V; 4],
    ) -> [V; 2] {
        let terms = self.terms_in_pi::<REACH>(pi, [c[2], c[3]]);
        let next_pi = self.layer_kick::<REACH>([pi_start, terms], psi, diagonal, [c[0], c[1]]);
        [self.drift(psi_start, pi.at(0)), next_pi]
    }

    /// The terms of a layer's acceleration that hold Π.
    #[inline(always)]
    pub fn terms_in_pi<const REACH: usize>(&self, pi: impl Neighbours<V>, c: [V; 2]) -> V {
        c[0].mul_add(self.slope::<REACH>(pi), c[1] * pi.at(0))
    }

    /// Π in a layer, given those terms.
    #[inline(always)]
    pub fn layer_kick<const REACH: usize>(
        &self,
        [pi_start, terms]: [V; 2],
        psi: impl Neighbours<V>,
        diagonal: V,
        c: [V; 2],
    ) -> V {
        let terms = c[1].mul_add(self.slope::<REACH>(psi), terms);
        self.kick_with::<REACH>([pi_start, terms], psi, diagonal, c[0])
    }

    /// Ψ and the momentum P in a layer. With the flat region's coefficients, they have the bits of
    /// `drift` and `kick`.
    #[inline(always)]
    pub fn layer_with_momentum<const REACH: usize>(
        &self,
        [psi_start, momentum_start]: [V; 2],
        (psi, momentum): (impl Neighbours<V>, V),
        diagonal: V,
        c: [V; 4],
    ) -> [V; 2] {
        let slope = self.slope::<REACH>(psi);
        let pi = c[2].mul_add(slope, c[3].mul_add(psi.at(0), momentum));
        let next = self.kick_with::<REACH>([momentum_start, c[1] * slope], psi, diagonal, c[0]);
        [self.drift(psi_start, pi), next]
    }

    #[inline(always)]
    fn slope<const REACH: usize>(&self, f: impl Neighbours<V>) -> V {
        neighbours::<V, REACH, false>(f, &self.first)
    }

    /// `kick`, with the sum of the terms that only a layer has, and a weight on Ψ″.
    #[inline(always)]
    fn kick_with<const REACH: usize>(
        &self,
        [start, terms]: [V; 2],
        psi: impl Neighbours<V>,
        diagonal: V,
        weight: V,
    ) -> V {
        let sum = weight.mul_add(neighbours::<V, REACH, true>(psi, &self.second), terms);
        self.shares[1].mul_add(diagonal.mul_add(psi.at(0), sum), start)
    }
}

/// Kreiss–Oliger dissipation.
pub(super) struct Filter<V> {
    weights: [V; 5],
    damping: V,
}

impl<V: Vector> Filter<V> {
    #[inline(always)]
    pub fn new(stencil: &Stencil<V::Real>) -> Self {
        Self { weights: splat_all(&stencil.filter), damping: V::splat(stencil.damping) }
    }

    #[inline(always)]
    pub fn apply<const REACH: usize>(&self, f: impl Neighbours<V>) -> V {
        let farthest = REACH as isize + 1;
        let mut sum = self.weights[0].mul_add(f.at(0), f.at(farthest) + f.at(-farthest));
        for k in 1..farthest {
            sum = self.weights[k as usize].mul_add(f.at(k) + f.at(-k), sum);
        }
        self.damping.mul_add(sum, f.at(0))
    }
}
