//! Picks the files that a scan must read, from the index alone.

use std::sync::Arc;

use chrono::NaiveDate;
use datafusion::arrow::array::{AsArray, Date32Array, RecordBatch};
use datafusion::catalog::Session;
use datafusion::common::DFSchema;
use datafusion::error::Result;
use datafusion::logical_expr::expr_rewriter::unnormalize_col;
use datafusion::logical_expr::utils::conjunction;
use datafusion::logical_expr::{Expr, Operator};

use crate::parallel;
use crate::warehouse::{DataFile, Snapshot};

/// Past this many values, reading each file's whole filter is cheaper.
const MOST_VALUES_PROBED: usize = 16;
const PROBES_AT_ONCE_ON_A_BUCKET: usize = 16;

/// Whether a filter can be decided for a whole day by its date.
pub fn is_on_date(filter: &Expr, date: &str) -> bool {
    let has_subquery = |part: &Expr| matches!(part, Expr::ScalarSubquery(_) | Expr::InSubquery(_) | Expr::Exists(_));
    let columns = filter.column_refs();
    let nested = datafusion::common::tree_node::TreeNode::exists(filter, |part| Ok(has_subquery(part))).unwrap_or(true);
    !columns.is_empty() && columns.iter().all(|column| column.name == date) && !filter.is_volatile() && !nested
}

/// Those of `dates` that pass every filter which is on the date alone.
pub fn dates_passing(
    state: &dyn Session,
    dates: Vec<NaiveDate>,
    date: &str,
    filters: &[Expr],
) -> Result<Vec<NaiveDate>> {
    let on_date = filters.iter().filter(|filter| is_on_date(filter, date)).cloned().map(unnormalize_col);
    let Some(condition) = conjunction(on_date) else { return Ok(dates) };
    let days = Date32Array::from_iter_values(dates.iter().map(|date| date.to_epoch_days()));
    let batch = RecordBatch::try_from_iter([(date, Arc::new(days) as _)])?;
    let condition = state.create_physical_expr(condition, &DFSchema::try_from(batch.schema())?)?;
    let passes = condition.evaluate(&batch)?.into_array(dates.len())?;
    let passes = passes.as_boolean_opt().into_iter().flatten();
    Ok(dates.into_iter().zip(passes).filter_map(|(date, passes)| passes?.then_some(date)).collect())
}

/// The column that a filter holds against some texts, and those texts.
fn sought(filter: &Expr) -> Option<(&str, Vec<&str>)> {
    fn text(value: &Expr) -> Option<&str> {
        value.as_literal()?.try_as_str()?
    }
    match filter {
        Expr::BinaryExpr(equal) if equal.op == Operator::Eq => {
            Some((&equal.left.try_as_col()?.name, vec![text(&equal.right)?]))
        }
        Expr::BinaryExpr(either) if either.op == Operator::Or => {
            let ((column, left), (other, right)) = sought(&either.left).zip(sought(&either.right))?;
            (column == other).then(|| (column, [left, right].concat()))
        }
        Expr::InList(among) if !among.negated => {
            Some((&among.expr.try_as_col()?.name, among.list.iter().map(text).collect::<Option<_>>()?))
        }
        _ => None,
    }
}

/// Those of `files` whose bloom filters do not rule out what `filters` seek in the `lookup` columns.
pub fn possibly_matching(
    snapshot: &Snapshot,
    mut files: Vec<DataFile>,
    lookup: &[String],
    filters: &[Expr],
) -> crate::Result<Vec<DataFile>> {
    let can_probe = |(column, values): &(&str, Vec<&str>)| {
        lookup.iter().any(|name| name == column) && values.len() <= MOST_VALUES_PROBED
    };
    for (column, values) in filters.iter().filter_map(sought).filter(can_probe) {
        let probe = |file: DataFile| {
            let answers = values.iter().map(|value| snapshot.may_hold(&file, column, value));
            Ok(itertools::process_results(answers, |mut answers| answers.any(|may| may))?.then_some(file))
        };
        let threads = if snapshot.is_local() { 1 } else { PROBES_AT_ONCE_ON_A_BUCKET };
        files = parallel::map(files, threads, probe)?.into_iter().flatten().collect();
    }
    Ok(files)
}
