//! What `run.json` says of an assignment.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::formats::Put;

pub const ITERATIONS_HEADER: &str = "iteration,gap,rerouted,seconds\n";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Assignment {
    /// Never empty.
    pub iterations: Vec<Iteration>,
    pub stop: Stop,
    pub wanted_gap: f64,
    pub scale: f64,
    /// Of the directions of links that cars may use, and of those whose volume is above their capacity in some period.
    pub roads: u64,
    pub roads_over_capacity: u64,
    /// The share of the plans' entries to roads that the volumes have in another period, or lack.
    pub misplaced: f64,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Iteration {
    pub gap: f64,
    /// The travellers whose paths changed. In the first iteration that is all of them.
    pub rerouted: u64,
    pub seconds: f64,
    /// The part of those that went to making new times ready for the searches.
    pub prepare: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Stop {
    Gap,
    Iterations,
    Interrupt,
}

/// The text of `iterations.csv`.
pub fn iterations_table(iterations: &[Iteration]) -> Vec<u8> {
    let mut text = Vec::from(ITERATIONS_HEADER);
    for (Iteration { gap, rerouted, seconds, .. }, number) in iterations.iter().zip(1..) {
        text.integer(number)
            .comma()
            .format(format_args!("{gap}"))
            .comma()
            .integer(*rerouted)
            .comma()
            .decimal(*seconds, 3)
            .text("\n");
    }
    text
}

/// To three figures.
pub fn gap_text(gap: f64) -> String {
    match gap {
        0.0 => "0".to_owned(),
        ..1e-6 => format!("{gap:.2e}"),
        _ => format!("{gap:.*}", (2.0 - gap.log10().floor()).max(0.0) as usize),
    }
}

impl Assignment {
    pub fn gap(&self) -> f64 {
        self.iterations.last().map_or(0.0, |last| last.gap)
    }

    fn has_levelled_off(&self) -> bool {
        let earlier = self.iterations.iter().nth_back(5);
        self.iterations
            .last()
            .is_some_and(|last| last.rerouted == 0 || earlier.is_some_and(|then| last.gap > 0.9 * then.gap))
    }

    /// Why it stopped, as a sentence.
    pub fn verdict(&self) -> String {
        let (count, gap, wanted) = (self.iterations.len(), gap_text(self.gap()), self.wanted_gap);
        let iterations = format!("{count} iteration{}", if count == 1 { "" } else { "s" });
        match self.stop {
            Stop::Gap => format!("Converged: the gap is {gap} after {iterations}, within --gap {wanted}."),
            Stop::Iterations => format!("Stopped at the limit of {iterations}: the gap is still {gap}."),
            Stop::Interrupt => {
                format!("Interrupted after {iterations}, at a gap of {gap}; --resume goes on from there.")
            }
        }
    }
}

impl fmt::Display for Assignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (over, all) = (self.roads_over_capacity, self.roads);
        writeln!(
            f,
            "{over} of {all} link directions ({:.1}%) are over capacity in some period.",
            100.0 * over as f64 / all.max(1) as f64
        )?;
        writeln!(f, "{}", self.verdict())?;
        if self.stop == Stop::Iterations && self.has_levelled_off() {
            writeln!(
                f,
                "The gap has levelled off. Where plans are coarse it has a floor, which a larger sample or --period lowers."
            )?;
        }
        Ok(())
    }
}
