//! The runs of trips, on the run's clock.

use super::days::{DAYS, LAST_START, ServiceDay, TODAY};
use super::frequencies;
use super::trips::Trips;
use crate::base::Time;

/// One run of a trip on one service day.
#[derive(Clone, Copy)]
pub struct TripRun {
    pub trip: usize,
    pub day: usize,
    /// What to add to the trip's times, in ticks.
    shift: i64,
}

#[derive(Clone, Copy)]
pub struct Runs<'a> {
    pub trips: &'a Trips,
    pub days: &'a [ServiceDay; DAYS],
}

impl TripRun {
    /// In ticks from the run's midnight, which it may lie before.
    pub fn shifted(self, time: Time) -> i64 {
        i64::from(time.ticks()) + self.shift
    }
}

impl<'a> Runs<'a> {
    /// Those of a trip on a day.
    pub fn of(self, trip: usize, day: usize) -> impl Iterator<Item = TripRun> + 'a {
        let own = &self.trips.all[trip];
        let shift = self.days[day].shift.filter(|_| own.days[day] && !own.is_broken);
        shift.into_iter().flat_map(move |shift| {
            let first = i64::from(own.times[0][1].ticks());
            frequencies::starts(own).map(move |start| TripRun {
                trip,
                day,
                shift: shift + i64::from(start.ticks()) - first,
            })
        })
    }

    /// Those that can be boarded within the run's day.
    pub fn all(self) -> impl Iterator<Item = TripRun> + 'a {
        let runs = (0..self.trips.all.len()).flat_map(move |trip| (0..DAYS).flat_map(move |day| self.of(trip, day)));
        runs.filter(move |run| {
            let is_too_late = run.day > TODAY && self.departure(*run) > LAST_START.ticks().into();
            !is_too_late && self.calls_past(*run) + 2 <= self.trips.all[run.trip].times.len()
        })
    }

    pub fn departure(self, run: TripRun) -> i64 {
        run.shifted(self.trips.all[run.trip].times[0][1])
    }

    pub fn arrival(self, run: TripRun) -> i64 {
        let times = &self.trips.all[run.trip].times;
        run.shifted(times[times.len() - 1][0])
    }

    /// How many of its calls were made before the run's day began.
    pub fn calls_past(self, run: TripRun) -> usize {
        self.trips.all[run.trip].times.partition_point(|[_, departure]| run.shifted(*departure) < 0)
    }
}
