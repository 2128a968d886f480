//! The `load` command.

use std::path::PathBuf;
use std::time::Duration;

use chrono::NaiveDate;
use clap::Args;
use encoding_rs::Encoding;
use indicatif::{ProgressBar, ProgressStyle};

use super::output::note;
use super::warehouse::parse_date;
use crate::engine::{Commit, Engine};
use crate::error::Result;
use crate::load::{self, DECIMAL_MARKS, Dates, encoding_named, separator_named};
use crate::text::printable;

const READING: &str = "Where a file does not tell";

#[derive(Debug, Args)]
pub struct Load {
    /// Files, folders or archives; - is standard input
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// A value for the rows that have none in this column; repeat it for several
    #[arg(long, value_name = "COLUMN=VALUE", value_parser = parse_assignment)]
    set: Vec<(String, String)>,
    /// Load the good rows, and write the bad ones with their reasons to this CSV file
    #[arg(long, value_name = "FILE")]
    rejects: Option<PathBuf>,
    /// Check and count, but store nothing
    #[arg(long)]
    dry_run: bool,
    /// Replace the files' business days whole: stored rows that they lack are removed
    // A rejected row would take the stored one with it.
    #[arg(long, conflicts_with = "rejects")]
    replace_days: bool,
    /// Mark this day as loaded even if the files have no rows for it; repeat it for several
    #[arg(long, value_name = "DATE", value_parser = parse_date)]
    day: Vec<NaiveDate>,
    /// The table to load [default: the one that each file's name starts with]
    #[arg(long, value_name = "NAME", help_heading = READING)]
    table: Option<String>,
    /// A mapping of a pack, or a YAML file, that describes the files
    #[arg(long, value_name = "NAME|FILE", help_heading = READING)]
    mapping: Option<String>,
    /// The sheet of a workbook
    #[arg(long, value_name = "NAME|NUMBER", help_heading = READING)]
    sheet: Option<String>,
    /// An encoding other than UTF-8, UTF-16 or Windows-1252
    #[arg(long, value_name = "NAME", value_parser = encoding_named, help_heading = READING)]
    encoding: Option<&'static Encoding>,
    /// The sign between cells, or the word tab
    #[arg(long, value_name = "SIGN", value_parser = separator_named, help_heading = READING)]
    separator: Option<u8>,
    /// The decimal mark
    #[arg(long, value_name = "MARK", value_parser = DECIMAL_MARKS.map(|(name, _)| name), help_heading = READING)]
    decimal: Option<String>,
    /// day-first, month-first, or a pattern such as DD.MM.YY
    #[arg(long, value_name = "FORM", help_heading = READING)]
    dates: Option<Dates>,
}

fn parse_assignment(text: &str) -> Result<(String, String), &'static str> {
    let (column, value) = text.split_once('=').ok_or("give a column and its value, such as currency=EUR")?;
    Ok((column.trim().into(), value.trim().into()))
}

impl Load {
    pub fn run(self, engine: &Engine) -> Result<()> {
        let Self {
            paths,
            set,
            rejects,
            dry_run,
            replace_days,
            day,
            table,
            mapping,
            sheet,
            encoding,
            separator,
            decimal,
            dates,
        } = self;
        let decimal = DECIMAL_MARKS.into_iter().find(|(name, _)| decimal.as_deref() == Some(name)).map(|(_, way)| way);
        let options = load::Options { table, mapping, encoding, separator, sheet, decimal, dates, set, rejects };
        let commit = Commit { replace_days, days: day, dry_run, ..Commit::default() };
        load::silence_contained_panics();
        let bar = progress_bar();
        let progress = |file: &str, done, total| {
            bar.update(|state| {
                state.set_len(total);
                state.set_pos(done);
            });
            bar.set_message(if done < total { printable(file).into_owned() } else { "storing".into() });
        };
        let loaded = engine.load_with(&paths, &options, commit, &progress);
        bar.finish_and_clear();
        note(loaded?);
        Ok(())
    }
}

/// It draws only if standard error is a terminal.
fn progress_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {bar:30} {bytes} of {total_bytes}  {elapsed}  {wide_msg}");
    let bar = ProgressBar::new(0).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(120));
    }
    bar
}
