//! What all threads have counted, added up.

use std::collections::BTreeMap;
use std::time::Duration;

use super::worker::Worker;
use crate::base::Id;
use crate::formats::ModeDefinition;
use crate::formats::results::loads::Loads;
use crate::run::folder::Counts;
use crate::search::Scratch;

#[derive(Default)]
pub struct Totals {
    pub counts: Counts,
    /// `None` until a thread has run.
    pub loads: Option<Loads>,
    pub effort: Effort,
}

/// What searches have taken.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    pub labels_settled: u64,
    pub time: Duration,
    pub slowest_trip: Duration,
}

impl Effort {
    pub fn of(scratch: &Scratch) -> Effort {
        Effort { labels_settled: scratch.settled, time: scratch.elapsed, slowest_trip: scratch.longest }
    }

    pub fn add(&mut self, other: Effort) {
        self.labels_settled += other.labels_settled;
        self.time += other.time;
        self.slowest_trip = self.slowest_trip.max(other.slowest_trip);
    }
}

impl Totals {
    pub(super) fn add(&mut self, worker: Worker<'_>, definitions: &BTreeMap<Id, ModeDefinition>) {
        let Worker { scratch, loads, counts, by_mode, .. } = worker;
        let by_mode = by_mode.into_iter().map(|(mode, counts)| (caption(&mode, definitions), counts)).collect();
        self.counts.add(&Counts { by_mode, ..counts });
        match &mut self.loads {
            Some(sum) => sum.add(&loads),
            None => self.loads = Some(loads),
        }
        self.effort.add(Effort::of(&scratch));
    }
}

/// A code says little, so it is shown with its expression.
fn caption(mode: &Id, definitions: &BTreeMap<Id, ModeDefinition>) -> String {
    match definitions.get(mode).and_then(ModeDefinition::language) {
        Some(language) if mode.number().is_some() => {
            let texts: Vec<&str> = language.alternatives.iter().map(|alternative| alternative.text.as_str()).collect();
            format!("{mode} = {}", texts.join(" > "))
        }
        _ => mode.to_string(),
    }
}
