//! The JSON that a warehouse stores. `docs/warehouse.md` describes it.
//!
//! What users have stored must open for ever: a field may be added with a default, and any other
//! change needs a new [`FORMAT`].

use std::collections::BTreeMap;

use chrono::{DateTime, NaiveDate, Utc};
use chrono_tz::Tz;
use datafusion::arrow::datatypes::{Field, Schema};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::value::Type;

pub const FORMAT: u32 = 1;

pub fn sha256(content: &[u8]) -> String {
    hex::encode(Sha256::digest(content))
}

/// One snapshot: what made it, and the index files that say what it holds.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Manifest {
    pub format: u32,
    pub snapshot: u64,
    pub time: DateTime<Utc>,
    /// The checksum of the manifest before, which makes the history a chain.
    pub parent_sha256: Option<String>,
    /// Earlier snapshots were vacuumed: only their manifests remain.
    pub oldest_kept: u64,
    pub record: Record,
    pub schemas: Option<IndexFile>,
    /// By month, or `undated` for the tables that have no date.
    pub parts: BTreeMap<String, IndexFile>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct IndexFile {
    pub path: String,
    pub sha256: String,
}

/// What a change did, for the history.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Record {
    /// The id in the names of the files that it wrote.
    pub change: String,
    pub operation: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub note: String,
    #[serde(default)]
    pub sources: Vec<SourceRecord>,
    /// By table id.
    #[serde(default)]
    pub tables: BTreeMap<String, Tally>,
}

impl Record {
    pub fn of(operation: &str, note: &str) -> Self {
        Self { operation: operation.into(), note: note.into(), ..Self::default() }
    }
}

/// A file that was loaded.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct SourceRecord {
    pub file: String,
    pub sha256: String,
    pub bytes: u64,
    /// Rows read, by table id.
    pub rows: BTreeMap<String, u64>,
    /// Bad rows that were set aside.
    #[serde(default)]
    pub rejected: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mapping: Option<String>,
}

/// What became of a table's rows.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tally {
    pub added: u64,
    pub replaced: u64,
    pub unchanged: u64,
    pub removed: u64,
    /// Rows that the same load held more than once.
    pub repeated: u64,
    /// The days that changed.
    pub days: Vec<NaiveDate>,
}

impl Tally {
    pub fn absorb(&mut self, other: &Self) {
        self.added += other.added;
        self.replaced += other.replaced;
        self.unchanged += other.unchanged;
        self.removed += other.removed;
        self.repeated += other.repeated;
        self.days.extend(&other.days);
    }
}

/// The shape of each table and rollup, by id.
pub type Schemas = BTreeMap<String, StoredSchema>;

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct StoredSchema {
    /// Every column that any of its files may hold.
    pub columns: Vec<StoredColumn>,
    pub key: Vec<String>,
    pub date: Option<String>,
    /// For a rollup, a hash of the definitions that it follows from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub derived_by: Option<String>,
}

impl StoredSchema {
    pub fn to_arrow(&self, zone: Tz) -> Schema {
        let field = |column: &StoredColumn| Field::new(&column.name, column.kind.to_arrow(zone), true);
        Schema::new(self.columns.iter().map(field).collect::<Vec<_>>())
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct StoredColumn {
    pub name: String,
    #[serde(flatten)]
    pub kind: Type,
}

/// The files of one month: by table or rollup id, then by date (or `all`).
pub type Part = BTreeMap<String, BTreeMap<String, Day>>;

/// With no files, the day was loaded and had no rows.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Day {
    pub files: Vec<DataFile>,
    /// For a rollup, a hash of its definitions and of the files that it sums.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub derived_from: Option<String>,
}

impl Day {
    pub fn rows(&self) -> u64 {
        self.files.iter().map(|file| file.rows).sum()
    }

    pub fn bytes(&self) -> u64 {
        self.files.iter().map(|file| file.bytes).sum()
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct DataFile {
    pub path: String,
    pub rows: u64,
    pub bytes: u64,
    pub sha256: String,
    /// The offset and length of the bloom filter of each column that has one.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub blooms: BTreeMap<String, [u64; 2]>,
}
