//! The warehouse: immutable Parquet files under numbered snapshots. It knows nothing of reports.
//!
//! A change writes new files and then one manifest, which is created only if its number is free.
//! So a change is atomic, readers never wait, and every earlier snapshot can still be read.
//!
//! ```text
//! let staging = Staging::new(memory_limit, threads);
//! staging.feed(&table, "instructions.csv", false).push(batch, lines)?;
//! let mut merge = Merge::new(staging.finish()?, ...);
//! warehouse.commit(|change, draft| merge.apply(change, draft).map(record_of))?;
//! ```

mod bloom;
mod change;
mod evolution;
mod files;
mod format;
mod keys;
mod maintenance;
mod merge;
mod snapshot;
mod staging;
mod storage;

use std::sync::Arc;

use chrono::{DateTime, Utc};
use serde::Deserialize;

pub use change::Change;
pub use evolution::check_readable;
pub use files::{Layout, decode, encode, split_by_date};
pub use format::{DataFile, Day, Manifest, Record, SourceRecord, StoredColumn, StoredSchema, Tally, sha256};
pub use maintenance::{Keep, Verified};
pub use merge::Merge;
pub use snapshot::{Slot, Snapshot};
pub use staging::{Feed, Staging};
pub use storage::{Bucket, Folder, Storage};
#[cfg(test)]
pub use storage::{Listed, Mount};

use crate::error::{Error, Problem, Result};

/// Holds the number of a recent snapshot, so that finding the latest needs no listing.
const LATEST_HINT: &str = "latest";

fn manifest_path(number: u64) -> String {
    format!("snapshots/{number:010}.json")
}

#[derive(Debug, Clone)]
pub struct Warehouse {
    storage: Arc<dyn Storage>,
}

impl Warehouse {
    pub fn new(storage: Arc<dyn Storage>) -> Self {
        Self { storage }
    }

    pub fn location(&self) -> &str {
        self.storage.location()
    }

    /// Snapshot 0, which holds nothing.
    pub fn empty(&self) -> Snapshot {
        Snapshot::new(Manifest { oldest_kept: 1, ..Manifest::default() }, &self.storage)
    }

    fn find(&self, number: u64) -> Result<Option<Snapshot>> {
        #[derive(Deserialize)]
        struct Versioned {
            format: u32,
        }
        let path = manifest_path(number);
        let Some(content) = self.storage.read(&path)? else { return Ok(None) };
        let damaged =
            |error: serde_json::Error| self.empty().damaged(&path, format!("the manifest is damaged: {error}"));
        let Versioned { format } = serde_json::from_slice(&content).map_err(damaged)?;
        if format > format::FORMAT {
            let message = format!(
                "the warehouse has format {format}, and Tallyhouse {} reads formats up to {}",
                env!("CARGO_PKG_VERSION"),
                format::FORMAT
            );
            return Err(Problem::new(message).at(self.location()).hint("use a newer Tallyhouse").failed());
        }
        let manifest: Manifest = serde_json::from_slice(&content).map_err(damaged)?;
        if manifest.snapshot != number {
            return Err(self
                .empty()
                .damaged(&path, format!("the manifest calls itself snapshot {}", manifest.snapshot)));
        }
        Ok(Some(Snapshot { sha256: Some(sha256(&content)), ..Snapshot::new(manifest, &self.storage) }))
    }

    /// A snapshot that is known to have been committed. Its data may have been vacuumed.
    pub fn committed(&self, number: u64) -> Result<Snapshot> {
        self.find(number)?.ok_or_else(|| self.empty().damaged(&manifest_path(number), "the manifest is missing"))
    }

    fn highest_listed(&self) -> Result<u64> {
        let number = |file: &storage::Listed| file.path.strip_prefix("snapshots/")?.strip_suffix(".json")?.parse().ok();
        Ok(self.storage.list("snapshots")?.iter().filter_map(number).max().unwrap_or(0))
    }

    pub fn latest(&self) -> Result<Snapshot> {
        let hint = self.storage.read(LATEST_HINT)?;
        let mut latest = match hint.and_then(|hint| str::from_utf8(&hint).ok()?.trim().parse().ok()) {
            Some(number @ 1..) => self.committed(number)?,
            _ => match self.highest_listed()? {
                0 => self.empty(),
                number => self.committed(number)?,
            },
        };
        while let Some(next) = self.find(latest.number() + 1)? {
            latest = next;
        }
        Ok(latest)
    }

    /// The latest snapshot of a warehouse that must exist.
    pub fn current(&self) -> Result<Snapshot> {
        let latest = self.latest()?;
        if latest.number() == 0 {
            let hint =
                "load extracts with `tallyhouse load PATH`, name another with --warehouse, or try `tallyhouse demo`";
            return Err(Problem::new(format!("there is no warehouse at {}", self.location())).hint(hint).failed());
        }
        Ok(latest)
    }

    /// An earlier snapshot whose data `latest` still keeps.
    pub fn earlier(&self, latest: &Snapshot, number: u64) -> Result<Snapshot> {
        let (oldest, newest) = (latest.manifest.oldest_kept, latest.number());
        let cause = match number {
            _ if (oldest..=newest).contains(&number) => return self.committed(number),
            1.. if number < oldest => format!("snapshot {number} was vacuumed"),
            _ => format!("there is no snapshot {number}"),
        };
        Err(Problem::new(cause).hint(format!("`tallyhouse history` shows snapshots {oldest} to {newest}")).refused())
    }

    /// The number of the snapshot that was the latest at `time`; 0 if there was none yet.
    pub fn number_at(&self, latest: &Snapshot, time: DateTime<Utc>) -> Result<u64> {
        let (mut not_after, mut after) = (0, latest.number() + 1);
        while after - not_after > 1 {
            let middle = not_after.midpoint(after);
            *(if self.committed(middle)?.manifest.time <= time { &mut not_after } else { &mut after }) = middle;
        }
        Ok(not_after)
    }

    fn broken(&self, message: &str) -> Error {
        Problem::new(message).at(self.location()).failed()
    }
}
