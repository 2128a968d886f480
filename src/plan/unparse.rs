//! A report's plan as SQL, for people to read.

use std::sync::Arc;

use datafusion::common::TableReference;
use datafusion::common::tree_node::{Transformed, TreeNode, TreeNodeRecursion};
use datafusion::logical_expr::{LogicalPlan, LogicalPlanBuilder, LogicalTableSource};
use datafusion::sql::unparser::Unparser;

use crate::error::Result;
use crate::pack::Pack;

/// The SQL of `plan`, in which the view `from` stands by its name.
pub fn sql_of(plan: &LogicalPlan, from: &str, pack: &Pack) -> Result<String> {
    let fold_view = |node: LogicalPlan| match &node {
        LogicalPlan::SubqueryAlias(view) if view.alias.table() == from && pack.views.contains_key(from) => {
            let name = match view.input.as_ref() {
                LogicalPlan::TableScan(_) => return Ok(Transformed::no(node)),
                _ => TableReference::bare(from),
            };
            let source = Arc::new(LogicalTableSource::new(Arc::clone(view.schema.inner())));
            Ok(Transformed::new(LogicalPlanBuilder::scan(name, source, None)?.build()?, true, TreeNodeRecursion::Jump))
        }
        _ => Ok(Transformed::no(node)),
    };
    let folded = plan.clone().transform_down(fold_view)?.data;
    Ok(format!("{:#}", Unparser::default().with_pretty(true).plan_to_sql(&folded)?))
}
