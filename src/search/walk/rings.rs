//! The walks from each stop to the others, found when first needed and then shared by all trips and threads.
//!
//! They are kept in rings of trebling time, so a stop from which nobody walks far costs little.

use std::borrow::Cow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::base::{Duration, prefetch_run, preparing};
use crate::search::cch::Direction;
use crate::search::costs::Cost;
use crate::search::overlay::StopId;
use crate::search::query::SearchError;

const FIRST_RADIUS: Duration = Duration::from_seconds(900);
const RINGS: usize = 7;
/// Past this, rings are found anew each time that they are needed.
const MAX_BYTES: usize = 256 << 20;

/// The quickest walk to or from a stop.
#[derive(Clone, Copy)]
pub struct WalkTime {
    pub time: Duration,
    pub stop: StopId,
}

/// A walk whose length does not follow from its time.
#[derive(Clone, Copy)]
pub struct Uneven {
    pub stop: StopId,
    pub time: Duration,
    pub length: Duration,
}

/// It has walks of one kind or the other.
#[derive(Clone, Default)]
pub struct Ring {
    /// In order of time.
    pub walks: Box<[WalkTime]>,
    /// In order of length.
    pub uneven: Box<[Uneven]>,
    /// Beside those, unless all are free: what they cost besides their time.
    pub fees: Box<[Cost]>,
    pub is_last: bool,
}

/// The times of a ring's walks: more than `inner`, if there is one, and up to `outer`.
#[derive(Clone, Copy)]
pub struct Span {
    inner: Option<Duration>,
    pub outer: Duration,
}

impl Span {
    pub fn all() -> impl Iterator<Item = Span> {
        let radius = |ring: usize| match ring + 1 {
            RINGS => Duration::FOREVER,
            _ => Duration::from_ticks(FIRST_RADIUS.ticks() * 3u32.pow(ring as u32)),
        };
        (0..RINGS).map(move |ring| Span { inner: ring.checked_sub(1).map(radius), outer: radius(ring) })
    }

    pub fn contains(self, time: Duration) -> bool {
        self.inner < Some(time) && time <= self.outer
    }

    pub fn least(self) -> Duration {
        self.inner.map_or(Duration::ZERO, |inner| inner + Duration::from_ticks(1))
    }
}

pub struct FootpathRings {
    /// By direction, then by ring, then by stop.
    rings: [[OnceLock<ByStop>; RINGS]; 2],
    stops: usize,
    bytes: AtomicUsize,
}

type ByStop = Box<[OnceLock<Ring>]>;

impl FootpathRings {
    pub fn new(stops: usize) -> FootpathRings {
        FootpathRings { rings: Default::default(), stops, bytes: AtomicUsize::new(0) }
    }

    /// Starts to load a ring, if it has been found.
    #[inline]
    pub fn prefetch(&self, stop: StopId, direction: Direction, number: usize) {
        let slots = self.rings[direction as usize].get(number).and_then(OnceLock::get);
        match slots.and_then(|slots| slots[stop.index()].get()) {
            Some(ring) if ring.uneven.is_empty() => prefetch_run(&ring.walks),
            Some(ring) => prefetch_run(&ring.uneven),
            None => {}
        }
    }

    #[inline]
    pub fn get(
        &self,
        stop: StopId,
        direction: Direction,
        number: usize,
        find: impl FnOnce() -> Result<Ring, SearchError>,
    ) -> Result<Cow<'_, Ring>, SearchError> {
        let slots = &self.rings[direction as usize][number];
        let slot = &slots.get_or_init(|| (0..self.stops).map(|_| OnceLock::new()).collect())[stop.index()];
        if let Some(ring) = slot.get() {
            return Ok(Cow::Borrowed(ring));
        }
        let ring = preparing(find)?;
        if self.bytes.load(Ordering::Relaxed) > MAX_BYTES {
            return Ok(Cow::Owned(ring));
        }
        let bytes = size_of_val(&*ring.walks) + size_of_val(&*ring.uneven) + size_of_val(&*ring.fees);
        self.bytes.fetch_add(bytes, Ordering::Relaxed);
        Ok(Cow::Borrowed(slot.get_or_init(|| ring)))
    }
}
