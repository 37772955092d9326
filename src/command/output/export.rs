//! The waves at null infinity in other programs' formats, converted from our own files.
//!
//! Those programs expect R h/M, which is ν times our R h/μ, and share our signs.

use crate::{Mode, Observer};
use hdf5_pure::{AttrValue, FileBuilder};

use super::tables::{format_row, header, mode_file};
use crate::command::args::Format;
use crate::command::job::Job;
use crate::files::failure::{Context, Failure};
use crate::files::folder::write_atomically;
use crate::files::spool::{Spool, read_rows};

/// The HDF5 file is built in memory, which takes about three times its size.
const MAX_HDF5_BYTES: f64 = 2e9;

pub fn ensure_fits(job: &Job) -> Result<(), Failure> {
    let bytes =
        24.0 * signed_modes(job).count() as f64 * job.study.duration() / job.common().dt_out;
    if job.waves.format.contains(&Format::Sxs) && bytes > MAX_HDF5_BYTES {
        let size = format!("{:.1} GB, but the limit is {} GB", bytes / 1e9, MAX_HDF5_BYTES / 1e9);
        return Err(Failure::BadInput(format!("the sxs file would take {size}; raise --dt-out")));
    }
    Ok(())
}

/// Every (ℓ, m) up to the highest ℓ, for both signs of m, with the evolved mode that gives it.
fn signed_modes(job: &Job) -> impl Iterator<Item = (u32, i32, Option<Mode>)> {
    let modes = job.study.modes();
    let lmax = modes.iter().map(|mode| mode.l()).max().unwrap_or(2);
    (2..=lmax).flat_map(move |l| {
        (-(l as i32)..=l as i32).map(move |m| {
            (l, m, modes.iter().copied().find(|mode| mode.l() == l && mode.m() == m.unsigned_abs()))
        })
    })
}

/// Hands each row of the mode (ℓ, `m`) of `quantity`, scaled by ν, to `each`.
fn convert(
    job: &Job,
    path: &std::path::Path,
    (l, m): (u32, i32),
    mut each: impl FnMut([f64; 3]) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let nu = job.waves.nu.unwrap_or(1.0);
    let (real, imaginary) = match (m < 0, l % 2) {
        (false, _) => (nu, nu),
        (true, 0) => (nu, -nu),
        (true, _) => (-nu, nu),
    };
    read_rows(path, |[u, re, im]| each([u, re * real, im * imaginary]))
}

fn description(job: &Job, quantity: &str) -> String {
    let symbol = if quantity == "h" { "R h_lm/M" } else { "R M psi4_lm" };
    match job.waves.nu {
        Some(nu) => format!("{symbol} at null infinity, for nu = {nu}"),
        None => format!("{symbol} at null infinity, per unit of nu, since no --nu was given"),
    }
}

pub fn write(job: &Job, spool: &mut Spool) -> Result<(), Failure> {
    let (folder, mut row) = (spool.folder.clone(), String::new());
    let wants = |format: Format| job.waves.format.contains(&format);
    for (l, m, mode) in signed_modes(job) {
        let Some(mode) = mode else { continue };
        // The file's name, what it holds, and the lines that its reader needs first.
        let mut files = Vec::new();
        if wants(Format::Multipole) {
            files.push((format!("mp_Psi4_l{l}_m{m}_r1.00.asc"), "psi4", String::new()));
        }
        // This reader doubles each mode with m > 0 by itself.
        for quantity in ["h", "psi4"].into_iter().filter(|_| wants(Format::Core) && m >= 0) {
            let opening = format!("# r=Inf\n# M=1.0\n# u/M:0 Re{quantity}/M:1 Im{quantity}/M:2\n");
            files.push((format!("R{quantity}_l{l}_m{m}_rInf.txt"), quantity, opening));
        }
        for (name, quantity, opening) in files {
            convert(
                job,
                &folder.join(mode_file(quantity, mode, Observer::Scri)),
                (l, m),
                |[u, re, im]| {
                    format_row(&mut row, u, &[re, im]);
                    spool.append(
                        &name,
                        || opening.clone() + &header(job, &description(job, quantity), "u re im"),
                        &row,
                    )
                },
            )?;
        }
    }
    if wants(Format::Sxs) { sxs(job, &folder) } else { Ok(()) }
}

fn sxs(job: &Job, folder: &std::path::Path) -> Result<(), Failure> {
    let mut file = FileBuilder::new();
    let mut group = file.create_group("Extrapolated_N2.dir");
    for name in ["FrameType", "DataType", "RIsScaledOut", "MIsScaledOut"] {
        group.set_attr(name, AttrValue::I32(1));
    }
    let about = description(job, "h")
        + "; nothing is extrapolated, and modes that were not evolved are zero";
    let conventions = header(job, &about, "u re im");
    group.set_attr("Conventions", AttrValue::AsciiString(conventions));
    for (l, m, mode) in signed_modes(job) {
        // The readers need every m, so a missing mode takes its times from another.
        let (source, present) = (mode.unwrap_or(job.study.modes()[0]), f64::from(mode.is_some()));
        let mut values = Vec::new();
        convert(
            job,
            &folder.join(mode_file("h", source, Observer::Scri)),
            (l, m),
            |[u, re, im]| {
                values.extend([u, re * present, im * present]);
                Ok(())
            },
        )?;
        let shape = [values.len() as u64 / 3, 3];
        group.create_dataset(&format!("Y_l{l}_m{m}.dat")).with_f64_data(&values).with_shape(&shape);
    }
    file.add_group(group.finish());
    let path = folder.join("rhOverM_rwz.h5");
    write_atomically(&path, &file.finish().context("write", &path)?)
}
