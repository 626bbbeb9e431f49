//! What the loop asks of those who travel, and what it lends them.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::base::{Cancellation, time_preparing};
use crate::network::{Congestion, Load};
use crate::planner::{DayRoutes, Household, Planner};
use crate::run::batch::{Effort, Observer};
use crate::run::ordered;
use crate::search::Scratch;

/// Few enough for an interrupt to be heeded within a second or so.
const HOUSEHOLDS_AT_ONCE: u64 = 2048;

/// A user's wish to stop.
#[derive(Default)]
pub struct Interrupt {
    can_be_heeded: AtomicBool,
    is_asked: AtomicBool,
    cancellation: Cancellation,
}

pub struct Interrupted;

impl Interrupt {
    /// One that can also end the assignment with nothing more written.
    pub fn or(cancellation: Cancellation) -> Interrupt {
        Interrupt { cancellation, ..Interrupt::default() }
    }

    /// Whether the assignment will stop by itself, and write its last whole iteration. That is not so before it has
    /// one, or when it is asked again.
    pub fn ask(&self) -> bool {
        self.can_be_heeded.load(Ordering::SeqCst) && !self.is_asked.swap(true, Ordering::SeqCst)
    }

    pub(super) fn allow(&self) {
        self.can_be_heeded.store(true, Ordering::SeqCst);
    }

    pub(super) fn check(&self) -> Result<(), Interrupted> {
        self.cancellation.check();
        if self.is_asked.load(Ordering::SeqCst) { Err(Interrupted) } else { Ok(()) }
    }
}

pub trait Travellers {
    /// All that later iterations depend on.
    type State: Serialize + DeserializeOwned;

    /// Lets some take what they were offered, or at first plans them all, and loads the roads. Gives how many changed.
    fn reroute(&mut self, work: &mut Work<'_>) -> Result<u64, Interrupted>;

    /// Offers each the cheapest way under the present times, and gives the relative gap.
    fn measure(&mut self, work: &mut Work<'_>) -> Result<f64, Interrupted>;

    fn state(&self) -> Self::State;

    fn restore(&mut self, state: Self::State);

    /// After that, makes all as it was when its iteration ended.
    fn resume(&mut self, work: &mut Work<'_>) -> Result<(), Interrupted>;

    fn into_results(self, planner: &Planner) -> Results;
}

pub struct Results {
    /// In the order of their roads, and then of their periods.
    pub loads: Vec<Load>,
    /// In the order of the input.
    pub days: Vec<(Household, DayRoutes)>,
    /// The text of `paths.csv`, where there is one.
    pub paths: Vec<u8>,
    /// Those of its pairs of zones that have none.
    pub trips_without_path: f64,
    /// As [`Assignment::misplaced`](crate::run::folder::Assignment::misplaced).
    pub misplaced: f64,
}

pub struct Work<'a> {
    pub planner: &'a mut Planner,
    pub interrupt: &'a Interrupt,
    pub observer: &'a mut dyn Observer,
    pub effort: &'a mut Effort,
    /// The time that has gone to making new times ready for searches. What threads build on first use is shared out
    /// among them.
    pub preparing: Duration,
}

impl Work<'_> {
    pub fn set_times(&mut self, congestion: &Congestion, loads: impl Iterator<Item = Load>) {
        let started = Instant::now();
        self.planner.set_loads(congestion, loads);
        self.preparing += started.elapsed();
    }

    /// Has `plan` work on all threads, a few households at a time.
    pub fn on_all_threads<T: Send>(
        &mut self,
        households: Vec<T>,
        plan: impl Fn(&Planner, Vec<T>, &mut Scratch) + Sync,
    ) -> Result<(), Interrupted> {
        let (planner, interrupt, count) = (&*self.planner, self.interrupt, households.len() as u64);
        let work = |(scratch, preparing): &mut (Scratch, Duration), chunk: Vec<T>| {
            let (count, before) = (chunk.len() as u64, time_preparing());
            plan(planner, chunk, scratch);
            *preparing += time_preparing() - before;
            count
        };
        self.observer.start(count, false);
        let advance = |count| {
            self.observer.advance(count, "");
            Ok(())
        };
        let households = households.into_iter().map(|household| interrupt.check().map(|()| household));
        let threads = ordered::run(households, count, HOUSEHOLDS_AT_ONCE, Default::default, work, advance)?;
        for (scratch, preparing) in &threads {
            self.effort.add(Effort::of(scratch));
            self.preparing += *preparing / threads.len() as u32;
        }
        Ok(())
    }
}
