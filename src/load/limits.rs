//! How large the parts of a file may be. Each limit is far above real use, and `docs/loading.md` states it.

use crate::error::Problem;
use crate::text::thousands;

/// Bytes in one line, record or XML value.
pub const RECORD_BYTES: usize = 1 << 20;
pub const COLUMNS: usize = 4096;
/// Levels of XML elements, or of folders.
pub const NESTING: usize = 64;
/// Rows in which the header must be found.
pub const HEADER_ROWS: usize = 100;
/// Bytes of an unpacked workbook, much of which is held in memory.
pub const WORKBOOK_BYTES: u64 = 2 << 30;
/// Bad rows that an error spells out.
pub const SHOWN_ROWS: usize = 20;

/// The bytes that an archive of `packed` bytes may unpack to.
pub fn unpacked_bytes(packed: u64) -> u64 {
    packed.saturating_mul(500).max(64 << 20)
}

pub fn passed(what: &str, limit: impl ToString, unit: &str) -> Problem {
    Problem::new(format!("{what} passes the limit of {} {unit}", thousands(limit)))
}
