//! `--spin`, with the options that it must work beside.

use crate::reference::{assert_near, row};
use crate::{Place, number};

#[test]
fn a_checked_inspiral_writes_every_format_and_its_trajectory_gives_its_waves_back() {
    let place = Place::new();
    let common = "--spin -0.3 --preset fast --modes 2,2";
    let summary = place.summary(&format!(
        "inspiral --nu 0.05 {common} --check --format sxs,multipole,core,rwzhyp --inclination 1"
    ));
    let (settings, mode) = (&summary["settings"], &summary["modes"][0]);
    assert!(settings["spin"] == -0.3 && settings["flux"] == "numerical" && settings["top_l"] == 9);
    assert!(number(&mode["strain_error"]) < 1e-4 && number(&mode["qnm_amplitude_error"]) < 1e-3);
    assert!(summary["conventions"][3].as_str().unwrap().contains("Boyer"));
    for file in summary["files"].as_array().unwrap() {
        assert!(place.path("rwz-out").join(file.as_str().unwrap()).metadata().unwrap().len() > 0);
    }
    place.summary(&format!("worldline rwz-out/trajectory.txt {common} --out again"));
    for (first, second) in
        place.table("rwz-out/h_l2_m2.txt").iter().zip(place.table("again/h_l2_m2.txt"))
    {
        assert_near(second[1], first[1], 1e-6);
    }
    place.assert_fails("worldline rwz-out/trajectory.txt --out other", 2, &["rstar", "spins"]);
}

#[test]
fn a_pulse_is_complex_and_a_negative_m_is_retrograde() {
    let place = Place::new();
    let summary = place.summary("tail --spin 0.7 --l 2 --m -2 --t-end 400 --observer -5,20");
    assert_near(number(&summary["qnm_re"]), row("kerr_qnm", &[0.7, 2.0, -2.0])[0], 1e-5);
    let row = &place.table("rwz-out/tail_rstar-5.txt")[50];
    // Teukolsky's field grows by many orders as a pulse comes in, which is no instability.
    place.summary("tail --spin 0.5 --l 2 --centre 200 --pulse static --t-end 400 --out far");
    assert!(row.len() == 7 && row[5].abs() > 0.0);
}

#[test]
fn what_spin_does_not_allow_is_refused_before_any_file_is_written() {
    let place = Place::new();
    for (arguments, phrases) in [
        ("circular --r0 6 --spin 1", &["spin = 1", "0.99"][..]),
        ("circular --r0 6 --spin 0.9 --spacing 0.3", &["m = 8", "at most 0.195"]),
        ("circular --r0 6 --spin 0.5 --observer 50", &["observer", "null infinity"]),
        ("circular --r0 6 --spin 0.5 --preset paper", &["smooth layers"]),
        ("inspiral --nu 1e-3 --spin 0.5 --flux 22pn", &["numerical"]),
        ("inspiral --nu 1e-3 --spin 0.5 --p 8 --e 0.3", &["only on circular orbits"]),
        ("inspiral --nu 1e-3 --spin -0.9 --r0 7", &["r0 = 7", "8.717"]),
        ("tail --l 2 --m 1", &["m = 1", "without spin"]),
        ("tail --l 2 --m 3 --spin 0.5", &["m = 3", "-2"]),
        ("tail --l 2 --spin 0.5 --field scalar", &["another field"]),
        ("tail --l 2 --spin 0.5 --parity even", &["parity"]),
    ] {
        place.assert_fails(arguments, 2, phrases);
    }
    assert!(!place.path("rwz-out").exists());
}
