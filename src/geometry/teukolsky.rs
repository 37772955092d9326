//! Teukolsky's equation for spin weight −2 on the grid.
//!
//! With w = Δ/P², α = a/P, b = 4(r − 1)/P and D = ∂t + imα, the vector Ψ over ℓ obeys
//!
//! ```text
//! D²Ψ = ∂r*²Ψ + b(∂r*Ψ − DΨ) + w[a²(1 − C²)∂t² + (8r + 2ia(m + 2C))∂t − Λ − U]Ψ + S
//! U = (Δ + 6r(r − 1))/P − 3r²w − 4
//! ```
//!
//! [`Multipoles`](super::Multipoles) has C and Λ. The inner layer turns with the hole: there Ψ stands
//! for the field times exp(imΩ_H(ρ − r*)). So ς = imΩ_H and η = α − Ω_H there, and elsewhere ς = 0
//! and η = α. With J and H as for [`Layers`](super::Layers), at the node c:
//!
//! ```text
//! [2 − J − a²(w/J)(1 − c²)] ∂τΠ = JΨ″ + (J′ + b − 2Hς)Ψ′ − 2HΠ′ + c_Π Π + c_Ψ Ψ − (w/J)ΛΨ + S
//! c_Π = e + [8rw − b(1 + H)]/J − 2(2 − J)ς + 2ia(w/J)(m + 2c)        e = −H′ − 2imη/J
//! c_Ψ = [e − b − (2 − J)ς]ς + m(η/J)(mη − ib) − (w/J)U
//! ```

use num_complex::Complex;

use super::grid::{Grid, Map};
use super::kerr::{Kerr, Place};
use crate::real::Scalar;

/// The coefficients at one place, as far as all nodes share them.
pub(crate) struct Teukolsky<T> {
    pub psi_second: T,
    pub psi_first: Complex<T>,
    pub pi_first: T,
    /// c_Π without its term in c.
    pub pi: Complex<T>,
    pub psi: Complex<T>,
    /// w/J.
    pub angular: T,
}

/// What stays finite at the ends of the grid, where J = 0.
struct Reduced<T> {
    b: T,
    eta: T,
    potential: T,
    /// w/J, η/J and [8rw − b(1 + H)]/J.
    weight: T,
    rotation: T,
    damping: T,
}

fn reduced<T: Scalar>(kerr: &Kerr<T>, map: &Map<T>) -> Reduced<T> {
    let (a, zero) = (kerr.a, T::zero());
    if map.rstar.is_none() && map.side > 0.0 {
        let weight = map.end[0];
        return Reduced {
            b: zero,
            eta: zero,
            potential: zero,
            weight,
            rotation: a * weight,
            damping: -weight * 8.0,
        };
    }
    let z = map.rstar.map_or(zero, |rstar| kerr.height(rstar));
    let Place { r, delta, sum_of_squares: p, .. } = kerr.at_height(z);
    let (w, b) = (delta / (p * p), (r - 1.0) * 4.0 / p);
    let weight = match map.rstar {
        Some(_) => w / map.jacobian,
        None => {
            // Toward the end z → 2 e^L (1 − y) and J → (1 − y) W/k₊, with L the logarithm there.
            let (origin, width) = (map.end[0], map.end[1]);
            kerr.logarithm_near_horizon(origin).exp() * kerr.gap * kerr.depth_scale() * 2.0
                / (width * p * p)
        }
    };
    let (eta, rotation) = if map.side < 0.0 {
        let spin = kerr.horizon_frequency();
        (
            -spin * z * (r + kerr.horizon) / p,
            -spin * weight * p * (r + kerr.horizon) / (z + kerr.gap),
        )
    } else {
        (a / p, a * weight * p / delta)
    };
    let damping = match map.side > 0.0 {
        true => weight * (a * a - r * r) * 8.0 / delta + b,
        false => r * weight * 8.0 - b,
    };
    let potential = (delta + r * (r - 1.0) * 6.0) / p - r * r * w * 3.0 - 4.0;
    Reduced { b, eta, potential, weight, rotation, damping }
}

impl<T: Scalar> Teukolsky<T> {
    pub fn new(kerr: &Kerr<T>, grid: &Grid, cell: f64, m: u32) -> Self {
        let (map, m) = (grid.map::<T>(cell), f64::from(m));
        let Reduced { b, eta, potential, weight, rotation, damping } = reduced(kerr, &map);
        let (j, boost) = (map.jacobian, (T::one() - map.jacobian) * map.side);
        // ς/i.
        let turning = if map.side < 0.0 { kerr.horizon_frequency() * m } else { T::zero() };
        let e = Complex::new(map.jacobian_slope * map.side, -rotation * (2.0 * m));
        let inertia = -j + 2.0;
        Self {
            psi_second: j,
            psi_first: Complex::new(map.jacobian_slope + b, -boost * turning * 2.0),
            pi_first: -boost * 2.0,
            pi: e + Complex::new(damping, (kerr.a * weight * m - inertia * turning) * 2.0),
            psi: (e - Complex::new(b, inertia * turning)) * Complex::new(T::zero(), turning)
                + Complex::new(eta * m, -b).scale(rotation * m)
                - weight * potential,
            angular: weight,
        }
    }

    /// The factor of ∂τΠ at the node `cosine`.
    pub fn inertia(&self, a: T, cosine: T) -> T {
        -self.psi_second + 2.0 - a * a * self.angular * (T::one() - cosine * cosine)
    }
}
