//! What one reading of a file adds up to, and whether that is what the file says of itself.

use datafusion::arrow::array::RecordBatch;

use super::findings::{BadRow, Remarks};
use super::limits;
use super::mapping::{Control, Figure, Mapping};
use super::rows::Outcome;
use super::spelling::Evidence;
use crate::error::{Problem, Result};
use crate::text::{in_words, thousands};
use crate::value::Decimal;

/// The figures of one kind of record.
#[derive(Debug, Default)]
pub struct Counts {
    pub seen: u64,
    pub good: u64,
    pub bad: u64,
    pub left_out: u64,
    /// One for each field.
    pub evidence: Vec<Evidence>,
    /// The fields that controls add up, each with its sum if all its values could be read.
    pub sums: Vec<(usize, Option<Decimal>)>,
    /// The good rows, if other tables fill from this one.
    pub kept: Option<Vec<RecordBatch>>,
}

#[derive(Debug, Default)]
pub struct Tally {
    pub records: Vec<Counts>,
    /// The first few that keep the load from going on.
    pub bad_rows: Vec<BadRow>,
    /// How many of those there are.
    pub blocking: u64,
    pub remarks: Remarks,
}

impl Tally {
    /// With `is_rejecting`, the outcome's bad rows have been kept elsewhere and stop nothing.
    pub fn add(&mut self, outcome: Outcome, is_rejecting: bool) -> Result<()> {
        let counts = &mut self.records[outcome.record];
        counts.seen += outcome.seen;
        counts.bad += outcome.bad.len() as u64;
        counts.left_out += outcome.left_out;
        counts.good = counts.seen - counts.bad - counts.left_out;
        for (field, evidence) in outcome.evidence {
            counts.evidence[field].add(evidence);
        }
        for ((_, sum), more) in counts.sums.iter_mut().zip(outcome.sums) {
            *sum = sum.zip(more).map(|(sum, more)| sum.plus(more)).transpose()?;
        }
        if let (Some(kept), Some((batch, _))) = (&mut counts.kept, outcome.good) {
            kept.push(batch);
        }
        self.remarks.add(outcome.remarks, None);
        if !is_rejecting {
            self.blocking += outcome.bad.len() as u64;
            self.bad_rows.extend(outcome.bad.into_iter().take(limits::SHOWN_ROWS));
            self.bad_rows.sort_by_key(|row| row.line);
            self.bad_rows.truncate(limits::SHOWN_ROWS);
        }
        Ok(())
    }

    fn sum(&self, (record, field): (usize, usize)) -> Option<Decimal> {
        self.records[record].sums.iter().find(|(summed, _)| *summed == field)?.1
    }

    /// Why the file does not bear out `control`.
    pub fn breach(&self, control: &Control, mapping: &Mapping) -> Option<Problem> {
        let field_name = |(record, field): (usize, usize)| &mapping.records[record].fields[field].name;
        let stating = &mapping.records[control.stated.0].name;
        let (what, actual) = match &control.figure {
            Figure::Count(records) => {
                let names = in_words(records.iter().map(|record| &mapping.records[*record].name), "and");
                let count: u64 = records.iter().map(|record| self.records[*record].seen).sum();
                (format!("the count of {names} records"), Some(Decimal::new(count.into(), 0)))
            }
            Figure::Sum(field) => (format!("the total of {}", field_name(*field)), self.sum(*field)),
        };
        let incomplete = "the file is incomplete or was changed; get it again from its source";
        if self.records[control.stated.0].seen == 0 {
            let problem = Problem::new(format!("the `{stating}` record, which states {what}, is missing"));
            return (!control.optional).then(|| problem.hint(incomplete));
        }
        let Some((actual, stated)) = actual.zip(self.sum(control.stated)) else {
            let problem = Problem::new(format!("{what} cannot be checked, since a value in it cannot be read"));
            return Some(problem.hint("load the file without --rejects to see which"));
        };
        let (actual, stated) = (actual.trimmed(0), stated.trimmed(0));
        let message = format!("{what} is {}, but the `{stating}` record says {}", thousands(actual), thousands(stated));
        (actual != stated).then(|| Problem::new(message).hint(incomplete))
    }
}
