//! The facade that the command line, the scheduler, the web app and other programs all call.

mod audit;
mod catalogue;
mod check;
mod commit;
mod export;
mod figure;
pub(crate) mod gaps;
mod load;
mod query;
mod report;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use chrono::{DateTime, NaiveDate, TimeDelta, Utc};
use chrono_tz::Tz;
use tokio::runtime::Runtime;

pub(crate) use catalogue::Outline;
pub(crate) use commit::{Commit, Outcome};
pub(crate) use export::Export;
pub use load::Loaded;
pub(crate) use report::Prepared;

use crate::cluster::{Address, Cluster};
use crate::error::{Error, Problem, Result};
use crate::pack::{Library, Pack};
use crate::plan::{Resources, Session, picks};
use crate::request::Viewer;
use crate::value::{parse_date, parse_timestamp};
use crate::warehouse::{Bucket, Folder, Snapshot, Storage, Warehouse};

const DEFAULT_MEMORY_LIMIT: usize = 512 << 20;

/// Where the warehouse and the definitions are, and what the engine may use.
#[derive(Debug, Clone)]
pub struct Options {
    pub(crate) warehouse: PathBuf,
    pub(crate) definitions: Vec<PathBuf>,
    pub(crate) pack: Option<String>,
    pub(crate) threads: Option<usize>,
    pub(crate) memory_limit: Option<usize>,
    pub(crate) cluster: Option<Address>,
}

impl Options {
    /// Options for the warehouse in a folder, or at `s3://bucket/prefix`.
    pub fn new(warehouse: impl Into<PathBuf>) -> Self {
        Self {
            warehouse: warehouse.into(),
            definitions: Vec::new(),
            pack: None,
            threads: None,
            memory_limit: None,
            cluster: None,
        }
    }

    /// Adds the pack in a folder to the shipped ones.
    #[must_use]
    pub fn definitions(mut self, folder: impl Into<PathBuf>) -> Self {
        self.definitions.push(folder.into());
        self
    }
}

/// A warehouse and the packs that describe it.
///
/// Every call reads the latest snapshot afresh and blocks until it is done. From asynchronous code,
/// call it on a thread that may block.
#[derive(Debug)]
pub struct Engine {
    library: Library,
    pack_choice: Option<String>,
    warehouse: Warehouse,
    resources: Resources,
    runtime: Option<Runtime>,
}

impl Drop for Engine {
    fn drop(&mut self) {
        // A plain drop would wait for the threads, which asynchronous callers must not do.
        self.runtime.take().into_iter().for_each(Runtime::shutdown_background);
    }
}

impl Engine {
    /// Opens a warehouse. One that does not exist yet is created by the first load.
    ///
    /// # Errors
    ///
    /// When a folder of definitions cannot be read, or the warehouse's location is not valid.
    pub fn open(options: &Options) -> Result<Self> {
        Self::with_library(options, Library::open(&options.definitions)?)
    }

    pub(crate) fn with_library(options: &Options, library: Library) -> Result<Self> {
        let threads = options.threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
        let runtime = tokio::runtime::Builder::new_multi_thread().worker_threads(threads).enable_all().build()?;
        let storage: Arc<dyn Storage> = match options.warehouse.to_str().and_then(|location| location.split_once("://"))
        {
            Some(("s3", _)) => Arc::new(Bucket::open(&options.warehouse.to_string_lossy(), runtime.handle().clone())?),
            Some((scheme, _)) => {
                return Err(Error::refused(format!(
                    "--warehouse takes a folder or s3://bucket/prefix, not {scheme}://"
                )));
            }
            None => Arc::new(Folder::new(Path::new(&options.warehouse))?),
        };
        if let Some(name) = &options.pack {
            library.check_name(name)?;
        }
        let cluster = options.cluster.clone().map(|scheduler| Cluster::new(scheduler, options.threads)).transpose()?;
        let memory_limit = options.memory_limit.unwrap_or(DEFAULT_MEMORY_LIMIT);
        let resources = Resources { runtime: runtime.handle().clone(), threads, memory_limit, cluster };
        Ok(Self {
            library,
            pack_choice: options.pack.clone(),
            warehouse: Warehouse::new(storage),
            resources,
            runtime: Some(runtime),
        })
    }

    pub(crate) fn library(&self) -> &Library {
        &self.library
    }

    /// The pack given with `--pack`.
    pub(crate) fn pack_choice(&self) -> Option<&str> {
        self.pack_choice.as_deref()
    }

    pub(crate) fn threads(&self) -> usize {
        self.resources.threads
    }

    pub(crate) fn warehouse(&self) -> &Warehouse {
        &self.warehouse
    }

    /// The packs that a command with no report is about: the chosen one, or else the user's own and
    /// those that have tables in the warehouse. There is always one.
    pub(crate) fn packs_in_use(&self, snapshot: &Snapshot) -> Result<Vec<Arc<Pack>>> {
        let schemas = snapshot.schemas()?;
        let is_stored = |name: &str| schemas.keys().any(|id| id.split_once('.').is_some_and(|(pack, _)| pack == name));
        let is_in_use = |name: &&str| match self.pack_choice() {
            Some(chosen) => chosen == *name,
            None => is_stored(name) || self.library.users_names().any(|own| own == *name),
        };
        let mut names: Vec<&str> = self.library.names().filter(is_in_use).collect();
        if names.is_empty() {
            names.extend(self.library.names().next());
        }
        names.into_iter().map(|name| self.library.pack(name)).collect()
    }

    /// The first pack in use that has a table or view of one of these names, or else the first in use.
    fn pack_with(&self, snapshot: &Snapshot, relations: &[String]) -> Result<Arc<Pack>> {
        let mut packs = self.packs_in_use(snapshot)?;
        let has = |pack: &Arc<Pack>| pack.relation_names().any(|name| relations.iter().any(|wanted| wanted == name));
        Ok(packs.swap_remove(packs.iter().position(has).unwrap_or(0)))
    }

    /// The latest snapshot, or the one that `--as-of` names.
    fn snapshot(&self, latest: Snapshot, as_of: Option<&str>, zone: Tz) -> Result<Snapshot> {
        let Some(text) = as_of.map(str::trim) else { return Ok(latest) };
        let number = match text.parse() {
            Ok(number) => number,
            Err(_) => match self.warehouse.number_at(&latest, moment("--as-of", text, zone)?)? {
                0 => {
                    return Err(Problem::new(format!("--as-of {text} is before the first snapshot"))
                        .flag("as-of")
                        .refused());
                }
                number => number,
            },
        };
        self.warehouse.earlier(&latest, number).map_err(|error| error.at(format_args!("--as-of {text}")))
    }

    /// A session on `pack` as `viewer` sees it.
    fn session(&self, pack: &Arc<Pack>, latest: Snapshot, viewer: &Viewer) -> Result<Session> {
        let snapshot = self.snapshot(latest, viewer.as_of.as_deref(), pack.time_zone)?;
        let deadline = viewer.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let operator = Session::new(&self.resources, pack, Arc::new(snapshot))?.with_deadline(deadline);
        let scope = viewer.party.as_ref().map(|party| picks::scope_of(&operator, party)).transpose()?;
        Ok(operator.with_scope(scope))
    }
}

/// A timestamp, or a date, which stands for its last instant.
pub(crate) fn moment(flag: &str, text: &str, zone: Tz) -> Result<DateTime<Utc>> {
    let end_of = |date: NaiveDate| {
        parse_timestamp(&format!("{date} 23:59:59"), zone).map(|at| at + TimeDelta::microseconds(999_999))
    };
    let parsed = parse_date(text).map_or_else(|| parse_timestamp(text, zone), end_of);
    parsed.map_err(|cause| Error::refused(format!("{flag} {text} {cause}")))
}

pub(crate) fn today(zone: Tz) -> NaiveDate {
    Utc::now().with_timezone(&zone).date_naive()
}
