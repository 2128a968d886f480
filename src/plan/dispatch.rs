//! Decides whether a plan goes to the cluster, and plans it for that.

use std::sync::{Arc, OnceLock};

use datafusion::error::DataFusionError;
use datafusion::execution::SessionState;
use datafusion::logical_expr::LogicalPlan;
use datafusion::physical_plan::ExecutionPlan;

use super::Session;
use super::execute::physical;
use crate::cluster::{Cluster, obstacle, reads_files};

/// The cluster that one request's queries go to.
#[derive(Debug)]
pub(super) struct Dispatch {
    pub cluster: Cluster,
    /// What kept the first of them here, if any was.
    kept_here_by: OnceLock<&'static str>,
}

impl Session {
    /// The session for a request's main queries, which go to the cluster if there is one.
    pub fn distributed(mut self) -> Self {
        let dispatch = |cluster| Arc::new(Dispatch { cluster, kept_here_by: OnceLock::new() });
        self.dispatch = self.resources.cluster.clone().map(dispatch);
        self
    }

    /// Says so, if a query that was meant for the cluster was planned to run here.
    pub fn kept_here(&self) -> Option<String> {
        let why = self.dispatch.as_ref()?.kept_here_by.get()?;
        Some(format!("The query runs on this machine: it has {why}, which the cluster could get wrong."))
    }

    /// The plan for the cluster and the settings that go with it, or none if it must run here.
    pub(super) async fn for_cluster(
        &self,
        plan: &LogicalPlan,
    ) -> Result<Option<(Arc<dyn ExecutionPlan>, SessionState)>, DataFusionError> {
        let Some(dispatch) = &self.dispatch else { return Ok(None) };
        let mut state = self.resources.state(self.pack.time_zone, &self.snapshot, Some(&dispatch.cluster))?;
        let mut planned = physical(&state, plan).await?;
        if !reads_files(planned.as_ref()) {
            return Ok(None);
        }
        if obstacle(planned.as_ref()).is_some() {
            // A join that cannot be broadcast can still be shuffled.
            let optimizer = &mut state.config_mut().options_mut().optimizer;
            optimizer.hash_join_single_partition_threshold = 0;
            optimizer.hash_join_single_partition_threshold_rows = 0;
            planned = physical(&state, plan).await?;
        }
        let Some(why) = obstacle(planned.as_ref()) else { return Ok(Some((planned, state))) };
        dispatch.kept_here_by.get_or_init(|| why);
        Ok(None)
    }
}
