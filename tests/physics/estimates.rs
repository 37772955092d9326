//! The error estimates of a check, on orbits that no constant in the library was chosen on.

use rwz::study::{Options, Study};
use rwz::{Orbit, Preset, Wave, Window};

use crate::reference::{row, rows};
use crate::{assert_honest, binary, checked, evolve, mode, options, up_to};

/// The largest difference of mode number `index` over its peak.
pub fn strain_error(waves: &[Vec<Wave>], exact: &[Vec<Wave>], index: usize) -> f64 {
    assert!(waves.len().abs_diff(exact.len()) <= 1);
    let errors =
        waves.iter().zip(exact).map(|(a, b)| (a[index].strain() - b[index].strain()).norm());
    errors.fold(0.0, f64::max)
        / exact.iter().map(|row| row[index].strain().norm()).fold(0.0, f64::max)
}

/// Holds the estimates against a run with half the spacing, whose lead-in is `earlier` times as long.
fn assert_estimates_hold(orbit: Orbit, options: &Options, earlier: f64, keys: &[&str]) {
    let (study, mut better) = (Study::orbit(orbit, options).unwrap(), options.clone());
    let Window { centre, width } = study.config().switch_on.unwrap();
    (better.preset, better.switch_on) =
        (Preset::Fine, Some(Window { centre: earlier * centre, width: earlier * width }));
    let (exact, exact_waves) = evolve(&Study::orbit(orbit, &better).unwrap());
    let (report, waves) = (checked(&study), evolve(&study).1);
    for (index, (mode, figures)) in report.modes.iter().enumerate() {
        let ratio =
            strain_error(&waves, &exact_waves, index) / figures.get("strain_error").unwrap();
        assert!((0.3..3.0).contains(&ratio), "{mode:?}: {ratio}");
        for key in keys {
            let value = exact.mode(*mode).unwrap().get(key).unwrap();
            assert_honest(figures, key, value, 1e-12 * value.abs());
        }
    }
}

#[test]
fn estimates_hold_for_other_inspirals() {
    let options = options([mode(2, 0), mode(2, 2), mode(5, 3)]);
    for orbit in [binary(4e-3, 6.6), binary(0.05, 8.5)] {
        assert_estimates_hold(orbit, &options, 2.0, &["energy", "peak_amplitude"]);
    }
    for (mode, figures) in checked(&Study::orbit(binary(0.05, 8.5), &up_to(5)).unwrap()).modes {
        let exact = row("qnm", &[mode.l().into(), 0.0]);
        assert_honest(&figures, "qnm_re", exact[0], 1e-8);
        assert_honest(&figures, "qnm_im", exact[1], 1e-8);
    }
}

#[test]
fn estimates_hold_for_other_bound_orbits() {
    let modes = options([mode(2, 1), mode(4, 4)]);
    assert_estimates_hold(
        Orbit::eccentric(12.0, 0.35).unwrap(),
        &modes,
        2.5,
        &["edot_inf", "jdot_hor"],
    );
    for r0 in [3.5, 5.0, 20.0] {
        let report = checked(&Study::orbit(Orbit::circular(r0).unwrap(), &modes).unwrap());
        for (mode, figures) in &report.modes {
            let exact = &rows("circular_fluxes", &[r0, mode.l().into(), mode.m().into()])[0];
            assert_honest(figures, "edot_inf", exact[0], 1e-13 * exact[0]);
        }
    }
}

#[test]
fn the_strain_error_of_a_scattering_shows_the_junk_of_its_start() {
    let orbit = Orbit::geodesic(1.02, 5.0, 60.0).unwrap();
    let mut options = options([mode(2, 0)]);
    options.fixed_grid = true;
    assert_estimates_hold(orbit, &options, 6.0, &[]);
}
