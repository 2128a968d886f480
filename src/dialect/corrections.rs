//! Applies to every plan the rewrites that keep DataFusion from giving a wrong figure.

use datafusion::common::config::ConfigOptions;
use datafusion::common::tree_node::{Transformed, TreeNode};
use datafusion::common::{DFSchema, Result};
use datafusion::logical_expr::expr_rewriter::NamePreserver;
use datafusion::logical_expr::utils::merge_schema;
use datafusion::logical_expr::{Expr, LogicalPlan};
use datafusion::optimizer::AnalyzerRule;

use super::{exact, zones};

/// It runs after type coercion, so it sees the casts that DataFusion adds too.
#[derive(Debug)]
pub struct Corrections;

impl AnalyzerRule for Corrections {
    fn name(&self) -> &str {
        "corrections"
    }

    fn analyze(&self, plan: LogicalPlan, _: &ConfigOptions) -> Result<LogicalPlan> {
        Ok(plan.transform_up_with_subqueries(|plan| correct_expressions(plan)?.transform_data(exact::widen_sums))?.data)
    }
}

pub fn corrected(expression: Expr, schema: &DFSchema) -> Result<Transformed<Expr>> {
    let rewrites = [exact::checked_integers, zones::local_cast, zones::local_parse];
    expression.transform_up(|part| {
        rewrites
            .iter()
            .try_fold(Transformed::no(part), |part, rewrite| part.transform_data(|part| rewrite(part, schema)))
    })
}

fn correct_expressions(plan: LogicalPlan) -> Result<Transformed<LogicalPlan>> {
    let (schema, names) = (merge_schema(&plan.inputs()), NamePreserver::new(&plan));
    plan.map_expressions(|expression| {
        if matches!(expression, Expr::Column(_)) {
            return Ok(Transformed::no(expression));
        }
        let name = names.save(&expression);
        Ok(corrected(expression, &schema)?.update_data(|correct| name.restore(correct)))
    })
}
