//! The tables in `tests/data`, and comparisons with them.

/// The rows of a table that begin with the values of `key`, without those values. An empty cell is NaN.
pub fn rows(name: &str, key: &[f64]) -> Vec<Vec<f64>> {
    let text =
        std::fs::read_to_string(format!("{}/tests/data/{name}.csv", env!("CARGO_MANIFEST_DIR")))
            .unwrap();
    let data = text.lines().filter(|line| !line.starts_with('#')).skip(1);
    let number = |cell: &str| if cell.is_empty() { f64::NAN } else { cell.parse().unwrap() };
    let all = data.map(|line| line.split(',').map(number).collect::<Vec<f64>>());
    let found: Vec<Vec<f64>> =
        all.filter_map(|row| row.strip_prefix(key).map(<[f64]>::to_vec)).collect();
    assert!(!found.is_empty(), "{name} has no row {key:?}");
    found
}

/// The first of those rows.
pub fn row(name: &str, key: &[f64]) -> Vec<f64> {
    rows(name, key).remove(0)
}

#[track_caller]
pub fn assert_near(value: f64, expected: f64, tolerance: f64) {
    let error = (value - expected).abs();
    assert!(
        error <= tolerance,
        "{value:e} is {error:.1e} from {expected:e}, beyond {tolerance:.1e}"
    );
}

#[track_caller]
pub fn assert_relative(value: f64, expected: f64, tolerance: f64) {
    assert_near(value, expected, tolerance * expected.abs());
}
