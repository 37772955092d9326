//! A run together with its check.

use std::collections::VecDeque;

use super::definition::Study;
use super::report::Report;
use super::run::{Run, Sample};
use crate::error::Result;
use crate::{Complex, Mode, Observer, Real, Scalar};

/// The largest difference between two runs in one mode's strain, and the strain's peak.
#[derive(Clone, Copy, Default)]
pub(crate) struct StrainError {
    difference: f64,
    peak: f64,
}

impl StrainError {
    pub fn push(&mut self, strain: Complex<f64>, finer: Complex<f64>) {
        self.difference = self.difference.max((strain - finer).norm());
        self.peak = self.peak.max(finer.norm());
    }

    /// Adds `strain_error` to the results of `mode`. A mode that is not excited has no error.
    pub fn report(&self, mode: Mode, report: &mut Report) {
        let error = if self.difference == 0.0 { 0.0 } else { self.difference / self.peak };
        if let Some((_, figures)) = report.modes.iter_mut().find(|(own, _)| *own == mode) {
            figures.push("strain_error", Some(error));
        }
    }
}

/// One of the two runs, with the strains at null infinity that the other has yet to reach.
struct Pending<R: Real> {
    run: Run<R>,
    strains: VecDeque<Complex<f64>>,
    report: Option<Report>,
}

impl<R: Real> Pending<R> {
    fn new(study: &Study) -> Result<Self> {
        Ok(Self { run: Run::new(study)?, strains: VecDeque::new(), report: None })
    }

    fn advance(&mut self, sink: &mut dyn FnMut(&Sample<'_, R::Wide>)) -> Result<()> {
        self.report = self.run.advance(|sample| {
            if sample.observer == Observer::Scri {
                let strains = sample.waves.iter().map(|wave| wave.strain());
                self.strains.extend(strains.map(|h| Complex::new(h.re.to_f64(), h.im.to_f64())));
            }
            sink(sample);
        })?;
        Ok(())
    }
}

impl Study {
    /// [`Study::run`] in the precision `R`, beside [`Study::refined`] in the precision `C`.
    ///
    /// Each result gets an error. Each mode also gets the result `strain_error`: the largest
    /// difference between the two waveforms at null infinity, over the peak. `sink` sees only the
    /// first run. Check `f32` with `f64`, or the two runs share their round-off.
    pub fn run_checked<R: Real, C: Real>(
        &self,
        mut sink: impl FnMut(&Sample<'_, R::Wide>),
    ) -> Result<Report> {
        let (mut main, mut finer) =
            (Pending::<R>::new(self)?, Pending::<C>::new(&self.refined()?)?);
        let (mut errors, mut compared) = (vec![StrainError::default(); self.modes().len()], 0);
        loop {
            match (main.report.take(), &finer.report) {
                (Some(mut report), Some(finer)) => {
                    report.estimate_errors(finer);
                    for (error, &mode) in errors.iter().zip(self.modes()) {
                        error.report(mode, &mut report);
                    }
                    return Ok(report);
                }
                (None, done) if done.is_some() || main.strains.is_empty() => {
                    main.advance(&mut sink)?
                }
                (report, _) => {
                    main.report = report;
                    finer.advance(&mut |_| {})?;
                }
            }
            let shared = main.strains.len().min(finer.strains.len());
            for (strain, finer) in main.strains.drain(..shared).zip(finer.strains.drain(..shared)) {
                errors[compared % self.modes().len()].push(strain, finer);
                compared += 1;
            }
        }
    }
}
