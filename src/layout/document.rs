//! A finished result, ready for any output format.

use std::sync::Arc;

use chrono::{DateTime, Utc};
use chrono_tz::Tz;

use super::{Band, Bands, RecordFile, Rows};
use crate::error::{Problem, Result};
use crate::pack::CodeList;
use crate::text::in_words;
use crate::value::{Type, Value};

/// The result of a report or query: its tables, and what they were made from.
#[derive(Debug)]
pub struct Document {
    /// The report's id, or `SQL`.
    pub(crate) report: String,
    pub(crate) title: String,
    pub(crate) criteria: Vec<StatedCriterion>,
    /// None for the operator, who sees everything.
    pub(crate) scope: Option<StatedScope>,
    pub(crate) snapshot: u64,
    /// When the snapshot was committed.
    pub(crate) snapshot_time: DateTime<Utc>,
    /// A hash of the pack's definitions.
    pub(crate) definitions: String,
    /// Timestamps are shown in this zone.
    pub(crate) time_zone: Tz,
    /// What a reader must know before trusting the figures, such as days with no load.
    pub(crate) warnings: Vec<String>,
    pub(crate) charts: Vec<super::Chart>,
    pub(crate) tables: Vec<Table>,
    /// None where the report declares no record file, or this run does not give its rows.
    pub(crate) records: Option<RecordFile>,
}

impl Document {
    /// Drops every table but the one with this id.
    ///
    /// # Errors
    ///
    /// An unknown id is refused, with the ids that there are.
    pub(crate) fn keep_table(&mut self, id: &str) -> Result<()> {
        if !self.tables.iter().any(|table| table.id == id) {
            let ids = in_words(self.tables.iter().map(|table| &table.id), "or");
            let problem = Problem::new(format!("--table {id} is not a table of this run of {}", self.report));
            return Err(problem.hint(format!("choose {ids}")).flag("table").refused());
        }
        self.tables.retain(|table| table.id == id);
        self.charts.retain(|chart| chart.tables.iter().all(|table| table == id));
        Ok(())
    }
}

/// A criterion as it was resolved.
#[derive(Debug, Clone)]
pub struct StatedCriterion {
    pub label: String,
    /// For people: `2026-03-01 to 2026-03-31`.
    pub shown: String,
    /// For machines: the flags that would ask for the same again.
    pub flags: Vec<StatedFlag>,
}

#[derive(Debug, Clone)]
pub struct StatedFlag {
    pub flag: String,
    pub values: Vec<String>,
    /// The flag can take several values, however many it was given.
    pub many: bool,
}

#[derive(Debug, Clone)]
pub struct StatedScope {
    pub party: String,
    /// For people: `NCBADEFFXXX (central bank)`.
    pub shown: String,
}

#[derive(Debug)]
pub struct Table {
    pub id: String,
    pub title: String,
    pub shape: Shape,
    pub columns: Vec<Column>,
    pub rows: Rows,
    /// What people call the number of rows of a list.
    pub count_label: Option<String>,
}

impl Table {
    pub fn new(id: &str, title: &str, shape: Shape, columns: Vec<Column>, rows: Rows) -> Self {
        Self { id: id.into(), title: title.into(), shape, columns, rows, count_label: None }
    }

    /// A list that shows all its rows.
    pub fn whole_list(id: &str, title: &str, columns: Vec<Column>, rows: Rows) -> Self {
        Self::new(id, title, Shape::List { matched: rows.count(), skipped: 0, details_column: None }, columns, rows)
    }

    /// The columns that the flat forms add after the table's own, to say what each row is.
    pub fn tag_ids(&self) -> &'static [&'static str] {
        match self.shape {
            Shape::Summary => &["row_kind"],
            Shape::Statement(_) => &["row_kind", "band"],
            Shape::List { .. } | Shape::Records => &[],
        }
    }

    /// A row's values under [`Self::tag_ids`].
    pub fn tags<'a>(&'a self, row: &'a Row) -> impl Iterator<Item = &'a str> {
        let tags = self.band(row).map_or([row.kind.name(), ""], |band| [band.kind.name(), &band.id]);
        tags.into_iter().take(self.tag_ids().len())
    }

    /// The band of a statement's row.
    pub fn band(&self, row: &Row) -> Option<&Band> {
        match (&self.shape, &row.kind) {
            (Shape::Statement(bands), RowKind::Band(band)) => bands.bands.get(*band),
            _ => None,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Shape {
    /// The flat forms add `row_kind`.
    Summary,
    List {
        /// Every row that matched, of which `rows` may be a part.
        matched: u64,
        /// Rows before the first one shown.
        skipped: u64,
        /// The position of the column whose value `--details` takes.
        details_column: Option<usize>,
    },
    /// Each row is a record. People see them side by side, with the columns as lines.
    Records,
    /// Each row is of one of these bands. People see it through `render::shown::ShownStatement`.
    Statement(Arc<Bands>),
}

#[derive(Debug, Clone)]
pub struct Column {
    pub id: String,
    pub label: String,
    /// The headings above it, outermost first. In a record, the one heading is its section.
    pub groups: Vec<String>,
    pub kind: Type,
    /// It identifies the row, so each panel of a wide table repeats it. Keys come first.
    pub is_key: bool,
    /// What people call a subtotal on this key, with `{}` for its value.
    pub subtotal_label: Option<String>,
    /// People see these labels in place of the codes.
    pub labels: Option<Arc<CodeList>>,
    /// People see no trailing zeros beyond these decimals.
    pub shown_decimals: u8,
    /// The figures are percentages: 12.5 means 12.5%.
    pub is_percent: bool,
    /// People see thousands separators, unless the number is only a name for something.
    pub has_separators: bool,
}

impl Column {
    /// A column with no headings, codes or special format.
    pub fn plain(id: &str, label: &str, kind: Type) -> Self {
        Self {
            id: id.into(),
            label: label.into(),
            groups: Vec::new(),
            kind,
            is_key: false,
            subtotal_label: None,
            labels: None,
            shown_decimals: kind.scale(),
            is_percent: false,
            has_separators: true,
        }
    }

    /// A column shown as its definition says. `kind` is the type that the plan gave it.
    pub fn defined(id: &str, definition: &crate::pack::Column, kind: Type) -> Self {
        Self {
            labels: definition.codes.clone().filter(|_| definition.shows_label),
            shown_decimals: definition.shown_decimals.unwrap_or(u8::MAX).min(kind.scale()),
            has_separators: definition.has_separators,
            ..Self::plain(id, &definition.label, kind)
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Row {
    pub kind: RowKind,
    /// One for each column. A key that a total sums over is `Null`.
    pub cells: Vec<Value>,
}

impl Row {
    pub fn detail(cells: Vec<Value>) -> Self {
        Self { kind: RowKind::Detail, cells }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum RowKind {
    Detail,
    /// With the positions of the keys that it keeps, since a kept key can be empty too.
    Subtotal(Vec<usize>),
    Total,
    /// In a statement, with the position of its band.
    Band(usize),
}

impl RowKind {
    /// Whether the row has a value of the key at `position`, as opposed to summing over it.
    pub fn keeps(&self, position: usize) -> bool {
        match self {
            Self::Detail | Self::Band(_) => true,
            Self::Subtotal(kept) => kept.contains(&position),
            Self::Total => false,
        }
    }

    /// The value of `row_kind`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Detail | Self::Band(_) => "detail",
            Self::Subtotal(_) => "subtotal",
            Self::Total => "total",
        }
    }
}
