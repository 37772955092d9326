//! What radiation reaction gains off circular orbits. [`Force::Noncircular`] gives the formulas.
//!
//! [`Force::Noncircular`]: super::Force::Noncircular

use crate::geometry::Radius;
use crate::source::Particle;

/// Ω⁴ f_nc, with the time derivatives of the geodesic through `particle`.
pub(super) fn quadrupole_factor(particle: Particle, radius: Radius<f64>, energy: f64) -> f64 {
    let (u, a, p) = (1.0 / radius.r, radius.a, particle.p_rstar);
    let (j, q, energy_squared) = (particle.p_phi * particle.p_phi * u, p * p, energy * energy);
    // The slopes and curvatures in r of A, of W = A (1 + L²/r²), and of A/r² times r².
    let (a1, a2) = (2.0 * u * u, -4.0 * u * u * u);
    let w1 = a1 + j * u * u * (6.0 * u - 2.0);
    let w2 = a2 + j * u * u * u * (6.0 - 24.0 * u);
    let (b1, b2) = (u * (6.0 * u - 2.0), u * u * (6.0 - 24.0 * u));

    // On a geodesic ṙ² = A² (E² − W)/E², and Ω is proportional to A/r².
    let r1 = u * a * p / energy;
    let acceleration_over_a = (a1 * q - 0.5 * a * w1) / energy_squared;
    let r2 = u * a * acceleration_over_a;
    let r3 = r1 * ((a1 * a1 + a * a2) * q - 2.0 * a * a1 * w1 - 0.5 * a * a * w2) / energy_squared;
    let omega = a * u * u * particle.p_phi / energy;
    let omega1 = b1 * p / energy;
    let omega2 = b2 * a * q / energy_squared + b1 * acceleration_over_a;

    let second_order =
        4.0 * r1 * r1 + 3.0 * r1 * omega1 - 2.0 * r2 + 0.75 * omega1 * omega1 - 0.25 * omega2;
    let fourth_order = 0.75 * (r1 * r1 * r1 * (r1 + omega1) + r2 * r2)
        + 0.125 * (r1 * r1 * omega2 + 3.0 * r1 * r2 * omega1 + r2 * omega2 - r3 * omega1)
        - 0.5 * r1 * r3;
    omega * omega * (omega * omega + second_order) + fourth_order
}

/// The radial force over ν. It is NaN beyond a pole of its resummation.
pub(super) fn radial_force(particle: Particle, radius: Radius<f64>) -> f64 {
    let (u, p) = (1.0 / radius.r, particle.p_rstar);
    let (j, q) = (particle.p_phi * particle.p_phi * u, p * p);
    let f0 = -8.0 / 15.0 + 56.0 / 5.0 * j;
    let f1 = -(1228.0 + 124.0 * j) / 105.0 * q
        + (-1984.0 / 105.0 - 1696.0 / 35.0 * j + 1252.0 / 105.0 * j * j) * u;
    let f2 = (323.0 - 461.0 * j) / 315.0 * q * q
        + (20666.0 / 315.0 - 1774.0 / 21.0 * j - 628.0 / 105.0 * j * j) * q * u
        + (59554.0 / 2835.0 - (29438.0 + (35209.0 + 3229.0 * j) * j) * j / 315.0) * u * u;
    let denominator = f0 * f0 - f0 * (f1 + f2) + f1 * f1;
    if denominator <= 0.0 {
        return f64::NAN;
    }
    radius.a * (u * u) * (u * u) * p * f0 * f0 * f0 / denominator
}
