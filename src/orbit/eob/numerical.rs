//! The tabulated flux of circular orbits, at any spin.
//!
//! The table lies on Chebyshev nodes in ln r_lso and in y = √(r_lso/r), with r_lso the radius of the
//! last stable orbit. It is interpolated by one polynomial in each.

use crate::geometry::Hole;

/// The nodes in y. At y = 0 the flux to infinity is 1, and that into the horizon 0.
const HEIGHTS: [f64; 18] = [
    0.0,
    0.0170370868554658,
    0.046846106481675,
    0.0904239778555041,
    0.146446609406726,
    0.213211781824477,
    0.28869086912965,
    0.37059047744874,
    0.456422128626171,
    0.543577871373829,
    0.62940952255126,
    0.71130913087035,
    0.786788218175523,
    0.853553390593274,
    0.909576022144496,
    0.953153893518325,
    0.982962913144534,
    0.998097349045873,
];

static TABLE: [(f64, [[f64; 2]; 17]); 14] = include!("numerical.in");

/// The flux over its Newtonian value (32/5) Ω^(10/3).
#[derive(Clone, Copy)]
pub(crate) struct ReducedFlux {
    pub infinity: f64,
    pub horizon: f64,
}

/// The weight of each of the `nodes` in their polynomial's value at `place`, and in its slope.
fn weights<const N: usize>(nodes: [f64; N], place: f64) -> [[f64; 2]; N] {
    nodes.map(|own| {
        let (mut value, mut slope, mut denominator) = (1.0, 0.0, 1.0);
        for other in nodes.into_iter().filter(|&other| other != own) {
            (value, slope) = (value * (place - other), slope * (place - other) + value);
            denominator *= own - other;
        }
        [value / denominator, slope / denominator]
    })
}

/// At the radius `r`. The polynomial is of no use inside the last stable orbit, where the flux
/// goes on as f̂(1) + 0.1 f̂′(1) tanh((y − 1)/0.1).
pub(super) fn reduced_flux(hole: Hole, r: f64) -> ReducedFlux {
    let last_stable = hole.last_stable_orbit();
    let y = libm::sqrt(last_stable / r);
    let of_spin = weights(
        core::array::from_fn::<_, 14, _>(|row| libm::log(TABLE[row].0)),
        libm::log(last_stable),
    );
    let beyond = 0.1 * libm::tanh((y - 1.0).max(0.0) / 0.1);
    let of_radius = weights(HEIGHTS, y.min(1.0)).map(|[value, slope]| value + beyond * slope);
    let mut flux = ReducedFlux { infinity: of_radius[0], horizon: 0.0 };
    for ((_, row), [weight, _]) in TABLE.iter().zip(of_spin) {
        for ([infinity, horizon], share) in row.iter().zip(&of_radius[1..]) {
            flux.infinity += weight * share * infinity;
            flux.horizon += weight * share * horizon;
        }
    }
    flux
}
