//! A table's rows. A long list waits in a temporary file, so that it can be read twice in little memory.

use std::fs::File;
use std::io::BufWriter;

use chrono_tz::Tz;
use datafusion::arrow::array::RecordBatch;
use datafusion::arrow::ipc::reader::StreamReader;
use datafusion::arrow::ipc::writer::StreamWriter;
use tempfile::NamedTempFile;

use super::Row;
use crate::error::{At, Result};
use crate::value::Value;

const MOST_ROWS_IN_MEMORY: u64 = 20_000;

#[derive(Debug, Default)]
pub struct Rows {
    first: Vec<Row>,
    rest: Option<(NamedTempFile, Tz)>,
    woven: Option<Box<dyn Weaver>>,
    count: u64,
}

/// Works rows out afresh each time that they are read.
pub trait Weaver: std::fmt::Debug + Send + Sync {
    fn weave(&self, visit: &mut dyn FnMut(&Row) -> Result<()>) -> Result<()>;
}

impl From<Vec<Row>> for Rows {
    fn from(first: Vec<Row>) -> Self {
        Self { count: first.len() as u64, first, ..Self::default() }
    }
}

impl Rows {
    pub fn woven(weaver: impl Weaver + 'static, count: u64) -> Self {
        Self { woven: Some(Box::new(weaver)), count, ..Self::default() }
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    /// Calls `visit` with each row in order. It can be called again.
    pub fn for_each(&self, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        self.first.iter().try_for_each(&mut visit)?;
        if let Some((file, zone)) = &self.rest {
            for batch in StreamReader::try_new_buffered(file.reopen()?, None)? {
                rows_of(&batch?, *zone)?.iter().try_for_each(&mut visit)?;
            }
        }
        self.woven.iter().try_for_each(|weaver| weaver.weave(&mut visit))
    }

    /// Every row at once, for a table that is known to be small.
    pub fn to_vec(&self) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        self.for_each(|row| {
            rows.push(row.clone());
            Ok(())
        })?;
        Ok(rows)
    }
}

pub fn rows_of(batch: &RecordBatch, zone: Tz) -> Result<Vec<Row>> {
    Ok(Value::rows_in(batch, zone)?.into_iter().map(Row::detail).collect())
}

/// Gathers result batches into [`Rows`].
pub struct Spool {
    rows: Rows,
    zone: Tz,
    writer: Option<StreamWriter<BufWriter<File>>>,
}

impl Spool {
    pub fn new(zone: Tz) -> Self {
        Self { rows: Rows::default(), zone, writer: None }
    }

    pub fn push(&mut self, batch: &RecordBatch) -> Result<()> {
        self.rows.count += batch.num_rows() as u64;
        if self.rows.count <= MOST_ROWS_IN_MEMORY {
            self.rows.first.extend(rows_of(batch, self.zone)?);
            return Ok(());
        }
        let folder = std::env::temp_dir();
        let writer = match &mut self.writer {
            Some(writer) => writer,
            None => {
                let file = NamedTempFile::new().at(folder.display())?;
                let writer = StreamWriter::try_new_buffered(file.reopen()?, &batch.schema())?;
                self.rows.rest = Some((file, self.zone));
                self.writer.insert(writer)
            }
        };
        writer.write(&crate::value::compacted(batch)?).at(folder.display())
    }

    pub fn finish(self) -> Result<Rows> {
        if let Some(mut writer) = self.writer {
            writer.finish().and_then(|()| writer.flush()).at(std::env::temp_dir().display())?;
        }
        Ok(self.rows)
    }
}
