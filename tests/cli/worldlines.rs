use proptest::prelude::*;

use crate::reference::{assert_near, assert_relative};
use crate::{Place, number, properties, text};

const READ: &str = "worldline orbit.txt --modes 2,2 --force --threads 1";

/// An orbit that swings between r = 7.5 and 8.5, with each row written by `format`.
fn file(header: &str, format: impl Fn([f64; 3]) -> String) -> String {
    let row = |t: f64| format([t, 8.0 + 0.5 * (t / 32.0).cos(), 0.046875 * t]) + "\n";
    header.to_owned() + &(0..80).map(|k| row(2.5 * f64::from(k))).collect::<String>()
}

fn plain([t, r, phi]: [f64; 3]) -> String {
    format!("{t} {r} {phi}")
}

#[test]
fn our_own_trajectories_give_back_their_waveforms() {
    for run in [
        "inspiral --nu 1e-2",
        "eccentric --p 8 --e 0.3",
        "geodesic --energy 1 --angular-momentum 5 --r0 40",
    ] {
        let place = Place::new();
        place.summary(&format!("{run} --modes 2,2 --dt-out 7 --out direct"));
        place.summary("worldline direct/trajectory.txt --modes 2,2 --dt-out 7");
        let (direct, again) =
            (place.table("direct/h_l2_m2.txt"), place.table("rwz-out/h_l2_m2.txt"));
        assert!(again.len() >= direct.len(), "{run}");
        direct
            .iter()
            .flatten()
            .zip(again.iter().flatten())
            .for_each(|(a, b)| assert_near(*a, *b, 1e-7));
    }
}

#[test]
fn files_as_people_save_them_give_the_clean_result() {
    let place = Place::new();
    let energy = |bytes: &[u8]| {
        std::fs::write(place.path("orbit.txt"), bytes).unwrap();
        number(&place.summary(READ)["energy"])
    };
    let (clean, with) =
        (file("", plain), |separator: &'static str| move |row| plain(row).replace(' ', separator));
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let texts = [
        file("My orbit, run 3\n\n# made by hand\nT\tR\tPHI\n", with("\t")),
        file("\u{feff}t,r,phi\n", with(",")).replace('\n', "\r\n"),
        file("t, r, phi\n", with(", ")).replace('\n', "\r"),
        file("sep=;\nt;r;phi;\n;;;\n", |row| with(";")(row).replace('.', ",") + ";"),
        file("", |row| plain(row).replace('.', ",")),
        file("\"t\",\"r\",\"phi\"\n", |row| {
            format!("\"{}\"", plain(row).replace('.', ",").replace(' ', "\",\""))
        }),
        file("! Fortran\n", |[t, r, phi]| {
            format!("  {t:.17E}  {r:.17E}  {phi:.17E}").replace('E', "D")
        }),
        file("# φ [deg]  time (M)  r/M\n", |[t, r, phi]| {
            format!("{} {t} {r}  # fine", phi.to_degrees())
        }),
        file("# 1: t\n# 2: r [M]\n# 3: phi\n", plain),
        file("t r phi\n[M] [M] [deg]\n", |[t, r, phi]| plain([t, r, phi.to_degrees()])),
        file("t r theta phi\n", |[t, r, phi]| format!("{t} {r} 1.5708 {phi}")),
        file("# t x y z\n", |[t, r, phi]| format!("{t} {} {} 0", r * phi.cos(), r * phi.sin())),
        file("", |row| plain(row) + " 0.046875"),
        // pandas, with numbered columns and with to_string.
        file(",0,1,2\n", |row| format!("{},{}", row[0] / 2.5, with(",")(row))),
        file("0,1,2\n", with(",")),
        file(&format!("{:2}{:>22}{:>22}{:>22}\n", "", "phi", "t", "r"), |[t, r, phi]| {
            format!("{:<2}{phi:22}{t:22}{r:22}", t / 2.5)
        }),
        file(&format!("{:2}{:22}{:22}{:22}\n", "", 0, 1, 2), |[t, r, phi]| {
            format!("{:<2}{t:22}{r:22}{phi:22}", t / 2.5)
        }),
        file(&format!("{:6}{:>22}{:>22}\n{:50}\n", "", "r", "phi", "t"), |[t, r, phi]| {
            format!("{t:<6}{r:22}{phi:22}")
        }),
        // Mathematica, with a line for each row and with lines that break anywhere.
        file("", |row| format!("{{{}}}", with(", ")(row))),
        file("(* orbit *)\norbit = {", |[t, r, phi]| {
            format!("{{{}/2, {r}`16., \n {phi:e}}},", 2.0 * t).replace('e', "*^")
        })
        .trim_end_matches([',', '\n'])
        .to_owned()
            + "};",
        file(",r,t,phi\n", |[t, r, phi]| format!("{},{r},{t},{phi}", t / 2.5)),
        file("", |[t, r, phi]| plain([t + 1000.0, r, (phi + 3.0) % std::f64::consts::TAU - 3.0])),
    ];
    let encoded = [
        utf16(&format!("\u{feff}{clean}"), u16::to_le_bytes),
        utf16(&clean, u16::to_be_bytes),
        [b"# caf\xe9\n", clean.as_bytes()].concat(),
    ];
    let expected = energy(clean.as_bytes());
    for bytes in texts.map(String::into_bytes).into_iter().chain(encoded) {
        assert_relative(energy(&bytes), expected, 1e-9);
    }
}

#[test]
fn ambiguous_and_unphysical_files_get_their_line_and_cause() {
    let place = Place::new();
    let spoiled = |line: &'static str| {
        file("t r phi\n", move |row| if row[0] == 25.0 { line.into() } else { plain(row) })
    };
    let cases: [(String, &[&str]); 22] = [
        (spoiled("20 8.3 1.17"), &["line 12", "time must increase"]),
        (spoiled("25 1.9 1.17"), &["line 12", "r = 1.9", "above 2"]),
        (spoiled("25 18 1.17"), &["line 12", "speed of light"]),
        (spoiled("25 8.3"), &["line 12", "2 values"]),
        (spoiled("25 8.3x 1.17"), &["line 12", "8.3x"]),
        (spoiled("25 8,355 1.17"), &["line 12", "thousands"]),
        (spoiled("#DIV/0! 8.3 1.17"), &["line 12", "#DIV/0!"]),
        (spoiled("25 NaN 1.17"), &["line 12", "r = NaN"]),
        (file("t r theta\n", plain), &["line 1:", "no column phi"]),
        (file("t[s] r phi\n", plain), &["line 1:", "must be in M"]),
        (file("t,r,phi\n", |row| plain(row).replace(['.', ' '], ",")), &["line 1:", "semicolons"]),
        (file("t r phi\n(5.0) 8.3 (0.2)\n", plain), &["line 2:", "(5.0)"]),
        (file("5.0- 8.3 0.2-\n", plain), &["line 1:", "5.0-"]),
        ("t r phi\n".into(), &["no rows"]),
        (file("# t p e\n", plain), &["line 1:", "no column r", "\"p\", \"e\"", "--columns"]),
        (file("# tau rho psi\n", plain), &["line 1:", "no column t"]),
        (file("# t p e\n", |row| plain(row) + " 1"), &["line 1:", "names 3 columns"]),
        (file("t r phi\ns km rad\n", plain), &["line 1:", "must be in M"]),
        (
            file("t r phi theta\n", |row| plain(row) + " 1.5"),
            &["line 2", "theta = 1.5", "equatorial"],
        ),
        (file("t r phi z\n", |row| plain(row) + " 0.1"), &["line 2", "z = 0.1", "equatorial"]),
        (file("", |row| plain(row) + " 0.3"), &["4 columns", "--columns"]),
        (
            file("{", |row| format!("{{{}}},", plain(row).replace(' ', ","))),
            &["braces do not match"],
        ),
    ];
    for (text, phrases) in cases {
        std::fs::write(place.path("orbit.txt"), text).unwrap();
        place.assert_fails(READ, 2, phrases);
    }
    std::fs::File::create(place.path("orbit.txt")).unwrap().set_len(2 << 30).unwrap();
    place.assert_fails(READ, 2, &["limit is 1073741824"]);
}

#[test]
fn damaged_files_give_a_message_or_a_finite_result() {
    let (place, clean) = (Place::new(), file("t r phi\n", plain).into_bytes());
    let byte =
        prop_oneof![any::<u8>(), proptest::sample::select(b"0123456789,;.-eD#\" \t\n\r".to_vec())];
    let accepted = std::cell::Cell::new(0);
    properties::check(120, proptest::collection::vec((0..clean.len(), byte), 1..4), |changes| {
        let mut bytes = clean.clone();
        changes.into_iter().for_each(|(index, byte)| bytes[index] = byte);
        std::fs::write(place.path("orbit.txt"), bytes).unwrap();
        let output = place.run(&format!("{READ} --json --spacing 1 --t-end 20"));
        accepted.set(accepted.get() + u32::from(output.status.success()));
        match output.status.code() {
            Some(0) => assert!(
                number(
                    &serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()["energy"]
                ) > 0.0
            ),
            status => assert!(
                status == Some(2) && text(&output.stderr).contains("error: "),
                "{}",
                text(&output.stderr)
            ),
        }
    });
    assert!((5..115).contains(&accepted.get()), "{}", accepted.get());
}

fn warnings(summary: &serde_json::Value) -> String {
    let all =
        summary["warnings"].as_array().unwrap().iter().map(|warning| warning.as_str().unwrap());
    all.collect::<Vec<_>>().join("\n")
}

/// Runs `orbit` into the folder `direct`, and writes what `row` makes of its trajectory from t = 0.
fn resampled(
    place: &Place,
    orbit: &str,
    row: impl Fn(&[f64]) -> Option<String>,
) -> serde_json::Value {
    let summary = place.summary(&format!("{orbit} --lmax 2 --out direct --force"));
    let rows = place.table("direct/trajectory.txt");
    let lines: Vec<String> =
        rows.iter().filter(|own| own[0] >= 0.0).filter_map(|own| row(own)).collect();
    std::fs::write(place.path("orbit.txt"), lines.join("\n")).unwrap();
    summary
}

#[test]
fn columns_can_be_named_and_give_the_geodesics_waveform_with_no_warning() {
    let (place, orbit) = (Place::new(), "eccentric --p 10 --e 0.3");
    resampled(&place, orbit, |row| {
        Some(format!("{} {} 7 {}", row[1] * row[2].sin(), row[1] * row[2].cos(), row[0]))
    });
    place.assert_fails("worldline orbit.txt --columns y,x,w,t", 2, &["\"w\"", "skip"]);
    place.assert_fails("worldline orbit.txt --columns y,x,t", 2, &["--columns", "3 columns"]);
    let summary = place.summary("worldline orbit.txt --columns y,x,skip,t --lmax 2");
    assert_eq!(warnings(&summary), "");
    assert_near(number(&summary["force_ratio"]), 0.0, 1e-7);
    let (direct, read) = (place.table("direct/h_l2_m2.txt"), place.table("rwz-out/h_l2_m2.txt"));
    assert!(read.len() >= direct.len());
    direct.iter().flatten().zip(read.iter().flatten()).for_each(|(a, b)| assert_near(*a, *b, 1e-5));
}

#[test]
fn a_force_is_measured_and_a_large_one_gets_a_warning() {
    let (place, read) = (Place::new(), "worldline orbit.txt --lmax 2 --force");
    // A circle at r = 10 against proper time, which runs √0.7 as fast: rΩ² is 1/0.7 of gravity.
    resampled(&place, "circular --r0 10", |row| {
        Some(plain([row[0] * 0.7f64.sqrt(), row[1], row[2]]))
    });
    let summary = place.summary(read);
    assert_relative(number(&summary["force_ratio"]), 3.0 / 7.0, 1e-6);
    assert!(
        warnings(&summary).contains("force_ratio = 0.43")
            && warnings(&summary).contains("proper time")
    );

    // Six decimals in rows 0.5 M apart are no force.
    resampled(&place, "eccentric --p 20 --e 0.5", |row| {
        Some(format!("{} {:.6} {:.6}", row[0], row[1], row[2]))
    });
    assert_near(number(&place.summary(read)["force_ratio"]), 0.0, 1e-3);
}

#[test]
fn a_plunge_is_continued_from_wherever_it_must_happen() {
    let place = Place::new();
    for last_radius in [3.05, 8.0, 25.0] {
        let orbit = "geodesic --energy 1 --angular-momentum 3.5 --r0 40";
        let whole = resampled(&place, orbit, |row| {
            Some(plain([row[0], row[1], row[2]])).filter(|_| row[1] > last_radius)
        });
        let summary = place.summary("worldline orbit.txt --lmax 2 --force");
        assert_relative(number(&summary["energy"]), number(&whole["energy"]), 5e-6);
        assert!(warnings(&summary).is_empty() && number(&summary["t_handover"]) < 165.0);
    }
    // Radiation reaction is missing from the geodesic.
    resampled(&place, "inspiral --nu 1e-2", |row| {
        Some(plain([row[0], row[1], row[2]])).filter(|_| row[1] > 5.5)
    });
    assert!(
        warnings(&place.summary("worldline orbit.txt --lmax 2 --force"))
            .contains("merger's phase is off")
    );
}

#[test]
fn a_file_that_ends_in_mid_burst_says_what_is_missing() {
    let (place, orbit) = (Place::new(), "geodesic --energy 1 --angular-momentum 5 --r0 60");
    let whole = resampled(&place, orbit, |row| {
        Some(plain([row[0], row[1], row[2]])).filter(|_| row[0] < 300.0)
    });
    let summary = place.summary("worldline orbit.txt --lmax 2");
    let text = warnings(&summary);
    let estimate: f64 = text
        .split("an energy of roughly ")
        .nth(1)
        .unwrap()
        .split(' ')
        .next()
        .unwrap()
        .parse()
        .unwrap();
    assert_relative(estimate, number(&whole["energy"]) - number(&summary["energy"]), 0.5);
    resampled(&place, orbit, |row| Some(plain([row[0], row[1], row[2]])));
    assert_eq!(warnings(&place.summary("worldline orbit.txt --lmax 2 --force")), "");
}

#[test]
fn a_model_with_a_smaller_horizon_hands_over_to_a_geodesic() {
    let (place, rows) = (Place::new(), include_str!("../data/teobresums_q100.txt"));
    let positions = rows.lines().filter(|line| !line.starts_with('#'));
    let positions: Vec<String> =
        positions.map(|line| line.split(' ').take(3).collect::<Vec<_>>().join(" ")).collect();
    for text in [rows.to_owned(), positions.join("\n")] {
        std::fs::write(place.path("orbit.txt"), text).unwrap();
        let summary = place.summary(READ);
        assert!(warnings(&summary).contains("a geodesic takes over"));
        let strain = place.table("rwz-out/h_l2_m2.txt");
        let peak = strain.iter().map(|row| row[1].hypot(row[2])).fold(0.0, f64::max);
        // TEOBResumS's own peak for a test mass. The two differ at first order in ν = 0.01.
        assert_relative(peak, 1.44959, 2e-2);
    }
}
