//! Makes an overflow an error.
//!
//! DataFusion lets sums and integer arithmetic wrap round. These rewrites work them out in a type too
//! wide to wrap, and cast back, which fails when the result does not fit.

use std::sync::Arc;

use datafusion::arrow::datatypes::DataType;
use datafusion::common::tree_node::{Transformed, TreeNode};
use datafusion::common::{Column, DFSchema, Result};
use datafusion::logical_expr::expr::WindowFunctionDefinition;
use datafusion::logical_expr::{
    Aggregate, Expr, ExprSchemable, LogicalPlan, Operator, Projection, Window, binary_expr, cast,
};

/// 10^12 rows of this many digits still add up to less than 10^38.
const DIGITS_THAT_CANNOT_WRAP: u8 = 26;

/// Rewrites one expression, without its children. Decimal arithmetic is checked already, so integers borrow it.
pub fn checked_integers(expression: Expr, schema: &DFSchema) -> Result<Transformed<Expr>> {
    let is_integer = |side: &Expr| side.get_type(schema).is_ok_and(|kind| kind.is_integer());
    let can_wrap = |operator| matches!(operator, Operator::Plus | Operator::Minus | Operator::Multiply);
    match &expression {
        Expr::BinaryExpr(binary) if can_wrap(binary.op) && is_integer(&binary.left) && is_integer(&binary.right) => {
            let wide = |side: &Expr| cast(side.clone(), DataType::Decimal128(20, 0));
            let exact = binary_expr(wide(&binary.left), binary.op, wide(&binary.right));
            Ok(Transformed::yes(cast(exact, expression.get_type(schema)?)))
        }
        _ => Ok(Transformed::no(expression)),
    }
}

pub fn widen_sums(plan: LogicalPlan) -> Result<Transformed<LogicalPlan>> {
    let (sums, input) = match &plan {
        LogicalPlan::Aggregate(aggregate) => (&aggregate.aggr_expr, &aggregate.input),
        LogicalPlan::Window(window) => (&window.window_expr, &window.input),
        _ => return Ok(Transformed::no(plan)),
    };
    let widen = |sum: &Expr| {
        let wide = sum.clone().transform_up(|part| widen_argument(part, input.schema()))?;
        Ok(if wide.transformed { wide.data.unalias().alias(format!("wide {}", sum.schema_name())) } else { wide.data })
    };
    let widened = sums.iter().map(widen).collect::<Result<Vec<_>>>()?;
    if widened == *sums {
        return Ok(Transformed::no(plan));
    }
    let wide = match &plan {
        LogicalPlan::Aggregate(old) => {
            LogicalPlan::Aggregate(Aggregate::try_new(Arc::clone(input), old.group_expr.clone(), widened)?)
        }
        _ => LogicalPlan::Window(Window::try_new(widened, Arc::clone(input))?),
    };
    let narrowed = plan.schema().iter().zip(wide.schema().iter()).map(|((qualifier, old), new)| {
        let column = Expr::Column(Column::from(new));
        if old.name() == new.1.name() {
            return column;
        }
        cast(column, old.data_type().clone()).alias_qualified(qualifier.cloned(), old.name())
    });
    let narrowed = narrowed.collect();
    Ok(Transformed::yes(LogicalPlan::Projection(Projection::try_new(narrowed, Arc::new(wide))?)))
}

fn widen_argument(mut expression: Expr, schema: &DFSchema) -> Result<Transformed<Expr>> {
    let (function, arguments) = match &mut expression {
        Expr::AggregateFunction(call) => (call.func.name(), &mut call.params.args),
        Expr::WindowFunction(call) => match &call.fun {
            WindowFunctionDefinition::AggregateUDF(function) => (function.name(), &mut call.params.args),
            WindowFunctionDefinition::WindowUDF(_) => return Ok(Transformed::no(expression)),
        },
        _ => return Ok(Transformed::no(expression)),
    };
    let ("sum" | "avg", [argument]) = (function, arguments.as_mut_slice()) else {
        return Ok(Transformed::no(expression));
    };
    let wide = match argument.get_type(schema)? {
        DataType::Decimal128(precision, scale) if precision > DIGITS_THAT_CANNOT_WRAP => {
            DataType::Decimal256(60, scale)
        }
        integer if integer.is_integer() => DataType::Decimal128(20, 0),
        _ => return Ok(Transformed::no(expression)),
    };
    *argument = cast(argument.clone(), wide);
    Ok(Transformed::yes(expression))
}
