//! One table as Parquet, in the plain dialect that every BI tool reads.

use std::io::Write;
use std::sync::Arc;

use chrono_tz::Tz;
use datafusion::arrow::array::{
    ArrayRef, BooleanBuilder, Date32Builder, Decimal128Builder, Int64Builder, RecordBatch, StringBuilder,
    TimestampMicrosecondBuilder,
};
use datafusion::arrow::datatypes::{DataType, Field, Schema};
use datafusion::parquet::arrow::ArrowWriter;
use datafusion::parquet::basic::{Compression, Encoding};
use datafusion::parquet::file::metadata::KeyValue;
use datafusion::parquet::file::properties::{WriterProperties, WriterVersion};

use super::json;
use crate::error::{Error, Result};
use crate::layout::{Document, Table};
use crate::value::{Decimal, Type, Value};

const BATCH_ROWS: usize = 8192;
/// A row group is held in memory until it is complete.
const GROUP_ROWS: usize = 32 * BATCH_ROWS;

/// Plain and dictionary encodings, Snappy, and format 1.0 pages. Use it with [`conservative_type`].
pub fn conservative_properties() -> WriterProperties {
    WriterProperties::builder()
        .set_writer_version(WriterVersion::PARQUET_1_0)
        .set_compression(Compression::SNAPPY)
        .set_encoding(Encoding::PLAIN)
        .set_max_row_group_row_count(Some(GROUP_ROWS))
        .build()
}

/// The Arrow type to write: text without views, and instants as microseconds in UTC.
pub fn conservative_type(kind: Type) -> DataType {
    match kind {
        Type::Text => DataType::Utf8,
        other => other.to_arrow(Tz::UTC),
    }
}

pub(super) fn write(document: &Document, table: &Table, out: &mut (dyn Write + Send)) -> Result<()> {
    let tags = table.tag_ids().iter().map(|id| (*id, Type::Text));
    let columns: Vec<(&str, Type)> = table.columns.iter().map(|c| (c.id.as_str(), c.kind)).chain(tags).collect();
    let fields: Vec<Field> = columns.iter().map(|(id, kind)| Field::new(*id, conservative_type(*kind), true)).collect();
    let stated = [("tallyhouse", json::provenance(document)), ("tallyhouse.table", json::description(table))];
    let stated = stated.map(|(key, json)| (key.to_string(), json.to_string()));
    // Arrow readers look in the schema, and others in the footer.
    let schema = Arc::new(Schema::new_with_metadata(fields, stated.clone().into()));
    let mut writer = ArrowWriter::try_new(out, Arc::clone(&schema), Some(conservative_properties()))?;
    stated.into_iter().for_each(|(key, json)| writer.append_key_value_metadata(KeyValue::new(key, json)));

    let mut builders: Vec<Builder> = columns.iter().map(|(_, kind)| Builder::new(*kind)).collect();
    let mut flush = |builders: &mut [Builder]| -> Result<()> {
        let arrays = builders.iter_mut().map(Builder::finish).collect::<Result<_>>()?;
        Ok(writer.write(&RecordBatch::try_new(Arc::clone(&schema), arrays)?)?)
    };
    let mut count = 0_usize;
    table.rows.for_each(|row| {
        let tags: Vec<Value> = table.tags(row).map(|tag| Value::Text(tag.into())).collect();
        row.cells.iter().chain(&tags).zip(&mut builders).try_for_each(|(cell, builder)| builder.push(cell))?;
        count += 1;
        if count.is_multiple_of(BATCH_ROWS) { flush(&mut builders) } else { Ok(()) }
    })?;
    flush(&mut builders)?;
    writer.close()?;
    Ok(())
}

enum Builder {
    Text(StringBuilder),
    Integer(Int64Builder),
    Decimal(Decimal128Builder, u8),
    Date(Date32Builder),
    Timestamp(TimestampMicrosecondBuilder),
    Boolean(BooleanBuilder),
}

impl Builder {
    fn new(kind: Type) -> Self {
        let arrow = conservative_type(kind);
        match kind {
            Type::Text => Self::Text(StringBuilder::new()),
            Type::Integer => Self::Integer(Int64Builder::new()),
            Type::Decimal { scale, .. } => Self::Decimal(Decimal128Builder::new().with_data_type(arrow), scale),
            Type::Date => Self::Date(Date32Builder::new()),
            Type::Timestamp => Self::Timestamp(TimestampMicrosecondBuilder::new().with_data_type(arrow)),
            Type::Boolean => Self::Boolean(BooleanBuilder::new()),
        }
    }

    fn push(&mut self, value: &Value) -> Result<()> {
        match (self, value) {
            (Self::Text(column), Value::Text(text)) => column.append_value(text),
            (Self::Integer(column), Value::Integer(number)) => column.append_value(*number),
            (Self::Decimal(column, scale), Value::Decimal(number)) if number.scale == *scale => {
                column.append_value(number.units);
            }
            (Self::Decimal(column, scale), Value::Decimal(number)) if number.scale < *scale => {
                column.append_value(number.plus(Decimal::new(0, *scale))?.units);
            }
            (Self::Date(column), Value::Date(date)) => column.append_value(date.to_epoch_days()),
            (Self::Timestamp(column), Value::Timestamp(at)) => column.append_value(at.timestamp_micros()),
            (Self::Boolean(column), Value::Boolean(flag)) => column.append_value(*flag),
            (Self::Text(column), Value::Null) => column.append_null(),
            (Self::Integer(column), Value::Null) => column.append_null(),
            (Self::Decimal(column, _), Value::Null) => column.append_null(),
            (Self::Date(column), Value::Null) => column.append_null(),
            (Self::Timestamp(column), Value::Null) => column.append_null(),
            (Self::Boolean(column), Value::Null) => column.append_null(),
            (_, other) => {
                return Err(Error::failed(format!("{} does not fit its column's type", other.plain(Tz::UTC))));
            }
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<ArrayRef> {
        Ok(match self {
            Self::Text(column) => Arc::new(column.finish()),
            Self::Integer(column) => Arc::new(column.finish()),
            Self::Decimal(column, _) => {
                // Parquet stores only the bytes that the precision needs, so a larger figure would be cut.
                let array = column.finish();
                array.validate_decimal_precision(array.precision())?;
                Arc::new(array)
            }
            Self::Date(column) => Arc::new(column.finish()),
            Self::Timestamp(column) => Arc::new(column.finish()),
            Self::Boolean(column) => Arc::new(column.finish()),
        })
    }
}

#[cfg(test)]
mod tests {
    use datafusion::parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;

    use super::super::Format;
    use super::super::fixtures::{document, list, summary, written};
    use super::*;
    use crate::layout::rows_of;

    #[test]
    fn values_read_back_exactly_across_batches() {
        let rows: Vec<_> = list().rows.to_vec().unwrap().into_iter().cycle().take(BATCH_ROWS + 1).collect();
        let bytes = bytes::Bytes::from(written(Table { rows: rows.clone().into(), ..list() }, Format::Parquet));
        let reader = ParquetRecordBatchReaderBuilder::try_new(bytes).unwrap();
        assert!(reader.schema().metadata()["tallyhouse"].contains("\"snapshot\":7"));
        assert_eq!(reader.schema().field(0).data_type(), &DataType::Utf8);
        for column in reader.metadata().row_group(0).columns() {
            assert_eq!(column.compression(), Compression::SNAPPY);
            assert!(
                column.encodings().all(|e| matches!(e, Encoding::PLAIN | Encoding::RLE | Encoding::RLE_DICTIONARY))
            );
        }
        let read: Vec<_> =
            reader.build().unwrap().flat_map(|batch| rows_of(&batch.unwrap(), Tz::UTC).unwrap()).collect();
        assert!(read == rows);
    }

    #[test]
    fn a_figure_beyond_its_precision_is_an_error() {
        let mut table = summary();
        table.columns[3].kind = Type::Decimal { precision: 5, scale: 2 };
        assert!(write(&document(Vec::new()), &table, &mut Vec::new()).is_err());
    }
}
