//! Makes dates and times without a zone mean the pack's local time.
//!
//! Arrow takes a date for midnight in UTC, and drops a zone by going to UTC. So without this,
//! `settled_at >= DATE '2026-03-25'` would lose the first local hours of that day.

use datafusion::arrow::datatypes::DataType;
use datafusion::common::config::ConfigOptions;
use datafusion::common::tree_node::Transformed;
use datafusion::common::{DFSchema, Result};
use datafusion::functions::datetime::expr_fn::to_local_time;
use datafusion::logical_expr::{Expr, ExprSchemable, cast};

use super::unsupported;
use super::veil::veiled;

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
    let literal = |format: &Expr| Some(format.as_literal()?.try_as_str()??.to_string());
    let zoneless = call.func.inner().with_updated_config(&ConfigOptions::default());
    let parsed = match (formats.iter().map(literal).collect::<Vec<_>>().as_slice(), zoneless) {
        ([], _) if given.is_integer() => call.func.call(vec![cast(value.clone(), DataType::Decimal128(20, 0))]),
        ([], _) if given.is_string() => cast(value.clone(), promised),
        ([], _) => return Ok(Transformed::no(expression)),
        ([Some(format)], Some(zoneless)) => {
            let names_instant = ["z", "%Z", "%+", "%s"].iter().any(|part| format.contains(part));
            let parsed = zoneless.call(call.args.clone());
            veiled(cast(if names_instant { cast(parsed, DataType::Int64) } else { parsed }, promised))
        }
        _ => {
            return Err(unsupported("a second or computed format", "give to_timestamp one, in quotes").into());
        }
    };
    Ok(Transformed::yes(parsed))
}
