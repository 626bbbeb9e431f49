//! What a node does to those who pass it.

use super::access::{ALL, NO_CARS, NOBODY, ON_FOOT, Passage, meaning};
use super::list::Tags;
use super::schedule::{Closures, Reading, Schedule, most_and_closures};
use crate::network::Access::{No, Private, Yes};
use crate::network::Layer;

pub struct Barrier {
    /// The most that it allows at any hour. A cyclist's is for getting a bicycle past in any way.
    pub passage: Passage,
    /// By layer.
    pub closures: [Closures; 3],
}

/// Who gets past a kind of barrier, where no other tag says. `None` for a kind with no such convention.
fn usual(kind: &str) -> Option<Passage> {
    Some(match kind {
        "gate" | "lift_gate" | "swing_gate" | "sliding_gate" | "sliding_beam" | "bump_gate" | "hampshire_gate"
        | "toll_booth" | "border_control" | "checkpoint" | "cattle_grid" | "height_restrictor" | "entrance"
        | "sally_port" | "coupure" | "kerb" | "spikes" | "no" => ALL,
        "bollard" | "block" | "cycle_barrier" | "motorcycle_barrier" | "bus_trap" | "sump_buster" | "chain"
        | "rope" | "bar" | "planter" | "jersey_barrier" | "log" | "post" | "wicket_gate" | "kent_carriage_gap"
        | "tank_trap" => NO_CARS,
        "stile" | "horse_stile" | "turnstile" | "full-height_turnstile" | "kissing_gate" => ON_FOOT,
        "wall" | "city_wall" | "retaining_wall" | "fence" | "hedge" | "ditch" | "debris" | "guard_rail"
        | "cable_barrier" | "handrail" => NOBODY,
        _ => return None,
    })
}

impl Tags<'_> {
    /// `None` where all get past at all hours.
    pub fn barrier(self, reading: &mut Reading<'_>) -> Option<Barrier> {
        let kind = self.get("barrier")?;
        let barrier = match self.schedule(true, reading, |tags| tags.passage(kind)) {
            Schedule::Always(ALL) => return None,
            Schedule::Always(passage) => Barrier { passage, closures: Default::default() },
            Schedule::Periods(periods) => {
                let all = [0, 1, 2].map(|layer| most_and_closures(&periods, |passage| passage[layer]));
                Barrier { passage: all.each_ref().map(|(most, _)| *most), closures: all.map(|(_, closures)| closures) }
            }
        };
        Some(barrier)
    }

    fn passage(self, kind: &str) -> Passage {
        // Any other kind implies `access=no`, which an `access` tag replaces.
        let unless_stated = if self.get("access").and_then(meaning).is_some() { ALL } else { NOBODY };
        let usual = usual(kind).unwrap_or(unless_stated);
        let mut passage = Layer::ALL.map(|layer| self.access(layer, None, usual[layer as usize]));
        if self.is("locked", &["yes"]) {
            // A right of way is no key. But a tag for walkers or cyclists alone says that they get round.
            let own_keys = [Some("foot"), Some("bicycle"), None];
            for (access, key) in passage.iter_mut().zip(own_keys) {
                if key.and_then(|key| meaning(self.get(key)?)) != Some(Yes) {
                    *access = (*access).min(Private);
                }
            }
        }
        let can_be_pushed = match self.get("bicycle") {
            Some("dismount") => true,
            Some("no") => false,
            _ => usual[Layer::Bicycle as usize] != No,
        };
        let [walk, bicycle, car] = passage;
        [walk, if can_be_pushed { bicycle.max(walk) } else { bicycle }, car]
    }

    /// By direction along its ways: whether it has traffic signals.
    pub fn signals(self) -> Option<[bool; 2]> {
        let direction = self.get("traffic_signals:direction").or(self.get("direction"));
        self.is("highway", &["traffic_signals"]).then(|| [direction != Some("backward"), direction != Some("forward")])
    }
}
