//! Linear least squares in fixed memory: rows are folded into a triangle by Givens rotations.

use num_complex::Complex;

const ZERO: Complex<f64> = Complex::new(0.0, 0.0);

/// A problem with at most `N` unknowns.
pub(crate) struct LeastSquares<const N: usize> {
    unknowns: usize,
    /// R of the QR factorisation, and the right-hand side.
    triangle: [[Complex<f64>; N]; N],
    values: [Complex<f64>; N],
}

impl<const N: usize> LeastSquares<N> {
    pub fn new(unknowns: usize) -> Self {
        Self { unknowns, triangle: [[ZERO; N]; N], values: [ZERO; N] }
    }

    /// Adds the equation Σ coefficient(k) xₖ = `value`.
    pub fn push(&mut self, coefficient: impl Fn(usize) -> Complex<f64>, mut value: Complex<f64>) {
        let n = self.unknowns;
        let mut row: [_; N] = core::array::from_fn(|k| if k < n { coefficient(k) } else { ZERO });
        for (k, kept) in self.triangle[..n].iter_mut().enumerate() {
            let length = match kept[k].re * kept[k].re + row[k].norm_sqr() {
                square if square.is_normal() => libm::sqrt(square),
                _ => libm::hypot(kept[k].re, row[k].norm()),
            };
            if length == 0.0 {
                continue;
            }
            let (cos, sin) = (kept[k].re / length, row[k] / length);
            let pairs = kept[k..n].iter_mut().zip(&mut row[k..n]);
            for (kept, new) in pairs.chain([(&mut self.values[k], &mut value)]) {
                (*kept, *new) = (*kept * cos + sin.conj() * *new, *new * cos - sin * *kept);
            }
        }
    }

    /// The solution. It is not finite if the equations do not determine it.
    pub fn solve(&self) -> [Complex<f64>; N] {
        let (n, mut solution) = (self.unknowns, [ZERO; N]);
        for (k, row) in self.triangle[..n].iter().enumerate().rev() {
            let known: Complex<f64> = (k + 1..n).map(|j| row[j] * solution[j]).sum();
            solution[k] = (self.values[k] - known) / row[k].re;
        }
        solution
    }
}
