//! One value of a record: where the file has it, and how it is spelled there.

use std::ops::Range;
use std::sync::Arc;

use super::pattern::XmlPath;
use super::record::Shape;
use crate::dialect::RowExpression;
use crate::load::grid::Kind;
use crate::load::limits;
use crate::load::spelling::date::Dates;
use crate::load::spelling::{DECIMAL_MARKS, Way};
use crate::pack::{Column, Name, Sql};
use crate::value::Type;
use crate::yaml::{Entry, Fields, Node, Problems};

const KEYS: [&str; 16] = [
    "from",
    "width",
    "copy",
    "value",
    "sql",
    "default",
    "optional",
    "codes",
    "missing",
    "dates",
    "decimal",
    "implied",
    "overpunch",
    "align",
    "repeated",
    "type",
];

/// The type of a number that is no column: room for any amount or quantity, and for sums of them.
pub const ANY_NUMBER: Type = Type::Decimal { precision: 34, scale: 14 };

#[derive(Debug, Clone, Default)]
pub enum Source {
    #[default]
    Nowhere,
    /// The header with its column's name, alias or label, if there is one.
    OwnHeader,
    /// The first of these headers that the file has.
    Headers(Vec<String>),
    /// A cell of a delimited record, from 0.
    Cell(usize),
    /// Characters of a fixed-width record, from 0.
    Span(Range<usize>),
    /// The first of these that has a value.
    Paths(Vec<XmlPath>),
    /// The part of its record's pattern that has its name.
    Captured,
    /// `file.NAME` or `RECORD.FIELD`, until the whole mapping has been read.
    Reference(Name),
    /// A field of the latest record of another kind.
    Copied {
        record: usize,
        field: usize,
    },
    /// The file's name, or a part of it.
    FileName(String),
    Line,
}

#[derive(Debug, Clone)]
pub struct Field {
    pub name: String,
    pub kind: Type,
    /// None for a value that is read but not stored.
    pub column: Option<Arc<Column>>,
    pub source: Source,
    pub sql: Option<Sql>,
    pub formula: Option<RowExpression>,
    /// Stands for an empty cell, and for every cell if the file lacks the field.
    pub default: Option<(String, Kind)>,
    /// The default comes from `--set`.
    pub is_set: bool,
    pub optional: bool,
    /// The file's codes, each with ours.
    pub codes: Vec<(String, String)>,
    pub missing: Vec<String>,
    pub dates: Option<Dates>,
    pub decimal: Option<Way>,
    pub implied: Option<u8>,
    pub overpunch: bool,
    /// Leading spaces belong to the value.
    pub keeps_indent: bool,
    /// Of an XML element that repeats, the first counts.
    pub takes_first: bool,
}

/// The spellings that a mapping states for all its fields, or a field for itself.
#[derive(Debug, Clone, Default)]
pub struct Spellings {
    missing: Vec<String>,
    dates: Option<Dates>,
    decimal: Option<Way>,
}

impl Spellings {
    pub fn read(fields: &Fields, outer: &Self, problems: &Problems) -> Self {
        let dates =
            |node: &Node| node.text(problems)?.parse().map_err(|cause: String| problems.add(&node.place, cause)).ok();
        let decimal = |node: &Node| node.choice("decimal mark", &DECIMAL_MARKS, problems);
        Self {
            missing: fields.get("missing").map_or_else(|| outer.missing.clone(), |node| node.texts(problems)),
            dates: fields.get("dates").and_then(dates).or_else(|| outer.dates.clone()),
            decimal: fields.get("decimal").and_then(decimal).or(outer.decimal),
        }
    }
}

impl Field {
    pub fn new(name: &str, column: Option<&Arc<Column>>, source: Source, spellings: Spellings) -> Self {
        Self {
            name: name.into(),
            kind: column.map_or(Type::Text, |column| column.kind),
            column: column.cloned(),
            source,
            sql: None,
            formula: None,
            default: None,
            is_set: false,
            optional: false,
            codes: Vec::new(),
            missing: spellings.missing,
            dates: spellings.dates,
            decimal: spellings.decimal,
            implied: None,
            overpunch: false,
            keeps_indent: false,
            takes_first: false,
        }
    }

    /// The way that the mapping or a flag prescribes for its numbers or dates.
    pub fn given_way(&self) -> Option<Way> {
        match &self.dates {
            _ if self.kind.is_number() => self.decimal,
            Some(Dates::Order(way)) => Some(*way),
            _ => None,
        }
    }

    /// Whether its own record holds it.
    pub fn is_in_record(&self) -> bool {
        use Source::{Captured, Cell, Headers, OwnHeader, Paths, Span};
        matches!(self.source, OwnHeader | Headers(_) | Cell(_) | Span(_) | Paths(_) | Captured)
    }

    /// Whether its SQL starts from the value that was read or set for it.
    pub fn refines_itself(&self) -> bool {
        self.formula.as_ref().is_some_and(|formula| formula.columns().contains(&self.name))
    }
}

/// Reads the fields of one record, in order.
pub struct FieldReader<'a> {
    pub shape: &'a Shape,
    pub spellings: &'a Spellings,
    pub problems: &'a Problems,
    /// The cell or character after the previous field.
    pub next: usize,
}

impl FieldReader<'_> {
    pub fn read(&mut self, name: &Name, node: &Node, column: Option<&Arc<Column>>) -> Field {
        let problems = self.problems;
        let spelled_out = if node.is_map() || node.is_empty() { node.clone() } else { only_key("from", node) };
        let fields = spelled_out.fields(&KEYS, problems);
        let source = self.source(name, &fields);
        let mut field = Field::new(&name.text, column, source, Spellings::read(&fields, self.spellings, problems));
        field.sql = fields.get("sql").and_then(|node| Sql::read(node, problems));
        field.default = fields.text("value").or_else(|| fields.text("default")).map(|text| (text, Kind::Stated));
        field.optional = fields.flag("optional") || field.default.is_some();
        let translation =
            |entry: &Entry| (entry.key.to_string(), entry.value.as_scalar().unwrap_or_default().to_string());
        field.codes = fields.entries("codes").iter().map(translation).collect();
        field.overpunch = fields.flag("overpunch");
        field.implied = fields.number("implied").or(field.overpunch.then_some(0));
        field.takes_first = self.choice(&fields, "repeated", &[("first", true), ("refused", false)]).unwrap_or(false);
        field.kind = self.kind(&field, &fields);
        let is_free_text = field.kind == Type::Text && !column.is_some_and(|column| column.has_text_rules());
        let is_left = self.choice(&fields, "align", &[("left", true), ("right", false)]).unwrap_or(true);
        field.keeps_indent = is_free_text && is_left && matches!(field.source, Source::Span(_));
        self.check_values(&field, name);
        field
    }

    fn choice<T: Copy>(&self, fields: &Fields, key: &str, choices: &[(&str, T)]) -> Option<T> {
        fields.get(key)?.choice(&format!("`{key}` value"), choices, self.problems)
    }

    fn kind(&self, field: &Field, fields: &Fields) -> Type {
        use Type::{Boolean, Date, Integer, Text, Timestamp};
        let types = [
            ("text", Text),
            ("integer", Integer),
            ("decimal", ANY_NUMBER),
            ("date", Date),
            ("timestamp", Timestamp),
            ("boolean", Boolean),
        ];
        match (self.choice(fields, "type", &types), &field.column) {
            (Some(_), Some(column)) => {
                self.problems.add(fields.place(), format!("`{}` takes its type from the table", field.name));
                column.kind
            }
            (Some(kind), None) => kind,
            (None, None) if field.implied.is_some() => ANY_NUMBER,
            (None, _) => field.kind,
        }
    }

    fn check_values(&self, field: &Field, name: &Name) {
        if field.implied.is_some() && !field.kind.is_number() {
            self.problems.add(&name.place, format!("`{}` is not a number, so it has no decimals or sign", name.text));
        }
        let Some(column) = &field.column else { return };
        let ours = field.codes.iter().map(|(_, ours)| ours).chain(field.default.iter().map(|(text, _)| text));
        for text in ours.filter(|text| !text.is_empty()) {
            if let Err(cause) = column.parse(text, chrono_tz::UTC) {
                self.problems.add(&name.place, format!("{}: `{text}` {cause}", name.text));
            }
        }
    }

    fn source(&mut self, name: &Name, fields: &Fields) -> Source {
        let problems = self.problems;
        let given: Vec<&str> =
            ["from", "width", "copy", "value"].into_iter().filter(|key| fields.get(key).is_some()).collect();
        if let [one, other, ..] = given[..] {
            problems.add(&name.place, format!("`{one}` and `{other}` cannot go together"));
        }
        let wrong = |message: &str| {
            problems.add(&name.place, format!("{}: {message}", name.text));
            Source::Nowhere
        };
        match (given.first().copied(), self.shape) {
            (Some("copy"), _) => fields
                .get("copy")
                .and_then(|node| Name::read(node, problems))
                .map_or(Source::Nowhere, Source::Reference),
            (Some("value"), _) => Source::Nowhere,
            (None, Shape::Headed) if fields.get("sql").is_some() => Source::Nowhere,
            (None, Shape::Headed) => Source::OwnHeader,
            (None, _) if fields.get("sql").is_some() => Source::Nowhere,
            (Some("width"), Shape::Fixed) => match fields.number::<usize>("width") {
                Some(width @ 1..=limits::RECORD_BYTES) => self.span(self.next..self.next + width),
                _ => wrong("`width` must be a number of characters"),
            },
            (Some("width"), _) => wrong("`width` is for `format: fixed`"),
            (None, Shape::Pattern(pattern)) if pattern.names().any(|part| part == name.text) => Source::Captured,
            (_, Shape::Pattern(_)) => wrong("the record's pattern must name it"),
            (None, Shape::Cells) => self.cell(self.next),
            (None, _) if fields.get("default").is_some() => Source::Nowhere,
            (None, Shape::Fixed) => wrong("it needs its positions, such as `from: 10-19`, or a `width`"),
            (None, Shape::Xml(_)) => wrong("it needs a path, such as `from: Amt/@Ccy`"),
            (_, Shape::Headed) => Source::Headers(fields.texts("from")),
            (_, Shape::Xml(_)) => {
                Source::Paths(fields.items("from").iter().filter_map(|node| XmlPath::read(node, problems)).collect())
            }
            (_, Shape::Cells) => match fields.text("from").and_then(|text| text.parse::<usize>().ok()) {
                Some(number @ 1..=limits::COLUMNS) => self.cell(number - 1),
                _ => wrong("without a header, `from` is the cell's number, from 1"),
            },
            (_, Shape::Fixed) => match fields.text("from").as_deref().and_then(positions) {
                Some(span) => self.span(span),
                None => wrong("`from` is its first and last position, from 1, such as 10-19"),
            },
        }
    }

    fn cell(&mut self, index: usize) -> Source {
        self.next = index + 1;
        Source::Cell(index)
    }

    fn span(&mut self, span: Range<usize>) -> Source {
        self.next = span.end;
        Source::Span(span)
    }
}

fn positions(text: &str) -> Option<Range<usize>> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let (first, last) = (first.trim().parse::<usize>().ok()?.checked_sub(1)?, last.trim().parse().ok()?);
    (first < last && last <= limits::RECORD_BYTES).then_some(first..last)
}

fn only_key(key: &str, value: &Node) -> Node {
    let entry = Entry { key: key.into(), place: value.place.clone(), value: value.clone() };
    Node { place: value.place.clone(), content: crate::yaml::Content::Map([entry].into()) }
}
