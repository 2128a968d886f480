//! Batches into one Parquet file, and back.

use std::collections::BTreeMap;
use std::sync::Arc;

use bytes::Bytes;
use chrono::NaiveDate;
use chrono_tz::Tz;
use datafusion::arrow::array::{Array, ArrayRef, AsArray, RecordBatch, UInt32Array, UInt64Array, new_null_array};
use datafusion::arrow::compute::{concat, take};
use datafusion::arrow::datatypes::{Date32Type, Field, Schema, SchemaRef};
use datafusion::arrow::row::{RowConverter, Rows, SortField};
use datafusion::parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder,
};
use datafusion::parquet::arrow::arrow_writer::{ArrowWriterOptions, compute_leaves};
use datafusion::parquet::arrow::{ArrowWriter, ProjectionMask};
use datafusion::parquet::basic::Compression;
use datafusion::parquet::file::properties::{EnabledStatistics, WriterProperties};
use foldhash::HashMap;

use super::Slot;
use crate::error::{Error, Result};
use crate::value::{Type, cast_exactly};

const BATCH_ROWS: usize = 8192;

/// How a file is arranged for the queries that will read it.
#[derive(Debug, Clone, Copy, Default)]
pub struct Layout<'a> {
    /// Rows are ordered by these columns, which get page statistics.
    pub sort: &'a [String],
    /// These columns get bloom filters.
    pub lookup: &'a [String],
}

/// A Parquet file, and for each of its rows its position among the rows that were given.
pub struct Encoded {
    pub content: Bytes,
    pub order: Vec<u64>,
}

/// The batch with exactly the columns of `schema`; those that it lacks are empty.
pub(super) fn aligned(batch: &RecordBatch, schema: &SchemaRef) -> Result<RecordBatch> {
    let column = |field: &Arc<Field>| match batch.column_by_name(field.name()) {
        Some(array) => cast_exactly(array, field.data_type()),
        None => Ok(new_null_array(field.data_type(), batch.num_rows())),
    };
    Ok(RecordBatch::try_new(Arc::clone(schema), schema.fields().iter().map(column).collect::<Result<_>>()?)?)
}

/// Each row's values as bytes that compare as the values do.
pub(super) fn row_bytes(columns: &[ArrayRef]) -> Result<Rows> {
    let fields = columns.iter().map(|column| SortField::new(column.data_type().clone())).collect();
    Ok(RowConverter::new(fields)?.convert_columns(columns)?)
}

/// Encodes the columns of `columns` that hold any value; a reader takes the others as empty.
pub fn encode(batches: &[RecordBatch], columns: &Schema, layout: Layout) -> Result<Encoded> {
    let is_used = |field: &&Arc<Field>| {
        batches
            .iter()
            .filter_map(|batch| batch.column_by_name(field.name()))
            .any(|array| array.null_count() < array.len())
    };
    let schema = Arc::new(Schema::new(columns.fields().iter().filter(is_used).cloned().collect::<Vec<_>>()));
    let batches = batches.iter().map(|batch| aligned(batch, &schema)).collect::<Result<Vec<_>>>()?;
    let order = sorted_rows(&batches, layout.sort)?;

    let options =
        ArrowWriterOptions::new().with_properties(properties(layout, order.len())).with_skip_arrow_metadata(true);
    let (mut writer, factory) =
        ArrowWriter::try_new_with_options(Vec::new(), Arc::clone(&schema), options)?.into_serialized_writer()?;
    let mut group = writer.next_row_group()?;
    // A column at a time, so that its values and its dictionary stay in the cache.
    for (position, (field, mut column)) in schema.fields().iter().zip(factory.create_column_writers(0)?).enumerate() {
        let parts: Vec<&dyn Array> = batches.iter().map(|batch| batch.column(position).as_ref()).collect();
        let whole = concat(&parts)?;
        for rows in order.chunks(BATCH_ROWS) {
            let values = take(&whole, &UInt64Array::from(rows.to_vec()), None)?;
            compute_leaves(field, &values)?.iter().try_for_each(|leaf| column.write(leaf))?;
        }
        column.close()?.append_to_row_group(&mut group)?;
    }
    group.close()?;
    Ok(Encoded { content: writer.into_inner()?.into(), order })
}

fn properties(layout: Layout, rows: usize) -> WriterProperties {
    let mut builder = WriterProperties::builder()
        .set_compression(Compression::LZ4_RAW)
        .set_statistics_enabled(EnabledStatistics::None)
        .set_data_page_row_count_limit(BATCH_ROWS)
        .set_dictionary_page_size_limit(256 * 1024);
    for name in layout.sort {
        builder = builder.set_column_statistics_enabled(name.as_str().into(), EnabledStatistics::Page);
    }
    for name in layout.lookup {
        builder = builder
            .set_column_dictionary_enabled(name.as_str().into(), false)
            .set_column_bloom_filter_fpp(name.as_str().into(), 0.001)
            .set_column_bloom_filter_max_ndv(name.as_str().into(), rows.max(1) as u64);
    }
    builder.build()
}

/// Sort columns have few distinct values, so rows are gathered by value and only the values are sorted.
fn sorted_rows(batches: &[RecordBatch], sort: &[String]) -> Result<Vec<u64>> {
    let (mut groups, mut positions) = (HashMap::<Vec<u8>, Vec<u64>>::default(), 0..);
    for batch in batches {
        let columns: Vec<ArrayRef> = sort.iter().filter_map(|name| batch.column_by_name(name)).cloned().collect();
        if columns.is_empty() {
            return Ok(positions.take(batches.iter().map(RecordBatch::num_rows).sum()).collect());
        }
        for (key, position) in row_bytes(&columns)?.iter().zip(&mut positions) {
            match groups.get_mut(key.data()) {
                Some(group) => group.push(position),
                None => drop(groups.insert(key.data().to_vec(), vec![position])),
            }
        }
    }
    let mut groups: Vec<_> = groups.into_iter().collect();
    groups.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    Ok(groups.into_iter().flat_map(|(_, rows)| rows).collect())
}

/// Reads a file as `schema`, or whole when there is none.
pub fn decode(content: Bytes, schema: Option<&SchemaRef>) -> Result<Vec<RecordBatch>> {
    let metadata = ArrowReaderMetadata::load(&content, ArrowReaderOptions::new())?;
    let as_engine_type = |field: &Arc<Field>| {
        Field::new(field.name(), Type::of(field.data_type()).to_arrow(Tz::UTC), field.is_nullable())
    };
    let stored = Schema::new(metadata.schema().fields().iter().map(as_engine_type).collect::<Vec<_>>());
    let is_wanted = |field: &Field| schema.is_none_or(|schema| schema.column_with_name(field.name()).is_some());
    let wanted = stored.fields().iter().enumerate().filter(|(_, field)| is_wanted(field)).map(|(position, _)| position);
    let mask = ProjectionMask::roots(metadata.parquet_schema(), wanted);
    let options = ArrowReaderOptions::new().with_schema(Arc::new(stored));
    let metadata = ArrowReaderMetadata::try_new(Arc::clone(metadata.metadata()), options)?;
    let reader = ParquetRecordBatchReaderBuilder::new_with_metadata(content, metadata);
    let batches = reader.with_projection(mask).with_batch_size(BATCH_ROWS).build()?;
    match schema {
        Some(schema) => batches.map(|batch| aligned(&batch?, schema)).collect(),
        None => Ok(batches.collect::<Result<_, _>>()?),
    }
}

/// The positions of a batch's rows for each date in its column `date`; all of them where that is none.
pub fn split_by_date(batch: &RecordBatch, date: Option<&str>) -> Result<BTreeMap<Slot, UInt32Array>> {
    let positions = 0..u32::try_from(batch.num_rows()).map_err(|_| Error::failed("a batch has too many rows"))?;
    let Some(name) = date else { return Ok([(None, positions.collect())].into()) };
    let dates = batch.column_by_name(name).and_then(|dates| dates.as_primitive_opt::<Date32Type>());
    let dates =
        dates.filter(|dates| dates.null_count() == 0).ok_or_else(|| Error::failed(format!("a row has no {name}")))?;
    let mut by_date: BTreeMap<i32, Vec<u32>> = BTreeMap::new();
    dates.values().iter().zip(positions).for_each(|(days, position)| by_date.entry(*days).or_default().push(position));
    let dated = |(days, positions): (i32, Vec<u32>)| match NaiveDate::from_epoch_days(days) {
        Some(date) if (0..=9999).contains(&chrono::Datelike::year(&date)) => Ok((Some(date), positions.into())),
        _ => Err(Error::failed(format!("a {name} lies outside the years 0 to 9999"))),
    };
    by_date.into_iter().map(dated).collect()
}
