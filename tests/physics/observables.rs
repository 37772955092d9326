use std::f64::consts::{PI, TAU};

use rwz::study::{PhysicalUnits, Study};
use rwz::{Complex, Mode, Orbit, Wave, momentum_flux, polarisations, spin_weighted_harmonic};

use crate::reference::{assert_near, assert_relative};
use crate::{evolve, options};

/// Simpson's rule in θ and the trapezoidal rule in φ.
fn over_sphere(turns: u32, f: impl Fn(f64, f64) -> Complex<f64>) -> Complex<f64> {
    let ring = |theta: f64| {
        (0..turns).map(|k| f(theta, TAU * f64::from(k) / f64::from(turns))).sum::<Complex<f64>>()
            * theta.sin()
    };
    let sum: Complex<f64> =
        (1..800).map(|k| ring(PI * f64::from(k) / 800.0) * f64::from(2 + 2 * (k % 2))).sum();
    sum * (PI / 2400.0 * TAU / f64::from(turns))
}

#[test]
fn harmonics_match_their_closed_forms_and_are_orthonormal() {
    let (theta, phi) = (0.7f64, 0.3);
    let (c, s, norm) = (theta.cos(), theta.sin(), (5.0 / (64.0 * PI)).sqrt());
    let known = [
        (2, 2, norm * (1.0 + c).powi(2)),
        (2, 1, 2.0 * norm * s * (1.0 + c)),
        (2, 0, 6f64.sqrt() * norm * s * s),
        (2, -1, 2.0 * norm * s * (1.0 - c)),
        (3, 3, -(21.0 / (128.0 * PI)).sqrt() * s * (1.0 + c).powi(2)),
        (3, -3, (21.0 / (128.0 * PI)).sqrt() * s * (1.0 - c).powi(2)),
        (3, 2, (7.0 / (64.0 * PI)).sqrt() * (1.0 + c).powi(2) * (3.0 * c - 2.0)),
    ];
    for (l, m, modulus) in known {
        let value = spin_weighted_harmonic(l, m, theta, phi).unwrap();
        assert_near((value - Complex::from_polar(modulus, f64::from(m) * phi)).norm(), 0.0, 1e-14);
    }
    for (l, other, m) in [(32, 32, 0), (32, 30, 0), (16, 16, -7), (16, 9, 5), (5, 5, 1)] {
        let y = |l, theta| spin_weighted_harmonic(l, m, theta, 0.0).unwrap();
        assert_near(
            over_sphere(1, |theta, _| y(l, theta) * y(other, theta)).re,
            f64::from(l == other),
            1e-6,
        );
    }
}

#[test]
fn fluxes_match_integrals_over_the_sphere() {
    let arbitrary = |(k, mode): (u32, Mode)| {
        let rate =
            Complex::new(f64::from(k + 1).sin(), f64::from(mode.m()) * f64::from(3 * k).cos())
                / f64::from(mode.l().pow(3));
        // With Ψ = Π, the polarisations are their own time derivatives.
        Wave::new(mode, 0.0, [rate; 3])
    };
    let waves: Vec<Wave> = (0..).zip(Mode::up_to(5).unwrap()).map(arbitrary).collect();
    let power = |theta, phi| {
        let rate = polarisations(&waves, theta, phi).unwrap();
        (rate.plus.powi(2) + rate.cross.powi(2)) / (16.0 * PI)
    };
    assert_relative(
        waves.iter().map(Wave::energy_flux).sum(),
        over_sphere(16, |theta, phi| power(theta, phi).into()).re,
        1e-9,
    );
    let integral =
        over_sphere(16, |theta, phi| Complex::from_polar(theta.sin() * power(theta, phi), phi));
    assert_near((momentum_flux(&waves).unwrap() / integral - 1.0).norm(), 0.0, 1e-8);
    let shuffled: Vec<Wave> = waves.iter().rev().copied().collect();
    assert_near((momentum_flux(&shuffled).unwrap() / integral - 1.0).norm(), 0.0, 1e-8);
}

#[test]
fn a_wide_orbit_seen_face_on_obeys_the_quadrupole_formula() {
    let (r0, mass, nu, distance) = (100.0, 1e6, 1e-5, 1000.0);
    let mut options = options([Mode::DOMINANT]);
    options.t_end = Some(10.0);
    let (_, waves) = evolve(&Study::orbit(Orbit::circular(r0).unwrap(), &options).unwrap());
    let (units, h) = (
        PhysicalUnits::new(mass, nu, distance).unwrap(),
        polarisations(&waves[0], 0.0, 0.0).unwrap(),
    );
    // h₊ = −(4Gμ/c²R)(M/r) cos 2φ, with GM☉/c² = 1476.625 m and the first correction, −107/42 M/r.
    let quadrupole = -4.0 * nu * mass * 1476.625 / (distance * 3.085_677_58e22) / r0;
    assert_relative(h.plus * units.strain, quadrupole, 3e-2);
    let corrected = -quadrupole * (1.0 - 107.0 / 42.0 / r0 + TAU / r0.powf(1.5));
    assert_relative(h.plus.hypot(h.cross) * units.strain, corrected, 5e-4);
    assert_relative(units.time, 4.925_491, 1e-6);
}
