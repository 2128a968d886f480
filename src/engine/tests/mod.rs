//! The warehouse's promises, held against a simple model of a small ledger.

mod faults;
mod sequences;

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::{Engine, Options};
use crate::error::Result;
use crate::layout::RowKind;
use crate::request::Request;
use crate::value::Decimal;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Entry {
    day: u32,
    id: u32,
    owner: char,
    hour: u32,
    cents: i128,
}

/// What the warehouse should hold.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
struct Model {
    entries: BTreeMap<(u32, u32), Entry>,
    cutoffs: BTreeMap<u32, u32>,
}

/// One load, of entries and cut-offs together.
#[derive(Debug, Clone, Default)]
struct Delivery {
    entries: Vec<Entry>,
    cutoffs: Vec<(u32, u32)>,
}

type Totals = Vec<[String; 4]>;

/// Days 0 and 1 are in March and the rest in April, so that changes cross the index's months.
fn date(day: u32) -> chrono::NaiveDate {
    chrono::NaiveDate::from_ymd_opt(2026, 3, 30).unwrap() + chrono::Days::new(day.into())
}

impl Model {
    fn after(&self, delivery: &Delivery) -> Self {
        let mut model = self.clone();
        model.entries.extend(delivery.entries.iter().map(|entry| ((entry.day, entry.id), *entry)));
        model.cutoffs.extend(delivery.cutoffs.iter().copied());
        model
    }

    fn totals(&self) -> Totals {
        let mut totals: BTreeMap<(char, &str), (u32, i128)> = BTreeMap::new();
        for entry in self.entries.values() {
            let shift = if entry.hour < *self.cutoffs.get(&entry.day).unwrap_or(&12) { "EARLY" } else { "LATE" };
            let total = totals.entry((entry.owner, shift)).or_default();
            *total = (total.0 + 1, total.1 + entry.cents);
        }
        let row = |((owner, shift), (count, cents)): ((char, &str), (u32, i128))| {
            [owner.into(), shift.into(), count.to_string(), Decimal::new(cents, 2).to_string()]
        };
        totals.into_iter().map(row).collect()
    }
}

impl Delivery {
    /// Its extracts, in a new folder.
    fn write(&self) -> TempDir {
        let (mut entries, mut cutoffs) = (String::from("day,id,owner,hour,amount\n"), String::from("day,late_from\n"));
        for Entry { day, id, owner, hour, cents } in &self.entries {
            writeln!(entries, "{},{day}-{id},{owner},{hour},{}", date(*day), Decimal::new(*cents, 2)).unwrap();
        }
        self.cutoffs.iter().for_each(|(day, hour)| writeln!(cutoffs, "{},{hour}", date(*day)).unwrap());
        let folder = TempDir::new().unwrap();
        std::fs::write(folder.path().join("entries.csv"), entries).unwrap();
        std::fs::write(folder.path().join("cutoffs.csv"), cutoffs).unwrap();
        folder
    }

    fn load(&self, engine: &Engine) -> Result<()> {
        engine.load([self.write().path()]).map(drop)
    }
}

fn open(warehouse: &Path) -> Engine {
    let ledger = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/ledger");
    Engine::open(&Options { threads: Some(1), ..Options::new(warehouse).definitions(ledger) }).unwrap()
}

fn request() -> Request {
    Request::new("TOTALS").criterion("period", "2026")
}

fn totals(engine: &Engine, request: &Request) -> Result<Totals> {
    let document = engine.run(request)?;
    let details = document.tables[0].rows.to_vec()?.into_iter().filter(|row| row.kind == RowKind::Detail);
    Ok(details.map(|row| [0, 1, 2, 3].map(|position| row.cells[position].plain(document.time_zone))).collect())
}

/// The totals of the latest snapshot, which its facts and its rollups must agree on.
fn agreed_totals(engine: &Engine) -> Totals {
    let scanned = totals(engine, &Request { no_rollups: true, ..request() }).unwrap();
    assert_eq!(totals(engine, &request()).unwrap(), scanned);
    scanned
}

fn assert_sound(engine: &Engine) {
    assert_eq!(itertools::join(engine.warehouse.verify(1).unwrap().damage, "\n"), "");
}
