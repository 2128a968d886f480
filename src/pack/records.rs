//! A report's record file: the fixed-width or delimited lines that another system reads.

use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8};
use indexmap::IndexMap;

use super::{Choice, Criterion, Pack, RECORD_COUNT, Shape, Shown, Source, Template};
use crate::yaml::{Fields, Node, Place, Problems};

/// The id of the one band that a list has.
pub const LIST_BAND: &str = "list";

const KEYS: [&str; 9] = ["file", "separator", "quote", "line_end", "encoding", "tags", "header", "bands", "trailer"];
const FIELD_KEYS: [&str; 15] = [
    "value", "text", "tag", "width", "align", "pad", "cut", "decimals", "implied", "dates", "codes", "label", "given",
    "empty", "required",
];

#[derive(Debug)]
pub struct Records {
    /// The first name whose values are all there is used.
    pub file_names: Vec<Template>,
    /// With none, the fields have fixed widths.
    pub separator: Option<String>,
    /// Text that holds the separator goes in quotes. Otherwise it is an error.
    pub quotes: bool,
    pub line_end: &'static str,
    pub charset: Charset,
    /// Each kind of record is announced by a line of its fields' tags.
    pub has_tags: bool,
    pub header: Vec<Field>,
    /// The record that each band's rows become. Other bands are not written.
    pub bands: IndexMap<String, Vec<Field>>,
    pub trailer: Vec<Field>,
}

#[derive(Debug, Clone, Copy)]
pub enum Charset {
    Ascii,
    Other(&'static Encoding),
}

#[derive(Debug)]
pub struct Field {
    pub name: String,
    pub place: Place,
    pub tag: String,
    pub filling: Filling,
    /// In bytes. Between separators it is only a limit, unless there is a `pad`.
    pub width: Option<usize>,
    pub aligns_right: Option<bool>,
    pub pad: Option<u8>,
    /// Text may lose its end. A number never does.
    pub may_cut: bool,
    pub decimals: Option<u8>,
    /// The decimal point is left out.
    pub implied: bool,
    /// The spelling of a date or time.
    pub dates: Option<String>,
    /// What to write in place of these values.
    pub codes: IndexMap<String, String>,
    /// What to write in place of any value, and of none.
    pub given: Option<String>,
    pub empty: Option<String>,
    pub required: bool,
}

#[derive(Debug)]
pub enum Filling {
    /// The first of these that is not empty.
    Value(Vec<Source>),
    Text(Template),
}

impl Field {
    pub fn sources(&self) -> Vec<&Source> {
        match &self.filling {
            Filling::Value(sources) => sources.iter().collect(),
            Filling::Text(template) => template.sources().collect(),
        }
    }
}

impl Records {
    /// The band whose rows `sum(column)` adds up: the only section that has the column in its record.
    pub fn summed_band(&self, column: &str) -> Option<&str> {
        let has_it =
            |field: &Field| field.sources().iter().any(|s| matches!(s, Source::Column(name) if name == column));
        let bands = self.bands.iter().filter(|(id, fields)| !id.contains('.') && fields.iter().any(has_it));
        itertools::Itertools::exactly_one(bands).ok().map(|(id, _)| id.as_str())
    }

    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        self.header.iter().chain(self.bands.values().flatten()).chain(&self.trailer)
    }
}

pub(super) struct Reader<'a> {
    pub pack: &'a Pack,
    pub criteria: &'a [Criterion],
    pub shape: &'a Shape,
    pub problems: &'a Problems,
}

impl Reader<'_> {
    pub fn read(&self, node: &Node) -> Choice<Arc<Records>> {
        let node = self.pack.vocabulary.resolve(node, |_| None, self.problems);
        Choice::read(&node, &KEYS, self.criteria, self.problems, |node| Arc::new(self.records(node)))
    }

    fn records(&self, node: &Node) -> Records {
        let problems = self.problems;
        let fields = node.fields(&KEYS, problems);
        let line_ends = [("lf", "\n"), ("crlf", "\r\n"), ("none", "")];
        let bands = fields.required("bands").map_or(&[][..], |bands| bands.entries(problems));
        let records = Records {
            file_names: fields
                .items("file")
                .iter()
                .filter_map(|name| Template::read(name, self.criteria, problems))
                .collect(),
            separator: fields.text("separator").filter(|separator| !separator.is_empty()),
            quotes: fields.flag("quote"),
            line_end: fields
                .get("line_end")
                .and_then(|end| end.choice("line end", &line_ends, problems))
                .unwrap_or("\n"),
            charset: self.charset(&fields),
            has_tags: fields.flag("tags"),
            header: self.record(fields.get("header")),
            bands: bands.iter().map(|band| (band.key.to_string(), self.record(Some(&band.value)))).collect(),
            trailer: self.record(fields.get("trailer")),
        };
        let known = self.bands();
        for (band, record) in bands.iter().zip(records.bands.values()) {
            match known.get(&*band.key) {
                Some(columns) => record.iter().for_each(|field| self.check_field(&records, field, columns)),
                None => problems.unknown(&band.place, "band", &band.key, known.keys().map(String::as_str)),
            }
        }
        records.header.iter().chain(&records.trailer).for_each(|field| self.check_field(&records, field, &[]));
        for name in &records.file_names {
            name.sources().for_each(|source| self.check_source(&records, source, &name.place, &[]));
        }
        if records.separator.is_none() && (records.has_tags || records.quotes) {
            problems.add(&node.place, "`tags` and `quote` need a `separator`");
        }
        records
    }

    fn charset(&self, fields: &Fields) -> Charset {
        let Some(label) = fields.text("encoding") else { return Charset::Other(UTF_8) };
        match Encoding::for_label(label.as_bytes()) {
            _ if label.eq_ignore_ascii_case("ascii") => Charset::Ascii,
            Some(encoding) if encoding == UTF_8 || encoding.is_single_byte() => Charset::Other(encoding),
            _ => {
                self.problems.unknown(
                    fields.place(),
                    "encoding",
                    &label,
                    ["utf-8", "ascii", "windows-1252", "iso-8859-7"],
                );
                Charset::Ascii
            }
        }
    }

    /// The columns that each band's rows can have.
    fn bands(&self) -> IndexMap<String, Vec<&str>> {
        fn names(columns: &[Shown]) -> Vec<&str> {
            columns.iter().map(|shown| shown.name.text.as_str()).collect()
        }
        let mut bands = IndexMap::new();
        match self.shape {
            Shape::List(listing, _) => bands.extend([(LIST_BAND.into(), names(&listing.columns))]),
            Shape::Statement(root) => {
                for section in root.all() {
                    bands.extend(section.band_ids().into_iter().map(|id| {
                        let counts = id.ends_with(".footer") || id.ends_with(".total");
                        (id, names(&section.columns).into_iter().chain(counts.then_some(RECORD_COUNT)).collect())
                    }));
                }
            }
            Shape::Summary(_) | Shape::Record(_) => {}
        }
        bands
    }

    fn record(&self, list: Option<&Node>) -> Vec<Field> {
        let Self { pack, criteria, problems, .. } = *self;
        let field = |used: super::vocabulary::Use| {
            let node = pack.vocabulary.resolve(&used.changes, |_| None, problems);
            let fields = node.fields(&FIELD_KEYS, problems);
            let source = |text: &String| Source::parse(text, &used.place, criteria, problems);
            let filling = match (fields.get("text"), fields.get("value")) {
                (Some(text), _) => Filling::Text(Template::read(text, criteria, problems)?),
                (None, Some(_)) => Filling::Value(fields.texts("value").iter().filter_map(source).collect()),
                (None, None) => Filling::Value(vec![Source::Column(used.name.clone())]),
            };
            let pad = fields.text("pad").map(|pad| match pad.as_bytes() {
                [byte @ b' '..=b'~'] => *byte,
                _ => {
                    problems.add(&used.place, "`pad` is one ASCII character");
                    b' '
                }
            });
            let sides = [("left", false), ("right", true)];
            let pair = |entry: &crate::yaml::Entry| Some((entry.value.text(problems)?.into(), entry.key.to_string()));
            Some(Field {
                tag: fields.text("tag").unwrap_or_else(|| used.name.clone()),
                filling,
                width: fields.number::<u16>("width").map(usize::from),
                aligns_right: fields.get("align").and_then(|side| side.choice("side", &sides, problems)),
                pad,
                may_cut: fields.flag("cut"),
                decimals: fields.number("implied").or_else(|| fields.number("decimals")),
                implied: fields.get("implied").is_some(),
                dates: fields.text("dates"),
                codes: self
                    .labels(&used.name, &fields)
                    .chain(fields.entries("codes").iter().filter_map(pair))
                    .collect(),
                given: fields.text("given"),
                empty: fields.text("empty"),
                required: fields.flag("required"),
                name: used.name.clone(),
                place: used.place.clone(),
            })
        };
        pack.vocabulary.uses(list, problems).into_iter().filter_map(field).collect()
    }

    /// The codes of a field's column with their labels, if it asks for those.
    fn labels(&self, name: &str, fields: &Fields) -> impl Iterator<Item = (String, String)> {
        let name = fields.texts("value").pop().unwrap_or_else(|| name.into());
        let columns: Vec<&Shown> = match self.shape {
            _ if !fields.flag("label") => return Vec::new().into_iter(),
            Shape::List(listing, _) => listing.columns.iter().collect(),
            Shape::Statement(root) => root.all().into_iter().flat_map(|section| &section.columns).collect(),
            Shape::Summary(_) | Shape::Record(_) => Vec::new(),
        };
        let codes =
            columns.into_iter().filter(|shown| shown.name.text == name).find_map(|shown| shown.column.codes.clone());
        if codes.is_none() {
            self.problems.add(fields.place(), format!("`label` needs `{name}` to be a column with codes"));
        }
        let values = codes.iter().flat_map(|list| &list.values);
        values.map(|(code, known)| (code.clone(), known.label.clone())).collect::<Vec<_>>().into_iter()
    }

    fn check_field(&self, records: &Records, field: &Field, columns: &[&str]) {
        if field.width.is_none() && (records.separator.is_none() || field.pad.is_some()) {
            self.problems.add(&field.place, format!("`{}` needs a `width`", field.name));
        }
        field.sources().into_iter().for_each(|source| self.check_source(records, source, &field.place, columns));
    }

    fn check_source(&self, records: &Records, source: &Source, place: &Place, columns: &[&str]) {
        match source {
            Source::Column(name) if !columns.contains(&name.as_str()) => {
                self.problems.unknown(place, "column of this band", name, columns.iter().copied());
            }
            Source::Count(Some(band)) if !records.bands.contains_key(band) => {
                self.problems.unknown(place, "band", band, records.bands.keys().map(String::as_str));
            }
            Source::Sum(column) if records.summed_band(column).is_none() => {
                self.problems
                    .add(place, format!("`sum({column})` needs the column in the record of exactly one section"));
            }
            _ => {}
        }
    }
}
