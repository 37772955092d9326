//! Quasinormal frequencies of gravitational waves, from Leaver's continued fractions (Proc. R. Soc.
//! A 402, 285). They say which terms a ringdown is fitted to.

use crate::Complex;
use crate::geometry::Multipoles;

type Number = Complex<f64>;

/// The continued fraction of the recurrence α aₙ₊₁ + β aₙ + γ aₙ₋₁ = 0, inverted `inversions` times.
fn fraction(terms: impl Fn(f64) -> [Number; 3], inversions: u32, depth: u32) -> Number {
    let (mut above, mut below) = (Number::from(0.0), Number::from(0.0));
    let mut upper = terms(depth.into());
    for n in (inversions..depth).rev() {
        let own = terms(n.into());
        (above, upper) = (own[0] * upper[2] / (upper[1] - above), own);
    }
    for n in (0..inversions).map(f64::from) {
        below = terms(n)[0] * terms(n + 1.0)[2] / (terms(n)[1] - below);
    }
    upper[1] - above - below
}

/// A root of `residual` near `guess`, by the secant method. Its steps are kept short, since the
/// fractions have poles between their roots.
fn root(
    guess: Number,
    [tolerance, longest]: [f64; 2],
    mut residual: impl FnMut(Number) -> Number,
) -> Number {
    let (mut value, mut before) = (guess, guess * 1.0001);
    let mut residual_before = residual(before);
    for _ in 0..30 {
        let own = residual(value);
        let step = own * (value - before) / (own - residual_before);
        if !step.is_finite() {
            break;
        }
        (before, residual_before, value) =
            (value, own, value - step * (longest / step.norm()).min(1.0));
        if step.norm() < tolerance {
            break;
        }
    }
    value
}

/// The separation constant A of the spheroidal harmonic (ℓ, m) with c = aω, from a `guess`.
///
/// Among the spherical harmonics it is an eigenvalue of Λ − 4cC − c²C², where C is the matrix of
/// cos θ. Leaver's own series for it loses all its digits to round-off from about ℓ = 20 on.
fn separation_constant(l: u32, m: u32, c: Number, guess: Number) -> Number {
    if c.norm() == 0.0 {
        return f64::from((l + 2) * (l - 1)).into();
    }
    let basis = Multipoles { m, top_l: l + 12 + 2 * c.norm() as u32 };
    // Each row's entries on the diagonal, and one and two places to its left.
    let mut rows = Vec::new();
    let (mut diagonal_before, mut coupling_before) = (0.0, 0.0);
    for index in 0..basis.count() {
        let [diagonal, coupling, coupling_after]: [f64; 3] =
            [basis.diagonal(index), basis.coupling(index), basis.coupling(index + 1)];
        let square = diagonal.powi(2) + coupling.powi(2) + coupling_after.powi(2);
        rows.push([
            basis.eigenvalue(index) - c * (c * square + 4.0 * diagonal),
            -c * (c * (diagonal + diagonal_before) + 4.0) * coupling,
            -c * c * coupling * coupling_before,
        ]);
        (diagonal_before, coupling_before) = (diagonal, coupling);
    }
    // The determinant is the product of the pivots of Gauss's elimination. Each is scaled by a
    // constant, to keep it from overflowing.
    root(guess, [1e-11, 5.0], |constant| {
        let one = Number::from(1.0);
        let (mut determinant, mut last, mut second_last, mut factor) = (one, one, one, 0.0 * one);
        for &[diagonal, first, second] in &rows {
            let left = first - second * factor;
            factor = left / last;
            let pivot = diagonal - constant - left * factor - second * second / second_last;
            (last, second_last) = (pivot, last);
            determinant *= pivot / (1.0 + (diagonal - guess).l1_norm());
        }
        determinant
    })
}

/// The radial fraction, in Leaver's units of 2M = 1.
fn radial(a: f64, m: f64, omega: Number, constant: Number, overtone: u32, depth: u32) -> Number {
    let (b, i) = ((1.0 - 4.0 * a * a).sqrt(), Number::i());
    let shifted = (omega * 0.5 - a * m) / b;
    let cross = (omega * 4.0 + i * 2.0) * shifted;
    let c0 = 3.0 - i * (omega + shifted * 2.0);
    let c1 = -4.0 + i * (omega * (4.0 + 2.0 * b) + shifted * 4.0);
    let c2 = 1.0 - i * (omega * 3.0 + shifted * 2.0);
    let c3 = omega * (omega * (4.0 + 2.0 * b - a * a) - 2.0 * a * m + i * (2.0 + b)) + 1.0
        - constant
        + cross;
    let c4 = omega * (i - omega * 2.0) - 1.0 - cross;
    let terms = |n: f64| {
        [(c0 + n) * (n + 1.0), (c1 + 2.0 - 2.0 * n) * n + c3, (c2 - 3.0 + n) * n + c4 - c2 + 2.0]
    };
    fraction(terms, overtone, depth)
}

/// Mω, with Re ω > 0, of the mode (ℓ, m) and `overtone` n ≤ 2 of a hole with that `spin`.
///
/// It starts from the light ring's frequency without spin, and is followed as the spin rises.
pub(super) fn quasinormal_frequency(spin: f64, l: u32, m: u32, overtone: u32) -> Number {
    let (multipole, order) = (f64::from(l) + 0.5, f64::from(overtone) + 0.5);
    let shift = (1.27 + 0.14 * order * order) / multipole;
    // The last three roots, each as ω and A, with the newest first.
    let first =
        [Complex::new(multipole - shift, -order) / 27f64.sqrt(), f64::from(l * (l + 1) - 2).into()];
    let (mut known, steps) =
        ([first; 3], (spin.asin().abs() * (f64::from(10 + 2 * m) + 0.5 * multipole)).ceil() as u32);
    for step in 0..=steps {
        let is_last = step == steps;
        let a =
            if is_last { spin } else { (spin.asin() * f64::from(step) / f64::from(steps)).sin() };
        let weights = [[1.0, 0.0, 0.0], [1.0, 0.0, 0.0], [2.0, -1.0, 0.0], [3.0, -3.0, 1.0]]
            [step.min(3) as usize];
        let [guess, mut constant] =
            [0, 1].map(|k| (0..3).map(|j| known[j][k] * weights[j]).sum::<Number>());
        let (tolerance, depth) = if is_last { (1e-12, 600 + 40 * l) } else { (1e-6, 150 + 10 * l) };
        let omega = root(guess, [tolerance, 0.01], |omega| {
            constant = separation_constant(l, m, omega * a, constant);
            radial(0.5 * a, m.into(), omega * 2.0, constant, overtone, depth)
        });
        known = [[omega, constant], known[0], known[1]];
    }
    known[0][0]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(table: &str) -> Vec<Vec<f64>> {
        let lines = table.lines().filter(|line| !line.starts_with('#')).skip(1);
        let rows: Vec<Vec<f64>> =
            lines.map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect()).collect();
        assert!(rows.len() >= 7);
        rows
    }

    #[test]
    fn the_frequencies_are_those_of_the_tables() {
        for row in rows(include_str!("../../../tests/data/qnm.csv")) {
            let omega = quasinormal_frequency(0.0, row[0] as u32, 0, row[1] as u32);
            assert!((omega - Complex::new(row[2], row[3])).norm() < 1e-11, "{row:?}: {omega}");
        }
        for row in rows(include_str!("../../../tests/data/kerr_qnm.csv")) {
            let spin = if row[2] < 0.0 { -row[0] } else { row[0] };
            let omega = quasinormal_frequency(spin, row[1] as u32, row[2].abs() as u32, 0);
            assert!((omega - Complex::new(row[3], row[4])).norm() < 1e-8, "{row:?}: {omega}");
        }
    }

    #[test]
    fn high_multipoles_ring_at_the_light_ring_and_overtones_keep_their_order() {
        for (spin, l) in
            [-0.99, 0.0, 0.7, 0.99].into_iter().flat_map(|a| [2, 5, 9, 20, 34].map(|l| (a, l)))
        {
            let hole = crate::Hole::spinning(spin).unwrap();
            let limit = f64::from(l) * hole.orbital_frequency(hole.light_ring());
            assert!((quasinormal_frequency(spin, l, l, 0).re - limit).abs() < 0.1, "{spin} {l}");
            for m in [0, 1, l / 2, l - 1, l] {
                let [first, second, third] =
                    [0, 1, 2].map(|n| quasinormal_frequency(spin, l, m, n));
                let ratios = [second.im / first.im, third.im / first.im];
                let is_ordered = (2.0..3.5).contains(&ratios[0]) && (3.0..6.0).contains(&ratios[1]);
                assert!(
                    is_ordered && (second.re - first.re).abs() < 0.06,
                    "{spin} {l} {m}: {ratios:?}"
                );
            }
        }
    }
}
