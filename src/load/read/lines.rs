//! Files whose lines are read in order: fixed-width ones, and those with several kinds of record.

use super::Reader;
use super::assembly::Assembly;
use super::delimited::{Heading, SEPARATORS, announced_separator, wrong_width};
use super::fixed::FixedLine;
use super::split::{Blocks, Dialect, Records};
use crate::error::{Error, Problem, Result};
use crate::load::findings::Fault;
use crate::load::grid::{Kind, is_blank, trim};
use crate::load::mapping::{Layout, Mapping, Record, Shape, Source, Unit};
use crate::text::in_words;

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
    let lengths = mapping.records.iter().map(|record| record.length);
    let widest = lengths.chain(heading.map(|heading| heading.header.names.len())).max().unwrap_or(0);
    let mut ordinal = 0;
    while let Some(block) = blocks.next(dialect)? {
        // Once decoded, the bytes of another encoding are characters.
        let unit = blocks.source.unusual_encoding().map_or(mapping.positions, |_| Some(Unit::Characters));
        let mut records = Records::new(&block.text, block.first_line, dialect);
        while records.advance() {
            if records.line == 1 && announced_separator(records.raw()).is_some() {
                continue;
            }
            ordinal += 1;
            let fixed = FixedLine::new(records.raw(), unit);
            let line = Line { records: &records, dialect, heading, fixed, unit, widest };
            let kind = mapping.records.iter().position(|record| line.is_marked(record, ordinal));
            let is_other_record = kind.is_some_and(|kind| !matches!(mapping.records[kind].shape, Shape::Headed));
            match heading.filter(|heading| !is_other_record && heading.precedes_data(&records)) {
                Some(heading) => heading.check_above(records.line, reader.file)?,
                None => line.add_to(&mut assembly, mapping, kind),
            }
            assembly.flush(reader, false)?;
        }
    }
    assembly.flush(reader, true)
}

/// The current line, and what it takes to cut it.
#[derive(Clone, Copy)]
struct Line<'a> {
    records: &'a Records<'a>,
    dialect: Dialect,
    heading: Option<&'a Heading>,
    fixed: FixedLine<'a>,
    unit: Option<Unit>,
    /// The length of the longest kind of record, to which the others may be padded.
    widest: usize,
}

impl<'a> Line<'a> {
    /// `kind` is the first of the mapping's records whose marks the line has.
    fn add_to(self, assembly: &mut Assembly, mapping: &Mapping, kind: Option<usize>) {
        let (number, raw) = (self.records.line, self.records.raw());
        let Some((kind, record)) = kind.map(|kind| (kind, &mapping.records[kind])) else {
            let main = mapping.records.iter().rposition(|record| record.table.is_some()).unwrap_or(0);
            let names = in_words(mapping.records.iter().map(|record| &record.name), "and");
            let fault = Fault::new(format!("the line is no record of the mapping, which knows {names}"));
            assembly.forget_headings();
            return assembly.refuse(main, number, raw, fault);
        };
        match self.checked(record) {
            Ok(line) => assembly.add(kind, number, Some(raw), |at| Some((line.value(record, at)?, Kind::Text))),
            Err(fault) => assembly.refuse(kind, number, raw, fault),
        }
    }

    /// The line without the separators and quotes that a spreadsheet puts around a lone cell.
    fn bare(&self) -> &'a str {
        let whole = self.records.raw().trim_end_matches([char::from(self.dialect.separator), ' ']);
        trim(if self.records.is_blank_from(1) { self.records.cell(0) } else { whole })
    }

    fn is_marked(&self, record: &Record, ordinal: u64) -> bool {
        let marks = &record.marks;
        let starts = |start: &String| self.records.raw().starts_with(start) || self.records.cell(0).starts_with(start);
        let holds = |(field, texts): &(usize, Vec<String>)| {
            let value = self.value(record, *field);
            value.is_some_and(|value| texts.iter().any(|text| text.eq_ignore_ascii_case(trim(value))))
        };
        marks.line.is_none_or(|line| line == ordinal)
            && (marks.starts.is_empty() || marks.starts.iter().any(starts))
            && !matches!(&record.shape, Shape::Pattern(pattern) if !pattern.matches(self.bare()))
            && marks.when.iter().all(holds)
    }

    fn value(&self, record: &Record, at: usize) -> Option<&'a str> {
        let field = &record.fields[at];
        match (&field.source, &record.shape) {
            (Source::Cell(index), _) => Some(self.records.cell(*index)),
            (Source::Span(span), _) => Some(self.fixed.cut(span)),
            (Source::Captured, Shape::Pattern(pattern)) => {
                Some(pattern.capture(self.bare(), &field.name).unwrap_or_default())
            }
            (_, Shape::Headed) => Some(self.records.cell(self.heading?.header.columns[at]?)),
            _ => None,
        }
    }

    /// The line, if it has the form of `record`.
    fn checked(self, record: &Record) -> Result<Self, Fault> {
        let (records, length) = (self.records, record.length);
        let flaw = match record.shape {
            Shape::Headed => self.heading.and_then(|heading| heading.flaw(records)),
            // Whatever else an open quote is in, it has swallowed lines.
            _ if records.flaw.is_some() && records.spans_lines() => records.flaw.clone(),
            Shape::Fixed if length > 0 => {
                return Ok(Self { fixed: FixedLine::checked(records.raw(), self.unit, record, self.widest)?, ..self });
            }
            Shape::Cells if length > 0 => records.flaw.clone().or_else(|| {
                let count = records.cells.len();
                let fits = (length..=self.widest).contains(&count) && records.is_blank_from(length);
                (!fits).then(|| wrong_width(count, length, &format!("the `{}` record has", record.name)))
            }),
            _ => None,
        };
        flaw.map_or(Ok(self), Err)
    }
}
