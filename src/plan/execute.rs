//! Runs plans, within the threads, memory and time that they are given.

use std::sync::Arc;

use chrono_tz::Tz;
use datafusion::arrow::array::RecordBatch;
use datafusion::error::DataFusionError;
use datafusion::execution::memory_pool::FairSpillPool;
use datafusion::execution::runtime_env::RuntimeEnvBuilder;
use datafusion::execution::{SendableRecordBatchStream, SessionState};
use datafusion::logical_expr::LogicalPlan;
use datafusion::physical_plan::{ExecutionPlan, displayable, execute_stream};
use futures::TryStreamExt;
use tokio::runtime::Handle;

use super::ladder::with_ladders;
use super::{Session, sealed};
use crate::cluster::{self, Cluster};
use crate::dialect;
use crate::error::{Error, Problem, Result};
use crate::value::Value;
use crate::warehouse::Snapshot;

#[derive(Debug, Clone)]
pub struct Resources {
    pub runtime: Handle,
    pub threads: usize,
    pub memory_limit: usize,
    pub cluster: Option<Cluster>,
}

impl Resources {
    pub(super) fn state(&self, zone: Tz, snapshot: &Snapshot, cluster: Option<&Cluster>) -> Result<SessionState> {
        let mut config =
            dialect::config(zone).with_target_partitions(cluster.map_or(self.threads, |cluster| cluster.partitions));
        let options = config.options_mut();
        // Scans come already split over the threads.
        options.optimizer.enable_round_robin_repartition = false;
        // A view of a hundred columns makes each pass costly.
        options.optimizer.max_passes = 2;
        // Sorts that spill side by side starve each other's merges of memory, and fail.
        options.optimizer.repartition_sorts = cluster.is_some();
        // The rest is for what DataFusion does not count: batches in flight, and decoders.
        let pool = Arc::new(FairSpillPool::new(self.memory_limit / 3));
        options.execution.sort_spill_reservation_bytes = (self.memory_limit / 16 / self.threads).min(10 << 20);
        if let Some(cluster) = cluster {
            // These share memory between operators, which a cluster runs in different processes.
            options.optimizer.enable_physical_uncorrelated_scalar_subquery = false;
            options.set("datafusion.optimizer.enable_dynamic_filter_pushdown", "false")?;
            config.set_extension(Arc::new(cluster.clone()));
        }
        let environment = RuntimeEnvBuilder::new().with_memory_pool(pool).build_arc()?;
        let mount = snapshot.mount()?;
        environment.register_object_store(mount.url.as_ref(), mount.store);
        Ok(dialect::session(config, environment))
    }
}

/// Says what a person can do about the failures that they can do something about.
fn advised(error: DataFusionError) -> Error {
    let hint = match error.find_root() {
        DataFusionError::ResourcesExhausted(_) => "raise --memory-limit",
        DataFusionError::ParquetError(_) | DataFusionError::ObjectStore(_) => {
            "`tallyhouse verify` checks the warehouse's files"
        }
        root if ["verflow", "too large to store", "Can't cast value", "is out of range"]
            .iter()
            .any(|sign| root.to_string().contains(sign)) =>
        {
            "a figure overflows the digits that its type keeps exactly, so none is given"
        }
        root if root.to_string().contains("parsing timestamp") => "write a time in full, as '2026-03-25 18:00:00'",
        root if ["<subquery>", "OuterReferenceColumn"].iter().any(|sign| root.to_string().contains(sign)) => {
            return dialect::unsupported_subquery();
        }
        _ => return error.into(),
    };
    Problem::new(Error::from(error).to_string()).hint(hint).failed()
}

pub(super) async fn physical(
    state: &SessionState,
    plan: &LogicalPlan,
) -> Result<Arc<dyn ExecutionPlan>, DataFusionError> {
    sealed::unseal(state.create_physical_plan(plan).await?)
}

impl Session {
    async fn start(&self, plan: &LogicalPlan) -> Result<SendableRecordBatchStream, DataFusionError> {
        if let Some(dispatch) = &self.dispatch {
            let scheduler = &dispatch.cluster.scheduler;
            scheduler.reach().await?;
            if let Some((planned, state)) = self.for_cluster(plan).await? {
                return cluster::execute(scheduler, planned, state.config()).await;
            }
        }
        execute_stream(with_ladders(physical(&self.state, plan).await?)?, self.state.task_ctx())
    }

    /// Runs a plan and hands each batch of its result to `receive`, in order.
    pub fn stream(&self, plan: &LogicalPlan, mut receive: impl FnMut(RecordBatch) -> Result<()>) -> Result<()> {
        let run = async {
            let mut batches = self.start(plan).await.map_err(advised)?;
            while let Some(batch) = batches.try_next().await.map_err(advised)? {
                receive(batch)?;
            }
            Ok(())
        };
        self.resources.runtime.block_on(async {
            let Some(deadline) = self.deadline else { return run.await };
            let too_slow = || Problem::new("the query ran out of time").hint("narrow the criteria").failed();
            tokio::time::timeout_at(deadline.into(), run).await.unwrap_or_else(|_| Err(too_slow()))
        })
    }

    pub fn batches(&self, plan: &LogicalPlan) -> Result<Vec<RecordBatch>> {
        let mut batches = Vec::new();
        self.stream(plan, |batch| {
            batches.push(batch);
            Ok(())
        })?;
        Ok(batches)
    }

    /// The result of a plan that is known to be small.
    pub fn rows(&self, plan: &LogicalPlan) -> Result<Vec<Vec<Value>>> {
        let mut rows = Vec::new();
        self.stream(plan, |batch| {
            rows.extend(Value::rows_in(&batch, self.pack.time_zone)?);
            Ok(())
        })?;
        Ok(rows)
    }

    /// The optimised logical plan and the physical plan, as text.
    pub fn describe(&self, plan: &LogicalPlan) -> Result<[String; 2]> {
        let runtime = &self.resources.runtime;
        let (physical, state) = match runtime.block_on(self.for_cluster(plan))? {
            Some((planned, state)) => (planned, Arc::new(state)),
            None => (runtime.block_on(physical(&self.state, plan))?, Arc::clone(&self.state)),
        };
        Ok([
            state.optimize(plan)?.display_indent().to_string(),
            displayable(physical.as_ref()).indent(false).to_string(),
        ])
    }
}
