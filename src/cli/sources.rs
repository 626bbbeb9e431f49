//! The arguments that say where a network comes from, and how to search it.

use std::path::PathBuf;

use clap::ValueEnum;

use crate::formats::{Error, Intake, Sources};
use crate::search::Method;

#[derive(clap::Args, Default)]
pub struct SourceArgs {
    /// A TRANSIMS control file, in the 1999 dialect or that of version 4
    #[arg(value_name = "CONTROL_FILE")]
    pub control: Option<PathBuf>,
    /// Set a key of the control file; KEY= removes it
    #[arg(long, value_name = "KEY=VALUE", requires = "control")]
    pub set: Vec<String>,
    /// A file of mode names and codes
    #[arg(long, value_name = "FILE")]
    pub modes: Option<PathBuf>,
}

impl SourceArgs {
    pub fn open<'a>(&self, intake: &'a Intake) -> Result<Sources<'a>, Error> {
        match &self.control {
            Some(control) => Sources::control(control, &self.set, intake),
            None => Err(Error::new("no network was given: name a control file")),
        }
    }
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum Search {
    /// The tuned search, with generated code for the built-in languages
    #[default]
    Auto,
    /// The tuned search, from the automaton's table
    Table,
    /// Plain Dijkstra: slow, and simple enough to trust
    Reference,
}

impl From<Search> for Method {
    fn from(search: Search) -> Method {
        match search {
            Search::Auto => Method::Auto,
            Search::Table => Method::Table,
            Search::Reference => Method::Reference,
        }
    }
}
