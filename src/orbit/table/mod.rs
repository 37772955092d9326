//! A worldline given as samples.

mod rows;

pub use rows::Columns;

use super::dynamics::Law;
use super::schedule::{RISE, geodesic_past, switch_on_deadline};
use super::trajectory::ensure_covered;
use super::{RINGDOWN, Schedule, Trajectory, Worldline};
use crate::error::{ErrorKind, Result, ensure};
use crate::geometry::tortoise_of;
use crate::memory::{Carver, Memory, array, array_size, ensure_room, with_slack};
use crate::real::Scalar;
use crate::source::{PLUNGE_END, Particle, Window};
use rows::{POINTS, Row, interpolate, particle_of};

/// The most rows that a [`Table`] can have.
pub const MAX_ROWS: usize = 20_000_000;

/// A worldline interpolated through samples at any spacing, by polynomials of degree 7.
///
/// Rows before t = 0 are the lead-in, on which the source is switched on. If there are too few,
/// the past continues along the geodesic through the first row, or circles at its radius if the
/// table starts on a circle. A table that ends inside the light ring on its way in continues on a
/// geodesic into the hole.
///
/// The source's formulas assume geodesic motion. On another worldline they leave out the stresses
/// of whatever pushes the particle, so the waves are wrong by the order of that force.
pub struct Table<M: Memory> {
    memory: M,
    count: usize,
    /// The geodesics before the first row and after the last, with that row at their t = 0.
    /// Where there is none the particle circles.
    past: Option<Trajectory>,
    future: Option<Trajectory>,
    schedule: Schedule,
    duration: f64,
}

impl Table<&mut [u8]> {
    /// The bytes of memory that a table of `rows` rows needs, at any alignment.
    pub fn memory_size(rows: usize) -> Result<usize> {
        let template = "the worldline has {} rows, but it must have from {} to {}";
        let kind = if rows > MAX_ROWS { ErrorKind::Limit } else { ErrorKind::Worldline };
        let values = [rows, POINTS, MAX_ROWS].map(|count| count as f64);
        ensure((POINTS..=MAX_ROWS).contains(&rows), kind, template, values)?;
        Ok(with_slack(array_size::<Row>(rows)))
    }
}

#[cfg(feature = "std")]
impl Table<Box<[u8]>> {
    /// [`Table::new`] in memory from the heap.
    pub fn owned(columns: &Columns<'_>) -> Result<Self> {
        Self::new(crate::memory::allocate(Table::memory_size(columns.t.len())?)?, columns)
    }
}

/// The copy has another alignment, so its rows may lie at another offset.
#[cfg(feature = "std")]
impl Clone for Table<Box<[u8]>> {
    fn clone(&self) -> Self {
        let mut memory = vec![0; self.memory.len()].into_boxed_slice();
        Carver::new(&mut memory).take::<Row>(self.count).copy_from_slice(self.rows());
        Self { memory, past: self.past.clone(), future: self.future.clone(), ..*self }
    }
}

/// Whether the table starts at a constant radius.
fn starts_on_circle(rows: &[Row]) -> bool {
    rows[..POINTS].iter().all(|row| (row[1] - rows[0][1]).abs() <= 1e-9 * (row[0] - rows[0][0]))
}

/// The switch-on, on as much of the past as the table has, and the geodesic that supplies the rest.
fn lead_in(rows: &[Row]) -> Result<(Window, Option<Trajectory>)> {
    let (begin, first) = (rows[0][0], particle_of(&rows[0]));
    let (circles, mut past) = (starts_on_circle(rows), geodesic_past(first.to_array()));
    let deadline = switch_on_deadline(0.0, |t, depth| match t - begin {
        0.0.. => Ok(interpolate(rows, t, POINTS).rstar),
        _ if circles => Ok(first.rstar),
        before => Ok(past(before, depth - begin)?.rstar),
    })?;
    let start = begin.min(deadline - RISE);
    let geodesic = (start < begin && !circles)
        .then(|| Trajectory::through(Law::Geodesic, first.to_array(), start - begin));
    Ok((Window::between(start, deadline), geodesic.transpose()?))
}

impl<M: Memory> Table<M> {
    /// Checks the samples and copies them into `memory`. See [`Table::memory_size`].
    ///
    /// An error about one sample has its index in [`Error::row`](crate::Error::row).
    pub fn new(mut memory: M, columns: &Columns<'_>) -> Result<Self> {
        ensure_room(memory.as_ref().len(), Table::memory_size(columns.t.len())?)?;
        let rows = Carver::new(memory.as_mut()).take::<Row>(columns.t.len());
        let count = columns.complete(rows)?;
        let rows = &rows[..count];
        let (begin, end, last) = (rows[0][0], rows[count - 1][0], particle_of(&rows[count - 1]));
        let template = "the worldline runs from t = {} to {}, but it must include t = 0, where \
                        the output starts";
        ensure(begin <= 0.0 && end > 0.0, ErrorKind::Worldline, template, [begin, end])?;

        let (switch_on, mut past) = lead_in(rows)?;
        let mut extent = [last.rstar; 2];
        if let Some(past) = &mut past {
            extent = past.extent(switch_on.start() - begin, 0.0)?;
        }
        for pair in rows.windows(2) {
            let middle = interpolate(rows, 0.5 * (pair[0][0] + pair[1][0]), POINTS).rstar;
            for rstar in [pair[0][1], middle, pair[1][1]] {
                extent = [extent[0].min(rstar), extent[1].max(rstar)];
            }
        }
        // Between the places sampled, the polynomials can reach a little farther.
        extent = [extent[0] - 0.5, extent[1] + 0.5];

        let light_ring = tortoise_of(3.0);
        let falls = last.rstar < light_ring && last.p_rstar < 0.0;
        let future = falls.then(|| Trajectory::through(Law::Geodesic, last.to_array(), 0.0));
        let duration = if falls {
            extent[0] = PLUNGE_END;
            rows.iter().rfind(|row| row[1] >= light_ring).map_or(0.0, |row| row[0].max(0.0))
                + RINGDOWN
        } else {
            // Later than this, the waves depend on where the particle goes after the last row.
            end - last.rstar - 10.0
        };
        let template = "the worldline ends at t = {} and rstar = {}, too soon to determine any \
                        output: it must go on until t - rstar is above 10";
        ensure(duration > 0.0, ErrorKind::Worldline, template, [end, last.rstar])?;
        let (schedule, future) = (Schedule::generic(switch_on, extent), future.transpose()?);
        Ok(Self { memory, count, past, future, schedule, duration })
    }

    fn rows(&self) -> &[Row] {
        array(self.memory.as_ref(), 0, self.count)
    }

    /// The retarded time to which the table determines the waves, or for a plunge 250 M past the
    /// light ring.
    pub fn duration(&self) -> f64 {
        self.duration
    }

    /// Whether the particle ends in the hole.
    pub(crate) fn plunges(&self) -> bool {
        self.future.is_some()
    }

    /// An estimate of the largest error of interpolation in r* (in M) and φ (in radians): the
    /// difference from polynomials of degree 5, midway between the rows.
    pub fn interpolation_error(&self) -> f64 {
        let rows = self.rows();
        let error = |pair: &[Row]| {
            let middle = 0.5 * (pair[0][0] + pair[1][0]);
            let [fine, coarse] =
                [POINTS, POINTS - 2].map(|points| interpolate(rows, middle, points));
            (fine.rstar - coarse.rstar).abs().max((fine.phi - coarse.phi).abs())
        };
        rows.windows(2).map(error).fold(0.0, f64::max)
    }

    /// The largest energy per unit mass, and the largest |Ω|, of any row.
    pub(crate) fn vigour(&self) -> [f64; 2] {
        self.rows().iter().map(particle_of).fold([0.0; 2], |[energy, frequency], particle| {
            [particle.energy().max(energy), particle.frequency().abs().max(frequency)]
        })
    }

    pub(crate) fn schedule(&self) -> Schedule {
        self.schedule
    }
}

impl<T: Scalar, M: Memory> Worldline<T> for Table<M> {
    fn at(&mut self, t: T) -> Result<Particle<T>> {
        let t = t.to_f64();
        ensure_covered(t, self.schedule.switch_on.start())?;
        let (first, last) = (self.rows()[0], self.rows()[self.count - 1]);
        let (row, geodesic) = match t {
            _ if t < first[0] => (first, &mut self.past),
            _ if t > last[0] => (last, &mut self.future),
            _ => return Ok(interpolate(self.rows(), t, POINTS).widen()),
        };
        let beyond = t - row[0];
        match geodesic {
            Some(geodesic) => geodesic.particle(beyond).map(Particle::widen),
            None => Ok(particle_of(&row).held_for(beyond).widen()),
        }
    }
}
