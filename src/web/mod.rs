//! The web app and its HTTP API.
//!
//! Every route that touches data goes through [`routes`], which finds the user first. A request for the engine
//! is made in one place, [`visit::Visit::request`], and takes its scope from that user alone.

mod api;
mod connections;
mod download;
mod failure;
mod pages;
mod query;
mod routes;
mod sign_in;
mod users;
mod visit;

use std::net::{SocketAddr, TcpListener, ToSocketAddrs};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use serde_json::{Value as Json, json};
use tokio::sync::Semaphore;

pub use users::{Scope, User, Users};

use crate::engine::Engine;
use crate::error::{At, Error, Problem, Result};
use crate::journal;

pub struct Settings {
    /// None serves this machine only, as the operator.
    pub users: Option<Users>,
    /// None is standard error.
    pub access_log: Option<PathBuf>,
    pub timeout: Duration,
    pub concurrency: usize,
    pub max_rows: u64,
}

/// What all requests share.
struct App {
    engine: Engine,
    settings: Settings,
    sessions: sign_in::Sessions,
    /// One for each request that may be worked on at once.
    turns: Arc<Semaphore>,
}

impl App {
    fn log(&self, entry: &Json) -> Result<()> {
        journal::append(self.settings.access_log.as_deref(), entry)
    }
}

pub struct Server {
    app: Arc<App>,
    listener: TcpListener,
}

impl Server {
    /// Checks all that can be checked before the first request, and takes the port.
    pub fn bind(engine: Engine, listen: &str, settings: Settings) -> Result<Self> {
        let addresses = addresses(listen, settings.users.is_some())?;
        settings.users.as_ref().map(Users::all).transpose()?;
        engine.warehouse().current()?;
        engine.catalogue(None)?;
        let listener = TcpListener::bind(&addresses[..]).at(format_args!("--listen {listen}"))?;
        let turns = Arc::new(Semaphore::new(settings.concurrency));
        let app = Arc::new(App { engine, settings, sessions: Default::default(), turns });
        if app.settings.access_log.is_some() {
            app.log(&json!({"event": "start", "address": listener.local_addr()?}))?;
        }
        Ok(Self { app, listener })
    }

    pub fn address(&self) -> Result<SocketAddr> {
        Ok(self.listener.local_addr()?)
    }

    /// Serves until the process is told to stop.
    pub fn run(self) -> Result<()> {
        let runtime = tokio::runtime::Builder::new_multi_thread().worker_threads(2).enable_all().build()?;
        let result = runtime.block_on(connections::serve(self.listener, routes::router(self.app)));
        runtime.shutdown_background();
        result
    }
}

fn addresses(listen: &str, has_users: bool) -> Result<Vec<SocketAddr>> {
    let unfit = |error| Error::refused(format!("--listen {listen} is not an address such as 127.0.0.1:8080: {error}"));
    let addresses: Vec<SocketAddr> = listen.to_socket_addrs().map_err(unfit)?.collect();
    if !has_users && !addresses.iter().all(|address| address.ip().is_loopback()) {
        let problem = Problem::new(format!("--listen {listen} would show all data to other machines"));
        return Err(problem.hint("add --users FILE, from `tallyhouse user add`, or listen on 127.0.0.1").refused());
    }
    Ok(addresses)
}

/// 256 random bits in hexadecimal.
fn secret() -> Result<String> {
    let mut bytes = [0; 32];
    getrandom::fill(&mut bytes).map_err(|error| Error::failed(format!("the system gave no random bytes: {error}")))?;
    Ok(hex::encode(bytes))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_server_with_users_may_leave_the_loopback() {
        for wide in ["0.0.0.0:0", "[::]:0"] {
            let error = addresses(wide, false).unwrap_err();
            assert!(error.is_refusal() && error.to_string().contains("--users"), "{error}");
            assert!(addresses(wide, true).is_ok());
        }
        assert!(addresses("127.0.0.1:0", false).is_ok());
        assert!(addresses("8080", true).unwrap_err().is_refusal());
    }
}
