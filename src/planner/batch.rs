//! Work on all threads with results in input order, in bounded memory.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// Chunks are as large as this at first, and shrink so that the threads finish together. The more trips of one
/// time of day a chunk has, the more of what they read is still in the processor's cache.
const CHUNK_SIZES: [u64; 2] = [8, 2048];
/// How many finished chunks a thread may leave waiting behind a slow one.
const LEAD: usize = 2;

struct Queue<T, E> {
    finished: BTreeMap<usize, T>,
    next: usize,
    is_being_emptied: bool,
    stopped: Option<Result<(), E>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Releases the other threads if this one panics, so that the panic is seen rather than a hang.
struct StopOnPanic<'a, T, E>(&'a Mutex<Queue<T, E>>, &'a Condvar);

impl<T, E> Drop for StopOnPanic<'_, T, E> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            lock(self.0).stopped.get_or_insert(Ok(()));
            self.1.notify_all();
        }
    }
}

/// Feeds chunks of `source` to `work` on each thread of the current pool, and the results to `sink` in order. Gives
/// each thread's state at the end, or the first error. `expected` is how many items there should be.
pub fn run<I: Send, S: Send, T: Send, E: Send>(
    source: impl Iterator<Item = Result<I, E>> + Send,
    expected: u64,
    new_state: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, Vec<I>) -> T + Sync,
    sink: impl FnMut(T) -> Result<(), E> + Send,
) -> Result<Vec<S>, E> {
    let (source, sink) = (Mutex::new((source.fuse(), 0, expected)), Mutex::new(sink));
    let queue = Mutex::new(Queue { finished: BTreeMap::new(), next: 0, is_being_emptied: false, stopped: None });
    let has_room = Condvar::new();
    let states = rayon::broadcast(|context| {
        let _guard = StopOnPanic(&queue, &has_room);
        let mut state = new_state();
        let mut serve = || -> Result<(), E> {
            loop {
                let is_full = |queue: &mut Queue<T, E>| {
                    queue.stopped.is_none() && queue.finished.len() > LEAD * context.num_threads()
                };
                if has_room.wait_while(lock(&queue), is_full).unwrap_or_else(PoisonError::into_inner).stopped.is_some()
                {
                    return Ok(());
                }
                let (number, items) = {
                    let (items, taken, left) = &mut *lock(&source);
                    let size = (*left / (2 * context.num_threads() as u64)).clamp(CHUNK_SIZES[0], CHUNK_SIZES[1]);
                    (*taken, *left) = (*taken + 1, left.saturating_sub(size));
                    (*taken - 1, items.take(size as usize).collect::<Result<Vec<I>, E>>()?)
                };
                if items.is_empty() {
                    return Ok(());
                }
                let result = work(&mut state, items);
                let mut shared = lock(&queue);
                shared.finished.insert(number, result);
                if std::mem::replace(&mut shared.is_being_emptied, true) {
                    continue;
                }
                // One thread at a time writes, and without the queue's lock, so the others never wait for the disk.
                while let Some(result) = {
                    let next = shared.next;
                    shared.finished.remove(&next)
                } {
                    shared.next += 1;
                    drop(shared);
                    lock(&sink)(result)?;
                    has_room.notify_all();
                    shared = lock(&queue);
                }
                shared.is_being_emptied = false;
            }
        };
        if let Err(error) = serve() {
            lock(&queue).stopped.get_or_insert(Err(error));
            has_room.notify_all();
        }
        state
    });
    lock(&queue).stopped.take().unwrap_or(Ok(())).map(|()| states)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn on_four_threads<T: Send>(job: impl FnOnce() -> T + Send) -> T {
        rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap().install(job)
    }

    #[test]
    fn results_keep_their_order_and_every_item_is_worked_once() {
        let mut seen = Vec::new();
        let work = |count: &mut usize, items: Vec<u32>| {
            *count += items.len();
            std::thread::yield_now();
            items
        };
        let sink = |items| -> Result<(), ()> {
            seen.extend(items);
            Ok(())
        };
        let counts = on_four_threads(|| run((0..50_000).map(Ok), 50_000, || 0, work, sink)).unwrap();
        assert!(seen.into_iter().eq(0..50_000u32));
        assert_eq!(counts.into_iter().sum::<usize>(), 50_000);
    }

    #[test]
    fn an_error_at_either_end_stops_an_endless_batch() {
        let source = (0..).map(|n| if n == 9_000 { Err("source") } else { Ok(n) });
        assert_eq!(on_four_threads(|| run(source, 100, || (), |(), items| items, |_| Ok(()))), Err("source"));
        assert_eq!(on_four_threads(|| run((0..).map(Ok), 100, || (), |(), items| items, |_| Err("sink"))), Err("sink"));
    }
}
