//! What a study solves: an orbit, a table, a host's own worldline, or a pulse.

mod host;
mod interface;
mod orbit;
mod table;
mod tail;

pub(super) use host::HostWorldline;
pub(super) use interface::{Fit, Motion, Problem};
pub(super) use table::SampledWorldline;
pub(super) use tail::Vacuum;
pub use tail::{Pulse, Tail};
