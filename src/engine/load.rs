//! Loads files as one change to the warehouse, and tells what came of it.

use std::fmt;
use std::path::{Path, PathBuf};

use super::{Commit, Engine, Outcome};
use crate::error::{Error, Problem, Result};
use crate::load::{self, Context, FileSummary};
use crate::text::{counted, in_words, printable, thousands};

/// Beyond this many files, a summary names only those with rejected rows.
const FILES_SHOWN: usize = 30;

/// What a load did. It displays as the summary that the command line prints.
#[derive(Debug)]
pub struct Loaded {
    files: Vec<FileSummary>,
    warnings: Vec<Problem>,
    outcome: Outcome,
    rejects: Option<PathBuf>,
    is_dry_run: bool,
}

impl Engine {
    /// Loads files, folders and archives. All of them commit together, or none does.
    ///
    /// # Errors
    ///
    /// When a file has no table, can be read in two ways, or has a bad row. The warehouse then stays as it was.
    pub fn load(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Loaded> {
        let paths: Vec<PathBuf> = paths.into_iter().map(|path| path.as_ref().into()).collect();
        self.load_with(&paths, &load::Options::default(), Commit::default(), &|_, _, _| {})
    }

    /// `progress` is told the file at hand, and the bytes read and in all. The files give `commit` its sources.
    pub(crate) fn load_with(
        &self,
        paths: &[PathBuf],
        options: &load::Options,
        commit: Commit,
        progress: &dyn Fn(&str, u64, u64),
    ) -> Result<Loaded> {
        if paths.is_empty() {
            return Err(Error::refused("there is no file to load"));
        }
        let staging = self.staging();
        let context = Context {
            library: self.library(),
            pack: self.pack_choice(),
            threads: self.threads(),
            staging: &staging,
            stored_rows: &|pack, table| self.stored_rows(pack, table),
            progress,
        };
        let load::Staged { packs, files, mut warnings } = load::stage(&context, paths, options)?;
        let (sources, is_dry_run) = (files.iter().map(|file| file.source.clone()).collect(), commit.dry_run);
        let outcome = self.commit_load(staging, &packs, Commit { sources, ..commit })?;
        warnings.extend(outcome.warnings.iter().map(Problem::new));
        Ok(Loaded { files, warnings, outcome, rejects: options.rejects.clone(), is_dry_run })
    }
}

impl Loaded {
    /// The number of the warehouse's latest snapshot after the load.
    pub fn snapshot(&self) -> u64 {
        self.outcome.snapshot
    }

    /// What did not stop the load but should be looked at, such as an unknown column.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.warnings.iter().map(Problem::to_string)
    }

    fn write_files(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_brief = self.files.len() > FILES_SHOWN;
        if is_brief {
            let notes = itertools::Itertools::unique(self.files.iter().flat_map(|file| &file.notes));
            writeln!(f, "Read {}{}", counted(self.files.len() as u64, "file"), bracketed(notes))?;
        }
        for file in self.files.iter().filter(|file| !is_brief || file.source.rejected > 0) {
            let rows =
                in_words(file.rows.iter().map(|(table, rows)| format!("{} of {table}", counted(*rows, "row"))), "and");
            let others = unless_zero(&[(file.source.rejected, "rejected"), (file.left_out, "left out by the mapping")]);
            writeln!(f, "Read {}: {rows}{others}{}", printable(&file.source.file), bracketed(file.notes.iter()))?;
        }
        Ok(())
    }
}

fn bracketed<'a>(notes: impl Iterator<Item = &'a String>) -> String {
    let notes = itertools::join(notes.map(|note| printable(note)), ", ");
    if notes.is_empty() { notes } else { format!(" ({notes})") }
}

fn unless_zero(counts: &[(u64, &str)]) -> String {
    counts
        .iter()
        .filter(|(count, _)| *count > 0)
        .fold(String::new(), |text, (count, what)| format!("{text}, {} {what}", thousands(count)))
}

impl fmt::Display for Loaded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_files(f)?;
        for (id, tally) in &self.outcome.tables {
            let name = id.split_once('.').map_or(id.as_str(), |(_, name)| name);
            let [added, replaced, unchanged] = [tally.added, tally.replaced, tally.unchanged].map(thousands);
            let others = unless_zero(&[(tally.removed, "removed"), (tally.repeated, "repeated and counted once")]);
            writeln!(f, "{name}: {added} added, {replaced} replaced, {unchanged} unchanged{others}")?;
        }
        self.warnings.iter().try_for_each(|warning| writeln!(f, "warning: {warning}"))?;
        let rejected: u64 = self.files.iter().map(|file| file.source.rejected).sum();
        if let Some(path) = self.rejects.as_ref().filter(|_| rejected > 0) {
            writeln!(
                f,
                "warning: {} rejected; {} has the reasons",
                counted(rejected, "row"),
                printable(&path.to_string_lossy())
            )?;
        }
        match (self.is_dry_run, self.outcome.is_new) {
            (true, _) => write!(f, "This was a dry run: nothing was stored."),
            (_, true) => write!(f, "Committed snapshot {}.", self.snapshot()),
            (_, false) => write!(f, "Nothing changed; the latest snapshot is still {}.", self.snapshot()),
        }
    }
}
