//! A statement as people read it: a run of entries, which each format draws in its own way.

use std::borrow::Cow;
use std::convert::Infallible;

use chrono::NaiveTime;
use chrono_tz::Tz;

use super::{NONE, ShownColumn};
use crate::error::Result;
use crate::layout::{Band, BandKind, Bands, Block, Row, Table};
use crate::pack::{RECORD_COUNT, RowForm, Source, Template};
use crate::text::{counted, printable};
use crate::value::Value;

/// A table of [`crate::layout::Shape::Statement`].
pub struct ShownStatement<'a> {
    table: &'a Table,
    bands: &'a Bands,
    zone: Tz,
    /// Of the whole table, for captions.
    columns: Vec<ShownColumn<'a>>,
    /// One for each section, parents first.
    pub blocks: Vec<ShownBlock<'a>>,
}

pub struct ShownBlock<'a> {
    pub block: &'a Block,
    /// Each with its position in a row.
    pub columns: Vec<(usize, ShownColumn<'a>)>,
}

impl ShownBlock<'_> {
    /// Its rows stand under column headings. Otherwise they are labels and values.
    pub fn is_grid(&self) -> bool {
        matches!(self.block.form, RowForm::Grid)
    }

    pub fn title(&self) -> Cow<'_, str> {
        printable(&self.block.title)
    }
}

/// One row of a statement.
pub struct Entry<'e> {
    pub row: &'e Row,
    pub band: &'e Band,
    pub block: &'e ShownBlock<'e>,
    /// What goes before its values. A group's header is nothing else, and a row of a grid has none.
    pub caption: String,
    /// The row before belongs to another section, so a child's title and column headings are due.
    pub starts_run: bool,
}

impl Entry<'_> {
    pub fn value(&self, position: usize) -> &Value {
        self.row.cells.get(position).unwrap_or(&Value::Null)
    }

    /// The block's columns that this row shows, by their place in the block. A total shows only its figures.
    pub fn cells(&self) -> impl Iterator<Item = (usize, &ShownColumn<'_>, &Value)> {
        let shows = |position: &usize| match self.band.kind {
            BandKind::Header(_) => false,
            BandKind::Detail => true,
            BandKind::Opening | BandKind::Closing => self.block.block.balance == Some(*position),
            BandKind::Subtotal | BandKind::Total => self.block.block.totals.contains(position),
        };
        let columns = self.block.columns.iter().enumerate().filter(move |(_, (position, _))| shows(position));
        columns.map(|(place, (position, column))| (place, column, self.value(*position)))
    }

    /// The labels and texts of the cells that are not empty.
    pub fn pairs(&self) -> Vec<(String, String)> {
        let filled = self.cells().filter(|(_, _, value)| !value.is_null());
        filled.map(|(_, shown, value)| (printable(&shown.column.label).into(), shown.text(value).into())).collect()
    }

    /// Whether it stands out: headings, balances and totals do.
    pub fn is_strong(&self) -> bool {
        self.band.kind != BandKind::Detail || matches!(self.block.block.form, RowForm::Heading(_))
    }
}

impl<'a> ShownStatement<'a> {
    pub fn new(table: &'a Table, bands: &'a Bands, zone: Tz) -> Result<Self> {
        let columns = ShownColumn::all_of(table, zone)?;
        let block = |block: &'a Block| {
            let shown = |(position, column): &'a (usize, crate::layout::Column)| {
                let needed = columns.get(*position)?.decimals;
                Some((*position, ShownColumn { column, decimals: needed.max(column.shown_decimals), zone }))
            };
            ShownBlock { block, columns: block.columns.iter().filter_map(shown).collect() }
        };
        Ok(Self { blocks: bands.blocks.iter().map(block).collect(), table, bands, zone, columns })
    }

    pub fn for_each(&self, mut visit: impl FnMut(&Entry) -> Result<()>) -> Result<()> {
        let mut previous = None;
        self.table.rows.for_each(|row| {
            let Some(band) = self.table.band(row) else { return Ok(()) };
            let Some(block) = self.blocks.get(band.block) else { return Ok(()) };
            let caption = band.caption.as_ref().map(|caption| self.filled(caption, band, row)).unwrap_or_default();
            visit(&Entry { row, band, block, caption, starts_run: previous.replace(band.block) != Some(band.block) })
        })
    }

    fn filled(&self, caption: &Template, band: &Band, row: &Row) -> String {
        let cell = |id: &str| self.columns.iter().zip(&row.cells).find(|(shown, _)| shown.column.id == id);
        let is_of_a_group = matches!(band.kind, BandKind::Header(_) | BandKind::Subtotal);
        let time = |value, form: Option<&str>| spell_time(value, form?, self.zone);
        let Ok(text) = caption.fill::<Infallible>(|source, form| {
            let text = match source {
                // A group whose key is empty still needs a name.
                Source::Column(id) if is_of_a_group && cell(id).is_some_and(|(_, value)| value.is_null()) => {
                    Some(NONE.into())
                }
                Source::Column(id) => {
                    cell(id).map(|(shown, value)| time(value, form).unwrap_or_else(|| shown.text(value).into()))
                }
                Source::Parameter(name) => self
                    .bands
                    .parameters
                    .get(name)
                    .map(|value| time(value, form).unwrap_or_else(|| value.plain(self.zone))),
                _ => cell(RECORD_COUNT).map(|(shown, value)| match (value, form) {
                    (Value::Integer(count), Some(noun)) => counted(count.unsigned_abs(), noun),
                    _ => shown.text(value).into(),
                }),
            };
            Ok(text.unwrap_or_default())
        });
        printable(text.trim()).into()
    }
}

/// A date or timestamp in a spelling such as `DD-MM-YYYY hh:mm:ss`. Other values have none.
pub fn spell_time(value: &Value, spelling: &str, zone: Tz) -> Option<String> {
    const PARTS: [(&str, &str); 8] = [
        ("YYYY", "%Y"),
        ("YY", "%y"),
        ("MMM", "%b"),
        ("MM", "%m"),
        ("DD", "%d"),
        ("hh", "%H"),
        ("mm", "%M"),
        ("ss", "%S"),
    ];
    let at = match value {
        Value::Date(date) => date.and_time(NaiveTime::MIN),
        Value::Timestamp(at) => at.with_timezone(&zone).naive_local(),
        _ => return None,
    };
    let spell = |text: String, (part, form): &(&str, &str)| match text.contains(part) {
        true => text.replace(part, &at.format(form).to_string().to_uppercase()),
        false => text,
    };
    Some(PARTS.iter().fold(spelling.into(), spell))
}
