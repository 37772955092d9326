//! Users' files: the tables that rwz reads, and the folders and plots that it writes.

pub mod failure;
pub mod folder;
pub mod plot;
pub mod spool;
pub mod worldline;
