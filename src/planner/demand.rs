//! What a household asks for.

use std::any::Any;
use std::sync::Arc;

use crate::base::{Duration, Id, Time};
use crate::network::{Facility, FareClass, NodeId, Point, Station};

/// Where a trip starts or ends.
#[derive(Clone, Debug, PartialEq)]
pub enum Endpoint {
    Location(Id),
    Point(Point),
    /// An id that the file of points lacks.
    Unlisted(Id),
    Node(NodeId),
    /// At whichever of its platforms is best.
    Station(Box<Station>),
    Facility(Facility),
}

#[derive(Clone, Debug)]
pub struct Household {
    pub id: Id,
    /// In order of their ids.
    pub people: Vec<Person>,
}

#[derive(Clone, Debug)]
pub struct Person {
    pub id: Id,
    /// Empty where only trips were given. Otherwise each trip leads from the stay of its index to the next.
    pub stays: Vec<Stay>,
    pub trips: Vec<Trip>,
    pub record: Option<Record>,
}

/// A person as their source has them, for a source that writes them out again. The planner only hands it on.
pub type Record = Arc<dyn Any + Send + Sync>;

#[derive(Clone, Copy, Debug)]
pub struct BetaShape {
    pub alpha: f64,
    pub beta: f64,
}

/// The bounds of a time, with the shape of its beta distribution where it is not uniform.
#[derive(Clone, Copy, Debug, Default)]
pub struct TimeBounds {
    pub lower: Time,
    pub upper: Time,
    pub shape: Option<BetaShape>,
}

impl TimeBounds {
    pub fn exactly(time: Time) -> TimeBounds {
        TimeBounds { lower: time, upper: time, shape: None }
    }

    pub(super) fn at(self, share: f64) -> Time {
        let (lower, upper) = (self.lower.seconds(), self.upper.seconds());
        Time::from_seconds(upper.min(lower + (share * f64::from(upper - lower + 1)) as u32))
    }

    pub fn middle(self) -> Time {
        Time::from_seconds(self.lower.seconds().midpoint(self.upper.seconds()))
    }
}

#[derive(Clone, Debug)]
pub struct Activity {
    pub id: i64,
    pub endpoint: Endpoint,
    pub start: TimeBounds,
    pub end: TimeBounds,
    /// As a time counted from zero.
    pub duration: TimeBounds,
    /// How one gets to it.
    pub travel: Travel,
    /// Whether it is left out of the plans.
    pub is_omitted: bool,
}

impl Activity {
    /// The middle of its duration's bounds, or where it has none, the time between its start and its end.
    pub fn usual_duration(&self) -> Duration {
        if self.duration.upper == Time::NEVER {
            self.end.middle() - self.start.middle()
        } else {
            self.duration.middle() - Time::ZERO
        }
    }
}

/// An activity in its place in the day.
#[derive(Clone, Debug)]
pub struct Stay {
    /// Its number among the trips of a plan file.
    pub number: i64,
    pub activity: Activity,
    pub leave: Time,
}

#[derive(Clone, Debug)]
pub struct Trip {
    pub number: i64,
    pub from: Endpoint,
    pub to: Endpoint,
    /// Nobody leaves before arriving, so the trip may start later.
    pub depart: Time,
    /// When the traveller means to be there.
    pub due: Time,
    pub deadline: Deadline,
    pub travel: Travel,
}

/// How a trip is made, and with what and whom.
#[derive(Clone, Debug)]
pub struct Travel {
    pub mode: Id,
    pub vehicle: Option<Id>,
    /// How many are in the car, as far as is known without `others`.
    pub occupants: usize,
    /// The members of the household who come along.
    pub others: Vec<Id>,
    pub purpose: i64,
    pub handling: Handling,
    /// Whether its car stands at its origin, wherever it was left.
    pub finds_car_at_origin: bool,
    /// Whether it takes another car where its own is not at its origin. Its own then stays where it is.
    pub may_borrow_car: bool,
    /// It starts no later than this long after the trip before it ends, or after midnight.
    pub starts_within: Duration,
    /// How long the car will stand where it is left.
    pub parks_for: Duration,
    pub fare_class: FareClass,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Handling {
    /// As its mode says.
    ByMode,
    /// With no path, as somebody else's passenger.
    Carried,
    /// It gets neither a plan nor a problem, and ends when it is due.
    Omitted,
}

impl Travel {
    pub fn new(mode: Id, vehicle: Option<Id>) -> Travel {
        Travel {
            mode,
            vehicle,
            occupants: 1,
            others: Vec::new(),
            purpose: 0,
            handling: Handling::ByMode,
            finds_car_at_origin: false,
            may_borrow_car: false,
            starts_within: Duration::FOREVER,
            parks_for: Duration::ZERO,
            fare_class: FareClass::default(),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Deadline {
    None,
    By(Time),
    /// Counted from the departure.
    Within(Duration),
    /// The departure is to be found from it.
    ArriveBy(Time),
}

impl Deadline {
    pub fn for_departure(self, depart: Time) -> Time {
        match self {
            Deadline::None => Time::NEVER,
            Deadline::By(time) | Deadline::ArriveBy(time) => time,
            Deadline::Within(allowance) => depart + allowance,
        }
    }
}
