//! What a household asks for.

use super::day::Stay;
use crate::base::{Duration, Id, Time};
use crate::network::{NodeId, Point, Station};

/// Where a trip starts or ends.
#[derive(Clone, Debug, PartialEq)]
pub enum Spot {
    Location(Id),
    Point(Point),
    Node(NodeId),
    /// At whichever of its platforms is best.
    Station(Box<Station>),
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
}

#[derive(Clone, Debug)]
pub struct Trip {
    pub number: i64,
    pub from: Spot,
    pub to: Spot,
    /// Nobody leaves before arriving, so the trip may start later.
    pub depart: Time,
    /// When the traveller means to be there.
    pub due: Time,
    pub deadline: Deadline,
    pub mode: Id,
    pub vehicle: Option<Id>,
    /// How many are in the car, as far as is known without `others`.
    pub occupants: usize,
    /// The members of the household who come along.
    pub others: Vec<Id>,
}

#[derive(Clone, Copy, Debug)]
pub enum Deadline {
    None,
    By(Time),
    /// Counted from the departure.
    Within(Duration),
}

impl Deadline {
    pub fn for_departure(self, depart: Time) -> Time {
        match self {
            Deadline::None => Time::NEVER,
            Deadline::By(time) => time,
            Deadline::Within(allowance) => depart + allowance,
        }
    }
}
