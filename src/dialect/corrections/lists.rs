//! Keeps two lists on one column from being merged.
//!
//! DataFusion 55 merges them as sets and forgets NULL, so `x NOT IN ('A') OR x NOT IN ('B')` would hold for an
//! empty `x` too. Views and filters bring lists together as they are inlined, so this runs on every pass.

use std::collections::HashSet;

use datafusion::common::tree_node::{Transformed, TreeNode, TreeNodeRecursion};
use datafusion::common::{DFSchema, Result};
use datafusion::logical_expr::utils::{merge_schema, split_binary};
use datafusion::logical_expr::{Expr, ExprSchemable, LogicalPlan, Operator};
use datafusion::optimizer::{OptimizerConfig, OptimizerRule};

use super::rewrite_expressions;
use super::veil::{under_veil, veiled};

#[derive(Debug)]
pub struct KeepListsApart;

impl OptimizerRule for KeepListsApart {
    fn name(&self) -> &str {
        "keep_lists_apart"
    }

    fn rewrite(&self, plan: LogicalPlan, _: &dyn OptimizerConfig) -> Result<Transformed<LogicalPlan>> {
        plan.transform_up_with_subqueries(|step| {
            let mut lists = 0;
            step.apply_expressions(|expression| {
                expression.apply(|part| {
                    lists += usize::from(is_list(part));
                    Ok(TreeNodeRecursion::Continue)
                })
            })?;
            if lists < 2 {
                return Ok(Transformed::no(step));
            }
            let schema = merge_schema(&step.inputs());
            rewrite_expressions(step, |expression| apart(expression, &schema))
        })
    }
}

/// Veils each list after the first on its column, unless it cannot be NULL.
pub fn apart(expression: Expr, schema: &DFSchema) -> Result<Transformed<Expr>> {
    let mut listed = HashSet::new();
    expression.transform_down(|part| {
        // What stands under a veil, or in a list's subject, meets nothing outside it.
        let inside = |part: Expr| part.map_children(|inner| apart(inner, schema));
        let mut done = if under_veil(&part).is_some() {
            inside(part)?
        } else if is_list(&part) {
            let columns = part.column_refs().into_iter().cloned();
            let repeats = columns.filter(|column| !listed.insert(column.clone())).count() > 0;
            match repeats && part.nullable(schema).unwrap_or(true) {
                true => Transformed::yes(veiled(inside(part)?.data)),
                false => inside(part)?,
            }
        } else {
            return Ok(Transformed::no(part));
        };
        done.tnr = TreeNodeRecursion::Jump;
        Ok(done)
    })
}

/// `x IN (...)`, or what DataFusion turns into that and back: `x = 1 OR x = 2`, and `x <> 1 AND x <> 2`.
fn is_list(expression: &Expr) -> bool {
    let is_equality =
        |link: &&Expr| matches!(link, Expr::BinaryExpr(sides) if matches!(sides.op, Operator::Eq | Operator::NotEq));
    match expression {
        Expr::InList(_) => true,
        Expr::BinaryExpr(chain) if matches!(chain.op, Operator::And | Operator::Or) => {
            split_binary(expression, chain.op).iter().all(is_equality) && expression.column_refs().len() == 1
        }
        _ => false,
    }
}
