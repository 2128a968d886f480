//! Keeps the hours in sums and comparisons of dates and intervals.

use datafusion::arrow::datatypes::{DataType, TimeUnit};
use datafusion::common::tree_node::{Transformed, TreeNode};
use datafusion::common::{DFSchema, Result, ScalarValue};
use datafusion::logical_expr::planner::{ExprPlanner, PlannerResult, RawBinaryExpr};
use datafusion::logical_expr::{Expr, ExprSchemable, cast, lit};
use datafusion::sql::sqlparser::ast::BinaryOperator;

use super::unsupported;
use crate::error::Problem;

/// Makes `day + INTERVAL '16 hours'` a timestamp, where DataFusion would give the same day back.
#[derive(Debug)]
pub struct HoursOnADate;

impl ExprPlanner for HoursOnADate {
    fn plan_binary_op(&self, mut sum: RawBinaryExpr, schema: &DFSchema) -> Result<PlannerResult<RawBinaryExpr>> {
        let is_date = |side: &Expr| matches!(side.get_type(schema), Ok(DataType::Date32 | DataType::Date64));
        let may_have_hours = |side: &Expr| match side.as_literal() {
            Some(ScalarValue::IntervalMonthDayNano(Some(interval))) => interval.nanoseconds != 0,
            _ => matches!(side.get_type(schema), Ok(DataType::Interval(_))),
        };
        let at_midnight = |date: Expr| cast(date, DataType::Timestamp(TimeUnit::Microsecond, None));
        if matches!(sum.op, BinaryOperator::Plus | BinaryOperator::Minus) {
            if may_have_hours(&sum.right) && is_date(&sum.left) {
                sum.left = at_midnight(sum.left);
            } else if may_have_hours(&sum.left) && is_date(&sum.right) {
                sum.right = at_midnight(sum.right);
            }
        }
        Ok(PlannerResult::Original(sum))
    }
}

/// Arrow orders intervals by months, then days, then the rest, so no count of hours exceeds one day. This compares
/// where they lead from one fixed moment. Rewrites one expression, without its children.
pub fn compared_by_length(expression: Expr, schema: &DFSchema) -> Result<Transformed<Expr>> {
    let is_interval = |side: &Expr| matches!(side.get_type(schema), Ok(DataType::Interval(_)));
    let compares_intervals = match &expression {
        Expr::BinaryExpr(sides) => sides.op.negate().is_some() && is_interval(&sides.left),
        Expr::Between(range) => is_interval(&range.expr),
        Expr::InList(among) => is_interval(&among.expr),
        Expr::ScalarFunction(call)
            if ["greatest", "least", "nullif"].contains(&call.name()) && call.args.iter().any(is_interval) =>
        {
            return Err(unsupported(&format!("{} of intervals", call.name()), "compare them in a CASE").into());
        }
        _ => false,
    };
    if !compares_intervals {
        return Ok(Transformed::no(expression));
    }
    expression.map_children(|side| Ok(Transformed::yes(lit(ScalarValue::TimestampMicrosecond(Some(0), None)) + side)))
}

/// `day > 2026-03-25` subtracts, and would take the result for a count of days since 1970.
pub fn refuse_number_as_date(expression: Expr, schema: &DFSchema) -> Result<Transformed<Expr>> {
    match &expression {
        Expr::Cast(call)
            if matches!(call.field.data_type(), DataType::Date32 | DataType::Date64)
                && call.expr.get_type(schema).is_ok_and(|kind| kind.is_integer()) =>
        {
            Err(Problem::new("a number stands where a date belongs")
                .hint("write a date in quotes, as '2026-03-25'")
                .failed()
                .into())
        }
        _ => Ok(Transformed::no(expression)),
    }
}
