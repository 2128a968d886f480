//! A column: its type, its code list, the rules for its values, and how people see it.

use std::borrow::Cow;
use std::sync::Arc;

use chrono_tz::Tz;
use indexmap::IndexMap;

use super::vocabulary::Vocabulary;
use crate::text::{label_from_name, suggest};
use crate::value::{Decimal, Type, Value, parse_date, parse_timestamp};
use crate::yaml::{Fields, Node, Problems};

pub(super) const KEYS: [&str; 18] = [
    "type",
    "label",
    "description",
    "aliases",
    "codes",
    "show",
    "digits",
    "decimals",
    "shown_decimals",
    "thousands",
    "negative",
    "length",
    "max_length",
    "upper",
    "alphanumeric",
    "complete",
    "check_digit",
    "like",
];

const BASE_TYPES: [&str; 6] = ["text", "integer", "decimal", "date", "timestamp", "boolean"];

#[derive(Debug, Clone)]
pub struct Code {
    /// The code's part of a column id.
    pub id: String,
    pub label: String,
}

#[derive(Debug, Default)]
pub struct CodeList {
    pub values: IndexMap<String, Code>,
    /// Codes beyond the list are valid too.
    pub open: bool,
    /// Rows go in the list's order, not in ascending order.
    pub ordered: bool,
}

impl CodeList {
    pub(super) fn read(node: &Node, problems: &Problems) -> Self {
        let fields = node.fields(&["values", "open", "order"], problems);
        let mut values = IndexMap::new();
        let mut add = |code: &str, id: Option<String>, label: Option<String>| {
            let id = id.unwrap_or_else(|| code.to_lowercase());
            values.insert(code.to_string(), Code { id, label: label.unwrap_or_else(|| code.into()) });
        };
        match fields.required("values") {
            Some(map) if map.is_map() => {
                for entry in map.entries(problems) {
                    if entry.value.is_map() {
                        let code = entry.value.fields(&["id", "label"], problems);
                        add(&entry.key, code.text("id"), code.text("label"));
                    } else {
                        add(&entry.key, None, entry.value.as_scalar().map(String::from));
                    }
                }
            }
            list => list.iter().flat_map(|list| list.texts(problems)).for_each(|code| add(&code, None, None)),
        }
        let order = |node: &Node| node.choice("order", &[("listed", true), ("ascending", false)], problems);
        Self { values, open: fields.flag("open"), ordered: fields.get("order").and_then(order).unwrap_or(false) }
    }

    pub fn codes(&self) -> impl Iterator<Item = &str> {
        self.values.keys().map(String::as_str)
    }

    pub fn label<'a>(&'a self, code: &'a str) -> &'a str {
        self.values.get(code).map_or(code, |known| &known.label)
    }
}

#[derive(Debug)]
pub struct Column {
    pub name: String,
    pub label: String,
    pub description: String,
    pub aliases: Vec<String>,
    pub kind: Type,
    /// The name from `types`, or else the base type's.
    pub type_name: String,
    pub codes: Option<Arc<CodeList>>,
    /// People see a code's label, not the code.
    pub shows_label: bool,
    pub shown_decimals: Option<u8>,
    pub has_separators: bool,
    pub may_be_negative: bool,
    pub length: Option<usize>,
    pub max_length: Option<usize>,
    pub upper: bool,
    pub alphanumeric: bool,
    /// Text of the given length gains the suffix.
    pub completions: Vec<(usize, String)>,
    pub has_check_digit: bool,
    pub(super) node: Node,
}

impl Column {
    /// Whether [`Self::clean_text`] can change or refuse anything.
    pub fn has_text_rules(&self) -> bool {
        let limited = self.length.or(self.max_length).is_some();
        limited || self.codes.is_some() || self.upper || self.alphanumeric || !self.completions.is_empty()
    }

    /// Text as it is stored. The error completes a sentence that starts with the text.
    pub fn clean_text<'a>(&'a self, text: &'a str) -> Result<Cow<'a, str>, String> {
        if let Some(list) = &self.codes {
            if list.values.contains_key(text) {
                return Ok(Cow::Borrowed(text));
            }
            if let Some(code) = list.codes().find(|code| code.eq_ignore_ascii_case(text)) {
                return Ok(Cow::Borrowed(code));
            }
            if !list.open {
                let hint = suggest(text, list.codes()).map(|hint| format!(" ({hint})"));
                return Err(format!("is not a known code{}", hint.unwrap_or_default()));
            }
        }
        // A new code of an upper-case list must not split from itself by its case.
        let upper_list = || self.codes.iter().any(|list| list.codes().all(|code| !code.contains(char::is_lowercase)));
        let mut text = Cow::Borrowed(text);
        if text.bytes().any(|b| b.is_ascii_lowercase()) && (self.upper || upper_list()) {
            text.to_mut().make_ascii_uppercase();
        }
        if self.alphanumeric && !text.bytes().all(|b| b.is_ascii_alphanumeric()) {
            return Err("may hold only letters and digits".into());
        }
        let mut length = text.chars().count();
        if let Some((_, suffix)) = self.completions.iter().find(|(short, _)| *short == length) {
            text.to_mut().push_str(suffix);
            length += suffix.chars().count();
        }
        match (self.length, self.max_length) {
            (Some(wanted), _) if length != wanted => {
                let lengths = self.completions.iter().map(|(short, _)| *short).chain([wanted]);
                Err(format!("has {length} characters, not {}", crate::text::in_words(lengths, "or")))
            }
            (_, Some(most)) if length > most => Err(format!("has {length} characters, more than {most}")),
            _ => Ok(text),
        }
    }

    /// Whether cleaned text fails the column's Luhn check, where letters count as 10 to 35.
    pub fn fails_check_digit(&self, text: &str) -> bool {
        let from_the_right = text.chars().rev().filter_map(|c| c.to_digit(36));
        let digits = from_the_right.flat_map(|value| [Some(value % 10), (value > 9).then_some(value / 10)]).flatten();
        let weighted = digits.zip([1, 2].into_iter().cycle()).map(|(digit, weight)| digit * weight);
        self.has_check_digit && !weighted.map(|product| product / 10 + product % 10).sum::<u32>().is_multiple_of(10)
    }

    /// Reads a value in its clean spelling. The error completes a sentence that starts with the text.
    pub fn parse(&self, text: &str, zone: Tz) -> Result<Value, String> {
        let value = match self.kind {
            Type::Text => Value::Text(self.clean_text(text)?.into_owned()),
            Type::Integer => Value::Integer(text.parse().map_err(|_| "is not a whole number")?),
            Type::Decimal { precision, scale } => Value::Decimal(Decimal::parse(text, precision, scale)?),
            Type::Date => Value::Date(parse_date(text).ok_or("is not a date in the form YYYY-MM-DD")?),
            Type::Timestamp => Value::Timestamp(parse_timestamp(text, zone)?),
            Type::Boolean => match text.to_lowercase().as_str() {
                "true" | "yes" => Value::Boolean(true),
                "false" | "no" => Value::Boolean(false),
                _ => return Err("is not true or false".into()),
            },
        };
        if !self.may_be_negative && value.as_decimal().is_some_and(|number| number.units < 0) {
            return Err("is negative".into());
        }
        Ok(value)
    }
}

pub(super) fn read(name: &str, node: &Node, vocabulary: &Vocabulary, problems: &Problems) -> Arc<Column> {
    let resolved = vocabulary.resolve(node, |name| vocabulary.column_node(name), problems);
    let type_name = resolved.get("type").and_then(|node| node.text(problems)).unwrap_or("text").to_string();
    let full = match vocabulary.types.get(&type_name) {
        Some(named) => {
            let named = vocabulary.resolve(named, |name| vocabulary.types.get(name).cloned(), problems);
            named.overlaid(&resolved.without("type"))
        }
        None => resolved.clone(),
    };
    let fields = full.fields(&KEYS, problems);
    let codes = fields.get("codes").and_then(|node| match node.as_scalar() {
        Some(list) => vocabulary.codes.get(list).cloned().or_else(|| {
            problems.unknown(&node.place, "code list", list, vocabulary.codes.keys().map(String::as_str));
            None
        }),
        None => Some(Arc::new(CodeList::read(node, problems))),
    });
    let choice =
        |key: &str, choices: &[(&str, bool)]| fields.get(key)?.choice(&format!("`{key}` value"), choices, problems);
    let completion = |entry: &crate::yaml::Entry| {
        let length = entry.key.parse().map_err(|_| problems.add(&entry.place, "expected a length here")).ok()?;
        Some((length, entry.value.text(problems)?.to_string()))
    };
    let kind = read_type(&fields, vocabulary, problems);
    if codes.is_some() && kind != Type::Text {
        problems.add(fields.place(), format!("`{name}` has codes, so its type must be text"));
    }
    Arc::new(Column {
        name: name.into(),
        label: fields.text("label").unwrap_or_else(|| label_from_name(name)),
        description: fields.text("description").unwrap_or_default(),
        aliases: fields.texts("aliases"),
        kind,
        type_name,
        codes,
        shows_label: choice("show", &[("code", false), ("label", true)]).unwrap_or(false),
        shown_decimals: fields.number("shown_decimals"),
        has_separators: fields.get("thousands").is_none() || fields.flag("thousands"),
        may_be_negative: fields.get("negative").is_none() || fields.flag("negative"),
        length: fields.number("length"),
        max_length: fields.number("max_length"),
        upper: fields.flag("upper"),
        alphanumeric: fields.flag("alphanumeric"),
        completions: fields.entries("complete").iter().filter_map(completion).collect(),
        has_check_digit: choice("check_digit", &[("luhn", true)]).is_some(),
        node: resolved,
    })
}

fn read_type(fields: &Fields, vocabulary: &Vocabulary, problems: &Problems) -> Type {
    let Some(node) = fields.get("type") else { return Type::Text };
    match node.text(problems).unwrap_or("text") {
        "text" => Type::Text,
        "integer" => Type::Integer,
        "date" => Type::Date,
        "timestamp" => Type::Timestamp,
        "boolean" => Type::Boolean,
        "decimal" => {
            let count = |key| fields.required(key).and_then(|_| fields.number::<u8>(key));
            let (digits, scale) = (count("digits").unwrap_or(1), count("decimals").unwrap_or(0));
            let precision = digits.saturating_add(scale);
            if (1..=38).contains(&precision) {
                return Type::Decimal { precision, scale };
            }
            problems.add(&node.place, "`digits` and `decimals` must add up to between 1 and 38");
            Type::Decimal { precision: 38, scale: 0 }
        }
        other => {
            let known = BASE_TYPES.into_iter().chain(vocabulary.types.keys().map(String::as_str));
            problems.unknown(&node.place, "type", other, known);
            Type::Text
        }
    }
}
