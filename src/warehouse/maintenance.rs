//! Checking every stored file, and removing those that nothing needs.

use std::collections::{BTreeMap, HashSet};

use chrono::{DateTime, TimeDelta, Utc};
use datafusion::parquet::file::metadata::ParquetMetaDataReader;

use super::change::{IN_PROGRESS, author_of};
use super::format::{DataFile, Part, Record, Schemas};
use super::storage::Listed;
use super::{Snapshot, Warehouse, manifest_path};
use crate::error::{Error, Result};
use crate::parallel;

/// Where the storage cannot tell whether a change still runs, it counts as given up after this long without a write.
const PATIENCE: TimeDelta = TimeDelta::hours(24);

/// Which snapshots a vacuum keeps readable. The latest always stays.
#[derive(Debug, Clone, Copy)]
pub enum Keep {
    All,
    Last(u64),
    /// The snapshot that was the latest at this time, and all after it.
    Since(DateTime<Utc>),
}

#[derive(Debug, Default)]
pub struct Vacuumed {
    pub files: u64,
    pub bytes: u64,
    pub oldest_kept: u64,
    pub changes_in_progress: u64,
}

#[derive(Debug, Default)]
pub struct Verified {
    pub snapshots: u64,
    pub files: u64,
    pub damage: Vec<Error>,
}

/// Every file that some snapshots need.
#[derive(Default)]
struct Needed {
    indexes: HashSet<String>,
    data: BTreeMap<String, DataFile>,
}

impl Needed {
    /// Gives the index files that could not be read.
    fn add(&mut self, snapshot: &Snapshot) -> Vec<Error> {
        let mut damage = Vec::new();
        for file in snapshot.manifest.schemas.iter().filter(|file| self.indexes.insert(file.path.clone())) {
            damage.extend(snapshot.read_index::<Schemas>(Some(file)).err());
        }
        for file in snapshot.manifest.parts.values().filter(|file| self.indexes.insert(file.path.clone())) {
            match snapshot.read_index::<Part>(Some(file)) {
                Ok(part) => {
                    let files = part.into_values().flat_map(BTreeMap::into_values).flat_map(|day| day.files);
                    self.data.extend(files.map(|file| (file.path.clone(), file)));
                }
                Err(error) => damage.push(error),
            }
        }
        damage
    }
}

impl Warehouse {
    /// Checks the chain of manifests, and every file of every kept snapshot against its checksum and row count.
    pub fn verify(&self, threads: usize) -> Result<Verified> {
        let latest = self.current()?;
        let (mut needed, mut damage, mut parent) = (Needed::default(), Vec::new(), None);
        for number in 1..=latest.number().max(self.highest_listed()?) {
            let snapshot = self.committed(number).map_err(|error| damage.push(error)).ok();
            if let Some(snapshot) = &snapshot {
                if parent.is_some() && parent != snapshot.manifest.parent_sha256 {
                    damage.push(
                        snapshot.damaged(&manifest_path(number - 1), "the manifest was altered after its commit"),
                    );
                }
                if number >= latest.manifest.oldest_kept {
                    damage.extend(needed.add(snapshot));
                }
            }
            parent = snapshot.and_then(|snapshot| snapshot.sha256);
        }
        let check = |file: &DataFile| {
            let rows =
                ParquetMetaDataReader::new().parse_and_finish(&latest.read_file(file)?)?.file_metadata().num_rows();
            if u64::try_from(rows) != Ok(file.rows) {
                return Err(latest.damaged(&file.path, format!("the file has {rows} rows, not {}", file.rows)));
            }
            Ok(())
        };
        let checked = parallel::map(needed.data.values().collect(), threads, |file| Ok(check(file).err()))?;
        damage.extend(checked.into_iter().flatten());
        let snapshots = latest.number() + 1 - latest.manifest.oldest_kept;
        Ok(Verified { snapshots, files: (needed.data.len() + needed.indexes.len()) as u64, damage })
    }

    /// Removes the files that no kept snapshot needs and no running change owns.
    pub fn vacuum(&self, keep: Keep, dry_run: bool) -> Result<Vacuumed> {
        self.current()?;
        // The order matters. A change that wrote a listed file either still shows its marker below,
        // or has ended, and then its snapshot is among those read after that.
        let files = [self.storage.list("data")?, self.storage.list("index")?].concat();
        let (running, presumed_dead) = self.sort_out_changes(&files, dry_run)?;
        let mut oldest_kept = self.oldest_to_keep(&self.latest()?, keep)?;
        if !dry_run {
            // A commit makes any restore of an expiring snapshot, and any change presumed dead, start over and fail.
            self.commit(|_, draft| {
                let expires = oldest_kept > draft.manifest.oldest_kept;
                oldest_kept = oldest_kept.max(draft.manifest.oldest_kept);
                draft.manifest.oldest_kept = oldest_kept;
                let note = format!("kept snapshots from {oldest_kept}");
                Ok((expires || presumed_dead).then(|| Record::of("vacuum", &note)))
            })?;
        }
        let mut needed = Needed::default();
        for number in oldest_kept..=self.latest()?.number().max(self.highest_listed()?) {
            // What a damaged index lists is unknown, so nothing may go.
            if let Some(error) = needed.add(&self.committed(number)?).pop() {
                return Err(error);
            }
        }
        let is_waste = |file: &Listed| {
            let is_needed = needed.indexes.contains(&file.path) || needed.data.contains_key(&file.path);
            !is_needed && author_of(&file.path).is_some_and(|author| !running.contains(author))
        };
        let is_old_draft = |file: &Listed| file.path.ends_with(".tmp") && Utc::now() - file.modified > PATIENCE;
        let drafts = self.storage.list("snapshots")?.into_iter().filter(is_old_draft);
        let mut vacuumed = Vacuumed { oldest_kept, changes_in_progress: running.len() as u64, ..Vacuumed::default() };
        for file in files.into_iter().filter(is_waste).chain(drafts) {
            if !dry_run {
                self.storage.delete(&file.path)?;
            }
            vacuumed.files += 1;
            vacuumed.bytes += file.bytes;
        }
        Ok(vacuumed)
    }

    fn oldest_to_keep(&self, latest: &Snapshot, keep: Keep) -> Result<u64> {
        let wanted = match keep {
            Keep::All => 0,
            Keep::Last(count) => (latest.number() + 1).saturating_sub(count.max(1)),
            Keep::Since(time) => self.number_at(latest, time)?,
        };
        Ok(wanted.max(latest.manifest.oldest_kept))
    }

    /// Removes the markers of dead changes. Gives the ids of the running ones, and whether any was only presumed dead.
    fn sort_out_changes(&self, files: &[Listed], dry_run: bool) -> Result<(HashSet<String>, bool)> {
        let (mut running, mut presumed_dead) = (HashSet::new(), false);
        for marker in self.storage.list(IN_PROGRESS)? {
            let id = marker.path.rsplit('/').next().unwrap_or_default();
            let writes = files.iter().filter(|file| author_of(&file.path) == Some(id));
            let is_recent = writes.chain([&marker]).any(|file| Utc::now() - file.modified < PATIENCE);
            // A marker still under its draft name is about to be locked.
            let held = if id.ends_with(".tmp") { None } else { self.storage.is_held(&marker.path)? };
            if held.unwrap_or(is_recent) {
                running.insert(id.to_string());
            } else if !dry_run {
                self.storage.delete(&marker.path)?;
                presumed_dead |= held.is_none();
            }
        }
        Ok((running, presumed_dead))
    }
}
