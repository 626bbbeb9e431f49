//! From the means of a link delay file to the periods of roads and turns.

use super::control::Control;
use super::ranges;
use super::settings::TimeFormat;
use crate::base::{Duration, Time, Window};
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::formats::table::value;
use crate::network::{Movement, Period, TurnDelay, interpolate};

/// With the line that gave it.
#[derive(Clone, Copy)]
pub struct Mean {
    pub window: Window,
    pub time: Duration,
    pub volume: f32,
    pub line: u32,
}

pub struct Averager<'a> {
    log: &'a InputLog,
    file: String,
    interpolates: bool,
    span: Option<Window>,
}

/// That for which delays are kept, if later times wrap round at its end.
pub fn span(control: &Control<'_>) -> Option<Window> {
    const END: &str = "LINK_DELAY_END_TIME";
    let unit = TimeFormat::of(control).unit();
    let start = control.parsed("LINK_DELAY_START_TIME", "a time", |text| ranges::start_time(text, unit).ok());
    let end = control.parsed(END, "a time after the start", |text| {
        value::time(text, unit).ok().filter(|end| *end > start.unwrap_or_default())
    });
    let span = Window { start: start.unwrap_or_default(), end: end.unwrap_or(Time::ZERO + Duration::DAY) };
    (control.follows_router || start.or(end).is_some()).then_some(span)
}

impl<'a> Averager<'a> {
    pub fn new(control: &Control<'a>, file: &str) -> Averager<'a> {
        Averager {
            log: control.log,
            file: file.to_owned(),
            interpolates: control.is_on("INTERPOLATE_LINK_DELAYS"),
            span: span(control),
        }
    }

    pub fn cycle(&self) -> Option<Duration> {
        self.span.map(|span| span.end - Time::ZERO)
    }

    /// A mean with no volume is left out if it is under half the free-flow time.
    pub fn road(&self, means: &[Mean], free_flow: Duration) -> Vec<Mean> {
        let mut means = self.in_order(means);
        means.retain(|mean| mean.volume > 0.0 || mean.time + mean.time >= free_flow);
        means
    }

    /// A turn's means are those of its whole `road`, for the vehicles that take it.
    pub fn turn(&self, movement: Movement, means: &[Mean], road: &[Period], free_flow: Duration) -> TurnDelay {
        let means = self.in_order(means);
        let of_road = |mean: &Mean| {
            road.binary_search_by_key(&mean.window, |period| period.window).map_or(free_flow, |at| road[at].time)
        };
        let offset = means.iter().map(|mean| of_road(mean) - mean.time).max().unwrap_or_default();
        let flat = means.iter().map(|mean| Period::constant(mean.window, mean.time + offset - of_road(mean)));
        TurnDelay { movement, periods: self.periods(flat.collect(), offset), offset }
    }

    /// `usual` is the time where there is no period.
    pub fn periods(&self, flat: Vec<Period>, usual: Duration) -> Vec<Period> {
        if self.interpolates { interpolate(&flat, usual) } else { flat }
    }

    /// Where times wrap round, the means of one period are averaged by volume. Any other overlap is a fault.
    fn in_order(&self, means: &[Mean]) -> Vec<Mean> {
        let mut means: Vec<Mean> = means.iter().filter_map(|mean| self.wrapped(*mean)).collect();
        means.sort_by_key(|mean| mean.window);
        means.dedup_by(|later, earlier| {
            let overlaps = later.window.start < earlier.window.end;
            if self.span.is_some() && later.window == earlier.window {
                let volume = earlier.volume + later.volume;
                let share = if volume > 0.0 { f64::from(later.volume / volume) } else { 1.0 };
                let seconds =
                    earlier.time.fractional_seconds() * (1.0 - share) + later.time.fractional_seconds() * share;
                (earlier.time, earlier.volume) = (Duration::from_fractional_seconds(seconds), volume);
            } else if overlaps {
                let cause =
                    format!("this period overlaps the one on line {} for the same link and direction", earlier.line);
                self.log.report(Fault::at(&self.file, later.line.into(), cause));
            }
            overlaps
        });
        means
    }

    fn wrapped(&self, mean: Mean) -> Option<Mean> {
        let Some(span) = self.span else { return Some(mean) };
        let start = Time::from_ticks(mean.window.start.ticks() % span.end.ticks());
        let end = (start + (mean.window.end - mean.window.start)).min(span.end);
        (end > span.start).then_some(Mean { window: Window { start: start.max(span.start), end }, ..mean })
    }
}
