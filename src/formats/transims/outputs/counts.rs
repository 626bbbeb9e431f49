//! The counts that end the Router's report.

use std::collections::BTreeMap;

use super::problems::ProblemCode;
use crate::formats::transims::plans::{PlanMode, TripPlan};

#[derive(Default)]
pub struct RouterCounts {
    /// Those that were routed, whether or not they got a plan.
    pub trips: u64,
    pub activities: u64,
    pub old_legs: u64,
    legs: u64,
    /// The Router counts a written trip by its second leg.
    second_legs: u64,
    drives: u64,
    problems: BTreeMap<ProblemCode, u64>,
}

impl RouterCounts {
    pub fn add_plan(&mut self, plan: &TripPlan) {
        for (leg, _) in plan.legs() {
            self.legs += 1;
            self.second_legs += u64::from(leg.number == 2);
        }
    }

    pub fn add_drives(&mut self, plan: &TripPlan) {
        self.drives += plan.legs().filter(|(leg, _)| leg.is_driver && leg.mode == PlanMode::CAR).count() as u64;
    }

    pub fn add_problem(&mut self, code: ProblemCode) {
        *self.problems.entry(code).or_default() += 1;
    }

    pub fn add(&mut self, other: RouterCounts) {
        self.trips += other.trips;
        self.activities += other.activities;
        self.old_legs += other.old_legs;
        self.legs += other.legs;
        self.second_legs += other.second_legs;
        self.drives += other.drives;
        for (code, count) in other.problems {
            *self.problems.entry(code).or_default() += count;
        }
    }

    pub fn problems(&self) -> u64 {
        self.problems.values().sum()
    }

    pub fn lines(&self, households: u64) -> Vec<String> {
        let counts = [
            ("Trips Processed", Some(self.trips)),
            ("Activities Processed", Some(self.activities).filter(|count| *count > 0)),
            ("Households Processed", Some(households)),
            ("Vehicle Trips Saved", Some(self.drives)),
            ("Input Plans", Some(self.old_legs).filter(|count| *count > 0)),
            ("Output Plans", Some(self.legs)),
            ("Output Trips", Some(self.second_legs)),
        ];
        let mut lines: Vec<String> =
            counts.into_iter().filter_map(|(what, count)| Some(format!("Number of {what} = {}", count?))).collect();
        let problems = self.problems();
        let percent = |part: u64, whole: u64| 100.0 * part as f64 / whole as f64;
        if problems > 0 && self.trips > 0 {
            lines.push(format!("Percent of Total Trips with Problems = {:.1}%", percent(problems, self.trips)));
        }
        lines.push(format!("Total Number of Problems = {problems}"));
        for (ProblemCode { number, name }, count) in &self.problems {
            lines.push(format!("Number of {name} (#{number}) Problems = {count} ({:.1}%)", percent(*count, problems)));
        }
        lines
    }
}
