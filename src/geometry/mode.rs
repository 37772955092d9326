//! Multipoles and their potentials.

use crate::error::{ErrorKind, Result, ensure};
use crate::real::Scalar;

/// The highest multipole ℓ.
pub const MAX_L: u32 = 32;

/// Which of the two master equations a mode obeys.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Parity {
    /// Zerilli's equation.
    Even,
    /// Regge and Wheeler's equation.
    Odd,
}

/// A multipole (ℓ, m) with m ≥ 0. The others follow from h(ℓ, −m) = (−1)^ℓ h(ℓ, m)*.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(
    feature = "std",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "[u32; 2]", into = "[u32; 2]")
)]
pub struct Mode {
    l: u32,
    m: u32,
}

impl TryFrom<[u32; 2]> for Mode {
    type Error = crate::Error;

    fn try_from([l, m]: [u32; 2]) -> Result<Self> {
        Self::new(l, m)
    }
}

impl From<Mode> for [u32; 2] {
    fn from(mode: Mode) -> Self {
        [mode.l, mode.m]
    }
}

impl Mode {
    /// The mode (2, 2), which carries most of a binary's radiation.
    pub const DOMINANT: Self = Self { l: 2, m: 2 };

    /// The mode (ℓ, m), for 2 ≤ ℓ ≤ [`MAX_L`] and m ≤ ℓ.
    pub fn new(l: u32, m: u32) -> Result<Self> {
        let template = "l = {}, but it must be from 2 to {}";
        ensure((2..=MAX_L).contains(&l), ErrorKind::Mode, template, [l.into(), MAX_L.into()])?;
        let template = "m = {}, but it must be from 0 to l = {}";
        ensure(m <= l, ErrorKind::Mode, template, [m.into(), l.into()])?;
        Ok(Self { l, m })
    }

    /// All modes with ℓ = 2..=`lmax` and m = 0..=ℓ, in that order.
    pub fn up_to(lmax: u32) -> Result<impl Iterator<Item = Self> + Clone> {
        Self::new(lmax, 0)?;
        Ok((2..=lmax).flat_map(|l| (0..=l).map(move |m| Self { l, m })))
    }

    /// For indices that have passed [`Mode::new`] before.
    pub(crate) const fn trusted(l: u32, m: u32) -> Self {
        Self { l, m }
    }

    /// ℓ.
    pub const fn l(self) -> u32 {
        self.l
    }

    /// m.
    pub const fn m(self) -> u32 {
        self.m
    }

    /// Even where ℓ + m is even: the only parity that an equatorial source excites in this mode.
    pub const fn parity(self) -> Parity {
        if (self.l + self.m).is_multiple_of(2) { Parity::Even } else { Parity::Odd }
    }

    /// The number of real fields: one for m = 0, otherwise the real and the imaginary part.
    pub const fn fields(self) -> usize {
        if self.m == 0 { 1 } else { 2 }
    }

    /// λ = (ℓ − 1)(ℓ + 2)/2.
    pub(crate) fn lambda(self) -> f64 {
        ((self.l - 1) * (self.l + 2) / 2).into()
    }

    /// The potential divided by A/r², as a function of w = 1/r:
    ///
    /// ```text
    /// odd:   ℓ(ℓ+1) − 6w
    /// even:  [2λ²(λ+1) + 6λ²w + 18λw² + 18w³] / (λ + 3w)²
    /// ```
    pub(crate) fn potential_shape<T: Scalar>(self, w: T) -> T {
        let lambda = self.lambda();
        match self.parity() {
            Parity::Odd => -w * 6.0 + 2.0 * (lambda + 1.0),
            Parity::Even => {
                let (square, root) = (lambda * lambda, w * 3.0 + lambda);
                (((w + lambda) * w * 18.0 + 6.0 * square) * w + 2.0 * square * (lambda + 1.0))
                    / (root * root)
            }
        }
    }
}
