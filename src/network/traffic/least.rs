//! Lower bounds on the times of roads.

use super::times::{CELL, Road, Timing, Traffic, TurnTiming};
use crate::base::{Duration, Window};
use crate::network::profile::{self, Piece};
use crate::network::streets::{RoadId, Streets};

impl Traffic {
    /// As [`Traffic::least`] for the whole day, but no more than the road takes without delays. Congestion therefore
    /// leaves it as it is.
    pub fn least_ever(&self, streets: &Streets, road: RoadId) -> Duration {
        let least = self.least(road, Window::ALWAYS);
        if matches!(self.roads[road.index()].timing, Timing::Fixed(_)) {
            return least;
        }
        let posted = self.speeds(streets.original(road)).iter().map(|posted| posted.period.time);
        let undelayed = posted.fold(streets.link(road).free_flow[road.direction()], Duration::min);
        least.min(self.with_luck(undelayed) + self.signal_delay(road))
    }

    /// The least that noise can make of a time.
    fn with_luck(&self, time: Duration) -> Duration {
        Duration::from_ticks((f64::from(time.ticks()) * (1.0 - self.noise)) as u32)
    }

    /// No vehicle that enters a road within `window` gets through all of it, and round any turn, in less.
    pub fn least(&self, road: RoadId, window: Window) -> Duration {
        let least = |timing: &Timing| match timing {
            Timing::Fixed(time) => *time,
            Timing::Varying(id) => {
                let mut cells = (window.start.ticks() / CELL..window.end.ticks().div_ceil(CELL)).rev();
                let by_table =
                    cells.try_fold(Duration::FOREVER, |least, cell| Some(least.min(self.constant(*id, cell)?)));
                let by_profile = |window| profile::least(&self.profiles[id.index()], window);
                by_table.or_else(|| profile::within_cycle(window, self.cycle).map(by_profile).min()).unwrap_or_default()
            }
        };
        let Road { timing, has_exceptions, .. } = &self.roads[road.index()];
        let by_class = if *has_exceptions { &self.exceptions[&road].by_class[..] } else { &[] };
        let timings = by_class.iter().chain([timing]);
        let straight = self.with_luck(timings.clone().map(least).min().unwrap_or_default());
        // A turn may save the delay at signals too.
        let turns = self.savings.get(&road).into_iter().flatten();
        turns
            .flat_map(|turn| timings.clone().map(|timing| self.least_with_turn(*timing, *turn, window)))
            .fold(straight + self.signal_delay(road), Duration::min)
    }

    fn least_with_turn(&self, road: Timing, turn: TurnTiming, window: Window) -> Duration {
        let road = match road {
            Timing::Fixed(time) => &[Piece::always(time)][..],
            Timing::Varying(id) => &self.profiles[id.index()],
        };
        let least = |window| {
            profile::least_with_turn(road, &self.profiles[turn.profile.index()], window, self.noise, self.cycle)
        };
        profile::within_cycle(window, self.cycle).map(least).min().unwrap_or_default() - turn.offset
    }
}
