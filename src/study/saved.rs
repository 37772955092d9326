//! A run as bytes.
//!
//! A saved run is a magic number that ends in its version, values in the postcard format, and the
//! CRC-64/XZ of all that. Version 1 has the index of each sampling's next sample, the sums of the
//! analysis, and a snapshot of each solver. Version 2 adds the study's identity and the analysis's
//! diagnostics.

use super::analysis::{Diagnostics, Sums};
use super::definition::Study;
use super::plan::Plan;
use super::run::Run;
use crate::error::{Error, ErrorKind, Result, ensure};
use crate::memory::allocate;
use crate::solver::checksum;
use crate::{Config, Domain, OwnedSolver, Real, Scalar, SnapshotInfo};

const MAGIC: &[u8] = b"RWZRUN\0";
const VERSION: u8 = 2;

/// A saved run of any version.
struct Saved<'a> {
    next: Vec<u64>,
    sums: Sums,
    snapshots: Vec<&'a [u8]>,
    identity: Option<Vec<f64>>,
    diagnostics: Diagnostics,
}

impl<'a> Saved<'a> {
    fn decode(bytes: &'a [u8]) -> Result<Self> {
        let damaged =
            Error::new(ErrorKind::Snapshot, "the saved run is damaged, or is not one", []);
        let (body, stored) = bytes.split_last_chunk().ok_or(damaged)?;
        let framed = body.strip_prefix(MAGIC).filter(|_| checksum(body) == *stored);
        let (&version, encoded) = framed.and_then(<[u8]>::split_first).ok_or(damaged)?;
        let template =
            "the saved run has format version {}, but this release reads up to {}; upgrade rwz";
        ensure(
            version <= VERSION,
            ErrorKind::Snapshot,
            template,
            [version.into(), VERSION.into()],
        )?;
        let ((next, sums, snapshots), rest) =
            postcard::take_from_bytes(encoded).map_err(|_| damaged)?;
        let mut saved =
            Self { next, sums, snapshots, identity: None, diagnostics: Diagnostics::default() };
        if version >= 2 {
            let (identity, diagnostics) = postcard::from_bytes(rest).map_err(|_| damaged)?;
            (saved.identity, saved.diagnostics) = (Some(identity), diagnostics);
        }
        Ok(saved)
    }
}

/// Whether a solver was saved by release 0.1.0 on the short grid that it used before a plunge.
fn is_before_plunge(saved: &Config, band: &Plan) -> bool {
    band.config.domain.plunge && !saved.domain.plunge && band.config.orbit.is_some()
}

/// Whether `saved` are the settings of a solver of `band`. How its grids follow the particle may
/// be its own affair.
fn is_solver_of(saved: &Config, band: &Plan) -> bool {
    let (mut saved, ours) = (saved.clone(), &band.config);
    if is_before_plunge(&saved, band) {
        let Domain { outer_interface, outer_width, .. } = saved.domain;
        saved.domain = Domain { outer_interface, outer_width, ..ours.domain };
    }
    // The layers are fitted to an orbit whose last digits may differ from release to release.
    let lengths = |own: &Domain| [own.inner_interface, own.outer_interface, own.outer_width];
    let mut pairs = lengths(&saved.domain).into_iter().zip(lengths(&ours.domain));
    if pairs.all(|(theirs, ours)| (theirs - ours).abs() <= 1e-9 * ours.abs()) {
        let Domain { inner_width, plunge, .. } = saved.domain;
        saved.domain = Domain { inner_width, plunge, ..ours.domain };
    }
    // Release 0.1.0 gave a pulse its equation by another label, so the equations are compared apart.
    (saved.parity, saved.all_complex) = (ours.parity, ours.all_complex);
    (saved.orbit, saved.following) = (ours.orbit, ours.following.clone());
    saved == *ours
}

/// The saved solvers of each of the study's bands, if they are its own.
fn by_band<'a, R: Real>(
    study: &Study,
    solvers: &'a [OwnedSolver<R>],
) -> Option<Vec<Vec<&'a OwnedSolver<R>>>> {
    let (mut rest, mut bands) = (solvers.iter(), Vec::new());
    for band in &study.bands {
        let (mut own, mut fields) = (Vec::<&OwnedSolver<R>>::new(), 0);
        while fields < band.fields() {
            let solver = rest.next().filter(|solver| is_solver_of(solver.config(), band))?;
            if own.first().is_some_and(|first| !first.is_in_step_with(solver)) {
                return None;
            }
            fields += solver.fields();
            own.push(solver);
        }
        bands.push(own);
    }
    Some(bands).filter(|_| rest.next().is_none())
}

impl<R: Real> Run<R> {
    /// The run's state as bytes, with a snapshot of each solver.
    pub fn save(&self) -> Result<Vec<u8>> {
        let mut snapshots = Vec::new();
        for part in &self.parts {
            let mut buffer = allocate(part.solver.snapshot_size())?.into_vec();
            part.solver.save(&mut buffer)?;
            snapshots.push(buffer);
        }
        let (sums, diagnostics) = self.analysis.save();
        let values = (&self.next, sums, snapshots, self.study.identity(), diagnostics);
        let failed = Error::new(ErrorKind::Snapshot, "the run's state cannot be encoded", []);
        let mut bytes =
            postcard::to_extend(&values, [MAGIC, &[VERSION]].concat()).map_err(|_| failed)?;
        bytes.extend(checksum(&bytes));
        Ok(bytes)
    }

    /// The run of `study` that [`Run::save`] wrote. On the same backend it goes on with the same
    /// bits, on as many threads as `study` asks for. The run of another study is refused.
    ///
    /// A run that began on a fixed grid, as all of release 0.1.0 did, stays on it.
    pub fn restore(study: &Study, saved: &[u8]) -> Result<Self> {
        let saved = Saved::decode(saved)?;
        let mut solvers = Vec::new();
        for snapshot in &saved.snapshots {
            let memory = allocate(SnapshotInfo::read(snapshot)?.memory_size)?;
            solvers.push(OwnedSolver::<R>::restore(memory, snapshot, study.plan.config.backend)?);
        }
        let template = "the saved run belongs to another study: its orbit, grid, modes or output \
                        times differ";
        let foreign = Error::new(ErrorKind::Snapshot, template, []);
        let study = &match by_band(study, &solvers) {
            Some(_) => study.clone(),
            None => study.on_fixed_grid().map_err(|_| foreign)?,
        };
        let bands = by_band(study, &solvers).ok_or(foreign)?;

        let mut configs = Vec::new();
        for (band, saved) in study.bands.iter().zip(&bands) {
            let mut config = Config { orbit: None, ..band.config.clone() };
            config.following = saved[0].config().following.clone();
            if is_before_plunge(saved[0].config(), band) {
                let (short, now) = (saved[0].config().domain, saved[0].time().to_f64());
                config = band.config.leaving_short_grid(short, now, band.horizon())?;
                config.orbit = None;
            } else {
                config.domain = saved[0].config().domain;
            }
            configs.push(config);
        }
        let mut run = Self::with_settings(study, Some(configs))?;
        let ours: Vec<_> = run.parts.iter().flat_map(|part| part.solver.equations()).collect();
        let belongs = saved.identity.is_none_or(|identity| identity == study.identity())
            && solvers.iter().flat_map(OwnedSolver::equations).eq(ours)
            && saved.next.len() == run.samplings.len()
            && saved
                .next
                .iter()
                .zip(&run.samplings)
                .all(|(&next, sampling)| next <= sampling.count)
            && run.analysis.restore(saved.sums, saved.diagnostics);
        if !belongs {
            return Err(foreign);
        }
        let mut parts = run.parts.iter_mut();
        for (band, saved) in study.bands.iter().zip(&bands) {
            let mut first_field = 0;
            while first_field < band.fields() {
                let part = parts.next().ok_or(foreign)?;
                part.solver.take_over(saved, first_field);
                first_field += part.solver.fields();
            }
        }
        run.next = saved.next;
        Ok(run)
    }
}
