//! From the cells of one field to a typed column. Every value of every format passes through here.

use std::borrow::Cow;
use std::sync::Arc;

use chrono_tz::Tz;
use datafusion::arrow::array::{
    ArrayRef, BooleanBuilder, Date32Builder, Decimal128Builder, Int64Builder, StringViewBuilder,
    TimestampMicrosecondBuilder,
};

use super::cleaning::Cleaner;
use crate::load::findings::{Fault, Remarks, Seen};
use crate::load::grid::{Cell, Kind, trim, trim_end};
use crate::load::mapping::Field;
use crate::load::spelling::date::{self, Dates, Found};
use crate::load::spelling::number::{self, Clean, Size};
use crate::load::spelling::time::{self, Instants};
use crate::load::spelling::{Clue, Evidence, Reading, Way};
use crate::value::Type;

/// One field's cells in one block.
pub struct Cells<'a> {
    pub field: &'a Field,
    pub reading: &'a Reading,
    pub text: &'a str,
    pub cells: &'a [Cell],
    pub lines: &'a [u64],
    pub is_guarded: bool,
}

/// What typing found. A cell with a fault is empty in the column.
#[derive(Default)]
pub struct Notes {
    pub faults: Vec<(usize, Fault)>,
    pub evidence: Evidence,
    pub remarks: Remarks,
}

/// A cell that is not empty.
#[derive(Clone, Copy)]
struct Filled<'a> {
    text: &'a str,
    kind: Kind,
    line: u64,
}

impl<'a> Cells<'a> {
    pub fn typed(&self, zone: Tz, notes: &mut Notes) -> ArrayRef {
        let rows = self.cells.len();
        match self.field.kind {
            Type::Text => self.texts(notes),
            Type::Integer => {
                let (mut column, mut clean) = (Int64Builder::with_capacity(rows), Clean::default());
                let read = |cell, evidence: &mut _| {
                    let units = self.number(cell, Size { precision: 38, scale: 0 }, &mut clean, evidence)?;
                    i64::try_from(units).map_err(|_| Fault::new("is too large for a whole number"))
                };
                self.each(notes, read, |value| column.append_option(value));
                Arc::new(column.finish())
            }
            Type::Decimal { precision, scale } => {
                let mut column = Decimal128Builder::with_capacity(rows).with_data_type(self.field.kind.to_arrow(zone));
                let mut clean = Clean::default();
                let read = |cell, evidence: &mut _| self.number(cell, Size { precision, scale }, &mut clean, evidence);
                self.each(notes, read, |value| column.append_option(value));
                Arc::new(column.finish())
            }
            Type::Date => {
                let mut column = Date32Builder::with_capacity(rows);
                self.each(notes, |cell, evidence| self.date(cell, evidence), |value| column.append_option(value));
                Arc::new(column.finish())
            }
            Type::Timestamp => {
                let mut column = TimestampMicrosecondBuilder::with_capacity(rows).with_timezone(zone.name());
                let mut instants = Instants::new(zone);
                let read = |cell, evidence: &mut _| self.timestamp(cell, &mut instants, evidence);
                self.each(notes, read, |value| column.append_option(value));
                Arc::new(column.finish())
            }
            Type::Boolean => {
                let mut column = BooleanBuilder::with_capacity(rows);
                self.each(notes, |cell, _| boolean(cell.text), |value| column.append_option(value));
                Arc::new(column.finish())
            }
        }
    }

    #[inline]
    fn each<T>(
        &self,
        notes: &mut Notes,
        mut read: impl FnMut(Filled<'a>, &mut Evidence) -> Result<T, Fault>,
        mut append: impl FnMut(Option<T>),
    ) {
        let field = self.field;
        let is_plain = field.missing.is_empty() && field.codes.is_empty() && field.default.is_none();
        let mut own_values = Seen::default();
        for (row, (cell, &line)) in self.cells.iter().zip(self.lines).enumerate() {
            let text = if field.keeps_indent { trim_end(cell.of(self.text)) } else { trim(cell.of(self.text)) };
            let mut filled = Filled { text, kind: cell.kind, line };
            if !is_plain {
                filled = self.translated(filled, &mut own_values);
            }
            if filled.text.is_empty() {
                append(None);
                continue;
            }
            let value = match filled.kind {
                Kind::Broken => Err(Fault::new(text)),
                _ => read(filled, &mut notes.evidence).map_err(|fault| fault.value(filled.text)),
            };
            append(value.map_err(|fault| notes.faults.push((row, fault.column(&field.name)))).ok());
        }
        let message = || format!("--set {} fills only empty cells, so other values in the file were kept", field.name);
        notes.remarks.rows(own_values, message, None);
    }

    /// The cell after the mapping's missing-value tokens, code translations and default.
    fn translated(&self, cell: Filled<'a>, own_values: &mut Seen) -> Filled<'a> {
        let (field, bare) = (self.field, trim(cell.text));
        let exact = || field.codes.iter().find(|(theirs, _)| theirs == bare);
        let cell = match exact().or_else(|| field.codes.iter().find(|(theirs, _)| theirs.eq_ignore_ascii_case(bare))) {
            Some((_, ours)) => Filled { text: ours, kind: Kind::Stated, ..cell },
            None if field.missing.iter().any(|token| token == bare) => Filled { text: "", ..cell },
            None => cell,
        };
        match &field.default {
            Some((text, kind)) if cell.text.is_empty() => Filled { text, kind: *kind, ..cell },
            Some((text, _)) if field.is_set && !text.eq_ignore_ascii_case(cell.text) => {
                own_values.note(cell.line, cell.text);
                cell
            }
            _ => cell,
        }
    }

    fn texts(&self, notes: &mut Notes) -> ArrayRef {
        let mut column = StringViewBuilder::with_capacity(self.cells.len());
        let mut cleaner = Cleaner::new(self.field.column.as_deref(), self.is_guarded);
        let mut numbers = Seen::default();
        let read = |cell: Filled<'a>, _: &mut _| {
            match cell.kind {
                Kind::Calendar => return Err(Fault::new("is damaged: a spreadsheet has turned this text into a date")),
                Kind::Float if number::outruns_float(cell.text, 0) => return Err(too_long_for_float()),
                Kind::Float => numbers.note(cell.line, cell.text),
                _ if number::looks_shortened(cell.text) => return Err(number::shortened()),
                _ => {}
            }
            cleaner.clean(cell.text, cell.line)
        };
        self.each(notes, read, |value: Option<Cow<str>>| column.append_option(value));
        let name = &self.field.name;
        let message = || format!("{name} is text, but the file holds it as a number, so any leading zeros are lost");
        notes.remarks.rows(numbers, message, None);
        notes.remarks.rows(cleaner.wrong_check_digits, || format!("{name} has a wrong check digit"), None);
        Arc::new(column.finish())
    }

    #[inline]
    fn weigh(&self, clue: Clue, cell: Filled, evidence: &mut Evidence) -> Result<(), Fault> {
        evidence.note(clue, cell.line, cell.text);
        self.reading.admit(clue)
    }

    #[inline]
    fn number(&self, cell: Filled, size: Size, clean: &mut Clean, evidence: &mut Evidence) -> Result<i128, Fault> {
        let (field, way) = (self.field, self.reading.way());
        let has_implied_decimals = field.implied.is_some() && cell.kind != Kind::Stated;
        match cell.kind {
            Kind::Float if number::outruns_float(cell.text, size.scale) => return Err(too_long_for_float()),
            _ if has_implied_decimals => clean.read_implied(cell.text, field.implied.unwrap_or(0), field.overpunch)?,
            Kind::Text => match number::plain(cell.text, size) {
                Some((units, clue)) if clue != Clue::Leans || way == Way::Point => {
                    return self.weigh(clue, cell, evidence).map(|()| units);
                }
                _ => self.weigh(clean.read(cell.text, way)?, cell, evidence)?,
            },
            _ => clean.read_exact(cell.text)?,
        }
        let units = clean.units(size)?;
        if units < 0 && field.column.as_ref().is_some_and(|column| !column.may_be_negative) {
            return Err(Fault::new("is negative"));
        }
        Ok(units)
    }

    #[inline]
    fn day(&self, cell: Filled<'a>, evidence: &mut Evidence) -> Result<Found<'a>, Fault> {
        let pattern = match &self.field.dates {
            Some(Dates::Pattern(parts)) if !matches!(cell.kind, Kind::Calendar | Kind::Stated) => {
                Some(parts.as_slice())
            }
            _ => None,
        };
        let found = date::read(cell.text, self.reading.way(), pattern)?;
        if matches!(cell.kind, Kind::Text | Kind::Calendar) && pattern.is_none() {
            self.weigh(found.clue, cell, evidence)?;
        }
        Ok(found)
    }

    #[inline]
    fn date(&self, cell: Filled<'a>, evidence: &mut Evidence) -> Result<i32, Fault> {
        let Found { date, rest, .. } = self.day(cell, evidence)?;
        if rest.0.is_empty() {
            return Ok(date.to_epoch_days());
        }
        match time::clock(rest) {
            Some(clock) if clock.micros == 0 => Ok(date.to_epoch_days()),
            Some(_) => Err(Fault::new("has a time of day, but the column holds dates")),
            None => Err(Fault::new("is not a date")),
        }
    }

    #[inline]
    fn timestamp(&self, cell: Filled<'a>, instants: &mut Instants, evidence: &mut Evidence) -> Result<i64, Fault> {
        let Found { date, rest, .. } = self.day(cell, evidence)?;
        match time::clock(rest) {
            Some(clock) => instants.at(date, clock),
            None if rest.0.is_empty() => Err(Fault::new("is a date without a time of day")),
            None => Err(Fault::new("is not a timestamp such as 2026-03-31T18:00:00+02:00")),
        }
    }
}

fn too_long_for_float() -> Fault {
    Fault::new("is damaged, or may be: it was kept as a floating-point number, which holds only 15 digits")
        .hint("export the file again from its source, with this column formatted as text")
}

fn boolean(text: &str) -> Result<bool, Fault> {
    const PAIRS: [(&str, &str); 7] =
        [("true", "false"), ("t", "f"), ("yes", "no"), ("y", "n"), ("1", "0"), ("wahr", "falsch"), ("vrai", "faux")];
    let meaning = |(yes, no): &(&str, &str)| {
        (text.eq_ignore_ascii_case(yes) || text.eq_ignore_ascii_case(no)).then(|| text.eq_ignore_ascii_case(yes))
    };
    PAIRS.iter().find_map(meaning).ok_or_else(|| Fault::new("is not true or false, yes or no, or 1 or 0"))
}
