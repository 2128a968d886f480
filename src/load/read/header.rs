//! Finds the header among a file's first rows, and tells which column holds which field.

use std::sync::Arc;

use foldhash::HashMap;
use itertools::Itertools;

use crate::error::{Error, Problem, Result};
use crate::load::findings::{Remarks, quoted};
use crate::load::grid::{is_blank, trim};
use crate::load::limits;
use crate::load::mapping::{Record, Source};
use crate::pack::Column;
use crate::text::{in_words, nearest};
use crate::value::Type;

/// One of a file's first rows that is not empty.
#[derive(Debug, Clone)]
pub struct Row {
    pub line: u64,
    pub cells: Vec<String>,
}

/// A name without its case, spacing and punctuation.
fn folded(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric() || *c == '%').flat_map(char::to_lowercase).collect()
}

/// The names under which a file may carry each field of a record.
pub struct Names<'a> {
    record: &'a Record,
    /// For each folded name, the fields that it means and how strongly: 0 is the strongest.
    meanings: HashMap<String, Vec<(usize, usize)>>,
}

/// A row of names, held against a record.
#[derive(Debug, Clone)]
pub struct Header {
    pub names: Vec<String>,
    /// The column of each field.
    pub columns: Vec<Option<usize>>,
    /// Two columns that are both the same field.
    clash: Option<(usize, usize)>,
    /// The columns that a file must have, each with its definition if it holds the table's own values.
    needed: Vec<(usize, Option<Arc<Column>>)>,
    /// The fields that it needs and lacks.
    lacking: Vec<usize>,
}

impl<'a> Names<'a> {
    pub fn of(record: &'a Record) -> Self {
        const OWN: usize = 1 << 16;
        let mut meanings: HashMap<String, Vec<(usize, usize)>> = HashMap::default();
        for (at, field) in record.fields.iter().enumerate() {
            let names: Vec<(&String, usize)> = match (&field.source, &field.column) {
                (Source::Headers(names), _) => names.iter().zip(0..).collect(),
                (Source::OwnHeader, None) => vec![(&field.name, 0)],
                (Source::OwnHeader, Some(column)) => {
                    let aliases = column.aliases.iter().map(|alias| (alias, OWN + 1));
                    aliases.chain([(&column.name, OWN), (&column.label, OWN + 2)]).collect()
                }
                _ => Vec::new(),
            };
            for (name, rank) in names {
                meanings.entry(folded(name)).or_default().push((at, rank));
            }
        }
        for fields in meanings.values_mut() {
            // What the mapping says outranks the table. A label that two columns share means neither.
            let best = fields.iter().map(|(_, rank)| *rank).min().unwrap_or(0);
            fields.retain(|(_, rank)| *rank <= best.max(OWN - 1));
            if best >= OWN && fields.iter().map(|(field, _)| field).unique().count() > 1 {
                fields.clear();
            }
        }
        meanings.remove("");
        Self { record, meanings }
    }

    /// The fields that a name means.
    pub fn fields(&self, name: &str) -> impl Iterator<Item = (usize, usize)> {
        self.meanings.get(&folded(name)).into_iter().flatten().copied()
    }

    pub fn header(&self, names: &[String]) -> Header {
        let mut best: Vec<Option<(usize, usize)>> = vec![None; self.record.fields.len()];
        let mut clash = None;
        for (column, name) in names.iter().enumerate() {
            for (field, rank) in self.fields(name) {
                match best[field] {
                    Some((known, other)) if known == rank && other != column => clash = clash.or(Some((other, column))),
                    Some((known, _)) if known <= rank => {}
                    _ => best[field] = Some((rank, column)),
                }
            }
        }
        let needed = (0..best.len()).filter(|at| self.record.needs_header(&self.record.fields[*at]));
        let definition =
            |at: usize| self.record.fields[at].column.clone().filter(|_| self.record.fields[at].codes.is_empty());
        Header {
            names: names.iter().map(|name| trim(name).into()).collect(),
            needed: needed.clone().filter_map(|at| Some((best[at]?.1, definition(at)))).collect(),
            lacking: needed.filter(|at| best[*at].is_none()).collect(),
            columns: best.iter().map(|found| found.map(|(_, column)| column)).collect(),
            clash,
        }
    }

    /// The first of `rows` that will do as the header, or else the one that comes nearest.
    pub fn search(&self, rows: &[Row]) -> Option<(usize, Header)> {
        let mut headers = Vec::new();
        for (at, row) in rows.iter().take(limits::HEADER_ROWS).enumerate() {
            let header = self.header(&row.cells);
            if header.is_complete() && header.known() > 1 {
                return Some((at, header));
            }
            headers.push((at, header));
        }
        headers.into_iter().min_by_key(|(_, header)| std::cmp::Reverse(header.merit()))
    }

    pub fn unknown(&self, name: &str, remarks: &mut Remarks) {
        let known = self.record.fields.iter().filter(|field| matches!(field.source, Source::OwnHeader));
        let near = nearest(&name.replace([' ', '-'], "_"), known.map(|field| field.name.as_str()));
        let message = format!("the column {} is unknown to {}, and was not loaded", quoted(name), self.record.name);
        remarks.file(message, near.map(|name| format!("did you mean {name}?")));
    }

    /// Fails unless the header can be read by, and remarks on the columns that will not be.
    pub fn accept(&self, header: &Header, place: &str, remarks: &mut Remarks) -> Result<()> {
        if header.names.len() > limits::COLUMNS {
            return Err(limits::passed("the header", limits::COLUMNS, "columns").at(place).failed());
        }
        if let Some((one, other)) = header.clash {
            let (name, one, other) = (quoted(&header.names[other]), one + 1, other + 1);
            let problem = Problem::new(format!("columns {one} and {other} are both {name}"));
            return Err(problem.at(place).hint("rename or remove one of them").failed());
        }
        if !header.is_complete() {
            return Err(self.incomplete(header).at(place));
        }
        // A mapping that names its headers has chosen among them.
        let chooses = self.record.fields.iter().any(|field| matches!(field.source, Source::Headers(_)));
        let mut fresh = Remarks::default();
        header.spare_names().for_each(|name| self.unknown(name, &mut fresh));
        if chooses {
            fresh.keep_those_with_hints();
        }
        remarks.add(fresh, None);
        Ok(())
    }

    fn incomplete(&self, header: &Header) -> Error {
        let wanted = |&at: &usize| match &self.record.fields[at].source {
            Source::Headers(names) => names.first().cloned().unwrap_or_default(),
            _ => self.record.fields[at].name.clone(),
        };
        let (lacking, table) = (header.lacking.iter().map(wanted).collect_vec(), &self.record.name);
        if header.known() == 0 {
            let message = format!("no row is a header of {table}, with the columns {}", in_words(&lacking, "and"));
            return Problem::new(message)
                .hint("add one, or describe the file in a mapping and give it with --mapping")
                .failed();
        }
        let problem = |(name, at): (&String, &usize)| {
            let constant =
                |column: &Column| format!("if every row has the same, give it with --set {}=VALUE", column.name);
            let hint = match nearest(name, header.spare_names()) {
                Some(near) => Some(format!("is {} meant to be it?", quoted(near))),
                None => self.record.fields[*at].column.as_deref().map(constant),
            };
            Problem::new(format!("the header lacks the column {name}, which {table} needs")).maybe_hint(hint)
        };
        Error::failures(lacking.iter().zip(&header.lacking).map(problem).collect())
    }
}

impl Header {
    fn known(&self) -> usize {
        self.columns.iter().flatten().unique().count()
    }

    pub fn is_complete(&self) -> bool {
        self.lacking.is_empty() && self.known() > 0
    }

    /// Greater for a row that is more likely the header.
    pub fn merit(&self) -> (bool, usize) {
        (self.is_complete(), self.known())
    }

    fn spare_names(&self) -> impl Iterator<Item = &str> {
        let is_spare = |(column, name): &(usize, &String)| !name.is_empty() && !self.columns.contains(&Some(*column));
        self.names.iter().enumerate().filter(is_spare).map(|(_, name)| name.as_str())
    }

    /// Its columns up to the last that has a name.
    pub fn width(&self) -> usize {
        self.names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1)
    }

    /// Fails if a row above the header is no title but data, as after sorting a file with its header.
    pub fn check_above<'a>(&self, mut above: impl Iterator<Item = &'a Row>, file: &str) -> Result<()> {
        let is_data = |row: &&Row| {
            let has_digits = |text: &str| text.contains(|c: char| c.is_ascii_digit());
            let could_be = |(at, column): &(usize, Option<Arc<Column>>)| match (
                row.cells.get(*at).map_or("", |cell| trim(cell)),
                column,
            ) {
                ("", _) => false,
                (text, Some(column)) if column.kind == Type::Text => column.clean_text(text).is_ok(),
                (text, Some(column)) if column.kind != Type::Boolean => has_digits(text),
                _ => true,
            };
            let filled = row.cells.iter().filter(|cell| !is_blank(cell)).count();
            filled >= 3 && row.cells.iter().any(|cell| has_digits(cell)) && self.needed.iter().all(could_be)
        };
        above.find(is_data).map_or(Ok(()), |row| {
            let problem =
                Problem::new("this row looks like data, but it is above the header").at(format!("{file}:{}", row.line));
            Err(problem.hint("move the header to the top, or remove the row").failed())
        })
    }
}
