//! One thread reads while several work, with few blocks between them. Results come back in order.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};

use super::grid::Grid;
use crate::error::{Error, Result};
use crate::parallel::locked;

/// Makes a grid. Cutting a block into cells is work too, so it is left to the workers.
type Job = Box<dyn FnOnce() -> Result<Grid> + Send>;

pub struct Sink {
    jobs: SyncSender<(u64, Job)>,
    sent: u64,
    has_failed: Arc<AtomicBool>,
}

impl Sink {
    pub fn send(&mut self, job: impl FnOnce() -> Result<Grid> + Send + 'static) -> Result<()> {
        if self.has_failed.load(Ordering::Relaxed) || self.jobs.send((self.sent, Box::new(job))).is_err() {
            return Err(Error::failed("the load was stopped"));
        }
        self.sent += 1;
        Ok(())
    }
}

/// Holds results back until those before them have come.
struct InOrder<T, F> {
    next: u64,
    early: BTreeMap<u64, Result<T>>,
    collect: F,
    failure: Option<Error>,
}

impl<T, F: FnMut(T) -> Result<()>> InOrder<T, F> {
    fn add(&mut self, number: u64, result: Result<T>) {
        self.early.insert(number, result);
        while let Some(result) = self.early.remove(&self.next) {
            self.next += 1;
            if self.failure.is_none() {
                self.failure = result.and_then(&mut self.collect).err();
            }
        }
    }
}

/// Runs `produce` here, `work` on each grid that it sends, and `collect` on the results in order.
pub fn run<P, T: Send>(
    threads: usize,
    produce: impl FnOnce(&mut Sink) -> Result<P>,
    work: impl Fn(Grid) -> Result<T> + Sync,
    collect: impl FnMut(T) -> Result<()> + Send,
) -> Result<P> {
    let (jobs, queue) = sync_channel(threads);
    let has_failed = Arc::new(AtomicBool::new(false));
    let results = Mutex::new(InOrder { next: 0, early: BTreeMap::new(), collect, failure: None });
    let worker = |queue: Arc<Mutex<Receiver<(u64, Job)>>>| {
        let next = || locked(&queue).recv().ok();
        while let Some((number, job)) = next() {
            let result = job().and_then(&work);
            let mut results = locked(&results);
            results.add(number, result);
            has_failed.store(results.failure.is_some(), Ordering::Relaxed);
        }
    };
    let produced = std::thread::scope(|scope| {
        // The workers alone own the queue, so the reader is never left waiting on none.
        for queue in std::iter::repeat_n(Arc::new(Mutex::new(queue)), threads.max(1)) {
            std::thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, || worker(queue))?;
        }
        produce(&mut Sink { jobs, sent: 0, has_failed: Arc::clone(&has_failed) })
    });
    let failure = locked(&results).failure.take();
    failure.map_or(produced, Err)
}
