//! Asks a file's bloom filter about a value, reading one block of the filter and nothing else.
//!
//! The index says where each filter lies. So a search over years of files opens only those that may match.

use std::collections::BTreeMap;

use bytes::Bytes;
use datafusion::parquet::basic::Type as PhysicalType;
use datafusion::parquet::bloom_filter::Sbbf;
use datafusion::parquet::file::metadata::{ColumnChunkMetaData, ParquetMetaDataReader};

use super::{DataFile, Snapshot};
use crate::error::Result;

/// Parquet's filters are made of blocks of this size, of which a value's hash picks one.
const BLOCK_BYTES: u64 = 32;

/// The offset and length of each text column's filter.
pub(super) fn locate(content: &Bytes) -> Result<BTreeMap<String, [u64; 2]>> {
    let footer = ParquetMetaDataReader::new().parse_and_finish(content)?;
    let [group] = footer.row_groups() else { return Ok(BTreeMap::new()) };
    let located = |chunk: &ColumnChunkMetaData| {
        let (start, length) =
            (u64::try_from(chunk.bloom_filter_offset()?).ok()?, u64::try_from(chunk.bloom_filter_length()?).ok()?);
        // The blocks follow a header that is shorter than one of them.
        let header = length % BLOCK_BYTES;
        Some((chunk.column_descr().name().to_string(), [start + header, length - header]))
    };
    Ok(group
        .columns()
        .iter()
        .filter(|chunk| chunk.column_type() == PhysicalType::BYTE_ARRAY)
        .filter_map(located)
        .collect())
}

impl Snapshot {
    /// False only when no row of the file has `value` in `column`.
    pub fn may_hold(&self, file: &DataFile, column: &str, value: &str) -> Result<bool> {
        let Some(&[offset, length]) = file.blooms.get(column) else { return Ok(true) };
        let hash = twox_hash::XxHash64::oneshot(0, value.as_bytes());
        let start = offset + ((hash >> 32).saturating_mul(length / BLOCK_BYTES) >> 32) * BLOCK_BYTES;
        Ok(Sbbf::new(&self.storage.read_range(&file.path, start..start + BLOCK_BYTES)?).check(value))
    }
}
