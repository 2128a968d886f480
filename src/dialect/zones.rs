//! Makes dates and times without a zone mean the pack's local time.
//!
//! Arrow takes a date for midnight in UTC, and drops a zone by going to UTC. So without this,
//! `settled_at >= DATE '2026-03-25'` would lose the first local hours of that day.

use datafusion::arrow::datatypes::DataType;
use datafusion::common::tree_node::Transformed;
use datafusion::common::{DFSchema, Result};
use datafusion::functions::datetime::expr_fn::to_local_time;
use datafusion::logical_expr::{Expr, ExprSchemable, cast};

/// Rewrites one expression, without its children.
pub fn local_cast(mut expression: Expr, schema: &DFSchema) -> Result<Transformed<Expr>> {
    let (argument, target) = match &mut expression {
        Expr::Cast(call) => (&mut call.expr, call.field.data_type()),
        Expr::TryCast(call) => (&mut call.expr, call.field.data_type()),
        _ => return Ok(Transformed::no(expression)),
    };
    **argument = match (argument.get_type(schema), target) {
        (Ok(DataType::Date32 | DataType::Date64), DataType::Timestamp(unit, Some(_))) => {
            cast((**argument).clone(), DataType::Timestamp(*unit, None))
        }
        (Ok(DataType::Timestamp(_, Some(_))), DataType::Timestamp(_, None)) => {
            to_local_time(vec![(**argument).clone()])
        }
        _ => return Ok(Transformed::no(expression)),
    };
    Ok(Transformed::yes(expression))
}
