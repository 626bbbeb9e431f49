//! From a household's day to its plans: trip requests, cars, shared rides, legs, problems and anomalies.
//!
//! Households are independent. A household's plans depend on its own rows, the network and the seed alone, so they are
//! the same on any thread and in any shard.

mod anomaly;
mod cars;
mod conventions;
mod day;
mod demand;
mod diagnosis;
mod doubts;
mod drives;
mod ends;
mod fleet;
mod household;
mod idle_car;
mod journey;
mod lifts;
mod limits;
mod mode;
mod order;
mod outcome;
mod problem;
mod recall;
mod request;
mod retime;
mod setup;
mod shared_ride;
mod skim;
mod teleport;
mod trip;
mod zones;

pub use anomaly::{ActivityTime, Anomaly, anomalies};
pub use conventions::{Conventions, DriveEnd, Numbering, Schedule, TimeConstraints};
pub use demand::{
    Activity, BetaShape, Deadline, Endpoint, Handling, Household, Person, Record, TimeBounds, Travel, Trip,
};
pub use doubts::Doubt;
pub use drives::Passage;
pub use fleet::{Fleet, Vehicle};
pub use journey::{Journey, Leg, PricedStep, Seat};
pub use mode::{Mode, ModeRules, Teleport};
pub use outcome::{Outcome, PersonPlan, TravellerDay};
pub use problem::{Cause, Problem};
pub use recall::{DayRoutes, Recall, TripIndex};
pub use request::Request;
pub use retime::{Course, Retimer, TimedLeg, TimedRide};
pub use setup::Planner;
pub use skim::{Departures, Skim, SkimScratch};
pub use zones::PlacedZones;
