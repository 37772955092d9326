//! What every kind of orbit says about itself.

use core::fmt::Arguments;

use crate::error::{Error, ErrorKind, Result};
use crate::geometry::Hole;
use crate::orbit::dynamics::Law;
use crate::orbit::eob::Flux;
use crate::orbit::integrator::State;
use crate::orbit::needs::{Demands, Extent, Pace, Schedule, Signal};
use crate::orbit::trajectory::Trajectory;

/// The kinds of orbit, with the numbers that they have in C and in snapshots.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Circular = 1,
    Eccentric = 2,
    Geodesic = 3,
    LsoPlunge = 4,
    Inspiral = 5,
    EccentricInspiral = 6,
    Encounter = 7,
}

impl Kind {
    pub const ALL: [Self; 7] = [
        Self::Circular,
        Self::Eccentric,
        Self::Geodesic,
        Self::LsoPlunge,
        Self::Inspiral,
        Self::EccentricInspiral,
        Self::Encounter,
    ];
}

/// An orbit as plain numbers. Those that its kind does not use are zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Parameters {
    pub kind: Kind,
    pub r0: f64,
    pub p: f64,
    pub e: f64,
    pub energy: f64,
    pub angular_momentum: f64,
    pub nu: f64,
    pub flux: Flux,
    pub hole: Hole,
}

impl Parameters {
    pub fn zero(kind: Kind) -> Self {
        let (flux, hole) = (Flux::default(), Hole::default());
        Self {
            kind,
            r0: 0.0,
            p: 0.0,
            e: 0.0,
            energy: 0.0,
            angular_momentum: 0.0,
            nu: 0.0,
            flux,
            hole,
        }
    }

    /// As stored in snapshots and saved runs, which have the hole apart.
    pub fn to_numbers(self) -> [f64; 8] {
        let Self { kind, r0, p, e, energy, angular_momentum, nu, flux, .. } = self;
        [f64::from(kind as u8), r0, p, e, energy, angular_momentum, nu, f64::from(flux as u8)]
    }

    pub fn from_numbers(
        [kind, r0, p, e, energy, angular_momentum, nu, flux]: [f64; 8],
    ) -> Option<Self> {
        let kind = Kind::ALL.into_iter().find(|&own| f64::from(own as u8) == kind)?;
        let flux = *[Flux::Pn5, Flux::Pn22, Flux::Numerical].get(flux as usize)?;
        Some(Self { kind, r0, p, e, energy, angular_momentum, nu, flux, hole: Hole::default() })
    }
}

/// One kind of orbit. Nothing outside its own file needs to know which kind it is.
pub(crate) trait Model {
    fn parameters(&self) -> Parameters;

    /// The equations of motion, and their state at t = 0.
    fn dynamics(&self) -> Result<(Law, State)>;

    /// How fast it moves, which sets the spacing of the grid.
    fn pace(&self) -> Pace;

    /// The largest energy per unit mass from the time `start` on.
    fn largest_energy(&self, _start: f64) -> Result<f64> {
        Ok(self.pace().energy)
    }

    /// Which analysis suits it.
    fn signal(&self) -> Signal;

    /// The retarded time at which the output should end.
    fn duration(&self) -> Result<f64>;

    /// The same at once, if need be as an estimate.
    fn rough_duration(&self) -> Result<f64> {
        self.duration()
    }

    /// The radial period, or that of one turn of a circle.
    fn period(&self) -> Result<f64> {
        Err(Error::new(ErrorKind::NoSuchOrbit, "this orbit is not periodic", []))
    }

    /// The radii that it covers from the time `start` on. A particle that leaves counts until its
    /// source is `switched_off`, if that is given.
    fn extent(&self, start: f64, switched_off: Option<f64>) -> Result<Extent>;

    /// Its lead-in, and the grid that it needs.
    fn schedule(&self, demands: &Demands) -> Result<Schedule>;

    /// Tells `warn` what limits the results of a run from the time `start`.
    fn caveats(&self, _start: f64, _warn: &mut dyn FnMut(Arguments<'_>)) -> Result<()> {
        Ok(())
    }

    /// Tells how it ends, if its parameters do not show that.
    fn foretell(&self, _tell: &mut dyn FnMut(Arguments<'_>)) {}

    /// The motion from the time `start` ≤ 0 on.
    fn trajectory(&self, start: f64) -> Result<Trajectory> {
        let (law, initial) = self.dynamics()?;
        Trajectory::through(law, initial, start)
    }
}

pub(super) fn warn_of_mass_ratio(nu: f64, warn: &mut dyn FnMut(Arguments<'_>)) {
    if nu > 1e-2 {
        warn(format_args!(
            "nu = {nu} is above 0.01: the model is first order in nu, so expect relative errors of \
             that order"
        ));
    }
}

pub(super) fn warn_if_held(trajectory: &Trajectory, warn: &mut dyn FnMut(Arguments<'_>)) {
    if let Some(release) = trajectory.held_until() {
        warn(format_args!(
            "this orbit's past comes out of the hole, so the particle is held at its apoapsis until \
             t = {release:.1}; the waves include its release"
        ));
    }
}
