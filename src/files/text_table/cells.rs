//! From a line to its cells, and from a cell to its number.

/// What a spreadsheet writes where a formula has failed.
const ERRORS: [&str; 7] = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"];

fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')
}

/// The line up to any comment.
pub fn strip_comment(line: &str) -> &str {
    // A spreadsheet's error is a cell, and its row must not pass for a comment.
    if line.find('#').is_some_and(|at| ERRORS.iter().any(|error| line[at..].starts_with(error))) {
        return line;
    }
    if line.starts_with("```") {
        return "";
    }
    let marked = line.find(['#', '%', '!']).into_iter().chain(line.find("//")).min();
    // A mark that touches a number, as in 5%, belongs to that cell and makes it unreadable.
    let opens_comment = |&at: &usize| {
        !line[..at].ends_with(|c: char| c.is_ascii_digit()) || line[at..].starts_with('#')
    };
    &line[..marked.filter(opens_comment).unwrap_or(line.len())]
}

fn split_outside_quotes(line: &str, is_separator: impl Fn(char) -> bool) -> Vec<&str> {
    let mut quoted = false;
    let ends_cell = |c: char| {
        quoted ^= c == '"';
        !quoted && is_separator(c)
    };
    line.split(ends_cell)
        .map(|cell| cell.trim_matches(|c| is_blank(c) || c == '"' || c == '\''))
        .collect()
}

/// The cells of a line, without empty ones at its ends.
///
/// A comma separates cells unless something else plainly does, in which case it is a decimal mark.
pub fn split(line: &str) -> Vec<&str> {
    let line = line.trim_matches(is_blank);
    let mut words = split_outside_quotes(line, is_blank);
    words.retain(|word| !word.is_empty());
    let inner_commas = words.iter().all(|word| !word.starts_with(',') && !word.ends_with(','));
    let by_commas = || split_outside_quotes(line, |c| c == ',');
    let mut cells = match line {
        _ if line.contains([';', '|']) => split_outside_quotes(line, |c| c == ';' || c == '|'),
        _ if !line.contains(',') || (inner_commas && words.len() >= 3 && is_data(&words)) => words,
        _ => by_commas(),
    };
    while cells.last() == Some(&"") {
        cells.pop();
    }
    cells.drain(..cells.iter().take_while(|cell| cell.is_empty()).count());
    cells
}

/// Reads 1.5e-3, 1,5e-3, Fortran's 1.5D-03 and 1.5-103, Mathematica's 1.5`20.*^-3, and a
/// typographic minus.
pub fn number(cell: &str) -> Option<f64> {
    if let Ok(value) = cell.parse() {
        return Some(value);
    }
    if cell.contains(['`', '^']) {
        let (mantissa, exponent) = cell.split_once("*^").unwrap_or((cell, "0"));
        return format!("{}e{exponent}", mantissa.split('`').next()?).parse().ok();
    }
    let plain = |c: char| match c {
        ',' => '.',
        'd' | 'D' | 'q' | 'Q' => 'e',
        '\u{2212}' | '\u{2013}' => '-',
        other => other,
    };
    let text: String = cell.chars().map(plain).collect();
    text.parse().ok().or_else(|| {
        let (mantissa, exponent) = text.split_at_checked(text.len().checked_sub(4)?)?;
        (mantissa.contains('.') && exponent.starts_with(['+', '-']))
            .then(|| format!("{mantissa}e{exponent}").parse().ok())?
    })
}

/// Whether a cell that is no number stands for one, as (1.5) and 1.5- do for −1.5 in accounts.
fn is_spoiled_number(cell: &str) -> bool {
    let bare = cell.trim_start_matches('(').trim_end_matches([')', '-']);
    let is_missing = ERRORS.contains(&cell) || cell.eq_ignore_ascii_case("n/a") || cell == "NA";
    is_missing || (bare != cell && number(bare).is_some())
}

/// Whether most cells are numbers, so that the line is meant as a row even if it has a mistake.
pub fn is_data(cells: &[&str]) -> bool {
    let mut numbers = cells.iter().filter(|cell| number(cell).is_some()).count();
    if numbers > 0 {
        numbers += cells.iter().filter(|cell| is_spoiled_number(cell)).count();
    }
    numbers >= 2 && (2 * numbers > cells.len() || (numbers >= 3 && number(cells[0]).is_some()))
}

/// Reads the numbers of one file, which must keep to one decimal mark.
#[derive(Default)]
pub struct Numbers {
    /// The first line with a decimal point, and with a decimal comma.
    seen: [Option<usize>; 2],
}

impl Numbers {
    /// An error completes a sentence that begins with the column's name.
    pub fn parse(&mut self, cell: &str, line: usize) -> Result<f64, String> {
        let shown = || cell.chars().take(40).collect::<String>();
        let value = number(cell).ok_or_else(|| {
            format!("is \"{}\", which is not a number such as 1.5, 1,5 or 1.5D-03 with no thousands separator", shown())
        })?;
        for (seen, mark) in self.seen.iter_mut().zip(['.', ',']) {
            *seen = seen.or(cell.contains(mark).then_some(line));
        }
        match self.seen {
            [Some(point), Some(comma)] => Err(format!(
                "is \"{}\", but line {point} has a decimal point and line {comma} a comma; one may \
                 separate thousands, so use one mark only",
                shown()
            )),
            _ => Ok(value),
        }
    }
}
