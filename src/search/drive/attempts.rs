//! The searches that one drive to the destination may take: with ever wider intervals, and if it is hard, in a
//! corridor.

use super::corridor::CorridorQuery;
use super::destination::{Arrival, Destination, DriveQuery};
use super::from_car::from_car;
use super::phase::{DrivePhase, DriveScratch};
use super::roads::{RoadScratch, RoadSearch};
use super::target::{NextStep, Target, Traced};
use crate::lang::plan::LastDrive;
use crate::search::bounds::Interval;
use crate::search::costs::Cost;
use crate::search::labels::{EarlinessCost, Layout, Way, layouts};
use crate::search::query::{Query, SearchError};

/// A corridor takes about as long as so many labels. The tests' towns are too small to come to that.
const LABELS_BEFORE_CORRIDOR: usize = if cfg!(test) { 16 } else { 2000 };
/// By so much a rough search inflates its bounds.
const ROUGH_OVERDO: f64 = 0.1;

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

struct Attempted {
    verdict: NextStep,
    best: Option<Traced>,
}

impl DrivePhase<'_> {
    /// The best way on from the car to the destination, if one costs no more than `ceiling`.
    pub fn drive_to_destination<L: Layout>(
        &mut self,
        starts: &[Way],
        drive: LastDrive,
        ceiling: Cost,
    ) -> Result<Option<Traced>, SearchError> {
        if !self.suits::<L>(starts) {
            return self.drive_to_destination::<layouts::Cost>(starts, drive, ceiling);
        }
        let context = self.context;
        let has_many_labels = !context.objective.prices.drives_by_time_alone() && context.overdo == 0.0;
        let patience = if has_many_labels { LABELS_BEFORE_CORRIDOR } else { usize::MAX };
        let earlier = self.earlier_interval(starts);
        let mut intervals = earlier.into_iter().chain(self.intervals(starts)).filter(|_| !starts.is_empty());
        while let Some(interval) = intervals.next() {
            let query = DriveQuery { starts, drive, interval, earliness: context.earliness(drive.driving), ceiling };
            let Attempted { verdict, best } = self.attempt::<L>(query, Attempt::Plain { patience })?;
            match verdict {
                NextStep::Done => return Ok(best),
                NextStep::Refine => return self.by_corridor(query, [interval].into_iter().chain(intervals)),
                // A drive that outlasts its own interval is long, and the next one's bounds are loose.
                _ if has_many_labels && Some(interval) != earlier => return self.by_corridor(query, intervals),
                _ => {}
            }
        }
        Ok(None)
    }

    fn earlier_interval(&self, starts: &[Way]) -> Option<Interval> {
        let Query { view, to, .. } = *self.context.query;
        let graph = self.context.graph();
        let depart = starts.iter().map(|start| start.time).min().filter(|_| self.context.uses_intervals)?;
        let metres = graph.streets.space.metres(view.point(self.car), view.point(to));
        self.context.preprocessing.bounds.intervals.earlier(graph, depart, metres)
    }

    fn attempt<L: Layout>(&mut self, query: DriveQuery<'_>, attempt: Attempt) -> Result<Attempted, SearchError> {
        let mut context = self.context;
        let DriveQuery { starts, earliness, .. } = query;
        if attempt == Attempt::Rough {
            context.overdo = ROUGH_OVERDO;
        }
        let DriveScratch { roads, destination, corridor, potential, last_walk, settled, .. } = &mut *self.scratch;
        let pedestrian = DrivePhase::pedestrian(context, &self.ways);
        let roads = roads.get::<RoadScratch<L>>();
        let mut target = Destination::new(context, pedestrian, query, last_walk, destination);
        if attempt == Attempt::Rough {
            target.trust_bounds();
        }
        let mut search = if attempt == Attempt::InCorridor {
            if let NextStep::Widen = target.judge(None) {
                return Ok(Attempted { verdict: NextStep::Widen, best: None });
            }
            let metric = Some(&context.metrics().road_distance).filter(|metric| metric.rates.per_metre_driven > 0);
            let distance = metric.map(|metric| from_car(context, metric, potential));
            *settled += corridor.cut(self.car, CorridorQuery { context, starts, target: &mut target, distance });
            RoadSearch::new(context, starts, earliness, &mut target, roads).within(corridor)
        } else {
            RoadSearch::new(context, starts, earliness, &mut target, roads)
        };
        let patience = if let Attempt::Plain { patience } = attempt { patience } else { usize::MAX };
        let verdict = search.run(self.car, patience, settled)?;
        let traced = |best: Arrival| {
            let mut traced = roads.trace(&best.parked);
            traced.edges.extend(best.walk);
            Traced { way: best.way, ..traced }
        };
        Ok(Attempted { verdict, best: target.best.map(traced) })
    }

    /// The corridor's ceiling is the cost of a way that is found by keeping only the cheapest label of each road.
    fn by_corridor(
        &mut self,
        query: DriveQuery<'_>,
        intervals: impl Iterator<Item = Interval>,
    ) -> Result<Option<Traced>, SearchError> {
        let rough = self
            .attempt::<layouts::Cost>(DriveQuery { earliness: EarlinessCost::IRRELEVANT, ..query }, Attempt::Rough)?
            .best;
        let mut ceiling = rough.map_or(query.ceiling, |rough| rough.way.cost);
        for interval in intervals {
            while let Attempted { verdict: NextStep::Done, best } =
                self.attempt::<layouts::Cost>(DriveQuery { interval, ceiling, ..query }, Attempt::InCorridor)?
            {
                if best.is_some() || ceiling == query.ceiling {
                    return Ok(best);
                }
                // That way was one that the rule against dawdling shuts out.
                ceiling = (ceiling + Cost(ceiling.0 / 16) + Cost::LEAST).min(query.ceiling);
            }
        }
        Ok(None)
    }
}
