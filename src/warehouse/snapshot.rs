//! The warehouse at one moment. Its index is read a month at a time, as it is needed.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex};

use bytes::Bytes;
use chrono::{Datelike, NaiveDate};
use serde::de::DeserializeOwned;

use super::format::{DataFile, Day, IndexFile, Manifest, Part, Schemas, StoredSchema, sha256};
use super::storage::{Mount, Storage};
use crate::error::{Error, Problem, Result};
use crate::parallel::locked;

const UNDATED: &str = "undated";

/// A table's slice of one date, or the whole of a table that has no date.
pub type Slot = Option<NaiveDate>;

pub(super) fn part_name(slot: Slot) -> String {
    slot.map_or_else(|| UNDATED.into(), |date| format!("{:04}-{:02}", date.year(), date.month()))
}

pub(super) fn slot_name(slot: Slot) -> String {
    slot.map_or_else(|| "all".into(), |date| date.to_string())
}

#[derive(Debug, Clone, Default)]
pub(super) struct Index {
    pub schemas: Option<Arc<Schemas>>,
    pub parts: BTreeMap<String, Arc<Part>>,
}

/// A committed snapshot, or the draft of the next one.
#[derive(Debug)]
pub struct Snapshot {
    pub manifest: Manifest,
    /// Of the manifest as it is stored.
    pub(super) sha256: Option<String>,
    pub(super) storage: Arc<dyn Storage>,
    pub(super) index: Mutex<Index>,
    pub(super) edited_parts: BTreeSet<String>,
    pub(super) edited_schemas: bool,
    pub(super) adopted: bool,
}

impl Clone for Snapshot {
    fn clone(&self) -> Self {
        Self {
            sha256: self.sha256.clone(),
            index: Mutex::new(locked(&self.index).clone()),
            edited_parts: self.edited_parts.clone(),
            edited_schemas: self.edited_schemas,
            adopted: self.adopted,
            ..Self::new(self.manifest.clone(), &self.storage)
        }
    }
}

impl Snapshot {
    pub(super) fn new(manifest: Manifest, storage: &Arc<dyn Storage>) -> Self {
        let storage = Arc::clone(storage);
        Self {
            manifest,
            sha256: None,
            storage,
            index: Mutex::default(),
            edited_parts: BTreeSet::new(),
            edited_schemas: false,
            adopted: false,
        }
    }

    /// 0 before anything was loaded.
    pub fn number(&self) -> u64 {
        self.manifest.snapshot
    }

    pub fn is_local(&self) -> bool {
        self.storage.is_local()
    }

    pub fn mount(&self) -> Result<Mount> {
        self.storage.mount()
    }

    pub(super) fn damaged(&self, path: &str, cause: impl Into<String>) -> Error {
        let place = format!("{}/{path}", self.storage.location());
        Problem::new(cause)
            .at(place)
            .hint("`tallyhouse verify` lists all damage; restore the files from a backup")
            .failed()
    }

    fn read_checked(&self, path: &str, checksum: &str) -> Result<Bytes> {
        match self.storage.read(path)? {
            Some(content) if sha256(&content) == checksum => Ok(content),
            Some(_) => Err(self.damaged(path, "the file does not match its checksum")),
            None => Err(self.damaged(path, "the file is missing")),
        }
    }

    pub fn read_file(&self, file: &DataFile) -> Result<Bytes> {
        self.read_checked(&file.path, &file.sha256)
    }

    pub(super) fn read_index<T: DeserializeOwned + Default>(&self, file: Option<&IndexFile>) -> Result<T> {
        let Some(file) = file else { return Ok(T::default()) };
        let content = self.read_checked(&file.path, &file.sha256)?;
        serde_json::from_slice(&content).map_err(|error| self.damaged(&file.path, error.to_string()))
    }

    pub fn schemas(&self) -> Result<Arc<Schemas>> {
        let mut index = locked(&self.index);
        let schemas = match index.schemas.take() {
            Some(known) => known,
            None => Arc::new(self.read_index(self.manifest.schemas.as_ref())?),
        };
        Ok(Arc::clone(index.schemas.insert(schemas)))
    }

    /// Whether anything was ever loaded into the table.
    pub fn knows(&self, id: &str) -> Result<bool> {
        Ok(self.schemas()?.contains_key(id))
    }

    fn part(&self, name: &str) -> Result<Arc<Part>> {
        let mut index = locked(&self.index);
        if let Some(known) = index.parts.get(name) {
            return Ok(Arc::clone(known));
        }
        let part = Arc::new(self.read_index(self.manifest.parts.get(name))?);
        index.parts.insert(name.into(), Arc::clone(&part));
        Ok(part)
    }

    /// Every date of the months in which anything is stored. It costs no reading.
    pub fn possible_dates(&self) -> Vec<NaiveDate> {
        let names: BTreeSet<&String> = self.manifest.parts.keys().chain(&self.edited_parts).collect();
        let first_day = |name: &String| {
            let (year, month) = name.rsplit_once('-')?;
            NaiveDate::from_ymd_opt(year.parse().ok()?, month.parse().ok()?, 1)
        };
        let whole_month = |first: NaiveDate| first.iter_days().take(first.num_days_in_month().into());
        names.into_iter().filter_map(first_day).flat_map(whole_month).collect()
    }

    pub fn day(&self, id: &str, slot: Slot) -> Result<Option<Day>> {
        Ok(self.part(&part_name(slot))?.get(id).and_then(|days| days.get(&slot_name(slot))).cloned())
    }

    /// Those of `slots` that the table has.
    pub fn days(&self, id: &str, slots: impl IntoIterator<Item = Slot>) -> Result<Vec<(Slot, Day)>> {
        let stored = |slot| self.day(id, slot).map(|day| Some((slot, day?))).transpose();
        slots.into_iter().filter_map(stored).collect()
    }

    /// The latest date that the table has.
    pub fn last_day(&self, id: &str) -> Result<Option<NaiveDate>> {
        let stored = |date| self.day(id, Some(date)).map(|day| day.map(|_| date)).transpose();
        self.possible_dates().into_iter().rev().find_map(stored).transpose()
    }

    pub fn all_days(&self, id: &str) -> Result<Vec<(Slot, Day)>> {
        match self.schemas()?.get(id) {
            Some(StoredSchema { date: Some(_), .. }) => self.days(id, self.possible_dates().into_iter().map(Some)),
            Some(_) => self.days(id, [None]),
            None => Ok(Vec::new()),
        }
    }

    pub fn set_day(&mut self, id: &str, slot: Slot, day: Option<Day>) -> Result<()> {
        if self.day(id, slot)? == day {
            return Ok(());
        }
        let name = part_name(slot);
        let mut index = locked(&self.index);
        let part = Arc::make_mut(index.parts.entry(name.clone()).or_default());
        let days = part.entry(id.into()).or_default();
        match day {
            Some(day) => days.insert(slot_name(slot), day),
            None => days.remove(&slot_name(slot)),
        };
        part.retain(|_, days| !days.is_empty());
        self.edited_parts.insert(name);
        Ok(())
    }

    pub fn set_schema(&mut self, id: &str, schema: Option<StoredSchema>) -> Result<()> {
        let mut schemas = self.schemas()?;
        if schemas.get(id) != schema.as_ref() {
            match schema {
                Some(schema) => Arc::make_mut(&mut schemas).insert(id.into(), schema),
                None => Arc::make_mut(&mut schemas).remove(id),
            };
            locked(&self.index).schemas = Some(schemas);
            self.edited_schemas = true;
        }
        Ok(())
    }

    /// Removes a table or rollup, as if it had never been loaded.
    pub fn drop_table(&mut self, id: &str) -> Result<()> {
        for (slot, _) in self.all_days(id)? {
            self.set_day(id, slot, None)?;
        }
        self.set_schema(id, None)
    }

    /// Whether a draft differs from the snapshot that it started from.
    pub fn is_edited(&self) -> bool {
        self.adopted || self.edited_schemas || !self.edited_parts.is_empty()
    }

    /// Makes a draft hold exactly what `other` holds.
    pub fn adopt(&mut self, other: &Self) {
        self.adopted =
            (&self.manifest.schemas, &self.manifest.parts) != (&other.manifest.schemas, &other.manifest.parts);
        self.manifest.schemas.clone_from(&other.manifest.schemas);
        self.manifest.parts.clone_from(&other.manifest.parts);
        *locked(&self.index) = Index::default();
    }
}
