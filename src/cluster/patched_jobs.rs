//! Withholds the result of any job that Ballista patched up after losing a task.
//!
//! When Ballista 55 starts a stage again, the next stage keeps what the first attempt had already
//! delivered, and reads those rows twice. The job still ends as a success. So only a job in which every
//! task ran once counts, and the client sends any other again from its start.

use std::collections::HashSet;
use std::sync::Arc;

use async_trait::async_trait;
use ballista_core::error::Result;
use ballista_core::serde::protobuf::{JobStatus, task_status};
use ballista_core::{JobId, JobStatusSubscriber};
use ballista_scheduler::cluster::{JobState, JobStateEventStream};
use ballista_scheduler::state::execution_graph::ExecutionGraphBox;
use ballista_scheduler::state::execution_stage::ExecutionStage;
use datafusion::prelude::{SessionConfig, SessionContext};

/// The failure that the client knows such a job by.
pub const WORK_WAS_LOST: &str = "part of the query's work was lost on the cluster";

fn ran_once(stage: &ExecutionStage) -> bool {
    let ExecutionStage::Successful(stage) = stage else { return false };
    let mut statuses = stage.task_infos.iter().map(|task| &task.task_status);
    stage.stage_attempt_num == 0 && statuses.all(|status| matches!(status, task_status::Status::Successful(_)))
}

/// Ballista's own record of jobs. Clients learn of a job's end through `save_job`; the rest is passed on.
pub struct FailPatchedJobs(pub Arc<dyn JobState>);

#[async_trait]
impl JobState for FailPatchedJobs {
    async fn save_job(&self, job: &JobId, graph: &ExecutionGraphBox) -> Result<()> {
        if !graph.is_successful() || graph.stages().values().all(ran_once) {
            return self.0.save_job(job, graph).await;
        }
        log::warn!("Withholding the result of job [{job}]: {WORK_WAS_LOST}");
        let mut failed = graph.cloned();
        failed.fail_job(WORK_WAS_LOST.into());
        self.0.save_job(job, &failed).await
    }

    fn accept_job(&self, job: &JobId, name: &str, queued_at: u64) -> Result<()> {
        self.0.accept_job(job, name, queued_at)
    }

    fn pending_job_number(&self) -> usize {
        self.0.pending_job_number()
    }

    async fn submit_job(&self, job: JobId, graph: &ExecutionGraphBox, to: Option<JobStatusSubscriber>) -> Result<()> {
        self.0.submit_job(job, graph, to).await
    }

    async fn get_jobs(&self) -> Result<HashSet<JobId>> {
        self.0.get_jobs().await
    }

    async fn get_all_jobs(&self) -> Result<HashSet<JobId>> {
        self.0.get_all_jobs().await
    }

    async fn get_job_status(&self, job: &JobId) -> Result<Option<JobStatus>> {
        self.0.get_job_status(job).await
    }

    async fn get_execution_graph(&self, job: &JobId) -> Result<Option<ExecutionGraphBox>> {
        self.0.get_execution_graph(job).await
    }

    async fn fail_unscheduled_job(&self, job: &JobId, reason: String) -> Result<()> {
        self.0.fail_unscheduled_job(job, reason).await
    }

    async fn remove_job(&self, job: &JobId) -> Result<()> {
        self.0.remove_job(job).await
    }

    async fn try_acquire_job(&self, job: &JobId) -> Result<Option<ExecutionGraphBox>> {
        self.0.try_acquire_job(job).await
    }

    async fn job_state_events(&self) -> Result<JobStateEventStream> {
        self.0.job_state_events().await
    }

    async fn create_or_update_session(&self, session: &str, config: &SessionConfig) -> Result<Arc<SessionContext>> {
        self.0.create_or_update_session(session, config).await
    }

    async fn remove_session(&self, session: &str) -> Result<()> {
        self.0.remove_session(session).await
    }

    fn produce_config(&self) -> SessionConfig {
        self.0.produce_config()
    }
}
