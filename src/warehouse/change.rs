//! Committing a change: new files first, then the manifest that makes them real.

use std::any::Any;
use std::collections::HashSet;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use bytes::Bytes;
use chrono::{SubsecRound, TimeDelta, Utc};
use serde::Serialize;

use super::format::{DataFile, FORMAT, IndexFile, Record, sha256};
use super::snapshot::{Slot, part_name, slot_name};
use super::{LATEST_HINT, Snapshot, Storage, Warehouse, manifest_path};
use crate::error::{Error, Result};
use crate::parallel::locked;

pub(super) const IN_PROGRESS: &str = "in-progress";

/// The id of the change that wrote a file, from a name such as `2026-03-23_<id>_7.parquet`.
pub(super) fn author_of(path: &str) -> Option<&str> {
    path.rsplit('/').next()?.split('_').nth(1).filter(|id| id.len() == 16 && id.bytes().all(|b| b.is_ascii_hexdigit()))
}

/// A change in progress. While it lives, `vacuum` leaves its files alone. If it is dropped
/// uncommitted, it removes them.
pub struct Change {
    id: String,
    storage: Arc<dyn Storage>,
    /// None in a rehearsal, which writes nothing.
    hold: Option<Box<dyn Any + Send + Sync>>,
    written: Mutex<HashSet<String>>,
    sequence: AtomicU64,
    /// A manifest was sent and no answer came, so the files may be in use.
    in_doubt: AtomicBool,
}

impl Change {
    fn new(storage: &Arc<dyn Storage>) -> Result<Self> {
        let id = format!("{:016x}", getrandom::u64().map_err(|error| Error::failed(error.to_string()))?);
        let storage = Arc::clone(storage);
        Ok(Self { id, storage, hold: None, written: Mutex::default(), sequence: 0.into(), in_doubt: false.into() })
    }

    fn marker(&self) -> String {
        format!("{IN_PROGRESS}/{}", self.id)
    }

    pub fn is_rehearsal(&self) -> bool {
        self.hold.is_none()
    }

    fn write(&self, stem: &str, extension: &str, content: Bytes) -> Result<String> {
        let path = format!("{stem}_{}_{}.{extension}", self.id, self.sequence.fetch_add(1, Ordering::Relaxed));
        if !self.is_rehearsal() {
            locked(&self.written).insert(path.clone());
            // The name is ours alone, so "already there" can only be our own request, retried.
            self.storage.create(&path, content)?;
        }
        Ok(path)
    }

    pub fn write_data(&self, id: &str, slot: Slot, content: Bytes, rows: u64) -> Result<DataFile> {
        let (bytes, sha256, blooms) = (content.len() as u64, sha256(&content), super::bloom::locate(&content)?);
        let path = self.write(&format!("data/{id}/{}/{}", part_name(slot), slot_name(slot)), "parquet", content)?;
        Ok(DataFile { path, rows, bytes, sha256, blooms })
    }

    fn write_index(&self, name: &str, index: &impl Serialize) -> Result<IndexFile> {
        let content = serde_json::to_vec(index).map_err(|error| Error::failed(error.to_string()))?;
        Ok(IndexFile { sha256: sha256(&content), path: self.write(&format!("index/{name}"), "json", content.into())? })
    }

    /// Writes the index files that a draft has edited, and gives every path that it newly uses.
    fn write_indexes(&self, draft: &mut Snapshot) -> Result<Vec<String>> {
        let index = locked(&draft.index).clone();
        let mut used = Vec::new();
        if let Some(schemas) = index.schemas.filter(|_| draft.edited_schemas) {
            draft.manifest.schemas = Some(self.write_index("schemas", &schemas)?);
        }
        for (name, part) in index.parts.iter().filter(|(name, _)| draft.edited_parts.contains(*name)) {
            draft.manifest.parts.remove(name);
            if !part.is_empty() {
                draft.manifest.parts.insert(name.clone(), self.write_index(name, part)?);
            }
            used.extend(
                part.values().flat_map(|days| days.values()).flat_map(|day| &day.files).map(|file| file.path.clone()),
            );
        }
        used.extend(draft.manifest.parts.values().chain(&draft.manifest.schemas).map(|file| file.path.clone()));
        Ok(used)
    }

    /// Says whether the draft became the next snapshot; if not, another change got there first.
    fn publish(&self, draft: &mut Snapshot, record: Record) -> Result<bool> {
        let used = self.write_indexes(draft)?;
        if self.storage.read(&self.marker())?.is_none() {
            return Err(Error::failed("this change stood still for so long that a vacuum gave it up; run it again"));
        }
        let manifest = &mut draft.manifest;
        manifest.format = FORMAT;
        manifest.snapshot += 1;
        // Times must ascend for --as-of, whatever the clocks of different loaders say.
        manifest.time = Utc::now().trunc_subsecs(6).max(manifest.time + TimeDelta::microseconds(1));
        manifest.parent_sha256 = draft.sha256.take();
        manifest.record = Record { change: self.id.clone(), ..record };
        let content =
            Bytes::from(serde_json::to_vec_pretty(manifest).map_err(|error| Error::failed(error.to_string()))?);
        let path = manifest_path(manifest.snapshot);

        self.in_doubt.store(true, Ordering::SeqCst);
        // A request that was retried can collide with itself.
        let won = self.storage.create(&path, content.clone())? || self.storage.read(&path)? == Some(content);
        if won {
            let mut written = locked(&self.written);
            for path in &used {
                written.remove(path);
            }
            // Readers search forward from the hint, so it may lag.
            let _ = self.storage.replace(LATEST_HINT, format!("{}\n", manifest.snapshot).into());
        }
        self.in_doubt.store(false, Ordering::SeqCst);
        Ok(won)
    }
}

impl Drop for Change {
    fn drop(&mut self) {
        if self.is_rehearsal() || self.in_doubt.load(Ordering::SeqCst) {
            return;
        }
        // Whatever cannot be removed now is left to `vacuum`.
        let _ = locked(&self.written).iter().try_for_each(|path| self.storage.delete(path));
        let _ = self.storage.delete(&self.marker());
    }
}

/// The snapshot that a change left as the latest.
#[derive(Debug, Clone, Copy)]
pub struct Committed {
    pub snapshot: u64,
    pub is_new: bool,
}

impl Warehouse {
    /// Applies `edit` to a draft of the next snapshot, and commits it unless `edit` gives no record.
    /// When another change commits first, `edit` runs again on top of that one.
    pub fn commit(&self, mut edit: impl FnMut(&Change, &mut Snapshot) -> Result<Option<Record>>) -> Result<Committed> {
        let mut base = self.latest()?;
        let mut change = Change::new(&self.storage)?;
        change.hold = Some(self.storage.hold(&change.marker())?);
        let mut unexplained_losses = 0;
        loop {
            let mut draft = base.clone();
            let edited = edit(&change, &mut draft);
            match &edited {
                Ok(None) => return Ok(Committed { snapshot: base.number(), is_new: false }),
                Ok(Some(record)) if change.publish(&mut draft, record.clone())? => {
                    return Ok(Committed { snapshot: draft.number(), is_new: true });
                }
                _ => {}
            }
            let latest = self.latest()?;
            // A failure may only mean that a vacuum took the base's files.
            if latest.manifest.oldest_kept <= base.number().max(1) {
                edited?;
            }
            // A store may turn away both of two writers that race; it must not do so for ever.
            unexplained_losses += u32::from(latest.number() == base.number());
            if unexplained_losses > 20 {
                return Err(self.broken("the store keeps refusing the next manifest, though it holds none"));
            }
            base = latest;
        }
    }

    /// Applies `edit` to a draft and writes nothing.
    pub fn rehearse<T>(&self, edit: impl FnOnce(&Change, &mut Snapshot) -> Result<T>) -> Result<T> {
        edit(&Change::new(&self.storage)?, &mut self.latest()?)
    }
}
