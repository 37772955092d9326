//! Putting a pulse, and a bump in its potential, into a solver.

use num_traits::Zero;

use super::bump::Bump;
use crate::error::Result;
use crate::{OwnedSolver, Real, Scalar};

/// The pulse is evolved twice, as the two real fields of one mode, and the second time with this
/// amplitude. Since it is no power of two, the fields keep their ratio only up to their round-off,
/// which they thus measure.
pub(super) const TWIN: f64 = 0.7;

/// The initial data exp(−((r* − centre)/width)²), as the field or as its time derivative.
pub(crate) struct Gaussian<'a> {
    pub centre: f64,
    pub width: f64,
    pub is_static: bool,
    pub bump: Option<&'a Bump>,
}

impl Gaussian<'_> {
    /// For a solver with one mode of two real fields.
    pub fn excite<R: Real>(&self, solver: &mut OwnedSolver<R>) -> Result<()> {
        let zeros = vec![R::Wide::zero(); solver.points()];
        if let (Some(bump), Some(mode)) = (self.bump, solver.modes().collect::<Vec<_>>().pop()) {
            let (mut potential, spacing) = (zeros.clone(), solver.config().scheme.spacing);
            solver.get_potential(mode, &mut potential)?;
            let change = bump.on_grid(solver.point(0)?.rho.to_f64(), spacing, zeros.len());
            for (value, change) in potential.iter_mut().zip(change) {
                *value = *value + change;
            }
            solver.set_potential(mode, &potential)?;
        }
        // With spin, the second field is the imaginary part.
        let twin = if solver.config().scheme.hole.spins() { 0.0 } else { TWIN };
        for (field, amplitude) in [1.0, twin].into_iter().enumerate() {
            let mut values = zeros.clone();
            for (index, value) in values.iter_mut().enumerate() {
                let rstar = solver.point(index)?.rstar;
                if (rstar.to_f64() - self.centre).abs() < 15.0 * self.width {
                    let distance = (rstar - self.centre) / self.width;
                    *value = (-distance * distance).exp() * amplitude;
                }
            }
            let (psi, pi) = if self.is_static { (&values, &zeros) } else { (&zeros, &values) };
            solver.set_field(field, psi, pi)?;
        }
        Ok(())
    }
}
