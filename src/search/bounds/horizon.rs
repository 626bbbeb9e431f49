//! Parts of the day that have bounds of their own, because the roads are slow throughout them.

use crate::base::{Duration, Shared, Time, Window};
use crate::network::Graph;

/// In minutes: how often a window starts, and how long it lasts.
const WINDOWS: [(u32, u32); 2] = [(30, 90), (180, 360)];
const WINDOWED_MINUTES: u32 = 30 * 60;
/// A window is worth its own bounds if the roads' least times in it are so much above those of the whole day.
const LEAST_SLOWDOWN: f64 = 1.03;
/// That is judged by about so many roads.
const SAMPLE: usize = 2000;

/// A part of the day within which a metric's bounds hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Horizon {
    pub(super) slot: usize,
    pub window: Window,
}

impl Horizon {
    pub const ALWAYS: Horizon = Horizon { slot: 0, window: Window::ALWAYS };

    pub(super) fn slots() -> usize {
        1 + WINDOWS.iter().map(|(step, _)| (WINDOWED_MINUTES / step) as usize).sum::<usize>()
    }

    /// One of each length for a departure, the narrowest first.
    fn around(depart: Time) -> impl Iterator<Item = Horizon> {
        let minute = depart.seconds() / 60;
        let windows = WINDOWS.into_iter().scan(1, move |first_slot, (step, length)| {
            let (slot, start) = (*first_slot + minute / step, Time::from_seconds(minute / step * step * 60));
            *first_slot += WINDOWED_MINUTES / step;
            let window = Window { start, end: start + Duration::from_seconds(length * 60) };
            Some(Horizon { slot: slot as usize, window })
        });
        windows.filter(move |_| minute < WINDOWED_MINUTES)
    }

    /// The next one that is as wide.
    pub(super) fn following(self) -> Option<Horizon> {
        let length = |horizon: &Horizon| horizon.window.end - horizon.window.start;
        let (step, _) =
            WINDOWS.into_iter().find(|(_, minutes)| Duration::from_seconds(minutes * 60) == length(&self))?;
        Horizon::around(self.window.start + Duration::from_seconds(step * 60))
            .find(|next| length(next) == length(&self))
    }
}

/// Which horizons of one graph are worth their bounds.
pub struct Horizons(Vec<Shared<bool>>);

impl Horizons {
    pub(super) fn new() -> Horizons {
        Horizons((0..Horizon::slots()).map(|_| Shared::default()).collect())
    }

    pub(super) fn is_slow(&self, graph: &Graph, horizon: Horizon) -> bool {
        *self.0[horizon.slot].get_or_init(|| {
            // An odd step takes in both directions.
            let roads = graph.streets.roads().step_by((2 * graph.streets.links.len() / SAMPLE) | 1);
            let total =
                |window| roads.clone().map(|road| graph.traffic.least(road, window).fractional_seconds()).sum::<f64>();
            total(horizon.window) > LEAST_SLOWDOWN * total(Window::ALWAYS)
        })
    }

    /// Ever wider horizons for a departure, without so many of the narrowest. The last is the whole day.
    pub fn widening<'a>(
        &'a self,
        graph: &'a Graph,
        depart: Time,
        skipped: usize,
    ) -> impl Iterator<Item = Horizon> + 'a {
        Horizon::around(depart).skip(skipped).filter(|horizon| self.is_slow(graph, *horizon)).chain([Horizon::ALWAYS])
    }
}
