//! What all threads have counted, added up.

use std::time::Duration;

use super::worker::Worker;
use crate::base::Id;
use crate::formats::ModeDefinition;
use crate::formats::results::loads::Loads;
use crate::run::folder::Counts;
use crate::scenario::Scenario;

pub struct Totals {
    pub counts: Counts,
    pub loads: Loads,
    pub search_time: Duration,
    pub slowest_trip: Duration,
}

impl Totals {
    pub fn of(mut workers: Vec<Worker<'_>>, scenario: &Scenario) -> Totals {
        let first = workers.first_mut().map(|worker| std::mem::take(&mut worker.loads));
        let loads = first.unwrap_or_else(|| Loads::new(&scenario.supply.graph));
        let mut totals =
            Totals { counts: Counts::default(), loads, search_time: Duration::ZERO, slowest_trip: Duration::ZERO };
        for Worker { scratch, loads, counts, by_mode, .. } in workers {
            let by_mode = by_mode.into_iter().map(|(mode, counts)| (caption(&mode, scenario), counts)).collect();
            totals.counts.add(&Counts { labels_settled: scratch.settled, by_mode, ..counts });
            totals.loads.add(&loads);
            totals.search_time += scratch.elapsed;
            totals.slowest_trip = totals.slowest_trip.max(scratch.longest);
        }
        totals
    }
}

/// A code says little, so it is shown with its expression.
fn caption(mode: &Id, scenario: &Scenario) -> String {
    match scenario.mode_definitions.get(mode).and_then(ModeDefinition::language) {
        Some(language) if mode.number().is_some() => {
            let texts: Vec<&str> = language.alternatives.iter().map(|alternative| alternative.text.as_str()).collect();
            format!("{mode} = {}", texts.join(" > "))
        }
        _ => mode.to_string(),
    }
}
