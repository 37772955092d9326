//! `summary.json`, and the summary for people that is read off it.

use std::fmt::Write as _;
use std::io::Write;
use std::path::Path;

use crate::study::{Figures, Report};
use serde_json::{Map, Value, json};

use super::conventions::conventions;
use crate::command::job::Job;
use crate::files::failure::{Context, Failure};
use crate::files::names::{PAGE, results_of};

/// A long list of modes is cut to this many of the strongest.
const SHOWN_MODES: usize = 5;

fn insert(object: &mut Map<String, Value>, figures: &Figures, with_errors: bool) {
    for figure in figures.iter() {
        if figure.name == "passages" {
            object.insert(figure.name.clone(), figure.value.map(|count| count as u64).into());
            continue;
        }
        object.insert(figure.name.clone(), figure.value.into());
        if with_errors && !figure.name.ends_with("_error") {
            object.insert(format!("{}_error", figure.name), figure.error.into());
        }
    }
}

pub fn to_json(job: &Job, report: &Report) -> Value {
    let (mut summary, check) = (Map::new(), job.refined.is_some());
    insert(&mut summary, &report.totals, check);
    let modes = report.modes.iter().map(|(mode, figures)| {
        let mut object =
            Map::from_iter([("l".into(), mode.l().into()), ("m".into(), mode.m().into())]);
        insert(&mut object, figures, check);
        Value::Object(object)
    });
    let rest = [
        ("modes", modes.collect()),
        ("warnings", json!(report.warnings)),
        ("settings", job.settings.clone()),
        ("files", json!(results_of(&job.settings))),
        ("backend", job.study.backend().name().into()),
        ("conventions", json!(conventions(&job.settings))),
        ("version", env!("CARGO_PKG_VERSION").into()),
    ];
    summary.extend(rest.map(|(key, value)| (key.into(), value)));
    summary.into()
}

/// The names of the results in an object.
pub(super) fn results(object: &Value) -> impl Iterator<Item = &str> {
    let entries = object.as_object().into_iter().flatten();
    let numbers =
        entries.filter(|(key, value)| value.is_f64() || value.is_null() || *key == "passages");
    numbers
        .map(|(key, _)| key.as_str())
        .filter(|&key| key == "strain_error" || !key.ends_with("_error"))
        .filter(|key| !key.ends_with("amplitude_re") && !key.ends_with("amplitude_im"))
}

pub(super) fn number(value: &Value, digits: usize) -> String {
    match value.as_f64() {
        None => "-".into(),
        Some(0.0) => "0".into(),
        Some(_) if value.is_u64() => value.to_string(),
        Some(value) if (0.01..1e6).contains(&value.abs()) => {
            format!(
                "{value:.*}",
                (digits as i32 - value.abs().log10().floor() as i32).max(0) as usize
            )
        }
        Some(value) => format!("{value:.digits$e}"),
    }
}

/// The command, with the parameters of its problem.
pub(super) fn title(summary: &Value) -> String {
    let settings = &summary["settings"];
    let mut title = settings["command"].as_str().unwrap_or_default().to_owned();
    for key in ["spin", "nu", "p", "e", "energy", "angular_momentum", "r0", "l", "m"] {
        if !settings[key].is_null() {
            title += &format!(", {key} = {}", settings[key]);
        }
    }
    if let Some(field) = settings["field"].as_str().filter(|&field| field != "gravitational") {
        title += &format!(", {field} field");
    }
    title
}

pub fn for_people(summary: &Value) -> Result<String, std::fmt::Error> {
    let (settings, mut text) = (&summary["settings"], title(summary));
    let word = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let [preset, precision, backend] =
        [&settings["preset"], &settings["precision"], &summary["backend"]].map(word);
    writeln!(text, " ({preset} preset, {precision}, {backend})")?;
    for key in results(summary) {
        let error = summary[format!("{key}_error")]
            .as_f64()
            .filter(|&error| error > 0.0)
            .map(|error| format!(" ± {error:.0e}"));
        writeln!(text, "  {key:<28}{}{}", number(&summary[key], 9), error.unwrap_or_default())?;
    }

    let mut modes: Vec<&Value> = summary["modes"].as_array().into_iter().flatten().collect();
    let total = modes.len();
    if settings["command"] != "circular" {
        let strength =
            |mode: &Value| mode["energy"].as_f64().or(mode["edot_inf"].as_f64()).unwrap_or(0.0);
        modes.sort_by(|a, b| strength(b).total_cmp(&strength(a)));
        modes.truncate(SHOWN_MODES);
    }
    let columns: Vec<&str> = modes.last().into_iter().flat_map(|mode| results(mode)).collect();
    let row = |label: &str, cell: &dyn Fn(&str) -> String| {
        let cells =
            columns.iter().map(|key| format!(" {:>width$}", cell(key), width = key.len().max(12)));
        format!("  {label:<7}{}\n", cells.collect::<String>())
    };
    if !modes.is_empty() {
        text += &format!("\n{}", row("mode", &str::to_owned));
    }
    for mode in &modes {
        text += &row(&format!("({},{})", mode["l"], mode["m"]), &|key| number(&mode[key], 5));
    }
    if total > modes.len() {
        writeln!(text, "  and {} weaker modes", total - modes.len())?;
    }
    Ok(text)
}

pub fn print(summary: &Value, as_json: bool, folder: &Path) -> Result<(), Failure> {
    show(&if as_json {
        format!("{summary:#}\n")
    } else {
        let text = for_people(summary).context("summarise", folder)?;
        format!("{text}\nResults are in {}; open {PAGE} there in a browser.\n", folder.display())
    })
}

/// Writes to standard output, whose reader is free to stop reading.
pub fn show(text: &str) -> Result<(), Failure> {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => Ok(()),
        written => written.context("write to", Path::new("standard output")),
    }
}
