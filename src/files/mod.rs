//! Users' files: the tables that rwz reads, and the folders and plots that it writes.

mod durable;
pub mod failure;
pub mod folder;
pub mod html;
mod lock;
pub mod names;
pub mod plot;
pub mod potential;
pub mod spool;
mod text_table;
pub mod worldline;

pub use durable::write_atomically;
