//! Sends a finished plan to a scheduler.

use std::sync::Arc;
use std::time::Duration;

use ballista_core::execution_plans::execute_physical_plan;
use ballista_core::extension::SessionConfigExt;
use ballista_core::serde::BallistaPhysicalExtensionCodec;
use datafusion::error::Result;
use datafusion::execution::SendableRecordBatchStream;
use datafusion::physical_plan::ExecutionPlan;
use datafusion::prelude::SessionConfig;
use datafusion_proto::protobuf::PhysicalPlanNode;

use super::Address;
use crate::error::Problem;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);

/// A plan names every file that it reads, and years of them pass gRPC's usual limit.
pub(super) const MESSAGE_BYTES: u32 = 256 << 20;

pub async fn execute(
    scheduler: &Address,
    plan: Arc<dyn ExecutionPlan>,
    config: &SessionConfig,
) -> Result<SendableRecordBatchStream> {
    let address = format!("{}:{}", scheduler.host, scheduler.port);
    let connected = tokio::time::timeout(CONNECT_TIMEOUT, tokio::net::TcpStream::connect(&address)).await;
    if let Err(cause) = connected.unwrap_or_else(|elapsed| Err(elapsed.into())) {
        let problem = Problem::new(format!("the scheduler at {scheduler} cannot be reached: {cause}"));
        return Err(problem
            .hint("start it with `tallyhouse cluster scheduler`, or drop --cluster to run here")
            .failed()
            .into());
    }
    let config = config.clone().with_ballista_grpc_client_max_message_size(MESSAGE_BYTES as usize);
    let session = format!("tallyhouse-{:016x}", fastrand::u64(..));
    let codec = BallistaPhysicalExtensionCodec::default();
    execute_physical_plan::<PhysicalPlanNode>(
        format!("http://{address}"),
        &config.ballista_config(),
        plan,
        &codec,
        session,
        config,
    )
    .await
}
