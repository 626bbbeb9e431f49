//! Tables that are built when they are first needed, and then shared by all threads.
//!
//! The time that a thread spends on them is kept apart, so that it is not held against the trip that came first.

use std::cell::Cell;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

thread_local! {
    static PREPARING: Cell<Duration> = const { Cell::new(Duration::ZERO) };
}

/// How long this thread has spent building shared tables, or waiting for others to.
pub fn time_preparing() -> Duration {
    PREPARING.get()
}

/// Counts some work as that.
#[cold]
pub fn preparing<T>(work: impl FnOnce() -> T) -> T {
    let before = time_preparing();
    let started = Instant::now();
    let result = work();
    PREPARING.set(before + started.elapsed());
    result
}

#[derive(Debug)]
pub struct Lazy<T>(OnceLock<T>);

impl<T> Default for Lazy<T> {
    fn default() -> Self {
        Lazy(OnceLock::new())
    }
}

impl<T> Lazy<T> {
    #[inline]
    pub fn get(&self) -> Option<&T> {
        self.0.get()
    }

    pub fn get_mut(&mut self) -> Option<&mut T> {
        self.0.get_mut()
    }

    #[inline]
    pub fn get_or_init(&self, build: impl FnOnce() -> T) -> &T {
        self.0.get().unwrap_or_else(|| preparing(|| self.0.get_or_init(build)))
    }
}
