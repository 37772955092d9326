//! Results by name, with their errors.

use serde::{Deserialize, Serialize};

use crate::Mode;

/// One result.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Figure {
    /// Its key, as in `summary.json`. The crate's `docs/output.md` lists them all.
    pub name: String,
    /// `None` if it is lost in noise or the settings cannot give it. A warning then says why.
    pub value: Option<f64>,
    /// An estimate of its absolute error, after [`Report::estimate_errors`].
    pub error: Option<f64>,
    /// The error that a finer run would share, and so cannot reveal.
    floor: f64,
}

/// A list of results.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Figures(Vec<Figure>);

impl Figures {
    /// The results, in order.
    pub fn iter(&self) -> impl Iterator<Item = &Figure> {
        self.0.iter()
    }

    /// The value of the result `name`, if there is one.
    pub fn get(&self, name: &str) -> Option<f64> {
        self.iter().find(|figure| figure.name == name)?.value
    }

    /// The estimated error of the result `name`, if there is one.
    pub fn error(&self, name: &str) -> Option<f64> {
        self.iter().find(|figure| figure.name == name)?.error
    }

    pub(super) fn push(&mut self, name: &str, value: Option<f64>) {
        self.push_uncertain(name, value, 0.0);
    }

    pub(super) fn push_uncertain(&mut self, name: &str, value: Option<f64>, floor: f64) {
        // Adding zero turns −0 into 0.
        let value = value.filter(|value| value.is_finite()).map(|value| value + 0.0);
        self.0.push(Figure { name: name.into(), value, error: None, floor });
    }

    fn estimate_errors(&mut self, finer: &Self) {
        for figure in &mut self.0 {
            let pair = figure.value.zip(finer.get(&figure.name));
            // Round-off accumulates to about this much over a run, and can agree by chance.
            let estimate = |(own, other): (f64, f64)| (own - other).abs() + 2e-14 * own.abs();
            figure.error = pair.map(|pair| estimate(pair) + figure.floor);
        }
    }
}

/// The results of a run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// The time at which the output ended, in M.
    pub end: f64,
    /// The results of the run as a whole.
    pub totals: Figures,
    /// The results of each mode, with m and −m summed.
    pub modes: Vec<(Mode, Figures)>,
    /// Why results are missing, and what else limits them.
    pub warnings: Vec<String>,
}

impl Report {
    /// The results of one mode.
    pub fn mode(&self, mode: Mode) -> Option<&Figures> {
        self.modes.iter().find(|(own, _)| *own == mode).map(|(_, figures)| figures)
    }

    /// Gives each result an error: its difference from `finer`, the report of
    /// [`Study::refined`](super::Study::refined), plus what is known to be common to both.
    pub fn estimate_errors(&mut self, finer: &Self) {
        self.totals.estimate_errors(&finer.totals);
        for (mode, figures) in &mut self.modes {
            figures.estimate_errors(finer.mode(*mode).unwrap_or(&Figures::default()));
        }
        let all =
            self.modes.iter().flat_map(|(_, figures)| figures.iter()).chain(self.totals.iter());
        if all.into_iter().any(|figure| figure.value.is_some() && figure.error.is_none()) {
            self.warnings.push(
                "some results have no error estimate, because the finer run lost them".into(),
            );
        }
    }

    /// Warns that `what` is missing for some modes, if there are any.
    pub(super) fn warn_of_modes(&mut self, modes: &[Mode], what: &str) {
        let names: Vec<String> =
            modes.iter().map(|mode| format!("({},{})", mode.l(), mode.m())).collect();
        if !names.is_empty() {
            self.warnings.push(format!("{}: {what}", names.join(" ")));
        }
    }
}
