//! JSON Lines: an object a line, whose keys are column names.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use foldhash::HashMap;
use itertools::Itertools;
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::Reader;
use super::header::Names;
use super::split::{Block, Blocks, Dialect};
use crate::error::{Problem, Result};
use crate::load::findings::Fault;
use crate::load::grid::{Cell, Grid, Kind, trim};
use crate::load::limits;
use crate::load::mapping::Record;

/// An object's members in order, with numbers as they are written and repeated keys kept.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Members(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

impl Reader<'_> {
    pub fn json_lines(&mut self, blocks: &mut Blocks, record: &Record) -> Result<()> {
        let first = trim(trim(blocks.head()?).lines().next().unwrap_or_default());
        if first.starts_with('[') || first == "{" {
            let problem = Problem::new("this is one JSON document, not JSON Lines");
            return Err(problem.hint("write each row as one object on a line of its own").failed());
        }
        self.found.notes.push("JSON Lines".into());
        let record = Arc::new(record.clone());
        while let Some(block) = blocks.next(Dialect::LINES)? {
            let record = Arc::clone(&record);
            self.sink.send(move || Ok(grid(&block, &record)))?;
        }
        Ok(())
    }
}

/// The keys of the first few objects.
pub fn keys(head: &str) -> Vec<String> {
    let objects = head.lines().take(limits::HEADER_ROWS).filter_map(|line| serde_json::from_str::<Members>(line).ok());
    objects.flat_map(|object| object.0).map(|(key, _)| key).unique().collect()
}

fn grid(block: &Block, record: &Record) -> Grid {
    let (mut grid, names) = (Grid::new(0, record.fields.len()), Names::of(record));
    let mut fields_of: HashMap<String, Vec<usize>> = HashMap::default();
    for (line, text) in (block.first_line..).zip(block.text.lines().map(trim)).filter(|(_, text)| !text.is_empty()) {
        let members = match serde_json::from_str::<Members>(text) {
            Ok(Members(members)) if members.len() <= limits::COLUMNS => members,
            Ok(_) => {
                grid.refuse(line, text, Fault::new(limits::passed("the object", limits::COLUMNS, "columns").message));
                continue;
            }
            Err(error) => {
                grid.refuse(
                    line,
                    text,
                    Fault::new(format!("the line is not a JSON object: {error}").replace("line 1 ", "")),
                );
                continue;
            }
        };
        let row = grid.lines.len();
        for (key, value) in members {
            let fields = fields_of.entry(key).or_insert_with_key(|key| {
                let fields: Vec<usize> = names.fields(key).map(|(field, _)| field).unique().collect();
                if fields.is_empty() {
                    names.unknown(key, &mut grid.remarks);
                }
                fields
            });
            for &field in fields.iter() {
                let (text, kind) = if grid.fields[field].len() > row {
                    ("is given twice".into(), Kind::Broken)
                } else {
                    cell(value.get())
                };
                grid.fields[field].resize(row, Cell::default());
                grid.push(field, &text, kind);
            }
        }
        grid.lines.push(line);
        let original = grid.store(text, Kind::Text);
        grid.originals.push(original);
    }
    let rows = grid.lines.len();
    grid.fields.iter_mut().filter(|cells| !cells.is_empty()).for_each(|cells| cells.resize(rows, Cell::default()));
    grid
}

fn cell(json: &str) -> (Cow<'_, str>, Kind) {
    match json.as_bytes() {
        b"null" => ("".into(), Kind::Exact),
        [b'"', ..] => match serde_json::from_str::<String>(json) {
            Ok(text) => (text.into(), Kind::Text),
            Err(_) => ("is not valid Unicode".into(), Kind::Broken),
        },
        [b'{' | b'[', ..] => ("holds an object or a list, not a single value".into(), Kind::Broken),
        _ => (json.into(), Kind::Exact),
    }
}
