//! Many single trips in one language, with preprocessing to suit.

use std::sync::Arc;

use super::language::Language;
use super::network::Network;
use crate::base::Time;
use crate::formats::Error;
use crate::formats::results::itinerary::Itinerary;
use crate::planner::{ModeRules, Problem};
use crate::run::{PathRequest, Timing, TripRouter};
use crate::scenario::Supply;
use crate::search::{Kernel, Method, is_same};

impl Network {
    /// Starts to set up a [`Router`] for one language.
    pub fn router(&self, language: &Language) -> RouterBuilder {
        RouterBuilder {
            supply: self.as_last_read().loaded.supply().clone(),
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
        let alternatives = &self.language.compiled.alternatives;
        if !self.kernels.iter().all(|kernel| alternatives.iter().any(|wanted| is_same(&**kernel, &wanted.dfa))) {
            return Err(Error::new("the kernel is not this language's; generate it again"));
        }
        TripRouter::new(
            &self.supply,
            &self.language.compiled,
            ModeRules::default(),
            self.method,
            self.trips,
            &self.kernels,
        )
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

impl PlanError {
    pub(super) fn no_path(problem: Problem) -> PlanError {
        PlanError::NoPath { status: problem.cause.status(), reason: problem.reason }
    }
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
        self.0.plan(&request)?.map_err(PlanError::no_path)
    }
}

fn time(seconds: u32, noun: &str) -> Result<Time, Error> {
    let past = || Error::new(format!("the {noun} is past the limit of 30 days"));
    (seconds <= Time::MAX_INPUT_SECONDS).then(|| Time::from_seconds(seconds)).ok_or_else(past)
}
