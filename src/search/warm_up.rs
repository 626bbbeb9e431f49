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
        self.gauges.extend(self.gauges.iter().all(|known| known.rates != gauge.rates).then_some(gauge));
    }

    fn add(&mut self, preprocessing: &Preprocessing, program: &'a Program) {
        let Some(letters) = program.letters() else { return };
        let Some(plan) = program.plan(&program.objective) else {
            program.time_goals(preprocessing).goals.iter().for_each(|goal| self.add_gauge(&goal.gauge));
            self.jumps |= letters & LetterSet::of("wi");
            return;
        };
        let gauges = program.objective.gauges(preprocessing, &program.outlook);
        let drive = |needs: &mut Needs<'a>, LastDrive { parking, .. }| match parking {
            Parking::Adjacent => needs.add_gauge(&gauges.road_cost),
            Parking::Anywhere => [&gauges.drive, &gauges.walk].into_iter().for_each(|gauge| needs.add_gauge(gauge)),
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

type Job<'a> = Box<dyn FnOnce() + Send + 'a>;

/// No job waits for a part that another of its stage is building. The slowest are started first.
pub fn warm_up(graph: &Graph, preprocessing: &Preprocessing, programs: &[&Program], uses_horizons: bool) {
    let (bounds, mut needs) = (&preprocessing.bounds, Needs::default());
    programs.iter().for_each(|program| needs.add(preprocessing, program));
    needs.footways |= needs.quickest;
    let (driven, afoot): (Vec<&Gauge>, Vec<&Gauge>) = needs.gauges.iter().partition(|gauge| gauge.has_vehicles());

    let mut first: Vec<Job<'_>> = Vec::new();
    for with_rides in [true, false] {
        let is_needed = driven.iter().any(|gauge| gauge.has_rides() == with_rides);
        if is_needed || (!with_rides && !needs.quickest.is_empty()) {
            first.push(Box::new(move || _ = bounds.hierarchy(graph, with_rides)));
        }
    }
    first.extend(afoot.iter().map(|gauge| Box::new(move || _ = gauge.landmarks(bounds, graph)) as Job<'_>));
    let footways = needs.footways.into_iter();
    first.extend(footways.map(|letter| Box::new(move || _ = preprocessing.afoot(graph, letter)) as Job<'_>));
    first.extend(needs.jumps.into_iter().map(|letter| Box::new(move || _ = bounds.jumps(graph, letter)) as Job<'_>));

    let mut second: Vec<Job<'_>> = Vec::new();
    for gauge in &driven {
        second.push(Box::new(move || {
            if uses_horizons && gauge.has_streets() {
                gauge.fixed_weights(bounds, graph);
            }
            gauge.metric(bounds, graph, Horizon::ALWAYS);
        }));
    }
    second.extend(
        needs
            .quickest
            .into_iter()
            .map(|letter| Box::new(move || _ = preprocessing.afoot(graph, letter).quickest(graph, bounds)) as Job<'_>),
    );
    if driven.iter().any(|gauge| gauge.has_streets())
        && programs.iter().any(|program| program.plan(&program.objective).is_some())
    {
        second.push(Box::new(move || _ = preprocessing.roads(graph)));
    }
    for stage in [first, second] {
        stage.into_iter().par_bridge().for_each(|job| job());
    }
}
