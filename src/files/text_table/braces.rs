//! Mathematica's lists, such as `{{0., 7.7, 0.}, {2., 7.7, 1.*^-1}}`, wherever their lines break.

use super::decode;

/// Whether a line opens a list, by itself or after a name and `=`.
fn opens_list(line: &str) -> bool {
    let Some((before, _)) = line.split_once('{') else { return false };
    let before = before.rsplit("*)").next().unwrap_or(before).trim();
    let name = before.strip_suffix('=').map(str::trim);
    before.is_empty()
        || name.is_some_and(|name| name.chars().all(|c| c.is_alphanumeric() || "[]".contains(c)))
}

/// An exact fraction, such as 1/2, as a decimal. Anything else stays as it is.
fn decimal(cell: &str) -> String {
    let parts =
        cell.split_once('/').map(|(above, below)| (above.parse::<i64>(), below.parse::<i64>()));
    match parts {
        Some((Ok(above), Ok(below))) => format!("{:e}", above as f64 / below as f64),
        _ => cell.into(),
    }
}

/// If the text is a list, each innermost list as a row with semicolons, and the line that it
/// begins on. Lines before the list stay as they are.
pub fn rows(text: &str) -> Result<Option<Vec<(usize, String)>>, String> {
    let Some(first) = decode::lines(text).take(200).position(opens_list) else { return Ok(None) };
    let numbered = || (1..).zip(decode::lines(text));
    let mut rows: Vec<(usize, String)> =
        numbered().take(first).map(|(k, line)| (k, line.into())).collect();
    let (mut open, mut depth, mut in_comment) = (None::<(usize, String)>, 0, false);
    for (number, line) in numbered().skip(first) {
        // A backslash continues a long number on the next line.
        let mut rest = line.trim().trim_end_matches('\\');
        while let Some(character) = rest.chars().next() {
            if let Some(after) = rest.strip_prefix(if in_comment { "*)" } else { "(*" }) {
                (rest, in_comment) = (after, !in_comment);
                continue;
            }
            rest = &rest[character.len_utf8()..];
            match (character, &mut open) {
                _ if in_comment => {}
                ('{', _) => (open, depth) = (Some((number, String::new())), depth + 1),
                ('}', _) => {
                    depth -= 1;
                    if let Some((line, content)) = open.take() {
                        let cells: Vec<String> =
                            content.split(',').map(|cell| decimal(cell.trim())).collect();
                        rows.push((line, cells.join(";")));
                    }
                }
                (_, Some((_, content))) => content.push(character),
                (_, None) if depth > 0 && character.is_alphanumeric() => {
                    return Err(format!(
                        "line {number}: it has a value outside the braces of a row"
                    ));
                }
                (_, None) => {}
            }
        }
    }
    if depth != 0 {
        return Err("its braces do not match; the file may be cut short".into());
    }
    Ok(Some(rows))
}
