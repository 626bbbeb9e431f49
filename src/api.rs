//! The library's public face. Everything behind it may change; this may only grow.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::base::{Letter, Time};
use crate::formats::gtfs::parse_date;
use crate::formats::results::itinerary::Itinerary;
use crate::formats::{Error, InputLog, ModesFile};
use crate::lang::{self, Modes, emit};
use crate::planner::ModeRules;
use crate::run::{PathRequest, Timing, TripRouter};
use crate::scenario::{ArcFile, City, Source, Supply, TransimsModel};
use crate::search::{Kernel, Method, is_same};

/// How someone may travel: a compiled mode expression, with its preferences, weights and limits.
#[derive(Clone, Debug)]
pub struct Language(Arc<lang::Language>);

impl Language {
    /// Compiles an expression, or takes a built-in name or code.
    pub fn compile(expression: &str) -> Result<Language, Error> {
        Ok(Language(Modes::standard().compile("expression", expression)?.language))
    }

    /// The same, where the expression may also use the names and codes of a `.modes` file.
    pub fn compile_with(modes_file: impl AsRef<Path>, expression: &str) -> Result<Language, Error> {
        let modes = ModesFile::read(Some(modes_file.as_ref()), &InputLog::default())?.modes;
        Ok(Language(modes.compile("expression", expression)?.language))
    }

    /// Whether any of its alternatives accepts a word.
    pub fn accepts(&self, word: &str) -> bool {
        let letters: Option<Vec<Letter>> = word.chars().map(Letter::from_char).collect();
        letters.is_some_and(|letters| self.0.accepting_alternative(&letters).is_some())
    }

    /// Rust source for a [`Kernel`] called `name`, as `modec compile --emit rust` prints it.
    pub fn to_rust(&self, name: &str) -> String {
        emit::rust(&[&lang::Language { name: name.to_owned(), ..(*self.0).clone() }])
    }
}

/// Streets, places and timetables, ready to be searched. A clone shares them.
#[derive(Clone)]
pub struct Network {
    supply: Supply,
    warnings: Arc<[String]>,
}

impl Network {
    /// From the tables that a TRANSIMS control file names.
    pub fn from_control(control_file: impl AsRef<Path>) -> Result<Network, Error> {
        let log = InputLog::default();
        Network::read(&TransimsModel::open(control_file.as_ref(), &[], &log)?, &log)
    }

    /// From a plain arc file: `from,to,label,time[,slope][,start][,end]`.
    pub fn from_arcs(arc_file: impl AsRef<Path>) -> Result<Network, Error> {
        Network::read(&ArcFile(arc_file.as_ref().to_owned()), &InputLog::default())
    }

    /// From an OpenStreetMap extract, GTFS feeds, or both. Feeds need a `date`, such as `2014-10-28`.
    pub fn from_city(osm: Option<&Path>, gtfs: &[&Path], date: Option<&str>) -> Result<Network, Error> {
        let osm = osm.map(PathBuf::from);
        let gtfs = gtfs.iter().map(PathBuf::from).collect();
        let date = date.map(parse_date).transpose().map_err(Error::new)?;
        Network::read(&City { osm, gtfs, date, ..City::default() }, &InputLog::default())
    }

    fn read(source: &dyn Source, log: &InputLog) -> Result<Network, Error> {
        let supply = log.finish(source.supply(log))?;
        Ok(Network { supply, warnings: log.take_warnings().into() })
    }

    /// What was skipped or not honoured in its files.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Starts to set up a [`Router`] for one language.
    pub fn router(&self, language: &Language) -> RouterBuilder {
        RouterBuilder {
            supply: self.supply.clone(),
            language: language.clone(),
            method: Method::Auto,
            trips: 1000,
            kernels: Vec::new(),
        }
    }
}

/// The choices for a [`Router`]. None of them changes an arrival.
#[must_use]
pub struct RouterBuilder {
    supply: Supply,
    language: Language,
    method: Method,
    trips: u64,
    kernels: Vec<Arc<dyn Kernel>>,
}

impl RouterBuilder {
    /// Which search to use.
    pub fn method(mut self, method: Method) -> RouterBuilder {
        self.method = method;
        self
    }

    /// About how many trips will be planned, so that preprocessing is scaled to the job. The default is 1000.
    pub fn expected_trips(mut self, trips: u64) -> RouterBuilder {
        self.trips = trips;
        self
    }

    /// Runs the search through generated code. The kernel must be that of one of the language's alternatives.
    pub fn kernel(mut self, kernel: impl Kernel) -> RouterBuilder {
        self.kernels.push(Arc::new(kernel));
        self
    }

    /// Fails for a kernel that was generated from another language, or weights on arcs that are not FIFO.
    pub fn build(self) -> Result<Router, Error> {
        let alternatives = &self.language.0.alternatives;
        if !self.kernels.iter().all(|kernel| alternatives.iter().any(|wanted| is_same(&**kernel, &wanted.dfa))) {
            return Err(Error::new("the kernel is not this language's; generate it again"));
        }
        TripRouter::new(&self.supply, &self.language.0, ModeRules::default(), self.method, self.trips, &self.kernels)
            .map(Router)
    }
}

/// Plans trips in one language on one network. Threads may share it.
pub struct Router(TripRouter);

/// Why a trip has no [`Itinerary`].
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PlanError {
    /// One of its ends does not exist.
    #[error(transparent)]
    Input(#[from] Error),
    /// It cannot be made.
    #[error("no path: {reason}")]
    #[non_exhaustive]
    NoPath {
        /// The cause in a word, as in the `status` column of `trips.csv`.
        status: &'static str,
        /// The cause in the traveller's terms.
        reason: String,
    },
}

impl Router {
    /// The best trip that leaves at `depart`, in seconds after midnight. The traveller's car stands at the origin.
    ///
    /// The ends are written as for `modec path`: a location's id, a node of an arc file, `LAT,LON` or `stop:ID`.
    pub fn plan(&self, from: &str, to: &str, depart: u32) -> Result<Itinerary, PlanError> {
        self.plan_timed(from, to, Timing::Depart { at: time(depart, "departure")?, deadline: None })
    }

    /// The same for a trip that is to arrive by a time, as `modec path --arrive` plans it.
    pub fn plan_to_arrive(&self, from: &str, to: &str, arrive: u32) -> Result<Itinerary, PlanError> {
        self.plan_timed(from, to, Timing::Arrive(time(arrive, "arrival")?))
    }

    fn plan_timed(&self, from: &str, to: &str, timing: Timing) -> Result<Itinerary, PlanError> {
        let request = PathRequest { from, to, car: None, timing };
        self.0
            .plan(&request)?
            .map_err(|problem| PlanError::NoPath { status: problem.cause.status(), reason: problem.reason })
    }
}

fn time(seconds: u32, noun: &str) -> Result<Time, Error> {
    let past = || Error::new(format!("the {noun} is past the limit of 30 days"));
    (seconds <= Time::MAX_INPUT_SECONDS).then(|| Time::from_seconds(seconds)).ok_or_else(past)
}
