//! Parquet files from anywhere. Their types are a help, but the table's definition decides.

use std::fs::File;

use datafusion::arrow::array::RecordBatch;
use datafusion::arrow::datatypes::DataType;
use datafusion::parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use datafusion::parquet::arrow::{ARROW_SCHEMA_META_KEY, ProjectionMask};
use datafusion::parquet::basic::Type as PhysicalType;
use datafusion::parquet::file::metadata::FileMetaData;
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
        let source = |column: usize| {
            let position = wanted.binary_search(&column).ok()?;
            Some(Source {
                position,
                is_utc: is_spark_timestamp(builder.metadata().file_metadata(), &column_names[column]),
            })
        };
        let sources = header.columns.iter().map(|column| source((*column)?)).collect_vec();
        let rows = builder.metadata().file_metadata().num_rows().max(1).cast_unsigned();
        let projection = ProjectionMask::roots(builder.parquet_schema(), wanted);
        let mut batches = contained(|| Ok(builder.with_projection(projection).with_batch_size(4096).build()?))?;
        self.found.notes.push("Parquet".into());
        let mut done = 0;
        while let Some(batch) = contained(|| Ok(batches.next().transpose()?))? {
            let (first_row, sources) = (done + 1, sources.clone());
            done += batch.num_rows() as u64;
            self.sink.send(move || grid(&batch, first_row, &sources))?;
            (self.progress)(size.saturating_mul(done) / rows);
        }
        Ok(())
    }
}

/// A field's column in the batches that are read.
#[derive(Clone, Copy)]
struct Source {
    position: usize,
    /// Its timestamps are instants, though they name no zone.
    is_utc: bool,
}

/// Spark and Hive store instants as INT96, which has no place for a zone. Arrow's writers say what they mean.
fn is_spark_timestamp(file: &FileMetaData, name: &str) -> bool {
    let is_from_arrow = file.key_value_metadata().into_iter().flatten().any(|entry| entry.key == ARROW_SCHEMA_META_KEY);
    let mut columns = file.schema_descr().columns().iter();
    !is_from_arrow && columns.any(|column| column.name() == name && column.physical_type() == PhysicalType::INT96)
}

fn grid(batch: &RecordBatch, first_row: u64, sources: &[Option<Source>]) -> Result<Grid> {
    let mut grid = Grid::new(0, sources.len());
    grid.lines = (first_row..).take(batch.num_rows()).collect();
    for (field, source) in sources.iter().enumerate().filter_map(|(field, source)| Some((field, (*source)?))) {
        let column = batch.column(source.position);
        let kind = match column.data_type() {
            // An instant is the same in any zone, and UTC's offset never has seconds.
            DataType::Timestamp(unit, zone) if zone.is_some() || source.is_utc => {
                DataType::Timestamp(*unit, Some("+00:00".into()))
            }
            other => other.clone(),
        };
        grid.set_array(field, &cast_exactly(column, &kind)?)?;
    }
    Ok(grid)
}
