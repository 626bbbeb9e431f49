//! The vehicles that a population owns.

use std::sync::Arc;

use super::problem::{Cause, Problem};
use crate::base::Id;
use crate::network::{PlaceId, VehicleClass};

#[derive(Clone, Copy, Debug)]
pub struct Vehicle {
    pub id: i64,
    pub lot: PlaceId,
    pub type_code: u16,
    pub class: VehicleClass,
}

/// Where cars come from.
#[derive(Clone, Debug)]
pub enum Fleet {
    /// From a vehicle file, in order of id.
    Listed(Arc<Vec<Vehicle>>),
    /// Each that a household names starts at its first activity. A trip that names none takes the car that its
    /// traveller last drove, or else one more.
    AtHome,
    /// Every trip finds one at its origin.
    AtOrigin,
}

impl Fleet {
    pub fn listed(&self, id: &Id) -> Option<&Vehicle> {
        let Fleet::Listed(vehicles) = self else { return None };
        Some(&vehicles[vehicles.binary_search_by_key(&id.number()?, |vehicle| vehicle.id).ok()?])
    }

    /// The same, for a trip that cannot do without it.
    pub(super) fn require(&self, id: &Id) -> Result<&Vehicle, Problem> {
        self.listed(id)
            .ok_or_else(|| Problem::new(Cause::NoVehicle, format!("vehicle {id} is not in the vehicle file")))
    }
}
