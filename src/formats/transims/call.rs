//! How the Router is called, and the names of a partition's files.

use std::path::{Path, PathBuf};

/// The keys whose files each partition has its own of.
const PARTITIONED: [&str; 6] = [
    "HOUSEHOLD_LIST",
    "HOUSEHOLD_RECORD_FILE",
    "PLAN_FILE",
    "NEW_PLAN_FILE",
    "NEW_PROBLEM_FILE",
    "NEW_PATH_ATTRIBUTE_FILE",
];

#[derive(Clone, Copy, Default)]
pub struct RouterCall {
    pub partition: Option<Partition>,
    /// Whether unknown and repeated keys get a warning.
    pub checks_keys: bool,
}

#[derive(Clone, Copy)]
pub struct Partition(u16);

impl RouterCall {
    /// The name of a partition's own file for a key. Any name may ask for one by ending in `.t*` or `.*`, and gets the
    /// first partition's where there is none.
    pub(super) fn file_name(self, key: &str, name: &str) -> String {
        let number = self.partition.map_or(0, |partition| partition.0);
        let letters: String = [number / 26, number % 26].map(|letter| char::from(b'A' + letter as u8)).iter().collect();
        match name.strip_suffix('*').filter(|start| start.ends_with(".t") || start.ends_with('.')) {
            Some(start) => format!("{start}{letters}"),
            None if self.partition.is_some() && PARTITIONED.contains(&key) => format!("{name}.t{letters}"),
            None => name.to_owned(),
        }
    }
}

impl Partition {
    pub const COUNT: u16 = 26 * 26;

    pub fn new(number: u16) -> Option<Partition> {
        (number < Partition::COUNT).then_some(Partition(number))
    }

    /// `X_1.prn` for `X.prn`.
    pub(super) fn report_path(self, path: &Path) -> PathBuf {
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("_{}", self.0));
        path.with_file_name(name).with_added_extension(path.extension().unwrap_or_default())
    }
}
