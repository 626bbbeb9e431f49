//! Why a trip has no plan.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    NoPath,
    /// Only another kind of vehicle has a path.
    Barred,
    /// An end lies on a link that is closed to walkers, or to cyclists.
    NoFootAccess,
    NoNode,
    Late,
    UnknownMode,
    UnknownLocation,
    OffNetwork,
    NoVehicle,
    CarElsewhere,
    CarInUse,
    NoParkAndRideLot,
    NoKissAndRideLot,
    WalkLimit,
    BicycleLimit,
    WaitLimit,
    TransferLimit,
    SharedRide,
    SearchLimit,
    /// An earlier problem ended the traveller's day.
    Skipped,
}

impl Cause {
    /// The word for it in the `status` column.
    pub fn status(self) -> &'static str {
        match self {
            Cause::NoPath | Cause::Barred | Cause::NoFootAccess => "no_path",
            Cause::NoNode => "no_node",
            Cause::NoKissAndRideLot => "no_kiss_and_ride_lot",
            Cause::Late => "late",
            Cause::UnknownMode => "unknown_mode",
            Cause::UnknownLocation => "unknown_location",
            Cause::OffNetwork => "off_network",
            Cause::NoVehicle => "no_vehicle",
            Cause::CarElsewhere => "car_elsewhere",
            Cause::CarInUse => "car_in_use",
            Cause::NoParkAndRideLot => "no_park_and_ride_lot",
            Cause::WalkLimit => "walk_limit",
            Cause::BicycleLimit => "bicycle_limit",
            Cause::WaitLimit => "wait_limit",
            Cause::TransferLimit => "transfer_limit",
            Cause::SharedRide => "shared_ride",
            Cause::SearchLimit => "search_limit",
            Cause::Skipped => "skipped",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub cause: Cause,
    /// In the traveller's terms.
    pub reason: String,
}

impl Problem {
    pub fn new(cause: Cause, reason: impl Into<String>) -> Problem {
        Problem { cause, reason: reason.into() }
    }
}
