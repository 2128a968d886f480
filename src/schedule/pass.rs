//! One pass over the jobs, on one snapshot.

use std::path::Path;

use chrono::{DateTime, NaiveDate, Utc};

use super::due::{self, Run};
use super::jobs::{Each, Job};
use super::names::{Output, Values};
use super::state::{Key, State};
use super::{Event, Outcome, Scheduler, inputs};
use crate::error::{Error, Result};
use crate::layout::Document;
use crate::render::{self, Style};
use crate::value::parse_date;
use crate::warehouse::Snapshot;

pub struct Pass<'a> {
    pub scheduler: &'a Scheduler<'a>,
    /// The folder of the jobs, from which their paths count.
    pub home: &'a Path,
    pub snapshot: Snapshot,
    pub state: State,
    pub tell: &'a mut dyn FnMut(&Event) -> bool,
}

/// A run of a job, for one value of its `for_each`.
#[derive(Clone, Copy)]
struct Task<'a> {
    job: &'a Job,
    run: &'a Run,
    each: Option<&'a str>,
}

impl Task<'_> {
    fn event(&self, outcome: Outcome) -> Event {
        Event { job: self.job.name.clone(), due: Some(self.run.shown()), each: self.each.map(String::from), outcome }
    }

    fn key(&self, output: &Output) -> Key {
        let (job, run) = (self.job.name.clone(), self.run.key());
        Key::Output { job, run, each: self.each.map(String::from), output: output.pattern.clone() }
    }
}

impl Pass<'_> {
    pub fn tell(&mut self, event: &Event) -> Result<()> {
        if (self.tell)(event) { self.state.log(event) } else { Ok(()) }
    }

    /// Tells of a failure, so that the work after it can go on. Says whether all went well.
    fn survive(&mut self, task: Task, result: Result<bool>) -> Result<bool> {
        result.or_else(|error| self.tell(&task.event(Outcome::failed(&error))).map(|()| false))
    }

    pub fn job(&mut self, job: &Job, now: DateTime<Utc>) -> Result<()> {
        if job.cron.is_none() && !inputs::has_days(&job.report) {
            return Err(Error::failed(format!(
                "`on: load` needs a report on dated rows, and {} has none",
                job.report.id
            )));
        }
        let Some(start) = self.start(job, now)? else { return Ok(()) };
        for run in due::runs(job, start, now, &self.snapshot)? {
            let task = Task { job, run: &run, each: None };
            let result = self.run(task);
            self.survive(task, result)?;
        }
        match due::next(job, start, now).filter(|_| self.scheduler.is_dry) {
            Some(run) => self.tell(&Task { job, run: &run, each: None }.event(Outcome::Next)),
            None => Ok(()),
        }
    }

    /// A job without `start` begins on the day it is first seen, or on a load with the last day there is then.
    fn start(&mut self, job: &Job, now: DateTime<Utc>) -> Result<Option<NaiveDate>> {
        let key = Key::Start { job: job.name.clone() };
        if let Some(known) = job.start.or(self.state.stamp(&key).and_then(parse_date)) {
            return Ok(Some(known));
        }
        let today = now.with_timezone(&job.report.pack.time_zone).date_naive();
        let first = match job.cron {
            Some(_) => Some(today),
            None => inputs::last_loaded(&job.report, &self.snapshot)?.map(|last| last.min(today)),
        };
        first.map(|first| self.state.record(key, &first.to_string()).map(|()| first)).transpose()
    }

    /// Says whether the run is complete.
    fn run(&mut self, task: Task) -> Result<bool> {
        let (job, day) = (task.job, task.run.day());
        let key = Key::Run { job: job.name.clone(), run: task.run.key() };
        let delivered = self.state.stamp(&key);
        if delivered.is_some() && !job.reissues {
            return Ok(true);
        }
        let stamp = inputs::stamp_of_days(job, day, &self.snapshot)?;
        if delivered == Some(&stamp) {
            return Ok(true);
        }
        if let Some(cause) = inputs::awaited(job, day, &self.snapshot)? {
            // A delivered day that was deleted since is not coming back.
            if delivered.is_none() {
                self.tell(&task.event(Outcome::Waiting { cause }))?;
            }
            return Ok(false);
        }
        let mut is_complete = true;
        for each in self.values_of_each(job, day)? {
            let task = Task { each: each.as_deref(), ..task };
            let result = self.deliver(task);
            is_complete &= self.survive(task, result)?;
        }
        if is_complete {
            self.state.record(key, &stamp)?;
        }
        Ok(is_complete)
    }

    fn values_of_each(&self, job: &Job, day: NaiveDate) -> Result<Vec<Option<String>>> {
        let (engine, report) = (self.scheduler.engine, &job.report);
        let values = match &job.for_each {
            None => return Ok(vec![None]),
            Some(Each::Scope) => engine.audience(report)?,
            Some(Each::Criterion(flag)) => {
                let criteria = job.criteria_on(day)?;
                match criteria.of(report).find(|(criterion, _)| criterion.flag == *flag) {
                    Some((given, _)) => {
                        criteria.values(&given.name).iter().map(|value| value.plain(report.pack.time_zone)).collect()
                    }
                    None => {
                        let choices = engine.choices(&job.request(day, None).as_of(self.snapshot.number()), flag)?;
                        choices.into_iter().flatten().map(|choice| choice.value).collect()
                    }
                }
            }
        };
        if values.is_empty() {
            return Err(Error::failed(
                "`for_each` finds no values: load the reference data, or list them under `criteria`",
            ));
        }
        Ok(values.into_iter().map(Some).collect())
    }

    /// Delivers each output that is new or whose figures have changed. Says whether all went well.
    fn deliver(&mut self, task: Task) -> Result<bool> {
        let Task { job, run, each } = task;
        if !job.reissues && job.outputs.iter().all(|output| self.state.stamp(&task.key(output)).is_some()) {
            return Ok(true);
        }
        let prepared = self.scheduler.engine.prepare(&job.request(run.day(), each).as_of(self.snapshot.number()))?;
        let document = prepared.run()?;
        let scope = document.scope.as_ref().map(|scope| scope.party.as_str());
        let values = Values::of(job, run, &prepared.criteria, scope, document.snapshot);
        let stamp = inputs::stamp_of_figures(&document)?;
        let mut is_complete = true;
        for output in &job.outputs {
            let earlier = self.state.stamp(&task.key(output));
            if earlier.is_some_and(|earlier| earlier == stamp || !job.reissues) {
                continue;
            }
            let result = self.write(job, &document, output, &values, earlier.is_some()).and_then(|outcome| {
                self.state.record(task.key(output), &stamp)?;
                self.tell(&task.event(outcome)).map(|()| true)
            });
            is_complete &= self.survive(task, result)?;
        }
        Ok(is_complete)
    }

    fn write(
        &self,
        job: &Job,
        document: &Document,
        output: &Output,
        values: &Values,
        reissue: bool,
    ) -> Result<Outcome> {
        let path = output.path(values);
        if self.scheduler.is_dry {
            return Ok(Outcome::WouldDeliver { file: path, reissue });
        }
        let files = render::save(document, output.format, &Style::default(), &self.home.join(path))?;
        if let Some(after) = &job.after {
            files.iter().try_for_each(|file| after.run(self.home, file))?;
        }
        let files = files.iter().map(|file| file.strip_prefix(self.home).unwrap_or(file).into()).collect();
        Ok(Outcome::Delivered { files, snapshot: document.snapshot, warnings: document.warnings.clone(), reissue })
    }
}
