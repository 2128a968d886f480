//! Makes dates and times without a zone mean the pack's local time.
//!
//! Arrow takes a date for midnight in UTC, and drops a zone by going to UTC. So without this,
//! `settled_at >= DATE '2026-03-25'` would lose the first local hours of that day.

use datafusion::arrow::datatypes::DataType;
use datafusion::common::config::ConfigOptions;
use datafusion::common::tree_node::Transformed;
use datafusion::common::{DFSchema, Result};
use datafusion::functions::datetime::expr_fn::to_local_time;
use datafusion::logical_expr::expr::ScalarFunction;
use datafusion::logical_expr::{Expr, ExprSchemable, cast};

use super::unsupported;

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

/// Given text, DataFusion's `to_timestamp` promises a zone and delivers none. So it is asked for none, and its
/// result is placed in the zone here. Given whole seconds since 1970, it takes them for local time.
pub fn local_parse(expression: Expr, schema: &DFSchema) -> Result<Transformed<Expr>> {
    let Expr::ScalarFunction(call) = &expression else { return Ok(Transformed::no(expression)) };
    let ([value, formats @ ..], true) = (&call.args[..], call.name().starts_with("to_timestamp")) else {
        return Ok(Transformed::no(expression));
    };
    let (given, promised) = (value.get_type(schema)?, expression.get_type(schema)?);
    let parsed = match formats {
        [] if given.is_integer() => call.func.call(vec![cast(value.clone(), DataType::Decimal128(20, 0))]),
        [] if given.is_string() => cast(value.clone(), promised),
        [] => return Ok(Transformed::no(expression)),
        _ => cast(without_zone(call)?, promised),
    };
    Ok(Transformed::yes(parsed))
}

/// What a call with a format reads: a local time, or a count since 1970 where the format names an instant.
fn without_zone(call: &ScalarFunction) -> Result<Expr> {
    let format = if let [_, format] = &call.args[..] { format.as_literal() } else { None };
    let format = format.and_then(|format| format.try_as_str()?);
    let (Some(format), Some(zoneless)) = (format, call.func.inner().with_updated_config(&ConfigOptions::default()))
    else {
        return Err(unsupported("a second or computed format", "give to_timestamp one, in quotes").into());
    };
    let names_instant = ["z", "%Z", "%+", "%s"].iter().any(|part| format.contains(part));
    let parsed = zoneless.call(call.args.clone());
    Ok(if names_instant { cast(parsed, DataType::Int64) } else { parsed })
}
