//! The formulas that need no solver.

use pyo3::prelude::*;
use rwz::command::embedded::Failure;
use rwz::study::PhysicalUnits;
use rwz::{Eob, Flux, Force, Particle};

use crate::convert::{choose, guarded};

fn model(nu: f64, flux: &str, noncircular: bool) -> Result<Eob, Failure> {
    let eob = Eob::new(nu, choose("flux", flux, &[("5pn", Flux::Pn5), ("22pn", Flux::Pn22)])?)?;
    Ok(if noncircular { eob.with_force(Force::Noncircular) } else { eob })
}

#[pyfunction]
pub fn eob_rhs(state: [f64; 4], nu: f64, flux: &str, noncircular: bool) -> PyResult<[f64; 4]> {
    let [rstar, phi, p_rstar, p_phi] = state;
    guarded(|| Ok(model(nu, flux, noncircular)?.rhs(Particle::new(rstar, phi, p_rstar, p_phi))?))
}

/// `start` holds r0, p, e, the energy and the angular momentum, as far as they are given.
#[pyfunction]
pub fn eob_initial_data(nu: f64, flux: &str, start: [Option<f64>; 5]) -> PyResult<[f64; 4]> {
    guarded(|| {
        let particle = match start {
            [Some(r0), None, None, None, None] => model(nu, flux, false)?.initial_data(r0)?,
            [None, Some(p), Some(e), None, None] => model(nu, flux, true)?.eccentric_data(p, e)?,
            [Some(r0), None, None, Some(energy), Some(angular_momentum)] => {
                model(nu, flux, true)?.encounter_data(energy, angular_momentum, r0)?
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
