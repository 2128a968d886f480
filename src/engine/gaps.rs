//! Business days with no load, which must not look like quiet days.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use chrono::NaiveDate;
use itertools::Itertools;

use crate::error::Result;
use crate::pack::{Calendar, Criterion, Form, Report, Table, Test};
use crate::request::{Criteria, Given};
use crate::text::counted;
use crate::value::Value;
use crate::warehouse::Snapshot;

const MOST_SPANS_SHOWN: usize = 8;

/// What a table lacks.
#[derive(Debug)]
pub(crate) struct Gap {
    pub table: String,
    /// None when the table was never loaded, and the report has no period to hold against it.
    pub missing: Option<Missing>,
}

/// Business days that were not loaded.
#[derive(Debug, Default)]
pub(crate) struct Missing {
    pub days: u64,
    /// The first and last day of each stretch of them.
    spans: Vec<(NaiveDate, NaiveDate)>,
}

impl Missing {
    /// Among `dates`, which ascend.
    pub fn among(dates: impl Iterator<Item = NaiveDate>, loaded: &BTreeSet<NaiveDate>, calendar: &Calendar) -> Self {
        let (mut missing, mut previous) = (Self::default(), None);
        for date in dates.filter(|date| calendar.is_open(*date)) {
            if !loaded.contains(&date) {
                missing.days += 1;
                match missing.spans.last_mut() {
                    Some((_, last)) if Some(*last) == previous && (date - *last).num_days() <= 7 => *last = date,
                    _ => missing.spans.push((date, date)),
                }
            }
            previous = Some(date);
        }
        missing
    }
}

impl fmt::Display for Missing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown =
            self.spans.iter().take(MOST_SPANS_SHOWN).map(|(first, last)| [first, last].iter().dedup().join(" to "));
        write!(f, "{}", shown.chain((self.spans.len() > MOST_SPANS_SHOWN).then(|| "and more".into())).join(", "))
    }
}

impl fmt::Display for Gap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.missing {
            Some(missing) => {
                let days = counted(missing.days, "business day");
                write!(f, "Data is missing: no {} were loaded for {days} of the period: {missing}", self.table)
            }
            None => write!(f, "Data is missing: no {} were ever loaded", self.table),
        }
    }
}

/// The report's periods of business dates, in order and without overlaps.
pub(crate) fn periods(report: &Report, criteria: &Criteria) -> Vec<(NaiveDate, NaiveDate)> {
    let date = report.pack.principal_table(&report.from.text).and_then(|table| table.date.as_ref());
    let period = |(criterion, given): (&Criterion, &Given)| {
        let on_the_date = match &criterion.test {
            Test::Column(column) => Some(&column.text) == date,
            _ => criterion.form == Form::Period || Some(&criterion.column.name) == date,
        };
        match given {
            Given::Range(Value::Date(first), Value::Date(last)) if on_the_date => vec![(*first, *last)],
            Given::Values(days) if on_the_date => {
                days.iter().filter_map(Value::as_date).map(|day| (day, day)).collect()
            }
            _ => Vec::new(),
        }
    };
    let join = |a: (NaiveDate, NaiveDate), b: (NaiveDate, NaiveDate)| {
        if b.0 <= a.1 { Ok((a.0, a.1.max(b.1))) } else { Err((a, b)) }
    };
    criteria.of(report).flat_map(period).sorted().coalesce(join).collect()
}

/// The tables of which any one shows that a day was loaded. A sparse table's silence proves nothing,
/// so the pack's daily tables speak for it.
pub(crate) fn witnesses(report: &Report) -> Vec<&Arc<Table>> {
    match report.pack.principal_table(&report.from.text).filter(|table| table.date.is_some()) {
        Some(table) if table.is_daily() => vec![table],
        Some(table) => report.pack.tables.values().filter(|table| table.is_daily()).chain([table]).collect(),
        None => Vec::new(),
    }
}

pub(crate) fn of_report(snapshot: &Snapshot, report: &Report, criteria: &Criteria) -> Result<Vec<Gap>> {
    let periods = periods(report, criteria);
    let in_a_period = |date: &NaiveDate| periods.iter().any(|(first, last)| (first..=last).contains(&date));
    let stored_dates = snapshot.possible_dates().into_iter().filter(in_a_period).map(Some).collect_vec();
    let calendar = report.pack.calendar.as_ref().filter(|_| !periods.is_empty());
    let principal = report.pack.principal_table(&report.from.text).map(|table| &table.id);
    let tables = report.relations().into_iter().filter_map(|name| report.pack.tables.get(&name));
    let mut gaps = Vec::new();
    for table in tables.filter(|table| table.is_daily() || Some(&table.id) == principal) {
        let gap = |missing| Gap { table: table.name.clone(), missing };
        let is_known = snapshot.knows(&table.id)?;
        match calendar {
            Some(calendar) if table.is_daily() || (is_known && table.date.is_some()) => {
                let mut loaded = BTreeSet::new();
                for witness in if table.is_daily() { vec![table] } else { witnesses(report) } {
                    loaded.extend(
                        snapshot.days(&witness.id, stored_dates.clone())?.into_iter().filter_map(|(date, _)| date),
                    );
                }
                let missing = Missing::among(days_in(&periods), &loaded, calendar);
                gaps.extend((missing.days > 0).then(|| gap(Some(missing))));
            }
            _ => gaps.extend((!is_known).then(|| gap(None))),
        }
    }
    Ok(gaps)
}

pub(crate) fn days_in(periods: &[(NaiveDate, NaiveDate)]) -> impl Iterator<Item = NaiveDate> {
    periods.iter().flat_map(|&(first, last)| first.iter_days().take_while(move |day| *day <= last))
}
