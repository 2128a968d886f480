//! `schedule`.

use std::collections::HashSet;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::output::{note, print};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::schedule::{Event, Outcome, Scheduler};
use crate::text::in_words;

#[derive(Debug, Args)]
pub struct Schedule {
    /// A YAML file of jobs
    jobs: PathBuf,
    /// Keep running, and deliver each run as it becomes due
    #[arg(long, conflicts_with_all = ["now", "dry_run"])]
    watch: bool,
    /// Seconds between two looks at the clock, the jobs and the warehouse
    #[arg(long, value_name = "SECONDS", default_value_t = 30, requires = "watch", value_parser = clap::value_parser!(u32).range(1..))]
    interval: u32,
    /// Act as if this were the time; without an offset it is in the pack's time zone
    #[arg(long, value_name = "TIME")]
    now: Option<String>,
    /// Say what would be delivered and what comes next, and write nothing
    #[arg(long)]
    dry_run: bool,
    /// The folder of the ledger and the run log [default: JOBS with the extension .state]
    #[arg(long, value_name = "DIR")]
    state: Option<PathBuf>,
}

impl Schedule {
    pub fn run(self, engine: &Engine) -> Result<()> {
        let (state, now) = (self.state.as_deref(), self.now.as_deref());
        let scheduler = Scheduler { engine, jobs: &self.jobs, state, now, is_dry: self.dry_run };
        if self.watch { watch(&scheduler, Duration::from_secs(self.interval.into())) } else { once(&scheduler) }
    }
}

fn show(event: &Event) {
    match event.outcome {
        Outcome::Failed { .. } => note(event),
        // Deliveries go on even if no one reads of them.
        _ => drop(print(&format!("{event}\n"))),
    }
}

fn once(scheduler: &Scheduler) -> Result<()> {
    let mut failed = Vec::new();
    scheduler.pass(&mut |event| {
        show(event);
        if matches!(event.outcome, Outcome::Failed { .. }) && !failed.contains(&event.job) {
            failed.push(event.job.clone());
        }
        true
    })?;
    if failed.is_empty() { Ok(()) } else { Err(Error::failed(format!("{} failed", in_words(failed, "and")))) }
}

/// Says what is still waiting or failing only once. A fault in the first pass ends it; later ones may be mended.
fn watch(scheduler: &Scheduler, interval: Duration) -> Result<()> {
    let (mut known, mut last_fault, mut is_first) = (HashSet::new(), None, true);
    loop {
        let earlier = std::mem::take(&mut known);
        let result = scheduler.pass(&mut |event| {
            known.insert(event.clone());
            let is_news = !earlier.contains(event);
            if is_news {
                show(event);
            }
            is_news
        });
        if std::mem::take(&mut is_first) {
            result.clone()?;
        }
        let fault = result.err().map(|error| error.to_string());
        if let Some(new) = fault.as_ref().filter(|_| fault != last_fault) {
            note(format_args!("error: {new}"));
        }
        last_fault = fault;
        std::thread::sleep(interval);
    }
}
