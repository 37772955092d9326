//! Linear least squares in fixed memory: rows are folded into a triangle by Givens rotations.

use num_complex::Complex;

pub(super) const MAX_UNKNOWNS: usize = 12;

type Row = [Complex<f64>; MAX_UNKNOWNS + 1];
const ZERO: Complex<f64> = Complex::new(0.0, 0.0);

pub(crate) struct LeastSquares {
    unknowns: usize,
    /// R of the QR factorisation, with the right-hand side in column `unknowns`.
    triangle: [Row; MAX_UNKNOWNS],
}

impl LeastSquares {
    pub fn new(unknowns: usize) -> Self {
        Self { unknowns, triangle: [[ZERO; MAX_UNKNOWNS + 1]; MAX_UNKNOWNS] }
    }

    /// Adds the equation Σ coefficient(k) xₖ = `value`.
    pub fn push(&mut self, coefficient: impl Fn(usize) -> Complex<f64>, value: Complex<f64>) {
        let n = self.unknowns;
        let mut row: Row = core::array::from_fn(|k| if k < n { coefficient(k) } else { value });
        for (k, kept) in self.triangle[..n].iter_mut().enumerate() {
            let length = libm::hypot(kept[k].re, row[k].norm());
            if length == 0.0 {
                continue;
            }
            let (cos, sin) = (kept[k].re / length, row[k] / length);
            for (kept, new) in kept[k..=n].iter_mut().zip(&mut row[k..=n]) {
                (*kept, *new) = (*kept * cos + sin.conj() * *new, *new * cos - sin * *kept);
            }
        }
    }

    /// The solution. It is not finite if the equations do not determine it.
    pub fn solve(&self) -> [Complex<f64>; MAX_UNKNOWNS] {
        let (n, mut solution) = (self.unknowns, [ZERO; MAX_UNKNOWNS]);
        for (k, row) in self.triangle[..n].iter().enumerate().rev() {
            let known: Complex<f64> = (k + 1..n).map(|j| row[j] * solution[j]).sum();
            solution[k] = (row[n] - known) / row[k].re;
        }
        solution
    }
}
