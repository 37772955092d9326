//! The page of a run: its plots, results, warnings and settings.

use serde_json::Value;

use super::conventions::conventions;
use super::summary::{number, results, title};
use crate::files::html::Html;

pub fn html(summary: &Value, drawings: &[String]) -> String {
    let mut page = Html::new(&format!("rwz {}", title(summary)));
    page.text("Lengths and times are in units of the hole's mass M. summary.json has these results with all their digits.");
    for warning in summary["warnings"].as_array().into_iter().flatten().filter_map(Value::as_str) {
        page.warning(&format!("Warning: {warning}."));
    }
    for drawing in drawings {
        page.drawing(drawing);
    }

    page.heading("Results");
    let with_error = |object: &Value, key: &str, digits: usize| {
        let error = object[format!("{key}_error")]
            .as_f64()
            .filter(|&error| error > 0.0)
            .map(|error| format!(" ± {error:.0e}"));
        number(&object[key], digits) + &error.unwrap_or_default()
    };
    let totals = results(summary).map(|key| [key.to_owned(), with_error(summary, key, 9)]);
    page.table(&["result", "value"], totals);
    if let Some(modes @ [.., last]) = summary["modes"].as_array().map(Vec::as_slice) {
        page.heading("Modes");
        let head: Vec<&str> = ["mode"].into_iter().chain(results(last)).collect();
        let row = |mode: &Value| {
            let mut cells = vec![format!("({},{})", mode["l"], mode["m"])];
            cells.extend(head[1..].iter().map(|key| with_error(mode, key, 5)));
            cells
        };
        page.table(&head, modes.iter().map(row));
    }

    page.heading("Settings");
    let settings = summary["settings"].as_object().into_iter().flatten();
    let given = settings.filter(|(key, value)| !value.is_null() && *key != "modes");
    let text = |value: &Value| value.as_str().map_or(value.to_string(), String::from);
    page.table(&["setting", "value"], given.map(|(key, value)| [key.clone(), text(value)]));
    page.heading("Conventions");
    for line in conventions(&summary["settings"]) {
        page.text(line);
    }
    page.finish()
}
