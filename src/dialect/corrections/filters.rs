//! Puts a filter's comparisons in the one form that DataFusion 55 can merge.
//!
//! As it pushes filters down, it takes `x = 'A' AND 'A' = x` for a contradiction, and `x > NULL` for the weaker
//! of two bounds. Both arise on the way, from a join's ON or from a constant column.

use datafusion::common::tree_node::{Transformed, TreeNode};
use datafusion::common::{Result, ScalarValue};
use datafusion::logical_expr::{Expr, LogicalPlan, Operator, binary_expr, lit};
use datafusion::optimizer::{ApplyOrder, OptimizerConfig, OptimizerRule};

use super::Rule;

/// The rule that pushes filters down, which meets each filter in that form.
#[derive(Debug)]
pub struct WithColumnsFirst(pub Rule);

impl OptimizerRule for WithColumnsFirst {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn apply_order(&self) -> Option<ApplyOrder> {
        self.0.apply_order()
    }

    fn rewrite(&self, step: LogicalPlan, config: &dyn OptimizerConfig) -> Result<Transformed<LogicalPlan>> {
        in_filters(step)?.transform_data(|step| self.0.rewrite(step, config))
    }
}

/// Filters that follow one another are merged in one go.
fn in_filters(step: LogicalPlan) -> Result<Transformed<LogicalPlan>> {
    if !matches!(step, LogicalPlan::Filter(_)) {
        return Ok(Transformed::no(step));
    }
    let step = step.map_expressions(|condition| condition.transform_up(column_first))?;
    step.transform_data(|step| step.map_children(in_filters))
}

fn column_first(expression: Expr) -> Result<Transformed<Expr>> {
    use Operator::{Eq, Gt, GtEq, Lt, LtEq};
    let Expr::BinaryExpr(sides) = &expression else { return Ok(Transformed::no(expression)) };
    let (Eq | Gt | GtEq | Lt | LtEq, Some(mirrored)) = (sides.op, sides.op.swap()) else {
        return Ok(Transformed::no(expression));
    };
    Ok(match (&*sides.left, &*sides.right) {
        (Expr::Literal(value, _), _) | (_, Expr::Literal(value, _)) if value.is_null() => {
            Transformed::yes(lit(ScalarValue::Boolean(None)))
        }
        (value @ Expr::Literal(..), column @ Expr::Column(_)) => {
            Transformed::yes(binary_expr(column.clone(), mirrored, value.clone()))
        }
        _ => Transformed::no(expression),
    })
}
