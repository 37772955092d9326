use std::f64::consts::TAU;

use rwz::{Complex, Eob, Flux, Orbit, Particle, Trajectory, Worldline, tortoise};

use crate::reference::{assert_near, assert_relative, rows};
use crate::{binary, mode};

fn on_circle(r0: f64) -> Particle {
    Trajectory::new(&Orbit::circular(r0).unwrap(), 0.0).unwrap().at(0.0).unwrap()
}

#[test]
fn the_right_hand_side_matches_50_digit_values() {
    for row in rows("eob_rhs", &[]) {
        let [nu, r, p_rstar, p_phi, energy, _, reduced, dr, dphi, dp, dl] = row[..] else {
            panic!()
        };
        let particle = Particle::new(tortoise(r).unwrap(), 0.3, p_rstar, p_phi);
        let rates = Eob::new(nu, Flux::Pn5).unwrap().rhs(particle).unwrap();
        assert_relative(rates[0] * (1.0 - 2.0 / r), dr, 1e-12);
        assert_relative(rates[1], dphi, 1e-12);
        assert_near(rates[2], dp, 1e-15);
        assert_relative(rates[3], dl, 1e-12);
        assert_relative(particle.energy(), energy, 1e-12);
        assert_relative(
            Eob::without_mass_ratio(Flux::Pn5).reduced_flux(particle).unwrap(),
            reduced,
            1e-12,
        );
    }
}

#[test]
fn the_five_binaries_merge_on_time() {
    for row in rows("eob_dynamics", &[]) {
        let mut trajectory = Trajectory::new(&binary(row[0], row[1]), 0.0).unwrap();
        let start = trajectory.at(0.0).unwrap();
        assert_relative(start.p_rstar, row[2], 1e-12);
        assert_relative(start.p_phi, row[3], 1e-14);
        let mut time = 0.0;
        for (k, r) in [6.0, 3.0, rwz::radius(-50.0).unwrap()].into_iter().enumerate() {
            time = trajectory.crossing(r, time, 1e5).unwrap().unwrap();
            assert_near(time, row[4 + k], 1e-3);
            assert_near(trajectory.at(time).unwrap().phi, row[7 + k], 1e-4);
        }
        assert_near(trajectory.at(time).unwrap().phi / TAU, row[11], 1e-4);
    }
}

#[test]
fn a_state_does_not_depend_on_what_was_asked_before() {
    let times = [-600.0, -412.3, -37.5, 0.0, 1e-9, 100.0, 586.0, 700.0];
    let mut trajectory = Trajectory::new(&binary(1e-2, 7.0), -600.0).unwrap();
    let forward: Vec<Particle> = times.iter().map(|&t| trajectory.at(t).unwrap()).collect();
    for (&t, expected) in times.iter().zip(&forward).rev() {
        assert_eq!(trajectory.at(t).unwrap(), *expected);
    }
    assert_eq!(forward[3], Eob::new(1e-2, Flux::Pn5).unwrap().initial_data(7.0).unwrap());
}

#[test]
fn the_resummed_fluxes_have_their_known_errors() {
    let error = |flux: Flux, r0: f64| {
        let exact: f64 = rows("circular_fluxes", &[r0]).iter().map(|row| row[2]).sum();
        Eob::without_mass_ratio(flux).reduced_flux(on_circle(r0)).unwrap() * 6.4
            / r0.powi(5)
            / exact
            - 1.0
    };
    assert_near(error(Flux::Pn5, 7.0), -2.2e-3, 5e-5);
    assert_near(error(Flux::Pn5, 6.0), -5.5e-3, 5e-5);
    assert_near(error(Flux::Pn22, 6.0), 0.0, 7e-8);
    assert_near(error(Flux::Pn22, 20.0), 0.0, 1e-13);
}

#[test]
fn the_22pn_flux_stays_finite_through_the_plunge() {
    let eob = Eob::new(1e-2, Flux::Pn22).unwrap();
    let mut trajectory = Trajectory::new(&Orbit::inspiral(eob, 7.0).unwrap(), 0.0).unwrap();
    for t in (0..3000).map(f64::from) {
        assert!((0.5..10.0).contains(&eob.reduced_flux(trajectory.at(t).unwrap()).unwrap()));
    }
    // Its flux is 0.2 to 0.5 % above the 5PN one, which merges at 586.99.
    assert_near(trajectory.crossing(3.0, 0.0, 1e3).unwrap().unwrap(), 585.5, 1.0);
}

#[test]
fn the_analytic_modes_match_the_exact_amplitudes() {
    for row in rows("circular_amplitudes", &[10.0]) {
        let (mode, exact) = (mode(row[0] as u32, row[1] as u32), Complex::new(row[2], row[3]));
        let ratio =
            Eob::without_mass_ratio(Flux::Pn22).strain(mode, on_circle(10.0)).unwrap() / exact;
        assert_near(ratio.norm(), 1.0, 1e-7);
        // The series for the phase stops at Ω⁴.
        assert_near(ratio.arg(), 0.0, 2e-3);
        let (mut forward, mut mirrored) = (on_circle(10.0), on_circle(10.0));
        (forward.phi, mirrored.phi, mirrored.p_phi) = (0.4, -0.4, -forward.p_phi);
        assert_eq!(
            Eob::without_mass_ratio(Flux::Pn5).strain(mode, mirrored).unwrap(),
            Eob::without_mass_ratio(Flux::Pn5).strain(mode, forward).unwrap().conj()
        );
    }
}
