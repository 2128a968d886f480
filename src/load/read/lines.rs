//! Files whose lines are read in order: fixed-width ones, and those with several kinds of record.

use std::ops::Range;

use super::Reader;
use super::assembly::Assembly;
use super::delimited::{Heading, SEPARATORS, announced_separator, wrong_width};
use super::split::{Blocks, Dialect, Records};
use crate::error::{Error, Problem, Result};
use crate::load::findings::Fault;
use crate::load::grid::{Kind, is_blank, trim, trim_end};
use crate::load::mapping::{Layout, Mapping, Record, Shape, Source};
use crate::text::in_words;
use crate::value::Type;

impl Reader<'_> {
    pub fn headless(&mut self, blocks: &mut Blocks) -> Result<()> {
        let head = blocks.head()?;
        if is_blank(head) {
            return Err(Error::failed("the file is empty"));
        }
        if self.mapping.layout == Layout::Fixed {
            return read(self, blocks, Dialect::LINES, None);
        }
        let separator = self
            .mapping
            .separator
            .or_else(|| announced_separator(head))
            .map_or_else(|| commonest_separator(head), Ok)?;
        self.note_separator(separator);
        read(self, blocks, Dialect { separator, quotes: self.mapping.quotes }, None)
    }
}

/// Without a header to go by, the separator is the one sign that the most lines have.
fn commonest_separator(head: &str) -> Result<u8> {
    let lines_with =
        |separator: &u8| head.lines().take(1000).filter(|line| line.as_bytes().contains(separator)).count();
    match itertools::Itertools::max_set_by_key(SEPARATORS.into_iter(), lines_with)[..] {
        [separator] => Ok(separator),
        _ => {
            Err(Problem::new("the file does not show which separator it has").hint("give it with --separator").failed())
        }
    }
}

pub fn read(reader: &mut Reader, blocks: &mut Blocks, dialect: Dialect, heading: Option<&Heading>) -> Result<()> {
    let mapping = reader.mapping;
    let mut assembly = Assembly::new(mapping);
    let (mut ordinal, widest) = (0, mapping.records.iter().map(|record| record.length).max().unwrap_or(0));
    while let Some(block) = blocks.next(dialect)? {
        let mut records = Records::new(&block.text, block.first_line, dialect);
        while records.advance() {
            if records.line == 1 && announced_separator(records.raw()).is_some() {
                continue;
            }
            ordinal += 1;
            let kind = mapping
                .records
                .iter()
                .position(|record| Line { records: &records, record, dialect, heading }.is_marked(ordinal));
            let is_other_record = kind.is_some_and(|kind| !matches!(mapping.records[kind].shape, Shape::Headed));
            match kind {
                _ if !is_other_record && heading.is_some_and(|heading| heading.precedes_data(&records)) => {}
                None => {
                    assembly.forget_headings();
                    assembly.refuse(main_record(mapping), records.line, records.raw(), unknown_record(mapping));
                }
                Some(kind) => {
                    let record = &mapping.records[kind];
                    let flaw = match (&record.shape, heading) {
                        (Shape::Headed, Some(heading)) => heading.flaw(&mut records),
                        _ => Line { records: &records, record, dialect, heading }.flaw(widest),
                    };
                    let line = Line { records: &records, record, dialect, heading };
                    match flaw {
                        Some(fault) => assembly.refuse(kind, records.line, records.raw(), fault),
                        None => assembly
                            .add(kind, records.line, Some(records.raw()), |at| Some((line.value(at)?, Kind::Text))),
                    }
                }
            }
            assembly.flush(reader, false)?;
        }
    }
    assembly.flush(reader, true)
}

fn main_record(mapping: &Mapping) -> usize {
    mapping.records.iter().rposition(|record| record.table.is_some()).unwrap_or(0)
}

fn unknown_record(mapping: &Mapping) -> Fault {
    let names = in_words(mapping.records.iter().map(|record| &record.name), "or");
    Fault::new(format!("the line is no record of the mapping, which knows {names}"))
}

/// The current line, taken as one kind of record.
struct Line<'a> {
    records: &'a Records<'a>,
    record: &'a Record,
    dialect: Dialect,
    heading: Option<&'a Heading>,
}

impl<'a> Line<'a> {
    /// The line without the separators and quotes that a spreadsheet puts around a lone cell.
    fn bare(&self) -> &'a str {
        let whole = self.records.raw().trim_end_matches([char::from(self.dialect.separator), ' ']);
        trim(if self.records.is_blank_from(1) { self.records.cell(0) } else { whole })
    }

    fn is_marked(&self, ordinal: u64) -> bool {
        let marks = &self.record.marks;
        let starts = |start: &String| self.records.raw().starts_with(start) || self.records.cell(0).starts_with(start);
        let holds = |(field, texts): &(usize, Vec<String>)| {
            self.value(*field).is_some_and(|value| texts.iter().any(|text| text.eq_ignore_ascii_case(trim(value))))
        };
        marks.line.is_none_or(|line| line == ordinal)
            && (marks.starts.is_empty() || marks.starts.iter().any(starts))
            && !matches!(&self.record.shape, Shape::Pattern(pattern) if !pattern.matches(self.bare()))
            && marks.when.iter().all(holds)
    }

    fn value(&self, at: usize) -> Option<&'a str> {
        let field = &self.record.fields[at];
        match (&field.source, &self.record.shape) {
            (Source::Cell(index), _) => Some(self.records.cell(*index)),
            (Source::Span(span), _) => Some(cut(self.records.raw(), span, self.record.length).unwrap_or_default()),
            (Source::Captured, Shape::Pattern(pattern)) => {
                Some(pattern.capture(self.bare(), &field.name).unwrap_or_default())
            }
            (_, Shape::Headed) => Some(self.records.cell(self.heading?.header.columns[at]?)),
            _ => None,
        }
    }

    fn flaw(&self, widest: usize) -> Option<Fault> {
        let (count, length) = (self.records.cells.len(), self.record.length);
        match self.record.shape {
            // Whatever else an open quote is in, it has swallowed lines.
            _ if self.records.flaw.is_some() && self.records.spans_lines() => self.records.flaw.clone(),
            _ if length == 0 => None,
            Shape::Fixed => fixed_flaw(self.records.raw(), self.record),
            Shape::Cells => self.records.flaw.clone().or_else(|| {
                // A spreadsheet pads each row to the widest.
                let most = widest.max(self.heading.map_or(0, |heading| heading.header.names.len()));
                let fits = (length..=most).contains(&count) && self.records.is_blank_from(length);
                (!fits).then(|| wrong_width(count, length, &format!("a `{}` record has", self.record.name)))
            }),
            _ => None,
        }
    }
}

/// Positions count characters, unless the line has the record's length in bytes.
fn counts_bytes(line: &str, length: usize) -> bool {
    line.len() == length || line.is_ascii()
}

/// The part of a fixed-width line at `span`. None if that would cut a character in two.
pub fn cut<'a>(line: &'a str, span: &Range<usize>, length: usize) -> Option<&'a str> {
    let offset = |position: usize| match counts_bytes(line, length) {
        true => position.min(line.len()),
        false => line.char_indices().nth(position).map_or(line.len(), |(offset, _)| offset),
    };
    line.get(offset(span.start)..offset(span.end))
}

/// A line may lack trailing spaces, since editors strip them. Any other wrong length shifts its fields.
fn fixed_flaw(line: &str, record: &Record) -> Option<Fault> {
    let size = |text: &str| if counts_bytes(line, record.length) { text.len() } else { text.chars().count() };
    let (length, filled) = (size(line), size(trim_end(line)));
    let spans = || {
        record
            .fields
            .iter()
            .filter_map(|field| if let Source::Span(span) = &field.source { Some((field, span)) } else { None })
    };
    let is_exact = |field: &crate::load::mapping::Field| {
        field.kind != Type::Text || field.column.as_ref().is_some_and(|column| column.length.is_some())
    };
    let ends_inside_value = || spans().any(|(field, span)| span.start < length && length < span.end && is_exact(field));
    let was_stripped = length < record.length && filled == length && !ends_inside_value();
    if length != record.length && !was_stripped {
        return Some(Fault::new(format!(
            "the line has {length} characters, but a `{}` record has {}",
            record.name, record.length
        )));
    }
    let split = spans().find(|(_, span)| cut(line, span, record.length).is_none());
    split.map(|(field, _)| Fault::new("its positions cut a character in two").column(&field.name))
}
