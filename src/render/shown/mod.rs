//! What people read, in every format that is made for them: cell text, headings, total labels and provenance.
//!
//! Text from here is free of control characters. Escaping it for a page is the format's job.

mod statement;

use std::borrow::Cow;
use std::ops::Range;

use chrono::{DateTime, Timelike, Utc};
use chrono_tz::Tz;
use itertools::Itertools;

pub use self::statement::{Entry, ShownBlock, ShownStatement, spell_time};
use crate::error::Result;
use crate::layout::{Column, Document, Row, RowKind, Shape, Table};
use crate::text::{counted, printable, thousands};
use crate::value::{Decimal, Type, Value};

/// Stands in for a statement without rows.
pub const NO_ROWS: &str = "Nothing matches these criteria.";

/// Stands in for an empty key.
const NONE: &str = "(none)";

/// A column, with the decimals that its values need.
#[derive(Debug, Clone, Copy)]
pub struct ShownColumn<'a> {
    pub column: &'a Column,
    /// Of its numbers, or of the seconds of its timestamps. All its cells show as many, so the points line up.
    pub decimals: u8,
    pub zone: Tz,
}

impl<'a> ShownColumn<'a> {
    /// Every column of the table. This reads the rows once.
    pub fn all_of(table: &'a Table, zone: Tz) -> Result<Vec<Self>> {
        let new = |column: &'a Column| Self { column, decimals: column.shown_decimals.min(column.kind.scale()), zone };
        let mut columns: Vec<Self> = table.columns.iter().map(new).collect();
        if columns
            .iter()
            .any(|shown| shown.decimals < shown.column.kind.scale() || shown.column.kind == Type::Timestamp)
        {
            table.rows.for_each(|row| {
                columns.iter_mut().zip(&row.cells).for_each(|(shown, value)| shown.make_room_for(value));
                Ok(())
            })?;
        }
        Ok(columns)
    }

    fn make_room_for(&mut self, value: &Value) {
        let needed = match value {
            Value::Decimal(number) => number.trimmed(self.decimals).scale,
            Value::Timestamp(at) if at.nanosecond() == 0 => 0,
            Value::Timestamp(at) if at.nanosecond().is_multiple_of(1_000_000) => 3,
            Value::Timestamp(_) => 6,
            _ => 0,
        };
        self.decimals = self.decimals.max(needed);
    }

    /// Numbers stand to the right.
    pub fn is_number(&self) -> bool {
        self.column.kind.is_number()
    }

    /// A value as people read it. Nothing is rounded.
    pub fn text<'v>(&self, value: &'v Value) -> Cow<'v, str>
    where
        'a: 'v,
    {
        match value {
            Value::Null => "".into(),
            Value::Text(code) => printable(self.column.labels.as_ref().map_or(code, |labels| labels.label(code))),
            Value::Integer(number) => self.number(Decimal::new((*number).into(), 0)).into(),
            Value::Decimal(number) => self.number(*number).into(),
            Value::Date(date) => date.to_string().into(),
            Value::Timestamp(at) => self.timestamp(*at).into(),
            Value::Boolean(flag) => if *flag { "Yes" } else { "No" }.into(),
        }
    }

    fn number(&self, number: Decimal) -> String {
        let number = number.trimmed(self.decimals);
        let mut text = if self.column.has_separators { thousands(number) } else { number.to_string() };
        if number.scale == 0 && self.decimals > 0 {
            text.push('.');
        }
        text.extend((number.scale..self.decimals).map(|_| '0'));
        if self.column.is_percent {
            text.push('%');
        }
        text
    }

    fn timestamp(&self, at: DateTime<Utc>) -> String {
        let form = match self.decimals {
            0 => "%Y-%m-%d %H:%M:%S",
            3 => "%Y-%m-%d %H:%M:%S%.3f",
            _ => "%Y-%m-%d %H:%M:%S%.6f",
        };
        at.with_timezone(&self.zone).format(form).to_string()
    }
}

/// The word that stands in a summary's key cell where there is no value: `Total`, `Subtotal` or `(none)`.
pub fn key_label(table: &Table, row: &Row, position: usize) -> Option<Cow<'static, str>> {
    if table.shape != Shape::Summary || !table.columns.get(position)?.is_key || !row.cells.get(position)?.is_null() {
        return None;
    }
    match &row.kind {
        RowKind::Total => (position == 0).then_some("Total".into()),
        RowKind::Subtotal(kept) if !kept.contains(&position) => (0..position)
            .all(|earlier| kept.contains(&earlier))
            .then(|| subtotal_label(table, row, kept).unwrap_or("Subtotal".into())),
        _ => Some(NONE.into()),
    }
}

/// The label that the definition gives to subtotals on the last of the `kept` keys.
fn subtotal_label(table: &Table, row: &Row, kept: &[usize]) -> Option<Cow<'static, str>> {
    let (column, value) = table.columns.iter().zip(&row.cells).nth(*kept.last()?)?;
    let (pattern, mut name) = (column.subtotal_label.as_ref()?, value.as_text()?.to_string());
    if let Some(labels) = &column.labels {
        name = labels.label(&name).into();
        // Inside a phrase a word loses its capital, which an abbreviation keeps.
        if !pattern.starts_with("{}") && name.chars().skip(1).all(|c| !c.is_uppercase()) {
            name = name.to_lowercase();
        }
    }
    Some(printable(&pattern.replace("{}", &name)).into_owned().into())
}

/// The text of one cell of a summary or list. `columns` are all the table's.
pub fn cell_text<'a>(table: &Table, columns: &[ShownColumn<'a>], row: &'a Row, position: usize) -> Cow<'a, str> {
    match (key_label(table, row, position), columns.get(position).zip(row.cells.get(position))) {
        (Some(label), _) => label,
        (None, Some((column, value))) => column.text(value),
        (None, None) => "".into(),
    }
}

/// A heading over neighbouring columns. It has no label where they have no group at this level.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Span<'a> {
    pub label: Cow<'a, str>,
    pub columns: Range<usize>,
}

/// The rows of group headings above the columns' own labels, outermost first. Each row covers every column.
pub fn heading_spans<'a>(columns: impl IntoIterator<Item = &'a Column>) -> Vec<Vec<Span<'a>>> {
    let columns: Vec<&Column> = columns.into_iter().collect();
    let depth = columns.iter().map(|column| column.groups.len()).max().unwrap_or(0);
    let level = |level: usize| {
        let mut end = 0;
        let same = |a: &&Column, b: &&Column| a.groups.iter().take(level + 1).eq(b.groups.iter().take(level + 1));
        let span = |run: &[&'a Column]| {
            end += run.len();
            let label = run.first().and_then(|column| column.groups.get(level));
            Span { label: label.map_or("".into(), |label| printable(label)), columns: end - run.len()..end }
        };
        columns.chunk_by(same).map(span).collect()
    };
    (0..depth).map(level).collect()
}

/// A section of a record, with its attributes.
pub struct Section<'a> {
    pub title: Cow<'a, str>,
    pub attributes: Vec<Attribute<'a>>,
}

/// One line of records that stand side by side.
pub struct Attribute<'a> {
    pub column: ShownColumn<'a>,
    /// One for each record.
    pub values: Vec<Value>,
}

impl Attribute<'_> {
    pub fn differs(&self) -> bool {
        !self.values.iter().all_equal()
    }

    /// The text under one of [`record_columns`]: the label, marked if the records differ, and then each value.
    pub fn text(&self, position: usize) -> Cow<'_, str> {
        let label = || printable(&self.column.column.label);
        match position.checked_sub(1) {
            None if self.differs() => format!("{} {DIFFERS_MARK}", label()).into(),
            None => label(),
            Some(record) => self.values.get(record).map_or("".into(), |value| self.column.text(value)),
        }
    }
}

/// Marks an attribute on which records differ.
const DIFFERS_MARK: &str = "*";

/// Explains the mark on differing attributes, if it is used.
pub fn differs_note(sections: &[Section]) -> Option<String> {
    let count = sections.iter().flat_map(|section| &section.attributes).filter(|line| line.differs()).count();
    (count > 0).then(|| format!("{DIFFERS_MARK} The records differ in {}.", counted(count as u64, "attribute")))
}

/// The headings over the attributes' labels and over each record.
pub fn record_columns(table: &Table) -> Vec<Column> {
    let count = table.rows.count();
    let label = |number| if count == 1 { "Value".into() } else { format!("Record {number}") };
    let records = (1..=count).map(|number| Column::plain("", &label(number), Type::Text));
    std::iter::once(Column { is_key: true, ..Column::plain("", "Attribute", Type::Text) }).chain(records).collect()
}

/// A table of [`Shape::Records`], turned on its side.
pub fn sections(table: &Table, zone: Tz) -> Result<Vec<Section<'_>>> {
    let records = table.rows.to_vec()?;
    let mut sections: Vec<Section> = Vec::new();
    for (position, column) in ShownColumn::all_of(table, zone)?.into_iter().enumerate() {
        let title = column.column.groups.first().map_or("".into(), |title| printable(title));
        let values = records.iter().filter_map(|record| record.cells.get(position).cloned()).collect();
        let attribute = Attribute { column, values };
        match sections.last_mut().filter(|section| section.title == title) {
            Some(section) => section.attributes.push(attribute),
            None => sections.push(Section { title, attributes: vec![attribute] }),
        }
    }
    Ok(sections)
}

/// How many rows a list has, and how many of them are not shown.
pub fn count_line(table: &Table) -> Option<String> {
    let Shape::List { matched, skipped, .. } = table.shape else { return None };
    let labelled = |label: &String| format!("{}: {}", printable(label), thousands(matched));
    let all = table.count_label.as_ref().map_or_else(|| counted(matched, "row"), labelled);
    let shown = table.rows.count();
    Some(match (matched.saturating_sub(shown), skipped) {
        (0, _) => all,
        (_, 1..) if shown > 0 => {
            format!("{all}, of which {} to {} are shown", thousands(skipped + 1), thousands(skipped + shown))
        }
        (_, 1..) => format!("{all}, of which none is shown"),
        (left_out, 0) => {
            let verb = if shown == 1 { "is" } else { "are" };
            format!("{all}, of which {} {verb} shown and {} left out by --limit", thousands(shown), thousands(left_out))
        }
    })
}

/// How to get from a list to one of its records on the command line.
pub fn details_hint(table: &Table) -> Option<String> {
    let Shape::List { details_column: Some(position), .. } = table.shape else { return None };
    let label = printable(&table.columns.get(position)?.label);
    (table.rows.count() > 0).then(|| format!("For all of one row, use --details ID with its value under \"{label}\"."))
}

/// The report's id and title.
pub fn title(document: &Document) -> String {
    printable(&[&document.report, &document.title].into_iter().filter(|part| !part.is_empty()).dedup().join(": "))
        .into()
}

/// A table's title, unless it would only repeat the document's.
pub fn table_title<'a>(document: &Document, table: &'a Table) -> Option<Cow<'a, str>> {
    (!table.title.is_empty() && table.title != document.title).then(|| printable(&table.title))
}

/// What was asked, and by whom, as labels and values.
pub fn criteria(document: &Document) -> Vec<(String, String)> {
    let scope = document.scope.as_ref().map_or("all data", |scope| &scope.shown);
    let asked = document.criteria.iter().map(|criterion| (criterion.label.as_str(), criterion.shown.as_str()));
    asked.chain([("Scope", scope)]).map(|(label, value)| (printable(label).into(), printable(value).into())).collect()
}

/// What the figures came from, as labels and values.
pub fn sources(document: &Document) -> Vec<(String, String)> {
    let committed = document.snapshot_time.with_timezone(&document.time_zone).format("%Y-%m-%d %H:%M:%S %Z");
    let mut lines = vec![
        ("Snapshot".into(), format!("{} of {committed}", document.snapshot)),
        ("Definitions".into(), document.definitions.clone()),
    ];
    if document.tables.iter().flat_map(|table| &table.columns).any(|column| column.kind == Type::Timestamp) {
        lines.push(("Time zone".into(), document.time_zone.to_string()));
    }
    lines
}

/// [`criteria`], then [`sources`].
pub fn provenance(document: &Document) -> Vec<(String, String)> {
    [criteria(document), sources(document)].concat()
}

/// Labels and values in one line.
pub fn in_one_line(pairs: &[(String, String)]) -> String {
    pairs.iter().map(|(label, value)| format!("{label}: {value}")).join("; ")
}

/// What a reader must know before trusting the figures.
pub fn warnings(document: &Document) -> impl Iterator<Item = String> {
    document.warnings.iter().map(|warning| format!("Warning: {}", printable(warning)))
}

#[cfg(test)]
mod tests {
    use super::super::fixtures::{list, summary};
    use super::*;

    #[test]
    fn a_list_says_what_it_leaves_out() {
        let line = |matched, skipped| {
            count_line(&Table { shape: Shape::List { matched, skipped, details_column: None }, ..list() }).unwrap()
        };
        assert_eq!(line(3, 0), "3 rows");
        assert_eq!(line(1234, 0), "1,234 rows, of which 3 are shown and 1,231 left out by --limit");
        assert_eq!(line(1234, 1000), "1,234 rows, of which 1,001 to 1,003 are shown");
    }

    #[test]
    fn equal_labels_under_different_groups_do_not_merge() {
        let column = |groups: &[&str]| Column {
            groups: groups.iter().map(|group| group.to_string()).collect(),
            ..Column::plain("a", "A", Type::Integer)
        };
        let columns = [column(&[]), column(&["Debit", "RT1"]), column(&["Debit", "RT1"]), column(&["Credit", "RT1"])];
        let span = |label: &'static str, columns| Span { label: label.into(), columns };
        assert_eq!(heading_spans(&columns)[1], [span("", 0..1), span("RT1", 1..3), span("RT1", 3..4)]);
    }

    #[test]
    fn a_subtotal_on_a_later_key_is_labelled_in_the_first() {
        let row = Row { kind: RowKind::Subtotal(vec![1]), cells: vec![Value::Null, Value::Null] };
        assert_eq!([0, 1].map(|at| key_label(&summary(), &row, at)), [Some("Subtotal".into()), Some("(none)".into())]);
    }
}
