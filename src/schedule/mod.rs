//! Scheduled reports: from a file of jobs and a clock to delivered files.
//!
//! A pass works out every run that was due since each job's start, and delivers those that the ledger
//! does not have. So catching up, waiting and retrying are all the same thing: the next pass.

mod after;
mod due;
mod event;
mod inputs;
mod jobs;
mod names;
mod pass;
mod state;

use std::path::{Path, PathBuf};

use chrono::{DateTime, Utc};
use chrono_tz::Tz;

pub use event::{Event, Outcome};

use crate::engine::{Engine, moment};
use crate::error::{At, Result};
use pass::Pass;
use state::State;

/// A file of jobs, and how to work through it.
pub struct Scheduler<'a> {
    pub engine: &'a Engine,
    pub jobs: &'a Path,
    /// The folder of the ledger and the run log. By default it lies beside the jobs.
    pub state: Option<&'a Path>,
    /// A time as it was typed, in place of the clock's.
    pub now: Option<&'a str>,
    pub is_dry: bool,
}

impl Scheduler<'_> {
    fn now(&self, zone: Tz) -> Result<DateTime<Utc>> {
        self.now.map_or_else(|| Ok(Utc::now()), |text| moment("--now", text, zone))
    }

    /// Delivers what is due. `tell` hears each event, and says whether it is news for the run log.
    ///
    /// A job's failure is an event. Only what stops every job is an error.
    pub fn pass(&self, tell: &mut dyn FnMut(&Event) -> bool) -> Result<()> {
        self.now(Tz::UTC)?;
        let file = std::path::absolute(self.jobs).at(self.jobs.display())?;
        let jobs = jobs::read(self.jobs, self.engine)?;
        let folder = self.state.map_or_else(|| file.with_extension("state"), PathBuf::from);
        let state = if self.is_dry { State::peek(&folder) } else { State::lock(&folder) }?;
        let snapshot = self.engine.warehouse().latest()?;
        let mut pass = Pass { scheduler: self, home: file.parent().unwrap_or(&file), snapshot, state, tell };
        for (name, job) in jobs {
            let now = job.as_ref().map_or(Ok(Utc::now()), |job| self.now(job.report.pack.time_zone))?;
            if let Err(error) = job.and_then(|job| pass.job(&job, now)) {
                pass.tell(&Event::of_job(&name, Outcome::failed(&error)))?;
            }
        }
        Ok(())
    }
}
