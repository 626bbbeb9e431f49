//! What tags mean over the hours of a run.

use jiff::civil::Date;

use crate::base::{Time, Window};
use crate::formats::error::quoted;
use crate::formats::skipped::Skipped;
use crate::network::{Access, Layer, RoadHours, RoadId};

/// A way that opens only later than this is left out.
const LAST_OPENING: Time = Time::from_seconds(30 * 3600);

pub enum Schedule<T> {
    Always(T),
    /// They abut, and the last has no end.
    Periods(Vec<(Window, T)>),
}

/// When a way or a barrier allows less than it does at its most open.
#[derive(Clone, Default)]
pub struct Closures {
    pub closed: Vec<Window>,
    pub local_only: Vec<Window>,
}

/// The reading of one element's tags.
pub struct Reading<'a> {
    /// The run's.
    pub date: Option<Date>,
    skipped: &'a mut Skipped,
    kind: &'static str,
    id: i64,
}

impl<'a> Reading<'a> {
    pub fn new(date: Option<Date>, skipped: &'a mut Skipped, kind: &'static str, id: i64) -> Reading<'a> {
        Reading { date, skipped, kind, id }
    }

    /// Counts a tag that cannot be honoured.
    pub fn skip(&mut self, cause: &'static str, key: &str) {
        self.skipped.add(cause, || format!("{} of {} {}", quoted(key), self.kind, self.id));
    }
}

pub fn most_and_closures<T>(periods: &[(Window, T)], access: impl Fn(&T) -> Access) -> (Access, Closures) {
    let soon = periods.iter().filter(|(window, _)| window.start < LAST_OPENING);
    let most = soon.map(|(_, meaning)| access(meaning)).max().unwrap_or(Access::No);
    let at = |level: Access| {
        Window::union(
            periods.iter().filter(|(_, meaning)| access(meaning) == level && level < most).map(|(window, _)| *window),
        )
    };
    (most, Closures { closed: at(Access::No), local_only: at(Access::Private) })
}

impl Closures {
    /// `None` where there are none. Walkers and those who push a bicycle are always let in and out.
    pub fn on(&self, road: RoadId, layer: Layer, is_on_foot: bool) -> Option<RoadHours> {
        let Closures { mut closed, mut local_only } = self.clone();
        if is_on_foot {
            local_only = Window::union(local_only.into_iter().chain(closed.drain(..)));
        }
        (!self.is_empty()).then_some(RoadHours { road, layer, closed, local_only })
    }

    pub fn is_empty(&self) -> bool {
        self.closed.is_empty() && self.local_only.is_empty()
    }
}
