//! A change δV to the potential, given as samples.

use crate::error::{ErrorKind, Result, ensure, ensure_length, ensure_within};
use crate::real::polynomial::{MAX_NODES, lagrange_weights};

/// The rows that one polynomial goes through.
const POINTS: usize = 8;
/// Values below this fraction of the largest have no effect that a run could show.
const NEGLIGIBLE: f64 = 1e-14;

/// A change δV to the potential of a [`Tail`](super::Tail), such as a bump that gives echoes.
///
/// It is interpolated through its samples by polynomials of degree 7, and is zero outside them.
#[derive(Clone, Debug, PartialEq)]
pub struct Bump {
    rstar: Vec<f64>,
    v: Vec<f64>,
}

impl Bump {
    /// δV, in units of 1/M², at two or more increasing values of r* from −9000 to 1e6.
    ///
    /// An error about one sample has its index in [`Error::row`](crate::Error::row).
    pub fn new(rstar: &[f64], v: &[f64]) -> Result<Self> {
        ensure_length("v", v.len(), rstar.len())?;
        let template = "the potential has {} rows, but it must have at least 2";
        ensure(rstar.len() >= 2, ErrorKind::Length, template, [rstar.len() as f64])?;
        for row in 0..rstar.len() {
            let check = || {
                ensure_within("rstar", rstar[row], -9e3, 1e6)?;
                ensure_within("v", v[row], -1e4, 1e4)?;
                let [.., before, here] = rstar[..=row] else { return Ok(()) };
                let template = "rstar = {} follows {}, but it must increase from row to row";
                ensure(here > before, ErrorKind::OutOfRange, template, [here, before])
            };
            check().map_err(|error| error.in_row(row))?;
        }
        // Rows of zeros at the ends would only lengthen the grid.
        let largest = v.iter().fold(0f64, |largest, v| largest.max(v.abs()));
        let counts = |v: &f64| v.abs() > NEGLIGIBLE * largest;
        let first = v.iter().position(counts).unwrap_or(0).saturating_sub(POINTS / 2);
        let last = (v.iter().rposition(counts).unwrap_or(0) + POINTS / 2).min(v.len() - 1);
        Ok(Self { rstar: rstar[first..=last].to_vec(), v: v[first..=last].to_vec() })
    }

    pub(super) fn lowest(&self) -> f64 {
        self.rstar[0]
    }

    pub(super) fn highest(&self) -> f64 {
        self.rstar[self.rstar.len() - 1]
    }

    /// The largest |δV|.
    pub(super) fn height(&self) -> f64 {
        self.v.iter().fold(0.0, |height, v| height.max(v.abs()))
    }

    pub(super) fn as_bytes(&self) -> Vec<u8> {
        self.rstar.iter().chain(&self.v).flat_map(|value| (value + 0.0).to_le_bytes()).collect()
    }

    /// √(height/max|δV″|), which for a Gaussian is its σ.
    pub(super) fn width(&self) -> f64 {
        let mut curvature: f64 = 0.0;
        for (x, v) in self.rstar.windows(3).zip(self.v.windows(3)) {
            let change = (v[2] - v[1]) / (x[2] - x[1]) - (v[1] - v[0]) / (x[1] - x[0]);
            curvature = curvature.max(2.0 * change.abs() / (x[2] - x[0]));
        }
        (self.height() / curvature).sqrt().min(self.highest() - self.lowest())
    }

    /// δV at `rstar`, which lies between the rows `row` and `row + 1`, through at most `points` rows.
    fn interpolate(&self, row: usize, rstar: f64, points: usize) -> f64 {
        let mut count = points.min(self.v.len());
        let mut first = (row + 1).saturating_sub(count / 2).min(self.v.len() - count);
        // Across a gap in the rows, as between two bumps, a polynomial would swing wildly.
        let gaps = self.rstar[first..first + count].windows(2).map(|pair| pair[1] - pair[0]);
        if self.rstar[row + 1] - self.rstar[row] > 4.0 * gaps.fold(f64::MAX, f64::min) {
            (first, count) = (row, 2);
        }
        let [weights] = lagrange_weights(count, |j| self.rstar[first + j] - rstar);
        self.v[first..first + count].iter().zip(weights).map(|(v, weight)| v * weight).sum()
    }

    /// An estimate of ∫|error of the interpolation| dr*, from polynomials of lower degree. A wave is
    /// scattered by about that fraction.
    pub(super) fn interpolation_error(&self) -> f64 {
        let (fewer, mut error) = (POINTS.min(self.v.len()).saturating_sub(2).max(2), 0.0);
        for (row, pair) in self.rstar.windows(2).enumerate() {
            let middle = 0.5 * (pair[0] + pair[1]);
            let difference =
                self.interpolate(row, middle, POINTS) - self.interpolate(row, middle, fewer);
            error += difference.abs() * (pair[1] - pair[0]);
        }
        error
    }

    /// δV on the `points` points r* = `origin` + i `spacing`, which reach six past it at each end.
    ///
    /// Each value is the integral of δV against that point's interpolating polynomials. For a smooth
    /// bump that is its value there. A bump with edges, or narrower than a cell, then still scatters
    /// as it should, wherever it lies between the points.
    pub(super) fn on_grid(&self, origin: f64, spacing: f64, points: usize) -> Vec<f64> {
        const GAUSS: [(f64, f64); 4] = [
            (0.069_431_844_202_973_71, 0.173_927_422_568_726_93),
            (0.330_009_478_207_571_87, 0.326_072_577_431_273_07),
            (0.669_990_521_792_428_1, 0.326_072_577_431_273_07),
            (0.930_568_155_797_026_3, 0.173_927_422_568_726_93),
        ];
        let mut values = vec![0.0; points];
        for (row, pair) in self.rstar.windows(2).enumerate() {
            let [from, to] = [pair[0], pair[1]].map(|rstar| (rstar - origin) / spacing);
            for cell in from as usize..=to as usize {
                let (start, end) = (from.max(cell as f64), to.min(cell as f64 + 1.0));
                let first = cell + 1 - MAX_NODES / 2;
                for (node, weight) in GAUSS {
                    let place = start + node * (end - start);
                    let share = weight
                        * (end - start)
                        * self.interpolate(row, origin + place * spacing, POINTS);
                    let [cardinal] = lagrange_weights(MAX_NODES, |j| (first + j) as f64 - place);
                    for (value, cardinal) in values[first..].iter_mut().zip(cardinal) {
                        *value += share * cardinal;
                    }
                }
            }
        }
        values
    }
}
