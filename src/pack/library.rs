//! The packs that one process can use: the user's own, then the shipped ones.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use super::source::Source;
use super::{Pack, Report, settings};
use crate::error::{Error, Problem, Result};
use crate::text::suggest;
use crate::yaml::Problems;

#[derive(Debug)]
struct Shelved {
    name: String,
    is_users: bool,
    source: Arc<Source>,
    pack: OnceLock<Result<Arc<Pack>>>,
}

/// Packs by name. Each is read when it is first needed.
#[derive(Debug)]
pub struct Library {
    shelf: Vec<Shelved>,
}

impl Library {
    /// A user's pack with the name of a shipped one takes its place.
    pub fn open(folders: &[PathBuf]) -> Result<Self> {
        let mut shelf: Vec<Shelved> = Vec::new();
        let shelved =
            |name, is_users, source| Shelved { name, is_users, source: Arc::new(source), pack: OnceLock::new() };
        for folder in folders {
            let source = Source::read(folder)?;
            let name = settings::pack_name(&source);
            if shelf.iter().any(|other| other.name == name) {
                return Err(Error::refused(format!("two --defs folders hold a pack named {name}")));
            }
            shelf.push(shelved(name, true, source));
        }
        let mut shipped = Source::shipped();
        // The largest pack is the product's front page.
        shipped.sort_by_key(|source| std::cmp::Reverse(source.report_ids().len()));
        for source in shipped {
            if !shelf.iter().any(|other| other.name == source.folder_name) {
                shelf.push(shelved(source.folder_name.clone(), false, source));
            }
        }
        Ok(Self { shelf })
    }

    /// Every pack's name, in order of precedence. There is always one.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.shelf.iter().map(|shelved| shelved.name.as_str())
    }

    /// The packs given with `--defs`.
    pub fn users_names(&self) -> impl Iterator<Item = &str> {
        self.shelf.iter().filter(|shelved| shelved.is_users).map(|shelved| shelved.name.as_str())
    }

    fn shelved(&self, name: &str) -> Result<&Shelved> {
        let unknown =
            || Problem::new(format!("there is no pack {name}")).maybe_hint(suggest(name, self.names())).refused();
        self.shelf.iter().find(|shelved| shelved.name == name).ok_or_else(unknown)
    }

    pub fn check_name(&self, name: &str) -> Result<()> {
        self.shelved(name).map(drop)
    }

    pub fn pack(&self, name: &str) -> Result<Arc<Pack>> {
        let read = || {
            let problems = Problems::default();
            let pack = self.pack_noting(name, &problems)?;
            problems.finish().map(|()| pack)
        };
        self.shelved(name)?.pack.get_or_init(read).clone()
    }

    /// As much of a pack as can be read despite its mistakes.
    pub fn pack_noting(&self, name: &str, problems: &Problems) -> Result<Arc<Pack>> {
        self.read(name, &[], problems)
    }

    fn read(&self, name: &str, children: &[&str], problems: &Problems) -> Result<Arc<Pack>> {
        let shelved = self.shelved(name)?;
        let lineage = [children, &[name]].concat();
        let parent = |parent: &super::Name| {
            if lineage.contains(&parent.text.as_str()) {
                problems.add(&parent.place, format!("the pack {} would extend itself", parent.text));
                return None;
            }
            problems.keep(self.read(&parent.text, &lineage, problems).map_err(|error| error.at(&parent.place)))
        };
        Ok(Arc::new(settings::read(name, &shelved.source, parent, problems)))
    }

    /// The report with this id, in any case, from the pack `only` or else the first that has it.
    pub fn report(&self, id: &str, only: Option<&str>) -> Result<Report> {
        let wanted = id.to_uppercase();
        let searched = || self.shelf.iter().filter(|shelved| only.is_none_or(|name| name == shelved.name));
        match searched().find(|shelved| shelved.source.report_ids().contains(&wanted)) {
            Some(shelved) => self.pack(&shelved.name)?.report(id),
            None => {
                let ids: Vec<String> = searched().flat_map(|shelved| shelved.source.report_ids()).collect();
                let hint = suggest(id, ids.iter().map(String::as_str));
                let problem = Problem::new(format!("there is no report {id}")).hint("`tallyhouse list` shows them all");
                Err(problem.maybe_hint(hint).refused())
            }
        }
    }
}
