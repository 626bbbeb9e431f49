//! Parts of the day that have bounds of their own, because the roads are slow throughout them.

use crate::base::{Duration, Lazy, Time, Window};
use crate::network::{Access, Graph, Layer};

/// In minutes: how often a window starts, and how long it lasts.
#[derive(Clone, Copy)]
struct Width {
    step: u32,
    length: u32,
}

/// The narrowest first.
const WINDOWS: [Width; 2] = [Width { step: 30, length: 90 }, Width { step: 180, length: 360 }];
const WINDOWED_MINUTES: u32 = 30 * 60;
/// A window is worth its own bounds if the roads' least times in it are so much above those of the whole day.
const LEAST_SLOWDOWN: f64 = 1.03;
/// That is judged by about so many roads.
const SAMPLE: usize = 2000;
/// Few drives take longer than the straight line would, at the roads' mean pace, so many times.
const DETOUR: f64 = 1.5;

/// A part of the day within which a metric's bounds hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub(super) slot: usize,
    pub window: Window,
}

impl Interval {
    pub const ALWAYS: Interval = Interval { slot: 0, window: Window::ALWAYS };

    pub(super) fn slots() -> usize {
        1 + WINDOWS.iter().map(|width| (WINDOWED_MINUTES / width.step) as usize).sum::<usize>()
    }

    /// One of each length for a departure, the narrowest first.
    fn around(depart: Time) -> impl Iterator<Item = Interval> {
        let minute = depart.seconds() / 60;
        let windows = WINDOWS.into_iter().scan(1, move |first_slot, Width { step, length }| {
            let slot = *first_slot + minute / step;
            let start = Time::from_seconds(minute / step * step * 60);
            *first_slot += WINDOWED_MINUTES / step;
            let window = Window { start, end: start + Duration::from_seconds(length * 60) };
            Some(Interval { slot: slot as usize, window })
        });
        windows.filter(move |_| minute < WINDOWED_MINUTES)
    }

    /// The next one that is as wide.
    pub(super) fn following(self) -> Option<Interval> {
        let length = |interval: &Interval| interval.window.end - interval.window.start;
        let Width { step, .. } =
            WINDOWS.into_iter().find(|width| Duration::from_seconds(width.length * 60) == length(&self))?;
        Interval::around(self.window.start + Duration::from_seconds(step * 60))
            .find(|next| length(next) == length(&self))
    }
}

/// Which intervals of one graph are worth their bounds.
pub struct Intervals {
    /// By interval: the seconds that a metre of road takes at least, on average.
    paces: Vec<Lazy<f64>>,
}

impl Intervals {
    pub(super) fn new() -> Intervals {
        Intervals { paces: (0..Interval::slots()).map(|_| Lazy::default()).collect() }
    }

    fn pace(&self, graph: &Graph, interval: Interval) -> f64 {
        *self.paces[interval.slot].get_or_init(|| {
            // An odd step takes in both directions.
            let roads = graph.streets.roads().step_by((2 * graph.streets.links.len() / SAMPLE) | 1);
            let roads = roads.filter(|road| graph.streets.access(*road, Layer::Street) != Access::No);
            let seconds = roads.clone().map(|road| graph.least_on(road, interval.window).fractional_seconds());
            seconds.sum::<f64>() / roads.map(|road| graph.streets.link(road).metres).sum::<f64>()
        })
    }

    pub(super) fn is_slow(&self, graph: &Graph, interval: Interval) -> bool {
        self.pace(graph, interval) > LEAST_SLOWDOWN * self.pace(graph, Interval::ALWAYS)
    }

    /// While traffic is easing, an interval that began sooner has closer bounds than a departure's own. This is the
    /// closest that should outlast a drive to a place so many metres away, if there is one.
    pub fn earlier(&self, graph: &Graph, depart: Time, metres: f64) -> Option<Interval> {
        let own = Interval::around(depart).next()?;
        let step = Duration::from_seconds(WINDOWS[0].step * 60);
        let pace = self.pace(graph, own);
        let arrive = depart + Duration::from_fractional_seconds(DETOUR * metres * pace);
        let earlier =
            [step, step + step].into_iter().filter_map(|back| Interval::around(depart.earlier_by(back)).next());
        let lasting = earlier.filter(|interval| arrive < interval.window.end && self.is_slow(graph, *interval));
        let closer = lasting.filter(|interval| self.pace(graph, *interval) > pace);
        closer.max_by(|a, b| self.pace(graph, *a).total_cmp(&self.pace(graph, *b)))
    }

    /// Ever wider intervals for a departure, without so many of the narrowest. The last is the whole day.
    pub fn widening<'a>(
        &'a self,
        graph: &'a Graph,
        depart: Time,
        skipped: usize,
    ) -> impl Iterator<Item = Interval> + 'a {
        Interval::around(depart)
            .skip(skipped)
            .filter(|interval| self.is_slow(graph, *interval))
            .chain([Interval::ALWAYS])
    }
}
