//! The formats of a run's trips and legs.

/// How a run stores its trips and its legs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `trips.csv` and `legs.csv`.
    #[default]
    Csv,
    /// `trips.parquet` and `legs.parquet`.
    Parquet,
}

impl Format {
    /// That of a table, which is given by its name as CSV.
    pub(crate) fn file_name(self, table: &str) -> String {
        match self {
            Format::Csv => table.to_owned(),
            Format::Parquet => table.replace(".csv", ".parquet"),
        }
    }
}
