//! Hides a filtered scan from the optimiser.
//!
//! The optimiser likes to move expressions below filters. Below the scope's filter, one that fails
//! (a cast, a division) would tell of another party's rows by its error. The seal comes off once the
//! plan is final, so what runs is made of stock operators only.

use std::fmt;
use std::sync::Arc;

use datafusion::common::stats::Precision;
use datafusion::common::tree_node::{Transformed, TreeNode, TreeNodeRecursion};
use datafusion::common::{Result, Statistics};
use datafusion::execution::{SendableRecordBatchStream, TaskContext};
use datafusion::physical_plan::statistics::StatisticsArgs;
use datafusion::physical_plan::{DisplayAs, DisplayFormatType, ExecutionPlan, PhysicalExpr, PlanProperties};

#[derive(Debug)]
pub struct Sealed {
    inner: Arc<dyn ExecutionPlan>,
    /// Before filtering. Joins choose their smaller side by it.
    rows: usize,
}

impl Sealed {
    pub fn new(inner: Arc<dyn ExecutionPlan>, rows: usize) -> Self {
        Self { inner, rows }
    }
}

pub fn unseal(plan: Arc<dyn ExecutionPlan>) -> Result<Arc<dyn ExecutionPlan>> {
    let open = |node: Arc<dyn ExecutionPlan>| match node.downcast_ref::<Sealed>() {
        Some(sealed) => Ok(Transformed::yes(Arc::clone(&sealed.inner))),
        None => Ok(Transformed::no(node)),
    };
    Ok(plan.transform_up(open)?.data)
}

impl DisplayAs for Sealed {
    fn fmt_as(&self, _: DisplayFormatType, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl ExecutionPlan for Sealed {
    fn name(&self) -> &str {
        "Sealed"
    }

    fn properties(&self) -> &Arc<PlanProperties> {
        self.inner.properties()
    }

    fn children(&self) -> Vec<&Arc<dyn ExecutionPlan>> {
        Vec::new()
    }

    fn apply_expressions(
        &self,
        _: &mut dyn FnMut(&Arc<dyn PhysicalExpr>) -> Result<TreeNodeRecursion>,
    ) -> Result<TreeNodeRecursion> {
        Ok(TreeNodeRecursion::Continue)
    }

    fn with_new_children(self: Arc<Self>, _: Vec<Arc<dyn ExecutionPlan>>) -> Result<Arc<dyn ExecutionPlan>> {
        Ok(self)
    }

    fn execute(&self, partition: usize, context: Arc<TaskContext>) -> Result<SendableRecordBatchStream> {
        self.inner.execute(partition, context)
    }

    fn statistics_from_inputs(&self, _: &[Arc<Statistics>], _: &StatisticsArgs) -> Result<Arc<Statistics>> {
        Ok(Arc::new(Statistics::new_unknown(&self.schema()).with_num_rows(Precision::Inexact(self.rows))))
    }
}
