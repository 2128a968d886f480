//! One kind of record in a file: how it is recognised, its fields, and the table that it feeds.

use std::sync::Arc;

use chrono_tz::Tz;
use datafusion::arrow::datatypes::{self, DataType, Schema, SchemaRef};

use super::Layout;
use super::field::{Field, FieldReader, Source, Spellings};
use super::pattern::{Pattern, XmlPath};
use crate::dialect::RowExpression;
use crate::error::{Problem, Result};
use crate::pack::{Name, Pack, RowRule, Sql, Table};
use crate::yaml::{Fields, Node, Problems};

pub const KEYS: [&str; 10] =
    ["table", "fields", "starts", "pattern", "line", "when", "path", "length", "where", "rules"];

/// How a record falls into fields.
#[derive(Debug, Clone)]
pub enum Shape {
    /// By the names in a header, or those that the format gives.
    Headed,
    /// By position between separators.
    Cells,
    Fixed,
    Pattern(Pattern),
    /// The element at the end of this path.
    Xml(XmlPath),
}

/// What tells a record's lines from others. All that is given must hold.
#[derive(Debug, Clone, Default)]
pub struct Marks {
    pub starts: Vec<String>,
    /// Among the lines that are not empty, from 1.
    pub line: Option<u64>,
    /// Fields, each with the texts that it may hold.
    pub when: Vec<(usize, Vec<String>)>,
}

impl Marks {
    pub fn is_empty(&self) -> bool {
        self.starts.is_empty() && self.line.is_none() && self.when.is_empty()
    }
}

/// A row rule, ready to run on a record's fields.
#[derive(Debug, Clone)]
pub struct Check {
    pub refuse: RowExpression,
    pub rule: RowRule,
}

#[derive(Debug, Clone)]
pub struct Record {
    pub name: String,
    /// None for a header, a trailer or a line to pass over.
    pub table: Option<Arc<Table>>,
    pub shape: Shape,
    pub marks: Marks,
    /// Those that the mapping names, in its order, then the table's other columns.
    pub fields: Vec<Field>,
    /// Its characters or cells.
    pub length: usize,
    pub filter: Option<RowExpression>,
    pub checks: Vec<Check>,
}

/// A record whose SQL is still to be compiled, once the types of its fields are final.
pub struct Draft {
    pub record: Record,
    /// Fields that are no column of the record's table.
    pub helpers: Vec<Name>,
    filter: Option<Sql>,
    rules: Vec<RowRule>,
}

impl Record {
    pub fn position(&self, field: &str) -> Option<usize> {
        self.fields.iter().position(|known| known.name == field)
    }

    pub fn field_names(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().map(|field| field.name.as_str())
    }

    pub fn schema(&self, zone: Tz) -> SchemaRef {
        let field = |field: &Field| datatypes::Field::new(&field.name, field.kind.to_arrow(zone), true);
        Arc::new(Schema::new(self.fields.iter().map(field).collect::<Vec<_>>()))
    }

    pub fn is_required(&self, field: &Field) -> bool {
        self.table.as_ref().is_some_and(|table| field.column.is_some() && table.is_required(&field.name))
    }

    /// Whether a file without this field's header cannot be loaded.
    pub fn needs_header(&self, field: &Field) -> bool {
        let mut filled = self.table.iter().flat_map(|table| &table.fills).flat_map(|fill| &fill.columns);
        match field.source {
            _ if field.default.is_some() || field.optional => false,
            Source::OwnHeader if field.column.is_some() => {
                self.is_required(field) && !filled.any(|(own, _)| *own == field.name)
            }
            Source::OwnHeader | Source::Headers(_) => true,
            _ => false,
        }
    }
}

impl Draft {
    pub fn new(name: &str, table: Option<Arc<Table>>, shape: Shape) -> Self {
        let (name, marks) = (name.into(), Marks::default());
        let record =
            Record { name, table, shape, marks, fields: Vec::new(), length: 0, filter: None, checks: Vec::new() };
        Self { record, helpers: Vec::new(), filter: None, rules: Vec::new() }
    }

    pub fn read(
        name: &str,
        fields: &Fields,
        layout: Layout,
        pack: &Pack,
        spellings: &Spellings,
        problems: &Problems,
    ) -> Self {
        let table = fields.get("table").and_then(|node| Name::read(node, problems)).and_then(|name| {
            let table = pack.tables.get(&name.text).cloned();
            if table.is_none() {
                problems.unknown(&name.place, "table", &name.text, pack.tables.keys().map(String::as_str));
            }
            table
        });
        let mut draft = Self::new(name, table, shape(fields, layout, problems));
        draft.read_fields(fields, spellings, problems);
        draft.add_other_fields(spellings);
        draft.read_marks(fields, problems);
        draft.filter = fields.get("where").and_then(|node| Sql::read(node, problems));
        let rule = |node: &Node| {
            let fields = node.fields(&["refuse", "because"], problems);
            let because = fields.required_text("because");
            Some(RowRule {
                only_warns: false,
                when: Sql::read(fields.required("refuse")?, problems)?,
                column: None,
                because: because?,
            })
        };
        draft.rules = fields.items("rules").iter().filter_map(rule).collect();
        draft
    }

    fn read_fields(&mut self, fields: &Fields, spellings: &Spellings, problems: &Problems) {
        let record = &mut self.record;
        let mut reader = FieldReader { shape: &record.shape, spellings, problems, next: 0 };
        for (name, node) in named_items(fields.items("fields"), problems) {
            let column = record.table.as_ref().and_then(|table| table.column(&name.text));
            let field = reader.read(&name, &node, column);
            record.length = record.length.max(reader.next);
            if column.is_none() && name.text.starts_with("filler") {
                continue;
            }
            if record.fields.iter().any(|known| known.name == name.text) {
                problems.add(&name.place, format!("the record already has a field `{}`", name.text));
            }
            record.fields.push(field);
            self.helpers.extend((column.is_none() && record.table.is_some()).then_some(name));
        }
        match fields.number::<usize>("length") {
            Some(length) if length < record.length => {
                problems.add(fields.place(), format!("the fields reach to {}, beyond `length`", record.length));
            }
            length => record.length = length.unwrap_or(record.length),
        }
    }

    /// Adds the pattern's parts and the table's columns that the mapping does not name.
    pub fn add_other_fields(&mut self, spellings: &Spellings) {
        let (table, shape) = (self.record.table.clone(), self.record.shape.clone());
        let parts = if let Shape::Pattern(pattern) = &shape { pattern.names().collect() } else { Vec::new() };
        let unnamed = if matches!(shape, Shape::Headed) { Source::OwnHeader } else { Source::Nowhere };
        let columns = table.iter().flat_map(|table| table.column_names()).map(|name| (name, unnamed.clone()));
        for (name, source) in parts.into_iter().map(|name| (name, Source::Captured)).chain(columns) {
            if self.record.position(name).is_none() {
                let column = table.as_ref().and_then(|table| table.column(name));
                self.record.fields.push(Field::new(name, column, source, spellings.clone()));
            }
        }
    }

    fn read_marks(&mut self, fields: &Fields, problems: &Problems) {
        let record = &mut self.record;
        record.marks = Marks { starts: fields.texts("starts"), line: fields.number("line"), when: Vec::new() };
        for entry in fields.entries("when") {
            match record.position(&entry.key) {
                Some(at) if record.fields[at].is_in_record() => {
                    record.marks.when.push((at, entry.value.texts(problems)))
                }
                Some(_) => problems.add(&entry.place, format!("`{}` is not read from this record", entry.key)),
                None => problems.unknown(&entry.place, "field", &entry.key, record.field_names()),
            }
        }
    }

    /// Compiles the record's SQL. Tells which of its fields any of that reads.
    pub fn compile(&mut self, zone: Tz, problems: &Problems) -> Vec<String> {
        let record = &mut self.record;
        let schema = record.schema(zone);
        for at in 0..record.fields.len() {
            let Some(sql) = record.fields[at].sql.clone() else { continue };
            let formula = problems.keep(RowExpression::compile(&sql, &schema, zone));
            let is_read = |field: &&Field| formula.iter().any(|formula| formula.columns().contains(&field.name));
            if let Some(later) = record.fields[at + 1..].iter().filter(is_read).find(|field| field.sql.is_some()) {
                problems
                    .add(&sql.place, format!("`{}` is computed further down; move it above this field", later.name));
            }
            if formula.as_ref().is_some_and(|formula| formula.data_type().is_floating()) {
                problems.add(&sql.place, "this gives a floating-point number, which is not exact; cast it to DECIMAL");
            }
            record.fields[at].formula = formula;
        }
        record.filter = self.filter.as_ref().and_then(|sql| problems.keep(condition(sql, &schema, zone)));
        let rules = self.rules.iter().chain(record.table.iter().flat_map(|table| &table.rules));
        let check = |rule: &RowRule| {
            Some(Check { refuse: problems.keep(condition(&rule.when, &schema, zone))?, rule: rule.clone() })
        };
        record.checks = rules.filter_map(check).collect();
        let formulas = record.fields.iter().filter_map(|field| field.formula.as_ref());
        let expressions = formulas.chain(&record.filter).chain(record.checks.iter().map(|check| &check.refuse));
        let marking = record.marks.when.iter().map(|(at, _)| record.fields[*at].name.clone());
        expressions.flat_map(|expression| expression.columns().to_vec()).chain(marking).collect()
    }
}

fn condition(sql: &Sql, schema: &SchemaRef, zone: Tz) -> Result<RowExpression> {
    let expression = RowExpression::compile(sql, schema, zone)?;
    if *expression.data_type() != DataType::Boolean {
        return Err(Problem::new("expected a condition here, which is true or false").at(&sql.place).failed());
    }
    Ok(expression)
}

fn shape(fields: &Fields, layout: Layout, problems: &Problems) -> Shape {
    let foreign: &[&str] =
        if layout == Layout::Xml { &["starts", "pattern", "line", "when", "length"] } else { &["path"] };
    for key in foreign.iter().filter(|key| fields.get(key).is_some()) {
        problems.add(fields.place(), format!("`{key}` does not go with this mapping's format"));
    }
    match (layout, fields.get("pattern").and_then(|node| Pattern::read(node, problems))) {
        (Layout::Xml, _) => {
            let path = fields.required("path").and_then(|node| XmlPath::read(node, problems));
            if path
                .as_ref()
                .is_some_and(|path| path.up > 0 || path.steps.last().is_none_or(|step| step.starts_with('@')))
            {
                problems.add(fields.place(), "`path` must lead down to an element");
            }
            Shape::Xml(path.unwrap_or(XmlPath { up: 0, steps: Vec::new() }))
        }
        (_, Some(pattern)) => Shape::Pattern(pattern),
        (Layout::Headed, _) => Shape::Headed,
        (Layout::Cells, _) => Shape::Cells,
        (Layout::Fixed, _) => Shape::Fixed,
    }
}

/// The entries of a map, or of a list whose items are names and maps.
fn named_items(items: &[Node], problems: &Problems) -> Vec<(Name, Node)> {
    let mut named = Vec::new();
    for item in items {
        if item.is_map() {
            let entries = item.entries(problems).iter();
            named.extend(
                entries.map(|entry| {
                    (Name { text: entry.key.to_string(), place: entry.place.clone() }, entry.value.clone())
                }),
            );
        } else {
            named.extend(Name::read(item, problems).map(|name| (name, Node::empty(&item.place))));
        }
    }
    named
}
