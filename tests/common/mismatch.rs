//! The error of a whole inspiral.

use rwz::{Complex, Mode};

/// The largest error of a mode of the ν = 1e-2 inspiral over its peak, from rows 5 M apart.
pub fn mismatch(mode: Mode, strain: impl Fn(usize) -> Complex<f64>) -> f64 {
    let reference = crate::reference::rows("inspiral_nu1e-2", &[mode.l().into(), mode.m().into()]);
    let pairs =
        reference.iter().map(|row| (Complex::new(row[1], row[2]), strain(row[0] as usize / 5)));
    let (error, peak) = pairs.fold((0f64, 0f64), |(error, peak), (exact, ours)| {
        (error.max((ours - exact).norm()), peak.max(exact.norm()))
    });
    error / peak
}
