//! When a job is due.
//!
//! A cron pattern is walked on the wall clock, where every time comes exactly once. Only then is each
//! time placed in its zone, so a clock change can neither skip a run nor repeat one.

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Utc};
use chrono_tz::Tz;
use croner::Cron;

use super::inputs;
use super::jobs::Job;
use crate::error::Result;
use crate::warehouse::Snapshot;

/// How many runs to look through for one on a business day, since a pattern may name closing days only.
const LOOK_AHEAD: usize = 10_000;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Run {
    /// On the wall clock of the pack's time zone.
    pub at: NaiveDateTime,
    /// Its place among the job's runs of that day, from 1; 0 for the run on a day's load.
    number: u32,
}

impl Run {
    pub fn day(&self) -> NaiveDate {
        self.at.date()
    }

    /// Its name in the ledger. That holds no time, so moving a job to another hour repeats nothing.
    pub fn key(&self) -> String {
        format!("{}/{}", self.day(), self.number.max(1))
    }

    pub fn shown(&self) -> String {
        if self.number == 0 { self.day().to_string() } else { self.at.format("%Y-%m-%d %H:%M").to_string() }
    }

    /// A time that comes twice counts the first time. One that is left out counts when the clock resumes.
    fn instant(&self, zone: Tz) -> DateTime<Utc> {
        let later = (0..=24 * 60).filter_map(|minutes| self.at.checked_add_signed(TimeDelta::minutes(minutes)));
        let mut existing = later.filter_map(|at| at.and_local_timezone(zone).earliest());
        existing.next().map_or(self.at.and_utc(), |at| at.to_utc())
    }
}

fn by_pattern(cron: &Cron, start: NaiveDate) -> impl Iterator<Item = Run> {
    let first = cron.find_next_occurrence(&start.and_time(NaiveTime::MIN), true).ok();
    std::iter::successors(first.map(|at| Run { at, number: 1 }), |run| {
        let at = cron.find_next_occurrence(&run.at, false).ok()?;
        Some(Run { at, number: if at.date() == run.day() { run.number + 1 } else { 1 } })
    })
}

fn is_open(job: &Job, day: NaiveDate) -> bool {
    job.runs_on_closing_days || job.report.pack.calendar.as_ref().is_none_or(|calendar| calendar.is_open(day))
}

/// A run on a closing day is skipped, unless it alone covers its business days, as a month's report due on the 1st does.
fn is_kept(job: &Job, cron: &Cron, run: &Run) -> bool {
    if is_open(job, run.day()) {
        return true;
    }
    let covered = |day| inputs::periods(job, day).unwrap_or_default();
    let own = covered(run.day());
    if !inputs::days_in(&own).any(|day| is_open(job, day)) {
        return false;
    }
    let before = cron.find_previous_occurrence(&run.at, false).ok().map(|at| at.date());
    let after = by_pattern(cron, run.day()).take(LOOK_AHEAD).map(|run| run.day()).find(|day| is_open(job, *day));
    before.into_iter().chain(after).all(|day| covered(day) != own)
}

/// Every run from `start` that is due by `now`, in order.
pub fn runs(job: &Job, start: NaiveDate, now: DateTime<Utc>, snapshot: &Snapshot) -> Result<Vec<Run>> {
    let pack = &job.report.pack;
    if let Some(cron) = &job.cron {
        let due = by_pattern(cron, start).take_while(|run| run.instant(pack.time_zone) <= now);
        return Ok(due.filter(|run| is_kept(job, cron, run)).collect());
    }
    let today = now.with_timezone(&pack.time_zone).date_naive();
    let mut runs = Vec::new();
    for day in snapshot.possible_dates().into_iter().filter(|day| (start..=today).contains(day) && is_open(job, *day)) {
        if inputs::is_loaded(&job.report, snapshot, day)? {
            runs.push(Run { at: day.and_time(NaiveTime::MIN), number: 0 });
        }
    }
    Ok(runs)
}

/// The first run from `start` that is not due yet.
pub fn next(job: &Job, start: NaiveDate, now: DateTime<Utc>) -> Option<Run> {
    let (cron, zone) = (job.cron.as_ref()?, job.report.pack.time_zone);
    let ahead = by_pattern(cron, start.max(now.with_timezone(&zone).date_naive())).take(LOOK_AHEAD);
    ahead.filter(|run| run.instant(zone) > now).find(|run| is_kept(job, cron, run))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn instants(pattern: &str, start: &str) -> Vec<String> {
        let cron = pattern.parse().unwrap();
        let runs = by_pattern(&cron, start.parse().unwrap()).take(3);
        runs.map(|run| run.instant(chrono_tz::Europe::Berlin).format("%m-%d %H:%M").to_string()).collect()
    }

    #[test]
    fn a_time_that_the_clock_skips_runs_when_it_resumes() {
        assert_eq!(instants("30 2 * * *", "2026-03-28"), ["03-28 01:30", "03-29 01:00", "03-30 00:30"]);
    }

    #[test]
    fn a_time_that_comes_twice_runs_once() {
        assert_eq!(instants("30 2 * * *", "2026-10-24"), ["10-24 00:30", "10-25 00:30", "10-26 01:30"]);
    }

    #[test]
    fn runs_of_one_day_have_keys_of_their_own() {
        let cron = "0 0,12 * * *".parse().unwrap();
        let keys: Vec<_> = by_pattern(&cron, "2026-03-02".parse().unwrap()).take(3).map(|run| run.key()).collect();
        assert_eq!(keys, ["2026-03-02/1", "2026-03-02/2", "2026-03-03/1"]);
    }
}
