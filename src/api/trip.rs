//! `modec path`.

use std::sync::Arc;

use super::language::Mode;
use super::monitor::Monitor;
use super::network::Network;
use super::reading::{Reading, on_own_threads};
use super::router::PlanError;
use crate::formats::arguments::{optional_argument, parse_time};
use crate::formats::results::itinerary::Itinerary;
use crate::formats::{Error, InputLog};
use crate::run::{PathRequest, Timing, TripRouter};
use crate::scenario::DemandOptions;
use crate::search::Method;

/// One trip. Each field is the flag of `modec path` that has its name, and a time is written as it is there.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PathOptions {
    /// A location's id, a MATSim link, a zone, a node, `LAT,LON`, `stop:ID` or `lot:ID`.
    pub from: String,
    /// In the same forms.
    pub to: String,
    /// How it may be made.
    pub mode: Mode,
    /// When it leaves. This or `arrive` is required.
    pub depart: Option<String>,
    /// It leaves as late as arrives by then.
    pub arrive: Option<String>,
    /// The latest arrival that counts, beside `depart`.
    pub deadline: Option<String>,
    /// Where the traveller's car stands, if not at the origin.
    pub car: Option<String>,
    /// As `--search`.
    pub method: Method,
}

impl PathOptions {
    /// It has no time yet.
    pub fn new(from: &str, to: &str, mode: impl Into<Mode>) -> PathOptions {
        let (depart, arrive, deadline, car, method) = Default::default();
        PathOptions {
            from: from.to_owned(),
            to: to.to_owned(),
            mode: mode.into(),
            depart,
            arrive,
            deadline,
            car,
            method,
        }
    }

    fn timing(&self) -> Result<Timing, Error> {
        let time = |flag, text| optional_argument(flag, text, parse_time);
        match (time("--depart", &self.depart)?, time("--deadline", &self.deadline)?, time("--arrive", &self.arrive)?) {
            (Some(at), deadline, None) => Ok(Timing::Depart { at, deadline }),
            (None, None, Some(by)) => Ok(Timing::Arrive(by)),
            (None, _, None) => Err(Error::new("--depart or --arrive is required")),
            _ => Err(Error::new("--arrive cannot go with --depart or --deadline")),
        }
    }
}

impl Network {
    /// Plans one trip, just as `modec path` does. For thousands, a [`Router`](crate::Router) or a batch is far quicker.
    pub fn path(&self, options: &PathOptions, monitor: &Monitor) -> Result<Itinerary, PlanError> {
        let PathOptions { from, to, car, mode, method, .. } = options;
        let request = PathRequest { from, to, car: car.as_deref(), timing: options.timing()? };
        let reading = self.up_to_date(monitor)?;
        let places: Vec<&str> = [from, to].into_iter().chain(car).map(|place| place.trim()).collect();
        let plan = match reading.router(mode, *method).filter(|_| reading.loaded.serves(&places)) {
            Some(router) => on_own_threads(Some(1), || router.plan(&request)),
            None => monitor.watch(&reading.warnings, |log, _| {
                on_own_threads(None, || new_router(&reading, options, &places, log)?.plan(&request))
            }),
        };
        plan?.map_err(PlanError::no_path)
    }
}

fn new_router(
    reading: &Reading,
    options: &PathOptions,
    places: &[&str],
    log: &InputLog,
) -> Result<Arc<TripRouter>, Error> {
    let source = reading.loaded.source(&DemandOptions::default(), log)?;
    let (language, rules) = options.mode.on(&*source, &reading.modes, log)?;
    // Ties break by the size of the job, which for the command is one trip.
    let router = |supply| TripRouter::new(supply, &language, rules, options.method, 1, &[]).map(Arc::new);
    if reading.loaded.serves(places) {
        router(reading.loaded.supply())
            .inspect(|new| reading.keep_router(options.mode.clone(), options.method, new.clone()))
    } else {
        router(&log.finish(source.supply_between(places, language.letters(), log))?)
    }
}
