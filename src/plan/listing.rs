//! The queries behind lists and records.

use datafusion::functions_aggregate::expr_fn::count;
use datafusion::logical_expr::utils::conjunction;
use datafusion::logical_expr::{Expr, LogicalPlan, LogicalPlanBuilder, lit};

use super::cube::Needs;
use super::{Cell, Selection, Session};
use crate::dialect::field;
use crate::error::Result;
use crate::pack::{Details, Listing, Name, Report, Shape, Test};
use crate::request::Criteria;
use crate::value::Value;

/// The rows of the report's view that meet its criteria and, for a summary, make up one figure.
pub fn selected(
    session: &Session,
    report: &Report,
    criteria: &Criteria,
    cell: Option<&Cell>,
) -> Result<LogicalPlanBuilder> {
    let rows = session.relation(&report.from.text)?;
    let selection = Selection { session, report, criteria, schema: rows.schema() };
    let needs = if let Shape::Summary(summary) = &report.shape { Needs::of(summary) } else { Needs::default() };
    let mut conditions = selection.conditions(&needs.period_names())?;
    conditions.extend(cell.map(|cell| selection.cell(cell)).transpose()?.into_iter().flatten());
    Ok(match conjunction(conditions) {
        Some(condition) => rows.filter(condition)?,
        None => rows,
    })
}

pub fn count_rows(session: &Session, rows: LogicalPlanBuilder) -> Result<u64> {
    let counted = session.rows(&rows.aggregate(Vec::<Expr>::new(), [count(lit(1))])?.build()?)?;
    Ok(match counted.concat()[..] {
        [Value::Integer(rows)] => rows.unsigned_abs(),
        _ => 0,
    })
}

/// Sorts by the named columns, with empty values last.
pub fn sorted(rows: LogicalPlanBuilder, order: &[(Name, bool)]) -> Result<LogicalPlanBuilder> {
    let order = order.iter().map(|(name, ascending)| Ok(field(rows.schema(), name)?.0.sort(*ascending, false)));
    let order = order.collect::<Result<Vec<_>>>()?;
    Ok(if order.is_empty() { rows } else { rows.sort(order)? })
}

pub fn list(rows: LogicalPlanBuilder, listing: &Listing) -> Result<LogicalPlanBuilder> {
    let columns = listing.columns.iter().map(|shown| Ok(field(rows.schema(), &shown.name)?.0));
    let columns = columns.collect::<Result<Vec<_>>>()?;
    Ok(sorted(rows, &listing.order)?.project(columns)?)
}

/// The records' columns, followed by the value that each was asked for by.
pub fn records(rows: LogicalPlanBuilder, report: &Report, details: &Details) -> Result<LogicalPlan> {
    let column = |name: &Name| Ok(field(rows.schema(), name)?.0);
    let mut columns = details.columns.iter().map(|shown| column(&shown.name)).collect::<Result<Vec<_>>>()?;
    if let Some(Test::Column(asked)) = report.criterion(&details.by).map(|criterion| &criterion.test) {
        columns.push(column(asked)?.alias("asked by"));
    }
    let key = report.pack.principal_table(&report.from.text).map_or(&[][..], |table| &table.key);
    let key = key.iter().filter(|name| rows.schema().has_column_with_unqualified_name(name));
    let order: Vec<_> = key.map(|name| (Name { text: name.clone(), place: report.from.place.clone() }, true)).collect();
    Ok(sorted(rows, &order)?.project(columns)?.build()?)
}
