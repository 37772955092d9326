//! Embedding without `std`: at what frequency does a black hole ring in ℓ = 2?
//!
//! The work is done in single precision, in a buffer on the stack. Only `main` needs `std`, to print.

#![no_std]

extern crate std;

#[path = "without_std/ringdown.rs"]
mod ringdown;

fn main() -> rwz::Result<()> {
    let omega = ringdown::frequency(&mut [0; ringdown::MEMORY])?;
    std::println!("qnm_re {}\nqnm_im {}", omega.re, omega.im);
    Ok(())
}
