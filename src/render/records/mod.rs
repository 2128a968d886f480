//! The fixed-width or delimited file that a report declares under `records`.

mod field;

use std::collections::HashMap;
use std::io::{self, Write};

use chrono::{DateTime, Utc};

use super::safe_file_name;
use crate::error::{At, Error, Problem, Result};
use crate::layout::{Document, RecordFile, Row, Shape, Table};
use crate::pack::{Field, Filling, LIST_BAND, Source, Template};
use crate::text::thousands;
use crate::value::{Decimal, Value};

/// A file whose control figures are known, and whose every field has been found to fit.
pub struct Prepared<'a> {
    document: &'a Document,
    file: &'a RecordFile,
    table: &'a Table,
    positions: HashMap<&'a str, usize>,
    now: DateTime<Utc>,
    counts: HashMap<&'a str, i64>,
    sums: HashMap<&'a str, Decimal>,
}

/// The record that is being written.
#[derive(Clone, Copy, Default)]
struct Current<'r> {
    cells: &'r [Value],
    line: i64,
}

impl<'a> Prepared<'a> {
    pub fn new(document: &'a Document) -> Result<Self> {
        let refusal = |message: String, hint: &str| Problem::new(message).hint(hint).flag("format").refused();
        let (Some(file), [table]) = (&document.records, document.tables.as_slice()) else {
            let message = format!("this run of {} has no record layout for --format records", document.report);
            return Err(refusal(message, "choose another format, such as csv"));
        };
        if matches!(table.shape, Shape::List { matched, .. } if matched > table.rows.count()) {
            return Err(refusal("a record file with rows left out would look complete".into(), "drop --limit"));
        }
        let positions = table.columns.iter().enumerate().map(|(at, column)| (column.id.as_str(), at)).collect();
        let (counts, sums) = Default::default();
        let mut prepared = Self { document, file, table, positions, now: Utc::now(), counts, sums };
        prepared.add_up()?;
        // A reader of a pipe must not get half a file.
        prepared.write(&mut io::sink())?;
        Ok(prepared)
    }

    /// The band of a row, and the record that it becomes, if any.
    fn record_of(&self, row: &Row) -> Option<(&'a str, &'a [Field])> {
        let band = self.table.band(row).map_or(LIST_BAND, |band| &band.id);
        self.file.definition.bands.get_key_value(band).map(|(id, fields)| (id.as_str(), fields.as_slice()))
    }

    fn add_up(&mut self) -> Result<()> {
        let definition = &self.file.definition;
        let named = definition.file_names.iter().flat_map(Template::sources);
        let mut summed = HashMap::new();
        for source in definition.fields().flat_map(Field::sources).chain(named) {
            let Source::Sum(name) = source else { continue };
            let position = self.positions.get(name.as_str()).copied().unwrap_or(usize::MAX);
            let column = self.table.columns.get(position).filter(|column| column.kind.is_number());
            let column = column.ok_or_else(|| Error::failed(format!("sum({name}) needs a column of numbers")))?;
            self.sums.insert(name, Decimal::new(0, column.kind.scale()));
            summed.insert(name.as_str(), (definition.summed_band(name), position));
        }
        self.table.rows.for_each(|row| {
            let Some((band, _)) = self.record_of(row) else { return Ok(()) };
            *self.counts.entry(band).or_default() += 1;
            for (name, (_, position)) in summed.iter().filter(|(_, (summed_band, _))| *summed_band == Some(band)) {
                if let Some((sum, part)) =
                    self.sums.get_mut(name).zip(row.cells.get(*position).and_then(Value::as_decimal))
                {
                    *sum = sum.plus(part)?;
                }
            }
            Ok(())
        })
    }

    /// The name that the definition gives the file, if it gives one.
    pub fn file_name(&self) -> Result<Option<String>> {
        let is_complete =
            |name: &&Template| name.sources().all(|source| !self.value(source, Current::default()).is_null());
        let name = self.file.definition.file_names.iter().find(is_complete);
        name.map(|name| Ok(safe_file_name(&self.filled(name, Current::default()).at(&name.place)?))).transpose()
    }

    pub fn write(&self, out: &mut dyn Write) -> Result<()> {
        let definition = &*self.file.definition;
        self.write_tags(&definition.header, out)?;
        self.write_record(&definition.header, Current::default(), out).at("the header record")?;
        definition.bands.values().try_for_each(|fields| self.write_tags(fields, out))?;
        let mut line = 0;
        self.table.rows.for_each(|row| {
            let Some((_, fields)) = self.record_of(row) else { return Ok(()) };
            line += 1;
            let current = Current { cells: &row.cells, line };
            self.write_record(fields, current, out).map_err(|error| error.at(self.place_of(fields, current)))
        })?;
        self.write_tags(&definition.trailer, out)?;
        self.write_record(&definition.trailer, Current { cells: &[], line }, out).at("the trailer record")
    }

    /// A record's number, and its first values so that it can be found in the data.
    fn place_of(&self, fields: &[Field], current: Current) -> String {
        let columns = fields.iter().flat_map(Field::sources).filter(|source| matches!(source, Source::Column(_)));
        let values = columns.take(3).map(|source| self.value(source, current).plain(self.document.time_zone));
        format!("record {} ({})", thousands(current.line), itertools::join(values, ", "))
    }

    fn write_tags(&self, fields: &[Field], out: &mut dyn Write) -> Result<()> {
        let definition = &self.file.definition;
        let tags = fields.iter().filter(|_| definition.has_tags).map(|field| field::tag(definition, field));
        self.write_line(tags.collect::<Result<_>>()?, out)
    }

    fn write_record(&self, fields: &[Field], current: Current, out: &mut dyn Write) -> Result<()> {
        let bytes = |field: &Field| {
            let value = match &field.filling {
                Filling::Text(template) => Value::Text(self.filled(template, current)?),
                Filling::Value(sources) => {
                    let mut values = sources.iter().map(|source| self.value(source, current));
                    values.find(|value| !value.is_null()).unwrap_or(Value::Null)
                }
            };
            field::bytes(&self.file.definition, field, &value, self.document.time_zone)
        };
        self.write_line(fields.iter().map(bytes).collect::<Result<_>>()?, out)
    }

    fn write_line(&self, fields: Vec<Vec<u8>>, out: &mut dyn Write) -> Result<()> {
        let definition = &self.file.definition;
        if !fields.is_empty() {
            out.write_all(&fields.join(field::separator(definition)?.as_slice()))?;
            out.write_all(definition.line_end.as_bytes())?;
        }
        Ok(())
    }

    fn filled(&self, template: &Template, current: Current) -> Result<String> {
        template
            .fill(|source, format| Ok(field::spelled(&self.value(source, current), format, self.document.time_zone)))
    }

    fn value(&self, source: &Source, current: Current) -> Value {
        let found = match source {
            Source::Column(name) => self.positions.get(name.as_str()).and_then(|at| current.cells.get(*at)).cloned(),
            Source::Parameter(name) => self.file.parameters.get(name).cloned(),
            Source::Count(None) => Some(Value::Integer(self.counts.values().sum())),
            Source::Count(Some(band)) => Some(Value::Integer(self.counts.get(band.as_str()).copied().unwrap_or(0))),
            Source::Line => Some(Value::Integer(current.line)),
            Source::Lines => Some(Value::Integer(self.lines())),
            Source::Sum(name) => self.sums.get(name.as_str()).copied().map(Value::Decimal),
            Source::Now => Some(Value::Timestamp(self.now)),
            Source::Snapshot => i64::try_from(self.document.snapshot).ok().map(Value::Integer),
        };
        found.unwrap_or(Value::Null)
    }

    fn lines(&self) -> i64 {
        let definition = &self.file.definition;
        let ends = i64::from(!definition.header.is_empty()) + i64::from(!definition.trailer.is_empty());
        let tags = if definition.has_tags { ends + definition.bands.len() as i64 } else { 0 };
        self.counts.values().sum::<i64>() + ends + tags
    }
}
