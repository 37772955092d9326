//! The HTML page, and the figures of it that go into `summary.json`.

use serde_json::{Map, Value};

use crate::command::output::CONVENTIONS;
use crate::files::failure::Failure;
use crate::files::plot::{self, Chart, escape};

const STYLE: &str = "body{font:16px/1.5 sans-serif;max-width:920px;margin:2em auto;padding:0 1em;color:#222}\
    table{border-collapse:collapse;margin:1em 0;font-size:14px;font-variant-numeric:tabular-nums}\
    td,th{padding:2px 10px;text-align:right}th{border-bottom:1px solid}tr:nth-child(even){background:#f3f3f3}\
    svg{max-width:100%;height:auto}h2{margin-top:2em}";

pub struct Page {
    html: String,
    figures: Map<String, Value>,
}

/// A number with that many digits after the point of its mantissa, or a dash.
pub fn scientific(value: impl Into<Option<f64>>, digits: usize) -> String {
    value.into().map_or("–".into(), |value| format!("{value:.digits$e}"))
}

pub fn fixed(value: impl Into<Option<f64>>, digits: usize) -> String {
    value.into().map_or("–".into(), |value| format!("{value:.digits$}"))
}

/// value/reference − 1.
pub fn deviation(value: impl Into<Option<f64>>, reference: impl Into<Option<f64>>) -> Option<f64> {
    Some(value.into()? / reference.into()? - 1.0)
}

impl Page {
    pub fn new(quick: bool) -> Self {
        let title = "Binary black hole coalescence in the large-mass-ratio limit, recomputed";
        let head = format!(
            "<!DOCTYPE html>\n<html lang=\"en\"><meta charset=\"utf-8\"><title>{title}</title><style>{STYLE}</style>\n<h1>{title}</h1>\n"
        );
        let mut page = Self { html: head, figures: Map::new() };
        page.text(&format!(
            "The results of S. Bernuzzi, A. Nagar and A. Zenginoğlu, arXiv:1107.5402, from rwz {}. \
             \"Paper\" is the published value. \"Ours\" has the default preset unless it says otherwise. \
             \"Exact\" fluxes come from a frequency-domain solution in 40 digits, checked against \
             Z. Nasipak's pybhpt, and exact quasinormal frequencies from Leaver's continued fraction.{}",
            env!("CARGO_PKG_VERSION"),
            if quick { " This is the --quick sample, with fewer and coarser runs." } else { "" }
        ));
        page
    }

    pub fn heading(&mut self, text: &str) {
        self.html += &format!("<h2>{}</h2>\n", escape(text));
    }

    pub fn text(&mut self, text: &str) {
        self.html += &format!("<p>{}</p>\n", escape(text));
    }

    pub fn table<const N: usize>(
        &mut self,
        head: [&str; N],
        rows: impl IntoIterator<Item = [String; N]>,
    ) {
        let row = |tag: &str, cells: [String; N]| {
            format!(
                "<tr>{}</tr>\n",
                cells.map(|cell| format!("<{tag}>{}</{tag}>", escape(&cell))).concat()
            )
        };
        let body: String = rows.into_iter().map(|cells| row("td", cells)).collect();
        self.html += &format!("<table>\n{}{body}</table>\n", row("th", head.map(String::from)));
    }

    pub fn figure(&mut self, charts: &[Chart]) -> Result<(), Failure> {
        self.html += &plot::svg(charts, &charts[0].title)?;
        Ok(())
    }

    /// Keeps a figure for `summary.json`, and returns it.
    pub fn record(&mut self, name: &str, value: impl Into<Option<f64>>) -> Option<f64> {
        let value = value.into();
        self.figures.insert(name.into(), value.into());
        value
    }

    pub fn finish(mut self) -> (String, Value) {
        self.heading("Conventions");
        CONVENTIONS.iter().for_each(|line| self.text(line));
        self.figures.insert("conventions".into(), CONVENTIONS.as_slice().into());
        self.figures.insert("version".into(), env!("CARGO_PKG_VERSION").into());
        (self.html + "</html>\n", self.figures.into())
    }
}
