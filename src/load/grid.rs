//! A block of rows as untyped cells: what every format is read into.

use datafusion::arrow::array::{Array, ArrayRef, AsArray};
use datafusion::arrow::datatypes::{DataType, Float32Type, Float64Type};

use super::findings::{BadRow, Fault, Remarks};
use super::spelling::number::{float_text, significant_digits};
use crate::error::Result;
use crate::value::cast_exactly;

/// The text that makes a block worth a thread's while, and still fits its cache.
pub const BLOCK_BYTES: usize = 1 << 20;

/// What the file itself says that a cell is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Kind {
    /// Text in any spelling.
    #[default]
    Text,
    /// A typed value, in the clean spelling.
    Exact,
    /// Not from the file but from its mapping or a flag, in the clean spelling.
    Stated,
    /// A binary floating-point number, in plain digits.
    Float,
    /// A spreadsheet's date or time, in the clean spelling.
    Calendar,
    /// No value: the text says why.
    Broken,
}

/// A stretch of a grid's text.
#[derive(Debug, Clone, Copy, Default)]
pub struct Cell {
    start: u32,
    end: u32,
    pub kind: Kind,
}

impl Cell {
    /// Offsets fit, since a grid with more text than they can address is refused before it is read.
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32, kind: Kind::Text }
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn of(self, text: &str) -> &str {
        text.get(self.range()).unwrap_or_default()
    }
}

#[derive(Debug, Default)]
pub struct Grid {
    /// Which of the mapping's records the rows are.
    pub record: usize,
    pub text: String,
    /// The cells of each of the record's fields; none for a field that the file lacks.
    pub fields: Vec<Vec<Cell>>,
    pub lines: Vec<u64>,
    /// Each row as the file has it, if the file is made of lines.
    pub originals: Vec<Cell>,
    /// Rows that could not be cut into cells.
    pub malformed: Vec<BadRow>,
    pub remarks: Remarks,
    /// Its text may be wrapped, so that a spreadsheet leaves it alone.
    pub is_guarded: bool,
}

impl Grid {
    pub fn new(record: usize, fields: usize) -> Self {
        Self { record, fields: vec![Vec::new(); fields], ..Self::default() }
    }

    pub fn store(&mut self, text: &str, kind: Kind) -> Cell {
        let start = self.text.len();
        self.text.push_str(text);
        Cell { kind, ..Cell::new(start, self.text.len()) }
    }

    pub fn push(&mut self, field: usize, text: &str, kind: Kind) {
        let cell = self.store(text, kind);
        self.fields[field].push(cell);
    }

    pub fn refuse(&mut self, line: u64, original: &str, fault: Fault) {
        self.malformed.push(BadRow { line, original: original.into(), faults: vec![fault] });
    }

    pub fn is_full(&self) -> bool {
        self.text.len() >= BLOCK_BYTES || self.lines.len() + self.malformed.len() >= 8192
    }

    /// Makes a typed column the cells of `field`, so that it meets the same checks as text does.
    pub fn set_array(&mut self, field: usize, array: &ArrayRef) -> Result<()> {
        self.fields[field].clear();
        let floats: Vec<Option<String>> = match array.data_type() {
            DataType::Dictionary(_, values) => return self.set_array(field, &cast_exactly(array, values)?),
            DataType::Float64 => array.as_primitive::<Float64Type>().iter().map(|n| n.map(float_text)).collect(),
            DataType::Float32 => array.as_primitive::<Float32Type>().iter().map(|n| n.map(narrow_float_text)).collect(),
            other => {
                let is_text =
                    matches!(other, DataType::Utf8 | DataType::LargeUtf8 | DataType::Utf8View) || other.is_binary();
                let kind = if is_text { Kind::Text } else { Kind::Exact };
                for text in cast_exactly(array, &DataType::Utf8View)?.as_string_view() {
                    self.push(field, text.unwrap_or_default(), kind);
                }
                return Ok(());
            }
        };
        for text in floats {
            let text = text.unwrap_or_default();
            self.push(field, &text, if text.contains(' ') { Kind::Broken } else { Kind::Float });
        }
        Ok(())
    }

    /// A row for the rejects file: its line, or else its cells by name.
    pub fn original<'a>(&self, row: usize, names: impl Iterator<Item = &'a str>) -> String {
        if let Some(original) = self.originals.get(row) {
            return original.of(&self.text).into();
        }
        let cells = names.zip(&self.fields).filter_map(|(name, cells)| Some((name, cells.get(row)?.of(&self.text))));
        let filled = cells.filter(|(_, text)| !text.is_empty()).map(|(name, text)| (name.to_string(), text.into()));
        serde_json::Value::Object(filled.collect()).to_string()
    }
}

/// A 32-bit float keeps six digits, so one that shows more has lost some.
fn narrow_float_text(number: f32) -> String {
    let text = number.to_string();
    if significant_digits(&text) > 6 { format!("is a 32-bit float near {text}, which is not exact") } else { text }
}

fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\0' | '\u{1a}' | '\u{200b}' | '\u{feff}')
}

/// Text without the padding around it.
#[inline]
pub fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [] | [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => text,
        _ => text.trim_matches(is_padding),
    }
}

pub fn trim_end(text: &str) -> &str {
    text.trim_end_matches(is_padding)
}

pub fn is_blank(text: &str) -> bool {
    trim(text).is_empty()
}
