//! The commands that look after the warehouse.

use std::path::PathBuf;

use chrono::NaiveDate;
use clap::{ArgGroup, Args};

use super::output::{Output, note, print};
use super::report::Viewing;
use crate::engine::{self, Engine, Outcome, moment, today};
use crate::error::{Error, Problem, Result};
use crate::request::{not_a_period, parse_period};
use crate::text::{counted, printable, thousands};
use crate::warehouse::Keep;

pub fn parse_date(text: &str) -> Result<NaiveDate, &'static str> {
    crate::value::parse_date(text).ok_or("give a date in the form YYYY-MM-DD")
}

#[derive(Debug, Args)]
pub struct Status {
    /// Show this table day by day
    #[arg(value_name = "TABLE")]
    name: Option<String>,
    /// Show an earlier snapshot
    #[arg(long, value_name = "SNAPSHOT")]
    as_of: Option<String>,
    #[command(flatten)]
    output: Output,
}

impl Status {
    pub fn run(self, engine: &Engine) -> Result<()> {
        self.output.deliver(|| engine.status(self.name.as_deref(), self.as_of.as_deref()))
    }
}

#[derive(Debug, Args)]
pub struct History {
    /// Show only the latest snapshots
    #[arg(long, value_name = "N")]
    last: Option<usize>,
    /// Show only the snapshots that changed this business day
    #[arg(long, value_name = "DATE", value_parser = parse_date)]
    day: Option<NaiveDate>,
    #[command(flatten)]
    output: Output,
}

impl History {
    pub fn run(self, engine: &Engine) -> Result<()> {
        self.output.deliver(|| engine.history(self.last, self.day))
    }
}

/// Says what a change did to each table, and which snapshot it made.
fn announce(outcome: &Outcome, otherwise: &str) {
    outcome.warnings.iter().for_each(|warning| note(format_args!("warning: {}", printable(warning))));
    if !outcome.is_new {
        return note(format_args!("{otherwise}; the latest snapshot is still {}.", outcome.snapshot));
    }
    for (id, tally) in &outcome.tables {
        let name = id.split_once('.').map_or(id.as_str(), |(_, name)| name);
        let added = if tally.added > 0 { format!(", {} put back", thousands(tally.added)) } else { String::new() };
        let days = if tally.days.is_empty() {
            String::new()
        } else {
            format!(" on {}", counted(tally.days.len() as u64, "day"))
        };
        note(format_args!("{name}: {} removed{added}{days}", counted(tally.removed, "row")));
    }
    note(format_args!("Committed snapshot {}.", outcome.snapshot));
}

#[derive(Debug, Args)]
#[command(group = ArgGroup::new("days").required(true).args(["period", "from", "all"]))]
pub struct Delete {
    /// The table to remove rows from
    table: String,
    /// The days to remove: a date, 2026-03, 2026-W13 and the like
    #[arg(long)]
    period: Option<String>,
    /// The first day to remove
    #[arg(long, value_name = "DATE", value_parser = parse_date, requires = "to")]
    from: Option<NaiveDate>,
    /// The last day to remove
    #[arg(long, value_name = "DATE", value_parser = parse_date, requires = "from", conflicts_with_all = ["period", "all"])]
    to: Option<NaiveDate>,
    /// Remove the whole table
    #[arg(long)]
    all: bool,
}

impl Delete {
    pub fn run(self, engine: &Engine) -> Result<()> {
        let (pack, _) = engine.table(&self.table)?;
        let period = |text: &String| {
            let unknown = || not_a_period("period", text).refused();
            parse_period(text, today(pack.time_zone), pack.calendar.as_ref()).ok_or_else(unknown)
        };
        let days = self.period.as_ref().map(period).transpose()?.or(self.from.zip(self.to));
        if let Some((first, last)) = days.filter(|(first, last)| first > last) {
            return Err(Error::refused(format!("--from {first} comes after --to {last}")));
        }
        announce(&engine.delete(&self.table, days.map(|(first, last)| first..=last))?, "There was nothing to remove");
        Ok(())
    }
}

#[derive(Debug, Args)]
pub struct Restore {
    /// The snapshot's number, from `tallyhouse history`
    snapshot: u64,
}

impl Restore {
    pub fn run(self, engine: &Engine) -> Result<()> {
        announce(&engine.restore(self.snapshot)?, "The warehouse holds exactly that already");
        Ok(())
    }
}

pub fn refresh(engine: &Engine) -> Result<()> {
    announce(&engine.refresh()?, "There was no rollup to build");
    Ok(())
}

pub fn verify(engine: &Engine) -> Result<()> {
    let verified = engine.verify()?;
    let checked = format!("{} of {}", counted(verified.files, "file"), counted(verified.snapshots, "snapshot"));
    if verified.damage.is_empty() {
        return print(&format!("Checked {checked}: no damage.\n"));
    }
    // Each file's hint would only say to run this command.
    let plain = |problem: &Problem| Problem {
        hint: problem.hint.clone().filter(|hint| !hint.contains("tallyhouse verify")),
        ..problem.clone()
    };
    let problems = verified.damage.iter().flat_map(Error::problems).map(plain);
    Err(Error::failures(
        problems.chain([Problem::new(format!("the warehouse is damaged; checked {checked}"))]).collect(),
    ))
}

#[derive(Debug, Args)]
pub struct Vacuum {
    /// Give up the data of all but the latest N snapshots [default: keep all]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    keep: Option<u64>,
    /// Give up the data of the snapshots that were superseded by this time
    #[arg(long, value_name = "TIME", conflicts_with = "keep")]
    keep_since: Option<String>,
    /// Only say what would be removed
    #[arg(long)]
    dry_run: bool,
}

impl Vacuum {
    pub fn run(self, engine: &Engine) -> Result<()> {
        let warehouse = engine.warehouse();
        let keep = match (self.keep, &self.keep_since) {
            (Some(count), _) => Keep::Last(count),
            (None, Some(time)) => {
                let zone = engine.packs_in_use(&warehouse.current()?)?[0].time_zone;
                // A date keeps all of that day, so it stands for its start.
                let time = if parse_date(time).is_ok() { format!("{time} 00:00") } else { time.clone() };
                Keep::Since(moment("--keep-since", &time, zone)?)
            }
            (None, None) => Keep::All,
        };
        let done = warehouse.vacuum(keep, self.dry_run)?;
        let verb = if self.dry_run { "Would remove" } else { "Removed" };
        let (files, bytes) = (counted(done.files, "file"), counted(done.bytes, "byte"));
        note(format_args!("{verb} {files} ({bytes}). Snapshots from {} on stay readable.", done.oldest_kept));
        if done.changes_in_progress > 0 {
            note(format_args!("Left alone: {} in progress.", counted(done.changes_in_progress, "change")));
        }
        Ok(())
    }
}

#[derive(Debug, Args)]
pub struct Export {
    /// The folder to write, or to bring up to date
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Export only these tables or views [default: every table]
    #[arg(long, visible_alias = "view", value_name = "NAME", value_delimiter = ',')]
    table: Vec<String>,
    /// Export the views too, which add derived columns
    #[arg(long)]
    views: bool,
    #[command(flatten)]
    viewing: Viewing,
}

impl Export {
    pub fn run(self, engine: &Engine) -> Result<()> {
        let done = engine.export(
            &self.folder,
            &engine::Export { only: self.table, views: self.views, viewer: self.viewing.viewer() },
        )?;
        note(format_args!(
            "Exported {} of the pack {} at snapshot {}: {} written, {} unchanged, {} removed.",
            counted(done.relations as u64, "table"),
            done.pack,
            done.snapshot,
            counted(done.written, "file"),
            thousands(done.unchanged),
            thousands(done.removed)
        ));
        Ok(())
    }
}
