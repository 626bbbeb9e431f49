//! An assignment's arguments, whether from the command line or through the library.

use super::days::Selection;
use crate::base::Duration;
use crate::formats::Error;
use crate::formats::arguments::{Within, parse_long_duration};
use crate::network::{Capacities, Congestion, Equation};
use crate::run::folder::{Iteration, Stop};
use crate::scenario::Sources;

pub const GAP: Within = Within(0.0, 1.0);
pub const SCALE: Within = Within(0.001, 1e6);
pub const USUAL_GAP: f64 = 0.01;
pub const USUAL_ITERATIONS: u32 = 100;

pub fn parse_period(text: &str) -> Result<Duration, String> {
    let period = parse_long_duration(text)?;
    let is_whole = period == Duration::from_seconds(period.seconds());
    let is_possible = is_whole && (Capacities::LEAST_PERIOD..=Duration::DAY).contains(&period);
    is_possible.then_some(period).ok_or_else(|| "expected whole seconds, from 1min to 24h".to_owned())
}

pub struct Options {
    pub gap: f64,
    /// At least 1.
    pub iterations: usize,
    /// These three replace the source's own.
    pub scale: Option<f64>,
    pub period: Option<Duration>,
    pub equation: Option<Equation>,
    pub selection: Selection,
    pub resumes: bool,
}

impl Options {
    /// A static problem has no modes, no periods and no other times than its own.
    pub fn check_against(&self, sources: &Sources) -> Result<(), Error> {
        let cause = match sources.tntp {
            Some(_) if sources.modes.is_some() || sources.delays.is_some() => {
                "--modes and --delays cannot go with --tntp, whose trips are drives at the files' own costs"
            }
            Some(_) if self.period.is_some() => "--period cannot go with --tntp",
            _ => return Ok(()),
        };
        Err(Error::new(cause))
    }

    pub(super) fn applied_to(&self, mut capacities: Capacities) -> Capacities {
        for road in &mut capacities.roads {
            road.equation = self.equation.unwrap_or(road.equation);
        }
        Capacities {
            scale: self.scale.unwrap_or(capacities.scale),
            period: self.period.unwrap_or(capacities.period),
            ..capacities
        }
    }

    /// Those that bear on the iterations, and not only on when they stop.
    pub(super) fn settings(&self, congestion: &Congestion) -> impl Iterator<Item = (String, String)> {
        let settings = [
            ("--scale", Some(congestion.scale.to_string())),
            ("--period", Some(congestion.period().seconds().to_string())),
            ("--equation", self.equation.map(|equation| equation.to_string())),
            ("--select", (self.selection != Selection::default()).then(|| format!("{:?}", self.selection))),
        ];
        settings.into_iter().filter_map(|(flag, value)| Some((flag.to_owned(), value?)))
    }

    pub(super) fn stop_after(&self, iterations: &[Iteration]) -> Option<Stop> {
        match iterations.last()? {
            last if last.gap <= self.gap => Some(Stop::Gap),
            _ => (iterations.len() >= self.iterations).then_some(Stop::Iterations),
        }
    }
}
