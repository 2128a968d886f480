//! From criteria as they were typed to checked, typed ones.
//!
//! A [`Request`] holds text. [`Criteria`] can only be had by checking it against a report, so later
//! code never meets an unchecked value.

mod criteria;
mod period;

use std::time::Duration;

use chrono::NaiveDate;

pub use criteria::{Criteria, Given};
pub use period::{PERIOD_EXAMPLES, not_a_period, parse_period};

/// Who looks at the warehouse, and at which moment of it.
#[derive(Debug, Clone, Default)]
pub struct Viewer {
    /// None for the operator, who sees everything.
    pub party: Option<String>,
    /// A snapshot's number, a timestamp or a date.
    pub as_of: Option<String>,
    pub timeout: Option<Duration>,
}

/// A party's data scope, once the reference data has confirmed the party.
#[derive(Debug, Clone)]
pub struct Scope {
    pub party: String,
    pub roles: Vec<String>,
}

/// A report to run, with its criteria as they would be typed.
///
/// ```
/// let request = tallyhouse::Request::new("SCT01")
///     .criterion("period", "2026-03")
///     .criterion("currency", "EUR")
///     .as_party("NCBADEFFXXX");
/// ```
#[derive(Debug, Clone, Default)]
pub struct Request {
    pub(crate) report: String,
    pub(crate) criteria: Vec<(String, String)>,
    pub(crate) viewer: Viewer,
    pub(crate) table: Option<String>,
    pub(crate) limit: Option<u64>,
    pub(crate) skip: u64,
    pub(crate) no_rollups: bool,
    /// `TABLE:ROW:COLUMN`, to list the rows behind that figure.
    pub(crate) behind: Option<String>,
    /// What `previous-month` and its like count from, in place of today.
    pub(crate) today: Option<NaiveDate>,
}

impl Request {
    /// A request for the report with this id.
    pub fn new(report: impl Into<String>) -> Self {
        Self { report: report.into(), ..Self::default() }
    }

    /// Gives a criterion by its flag, without the dashes. Repeat it for several values.
    #[must_use]
    pub fn criterion(mut self, flag: impl Into<String>, value: impl Into<String>) -> Self {
        self.criteria.push((flag.into(), value.into()));
        self
    }

    /// Limits the data to what this party may see.
    #[must_use]
    pub fn as_party(mut self, party: impl Into<String>) -> Self {
        self.viewer.party = Some(party.into());
        self
    }

    /// Reads an earlier snapshot, given by its number or a timestamp.
    #[must_use]
    pub fn as_of(mut self, snapshot: impl ToString) -> Self {
        self.viewer.as_of = Some(snapshot.to_string());
        self
    }

    /// Keeps only the table with this id.
    #[must_use]
    pub fn table(mut self, id: impl Into<String>) -> Self {
        self.table = Some(id.into());
        self
    }
}
