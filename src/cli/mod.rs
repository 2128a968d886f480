//! The command line: what was typed becomes calls on the [`Engine`].
//!
//! Results go to standard output and messages to standard error. The exit status is 0 when done,
//! 2 when the request was refused, and 1 on any other failure.

mod catalogue;
mod criteria;
mod demo;
mod generate;
mod load;
mod output;
mod reference;
mod report;
mod schedule;
mod warehouse;
mod web;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{ArgMatches, Args, CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::cluster;
use crate::engine::{Engine, Options};
use crate::error::Result;
use crate::pack::Library;
use output::note;

const GLOBAL: &str = "Global options";

/// Loads extracts into a Parquet warehouse and runs reports on it.
#[derive(Debug, Parser)]
#[command(name = "tallyhouse", version, max_term_width = 110, after_help = "Start with `tallyhouse demo`.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: Global,
}

#[derive(Debug, Args)]
#[command(next_help_heading = GLOBAL, next_display_order = 900)]
struct Global {
    /// A folder, or s3://bucket/prefix
    #[arg(
        long,
        global = true,
        value_name = "DIR",
        env = "TALLYHOUSE_WAREHOUSE",
        hide_env_values = true,
        default_value = "warehouse"
    )]
    warehouse: PathBuf,
    /// A folder with a pack of your own; repeat it for several
    #[arg(long, global = true, value_name = "DIR")]
    defs: Vec<PathBuf>,
    /// Use only this pack's tables and reports
    #[arg(long, global = true, value_name = "NAME")]
    pack: Option<String>,
    /// Threads to work on [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Memory for a load's or a query's rows, beyond which they spill to TMPDIR [default: 512M]
    #[arg(long, global = true, value_name = "SIZE", value_parser = parse_size)]
    memory_limit: Option<usize>,
    /// Send queries to the Ballista scheduler at df://host:port
    #[arg(long, global = true, value_name = "URL")]
    cluster: Option<cluster::Address>,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Load the sample data, run a report and write a workbook
    Demo(demo::Demo),
    /// Load extracts: all of them commit together, or none does
    Load(load::Load),
    /// Run a report; `run REPORT --help` shows its criteria
    Run(report::Run),
    /// List the reports
    List(catalogue::List),
    /// Show a report's criteria and columns, or a table's columns
    Describe(catalogue::Describe),
    /// List what may be picked for a criterion, given the others and the scope
    Values(report::Values),
    /// Show a report's SQL and plan, and which rollup it reads
    Explain(report::Explain),
    /// Run a read-only SQL query over the tables and views
    Sql(report::Sql),
    /// Report every mistake in a pack's definitions
    Check,
    /// Print a pack's reports and tables as a manual in Markdown
    Reference(reference::Reference),
    /// Write invented T2S extracts of any size
    Generate(generate::Generate),
    /// Show each table's days and rows
    Status(warehouse::Status),
    /// List the snapshots and the files that they came from
    History(warehouse::History),
    /// Remove a table's days, as a new snapshot
    Delete(warehouse::Delete),
    /// Return to an earlier snapshot, as a new snapshot
    Restore(warehouse::Restore),
    /// Rebuild the rollups after a change of definitions
    Refresh,
    /// Check every stored file, and look for ids that count twice
    Verify,
    /// Remove the files that no kept snapshot needs
    Vacuum(warehouse::Vacuum),
    /// Write the current rows as Parquet folders for BI tools
    Export(warehouse::Export),
    /// Start a part of a Ballista cluster
    #[command(subcommand)]
    Cluster(Service),
    /// Deliver the scheduled reports that are due
    Schedule(schedule::Schedule),
    /// Serve the web app and its API
    Serve(web::Serve),
    /// Add, list and remove the users of the web app
    #[command(subcommand)]
    User(web::User),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Subcommand)]
enum Service {
    /// Cut queries into stages and hand them to the executors
    Scheduler(cluster::SchedulerSettings),
    /// Run the stages of queries, on --threads threads
    Executor(cluster::ExecutorSettings),
}

fn parse_size(text: &str) -> Result<usize, String> {
    let text = text.trim().to_uppercase();
    let (digits, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let shift = match unit.trim().trim_end_matches('B').trim_end_matches('I') {
        "" => Some(0),
        "K" => Some(10),
        "M" => Some(20),
        "G" => Some(30),
        _ => None,
    };
    let bytes = digits.parse::<usize>().ok().zip(shift).and_then(|(size, shift)| size.checked_mul(1 << shift));
    bytes.filter(|bytes| *bytes >= 16 << 20).ok_or("give a size of at least 16M, such as 512M or 2G".into())
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    match run(std::env::args_os().collect()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.is_closed_pipe() => ExitCode::SUCCESS,
        Err(error) => {
            error.problems().iter().for_each(|problem| note(format_args!("error: {problem}")));
            ExitCode::from(if error.is_refusal() { 2 } else { 1 })
        }
    }
}

fn run(arguments: Vec<OsString>) -> Result<()> {
    // A report's flags come from its definition, so that must be found before the arguments can be parsed.
    let preview = criteria::Preview::of(&arguments);
    let library = Library::open(&preview.definitions)?;
    let matches = preview.extend(Cli::command(), &library)?.get_matches_from(arguments);
    let Cli { command, global } = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let options = Options {
        definitions: global.defs,
        pack: global.pack,
        threads: global.threads.map(usize::from),
        memory_limit: global.memory_limit,
        cluster: global.cluster,
        ..Options::new(global.warehouse)
    };
    let engine = Engine::with_library(&options, library)?;
    dispatch(command, engine, &options, matches.subcommand().map_or(&matches, |(_, matches)| matches))
}

fn dispatch(command: Command, engine: Engine, options: &Options, matches: &ArgMatches) -> Result<()> {
    match command {
        Command::Demo(demo) => demo.run(&engine, options),
        Command::Load(load) => load.run(&engine),
        Command::Run(run) => run.run(&engine, matches),
        Command::List(list) => list.run(&engine),
        Command::Describe(describe) => describe.run(&engine),
        Command::Values(values) => values.run(&engine, matches),
        Command::Explain(explain) => explain.run(&engine, matches),
        Command::Sql(sql) => sql.run(&engine),
        Command::Check => catalogue::check(&engine),
        Command::Reference(reference) => reference.run(&engine),
        Command::Generate(generate) => generate.run(),
        Command::Status(status) => status.run(&engine),
        Command::History(history) => history.run(&engine),
        Command::Delete(delete) => delete.run(&engine),
        Command::Restore(restore) => restore.run(&engine),
        Command::Refresh => warehouse::refresh(&engine),
        Command::Verify => warehouse::verify(&engine),
        Command::Vacuum(vacuum) => vacuum.run(&engine),
        Command::Export(export) => export.run(&engine),
        Command::Cluster(Service::Scheduler(settings)) => cluster::run_scheduler(&settings),
        Command::Cluster(Service::Executor(settings)) => {
            cluster::run_executor(&settings, engine.threads(), options.memory_limit)
        }
        Command::Schedule(schedule) => schedule.run(&engine),
        Command::Serve(serve) => serve.run(engine),
        Command::User(user) => user.run(&engine),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(
                shell,
                &mut criteria::with_all_reports(Cli::command(), engine.library())?,
                "tallyhouse",
                &mut script,
            );
            output::print(&String::from_utf8_lossy(&script))
        }
    }
}
