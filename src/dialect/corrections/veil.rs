//! Hides from DataFusion 55's simplifier the expressions that it would turn into something else.
//!
//! The veil is `greatest` of one argument, which hands that argument back without a copy.

use datafusion::arrow::datatypes::DataType;
use datafusion::common::tree_node::Transformed;
use datafusion::common::{DFSchema, Result};
use datafusion::functions::core::expr_fn::greatest;
use datafusion::logical_expr::{Expr, ExprSchemable, Operator, binary_expr, cast, lit};

pub fn veiled(expression: Expr) -> Expr {
    greatest(vec![expression])
}

/// What the veil hides, if this is one.
pub fn under_veil(expression: &Expr) -> Option<&Expr> {
    match expression {
        Expr::ScalarFunction(call) if call.name() == "greatest" && call.args.len() == 1 => call.args.first(),
        _ => None,
    }
}

fn veil(part: &mut Expr) {
    *part = veiled(std::mem::take(part));
}

/// Rewrites one expression, without its children.
pub fn where_needed(mut expression: Expr, schema: &DFSchema) -> Result<Transformed<Expr>> {
    use Operator::*;
    let kind = |part: &Expr| part.get_type(schema).unwrap_or(DataType::Null);
    match &mut expression {
        // `CAST(x AS INT) = 2` would become `x = 2.00`.
        Expr::Cast(call) if changes_values(&kind(&call.expr), call.field.data_type()) => veil(&mut expression),
        Expr::TryCast(_) => veil(&mut expression),
        // `x IN (a, b) AND x IN (c, d)` would become false, as if the items were constants.
        Expr::InList(among) if among.list.iter().any(Expr::any_column_refs) => veil(&mut expression),
        Expr::BinaryExpr(binary) => match binary.op {
            // `x % 1` would lose its fraction, and `x * 0` its scale.
            Modulo | Multiply if kind(&binary.left).is_decimal() => {
                veil(&mut binary.left);
                veil(&mut binary.right);
            }
            // A minus sign inside or outside would be taken for the complement.
            BitwiseAnd | BitwiseOr => {
                veil(&mut binary.left);
                veil(&mut binary.right);
                veil(&mut expression);
            }
            RegexMatch | RegexIMatch | RegexNotMatch | RegexNotIMatch => in_brackets(&mut binary.right, schema)?,
            _ => return Ok(Transformed::no(expression)),
        },
        Expr::ScalarFunction(call) if call.name() == "regexp_like" && call.args.len() > 1 => {
            in_brackets(&mut call.args[1], schema)?
        }
        // `sum(x + 1.5)` would become `sum(x) + 1.5 * count(x)`, with the count in two digits.
        Expr::AggregateFunction(call) if call.func.name() == "sum" => match &mut call.params.args[..] {
            [terms] if matches!(&*terms, Expr::BinaryExpr(binary) if binary.op == Plus) => veil(terms),
            _ => return Ok(Transformed::no(expression)),
        },
        _ => return Ok(Transformed::no(expression)),
    }
    Ok(Transformed::yes(expression))
}

/// Whether the cast drops decimals, or places a time of day in a zone.
fn changes_values(from: &DataType, to: &DataType) -> bool {
    use DataType::{Decimal32, Decimal64, Decimal128, Decimal256, Timestamp};
    let scale = |kind: &DataType| match kind {
        Decimal32(_, scale) | Decimal64(_, scale) | Decimal128(_, scale) | Decimal256(_, scale) => *scale,
        _ => 0,
    };
    match (from, to) {
        (Timestamp(_, None), Timestamp(_, Some(_))) => true,
        _ => !to.is_string() && scale(from) > scale(to),
    }
}

/// A plain pattern would become a `LIKE` that misreads backslashes, and `.*` would be false for NULL. One in
/// brackets is left alone.
fn in_brackets(pattern: &mut Expr, schema: &DFSchema) -> Result<()> {
    let kind = pattern.get_type(schema)?;
    if kind.is_string() {
        let opened = binary_expr(cast(lit("("), kind.clone()), Operator::StringConcat, std::mem::take(pattern));
        *pattern = binary_expr(opened, Operator::StringConcat, cast(lit(")"), kind));
    }
    Ok(())
}
