//! What is solved: one master equation, with its potential and the meaning of its Ψ.
//!
//! The formulas are given with [`Field`] and [`Wave`](crate::Wave), and the source with
//! [`Drive`](crate::Drive).

use super::mode::{Field, Mode, Parity};
use crate::real::Scalar;

/// It does not depend on m, so several modes can share one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct MasterEquation {
    l: u16,
    spin: u8,
    /// 1 for Zerilli's equation, and 0 for Regge and Wheeler's of any spin.
    is_zerilli: u8,
}

impl MasterEquation {
    pub fn new(field: Field, l: u32, parity: Parity) -> Self {
        let is_zerilli = field == Field::Gravitational && parity == Parity::Even;
        Self { l: l as u16, spin: field.spin() as u8, is_zerilli: is_zerilli.into() }
    }

    /// The one that an equatorial particle excites in `mode`. Below ℓ = 2 it is a scalar field's.
    pub fn usual(mode: Mode) -> Self {
        let field = if mode.l() >= 2 { Field::Gravitational } else { Field::Scalar };
        Self::new(field, mode.l(), mode.parity())
    }

    pub fn is_gravitational(self) -> bool {
        self.spin == 2
    }

    pub fn parity(self) -> Parity {
        if self.is_zerilli == 1 { Parity::Even } else { Parity::Odd }
    }

    /// A number below 128 that tells the equations of one field apart.
    pub fn number(self) -> u32 {
        2 * u32::from(self.l) + u32::from(self.is_zerilli == 0)
    }

    /// λ = (ℓ − 1)(ℓ + 2)/2.
    pub fn lambda(self) -> f64 {
        let l = f64::from(self.l);
        0.5 * (l - 1.0) * (l + 2.0)
    }

    /// The potential divided by A/r², as a function of w = 1/r.
    pub fn potential_shape<T: Scalar>(self, w: T) -> T {
        let (lambda, spin) = (self.lambda(), f64::from(self.spin));
        if self.parity() == Parity::Odd {
            return w * (2.0 * (1.0 - spin * spin)) + 2.0 * (lambda + 1.0);
        }
        let (square, root) = (lambda * lambda, w * 3.0 + lambda);
        (((w + lambda) * w * 18.0 + 6.0 * square) * w + 2.0 * square * (lambda + 1.0))
            / (root * root)
    }

    /// |h/Ψ|² = (ℓ+2)!/(ℓ−2)!, or 1 for a field that has no strain.
    pub fn strain_factor_squared(self) -> f64 {
        if self.is_gravitational() { 4.0 * self.lambda() * (self.lambda() + 1.0) } else { 1.0 }
    }

    /// The flux of energy over |∂tΨ|².
    pub fn flux_factor<T: Scalar>(self) -> T {
        if self.is_gravitational() {
            T::from(self.strain_factor_squared()) / (T::PI * 16.0)
        } else {
            T::one()
        }
    }
}
