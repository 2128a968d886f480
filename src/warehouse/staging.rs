//! Where a load's rows wait, in bounded memory, until all of them have been read.
//!
//! Rows gather by table and day. A pile that grows large is encoded as Parquet into a temporary
//! file. Usually that run goes into the warehouse byte for byte, so rows are encoded only once.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::{Arc, Mutex};

use bytes::Bytes;
use chrono_tz::Tz;
use datafusion::arrow::array::RecordBatch;
use datafusion::arrow::compute::take_record_batch;

use super::Slot;
use super::files::{Layout, encode, split_by_date};
use crate::error::{At, Result};
use crate::pack::Table;
use crate::parallel::{self, locked};
use crate::value::compacted;

/// The most rows in one file: large enough to scan well, small enough to rewrite for one correction.
pub(super) const FILE_ROWS: usize = 256 * 1024;

/// One input file's rows for one table.
#[derive(Debug)]
pub(super) struct Origin {
    pub table: Arc<Table>,
    pub file: String,
    pub later_wins: bool,
    discarded: bool,
}

#[derive(Default)]
struct Pile {
    batches: Vec<RecordBatch>,
    lines: Vec<Vec<u64>>,
    rows: usize,
    bytes: usize,
}

/// Rows of one origin and day, as a Parquet file in the spill.
#[derive(Debug, Clone)]
pub(super) struct Run {
    pub origin: usize,
    pub slot: Slot,
    pub rows: u64,
    first_line: u64,
    content: Range<u64>,
    lines: Range<u64>,
}

#[derive(Default)]
struct State {
    origins: Vec<Origin>,
    piles: BTreeMap<(usize, Slot), Pile>,
    piled_bytes: usize,
    runs: Vec<Run>,
}

/// An unnamed temporary file, which goes when the process does.
#[derive(Debug, Default)]
struct Spill(Mutex<Option<File>>);

impl Spill {
    fn with<T>(&self, call: impl FnOnce(&mut File) -> std::io::Result<T>) -> Result<T> {
        let mut slot = locked(&self.0);
        let run = || {
            let file = slot.take().map_or_else(tempfile::tempfile, Ok)?;
            call(slot.insert(file))
        };
        run().at(format_args!("a temporary file in {} (TMPDIR)", std::env::temp_dir().display()))
    }

    fn append(&self, content: &[u8]) -> Result<Range<u64>> {
        self.with(|file| {
            let start = file.seek(SeekFrom::End(0))?;
            file.write_all(content).map(|()| start..start + content.len() as u64)
        })
    }

    fn read(&self, range: &Range<u64>) -> Result<Vec<u8>> {
        self.with(|file| {
            let mut content = vec![0; usize::try_from(range.end - range.start).map_err(std::io::Error::other)?];
            file.seek(SeekFrom::Start(range.start))?;
            file.read_exact(&mut content).map(|()| content)
        })
    }
}

pub struct Staging {
    memory_limit: usize,
    threads: usize,
    state: Mutex<State>,
    spill: Spill,
}

/// Takes one file's rows for one table, from any number of threads and in any order.
pub struct Feed<'a> {
    staging: &'a Staging,
    table: Arc<Table>,
    origin: usize,
}

impl Staging {
    pub fn new(memory_limit: usize, threads: usize) -> Self {
        Self { memory_limit, threads: threads.max(1), state: Mutex::default(), spill: Spill::default() }
    }

    /// With `later_wins`, a row may replace a different one that has its key in an earlier feed.
    pub fn feed(&self, table: &Arc<Table>, file: &str, later_wins: bool) -> Feed<'_> {
        let origins = &mut locked(&self.state).origins;
        origins.push(Origin { table: Arc::clone(table), file: file.into(), later_wins, discarded: false });
        Feed { staging: self, table: Arc::clone(table), origin: origins.len() - 1 }
    }

    /// The piles share this much, and each thread may be encoding one more of that size.
    fn pile_budget(&self) -> usize {
        self.memory_limit / (self.threads + 1)
    }

    /// Takes out a pile that is full, or the largest when memory is short.
    fn take_ripe(&self) -> Option<((usize, Slot), Pile)> {
        let mut state = locked(&self.state);
        let short = state.piled_bytes > self.pile_budget();
        let ripe = state.piles.iter().filter(|(_, pile)| short || pile.rows >= FILE_ROWS);
        let key = *ripe.max_by_key(|(_, pile)| pile.bytes)?.0;
        let pile = state.piles.remove(&key)?;
        state.piled_bytes -= pile.bytes;
        Some((key, pile))
    }

    fn flush(&self, (origin, slot): (usize, Slot), pile: Pile) -> Result<()> {
        let table = Arc::clone(&locked(&self.state).origins[origin].table);
        // Threads push in any order; the file should not depend on it.
        let mut chunks: Vec<_> = pile.batches.into_iter().zip(pile.lines).collect();
        chunks.sort_by_key(|(_, lines)| lines.first().copied());
        let (batches, lines): (Vec<_>, Vec<_>) = chunks.into_iter().unzip();
        let encoded = encode(&batches, &table.schema(Tz::UTC), layout_of(&table))?;
        let lines = lines.concat();
        let first_line = lines.first().copied().unwrap_or(0);
        let lines: Vec<u8> =
            encoded.order.iter().flat_map(|&position| lines[position as usize].to_le_bytes()).collect();
        let (content, lines) = (self.spill.append(&encoded.content)?, self.spill.append(&lines)?);
        locked(&self.state).runs.push(Run { origin, slot, rows: pile.rows as u64, first_line, content, lines });
        Ok(())
    }

    pub(super) fn finish(self) -> Result<Staged> {
        let piles = std::mem::take(&mut locked(&self.state).piles);
        parallel::map(piles.into_iter().collect(), self.threads, |(key, pile)| self.flush(key, pile))?;
        let State { origins, mut runs, .. } = std::mem::take(&mut *locked(&self.state));
        runs.retain(|run| !origins[run.origin].discarded);
        runs.sort_by_key(|run| (run.origin, run.first_line));
        let memory_per_thread = self.pile_budget();
        Ok(Staged { origins, runs, spill: self.spill, threads: self.threads, memory_per_thread })
    }
}

impl Feed<'_> {
    /// `batch` has any of the table's columns, the key among them. `lines` gives each row's line.
    pub fn push(&self, batch: RecordBatch, lines: Vec<u64>) -> Result<()> {
        for (slot, positions) in split_by_date(&batch, self.table.date.as_deref())? {
            let (batch, lines) = match positions.len() {
                0 => continue,
                all if all == batch.num_rows() => (batch.clone(), lines.clone()),
                _ => {
                    let lines = positions.values().iter().map(|&position| lines[position as usize]).collect();
                    (compacted(&take_record_batch(&batch, &positions)?)?, lines)
                }
            };
            let bytes = batch.get_array_memory_size() + size_of_val(lines.as_slice());
            let mut state = locked(&self.staging.state);
            state.piled_bytes += bytes;
            let pile = state.piles.entry((self.origin, slot)).or_default();
            pile.bytes += bytes;
            pile.rows += batch.num_rows();
            pile.batches.push(batch);
            pile.lines.push(lines);
        }
        while let Some((key, pile)) = self.staging.take_ripe() {
            self.staging.flush(key, pile)?;
        }
        Ok(())
    }

    /// Forgets every row that was pushed.
    pub fn discard(&self) {
        locked(&self.staging.state).origins[self.origin].discarded = true;
    }
}

pub(super) fn layout_of(table: &Table) -> Layout<'_> {
    Layout { sort: &table.sort, lookup: &table.lookup }
}

/// Every row of a load, ready to merge.
pub(super) struct Staged {
    pub origins: Vec<Origin>,
    pub runs: Vec<Run>,
    pub threads: usize,
    pub memory_per_thread: usize,
    spill: Spill,
}

impl Staged {
    pub fn tables(&self) -> impl Iterator<Item = &Arc<Table>> {
        let kept = self.origins.iter().filter(|origin| !origin.discarded);
        itertools::Itertools::unique_by(kept.map(|origin| &origin.table), |table| &table.id)
    }

    pub fn content(&self, run: &Run) -> Result<Bytes> {
        self.spill.read(&run.content).map(Bytes::from)
    }

    /// The line of each of the run's rows.
    pub fn lines(&self, run: &Run) -> Result<Vec<u64>> {
        Ok(self.spill.read(&run.lines)?.as_chunks().0.iter().copied().map(u64::from_le_bytes).collect())
    }
}
