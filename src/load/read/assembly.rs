//! Gathers records, one at a time, into a grid for each kind.

use super::Reader;
use crate::error::Result;
use crate::load::findings::Fault;
use crate::load::grid::{Grid, Kind};
use crate::load::mapping::{Mapping, Source};

pub struct Assembly<'a> {
    mapping: &'a Mapping,
    grids: Vec<Grid>,
    /// The fields that other records copy, each with its latest text.
    latest: Vec<((usize, usize), Option<String>)>,
}

impl<'a> Assembly<'a> {
    pub fn new(mapping: &'a Mapping) -> Self {
        let grids = mapping.records.iter().enumerate().map(|(at, record)| Grid::new(at, record.fields.len())).collect();
        let copied = |source: &Source| {
            if let Source::Copied { record, field } = source { Some(((*record, *field), None)) } else { None }
        };
        let latest = mapping.records.iter().flat_map(|record| &record.fields).filter_map(|field| copied(&field.source));
        Self { mapping, grids, latest: latest.collect() }
    }

    /// `value` gives the cell of each field that the record itself holds, or none if the file lacks it.
    pub fn add<'v>(
        &mut self,
        record: usize,
        line: u64,
        original: Option<&str>,
        value: impl Fn(usize) -> Option<(&'v str, Kind)>,
    ) {
        let grid = &mut self.grids[record];
        for (at, field) in self.mapping.records[record].fields.iter().enumerate() {
            if let Source::Copied { record, field } = field.source {
                match self.latest.iter().find(|(copied, _)| *copied == (record, field)) {
                    Some((_, Some(text))) => grid.push(at, text, Kind::Text),
                    _ => {
                        let cause = format!(
                            "is copied from the `{}` record, but no sound one comes before",
                            self.mapping.records[record].name
                        );
                        grid.push(at, &cause, Kind::Broken);
                    }
                }
            } else if let Some((text, kind)) = value(at) {
                grid.push(at, text, kind);
            }
        }
        for ((_, field), text) in self.latest.iter_mut().filter(|((copied, _), _)| *copied == record) {
            *text = value(*field).filter(|(_, kind)| *kind != Kind::Broken).map(|(text, _)| text.into());
        }
        grid.lines.push(line);
        let original = original.map(|original| grid.store(original, Kind::Text));
        grid.originals.extend(original);
    }

    pub fn refuse(&mut self, record: usize, line: u64, original: &str, fault: Fault) {
        // The rows under a damaged heading must not pass as those of the heading before.
        self.latest.iter_mut().filter(|((copied, _), _)| *copied == record).for_each(|(_, text)| *text = None);
        self.grids[record].refuse(line, original, fault);
    }

    /// A line of no known kind may have been any heading.
    pub fn forget_headings(&mut self) {
        self.latest.iter_mut().for_each(|(_, text)| *text = None);
    }

    /// Sends on the grids that are full, or at the end all that have rows.
    pub fn flush(&mut self, reader: &mut Reader, at_end: bool) -> Result<()> {
        let has_rows = |grid: &Grid| !grid.lines.is_empty() || !grid.malformed.is_empty();
        for grid in self.grids.iter_mut().filter(|grid| if at_end { has_rows(grid) } else { grid.is_full() }) {
            let full = std::mem::replace(grid, Grid::new(grid.record, grid.fields.len()));
            reader.sink.send(move || Ok(full))?;
        }
        Ok(())
    }
}
