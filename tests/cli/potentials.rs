use crate::reference::{assert_near, assert_relative, row};
use crate::{Place, number};

const READ: &str = "tail --l 2 --potential bump.txt --t-end 100 --force";

/// A Gaussian at r* = 40, with each row written by `format`.
fn file(header: &str, format: impl Fn(f64, f64) -> String) -> String {
    let row = |x: f64| format(x, 0.01 * (-(x - 40.0).powi(2) / 4.0).exp()) + "\n";
    header.to_owned() + &(0..=200).map(|k| row(27.5 + f64::from(k) / 8.0)).collect::<String>()
}

fn plain(rstar: f64, v: f64) -> String {
    format!("{rstar} {v:e}")
}

#[test]
fn another_field_has_its_own_frequency_and_lowest_multipole() {
    let place = Place::new();
    let summary = place.summary("tail --field electromagnetic --l 1");
    assert_near(number(&summary["qnm_re"]), row("qnm_other_fields", &[1.0, 1.0])[0], 2e-7);
    place.assert_fails("tail --l 1 --resume", 2, &["l = 1", "from 2"]);
    place.assert_fails("tail --field scalar --l 1 --resume", 2, &["field = \"electromagnetic\""]);
    place.assert_fails("tail --field electromagnetic --l 0", 2, &["l = 0", "from 1"]);
}

#[test]
fn potentials_as_people_save_them_give_the_clean_echo() {
    let place = Place::new();
    let echo = |text: &str| {
        std::fs::write(place.path("bump.txt"), text).unwrap();
        place.summary(READ);
        place.table("rwz-out/tail_rstar10.txt")[66][1]
    };
    let (expected, without) = (echo(&file("", plain)), echo("0 0\n1 0\n"));
    assert!((expected - without).abs() > 1e-3);
    for text in [
        file("A bump\n\n# r* V\n", plain),
        file("\u{feff}v;rstar [M]\r\n", |x, v| format!("{v:e};{x}\r").replace('.', ",")),
        file(",0,1\n", |x, v| format!("{},{x},{v:e}", (x - 27.5) * 8.0)),
        file("rstar,v\n", |x, v| format!("{x},{v:e}")),
        format!(
            "{{{}}}",
            file("", |x, v| format!("{{{x}, {v:e}}},").replace('e', "*^"))
                .trim_end_matches([',', '\n'])
        ),
    ] {
        assert_relative(echo(&text), expected, 1e-12);
    }
    std::fs::write(place.path("bump.txt"), file("", |x, v| plain(x, 1.000_001 * v))).unwrap();
    place.assert_fails(&READ.replace("--force", "--resume"), 2, &["potential_checksum"]);
}

#[test]
fn bad_potentials_get_their_line_and_cause() {
    let place = Place::new();
    let cases: [(String, &[&str]); 9] = [
        (file("# r v\n", plain), &["line 1", "rstar and v", "tortoise"]),
        (file("rstar v\n", |x, v| plain(-x, v)), &["line 3", "must increase"]),
        (file("", |x, v| plain(x, if x == 30.0 { f64::NAN } else { v })), &["line 21", "v = NaN"]),
        (file("", |x, v| plain(x, v) + " 1"), &["3 columns"]),
        (file("0 1\n", plain), &["may be a row"]),
        (file("#DIV/0! 0.001\n", plain), &["line 1", "#DIV/0!"]),
        (file("rstar v\n27.x 0.001\n", plain), &["line 2", "27.x"]),
        ("5 0.1\n".into(), &["at least 2"]),
        (file("", |x, v| plain(x, -4000.0 * v)), &["makes the field grow"]),
    ];
    for (text, phrases) in cases {
        std::fs::write(place.path("bump.txt"), text).unwrap();
        place.assert_fails(READ, 2, phrases);
        assert!(!place.path("rwz-out").exists());
    }
}
