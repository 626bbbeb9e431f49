//! Running a job without the GIL, on a thread of its own, so that the caller's stays free for Ctrl-C.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use modec::{Monitor, Progress};
use pyo3::prelude::*;

use crate::errors::{Error, Raise};

const TICK: Duration = Duration::from_millis(50);
/// A cancelled job is waited for so long. One that is still reading its network then ends by itself, and writes nothing.
const GRACE: Duration = Duration::from_millis(400);
/// As much as the command's own thread has.
const STACK_BYTES: usize = 8 << 20;

/// `watcher` is told the job's news at each tick and at the end. If it raises, or a signal does, the job is cancelled.
pub fn watched<T: Send + 'static, E: Raise + Send + 'static>(
    watcher: &Bound<'_, PyAny>,
    job: impl FnOnce(&Monitor) -> Result<T, E> + Send + 'static,
) -> PyResult<T> {
    let (py, monitor) = (watcher.py(), Monitor::default());
    let ((sender, mut receiver), lent) = (mpsc::channel(), monitor.clone());
    thread::Builder::new()
        .name("modec".to_owned())
        .stack_size(STACK_BYTES)
        .spawn(move || _ = sender.send(job(&lent)))?;
    let mut wait = |time| {
        let receiver = &mut receiver;
        py.detach(move || receiver.recv_timeout(time))
    };
    loop {
        let outcome = wait(TICK);
        if let Err(exception) = py.check_signals().and_then(|()| tell(watcher, &monitor)) {
            monitor.cancel();
            drop(wait(GRACE));
            return Err(exception);
        }
        match outcome {
            Ok(result) => return result.map_err(Raise::exception),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Error::new_err("error: modec has met a bug of its own; standard error says where"));
            }
        }
    }
}

fn tell(watcher: &Bound<'_, PyAny>, monitor: &Monitor) -> PyResult<()> {
    let Progress { done, total, iteration, .. } = monitor.progress();
    watcher.call1((monitor.take_warnings(), monitor.take_messages(), done, total, iteration)).map(drop)
}
