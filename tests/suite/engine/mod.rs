//! The engine and the warehouse, on the small pack in `tests/fixtures/ledger`.

mod check;
mod corrections;
mod crashes;
mod export;
mod history;
mod language;
mod rollups;
mod soundness;
mod sql;

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Args, Site, project, rows};

const HEADER: &str = "day,id,owner,hour,amount\n";
const TWO_DAYS: &str = "2026-03-30,1,A,9,1.00\n2026-03-30,2,B,13,20.00\n2026-03-31,3,A,14,300.00\n";

/// A site with its own copy of the pack in `ledger/`, which a test may change.
struct Ledger(Site);

impl std::ops::Deref for Ledger {
    type Target = Site;

    fn deref(&self) -> &Site {
        &self.0
    }
}

/// Every file under a folder, in order.
fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> =
        entries.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect();
    files.sort();
    files
}

/// The arguments, for the site's pack.
fn with(args: impl Args) -> Vec<String> {
    ["--defs ledger".into_args(), args.into_args()].concat()
}

impl Ledger {
    fn empty() -> Self {
        let ledger = Self(Site::new());
        ledger.copy("tests/fixtures/ledger", "ledger");
        ledger
    }

    /// Snapshot 1 has two owners and `TWO_DAYS`.
    fn new() -> Self {
        let ledger = Self::empty();
        ledger.write("owners.csv", "owner,role\nA,BANK\nB,BANK\n").write("entries.csv", [HEADER, TWO_DAYS].concat());
        ledger.ok(with("load owners.csv entries.csv"));
        ledger
    }

    fn copy(&self, from: &str, to: &str) {
        let from = PathBuf::from(project(from));
        for file in files_under(&from) {
            self.write(&format!("{to}/{}", file.strip_prefix(&from).unwrap().display()), fs::read(&file).unwrap());
        }
    }

    /// Loads rows of entries, and gives what the load said.
    #[track_caller]
    fn enter(&self, entries: &str, flags: &str) -> String {
        self.write("entries.csv", [HEADER, entries].concat()).exits(0, with(format!("load entries.csv {flags}"))).1
    }

    #[track_caller]
    fn edit(&self, file: &str, from: &str, to: &str) {
        let text = self.read(file);
        assert!(text.contains(from), "{file} lacks {from}");
        self.write(file, text.replace(from, to));
    }

    /// The CSV lines of a command, without the header.
    #[track_caller]
    fn lines(&self, args: impl Args) -> Vec<String> {
        self.ok(with([args.into_args(), "--format csv".into_args()].concat()))
            .lines()
            .skip(1)
            .map(String::from)
            .collect()
    }

    /// The grand total of 2026, as `entries amount`.
    #[track_caller]
    fn total(&self, flags: &str) -> String {
        let result = self.json(with(format!("run TOTALS --period 2026 {flags}")));
        let total = rows(&result, "main").last().unwrap();
        format!("{} {}", total["entries"], total["amount"].as_str().unwrap())
    }

    fn snapshots(&self) -> usize {
        self.lines("history --table snapshots").len()
    }

    fn data_files(&self) -> Vec<PathBuf> {
        files_under(&self.path("warehouse/data/ledger.entries"))
    }
}
