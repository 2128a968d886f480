//! The folder that an export keeps up to date.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use datafusion::parquet::file::metadata::ParquetMetaDataReader;
use serde::{Deserialize, Serialize};

use crate::error::{At, Error, Problem, Result};
use crate::plan::Session;
use crate::render::write_whole;
use crate::warehouse::Slot;

/// The key in a file's footer under which it says what it was made from.
pub const MADE_FROM: &str = "tallyhouse.made_from";
pub const DICTIONARY: &str = "dictionary.csv";
const ABOUT: &str = "export.json";
/// Files are written here first, where no scan of a table's folder can meet them.
const DRAFTS: &str = ".drafts";

#[derive(Serialize, Deserialize)]
struct About {
    pack: String,
    scope: Option<String>,
    definitions: String,
    /// The snapshot of each table's last complete export.
    snapshots: BTreeMap<String, u64>,
}

pub struct Folder {
    root: PathBuf,
    about: About,
    _lock: File,
}

/// None for a file that is absent, damaged or not an export's.
pub fn made_from(path: &Path) -> Option<String> {
    let footer = ParquetMetaDataReader::new().parse_and_finish(&File::open(path).ok()?).ok()?;
    footer.file_metadata().key_value_metadata()?.iter().find(|pair| pair.key == MADE_FROM)?.value.clone()
}

fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    if !folder.is_dir() {
        return Ok(Vec::new());
    }
    fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect()).at(folder.display())
}

impl Folder {
    /// A folder belongs to one pack and one scope, so that one party's rows never lie among another's.
    pub fn claim(root: &Path, session: &Session) -> Result<Self> {
        let ours = session.pack.relation_names().chain([DICTIONARY]).map(|name| root.join(name));
        if let Some(taken) = ours.filter(|_| !root.join(ABOUT).exists()).find(|path| path.exists()) {
            return Err(Problem::new("this is in the way, and no export made it")
                .at(taken.display())
                .hint("give a new folder")
                .refused());
        }
        fs::create_dir_all(root.join(DRAFTS)).at(root.display())?;
        let lock = File::create(root.join(DRAFTS).join("lock"))
            .and_then(|file| file.lock().map(|()| file))
            .at(root.display())?;
        let (pack, scope) = (session.pack.name.clone(), session.scope.as_ref().map(|scope| scope.party.clone()));
        let mut about = About { pack, scope, definitions: session.pack.digest(), snapshots: BTreeMap::new() };
        if let Ok(text) = fs::read(root.join(ABOUT)) {
            let earlier: About = serde_json::from_slice(&text)
                .map_err(|error| Error::failed(error.to_string()))
                .at(root.join(ABOUT).display())?;
            if (&earlier.pack, &earlier.scope) != (&about.pack, &about.scope) {
                let message = format!(
                    "this folder holds an export of {} for {}",
                    earlier.pack,
                    earlier.scope.as_deref().unwrap_or("the operator")
                );
                return Err(Problem::new(message)
                    .at(root.display())
                    .hint("give each pack and each --as its own folder")
                    .refused());
            }
            about.snapshots = earlier.snapshots;
        }
        for leftover in entries(&root.join(DRAFTS))?.iter().filter(|path| !path.ends_with("lock")) {
            fs::remove_file(leftover).at(leftover.display())?;
        }
        let folder = Self { root: root.into(), about, _lock: lock };
        folder.write_about().map(|()| folder)
    }

    fn write_about(&self) -> Result<()> {
        self.write(&self.root.join(ABOUT), |out| {
            Ok(serde_json::to_writer_pretty(out, &self.about).map_err(std::io::Error::from)?)
        })
    }

    pub fn path_of(&self, name: &str, slot: Slot) -> PathBuf {
        self.root.join(name).join(match slot {
            Some(date) => format!("{}/{date}.parquet", date.format("%Y-%m")),
            None => format!("all/{name}.parquet"),
        })
    }

    pub fn write(&self, path: &Path, fill: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>) -> Result<()> {
        let draft = self.root.join(DRAFTS).join("draft");
        write_whole(&draft, fill)?;
        path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::rename(&draft, path)).at(path.display())
    }

    /// The files that earlier exports wrote for the tables that are `wanted`.
    pub fn files(&self, wanted: impl Fn(&str) -> bool) -> Result<Vec<PathBuf>> {
        let mut files = Vec::new();
        for table in entries(&self.root)?
            .iter()
            .filter(|path| path.file_name().is_some_and(|name| wanted(&name.to_string_lossy())))
        {
            for month in entries(table)? {
                files.extend(entries(&month)?.into_iter().filter(|path| made_from(path).is_some()));
            }
        }
        Ok(files)
    }

    pub fn remove(&self, path: &Path) -> Result<()> {
        fs::remove_file(path).at(path.display())?;
        // The month's and the table's folders go too, if that empties them.
        let _ = path.ancestors().skip(1).take(2).try_for_each(fs::remove_dir);
        Ok(())
    }

    pub fn finish(mut self, session: &Session, exported: &[String]) -> Result<()> {
        self.about.snapshots.extend(exported.iter().map(|name| (name.clone(), session.snapshot.number())));
        self.about.snapshots.retain(|name, _| self.root.join(name).is_dir());
        self.write_about()
    }
}
