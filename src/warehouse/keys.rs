//! Finds the rows of one day that share a key, and decides which of them stays.
//!
//! Keys and rows are compared by 128 bits of their SHA-256, so a day of any size needs only a few
//! bytes a row, and is taken in several passes when even those do not fit.

use std::sync::Arc;

use bytes::Bytes;
use chrono_tz::Tz;
use datafusion::arrow::array::RecordBatch;
use datafusion::arrow::datatypes::{Schema, SchemaRef};
use itertools::Itertools;
use sha2::{Digest, Sha256};

use super::Snapshot;
use super::files::{decode, row_bytes};
use super::format::{DataFile, Tally};
use super::staging::{Origin, Run, Staged};
use crate::error::{Error, Problem, Result};
use crate::pack::Table;
use crate::text::counted;
use crate::value::Value;

const MOST_CONFLICTS_SHOWN: usize = 20;

/// A file of the day: one that is stored, or a run of this load.
#[derive(Clone, Copy)]
pub(super) enum Piece<'a> {
    Stored(&'a DataFile),
    New(&'a Run),
}

impl Piece<'_> {
    pub fn rows(self) -> u64 {
        match self {
            Self::Stored(file) => file.rows,
            Self::New(run) => run.rows,
        }
    }
}

/// The stored files and the new runs of one table and day; the stored ones first.
pub(super) struct Pieces<'a> {
    pub table: &'a Table,
    pub all: Vec<Piece<'a>>,
    pub base: &'a Snapshot,
    pub staged: &'a Staged,
}

type Hash = [u64; 2];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Keyed {
    key: Hash,
    piece: u32,
    row: u32,
}

/// A row whose key occurs more than once.
struct Rival {
    at: Keyed,
    content: Hash,
    line: u64,
}

fn hash(bytes: &[u8]) -> Hash {
    let digest = Sha256::digest(bytes);
    let (words, _) = digest.as_slice().as_chunks();
    [u64::from_le_bytes(words[0]), u64::from_le_bytes(words[1])]
}

impl Pieces<'_> {
    pub fn content(&self, piece: Piece) -> Result<Bytes> {
        match piece {
            Piece::Stored(file) => self.base.read_file(file),
            Piece::New(run) => self.staged.content(run),
        }
    }

    fn read(&self, piece: u32, schema: &SchemaRef) -> Result<Vec<RecordBatch>> {
        decode(self.content(self.all[piece as usize])?, Some(schema))
    }

    fn origin(&self, piece: u32) -> Option<&Origin> {
        match self.all[piece as usize] {
            Piece::Stored(_) => None,
            Piece::New(run) => Some(&self.staged.origins[run.origin]),
        }
    }

    fn key_schema(&self) -> SchemaRef {
        let schema = self.table.schema(Tz::UTC);
        let key = schema.fields().iter().filter(|field| self.table.key.contains(field.name()));
        Arc::new(Schema::new(key.cloned().collect_vec()))
    }

    /// For each piece, which rows stay. With `replace`, a stored row stays only if the load repeats it.
    pub fn survivors(&self, replace: bool, tally: &mut Tally) -> Result<Vec<Vec<bool>>> {
        let stays = |piece: &Piece| vec![matches!(piece, Piece::New(_)) || !replace; piece.rows() as usize];
        let mut stays = self.all.iter().map(stays).collect_vec();
        let rows: u64 = self.all.iter().map(|piece| piece.rows()).sum();
        let passes = (rows * (size_of::<Keyed>() + size_of::<Rival>()) as u64)
            .div_ceil(self.staged.memory_per_thread.max(1 << 20) as u64);
        let (mut conflicts, mut conflict_count) = (Vec::new(), 0);
        for pass in 0..passes {
            let keyed = self.keyed(|key| key[0] % passes == pass)?;
            let mut rivals = Vec::new();
            for group in keyed.chunk_by(|a, b| a.key == b.key) {
                match group {
                    [only] if self.origin(only.piece).is_some() => tally.added += 1,
                    [_] => tally.removed += u64::from(replace),
                    _ => rivals.extend(group.iter().map(|&at| Rival { at, content: Hash::default(), line: 0 })),
                }
            }
            drop(keyed);
            self.identify(&mut rivals)?;
            for group in rivals.chunk_by(|a, b| a.at.key == b.at.key) {
                if let Some([first, second]) = self.settle(group, &mut stays, tally) {
                    conflict_count += 1;
                    if conflicts.len() < MOST_CONFLICTS_SHOWN {
                        conflicts.push((second.line, self.conflict(first, second)?));
                    }
                }
            }
        }
        if conflicts.is_empty() {
            return Ok(stays);
        }
        let more = conflict_count - conflicts.len() as u64;
        let mut problems =
            conflicts.into_iter().sorted_by_key(|(line, _)| *line).map(|(_, problem)| problem).collect_vec();
        problems.extend((more > 0).then(|| Problem::new(format!("and {} like these", counted(more, "more key")))));
        Err(Error::failures(problems))
    }

    /// The rows whose key hash is `wanted`, ordered by it.
    fn keyed(&self, wanted: impl Fn(Hash) -> bool) -> Result<Vec<Keyed>> {
        let schema = self.key_schema();
        let mut keyed = Vec::new();
        for piece in (0..).take(self.all.len()) {
            let mut numbers = 0..;
            for batch in self.read(piece, &schema)? {
                let keys = row_bytes(batch.columns())?;
                let rows = keys.iter().zip(&mut numbers).map(|(key, row)| Keyed { key: hash(key.data()), piece, row });
                keyed.extend(rows.filter(|row| wanted(row.key)));
            }
        }
        keyed.sort_unstable();
        Ok(keyed)
    }

    /// Fills in each rival's content and line, and leaves those of one key in the order they arrived.
    fn identify(&self, rivals: &mut [Rival]) -> Result<()> {
        let schema = self.table.schema(Tz::UTC);
        rivals.sort_unstable_by_key(|rival| (rival.at.piece, rival.at.row));
        for of_piece in rivals.chunk_by_mut(|a, b| a.at.piece == b.at.piece) {
            let piece = self.all[of_piece[0].at.piece as usize];
            if let Piece::New(run) = piece {
                let lines = self.staged.lines(run)?;
                of_piece.iter_mut().for_each(|rival| rival.line = lines[rival.at.row as usize]);
            }
            let (mut waiting, mut first_row) = (of_piece.iter_mut().peekable(), 0);
            for batch in decode(self.content(piece)?, None)? {
                let end = first_row + batch.num_rows();
                let is_here = |rival: &&mut Rival| (rival.at.row as usize) < end;
                if waiting.peek().is_some_and(is_here) {
                    let contents = row_bytes(super::files::aligned(&batch, &schema)?.columns())?;
                    while let Some(rival) = waiting.next_if(is_here) {
                        rival.content = hash(contents.row(rival.at.row as usize - first_row).data());
                    }
                }
                first_row = end;
            }
        }
        let arrival = |rival: &Rival| match self.all[rival.at.piece as usize] {
            Piece::Stored(_) => None,
            Piece::New(run) => Some((run.origin, rival.line)),
        };
        rivals.sort_unstable_by_key(|rival| (rival.at.key, arrival(rival)));
        Ok(())
    }

    /// Keeps one row of a key. Gives two rows of this load that contradict each other, if there are any.
    fn settle<'r>(&self, group: &'r [Rival], stays: &mut [Vec<bool>], tally: &mut Tally) -> Option<[&'r Rival; 2]> {
        let (stored, new) = group.split_at(group.partition_point(|rival| self.origin(rival.at.piece).is_none()));
        let latest = new.last()?;
        let (kept, count) = match stored.first() {
            Some(old) if old.content == latest.content => (old, &mut tally.unchanged),
            Some(_) => (latest, &mut tally.replaced),
            None => (latest, &mut tally.added),
        };
        *count += 1;
        tally.repeated += new.len() as u64 - 1;
        for rival in group {
            stays[rival.at.piece as usize][rival.at.row as usize] = rival.at == kept.at;
        }
        let may_replace = |earlier: &Rival, later: &Rival| {
            let origins = self.origin(earlier.at.piece).zip(self.origin(later.at.piece));
            origins.is_some_and(|(earlier, later)| later.later_wins && !std::ptr::eq(earlier, later))
        };
        new.iter().tuple_windows().find(|(a, b)| a.content != b.content && !may_replace(a, b)).map(|(a, b)| [a, b])
    }

    fn conflict(&self, first: &Rival, second: &Rival) -> Result<Problem> {
        let place =
            |rival: &Rival| format!("{}:{}", self.origin(rival.at.piece).map_or("", |origin| &origin.file), rival.line);
        let schema = self.key_schema();
        let keys = datafusion::arrow::compute::concat_batches(&schema, &self.read(second.at.piece, &schema)?)?;
        let row = keys.slice(second.at.row as usize, 1);
        let mut key = Vec::new();
        for (field, column) in schema.fields().iter().zip(row.columns()) {
            key.extend(
                Value::all_in(column, Tz::UTC)?
                    .iter()
                    .map(|value| format!("{} {}", field.name(), value.plain(Tz::UTC))),
            );
        }
        let message = format!("the key ({}) is also at {}, with other values", key.join(", "), place(first));
        Ok(Problem::new(message).at(place(second)).hint("remove one of the two, or load the correction afterwards"))
    }
}
