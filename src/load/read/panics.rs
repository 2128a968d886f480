//! The readers of binary formats may panic on a damaged file. Here that becomes an error.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};

use crate::error::{Error, Result};

thread_local! {
    static IS_CONTAINED: Cell<bool> = const { Cell::new(false) };
}

pub fn contained<T>(read: impl FnOnce() -> Result<T>) -> Result<T> {
    let outer = IS_CONTAINED.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(read));
    IS_CONTAINED.set(outer);
    result.unwrap_or_else(|_| Err(Error::failed("the file is damaged")))
}

/// Keeps such panics off standard error. The hook is the whole process's, so only a program should set it.
pub fn silence_contained_panics() {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if !IS_CONTAINED.get() {
            report(panic);
        }
    }));
}
