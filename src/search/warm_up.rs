//! Building on all threads what a batch's searches would otherwise build on first use, one at a time.

use rayon::prelude::*;

use super::bounds::{Interval, Metric};
use super::program::Program;
use super::setup::Preprocessing;
use crate::base::{Letter, LetterSet, release_freed_memory};
use crate::lang::plan::{AccessPhase, Branch, EgressPhase, LastDrive, Parking, Rides, WalkToCar};
use crate::network::Graph;

#[derive(Default)]
struct Needs<'a> {
    metrics: Vec<&'a Metric>,
    footways: LetterSet,
    walk_hierarchy: LetterSet,
    shortcuts: LetterSet,
}

impl<'a> Needs<'a> {
    fn add_metric(&mut self, metric: &'a Metric) {
        if self.metrics.iter().all(|known| known.rates != metric.rates) {
            self.metrics.push(metric);
        }
    }

    fn add(&mut self, preprocessing: &Preprocessing, program: &'a Program) {
        let Some(letters) = program.letters() else { return };
        let Some(plan) = program.plan(&program.objective) else {
            for goal in program.time_goals(preprocessing).goals.iter() {
                self.add_metric(&goal.metric);
            }
            self.shortcuts |= letters & LetterSet::of("wi");
            return;
        };
        let metrics = program.objective.metrics(preprocessing, &program.stage_graph);
        let drive = |needs: &mut Needs<'a>, LastDrive { parking, .. }| match parking {
            Parking::Adjacent => needs.add_metric(&metrics.road_cost),
            Parking::Anywhere => {
                for metric in [&metrics.drive, &metrics.walk] {
                    needs.add_metric(metric);
                }
            }
        };
        for branch in &plan.branches {
            match branch {
                Branch::Walk => self.walk_hierarchy |= Letter::WALK.into(),
                Branch::Cycle => self.walk_hierarchy |= Letter::BICYCLE.into(),
                Branch::Drive(WalkToCar { .. }, last) if letters.contains(Letter::CAR) => {
                    self.footways |= Letter::WALK.into();
                    drive(self, *last);
                }
                Branch::Rides(Rides { access_phase, egress_phase, .. }) if letters.meets(LetterSet::TRANSIT) => {
                    self.walk_hierarchy |= Letter::WALK.into();
                    self.add_metric(if *egress_phase == EgressPhase::Streets {
                        &metrics.whole
                    } else {
                        &metrics.rides
                    });
                    if let AccessPhase::ParkAndRide { .. } = access_phase {
                        self.add_metric(&metrics.road_time);
                    }
                    if let EgressPhase::Car(last) = egress_phase {
                        drive(self, *last);
                    }
                }
                Branch::Drive(..) | Branch::Rides(_) => {}
            }
        }
    }
}

/// Work that can be done side by side.
#[derive(Default)]
struct Jobs<'a>(Vec<Box<dyn FnOnce() + Send + 'a>>);

impl<'a> Jobs<'a> {
    fn add<T>(&mut self, build: impl FnOnce() -> T + Send + 'a) {
        self.0.push(Box::new(|| _ = build()));
    }

    /// They are started in the order in which they were added.
    fn run(self) {
        self.0.into_iter().par_bridge().for_each(|job| job());
        release_freed_memory();
    }
}

/// No job waits for a part that another of its stage is building. The slowest are started first.
pub fn warm_up(graph: &Graph, preprocessing: &Preprocessing, programs: &[&Program], uses_intervals: bool) {
    let bounds = &preprocessing.bounds;
    let mut needs = Needs::default();
    for program in programs {
        needs.add(preprocessing, program);
    }
    let (driven, afoot): (Vec<&Metric>, Vec<&Metric>) = needs.metrics.iter().partition(|metric| metric.has_vehicles());

    let mut first = Jobs::default();
    if driven.iter().any(|metric| metric.has_rides()) {
        first.add(|| bounds.hierarchy(graph, true));
    }
    if driven.iter().any(|metric| !metric.has_rides()) || !needs.walk_hierarchy.is_empty() {
        first.add(|| bounds.hierarchy(graph, false));
    }
    for metric in afoot {
        first.add(|| metric.landmarks(bounds, graph));
    }
    for letter in needs.footways | needs.walk_hierarchy {
        first.add(move || preprocessing.walk_tables(graph, letter));
    }
    for letter in needs.shortcuts {
        first.add(move || bounds.shortcuts(graph, letter));
    }
    first.run();

    let mut second = Jobs::default();
    for metric in &driven {
        second.add(move || {
            if uses_intervals && metric.has_streets() {
                metric.fixed_weights(bounds, graph);
            }
            metric.customised(bounds, graph, Interval::ALWAYS)
        });
    }
    for letter in needs.walk_hierarchy {
        second.add(move || preprocessing.walk_tables(graph, letter).walk_hierarchy(graph, bounds));
    }
    let any_has_plan = programs.iter().any(|program| program.plan(&program.objective).is_some());
    if any_has_plan && driven.iter().any(|metric| metric.has_streets()) {
        second.add(|| preprocessing.roads(graph));
    }
    second.run();
}
