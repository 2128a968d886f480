//! Sends a finished plan to a scheduler.

use std::sync::Arc;

use ballista_core::execution_plans::execute_physical_plan;
use ballista_core::extension::SessionConfigExt;
use ballista_core::serde::BallistaPhysicalExtensionCodec;
use datafusion::error::Result;
use datafusion::execution::SendableRecordBatchStream;
use datafusion::physical_plan::ExecutionPlan;
use datafusion::prelude::SessionConfig;
use datafusion_proto::protobuf::PhysicalPlanNode;

use super::Address;
use super::patched_jobs::WORK_WAS_LOST;

const MOST_ATTEMPTS: usize = 3;

/// A plan names every file that it reads, and years of them pass gRPC's usual limit.
pub(super) const MESSAGE_BYTES: u32 = 256 << 20;

pub async fn execute(
    scheduler: &Address,
    plan: Arc<dyn ExecutionPlan>,
    config: &SessionConfig,
) -> Result<SendableRecordBatchStream> {
    let config = config.clone().with_ballista_grpc_client_max_message_size(MESSAGE_BYTES as usize);
    let (settings, codec) = (config.ballista_config(), BallistaPhysicalExtensionCodec::default());
    let mut attempts = 0;
    loop {
        let url = format!("http://{}:{}", scheduler.host, scheduler.port);
        let session = format!("tallyhouse-{:016x}", fastrand::u64(..));
        let plan = Arc::clone(&plan);
        attempts += 1;
        // This returns once the job has ended, so no row of a failed attempt is ever seen.
        match execute_physical_plan::<PhysicalPlanNode>(url, &settings, plan, &codec, session, config.clone()).await {
            Err(error) if attempts < MOST_ATTEMPTS && error.to_string().contains(WORK_WAS_LOST) => {}
            outcome => return outcome,
        }
    }
}
