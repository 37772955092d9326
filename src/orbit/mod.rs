//! Worldlines: inspirals, geodesics and tables of samples.
//!
//! | Module | Job |
//! |---|---|
//! | `geodesic_equation`, `eob`, `dynamics`, `integrator` | the equations of motion, and their integration |
//! | `trajectory` | following a particle through its past and its future |
//! | `free_fall` | where a geodesic goes, and roughly what it radiates |
//! | `landmarks` | the turning points and crossings of an orbit |
//! | `lifetime` | an estimate of how long a bound orbit takes to decay |
//! | `needs` | what a source asks of a run |
//! | `far_start` | the switch-on of a particle that comes from afar |
//! | `kinds` | the orbits that the library knows, one in each file |
//! | `table` | a worldline given as samples |

mod dynamics;
mod eob;
mod far_start;
mod free_fall;
mod geodesic_equation;
mod integrator;
mod kinds;
mod landmarks;
mod lifetime;
mod needs;
mod table;
mod trajectory;
mod worldline;

pub use eob::{Eob, Flux, Force};
#[cfg(feature = "std")]
pub(crate) use free_fall::{Radiation, geodesic_through, radiation_to_come};
pub use kinds::Orbit;
pub(crate) use kinds::{Kind, Parameters};
pub(crate) use landmarks::Landmarks;
pub(crate) use landmarks::{PLUNGE_RADIUS, plunge_radius};
#[cfg(feature = "std")]
pub(crate) use needs::lead_in_along;
pub(crate) use needs::{Demands, Extent, Pace, Past, Schedule, Signal};
pub use table::{Columns, MAX_ROWS, Table};
pub use trajectory::Trajectory;
pub(crate) use worldline::MAX_ENERGY;
pub use worldline::Worldline;
