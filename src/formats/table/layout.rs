//! Where a table's header is, and what separates its cells.

use super::cells::{Cells, Separator};
use super::definition::Definition;
use super::text::Lines;
use super::value;
use crate::formats::error::Fault;

/// How far down a header may stand.
pub const TITLE_LINES: usize = 40;

/// The names that one column goes by, in upper case.
pub type Names = &'static [&'static str];

/// What is known of a table as a whole.
pub struct Layout {
    pub separator: Separator,
    /// Of master rows, then of nested rows.
    pub headers: [Vec<String>; 2],
    pub header_line: u64,
    /// For a table with semicolons: whether its first rows show that it has decimal points all the same.
    pub has_decimal_points: bool,
    /// How many cells a row can have, if there is a header to tell.
    pub width: Option<usize>,
}

pub fn canonical(name: &str) -> String {
    name.trim_start_matches(['#', '\u{feff}']).trim().to_uppercase().replace([' ', '-'], "_")
}

pub fn position(header: &[String], names: Names) -> Option<usize> {
    names.iter().find_map(|name| header.iter().position(|cell| canonical(cell) == *name))
}

/// Whether a line reads as a row of a table that has no header. Those are mostly numbers; a title is not.
pub fn is_data(line: &str) -> bool {
    let words = line
        .split(|character: char| character.is_whitespace() || ",;|\"".contains(character))
        .filter(|word| !word.is_empty());
    let is_number = |word: &&str| value::decimal(word).is_some();
    words.clone().next().is_some_and(|first| is_number(&first))
        || 2 * words.clone().filter(is_number).count() > words.count()
}

impl Layout {
    /// Also gives the number of lines before the first row. A table with no header has the columns of its `definition`,
    /// or else the `usual` ones.
    pub fn find(
        lines: &Lines<'_>,
        definition: &Definition,
        required: &[Names],
        usual: &[&str],
    ) -> Result<(Layout, usize), Fault> {
        let matches = |header: &[String]| required.iter().filter(|names| position(header, names).is_some()).count();
        let candidates =
            lines.preview().take(TITLE_LINES).enumerate().flat_map(|(index, line)| {
                Separator::ALL.map(|separator| (index, separator, Cells::of(line, separator)))
            });
        let best = candidates
            .min_by_key(|(.., header)| required.len() - matches(header))
            .filter(|(.., header)| matches(header) > 0);
        let is_defined = matches(&definition.columns[0]) == required.len();
        let (skip, separator, header, is_stated) = match best {
            // One word of a title may happen to be a column's name.
            Some((index, separator, header))
                if matches(&header) == required.len()
                    || (!is_defined && (usual.is_empty() || matches(&header) > 1)) =>
            {
                (index + 1, separator, header, true)
            }
            _ => {
                let skip = lines.preview().take(TITLE_LINES).take_while(|line| !is_data(line)).count();
                let first = lines.preview().nth(skip).unwrap_or_default();
                let separator = Separator::ALL.into_iter().find(|separator| Cells::of(first, *separator).len() > 1);
                let assumed = || usual.iter().map(|name| (*name).to_owned()).collect();
                let header = if is_defined { definition.columns[0].clone() } else { assumed() };
                let has_text = lines.preview().take(skip).filter(|line| !line.trim().is_empty()).count()
                    > definition.header_lines.max(1);
                if header.is_empty() || (first.is_empty() && has_text) {
                    let wanted: Vec<&str> = required.iter().map(|names| names[0]).collect();
                    let state = if skip == 0 && first.is_empty() { "the file is empty" } else { "no header was found" };
                    return Err(Fault::at(
                        &lines.name,
                        1,
                        format!("{state}: expected the columns {}", wanted.join(", ")),
                    ));
                }
                (skip, separator.unwrap_or(Separator::Spaces), header, false)
            }
        };
        let is_decimal = |cell: &str| {
            cell.contains('.')
                && !cell.ends_with(".0")
                && value::decimal(cell).is_some()
                && !value::could_group(cell, '.')
        };
        let cells = || lines.preview().skip(skip).flat_map(|line| line.split(';'));
        let has_decimal_points =
            separator == Separator::SEMICOLON && cells().any(|cell| is_decimal(cell.trim_matches([' ', '"'])));
        let width = is_stated.then_some(header.len());
        let layout = Layout {
            separator,
            headers: [header, Vec::new()],
            header_line: skip.max(1) as u64,
            has_decimal_points,
            width,
        };
        Ok((layout, skip))
    }
}
