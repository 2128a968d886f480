//! Logs with one JSON object on each line, which no value can break or forge.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use chrono::{SecondsFormat, Utc};
use serde::Serialize;

use crate::error::{At, Result};
use crate::render::write_inert;

/// Adds the entry and the time to a file, or to standard error. The file is opened afresh, so it can be rotated.
pub fn append(path: Option<&Path>, entry: &impl Serialize) -> Result<()> {
    #[derive(Serialize)]
    struct Timed<T> {
        time: String,
        #[serde(flatten)]
        entry: T,
    }
    let timed = Timed { time: Utc::now().to_rfc3339_opts(SecondsFormat::Millis, true), entry };
    let mut line = Vec::new();
    write_inert(&serde_json::to_string(&timed).map_err(io::Error::from)?, &mut line)?;
    line.push(b'\n');
    match path {
        Some(path) => File::options()
            .create(true)
            .append(true)
            .open(path)
            .and_then(|mut file| file.write_all(&line))
            .at(path.display()),
        None => Ok(io::stderr().write_all(&line)?),
    }
}
