//! The HTML page, and the figures of it that go into `summary.json`.

use serde_json::{Map, Value};

use crate::command::output::CONVENTIONS;
use crate::files::failure::Failure;
use crate::files::html::Html;
use crate::files::plot::{self, Chart};

pub struct Page {
    html: Html,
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
        let mut page = Self { html: Html::new(title), figures: Map::new() };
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
        self.html.heading(text);
    }

    pub fn text(&mut self, text: &str) {
        self.html.text(text);
    }

    pub fn table<const N: usize>(
        &mut self,
        head: [&str; N],
        rows: impl IntoIterator<Item = [String; N]>,
    ) {
        self.html.table(&head, rows);
    }

    pub fn figure(&mut self, charts: &[Chart]) -> Result<(), Failure> {
        self.html.drawing(&plot::svg(charts, &charts[0].title)?);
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
        (self.html.finish(), self.figures.into())
    }
}
