//! Fills a summary's tables from its cube.

use std::collections::{BTreeSet, HashMap};

use itertools::Itertools;

use super::grid::{self, GridColumn, GridRow};
use super::measures::{Calculation, Matcher, decimal, number};
use super::{Column, Row, Shape, Table};
use crate::error::{Problem, Result};
use crate::pack::{Content, Figures, Key, Report, Summary, SummaryTable};
use crate::plan::{Cell, Cube, Dimension, Figure};
use crate::value::{Decimal, Type, Value};

const PERCENT_DECIMALS: u8 = 2;

/// A cell of the cube as it falls into one detail row. With `spread`, the case says how it counts.
#[derive(Clone, Copy)]
struct Entry<'a> {
    cell: &'a [Value],
    case: Option<usize>,
}

/// A table of figures with its share of the cube.
struct Filled<'a> {
    definition: &'a Figures,
    by_row: HashMap<Vec<Value>, Vec<Entry<'a>>>,
    cases: Vec<Calculation>,
}

/// The outline that a table shares with those it is compared with.
struct Grid<'a> {
    details: Vec<Vec<Value>>,
    rows: Vec<GridRow>,
    columns: Vec<GridColumn<'a>>,
}

pub struct SummaryLayout<'a> {
    report: &'a Report,
    summary: &'a Summary,
    cube: &'a Cube,
    /// None for a table of changes.
    filled: Vec<Option<Filled<'a>>>,
}

impl<'a> SummaryLayout<'a> {
    pub fn new(report: &'a Report, summary: &'a Summary, cube: &'a Cube) -> Result<Self> {
        let mut layout = Self { report, summary, cube, filled: Vec::new() };
        for table in &summary.tables {
            let filled =
                if let Content::Figures(figures) = &table.content { Some(layout.fill(figures)?) } else { None };
            layout.filled.push(filled);
        }
        Ok(layout)
    }

    fn position(&self, key: &Key) -> Result<usize> {
        self.cube.dimension(&Dimension::Expression(key.source.text.clone()))
    }

    fn fill(&self, definition: &'a Figures) -> Result<Filled<'a>> {
        let Self { report, cube, .. } = *self;
        let mut matcher = Matcher::new(report, cube, &definition.condition)?;
        if let Some(period) = &definition.period {
            matcher = matcher.and(cube.dimension(&Dimension::Period(period.clone()))?, Value::Boolean(true));
        }
        let spread = definition.spread.as_ref();
        let position = |(at, key)| {
            if spread.is_some_and(|(spread, _)| *spread == at) { Ok(None) } else { self.position(key).map(Some) }
        };
        let positions: Vec<Option<usize>> = definition.keys.iter().enumerate().map(position).try_collect()?;
        let measures = spread.iter().flat_map(|(_, cases)| cases.values());
        let cases: Vec<Calculation> = measures.map(|measure| Calculation::new(report, cube, measure)).try_collect()?;

        let mut by_row: HashMap<_, Vec<_>> = definition.always.iter().map(|keys| (keys.clone(), Vec::new())).collect();
        // With nothing to group by, no facts still make one cell.
        let rows = cube.figure(&Figure::Rows)?;
        let has_facts = |cell: &&Vec<Value>| !matches!(cell[rows], Value::Null | Value::Integer(0));
        for cell in cube.cells.iter().filter(has_facts).filter(|cell| matcher.admits(cell)) {
            let mut add = |case: Option<usize>, code: &str| {
                let keys =
                    positions.iter().map(|at| at.map_or_else(|| Value::Text(code.into()), |at| cell[at].clone()));
                by_row.entry(keys.collect()).or_default().push(Entry { cell, case });
            };
            match spread {
                None => add(None, ""),
                Some((_, codes)) => {
                    let matching =
                        codes.keys().zip(&cases).enumerate().filter(|(_, (_, case))| case.matcher.admits(cell));
                    matching.for_each(|(case, (code, _))| add(Some(case), code));
                }
            }
        }
        Ok(Filled { definition, by_row, cases })
    }

    /// The table of figures at `position`, and all that it is compared with, directly or not.
    fn family(&self, position: usize) -> Vec<&Filled<'a>> {
        let mut members = BTreeSet::from([position]);
        for table in self.summary.tables.iter().cycle().take(self.summary.tables.len().pow(2)) {
            if let Content::Change { from, to, .. } = table.content
                && (members.contains(&from) || members.contains(&to))
            {
                members.extend([from, to]);
            }
        }
        members.into_iter().filter_map(|member| self.filled[member].as_ref()).collect()
    }

    fn grid(&self, position: usize, own: &Filled<'a>) -> Result<Grid<'a>> {
        let family = self.family(position);
        let eldest = family.first().map_or(own.definition, |eldest| eldest.definition);
        let details = grid::ordered(eldest, family.iter().flat_map(|member| member.by_row.keys()).cloned().collect());
        let cells = || family.iter().flat_map(|member| member.by_row.values()).flatten().map(|entry| entry.cell);
        let mut columns = Vec::new();
        for block in &own.definition.blocks {
            let positions: Vec<usize> = block.across.iter().map(|across| self.position(&across.key)).try_collect()?;
            let met = |level: usize| cells().map(|cell| cell[positions[level]].clone()).collect();
            columns.extend(grid::columns(block, met, self.report.pack.time_zone));
        }
        Ok(Grid { rows: grid::rows(eldest, &details), details, columns })
    }

    pub fn tables(&self) -> Result<Vec<Table>> {
        let mut made: Vec<(Vec<Column>, Vec<Row>)> = Vec::new();
        for (position, (table, filled)) in self.summary.tables.iter().zip(&self.filled).enumerate() {
            let (columns, rows) = match (&table.content, filled) {
                (Content::Change { from, to, percent }, _) => change(table, &made[*from], &made[*to], *percent)?,
                (_, filled) => {
                    filled.as_ref().map_or(Ok(Default::default()), |filled| self.figures(position, filled))?
                }
            };
            if let Some(id) = columns.iter().map(|column| column.id.as_str()).chain(["row_kind"]).duplicates().next() {
                let problem = Problem::new(format!("the table `{}` has two columns with the id `{id}`", table.id));
                return Err(problem.at(&table.place).hint("give one of the measures another `id`").failed());
            }
            made.push((columns, rows));
        }
        let table = |(table, (columns, rows)): (&SummaryTable, (_, Vec<Row>))| {
            Table::new(&table.id, &table.title, Shape::Summary, columns, rows.into())
        };
        Ok(self.summary.tables.iter().zip(made).map(table).collect())
    }

    fn figures(&self, position: usize, filled: &Filled<'a>) -> Result<(Vec<Column>, Vec<Row>)> {
        let grid = self.grid(position, filled)?;
        let key_column = |key: &Key| {
            let kind = self.position(key).map_or(Type::Text, |position| self.cube.kinds[position]);
            Column {
                is_key: true,
                subtotal_label: key.subtotal_label.clone(),
                ..Column::defined(&key.id, &key.column, kind)
            }
        };
        let mut columns = filled.definition.keys.iter().map(key_column).collect_vec();
        let mut rows =
            grid.rows.iter().map(|row| Row { kind: row.kind.clone(), cells: row.keys.clone() }).collect_vec();
        let entries_of = |row: &GridRow| {
            row.details.iter().filter_map(|&at| filled.by_row.get(&grid.details[at])).flatten().copied().collect_vec()
        };
        let entries = grid.rows.iter().map(entries_of).collect_vec();
        for column in &grid.columns {
            let narrow = |matcher: Matcher, (key, value): &(&Key, Value)| {
                Ok::<_, crate::Error>(matcher.and(self.position(key)?, value.clone()))
            };
            let matcher = column.values.iter().try_fold(Matcher::default(), narrow)?;
            let own = filled
                .cases
                .is_empty()
                .then(|| Calculation::new(self.report, self.cube, column.measure))
                .transpose()?;
            let Some(model) = own.as_ref().or(filled.cases.iter().max_by_key(|case| case.kind.scale())) else {
                continue;
            };
            for (row, entries) in rows.iter_mut().zip(&entries) {
                let cells = |case| {
                    entries
                        .iter()
                        .filter(|entry| entry.case == case && matcher.admits(entry.cell))
                        .map(|entry| entry.cell)
                        .collect_vec()
                };
                let add_case = |total: Decimal, (at, case): (usize, &Calculation)| {
                    case.over(&cells(Some(at)))?.as_decimal().map_or(Ok(total), |part| total.plus(part))
                };
                row.cells.push(match &own {
                    Some(calculation) => calculation.over(&cells(None))?,
                    None => number(
                        filled.cases.iter().enumerate().try_fold(Decimal::new(0, model.kind.scale()), add_case)?,
                        model.kind,
                    )?,
                });
            }
            columns.push(Column {
                groups: column.groups.clone(),
                shown_decimals: model.shown_decimals,
                is_percent: model.is_percent,
                ..Column::plain(&column.id, &column.measure.label, model.kind)
            });
        }
        Ok((columns, rows))
    }

    /// What sets apart the figure at `TABLE:ROW:COLUMN`, where rows count from 1.
    pub fn cell(&self, address: &str) -> Result<Cell<'a>> {
        let wrong = || {
            let hint = "give TABLE:ROW:COLUMN, with the ids of the JSON output and rows counted from 1; a change has no rows behind it";
            Problem::new(format!("--behind {address} names no figure of this result")).hint(hint).refused()
        };
        let (table, row, column) = address.splitn(3, ':').collect_tuple().ok_or_else(wrong)?;
        let position = self.summary.tables.iter().position(|candidate| candidate.id == table).ok_or_else(wrong)?;
        let filled = self.filled[position].as_ref().ok_or_else(wrong)?;
        let (grid, definition) = (self.grid(position, filled)?, filled.definition);
        let row =
            row.parse::<usize>().ok().and_then(|number| grid.rows.get(number.checked_sub(1)?)).ok_or_else(wrong)?;
        let column = grid.columns.iter().find(|candidate| candidate.id == column).ok_or_else(wrong)?;

        let mut cell =
            Cell { period: definition.period.as_deref(), conditions: vec![&definition.condition], ..Cell::default() };
        cell.keys.extend(column.values.iter().map(|(key, value)| (&key.source, value.clone())));
        if definition.spread.is_none() {
            cell.conditions.push(&column.measure.condition);
        }
        for (at, (key, value)) in definition.keys.iter().zip(&row.keys).enumerate() {
            match &definition.spread {
                Some((spread, cases)) if *spread == at => {
                    let shown = cases.iter().filter(|(code, _)| !row.kind.keeps(at) || value.as_text() == Some(code));
                    cell.alternatives.extend(shown.map(|(_, measure)| &measure.condition));
                }
                _ if row.kind.keeps(at) => cell.keys.push((&key.source, value.clone())),
                _ => {}
            }
        }
        Ok(cell)
    }
}

/// `to` less `from`, cell by cell.
fn change(
    table: &SummaryTable,
    from: &(Vec<Column>, Vec<Row>),
    to: &(Vec<Column>, Vec<Row>),
    percent: bool,
) -> Result<(Vec<Column>, Vec<Row>)> {
    let outline = |columns: &[Column]| columns.iter().map(|column| (column.id.clone(), column.kind)).collect_vec();
    if outline(&from.0) != outline(&to.0) {
        return Err(Problem::new("compared tables must have the same columns").at(&table.place).failed());
    }
    let changed = |column: &Column| match percent && !column.is_key {
        true => Column {
            kind: decimal(PERCENT_DECIMALS),
            shown_decimals: PERCENT_DECIMALS,
            is_percent: true,
            ..column.clone()
        },
        false => column.clone(),
    };
    let cell =
        |(column, (before, after)): (&Column, (&Value, &Value))| match before.as_decimal().zip(after.as_decimal()) {
            _ if column.is_key => Ok(before.clone()),
            Some((before, after)) if percent => {
                Ok(after.minus(before)?.percent_of(before, PERCENT_DECIMALS)?.map_or(Value::Null, Value::Decimal))
            }
            Some((before, after)) => number(after.minus(before)?, column.kind),
            None => Ok(Value::Null),
        };
    let row = |(before, after): (&Row, &Row)| {
        Ok(Row {
            kind: before.kind.clone(),
            cells: from.0.iter().zip(before.cells.iter().zip(&after.cells)).map(cell).collect::<Result<_>>()?,
        })
    };
    Ok((from.0.iter().map(changed).collect(), from.1.iter().zip(&to.1).map(row).collect::<Result<_>>()?))
}
