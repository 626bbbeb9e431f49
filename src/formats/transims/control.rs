//! Control files: `KEY value` lines, and the files that they name.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use super::call::RouterCall;
use super::{keys, ranges, version};
use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::InputLog;
use crate::formats::table::{TextFile, definition_beside, find_on_disk, in_folders_on_disk, read_text, value};
use crate::formats::table_file::TableFile;

#[derive(Clone)]
struct Setting {
    /// The key as it was spelt.
    key: String,
    value: String,
    /// `None` where it came from `--set`.
    line: Option<u64>,
}

impl Setting {
    fn new(key: &str, value: &str, line: Option<u64>) -> Setting {
        let value = if value.eq_ignore_ascii_case("NULL") { "" } else { value };
        Setting { key: key.to_uppercase().replace('-', "_"), value: value.to_owned(), line }
    }
}

pub struct Control<'a> {
    pub log: &'a InputLog,
    name: String,
    /// What paths are relative to.
    folder: PathBuf,
    /// How modec was called, if as the Router is.
    pub call: Option<RouterCall>,
    /// Whether the Router's defaults and rules hold.
    pub follows_router: bool,
    /// By each key's first spelling.
    settings: BTreeMap<String, Setting>,
    /// One that takes the place of its activity and trip files, with the key that it stands for.
    demand: Option<(&'static str, TableFile)>,
}

/// A line without its comment.
pub fn uncommented(line: &str) -> &str {
    let starts_word = |at: &usize| {
        line[..*at].chars().next_back().is_none_or(|before| before.is_whitespace() || before == '"' && *at == 1)
    };
    let comments = line.match_indices('#').map(|(at, _)| at).filter(starts_word);
    let comments = comments.chain(line.match_indices("//").map(|(at, _)| at).filter(starts_word));
    &line[..comments.min().unwrap_or(line.len())]
}

/// To the Router, these start a comment even within a word.
fn before_router_comment(line: &str) -> &str {
    &line[..["//", "##"].iter().filter_map(|mark| line.find(mark)).min().unwrap_or(line.len())]
}

/// The first word of a line and the rest, also as a spreadsheet would separate and quote them.
pub fn first_word(line: &str) -> (&str, &str) {
    let is_gap = |character: char| character.is_whitespace() || ",;=".contains(character);
    fn unquoted(text: &str) -> &str {
        text.strip_prefix('"')
            .and_then(|text| text.strip_suffix('"'))
            .filter(|text| !text.contains('"'))
            .unwrap_or(text)
            .trim()
    }
    let line = line.trim_matches(is_gap);
    let (word, rest) = line.split_once(is_gap).unwrap_or((line, ""));
    (word.trim_matches('"'), unquoted(rest.trim_start_matches(is_gap)))
}

impl<'a> Control<'a> {
    /// Each of `overrides` is `KEY=VALUE`, or `KEY=` to remove a key.
    pub fn read(
        path: &Path,
        overrides: &[String],
        call: Option<RouterCall>,
        log: &'a InputLog,
    ) -> Result<Control<'a>, Fault> {
        let name = path.display().to_string();
        let folder = path.parent().filter(|_| call.is_none()).unwrap_or(Path::new("")).to_owned();
        let mut control =
            Control { log, name, folder, call, follows_router: false, settings: BTreeMap::new(), demand: None };
        let mut stated = Vec::new();
        log.note_input("control file", path.to_owned());
        for (line, number) in read_text(path)?.lines().zip(1..) {
            let (key, value) = first_word(uncommented(if call.is_some() { before_router_comment(line) } else { line }));
            stated.push(Setting::new(key, value, Some(number)));
        }
        for setting in overrides {
            let pair = setting.split_once('=').filter(|(key, _)| !key.trim().is_empty());
            let (key, value) =
                pair.ok_or_else(|| Fault::in_file("--set", format!("expected KEY=VALUE, found {}", quoted(setting))))?;
            stated.push(Setting::new(key.trim(), value.trim(), None));
        }
        let checks_keys = control.checks_keys();
        stated.retain(|setting| !setting.key.is_empty());
        let (switches, others): (Vec<_>, Vec<_>) = stated.iter().partition(|setting| setting.key == "ROUTER_DEFAULTS");
        for setting in switches {
            control.set(setting.clone());
        }
        control.follows_router = control.flag("ROUTER_DEFAULTS").unwrap_or(call.is_some());
        let is_router = control.follows_router && call.is_some();
        for setting in others {
            if !(is_router && keys::UNKNOWN_TO_ROUTER.iter().any(|pattern| keys::matches(pattern, &setting.key))) {
                control.set(setting.clone());
            } else if checks_keys {
                log.warn(
                    control.blame(setting, "ignored, since the Router does not know this key of the 1999 dialect"),
                );
            }
        }
        if let Some(key) = version::KEYS.iter().find(|key| control.settings.contains_key(**key)) {
            return Err(control.fault(key, version::refusal("this key")));
        }
        // A key that sets nothing may still be a misspelling, or run into its value.
        let unset = stated.iter().filter(|setting| setting.value.is_empty());
        for setting in control.settings.values().chain(unset) {
            if let Some(warning) = keys::warning(&setting.key, &setting.value, checks_keys) {
                log.warn(control.blame(setting, warning));
            }
        }
        Ok(control)
    }

    /// Either table takes the place of both its files.
    pub fn replace_demand(&mut self, activities: Option<TableFile>, trips: Option<TableFile>) {
        self.demand = activities.map(|table| ("ACTIVITY_FILE", table)).or(trips.map(|table| ("TRIP_FILE", table)));
        if let Some((key, _)) = self.demand {
            self.settings.retain(|key, _| !["ACTIVITY_FILE", "TRIP_FILE"].contains(&key.as_str()));
            self.set(Setting::new(key, "a table", None));
        }
    }

    fn checks_keys(&self) -> bool {
        self.call.is_none_or(|call| call.checks_keys)
    }

    fn set(&mut self, setting: Setting) {
        let spellings = keys::HONOURED.iter().find(|names| names.contains(&setting.key.as_str()));
        let first = spellings.map_or(setting.key.clone(), |names| names[0].to_owned());
        let earlier = self
            .settings
            .remove(&first)
            .filter(|earlier| self.checks_keys() && setting.line.is_some() && earlier.value != setting.value);
        if let Some(earlier) = earlier.and_then(|earlier| earlier.line) {
            self.log.warn(self.blame(&setting, format!("this replaces the value on line {earlier}")));
        }
        if !setting.value.is_empty() {
            self.settings.insert(first, setting);
        }
    }

    fn blame(&self, setting: &Setting, cause: impl Display) -> Fault {
        let key: String = setting.key.chars().take(60).filter(|character| !character.is_control()).collect();
        match setting.line {
            Some(line) => Fault::at(&self.name, line, format!("{key}: {cause}")),
            None => Fault::in_file("--set", format!("{key}: {cause}")),
        }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// About a key, at its line if it has one.
    pub fn fault(&self, key: &str, cause: impl Display) -> Fault {
        match self.settings.get(key) {
            Some(setting) => self.blame(setting, cause),
            None => Fault::in_file(&self.name, format!("{key}: {cause}")),
        }
    }

    pub fn text(&self, key: &str) -> Option<&str> {
        debug_assert!(keys::is_honoured(key), "{key} is not listed as honoured");
        self.settings.get(key).map(|setting| setting.value.as_str())
    }

    pub fn is_spelt(&self, key: &str, spelling: &str) -> bool {
        self.settings.get(key).is_some_and(|setting| setting.key == spelling)
    }

    /// All settings that bear on results, apart from the names of files. Those for volumes do only if the job `counts`
    /// them.
    pub fn values(&self, counts: bool) -> BTreeMap<String, String> {
        const BESIDE_RESULTS: [&str; 6] = [
            "ROUTER_NUMBER_THREADS",
            "TITLE",
            "REPORT_FLAG",
            "DEFAULT_FILE_FORMAT",
            "PLAN_FORMAT",
            "MAX_ROUTING_PROBLEMS",
        ];
        const FOR_VOLUMES: [&str; 3] = ["LINK_DELAY_UPDATE_RATE", "LINK_DELAY_VOL_FACTOR", "EQUATION_PARAMETERS_*"];
        let is_path = |key: &str| ["_FILE", "_TABLE", "_DIRECTORY", "_LIST"].iter().any(|ending| key.ends_with(ending));
        let bears = |key: &&String| {
            !is_path(key)
                && (counts || !FOR_VOLUMES.iter().any(|pattern| keys::matches(pattern, key)))
                && !BESIDE_RESULTS.contains(&key.as_str())
                && keys::is_honoured(key)
        };
        self.settings.keys().filter(bears).map(|key| (key.clone(), self.settings[key].value.clone())).collect()
    }

    /// Each key as it was spelt, with its value.
    pub fn stated(&self) -> impl Iterator<Item = [&str; 2]> {
        self.settings.values().map(|setting| [setting.key.as_str(), setting.value.as_str()])
    }

    /// A list has a value for each type of household, and the Router takes the first for all.
    fn one_value<T>(&self, key: &str, wanted: impl Display, parse: impl FnOnce(&str) -> Option<T>) -> Option<T> {
        let takes_first = self.follows_router || self.settings.contains_key("HOUSEHOLD_TYPE_SCRIPT");
        self.parsed(key, wanted, |text| parse(ranges::items(text).next().filter(|_| takes_first).unwrap_or(text)))
    }

    /// Whether a key is `N/A`, which asks for no limit, factor or constant.
    pub fn is_lifted(&self, key: &str) -> bool {
        let first = self.text(key).and_then(|text| ranges::items(text).next());
        first.is_some_and(|word| ["N/A", "NA", "NO", "NONE"].iter().any(|none| none.eq_ignore_ascii_case(word)))
    }

    /// A bad value is reported, and read as absent.
    pub fn parsed<T>(&self, key: &str, wanted: impl Display, parse: impl FnOnce(&str) -> Option<T>) -> Option<T> {
        let text = self.text(key)?;
        self.log
            .or_report(parse(text).ok_or_else(|| self.fault(key, format!("expected {wanted}, found {}", quoted(text)))))
    }

    pub fn number(&self, key: &str, range: RangeInclusive<f64>) -> Option<f64> {
        self.one_value(key, format!("one number from {} to {}", range.start(), range.end()), |text| {
            // A comma before one or two digits can only be a decimal one.
            let with_point =
                text.split_once(',').filter(|(_, decimals)| decimals.len() < 3).map(|_| text.replace(',', "."));
            value::decimal(with_point.as_deref().unwrap_or(text)).filter(|number| range.contains(number))
        })
    }

    pub fn integer(&self, key: &str, range: RangeInclusive<i64>) -> Option<i64> {
        let wanted = format!("a whole number from {} to {}", range.start(), range.end());
        self.one_value(key, wanted, |text| value::integer(text).filter(|number| range.contains(number)))
    }

    pub fn flag(&self, key: &str) -> Option<bool> {
        self.one_value(key, "YES or NO", |text| match text.to_uppercase().as_str() {
            "TRUE" | "YES" | "1" | "1.0" | "T" | "Y" => Some(true),
            "FALSE" | "NO" | "0" | "0.0" | "F" | "N" => Some(false),
            _ => None,
        })
    }

    /// Absent, a flag is off.
    pub fn is_on(&self, key: &str) -> bool {
        self.flag(key) == Some(true)
    }

    /// A level, where `YES` is 1 and absence is 0.
    pub fn integer_or_flag(&self, key: &str) -> i64 {
        self.text(key).and_then(value::integer).unwrap_or_else(|| self.flag(key).unwrap_or(false).into())
    }

    /// A file in the control file's own folder.
    pub fn beside(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    /// Where a key's file is, as it is spelt.
    pub fn path(&self, key: &str) -> Option<PathBuf> {
        let portable = |key| self.text(key).map(|text| text.replace('\\', "/"));
        let name = portable(key)?;
        let folder = portable(if key.starts_with("NET_") { "NET_DIRECTORY" } else { "PROJECT_DIRECTORY" });
        let name = match self.call {
            Some(call) => call.file_name(key, &name),
            None => name,
        };
        Some(self.folder.join(folder.unwrap_or_default()).join(name))
    }

    /// Where a key's file is to be. Its folders may have another letter case on the disk.
    pub fn output(&self, key: &str) -> Option<PathBuf> {
        self.path(key).map(|path| in_folders_on_disk(&path))
    }

    /// The files of all keys but that of the report, whether or not they are read or written.
    pub fn named_files(&self) -> Vec<PathBuf> {
        let names_file = |key: &&str| {
            *key != "REPORT_FILE" && ["_FILE", "_TABLE", "_LIST"].iter().any(|ending| key.ends_with(ending))
        };
        keys::HONOURED.iter().map(|names| names[0]).filter(names_file).filter_map(|key| self.output(key)).collect()
    }

    /// The input that the first of these keys to be set names.
    pub fn input(&self, keys: &[&str]) -> Result<Option<PathBuf>, Fault> {
        let Some((key, path)) = keys.iter().find_map(|key| Some((key, self.path(key)?))) else { return Ok(None) };
        let found =
            find_on_disk(&path).ok_or_else(|| self.fault(key, format!("there is no file {}", path.display())))?;
        if let Some(definition) = definition_beside(&found) {
            self.log.note_input(&format!("{key}.def"), definition);
        }
        self.log.note_input(key, found.clone());
        Ok(Some(found))
    }

    /// The activities or the trips.
    pub fn demand_table(&self, key: &str) -> Result<Option<TableFile>, Fault> {
        let Some((_, table)) = self.demand.as_ref().filter(|(own, _)| *own == key) else {
            return Ok(self.input(&[key])?.map(TableFile::from));
        };
        self.log.note_input(key, table.clone());
        Ok(Some(table.clone()))
    }

    /// For a file that `modec route` can do without: where it is missing, that is only a warning, with what happens
    /// `instead`.
    pub fn lacks(&self, key: &str, instead: &str) -> bool {
        let missing = self.path(key).filter(|path| !self.follows_router && find_on_disk(path).is_none());
        missing
            .inspect(|path| {
                self.log.warn(self.fault(key, format!("there is no file {}, so {instead}", path.display())))
            })
            .is_some()
    }

    pub fn text_file(&self, keys: &[&str]) -> Result<Option<TextFile<'static>>, Fault> {
        self.input(keys)?.map(|path| TextFile::file(&path)).transpose()
    }

    pub fn required_text_file(&self, key: &str) -> Result<TextFile<'static>, Fault> {
        self.text_file(&[key])?.ok_or_else(|| self.fault(key, "this key is required"))
    }
}
