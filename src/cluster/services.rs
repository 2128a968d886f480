//! Ballista's own scheduler and executor, started with Tallyhouse's settings.

use std::io::Write;
use std::net::IpAddr;
use std::sync::Arc;

use ballista_core::error::BallistaError;
use ballista_executor::executor_process::{ExecutorProcessConfig, start_executor_process};
use ballista_scheduler::cluster::BallistaCluster;
use ballista_scheduler::config::SchedulerConfig;
use ballista_scheduler::scheduler_process::start_server;
use datafusion::error::DataFusionError;
use datafusion::execution::SessionStateBuilder;
use datafusion::execution::object_store::{DefaultObjectStoreRegistry, ObjectStoreRegistry};
use datafusion::execution::runtime_env::RuntimeEnvBuilder;
use object_store::ObjectStore;
use url::Url;

use super::client::MESSAGE_BYTES;
use super::patched_jobs::FailPatchedJobs;
use super::{ExecutorSettings, SchedulerSettings};
use crate::error::{At, Error, Problem, Result, without_signed_request};
use crate::warehouse::Bucket;

/// Opens each bucket that a plan names with this process's own AWS settings, so no key is ever sent.
#[derive(Debug, Default)]
struct Buckets(DefaultObjectStoreRegistry);

impl ObjectStoreRegistry for Buckets {
    fn register_store(&self, url: &Url, store: Arc<dyn ObjectStore>) -> Option<Arc<dyn ObjectStore>> {
        self.0.register_store(url, store)
    }

    fn get_store(&self, url: &Url) -> Result<Arc<dyn ObjectStore>, DataFusionError> {
        if let (Err(_), "s3", Some(name)) = (self.0.get_store(url), url.scheme(), url.host_str()) {
            self.0.register_store(url, Bucket::connect(name)?);
        }
        self.0.get_store(url)
    }
}

/// Writes Ballista's log, and ours, to standard error.
struct Log;

impl log::Log for Log {
    fn enabled(&self, about: &log::Metadata) -> bool {
        ["ballista", env!("CARGO_CRATE_NAME")].iter().any(|source| about.target().starts_with(source))
    }

    fn log(&self, record: &log::Record) {
        if self.enabled(record.metadata()) {
            // The lines after the first are plans, which hold people's criteria.
            let message = without_signed_request(&record.args().to_string());
            let line = crate::text::printable(message.lines().next().unwrap_or_default());
            let _ =
                writeln!(std::io::stderr(), "{} {} {line}", chrono::Utc::now().format("%FT%T%.3fZ"), record.level());
        }
    }

    fn flush(&self) {}
}

/// An address as it stands before `:port`.
fn host_of(address: IpAddr) -> String {
    if address.is_ipv6() { format!("[{address}]") } else { address.to_string() }
}

/// The name that other machines must use for a service.
fn advertised(given: Option<&String>, listening: IpAddr) -> Result<String> {
    let unreachable =
        || Problem::new(format!("others cannot reach this machine as {listening}")).hint("add --advertise HOST");
    given.cloned().or((!listening.is_unspecified()).then(|| host_of(listening))).ok_or_else(|| unreachable().refused())
}

fn serve(service: impl Future<Output = Result<(), BallistaError>>) -> Result<()> {
    if log::set_logger(&Log).is_ok() {
        log::set_max_level(log::LevelFilter::Info);
    }
    let runtime = tokio::runtime::Builder::new_multi_thread().thread_stack_size(8 << 20).enable_all().build()?;
    runtime.block_on(service).map_err(|error| Error::failed(error.to_string()))
}

pub fn run_scheduler(settings: &SchedulerSettings) -> Result<()> {
    let environment = RuntimeEnvBuilder::new().with_object_store_registry(Arc::new(Buckets::default())).build_arc()?;
    let config = SchedulerConfig {
        bind_host: settings.listen.ip().to_string(),
        bind_port: settings.listen.port(),
        external_host: advertised(settings.advertise.as_ref(), settings.listen.ip())?,
        executor_timeout_seconds: settings.executor_timeout,
        no_executors_grace_period_seconds: settings.executor_timeout,
        expire_dead_executor_interval_seconds: 1,
        grpc_server_max_decoding_message_size: MESSAGE_BYTES,
        grpc_server_max_encoding_message_size: MESSAGE_BYTES,
        grpc_client_max_message_size: MESSAGE_BYTES as _,
        override_session_builder: Some(Arc::new(move |config| {
            let state = SessionStateBuilder::new().with_default_features().with_config(config);
            Ok(state.with_runtime_env(Arc::clone(&environment)).build())
        })),
        ..SchedulerConfig::default()
    };
    let service = async {
        let stock = BallistaCluster::new_from_config(&config).await?;
        let guarded = BallistaCluster::new(stock.cluster_state(), Arc::new(FailPatchedJobs(stock.job_state())));
        start_server(guarded, settings.listen, Arc::new(config)).await
    };
    serve(service).at(settings.listen)
}

/// `memory_limit` is shared by all tasks. With none, Ballista takes a share of the machine's memory.
pub fn run_executor(settings: &ExecutorSettings, threads: usize, memory_limit: Option<usize>) -> Result<()> {
    let scratch = tempfile::Builder::new().prefix("tallyhouse-executor-").tempdir()?;
    let work_dir = settings.work_dir.as_deref().unwrap_or(scratch.path()).to_path_buf();
    std::fs::create_dir_all(&work_dir).at(work_dir.display())?;
    let buckets = Arc::new(Buckets::default());
    let config = ExecutorProcessConfig {
        bind_host: host_of(settings.listen.ip()),
        external_host: Some(advertised(settings.advertise.as_ref(), settings.listen.ip())?),
        port: settings.listen.port(),
        grpc_port: settings.control_port.unwrap_or(settings.listen.port().wrapping_add(1)),
        scheduler_host: settings.scheduler.host.clone(),
        scheduler_port: settings.scheduler.port,
        vcores: threads,
        memory_pool_size: memory_limit.map(|bytes| bytes as u64),
        executor_heartbeat_interval_seconds: 1,
        // Intermediate results are parties' data, so they should not linger.
        job_data_ttl_seconds: 3600,
        job_data_clean_up_interval_seconds: 600,
        grpc_max_decoding_message_size: MESSAGE_BYTES,
        grpc_max_encoding_message_size: MESSAGE_BYTES,
        work_dir: Some(work_dir.to_string_lossy().into()),
        override_runtime_producer: Some(Arc::new(move |_| {
            RuntimeEnvBuilder::new()
                .with_temp_file_path(&work_dir)
                .with_object_store_registry(Arc::clone(&buckets) as _)
                .build_arc()
        })),
        ..ExecutorProcessConfig::default()
    };
    serve(start_executor_process(Arc::new(config)))
        .at(format_args!("{} working for {}", settings.listen, settings.scheduler))
}
