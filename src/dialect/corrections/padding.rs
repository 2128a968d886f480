//! Hides what is known of a column before a step that fills it with NULLs.
//!
//! `WHERE currency = 'EUR'` tells DataFusion 55 that the column is constant, and it goes on believing so
//! after an outer join or a `ROLLUP` has added rows without one. It then skips the sorts that ORDER BY,
//! LIMIT and window functions rely on.

use std::sync::Arc;

use datafusion::common::config::ConfigOptions;
use datafusion::common::tree_node::{Transformed, TreeNode};
use datafusion::common::{JoinType, Result};
use datafusion::functions::math::random;
use datafusion::physical_expr::ScalarFunctionExpr;
use datafusion::physical_expr::expressions::{CaseExpr, Column, IsNotNullExpr};
use datafusion::physical_optimizer::PhysicalOptimizerRule;
use datafusion::physical_optimizer::optimizer::PhysicalOptimizer;
use datafusion::physical_plan::aggregates::{AggregateExec, AggregateInputMode};
use datafusion::physical_plan::joins::{HashJoinExec, NestedLoopJoinExec};
use datafusion::physical_plan::projection::ProjectionExec;
use datafusion::physical_plan::{ExecutionPlan, ExecutionPlanProperties, PhysicalExpr, replace_children_if_necessary};

/// DataFusion's physical rules, with ours once the joins are chosen and before any sort is dropped.
pub fn optimizer_rules() -> Vec<Arc<dyn PhysicalOptimizerRule + Send + Sync>> {
    let mut rules = PhysicalOptimizer::new().rules;
    let position = rules.iter().position(|rule| rule.name() == "join_selection").map_or(0, |joins| joins + 1);
    rules.insert(position, Arc::new(HideBeforePadding));
    rules
}

#[derive(Debug)]
struct HideBeforePadding;

impl PhysicalOptimizerRule for HideBeforePadding {
    fn name(&self) -> &str {
        "hide_before_padding"
    }

    fn schema_check(&self) -> bool {
        true
    }

    fn optimize(&self, plan: Arc<dyn ExecutionPlan>, options: &ConfigOptions) -> Result<Arc<dyn ExecutionPlan>> {
        let hide = |step: Arc<dyn ExecutionPlan>| {
            let padded = padded_inputs(step.as_ref());
            if padded.is_empty() {
                return Ok(Transformed::no(step));
            }
            let mut inputs: Vec<_> = step.children().into_iter().cloned().collect();
            for &position in padded {
                inputs[position] = hidden(&inputs[position], options)?;
            }
            replace_children_if_necessary(step, inputs).map(Transformed::yes)
        };
        Ok(plan.transform_up(hide)?.data)
    }
}

/// The positions of the inputs whose columns the step can fill with NULLs.
fn padded_inputs(step: &dyn ExecutionPlan) -> &'static [usize] {
    let has_subtotals = |grouping: &AggregateExec| {
        grouping.group_expr().has_grouping_set() && grouping.mode().input_mode() == AggregateInputMode::Raw
    };
    let by_hash = step.downcast_ref().map(HashJoinExec::join_type);
    match by_hash.or_else(|| step.downcast_ref().map(NestedLoopJoinExec::join_type)) {
        Some(JoinType::Left) => &[1],
        Some(JoinType::Right) => &[0],
        Some(JoinType::Full) => &[0, 1],
        None if step.downcast_ref().is_some_and(has_subtotals) => &[0],
        _ => &[],
    }
}

/// The same rows, in which no column is known to be constant or equal to another.
fn hidden(input: &Arc<dyn ExecutionPlan>, options: &ConfigOptions) -> Result<Arc<dyn ExecutionPlan>> {
    let (schema, known) = (input.schema(), input.equivalence_properties().eq_group());
    if known.is_empty() {
        return Ok(Arc::clone(input));
    }
    // Only what hangs on a volatile function is opaque, and stock expressions can go to a cluster.
    let volatile = ScalarFunctionExpr::try_new(random(), Vec::new(), &schema, Arc::new(options.clone()))?;
    let always: Arc<dyn PhysicalExpr> = Arc::new(IsNotNullExpr::new(Arc::new(volatile)));
    let mut columns = Vec::new();
    for (position, field) in schema.fields().iter().enumerate() {
        let mut column: Arc<dyn PhysicalExpr> = Arc::new(Column::new(field.name(), position));
        if known.get_equivalence_class(&column).is_some() {
            column = Arc::new(CaseExpr::try_new(None, vec![(Arc::clone(&always), Arc::clone(&column))], Some(column))?);
        }
        columns.push((column, field.name().clone()));
    }
    Ok(Arc::new(ProjectionExec::try_new(columns, Arc::clone(input))?))
}
