//! From samples of the waves to the results of a run.
//!
//! | Module | Computes | For |
//! |---|---|---|
//! | `mean_fluxes` | fluxes averaged over whole periods | bound geodesics |
//! | `radiated_totals` | energy, angular momentum, recoil and peaks | signals that end |
//! | `power_law` | the power index of a late tail | pulses |
//! | `quasinormal` | the frequency of a ringdown | plunges and pulses |
//! | `kick`, `balance` | the recoil, and the orbit's loss against the waves | signals that end |
//! | `merger`, `amplitudes`, `late_tail` | peaks, ringdown amplitudes and the tail | plunges |
//! | `leaver` | the known quasinormal frequencies | ringdowns |
//! | `bandwidth` | the noise and the highest frequency of a mode | all particles |

mod amplitudes;
mod balance;
mod bandwidth;
mod kick;
mod late_tail;
mod leaver;
mod mean_fluxes;
mod merger;
mod power_law;
mod quasinormal;
mod radiated_totals;

use serde::{Deserialize, Serialize};

use super::plan::Plan;
use super::report::Report;
use super::sampling::Sampling;
use crate::error::Result;
use crate::{Precision, Wave};
pub(super) use balance::Balance;
use bandwidth::Bandwidth;
pub(super) use mean_fluxes::MeanFluxes;
pub(super) use power_law::PowerLaw;
pub use power_law::TailPoint;
pub(super) use radiated_totals::{LeftOut, Passage, RadiatedTotals};

/// An analysis in progress.
#[allow(clippy::large_enum_variant, reason = "a run has one")]
pub(super) enum Analysis {
    MeanFluxes(MeanFluxes),
    RadiatedTotals(RadiatedTotals),
    PowerLaw(PowerLaw),
}

/// Its running sums. Their layout is the same in every version of a saved run.
#[derive(Serialize, Deserialize)]
pub(super) enum Sums {
    MeanFluxes(mean_fluxes::Sums),
    RadiatedTotals(radiated_totals::Sums),
    PowerLaw(power_law::Sums),
}

/// The rest of its state, which version 1 of a saved run lacks.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Diagnostics {
    /// For each mode at null infinity.
    bandwidths: Vec<Bandwidth>,
    later_sums: radiated_totals::LaterSums,
}

impl Analysis {
    /// The samples that it needs.
    pub fn samplings(&self) -> Vec<Sampling> {
        match self {
            Self::MeanFluxes(analysis) => analysis.samplings.clone(),
            Self::RadiatedTotals(analysis) => analysis.samplings(),
            Self::PowerLaw(analysis) => analysis.samplings.clone(),
        }
    }

    /// Takes sample `index` of the sampling number `which`.
    pub fn push(&mut self, which: usize, index: u64, waves: &[Wave]) -> Result<()> {
        match self {
            Self::MeanFluxes(analysis) => analysis.push(which, index, waves),
            Self::RadiatedTotals(analysis) => analysis.push(which, index, waves)?,
            Self::PowerLaw(analysis) => analysis.push(which, index, &waves[0]),
        }
        Ok(())
    }

    pub fn report(&self, plan: &Plan, precision: Precision, report: &mut Report) -> Result<()> {
        match self {
            Self::MeanFluxes(analysis) => analysis.report(plan, report)?,
            Self::RadiatedTotals(analysis) => analysis.report(plan, precision, report)?,
            Self::PowerLaw(analysis) => {
                analysis.ensure_decayed().map(|()| analysis.report(precision, report))?
            }
        }
        Ok(())
    }

    pub fn save(&self) -> (Sums, Diagnostics) {
        match self {
            Self::MeanFluxes(own) => (
                Sums::MeanFluxes(own.sums.clone()),
                Diagnostics { bandwidths: own.bandwidths.clone(), ..Diagnostics::default() },
            ),
            Self::RadiatedTotals(own) => (
                Sums::RadiatedTotals(own.sums.clone()),
                Diagnostics {
                    bandwidths: own.bandwidths.clone(),
                    later_sums: own.later_sums.clone(),
                },
            ),
            Self::PowerLaw(own) => (Sums::PowerLaw(own.sums.clone()), Diagnostics::default()),
        }
    }

    /// Goes on from what was saved. Returns whether that can have come from this analysis.
    pub fn restore(&mut self, sums: Sums, diagnostics: Diagnostics) -> bool {
        let Diagnostics { mut bandwidths, later_sums } = diagnostics;
        match (self, sums) {
            (Self::MeanFluxes(own), Sums::MeanFluxes(sums)) if own.sums.is_like(&sums) => {
                bandwidths.resize(own.bandwidths.len(), Bandwidth::default());
                (own.sums, own.bandwidths) = (sums, bandwidths);
            }
            (Self::RadiatedTotals(own), Sums::RadiatedTotals(sums)) if own.sums.is_like(&sums) => {
                bandwidths.resize(own.bandwidths.len(), Bandwidth::default());
                (own.sums, own.bandwidths, own.later_sums) = (sums, bandwidths, later_sums);
            }
            (Self::PowerLaw(own), Sums::PowerLaw(sums)) if own.sums.is_like(&sums) => {
                own.sums = sums
            }
            _ => return false,
        }
        true
    }
}
