//! Where a table's header is, and what separates its cells.

use super::cells::{Cells, Separator};
use super::definition::DefFile;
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
    /// Titles, and any header.
    pub lines_above_rows: usize,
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

/// One way to read the top of a table.
struct Header {
    names: Vec<String>,
    separator: Separator,
    lines_above_rows: usize,
}

fn count_present(names: &[String], required: &[Names]) -> usize {
    required.iter().filter(|wanted| position(names, wanted).is_some()).count()
}

impl Header {
    /// The first line and separator that give the most of the required columns.
    fn best_in(lines: &Lines<'_>, required: &[Names]) -> Option<Header> {
        let candidates = lines.preview().take(TITLE_LINES).zip(1..).flat_map(|(line, lines_above_rows)| {
            Separator::ALL.map(|separator| Header { names: Cells::of(line, separator), separator, lines_above_rows })
        });
        candidates.min_by_key(|header| required.len() - count_present(&header.names, required))
    }

    /// For a table that has none of its own.
    fn assumed(
        lines: &Lines<'_>,
        names: Vec<String>,
        definition: &DefFile,
        required: &[Names],
    ) -> Result<Header, Fault> {
        let lines_above_rows = lines.preview().take(TITLE_LINES).take_while(|line| !is_data(line)).count();
        let first_row = lines.preview().nth(lines_above_rows).unwrap_or_default();
        let titles = lines.preview().take(lines_above_rows).filter(|line| !line.trim().is_empty()).count();
        let is_all_text = first_row.is_empty() && titles > definition.header_lines.max(1);
        if names.is_empty() || is_all_text {
            let wanted: Vec<&str> = required.iter().map(|names| names[0]).collect();
            let is_empty = lines_above_rows == 0 && first_row.is_empty();
            let state = if is_empty { "the file is empty" } else { "no header was found" };
            return Err(Fault::at(&lines.name, 1, format!("{state}: expected the columns {}", wanted.join(", "))));
        }
        let separator = Separator::ALL.into_iter().find(|separator| Cells::of(first_row, *separator).len() > 1);
        Ok(Header { names, separator: separator.unwrap_or(Separator::Spaces), lines_above_rows })
    }
}

/// Whether a point in it can only mark decimals.
fn shows_decimal_point(cell: &str) -> bool {
    let cell = cell.trim_matches([' ', '"']);
    cell.contains('.') && !cell.ends_with(".0") && value::decimal(cell).is_some() && !value::could_group(cell, '.')
}

impl Layout {
    /// For a table that is not text.
    pub fn of_columns(names: Vec<String>) -> Layout {
        let (width, headers) = (Some(names.len()), [names, Vec::new()]);
        Layout { separator: Separator::COMMA, headers, lines_above_rows: 1, has_decimal_points: false, width }
    }

    /// A table with no header has the columns of its `definition`, or else the `usual` ones.
    pub fn find(lines: &Lines<'_>, definition: &DefFile, required: &[Names], usual: &[&str]) -> Result<Layout, Fault> {
        let defined = &definition.columns[0];
        let is_defined = count_present(defined, required) == required.len();
        let is_header = |header: &Header| match count_present(&header.names, required) {
            0 => false,
            present if present == required.len() => true,
            // One word of a title may happen to be a column's name.
            present => !is_defined && (usual.is_empty() || present > 1),
        };
        let stated = Header::best_in(lines, required).filter(is_header);
        let width = stated.as_ref().map(|header| header.names.len());
        let Header { names, separator, lines_above_rows } = match stated {
            Some(header) => header,
            None if is_defined => Header::assumed(lines, defined.clone(), definition, required)?,
            None => {
                Header::assumed(lines, usual.iter().map(|name| (*name).to_owned()).collect(), definition, required)?
            }
        };
        let mut cells = lines.preview().skip(lines_above_rows).flat_map(|line| line.split(';'));
        let has_decimal_points = separator == Separator::SEMICOLON && cells.any(shows_decimal_point);
        Ok(Layout { separator, headers: [names, Vec::new()], lines_above_rows, has_decimal_points, width })
    }
}
