//! Giving up a job from another thread.
//!
//! A cancelled job unwinds, as those of `salsa` do. So no half-made plan reaches a writer, unfinished files are dropped,
//! and no search needs an error for it.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A clone shares it.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

pub struct Cancelled;

impl Cancellation {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Once it is cancelled, this does not return, but ends the [`Cancelled::catch`] that it is within.
    #[inline]
    pub fn check(&self) {
        if self.is_cancelled() {
            panic::resume_unwind(Box::new(Cancelled));
        }
    }
}

impl Cancelled {
    /// Any true panic goes on.
    pub fn catch<T>(job: impl FnOnce() -> T) -> Result<T, Cancelled> {
        panic::catch_unwind(AssertUnwindSafe(job))
            .map_err(|payload| *payload.downcast().unwrap_or_else(|panic| panic::resume_unwind(panic)))
    }
}
