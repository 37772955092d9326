//! The fields of a spinning hole's systems, for the host and for snapshots.

use num_traits::Zero;

use super::arrays::{Systems, View};
use crate::geometry::Mode;
use crate::kernel::Real;
use crate::simd::MARGIN;

impl Systems {
    /// The values of the state: four rows and four strains for each node.
    pub fn value_count(&self) -> usize {
        4 * self.nodes() * (self.points + 1)
    }

    /// Those values: for each m, each row of each node, and then the strains.
    pub fn values<'a, R: Real>(&'a self, memory: &'a [u8]) -> impl Iterator<Item = R::Wide> + 'a {
        self.views::<R>(memory).flat_map(move |View { fields, strains, .. }| {
            let rows =
                fields.chunks_exact(self.stride).flat_map(|row| &row[MARGIN..][..self.points]);
            rows.map(|value| value.widen()).chain(strains.iter().copied())
        })
    }

    /// The inverse of [`Systems::values`].
    pub fn set_values<R: Real>(&self, memory: &mut [u8], next: &mut dyn FnMut() -> R::Wide) {
        for system in self.carve::<R>(memory).1 {
            for row in system.fields.chunks_exact_mut(self.stride) {
                row[MARGIN..][..self.points].fill_with(|| R::narrow(next()));
            }
            system.strains.fill_with(&mut *next);
        }
    }

    /// Copies one of the four rows of `mode` into `values`.
    pub fn get_row<R: Real>(&self, memory: &[u8], mode: Mode, row: usize, values: &mut [R::Wide]) {
        values.fill(R::Wide::zero());
        for View { multipoles, fields, basis, .. } in
            self.views::<R>(memory).filter(|own| own.multipoles.m == mode.m())
        {
            let index = (mode.l() - multipoles.lowest_l()) as usize;
            for (rows, shares) in
                fields.chunks_exact(4 * self.stride).zip(basis.chunks_exact(multipoles.count()))
            {
                for (value, own) in values.iter_mut().zip(&rows[row * self.stride + MARGIN..]) {
                    *value = *value + shares[index] * own.widen();
                }
            }
        }
    }

    /// Replaces that row, and leaves every other multipole as it is.
    pub fn set_row<R: Real>(&self, memory: &mut [u8], mode: Mode, row: usize, values: &[R::Wide]) {
        for system in self.carve::<R>(memory).1.filter(|own| own.multipoles.m == mode.m()) {
            let nodes = system.multipoles.count();
            let share = |node: usize| {
                system.basis[node * nodes + (mode.l() - system.multipoles.lowest_l()) as usize]
            };
            for (point, &value) in values.iter().enumerate() {
                let at = |node: usize| (4 * node + row) * self.stride + MARGIN + point;
                let change = (0..nodes)
                    .fold(value, |rest, node| rest - share(node) * system.fields[at(node)].widen());
                for node in 0..nodes {
                    system.fields[at(node)] =
                        R::narrow(system.fields[at(node)].widen() + share(node) * change);
                }
            }
        }
    }
}
