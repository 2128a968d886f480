//! `serve` and `user`.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Subcommand};

use super::output::{note, print};
use crate::engine::Engine;
use crate::error::Result;
use crate::text::printable;
use crate::web::{self, Server, Settings, Users};

#[derive(Debug, Args)]
pub struct Serve {
    /// The address and port; port 0 takes a free one
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:8080")]
    listen: String,
    /// Who may sign in, from `tallyhouse user add`. Without it, only this machine is served, with all data
    #[arg(long, value_name = "FILE")]
    users: Option<PathBuf>,
    /// Append the access log to this file [default: standard error]
    #[arg(long, value_name = "FILE")]
    access_log: Option<PathBuf>,
    /// Stop a request that takes longer
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    timeout: u32,
    /// Requests to work on at once, each with its own --memory-limit; others wait
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = clap::value_parser!(u16).range(1..=256))]
    concurrency: u16,
    /// Refuse to send a longer list
    #[arg(long, value_name = "N", default_value_t = 1_000_000, value_parser = clap::value_parser!(u64).range(1..))]
    max_rows: u64,
}

impl Serve {
    pub fn run(self, engine: Engine) -> Result<()> {
        let Self { listen, users, access_log, timeout, concurrency, max_rows } = self;
        let is_open = users.is_none();
        let timeout = Duration::from_secs(timeout.into());
        let settings =
            Settings { users: users.map(Users::new), access_log, timeout, concurrency: concurrency.into(), max_rows };
        let server = Server::bind(engine, &listen, settings)?;
        let address = server.address()?;
        print(&format!("Listening on http://{address}\n"))?;
        if is_open {
            note("There is no --users file, so everyone on this machine sees all data.");
        } else if !address.ip().is_loopback() {
            note("warning: this is plain HTTP. Put a reverse proxy with TLS in front, or tokens travel unencrypted");
        }
        server.run()
    }
}

#[derive(Debug, Args)]
pub struct UsersFile {
    /// The file of users
    #[arg(long, value_name = "FILE")]
    users: PathBuf,
}

#[derive(Debug, Subcommand)]
pub enum User {
    /// Add a user and print the token, which is shown this once
    Add {
        name: String,
        /// The party whose data the user sees
        #[arg(long = "as", value_name = "PARTY", required_unless_present = "operator")]
        party: Option<String>,
        /// The user sees every party's data
        #[arg(long, conflicts_with = "party")]
        operator: bool,
        #[command(flatten)]
        file: UsersFile,
    },
    /// List the users, with the scope of each and when it was added
    List {
        #[command(flatten)]
        file: UsersFile,
    },
    /// Remove a user, which a running server heeds at once
    Remove {
        name: String,
        #[command(flatten)]
        file: UsersFile,
    },
}

impl User {
    pub fn run(self, engine: &Engine) -> Result<()> {
        match self {
            Self::Add { name, party, file, .. } => {
                // Users may be set up before the first load, when no party is known yet.
                if party.is_some() && engine.warehouse().latest()?.number() > 0 {
                    engine.catalogue(party.as_deref())?;
                }
                let scope = party.map_or(web::Scope::Operator, web::Scope::Party);
                print(&format!("{}\n", Users::new(file.users).add(&name, scope)?))
            }
            Self::List { file } => {
                let line = |user: &web::User| {
                    format!("{}\t{}\t{}\n", printable(&user.name), printable(user.scope.shown()), user.added)
                };
                print(&Users::new(file.users).all()?.iter().map(line).collect::<String>())
            }
            Self::Remove { name, file } => Users::new(file.users).remove(&name),
        }
    }
}
