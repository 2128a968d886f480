//! Mappings: how the records of a file become rows of tables. `docs/loading.md` has the language.
//!
//! A file in a table's own form is read by a mapping too, one that [`Mapping::own_form`] makes.

mod control;
mod field;
mod offer;
mod pattern;
mod record;

use std::sync::Arc;

use encoding_rs::Encoding;

pub use control::{Control, Figure};
pub use field::{Field, Source};
pub use offer::{Offer, tables_in};
pub use pattern::{Pattern, XmlPath};
pub use record::{Check, Record, Shape};

use self::field::Spellings;
use self::record::Draft;
use super::decode::encoding_named;
use crate::error::Result;
use crate::pack::{Name, Pack, Table};
use crate::yaml::{Fields, Node, Problems};

const KEYS: [&str; 17] = [
    "description",
    "like",
    "files",
    "namespace",
    "format",
    "header",
    "encoding",
    "separator",
    "quotes",
    "sheet",
    "positions",
    "missing",
    "dates",
    "decimal",
    "later_wins",
    "records",
    "controls",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// The main record's columns have names, in any format that can give them some.
    Headed,
    /// Delimited, without a header.
    Cells,
    Fixed,
    Xml,
}

/// What the positions of a fixed-width record count.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Characters,
    Bytes,
}

#[derive(Debug, Clone)]
pub struct Mapping {
    /// None for a table's own form.
    pub name: Option<String>,
    pub pack: Arc<Pack>,
    pub layout: Layout,
    pub files: Vec<Pattern>,
    pub encoding: Option<&'static Encoding>,
    pub separator: Option<u8>,
    pub quotes: bool,
    pub sheet: Option<String>,
    pub positions: Option<Unit>,
    pub later_wins: bool,
    /// In the order in which a line is tried against them. The main record is the last.
    pub records: Vec<Record>,
    pub controls: Vec<Control>,
}

/// Notes every mistake in a pack's mappings.
pub fn check_mappings(pack: &Arc<Pack>, problems: &Problems) {
    for offer in Offer::all_in(pack, problems) {
        Mapping::read(&offer, pack, problems);
    }
}

pub fn separator_named(name: &str) -> Result<u8, String> {
    match name.as_bytes() {
        b"tab" | b"\\t" | b"\t" => Ok(b'\t'),
        [byte] if byte.is_ascii() && !byte.is_ascii_alphanumeric() && !b"\"\n\r ".contains(byte) => Ok(*byte),
        _ => Err("expected one sign, such as ; or ~, or the word tab".into()),
    }
}

impl Mapping {
    fn new(pack: &Arc<Pack>, layout: Layout, records: Vec<Record>) -> Self {
        Self {
            name: None,
            pack: Arc::clone(pack),
            layout,
            files: Vec::new(),
            encoding: None,
            separator: None,
            quotes: true,
            sheet: None,
            positions: None,
            later_wins: false,
            records,
            controls: Vec::new(),
        }
    }

    pub fn own_form(pack: &Arc<Pack>, table: &Arc<Table>) -> Result<Self> {
        let (mut draft, problems) =
            (Draft::new(&table.name, Some(Arc::clone(table)), Shape::Headed), Problems::default());
        draft.add_other_fields(&Spellings::default());
        draft.compile(pack.time_zone, &problems);
        problems.finish().map(|()| Self::new(pack, Layout::Headed, vec![draft.record]))
    }

    pub fn read(offer: &Offer, pack: &Arc<Pack>, problems: &Problems) -> Self {
        let fields = offer.node.fields(&[&KEYS[..], &record::KEYS].concat(), problems);
        let layout = read_layout(&fields, problems);
        let mut drafts = read_records(&fields, layout, pack, problems);
        let mut records: Vec<&mut Record> = drafts.iter_mut().map(|draft| &mut draft.record).collect();
        let controls: Vec<Control> =
            fields.items("controls").iter().filter_map(|node| Control::read(node, &mut records, problems)).collect();
        let mut used = resolve_references(&mut records, &offer.files, problems);
        used.extend(controls.iter().flat_map(Control::summed));
        for (at, draft) in drafts.iter_mut().enumerate() {
            let read_by_sql = draft.compile(pack.time_zone, problems);
            let is_used = |name: &&Name| {
                read_by_sql.contains(&name.text)
                    || draft.record.position(&name.text).is_some_and(|field| used.contains(&(at, field)))
            };
            // A field that nothing reads is a misspelt column, whose values would be lost.
            for unused in draft.helpers.iter().filter(|name| !is_used(name)) {
                let columns = draft.record.table.iter().flat_map(|table| table.column_names());
                problems.unknown(&unused.place, "column", &unused.text, columns);
            }
        }
        let units = [("characters", Unit::Characters), ("bytes", Unit::Bytes)];
        Self {
            name: Some(offer.name.clone()),
            files: offer.files.clone(),
            encoding: setting(&fields, "encoding", encoding_named, problems),
            separator: setting(&fields, "separator", separator_named, problems),
            quotes: fields.get("quotes").is_none() || fields.flag("quotes"),
            sheet: fields.text("sheet"),
            positions: fields.get("positions").and_then(|node| node.choice("unit", &units, problems)),
            later_wins: fields.flag("later_wins"),
            controls,
            ..Self::new(pack, layout, drafts.into_iter().map(|draft| draft.record).collect())
        }
    }

    /// The record whose fields are found by name, and its position.
    pub fn headed(&self) -> Option<(usize, &Record)> {
        self.records.iter().enumerate().find(|(_, record)| matches!(record.shape, Shape::Headed))
    }

    pub fn tables(&self) -> impl Iterator<Item = &Arc<Table>> {
        self.records.iter().filter_map(|record| record.table.as_ref())
    }
}

fn setting<T>(fields: &Fields, key: &str, read: fn(&str) -> Result<T, String>, problems: &Problems) -> Option<T> {
    let node = fields.get(key)?;
    read(node.text(problems)?).map_err(|cause| problems.add(&node.place, cause)).ok()
}

fn read_layout(fields: &Fields, problems: &Problems) -> Layout {
    let formats = [("delimited", Layout::Headed), ("fixed", Layout::Fixed), ("xml", Layout::Xml)];
    let layout =
        fields.get("format").and_then(|node| node.choice("format", &formats, problems)).unwrap_or(Layout::Headed);
    let has_header = fields.get("table").is_some() && (fields.get("header").is_none() || fields.flag("header"));
    if layout != Layout::Xml && fields.get("namespace").is_some() {
        problems.add(fields.place(), "`namespace` needs `format: xml`");
    }
    if layout != Layout::Headed && fields.get("header").is_some() {
        problems.add(fields.place(), "`header` is for delimited files; describe a header line under `records`");
    }
    if layout == Layout::Headed && !has_header { Layout::Cells } else { layout }
}

fn read_records(fields: &Fields, layout: Layout, pack: &Pack, problems: &Problems) -> Vec<Draft> {
    let spellings = Spellings::read(fields, &Spellings::default(), problems);
    let others_layout = if layout == Layout::Headed { Layout::Cells } else { layout };
    let other = |entry: &crate::yaml::Entry| {
        Draft::read(&entry.key, &entry.value.fields(&record::KEYS, problems), others_layout, pack, &spellings, problems)
    };
    let mut drafts: Vec<Draft> = fields.entries("records").iter().map(other).collect();
    let others_have_table = fields.entries("records").iter().any(|entry| entry.value.get("table").is_some());
    match fields.get("table").and_then(Node::as_scalar) {
        Some(table) => drafts.push(Draft::read(table, fields, layout, pack, &spellings, problems)),
        None if others_have_table && record::KEYS.iter().all(|key| fields.get(key).is_none()) => {}
        None => problems.add(fields.place(), "`table` is missing"),
    }
    let takes_any_line =
        |Draft { record, .. }: &&Draft| matches!(record.shape, Shape::Cells | Shape::Fixed) && record.marks.is_empty();
    if let Some(greedy) = drafts.iter().rev().skip(1).find(takes_any_line) {
        let name = &greedy.record.name;
        problems.add(
            fields.place(),
            format!("the record `{name}` needs `starts`, `pattern`, `line` or `when`, or it takes every line"),
        );
    }
    drafts
}

/// Settles what each `copy` refers to, and returns the fields that are copied.
fn resolve_references(records: &mut [&mut Record], files: &[Pattern], problems: &Problems) -> Vec<(usize, usize)> {
    let mut copied = Vec::new();
    for record in 0..records.len() {
        for field in 0..records[record].fields.len() {
            let Source::Reference(name) = records[record].fields[field].source.clone() else { continue };
            let source = resolve(&name, records, files, problems).unwrap_or_default();
            if let Source::Copied { record, field } = source {
                copied.push((record, field));
            }
            records[record].fields[field].source = source;
        }
    }
    copied
}

fn resolve(name: &Name, records: &[&mut Record], files: &[Pattern], problems: &Problems) -> Option<Source> {
    let parts = || files.iter().flat_map(Pattern::names).chain(["name", "line"]);
    match name.text.strip_prefix("file.") {
        Some("line") => return Some(Source::Line),
        Some(part) if parts().any(|known| known == part) => return Some(Source::FileName(part.into())),
        Some(part) => problems.unknown(&name.place, "part of the file's name", part, parts()),
        None => {
            let (record, field) = control::find_field(name, records, problems)?;
            if records[record].fields[field].is_in_record() {
                return Some(Source::Copied { record, field });
            }
            problems.add(&name.place, format!("`{}` is not read from its record, so it cannot be copied", name.text));
        }
    }
    None
}
