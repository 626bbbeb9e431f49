//! Appending values to a buffer of output, without the cost of `format!`.

use std::fmt::Arguments;
use std::io::Write;

use super::error::Error;
use super::table::value;
use crate::base::Id;

/// Takes the next bytes of one of several files, by its index.
pub type Sink<'a> = dyn FnMut(usize, &[u8]) -> Result<(), Error> + 'a;

pub trait Put {
    fn text(&mut self, text: &str) -> &mut Self;
    fn format(&mut self, arguments: Arguments<'_>) -> &mut Self;
    fn integer(&mut self, number: impl itoa::Integer) -> &mut Self;
    /// Rounded, and without trailing zeros.
    fn decimal(&mut self, number: f64, decimals: u32) -> &mut Self;
    /// A CSV cell. Text that a spreadsheet would run as a formula gets an apostrophe before it.
    fn cell(&mut self, text: &str) -> &mut Self;

    fn comma(&mut self) -> &mut Self {
        self.text(",")
    }

    fn id(&mut self, id: &Id) -> &mut Self {
        match id {
            Id::Number(number) => self.integer(*number),
            Id::Text(text) => self.cell(text),
        }
    }

    fn optional_id(&mut self, id: Option<&Id>) -> &mut Self {
        match id {
            Some(id) => self.id(id),
            None => self,
        }
    }

    /// Whole numbers on one line, with `separator` between them.
    fn line(&mut self, separator: &str, numbers: &[i64]) -> &mut Self {
        for (index, number) in numbers.iter().enumerate() {
            self.text(if index == 0 { "" } else { separator }).integer(*number);
        }
        self.text("\n")
    }
}

fn is_formula(text: &str) -> bool {
    (text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']))
        && value::decimal(text).is_none()
}

/// The text that [`Put::cell`] was given.
pub fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| is_formula(text)).unwrap_or(cell)
}

impl Put for Vec<u8> {
    #[inline]
    fn text(&mut self, text: &str) -> &mut Self {
        self.extend_from_slice(text.as_bytes());
        self
    }

    fn format(&mut self, arguments: Arguments<'_>) -> &mut Self {
        self.write_fmt(arguments).expect("a vector takes any bytes");
        self
    }

    #[inline]
    fn integer(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.text(itoa::Buffer::new().format(number))
    }

    fn decimal(&mut self, number: f64, decimals: u32) -> &mut Self {
        let unit = 10u64.pow(decimals);
        let scaled = (number.abs() * unit as f64 + 0.5) as u64;
        self.text(if number < 0.0 && scaled > 0 { "-" } else { "" }).integer(scaled / unit);
        if !scaled.is_multiple_of(unit) {
            self.text(".").text(itoa::Buffer::new().format(unit + scaled % unit)[1..].trim_end_matches('0'));
        }
        self
    }

    fn cell(&mut self, text: &str) -> &mut Self {
        let guard = if is_formula(text) { "'" } else { "" };
        // Semicolons and tabs are quoted too, since some spreadsheets would start a new cell, and a formula, there.
        if text.contains([',', '"', '\n', '\r', ';', '\t']) {
            self.text("\"").text(guard).text(&text.replace('"', "\"\"")).text("\"")
        } else {
            self.text(guard).text(text)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_stay_text() {
        let mut out = Vec::new();
        for text in &["=1+1", "@x", "-5", "-a,\"b\"", "w+c+", "a;=b"] {
            out.cell(text).text("|");
        }
        assert_eq!(str::from_utf8(&out).unwrap(), r#"'=1+1|'@x|-5|"'-a,""b"""|w+c+|"a;=b"|"#);
        assert_eq!(["'=1+1", "'tis"].map(unguarded), ["=1+1", "'tis"]);
    }

    #[test]
    fn decimals_are_rounded_and_trimmed() {
        let mut out = Vec::new();
        for number in &[0.0, -0.0004, -51.0506, 9.1, 1.9996] {
            out.decimal(*number, 3).text(" ");
        }
        assert_eq!(str::from_utf8(&out).unwrap(), "0 0 -51.051 9.1 2 ");
    }
}
