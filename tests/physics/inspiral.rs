use rwz::study::{Difference, Study, angular_momentum_imbalance, extrapolate_strain};
use rwz::{Config, Drive, Eob, Flux, Mode, Observer, OwnedSolver, Preset, Wave};

use crate::mismatch::mismatch;
use crate::reference::{assert_near, assert_relative, row};
use crate::{assert_honest, binary, checked, evolve, mode, options, up_to};

#[test]
fn all_42_modes_have_no_junk_and_no_spike() {
    let mut options = up_to(8);
    options.dt_out = 5.0;
    let (report, waves) = evolve(&Study::orbit(binary(1e-2, 7.0), &options).unwrap());
    assert_eq!(waves[0].len(), 42);
    assert!(matches!(&report.warnings[..], [only] if only.contains("aliased")));
    for (index, &mode) in options.modes.iter().enumerate() {
        let tolerance = match mode.m() {
            0 => 2e-4,
            _ if mode == Mode::DOMINANT => 1e-8,
            _ => 2e-4,
        };
        assert_near(mismatch(mode, |row| waves[row][index].strain()), 0.0, tolerance);
    }
}

/// The grids of a study follow the particle. A bare solver has one fixed grid unless it asks.
#[test]
fn a_bare_solver_gives_the_same_waveform_in_under_two_megabytes() {
    let config = Config::new(Preset::Default, binary(1e-2, 7.0), 8).unwrap();
    assert!(config.memory_size::<f64>(&up_to(8).modes).unwrap() < 2_000_000);
    let mut solver = OwnedSolver::<f64>::owned(&config, &[Mode::DOMINANT]).unwrap();
    let (mut strains, mut wave) = (Vec::new(), [Wave::default()]);
    while strains.len() < 165 {
        solver.step(Drive::Orbit).unwrap();
        let time = 5.0 * strains.len() as f64;
        if solver.sample_until(Observer::Scri).unwrap().is_some_and(|ready| ready >= time) {
            solver.sample(Observer::Scri, time, &mut wave).unwrap();
            strains.push(wave[0].strain());
        }
    }
    assert_near(mismatch(Mode::DOMINANT, |row| strains[row]), 0.0, 1e-8);
}

#[test]
fn recoil_and_dynamics_are_right_and_know_their_errors() {
    let report = checked(&Study::orbit(binary(1e-2, 7.0), &up_to(7)).unwrap());
    let (reference, paper) =
        (row("recoil", &[1e-2, 7.0, 7.0]), row("paper_table_recoil", &[1e-2, 7.0]));
    for (k, name) in ["kick_end", "kick_max"].into_iter().enumerate() {
        assert_near(report.totals.get(name).unwrap(), reference[k], 2e-6);
        assert_relative(report.totals.get(name).unwrap(), paper[k + 1], 1e-2);
        assert_honest(&report.totals, name, reference[k], 1e-6);
    }
    let dynamics = row("eob_dynamics", &[1e-2, 7.0]);
    for (name, column, accuracy) in [("t_lso", 2, 5e-5), ("t_lr", 3, 5e-5), ("orbits", 8, 5e-6)] {
        assert_honest(&report.totals, name, dynamics[column], accuracy);
    }
    for (mode, figures) in &report.modes {
        let exact = row("qnm", &[mode.l().into(), 0.0]);
        assert_honest(figures, "qnm_re", exact[0], 1e-8);
        assert_honest(figures, "qnm_im", exact[1], 1e-8);
    }
}

#[test]
fn the_merger_matches_teobresums_and_rings_at_the_quasinormal_frequency() {
    let (report, _) = evolve(
        &Study::orbit(binary(1e-3, 7.0), &options([mode(2, 1), mode(2, 2), mode(3, 3)])).unwrap(),
    );
    let figure = |l, m, name| report.mode(mode(l, m)).unwrap().get(name).unwrap();
    assert_relative(figure(2, 2, "peak_amplitude"), 1.44959, 3e-4);
    assert_relative(figure(2, 2, "peak_frequency"), 0.273356, 3e-4);
    assert_relative(figure(2, 1, "peak_amplitude"), 0.523878, 3e-4);
    assert_relative(figure(3, 3, "peak_amplitude"), 0.566017, 3e-4);
    let exact = row("qnm", &[2.0, 0.0]);
    assert_relative(figure(2, 2, "qnm_re"), exact[0], 2e-7);
    assert_relative(figure(2, 2, "qnm_im"), exact[1], 2e-6);
    assert_eq!(report.totals.get("kick_end"), None);
}

#[test]
fn the_waves_carry_what_the_orbit_loses() {
    let mut options = up_to(8);
    options.t_end = Some(10.0);
    let study = Study::orbit(binary(1e-3, 7.0), &options).unwrap();
    let particle = study.worldline().unwrap().unwrap().at(0.0).unwrap();
    let imbalance = angular_momentum_imbalance(
        &Eob::new(1e-3, Flux::Pn5).unwrap(),
        particle,
        &evolve(&study).1[0],
    );
    // The paper finds about 2.5e-3. The 5PN flux is 2.2e-3 low there.
    assert_near(imbalance.unwrap(), -2.2e-3, 1e-4);
}

#[test]
fn finite_radii_lag_as_predicted_and_extrapolate_to_null_infinity() {
    let mut options = options([Mode::DOMINANT]);
    (options.observers, options.t_end) =
        (vec![250.0, 500.0, 750.0, 1000.0, 2000.0, 4000.0], Some(1.0));
    let mut found = Vec::new();
    let keep = |sample: &rwz::study::Sample<f64>| {
        found.extend((sample.time == 0.0).then_some((sample.observer, sample.waves[0])))
    };
    Study::orbit(binary(1e-3, 7.0), &options).unwrap().run::<f64>(keep).unwrap();
    let strain = |observer| found.iter().find(|(own, _)| *own == observer).unwrap().1.strain();
    let (far, strains) = (
        strain(Observer::Scri),
        options.observers.iter().map(|&rstar| strain(Observer::At(rstar))).collect::<Vec<_>>(),
    );
    let radii: Vec<f64> =
        options.observers.iter().map(|&rstar| rwz::radius(rstar).unwrap()).collect();
    // An outgoing wave has the factor 1 + iℓ(ℓ+1)/(2ωr).
    assert_relative(
        Difference::new(far, strains[5]).unwrap().phase,
        3.0 * 7f64.powf(1.5) / (2.0 * radii[5]),
        1e-3,
    );
    let errors = [1, 2, 3, 4, 5].map(|order| {
        Difference::new(far, extrapolate_strain(&radii, &strains, order).unwrap())
            .unwrap()
            .phase
            .abs()
    });
    assert!(errors.is_sorted_by(|a, b| a > b) && errors[4] < 8e-10, "{errors:?}");
}

#[test]
fn large_mass_ratios_get_a_warning() {
    let warnings = |nu| Study::orbit(binary(nu, 10.0), &up_to(2)).unwrap().warnings();
    assert!(warnings(0.05)[0].contains("first order in nu"));
    assert_eq!(warnings(1e-2), Vec::<String>::new());
}
