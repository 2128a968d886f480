//! Counts and totals that a file states, to be held against its rows.

use super::field::ANY_NUMBER;
use super::record::Record;
use crate::pack::Name;
use crate::value::Type;
use crate::yaml::{Node, Problems};

/// A record and one of its fields, by position.
pub type FieldAt = (usize, usize);

#[derive(Debug, Clone)]
pub enum Figure {
    /// The number of records of these kinds.
    Count(Vec<usize>),
    Sum(FieldAt),
}

#[derive(Debug, Clone)]
pub struct Control {
    pub figure: Figure,
    /// Where the file states it. If that record comes several times, its values add up.
    pub stated: FieldAt,
    /// A file need not state it.
    pub optional: bool,
}

impl Control {
    pub fn read(node: &Node, records: &mut [&mut Record], problems: &Problems) -> Option<Self> {
        let fields = node.fields(&["count", "sum", "equals", "optional"], problems);
        let stated = fields.required("equals").and_then(|node| number_field(node, records, problems));
        let figure = match (fields.get("count"), fields.get("sum")) {
            (Some(names), None) => {
                let record = |node: &Node| find_record(&Name::read(node, problems)?, records, problems);
                Figure::Count(names.items().iter().filter_map(record).collect())
            }
            (None, Some(field)) => Figure::Sum(number_field(field, records, problems)?),
            _ => {
                problems.add(&node.place, "a control has either `count` or `sum`");
                return None;
            }
        };
        Some(Self { figure, stated: stated?, optional: fields.flag("optional") })
    }

    /// The fields that must be added up while reading.
    pub fn summed(&self) -> impl Iterator<Item = FieldAt> {
        let own = if let Figure::Sum(field) = self.figure { Some(field) } else { None };
        own.into_iter().chain([self.stated])
    }
}

fn find_record(name: &Name, records: &[&mut Record], problems: &Problems) -> Option<usize> {
    let found = records.iter().position(|record| record.name == name.text);
    if found.is_none() {
        problems.unknown(&name.place, "record", &name.text, records.iter().map(|record| record.name.as_str()));
    }
    found
}

/// Finds `RECORD.FIELD`, or a bare `FIELD` of the first record that has a table.
pub fn find_field(name: &Name, records: &[&mut Record], problems: &Problems) -> Option<FieldAt> {
    let (at, field) = match name.text.split_once('.') {
        Some((record, field)) => {
            (find_record(&Name { text: record.into(), place: name.place.clone() }, records, problems)?, field)
        }
        None => (records.iter().position(|record| record.table.is_some())?, name.text.as_str()),
    };
    let found = records[at].position(field);
    if found.is_none() {
        problems.unknown(&name.place, &format!("field of `{}`", records[at].name), field, records[at].field_names());
    }
    Some((at, found?))
}

/// A field that is no column becomes a number by being added up.
fn number_field(node: &Node, records: &mut [&mut Record], problems: &Problems) -> Option<FieldAt> {
    let (record, at) = find_field(&Name::read(node, problems)?, records, problems)?;
    let field = &mut records[record].fields[at];
    if field.column.is_none() && field.kind == Type::Text {
        field.kind = ANY_NUMBER;
    }
    if !field.kind.is_number() {
        problems.add(&node.place, format!("`{}` is not a number", field.name));
    }
    Some((record, at))
}
