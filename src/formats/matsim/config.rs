//! `config.xml`, and the files that it names.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::overrides;
use super::parameters::{Group, module_name};
use super::xml::XmlFile;
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::formats::table::find_on_disk;

pub struct Config {
    pub path: PathBuf,
    /// Its sets are the modules.
    modules: Group,
    /// What `--set` gave.
    pub overrides: BTreeMap<String, String>,
}

impl Config {
    /// Each of `overrides` is `MODULE.PARAMETER=VALUE`.
    pub fn read(path: &Path, overrides: &[String], log: &InputLog) -> Result<Config, Fault> {
        if path.is_dir() {
            return Err(Fault::unreadable(path, "it is a folder; name the scenario's config, such as config.xml"));
        }
        log.note_input("--matsim", path.to_owned());
        let mut config = Config { path: path.to_owned(), modules: Group::default(), overrides: BTreeMap::new() };
        XmlFile::open(path, &["config"])?.for_each(&[], log, |module| match module.name() {
            "module" => config
                .modules
                .set_mut(module_name(module.require("name")?), None)
                .add(module, &path.display().to_string()),
            _ => Ok(()),
        })?;
        for text in overrides {
            let (key, value) =
                overrides::apply(text, &mut config.modules, log).map_err(|cause| Fault::in_file("--set", cause))?;
            config.overrides.insert(key, value);
        }
        Ok(config)
    }

    /// It is empty if the config has none.
    pub fn module(&self, name: &str) -> &Group {
        self.modules.sets(name).next().unwrap_or(Group::EMPTY)
    }

    /// The file that a parameter names, from the config's folder.
    pub fn file(&self, module: &str, name: &str, log: &InputLog) -> Result<Option<PathBuf>, Fault> {
        let Some(param) = self.module(module).get(name).filter(|param| !param.value.is_empty()) else {
            return Ok(None);
        };
        if param.value.contains("://") {
            return Err(param.fault("modec fetches nothing; download the file, and give its path with --set"));
        }
        let path = self.path.with_file_name("").join(param.value.replace('\\', "/"));
        let found = find_on_disk(&path).ok_or_else(|| param.fault(format!("there is no file {}", path.display())))?;
        log.note_input(name, found.clone());
        Ok(Some(found))
    }

    /// The same for one that must be named.
    pub fn required_file(&self, module: &str, name: &str, log: &InputLog) -> Result<PathBuf, Fault> {
        let missing =
            || Fault::in_file(&self.path.display().to_string(), format!("the module `{module}` has no `{name}`"));
        self.file(module, name, log)?.ok_or_else(missing)
    }
}
