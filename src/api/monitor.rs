//! Watching a job from another thread, and giving it up.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::base::{Cancellation, Cancelled};
use crate::formats::{Error, InputLog};
use crate::run::assign::Watcher;
use crate::run::batch::Observer;
use crate::run::folder::{Iteration, gap_text};

/// Is lent to a job, and keeps what the command line would print on standard error. A clone shares it.
#[derive(Clone, Debug, Default)]
pub struct Monitor {
    cancellation: Cancellation,
    news: Arc<Mutex<News>>,
}

#[derive(Debug, Default)]
struct News {
    progress: Progress,
    warnings: Vec<String>,
    messages: String,
}

/// How far a job has come.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// In households, or in the rows of a skim. An assignment starts again for each of its passes.
    pub done: u64,
    /// It is 0 while the files are read.
    pub total: u64,
    /// An assignment's last iteration and its gap, in words.
    pub iteration: Option<String>,
}

impl Monitor {
    fn news(&self) -> MutexGuard<'_, News> {
        self.news.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes the job fail before its next trip, and put no file in place. It may first finish reading or preparing its
    /// network. The job unwinds, so a program that is built to abort on a panic must not call this.
    pub fn cancel(&self) {
        self.cancellation.cancel();
    }

    /// Whether [`Monitor::cancel`] has been called.
    pub fn is_cancelled(&self) -> bool {
        self.cancellation.is_cancelled()
    }

    /// How far the job has come.
    pub fn progress(&self) -> Progress {
        self.news().progress.clone()
    }

    /// Those since the last call. Each starts with `warning:` or `note:`.
    pub fn take_warnings(&self) -> Vec<String> {
        std::mem::take(&mut self.news().warnings)
    }

    /// The lines since the last call that a control file has asked to be printed.
    pub fn take_messages(&self) -> String {
        std::mem::take(&mut self.news().messages)
    }

    /// Runs a job. It passes on all of the job's warnings but the `known`, even where that fails.
    pub(super) fn watch<T>(
        &self,
        known: &[String],
        job: impl FnOnce(&InputLog, &mut Listener<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let log = InputLog::cancelled_by(self.cancellation.clone());
        let mut listener = Listener { monitor: self, log: &log, known };
        let outcome = Cancelled::catch(|| job(&log, &mut listener));
        listener.loaded();
        outcome.map_err(|Cancelled| Error::new("the job was cancelled"))?
    }

    pub(super) fn add_warnings(&self, warnings: impl IntoIterator<Item = String>) {
        self.news().warnings.extend(warnings);
    }
}

pub(super) struct Listener<'a> {
    monitor: &'a Monitor,
    log: &'a InputLog,
    known: &'a [String],
}

impl Observer for Listener<'_> {
    fn loaded(&mut self) {
        self.monitor.add_warnings(self.log.take_warnings().into_iter().filter(|warning| !self.known.contains(warning)));
    }

    fn start(&mut self, total: u64, _: bool) {
        let progress = &mut self.monitor.news().progress;
        (progress.done, progress.total) = (0, total);
    }

    fn advance(&mut self, count: u64, messages: &str) {
        let mut news = self.monitor.news();
        news.progress.done += count;
        news.messages.push_str(messages);
    }
}

impl Watcher for Listener<'_> {
    fn iterated(&mut self, number: usize, iteration: &Iteration) {
        self.monitor.news().progress.iteration = Some(format!("iteration {number}: gap {}", gap_text(iteration.gap)));
    }
}
