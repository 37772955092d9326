//! Finding the header among the lines before the data.

use super::cells::{split, strip_comment};
use super::label::{Label, Vocabulary, labels, uncommented};

/// A line and its number, from 1.
pub type Line = (usize, String);

/// What the lines before the data say of the columns.
pub enum Header {
    /// This line names them.
    Named {
        line: usize,
        labels: Vec<Label>,
    },
    /// No line does. The last has a word for each column, and so may be meant to.
    Doubtful {
        line: usize,
    },
    None,
}

fn is_comment(line: &str) -> bool {
    split(strip_comment(line)).is_empty()
}

/// A header with a line for each column, such as `# 1: t` or `# column 2 = r`.
fn one_on_each_line(preamble: &[Line], count: usize, vocabulary: Vocabulary) -> Option<Header> {
    let mut found: Vec<(usize, usize, Label)> = Vec::new();
    for (number, line) in preamble {
        let text = uncommented(line).to_lowercase();
        let text = text
            .trim_start_matches("column")
            .trim_start_matches("col")
            .trim_start_matches([' ', '[']);
        let name = text.trim_start_matches(|c: char| c.is_ascii_digit());
        if let Ok(index) = text[..text.len() - name.len()].parse() {
            let name = name.trim_start_matches([' ', '\t', ']', ')', ':', '=', '.', '-']);
            let mut words = labels(name, vocabulary).into_iter();
            let mut label = words.next()?;
            // "proper time" and "time derivative" are not the time.
            if words.next().is_some() && label.text.len() > 5 {
                label.quantity = None;
            }
            found.push((*number, index, label));
        }
    }
    let &(line, first, _) = found.first().filter(|first| first.1 <= 1)?;
    let is_complete = found.iter().map(|entry| entry.1).eq(first..first + count);
    is_complete
        .then(|| Header::Named { line, labels: found.into_iter().map(|entry| entry.2).collect() })
}

/// The labels of line `k`, with one more for the index column of a data frame.
fn labels_with_index(
    preamble: &[Line],
    k: usize,
    row: &Line,
    vocabulary: Vocabulary,
) -> Vec<Label> {
    let (line, count) = (&preamble[k].1, split(strip_comment(&row.1)).len());
    let mut all = labels(line, vocabulary);
    // `to_csv` leaves an empty cell above the index. `to_string` pads all lines to one length, and
    // puts the index's name, if it has one, on the next line.
    let is_csv = line.trim_start_matches('"').starts_with([',', ';', '\t']);
    let is_aligned = line.starts_with(' ') && line.chars().count() == row.1.chars().count();
    if all.len() + 1 == count && (is_csv || is_aligned) {
        let mut below =
            preamble.get(k + 1).map(|next| labels(&next.1, vocabulary)).unwrap_or_default();
        let named = if is_aligned && below.len() == 1 { below.pop() } else { None };
        all.insert(0, named.unwrap_or(Label::new("index", vocabulary)));
    }
    all
}

/// Applies a line of units that follows the header, if there is one.
fn take_units(header: &mut Vec<Label>, below: Option<&Line>, vocabulary: Vocabulary) {
    let Some((_, line)) = below else { return };
    let cells = split(uncommented(line));
    let mut with_units: Vec<Label> =
        header.iter().map(|label| Label::new(&label.text, vocabulary)).collect();
    let are_units = with_units.iter_mut().zip(&cells).all(|(label, cell)| label.take_unit(cell));
    if cells.len() == header.len()
        && are_units
        && with_units.iter().any(|label| !label.unit.is_empty())
    {
        *header = with_units;
    }
}

/// `row` is the first row of the data.
pub fn find(preamble: &[Line], row: &Line, vocabulary: Vocabulary) -> Header {
    let count = split(strip_comment(&row.1)).len();
    if let Some(header) = one_on_each_line(preamble, count, vocabulary) {
        return header;
    }
    // First a line with names that we know, and then one that only looks like a header.
    for is_understood in [true, false] {
        for (k, (number, line)) in preamble.iter().enumerate().rev() {
            let mut labels = labels_with_index(preamble, k, row, vocabulary);
            let known = labels.iter().filter(|label| label.quantity.is_some()).count();
            let symbols = labels.iter().filter(|label| label.is_symbol()).count();
            // Prose may mention t or r, but is not mostly made of them.
            let is_header = if !is_understood {
                let has_form = if labels.len() == count {
                    2 * symbols > count
                } else {
                    symbols == labels.len() && symbols >= 3
                };
                has_form && !labels.iter().any(Label::is_parameter)
            } else if labels.len() == count {
                known >= 2 || (known == 1 && !is_comment(line))
            } else {
                let is_just_above = !is_comment(line) && number + 1 == row.0;
                known >= 3
                    && (known + 1 >= labels.len() || (is_just_above && labels.len() <= 2 * known))
            };
            if is_header {
                take_units(&mut labels, preamble.get(k + 1), vocabulary);
                return Header::Named { line: *number, labels };
            }
        }
    }
    let Some((number, line)) = preamble.last() else { return Header::None };
    let labels = labels(line, vocabulary);
    if labels.len() == count && !labels.iter().any(Label::is_parameter) {
        return Header::Doubtful { line: *number };
    }
    Header::None
}
