//! Reads one file into the staging area: once, or twice if its spelling was not the one assumed.

use std::sync::atomic::{AtomicBool, Ordering};

use super::input::{Fingerprint, Input};
use super::mapping::{Control, Mapping, Record};
use super::read::{self, Found};
use super::rejects::Rejects;
use super::rows::{Outcome, References, Stage};
use super::spelling::{self, Evidence, Reading, Witness};
use super::tally::{Counts, Tally};
use super::workers;
use crate::error::Result;
use crate::value::Decimal;
use crate::warehouse::{Feed, Staging};

/// What the files of one load share.
pub struct Passes<'a> {
    pub staging: &'a Staging,
    pub threads: usize,
    pub references: References<'a>,
    pub rejects: Option<Rejects>,
    /// A bad row has been met, so nothing will be stored and rows need not be staged.
    pub is_doomed: bool,
}

/// One whole reading of a file.
pub struct Pass<'a> {
    pub tally: Tally,
    pub found: Found,
    pub fingerprint: Fingerprint,
    feeds: Vec<Option<Feed<'a>>>,
}

impl<'a> Passes<'a> {
    pub fn read(&mut self, input: &Input, mapping: &Mapping, progress: &dyn Fn(u64)) -> Result<Pass<'a>> {
        let first_readings =
            |record: &Record| record.fields.iter().map(|field| Reading::first(field.kind, field.given_way())).collect();
        let mut readings: Vec<Vec<Reading>> = mapping.records.iter().map(first_readings).collect();
        let rejected_before = self.rejects.as_mut().map(Rejects::position).transpose()?;
        let mut pass = self.pass(input, mapping, &readings, progress)?;
        let mut witnesses = witnesses(mapping, &pass.tally, &mut readings);
        let must_read_again = spelling::settle(&mut witnesses, pass.found.points_are_customary, &input.shown)?;
        let spellings = spelling::unusual_ways(&witnesses);
        if must_read_again {
            pass.feeds.iter().flatten().for_each(Feed::discard);
            if let Some((rejects, position)) = self.rejects.as_mut().zip(rejected_before) {
                rejects.go_back(position)?;
            }
            pass = self.pass(input, mapping, &readings, progress)?;
        }
        pass.found.notes.extend(spellings.into_iter().map(String::from));
        self.is_doomed |= pass.tally.blocking > 0;
        for (record, counts) in mapping.records.iter().zip(&mut pass.tally.records) {
            if let Some((table, rows)) = record.table.as_ref().zip(counts.kept.take()) {
                self.references.add(table, rows);
            }
        }
        Ok(pass)
    }

    fn pass(
        &mut self,
        input: &Input,
        mapping: &Mapping,
        readings: &[Vec<Reading>],
        progress: &dyn Fn(u64),
    ) -> Result<Pass<'a>> {
        let (mut stages, mut feeds, mut tally) = (Vec::new(), Vec::new(), Tally::default());
        for (at, (record, readings)) in mapping.records.iter().zip(readings).enumerate() {
            let summed = mapping.controls.iter().flat_map(Control::summed).filter(|(record, _)| *record == at);
            let summed: Vec<usize> = summed.map(|(_, field)| field).collect();
            tally.records.push(Counts {
                evidence: vec![Evidence::default(); record.fields.len()],
                sums: summed.iter().map(|field| (*field, Some(Decimal::new(0, 0)))).collect(),
                kept: record
                    .table
                    .as_ref()
                    .filter(|table| References::is_reference(&mapping.pack, table))
                    .map(|_| Vec::new()),
                ..Counts::default()
            });
            let (zone, fillers) = (mapping.pack.time_zone, self.references.fillers(&mapping.pack, record)?);
            stages.push(Stage { record, schema: record.schema(zone), zone, readings, fillers, summed });
            feeds.push(record.table.as_ref().map(|table| self.staging.feed(table, &input.shown, mapping.later_wins)));
        }
        let (is_doomed, is_rejecting) = (AtomicBool::new(self.is_doomed), self.rejects.is_some());
        let work = |grid: super::grid::Grid| {
            let outcome = stages[grid.record].process(grid)?;
            is_doomed.fetch_or(!is_rejecting && !outcome.bad.is_empty(), Ordering::Relaxed);
            if let (Some(feed), Some((batch, lines)), false) =
                (&feeds[outcome.record], &outcome.good, is_doomed.load(Ordering::Relaxed))
            {
                feed.push(batch.clone(), lines.clone())?;
            }
            Ok(outcome)
        };
        let (rejects, file) = (&mut self.rejects, &input.shown);
        let collect = |outcome: Outcome| {
            // A bad header or trailer puts the whole file in doubt.
            let mut rejects = rejects.as_mut().filter(|_| mapping.records[outcome.record].table.is_some());
            if let Some(rejects) = &mut rejects {
                outcome.bad.iter().try_for_each(|row| rejects.add(file, row))?;
            }
            tally.add(outcome, rejects.is_some())
        };
        let (found, fingerprint) =
            workers::run(self.threads, |sink| read::read(input, mapping, sink, progress), work, collect)?;
        Ok(Pass { tally, found, fingerprint, feeds })
    }
}

fn witnesses<'w>(mapping: &'w Mapping, tally: &'w Tally, readings: &'w mut [Vec<Reading>]) -> Vec<Witness<'w>> {
    let names = mapping.records.iter().flat_map(Record::field_names);
    let evidence = tally.records.iter().flat_map(|counts| &counts.evidence);
    let columns = itertools::izip!(names, evidence, readings.iter_mut().flatten());
    columns.map(|(name, evidence, reading)| Witness { name, evidence, reading }).collect()
}
