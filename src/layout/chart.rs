//! Charts. They repeat figures of the finished tables and compute none, so the two cannot disagree.

use indexmap::IndexMap;
use itertools::Itertools;

use super::{Column, Row, RowKind, Table};
use crate::error::{Problem, Result};
use crate::pack::{self, Summary};
use crate::text::suggest;
use crate::value::Value;

/// Groups of bars, with one bar for each series.
#[derive(Debug, Clone)]
pub struct Chart {
    pub title: String,
    /// The ids of the tables that it draws on.
    pub tables: Vec<String>,
    pub series: Vec<String>,
    pub groups: Vec<BarGroup>,
}

#[derive(Debug, Clone)]
pub struct BarGroup {
    /// What it stands for: a row's keys, or a column's headings.
    pub name: Vec<Cell>,
    /// One for each series, unless that has no such figure.
    pub bars: Vec<Option<Cell>>,
}

/// A value, with the column that says how to show it.
pub type Cell = (Column, Value);

/// One bar: what matches it with those of other series, its group's name, and its figure.
type Bar = (Vec<Value>, Vec<Cell>, Cell);

pub fn charts(summary: &Summary, tables: &[Table]) -> Result<Vec<Chart>> {
    summary.charts.iter().map(|definition| chart(summary, definition, tables)).collect()
}

fn chart(summary: &Summary, definition: &pack::Chart, tables: &[Table]) -> Result<Chart> {
    let mut groups: IndexMap<Vec<Value>, BarGroup> = IndexMap::new();
    for (position, series) in definition.series.iter().enumerate() {
        let Some(table) = tables.iter().find(|table| table.id == series.table) else { continue };
        let columns = figure_columns(table, &series.column);
        if columns.is_empty() && summary.has_fixed_columns() {
            let ids = table.columns.iter().filter(|column| column.kind.is_number()).map(|column| column.id.as_str());
            let problem = Problem::new(format!("the table `{}` has no figures under `{}`", table.id, series.column));
            return Err(problem.at(&series.place).maybe_hint(suggest(&series.column, ids)).failed());
        }
        let rows = table.rows.to_vec()?;
        let bars = if series.runs_along_columns() {
            along_columns(&rows, &columns)
        } else {
            along_rows(table, &rows, &columns)
        };
        for (key, name, figure) in bars {
            let group = groups.entry(key).or_insert(BarGroup { name, bars: vec![None; definition.series.len()] });
            group.bars[position] = Some(figure);
        }
    }
    Ok(Chart {
        title: definition.title.clone(),
        tables: definition.series.iter().map(|series| series.table.clone()).collect(),
        series: definition.series.iter().map(|series| series.label.clone()).collect(),
        groups: groups.into_values().collect(),
    })
}

/// A column that a series names, with its position and the part of its id that `*` stood for.
type Matched<'a> = (usize, &'a Column, &'a str);

fn figure_columns<'a>(table: &'a Table, pattern: &str) -> Vec<Matched<'a>> {
    let starred = |id: &'a str| match pattern.split_once('*') {
        // A total beside its parts would dwarf them.
        Some((before, after)) => id.strip_prefix(before)?.strip_suffix(after).filter(|part| *part != "total"),
        None => (id == pattern).then_some(""),
    };
    let figures = table.columns.iter().enumerate().filter(|(_, column)| !column.is_key && column.kind.is_number());
    figures.filter_map(|(position, column)| Some((position, column, starred(&column.id)?))).collect()
}

/// The total of each column, named by the headings that set it apart from the others.
fn along_columns(rows: &[Row], columns: &[Matched]) -> Vec<Bar> {
    let Some(total) = rows.iter().find(|row| row.kind == RowKind::Total) else { return Vec::new() };
    let headings = |column: &Column| column.groups.iter().chain([&column.label]).cloned().collect_vec();
    let is_shared =
        |heading: &String| columns.len() > 1 && columns.iter().all(|(_, other, _)| headings(other).contains(heading));
    let bar = |&(position, column, part): &Matched| {
        let name = headings(column).into_iter().filter(|heading| !is_shared(heading));
        let name = name.map(|heading| (Column::plain("", "", crate::value::Type::Text), Value::Text(heading)));
        Some((vec![part.into()], name.collect(), (column.clone(), total.cells.get(position)?.clone())))
    };
    columns.iter().filter_map(bar).collect()
}

fn along_rows(table: &Table, rows: &[Row], columns: &[Matched]) -> Vec<Bar> {
    let bar = |row: &Row| {
        let &(position, column, _) = columns.first()?;
        let keys =
            table.columns.iter().take_while(|column| column.is_key).cloned().zip(row.cells.clone()).collect_vec();
        let values = keys.iter().map(|(_, value)| value.clone()).collect();
        Some((values, keys, (column.clone(), row.cells.get(position)?.clone())))
    };
    rows.iter().filter(|row| row.kind == RowKind::Detail).filter_map(bar).collect()
}
