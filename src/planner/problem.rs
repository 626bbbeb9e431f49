//! Why a trip has no plan.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    NoPath,
    Late,
    UnknownMode,
    UnknownLocation,
    OffNetwork,
    NoVehicle,
    CarElsewhere,
    CarInUse,
    NoParkAndRideLot,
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
            Cause::NoPath => "no_path",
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
