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
            .for_each(|(a, b)| assert_near(*a, *b, 1e-6));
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
    let cases: [(String, &[&str]); 12] = [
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
        ("t r phi\n".into(), &["no rows"]),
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
    properties::check(120, proptest::collection::vec((0..clean.len(), byte), 1..4), |changes| {
        let mut bytes = clean.clone();
        changes.into_iter().for_each(|(index, byte)| bytes[index] = byte);
        std::fs::write(place.path("orbit.txt"), bytes).unwrap();
        let output = place.run(&format!("{READ} --json --spacing 1 --t-end 20"));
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
}
