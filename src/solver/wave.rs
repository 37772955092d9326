//! What a solver's reading is, and where it is taken.

use num_complex::Complex;
use num_traits::Zero;

use crate::geometry::{MasterEquation, Mode};
use crate::real::Scalar;

/// A place at which waves are read, each with its own time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Observer {
    /// Future null infinity. Its time is the retarded time u = t − r*.
    Scri,
    /// The future horizon. Its time is the advanced time v = t + r*.
    Horizon,
    /// The given tortoise coordinate, from −50 to 1e6. Its time is the retarded time.
    At(f64),
}

/// One mode at one place and time. Its methods give the strain, ψ₄ and the fluxes.
///
/// A scalar or electromagnetic [`Field`](crate::Field) has no strain. For it, `strain` is Ψ itself,
/// `psi4` is ∂tΠ, and the fluxes lack the factor (ℓ+2)!/(ℓ−2)!/16π.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Wave<T = f64> {
    /// The mode.
    pub mode: Mode,
    /// The [`Observer`]'s time, in M.
    pub time: T,
    /// The master function Ψ, per unit of the particle's mass.
    pub psi: Complex<T>,
    /// Π = ∂tΨ.
    pub pi: Complex<T>,
    /// ∂tΠ, from the wave equation without its source. It is wrong within the source's support.
    pub pi_dot: Complex<T>,
    /// Present unless it is the usual one of `mode`.
    pub(super) other_equation: Option<MasterEquation>,
}

impl<T: Scalar> Wave<T> {
    /// The gravitational wave with the given `[Ψ, Π, ∂tΠ]`.
    pub fn new(mode: Mode, time: T, [psi, pi, pi_dot]: [Complex<T>; 3]) -> Self {
        Self { mode, time, psi, pi, pi_dot, other_equation: None }
    }

    /// The equation that it solves.
    pub(crate) fn equation(&self) -> MasterEquation {
        self.other_equation.unwrap_or(MasterEquation::usual(self.mode))
    }

    /// The same wave, rounded to `f64`.
    pub fn to_f64(&self) -> Wave {
        let round = |z: Complex<T>| Complex::new(z.re.to_f64(), z.im.to_f64());
        let (psi, pi, pi_dot) = (round(self.psi), round(self.pi), round(self.pi_dot));
        Wave {
            mode: self.mode,
            time: self.time.to_f64(),
            psi,
            pi,
            pi_dot,
            other_equation: self.other_equation,
        }
    }
}

impl<T: Scalar> Default for Wave<T> {
    /// A (2,2) wave of no amplitude, to fill a buffer with.
    fn default() -> Self {
        Self::new(Mode::DOMINANT, T::zero(), [Complex::zero(); 3])
    }
}
