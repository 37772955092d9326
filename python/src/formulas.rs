//! The formulas that need no solver.

use pyo3::prelude::*;
use rwz::command::embedded::Failure;
use rwz::study::PhysicalUnits;
use rwz::{Eob, Flux, Force, Hole, Particle};

use crate::convert::{choose, guarded};

/// The mass ratio, and the flux and the spin if they are given.
type Model = (f64, Option<String>, Option<f64>);

fn model((nu, flux, spin): &Model, noncircular: bool) -> Result<Eob, Failure> {
    let fluxes = [("5pn", Flux::Pn5), ("22pn", Flux::Pn22), ("numerical", Flux::Numerical)];
    let flux = flux.as_deref().unwrap_or(if spin.is_some() { "numerical" } else { "5pn" });
    let hole = spin.map_or(Ok(Hole::default()), Hole::spinning)?;
    let eob = Eob::new(*nu, choose("flux", flux, &fluxes)?)?.around(hole)?;
    Ok(if noncircular { eob.with_force(Force::Noncircular) } else { eob })
}

#[pyfunction]
pub fn eob_rhs(state: [f64; 4], given: Model, noncircular: bool) -> PyResult<[f64; 4]> {
    let [rstar, phi, p_rstar, p_phi] = state;
    guarded(|| Ok(model(&given, noncircular)?.rhs(Particle::new(rstar, phi, p_rstar, p_phi))?))
}

/// `start` holds r0, p, e, the energy and the angular momentum, as far as they are given.
#[pyfunction]
pub fn eob_initial_data(given: Model, start: [Option<f64>; 5]) -> PyResult<[f64; 4]> {
    guarded(|| {
        let particle = match start {
            [Some(r0), None, None, None, None] => model(&given, false)?.initial_data(r0)?,
            [None, Some(p), Some(e), None, None] => model(&given, true)?.eccentric_data(p, e)?,
            [Some(r0), None, None, Some(energy), Some(angular_momentum)] => {
                model(&given, true)?.encounter_data(energy, angular_momentum, r0)?
            }
            _ => {
                let allowed = "give r0 alone, or p and e, or energy, angular_momentum and r0";
                return Err(Failure::BadInput(allowed.into()));
            }
        };
        Ok([particle.rstar, particle.phi, particle.p_rstar, particle.p_phi])
    })
}

/// The real and imaginary parts of ₋₂Y_ℓm.
#[pyfunction]
pub fn harmonic(l: u32, m: i32, inclination: f64, azimuth: f64) -> PyResult<(f64, f64)> {
    let value = guarded(|| Ok(rwz::spin_weighted_harmonic(l, m, inclination, azimuth)?))?;
    Ok((value.re, value.im))
}

/// The seconds in one M, and the strain for a unit of R h/μ.
#[pyfunction]
pub fn physical_units(mass: f64, nu: f64, distance: f64) -> PyResult<(f64, f64)> {
    let units = guarded(|| Ok(PhysicalUnits::new(mass, nu, distance)?))?;
    Ok((units.time, units.strain))
}
