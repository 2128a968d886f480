//! Lists and records as tables.

use datafusion::logical_expr::{LogicalPlan, LogicalPlanBuilder};
use itertools::Itertools;

use super::{Column, Row, Rows, Shape, Spool, Table};
use crate::error::{Error, Problem, Result};
use crate::pack::{self, Details, Listing, Report, Shown, Test};
use crate::plan::{Session, listing};
use crate::request::Criteria;
use crate::value::{Type, Value};

/// The part of a list to show.
#[derive(Debug, Clone, Copy, Default)]
pub struct Window {
    pub skip: u64,
    pub limit: Option<u64>,
}

impl Window {
    /// The rows in the window, and how many `counted` has in all.
    fn rows(self, session: &Session, ordered: LogicalPlanBuilder, counted: LogicalPlanBuilder) -> Result<(Rows, u64)> {
        let size = |rows: u64| usize::try_from(rows.min(1 << 48)).unwrap_or(usize::MAX);
        let is_whole = self.skip == 0 && self.limit.is_none();
        let plan = if is_whole { ordered } else { ordered.limit(size(self.skip), self.limit.map(size))? };
        let mut spool = Spool::new(session.pack.time_zone);
        session.stream(&plan.build()?, |batch| spool.push(&batch))?;
        let rows = spool.finish()?;
        let saw_all = self.skip == 0 && self.limit.is_none_or(|limit| rows.count() < limit);
        let matched = if saw_all { rows.count() } else { listing::count_rows(session, counted)? };
        Ok((rows, matched))
    }
}

pub fn columns(shown: &[Shown], plan: &LogicalPlan) -> Vec<Column> {
    let column = |(shown, field): (&Shown, &datafusion::arrow::datatypes::FieldRef)| Column {
        groups: shown.section.iter().cloned().collect(),
        ..Column::defined(&shown.name.text, &shown.column, Type::of(field.data_type()))
    };
    shown.iter().zip(plan.schema().fields()).map(column).collect()
}

/// The list of the `selected` rows.
pub fn list(
    session: &Session,
    report: &Report,
    definition: &Listing,
    selected: LogicalPlanBuilder,
    window: Window,
) -> Result<Table> {
    let ordered = listing::list(selected.clone(), definition)?;
    let mut columns = columns(&definition.columns, ordered.plan());
    columns.iter_mut().take(1).for_each(|first| first.is_key = true);
    let details_column = match (&report.shape, report.criterion("details").map(|details| &details.test)) {
        (pack::Shape::List(_, Some(_)), Some(Test::Column(id))) => {
            columns.iter().position(|column| column.id == id.text)
        }
        _ => None,
    };
    let (rows, matched) = window.rows(session, ordered, selected)?;
    let shape = Shape::List { matched, skipped: window.skip.min(matched), details_column };
    Ok(Table {
        count_label: definition.count_label.clone(),
        ..Table::new("list", &definition.title, shape, columns, rows)
    })
}

/// Every record of each value asked for, in the order asked. A value with none is refused.
pub fn records(
    session: &Session,
    report: &Report,
    details: &Details,
    criteria: &Criteria,
    plan: &LogicalPlan,
) -> Result<Table> {
    let found = session.rows(plan)?;
    let flag = report.criterion(&details.by).map_or("", |criterion| &criterion.flag);
    let (mut rows, mut problems) = (Vec::new(), Vec::new());
    for asked in criteria.values(&details.by) {
        let matches = found.iter().filter_map(|row| row.split_last()).filter(|(by, _)| by.is_same(asked)).collect_vec();
        if matches.is_empty() {
            let scope = session.scope.as_ref().map(|scope| format!(" for {}", scope.party)).unwrap_or_default();
            let message =
                format!("--{flag} {}: {} has no such record{scope}", asked.plain(session.pack.time_zone), report.id);
            problems.push(Problem::new(message).flag(flag));
        }
        rows.extend(matches.into_iter().map(|(_, cells): (&Value, _)| Row::detail(cells.to_vec())));
    }
    if !problems.is_empty() {
        return Err(Error::refusals(problems));
    }
    Ok(Table::new("details", &details.title, Shape::Records, columns(&details.columns, plan), rows.into()))
}

/// The result of a query that a person typed. Its columns keep their SQL names.
pub fn query_result(session: &Session, plan: LogicalPlan, window: Window) -> Result<Table> {
    let mut columns: Vec<Column> = Vec::new();
    for field in plan.schema().fields() {
        let mut id = field.name().trim_end().to_string();
        // A join can give two columns one name.
        while columns.iter().any(|column| column.id == id) {
            id.push('_');
        }
        let column = Column::plain(&id, &id, Type::of(field.data_type()));
        let shown = session.pack.shared_column(&id).and_then(|known| known.shown_decimals);
        columns.push(Column { shown_decimals: shown.unwrap_or(2).min(column.shown_decimals), ..column });
    }
    let rows = LogicalPlanBuilder::from(plan);
    let (rows, matched) = window.rows(session, rows.clone(), rows)?;
    Ok(Table::new("result", "Query result", Shape::List { matched, skipped: 0, details_column: None }, columns, rows))
}
