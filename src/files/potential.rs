//! Reading a change to the potential from a text file.

use std::path::Path;

use super::failure::Failure;
use super::text_table::{self, Quantity, TextTable, Unit, Vocabulary};
use crate::study::Bump;

const VOCABULARY: Vocabulary = &[
    Quantity { name: "rstar", unit: Unit::Mass, spellings: &["rstar", "r*", "tortoise", "x"] },
    Quantity {
        name: "v",
        unit: Unit::Curvature,
        spellings: &["v", "dv", "deltav", "δv", "potential"],
    },
    Quantity { name: "skip", unit: Unit::Any, spellings: &["skip", "index"] },
];

/// A bump, with what its reading found.
pub struct Reading {
    pub bump: Bump,
    /// Identifies the values, so that a resumed run can tell that they are the same.
    pub checksum: String,
    pub warnings: Vec<String>,
}

fn parse(text: &str) -> Result<Reading, String> {
    let (mut file, mut warnings) = (TextTable::parse(text, VOCABULARY, &[])?, Vec::new());
    if file.is_unnamed() {
        if file.columns.len() != 2 {
            return Err(format!(
                "it has {} columns and no header; it needs rstar and v alone, or a header that names \
                 them. If the commas are decimal marks, separate the columns by semicolons",
                file.columns.len()
            ));
        }
        warnings.extend(file.assume(&["rstar", "v"]));
    }
    let (Some(rstar), Some(v)) = (file.take("rstar"), file.take("v")) else {
        let unknown =
            file.unknown_columns().map(|names| format!(", and rwz does not know {names}"));
        return Err(format!(
            "line {}: the header needs the columns rstar and v{}. The first is the tortoise \
             coordinate, r + 2 ln(r/2 - 1)",
            file.header_line.unwrap_or(1),
            unknown.unwrap_or_default()
        ));
    };
    warnings.extend(file.ignored_columns_warning());
    let bump = Bump::new(&rstar, &v).map_err(|error| match error.row() {
        Some(row) => format!("line {}: {error}", file.lines[row]),
        None => error.to_string(),
    })?;
    Ok(Reading { bump, checksum: text_table::checksum(&[&rstar, &v]), warnings })
}

pub fn read(path: &Path) -> Result<Reading, Failure> {
    let reading = text_table::read(path).and_then(|text| parse(&text));
    reading.map_err(|problem| Failure::BadInput(format!("{}: {problem}", path.display())))
}
