//! Where a geodesic goes, and roughly what it radiates on the way.

use super::dynamics::Law;
use super::geodesic_equation::RadialMotion;
use super::trajectory::Trajectory;
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::Hole;
use crate::real::polynomial::bisect;
use crate::source::Particle;

/// A geodesic that has neither fallen in nor come back by then is refused.
const LONGEST_PASSAGE: f64 = 1e8;

/// The geodesic on which `particle` is at t = 0, from the time `start` on.
pub(crate) fn geodesic_through(hole: Hole, particle: Particle, start: f64) -> Result<Trajectory> {
    Trajectory::through(Law::Geodesic(hole), particle.to_array(), start)
}

/// The r* at a time t ≥ `depth` on that geodesic, which is rebuilt when `depth` changes.
pub(super) fn geodesic_past(hole: Hole, particle: Particle) -> impl FnMut(f64, f64) -> Result<f64> {
    let mut built: Option<(f64, Trajectory)> = None;
    move |t, depth| {
        let trajectory = match &mut built {
            Some((known, trajectory)) if *known == depth => trajectory,
            _ => &mut built.insert((depth, geodesic_through(hole, particle, depth)?)).1,
        };
        Ok(trajectory.particle(t)?.rstar)
    }
}

/// How the passage of a particle that moves inward at t = 0 ends.
#[derive(Clone, Copy)]
pub(super) enum Fate {
    /// It crosses the light ring at this time, for good.
    Capture { light_ring: f64 },
    /// It turns at this time. The way out mirrors the way in.
    Scattering { periapsis: f64 },
}

pub(super) fn fate(hole: Hole, particle: Particle) -> Result<Fate> {
    let (mut trajectory, light_ring) =
        (geodesic_through(hole, particle, 0.0)?, hole.light_ring_rstar(particle.p_phi));
    let is_decided = |_, state: Particle| state.rstar <= light_ring || state.p_rstar > 0.0;
    let Some(time) = trajectory.first(0.0, LONGEST_PASSAGE, is_decided)? else {
        let template = "this geodesic neither falls in nor returns to r0 within {} M; \
                        `circular` and `eccentric` cover orbits that stay";
        return Err(Error::new(ErrorKind::NoSuchOrbit, template, [LONGEST_PASSAGE]));
    };
    if trajectory.particle(time)?.rstar <= light_ring {
        Ok(Fate::Capture { light_ring: time })
    } else {
        Ok(Fate::Scattering { periapsis: time })
    }
}

/// The radii between which a geodesic outside the barrier of a hole without spin moves.
pub(super) struct TurningPoints {
    /// There is none if the particle clears the barrier.
    pub periapsis: Option<f64>,
    /// There is none for E ≥ 1.
    pub apoapsis: Option<f64>,
}

impl TurningPoints {
    /// An energy below that of the stable circular orbit gives that orbit.
    pub fn new(energy: f64, angular_momentum: f64) -> Self {
        let motion = RadialMotion::new(Hole::default(), energy, angular_momentum);
        let (is_forbidden, barrier) = (|r: f64| motion.velocity_squared(r) < 0.0, motion.barrier());
        let nearest = barrier.as_ref().map_or(2.0, |own| own.well);
        let barrier = barrier.filter(|own| own.clearance < 0.0);
        let periapsis = barrier.map(|own| bisect(own.radius, own.well, |r| !is_forbidden(r)));
        let farthest = 2.0 / (1.0 - energy * energy);
        let apoapsis = (energy < 1.0).then(|| bisect(nearest, farthest.max(nearest), is_forbidden));
        Self { periapsis, apoapsis }
    }
}

/// Whether the geodesic through `particle` ends in the hole, beyond the doubt that rounded data
/// leave about an unstable circular orbit.
pub(super) fn must_plunge(hole: Hole, particle: Particle) -> bool {
    const DOUBT: f64 = 1e-6;
    let (energy, r) = (hole.energy(particle), hole.radius_at(particle.rstar));
    let last_stable = hole.seen_with(particle.p_phi).last_stable_orbit();
    let comes_back = particle.p_rstar < 0.0 || energy < 1.0;
    match RadialMotion::of(hole, particle).barrier() {
        None => {
            // The last stable orbit has E² = 1 − 2/3r.
            let excess = energy * energy - 1.0 + 2.0 / (3.0 * last_stable);
            comes_back && excess.abs() + (r - last_stable).abs() > 1e3 * DOUBT
        }
        Some(barrier) if barrier.clearance > DOUBT => comes_back,
        Some(barrier) if barrier.clearance < -DOUBT => r < barrier.radius,
        Some(barrier) => r < 0.98 * barrier.radius && particle.p_rstar < 0.0,
    }
}

/// Amounts of energy and of angular momentum, or their fluxes.
#[cfg(feature = "std")]
#[derive(Clone, Copy, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Radiation {
    pub energy: f64,
    pub angular_momentum: f64,
}

#[cfg(feature = "std")]
impl core::ops::Add for Radiation {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let angular_momentum = self.angular_momentum + other.angular_momentum;
        Self { energy: self.energy + other.energy, angular_momentum }
    }
}

/// The sizes of the fluxes by the quadrupole formula, with coordinate velocities:
///
/// ```text
/// Ė = (8/15) (12v² − 11ṙ²)/r⁴        J̇ = (8/5) r²Ω (2v² − 3ṙ² + 2/r)/r³
/// ```
///
/// The bracket of J̇ is 3r²Ω² − (E² − 1). Its terms are added in size, so that it has no zero.
#[cfg(feature = "std")]
fn quadrupole_fluxes(hole: Hole, particle: Particle) -> Radiation {
    let (frame, own_energy) = (hole.frame(particle.rstar), hole.energy(particle));
    let (r, radial) = (frame.r, (frame.lapse.powi(2) * particle.p_rstar / own_energy).powi(2));
    let tangential = (r * hole.frequency(particle)).powi(2);
    // A particle at rest still radiates as it starts to fall.
    let energy = (12.0 * tangential + radial + 0.1 / r) / r.powi(4);
    let bracket = 3.0 * tangential + (own_energy.powi(2) - 1.0).abs() + 1.0 / (r * r);
    Radiation { energy, angular_momentum: bracket / r.powi(3) }
}

/// What is still to be radiated on the geodesic through `particle`, over the present fluxes. Both
/// are times. The geodesic is followed to its ringdown, its apoapsis or a great distance.
///
/// Only the ratios of the quadrupole formula's fluxes enter. The estimate is good to some 10 % far
/// from the hole, and to a factor of two or three through a plunge.
#[cfg(feature = "std")]
pub(crate) fn radiation_to_come(hole: Hole, particle: Particle) -> Result<Radiation> {
    /// The time in which the flux of a ringdown falls by e.
    const DECAY: f64 = 5.6;
    let (present, far) =
        (quadrupole_fluxes(hole, particle), 100.0 * hole.radius_at(particle.rstar));
    let light_ring = hole.light_ring_rstar(particle.p_phi);
    let (mut trajectory, mut sum) = (geodesic_through(hole, particle, 0.0)?, Radiation::default());
    let (mut time, mut here) = (0.0, particle);
    // The bound on the steps ends an orbit that stays on a circle.
    for _ in 0..20_000 {
        let (r, falls) =
            (hole.radius_at(here.rstar), here.rstar <= light_ring && here.p_rstar < 0.0);
        let speed = (here.p_rstar / hole.energy(here)).abs().max(r.powf(-0.5));
        let step = if falls { DECAY } else { 0.02 * r / speed };
        let fluxes = quadrupole_fluxes(hole, here);
        sum.energy += step * fluxes.energy / present.energy;
        sum.angular_momentum += step * fluxes.angular_momentum / present.angular_momentum;
        time += step;
        let next = trajectory.particle(time)?;
        if falls || r > far || (here.p_rstar >= 0.0 && next.p_rstar < 0.0 && r > 6.0) {
            break;
        }
        here = next;
    }
    Ok(sum)
}
