//! From a line to its cells.
//!
//! The `csv` crate is not used. It has no runs of spaces as a separator, and it reads `a, "b,c" ,d` as four cells. On
//! Chicago's 17 MB of link delays it took 1.4 to 3.6 times as long as this.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Separator {
    Byte(u8),
    Spaces,
}

impl Separator {
    pub const TAB: Separator = Separator::Byte(b'\t');
    pub const COMMA: Separator = Separator::Byte(b',');
    pub const SEMICOLON: Separator = Separator::Byte(b';');
    /// In order of trust: a file with semicolons may have decimal commas, and any file may have spaces.
    pub const ALL: [Separator; 5] =
        [Separator::TAB, Separator::SEMICOLON, Separator::COMMA, Separator::Byte(b'|'), Separator::Spaces];

    fn matches(self, character: char) -> bool {
        match self {
            Separator::Byte(byte) => character == char::from(byte),
            Separator::Spaces => character.is_whitespace(),
        }
    }
}

#[derive(Debug, PartialEq)]
pub enum Split {
    /// The cells lie in the line itself.
    InLine,
    /// They lie in [`Cells::unquoted`].
    Unquoted,
    /// A quoted cell goes on past the end of the line.
    Unfinished,
    /// A cell that was quoted over several lines has text after its closing quote.
    Broken,
}

#[derive(Default)]
pub struct Cells {
    pub ranges: Vec<Range<usize>>,
    pub unquoted: String,
}

impl Cells {
    #[inline]
    pub fn split(&mut self, line: &str, separator: Separator) -> Split {
        self.ranges.clear();
        let Separator::Byte(byte) = separator else { return self.split_carefully(line, separator) };
        let mut start = 0;
        let mut is_plain = true;
        for (at, &current) in line.as_bytes().iter().enumerate() {
            if current == byte {
                self.ranges.push(start..at);
                start = at + 1;
            } else {
                // Neither a space, a quote nor part of a longer character.
                is_plain &= current.cast_signed() > b'"'.cast_signed();
            }
        }
        self.ranges.push(start..line.len());
        if is_plain {
            return Split::InLine;
        }
        if line.contains('"') {
            return self.split_carefully(line, separator);
        }
        trim(&mut self.ranges, line);
        Split::InLine
    }

    pub fn trim_unquoted(&mut self) {
        trim(&mut self.ranges, &self.unquoted);
    }

    fn split_carefully(&mut self, line: &str, separator: Separator) -> Split {
        self.ranges.clear();
        self.unquoted.clear();
        let is_padding = |character: char| {
            character.is_whitespace() && (separator == Separator::Spaces || !separator.matches(character))
        };
        let mut rest = if separator == Separator::Spaces { line.trim_end() } else { line };
        loop {
            rest = rest.trim_start_matches(is_padding);
            let mut cell = None;
            let mut end = 0;
            if let Some(inside) = rest.strip_prefix('"') {
                let Some(close) = closing_quote(inside) else { return Split::Unfinished };
                let after = &inside[close + 1..];
                let gap = after.find(|character| separator.matches(character)).unwrap_or(after.len());
                match after[..gap].trim().is_empty() {
                    true => (cell, end) = (Some(inside[..close].trim()), close + 2 + gap),
                    false if inside[..close].contains('\n') => return Split::Broken,
                    // As in `"Old" Town`, the quotes are part of the text.
                    false => {}
                }
            }
            let start = self.unquoted.len();
            match cell {
                Some(cell) if cell.contains('"') => self.unquoted.push_str(&cell.replace("\"\"", "\"")),
                Some(cell) => self.unquoted.push_str(cell),
                None => {
                    end = rest.find(|character| separator.matches(character)).unwrap_or(rest.len());
                    self.unquoted.push_str(rest[..end].trim_end());
                }
            }
            self.ranges.push(start..self.unquoted.len());
            let mut after = rest[end..].chars();
            if after.next().is_none() {
                return Split::Unquoted;
            }
            rest = after.as_str();
        }
    }

    /// The cells of one line, for the few lines where speed does not matter.
    pub fn of(line: &str, separator: Separator) -> Vec<String> {
        let mut cells = Cells::default();
        let text = if cells.split(line, separator) == Split::InLine { line } else { &cells.unquoted };
        cells.ranges.iter().map(|range| text[range.clone()].to_owned()).collect()
    }
}

fn trim(cells: &mut [Range<usize>], text: &str) {
    for range in cells {
        let cell = text[range.clone()].trim_start();
        *range = range.end - cell.len()..range.end - cell.len() + cell.trim_end().len();
    }
}

/// The first quote that is not one of a doubled pair.
fn closing_quote(text: &str) -> Option<usize> {
    let mut at = 0;
    loop {
        at += text[at..].find('"')?;
        if !text[at + 1..].starts_with('"') {
            return Some(at);
        }
        at += 2;
    }
}
