//! A step of four stages between the layers, in three passes and the filter over each tile.
//!
//! There Π has no stencil, and so passes straight into the next stage's Ψ without being stored. That
//! saves a third of the loads and stores. With Ψₖ for Ψ after k stages, the passes give Ψ₁ and Ψ₂,
//! then Ψ₃ and Ψ₄, and last Π₄. They trail each other as those of the `wavefront` do.

use core::ops::Range;

use super::formulas::Constants;
use super::loops::{FilterLoop, LIGHT, Loop};
use super::operator::FieldStep;
use super::wavefront::{tile_length, window_size};
use crate::real::Storage;
use crate::simd::{Ahead, Lanes, MARGIN, Neighbours, Vector, sweep};

/// A grid up to this long stays in a near cache, and fetching it in advance only takes time.
const NEAR_POINTS: usize = 30_000;

/// It replaces U on a `piece` whose halo holds neither a layer nor a source.
pub(super) struct Chain<'a, 'b, R> {
    pub step: &'a mut FieldStep<'b, R>,
    pub piece: Range<usize>,
}

impl<R: Storage> Loop<R> for Chain<'_, '_, R> {
    #[inline(always)]
    fn run<L: Lanes<Real = R>, const REACH: usize>(&mut self) {
        // Only the vectors that use it get a copy.
        if const { !L::Vector::CHAINS } {
            return;
        }
        let FieldStep { operator, diagonal, psi, pi, scratch, .. } = self.step;
        let (stencil, size) = (operator.stencil, window_size::<R>(operator.points, 1));
        let [a, b, c, d] = Constants::of_four(stencil, &operator.tableau.stages);
        let (early, late) = scratch[..4 * size].split_at_mut(2 * size);
        let ((first, second), (third, fourth)) =
            (early.split_at_mut(size), late.split_at_mut(size));
        let lag = (REACH + 1).next_multiple_of(L::POINTS);
        let (mut front, end) = (self.piece.start - 3 * lag, self.piece.end + 3 * lag);
        while front < end {
            // All arrays begin at `origin`.
            let (origin, length) = (front - 4 * lag, tile_length::<R>(1).min(end - front));
            let (psi, pi, diagonal) = (&mut psi[origin..], &mut pi[origin..], &diagonal[origin..]);
            let points = |pass: usize| (4 - pass) * lag..(4 - pass) * lag + length;
            let ahead = Ahead::new([&*psi, &*pi, diagonal], points(0).end, length, 2);
            let ahead = Some(ahead).filter(|_| operator.points > NEAR_POINTS);
            sweep::<L, LIGHT, 3, 0, 2>(
                points(0),
                [psi, pi, diagonal],
                [],
                [first, second],
                None,
                #[inline(always)]
                |[psi, pi, diagonal], [], _| {
                    let first_pi = a.kick::<REACH>(pi.at(0), psi, diagonal.at(0));
                    [a.drift(psi.at(0), pi.at(0)), b.drift(psi.at(0), first_pi)]
                },
            );
            sweep::<L, LIGHT, 5, 0, 2>(
                points(1),
                [psi, pi, diagonal, first, second],
                [],
                [third, fourth],
                ahead.map(|ahead| ahead.turn(0)),
                #[inline(always)]
                |[psi, pi, diagonal, first, second], [], _| {
                    let [psi, pi, diagonal] = [psi.at(0), pi.at(0), diagonal.at(0)];
                    [
                        c.drift(psi, b.kick::<REACH>(pi, first, diagonal)),
                        d.drift(psi, c.kick::<REACH>(pi, second, diagonal)),
                    ]
                },
            );
            // Π₄ takes the place of Ψ₁.
            sweep::<L, LIGHT, 3, 0, 1>(
                points(2),
                [pi, diagonal, third],
                [],
                [first],
                ahead.map(|ahead| ahead.turn(1)),
                #[inline(always)]
                |[pi, diagonal, third], [], _| [d.kick::<REACH>(pi.at(0), third, diagonal.at(0))],
            );
            let own = lag.max(self.piece.start.saturating_sub(origin))..points(3).end;
            for (from, to) in [(&*fourth, psi), (&*first, pi)] {
                FilterLoop { stencil, points: own.clone(), from, to }.run::<L, REACH>();
            }
            for window in [&mut *first, &mut *second, &mut *third, &mut *fourth] {
                window.copy_within(MARGIN + length..MARGIN + length + 4 * lag, MARGIN);
            }
            front += length;
        }
    }
}
