//! The C ABI. It converts and checks arguments, and has no logic of its own.
//!
//! cbindgen makes `include/rwz.h` from this folder, with its doc comments. The header's preamble,
//! in `cbindgen.toml`, states the conventions. One of them is the safety contract of every function
//! here: each pointer is NULL, or points to as much as its type, `size` field or length says.

#![allow(non_camel_case_types, reason = "these are the names in C")]
#![allow(unsafe_op_in_unsafe_fn, reason = "all rely on the one contract above")]

mod analysis;
mod config;
mod constants;
mod double_double;
mod eob;
mod fault;
mod fields;
/// cbindgen:ignore
mod fortran77;
mod handle;
mod orbit;
mod pointers;
mod readings;
mod solver;
#[cfg(rwz_standalone)]
/// cbindgen:ignore
mod standalone;
mod status;
mod worldline;
