//! `FILE.reach.csv`: how much of something each zone can reach in a time.

use std::path::PathBuf;

use super::record::{Reach, SkimRecord, StoredSkim};
use crate::base::closest;
use crate::formats::results::skims::{Layout, Row};
use crate::formats::{Error, Put, quoted};
use crate::run::folder::{Kind, Staged, commit_files};

impl Reach {
    /// By zone.
    pub fn amounts<'a>(&self, record: &'a SkimRecord) -> Result<&'a [f64], Error> {
        let named =
            |is_same: fn(&str, &str) -> bool| record.amounts.iter().find(|(name, _)| is_same(name, &self.column));
        match named(|a, b| a == b).or_else(|| named(str::eq_ignore_ascii_case)) {
            Some((_, values)) => values.as_deref().map_err(Error::new),
            None => {
                let near = closest(&self.column, record.amounts.iter().map(|(name, _)| name.as_str()));
                let hint = near.map(|near| format!("; did you mean {}?", quoted(near))).unwrap_or_default();
                Err(Error::new(format!("--reach: the zones have no column {}{hint}", quoted(&self.column))))
            }
        }
    }

    /// Such as `jobs_45min`.
    fn name(&self) -> String {
        match self.seconds {
            seconds if seconds.is_multiple_of(60) => format!("{}_{}min", self.column, seconds / 60),
            seconds => format!("{}_{seconds}s", self.column),
        }
    }
}

pub struct ReachTable<'a> {
    layout: &'a Layout,
    /// Each time with the amounts by zone.
    columns: Vec<(u64, Vec<f64>)>,
    pub file: Staged,
}

impl<'a> ReachTable<'a> {
    pub fn create(path: PathBuf, record: &SkimRecord, layout: &'a Layout, wanted: &[Reach]) -> Result<Self, Error> {
        let column = |reach: &Reach| Ok((reach.seconds.into(), reach.amounts(record)?.to_vec()));
        let columns = wanted.iter().map(column).collect::<Result<_, Error>>()?;
        if let Some(at) = (0..wanted.len()).find(|at| wanted[..*at].contains(&wanted[*at])) {
            return Err(Error::new(format!("--reach: {} is given twice", quoted(&wanted[at].name()))));
        }
        let mut header = b"zone,mode,period".to_vec();
        wanted.iter().for_each(|reach| _ = header.comma().cell(&reach.name()));
        let mut file = Staged::create(path, Kind::Fixed)?;
        file.write(header.text("\n")).map(|()| ReachTable { layout, columns, file })
    }

    pub fn add(&mut self, row: &Row) -> Result<(), Error> {
        let [mode, period] = self.layout.matrices().nth(row.matrix).unwrap_or_default();
        let mut line = Vec::new();
        line.id(&self.layout.zones[row.origin]).comma().cell(mode).comma().cell(period);
        for (seconds, amounts) in &self.columns {
            let reached = row.cells.iter().filter(|cell| cell.seconds() <= *seconds);
            line.comma().decimal(reached.map(|cell| amounts[cell.to]).sum(), 4);
        }
        self.file.write(line.text("\n"))
    }
}

pub fn write_reach(skim: &StoredSkim, wanted: &[Reach]) -> Result<PathBuf, Error> {
    let path = skim.path_for("reach.csv")?;
    let mut table = ReachTable::create(path.clone(), &skim.record, &skim.layout, wanted)?;
    let mut rows = skim.rows()?;
    for matrix in 0..skim.layout.matrices().count() {
        skim.origins().try_for_each(|origin| table.add(&rows.row(matrix, origin)?))?;
    }
    commit_files(vec![table.file]).map(|()| path)
}
