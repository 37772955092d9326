//! From a host's columns to rows: checking them, and supplying what is missing.

use core::f64::consts::TAU;

use super::rows::{POINTS, Row, Velocity};
use crate::error::{Error, ErrorKind, Result, ensure, ensure_length, ensure_within, roughly};
use crate::geometry::{Frame, Hole};
use crate::orbit::worldline::{MAX_DURATION, MAX_ENERGY};
use crate::source::Particle;

/// Another model has parted from ours once its velocity implies an energy that is off by this much.
const PARTING: f64 = 0.01;

/// Nearer the horizon than this r* (without spin, r = 2.02), the speed is so close to that of light
/// that positions no longer give the momenta.
fn deepest_derived(hole: Hole) -> f64 {
    hole.kerr::<f64>().map_or(-7.0, |kerr| kerr.tortoise(0.0055 * kerr.gap * kerr.gap))
}

/// The samples of a worldline, a slice for each column. Lengths and times are in M.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Columns<'a> {
    /// Schwarzschild's time, or Boyer and Lindquist's. It must increase.
    pub t: &'a [f64],
    /// The radius, in the same coordinates.
    pub r: &'a [f64],
    /// The azimuth in radians, continuous or wrapped to an interval of 2π.
    pub phi: &'a [f64],
    /// The tortoise coordinate, which near the horizon has digits that r lacks.
    pub rstar: Option<&'a [f64]>,
    /// p_r* per unit mass. If absent, it follows from the velocity.
    pub p_rstar: Option<&'a [f64]>,
    /// p_φ per unit mass. If absent, it follows from the velocity.
    pub p_phi: Option<&'a [f64]>,
    /// The hole that the particle moves about. By default it has no spin.
    pub hole: Hole,
}

/// How many of the rows are used.
pub(super) struct Usable {
    pub count: usize,
    /// Whether the rest describe a plunge into another spacetime than ours.
    pub parts_from_ours: bool,
}

fn ensure_row<const N: usize>(
    condition: bool,
    template: &'static str,
    values: [f64; N],
) -> Result<()> {
    ensure(condition, ErrorKind::Worldline, template, values)
}

const TOO_FAST: &str = "at t = {} the particle moves at {} times the speed of light; check the \
                        units: M for t and r, radians for phi";

/// Whether the last of `rows` is inside the light ring on its way in.
fn is_falling(hole: Hole, rows: &[Row]) -> bool {
    matches!(rows, [.., before, last] if last.rstar < hole.light_ring_rstar(hole.a()) && last.rstar < before.rstar)
}

/// The first of the rows of the final plunge whose energy, from the velocity, differs by more than
/// the fraction `tolerance` from that at the light ring.
fn first_to_stray(hole: Hole, rows: &[Row], count: usize, tolerance: f64) -> Option<usize> {
    let light_ring = hole.light_ring_rstar(hole.a());
    let entry = rows[..count].iter().rposition(|row| row.rstar >= light_ring)?;
    let energy = |index: usize| Velocity::of_row(hole, rows, index).energy();
    let keeps_it = |index: usize| (energy(index) / energy(entry) - 1.0).abs() <= tolerance;
    (entry + 1..count).find(|&index| !keeps_it(index))
}

impl<'a> Columns<'a> {
    /// The three columns that every table has.
    pub fn new(t: &'a [f64], r: &'a [f64], phi: &'a [f64]) -> Self {
        Self { t, r, phi, rstar: None, p_rstar: None, p_phi: None, hole: Hole::default() }
    }

    /// Fills `rows`.
    ///
    /// A model with a mass ratio in its metric, such as the effective one body, has its horizon a
    /// little inside ours. Deep in a plunge its particle then seems to outrun light, or to cross
    /// r = 2. Such rows are no mistake: the table ends where the two models begin to differ.
    pub(super) fn complete(&self, rows: &mut [Row]) -> Result<Usable> {
        let others = [Some(self.r), Some(self.phi), self.rstar, self.p_rstar, self.p_phi];
        for (name, column) in ["r", "phi", "rstar", "p_rstar", "p_phi"].into_iter().zip(others) {
            if let Some(column) = column {
                ensure_length(name, column.len(), rows.len())?;
            }
        }
        let span = |bound: fn(f64, f64) -> f64| self.phi.iter().copied().fold(f64::NAN, bound);
        let wrapped = span(f64::max) - span(f64::min) <= TAU + 1e-3;
        let is_excused = |error: &Error, before: &[Row]| {
            error.kind() == ErrorKind::Worldline
                && before.len() >= POINTS
                && is_falling(self.hole, before)
        };

        let mut placed = 0;
        while placed < rows.len() {
            let previous = rows[..placed].last();
            self.ensure_in_order(placed).map_err(|error| error.in_row(placed))?;
            match self.position(placed, previous, wrapped) {
                Ok(row) => rows[placed] = row,
                Err(error) if is_excused(&error, &rows[..placed]) && self.r[placed] < 3.0 => break,
                Err(error) => return Err(error.in_row(placed)),
            }
            placed += 1;
        }
        let mut parts_from_ours = placed < rows.len();
        let rows = &mut rows[..placed];

        let deepest = deepest_derived(self.hole);
        let deep = rows.iter().position(|row| row.rstar < deepest).unwrap_or(placed);
        let has_momenta = self.p_rstar.is_some() && self.p_phi.is_some();
        let mut count = if has_momenta { placed } else { deep };
        let template = "only {} rows lie above r = {}, but without both momenta {} must";
        ensure_row(
            count >= POINTS,
            template,
            [count as f64, roughly(self.hole.radius_at(deepest)), POINTS as f64],
        )?;
        let wanted = count;
        for index in 0..wanted {
            // Rows just past `count` still make the last polynomials central.
            match self.with_momenta(rows, index, index < deep) {
                Ok(row) => rows[index] = row,
                Err(error) if is_excused(&error, &rows[..index]) => {
                    (count, parts_from_ours) = (index, true);
                    break;
                }
                Err(error) => return Err(error.in_row(index)),
            }
        }

        if !has_momenta && is_falling(self.hole, &rows[..count]) {
            parts_from_ours |= first_to_stray(self.hole, rows, count, 10.0 * PARTING).is_some();
        }
        if parts_from_ours {
            count = first_to_stray(self.hole, rows, count.min(deep), PARTING)
                .unwrap_or(count)
                .max(POINTS);
        }
        Ok(Usable { count, parts_from_ours })
    }

    fn ensure_in_order(&self, index: usize) -> Result<()> {
        ensure_within("t", self.t[index], -MAX_DURATION, MAX_DURATION)?;
        let [.., before, t] = self.t[..=index] else { return Ok(()) };
        let template = "t = {} follows t = {}, but time must increase from row to row";
        ensure_row(t > before, template, [t, before])
    }

    /// A row with its time and position.
    fn position(&self, index: usize, previous: Option<&Row>, wrapped: bool) -> Result<Row> {
        let (t, r, mut phi) = (self.t[index], self.r[index], self.phi[index]);
        crate::error::ensure_finite("r", r)?;
        ensure_row(r <= 1e7, "r = {}, but it must be at most 1e7", [r])?;
        ensure_within("phi", phi, -1e12, 1e12)?;
        let (hole, horizon) = (self.hole, self.hole.horizon());
        let outside = r > horizon || (r == horizon && self.rstar.is_some());
        ensure_row(outside, "r = {}, but it must be above {}, the horizon", [r, horizon])?;
        let rstar = self.rstar.map_or_else(|| hole.tortoise_of(r), |column| column[index]);
        ensure_within("rstar", rstar, -1e9, 1e9)?;
        let frame = hole.frame(rstar);
        let template = match hole.spins() {
            true => {
                "rstar = {} means r = {} at this spin, but r = {}; check --spin, or leave rstar out"
            }
            false => {
                "rstar = {} means r = {}, but r = {}; it must be r + 2 ln(r/2 - 1), unless the hole spins"
            }
        };
        ensure_row((frame.r - r).abs() <= 1e-3 * r, template, [rstar, frame.r, r])?;

        if let Some(last) = previous {
            if wrapped {
                phi -= TAU * libm::round((phi - last.phi) / TAU);
                let template = "phi changes by {} in one row, so its wrapping is ambiguous; \
                                sample more finely, or give a continuous phi";
                ensure_row((phi - last.phi).abs() < 2.5, template, [roughly(phi - last.phi)])?;
            }
            // A lower bound on the speed, which points at the very row where a jump occurs.
            let (before, interval) = (hole.frame(last.rstar), t - last.t);
            let reach = (frame.circumference / frame.lapse)
                .min(before.circumference / before.lapse)
                * crate::real::power(frame.lapse.min(before.lapse), 2);
            let distance = libm::hypot(
                frame.stretch.min(before.stretch) * (rstar - last.rstar),
                0.5 * reach * (phi - last.phi),
            );
            let (speed, is_deep) =
                (distance / interval, rstar.min(last.rstar) < deepest_derived(hole));
            ensure_row(speed < 1.0 || is_deep, TOO_FAST, [t, roughly(speed)])?;
        }
        Ok(Row { t, rstar, phi, p_rstar: 0.0, p_phi: 0.0 })
    }

    /// The row with the momenta that are given, checked against the velocity if that is
    /// `resolved`. Others are derived from it.
    fn with_momenta(&self, rows: &[Row], index: usize, resolved: bool) -> Result<Row> {
        let Row { t, rstar, phi, .. } = rows[index];
        let velocity = Velocity::of_row(self.hole, rows, index);
        let (Frame { lapse, dragging, circumference, stretch, .. }, speed) =
            (velocity.frame, velocity.speed());
        if self.p_rstar.is_none() || self.p_phi.is_none() {
            ensure_row(speed < 1.0, TOO_FAST, [t, roughly(speed)])?;
        }
        let (derived_p_rstar, derived_p_phi) = velocity.momenta();
        let p_rstar = self.p_rstar.map_or(derived_p_rstar, |column| column[index]);
        let p_phi = self.p_phi.map_or(derived_p_phi, |column| column[index]);
        let particle = Particle::new(rstar, phi, p_rstar, p_phi);
        particle.validate()?;
        let energy = self.hole.energy(particle);
        let template =
            "at t = {} the energy per unit mass is {}, but it must be above 0 and at most {}";
        let values = [t, roughly(energy), MAX_ENERGY];
        ensure_row(energy > 0.0 && energy <= MAX_ENERGY, template, values)?;
        if resolved {
            let local = energy - dragging * p_phi;
            let (radial, tangential) =
                (p_rstar / (stretch * local), lapse * p_phi / (circumference * local));
            let mismatch = libm::hypot(radial - velocity.radial, tangential - velocity.tangential);
            ensure_row(speed < 1.02, TOO_FAST, [t, roughly(speed)])?;
            let template = "at t = {} the momenta and the positions give velocities that differ \
                            by {}; the momenta must be p_rstar and p_phi per unit mass";
            ensure_row(mismatch <= 0.02 * speed + 1e-3, template, [t, roughly(mismatch)])?;
        }
        Ok(Row { t, rstar, phi, p_rstar, p_phi })
    }
}
