//! The CPU's peak rate of multiply-adds in f64.

use std::hint::black_box;
use std::time::Instant;

const ROUNDS: usize = 1_000_000;

/// Twelve independent chains in each of `N`/12 lanes, which the compiler keeps in registers.
#[inline(always)]
fn chains<const N: usize>(step: impl Fn(f64, f64) -> f64) -> f64 {
    let (mut sums, factor, start) = (black_box([1.0; N]), black_box(0.5), Instant::now());
    for _ in 0..ROUNDS {
        for sum in &mut sums {
            *sum = step(*sum, factor);
        }
    }
    black_box(sums);
    (N * ROUNDS) as f64 / start.elapsed().as_nanos() as f64
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f")]
fn avx512() -> f64 {
    chains::<96>(|sum, factor| sum.mul_add(factor, factor))
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,fma")]
fn avx2() -> f64 {
    chains::<48>(|sum, factor| sum.mul_add(factor, factor))
}

/// Billions a second, on the widest vectors that the CPU has.
pub fn measure() -> f64 {
    #[cfg(target_arch = "x86_64")]
    for (backend, run) in
        [(rwz::Backend::Avx512, avx512 as unsafe fn() -> f64), (rwz::Backend::Avx2, avx2)]
    {
        if backend.is_available() {
            // SAFETY: the CPU has these instructions.
            return unsafe { run() };
        }
    }
    chains::<24>(|sum, factor| sum * factor + factor)
}
