//! The inner loops: one stage, or the filter, over a run of points.
//!
//! Every slice here starts `MARGIN` points before point 0.

use core::ops::Range;

use super::formulas::{Constants, Filter, neighbours, splat_all};
use super::stencil::{EDGE_COLUMNS, EDGE_ROWS, EDGE_SIZE, Stencil};
use super::tableau::{MAX_TIMES, Stage};
use crate::real::{Arithmetic, Storage};
use crate::simd::{Ahead, Arranged, Job, Lanes, MARGIN, Neighbours, Vector, load, store, sweep};

/// The weights of loops, for [`sweep`]. The last are short, and not worth unrolling.
pub(super) const LIGHT: usize = 1;
const MEDIUM: usize = 2;
const ROLLED: usize = 4;

/// A loop, written once for any lanes and for stencils that reach `REACH` points each way.
pub(super) trait Loop<R> {
    fn run<L: Lanes<Real = R>, const REACH: usize>(&mut self);
}

/// A loop with all but its backend chosen. See [`Lanes::PACKED`].
pub(super) struct Chosen<'a, P, const REACH: usize, const PACKED: bool>(pub &'a mut P);

impl<R: Storage, P: Loop<R>, const REACH: usize, const PACKED: bool> Job<R>
    for Chosen<'_, P, REACH, PACKED>
{
    #[inline(always)]
    fn run<V: Vector<Real = R>>(self) {
        self.0.run::<Arranged<V, PACKED>, REACH>();
    }
}

/// One stage, with all that it reads and writes.
pub(super) struct StagePass<'a, R> {
    pub stencil: &'a Stencil<R>,
    pub stage: &'a Stage<R>,
    /// Ψ and Π at the start of the step, and after the stage before.
    pub psi_start: &'a [R],
    pub pi_start: &'a [R],
    pub psi: &'a [R],
    pub pi: &'a [R],
    pub diagonal: &'a [R],
    pub next_psi: &'a mut [R],
    pub next_pi: &'a mut [R],
    pub ahead: Ahead<R>,
}

/// A stage between the layers.
pub(super) struct FlatLoop<'a, 'b, R> {
    pub pass: &'a mut StagePass<'b, R>,
    pub points: Range<usize>,
}

impl<R: Storage> Loop<R> for FlatLoop<'_, '_, R> {
    #[inline(always)]
    fn run<L: Lanes<Real = R>, const REACH: usize>(&mut self) {
        let pass = &mut *self.pass;
        let stage = Constants::new(pass.stencil, pass.stage);
        sweep::<L, LIGHT, 5, 0, 2>(
            self.points.clone(),
            [pass.psi_start, pass.pi_start, pass.psi, pass.pi, pass.diagonal],
            [],
            [pass.next_psi, pass.next_pi],
            Some(pass.ahead),
            #[inline(always)]
            |[psi_start, pi_start, psi, pi, diagonal], [], _| {
                [
                    stage.drift(psi_start.at(0), pi.at(0)),
                    stage.kick::<REACH>(pi_start.at(0), psi, diagonal.at(0)),
                ]
            },
        );
    }
}

/// A stage in a layer.
pub(super) struct LayerLoop<'a, 'b, R> {
    pub pass: &'a mut StagePass<'b, R>,
    pub points: Range<usize>,
    pub coefficients: [&'a [R]; 4],
}

impl<R: Storage> Loop<R> for LayerLoop<'_, '_, R> {
    #[inline(always)]
    fn run<L: Lanes<Real = R>, const REACH: usize>(&mut self) {
        let pass = &mut *self.pass;
        let stage = Constants::new(pass.stencil, pass.stage);
        // The sixteen registers of AVX2 hold the neighbours of Π or those of Ψ, but not both.
        if const { L::PACKED && L::Vector::UNROLL == 4 } {
            let [c0, c1, c2, c3] = self.coefficients;
            sweep::<L, LIGHT, 2, 2, 2>(
                self.points.clone(),
                [pass.psi_start, pass.pi],
                [c2, c3],
                [pass.next_psi, pass.next_pi],
                None,
                #[inline(always)]
                |[psi_start, pi], coefficients, _| {
                    let terms = stage.terms_in_pi::<REACH>(pi, coefficients);
                    [stage.drift(psi_start.at(0), pi.at(0)), terms]
                },
            );
            return sweep::<L, MEDIUM, 3, 2, 1>(
                self.points.clone(),
                [pass.pi_start, pass.psi, pass.diagonal],
                [c0, c1],
                [pass.next_pi],
                None,
                #[inline(always)]
                |[pi_start, psi, diagonal], coefficients, [terms]| {
                    let start = pi_start.at(0);
                    [stage.layer_kick::<REACH>([start, terms], psi, diagonal.at(0), coefficients)]
                },
            );
        }
        sweep::<L, MEDIUM, 5, 4, 2>(
            self.points.clone(),
            [pass.psi_start, pass.pi_start, pass.psi, pass.pi, pass.diagonal],
            self.coefficients,
            [pass.next_psi, pass.next_pi],
            Some(pass.ahead),
            #[inline(always)]
            |[psi_start, pi_start, psi, pi, diagonal], coefficients, _| {
                let start = [psi_start.at(0), pi_start.at(0)];
                stage.layer::<REACH>(start, [psi, pi], diagonal.at(0), coefficients)
            },
        );
    }
}

/// The same where the arrays of Π hold the momentum P.
pub(super) struct WithMomentum<'a, 'b, 'c, R>(pub &'a mut LayerLoop<'b, 'c, R>);

impl<R: Storage> Loop<R> for WithMomentum<'_, '_, '_, R> {
    #[inline(always)]
    fn run<L: Lanes<Real = R>, const REACH: usize>(&mut self) {
        let LayerLoop { pass, points, coefficients } = &mut *self.0;
        let stage = Constants::new(pass.stencil, pass.stage);
        sweep::<L, MEDIUM, 5, 4, 2>(
            points.clone(),
            [pass.psi_start, pass.pi_start, pass.psi, pass.pi, pass.diagonal],
            *coefficients,
            [pass.next_psi, pass.next_pi],
            Some(pass.ahead),
            #[inline(always)]
            |[psi_start, momentum_start, psi, momentum, diagonal], coefficients, _| {
                stage.layer_with_momentum::<REACH>(
                    [psi_start.at(0), momentum_start.at(0)],
                    (psi, momentum.at(0)),
                    diagonal.at(0),
                    coefficients,
                )
            },
        );
    }
}

/// Adds `sign`·BΨ to `pi` in a layer: −1 turns Π into the momentum P, and +1 turns it back.
pub(super) struct ConvertLoop<'a, R> {
    pub stencil: &'a Stencil<R>,
    pub sign: R,
    pub points: Range<usize>,
    pub coefficients: [&'a [R]; 2],
    pub psi: &'a [R],
    pub pi: &'a mut [R],
}

impl<R: Storage> Loop<R> for ConvertLoop<'_, R> {
    #[inline(always)]
    fn run<L: Lanes<Real = R>, const REACH: usize>(&mut self) {
        let (weights, sign) = (splat_all(&self.stencil.first), L::Vector::splat(self.sign));
        sweep::<L, MEDIUM, 1, 2, 1>(
            self.points.clone(),
            [self.psi],
            self.coefficients,
            [self.pi],
            None,
            #[inline(always)]
            |[psi], [of_slope, of_value], [pi]| {
                let slope = neighbours::<_, REACH, false>(psi, &weights);
                [sign.mul_add(of_slope.mul_add(slope, of_value * psi.at(0)), pi)]
            },
        );
    }
}

/// Adds the dense `rows` of an edge: those of A on `inputs[0]` and those of B on `inputs[1]`, each
/// times its factor.
pub(super) struct EdgeLoop<'a, R> {
    pub factors: [R; 2],
    pub matrix: &'a [R],
    pub rows: Range<usize>,
    pub columns: usize,
    /// At the points nearest the end, with no margin.
    pub inputs: [&'a [R]; 2],
    /// It begins where the matrix does.
    pub output: &'a mut [R],
    /// If present, the rows of B go here instead.
    pub second_output: Option<&'a mut [R]>,
}

impl<R: Storage> Loop<R> for EdgeLoop<'_, R> {
    #[inline(always)]
    fn run<L: Lanes<Real = R>, const REACH: usize>(&mut self) {
        if L::PACKED { self.rows::<L, 4>() } else { self.rows::<L, 1>() }
    }
}

impl<R: Storage> EdgeLoop<'_, R> {
    /// It sums `COUNT` vectors of rows side by side, so that none waits for its own last term.
    #[inline(always)]
    #[expect(clippy::needless_range_loop, reason = "iterators are not certain to be inlined")]
    fn rows<L: Lanes<Real = R>, const COUNT: usize>(&mut self) {
        let (factors, zero) = (splat_all(&self.factors), L::Vector::splat(R::zeroed()));
        let columns = self.columns.min(EDGE_COLUMNS);
        let inputs =
            [&self.inputs[0][..columns * L::FIELDS], &self.inputs[1][..columns * L::FIELDS]];
        let mut row = self.rows.start - self.rows.start % L::POINTS;
        while row < self.rows.end {
            let weights = &self.matrix[row..][..EDGE_SIZE - EDGE_ROWS + COUNT * L::POINTS];
            let mut sums = [[zero; COUNT]; 2];
            for column in 0..columns {
                for part in 0..2 {
                    let value = L::per_field(&inputs[part][column * L::FIELDS..]);
                    for k in 0..COUNT {
                        let at = (part * EDGE_COLUMNS + column) * EDGE_ROWS + k * L::POINTS;
                        sums[part][k] = L::per_point(&weights[at..]).mul_add(value, sums[part][k]);
                    }
                }
            }
            for k in 0..COUNT {
                if row < self.rows.end {
                    let at = (MARGIN + row) * L::FIELDS;
                    add_product(&mut self.output[at..], factors[0], sums[0][k]);
                    let output = self.second_output.as_deref_mut().unwrap_or(self.output);
                    add_product(&mut output[at..], factors[1], sums[1][k]);
                }
                row += L::POINTS;
            }
        }
    }
}

/// Adds to the vector at the start of `values`.
#[inline(always)]
fn add_product<V: Vector>(values: &mut [V::Real], factor: V, term: V) {
    store(factor.mul_add(term, load(values)), values);
}

/// Sets the first `count` points of `row` to G δ + F δ′.
pub(super) struct MixLoop<'a, R> {
    pub count: usize,
    pub g: &'a [R],
    pub f: &'a [R],
    pub delta: &'a [R],
    pub slope: &'a [R],
    pub row: &'a mut [R],
}

impl<R: Storage> Loop<R> for MixLoop<'_, R> {
    #[inline(always)]
    fn run<L: Lanes<Real = R>, const REACH: usize>(&mut self) {
        let (g, f) = (L::per_field(self.g), L::per_field(self.f));
        sweep::<L, ROLLED, 0, 2, 1>(
            0..self.count,
            [],
            [self.delta, self.slope],
            [self.row],
            None,
            #[inline(always)]
            |[], [delta, slope], _| [g.mul_add(delta, f * slope)],
        );
    }
}

/// Adds a stage's share of the forcing at each time to the first `count` points of Π.
pub(super) struct ForceLoop<'a, R> {
    pub stage: &'a Stage<R>,
    pub count: usize,
    pub rows: [&'a [R]; MAX_TIMES],
    pub next_pi: &'a mut [R],
}

impl<R: Storage> Loop<R> for ForceLoop<'_, R> {
    #[inline(always)]
    fn run<L: Lanes<Real = R>, const REACH: usize>(&mut self) {
        // The end of a step counts only in its last stage.
        let [earlier @ .., _] = self.rows;
        if self.stage.forcing[MAX_TIMES - 1] == R::zeroed() {
            self.add::<L, { MAX_TIMES - 1 }>(earlier);
        } else {
            self.add::<L, MAX_TIMES>(self.rows);
        }
    }
}

impl<R: Storage> ForceLoop<'_, R> {
    #[inline(always)]
    fn add<L: Lanes<Real = R>, const TIMES: usize>(&mut self, rows: [&[R]; TIMES]) {
        let weights: [L::Vector; MAX_TIMES] = splat_all(&self.stage.forcing);
        sweep::<L, MEDIUM, TIMES, 0, 1>(
            0..self.count,
            rows,
            [],
            [self.next_pi],
            None,
            #[inline(always)]
            |rows, [], [pi]| {
                let mut sum = weights[0] * rows[0].at(0);
                for j in 1..TIMES {
                    sum = weights[j].mul_add(rows[j].at(0), sum);
                }
                [pi + sum]
            },
        );
    }
}

/// Kreiss–Oliger dissipation of one array.
pub(super) struct FilterLoop<'a, R> {
    pub stencil: &'a Stencil<R>,
    pub points: Range<usize>,
    pub from: &'a [R],
    pub to: &'a mut [R],
}

impl<R: Storage> Loop<R> for FilterLoop<'_, R> {
    #[inline(always)]
    fn run<L: Lanes<Real = R>, const REACH: usize>(&mut self) {
        let filter = Filter::new(self.stencil);
        sweep::<L, LIGHT, 1, 0, 1>(
            self.points.clone(),
            [self.from],
            [],
            [self.to],
            None,
            #[inline(always)]
            |[f], [], _| [filter.apply::<REACH>(f)],
        );
    }
}
