//! The days that a run reads: whether they have been loaded, and whether they have changed.

use chrono::NaiveDate;
use itertools::Itertools;
use sha2::{Digest, Sha256};

use super::jobs::Job;
pub(super) use crate::engine::gaps::days_in;
use crate::engine::gaps::{self, witnesses};
use crate::error::Result;
use crate::layout::Document;
use crate::pack::Report;
use crate::warehouse::Snapshot;

type Period = (NaiveDate, NaiveDate);

/// The dates that the run due on `day` covers.
pub fn periods(job: &Job, day: NaiveDate) -> Result<Vec<Period>> {
    let periods = gaps::periods(&job.report, &job.criteria_on(day)?);
    Ok(if periods.is_empty() && job.is_about_its_day() { vec![(day, day)] } else { periods })
}

pub fn is_loaded(report: &Report, snapshot: &Snapshot, day: NaiveDate) -> Result<bool> {
    witnesses(report)
        .iter()
        .map(|table| snapshot.day(&table.id, Some(day)))
        .process_results(|mut days| days.any(|day| day.is_some()))
}

pub fn last_loaded(report: &Report, snapshot: &Snapshot) -> Result<Option<NaiveDate>> {
    witnesses(report).iter().map(|table| snapshot.last_day(&table.id)).process_results(|days| days.flatten().max())
}

pub fn has_days(report: &Report) -> bool {
    !witnesses(report).is_empty()
}

/// Why the run due on `day` must wait, if it must.
pub fn awaited(job: &Job, day: NaiveDate, snapshot: &Snapshot) -> Result<Option<String>> {
    let report = &job.report;
    if let Some(gap) = gaps::of_report(snapshot, report, &job.criteria_on(day)?)?.first() {
        return Ok(Some(match &gap.missing {
            Some(days) => format!("{} is not loaded for {days}", gap.table),
            None => format!("{} is not loaded", gap.table),
        }));
    }
    let periods = periods(job, day)?;
    let Some(&(_, end)) = periods.last().filter(|_| has_days(report)) else { return Ok(None) };
    // Without a calendar no day is known to be missing, but the loads must have come this far.
    let is_behind = report.pack.calendar.is_none() && last_loaded(report, snapshot)? < Some(end);
    Ok(is_behind.then(|| format!("{end} is not loaded")))
}

/// Changes when any row of the run's days does, whoever it belongs to.
pub fn stamp_of_days(job: &Job, day: NaiveDate, snapshot: &Snapshot) -> Result<String> {
    let periods = periods(job, day)?;
    let mut hash = Sha256::new();
    for table in job.report.relations().iter().filter_map(|name| job.report.pack.tables.get(name)) {
        for (_, stored) in snapshot.days(&table.id, days_in(&periods).map(Some))? {
            stored.files.iter().for_each(|file| hash.update(&file.sha256));
        }
    }
    Ok(short(hash))
}

/// Changes when any cell of the result does.
pub fn stamp_of_figures(document: &Document) -> Result<String> {
    let mut hash = Sha256::new();
    for table in &document.tables {
        hash.update(&table.id);
        table.rows.for_each(|row| {
            for text in row.cells.iter().map(|cell| cell.plain(document.time_zone)) {
                hash.update(format!("{}:{text}", text.len()));
            }
            Ok(())
        })?;
    }
    Ok(short(hash))
}

fn short(hash: Sha256) -> String {
    hex::encode(&hash.finalize()[..16])
}
