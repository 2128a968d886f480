//! Apache Ballista, for queries too large for one machine.
//!
//! Plans are made here, down to their files, scope and overflow checks, and consist of stock
//! operators. Ballista only cuts them into stages and runs them, so it needs no pack and no manifest.

#[cfg(feature = "cluster")]
mod client;
#[cfg(feature = "cluster")]
mod patched_jobs;
#[cfg(feature = "cluster")]
mod services;
mod shape;

use std::net::SocketAddr;
use std::path::PathBuf;
use std::time::Duration;

#[cfg(not(feature = "cluster"))]
pub use absent::{execute, run_executor, run_scheduler};
pub use shape::{obstacle, reads_files};
#[cfg(feature = "cluster")]
pub use {
    client::execute,
    services::{run_executor, run_scheduler},
};

use crate::error::{Error, Problem, Result};

/// Enough to keep a small cluster busy. `--threads` overrides it.
const DEFAULT_PARTITIONS: usize = 16;
const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);

/// A scheduler's address, written `df://host:port`.
#[derive(Debug, Clone)]
pub struct Address {
    pub host: String,
    pub port: u16,
}

impl Address {
    /// Fails quickly, where Ballista's own client would wait and say little.
    pub async fn reach(&self) -> Result<()> {
        let connection = tokio::net::TcpStream::connect(format!("{}:{}", self.host, self.port));
        let connected = tokio::time::timeout(CONNECT_TIMEOUT, connection).await;
        connected.unwrap_or_else(|elapsed| Err(elapsed.into())).map(drop).map_err(|cause| {
            let problem = Problem::new(format!("the scheduler at {self} cannot be reached: {cause}"));
            problem.hint("start it with `tallyhouse cluster scheduler`, or drop --cluster to run here").failed()
        })
    }
}

impl std::str::FromStr for Address {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let url = url::Url::parse(text).ok().filter(|url| url.scheme() == "df" && url.username().is_empty());
        let address = url.and_then(|url| Some(Self { host: url.host_str()?.into(), port: url.port()? }));
        address.ok_or("give the scheduler as df://host:port")
    }
}

impl std::fmt::Display for Address {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "df://{}:{}", self.host, self.port)
    }
}

/// Where queries go, and into how many parts each stage is cut.
#[derive(Debug, Clone)]
pub struct Cluster {
    pub scheduler: Address,
    pub partitions: usize,
}

#[derive(Debug, clap::Args)]
pub struct SchedulerSettings {
    /// The address to listen on. Ballista authenticates no one, so keep it on a private network
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:50050")]
    pub listen: SocketAddr,
    /// The name under which executors reach this machine [default: the address listened on]
    #[arg(long, value_name = "HOST")]
    pub advertise: Option<String>,
    /// Seconds of silence after which an executor counts as lost
    #[arg(long, value_name = "SECONDS", default_value_t = 30, value_parser = clap::value_parser!(u64).range(3..=3600))]
    pub executor_timeout: u64,
}

#[derive(Debug, clap::Args)]
pub struct ExecutorSettings {
    /// The scheduler to work for
    #[arg(long, value_name = "URL", default_value = "df://127.0.0.1:50050")]
    pub scheduler: Address,
    /// The address that serves results. Ballista authenticates no one, so keep it on a private network
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:50051")]
    pub listen: SocketAddr,
    /// The port that takes tasks [default: the one after that of --listen]
    #[arg(long, value_name = "PORT")]
    pub control_port: Option<u16>,
    /// The name under which others reach this machine [default: the address listened on]
    #[arg(long, value_name = "HOST")]
    pub advertise: Option<String>,
    /// Where intermediate results go [default: a new folder in TMPDIR]
    #[arg(long, value_name = "DIR")]
    pub work_dir: Option<PathBuf>,
}

impl Cluster {
    /// Refused where the binary was built without Ballista.
    pub fn new(scheduler: Address, partitions: Option<usize>) -> Result<Self> {
        // With one part, DataFusion plans no join as a shuffle.
        let cluster = Self { scheduler, partitions: partitions.unwrap_or(DEFAULT_PARTITIONS).max(2) };
        cfg!(feature = "cluster").then_some(cluster).ok_or_else(not_built)
    }
}

fn not_built() -> Error {
    let hint = "build it with the `cluster` feature: cargo install --locked --path . --features cluster";
    Problem::new("this build of Tallyhouse has no cluster support").hint(hint).refused()
}

/// What stands in for Ballista in a build without it: each call says how to get it.
#[cfg(not(feature = "cluster"))]
mod absent {
    use std::sync::Arc;

    use datafusion::error::DataFusionError;
    use datafusion::execution::SendableRecordBatchStream;
    use datafusion::physical_plan::ExecutionPlan;
    use datafusion::prelude::SessionConfig;

    use super::{Address, ExecutorSettings, Result, SchedulerSettings, not_built};

    pub async fn execute(
        _: &Address,
        _: Arc<dyn ExecutionPlan>,
        _: &SessionConfig,
    ) -> Result<SendableRecordBatchStream, DataFusionError> {
        Err(not_built().into())
    }

    pub fn run_scheduler(_: &SchedulerSettings) -> Result<()> {
        Err(not_built())
    }

    pub fn run_executor(_: &ExecutorSettings, _: usize, _: Option<usize>) -> Result<()> {
        Err(not_built())
    }
}
