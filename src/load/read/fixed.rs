//! Cuts a fixed-width line by position, having made sure that its fields are where they should be.

use std::ops::Range;

use crate::load::findings::Fault;
use crate::load::grid::{trim, trim_end};
use crate::load::mapping::{Field, Record, Source, Unit};
use crate::value::Type;

/// A line, and what its positions count.
#[derive(Debug, Clone, Copy)]
pub struct FixedLine<'a> {
    text: &'a str,
    unit: Unit,
}

fn spans(record: &Record) -> impl Iterator<Item = (&Field, &Range<usize>)> {
    record.fields.iter().filter_map(|field| match &field.source {
        Source::Span(span) => Some((field, span)),
        _ => None,
    })
}

impl<'a> FixedLine<'a> {
    pub fn new(text: &'a str, unit: Option<Unit>) -> Self {
        Self { text, unit: if text.is_ascii() { Unit::Bytes } else { unit.unwrap_or(Unit::Characters) } }
    }

    /// The line in the unit in which it is a sound `record`. Any record may be padded to `widest`.
    ///
    /// In UTF-8 some writers count bytes and others characters. Where `unit` does not say, the length must.
    pub fn checked(text: &'a str, unit: Option<Unit>, record: &Record, widest: usize) -> Result<Self, Fault> {
        let checked = |unit| Self::new(text, unit).check(record, widest);
        if unit.is_some() || text.is_ascii() {
            return checked(unit);
        }
        let differ =
            |one: Self, other: Self| spans(record).any(|(_, span)| trim(one.cut(span)) != trim(other.cut(span)));
        match (checked(Some(Unit::Characters)), checked(Some(Unit::Bytes))) {
            (Ok(one), Ok(other)) if differ(one, other) => {
                Err(Fault::new("the line reads differently if its positions count characters or bytes")
                    .hint("say which in the mapping, with `positions: characters` or `positions: bytes`"))
            }
            (Ok(line), _) | (_, Ok(line)) => Ok(line),
            (Err(fault), _) => Err(fault),
        }
    }

    fn length_of(self, text: &str) -> usize {
        if self.unit == Unit::Bytes { text.len() } else { text.chars().count() }
    }

    fn offset(self, position: usize) -> usize {
        match self.unit {
            Unit::Bytes => position.min(self.text.len()),
            Unit::Characters => self.text.char_indices().nth(position).map_or(self.text.len(), |(offset, _)| offset),
        }
    }

    fn get(self, span: &Range<usize>) -> Option<&'a str> {
        self.text.get(self.offset(span.start)..self.offset(span.end))
    }

    pub fn cut(self, span: &Range<usize>) -> &'a str {
        self.get(span).unwrap_or_default()
    }

    /// A line may lack its trailing spaces, since editors strip them. Any other wrong length shifts its fields.
    fn check(self, record: &Record, widest: usize) -> Result<Self, Fault> {
        let (length, filled) = (self.length_of(self.text), self.length_of(trim_end(self.text)));
        let is_cut = |(field, span): (&Field, &Range<usize>)| {
            let has_set_length = field.column.as_ref().is_some_and(|column| column.length.is_some());
            span.start < length && length < span.end && (field.kind != Type::Text || has_set_length)
        };
        let is_stripped = length < record.length && filled == length && !spans(record).any(is_cut);
        let is_padded = length == widest && filled <= record.length;
        if length != record.length && !is_stripped && !is_padded {
            let (name, wanted) = (&record.name, record.length);
            return Err(Fault::new(format!("the line has {length} characters, but the `{name}` record has {wanted}")));
        }
        match spans(record).find(|(_, span)| self.get(span).is_none()) {
            Some((field, _)) => Err(Fault::new("its positions cut a character in two").column(&field.name)),
            None => Ok(self),
        }
    }
}
