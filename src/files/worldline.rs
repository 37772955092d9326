//! Reading a worldline from a text file.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::path::Path;

use super::failure::Failure;
use super::text_table::{self, PREAMBLE, Quantity, TextTable, Unit, Vocabulary};
use crate::{Columns, Hole, Table, Window};

const fn quantity(name: &'static str, unit: Unit, spellings: &'static [&'static str]) -> Quantity {
    Quantity { name, spellings, unit }
}

const VOCABULARY: Vocabulary = &[
    quantity("t", Unit::Mass, &["t", "time"]),
    quantity("r", Unit::Mass, &["r", "radius"]),
    quantity("phi", Unit::Angle, &["phi", "φ", "ϕ", "varphi", "azimuth", "angle", "phase"]),
    quantity("rstar", Unit::Mass, &["rstar", "r*", "tortoise"]),
    quantity("p_rstar", Unit::Momentum, &["prstar", "pr*", "pstar", "p*"]),
    quantity("p_phi", Unit::Momentum, &["pphi", "pφ", "pϕ", "l", "angularmomentum"]),
    quantity("x", Unit::Mass, &["x"]),
    quantity("y", Unit::Mass, &["y"]),
    quantity("z", Unit::Any, &["z"]),
    quantity("theta", Unit::Angle, &["theta", "θ", "ϑ", "vartheta", "th", "polar", "colatitude"]),
    quantity("cos_theta", Unit::Any, &["costheta", "cosθ"]),
    quantity("inclination", Unit::Angle, &["inclination", "incl", "iota", "latitude"]),
    // It follows from phi.
    quantity("omega", Unit::Any, &["omega", "ω", "phidot"]),
    quantity("skip", Unit::Any, &["skip", "index"]),
];

/// A worldline, with what its reading found.
pub struct Reading {
    pub table: Table<Box<[u8]>>,
    /// The file's time that has become t = 0.
    pub time_origin: f64,
    /// Identifies the values, so that a resumed run can tell that they are the same.
    pub checksum: String,
    /// That of the run that wrote the file, if it is one of ours and still has its lead-in,
    /// with whether it is extrapolated.
    pub switch_on: Option<(Window, bool)>,
    pub warnings: Vec<String>,
}

/// Whether `omega` is dφ/dt, to the accuracy of a difference between neighbouring rows.
fn is_frequency(t: &[f64], phi: &[f64], omega: &[f64]) -> bool {
    (1..t.len()).all(|k| {
        let expected = 0.5 * (omega[k - 1] + omega[k]) * (t[k] - t[k - 1]);
        let excess = phi[k] - phi[k - 1] - expected;
        (excess - TAU * (excess / TAU).round()).abs() <= 0.1 * expected.abs() + 1e-5
    })
}

/// The columns of a file without a header. A fourth column is told by its values.
fn usual_names(table: &TextTable, hole: Hole) -> Result<&'static [&'static str], String> {
    let values: Vec<&[f64]> = table.columns.iter().map(|column| &column.values[..]).collect();
    let is_tortoise =
        |r: f64, rstar: f64| hole.radius(rstar).is_ok_and(|own| (own - r).abs() <= 1e-3 * r);
    match values[..] {
        [_, _, _] => Ok(&["t", "r", "phi"]),
        [_, r, _, fourth] if is_tortoise(r[0], fourth[0]) => Ok(&["t", "r", "phi", "rstar"]),
        [_, _, third, _] if third.iter().all(|theta| (theta - FRAC_PI_2).abs() < 1e-3) => {
            Ok(&["t", "r", "theta", "phi"])
        }
        [t, _, phi, fourth] if is_frequency(t, phi, fourth) => Ok(&["t", "r", "phi", "omega"]),
        [_, _, _, _, _] => Ok(&["t", "r", "phi", "p_rstar", "p_phi"]),
        [_, _, _, _, _, _] => Ok(&["t", "r", "phi", "rstar", "p_rstar", "p_phi"]),
        _ => Err(format!(
            "it has {} columns and no header, and they are not t, r, phi followed by r* or by \
             dphi/dt; name them with --columns, such as --columns t,x,y,z",
            values.len()
        )),
    }
}

/// Fails unless the columns that measure the height above the equator all vanish.
fn ensure_equatorial(table: &mut TextTable, r: &[f64]) -> Result<(), String> {
    for (name, level) in
        [("theta", FRAC_PI_2), ("cos_theta", 0.0), ("inclination", 0.0), ("z", 0.0)]
    {
        let Some(values) = table.take(name) else { continue };
        for (row, &value) in values.iter().enumerate() {
            let scale = if name == "z" { r[row].abs() } else { 1.0 };
            // π/2 may be rounded to 1.57, but then in every row alike.
            let tolerance = if name == "theta" && value == values[0] { 1e-3 } else { 1e-6 };
            if value.is_nan() || (value - level).abs() > tolerance * scale {
                let wanted = if name == "theta" { "pi/2" } else { "0" };
                return Err(format!(
                    "line {}: {name} = {value}, but rwz follows only motion in the equatorial \
                     plane, where {name} = {wanted}. An orbit about a hole without spin lies in a \
                     plane: give r and phi in that plane, and tilt the view with --inclination",
                    table.lines[row]
                ));
            }
        }
    }
    Ok(())
}

/// The columns that a [`Table`] takes.
struct Samples {
    t: Vec<f64>,
    r: Vec<f64>,
    phi: Vec<f64>,
    rstar: Option<Vec<f64>>,
    p_rstar: Option<Vec<f64>>,
    p_phi: Option<Vec<f64>>,
}

impl Samples {
    fn take(table: &mut TextTable, hole: Hole) -> Result<Self, String> {
        let (mut r, mut phi, rstar) = (table.take("r"), table.take("phi"), table.take("rstar"));
        if let (None, Some(rstar)) = (&r, &rstar) {
            // A value that is not finite is left for the table to refuse.
            r = Some(rstar.iter().map(|&rstar| hole.radius(rstar).unwrap_or(rstar)).collect());
        }
        if let (Some(x), Some(y)) = (table.take("x"), table.take("y")) {
            r = r.or_else(|| Some(x.iter().zip(&y).map(|(x, y)| x.hypot(*y)).collect()));
            phi = phi.or_else(|| Some(x.iter().zip(&y).map(|(x, y)| y.atan2(*x)).collect()));
        }
        let t = table.take("t");
        let required = |column: Option<Vec<f64>>, name: &str| {
            let place = table
                .header_line
                .map_or("--columns".into(), |line| format!("line {line}: the header"));
            let unknown =
                table.unknown_columns().map(|names| format!(", and rwz does not know {names}"));
            column.ok_or_else(|| {
                format!(
                    "{place} has no column {name}{}. It needs t, r and phi, or t, x and y, in any \
                     order; --columns names them anew",
                    unknown.unwrap_or_default()
                )
            })
        };
        let (t, r, phi) = (required(t, "t")?, required(r, "r")?, required(phi, "phi")?);
        ensure_equatorial(table, &r)?;
        Ok(Self { t, r, phi, rstar, p_rstar: table.take("p_rstar"), p_phi: table.take("p_phi") })
    }

    fn checksum(&self) -> String {
        let [rstar, p_rstar, p_phi] = [&self.rstar, &self.p_rstar, &self.p_phi]
            .map(|column| column.as_deref().unwrap_or_default());
        text_table::checksum(&[&self.t, &self.r, &self.phi, rstar, p_rstar, p_phi])
    }

    fn columns(&self, hole: Hole) -> Columns<'_> {
        Columns {
            rstar: self.rstar.as_deref(),
            p_rstar: self.p_rstar.as_deref(),
            p_phi: self.p_phi.as_deref(),
            hole,
            ..Columns::new(&self.t, &self.r, &self.phi)
        }
    }
}

/// The switch-on in the header of a `trajectory.txt`, and whether it is extrapolated.
fn recorded_switch_on(text: &str) -> Option<(Window, bool)> {
    let settings = text_table::lines(text)
        .take(PREAMBLE)
        .find_map(|line| line.strip_prefix("# Settings: "))?;
    let window = &serde_json::from_str::<serde_json::Value>(settings).ok()?["switch_on"];
    let is_extrapolated = window["extrapolated"] == true;
    let window = Window { centre: window["centre"].as_f64()?, width: window["width"].as_f64()? };
    Some((window, is_extrapolated))
}

fn parse(
    text: &str,
    hole: Hole,
    time_origin: Option<f64>,
    names: &[String],
) -> Result<Reading, String> {
    let mut file = TextTable::parse(text, VOCABULARY, names)?;
    let (mut warnings, mut assumption) = (Vec::new(), String::new());
    if file.is_unnamed() {
        let names = usual_names(&file, hole)?;
        warnings.extend(file.assume(names));
        assumption = format!(
            ". With no header, the columns were taken as {}; --columns names others",
            names.join(", ")
        );
    }
    let mut samples = Samples::take(&mut file, hole)?;
    warnings.extend(file.ignored_columns_warning());

    let (first, last) = (samples.t[0], samples.t[samples.t.len() - 1]);
    let lacks_zero = first < last && (first > 0.0 || last <= 0.0);
    let time_origin = match time_origin {
        Some(origin) if !origin.is_finite() => {
            return Err(format!("time_origin = {origin}, but it must be finite"));
        }
        Some(origin) => origin,
        None if lacks_zero => {
            warnings.push(format!(
                "the worldline lacks t = 0, so times are counted from its first row, t = {first}"
            ));
            first
        }
        None => 0.0,
    };
    for t in &mut samples.t {
        *t -= time_origin;
    }
    let table = Table::owned(&samples.columns(hole)).map_err(|error| match error.row() {
        Some(row) => format!("line {}: {error}{assumption}", file.lines[row]),
        None => error.to_string(),
    })?;
    let switch_on = recorded_switch_on(text)
        .filter(|(window, _)| time_origin == 0.0 && window.start() >= first);
    Ok(Reading { table, time_origin, switch_on, checksum: samples.checksum(), warnings })
}

/// `names` are those of the columns, if the user has given them.
pub fn read(
    path: &Path,
    hole: Hole,
    time_origin: Option<f64>,
    names: &[String],
) -> Result<Reading, Failure> {
    let reading = text_table::read(path).and_then(|text| parse(&text, hole, time_origin, names));
    reading.map_err(|problem| Failure::BadInput(format!("{}: {problem}", path.display())))
}
