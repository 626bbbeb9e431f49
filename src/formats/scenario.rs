//! A network, or a whole scenario, from whichever files give it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::arcs;
use super::city::City;
use super::demand::{Demand, Survey};
use super::error::{Error, Fault, Intake, quoted};
use super::input::{read_text, value};
use super::spots::FeedStops;
use super::transims::{self, Control};
use crate::base::{Id, Letter, Time};
use crate::lang::{Language, Modes, Terms};
use crate::network::Graph;
use crate::planner::Fleet;

pub enum Sources<'a> {
    Control(Control<'a>),
    City(City),
    Arcs(PathBuf),
}

/// A network, with what its files say about searching it.
#[derive(Clone)]
pub struct Ground {
    pub graph: Arc<Graph>,
    /// The weights and limits of languages that state none of their own.
    pub defaults: Terms,
    pub seed: u64,
    pub overdo: f64,
    /// By GTFS feed.
    pub stops: Arc<Vec<FeedStops>>,
}

/// What a trip's mode stands for.
#[derive(Clone)]
pub enum Meaning {
    Language(Arc<Language>),
    Unrouted,
}

impl Meaning {
    pub fn language(&self) -> Option<&Language> {
        match self {
            Meaning::Language(language) => Some(language),
            Meaning::Unrouted => None,
        }
    }
}

pub struct Scenario {
    pub ground: Ground,
    pub demand: Demand,
    pub survey: Survey,
    pub fleet: Fleet,
    /// For each mode of the survey that has one.
    pub meanings: BTreeMap<Id, Meaning>,
    /// All that bears on the results, apart from the files.
    pub settings: BTreeMap<String, String>,
    pub transims: Option<transims::Outputs>,
}

/// The built-in modes with those of a user's file, and that file's text.
pub fn read_modes(path: Option<&Path>, intake: &Intake) -> Result<(Modes, String), Error> {
    let Some(path) = path else { return Ok((Modes::standard().clone(), String::new())) };
    intake.note_input("--modes", path.to_owned());
    let text = read_text(path)?;
    let modes = Modes::standard().extend(&path.display().to_string(), &text)?;
    intake.warn_of(modes.warnings());
    Ok((modes, text))
}

/// A name in any letter case, a code or an expression, as a cell of a table gives it.
pub fn language_in_cell(
    modes: &Modes,
    text: &str,
    intake: &Intake,
    blame: impl Fn(String) -> Fault,
) -> Result<Arc<Language>, Fault> {
    let name = modes.names().find(|name| modes.get(text).is_none() && name.eq_ignore_ascii_case(text));
    let is_no_mode = |character| Letter::from_char(character).is_some_and(|letter| letter.noun() == "link");
    if name.is_none() && text.bytes().all(|byte| byte.is_ascii_lowercase()) && text.contains(is_no_mode) {
        let names: Vec<&str> = modes.names().filter(|name| name.starts_with(char::is_alphabetic)).take(12).collect();
        return Err(blame(format!("{} is no expression, and no name such as {}", quoted(text), names.join(", "))));
    }
    let (language, warnings) = modes
        .compile("mode", name.unwrap_or(text))
        .map_err(|error| blame(format!("{}: {}", quoted(text), error.brief())))?;
    warnings.iter().for_each(|warning| intake.warn(blame(warning.brief())));
    Ok(language)
}

impl<'a> Sources<'a> {
    pub fn control(path: &Path, overrides: &[String], intake: &'a Intake) -> Result<Sources<'a>, Error> {
        Ok(Sources::Control(Control::read(path, overrides, intake)?))
    }

    /// The number of threads that the files ask for.
    pub fn threads(&self) -> Option<usize> {
        let Sources::Control(control) = self else { return None };
        control.integer("ROUTER_NUMBER_THREADS", 0..=1024).map(|threads| threads.max(1) as usize)
    }

    pub fn has_demand(&self) -> bool {
        match self {
            Sources::Control(control) => control.text("ACTIVITY_FILE").or(control.text("TRIP_FILE")).is_some(),
            Sources::City(city) => city.activities.is_some() || city.trips.is_some(),
            Sources::Arcs(_) => false,
        }
    }

    pub fn ground(&self, intake: &Intake) -> Result<Ground, Error> {
        intake.conclude(match self {
            Sources::Control(control) => transims::ground(control),
            Sources::City(city) => city.ground(intake),
            Sources::Arcs(path) => arcs::read(path, intake).map(Ground::plain),
        })
    }

    pub fn scenario(&self, modes: &Modes, intake: &Intake) -> Result<Scenario, Error> {
        match self {
            Sources::Control(control) => intake.conclude(transims::scenario(control, modes)),
            Sources::City(city) => intake.conclude(city.scenario(modes, intake)),
            Sources::Arcs(_) => Err(Error::new("an arc file has no households")),
        }
    }
}

impl Ground {
    pub fn plain(graph: Graph) -> Ground {
        Ground { graph: Arc::new(graph), defaults: Terms::default(), seed: 0, overdo: 0.0, stops: Arc::default() }
    }
}

/// A time on the command line, where a bare number is seconds.
pub fn parse_time(text: &str) -> Result<Time, String> {
    value::time(text.trim(), value::TimeUnit::Seconds)
}
