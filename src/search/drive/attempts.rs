//! The searches that one drive to the destination may take: with ever wider horizons, and if it is hard, in a corridor.

use super::corridor::Survey;
use super::destination::{Arrival, Destination};
use super::from_car::from_car;
use super::phase::{DriveScratch, Motorist, Traced};
use super::roads::{RoadScratch, RoadSearch};
use super::target::{Target, Verdict};
use crate::lang::plan::LastDrive;
use crate::search::bounds::Horizon;
use crate::search::costs::Cost;
use crate::search::labels::{Layout, Lead, Way, layouts};
use crate::search::query::{Miss, Query};

/// A corridor takes about as long as so many labels. The tests' towns are too small to come to that.
const LABELS_BEFORE_CORRIDOR: usize = if cfg!(test) { 16 } else { 2000 };
/// By so much a rough search inflates its bounds.
const ROUGH_OVERDO: f64 = 0.1;

/// One search from the car to the destination.
#[derive(Clone, Copy)]
struct Leg<'a> {
    starts: &'a [Way],
    drive: LastDrive,
    horizon: Horizon,
    lead: Lead,
    ceiling: Cost,
}

#[derive(Clone, Copy, PartialEq)]
enum Attempt {
    /// It asks to be refined once it has more labels than this.
    Plain {
        patience: usize,
    },
    /// For a good way, and not the best.
    Rough,
    InCorridor,
}

impl Motorist<'_> {
    /// The best way on from the car to the destination, if one costs no more than `ceiling`.
    pub fn drive_to_destination<L: Layout>(
        &mut self,
        starts: &[Way],
        drive: LastDrive,
        ceiling: Cost,
    ) -> Result<Option<Traced>, Miss> {
        if !self.suits::<L>(starts) {
            return self.drive_to_destination::<layouts::Cost>(starts, drive, ceiling);
        }
        let context = self.context;
        let has_many_labels = !context.objective.prices.drives_by_time_alone() && context.overdo == 0.0;
        let patience = if has_many_labels { LABELS_BEFORE_CORRIDOR } else { usize::MAX };
        let earlier = self.earlier_horizon(starts);
        let mut horizons = earlier.into_iter().chain(self.horizons(starts)).filter(|_| !starts.is_empty());
        while let Some(horizon) = horizons.next() {
            let leg = Leg { starts, drive, horizon, lead: context.lead(drive.driving), ceiling };
            match self.attempt::<L>(leg, Attempt::Plain { patience })? {
                (Verdict::Done, best) => return Ok(best),
                (Verdict::Refine, _) => return self.by_corridor(leg, [horizon].into_iter().chain(horizons)),
                // A drive that outlasts its own horizon is long, and the next one's bounds are loose.
                _ if has_many_labels && Some(horizon) != earlier => return self.by_corridor(leg, horizons),
                _ => {}
            }
        }
        Ok(None)
    }

    fn earlier_horizon(&self, starts: &[Way]) -> Option<Horizon> {
        let (Query { view, to, .. }, graph) = (*self.context.query, self.context.graph());
        let depart = starts.iter().map(|start| start.time).min().filter(|_| self.context.uses_horizons)?;
        let metres = graph.streets.space.metres(view.point(self.car), view.point(to));
        self.context.preprocessing.bounds.horizons.earlier(graph, depart, metres)
    }

    fn attempt<L: Layout>(&mut self, leg: Leg<'_>, attempt: Attempt) -> Result<(Verdict, Option<Traced>), Miss> {
        let (mut context, Leg { starts, drive, horizon, lead, ceiling }) = (self.context, leg);
        if attempt == Attempt::Rough {
            context.overdo = ROUGH_OVERDO;
        }
        let DriveScratch { roads, destination, corridor, potential, last_walk, settled, .. } = &mut *self.scratch;
        let (who, roads) = (Motorist::pedestrian(context, &self.ways), roads.get::<RoadScratch<L>>());
        let mut target =
            Destination::new(context, (who, last_walk), (drive.parking, horizon), (starts, ceiling), destination);
        if attempt == Attempt::Rough {
            target.trust_bounds();
        }
        let mut search = if attempt == Attempt::InCorridor {
            if let Verdict::Widen = target.judge(None) {
                return Ok((Verdict::Widen, None));
            }
            let gauge = Some(&context.gauges().road_distance).filter(|gauge| gauge.rates.per_metre_driven > 0);
            let distance = gauge.map(|gauge| from_car(context, gauge, potential));
            *settled += corridor.cut(self.car, Survey { context, starts, target: &mut target, distance });
            RoadSearch::new(context, starts, lead, &mut target, roads).within(corridor)
        } else {
            RoadSearch::new(context, starts, lead, &mut target, roads)
        };
        let patience = if let Attempt::Plain { patience } = attempt { patience } else { usize::MAX };
        let verdict = search.run(self.car, patience, settled)?;
        let traced = |best: Arrival| {
            let (start, mut edges) = roads.trace(&best.parked);
            edges.extend(best.walk);
            Traced { start, way: best.way, edges }
        };
        Ok((verdict, target.best.map(traced)))
    }

    /// The corridor's ceiling is the cost of a way that is found by keeping only the cheapest label of each road.
    fn by_corridor(&mut self, leg: Leg<'_>, horizons: impl Iterator<Item = Horizon>) -> Result<Option<Traced>, Miss> {
        let (_, rough) = self.attempt::<layouts::Cost>(Leg { lead: Lead::IRRELEVANT, ..leg }, Attempt::Rough)?;
        let mut ceiling = rough.map_or(leg.ceiling, |rough| rough.way.cost);
        for horizon in horizons {
            while let (Verdict::Done, best) =
                self.attempt::<layouts::Cost>(Leg { horizon, ceiling, ..leg }, Attempt::InCorridor)?
            {
                if best.is_some() || ceiling == leg.ceiling {
                    return Ok(best);
                }
                // That way was one that the rule against dawdling shuts out.
                ceiling = (ceiling + Cost(ceiling.0 / 16) + Cost::LEAST).min(leg.ceiling);
            }
        }
        Ok(None)
    }
}
