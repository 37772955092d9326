//! From the name of a column to the quantity that it holds.

use super::cells::{number, split, strip_comment};

/// Which units a quantity may have.
#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    /// M, for lengths and times.
    Mass,
    /// Radians or degrees.
    Angle,
    /// Per unit of the particle's mass.
    Momentum,
    /// 1/M², for a potential.
    Curvature,
    /// Anything: the column is not used, or only compared with zero.
    Any,
}

/// Something that a column can hold.
pub struct Quantity {
    pub name: &'static str,
    /// In lower case, and without punctuation other than `*`.
    pub spellings: &'static [&'static str],
    pub unit: Unit,
}

pub type Vocabulary = &'static [Quantity];

/// One cell of a header.
pub struct Label {
    pub text: String,
    pub quantity: Option<&'static Quantity>,
    /// In lower case.
    pub unit: String,
}

fn letters(text: &str) -> String {
    text.chars()
        .filter(|&c| c.is_alphabetic() || c == '*' || c == '°')
        .collect::<String>()
        .to_lowercase()
}

impl Label {
    /// Reads `t`, `T/M`, `phi [deg]`, `r (M)`, `\[Phi]`, `1:t` and `t:0`.
    pub fn new(cell: &str, vocabulary: Vocabulary) -> Self {
        let plain = cell.replace('∗', "*").replace("\\[", "");
        let (name, unit) = plain.split_at(plain.find(['[', '(', '/']).unwrap_or(plain.len()));
        let name =
            name.split(':').find(|part| part.contains(char::is_alphabetic)).unwrap_or_default();
        // A digit that is part of the name, as in r2, makes it another quantity.
        let spelling =
            if name.contains(|c: char| c.is_ascii_digit()) { String::new() } else { letters(name) };
        let quantity = vocabulary.iter().find(|known| known.spellings.contains(&&*spelling));
        Self { text: cell.chars().take(40).collect(), quantity, unit: letters(unit) }
    }

    /// Takes its unit from a cell of a line of units. Returns whether that cell is one.
    pub fn take_unit(&mut self, cell: &str) -> bool {
        const UNITS: [&str; 14] = [
            "", "m", "mu", "rad", "radians", "deg", "degrees", "°", "s", "sec", "ms", "km", "cm",
            "au",
        ];
        self.unit = letters(cell);
        UNITS.contains(&&*self.unit)
    }

    /// Whether it reads like the name of a column, and not like a word of a sentence.
    pub fn is_symbol(&self) -> bool {
        const WORDS: [&str; 12] =
            ["a", "an", "as", "at", "by", "in", "is", "my", "of", "on", "or", "to"];
        const GREEK: [&str; 12] = [
            "alpha", "beta", "gamma", "delta", "eta", "iota", "lambda", "rho", "sigma", "tau",
            "chi", "psi",
        ];
        let word = self.text.to_lowercase();
        let is_short = word.chars().count() <= 2 && !WORDS.contains(&&*word);
        let is_marked =
            word.contains(['_', '[', '(', '*']) || word.ends_with(|c: char| c.is_ascii_digit());
        let has_letter = word.contains(char::is_alphabetic);
        self.quantity.is_some()
            || (has_letter && (is_short || is_marked || GREEK.contains(&&*word)))
    }

    /// Whether it is a number or an equals sign, as in a line of parameters.
    pub fn is_parameter(&self) -> bool {
        self.text.contains('=') || number(&self.text).is_some()
    }

    /// The factor that brings its values to M or radians.
    pub fn scale(&self, quantity: &Quantity) -> Result<f64, String> {
        match (quantity.unit, &*self.unit) {
            (Unit::Angle, "deg" | "degree" | "degrees" | "°") => Ok(1f64.to_radians()),
            (Unit::Angle, "" | "rad" | "radian" | "radians")
            | (Unit::Mass | Unit::Curvature, "" | "m")
            | (Unit::Momentum, "" | "m" | "mu" | "μ" | "mum" | "μm")
            | (Unit::Any, _) => Ok(1.0),
            (_, unit) => Err(format!(
                "{} is in \"{unit}\", but lengths and times must be in M, and angles in rad or deg",
                quantity.name
            )),
        }
    }
}

/// A line without the marks that make it a comment.
pub fn uncommented(line: &str) -> &str {
    let line = line.trim_start_matches(|c: char| c.is_whitespace() || "#%!/\u{feff}".contains(c));
    line.strip_prefix("(*").map_or(line, |rest| rest.trim().trim_end_matches("*)"))
}

/// The labels of a line, be it a comment or not.
pub fn labels(line: &str, vocabulary: Vocabulary) -> Vec<Label> {
    let line = uncommented(line);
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
    cells.iter().map(|cell| Label::new(cell, vocabulary)).collect()
}
