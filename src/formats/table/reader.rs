//! Tables: their columns by name, and their rows one by one.

use std::fmt::Display;

use super::cells::{Cells, Separator};
use super::column::Column;
use super::definition::{DefFile, definition_beside};
use super::layout::{Layout, Names, TITLE_LINES, canonical, is_data, position};
use super::records::Records;
use super::row::Row;
use super::text::{Lines, TextFile};
use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::{InputLog, MAX_FAULTS_PER_FILE};
use crate::formats::parquet;
use crate::formats::skipped::Unread;

pub struct Table<'a> {
    records: Records<'a>,
    layout: Layout,
    cells: Cells,
    /// The lines above the header.
    pub titles: Vec<String>,
    definition: DefFile,
    has_failed: bool,
}

impl<'a> Table<'a> {
    /// Opens a table that has a header, or a `.def` file, with the `required` columns.
    pub fn open<const N: usize>(
        text_file: TextFile<'a>,
        required: [Names; N],
    ) -> Result<(Table<'a>, [Column; N]), Fault> {
        Table::open_or_assume(text_file, required, &[])
    }

    /// Opens a table whose header is the line that has the most of some columns, though it may lack any of them.
    pub fn open_with_some_of(text_file: TextFile<'a>, known: &[Names]) -> Result<Table<'a>, Fault> {
        Table::find_header(text_file, known, &[])
    }

    /// As [`Table::open`], but a table with neither is taken to have the `usual` columns.
    pub fn open_or_assume<const N: usize>(
        text_file: TextFile<'a>,
        required: [Names; N],
        usual: &[&str],
    ) -> Result<(Table<'a>, [Column; N]), Fault> {
        let table = Table::find_header(text_file, &required, usual)?;
        let columns = table.require_in(false, required)?;
        Ok((table, columns))
    }

    fn find_header(mut text_file: TextFile<'a>, required: &[Names], usual: &[&str]) -> Result<Table<'a>, Fault> {
        let table = |records, layout, titles, definition| Table {
            records,
            layout,
            cells: Cells::default(),
            titles,
            definition,
            has_failed: false,
        };
        if let Some(input) = text_file.parquet.take() {
            let reader = parquet::Reader::open(input).map_err(|cause| Fault::in_file(&text_file.name, cause))?;
            let layout = Layout::of_columns(reader.names.clone());
            let records = Records::Parquet { name: text_file.name, reader: Box::new(reader), number: 1 };
            return Ok(table(records, layout, Vec::new(), DefFile::default()));
        }
        let definition = match text_file.path.as_deref().and_then(definition_beside) {
            Some(path) => DefFile::read(&path)?,
            None => DefFile::default(),
        };
        let mut lines = Lines::new(text_file)?;
        let layout = Layout::find(&lines, &definition, required, usual)?;
        let skip = layout.lines_above_rows;
        let titles = lines.preview().take(skip - usize::from(layout.width.is_some())).map(str::to_owned).collect();
        (0..skip).try_for_each(|_| lines.advance().map(drop))?;
        Ok(table(Records::Text(lines), layout, titles, definition))
    }

    pub fn name(&self) -> &str {
        self.records.name()
    }

    /// Whether its columns are named by a header of its own.
    pub fn has_header(&self) -> bool {
        self.layout.width.is_some()
    }

    pub fn is_spaced(&self) -> bool {
        self.layout.separator == Separator::Spaces
    }

    /// Lets rows run on past the header's last column.
    pub fn allow_long_rows(&mut self) {
        self.layout.width = None;
    }

    pub fn is_last(&self, column: Column) -> bool {
        self.layout.headers[0].iter().rposition(|name| !name.is_empty()) == Some(column.index)
    }

    /// A column that may be missing.
    pub fn column(&self, names: Names) -> Column {
        self.column_in(false, names)
    }

    /// Those that go by none of some names, each with its own.
    pub fn other_columns(&self, known: &[Names]) -> Vec<(String, Column)> {
        let is_known = |name: &str| known.iter().any(|names| names.contains(&canonical(name).as_str()));
        let others = self.layout.headers[0].iter().enumerate().filter(|(_, name)| !is_known(name));
        others.map(|(index, name)| (name.clone(), Column { index, is_nested: false, wanted: "" })).collect()
    }

    /// A column that may go by several names, of which the first is modec's own and wins. Two others are a fault.
    pub fn column_by_any(&self, names: Names) -> Result<Column, Fault> {
        let header = &self.layout.headers[0];
        let is_own = position(header, &names[..1]).is_some();
        let wanted = if is_own { &names[..1] } else { names };
        match header.iter().filter(|name| wanted.contains(&canonical(name).as_str())).collect::<Vec<_>>()[..] {
            [first, second, ..] if canonical(first) == canonical(second) => {
                Err(self.header_fault(format!("there are two columns named {first}")))
            }
            [first, second, ..] => {
                let own = names[0].to_lowercase();
                let both = format!("the columns {} and {} could both be `{own}`", quoted(first), quoted(second));
                Err(self.header_fault(format!("{both}; give that name to the one that is meant")))
            }
            _ => Ok(self.column(names)),
        }
    }

    pub fn header_fault(&self, cause: impl Display) -> Fault {
        Fault::at(self.name(), self.layout.lines_above_rows.max(1) as u64, cause)
    }

    /// A column's name as the header has it, and the first that it was asked for by, if they differ.
    pub fn renaming(&self, column: Column) -> Option<[&str; 2]> {
        let name = self.layout.headers[0].get(column.index)?;
        (canonical(name) != column.wanted).then_some([name, column.wanted])
    }

    pub fn nested_column(&self, names: Names) -> Column {
        self.column_in(true, names)
    }

    fn column_in(&self, is_nested: bool, names: Names) -> Column {
        let index = position(&self.layout.headers[usize::from(is_nested)], names).unwrap_or(usize::MAX);
        Column { index, is_nested, wanted: names[0] }
    }

    pub fn require<const N: usize>(&self, required: [Names; N]) -> Result<[Column; N], Fault> {
        self.require_in(false, required)
    }

    fn require_in<const N: usize>(&self, is_nested: bool, required: [Names; N]) -> Result<[Column; N], Fault> {
        let header = &self.layout.headers[usize::from(is_nested)];
        let fault = |cause| {
            Err(Fault::at(self.name(), self.layout.lines_above_rows.max(1) as u64 + u64::from(is_nested), cause))
        };
        for names in required {
            let Some(found) = position(header, names) else {
                let others = if names.len() > 1 { format!(" (or {})", names[1..].join(", ")) } else { String::new() };
                return fault(format!(
                    "there is no column {}{others}; the header has {}",
                    names[0],
                    quoted(&header.join(" "))
                ));
            };
            if header.iter().filter(|name| canonical(name) == canonical(&header[found])).count() > 1 {
                return fault(format!("there are two columns named {}", header[found]));
            }
        }
        Ok(required.map(|names| self.column_in(is_nested, names)))
    }

    /// Reads the second header of a nested table. Without one or a `.def` file, nested rows have the `usual` columns.
    pub fn nest<const N: usize>(&mut self, required: [Names; N], usual: &[&str]) -> Result<[Column; N], Fault> {
        let Records::Text(lines) = &mut self.records else {
            return Err(Fault::in_file(self.name(), "this table has nested rows, so it must be text and not Parquet"));
        };
        let mut coming =
            lines.preview().take(TITLE_LINES).map(|line| Cells::of(line, self.layout.separator)).enumerate();
        let next = coming.find(|(_, cells)| cells.iter().any(|cell| !cell.is_empty()));
        drop(coming);
        self.layout.headers[1] = match next {
            Some((skip, header)) if !is_data(&header.join(" ")) => {
                (0..=skip).try_for_each(|_| lines.advance().map(drop))?;
                header
            }
            _ if !self.definition.columns[1].is_empty() => self.definition.columns[1].clone(),
            _ => usual.iter().map(|name| (*name).to_owned()).collect(),
        };
        self.layout.width = self.layout.width.map(|width| width.max(self.layout.headers[1].len()));
        self.require_in(true, required)
    }

    /// The next row that is not empty. After an error that ends the reading, there are no more.
    #[inline]
    pub fn next_row(&mut self) -> Option<Result<Row<'_>, Fault>> {
        if self.has_failed {
            return None;
        }
        let record = match self.records.next(&mut self.cells, self.layout.separator) {
            Ok(found) => found?,
            Err(fault) => {
                self.has_failed = true;
                return Some(Err(fault));
            }
        };
        let (file, line, text) = (self.records.name(), record.number, self.records.text(record, &self.cells));
        let row = Row { file, line, text, cells: &self.cells.ranges, layout: &self.layout };
        Some(match self.layout.width {
            Some(width) if row.len() != width => self.check_width(&row, width).map(|()| row),
            _ => Ok(row),
        })
    }

    /// A separator too many or too few shifts the cells after it into the wrong columns.
    #[cold]
    fn check_width(&self, row: &Row<'_>, width: usize) -> Result<(), Fault> {
        let [header, nested] = &self.layout.headers;
        let is_text = |name: &String| ["NOTES", "NAME"].contains(&canonical(name).as_str());
        let cause = match self.layout.separator {
            _ if row.len() > width && (width..row.len()).all(|index| row.cell(index).is_empty()) => return Ok(()),
            Separator::TAB | Separator::Spaces if row.len() > width && header.last().is_some_and(is_text) => {
                return Ok(());
            }
            Separator::COMMA if row.len() > width => {
                "quote any cell that holds a comma, and write decimals with a point"
            }
            _ if row.len() > width => "quote any cell that holds the separator",
            Separator::Spaces
                if nested.is_empty()
                    && header[row.len()..].iter().any(|name| !is_text(name))
                    && header.iter().any(is_text) =>
            {
                "where spaces separate, no cell can be empty"
            }
            _ => return Ok(()),
        };
        Err(row.fault(format!("the row has {} cells, but the header has {width}; {cause}", row.len())))
    }

    /// Reads all rows, and reports those that are faulty.
    pub fn for_each(&mut self, log: &InputLog, mut read: impl FnMut(&Row<'_>) -> Result<(), Fault>) {
        let mut faults = 0;
        while let Some(row) = self.next_row() {
            log.cancellation.check();
            if let Err(fault) = row.and_then(|row| read(&row)) {
                faults += usize::from(fault != Fault::KNOWN);
                log.report(fault);
            }
            if faults == MAX_FAULTS_PER_FILE {
                return;
            }
        }
    }

    /// Reads all rows of a table that a run can do without. Those that are faulty are skipped, with one warning.
    pub fn for_each_sound(&mut self, log: &InputLog, mut read: impl FnMut(&Row<'_>) -> Result<(), Fault>) {
        let mut unread = Unread::default();
        while let Some(row) = self.next_row() {
            log.cancellation.check();
            if let Err(fault) = row.and_then(|row| read(&row)) {
                unread.add(fault);
            }
        }
        unread.warn(log, "nothing is read");
    }

    /// Reads a nested table. `master` gives what it read of a master row, and `nested` adds each of its rows to that.
    pub fn for_each_group<T>(
        &mut self,
        log: &InputLog,
        count: Column,
        mut master: impl FnMut(&Row<'_>) -> Result<T, Fault>,
        mut nested: impl FnMut(&mut T, &Row<'_>) -> Result<(), Fault>,
    ) {
        let mut group = None;
        let mut left = 0;
        let mut master_line = 0;
        let mut is_lost = false;
        self.for_each(log, |row| {
            if is_lost {
                return Err(Fault::KNOWN);
            }
            if left > 0 {
                left -= 1;
                return group.as_mut().map_or(Ok(()), |group| nested(group, row));
            }
            // Without its count, there is no telling which rows are masters.
            group = None;
            master_line = row.line;
            left = row.count(count).inspect_err(|_| is_lost = true)?;
            group = Some(master(row)?);
            Ok(())
        });
        if left > 0 && !self.has_failed {
            log.report(Fault::at(
                self.name(),
                master_line,
                format!("the file ends {left} rows short of the number that this row announces"),
            ));
        }
    }
}
