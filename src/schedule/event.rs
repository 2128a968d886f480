//! What the scheduler has to say, on the terminal and in the run log.

use std::fmt;
use std::path::PathBuf;

use itertools::Itertools;
use serde::Serialize;

use crate::error::Error;
use crate::text::printable;

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize)]
pub struct Event {
    pub job: String,
    /// When the run was due, in the pack's time zone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub due: Option<String>,
    /// The value of `for_each`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub each: Option<String>,
    #[serde(flatten)]
    pub outcome: Outcome,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize)]
#[serde(tag = "outcome", rename_all = "snake_case")]
pub enum Outcome {
    Delivered {
        files: Vec<PathBuf>,
        snapshot: u64,
        warnings: Vec<String>,
        reissue: bool,
    },
    Waiting {
        cause: String,
    },
    Failed {
        cause: String,
    },
    /// This and the next come of a dry run only.
    WouldDeliver {
        file: PathBuf,
        reissue: bool,
    },
    Next,
}

impl Outcome {
    pub(super) fn failed(error: &Error) -> Self {
        Self::Failed { cause: error.to_string().lines().map(str::trim).join("; ") }
    }
}

impl Event {
    pub(super) fn of_job(job: &str, outcome: Outcome) -> Self {
        Self { job: job.into(), due: None, each: None, outcome }
    }
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let what = match &self.outcome {
            Outcome::Delivered { files, reissue, warnings, .. } => {
                let verb = if *reissue { "reissued" } else { "delivered" };
                let warnings = warnings.iter().map(|warning| format!("  warning: {warning}")).join("");
                format!("{verb} {}{warnings}", files.iter().map(|file| file.display()).join(", "))
            }
            Outcome::WouldDeliver { file, reissue } => {
                format!("would {} {}", if *reissue { "reissue" } else { "deliver" }, file.display())
            }
            Outcome::Waiting { cause } => format!("waiting: {cause}"),
            Outcome::Failed { cause } => format!("failed: {cause}"),
            Outcome::Next => "is the next run".into(),
        };
        let parts = [&self.job].into_iter().chain(&self.due).chain(&self.each).chain([&what]);
        f.write_str(&parts.map(|part| printable(part)).join("  "))
    }
}
