//! From a grid to good rows and bad ones: typing, computed columns, filling and row rules.

mod cleaning;
mod fill;
mod owners;
mod typing;

use std::collections::BTreeMap;
use std::sync::Arc;

use chrono_tz::Tz;
use datafusion::arrow::array::{Array, ArrayRef, AsArray, BooleanArray, RecordBatch, new_null_array};
use datafusion::arrow::compute::{concat, filter_record_batch};
use datafusion::arrow::datatypes::{DataType, SchemaRef};
use foldhash::HashMap;

pub use fill::{Filler, References, Stored};

use self::typing::{Cells, Notes};
use super::findings::{BadRow, Fault, Remarks, Seen};
use super::grid::{Cell, Grid, Kind};
use super::mapping::{Check, Field, Record, Source};
use super::spelling::{Evidence, Reading};
use crate::dialect::RowExpression;
use crate::error::{Error, Result};
use crate::text::in_words;
use crate::value::{Decimal, Value};

/// What is done to the rows of one kind of record.
pub struct Stage<'a> {
    pub record: &'a Record,
    pub schema: SchemaRef,
    pub zone: Tz,
    /// One for each field.
    pub readings: &'a [Reading],
    pub fillers: Vec<Filler>,
    /// The fields that controls add up.
    pub summed: Vec<usize>,
}

/// What became of one grid.
#[derive(Debug, Default)]
pub struct Outcome {
    pub record: usize,
    /// The good rows and their lines.
    pub good: Option<(RecordBatch, Vec<u64>)>,
    pub bad: Vec<BadRow>,
    /// All the records, whatever became of them.
    pub seen: u64,
    /// Rows that the mapping's `where` does not want.
    pub left_out: u64,
    pub evidence: Vec<(usize, Evidence)>,
    /// The sum of each summed field; none if one of its values could not be read.
    pub sums: Vec<Option<Decimal>>,
    pub remarks: Remarks,
}

/// The rows of one grid on their way.
struct Rows<'a> {
    stage: &'a Stage<'a>,
    grid: Grid,
    /// One for each field; none while it has no values.
    columns: Vec<Option<ArrayRef>>,
    faults: BTreeMap<usize, Vec<Fault>>,
    outcome: Outcome,
}

impl Stage<'_> {
    pub fn process(&self, mut grid: Grid) -> Result<Outcome> {
        let (bad, remarks) = (std::mem::take(&mut grid.malformed), std::mem::take(&mut grid.remarks));
        let seen = (grid.lines.len() + bad.len()) as u64;
        let outcome = Outcome { record: grid.record, seen, bad, remarks, ..Outcome::default() };
        let mut rows =
            Rows { stage: self, grid, columns: vec![None; self.record.fields.len()], faults: BTreeMap::new(), outcome };
        rows.read()?;
        rows.compute()?;
        rows.add_up()?;
        let unwanted = rows.unwanted()?;
        for filler in &self.fillers {
            filler.fill(&mut rows.columns, &rows.grid.lines, &mut rows.outcome.remarks)?;
        }
        rows.require();
        rows.apply_rules()?;
        rows.finish(&unwanted)
    }
}

impl Rows<'_> {
    fn count(&self) -> usize {
        self.grid.lines.len()
    }

    fn note(&mut self, row: usize, fault: Fault) {
        self.faults.entry(row).or_default().push(fault);
    }

    fn has_fault(&self, row: usize, is_it: impl Fn(&str) -> bool) -> bool {
        self.faults.get(&row).into_iter().flatten().any(|fault| fault.column.as_deref().is_some_and(&is_it))
    }

    fn read(&mut self) -> Result<()> {
        for (at, field) in self.stage.record.fields.iter().enumerate() {
            if matches!(field.source, Source::Line) {
                self.grid.lines.clone().iter().for_each(|line| self.grid.push(at, &line.to_string(), Kind::Stated));
            }
            if self.grid.fields[at].is_empty() && field.default.is_some() {
                self.grid.fields[at] = vec![Cell::default(); self.count()];
            }
            if !self.grid.fields[at].is_empty() {
                self.type_cells(at, field, None)?;
            }
        }
        Ok(())
    }

    /// Types the field's cells, or else the one column of `computed`.
    fn type_cells(&mut self, at: usize, field: &Field, computed: Option<&Grid>) -> Result<()> {
        let (grid, cells) = computed.map_or((&self.grid, &self.grid.fields[at]), |grid| (grid, &grid.fields[0]));
        if u32::try_from(grid.text.len()).is_err() {
            return Err(Error::failed("the cells of a few thousand rows pass the limit of 4 GiB"));
        }
        let (reading, lines) = (&self.stage.readings[at], &self.grid.lines);
        let mut notes = Notes::default();
        let cells = Cells { field, reading, text: &grid.text, cells, lines, is_guarded: grid.is_guarded };
        self.columns[at] = Some(cells.typed(self.stage.zone, &mut notes));
        notes.faults.into_iter().for_each(|(row, fault)| self.note(row, fault));
        self.outcome.evidence.push((at, notes.evidence));
        self.outcome.remarks.add(notes.remarks, None);
        Ok(())
    }

    /// Every field, for SQL to read.
    fn batch(&self) -> Result<RecordBatch> {
        let mut empty: HashMap<&DataType, ArrayRef> = HashMap::default();
        let columns = self.columns.iter().zip(self.stage.schema.fields()).map(|(column, field)| {
            let kind = field.data_type();
            Arc::clone(
                column
                    .as_ref()
                    .unwrap_or_else(|| empty.entry(kind).or_insert_with(|| new_null_array(kind, self.count()))),
            )
        });
        Ok(RecordBatch::try_new(Arc::clone(&self.stage.schema), columns.collect())?)
    }

    /// Where the expression fails, the rows at fault are found by halving, and are empty in the result.
    fn evaluate(
        &mut self,
        expression: &RowExpression,
        batch: &RecordBatch,
        first: usize,
        column: Option<&str>,
    ) -> Result<ArrayRef> {
        let (error, rows) = match expression.evaluate(batch) {
            Ok(values) => return Ok(values),
            Err(error) => (error, batch.num_rows()),
        };
        if rows <= 1 {
            let fault = Fault::new(format!("cannot be worked out: {error}"));
            self.note(first, Fault { column: column.map(String::from), ..fault });
            return Ok(new_null_array(expression.data_type(), rows));
        }
        let upper = self.evaluate(expression, &batch.slice(0, rows / 2), first, column)?;
        let lower = self.evaluate(expression, &batch.slice(rows / 2, rows - rows / 2), first + rows / 2, column)?;
        Ok(concat(&[&upper, &lower])?)
    }

    fn compute(&mut self) -> Result<()> {
        for (at, field) in self.stage.record.fields.iter().enumerate() {
            let Some(formula) = field.formula.as_ref().filter(|_| self.count() > 0) else { continue };
            let values = self.evaluate(formula, &self.batch()?, 0, Some(&field.name))?;
            let mut computed = Grid::new(0, 1);
            computed.set_array(0, &values)?;
            // What was said of the file's own value does not hold for the result.
            let result =
                Field { default: None, codes: Vec::new(), missing: Vec::new(), implied: None, ..field.clone() };
            self.type_cells(at, &result, Some(&computed))?;
        }
        Ok(())
    }

    /// `names`, and every field from which one of them is computed.
    fn with_sources(&self, names: &[String]) -> Vec<String> {
        let mut names = names.to_vec();
        for field in self.stage.record.fields.iter().rev() {
            let formula = field.formula.as_ref().filter(|_| names.contains(&field.name));
            names.extend(formula.iter().flat_map(|formula| formula.columns()).cloned());
        }
        names
    }

    fn add_up(&mut self) -> Result<()> {
        for &at in &self.stage.summed {
            let sources = self.with_sources(std::slice::from_ref(&self.stage.record.fields[at].name));
            let is_spoilt = |row: &usize| self.has_fault(*row, |name| sources.iter().any(|source| source == name));
            let is_known = self.outcome.bad.is_empty() && !self.faults.keys().any(is_spoilt);
            let values =
                self.columns[at].iter().map(|column| Value::all_in(column, self.stage.zone)).next().transpose()?;
            let sum =
                values.iter().flatten().filter_map(Value::as_decimal).try_fold(Decimal::new(0, 0), Decimal::plus)?;
            self.outcome.sums.push(is_known.then_some(sum));
        }
        Ok(())
    }

    /// The rows that the mapping's `where` leaves out. One whose condition cannot be read is bad, not unwanted.
    fn unwanted(&mut self) -> Result<Vec<usize>> {
        const CONDITION: &str = "where";
        let Some(filter) = self.stage.record.filter.as_ref().filter(|_| self.count() > 0) else {
            return Ok(Vec::new());
        };
        let wanted = self.evaluate(filter, &self.batch()?, 0, Some(CONDITION))?;
        let sources = self.with_sources(filter.columns());
        let is_sure =
            |row: usize| !self.has_fault(row, |name| name == CONDITION || sources.iter().any(|source| source == name));
        let rows = wanted.as_boolean().iter().enumerate();
        Ok(rows.filter(|(row, wanted)| *wanted != Some(true) && is_sure(*row)).map(|(row, _)| row).collect())
    }

    fn require(&mut self) {
        let record = self.stage.record;
        for (at, field) in record.fields.iter().enumerate().filter(|(_, field)| record.is_required(field)) {
            let column = self.columns[at].clone();
            if column.as_ref().is_some_and(|column| column.null_count() == 0) {
                continue;
            }
            let sources = self.with_sources(std::slice::from_ref(&field.name));
            for row in (0..self.count()).filter(|row| column.as_ref().is_none_or(|column| column.is_null(*row))) {
                if !self.has_fault(row, |name| sources.iter().any(|source| source == name)) {
                    let hint = self.hint_to_set([&field.name].into_iter());
                    self.note(row, Fault { hint, ..Fault::new("is empty, but it is required").column(&field.name) });
                }
            }
        }
    }

    /// How to supply the last of `names` that the file does not have at all.
    fn hint_to_set<'n>(&self, names: impl DoubleEndedIterator<Item = &'n String>) -> Option<String> {
        let absent = |name: &String| {
            let at = self.stage.record.position(name).filter(|at| self.grid.fields[*at].is_empty())?;
            let field = &self.stage.record.fields[at];
            field.column.as_ref().filter(|_| field.formula.is_none() || field.refines_itself())
        };
        let column = names.rev().find_map(absent)?;
        let (name, codes) = (&column.name, column.codes.as_ref().filter(|list| !list.open));
        let choices = codes.map(|list| format!(": {}", in_words(list.codes(), "or"))).unwrap_or_default();
        Some(format!("the file has no {name}; you can give one with --set {name}=VALUE{choices}"))
    }

    fn apply_rules(&mut self) -> Result<()> {
        if self.stage.record.checks.is_empty() || self.count() == 0 {
            return Ok(());
        }
        // A cell that could not be read looks empty, which a rule would only complain of again.
        let (batch, spoilt) = (self.batch()?, self.faults.keys().copied().collect::<foldhash::HashSet<usize>>());
        for Check { refuse, rule } in &self.stage.record.checks {
            let refused = self.evaluate(refuse, &batch, 0, rule.column.as_deref())?;
            let refused = refused.as_boolean();
            let field = rule.column.as_ref().and_then(|name| self.stage.record.position(name));
            let rows = refused.values().set_indices().filter(|row| refused.is_valid(*row) && !spoilt.contains(row));
            if rule.only_warns {
                let mut seen = Seen::default();
                rows.for_each(|row| seen.note(self.grid.lines[row], ""));
                self.outcome.remarks.rows(seen, || rule.because.clone(), None);
                continue;
            }
            for row in rows {
                let value =
                    field.and_then(|at| self.grid.fields[at].get(row)).map(|cell| cell.of(&self.grid.text).trim());
                let value = value.filter(|value| !value.is_empty()).map(String::from);
                let cause =
                    if value.is_some() { format!("is refused: {}", rule.because) } else { rule.because.clone() };
                let hint = self.hint_to_set(refuse.columns().iter());
                self.note(row, Fault { column: rule.column.clone(), value, cause, hint });
            }
        }
        Ok(())
    }

    fn finish(mut self, unwanted: &[usize]) -> Result<Outcome> {
        let mut stays = vec![true; self.count()];
        for row in unwanted {
            stays[*row] = false;
            self.faults.remove(row);
        }
        for (row, faults) in std::mem::take(&mut self.faults) {
            stays[row] = false;
            let original = self.grid.original(row, self.stage.record.field_names());
            self.outcome.bad.push(BadRow { line: self.grid.lines[row], original, faults });
        }
        self.outcome.bad.sort_by_key(|row| row.line);
        self.outcome.left_out = unwanted.len() as u64;
        let lines: Vec<u64> =
            self.grid.lines.iter().zip(&stays).filter(|(_, stays)| **stays).map(|(line, _)| *line).collect();
        let Some(table) = self.stage.record.table.as_ref().filter(|_| !lines.is_empty()) else {
            return Ok(self.outcome);
        };
        let is_stored = |at: &usize| self.columns[*at].is_some() && self.stage.record.fields[*at].column.is_some();
        let stored: Vec<usize> = (0..self.columns.len()).filter(is_stored).collect();
        let columns = stored.iter().filter_map(|at| self.columns[*at].clone()).collect();
        let mut batch = RecordBatch::try_new(Arc::new(self.stage.schema.project(&stored)?), columns)?;
        if lines.len() < stays.len() {
            batch = filter_record_batch(&batch, &BooleanArray::from(stays))?;
        }
        owners::remark(table, &batch, &lines, &mut self.outcome.remarks);
        Ok(Outcome { good: Some((batch, lines)), ..self.outcome })
    }
}
