//! Where the arrays of a spinning hole's systems lie in the solver's memory.

use num_complex::Complex;

use crate::geometry::Multipoles;
use crate::kernel::coupled::{BLOCK, COEFFICIENTS, EDGE_VALUES, PROFILES};
use crate::kernel::{MAX_TIMES, Real, padded};
use crate::memory::{Carver, array, array_size};
use crate::simd::MARGIN;

#[derive(Clone, Copy)]
pub(in crate::solver) struct Systems {
    /// Where the arrays begin in the solver's memory.
    offset: usize,
    /// Bit m is set for each m that is evolved.
    present: u64,
    top_l: u32,
    pub points: usize,
    /// The length of one row over the grid.
    pub stride: usize,
    /// The most points that a particle's source covers in one step.
    pub support: usize,
}

/// The arrays that serve each system in turn.
pub(super) struct Shared<'a, R: Real> {
    pub edges: &'a mut [R],
    pub scratch: &'a mut [R],
    pub at_end: &'a mut [R],
    pub profiles: &'a mut [R],
    /// δ, δ′ and δ″ at each of the step's times.
    pub deltas: &'a mut [R::Wide],
}

/// The arrays of one system. [`Coupled`](crate::kernel::coupled::Coupled) describes most.
pub(super) struct System<'a, R: Real> {
    pub multipoles: Multipoles,
    pub fields: &'a mut [R],
    /// For each node at null infinity: the real and imaginary part of the strain, then of its rate.
    pub strains: &'a mut [R::Wide],
    /// For each node, its share of each multipole.
    pub basis: &'a mut [R::Wide],
    pub coefficients: &'a mut [R],
    pub mobilities: &'a mut [R],
    pub cosines: &'a mut [R],
    pub matrix: &'a mut [R],
    /// For each node, its Y₀, Y₁ and Y₂.
    pub harmonics: &'a mut [R],
}

/// Some arrays of a [`System`], for reading.
pub(super) struct View<'a, R: Real> {
    pub multipoles: Multipoles,
    pub fields: &'a [R],
    pub strains: &'a [R::Wide],
    pub basis: &'a [R::Wide],
}

impl<R: Real> System<'_, R> {
    /// The multipole `l` of a quantity that has the value `of_node` at each node.
    pub fn project(&self, l: u32, of_node: impl Fn(usize) -> Complex<R::Wide>) -> Complex<R::Wide> {
        let (nodes, index) = (self.cosines.len(), (l - self.multipoles.lowest_l()) as usize);
        (0..nodes).map(|node| of_node(node).scale(self.basis[node * nodes + index])).sum()
    }
}

impl Systems {
    pub fn new(offset: usize, present: u64, top_l: u32, points: usize, support: usize) -> Self {
        // Rows that lie a multiple of 512 bytes apart would share too few sets of the cache.
        let stride = padded(points) + if padded(points).is_multiple_of(64) { MARGIN } else { 0 };
        Self { offset, present, top_l, points, stride, support }
    }

    pub fn multipoles(&self) -> impl Iterator<Item = Multipoles> + use<> {
        let (present, top_l) = (self.present, self.top_l);
        (0..64).filter(move |m| present >> m & 1 == 1).map(move |m| Multipoles { m, top_l })
    }

    /// The nodes of all systems.
    pub fn nodes(&self) -> usize {
        self.multipoles().map(Multipoles::count).sum()
    }

    /// The lengths of the shared arrays of `R`, and of that of `R::Wide`.
    fn shared_lengths(&self) -> ([usize; 4], usize) {
        let nodes = self.multipoles().next().map_or(0, Multipoles::count);
        let profiles = MAX_TIMES * 2 * PROFILES * self.support;
        (
            [2 * EDGE_VALUES, 8 * nodes * self.stride, 8 * 2 * nodes, profiles],
            MAX_TIMES * 3 * self.support,
        )
    }

    /// The same of a system, whose fields and strains come first.
    fn lengths(&self, nodes: usize) -> ([usize; 6], [usize; 2]) {
        let (rows, matrix) = (nodes * self.stride, nodes.next_multiple_of(BLOCK) * nodes);
        (
            [4 * rows, COEFFICIENTS * self.stride, rows, nodes, matrix, PROFILES * nodes],
            [4 * nodes, nodes * nodes],
        )
    }

    fn shared_size<R: Real>(&self) -> usize {
        let (stored, wide) = self.shared_lengths();
        stored.into_iter().map(array_size::<R>).sum::<usize>() + array_size::<R::Wide>(wide)
    }

    fn system_size<R: Real>(&self, multipoles: Multipoles) -> usize {
        let (stored, wide) = self.lengths(multipoles.count());
        stored.into_iter().map(array_size::<R>).chain(wide.map(array_size::<R::Wide>)).sum()
    }

    /// Most of [`Systems::size`], in floating point, because the exact size could overflow.
    pub fn rough_size<R: Real>(&self) -> f64 {
        (13 * self.nodes() + COEFFICIENTS * self.multipoles().count()) as f64
            * self.stride as f64
            * size_of::<R>() as f64
    }

    /// The bytes of all arrays.
    pub fn size<R: Real>(&self) -> usize {
        self.shared_size::<R>()
            + self.multipoles().map(|own| self.system_size::<R>(own)).sum::<usize>()
    }

    pub(super) fn carve<'a, R: Real>(
        &self,
        memory: &'a mut [u8],
    ) -> (Shared<'a, R>, impl Iterator<Item = System<'a, R>> + use<'a, R>) {
        self.split::<R>(memory).1
    }

    /// The memory before these arrays, and the arrays.
    pub(super) fn split<'a, R: Real>(
        &self,
        memory: &'a mut [u8],
    ) -> (&'a mut [u8], (Shared<'a, R>, impl Iterator<Item = System<'a, R>> + use<'a, R>)) {
        let (mut carver, (stored, wide), own) = (Carver::new(memory), self.shared_lengths(), *self);
        let before = carver.take(self.offset);
        let [edges, scratch, at_end, profiles] = stored.map(|length| carver.take(length));
        let shared = Shared { edges, scratch, at_end, profiles, deltas: carver.take(wide) };
        let system = move |multipoles: Multipoles| {
            let (stored, wide) = own.lengths(multipoles.count());
            System {
                multipoles,
                fields: carver.take(stored[0]),
                strains: carver.take(wide[0]),
                basis: carver.take(wide[1]),
                coefficients: carver.take(stored[1]),
                mobilities: carver.take(stored[2]),
                cosines: carver.take(stored[3]),
                matrix: carver.take(stored[4]),
                harmonics: carver.take(stored[5]),
            }
        };
        (before, (shared, self.multipoles().map(system)))
    }

    pub(super) fn views<'a, R: Real>(
        &'a self,
        memory: &'a [u8],
    ) -> impl Iterator<Item = View<'a, R>> {
        let mut next = self.offset + self.shared_size::<R>();
        self.multipoles().map(move |multipoles| {
            let (start, (stored, wide)) = (next, self.lengths(multipoles.count()));
            next += self.system_size::<R>(multipoles);
            let strains = start + array_size::<R>(stored[0]);
            let basis = strains + array_size::<R::Wide>(wide[0]);
            View {
                multipoles,
                fields: array(memory, start, stored[0]),
                strains: array(memory, strains, wide[0]),
                basis: array(memory, basis, wide[1]),
            }
        })
    }
}
