//! The file of users. It is read for every request, so a change needs no restart.

use std::fs::{self, File};
use std::io;
use std::path::PathBuf;

use chrono::{NaiveDate, Utc};
use serde::{Deserialize, Serialize};

use crate::error::{At, Error, Problem, Result};
use crate::render::write_whole;
use crate::text::{decode, suggest};
use crate::warehouse::sha256;

/// Lets people and secret scanners tell what a token is.
const TOKEN_PREFIX: &str = "tally_";

/// Whose data a user sees. It is always spelled out, so that no slip in the file makes an operator.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Scope {
    Operator,
    Party(String),
}

impl Scope {
    pub fn party(&self) -> Option<&str> {
        if let Self::Party(party) = self { Some(party) } else { None }
    }

    pub fn shown(&self) -> &str {
        self.party().unwrap_or("all data")
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct User {
    pub name: String,
    pub scope: Scope,
    pub added: NaiveDate,
    /// A token has 256 random bits, so a fast hash without salt gives nothing away.
    pub(super) token_sha256: String,
}

pub struct Users {
    path: PathBuf,
}

pub(super) fn hash(secret: &str) -> String {
    sha256(secret.trim().as_bytes())
}

impl Users {
    pub fn new(path: PathBuf) -> Self {
        Self { path }
    }

    pub fn all(&self) -> Result<Vec<User>> {
        let bytes = fs::read(&self.path).at(self.path.display())?;
        let text = decode(&bytes);
        if text.trim().is_empty() {
            return Ok(Vec::new());
        }
        serde_json::from_str(&text)
            .map_err(|error| Error::failed(format!("this is not a file of users: {error}")).at(self.path.display()))
    }

    pub(super) fn with_hash(&self, hash: &str) -> Result<Option<User>> {
        Ok(self.all()?.into_iter().find(|user| user.token_sha256 == hash))
    }

    /// Gives the new user's token.
    pub fn add(&self, name: &str, scope: Scope) -> Result<String> {
        let is_fit = |c: char| c.is_alphanumeric() || "._-@ ".contains(c);
        if name.is_empty() || name != name.trim() || name.len() > 100 || !name.chars().all(is_fit) {
            return Err(Error::refused(format!(
                "the name `{name}` must be up to 100 letters, digits, inner spaces and . _ - @"
            )));
        }
        if scope.party().is_some_and(|party| party.trim().is_empty()) {
            return Err(Error::refused("--as has an empty value"));
        }
        let token = format!("{TOKEN_PREFIX}{}", super::secret()?);
        self.create().at(self.path.display())?;
        self.change(|users| {
            if users.iter().any(|user| user.name == name) {
                return Err(Problem::new(format!("there is already a user {name}"))
                    .hint("for a new token, remove the user first")
                    .refused());
            }
            users.push(User { name: name.into(), scope, added: Utc::now().date_naive(), token_sha256: hash(&token) });
            Ok(())
        })?;
        Ok(token)
    }

    pub fn remove(&self, name: &str) -> Result<()> {
        self.all()?;
        self.change(|users| {
            let Some(position) = users.iter().position(|user| user.name == name) else {
                let hint = suggest(name, users.iter().map(|user| user.name.as_str()));
                return Err(Problem::new(format!("there is no user {name}")).maybe_hint(hint).refused());
            };
            users.remove(position);
            Ok(())
        })
    }

    /// Makes the file if there is none, for its owner's eyes only.
    fn create(&self) -> io::Result<()> {
        self.path.parent().map(fs::create_dir_all).transpose()?;
        let mut options = File::options();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        options.create(true).append(true).open(&self.path).map(drop)
    }

    /// The file is replaced whole, so the lock that keeps two changes apart is on another.
    fn change(&self, edit: impl FnOnce(&mut Vec<User>) -> Result<()>) -> Result<()> {
        let lock_path = self.path.with_added_extension("lock");
        let lock = File::options().create(true).append(true).open(&lock_path).at(lock_path.display())?;
        lock.lock().at(lock_path.display())?;
        let mut users = self.all()?;
        edit(&mut users)?;
        let text = serde_json::to_string_pretty(&users).map_err(io::Error::from)?;
        write_whole(&self.path, |out| Ok(writeln!(out, "{text}")?))
    }
}
