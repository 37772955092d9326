//! A worldline given as samples.

mod columns;
mod rows;

pub use columns::Columns;

use super::far_start::{Start, far_start};
use super::free_fall::{geodesic_past, geodesic_through, must_plunge};
use super::needs::{Demands, Extent, Pace, Schedule, switch_on_deadline};
use super::trajectory::{Trajectory, ensure_covered};
use super::worldline::Worldline;
use crate::error::{ErrorKind, Result, ensure};
use crate::geometry::Hole;
use crate::memory::{Carver, Memory, array, array_size, ensure_room, with_slack};
use crate::real::Scalar;
use crate::real::polynomial::bisect;
use crate::source::{Particle, Window};
use rows::{POINTS, Row, force_ratio_at, interpolate};

/// The most rows that a [`Table`] can have.
pub const MAX_ROWS: usize = 20_000_000;

/// A worldline interpolated through samples at any spacing, by polynomials of degree 7.
///
/// Rows before t = 0 are the lead-in, on which the source is switched on. If there are too few,
/// the past continues along the geodesic through the first row, or circles at its radius if the
/// table starts on a circle. A table whose particle must plunge from its last row continues on a
/// geodesic into the hole.
///
/// The source's formulas assume geodesic motion. On another worldline they leave out the stresses
/// of whatever pushes the particle, so the waves are wrong by the order of [`Table::force_ratio`].
pub struct Table<M: Memory> {
    memory: M,
    count: usize,
    hole: Hole,
    /// The geodesics before the first row and after the last, with that row at their t = 0.
    /// Where there is none the particle circles.
    past: Option<Trajectory>,
    future: Option<Trajectory>,
    /// The geodesic along which a distant particle comes to rest after the last row.
    coasting: Option<Trajectory>,
    schedule: Schedule,
    duration: f64,
    /// Whether later rows were left out, because their model parts from ours.
    is_cut: bool,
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
        let (past, future, coasting) =
            (self.past.clone(), self.future.clone(), self.coasting.clone());
        Self { memory, past, future, coasting, ..*self }
    }
}

/// Whether the table starts at a constant radius.
fn starts_on_circle(rows: &[Row]) -> bool {
    let first = rows[0];
    rows[..POINTS].iter().all(|row| (row.rstar - first.rstar).abs() <= 1e-9 * (row.t - first.t))
}

/// The switch-on, on as much of the past as the table has, and the geodesic that supplies the rest.
fn lead_in(hole: Hole, rows: &[Row], demands: &Demands) -> Result<(Start, Option<Trajectory>)> {
    let (first, circles) = (rows[0], starts_on_circle(rows));
    let mut past = geodesic_past(hole, first.particle());
    let deadline = switch_on_deadline(0.0, |t, depth| match t - first.t {
        0.0.. => Ok(interpolate(rows, t, POINTS).rstar),
        _ if circles => Ok(first.rstar),
        before => past(before, depth - first.t),
    })?;
    let r0 = interpolate(rows, 0.0, POINTS).radius();
    let far = if circles { None } else { far_start(first.particle(), r0, deadline, demands)? };
    let far = far.filter(|start| start.is_extrapolated && force_ratio_at(hole, rows, 2) < 0.1);
    let mut start = far.unwrap_or(Start::usual(deadline, demands));
    if first.t <= start.window.start() && far.is_none() {
        return Ok((Start { window: Window::between(first.t, deadline), ..start }, None));
    }
    start.window = demands.switch_on(start.window, 2.5);
    if circles || first.t <= start.window.start() {
        return Ok((start, None));
    }
    Ok((start, Some(geodesic_through(hole, first.particle(), start.window.start() - first.t)?)))
}

/// The geodesic on from the last row, if that must end in the hole, and the time at which the
/// particle crosses the light ring.
fn plunge(hole: Hole, rows: &[Row], from_afar: bool) -> Result<Option<(Trajectory, f64)>> {
    let last = rows[rows.len() - 1];
    let light_ring = hole.light_ring_rstar(last.p_phi);
    if last.rstar < light_ring && last.p_rstar < 0.0 {
        let outside = rows.iter().rposition(|row| row.rstar >= light_ring);
        let is_inside = |t: f64| interpolate(rows, t, POINTS).rstar < light_ring;
        let time =
            outside.map_or(0.0, |row| bisect(rows[row].t, rows[row + 1].t, is_inside).max(0.0));
        return Ok(Some((geodesic_through(hole, last.particle(), 0.0)?, time)));
    }
    // A particle that is held or driven need not go where a geodesic does.
    let is_free = force_ratio_at(hole, rows, rows.len() - 3) < 0.1;
    if !(from_afar && is_free && must_plunge(hole, last.particle())) {
        return Ok(None);
    }
    let mut future = geodesic_through(hole, last.particle(), 0.0)?;
    // A return from very far away is another event than the one that the table is about.
    let longest = (30.0 * (last.t - rows[0].t)).max(1e4);
    let falls = |_, particle: Particle| particle.rstar <= light_ring && particle.p_rstar < 0.0;
    Ok(future.first(0.0, longest, falls)?.map(|time| (future, last.t + time)))
}

/// The time that passes for a coasting particle within the time `elapsed` after the `last` row.
///
/// A sudden stop would show ahead of its light cone, on the coarse grid of a distant particle.
fn coasting_time(last: &Row, elapsed: f64) -> f64 {
    elapsed / libm::pow(1.0 + libm::pow(elapsed / (0.5 * last.rstar), 8.0), 0.125)
}

impl<M: Memory> Table<M> {
    /// Checks the samples and copies them into `memory`. See [`Table::memory_size`].
    ///
    /// An error about one sample has its index in [`Error::row`](crate::Error::row).
    pub fn new(mut memory: M, columns: &Columns<'_>) -> Result<Self> {
        ensure_room(memory.as_ref().len(), Table::memory_size(columns.t.len())?)?;
        let rows = Carver::new(memory.as_mut()).take::<Row>(columns.t.len());
        let usable = columns.complete(rows)?;
        let (begin, end) = (rows[0].t, rows[usable.count - 1].t);
        let template = "the worldline runs from t = {} to {}, but it must include t = 0, where \
                        the output starts";
        ensure(begin <= 0.0 && end > 0.0, ErrorKind::Worldline, template, [begin, end])?;
        Self::fitted(
            memory,
            (columns.hole, usable.count),
            usable.parts_from_ours,
            &Demands::USUAL,
            true,
        )
    }

    /// The table of the `count` rows that are in `memory`, with its past and its future. Only
    /// `from_afar` is a plunge continued from outside the light ring.
    fn fitted(
        memory: M,
        (hole, count): (Hole, usize),
        is_cut: bool,
        demands: &Demands,
        from_afar: bool,
    ) -> Result<Self> {
        let rows: &[Row] = array(memory.as_ref(), 0, count);
        let (first, last) = (rows[0], rows[count - 1]);
        let (Start { window: switch_on, is_extrapolated }, mut past) =
            lead_in(hole, rows, demands)?;
        let mut extent = match &mut past {
            Some(past) => past.extent(switch_on.start() - first.t, 0.0)?,
            None => Extent::at(first.rstar),
        };
        for pair in rows.windows(2) {
            extent.include(interpolate(rows, 0.5 * (pair[0].t + pair[1].t), POINTS).rstar);
            extent.include(pair[1].rstar);
        }
        // Between the places sampled, the polynomials can reach a little farther.
        extent = Extent { lowest: extent.lowest - 0.5, highest: extent.highest + 0.5 };

        // Later than this, the waves depend on where the particle goes after the last row.
        let (mut future, mut duration) = (None, last.t - last.rstar - 10.0);
        if let Some((mut geodesic, light_ring)) = plunge(hole, rows, from_afar)? {
            extent.include(geodesic.extent(0.0, light_ring - last.t)?.highest);
            (future, duration, extent) =
                (Some(geodesic), light_ring + hole.ringdown_time(), extent.with_plunge());
        }
        let mut coasting = None;
        let is_far_and_free = last.rstar > 40.0 && force_ratio_at(hole, rows, count - 3) < 0.1;
        if future.is_none() && demands.follows && is_far_and_free {
            let mut geodesic = geodesic_through(hole, last.particle(), 0.0)?;
            extent.include(geodesic.extent(0.0, coasting_time(&last, 1e9))?.highest + 0.5);
            coasting = Some(geodesic);
        }
        let template = "the worldline ends at t = {} and rstar = {}, too soon to determine any \
                        output: it must go on until t - rstar is above 10";
        ensure(duration > 0.0, ErrorKind::Worldline, template, [last.t, last.rstar])?;
        let schedule =
            Schedule { extrapolates_start: is_extrapolated, ..Schedule::new(switch_on, extent) };
        Ok(Self { memory, count, hole, past, future, coasting, schedule, duration, is_cut })
    }

    fn rows(&self) -> &[Row] {
        array(self.memory.as_ref(), 0, self.count)
    }

    /// The retarded time to which the table determines the waves, or for a plunge 250 M past the
    /// light ring.
    pub fn duration(&self) -> f64 {
        self.duration
    }

    /// The time from which a geodesic takes the particle into the hole, if one does.
    pub fn handover_time(&self) -> Option<f64> {
        self.future.as_ref().map(|_| self.rows()[self.count - 1].t)
    }

    /// An estimate of the largest error of interpolation in r* (in M) and φ (in radians): the
    /// difference from polynomials of degree 5, midway between the rows.
    pub fn interpolation_error(&self) -> f64 {
        let (rows, mut largest) = (self.rows(), 0f64);
        for pair in rows.windows(2) {
            let middle = 0.5 * (pair[0].t + pair[1].t);
            let (fine, coarse) =
                (interpolate(rows, middle, POINTS), interpolate(rows, middle, POINTS - 2));
            largest =
                largest.max((fine.rstar - coarse.rstar).abs()).max((fine.phi - coarse.phi).abs());
        }
        largest
    }

    /// The largest departure of the acceleration from a geodesic's, over gravity, outside the
    /// light ring. It is 1 for a particle that is held at rest, and of order ν in an inspiral. The
    /// waves are wrong by about this fraction.
    pub fn force_ratio(&self) -> f64 {
        rows::force_ratio(self.hole, self.rows())
    }

    pub(crate) fn pace(&self) -> Pace {
        let mut pace = Pace { hole: self.hole, energy: 0.0, frequency: 0.01 };
        for row in self.rows() {
            pace.include(row.particle());
        }
        if self.future.is_some() { Pace { frequency: 0.0, ..pace } } else { pace }
    }

    pub(crate) fn schedule(&self) -> Schedule {
        self.schedule
    }
}

/// What a study needs to know.
#[cfg(feature = "std")]
impl<M: Memory> Table<M> {
    /// The same rows, with the lead-in that `demands` asks for.
    pub(crate) fn refitted(self, demands: &Demands) -> Result<Self> {
        let from_afar = self.future.is_some();
        Self::fitted(self.memory, (self.hole, self.count), self.is_cut, demands, from_afar)
    }

    /// The same rows as release 0.1.0 took them, which continued no plunge from outside the light
    /// ring. A run that it began must go on that way.
    #[cfg(feature = "cli")]
    pub(crate) fn ending_at_last_row(self) -> Result<Self> {
        Self::fitted(self.memory, (self.hole, self.count), self.is_cut, &Demands::USUAL, false)
    }

    /// Whether rows after the last that is used were left out, since their model parts from ours.
    pub(crate) fn is_cut(&self) -> bool {
        self.is_cut
    }

    /// The force over gravity just before the last row.
    pub(crate) fn final_force_ratio(&self) -> f64 {
        force_ratio_at(self.hole, self.rows(), self.count - 3)
    }

    /// The particle at each row.
    pub(crate) fn particles(&self) -> impl DoubleEndedIterator<Item = Particle> + Clone {
        self.rows().iter().map(Row::particle)
    }

    pub(crate) fn as_bytes(&self) -> &[u8] {
        bytemuck::cast_slice(self.rows())
    }
}

impl<T: Scalar, M: Memory> Worldline<T> for Table<M> {
    fn at(&mut self, t: T) -> Result<Particle<T>> {
        let t = t.to_f64();
        ensure_covered(t, self.schedule.switch_on.start())?;
        let (first, last) = (self.rows()[0], self.rows()[self.count - 1]);
        if let Some(geodesic) = self.coasting.as_mut().filter(|_| t > last.t) {
            return geodesic.particle(coasting_time(&last, t - last.t)).map(Particle::widen);
        }
        let (row, geodesic) = match t {
            _ if t < first.t => (first, &mut self.past),
            _ if t > last.t => (last, &mut self.future),
            _ => return Ok(interpolate(self.rows(), t, POINTS).widen()),
        };
        match geodesic {
            Some(geodesic) => geodesic.particle(t - row.t).map(Particle::widen),
            None => Ok(row.particle().held_for(self.hole, t - row.t).widen()),
        }
    }

    fn hole(&self) -> Hole {
        self.hole
    }
}
