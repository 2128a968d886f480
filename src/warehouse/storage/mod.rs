//! Where a warehouse's files live: a folder or a bucket, behind the few calls that it needs.

mod aws;
mod bucket;
mod folder;

use std::any::Any;
use std::fmt::Debug;
use std::ops::Range;
use std::sync::Arc;

use bytes::Bytes;
use chrono::{DateTime, Utc};
use datafusion::execution::object_store::ObjectStoreUrl;
use object_store::ObjectStore;

pub use bucket::Bucket;
pub use folder::Folder;

use crate::error::Result;

/// A stored file, by its path within the warehouse.
#[derive(Debug, Clone)]
pub struct Listed {
    pub path: String,
    pub bytes: u64,
    pub modified: DateTime<Utc>,
}

/// How query plans reach the files.
#[derive(Debug, Clone)]
pub struct Mount {
    pub url: ObjectStoreUrl,
    pub store: Arc<dyn ObjectStore>,
    pub root: object_store::path::Path,
}

pub trait Storage: Debug + Send + Sync {
    /// The warehouse's location, for messages.
    fn location(&self) -> &str;

    /// Whether a read takes microseconds, not a round trip.
    fn is_local(&self) -> bool;

    fn mount(&self) -> Result<Mount>;

    fn read(&self, path: &str) -> Result<Option<Bytes>>;

    fn read_range(&self, path: &str, range: Range<u64>) -> Result<Bytes>;

    /// Stores a file whole and durably, unless there is one already. Says whether it did.
    fn create(&self, path: &str, content: Bytes) -> Result<bool>;

    /// Stores a file whole, over any other. It need not survive a power cut.
    fn replace(&self, path: &str, content: Bytes) -> Result<()>;

    /// A file that is already gone is no error.
    fn delete(&self, path: &str) -> Result<()>;

    /// Every file under a folder, at any depth.
    fn list(&self, folder: &str) -> Result<Vec<Listed>>;

    /// Creates a file that marks work in progress, for as long as the result lives.
    fn hold(&self, path: &str) -> Result<Box<dyn Any + Send + Sync>>;

    /// Whether the process that holds `path` still runs, where the storage can tell.
    fn is_held(&self, path: &str) -> Result<Option<bool>>;
}
