//! Eccentric inspirals and encounters, and what every plunge reports of its ringdown and tail.

use std::f64::consts::TAU;

use rwz::study::{Options, Report, Run, Study};
use rwz::{
    Complex, Config, Drive, Eob, ErrorKind, Flux, Force, Mode, Observer, Orbit, OwnedSolver,
    Particle, Preset, Trajectory, Wave, Window, Worldline, tortoise,
};

use crate::estimates::strain_error;
use crate::reference::{assert_near, assert_relative, row, rows};
use crate::{binary, checked, evolve, mode, options, up_to};

fn eob(nu: f64) -> Eob {
    Eob::new(nu, Flux::Pn5).unwrap().with_force(Force::Noncircular)
}

fn eccentric(nu: f64, p: f64, e: f64) -> Orbit {
    Orbit::eccentric_inspiral(eob(nu), p, e).unwrap()
}

fn encounter(nu: f64, energy: f64, angular_momentum: f64, r0: f64) -> Orbit {
    Orbit::encounter(eob(nu), energy, angular_momentum, r0).unwrap()
}

fn run(orbit: Orbit, options: &Options) -> (Report, Vec<Vec<Wave>>) {
    evolve(&Study::orbit(orbit, options).unwrap())
}

fn until(end: f64, mut options: Options) -> Options {
    options.t_end = Some(end);
    options
}

fn dominant() -> Options {
    options([Mode::DOMINANT])
}

#[test]
fn the_force_matches_a_separate_program() {
    for row in rows("noncircular_rhs", &[]) {
        let [nu, r, p_rstar, p_phi, dp, dl] = row[..] else { panic!() };
        for sense in [1.0, -1.0] {
            let particle = Particle::new(tortoise(r).unwrap(), 0.3, p_rstar, sense * p_phi);
            let rates = eob(nu).rhs(particle).unwrap();
            assert_near(rates[2], dp, 1e-11 * dp.abs() + 1e-17);
            assert_relative(rates[3], sense * dl, 1e-11);
        }
    }
    assert_eq!(eob(1e-2).rhs(Particle::new(8.0, 0.0, -0.5, 0.0)).unwrap()[3], 0.0);
}

#[test]
fn five_orbits_merge_on_time() {
    for row in rows("noncircular", &[]) {
        let [nu, p, e, energy, l, r0, t_lr, orbits, last_energy, last_l, _] = row[..] else {
            panic!()
        };
        let orbit = if p.is_nan() { encounter(nu, energy, l, r0) } else { eccentric(nu, p, e) };
        assert_relative(orbit.duration().unwrap() - 250.0, t_lr, 1e-8);
        let mut trajectory = Trajectory::new(&orbit, 0.0).unwrap();
        let time = trajectory.crossing(3.0, 0.0, 1e6).unwrap().unwrap();
        let last: Particle = trajectory.at(time).unwrap();
        assert_relative(last.phi / TAU, orbits, 1e-8);
        assert_relative(last.energy(), last_energy, 1e-9);
        assert_relative(last.p_phi, last_l, 1e-9);
    }
}

#[test]
fn the_length_of_a_long_inspiral_is_estimated_at_once() {
    for orbit in [eccentric(1e-4, 8.0, 0.5), eccentric(1e-3, 11.0, 0.0), eccentric(1e-3, 10.0, 0.9)]
    {
        let estimate = Study::orbit(orbit, &dominant()).unwrap().duration();
        assert_relative(estimate, orbit.duration().unwrap(), 0.1);
    }
    let endless = [eccentric(1e-9, 12.0, 0.5), encounter(1e-6, 1.0, 6.0, 300.0)];
    for orbit in endless {
        let error = Study::orbit(orbit, &dominant()).err().unwrap();
        assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("about"), "{error}");
        let (report, waves) = run(orbit, &until(300.0, dominant()));
        assert!(waves.len() == 301 && report.totals.get("t_lr").is_none());
    }
}

#[test]
fn the_waveform_is_right_to_1e_8_and_the_merger_is_the_last_peak() {
    let mut fine = dominant();
    fine.preset = Preset::Fine;
    let orbits =
        [eccentric(1e-3, 7.4, 0.5), eccentric(1e-2, 9.0, 0.8), encounter(1e-2, 1.01, 4.6, 300.0)];
    for orbit in orbits {
        assert_near(strain_error(&run(orbit, &dominant()).1, &run(orbit, &fine).1, 0), 0.0, 1e-8);
    }
    let passages = run(orbits[1], &dominant()).0.totals.get("passages");
    assert_eq!(passages, Some(row("noncircular", &[1e-2, 9.0])[8]));
    let (report, waves) = run(encounter(0.25, 1.01, 4.32, 50.0), &dominant());
    let figures = report.mode(Mode::DOMINANT).unwrap();
    assert_near(figures.get("peak_time").unwrap(), report.totals.get("t_lr").unwrap() - 3.0, 2.0);
    let highest = waves.iter().map(|row| row[0].strain().norm()).fold(0.0, f64::max);
    assert!(highest > 1.01 * figures.get("peak_amplitude").unwrap());
}

/// These multipoles have a wall inside the potential, and the second orbit whirls close to it.
#[test]
fn the_higher_multipoles_of_an_eccentric_inspiral_are_as_good_as_its_plunge() {
    let usual = crate::options([(5, 1), (5, 5), (8, 8)].map(|(l, m)| crate::mode(l, m)));
    let mut fine = usual.clone();
    fine.preset = Preset::Fine;
    for orbit in [eccentric(3e-3, 7.8, 0.5), eccentric(1e-3, 7.42, 0.66)] {
        let (own, exact) = (run(orbit, &usual).1, run(orbit, &fine).1);
        for (index, tolerance) in [2e-5, 2e-5, 2e-4].into_iter().enumerate() {
            assert_near(strain_error(&own, &exact, index), 0.0, tolerance);
        }
    }
}

#[test]
fn a_small_eccentricity_gives_the_quasi_circular_waves_and_recoil() {
    let [(own, waves), (exact, circular)] =
        [eccentric(1e-3, 7.0, 0.0), binary(1e-3, 7.0)].map(|orbit| run(orbit, &up_to(3)));
    assert_near(strain_error(&waves[..100], &circular[..100], 2), 0.0, 12.0 * 1e-3);
    let [waves, circular] = [eccentric(1e-5, 7.0, 0.0), binary(1e-5, 7.0)]
        .map(|orbit| run(orbit, &until(100.0, dominant())).1);
    assert_near(strain_error(&waves, &circular, 0), 0.0, 12.0 * 1e-5);
    let peak =
        |report: &Report| report.mode(Mode::DOMINANT).unwrap().get("peak_amplitude").unwrap();
    assert_relative(peak(&own), peak(&exact), 1e-3);
    for key in ["kick_end", "kick_max", "t_lr"] {
        assert_relative(own.totals.get(key).unwrap(), exact.totals.get(key).unwrap(), 5e-3);
    }
}

#[test]
fn a_small_mass_ratio_gives_the_geodesics() {
    // `eccentric` starts at its periapsis, half a period before this orbit's next apoapsis.
    let bound = Orbit::eccentric(10.0, 0.5).unwrap();
    let mut options = until(bound.period().unwrap(), dominant());
    options.dt_out = bound.period().unwrap() / 8.0;
    let (own, exact) = (run(eccentric(1e-9, 10.0, 0.5), &options).1, run(bound, &options).1);
    for k in 0..4 {
        assert_relative(own[k + 4][0].strain().norm(), exact[k][0].strain().norm(), 1e-6);
    }
    for (energy, angular_momentum) in [(1.1, -6.0), (1.0, 0.0), (0.99, 2.0)] {
        let geodesic = Orbit::geodesic(energy, angular_momentum, 60.0).unwrap();
        let (own, exact) =
            (encounter(1e-9, energy, angular_momentum, 60.0), run(geodesic, &dominant()));
        assert_near(strain_error(&run(own, &dominant()).1, &exact.1, 0), 0.0, 1e-6);
    }
}

/// The values, in percent, come from the waves of release 0.1.0 along geodesics.
#[test]
fn the_orbit_loses_what_the_waves_carry_as_far_as_the_model_allows() {
    let cases = [
        (eccentric(1e-6, 10.0, 0.3), Some(400.0), 0.2, -0.3),
        (eccentric(1e-6, 10.0, 0.5), Some(500.0), 0.4, -0.8),
        (eccentric(1e-7, 7.9, 0.9), Some(2100.0), -3.0, -3.4),
        (encounter(1e-6, 1.01, 4.6, 300.0), None, 1.9, -2.3),
        (encounter(1e-6, 1.1, 6.0, 300.0), None, 6.7, -3.7),
    ];
    for (orbit, t_end, energy, angular_momentum) in cases {
        let mut options = up_to(8);
        (options.preset, options.t_end, options.dt_out) = (Preset::Fast, t_end, 50.0);
        if t_end.is_none() {
            // The balance does not need the far start that the strain does.
            options.switch_on = Some(Window { centre: -2500.0, width: 250.0 });
        }
        let (report, _) = run(orbit, &options);
        assert_near(100.0 * report.totals.get("energy_imbalance").unwrap(), energy, 0.1);
        let torque = report.totals.get("angular_momentum_imbalance").unwrap();
        assert_near(100.0 * torque, angular_momentum, 0.1);
        assert!(!report.warnings.concat().contains("poor"));
    }
    let (report, _) = run(encounter(1e-4, 1.6, 12.0, 100.0), &up_to(4));
    assert!(report.warnings.concat().contains("poor"), "{report:?}");
}

#[test]
fn an_encounter_says_how_it_ends() {
    let study =
        |energy: f64| Study::orbit(encounter(1e-2, energy, 4.1, 100.0), &dominant()).unwrap();
    let (scatters, captured) = (study(1.007), study(1.001));
    assert!(scatters.forecast().unwrap().contains("scatters") && !scatters.config().domain.plunge);
    assert!(captured.forecast().unwrap().contains("captured") && captured.config().domain.plunge);
    let last: Particle = scatters.worldline().unwrap().unwrap().at(scatters.duration()).unwrap();
    assert_relative(last.radius(), 100.0, 1e-9);
}

#[test]
fn starts_that_do_not_exist_are_refused_with_what_is_allowed() {
    let message = |orbit: rwz::Result<Orbit>| orbit.unwrap_err().to_string();
    assert!(message(Orbit::eccentric_inspiral(eob(1e-3), 6.9, 0.5)).contains("6 + 2e = 7"));
    assert!(message(Orbit::eccentric_inspiral(eob(1e-3), 9.0, 1.0)).contains("0 <= e < 1"));
    assert!(
        message(Orbit::encounter(eob(1e-3), 0.97, 3.8, 300.0)).contains("from 5.441 to 24.775")
    );
    assert!(message(Orbit::encounter(eob(1e-3), 1.1, 30.0, 20.0)).contains("to 100000"));
    assert!(message(Orbit::inspiral(eob(1e-3), 7.0)).contains("e = 0"));
    let paper = Eob::new(1e-3, Flux::Pn5).unwrap();
    assert!(paper.eccentric_data(8.0, 0.3).unwrap_err().to_string().contains("noncircular"));
}

#[test]
fn any_start_gives_an_orbit_or_an_error() {
    use crate::properties::{awkward, check};
    check(
        150,
        (0.9..1.2, -6.0..6.0, awkward(), 1e-4..0.25),
        |(energy, l, odd, nu): (f64, f64, f64, f64)| {
            let orbits = [
                Orbit::encounter(eob(nu), energy, l, 10.0 * odd),
                Orbit::eccentric_inspiral(eob(nu), 6.0 + l.abs(), odd),
            ];
            for orbit in orbits.into_iter().flatten() {
                if let Ok(study) = Study::orbit(orbit, &dominant()) {
                    assert!(study.duration() > 0.0 && study.work().is_finite(), "{orbit:?}");
                }
            }
        },
    );
}

#[test]
fn a_run_restarts_to_the_bit_with_all_its_sums() {
    let study = Study::orbit(eccentric(2e-2, 7.6, 0.3), &until(1400.0, up_to(6))).unwrap();
    let mut broken = Run::<f64>::new(&study).unwrap();
    let report = loop {
        match broken.advance(|_| {}).unwrap() {
            Some(report) => break report,
            None => broken = Run::restore(&study, &broken.save().unwrap()).unwrap(),
        }
    };
    assert_eq!(report, evolve(&study).0);
    assert!(report.totals.get("energy_imbalance").is_some());
}

fn amplitude(report: &Report, mode: Mode, name: &str) -> Complex<f64> {
    let part = |part: &str| report.mode(mode).unwrap().get(&format!("{name}_amplitude_{part}"));
    Complex::new(part("re").unwrap(), part("im").unwrap())
}

#[test]
fn the_ringdown_amplitudes_give_the_late_waveform_of_any_plunge() {
    let orbits =
        [binary(1e-2, 7.0), Orbit::geodesic(1.0, -3.0, 40.0).unwrap(), eccentric(2e-2, 7.5, 0.5)];
    for orbit in orbits {
        let options = options([mode(2, 1), mode(2, 2), mode(3, 0), mode(5, 5)]);
        let study = Study::orbit(orbit, &options).unwrap();
        let (report, waves) = (checked(&study), evolve(&study).1);
        let light_ring = report.totals.get("t_lr").unwrap();
        for (index, &mode) in options.modes.iter().enumerate() {
            let exact = row("qnm", &[mode.l().into(), 0.0]);
            let (omega, u) = (Complex::new(exact[0], exact[1]), light_ring as usize + 55);
            let [own, mirror] = ["qnm", "mirror"].map(|name| amplitude(&report, mode, name));
            // The second derivative has next to none of the tail.
            let ringing = |amplitude: Complex<f64>, omega: Complex<f64>| {
                -amplitude
                    * omega
                    * omega
                    * (omega * Complex::new(0.0, light_ring - u as f64)).exp()
            };
            let expected = ringing(own, omega) + ringing(mirror, -omega.conj());
            let size = ringing(own, omega).norm() + ringing(mirror, omega).norm();
            assert_near((waves[u][index].psi4() - expected).norm() / size, 0.0, 2e-3);
            let error = report.mode(mode).unwrap().error("qnm_amplitude_re").unwrap();
            assert!(error > 0.0 && error < 2e-4 * (own.norm() + mirror.norm()), "{mode:?} {error}");
        }
    }
}

#[test]
fn the_tail_depends_on_neither_the_lead_in_nor_the_layer_and_grows_with_eccentricity() {
    let orbit = eccentric(1e-2, 7.9, 0.7);
    let end = (orbit.duration().unwrap() + 550.0).round();
    let tail = |orbit: Orbit, options: &Options| {
        let report = run(orbit, options).0;
        let figure = |name: &str| report.mode(Mode::DOMINANT).unwrap().get(name).unwrap();
        (figure("tail_amplitude"), figure("tail_index"))
    };
    let mut options = until(end, dominant());
    let study = Study::orbit(orbit, &options).unwrap();
    let (amplitude, index) = tail(orbit, &options);
    assert!((-4.5..-1.0).contains(&index), "{index}");

    let Window { centre, width } = study.config().switch_on.unwrap();
    options.switch_on = Some(Window { centre: 2.3 * centre, width: 1.7 * width });
    let earlier = tail(orbit, &options);
    assert_relative(amplitude, earlier.0, 1e-2);
    assert_near(index, earlier.1, 2e-2);

    let mut wider: Config = study.config().clone();
    wider.domain.outer_width *= 2.0;
    let mut solver = OwnedSolver::<f64>::owned(&wider, &[Mode::DOMINANT]).unwrap();
    while solver.sample_until(Observer::Scri).unwrap().is_none_or(|ready| ready < end) {
        solver.step(Drive::Orbit).unwrap();
    }
    let mut wave = [Wave::default()];
    solver.sample(Observer::Scri, end, &mut wave).unwrap();
    let age = end - (orbit.duration().unwrap() - 250.0);
    assert_relative(amplitude, wave[0].strain().norm(), 1e-3);
    assert_near(index, age * (wave[0].pi / wave[0].psi).re, 2e-3);

    let circular = binary(1e-2, 7.0);
    let (weak, _) = tail(circular, &until(circular.duration().unwrap() + 550.0, dominant()));
    assert!(amplitude > 10.0 * weak);
}
