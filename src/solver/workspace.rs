//! Where each array lies in the solver's memory.

use bytemuck::{Pod, Zeroable};

use super::config::Config;
use super::modes::Modes;
use super::validation::MAX_MEMORY;
use crate::error::{ErrorKind, Result, ensure, roughly};
use crate::geometry::{MasterEquation, Mode};
use crate::kernel::{EDGE_SIZE, Real, Tableau, padded, scratch_size};
use crate::memory::{Carver, array, array_size, with_slack};
use crate::real::polynomial::MAX_NODES;
use crate::simd::{MARGIN, Supported, WIDEST};
use crate::source::SUPPORT;

/// The steps that [`Solver::sample`](super::Solver::sample) interpolates through.
pub(crate) const HISTORY: usize = MAX_NODES;
/// The grid points that a reading interpolates through.
pub(super) const PROBE_POINTS: usize = 10;
pub(super) const PROBE_SIZE: usize = 3 * PROBE_POINTS;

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
    times: usize,
    /// The most points that a particle's source covers in one step.
    pub support: usize,
}

/// The arrays, in their order in memory.
pub(super) struct Parts<'a, R: Real> {
    pub slots: &'a mut [Slot],
    /// Ψ, then Π, of each vector of fields.
    pub fields: &'a mut [R],
    /// Ψ, Π and ∂τΠ of each field, for each observer, for each of the latest steps.
    pub history: &'a mut [R::Wide],
    /// One probe for each potential, for each observer.
    pub probes: &'a mut [R::Wide],
    /// The first grid point of each observer's probes, and τ minus the observer's time.
    pub places: &'a mut [[R::Wide; 2]],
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
    pub fn new<R: Real>(config: &Config, modes: Modes<'_>, backend: Supported) -> Result<Self> {
        let (fields, lanes): (usize, _) =
            (modes.iter().map(|mode| config.fields_of(mode)).sum(), WIDEST / size_of::<R>());
        let (scheme, points) = (&config.scheme, config.grid().points);
        // Packing speeds up the layers, whose stencils load most, and slows a long flat region,
        // which then no longer fits the cache.
        let short = 3 * config.grid().interior().len() < 2 * points;
        let packs = R::CAN_PACK && short && 2 * fields > fields.next_multiple_of(lanes);
        // In one step light moves less than two cells, and each end is rounded to whole vectors.
        let cells = (2.0 * SUPPORT * scheme.resolved_delta_width() / scheme.spacing) as usize + 8;
        let layout = Self {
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
            observers: 2 + config.observers().len(),
            times: Tableau::<R>::quadrature(scheme.stages as usize).len(),
            support: (cells + MARGIN).min(points).next_multiple_of(MARGIN),
        };
        // In floating point, because the exact size could overflow.
        let arrays =
            2 * layout.lanes() + layout.diagonals() + 4 + (2 + layout.widest) * layout.times;
        let arrays = arrays + if config.own_potential { 2 * modes.count } else { 0 };
        let bytes = arrays as f64 * layout.padded as f64 * size_of::<R>() as f64;
        let limit = (MAX_MEMORY as f64).min(isize::MAX as f64 / 2.0);
        let template = "{} fields on {} points need {} GiB of memory, but the limit is {} GiB";
        let gib = |bytes: f64| roughly(bytes / f64::from(1 << 30));
        let values = [layout.fields as f64, points as f64, gib(bytes), gib(limit)];
        ensure(bytes <= limit, ErrorKind::Limit, template, values)?;
        Ok(layout)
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
    fn lengths<R>(&self) -> ([usize; 5], [usize; 6]) {
        let wide = [
            HISTORY * self.observers * self.fields * 3,
            self.observers * self.potentials * PROBE_SIZE,
            self.observers * 2,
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
        array_size::<Slot>(self.modes)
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

    /// The bytes that the caller must provide.
    pub fn size<R: Real>(&self) -> usize {
        let stored: usize = self.lengths::<R>().1.into_iter().map(array_size::<R>).sum();
        with_slack(self.wide_offset::<R>(5) + stored)
    }

    #[inline]
    pub fn carve<'a, R: Real>(&self, memory: &'a mut [u8]) -> Parts<'a, R> {
        let (mut carver, (wide, stored)) = (Carver::new(memory), self.lengths::<R>());
        Parts {
            slots: carver.take(self.modes),
            fields: carver.take(2 * self.lanes() * self.padded),
            history: carver.take(wide[0]),
            probes: carver.take(wide[1]),
            places: carver.take(self.observers),
            couplings: carver.take(wide[3]),
            own_potentials: carver.take(wide[4]),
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
        self.wide_array::<R>(memory, 4)
    }

    pub fn places<'a, R: Real>(&self, memory: &'a [u8]) -> &'a [[R::Wide; 2]] {
        bytemuck::cast_slice(self.wide_array::<R>(memory, 2))
    }
}
