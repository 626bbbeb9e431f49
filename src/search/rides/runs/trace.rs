//! From an egress path back to the rides that led to it.

use super::labels::Source;
use super::search::RunScratch;
use crate::network::CallId;
use crate::search::labels::{Layout, Walk};
use crate::search::rides::ends::EgressPath;
use crate::search::rides::setup::RideSetup;

/// One ride of a way.
pub struct Ride {
    /// From the ride before it, if there is one. Its cost may be too high.
    pub walk: Option<Walk>,
    pub boarded: CallId,
    pub run: usize,
    pub alighted: CallId,
}

pub struct TracedRides {
    /// The one that they came by.
    pub access_path: usize,
    /// In order.
    pub rides: Vec<Ride>,
}

impl<L: Layout> RunScratch<L> {
    /// For an egress path of the last search.
    pub fn trace(&self, RideSetup { context, .. }: RideSetup<'_>, egress_path: &EgressPath) -> TracedRides {
        let depart = context.query.depart;
        let mut rides = Vec::new();
        let mut label = egress_path.ride;
        let mut alighted = egress_path.call;
        loop {
            let aboard = &self.aboard[label];
            let waiting = &self.waiting[aboard.waiting];
            let ride = Ride { walk: None, boarded: aboard.call, run: aboard.run(), alighted };
            let left = match waiting.source {
                Source::Alighted(id) => &self.alighted[id],
                Source::Entrance(access_path) => {
                    rides.push(ride);
                    rides.reverse();
                    return TracedRides { access_path: access_path.index(), rides };
                }
            };
            let from = left.rider.way(left.time, depart);
            let to = waiting.rider.way(waiting.ready, depart);
            let time = to.time - from.time - context.graph().pace().boarding;
            let walk = Walk { time, length: to.walked - from.walked, cost: to.cost - from.cost };
            rides.push(Ride { walk: Some(walk), ..ride });
            label = left.ride;
            alighted = left.call;
        }
    }
}
