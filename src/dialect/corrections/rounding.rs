//! Keeps the type of `round` from changing after the expressions around it have been typed.
//!
//! Its scale follows its places while those are a literal, and its argument otherwise. Coercion wraps the
//! literal in a cast and folding unwraps it, so `CASE ... THEN round(x, 1) ELSE x END` would round both branches.

use datafusion::common::tree_node::Transformed;
use datafusion::common::{DFSchema, Result, ScalarValue};
use datafusion::logical_expr::{Expr, ExprSchemable, cast, lit};

fn places(expression: &mut Expr) -> Option<&mut Expr> {
    match expression {
        Expr::ScalarFunction(call) if call.name() == "round" => call.args.get_mut(1),
        _ => None,
    }
}

/// Gives literal places the type that needs no cast. Rewrites one expression, without its children.
pub fn with_plain_places(mut expression: Expr) -> Result<Transformed<Expr>> {
    if let Some(places) = places(&mut expression)
        && let Some(ScalarValue::Int64(Some(wide))) = places.as_literal()
        && let Ok(narrow) = i32::try_from(*wide)
    {
        *places = lit(narrow);
        return Ok(Transformed::yes(expression));
    }
    Ok(Transformed::no(expression))
}

/// Holds the type where the places may yet turn into a literal. Rewrites one expression, without its children.
pub fn with_fixed_type(mut expression: Expr, schema: &DFSchema) -> Result<Transformed<Expr>> {
    if places(&mut expression).is_none_or(|places| places.as_literal().is_some()) {
        return Ok(Transformed::no(expression));
    }
    let kind = expression.get_type(schema)?;
    Ok(Transformed::yes(cast(expression, kind)))
}
