//! Spreads independent work over a few threads.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::Result;

/// Locks a mutex whose data stays sound even if a holder panicked.
pub fn locked<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}

/// `work` on each item, with the results in order. After a failure no further item is started.
pub fn map<T: Send, R: Send>(items: Vec<T>, threads: usize, work: impl Fn(T) -> Result<R> + Sync) -> Result<Vec<R>> {
    let helpers = threads.min(items.len()).saturating_sub(1);
    let (queue, results, failed) =
        (Mutex::new(items.into_iter().enumerate()), Mutex::new(Vec::new()), AtomicBool::new(false));
    let next = || locked(&queue).next().filter(|_| !failed.load(Ordering::Relaxed));
    let drain = || {
        while let Some((position, item)) = next() {
            let result = work(item);
            failed.fetch_or(result.is_err(), Ordering::Relaxed);
            locked(&results).push((position, result));
        }
    };
    std::thread::scope(|scope| {
        for _ in 0..helpers {
            scope.spawn(drain);
        }
        drain();
    });
    let mut results = std::mem::take(&mut *locked(&results));
    results.sort_by_key(|(position, _)| *position);
    results.into_iter().map(|(_, result)| result).collect()
}
