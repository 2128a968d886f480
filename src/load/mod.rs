//! From a user's files to typed, validated batches in the warehouse's staging area.
//!
//! ```text
//! input    paths, folders, archives and pipes     ->  files
//! choose   a file's name, namespace or flags      ->  its mapping
//! read     any format, decoded and cut in blocks  ->  grids of untyped cells
//! rows     typing, computing, filling, row rules  ->  good batches and bad rows, on several threads
//! pass     the spelling and the control totals are settled once the whole file has been seen
//! ```

mod choose;
mod decode;
mod findings;
mod grid;
mod input;
mod limits;
mod mapping;
mod options;
mod pass;
mod read;
mod rejects;
mod rows;
mod spelling;
mod tally;
mod workers;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;

pub use decode::encoding_named;
pub use mapping::{check_mappings, separator_named};
pub use options::Options;
pub use read::silence_contained_panics;
pub use spelling::DECIMAL_MARKS;
pub use spelling::date::Dates;

use self::choose::Chooser;
use self::findings::Remarks;
use self::input::Input;
use self::mapping::Mapping;
use self::pass::{Pass, Passes};
use self::rejects::Rejects;
use self::rows::{References, Stored};
use crate::error::{At, Error, Problem, Result};
use crate::pack::{Library, Pack};
use crate::text::counted;
use crate::warehouse::{SourceRecord, Staging};

/// What the loader needs of the engine.
pub struct Context<'a> {
    pub library: &'a Library,
    /// The only pack to try.
    pub pack: Option<&'a str>,
    pub threads: usize,
    pub staging: &'a Staging,
    pub stored_rows: Stored<'a>,
    /// Is told the file at hand, and the load's bytes read and in all.
    pub progress: &'a dyn Fn(&str, u64, u64),
}

/// What was read from one file.
#[derive(Debug)]
pub struct FileSummary {
    pub source: SourceRecord,
    /// Its tables by name, each with its good rows.
    pub rows: Vec<(String, u64)>,
    /// Records that its mapping does not want.
    pub left_out: u64,
    /// How it differs from a clean extract.
    pub notes: Vec<String>,
}

/// Files whose rows are staged and can be committed.
#[derive(Debug, Default)]
pub struct Staged {
    pub packs: Vec<Arc<Pack>>,
    pub files: Vec<FileSummary>,
    pub warnings: Vec<Problem>,
}

/// Reads every file, or fails with what is wrong in all of them.
pub fn stage(context: &Context, paths: &[PathBuf], options: &Options) -> Result<Staged> {
    let jobs = jobs(context, paths, options)?;
    let mut passes = Passes {
        staging: context.staging,
        threads: context.threads,
        references: References::new(context.stored_rows),
        rejects: options.rejects.as_ref().map(|_| Rejects::new()).transpose()?,
        is_doomed: false,
    };
    let (mut ledger, mut done) = (Ledger::default(), 0);
    let total = jobs.iter().map(|(input, _)| input.size).sum();
    for (input, mapping) in &jobs {
        let progress = |bytes: u64| (context.progress)(&input.shown, done + bytes.min(input.size), total);
        progress(0);
        match options
            .applied(mapping, input)
            .and_then(|mapping| passes.read(input, &mapping, &progress))
            .at(&input.shown)
        {
            Ok(pass) => ledger.enter(input, mapping, pass),
            Err(error) if error.is_refusal() => return Err(error),
            Err(error) => ledger.problems.extend(error.problems().iter().cloned()),
        }
        passes.is_doomed |= !ledger.problems.is_empty();
        done += input.size;
    }
    let packs = jobs.iter().map(|(_, mapping)| &mapping.pack).unique_by(|pack| &pack.name).cloned().collect();
    let staged = Staged { packs, ..ledger.close(options.rejects.is_some())? };
    passes.rejects.zip(options.rejects.as_ref()).map_or(Ok(()), |(rejects, path)| rejects.save(path))?;
    Ok(staged)
}

/// Each file with its mapping, those first from which others are filled.
fn jobs(context: &Context, paths: &[PathBuf], options: &Options) -> Result<Vec<(Input, Rc<Mapping>)>> {
    let mut chooser = Chooser::new(context.library, context.pack, options);
    let named = options.mapping.as_ref().map(|name| chooser.named(name)).transpose()?;
    let mut jobs = Vec::new();
    for input in input::list(paths)? {
        if options.rejects.as_ref().is_some_and(|path| input.comes_from(path)) {
            return Err(Error::refused(format!("--rejects would overwrite {}, which this load reads", input.shown)));
        }
        let mappings =
            named.clone().map_or_else(|| chooser.choose(&input).at(&input.shown), |named| Ok(vec![named]))?;
        jobs.extend(mappings.into_iter().map(|mapping| (input.clone(), mapping)));
    }
    options.check_set(jobs.iter().map(|(_, mapping)| &**mapping))?;
    jobs.sort_by_key(|(_, mapping)| !mapping.tables().any(|table| References::is_reference(&mapping.pack, table)));
    Ok(jobs)
}

/// The account of a load, file by file.
#[derive(Default)]
struct Ledger {
    files: Vec<FileSummary>,
    remarks: Remarks,
    problems: Vec<Problem>,
    bad_rows: u64,
    shown_rows: usize,
}

impl Ledger {
    fn enter(&mut self, input: &Input, mapping: &Mapping, pass: Pass) {
        let (Pass { tally, mut found, fingerprint, .. }, file) = (pass, &input.shown);
        for row in tally.bad_rows.iter().take(limits::SHOWN_ROWS - self.shown_rows) {
            self.shown_rows += 1;
            self.problems.extend(row.faults.iter().map(|fault| fault.problem().at(format!("{file}:{}", row.line))));
        }
        self.bad_rows += tally.blocking;
        if tally.blocking == 0 {
            let breaches = mapping.controls.iter().filter_map(|control| tally.breach(control, mapping));
            self.problems.extend(breaches.map(|breach| breach.at(file)));
        }
        let loaded = || {
            mapping
                .records
                .iter()
                .zip(&tally.records)
                .filter_map(|(record, counts)| Some((record.table.as_ref()?, counts)))
        };
        let (mut by_id, mut by_name) = (BTreeMap::new(), indexmap::IndexMap::new());
        for (table, counts) in loaded() {
            *by_id.entry(table.id.clone()).or_default() += counts.good;
            *by_name.entry(table.name.clone()).or_default() += counts.good;
        }
        let (rejected, left_out) =
            (loaded().map(|(_, counts)| counts.bad).sum(), loaded().map(|(_, counts)| counts.left_out).sum());
        found.notes.splice(..0, mapping.name.iter().map(|name| format!("mapping {name}")));
        let source = SourceRecord {
            file: file.clone(),
            sha256: fingerprint.sha256,
            bytes: fingerprint.bytes,
            rows: by_id,
            rejected,
            mapping: mapping.name.clone(),
        };
        self.files.push(FileSummary { source, rows: by_name.into_iter().collect(), left_out, notes: found.notes });
        self.remarks.add(found.remarks, Some(file));
        self.remarks.add(tally.remarks, Some(file));
    }

    fn close(mut self, is_rejecting: bool) -> Result<Staged> {
        if self.problems.is_empty() {
            return Ok(Staged { packs: Vec::new(), files: self.files, warnings: self.remarks.into_problems() });
        }
        // Twenty rows with one cause need its hint once.
        let mut hints = foldhash::HashSet::default();
        self.problems
            .iter_mut()
            .for_each(|problem| problem.hint = problem.hint.take().filter(|hint| hints.insert(hint.clone())));
        if self.bad_rows > 0 {
            let more = self.bad_rows - self.shown_rows as u64;
            let unshown = if more > 0 {
                format!(" ({} more than those shown)", crate::text::thousands(more))
            } else {
                String::new()
            };
            let hint = (!is_rejecting)
                .then(|| "--rejects FILE loads the good rows, and keeps the bad ones with their reasons".into());
            self.problems.push(
                Problem::new(format!("{}{unshown}, so nothing was loaded", counted(self.bad_rows, "bad row")))
                    .maybe_hint(hint),
            );
        }
        Err(Error::failures(self.problems))
    }
}

/// Property tests that try the same cases on every run.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(20_022);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}

#[cfg(test)]
mod tests;
