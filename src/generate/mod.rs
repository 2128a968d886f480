//! Invented T2S extracts of any size, for trying the product and for measuring it.
//!
//! The same options always give the same bytes. Rows are written as they are made, so memory holds
//! only the reference data and the instructions that are still pending.
//!
//! ```text
//! let files = generate(Path::new("extracts"), &Options { instructions: 1_000_000, ..Options::default() })?;
//! ```

mod attributes;
mod chance;
mod days;
mod instructions;
mod postings;
mod restrictions;
mod sheet;
mod trade;
mod transfers;
mod world;

use std::fs;
use std::path::{Path, PathBuf};

use chrono::NaiveDate;

use crate::error::{At, Problem, Result};
use chance::Chance;
use days::Day;
use sheet::{Id, Sheets};
use world::World;

/// What to generate. The default is the sample data.
#[derive(Debug, Clone)]
pub struct Options {
    /// Rows of `instructions`, over all days. The other tables follow from it.
    pub instructions: u64,
    /// Business days.
    pub days: u16,
    /// The days are the first business days from this date on.
    pub start: NaiveDate,
    pub seed: u64,
    pub columns: Columns,
    /// Each day of each table gets its own file.
    pub by_day: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Columns {
    /// Only the columns that figures and searches use
    Core,
    /// Every attribute that a report shows
    All,
}

impl Default for Options {
    fn default() -> Self {
        let start = NaiveDate::from_ymd_opt(2026, 3, 16).unwrap_or_default();
        Self { instructions: 1260, days: 14, start, seed: 1, columns: Columns::All, by_day: false }
    }
}

/// Writes the extracts into a new or empty folder, and returns each file with its number of rows.
pub fn generate(folder: &Path, options: &Options) -> Result<Vec<(PathBuf, u64)>> {
    let mut chance = Chance::new(options.seed);
    let days = days::schedule(options.start, options.days)?;
    fs::create_dir_all(folder).at(folder.display())?;
    if fs::read_dir(folder).at(folder.display())?.next().is_some() {
        let problem = Problem::new("the folder is not empty, and generated rows must not mix with others");
        return Err(problem.at(folder.display()).hint("name a new folder").refused());
    }
    let count = u64::from(options.days);
    let world = World::new(options.instructions / count);
    let mut sheets = Sheets::new(folder, options.columns);
    world.write(&mut sheets)?;

    let mut pending = Vec::new();
    for (number, day) in (0..).zip(&days) {
        if options.by_day {
            sheets.start_day(day.date)?;
        }
        day.write(&mut sheets)?;
        let rows = options.instructions / count + u64::from(number < options.instructions % count);
        let mut today = Today { world: &world, day, chance: &mut chance, sheets: &mut sheets, serial: 0 };
        today.instructions(rows, &mut pending)?;
        // The floors leave a small run something to show in each report.
        (0..(rows / 20).max(16)).try_for_each(|_| today.restriction())?;
        (0..(rows / 100).max(10)).try_for_each(|_| today.transfer())?;
    }
    sheets.finish()
}

/// One business day in the making.
struct Today<'w, 'a> {
    world: &'w World,
    day: &'w Day,
    chance: &'a mut Chance,
    sheets: &'a mut Sheets,
    serial: u64,
}

impl Today<'_, '_> {
    /// Ids hold their day, so that runs for different days can share a warehouse.
    fn id(&mut self, prefix: &'static str) -> Id {
        self.serial += 1;
        Id { prefix, date: self.day.date, serial: self.serial }
    }
}
