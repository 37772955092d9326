//! The factors of the resummed waveform h_ℓm = h_Newtonian Ŝ T e^(iδ) ρ^ℓ.

use core::f64::consts::{LN_2, PI};

use num_complex::Complex;

use crate::geometry::{Mode, Parity};
use crate::real::power;
use crate::source::harmonics::equatorial;

/// The flux that drives an inspiral: a resummed series of some post-Newtonian order, or a table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Flux {
    /// The choice of arXiv:1107.5402. It is 0.55 % low at r = 6.
    #[default]
    Pn5,
    /// Fujita's series (arXiv:1211.5535), within 1e-7 at r = 6.
    Pn22,
    /// The exact flux of circular orbits, to infinity and into the horizon, interpolated in a table
    /// from pybhpt (Z. Nasipak). It is the only one for a spinning hole, and has no waveform of its
    /// own. With r_Ω = (r^(3/2) + a)^(2/3), it gives L̇ = −(32/5) ν r_Ω⁴ Ω⁵ f̂(r).
    Numerical,
}

/// The series go this far in ℓ.
pub(super) const LMAX: u32 = 8;
const MODES: usize = 35;
const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;
const LN_3: f64 = 1.098_612_288_668_109_8;
/// ln m, from m = 1.
const LOGARITHMS: [f64; LMAX as usize] = [
    0.0,
    LN_2,
    LN_3,
    2.0 * LN_2,
    1.609_437_912_434_100_3,
    LN_2 + LN_3,
    1.945_910_149_055_313_2,
    3.0 * LN_2,
];

/// Rows (n, c) that stand for Σ aⁿ Σₖ c[k] bᵏ. Each table says what a and b are.
type Series = &'static [(u8, &'static [f64])];

static RHO_5PN: [Series; MODES] = include!("rho_5pn.in");
static RHO_22PN: [Series; MODES] = include!("rho_22pn.in");
static DELTA: [Series; MODES] = include!("delta.in");

/// The 5PN table with its zeros filled in, so that all modes can be summed side by side. Entry
/// `[n][k][mode]` multiplies v²ⁿ and the k-th power of the logarithm.
static DENSE_5PN: [[[f64; MODES]; 2]; 6] = {
    let (mut dense, mut mode) = ([[[0.0; MODES]; 2]; 6], 0);
    while mode < MODES {
        let mut rows = RHO_5PN[mode];
        while let [(n, terms), rest @ ..] = rows {
            assert!(*n % 2 == 0 && terms.len() <= 2);
            dense[*n as usize / 2][0][mode] = terms[0];
            if let [_, of_logarithm] = terms {
                dense[*n as usize / 2][1][mode] = *of_logarithm;
            }
            rows = rest;
        }
        mode += 1;
    }
    dense
};

/// The modes and their Newtonian weights, in the order of the tables.
const LABELS: [Mode; MODES] = {
    let (mut labels, mut l) = ([Mode::DOMINANT; MODES], 2);
    while l <= LMAX {
        let mut m = 1;
        while m <= l {
            labels[index(Mode::trusted(l, m))] = Mode::trusted(l, m);
            m += 1;
        }
        l += 1;
    }
    labels
};
static WEIGHTS: [f64; MODES] = {
    let (mut weights, mut index) = ([0.0; MODES], 0);
    while index < MODES {
        weights[index] = newtonian_weight(LABELS[index]);
        index += 1;
    }
    weights
};

const fn index(mode: Mode) -> usize {
    (mode.l() * (mode.l() - 1) / 2 + mode.m() - 2) as usize
}

const fn oddness(mode: Mode) -> u32 {
    matches!(mode.parity(), Parity::Odd) as u32
}

/// w_ℓm = 5m² |n_ℓm Y_ℓ−ε,m(π/2, 0)|²/256π, which is rational: w₂₂ = 1, w₂₁ = 1/36. Here
///
/// ```text
/// even:  n = (im)^ℓ 8π/(2ℓ+1)!! √[(ℓ+1)(ℓ+2)/(ℓ(ℓ−1))]
/// odd:   n = −(im)^ℓ 16πi/(2ℓ+1)!! √[(2ℓ+1)(ℓ+2)(ℓ²−m²)/((2ℓ−1)(ℓ+1)ℓ(ℓ−1))]
/// ```
const fn newtonian_weight(mode: Mode) -> f64 {
    let (l, m, degree) = (mode.l() as f64, mode.m() as f64, mode.l() - oddness(mode));
    let mut weight = 5.0 / 16.0 * m * m * (2 * degree + 1) as f64 * (l + 2.0) / (l * (l - 1.0));
    weight *= match mode.parity() {
        Parity::Even => l + 1.0,
        Parity::Odd => 4.0 * (2.0 * l + 1.0) * (l * l - m * m) / ((2.0 * l - 1.0) * (l + 1.0)),
    };
    let mut k = 1;
    while k <= mode.l() {
        let (odd, ratio) = ((2 * k + 1) as f64, (2 * k - 1) as f64 / (2 * k) as f64);
        weight *= m * m / (odd * odd);
        // The double factorials of Y².
        weight *= if 2 * k <= degree + mode.m() { ratio } else { 1.0 };
        weight *= if 2 * k <= degree - mode.m() { ratio } else { 1.0 };
        k += 1;
    }
    weight
}

fn sum(series: Series, powers: &[f64], b: f64) -> f64 {
    let polynomial = |terms: &[f64]| terms.iter().rev().fold(0.0, |sum, term| sum * b + term);
    series.iter().rev().map(|&(n, terms)| powers[usize::from(n)] * polynomial(terms)).sum()
}

fn powers_of<const N: usize>(base: f64) -> [f64; N] {
    let mut powers = [1.0; N];
    for n in 1..N {
        powers[n] = if n == 1 { base } else { powers[n / 2] * powers[n - n / 2] };
    }
    powers
}

/// 4πk/(1 − e^(−4πk)), the part of |T|² that does not depend on ℓ.
fn tail_base(k: f64) -> f64 {
    if k > 0.0 { -4.0 * PI * k / libm::expm1(-4.0 * PI * k) } else { 1.0 }
}

/// |T|² = 4πk/(1 − e^(−4πk)) Π (1 + 4k²/s²), over s = 1..ℓ, with k = mΩ.
fn tail_squared(l: u32, k: f64) -> f64 {
    (1..=l).fold(tail_base(k), |product, s| product * (1.0 + 4.0 * k * k / f64::from(s * s)))
}

/// The phase of T = Γ(ℓ + 1 − 2ik)/ℓ! e^(πk) e^(2ik ln(4k/√e)), by Stirling's series.
fn tail_phase(l: u32, k: f64) -> f64 {
    const START: u32 = 24;
    let z = Complex::new(f64::from(START), -2.0 * k);
    let terms = [1.0 / 1188.0, -1.0 / 1680.0, 1.0 / 1260.0, -1.0 / 360.0, 1.0 / 12.0];
    let correction = terms.iter().fold(Complex::new(0.0, 0.0), |sum, term| sum / (z * z) + term);
    let recursion: f64 = (l + 1..START).map(|s| libm::atan2(-2.0 * k, s.into())).sum();
    let log = if k > 0.0 { 2.0 * k * (libm::log(4.0 * k) - 0.5) } else { 0.0 };
    ((z - 0.5) * z.ln() - z + correction / z).im - recursion + log
}

/// The variables of the factorised waveform at one instant.
pub(super) struct Factors {
    /// |Ω|.
    omega: f64,
    /// vᵉ Ŝ for even and odd modes: E and |L|/r. The latter stays finite at the horizon.
    source: [f64; 2],
    powers: [f64; 45],
    log_v: f64,
}

impl Factors {
    pub fn new(r: f64, omega: f64, energy: f64, p_phi: f64) -> Self {
        let (omega, v) = (omega.abs(), r * omega.abs());
        // Every logarithm comes with a power of v, so the floor changes nothing.
        let log_v = libm::log(v.max(1e-100));
        Self { omega, source: [energy, p_phi.abs() / r], powers: powers_of(v), log_v }
    }

    /// The variable in whose powers the table of `flux` is written.
    fn logarithm(&self, m: u32, flux: Flux) -> f64 {
        match flux {
            Flux::Pn5 => EULER_GAMMA + LN_2 + LOGARITHMS[m as usize - 1] + self.log_v,
            _ => 2.0 * self.log_v,
        }
    }

    pub fn rho(&self, mode: Mode, flux: Flux) -> f64 {
        let table = if flux == Flux::Pn5 { &RHO_5PN } else { &RHO_22PN };
        sum(table[index(mode)], &self.powers, self.logarithm(mode.m(), flux))
    }

    /// ρ of every mode, in the order of the tables.
    fn all_rho(&self, flux: Flux) -> [f64; MODES] {
        if flux != Flux::Pn5 {
            return LABELS.map(|mode| self.rho(mode, flux));
        }
        let mut sums = [[0.0; MODES]; 2];
        for row in DENSE_5PN.iter().rev() {
            for (sum, term) in sums.as_flattened_mut().iter_mut().zip(row.as_flattened()) {
                *sum = *sum * self.powers[2] + term;
            }
        }
        core::array::from_fn(|k| sums[0][k] + sums[1][k] * self.logarithm(LABELS[k].m(), flux))
    }

    /// v^(ℓ−2+ε) Ŝ.
    fn leading(&self, mode: Mode) -> f64 {
        self.powers[mode.l() as usize - 2] * self.source[oddness(mode) as usize]
    }

    /// f̂.
    pub fn reduced_flux(&self, flux: Flux) -> f64 {
        // e^(−4πk) − 1 for each m follows from that for m = 1.
        let (first_decay, mut decay) = (libm::expm1(-4.0 * PI * self.omega), 0.0);
        let ks: [f64; LMAX as usize] = core::array::from_fn(|m| (m + 1) as f64 * self.omega);
        let mut tails = ks.map(|k| {
            decay += first_decay * (1.0 + decay);
            (1.0 + 4.0 * k * k) * if k > 0.0 { -4.0 * PI * k / decay } else { 1.0 }
        });
        let (rho, mut total) = (self.all_rho(flux), 0.0);
        for l in 2..LMAX + 1 {
            let weight = 4.0 / f64::from(l * l);
            for (tail, k) in tails.iter_mut().zip(ks) {
                *tail *= 1.0 + weight * k * k;
            }
            for (m, tail) in (1..l + 1).zip(tails) {
                let mode = Mode::trusted(l, m);
                let amplitude = self.leading(mode) * power(rho[index(mode)], l);
                total += WEIGHTS[index(mode)] * tail * amplitude * amplitude;
            }
        }
        total
    }

    /// The (2,2) term of f̂.
    pub fn dominant_flux(&self, flux: Flux) -> f64 {
        let amplitude = self.leading(Mode::DOMINANT) * power(self.rho(Mode::DOMINANT, flux), 2);
        tail_squared(2, 2.0 * self.omega) * amplitude * amplitude
    }

    /// |R h/μ| at ρ = 1, from (mΩ|h|)²/8π = (32/5) Ω² v⁴ w (v^(ℓ−2+ε) Ŝ |T|)².
    fn bare_amplitude(&self, mode: Mode) -> f64 {
        let m = f64::from(mode.m());
        let weight = 51.2 * PI * newtonian_weight(mode) * tail_squared(mode.l(), m * self.omega);
        libm::sqrt(weight) / m * self.powers[2] * self.leading(mode)
    }

    /// The mode's energy flux at ρ = 1.
    pub fn bare_flux(&self, mode: Mode) -> f64 {
        power(f64::from(mode.m()) * self.omega * self.bare_amplitude(mode), 2) / (8.0 * PI)
    }

    pub fn strain(&self, mode: Mode, flux: Flux, phi: f64) -> Complex<f64> {
        let (l, m, odd) = (mode.l(), mode.m(), oddness(mode));
        // The phase of n_ℓm Y_ℓ−ε,−m is i^ℓ (−i)^ε (−1)^m times the sign of Y_ℓ−ε,m.
        let quarter_turns = l + 3 * odd + 2 * m;
        let sign = equatorial::<f64>(l - odd, m).signum();
        let delta = sum(DELTA[index(mode)], &powers_of::<5>(self.omega), PI);
        let phase = tail_phase(l, f64::from(m) * self.omega) + delta - f64::from(m) * phi;
        let modulus = sign * self.bare_amplitude(mode) * power(self.rho(mode, flux), l);
        Complex::<f64>::i().powu(quarter_turns) * Complex::from_polar(modulus, phase)
    }
}
