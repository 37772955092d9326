use std::sync::{Arc, OnceLock};

use rwz::study::{Run, Study};
use rwz::{Columns, Mode, Orbit, Particle, Table, Trajectory, Worldline};

use crate::reference::{assert_near, assert_relative, row, rows};
use crate::{assert_honest, binary, checked, evolve, mode, options, up_to};

const FLUXES: [&str; 4] = ["edot_inf", "edot_hor", "jdot_inf", "jdot_hor"];

#[test]
fn eccentric_fluxes_match_the_frequency_domain_and_know_their_errors() {
    for (p, e, accuracy) in
        [(7.50478, 0.188917, 1e-12), (8.75455, 0.764124, 1e-10), (10.0, 0.5, 1e-11)]
    {
        let report = checked(&Study::orbit(Orbit::eccentric(p, e).unwrap(), &up_to(5)).unwrap());
        let table = rows("eccentric_fluxes", &[p, e]);
        for (k, name) in FLUXES.into_iter().enumerate() {
            let total = table.iter().map(|row| row[k + 2]).sum();
            assert_relative(report.totals.get(name).unwrap(), total, 1e-8);
            assert_honest(&report.totals, name, total, accuracy * total);
            for row in &table {
                let figures = report.mode(mode(row[0] as u32, row[1] as u32)).unwrap();
                assert_relative(figures.get(name).unwrap(), row[k + 2], 1e-6);
                assert_honest(figures, name, row[k + 2], accuracy * row[k + 2].abs());
            }
        }
    }
}

#[test]
fn a_vanishing_eccentricity_gives_the_circular_orbit() {
    let run =
        |orbit: rwz::Result<Orbit>| evolve(&Study::orbit(orbit.unwrap(), &up_to(2)).unwrap()).0;
    let circle = run(Orbit::circular(10.0));
    assert_eq!(run(Orbit::eccentric(10.0, 0.0)), circle);
    assert_eq!(run(Orbit::eccentric(10.0, 1e-14)), circle);
    let nearly = run(Orbit::eccentric(10.0, 1e-9));
    for name in FLUXES {
        assert_relative(nearly.totals.get(name).unwrap(), circle.totals.get(name).unwrap(), 1e-8);
    }
    assert_eq!(nearly.mode(mode(2, 0)).unwrap().get("edot_inf"), None);
}

#[test]
fn radial_infall_matches_the_frequency_domain() {
    // The other modes vanish.
    let even = up_to(5).modes.into_iter().filter(|mode| mode.parity() == rwz::Parity::Even);
    let (report, _) =
        evolve(&Study::orbit(Orbit::geodesic(1.0, 0.0, 300.0).unwrap(), &options(even)).unwrap());
    for l in 2..=5 {
        let energy = report
            .modes
            .iter()
            .filter(|(mode, _)| mode.l() == l)
            .map(|(_, figures)| figures.get("energy").unwrap());
        assert_relative(energy.sum(), row("radial_infall", &[l.into()])[0], 5e-6);
    }
    assert!(
        report.totals.get("energy_left_out").unwrap() < 1e-5 * report.totals.get("energy").unwrap()
    );
}

#[test]
fn the_estimate_of_what_a_near_start_leaves_out_is_honest() {
    let report =
        checked(&Study::orbit(Orbit::geodesic(1.0, 0.0, 40.0).unwrap(), &up_to(2)).unwrap());
    assert_honest(&report.totals, "energy", row("radial_infall", &[2.0])[0], 1e-10);
}

#[test]
fn a_negative_angular_momentum_mirrors_the_waveform() {
    let [(ahead, forward), (back, mirrored)] = [3.9, -3.9]
        .map(|l| evolve(&Study::orbit(Orbit::geodesic(1.0, l, 30.0).unwrap(), &up_to(3)).unwrap()));
    for (a, b) in forward.iter().flatten().zip(mirrored.iter().flatten()) {
        assert_near((a.strain() - b.strain().conj()).norm(), 0.0, 1e-12);
    }
    assert_relative(
        back.totals.get("angular_momentum").unwrap(),
        -ahead.totals.get("angular_momentum").unwrap(),
        1e-12,
    );
}

#[test]
fn a_distant_parabolic_passage_radiates_as_the_quadrupole_formula_says() {
    // Turner (Astrophys. J. 216, 610): E = 85π/(12√2) (M/r_p)^(7/2), with relative corrections M/r_p.
    let periapsis: f64 = 60.0;
    let orbit =
        Orbit::geodesic(1.0, (2.0 * periapsis.powi(2) / (periapsis - 2.0)).sqrt(), 300.0).unwrap();
    let mut options = options([mode(2, 0), mode(2, 2)]);
    options.spacing = Some(1.0);
    let energy = evolve(&Study::orbit(orbit, &options).unwrap()).0.totals.get("energy").unwrap();
    assert_relative(
        energy,
        85.0 * std::f64::consts::PI / (12.0 * 2f64.sqrt()) * periapsis.powf(-3.5),
        0.05,
    );
}

#[test]
fn the_plunge_from_the_last_stable_orbit_is_the_limit_of_the_inspirals() {
    let (report, _) = evolve(&Study::orbit(Orbit::lso_plunge(5.9).unwrap(), &up_to(7)).unwrap());
    assert_near(report.totals.get("kick_end").unwrap(), row("recoil", &[1e-6, 6.1, 7.0])[0], 1e-5);
}

#[test]
fn a_fall_from_rest_is_held_before_its_release() {
    let orbit = Orbit::geodesic(0.8f64.sqrt(), 0.0, 10.0).unwrap();
    assert_near(Trajectory::new(&orbit, -900.0).unwrap().at(-800.0).unwrap().radius(), 10.0, 1e-9);
    assert!(Study::orbit(orbit, &up_to(2)).unwrap().warnings()[0].contains("held at its apoapsis"));
}

/// t, r, φ, r*, p_r* and p_φ along an orbit.
fn sampled(orbit: &Orbit, times: impl Iterator<Item = f64>) -> [Vec<f64>; 6] {
    let mut trajectory = Trajectory::new(orbit, -700.0).unwrap();
    let states: Vec<(f64, Particle)> =
        times.map(|t| (t, trajectory.at(t).unwrap())).filter(|(_, p)| p.rstar > -50.0).collect();
    std::array::from_fn(|k| {
        states
            .iter()
            .map(|(t, p)| [*t, p.radius(), p.phi, p.rstar, p.p_rstar, p.p_phi][k])
            .collect()
    })
}

#[test]
fn tables_give_back_the_waveform_of_their_orbit() {
    let (orbit, options) = (binary(1e-2, 7.0), options([mode(2, 1), Mode::DOMINANT]));
    let (_, direct) = evolve(&Study::orbit(orbit, &options).unwrap());
    let mismatch = |columns: &Columns| {
        let (_, waves) = evolve(&Study::table(Table::owned(columns).unwrap(), &options).unwrap());
        assert!(waves.len() > 830);
        direct
            .iter()
            .flatten()
            .zip(waves.iter().flatten())
            .map(|(a, b)| (a.strain() - b.strain()).norm())
            .fold(0.0, f64::max)
    };
    let uneven =
        |start: f64| (0..2600).map(move |k| start + 0.5 * f64::from(k) + 0.2 * f64::from(k).sin());
    let [t, r, phi, rstar, p_rstar, p_phi] = sampled(&orbit, uneven(-600.0));
    let mut full = Columns::new(&t, &r, &phi);
    (full.rstar, full.p_rstar, full.p_phi) =
        (Some(&rstar[..]), Some(&p_rstar[..]), Some(&p_phi[..]));
    assert_near(mismatch(&full), 0.0, 1e-7);
    let wrapped: Vec<f64> = phi.iter().map(|phi| phi.rem_euclid(std::f64::consts::TAU)).collect();
    assert_near(mismatch(&Columns::new(&t, &r, &wrapped)), 0.0, 1e-5);
    // Without its past the orbit is continued by a geodesic, which differs at first order in ν.
    let [t, r, phi, ..] = sampled(&orbit, uneven(0.0));
    assert_near(mismatch(&Columns::new(&t, &r, &phi)), 0.0, 1e-2);
}

#[test]
fn a_table_of_a_circle_without_a_past_is_steady_from_the_start() {
    let [t, r, phi, ..] =
        sampled(&Orbit::circular(4.0).unwrap(), (0..100).map(|k| 2.0 * f64::from(k)));
    let table = Table::owned(&Columns::new(&t, &r, &phi)).unwrap();
    let (report, _) = evolve(&Study::table(table, &options([Mode::DOMINANT])).unwrap());
    let flux = row("circular_fluxes", &[4.0, 2.0, 2.0])[0];
    assert_relative(report.totals.get("energy").unwrap(), flux * report.end, 1e-7);
}

/// A host's own dynamics, which can only go forward in time from where it was set up.
#[derive(Clone)]
struct Forward(Trajectory, f64);

impl Worldline for Forward {
    fn at(&mut self, t: f64) -> rwz::Result<Particle> {
        let particle: Particle = self.0.at(t)?;
        if t < self.1 || particle.rstar < -50.0 {
            return Err(rwz::Error::worldline("the host has no particle", t));
        }
        self.1 = t;
        Ok(particle)
    }
}

#[test]
fn a_study_follows_a_hosts_own_worldline() {
    let host = |orbit: &Orbit| Forward(Trajectory::new(orbit, -1e4).unwrap(), f64::MIN);
    let (plunge, mut options) = (binary(1e-2, 7.0), up_to(2));
    (options.threads, options.dt_out) = (2, 5.0);
    let study = Study::along(host(&plunge), &options).unwrap();
    let (report, waves) = evolve(&study);
    assert_near(crate::mismatch::mismatch(Mode::DOMINANT, |row| waves[row][2].strain()), 0.0, 1e-8);
    assert!(report.warnings.is_empty() && report.totals.get("kick_end").is_some());
    assert!(checked(&study).modes[2].1.get("strain_error").unwrap() < 1e-8);

    let bound = Orbit::eccentric(10.0, 0.5).unwrap();
    options.t_end = Some(bound.period().unwrap());
    let report = evolve(&Study::along(host(&bound), &options).unwrap()).0;
    let flux = row("eccentric_fluxes", &[10.0, 0.5, 2.0, 2.0])[0];
    assert_relative(report.modes[2].1.get("energy").unwrap(), flux * report.end, 1e-6);
    let short = Forward(Trajectory::new(&bound, -100.0).unwrap(), f64::MIN);
    assert!(Study::along(short, &options).err().unwrap().to_string().contains("from -100"));
}

type Failure = fn(f64) -> rwz::Error;

/// A circular orbit that fails from t = 50 on, once it has been told how.
#[derive(Clone)]
struct Fragile(Trajectory, Arc<OnceLock<Failure>>);

impl Worldline for Fragile {
    fn at(&mut self, t: f64) -> rwz::Result<Particle> {
        match self.1.get().filter(|_| t > 50.0) {
            Some(fail) => Err(fail(t)),
            None => self.0.at(t),
        }
    }
}

#[test]
fn a_worldline_that_fails_in_mid_run_stops_any_number_of_threads_alike() {
    let run = |threads, fail| {
        let orbit = Orbit::circular(8.0).unwrap();
        let (host, mut options) =
            (Fragile(Trajectory::new(&orbit, -1e4).unwrap(), Arc::default()), up_to(3));
        (options.threads, options.t_end) = (threads, Some(300.0));
        let study = Study::along(host.clone(), &options).unwrap();
        let mut run = Run::<f64>::new(&study).unwrap();
        host.1.set(fail).unwrap();
        std::iter::repeat_with(|| run.advance(|_| {})).find_map(Result::transpose).unwrap()
    };
    let errors = [1, 2, 7].map(|threads| {
        run(threads, |t| rwz::Error::worldline("it ends", t)).unwrap_err().to_string()
    });
    assert!(errors[0].starts_with("it ends at t = 50") && errors.iter().all(|e| *e == errors[0]));
    for threads in [1, 2, 7] {
        assert!(std::panic::catch_unwind(|| run(threads, |_| panic!("the host's own"))).is_err());
    }
}
