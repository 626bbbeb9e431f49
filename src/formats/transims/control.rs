//! Control files: `KEY value` lines, and the files that they name.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use super::keys;
use crate::base::closest;
use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::InputLog;
use crate::formats::table::{TextFile, definition_beside, find_on_disk, read_text, value};

struct Setting {
    /// The key as it was spelt.
    key: String,
    value: String,
    /// `None` where it came from `--set`.
    line: Option<u64>,
}

pub struct Control<'a> {
    pub log: &'a InputLog,
    name: String,
    folder: PathBuf,
    /// By each key's first spelling.
    settings: BTreeMap<String, Setting>,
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
    pub fn read(path: &Path, overrides: &[String], log: &'a InputLog) -> Result<Control<'a>, Fault> {
        let name = path.display().to_string();
        let folder = path.parent().unwrap_or(Path::new("")).to_owned();
        let mut control = Control { log, name, folder, settings: BTreeMap::new() };
        log.note_input("control file", path.to_owned());
        for (line, number) in read_text(path)?.lines().zip(1..) {
            let (key, value) = first_word(uncommented(line));
            control.set(key, value, Some(number));
        }
        for setting in overrides {
            let pair = setting.split_once('=').filter(|(key, _)| !key.trim().is_empty());
            let (key, value) =
                pair.ok_or_else(|| Fault::in_file("--set", format!("expected KEY=VALUE, found {}", quoted(setting))))?;
            control.set(key.trim(), value.trim(), None);
        }
        for setting in control.settings.values() {
            control.review(setting);
        }
        Ok(control)
    }

    fn set(&mut self, key: &str, value: &str, line: Option<u64>) {
        let key = key.to_uppercase().replace('-', "_");
        let spellings = keys::HONOURED.iter().find(|names| names.contains(&key.as_str()));
        let first = spellings.map_or(key.clone(), |names| names[0].to_owned());
        let setting = Setting { key, value: value.to_owned(), line };
        let earlier = self.settings.remove(&first);
        if let Some(Setting { line: Some(earlier), .. }) =
            earlier.filter(|earlier| line.is_some() && earlier.value != value)
        {
            self.log.warn(self.blame(&setting, format!("this replaces the value on line {earlier}")));
        }
        if value.is_empty() || value.eq_ignore_ascii_case("NULL") {
            // It sets nothing, but may still be a misspelling, or a key that runs into its value.
            if !first.is_empty() && !keys::all().any(|known| keys::matches(known, &first)) {
                self.review(&setting);
            }
        } else {
            self.settings.insert(first, setting);
        }
    }

    fn review(&self, setting: &Setting) {
        let Setting { key, value, .. } = setting;
        let is_same = |neutral: &&str| {
            neutral.eq_ignore_ascii_case(value)
                || value::decimal(value).is_some_and(|number| Some(number) == value::decimal(neutral))
        };
        let warning = match keys::NOT_SUPPORTED.iter().find(|(pattern, _)| keys::matches(pattern, key)) {
            Some((_, neutral)) if neutral.iter().any(is_same) => return,
            Some(_) => "this key is not honoured: it would change the results in TRANSIMS, but is not supported here"
                .to_owned(),
            None if keys::all().any(|known| keys::matches(known, key)) => return,
            None => match closest(key, keys::all()) {
                Some(near) => format!("unknown key, ignored; did you mean {near}?"),
                None => "unknown key, ignored".to_owned(),
            },
        };
        self.log.warn(self.blame(setting, warning));
    }

    fn blame(&self, setting: &Setting, cause: impl Display) -> Fault {
        let key: String = setting.key.chars().take(60).filter(|character| !character.is_control()).collect();
        match setting.line {
            Some(line) => Fault::at(&self.name, line, format!("{key}: {cause}")),
            None => Fault::in_file("--set", format!("{key}: {cause}")),
        }
    }

    /// About a key, at its line if it has one.
    pub fn fault(&self, key: &str, cause: impl Display) -> Fault {
        match self.settings.get(key) {
            Some(setting) => self.blame(setting, cause),
            None => Fault::in_file(&self.name, format!("{key}: {cause}")),
        }
    }

    pub fn text(&self, key: &str) -> Option<&str> {
        debug_assert!(keys::HONOURED.iter().any(|names| names[0] == key), "{key} is not listed as honoured");
        self.settings.get(key).map(|setting| setting.value.as_str())
    }

    pub fn is_spelt(&self, key: &str, spelling: &str) -> bool {
        self.settings.get(key).is_some_and(|setting| setting.key == spelling)
    }

    /// All settings that bear on results, apart from the names of files.
    pub fn values(&self) -> BTreeMap<String, String> {
        let is_path = |key: &str| ["_FILE", "_TABLE", "_DIRECTORY", "_LIST"].iter().any(|ending| key.ends_with(ending));
        let bears = |key: &&String| {
            !is_path(key) && *key != "ROUTER_NUMBER_THREADS" && keys::HONOURED.iter().any(|names| names[0] == *key)
        };
        self.settings.keys().filter(bears).map(|key| (key.clone(), self.settings[key].value.clone())).collect()
    }

    /// A bad value is reported, and read as absent.
    pub fn parsed<T>(&self, key: &str, wanted: impl Display, parse: impl FnOnce(&str) -> Option<T>) -> Option<T> {
        let text = self.text(key)?;
        self.log
            .or_report(parse(text).ok_or_else(|| self.fault(key, format!("expected {wanted}, found {}", quoted(text)))))
    }

    pub fn number(&self, key: &str, range: RangeInclusive<f64>) -> Option<f64> {
        self.parsed(key, format!("one number from {} to {}", range.start(), range.end()), |text| {
            // A comma before one or two digits can only be a decimal one.
            let with_point =
                text.split_once(',').filter(|(_, decimals)| decimals.len() < 3).map(|_| text.replace(',', "."));
            value::decimal(with_point.as_deref().unwrap_or(text)).filter(|number| range.contains(number))
        })
    }

    pub fn integer(&self, key: &str, range: RangeInclusive<i64>) -> Option<i64> {
        let wanted = format!("a whole number from {} to {}", range.start(), range.end());
        self.parsed(key, wanted, |text| value::integer(text).filter(|number| range.contains(number)))
    }

    pub fn flag(&self, key: &str) -> Option<bool> {
        self.parsed(key, "YES or NO", |text| match text.to_uppercase().as_str() {
            "TRUE" | "YES" | "1" | "1.0" | "T" | "Y" => Some(true),
            "FALSE" | "NO" | "0" | "0.0" | "F" | "N" => Some(false),
            _ => None,
        })
    }

    /// A level, where `YES` is 1 and absence is 0.
    pub fn integer_or_flag(&self, key: &str) -> i64 {
        self.text(key).and_then(value::integer).unwrap_or_else(|| self.flag(key).unwrap_or(false).into())
    }

    /// A file in the control file's own folder.
    pub fn beside(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    /// Where a key's file is, or is to be.
    pub fn path(&self, key: &str) -> Option<PathBuf> {
        let portable = |key| self.text(key).map(|text| text.replace('\\', "/"));
        let folder = portable(if key.starts_with("NET_") { "NET_DIRECTORY" } else { "PROJECT_DIRECTORY" });
        Some(self.folder.join(folder.unwrap_or_default()).join(portable(key)?))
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

    pub fn text_file(&self, keys: &[&str]) -> Result<Option<TextFile<'static>>, Fault> {
        self.input(keys)?.map(|path| TextFile::file(&path)).transpose()
    }

    pub fn required_text_file(&self, key: &str) -> Result<TextFile<'static>, Fault> {
        self.text_file(&[key])?.ok_or_else(|| self.fault(key, "this key is required"))
    }
}
