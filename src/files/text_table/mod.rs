//! Reading columns of numbers from a text file, as people and their programs save them.

mod braces;
mod cells;
mod decode;
mod header;
mod label;

use std::borrow::Cow;

use cells::{Numbers, is_data, split, strip_comment};
pub use decode::{lines, read};
use header::{Header, Line};
use label::Label;
pub use label::{Quantity, Unit, Vocabulary};

use crate::MAX_ROWS;

/// Only this many of the lines before the data are considered as its header.
pub const PREAMBLE: usize = 200;
/// A file without a header has at most this many columns.
const MOST_UNNAMED: usize = 6;

pub struct Column {
    /// That of its [`Quantity`], or `None` in a file without a header.
    pub name: Option<&'static str>,
    pub values: Vec<f64>,
    /// Its place in a row, and the factor that brings it to M or radians.
    cell: usize,
    scale: f64,
}

#[derive(Default)]
pub struct TextTable {
    pub columns: Vec<Column>,
    /// The line of each row.
    pub lines: Vec<usize>,
    /// The header's line, and its cells that name nothing known.
    pub header_line: Option<usize>,
    pub unknown: Vec<String>,
    /// A line that is no header that we know, but has a word for each column.
    pub doubtful_line: Option<usize>,
    /// The cells in each row.
    count: usize,
}

/// Whether the cells are 0, 1, 2 and so on, as pandas names columns that have no names.
fn are_column_numbers(cells: &[&str]) -> bool {
    cells.len() >= 2 && cells.iter().enumerate().all(|(k, &cell)| cell == k.to_string())
}

impl TextTable {
    /// The names `given` by the user replace any header.
    pub fn parse(text: &str, vocabulary: Vocabulary, given: &[String]) -> Result<Self, String> {
        let lines: Box<dyn Iterator<Item = (usize, Cow<'_, str>)>> = match braces::rows(text)? {
            Some(rows) => Box::new(rows.into_iter().map(|(number, row)| (number, row.into()))),
            None => Box::new((1..).zip(lines(text).map(Cow::from))),
        };
        let mut lines = lines.filter(|(_, line)| !split(line).is_empty()).peekable();
        let mut preamble: Vec<Line> = Vec::new();
        while let Some((number, line)) =
            lines.next_if(|(_, line)| !is_data(&split(strip_comment(line))))
        {
            preamble.push((number, line.into_owned()));
            preamble.drain(..preamble.len().saturating_sub(PREAMBLE));
        }
        let no_rows = || "it has no rows of two or more numbers".to_owned();
        let mut numbered = None;
        if let Some((_, line)) = lines.next_if(|(_, line)| are_column_numbers(&split(line))) {
            numbered = Some(split(&line).len());
        }
        let first =
            lines.peek().map(|(number, line)| (*number, line.to_string())).ok_or_else(no_rows)?;
        let cells = split(strip_comment(&first.1));
        if numbered == Some(2)
            && cells.len() == 2
            && cells::number(cells[0]).is_some_and(|x| x > 0.0)
        {
            return Err("its first line, \"0 1\", may be a row or may number the columns; write a header, or the row as 0.0 1.0".into());
        }

        let mut table = Self { count: cells.len(), ..Self::default() };
        // A data frame's rows begin with its index.
        let skipped = usize::from(numbered.is_some_and(|columns| columns + 1 == table.count));
        if !given.is_empty() {
            table.name_as_given(given, skipped, vocabulary, first.0)?;
        } else {
            match header::find(&preamble, &first, vocabulary) {
                Header::Named { line, labels } => {
                    table.header_line = Some(line);
                    table
                        .name(labels, first.0)
                        .map_err(|problem| format!("line {line}: {problem}"))?;
                }
                Header::Doubtful { line } => {
                    table.doubtful_line = Some(line);
                    table.leave_unnamed(skipped, first.0)?;
                }
                Header::None => table.leave_unnamed(skipped, first.0)?,
            }
        }

        let mut numbers = Numbers::default();
        // Below the header of two columns, a line with one number is a spoiled row and no title.
        for (number, line) in &preamble {
            let cells = split(strip_comment(line));
            let is_below = table.header_line.is_some_and(|header| header < *number);
            // A whole number may be a unit, or the number of a column.
            let is_value =
                |cell: &&str| cells::number(cell).is_some() && cell.parse::<u8>().is_err();
            if is_below && table.count == 2 && cells.len() == 2 && cells.iter().any(is_value) {
                table
                    .push(*number, &cells, &mut numbers)
                    .map_err(|problem| format!("line {number}: {problem}"))?;
            }
        }
        for (number, line) in lines {
            let cells = split(strip_comment(&line));
            // Files that are joined end to end repeat their header.
            let repeats =
                || !is_data(&cells) && preamble.iter().any(|(_, earlier)| *earlier == line);
            if !cells.is_empty() && !repeats() {
                table
                    .push(number, &cells, &mut numbers)
                    .map_err(|problem| format!("line {number}: {problem}"))?;
            }
        }
        if table.lines.is_empty() { Err(no_rows()) } else { Ok(table) }
    }

    fn name_as_given(
        &mut self,
        given: &[String],
        skipped: usize,
        vocabulary: Vocabulary,
        first: usize,
    ) -> Result<(), String> {
        let mut labels: Vec<Label> =
            given.iter().map(|name| Label::new(name.trim(), vocabulary)).collect();
        if let Some(label) = labels.iter().find(|label| label.quantity.is_none()) {
            let names: Vec<&str> = vocabulary.iter().map(|quantity| quantity.name).collect();
            return Err(format!(
                "--columns has \"{}\", but each must be one of {}",
                label.text,
                names.join(", ")
            ));
        }
        if labels.len() + skipped == self.count {
            labels.splice(0..0, (0..skipped).map(|_| Label::new("index", vocabulary)));
        }
        self.name(labels, first).map_err(|problem| format!("--columns: {problem}"))
    }

    fn name(&mut self, labels: Vec<Label>, first: usize) -> Result<(), String> {
        if labels.len() != self.count {
            return Err(format!(
                "the header names {} columns, but line {first} has {} values; every column needs a \
                 name, and decimal commas need semicolons between the columns",
                labels.len(),
                self.count
            ));
        }
        for (cell, label) in labels.into_iter().enumerate() {
            match label.quantity {
                None => self.unknown.push(label.text),
                Some(quantity) if quantity.name == "skip" => {}
                Some(quantity) if self.has(quantity.name) => {
                    return Err(format!("the header has two columns for {}", quantity.name));
                }
                Some(quantity) => {
                    let (name, scale) = (Some(quantity.name), label.scale(quantity)?);
                    self.columns.push(Column { name, values: Vec::new(), cell, scale });
                }
            }
        }
        Ok(())
    }

    fn leave_unnamed(&mut self, skipped: usize, first: usize) -> Result<(), String> {
        if self.count - skipped > MOST_UNNAMED {
            return Err(format!(
                "line {first}: it has {} values, which need a header to name them; if the commas are \
                 decimal marks, separate the columns by semicolons",
                self.count
            ));
        }
        let unnamed = |cell: usize| Column { name: None, values: Vec::new(), cell, scale: 1.0 };
        self.columns = (skipped..self.count).map(unnamed).collect();
        Ok(())
    }

    fn push(&mut self, line: usize, cells: &[&str], numbers: &mut Numbers) -> Result<(), String> {
        if cells.len() != self.count {
            let first = self.lines.first().copied().unwrap_or(line);
            return Err(format!(
                "it has {} values, but line {first} has {}",
                cells.len(),
                self.count
            ));
        }
        if self.lines.len() == MAX_ROWS {
            return Err(format!("the limit is {MAX_ROWS} rows; thin the file"));
        }
        for column in &mut self.columns {
            let name = || column.name.map_or(format!("column {}", column.cell + 1), String::from);
            let value = numbers
                .parse(cells[column.cell], line)
                .map_err(|why| format!("{} {why}", name()))?;
            column.values.push(column.scale * value);
        }
        self.lines.push(line);
        Ok(())
    }

    pub fn is_unnamed(&self) -> bool {
        self.columns.first().is_some_and(|column| column.name.is_none())
    }

    /// Names the columns of a file without a header. Returns a warning if a line may contradict that.
    pub fn assume(&mut self, names: &[&'static str]) -> Option<String> {
        for (column, name) in self.columns.iter_mut().zip(names) {
            column.name = Some(name);
        }
        let line = self.doubtful_line?;
        Some(format!(
            "line {line} is no header that rwz understands, so the columns are taken as {}; if they \
             are others, name them in a header",
            names.join(", ")
        ))
    }

    pub fn has(&self, name: &str) -> bool {
        self.columns.iter().any(|column| column.name == Some(name))
    }

    pub fn take(&mut self, name: &str) -> Option<Vec<f64>> {
        let index = self.columns.iter().position(|column| column.name == Some(name))?;
        Some(self.columns.remove(index).values)
    }

    pub fn ignored_columns_warning(&self) -> Option<String> {
        let names = self.unknown_columns()?;
        Some(format!("these columns are ignored, since rwz does not know their names: {names}"))
    }

    /// The names that mean nothing to us, if there are any.
    pub fn unknown_columns(&self) -> Option<String> {
        let names: Vec<String> = self.unknown.iter().map(|name| format!("{name:?}")).collect();
        Some(names.join(", ")).filter(|names| !names.is_empty())
    }
}

/// Identifies the values of some columns.
pub fn checksum(columns: &[&[f64]]) -> String {
    let crc = crc::Crc::<u64>::new(&crc::CRC_64_XZ);
    let mut digest = crc.digest();
    for value in columns.iter().copied().flatten() {
        digest.update(&(value + 0.0).to_le_bytes());
    }
    format!("{:016x}", digest.finalize())
}
