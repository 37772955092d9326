//! Published and exact values. The header of each file gives its origin and accuracy.

pub const CIRCULAR_FLUXES: &str = include_str!("../../../tests/data/circular_fluxes.csv");
pub const PAPER_FLUXES: &str = include_str!("../../../tests/data/paper_table_fluxes.csv");
pub const PAPER_RECOIL: &str = include_str!("../../../tests/data/paper_table_recoil.csv");
pub const QUASINORMAL: &str = include_str!("../../../tests/data/qnm.csv");
pub const RECOIL: &str = include_str!("../../../tests/data/recoil.csv");

/// The rows of a table that begin with the values of `key`, without those values.
pub fn rows(table: &str, key: &[f64]) -> Vec<Vec<f64>> {
    let numbers =
        |line: &str| line.split(',').map(|cell| cell.parse().ok()).collect::<Option<Vec<f64>>>();
    table
        .lines()
        .filter_map(numbers)
        .filter_map(|row| row.strip_prefix(key).map(<[f64]>::to_vec))
        .collect()
}

/// Column `index` after `key` in the first row that begins with it.
pub fn value(table: &str, key: &[f64], index: usize) -> Option<f64> {
    rows(table, key).first()?.get(index).copied()
}
