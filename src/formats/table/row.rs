//! One row of a table, read as typed values.

use std::borrow::Cow;
use std::fmt::Display;
use std::ops::{Range, RangeInclusive};

use super::cells::Separator;
use super::column::Column;
use super::layout::Layout;
use super::value::{self, TimeUnit};
use crate::base::{Duration, Id, Time};
use crate::formats::error::{Fault, quoted};

pub struct Row<'a> {
    pub(super) file: &'a str,
    pub line: u64,
    pub(super) text: &'a str,
    pub(super) cells: &'a [Range<usize>],
    pub(super) layout: &'a Layout,
}

impl<'a> Row<'a> {
    #[inline]
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    #[inline]
    pub fn cell(&self, index: usize) -> &'a str {
        self.cells.get(index).map_or("", |range| &self.text[range.clone()])
    }

    /// The cells from a column to the end of the row.
    pub fn cells_from(&self, column: Column) -> impl Iterator<Item = &'a str> {
        (column.index..self.len()).map(|index| self.cell(index))
    }

    /// Empty where the cell or the whole column is missing.
    #[inline]
    pub fn text(&self, column: Column) -> &'a str {
        self.cell(column.index)
    }

    pub fn fault(&self, cause: impl Display) -> Fault {
        Fault::at(self.file, self.line, cause)
    }

    pub fn column_name(&self, column: Column) -> &'a str {
        self.layout.headers[usize::from(column.is_nested)].get(column.index).map_or(column.wanted, String::as_str)
    }

    #[cold]
    pub fn fault_in(&self, column: Column, cause: impl Display) -> Fault {
        self.fault(format!("column {}: {cause}", self.column_name(column)))
    }

    /// Says what a cell should have held.
    #[cold]
    pub fn expected(&self, column: Column, wanted: impl Display) -> Fault {
        match self.text(column) {
            "" => self.fault_in(column, format!("expected {wanted}, but the cell is empty")),
            text => self.fault_in(column, format!("expected {wanted}, found {}", quoted(text))),
        }
    }

    /// `None` for an empty cell, and otherwise what `read` makes of it.
    #[inline]
    pub fn optional<T>(
        &self,
        column: Column,
        read: impl FnOnce(&Self, Column) -> Result<T, Fault>,
    ) -> Result<Option<T>, Fault> {
        if self.text(column).is_empty() { Ok(None) } else { read(self, column).map(Some) }
    }

    pub fn filled(&self, column: Column) -> Result<&'a str, Fault> {
        Some(self.text(column))
            .filter(|text| !text.is_empty())
            .ok_or_else(|| self.fault_in(column, "the cell is empty"))
    }

    /// Text with any decimal comma turned into a point. The mark that its table does not use for decimals is refused
    /// where it could mark thousands.
    #[inline]
    pub fn with_point<'t>(&self, text: &'t str) -> Result<Cow<'t, str>, String> {
        let has_comma = text.bytes().any(|byte| byte == b',');
        if self.layout.separator != Separator::SEMICOLON && !has_comma {
            return Ok(text.into());
        }
        let is_semicolon = self.layout.separator == Separator::SEMICOLON;
        let mark = match text {
            _ if is_semicolon && !self.layout.has_decimal_points && value::could_group(text, '.') => "point",
            _ if (!is_semicolon || self.layout.has_decimal_points) && value::could_group(text, ',') => "comma",
            _ => return Ok(if has_comma { text.replace(',', ".").into() } else { text.into() }),
        };
        Err(format!(
            "{} is ambiguous: its {mark} may mark decimals or thousands; write it without, or with another number of decimals",
            quoted(text)
        ))
    }

    #[inline]
    pub fn number(&self, column: Column) -> Result<f64, Fault> {
        let text = self.with_point(self.text(column)).map_err(|cause| self.fault_in(column, cause))?;
        value::decimal(&text).ok_or_else(|| self.expected(column, "a number"))
    }

    #[inline]
    pub fn number_in(&self, column: Column, range: RangeInclusive<f64>) -> Result<f64, Fault> {
        // As thousands, a latitude such as `45.464` would be out of range.
        let only_reading = || value::decimal(self.text(column)).filter(|number| !range.contains(&(number * 1000.0)));
        match self.number(column).or_else(|fault| only_reading().ok_or(fault))? {
            number if range.contains(&number) => Ok(number),
            number if number < 0.0 && *range.start() == 0.0 => {
                Err(self.fault_in(column, format!("{number} is negative")))
            }
            _ => Err(self.expected(column, format!("a number from {} to {}", range.start(), range.end()))),
        }
    }

    /// A length, a speed, a volume or the like.
    #[inline]
    pub fn quantity(&self, column: Column) -> Result<f64, Fault> {
        self.number_in(column, 0.0..=1e9)
    }

    #[inline]
    pub fn integer(&self, column: Column) -> Result<i64, Fault> {
        let text = self.text(column);
        if let Some(plain) = value::digits(text) {
            return Ok(plain);
        }
        let text = self.with_point(text).map_err(|cause| self.fault_in(column, cause))?;
        value::integer(&text).ok_or_else(|| self.expected(column, "a whole number"))
    }

    pub fn count(&self, column: Column) -> Result<usize, Fault> {
        let count = self.integer(column)?;
        u32::try_from(count).map(|count| count as usize).map_err(|_| self.expected(column, "a count of 0 or more"))
    }

    /// A small whole number that stands for something. `None` for an empty cell.
    pub fn code(&self, column: Column, range: RangeInclusive<i64>) -> Result<Option<i64>, Fault> {
        match self.optional(column, Row::integer)? {
            Some(code) if !range.contains(&code) => {
                Err(self.expected(column, format!("a code from {} to {}", range.start(), range.end())))
            }
            code => Ok(code),
        }
    }

    /// Any text. `12.0` is the id 12, as a spreadsheet writes it.
    #[inline]
    pub fn id_text(&self, column: Column) -> &'a str {
        let text = self.text(column);
        let whole = text.strip_suffix(".0").or(text.strip_suffix(",0"));
        whole.filter(|whole| Id::from(*whole).number().is_some()).unwrap_or(text)
    }

    pub fn id(&self, column: Column) -> Result<Id, Fault> {
        self.filled(column).map(|_| self.id_text(column).into())
    }

    /// A number of seconds.
    #[inline]
    pub fn duration(&self, column: Column) -> Result<Duration, Fault> {
        self.number_in(column, 0.0..=f64::from(Time::MAX_INPUT_SECONDS)).map(Duration::from_fractional_seconds)
    }

    #[inline]
    pub fn time(&self, column: Column, unit: TimeUnit) -> Result<Time, Fault> {
        let text = self.text(column);
        match (value::digits(text), unit) {
            (Some(seconds), TimeUnit::Seconds) if seconds <= Time::MAX_INPUT_SECONDS.into() => {
                Ok(Time::from_seconds(seconds as u32))
            }
            _ => self
                .with_point(text)
                .and_then(|text| value::time(&text, unit))
                .map_err(|cause| self.fault_in(column, cause)),
        }
    }

    /// A clock time, or seconds where the number could not be meant as hours, part of a day or `hhmm`.
    #[inline]
    pub fn clock_or_seconds(&self, column: Column) -> Result<Time, Fault> {
        let time = self.time(column, TimeUnit::Seconds)?;
        let text = self.text(column);
        let is_small_fraction = time < Time::from_seconds(48) && time > Time::from_seconds(time.seconds());
        if (is_small_fraction || (text.len() == 4 && text.starts_with('0') && time > Time::ZERO)) && !text.contains(':')
        {
            return Err(self.fault_in(
                column,
                format!("{} is ambiguous: write a clock time such as 8:30, or whole seconds", quoted(text)),
            ));
        }
        Ok(time)
    }

    /// Whether it has something past its header's last column.
    pub fn overruns(&self) -> bool {
        (self.layout.headers[0].len()..self.len()).any(|index| !self.cell(index).is_empty())
    }

    /// The meaning of a word, in any letter case.
    pub fn keyword<T: Copy>(&self, column: Column, words: &[(&str, T)]) -> Result<T, Fault> {
        let spelt = || words.iter().map(|(word, _)| *word).filter(|word| !word.is_empty());
        let known = || format!("one of {}", spelt().collect::<Vec<_>>().join(", "));
        value::meaning(self.text(column), words).ok_or_else(|| self.expected(column, known()))
    }
}
