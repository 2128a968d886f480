//! Merges a load's rows into a draft snapshot, touching only the days and files that change.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use chrono::NaiveDate;
use chrono_tz::Tz;
use datafusion::arrow::array::{BooleanArray, RecordBatch};
use datafusion::arrow::compute::filter_record_batch;
use datafusion::arrow::datatypes::Schema;

use super::evolution::evolved;
use super::files::{decode, encode};
use super::format::{DataFile, Day, StoredSchema, Tally};
use super::keys::{Piece, Pieces};
use super::staging::{FILE_ROWS, Staged, Staging, layout_of};
use super::{Change, Slot, Snapshot};
use crate::error::Result;
use crate::pack::Table;
use crate::parallel;

/// When a day changes, its files with fewer rows than this are joined.
const SMALL_FILE_ROWS: u64 = FILE_ROWS as u64 / 8;

/// One day, merged onto what was stored for it.
struct Merged {
    before: Option<Day>,
    after: Day,
    tally: Tally,
}

pub struct Merge {
    staged: Staged,
    replace_days: bool,
    /// The tables and days to merge, with the positions of their runs.
    days: BTreeMap<(String, Slot), (Arc<Table>, Vec<usize>)>,
    /// Kept, so that losing a race to another load repeats only the days that both touch.
    merged: BTreeMap<(String, Slot), Merged>,
}

impl Merge {
    /// With `replace_days`, stored rows of the load's days go unless the load repeats them.
    /// The days in `covered` count as the load's even where it has no rows for them.
    pub fn new(staging: Staging, replace_days: bool, covered: &[NaiveDate]) -> Result<Self> {
        let staged = staging.finish()?;
        let mut days: BTreeMap<_, (Arc<Table>, Vec<usize>)> = BTreeMap::new();
        for table in staged.tables().filter(|table| table.date.is_some()) {
            days.extend(covered.iter().map(|day| ((table.id.clone(), Some(*day)), (Arc::clone(table), Vec::new()))));
        }
        for (position, run) in staged.runs.iter().enumerate() {
            let table = &staged.origins[run.origin].table;
            days.entry((table.id.clone(), run.slot))
                .or_insert_with(|| (Arc::clone(table), Vec::new()))
                .1
                .push(position);
        }
        Ok(Self { staged, replace_days, days, merged: BTreeMap::new() })
    }

    /// The dates that the load has rows for, whether or not they change anything.
    pub fn dates(&self) -> BTreeSet<NaiveDate> {
        self.days.keys().filter_map(|(_, slot)| *slot).collect()
    }

    /// Gives what became of each table's rows, by table id.
    pub fn apply(&mut self, change: &Change, draft: &mut Snapshot) -> Result<BTreeMap<String, Tally>> {
        let mut schemas = BTreeMap::new();
        for table in self.staged.tables() {
            schemas.insert(table.id.clone(), evolved(table, draft.schemas()?.get(&table.id))?);
        }
        let mut outdated = Vec::new();
        for (key, (table, runs)) in &self.days {
            let before = draft.day(&key.0, key.1)?;
            if self.merged.get(key).is_none_or(|merged| merged.before != before) {
                outdated.push((key.clone(), table, runs, before));
            }
        }
        let merged = parallel::map(outdated, self.staged.threads, |(key, table, runs, before)| {
            let stored = before.iter().flat_map(|day| &day.files).map(Piece::Stored);
            let all = stored.chain(runs.iter().map(|&run| Piece::New(&self.staged.runs[run]))).collect();
            let pieces = Pieces { table, all, base: draft, staged: &self.staged };
            let mut tally = Tally::default();
            let stays = pieces.survivors(self.replace_days && key.1.is_some(), &mut tally)?;
            let after = match &before {
                Some(day) if tally.added + tally.replaced + tally.removed == 0 => day.clone(),
                _ => {
                    tally.days.extend(key.1);
                    let writer = DayWriter::new(change, table, key.1, &schemas[&key.0]);
                    Day { files: writer.write(&pieces, stays)?, derived_from: None }
                }
            };
            Ok((key, Merged { before, after, tally }))
        })?;
        self.merged.extend(merged);

        let mut tallies: BTreeMap<String, Tally> = schemas.keys().map(|id| (id.clone(), Tally::default())).collect();
        for ((id, slot), merged) in &self.merged {
            tallies.entry(id.clone()).or_default().absorb(&merged.tally);
            if merged.before.as_ref() != Some(&merged.after) {
                draft.set_schema(id, schemas.get(id).cloned())?;
                draft.set_day(id, *slot, Some(merged.after.clone()))?;
            }
        }
        Ok(tallies)
    }
}

/// Writes the rows of a day that stay.
struct DayWriter<'a> {
    change: &'a Change,
    table: &'a Table,
    slot: Slot,
    /// Includes stored columns that this definition does not know, so that rewriting loses nothing.
    columns: Schema,
    files: Vec<DataFile>,
    waiting: Vec<RecordBatch>,
}

impl<'a> DayWriter<'a> {
    fn new(change: &'a Change, table: &'a Table, slot: Slot, stored: &StoredSchema) -> Self {
        Self { change, table, slot, columns: stored.to_arrow(Tz::UTC), files: Vec::new(), waiting: Vec::new() }
    }

    fn write(mut self, pieces: &Pieces, stays: Vec<Vec<bool>>) -> Result<Vec<DataFile>> {
        let kept = |stays: &[bool]| stays.iter().filter(|stays| **stays).count() as u64;
        let small_pieces = stays.iter().filter(|stays| (1..SMALL_FILE_ROWS).contains(&kept(stays))).count();
        for (&piece, stays) in pieces.all.iter().zip(stays) {
            let as_it_is = kept(&stays) == piece.rows() && (piece.rows() >= SMALL_FILE_ROWS || small_pieces == 1);
            match piece {
                _ if kept(&stays) == 0 => {}
                Piece::Stored(file) if as_it_is => self.files.push(file.clone()),
                Piece::New(run) if as_it_is => self.store(pieces.content(piece)?, run.rows)?,
                _ => {
                    let mut stays = stays.into_iter();
                    for batch in decode(pieces.content(piece)?, None)? {
                        let mask = BooleanArray::from(stays.by_ref().take(batch.num_rows()).collect::<Vec<_>>());
                        self.waiting.push(filter_record_batch(&batch, &mask)?);
                    }
                    let rows: usize = self.waiting.iter().map(RecordBatch::num_rows).sum();
                    let bytes: usize = self.waiting.iter().map(RecordBatch::get_array_memory_size).sum();
                    if rows >= FILE_ROWS / 2 || bytes >= pieces.staged.memory_per_thread / 2 {
                        self.flush()?;
                    }
                }
            }
        }
        self.flush()?;
        Ok(self.files)
    }

    fn flush(&mut self) -> Result<()> {
        let batches = std::mem::take(&mut self.waiting);
        if batches.is_empty() {
            return Ok(());
        }
        let encoded = encode(&batches, &self.columns, layout_of(self.table))?;
        self.store(encoded.content, encoded.order.len() as u64)
    }

    fn store(&mut self, content: bytes::Bytes, rows: u64) -> Result<()> {
        self.files.push(self.change.write_data(&self.table.id, self.slot, content, rows)?);
        Ok(())
    }
}
