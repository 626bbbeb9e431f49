//! The phases at the ends of a branch.

use super::stage::Stage;

/// How a branch with rides gets to its first stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// On foot.
    Walk,
    /// By the traveller's own car to a park-and-ride lot, and from there on foot.
    ParkAndRide,
    /// In any other way, which the general search finds.
    Streets,
}

/// How a branch with rides gets from its last stop to the destination.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Egress {
    /// On foot.
    Walk,
    /// On foot to the traveller's own car, and from there by that.
    Car,
    /// In any other way, which the general search finds.
    Streets,
}

/// How far a lot may be from an end of the trip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parking {
    /// One process link.
    Adjacent,
    Anywhere,
}

/// The walk from the origin to the car.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WalkToCar {
    pub parking: Parking,
    pub walking: Stage,
}

/// A drive, and the walk from its lot to the destination.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LastDrive {
    pub driving: Stage,
    pub parking: Parking,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AccessPhase {
    Walk,
    ParkAndRide { to_car: WalkToCar, driving: Stage },
    Streets,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EgressPhase {
    Walk,
    Car(LastDrive),
    Streets,
}
