//! The problem file of the 1999 dialect, and the warnings that go with it.

use crate::formats::output::Put;
use crate::formats::transims::demand_cells::{location, number};
use crate::formats::transims::mode_map::ModeStrings;
use crate::planner::{ActivityTime, Anomaly, Conventions, TravellerDay, anomalies};

pub struct AnomalyFile {
    pub mode_strings: ModeStrings,
    pub warns: bool,
}

impl AnomalyFile {
    pub fn write(&self, day: TravellerDay<'_>, conventions: &Conventions, out: &mut Vec<u8>, messages: &mut Vec<u8>) {
        for (index, anomaly) in anomalies(day.person, day.plan, conventions) {
            let warning = self.write_anomaly(day, index, anomaly, out);
            if self.warns {
                messages.text("#WARNING (1) in [ROUTER]: ").text(&warning).text("\n");
            }
        }
    }

    /// Writes the record of the chapter's section 5.6.4, and gives its warning.
    fn write_anomaly(&self, day: TravellerDay<'_>, index: usize, anomaly: Anomaly, out: &mut Vec<u8>) -> String {
        let TravellerDay { person, plan, .. } = day;
        let household = number(day.household);
        let traveller = number(&person.id);
        let stay = person.stays.get(index);
        let trip = index.checked_sub(1).map(|trip| &person.trips[trip]);
        let trip_number = trip.map(|trip| trip.number).or(stay.map(|stay| stay.number)).unwrap_or(0);
        let activity = stay.map_or(trip_number, |stay| stay.activity.id);
        let mut record = |has_plan: bool, kind: u8, fields: &[String]| {
            let (trip, leg) = if has_plan { (trip_number, 1) } else { (-1, -1) };
            out.format(format_args!("{household} {traveller} {activity} {trip} {leg} {kind} {}", fields.len()));
            for field in fields {
                out.text(" ").text(field);
            }
            out.text("\n");
        };
        match (anomaly, trip) {
            (Anomaly::NoPath, Some(trip)) => {
                let from = location(&trip.from);
                let to = location(&trip.to);
                let depart = plan.outcomes[index - 1].depart.seconds();
                let mode =
                    self.mode_strings.get(&trip.travel.mode).cloned().unwrap_or_else(|| trip.travel.mode.to_string());
                record(
                    false,
                    1,
                    &[from.to_string(), "1".into(), to.to_string(), "1".into(), mode.clone(), depart.to_string()],
                );
                format!(
                    "No path found for activity {household} {traveller} {activity} between {from} (ActLoc) and {to} (ActLoc), mode {mode} departing {depart}"
                )
            }
            (Anomaly::InvalidTime { which, lower, upper, actual }, _) => {
                record(true, 2, &[which as u32, lower, upper, actual].map(|field| field.to_string()));
                let (what, bound) = match which {
                    ActivityTime::Start => ("Start", "Start Time"),
                    ActivityTime::End => ("End", "End Time"),
                    ActivityTime::Duration => ("Duration", "Duration"),
                };
                format!(
                    "Traveler {traveller}'s activity choices infeasible: {what} of activity at time {actual} but {bound} bound is ({lower}, {upper})"
                )
            }
            (Anomaly::InvalidSharedRideTime { arrive, latest_start, stop }, _) => {
                let [arrive, latest_start, stop] = [arrive, latest_start, stop].map(|time| time.seconds().to_string());
                let warning = format!(
                    "Traveler {traveller}'s shared ride to activity {activity} arrives at {arrive} but it must start by {latest_start} and ends at {stop}"
                );
                record(true, 4, &[arrive, latest_start, stop]);
                warning
            }
            (Anomaly::InvalidSharedRide | Anomaly::NoPath, _) => {
                record(false, 3, &[]);
                format!(
                    "Traveler {traveller}'s shared ride to activity {activity} does not match any of the driver's activities"
                )
            }
        }
    }
}
