//! Parquet files from anywhere. Their types are a help, but the table's definition decides.

use std::fs::File;

use datafusion::arrow::array::{ArrayRef, RecordBatch};
use datafusion::arrow::datatypes::DataType;
use datafusion::parquet::arrow::ProjectionMask;
use datafusion::parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use itertools::Itertools;

use super::header::Names;
use super::{Reader, contained};
use crate::error::{Error, Result};
use crate::load::grid::Grid;
use crate::load::mapping::Record;
use crate::value::cast_exactly;

/// A reader to be, and the names of the file's columns.
pub fn open(file: File) -> Result<(ParquetRecordBatchReaderBuilder<File>, Vec<String>)> {
    let builder = contained(|| Ok(ParquetRecordBatchReaderBuilder::try_new(file)?))?;
    let names = builder.schema().fields().iter().map(|column| column.name().clone()).collect();
    Ok((builder, names))
}

impl Reader<'_> {
    pub fn parquet(&mut self, file: File, size: u64, record: &Record) -> Result<()> {
        let (builder, column_names) = open(file)?;
        let (columns, names) = (builder.schema().fields().clone(), Names::of(record));
        let header = names.header(&column_names);
        names.accept(&header, self.file, &mut self.found.remarks)?;
        let wanted = header.columns.iter().flatten().copied().sorted().dedup().collect_vec();
        if let Some(nested) = wanted.iter().map(|at| &columns[*at]).find(|column| column.data_type().is_nested()) {
            return Err(Error::failed(format!(
                "the column {} holds lists or objects, not single values",
                nested.name()
            )));
        }
        let positions = header.columns.iter().map(|column| wanted.binary_search(&(*column)?).ok()).collect_vec();
        let rows = builder.metadata().file_metadata().num_rows().max(1).cast_unsigned();
        let projection = ProjectionMask::roots(builder.parquet_schema(), wanted);
        let mut batches = contained(|| Ok(builder.with_projection(projection).with_batch_size(4096).build()?))?;
        self.found.notes.push("Parquet".into());
        let mut done = 0;
        while let Some(batch) = contained(|| Ok(batches.next().transpose()?))? {
            let (first_row, positions) = (done + 1, positions.clone());
            done += batch.num_rows() as u64;
            self.sink.send(move || grid(&batch, first_row, &positions))?;
            (self.progress)(size.saturating_mul(done) / rows);
        }
        Ok(())
    }
}

fn grid(batch: &RecordBatch, first_row: u64, positions: &[Option<usize>]) -> Result<Grid> {
    let mut grid = Grid::new(0, positions.len());
    grid.lines = (first_row..).take(batch.num_rows()).collect();
    for (field, position) in positions.iter().enumerate() {
        if let Some(column) = position.map(|position| batch.column(position)) {
            grid.set_array(field, &in_utc(column)?)?;
        }
    }
    Ok(grid)
}

/// An instant is the same in any zone, and UTC's offset never has seconds.
fn in_utc(column: &ArrayRef) -> Result<ArrayRef> {
    match column.data_type() {
        DataType::Timestamp(unit, Some(_)) => cast_exactly(column, &DataType::Timestamp(*unit, Some("+00:00".into()))),
        _ => Ok(column.clone()),
    }
}
