//! What the scheduler keeps between passes: the ledger of deliveries, the run log, and the lock on both.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Event;
use crate::error::{At, Problem, Result};
use crate::journal;

const LEDGER: &str = "ledger.jsonl";
const RUN_LOG: &str = "runs.log";

/// Something of which the ledger holds a stamp.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Key {
    /// A job without `start` was first seen. The stamp is its first day.
    Start { job: String },
    /// One output was delivered. The stamp is of its figures.
    Output { job: String, run: String, each: Option<String>, output: String },
    /// Every output of a run was delivered. The stamp is of the days that it read.
    Run { job: String, run: String },
}

#[derive(Serialize, Deserialize)]
struct Line {
    #[serde(flatten)]
    key: Key,
    stamp: String,
}

pub struct State {
    folder: PathBuf,
    stamps: HashMap<Key, String>,
    /// The ledger, open and locked. A dry run has none, and writes nothing.
    ledger: Option<File>,
}

impl State {
    pub fn peek(folder: &Path) -> Result<Self> {
        Ok(Self { folder: folder.into(), stamps: read(&folder.join(LEDGER))?.0, ledger: None })
    }

    /// Waits until no other scheduler holds the ledger.
    pub fn lock(folder: &Path) -> Result<Self> {
        let path = folder.join(LEDGER);
        fs::create_dir_all(folder).at(folder.display())?;
        let ledger = File::options().create(true).append(true).open(&path).at(path.display())?;
        ledger.lock().at(path.display())?;
        let (stamps, length) = read(&path)?;
        ledger.set_len(length).at(path.display())?;
        Ok(Self { folder: folder.into(), stamps, ledger: Some(ledger) })
    }

    pub fn stamp(&self, key: &Key) -> Option<&str> {
        self.stamps.get(key).map(String::as_str)
    }

    pub fn record(&mut self, key: Key, stamp: &str) -> Result<()> {
        let line = Line { key, stamp: stamp.into() };
        if let Some(ledger) = &mut self.ledger {
            let text = serde_json::to_string(&line).map_err(std::io::Error::from)? + "\n";
            ledger
                .write_all(text.as_bytes())
                .and_then(|()| ledger.sync_data())
                .at(self.folder.join(LEDGER).display())?;
        }
        self.stamps.insert(line.key, line.stamp);
        Ok(())
    }

    pub fn log(&self, event: &Event) -> Result<()> {
        if self.ledger.is_some() { journal::append(Some(&self.folder.join(RUN_LOG)), event) } else { Ok(()) }
    }
}

/// The stamps, and the length of the whole lines. A crash may have left a part of one more.
fn read(path: &Path) -> Result<(HashMap<Key, String>, u64)> {
    let bytes = match fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
        other => other.at(path.display())?,
    };
    let whole = &bytes[..bytes.iter().rposition(|byte| *byte == b'\n').map_or(0, |last| last + 1)];
    let mut stamps = HashMap::new();
    for (number, text) in (1..).zip(String::from_utf8_lossy(whole).lines()).filter(|(_, text)| !text.trim().is_empty())
    {
        let damaged = |error| {
            let problem =
                Problem::new(format!("the ledger is damaged: {error}")).at(format_args!("{}:{number}", path.display()));
            problem.hint("remove the line; what it recorded may be delivered again").failed()
        };
        let Line { key, stamp } = serde_json::from_str(text).map_err(damaged)?;
        stamps.insert(key, stamp);
    }
    Ok((stamps, whole.len() as u64))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_a_last_line_is_dropped_and_damage_elsewhere_is_an_error() {
        let folder = tempfile::tempdir().unwrap();
        let (path, key) = (folder.path().join(LEDGER), |job: &str| Key::Start { job: job.into() });
        State::lock(folder.path()).unwrap().record(key("a"), "1").unwrap();
        fs::write(&path, fs::read_to_string(&path).unwrap() + "{\"kind\":\"sta").unwrap();
        State::lock(folder.path()).unwrap().record(key("b"), "2").unwrap();
        let state = State::peek(folder.path()).unwrap();
        assert_eq!((state.stamp(&key("a")), state.stamp(&key("b"))), (Some("1"), Some("2")));

        fs::write(&path, "what\n").unwrap();
        assert!(
            State::peek(folder.path()).err().unwrap().to_string().contains("ledger.jsonl:1: the ledger is damaged")
        );
    }
}
