//! The time step of complex fields that a constant matrix couples, with stencils of eighth order.
//!
//! Lanes hold neighbouring points. Each field is called a node, and has four rows: the real and the
//! imaginary part of Ψ, and then of Π. With the stencil's sums S₂ and S₁, its acceleration is
//!
//! ```text
//! mobility · [c₂S₂Ψ + c₁S₁Ψ + b₁S₁Π + (b₀ + i cosine·b_c)Π + c₀Ψ + c_M Σ matrix·Ψ]
//! ```

use core::ops::Range;

use super::formulas::{Filter, neighbours, splat_all};
use super::stencil::Stencil;
use super::tableau::{MAX_TIMES, Stage};
use crate::geometry::MAX_NODES;
use crate::real::{Precision, Storage};
use crate::simd::{
    Arranged, Column, Job, MARGIN, Neighbours, Reading, Supported, Vector, Vectorised, WIDEST,
    load, store, sweep,
};

const REACH: usize = 4;
/// The rows of `coefficients`: c₂, c₁ (two), b₁, b₀ (two), b_c, c₀ (two) and c_M.
pub(crate) const COEFFICIENTS: usize = 10;
/// The matrix is applied to this many nodes at once.
pub(crate) const BLOCK: usize = 4;
/// An edge has S₁ and S₂ of the `MARGIN` points nearest an end, as a dense matrix. For each of this
/// many columns, from the end inward, it has the weights in S₁ and then those in S₂.
pub(crate) const EDGE_POINTS: usize = MARGIN + REACH;
pub(crate) const EDGE_VALUES: usize = EDGE_POINTS * 2 * MARGIN;
/// The complex profiles of which the forcing is a mixture.
pub(crate) const PROFILES: usize = 3;

/// The operator of one set of nodes. Its rows have `stride` values, and a margin at each end.
pub(crate) struct Coupled<'a, R> {
    pub stencil: &'a Stencil<R>,
    pub points: usize,
    pub stride: usize,
    /// Where c₂ = 1, and b₁ and the imaginary part of c₁ vanish.
    pub flat: Range<usize>,
    pub coefficients: &'a [R],
    /// A row, and a number, for each node.
    pub mobilities: &'a [R],
    pub cosines: &'a [R],
    /// For each block of rows, for each column, the entries of those rows.
    pub matrix: &'a [R],
    /// That of the first point, and that of the last.
    pub edges: &'a [R],
}

/// The forcing of Π on `points`, whose ends are multiples of `MARGIN`.
pub(crate) struct Mixture<'a, R> {
    pub points: Range<usize>,
    /// For each time, for each profile: its real and its imaginary part on those points.
    pub profiles: &'a [R],
    /// For each node, the weight of each profile.
    pub weights: &'a [R],
}

/// One step of one set of nodes.
pub struct CoupledStep<'a, R> {
    pub(crate) operator: Coupled<'a, R>,
    pub(crate) stages: &'a [Stage<R>],
    pub(crate) fields: &'a mut [R],
    pub(crate) forcing: Option<Mixture<'a, R>>,
    /// Room for the fields twice over. With a single stage, its result is left at the start of
    /// this, and the fields stay as they are.
    pub(crate) scratch: &'a mut [R],
    /// For each stage, for each node: the complex Ψ at the last point that went into that stage.
    pub(crate) at_end: &'a mut [R],
}

/// A row's values on one vector of points, and its sums S₁ and S₂ there.
trait Differences<V: Vector> {
    fn of(&self, column: &Column<'_, V, Reading>, node: usize, row: usize) -> [V; 3];
}

struct Centred<V> {
    first: [V; 4],
    second: [V; 4],
}

impl<V: Vector> Differences<V> for Centred<V> {
    #[inline(always)]
    fn of(&self, column: &Column<'_, V, Reading>, node: usize, row: usize) -> [V; 3] {
        let f = column.surroundings(node, row);
        [
            f.at(0),
            neighbours::<V, REACH, false>(f, &self.first),
            neighbours::<V, REACH, true>(f, &self.second),
        ]
    }
}

/// Near an end. `weights` begin at the row of the vector's first point.
struct Dense<'a, R> {
    weights: &'a [R],
    rows: &'a [R],
    stride: usize,
    end: usize,
    inward: isize,
}

impl<V: Vector> Differences<V> for Dense<'_, V::Real> {
    #[inline(always)]
    fn of(&self, own: &Column<'_, V, Reading>, node: usize, row: usize) -> [V; 3] {
        let values = &self.rows[(4 * node + row) * self.stride..];
        let mut sums = [V::splat(bytemuck::Zeroable::zeroed()); 2];
        for column in 0..(V::LANES + REACH).max(2 * REACH + 2) {
            let at = (MARGIN + self.end).wrapping_add_signed(self.inward * column.cast_signed());
            let (value, weights) = (V::splat(values[at]), &self.weights[column * 2 * MARGIN..]);
            sums = [
                load::<V>(weights).mul_add(value, sums[0]),
                load::<V>(&weights[MARGIN..]).mul_add(value, sums[1]),
            ];
        }
        [own.get(node, row), sums[0], sums[1]]
    }
}

/// One stage, from the fields at the `start` of the step and after the stage `before`.
struct StagePass<'a, R> {
    operator: &'a Coupled<'a, R>,
    stage: &'a Stage<R>,
    forcing: Option<&'a Mixture<'a, R>>,
    start: &'a [R],
    before: &'a [R],
    next: &'a mut [R],
}

/// Σ matrix·Ψ for each node, in its real and imaginary part.
type Mixed<V> = [[V; 2]; MAX_NODES.next_multiple_of(BLOCK)];

impl<R: Storage> StagePass<'_, R> {
    #[inline(always)]
    fn mix<V: Vector<Real = R>>(&self, before: &Column<'_, V, Reading>, mixed: &mut Mixed<V>) {
        let nodes = self.operator.cosines.len();
        for block in 0..nodes.div_ceil(BLOCK) {
            let mut sums = [[V::splat(R::zeroed()); 2]; BLOCK];
            let entries = &self.operator.matrix[block * nodes * BLOCK..][..nodes * BLOCK];
            let entries: &[[R; BLOCK]] = entries.as_chunks().0;
            for (column, entries) in entries[..nodes].iter().enumerate() {
                let (re, im) = (before.get(column, 0), before.get(column, 1));
                for row in 0..BLOCK {
                    let entry = V::splat(entries[row]);
                    sums[row] = [entry.mul_add(re, sums[row][0]), entry.mul_add(im, sums[row][1])];
                }
            }
            mixed[block * BLOCK..][..BLOCK].copy_from_slice(&sums);
        }
    }

    /// The stage on the vector of points from `point` on.
    #[inline(always)]
    fn vector<V: Vector<Real = R>, const FLAT: bool>(
        &mut self,
        point: usize,
        differences: &impl Differences<V>,
        mixed: &mut Mixed<V>,
    ) {
        let Coupled { stride, coefficients, mobilities, cosines, .. } = *self.operator;
        let (at, shape) = (MARGIN + point, [cosines.len(), stride, point]);
        let (before, start) =
            (Column::reading(self.before, shape), Column::<V, _>::reading(self.start, shape));
        self.mix(&before, mixed);
        let mut next = Column::writing(self.next, shape);
        let mut c = [V::splat(R::zeroed()); COEFFICIENTS];
        for (row, value) in c.iter_mut().enumerate() {
            *value = load(&coefficients[row * stride + at..]);
        }
        let [
            second,
            first_re,
            first_im,
            pi_first,
            pi_re,
            pi_im,
            pi_cosine,
            psi_re,
            psi_im,
            of_mixed,
        ] = c;
        let [drift, kick] = splat_all::<V, 2>(&self.stage.shares);
        for (node, &cosine) in cosines.iter().enumerate() {
            before.fetch(node, 2);
            // Narrower vectors lose more by these hints than they gain.
            if size_of::<V>() >= WIDEST {
                start.fetch(node, 1);
                next.fetch(node, 1);
            }
            let psi = [differences.of(&before, node, 0), differences.of(&before, node, 1)];
            let pi = [differences.of(&before, node, 2), differences.of(&before, node, 3)];
            let pi_im = V::splat(cosine).mul_add(pi_cosine, pi_im);
            let kick = kick * load(&mobilities[node * stride + at..]);
            for part in 0..2 {
                let ([value, slope, curvature], other) = (psi[part], 1 - part);
                let mut own = if FLAT {
                    curvature
                } else {
                    pi_first.mul_add(pi[part][1], second * curvature)
                };
                own = psi_re.mul_add(value, first_re.mul_add(slope, own));
                own = pi_re.mul_add(pi[part][0], of_mixed.mul_add(mixed[node][part], own));
                // What the imaginary parts of the coefficients make of the field's other part.
                let mut crossed = pi_im.mul_add(pi[other][0], psi_im * psi[other][0]);
                if !FLAT {
                    crossed = first_im.mul_add(psi[other][1], crossed);
                }
                let sum = if part == 0 { own - crossed } else { own + crossed };
                next.set(node, part, drift.mul_add(pi[part][0], start.get(node, part)));
                next.set(node, 2 + part, kick.mul_add(sum, start.get(node, 2 + part)));
            }
        }
    }

    #[inline(always)]
    fn force<V: Vector<Real = R>>(&mut self, forcing: &Mixture<'_, R>) {
        let (stride, count) = (self.operator.stride, forcing.points.len());
        let of_time: [V; MAX_TIMES] = splat_all(&self.stage.forcing);
        let times = forcing.profiles.len() / (2 * PROFILES * count);
        for vector in 0..count / V::LANES {
            let (offset, mut sums) = (vector * V::LANES, [V::splat(R::zeroed()); 2 * PROFILES]);
            for (time, share) in of_time[..times].iter().enumerate() {
                for (row, sum) in sums.iter_mut().enumerate() {
                    let profile =
                        load(&forcing.profiles[(time * 2 * PROFILES + row) * count + offset..]);
                    *sum = share.mul_add(profile, *sum);
                }
            }
            let at = MARGIN + forcing.points.start + offset;
            for node in 0..self.operator.cosines.len() {
                let mobility: V = load(&self.operator.mobilities[node * stride + at..]);
                for part in 0..2 {
                    let mut total = V::splat(R::zeroed());
                    for profile in 0..PROFILES {
                        let weight = V::splat(forcing.weights[node * PROFILES + profile]);
                        total = weight.mul_add(sums[2 * profile + part], total);
                    }
                    let pi = &mut self.next[(4 * node + 2 + part) * stride + at..];
                    store(mobility.mul_add(total, load(pi)), pi);
                }
            }
        }
    }
}

impl<R: Storage> Job<R> for StagePass<'_, R> {
    #[inline(always)]
    fn run<V: Vector<Real = R>>(mut self) {
        let Coupled { stencil, points, ref flat, edges, .. } = *self.operator;
        let centred =
            Centred::<V> { first: splat_all(&stencil.first), second: splat_all(&stencil.second) };
        let mixed: &mut Mixed<V> = &mut [[V::splat(R::zeroed()); 2]; _];
        // The points at each end whose stencil is one-sided, in whole vectors.
        let edge = REACH.next_multiple_of(V::LANES);
        let mut point = edge;
        while point < points - edge {
            // A second copy of this loop in double-double would cost more in the build than it saves.
            if R::PRECISION != Precision::Dd && flat.start <= point && point + V::LANES <= flat.end
            {
                self.vector::<V, true>(point, &centred, mixed);
            } else {
                self.vector::<V, false>(point, &centred, mixed);
            }
            point += V::LANES;
        }
        let (rows, stride) = (self.before, self.operator.stride);
        for vector in 0..2 * edge / V::LANES {
            let row = vector * V::LANES;
            let (point, dense) = if row < edge {
                (row, Dense { weights: &edges[row..], rows, stride, end: 0, inward: 1 })
            } else {
                let weights = &edges[EDGE_VALUES + MARGIN + row - 2 * edge..];
                (
                    points + row - 2 * edge,
                    Dense { weights, rows, stride, end: points - 1, inward: -1 },
                )
            };
            self.vector::<V, false>(point, &dense, mixed);
        }
        if let Some(forcing) = self.forcing {
            self.force::<V>(forcing);
        }
    }
}

/// Kreiss–Oliger dissipation of every row.
struct FilterPass<'a, R> {
    operator: &'a Coupled<'a, R>,
    from: &'a [R],
    to: &'a mut [R],
}

impl<R: Storage> Job<R> for FilterPass<'_, R> {
    #[inline(always)]
    fn run<V: Vector<Real = R>>(self) {
        let Coupled { stencil, points, stride, .. } = *self.operator;
        let filter = Filter::<V>::new(stencil);
        for row in 0..self.to.len() / stride {
            let (from, to) = (&self.from[row * stride..], &mut self.to[row * stride..]);
            sweep::<Arranged<V, false>, 4, 1, 0, 1>(
                0..points.next_multiple_of(V::LANES),
                [from],
                [],
                [&mut *to],
                None,
                #[inline(always)]
                |[f], [], _| [filter.apply::<REACH>(f)],
            );
            // The points from which the filter would reach past an end are left unfiltered.
            for first in [MARGIN, MARGIN + points - REACH - 1] {
                to[first..][..REACH + 1].copy_from_slice(&from[first..][..REACH + 1]);
            }
            to[MARGIN + points..][..V::LANES].fill(R::zeroed());
        }
    }
}

pub(super) fn step<R: Vectorised>(backend: Supported, step: &mut CoupledStep<'_, R>) {
    let CoupledStep { operator, stages, fields, forcing, scratch, at_end } = step;
    let (nodes, last_point) = (operator.cosines.len(), MARGIN + operator.points - 1);
    let (mut next, mut before) = scratch[..2 * fields.len()].split_at_mut(fields.len());
    for (index, stage) in stages.iter().enumerate() {
        let input = if index == 0 { &**fields } else { &*before };
        for (row, value) in at_end[2 * nodes * index..][..2 * nodes].iter_mut().enumerate() {
            *value = input[(4 * (row / 2) + row % 2) * operator.stride + last_point];
        }
        let forcing = forcing.as_ref();
        backend.run(StagePass { operator, stage, forcing, start: fields, before: input, next });
        core::mem::swap(&mut next, &mut before);
    }
    if stages.len() > 1 {
        backend.run(FilterPass { operator, from: before, to: fields });
    }
}
