use rwz::study::{Options, Report, Study};
use rwz::{Dd, Flux, Orbit, Preset};

use crate::reference::{assert_near, assert_relative, row, rows};
use crate::{assert_honest, checked, evolve, mode, options, up_to};

const TABLE: f64 = 7.9456;

fn radiating() -> Options {
    options(up_to(8).modes.into_iter().filter(|mode| mode.m() > 0))
}

fn study(r0: f64, options: &Options) -> Study {
    Study::orbit(Orbit::circular(r0).unwrap(), options).unwrap()
}

/// Compares the modes that the report has, and their total, at null infinity.
fn compare(report: &Report, r0: f64, each: f64, total: f64) {
    let mut sum = 0.0;
    for (mode, figures) in &report.modes {
        let exact = row("circular_fluxes", &[r0, mode.l().into(), mode.m().into()])[0];
        assert_relative(figures.get("edot_inf").unwrap(), exact, each);
        assert_relative(figures.get("jdot_inf").unwrap(), exact * r0.powf(1.5), each);
        sum += exact;
    }
    assert_relative(report.totals.get("edot_inf").unwrap(), sum, total);
    assert_relative(report.totals.get("reduced_flux").unwrap() * 6.4 / r0.powi(5), sum, total);
}

#[test]
fn the_default_preset_resolves_all_35_modes_and_knows_its_errors() {
    let report = checked(&study(TABLE, &radiating()));
    assert_eq!(report.modes.len(), 35);
    compare(&report, TABLE, 1e-4, 2e-10);
    assert_eq!(report.warnings, [""; 0]);
    for row in rows("circular_fluxes", &[TABLE]) {
        let figures = report.mode(mode(row[0] as u32, row[1] as u32)).unwrap();
        assert_honest(figures, "edot_inf", row[2], 1e-13 * row[2]);
        assert_honest(figures, "edot_hor", row[3], 1e-13 * row[3]);
    }
}

#[test]
fn the_fine_preset_gains_digits() {
    let mut options = radiating();
    options.preset = Preset::Fine;
    compare(&evolve(&study(TABLE, &options)).0, TABLE, 6e-6, 8e-12);
}

/// On the coarsest of the paper's grids. The width of its particle, which is kept, sets the error.
#[test]
fn the_paper_preset_has_the_papers_accuracy() {
    let mut options = options([(2, 1), (2, 2), (3, 3), (4, 4), (8, 6)].map(|(l, m)| mode(l, m)));
    (options.preset, options.spacing) = (Preset::Paper, Some(0.04));
    compare(&evolve(&study(TABLE, &options)).0, TABLE, 6e-3, 4e-4);
}

#[test]
fn totals_hold_from_the_light_ring_outward() {
    for r0 in [3.1, 3.5, 4.0, 5.0, 6.0, 7.0, 10.0, 20.0] {
        let totals = evolve(&study(r0, &radiating())).0.totals;
        for (name, column) in [("edot_inf", 2), ("edot_hor", 3)] {
            let exact = rows("circular_fluxes", &[r0]).iter().map(|row| row[column]).sum();
            assert_relative(totals.get(name).unwrap(), exact, if r0 < 3.5 { 1e-8 } else { 5e-9 });
        }
    }
}

#[test]
fn complex_amplitudes_have_the_right_sign_and_phase() {
    for r0 in [TABLE, 10.0] {
        let (report, waves) = evolve(&study(r0, &options(radiating().modes.into_iter().take(9))));
        for ((mode, figures), wave) in report.modes.iter().zip(&waves[0]) {
            let exact = row("circular_amplitudes", &[r0, mode.l().into(), mode.m().into()]);
            let (size, omega) = (exact[0].hypot(exact[1]), f64::from(mode.m()) / r0.powf(1.5));
            assert_near(figures.get("h_re").unwrap(), exact[0], 1e-6 * size);
            assert_near(figures.get("h_im").unwrap(), exact[1], 1e-6 * size);
            assert_near(
                (wave.strain() - rwz::Complex::new(exact[0], exact[1])).norm(),
                0.0,
                1e-6 * size,
            );
            assert_near((wave.psi4() / (omega * omega) + wave.strain()).norm(), 0.0, 1e-4 * size);
            assert_relative(
                figures.get("rho").unwrap(),
                rwz::Eob::without_mass_ratio(Flux::Pn22).rho(*mode, r0).unwrap(),
                1e-7,
            );
        }
    }
}

#[test]
fn single_precision_gives_the_strong_modes_and_marks_the_weak_ones() {
    let report = study(TABLE, &radiating()).run::<f32>(|_| {}).unwrap();
    let flux = |l, m| report.mode(mode(l, m)).unwrap().get("edot_inf");
    assert_relative(flux(2, 2).unwrap(), row("circular_fluxes", &[TABLE, 2.0, 2.0])[0], 7e-5);
    assert_eq!(flux(8, 1), None);
    assert!(report.warnings[0].contains("(8,1)") && report.warnings[0].contains("round-off"));
    // Only modes below 1e-9 of the total flux may be lost.
    let total: f64 = rows("circular_fluxes", &[TABLE]).iter().map(|row| row[2]).sum();
    for row in rows("circular_fluxes", &[TABLE]) {
        match flux(row[0] as u32, row[1] as u32) {
            Some(flux) => assert_relative(flux, row[2], 2e-3),
            None => assert!(row[2] < 1e-9 * total, "{row:?}"),
        }
    }
    assert_relative(report.totals.get("edot_inf").unwrap(), total, 7e-5);
}

#[test]
fn double_double_gives_the_weakest_mode_to_eight_digits() {
    let mut options = options([mode(8, 1)]);
    options.spacing = Some(0.1);
    compare(&study(TABLE, &options).run::<Dd>(|_| {}).unwrap(), TABLE, 1e-8, 1e-8);
}
