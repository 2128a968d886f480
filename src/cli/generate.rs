//! `generate`: invented T2S extracts.

use std::path::PathBuf;

use chrono::NaiveDate;
use clap::Args;

use super::output::{note, print};
use super::warehouse::parse_date;
use crate::error::Result;
use crate::generate::{Columns, Options, generate};
use crate::text::{counted, printable, thousands};

#[derive(Debug, Args)]
pub struct Generate {
    /// A new or empty folder for the CSV files
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Rows of instructions over all days; the other tables follow from it
    #[arg(long, value_name = "N", default_value_t = Options::default().instructions)]
    instructions: u64,
    /// Business days to spread them over
    #[arg(long, value_name = "N", default_value_t = Options::default().days)]
    days: u16,
    /// The first day
    #[arg(long, value_name = "DATE", value_parser = parse_date, default_value_t = Options::default().start)]
    start: NaiveDate,
    /// The same seed and options give the same files
    #[arg(long, value_name = "N", default_value_t = Options::default().seed)]
    seed: u64,
    /// Which columns to write
    #[arg(long, value_enum, value_name = "WHICH", default_value_t = Options::default().columns)]
    columns: Columns,
    /// Give each day of each table its own file
    #[arg(long)]
    by_day: bool,
}

impl Generate {
    pub fn run(self) -> Result<()> {
        let Self { folder, instructions, days, start, seed, columns, by_day } = self;
        let files = generate(&folder, &Options { instructions, days, start, seed, columns, by_day })?;
        for (path, rows) in &files {
            print(&format!("{:>13}  {}\n", thousands(rows), printable(&path.to_string_lossy())))?;
        }
        let rows = counted(files.iter().map(|(_, rows)| rows).sum(), "invented row");
        note(format_args!("Wrote {rows}. Load them with `tallyhouse load {}`.", printable(&folder.to_string_lossy())));
        Ok(())
    }
}
