//! The conventions that every file repeats.

use serde_json::Value;

/// What every file says of itself.
pub const CONVENTIONS: [&str; 6] = [
    "Units: G = c = M = 1, with M the hole's mass, mu the small mass, nu = mu/M and R the distance.",
    "Sign: h_plus - i h_cross = sum h_lm (-2)Y_lm, with (-2)Y_22 = sqrt(5/(64 pi)) (1 + cos theta)^2 exp(2 i phi); psi4 = d^2(h_plus - i h_cross)/dt^2.",
    "Normalisation: R h_lm/mu = sqrt((l+2)!/(l-2)!) Psi_lm, times i where l + m is odd. Fluxes are per mu^2 and sum m and -m.",
    "Time origin: u = t - r*, with r* = r + 2 ln(r/2 - 1). The initial data are at t = 0, where a built-in orbit has phi = 0.",
    "Negative m: h_l,-m = (-1)^l conj(h_lm).",
    "The m = 0 modes are linear in mu, and hold no nonlinear memory.",
];

/// Those of the run with these `settings`.
pub fn conventions(settings: &Value) -> [&'static str; 6] {
    let mut lines = CONVENTIONS;
    if !settings["spin"].is_null() {
        lines[3] = "Time origin: u = t - r*, with Boyer and Lindquist's t and r, r* = r + k+ ln((r - r+)/2) - k- ln((r - r-)/2), r+- = 1 +- sqrt(1 - a^2) and k+- = 2 r+-/(r+ - r-). The initial data are at t = 0, where a built-in orbit has phi = 0.";
    }
    lines
}
