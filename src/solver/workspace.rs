//! Where each array of one grid lies in the solver's memory.

use bytemuck::{Pod, Zeroable};

use super::config::Config;
use super::modes::Modes;
use super::subgrid::Subgrid;
use crate::geometry::{MasterEquation, Mode};
use crate::kernel::{EDGE_SIZE, Real, Tableau, padded, scratch_size};
use crate::memory::{Carver, array, array_size};
use crate::real::polynomial::MAX_NODES;
use crate::simd::{MARGIN, Supported, WIDEST};
use crate::source::SUPPORT;

/// The steps that [`Solver::sample`](super::Solver::sample) interpolates through.
pub(crate) const HISTORY: usize = MAX_NODES;
/// The r* that a record has for a step with no particle.
pub(super) const NO_PARTICLE: f64 = -1e30;
/// The grid points that a reading interpolates through.
pub(super) const PROBE_POINTS: usize = 10;
/// For each of those: its weight in a field's value, and the weights of its Ψ and Π in ∂τΠ.
pub(super) type Weights<T> = [[T; 3]; PROBE_POINTS];

/// Where one observer reads a grid, and where its history is.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Gauge {
    pub first_point: usize,
    /// Its history is a ring of `depth` records from this one on.
    pub first_record: usize,
    pub depth: usize,
}

impl Gauge {
    /// The record of the step that is `back` steps before step number `steps`.
    pub fn record(&self, steps: u64, back: usize) -> usize {
        let newest = (steps % self.depth as u64) as usize;
        self.first_record + if back <= newest { newest - back } else { newest + self.depth - back }
    }
}

/// A mode with its equation, and where its fields and its potential are.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Slot {
    l: u8,
    m: u8,
    field_count: u16,
    pub equation: MasterEquation,
    pub field: u32,
    pub potential: u32,
}

impl Slot {
    pub fn mode(&self) -> Mode {
        Mode::trusted(self.l.into(), self.m.into())
    }

    pub fn fields(&self) -> core::ops::Range<usize> {
        self.field as usize..self.field as usize + usize::from(self.field_count)
    }
}

/// The slot of each mode. Modes with the same equation share a potential, unless each has its own.
pub(super) fn slots(config: &Config, modes: &Modes<'_>) -> impl Iterator<Item = Slot> {
    let bit = |mode: Mode| 1u128 << config.equation(mode).number();
    let (present, mut next_field) = (modes.iter().fold(0, |set, mode| set | bit(mode)), 0);
    (0..).zip(modes.iter()).map(move |(index, mode)| {
        let (field, field_count) = (next_field, config.fields_of(mode) as u16);
        next_field += u32::from(field_count);
        let shared = (present & (bit(mode) - 1)).count_ones();
        let potential = if config.own_potential { index } else { shared };
        let (l, m, equation) = (mode.l() as u8, mode.m() as u8, config.equation(mode));
        Slot { l, m, field_count, equation, field, potential }
    })
}

/// The sizes of things.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// The points of these fields. With spin there are none, since the fields lie elsewhere.
    pub points: usize,
    /// The length of one array over the grid.
    pub padded: usize,
    pub modes: usize,
    pub fields: usize,
    pub potentials: usize,
    own_potential: bool,
    /// The fields that share each array: a vector's lanes if they are packed, otherwise 1.
    pub width: usize,
    /// `width` on the widest backend. Sizes go by it, so that they are the same on every machine.
    widest: usize,
    /// Null infinity, the horizon, then those of the settings.
    pub observers: usize,
    /// The records in the histories of all observers.
    pub records: usize,
    times: usize,
    /// The most points that a particle's source covers in one step.
    pub support: usize,
}

/// The arrays, in their order in memory.
pub(super) struct Parts<'a, R: Real> {
    pub slots: &'a mut [Slot],
    pub gauges: &'a mut [Gauge],
    /// Ψ, then Π, of each vector of fields.
    pub fields: &'a mut [R],
    /// The observers' records. Each has Ψ, Π and ∂τΠ of each field, and then the particle's r*.
    pub history: &'a mut [R::Wide],
    /// For each observer: its weights, and τ minus its time.
    pub weights: &'a mut [Weights<R::Wide>],
    pub lags: &'a mut [R::Wide],
    /// For each observer, for each field: the factor of Ψ itself in ∂τΠ.
    pub potential_terms: &'a mut [R::Wide],
    pub couplings: &'a mut [R::Wide],
    /// V/J of each mode at each grid point, if the host may set it.
    pub own_potentials: &'a mut [R::Wide],
    pub diagonals: &'a mut [R],
    pub layer: &'a mut [R],
    pub edges: &'a mut [R],
    pub scratch: &'a mut [R],
    pub forcing: &'a mut [R],
    /// δ and δ′ at each of the step's times.
    pub profiles: &'a mut [R],
}

impl Layout {
    pub fn new<R: Real>(
        config: &Config,
        subgrid: &Subgrid,
        modes: Modes<'_>,
        backend: Supported,
        records: f64,
    ) -> Self {
        let (fields, lanes): (usize, _) =
            (modes.iter().map(|mode| config.fields_of(mode)).sum(), WIDEST / size_of::<R>());
        let (scheme, grid) = (&config.scheme, subgrid.grid(&config.scheme));
        let points = if scheme.hole.spins() { 0 } else { grid.points };
        // Packing speeds up the layers, whose stencils load most, and slows a long flat region,
        // which then no longer fits the cache.
        let short = 3 * grid.interior().len() < 2 * points;
        let packs = R::CAN_PACK && short && 2 * fields > fields.next_multiple_of(lanes);
        // In one step light moves less than three cells, and each end is rounded to whole vectors.
        let cells = (2.0 * SUPPORT * scheme.resolved_delta_width() / scheme.spacing) as usize + 8;
        Self {
            points,
            padded: padded(points),
            modes: modes.count,
            fields,
            width: if packs { backend.lanes::<R>() } else { 1 },
            widest: if packs { lanes } else { 1 },
            own_potential: config.own_potential,
            potentials: slots(config, &modes)
                .map(|slot| slot.potential as usize + 1)
                .max()
                .unwrap_or(0),
            observers: config.observer_count(),
            records: records as usize,
            times: Tableau::<R>::quadrature(scheme.stages as usize).len(),
            support: (cells + MARGIN).min(grid.points).next_multiple_of(MARGIN),
        }
    }

    /// Most of [`Layout::size`], in floating point, because the exact size could overflow.
    pub fn rough_size<R: Real>(&self) -> f64 {
        let mut arrays = 2 * self.lanes() + self.diagonals() + 4 + (2 + self.widest) * self.times;
        if self.own_potential {
            arrays += 2 * self.modes;
        }
        let history = self.records as f64 * (self.record_size() * size_of::<R::Wide>()) as f64;
        arrays as f64 * self.padded as f64 * size_of::<R>() as f64 + history
    }

    /// The values in one record of a history.
    pub fn record_size(&self) -> usize {
        3 * self.fields + 1
    }

    pub fn own_potential_values(&self) -> usize {
        if self.own_potential { self.modes * self.points } else { 0 }
    }

    /// The fields, with those that fill up the last vector.
    fn lanes(&self) -> usize {
        self.fields.next_multiple_of(self.widest)
    }

    /// Packed fields have a diagonal each. Others share that of their potential.
    fn diagonals(&self) -> usize {
        if self.width > 1 { self.lanes() } else { self.potentials }
    }

    /// The diagonal of one of a slot's fields.
    pub fn diagonal(&self, slot: &Slot, field: usize) -> usize {
        if self.width > 1 { field } else { slot.potential as usize }
    }

    /// The whole vectors that cover `points`.
    pub fn covering(&self, points: &core::ops::Range<usize>) -> core::ops::Range<usize> {
        let whole = if self.width > 1 { 1 } else { MARGIN };
        points.start - points.start % whole..points.end.next_multiple_of(whole)
    }

    /// Where one field's value at grid point 0 lies, among `arrays` arrays for each vector of
    /// fields. Its later points follow at steps of `width`.
    pub fn origin(&self, field: usize, array: usize, arrays: usize) -> usize {
        let (vector, lane) = (field >> self.width.trailing_zeros(), field & (self.width - 1));
        ((vector * arrays + array) * self.padded + MARGIN) * self.width + lane
    }

    /// The indices in `Parts::fields` of one field's Ψ (`part` 0) or Π (1) at each grid point.
    pub fn indices(&self, field: usize, part: usize) -> impl Iterator<Item = usize> + use<> {
        (self.origin(field, part, 2)..).step_by(self.width).take(self.points)
    }

    /// The lengths of the arrays of `R::Wide` and of `R` that follow the fields.
    fn lengths<R>(&self) -> ([usize; 6], [usize; 6]) {
        let wide = [
            // A mode with one field is read as if it had two.
            self.records * self.record_size() + 2,
            self.observers * 3 * PROBE_POINTS,
            self.observers,
            self.observers * self.fields,
            self.modes,
            self.own_potential_values(),
        ];
        let stored = [
            self.diagonals() * self.padded,
            4 * self.padded,
            2 * EDGE_SIZE,
            scratch_size::<R>(self.points, self.widest),
            self.times * self.padded * self.widest,
            2 * self.times * padded(self.support),
        ];
        (wide, stored)
    }

    fn fields_offset(&self) -> usize {
        array_size::<Slot>(self.modes) + array_size::<Gauge>(self.observers)
    }

    /// The offset of array `index` among those of `R::Wide`.
    fn wide_offset<R: Real>(&self, index: usize) -> usize {
        let before = self.lengths::<R>().0.into_iter().take(index).map(array_size::<R::Wide>);
        self.fields_offset()
            + array_size::<R>(2 * self.lanes() * self.padded)
            + before.sum::<usize>()
    }

    fn wide_array<'a, R: Real>(&self, memory: &'a [u8], index: usize) -> &'a [R::Wide] {
        array(memory, self.wide_offset::<R>(index), self.lengths::<R>().0[index])
    }

    /// The bytes of all arrays.
    pub fn size<R: Real>(&self) -> usize {
        let stored: usize = self.lengths::<R>().1.into_iter().map(array_size::<R>).sum();
        self.wide_offset::<R>(6) + stored
    }

    #[inline]
    pub fn carve<'a, R: Real>(&self, memory: &'a mut [u8]) -> Parts<'a, R> {
        let (mut carver, (wide, stored)) = (Carver::new(memory), self.lengths::<R>());
        Parts {
            slots: carver.take(self.modes),
            gauges: carver.take(self.observers),
            fields: carver.take(2 * self.lanes() * self.padded),
            history: carver.take(wide[0]),
            weights: carver.take::<R::Wide>(wide[1]).as_chunks_mut().0.as_chunks_mut().0,
            lags: carver.take(wide[2]),
            potential_terms: carver.take(wide[3]),
            couplings: carver.take(wide[4]),
            own_potentials: carver.take(wide[5]),
            diagonals: carver.take(stored[0]),
            layer: carver.take(stored[1]),
            edges: carver.take(stored[2]),
            scratch: carver.take(stored[3]),
            forcing: carver.take(stored[4]),
            profiles: carver.take(stored[5]),
        }
    }

    pub fn slots<'a>(&self, memory: &'a [u8]) -> &'a [Slot] {
        array(memory, 0, self.modes)
    }

    pub fn fields<'a, R: Real>(&self, memory: &'a [u8]) -> &'a [R] {
        array(memory, self.fields_offset(), 2 * self.lanes() * self.padded)
    }

    pub fn history<'a, R: Real>(&self, memory: &'a [u8]) -> &'a [R::Wide] {
        self.wide_array::<R>(memory, 0)
    }

    pub fn own_potentials<'a, R: Real>(&self, memory: &'a [u8]) -> &'a [R::Wide] {
        self.wide_array::<R>(memory, 5)
    }

    pub fn lags<'a, R: Real>(&self, memory: &'a [u8]) -> &'a [R::Wide] {
        self.wide_array::<R>(memory, 2)
    }

    pub fn gauges<'a>(&self, memory: &'a [u8]) -> &'a [Gauge] {
        array(memory, array_size::<Slot>(self.modes), self.observers)
    }
}
