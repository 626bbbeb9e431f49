//! From a household's day to its plans: trip requests, cars, shared rides, legs, problems and anomalies.
//!
//! Households are independent. A household's plans depend on its own rows, the network and the seed alone, so they are
//! the same on any thread and in any shard.

mod anomaly;
mod request;

mod cars;
mod day;
mod demand;
mod diagnosis;
mod household;
mod journey;
mod lifts;
mod mode;
mod order;
mod outcome;
mod problem;
mod setup;
mod shared_ride;
mod trip;

pub use anomaly::{ActivityTime, Anomaly, anomalies};
pub use cars::{Fleet, Vehicle};
pub use day::{Conventions, Numbering, TimeConstraints};
pub use demand::{Activity, BetaShape, Deadline, Endpoint, Household, Person, TimeBounds, Trip};
pub use journey::{Journey, Leg, PricedStep};
pub use mode::Mode;
pub use outcome::{Outcome, TravellerDay};
pub use problem::{Cause, Problem};
pub use request::{Parked, Request};
pub use setup::Planner;
