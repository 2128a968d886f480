//! Keeps DataFusion from reasoning about which columns determine which.
//!
//! After `GROUP BY a, b` over a join, DataFusion 55 believes that `a` determines every column if it was
//! unique on its own side of the join. It then drops `b` from later groupings and sorts, and the figures
//! are wrong. No table declares a key to it, so little is lost by forgetting all such beliefs.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use datafusion::common::tree_node::Transformed;
use datafusion::common::{DFSchema, FunctionalDependencies, Result};
use datafusion::logical_expr::planner::{PlannedRelation, RelationPlanner, RelationPlannerContext, RelationPlanning};
use datafusion::logical_expr::{Distinct, LogicalPlan};
use datafusion::optimizer::{OptimizerConfig, OptimizerRule};
use datafusion::sql::sqlparser::ast::TableFactor;

fn forget(plan: LogicalPlan) -> Result<Transformed<LogicalPlan>> {
    let believes = |step: &LogicalPlan| !step.schema().functional_dependencies().is_empty();
    plan.transform_up_with_subqueries(|mut step| {
        if !believes(&step) {
            return Ok(Transformed::no(step));
        }
        let schema = match &mut step {
            LogicalPlan::Aggregate(step) => &mut step.schema,
            LogicalPlan::Distinct(Distinct::On(step)) => &mut step.schema,
            LogicalPlan::Join(step) => &mut step.schema,
            LogicalPlan::Projection(step) => &mut step.schema,
            LogicalPlan::SubqueryAlias(step) => &mut step.schema,
            LogicalPlan::Union(step) => &mut step.schema,
            LogicalPlan::Unnest(step) => &mut step.schema,
            LogicalPlan::Window(step) => &mut step.schema,
            _ => return Ok(Transformed::no(step)),
        };
        *schema = Arc::new(DFSchema::clone(schema).with_functional_dependencies(FunctionalDependencies::empty())?);
        Ok(Transformed::yes(step))
    })
}

#[derive(Debug)]
pub struct Forget;

impl OptimizerRule for Forget {
    fn name(&self) -> &str {
        "forget_dependencies"
    }

    fn rewrite(&self, plan: LogicalPlan, _: &dyn OptimizerConfig) -> Result<Transformed<LogicalPlan>> {
        forget(plan)
    }
}

/// Forgets them for each item of a FROM clause, since the SQL planner adds to a GROUP BY whatever it
/// takes to depend on it.
#[derive(Debug, Default)]
pub struct ForgetInFrom {
    /// Asking for the usual plan leads straight back here.
    is_asking: AtomicBool,
}

impl RelationPlanner for ForgetInFrom {
    fn plan_relation(&self, item: TableFactor, context: &mut dyn RelationPlannerContext) -> Result<RelationPlanning> {
        if self.is_asking.fetch_not(Ordering::Relaxed) {
            return Ok(RelationPlanning::Original(Box::new(item)));
        }
        let plan = forget(context.plan(item)?)?.data;
        Ok(RelationPlanning::Planned(Box::new(PlannedRelation::new(plan, None))))
    }
}
