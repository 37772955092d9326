//! What waves say: strain, fluxes, recoil, peaks, extrapolation, and ringdown and tail fits.

mod extrapolation;
mod least_squares;
mod peak;
mod polarisations;
mod recoil;
mod ringdown;
mod wave;

pub use extrapolation::extrapolate;
#[cfg(feature = "std")]
pub(crate) use least_squares::LeastSquares;
pub use peak::{Peak, PeakFinder};
pub(crate) use polarisations::polarisations_of;
pub use polarisations::{Polarisations, polarisations, spin_weighted_harmonic};
pub(crate) use recoil::MomentumFlux;
pub use recoil::{Recoil, momentum_flux};
pub use ringdown::fit_ringdown;
#[cfg(feature = "std")]
pub(crate) use ringdown::{USUAL_TERMS, fit_noisy_ringdown};
