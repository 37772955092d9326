//! Which column is which.

use super::cells::{split, strip_comment};

pub const NAMES: [&str; 6] = ["t", "r", "phi", "rstar", "p_rstar", "p_phi"];

/// The spellings of each, in lower case and without punctuation other than `*`.
const SPELLINGS: [&[&str]; 6] = [
    &["t", "time"],
    &["r", "radius"],
    &["phi", "φ", "ϕ", "varphi", "azimuth", "angle", "phase"],
    &["rstar", "r*", "tortoise"],
    &["prstar", "pr*", "pstar", "p*"],
    &["pphi", "pφ", "pϕ", "l", "angularmomentum"],
];

/// A column's name, and its unit in lower case.
struct Label {
    column: Option<usize>,
    unit: String,
}

/// Reads `t`, `T/M`, `phi [deg]`, `r (M)`, `1:t` and `t:0`.
fn label(cell: &str) -> Label {
    let cell = cell.to_lowercase().replace('∗', "*");
    let (name, unit) = cell.split_at(cell.find(['[', '(', '/']).unwrap_or(cell.len()));
    let letters = |text: &str| {
        text.chars().filter(|&c| c.is_alphabetic() || c == '*' || c == '°').collect::<String>()
    };
    // A digit that is part of the name, as in r2, makes it another quantity.
    let name = name.split(':').find(|part| part.contains(char::is_alphabetic)).unwrap_or_default();
    let spelling =
        if name.contains(|c: char| c.is_ascii_digit()) { String::new() } else { letters(name) };
    Label {
        column: SPELLINGS.iter().position(|known| known.contains(&&*spelling)),
        unit: letters(unit),
    }
}

/// The labels of a line, be it a comment or not.
fn labels(line: &str) -> Vec<Label> {
    let line = line.trim_start_matches(|c: char| c.is_whitespace() || "#%!/\u{feff}".contains(c));
    let introduced =
        line.split_once([':', '=']).filter(|(word, _)| word.to_lowercase().starts_with("column"));
    let mut cells: Vec<String> = Vec::new();
    for cell in split(strip_comment(introduced.map_or(line, |(_, rest)| rest))) {
        // Where spaces separate the cells, a unit stands apart from its name.
        match cells.last_mut().filter(|_| cell.starts_with(['[', '('])) {
            Some(name) => name.push_str(cell),
            None => cells.push(cell.into()),
        }
    }
    cells.iter().map(|cell| label(cell)).collect()
}

/// Where each of [`NAMES`] is in a row.
pub struct Layout {
    pub count: usize,
    /// The cell, and the factor that brings it to M or radians.
    pub sources: [Option<(usize, f64)>; 6],
}

impl Layout {
    /// From the lines before the data, and the line and the length of the first row.
    pub fn new(
        preamble: &[(usize, &str)],
        (first, count): (usize, usize),
        warnings: &mut Vec<String>,
    ) -> Result<Self, String> {
        for &(number, line) in preamble.iter().rev() {
            let mut labels = labels(line);
            // A data frame's index column has no name.
            if labels.len() + 1 == count
                && line.trim_start_matches('"').starts_with([',', ';', '\t'])
            {
                labels.insert(0, label(""));
            }
            let known = labels.iter().filter(|label| label.column.is_some()).count();
            let is_comment = split(strip_comment(line)).is_empty();
            // Prose may mention t or r, but is not mostly made of them.
            let is_header = match labels.len() == count {
                true => known >= 2 || (known == 1 && !is_comment),
                false => {
                    known >= 3 && known + 1 >= labels.len()
                        || (known >= 3
                            && !is_comment
                            && number + 1 == first
                            && labels.len() <= 2 * known)
                }
            };
            if is_header {
                return Self::named(labels, (first, count), warnings)
                    .map_err(|problem| format!("line {number}: {problem}"));
            }
        }
        let order: &[usize] = match count {
            3 => &[0, 1, 2],
            4 => &[0, 1, 2, 3],
            5 => &[0, 1, 2, 4, 5],
            6 => &[0, 1, 2, 3, 4, 5],
            _ => {
                let remedy = "without a header such as \"t r phi\" a row has from 3 to 6; if the commas \
                              are decimal marks, separate the columns by semicolons";
                return Err(format!("line {first}: it has {count} values, but {remedy}"));
            }
        };
        if preamble.last().is_some_and(|(_, line)| split(strip_comment(line)).len() == count) {
            let names: Vec<&str> = order.iter().map(|&column| NAMES[column]).collect();
            warnings.push(format!(
                "no header names the columns, so they are taken as {}",
                names.join(", ")
            ));
        }
        let source =
            |column: usize| order.iter().position(|&own| own == column).map(|cell| (cell, 1.0));
        Ok(Self { count, sources: std::array::from_fn(source) })
    }

    fn named(
        labels: Vec<Label>,
        (first, count): (usize, usize),
        warnings: &mut Vec<String>,
    ) -> Result<Self, String> {
        if labels.len() != count {
            return Err(format!(
                "the header names {} columns, but line {first} has {count} values; every column needs \
                 a name, and decimal commas need semicolons between the columns",
                labels.len()
            ));
        }
        let mut sources = [None; 6];
        for (cell, Label { column, unit }) in labels.into_iter().enumerate() {
            let Some(column) = column else {
                warnings.push(format!(
                    "column {} is ignored: its name is none of {}",
                    cell + 1,
                    NAMES.join(", ")
                ));
                continue;
            };
            let scale = match (&*unit, column) {
                ("deg" | "degree" | "degrees" | "°", 2) => 1f64.to_radians(),
                ("" | "rad" | "radian" | "radians", 2)
                | ("" | "m", 0 | 1 | 3)
                | ("" | "m" | "mu" | "μ" | "mum" | "μm", 4 | 5) => 1.0,
                _ => {
                    return Err(format!(
                        "{} is in \"{unit}\", but lengths and times must be in M, and angles in rad or deg",
                        NAMES[column]
                    ));
                }
            };
            if sources[column].replace((cell, scale)).is_some() {
                return Err(format!("the header has two columns for {}", NAMES[column]));
            }
        }
        let missing = (0..3)
            .find(|&column| sources[column].is_none() && (column != 1 || sources[3].is_none()));
        match missing {
            Some(column) => Err(format!(
                "the header has no column {}; it needs t, r and phi, in any order",
                NAMES[column]
            )),
            None => Ok(Self { count, sources }),
        }
    }
}
