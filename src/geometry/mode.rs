//! What a wave is called: its field, its multipole and its parity.

use crate::error::{ErrorKind, Result, ensure};

/// The highest multipole ℓ.
pub const MAX_L: u32 = 32;

/// The kind of wave. Each obeys ∂t²Ψ − ∂r*²Ψ + VΨ = S. With A = 1 − 2/r and the field's spin s,
///
/// ```text
/// V = A/r² [ℓ(ℓ+1) + 2(1 − s²)/r]
/// ```
///
/// which for s = 2 is Regge and Wheeler's potential, that of odd parity. Gravitational waves of even
/// parity have Zerilli's instead, with λ = (ℓ − 1)(ℓ + 2)/2:
///
/// ```text
/// V = A/r² [2λ²(λ+1) + 6λ²/r + 18λ/r² + 18/r³] / (λ + 3/r)²
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Field {
    /// s = 2, from ℓ = 2. Only this field can have a particle as its source.
    #[default]
    Gravitational,
    /// s = 0, from ℓ = 0. The field is Σ Ψ_ℓm Y_ℓm/r.
    Scalar,
    /// s = 1, from ℓ = 1. Both parities have the same potential.
    Electromagnetic,
}

impl Field {
    pub(crate) const ALL: [Self; 3] = [Self::Gravitational, Self::Scalar, Self::Electromagnetic];

    /// The spin s, which is also the lowest ℓ.
    pub const fn spin(self) -> u32 {
        match self {
            Self::Gravitational => 2,
            Self::Scalar => 0,
            Self::Electromagnetic => 1,
        }
    }
}

/// Which of the two master equations a gravitational wave obeys. [`Field`] gives their potentials.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Parity {
    /// Zerilli's equation.
    Even,
    /// Regge and Wheeler's equation.
    Odd,
}

/// The label (ℓ, m) of a multipole, with m ≥ 0. The others follow from h(ℓ, −m) = (−1)^ℓ h(ℓ, m)*.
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

    /// The gravitational mode (ℓ, m), for 2 ≤ ℓ ≤ [`MAX_L`] and m ≤ ℓ.
    pub fn new(l: u32, m: u32) -> Result<Self> {
        Self::of_field(Field::Gravitational, l, m)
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

    /// The multipole (ℓ, m) of `field`, for ℓ from the field's spin to [`MAX_L`], and m ≤ ℓ.
    pub fn of_field(field: Field, l: u32, m: u32) -> Result<Self> {
        let template = "l = {}, but it must be from {} to {}";
        let values = [l, field.spin(), MAX_L].map(f64::from);
        ensure((field.spin()..=MAX_L).contains(&l), ErrorKind::Mode, template, values)?;
        let template = "m = {}, but it must be from 0 to l = {}";
        ensure(m <= l, ErrorKind::Mode, template, [m.into(), l.into()])?;
        Ok(Self { l, m })
    }
}
