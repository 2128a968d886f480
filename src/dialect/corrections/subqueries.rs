//! Refuses the subqueries that DataFusion 55 turns into a join with other rows.

use datafusion::common::tree_node::{TreeNode, TreeNodeRecursion};
use datafusion::common::{JoinType, Result};
use datafusion::logical_expr::expr::InSubquery;
use datafusion::logical_expr::utils::split_conjunction;
use datafusion::logical_expr::{Distinct, Expr, LogicalPlan, Operator};

use super::unsupported;
use crate::error::Error;

pub fn refuse_unsound(plan: &LogicalPlan) -> Result<()> {
    let check = |step: &LogicalPlan| {
        if let LogicalPlan::Subquery(inner) = step {
            correlation(&inner.subquery, true)?;
        }
        step.apply_expressions(|expression| {
            split_conjunction(expression).into_iter().try_for_each(membership)?;
            expression.apply(|part| {
                match part {
                    Expr::Exists(test) => correlation(&test.subquery.subquery, false)?,
                    Expr::InSubquery(test) => correlation(&test.subquery.subquery, false)?,
                    Expr::SetComparison(test) => correlation(&test.subquery.subquery, false)?,
                    _ => {}
                }
                Ok(TreeNodeRecursion::Continue)
            })
        })
    };
    plan.apply_with_subqueries(check).map(drop)
}

/// `IN (SELECT ...)` minds NULL only as a whole condition, on a column, with no condition on the outer row.
/// Elsewhere it gives false for NULL, which is harmless only where nothing tells the two apart.
fn membership(condition: &Expr) -> Result<()> {
    fn is_harmless(part: &Expr) -> Result<bool> {
        match part {
            Expr::InSubquery(test) => Ok(!test.negated),
            Expr::BinaryExpr(both) if matches!(both.op, Operator::And | Operator::Or) => {
                Ok(is_harmless(&both.left)? && is_harmless(&both.right)?)
            }
            _ => Ok(!part.exists(|inner| Ok(matches!(inner, Expr::InSubquery(_))))?),
        }
    }
    let whole = if let Expr::Not(negated) = condition { negated } else { condition };
    let minds_null = |test: &InSubquery| test.expr.any_column_refs() && test.subquery.outer_ref_columns.is_empty();
    if matches!(whole, Expr::InSubquery(test) if minds_null(test)) || is_harmless(condition)? {
        return Ok(());
    }
    Err(unsupported("this use of IN or NOT IN with a subquery", "write EXISTS or NOT EXISTS").into())
}

/// A condition on the outer row is lifted to the top of the subquery, whether or not the steps between allow it.
/// So this lists those that do. The row that a total of no rows has is restored only in a subquery that
/// `gives_a_value`, and only for its last total.
fn correlation(step: &LogicalPlan, gives_a_value: bool) -> Result<()> {
    use LogicalPlan::{Aggregate, Filter, Join, Limit, Projection, Sort, SubqueryAlias};
    if step.all_out_ref_exprs().is_empty() {
        return Ok(());
    }
    let (can_be_passed, keeps_the_value) = match step {
        Projection(_) | Filter(_) | SubqueryAlias(_) | Sort(_) => (true, true),
        Limit(limit) => (limit.skip.is_none(), true),
        Join(join) => (join.join_type == JoinType::Inner, false),
        Aggregate(total) if total.group_expr.is_empty() => (gives_a_value, false),
        Aggregate(total) => (!matches!(total.group_expr[..], [Expr::GroupingSet(_)]), false),
        _ => (matches!(step, LogicalPlan::Distinct(Distinct::All(_))), false),
    };
    if !can_be_passed {
        return Err(unsupported_subquery().into());
    }
    step.inputs().into_iter().try_for_each(|input| correlation(input, gives_a_value && keeps_the_value))
}

pub fn unsupported_subquery() -> Error {
    unsupported("a subquery of this form", "write it as a join")
}
