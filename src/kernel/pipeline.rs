//! A whole step of four stages in one pass, with the stages' values in registers.
//!
//! Each stage works on what the one before gave a turn earlier, two vectors further back, so that
//! none waits for another. Eight stages would not fit the registers.

use core::ops::Range;

use super::formulas::{Constants, Filter};
use super::loops::Loop;
use super::operator::Operator;
use super::plan::Needs;
use crate::real::Storage;
use crate::simd::{Lanes, MARGIN, Neighbours, ROUND, Recent, Source, Vector, stream};

pub(super) const STAGES: usize = 4;
/// The vectors by which the first stage leads the filter.
const LEAD: usize = 2 * STAGES;

/// For vectors of `lanes` points, and a step that reaches `halo` points.
pub(super) const fn needs(lanes: usize, halo: usize) -> Needs {
    let round = ROUND * lanes;
    Needs { round, overhang: (halo + LEAD * lanes).next_multiple_of(round) }
}

/// One pass over a piece of the grid.
pub(super) struct Pipeline<'a, R> {
    pub operator: &'a Operator<'a, R>,
    pub piece: Range<usize>,
    /// Whether the piece and its halo lie between the layers.
    pub is_flat: bool,
    /// How far the step reaches.
    pub halo: usize,
    /// Ψ and Π, which the pass replaces on the piece.
    pub psi: &'a mut [R],
    pub pi: &'a mut [R],
    pub diagonal: &'a [R],
}

impl<R: Storage> Loop<R> for Pipeline<'_, R> {
    #[inline(always)]
    fn run<L: Lanes<Real = R>, const REACH: usize>(&mut self) {
        // Only the vectors that can use it get a copy.
        if const { L::Vector::JOINS } {
            if self.is_flat {
                self.flat::<L::Vector, REACH>()
            } else {
                self.layer::<L::Vector, REACH>()
            }
        }
    }
}

impl<R: Storage> Pipeline<'_, R> {
    /// Filters the last stage, which `turn` gives two vectors in advance.
    #[inline(always)]
    fn filtered<V: Vector<Real = R>, const REACH: usize, const N: usize>(
        &mut self,
        mut tables: [&[R]; N],
        mut turn: impl FnMut(
            &[Constants<V>; STAGES],
            [Source<'_, V, LEAD>; 2],
            [Source<'_, V, LEAD>; N],
        ) -> [V; 2],
    ) {
        let Needs { round, overhang } = needs(V::LANES, self.halo);
        let first = MARGIN + self.piece.start - overhang;
        for table in &mut tables {
            *table = &table[first..];
        }
        let stencil = self.operator.stencil;
        let stages = Constants::of_four(stencil, &self.operator.tableau.stages);
        let (filter, mut last) = (Filter::new(stencil), [Recent::zeros(); 2]);
        stream::<V, N, LEAD>(
            [overhang / round, (overhang + self.piece.len()) / round],
            [&mut self.psi[first..], &mut self.pi[first..]],
            tables,
            #[inline(always)]
            |start, tables| {
                let filtered = [filter.apply::<REACH>(last[0]), filter.apply::<REACH>(last[1])];
                push(&mut last, turn(&stages, start, tables));
                filtered
            },
        );
    }

    /// Between the layers Π has no stencil, and so passes straight into the next stage's Ψ. The
    /// stages then form two independent chains, of half the length.
    #[inline(always)]
    fn flat<V: Vector<Real = R>, const REACH: usize>(&mut self) {
        // Ψ after each of the first three stages.
        let ([mut first, mut second, mut third], diagonal) = ([Recent::zeros(); 3], self.diagonal);
        self.filtered::<V, REACH, 1>(
            [diagonal],
            #[inline(always)]
            |[a, b, c, d], [psi, pi], [diagonal]| {
                let [psi_start, pi_start, weight] = at([psi, pi, diagonal], 2);
                let last = [
                    d.drift(psi_start, c.kick::<REACH>(pi_start, second, weight)),
                    d.kick::<REACH>(pi_start, third, weight),
                ];
                let [psi_start, pi_start, weight] = at([psi, pi, diagonal], 4);
                second.push(b.drift(psi_start, a.kick::<REACH>(pi_start, psi.ahead(4), weight)));
                third.push(c.drift(psi_start, b.kick::<REACH>(pi_start, first, weight)));
                let [psi_start, pi_start] = at([psi, pi], 6);
                first.push(a.drift(psi_start, pi_start));
                last
            },
        );
    }

    #[inline(always)]
    fn layer<V: Vector<Real = R>, const REACH: usize>(&mut self) {
        // Ψ and Π after each of the first three stages.
        let [mut first, mut second, mut third] = [[Recent::zeros(); 2]; 3];
        let (diagonal, layer) = (self.diagonal, self.operator.layer);
        self.filtered::<V, REACH, 5>(
            [diagonal, layer[0], layer[1], layer[2], layer[3]],
            #[inline(always)]
            |[a, b, c, d], start, tables| {
                let last = stage::<V, REACH>(d, 2, start, third, tables);
                push(&mut third, stage::<V, REACH>(c, 4, start, second, tables));
                push(&mut second, stage::<V, REACH>(b, 6, start, first, tables));
                let initial = [start[0].ahead(LEAD), start[1].ahead(LEAD)];
                push(&mut first, stage::<V, REACH>(a, LEAD, start, initial, tables));
                last
            },
        );
    }
}

#[inline(always)]
fn push<V: Vector>(recent: &mut [Recent<V>; 2], [psi, pi]: [V; 2]) {
    recent[0].push(psi);
    recent[1].push(pi);
}

/// The vector of each array that is `distance` vectors in advance.
#[inline(always)]
fn at<V: Vector, const N: usize>(arrays: [Source<'_, V, LEAD>; N], distance: usize) -> [V; N] {
    let mut vectors = [arrays[0].ahead(distance).at(0); N];
    for k in 1..N {
        vectors[k] = arrays[k].ahead(distance).at(0);
    }
    vectors
}

/// A stage in a layer, `distance` vectors in advance.
#[inline(always)]
fn stage<V: Vector, const REACH: usize>(
    constants: &Constants<V>,
    distance: usize,
    start: [Source<'_, V, LEAD>; 2],
    previous: [impl Neighbours<V>; 2],
    tables: [Source<'_, V, LEAD>; 5],
) -> [V; 2] {
    let [diagonal, coefficients @ ..] = at(tables, distance);
    constants.layer::<REACH>(at(start, distance), previous, diagonal, coefficients)
}
