//! The `tallyhouse` command.

use std::ffi::{c_int, c_long};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// `mi_option_purge_delay` in `mimalloc.h`: the milliseconds for which freed memory is kept.
const PURGE_DELAY: c_int = 15;

unsafe extern "C" {
    safe fn mi_option_set(option: c_int, value: c_long);
}

fn main() -> std::process::ExitCode {
    // With the default of a second, a long load holds twice the memory that it uses.
    mi_option_set(PURGE_DELAY, 50);
    tallyhouse::main()
}
