//! `run`, `explain`, `values` and `sql`.

use clap::{ArgMatches, Args};

use super::criteria;
use super::output::{Output, print};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::request::{Request, Viewer};
use crate::text::printable;

#[derive(Debug, Args)]
pub struct Viewing {
    /// See only what this party may see
    #[arg(long = "as", value_name = "PARTY")]
    party: Option<String>,
    /// Read an earlier snapshot: its number, a timestamp, or a date for the end of that day
    #[arg(long, value_name = "SNAPSHOT")]
    as_of: Option<String>,
}

impl Viewing {
    pub fn viewer(&self) -> Viewer {
        Viewer { party: self.party.clone(), as_of: self.as_of.clone(), timeout: None }
    }
}

#[derive(Debug, Args)]
struct Asked {
    /// The report's id, from `tallyhouse list`
    report: String,
    #[command(flatten)]
    viewing: Viewing,
}

impl Asked {
    fn request(&self, matches: &ArgMatches) -> Request {
        Request { criteria: criteria::given(matches), viewer: self.viewing.viewer(), ..Request::new(&self.report) }
    }
}

#[derive(Debug, Args)]
pub struct Run {
    #[command(flatten)]
    asked: Asked,
    /// Show only the first rows of a list, and say how many were left out
    #[arg(long, value_name = "N")]
    limit: Option<u64>,
    /// List the rows behind one figure of a summary, such as main:1:total_volume
    #[arg(long, value_name = "TABLE:ROW:COLUMN")]
    behind: Option<String>,
    /// Scan the facts, even where a rollup could answer
    #[arg(long)]
    no_rollups: bool,
    #[command(flatten)]
    output: Output,
}

impl Run {
    pub fn run(self, engine: &Engine, matches: &ArgMatches) -> Result<()> {
        let request = Request {
            limit: self.limit,
            behind: self.behind,
            no_rollups: self.no_rollups,
            ..self.asked.request(matches)
        };
        self.output.deliver(|| engine.run(&request))
    }
}

#[derive(Debug, Args)]
pub struct Explain {
    #[command(flatten)]
    asked: Asked,
    /// Scan the facts, even where a rollup could answer
    #[arg(long)]
    no_rollups: bool,
}

impl Explain {
    pub fn run(self, engine: &Engine, matches: &ArgMatches) -> Result<()> {
        let text =
            engine.prepare(&Request { no_rollups: self.no_rollups, ..self.asked.request(matches) })?.explain()?;
        print(&text.lines().map(|line| printable(&line.replace('\t', "    ")).into_owned() + "\n").collect::<String>())
    }
}

#[derive(Debug, Args)]
pub struct Values {
    #[command(flatten)]
    asked: Asked,
    /// The criterion's flag, without its dashes
    criterion: String,
    /// text is one value a line, then a tab and its name if it has one
    #[arg(long, value_parser = ["text", "json"], default_value = "text")]
    format: String,
}

impl Values {
    pub fn run(self, engine: &Engine, matches: &ArgMatches) -> Result<()> {
        let free = || {
            Error::refused(format!("{} takes any value of its type, so there is no list to pick from", self.criterion))
        };
        let choices =
            engine.choices(&self.asked.request(matches), self.criterion.trim_start_matches('-'))?.ok_or_else(free)?;
        if self.format == "json" {
            return print(&format!("{}\n", serde_json::to_string_pretty(&choices).map_err(std::io::Error::from)?));
        }
        let cells =
            choices.iter().map(|choice| [&choice.value].into_iter().chain(&choice.name).map(|text| printable(text)));
        print(&cells.map(|cells| itertools::join(cells, "\t") + "\n").collect::<String>())
    }
}

#[derive(Debug, Args)]
pub struct Sql {
    /// One SELECT query; `tallyhouse list --tables` shows what it can read
    query: String,
    #[command(flatten)]
    viewing: Viewing,
    /// Show only the first rows, and say how many were left out
    #[arg(long, value_name = "N")]
    limit: Option<u64>,
    #[command(flatten)]
    output: Output,
}

impl Sql {
    pub fn run(self, engine: &Engine) -> Result<()> {
        self.output.deliver(|| engine.sql(&self.query, &self.viewing.viewer(), self.limit))
    }
}
