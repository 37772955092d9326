//! The point particle as a source: S = G δ(r* − r*ₚ) + F δ′(r* − r*ₚ).

mod amplitudes;
mod delta;
pub(crate) mod harmonics;
mod particle;
mod teukolsky;
mod window;

pub(crate) use amplitudes::{Kinematics, coupling};
#[cfg(feature = "std")]
pub(crate) use delta::smoothing_error;
pub(crate) use delta::{Delta, SUPPORT, blind_distance};
pub use particle::Particle;
pub(crate) use teukolsky::KerrKinematics;
pub use window::Window;
pub(crate) use window::{PLUNGE_END, fade};
