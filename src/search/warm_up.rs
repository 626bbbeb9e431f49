//! Building on all threads what a batch's searches would otherwise build on first use, one at a time.

use rayon::prelude::*;

use super::bounds::{Gauge, Horizon};
use super::program::Program;
use super::setup::Preprocessing;
use crate::base::{Letter, LetterSet};
use crate::lang::plan::{Branch, Closing, Fetch, LastDrive, Opening, Parking, Rides};
use crate::network::Graph;

#[derive(Default)]
struct Needs<'a> {
    gauges: Vec<&'a Gauge>,
    footways: LetterSet,
    quickest: LetterSet,
    jumps: LetterSet,
}

impl<'a> Needs<'a> {
    fn add_gauge(&mut self, gauge: &'a Gauge) {
        if self.gauges.iter().all(|known| known.rates != gauge.rates) {
            self.gauges.push(gauge);
        }
    }

    fn add(&mut self, preprocessing: &Preprocessing, program: &'a Program) {
        let Some(letters) = program.letters() else { return };
        let Some(plan) = program.plan(&program.objective) else {
            for goal in program.time_goals(preprocessing).goals.iter() {
                self.add_gauge(&goal.gauge);
            }
            self.jumps |= letters & LetterSet::of("wi");
            return;
        };
        let gauges = program.objective.gauges(preprocessing, &program.outlook);
        let drive = |needs: &mut Needs<'a>, LastDrive { parking, .. }| match parking {
            Parking::Adjacent => needs.add_gauge(&gauges.road_cost),
            Parking::Anywhere => {
                for gauge in [&gauges.drive, &gauges.walk] {
                    needs.add_gauge(gauge);
                }
            }
        };
        for branch in &plan.branches {
            match branch {
                Branch::Walk => self.quickest |= Letter::WALK.into(),
                Branch::Cycle => self.quickest |= Letter::BICYCLE.into(),
                Branch::Drive(Fetch { .. }, last) if letters.contains(Letter::CAR) => {
                    self.footways |= Letter::WALK.into();
                    drive(self, *last);
                }
                Branch::Rides(Rides { opening, closing, .. }) if letters.meets(LetterSet::TRANSIT) => {
                    self.quickest |= Letter::WALK.into();
                    self.add_gauge(if *closing == Closing::Streets { &gauges.whole } else { &gauges.rides });
                    if let Opening::ParkAndRide { .. } = opening {
                        self.add_gauge(&gauges.road_time);
                    }
                    if let Closing::Car(last) = closing {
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
    }
}

/// No job waits for a part that another of its stage is building. The slowest are started first.
pub fn warm_up(graph: &Graph, preprocessing: &Preprocessing, programs: &[&Program], uses_horizons: bool) {
    let bounds = &preprocessing.bounds;
    let mut needs = Needs::default();
    for program in programs {
        needs.add(preprocessing, program);
    }
    let (driven, afoot): (Vec<&Gauge>, Vec<&Gauge>) = needs.gauges.iter().partition(|gauge| gauge.has_vehicles());

    let mut first = Jobs::default();
    if driven.iter().any(|gauge| gauge.has_rides()) {
        first.add(|| bounds.hierarchy(graph, true));
    }
    if driven.iter().any(|gauge| !gauge.has_rides()) || !needs.quickest.is_empty() {
        first.add(|| bounds.hierarchy(graph, false));
    }
    for gauge in afoot {
        first.add(|| gauge.landmarks(bounds, graph));
    }
    for letter in needs.footways | needs.quickest {
        first.add(move || preprocessing.afoot(graph, letter));
    }
    for letter in needs.jumps {
        first.add(move || bounds.jumps(graph, letter));
    }
    first.run();

    let mut second = Jobs::default();
    for gauge in &driven {
        second.add(move || {
            if uses_horizons && gauge.has_streets() {
                gauge.fixed_weights(bounds, graph);
            }
            gauge.metric(bounds, graph, Horizon::ALWAYS)
        });
    }
    for letter in needs.quickest {
        second.add(move || preprocessing.afoot(graph, letter).quickest(graph, bounds));
    }
    let any_has_plan = programs.iter().any(|program| program.plan(&program.objective).is_some());
    if any_has_plan && driven.iter().any(|gauge| gauge.has_streets()) {
        second.add(|| preprocessing.roads(graph));
    }
    second.run();
}
