//! Reading a worldline from a text file, as people and their programs save them.

mod cells;
mod decode;
mod header;

use std::path::Path;

use crate::{Columns, MAX_ROWS, Table, Window};

use crate::files::failure::Failure;
use cells::{Numbers, split, strip_comment};
use header::{Layout, NAMES};

/// A worldline, with what its reading found.
pub struct Reading {
    pub table: Table<Box<[u8]>>,
    /// The file's time that has become t = 0.
    pub time_origin: f64,
    /// Identifies the values, so that a resumed run can tell that they are the same.
    pub checksum: String,
    /// That of the run that wrote the file, if it is one of ours and still has its lead-in.
    pub switch_on: Option<Window>,
    pub warnings: Vec<String>,
}

/// The values of each of [`NAMES`] that the file has, and the line of each row.
#[derive(Default)]
struct Rows {
    columns: [Vec<f64>; 6],
    lines: Vec<usize>,
    warnings: Vec<String>,
}

/// Only this many of the lines before the data are considered as its header.
const PREAMBLE: usize = 200;

fn parse(text: &str) -> Result<Rows, String> {
    let (mut rows, mut numbers) = (Rows::default(), Numbers::default());
    let (mut preamble, mut layout) = (std::collections::VecDeque::new(), None::<Layout>);
    for (number, line) in (1..).zip(decode::lines(text)) {
        let at = |problem: String| format!("line {number}: {problem}");
        let cells = split(strip_comment(line));
        if layout.is_none() && !cells::is_data(&cells) {
            if !split(line).is_empty() {
                preamble.push_back((number, line));
                preamble.drain(..preamble.len().saturating_sub(PREAMBLE));
            }
            continue;
        }
        // Files that are joined end to end repeat their header.
        if cells.is_empty()
            || (!cells::is_data(&cells) && preamble.iter().any(|&(_, earlier)| earlier == line))
        {
            continue;
        }
        let layout = match &mut layout {
            Some(layout) => layout,
            unknown => unknown.insert(Layout::new(
                preamble.make_contiguous(),
                (number, cells.len()),
                &mut rows.warnings,
            )?),
        };
        if cells.len() != layout.count {
            let first = rows.lines.first().copied().unwrap_or(number);
            return Err(at(format!(
                "it has {} values, but line {first} has {}",
                cells.len(),
                layout.count
            )));
        }
        if rows.lines.len() == MAX_ROWS {
            return Err(at(format!("the limit is {MAX_ROWS} rows; thin the file")));
        }
        for ((column, source), name) in rows.columns.iter_mut().zip(layout.sources).zip(NAMES) {
            if let Some((index, scale)) = source {
                column.push(
                    scale
                        * numbers
                            .parse(cells[index], number)
                            .map_err(|why| at(format!("{name} {why}")))?,
                );
            }
        }
        rows.lines.push(number);
    }
    if layout.is_none() {
        return Err("it has no rows of numbers; each needs at least t, r and phi".into());
    }
    Ok(rows)
}

/// The switch-on in the header of a `trajectory.txt`.
fn recorded_switch_on(text: &str) -> Option<Window> {
    let settings =
        decode::lines(text).take(PREAMBLE).find_map(|line| line.strip_prefix("# Settings: "))?;
    let window = &serde_json::from_str::<serde_json::Value>(settings).ok()?["switch_on"];
    Some(Window { centre: window["centre"].as_f64()?, width: window["width"].as_f64()? })
}

pub fn read(path: &Path, time_origin: Option<f64>) -> Result<Reading, Failure> {
    let bad = |problem: String| Failure::BadInput(format!("{}: {problem}", path.display()));
    let text = decode::read(path).map_err(bad)?;
    let (rows, switch_on) = (parse(&text).map_err(bad)?, recorded_switch_on(&text));
    let Rows { mut columns, lines, mut warnings } = rows;
    drop(text);
    let in_row = |error: crate::Error| match error.row() {
        Some(row) => bad(format!("line {}: {error}", lines[row])),
        None => bad(error.to_string()),
    };
    if columns[1].is_empty() {
        // A value that is not finite is left for the table to refuse.
        columns[1] =
            columns[3].iter().map(|&rstar| crate::radius(rstar).unwrap_or(rstar)).collect();
    }
    let (first, last) = (columns[0][0], columns[0][lines.len() - 1]);
    let lacks_zero = first < last && (first > 0.0 || last <= 0.0);
    let time_origin = match time_origin {
        Some(origin) if !origin.is_finite() => {
            return Err(bad(format!("time_origin = {origin}, but it must be finite")));
        }
        Some(origin) => origin,
        None if lacks_zero => {
            warnings.push(format!(
                "the worldline lacks t = 0, so times are counted from its first row, t = {first}"
            ));
            first
        }
        None => 0.0,
    };
    columns[0].iter_mut().for_each(|t| *t -= time_origin);

    let crc = crc::Crc::<u64>::new(&crc::CRC_64_XZ);
    let mut digest = crc.digest();
    columns.iter().flatten().for_each(|value| digest.update(&(value + 0.0).to_le_bytes()));
    let mut given = Columns::new(&columns[0], &columns[1], &columns[2]);
    [given.rstar, given.p_rstar, given.p_phi] =
        [3, 4, 5].map(|k| Some(&columns[k][..]).filter(|column| !column.is_empty()));
    let table = Table::owned(&given).map_err(in_row)?;
    let switch_on = switch_on.filter(|window| time_origin == 0.0 && window.start() >= first);
    Ok(Reading {
        table,
        time_origin,
        switch_on,
        checksum: format!("{:016x}", digest.finalize()),
        warnings,
    })
}
