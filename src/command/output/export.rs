//! The waves at null infinity in other programs' formats, converted from our own files.
//!
//! Those programs expect R h/M, which is ν times our R h/μ, with the signs that we use.

use hdf5_pure::{AttrValue, FileBuilder};
use serde_json::Value;

use super::tables::{Sink, header};
use crate::files::failure::{Context, Failure};
use crate::files::names::{SXS, core_file, mode_file, modes_of, multipole_file, wants};
use crate::files::spool::{Spool, rows};
use crate::files::write_atomically;
use crate::{Complex, Mode, Observer};

/// The entry by which SXS files say that their strain has the sign h = h₊ − ih×. Those from before
/// it have the opposite one.
const SXS_SIGN_CONVENTION: [&str; 2] =
    ["ef51849550a1d8a5bbdd810c7debf0dd839e86dd", "Overall sign change in complex strain h."];

/// One row of a mode, scaled by ν.
#[derive(Clone, Copy)]
struct Point {
    u: f64,
    value: Complex<f64>,
}

/// The rows of `quantity` in `mode`, or if `mirrored` in its partner h(ℓ, −m) = (−1)^ℓ h(ℓ, m)*.
fn points(
    settings: &Value,
    spool: &Spool<'_>,
    quantity: &str,
    mode: Mode,
    mirrored: bool,
) -> Result<impl Iterator<Item = Result<Point, Failure>> + use<>, Failure> {
    let nu = settings["nu"].as_f64().unwrap_or(1.0);
    let sign = if mode.l().is_multiple_of(2) { 1.0 } else { -1.0 };
    Ok(rows(&spool.path(&mode_file(quantity, mode, Observer::Scri)))?.map(move |row| {
        let [u, re, im] = row?;
        let value = Complex::new(re, im) * nu;
        Ok(Point { u, value: if mirrored { value.conj() * sign } else { value } })
    }))
}

fn description(settings: &Value, quantity: &str) -> String {
    let symbol = if quantity == "h" { "R h_lm/M" } else { "R M psi4_lm" };
    match settings["nu"].as_f64() {
        Some(nu) => format!("{symbol} at null infinity, for nu = {nu}"),
        None => format!("{symbol} at null infinity, per unit of nu, since no --nu was given"),
    }
}

pub fn write(settings: &Value, spool: &mut Spool<'_>) -> Result<(), Failure> {
    let wants = |format: &str| wants(settings, format);
    for mode in modes_of(settings) {
        if wants("multipole") {
            multipole(settings, spool, mode, false)?;
            if mode.m() > 0 {
                multipole(settings, spool, mode, true)?;
            }
        }
        // Its reader doubles each mode with m > 0 by itself.
        if wants("core") {
            core(settings, spool, "h", mode)?;
            core(settings, spool, "psi4", mode)?;
        }
    }
    if wants("rwzhyp") {
        super::rwzhyp::write(settings, spool)?;
    }
    if wants("sxs") { sxs(settings, spool) } else { Ok(()) }
}

fn multipole(
    settings: &Value,
    spool: &mut Spool<'_>,
    mode: Mode,
    mirrored: bool,
) -> Result<(), Failure> {
    let m = if mirrored { -(mode.m() as i32) } else { mode.m() as i32 };
    let name = multipole_file(mode.l(), m);
    let opening = || header(settings, &description(settings, "psi4"), "u re im");
    for point in points(settings, spool, "psi4", mode, mirrored)? {
        let Point { u, value } = point?;
        spool.row(&name, &opening, &[u, value.re, value.im])?;
    }
    Ok(())
}

/// CoRe's seven columns. The value is A e^(−iφ) with a continuous φ, and Mω = dφ/du, as a centred
/// difference. The last column is the simulation's time, which at null infinity is u again.
fn core(
    settings: &Value,
    spool: &mut Spool<'_>,
    quantity: &str,
    mode: Mode,
) -> Result<(), Failure> {
    let symbol = if quantity == "h" { "h" } else { "Psi4" };
    let columns = format!("u/M:0 Re{symbol}/M:1 Im{symbol}/M:2 Momega:3 A/M:4 phi:5 t:6");
    let opening = || {
        let ours = header(settings, &description(settings, quantity), &columns);
        format!("# r=Infinity\n# M=1.0\n# {columns}\n{ours}")
    };
    let turn = |from: Point, to: Point| -(to.value * from.value.conj()).arg();
    let name = core_file(quantity, mode);
    let mut rest = points(settings, spool, quantity, mode, false)?;
    let Some(mut here) = rest.next().transpose()? else { return Ok(()) };
    let (mut before, mut phase) = (here, -here.value.arg());
    loop {
        let next = rest.next().transpose()?;
        let after = next.unwrap_or(here);
        let (Point { u, value }, span) = (here, after.u - before.u);
        let frequency =
            if span > 0.0 { (turn(before, here) + turn(here, after)) / span } else { 0.0 };
        spool.row(&name, &opening, &[u, value.re, value.im, frequency, value.norm(), phase, u])?;
        if next.is_none() {
            return Ok(());
        }
        (phase, before, here) = (phase + turn(here, after), here, after);
    }
}

fn sxs(settings: &Value, spool: &Spool<'_>) -> Result<(), Failure> {
    let (mut file, path) = (FileBuilder::new(), spool.path(SXS));
    let history = file.create_dataset("VersionHist.ver");
    history.with_ascii_strings(&SXS_SIGN_CONVENTION).context("write", &path)?.with_shape(&[1, 2]);
    history.set_attr("Version", AttrValue::U64(1));
    let mut group = file.create_group("Extrapolated_N2.dir");
    for name in ["FrameType", "DataType", "RIsScaledOut", "MIsScaledOut"] {
        group.set_attr(name, AttrValue::I32(1));
    }
    let about = description(settings, "h")
        + "; nothing is extrapolated, and modes that were not evolved are zero";
    group.set_attr("Conventions", AttrValue::AsciiString(header(settings, &about, "u re im")));
    let evolved = modes_of(settings);
    for l in 2..=evolved.iter().map(|mode| mode.l()).max().unwrap_or(2) {
        for m in -(l as i32)..=l as i32 {
            // The readers need every m, so a missing mode takes its times from another.
            let mode = Mode::new(l, m.unsigned_abs())?;
            let (source, scale) =
                if evolved.contains(&mode) { (mode, 1.0) } else { (evolved[0], 0.0) };
            let mut values = Vec::new();
            for point in points(settings, spool, "h", source, m < 0)? {
                let Point { u, value } = point?;
                values.extend([u, value.re * scale, value.im * scale]);
            }
            let shape = [values.len() as u64 / 3, 3];
            group
                .create_dataset(&format!("Y_l{l}_m{m}.dat"))
                .with_f64_data(&values)
                .with_shape(&shape);
        }
    }
    file.add_group(group.finish());
    write_atomically(&path, &file.finish().context("write", &path)?)
}
