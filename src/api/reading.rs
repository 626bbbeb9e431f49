//! A network's files as they were when they were last read, and the routers that single trips have needed since.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::language::Mode;
use super::monitor::Monitor;
use crate::formats::{Error, ModesFile};
use crate::lang::Modes;
use crate::run::{TripRouter, thread_pool};
use crate::scenario::{Loaded, Sources};
use crate::search::Method;

/// Each has preprocessing of its own.
const ROUTERS_KEPT: usize = 8;

pub struct Reading {
    pub loaded: Loaded,
    pub modes: Modes,
    pub warnings: Arc<[String]>,
    /// The newest first.
    routers: Mutex<VecDeque<(Mode, Method, Arc<TripRouter>)>>,
}

/// rayon's global pool has no threads in a process that was forked, so each job has a pool of its own.
pub fn on_own_threads<T: Send>(
    threads: Option<usize>,
    job: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    thread_pool(threads)?.install(job)
}

impl Reading {
    pub fn new(sources: Sources, monitor: &Monitor) -> Result<Reading, Error> {
        monitor.watch(&[], |log, _| {
            let modes = ModesFile::read(sources.modes.as_deref(), log)?.modes;
            let loaded = on_own_threads(None, || Loaded::read(sources, log))?;
            let warnings = log.take_warnings();
            monitor.add_warnings(warnings.clone());
            Ok(Reading { loaded, modes, warnings: warnings.into(), routers: Mutex::default() })
        })
    }

    fn routers(&self) -> MutexGuard<'_, VecDeque<(Mode, Method, Arc<TripRouter>)>> {
        self.routers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn router(&self, mode: &Mode, method: Method) -> Option<Arc<TripRouter>> {
        let routers = self.routers();
        let (.., router) = routers.iter().find(|(own, own_method, _)| own.is_same(mode) && *own_method == method)?;
        Some(router.clone())
    }

    pub fn keep_router(&self, mode: Mode, method: Method, router: Arc<TripRouter>) {
        let mut routers = self.routers();
        routers.push_front((mode, method, router));
        routers.truncate(ROUTERS_KEPT);
    }
}
