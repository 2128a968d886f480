//! What a document says about how it was made.

use itertools::Itertools;

use super::{Document, StatedCriterion, StatedFlag, StatedScope, Table};
use crate::pack::{Criterion, Report};
use crate::plan::Session;
use crate::request::{Criteria, Given};
use crate::value::Value;

/// A document that names the session's scope, snapshot and definitions, and no criteria.
/// Its `tables` must have been worked out in that session.
pub fn document(session: &Session, id: &str, title: &str, tables: Vec<Table>) -> Document {
    let pack = &session.pack;
    let scope = session.scope.as_ref().map(|scope| {
        let roles = scope.roles.iter().filter_map(|role| pack.access.as_ref()?.roles.get(role)).join(", ");
        StatedScope { party: scope.party.clone(), shown: format!("{} ({roles})", scope.party) }
    });
    Document {
        report: id.into(),
        title: title.into(),
        criteria: Vec::new(),
        scope,
        snapshot: session.snapshot.number(),
        snapshot_time: session.snapshot.manifest.time,
        definitions: pack.digest(),
        time_zone: pack.time_zone,
        charts: Vec::new(),
        warnings: Vec::from_iter(session.kept_here()),
        tables,
        records: None,
    }
}

pub fn criteria(report: &Report, criteria: &Criteria) -> Vec<StatedCriterion> {
    let plain = |value: &Value| match value {
        Value::Decimal(number) => number.trimmed(0).to_string(),
        other => other.plain(report.pack.time_zone),
    };
    let stated = |(criterion, given): (&Criterion, &Given)| {
        let (shown, flags) = match given {
            Given::Values(values) => {
                let values = values.iter().map(plain).collect_vec();
                let labels = criterion.column.codes.as_ref().filter(|_| criterion.column.shows_label);
                (
                    values.iter().map(|value| labels.map_or(value.as_str(), |list| list.label(value))).join(", "),
                    vec![StatedFlag { flag: criterion.flag.clone(), values, many: criterion.takes_many() }],
                )
            }
            Given::Range(first, last) => {
                let ends = [plain(first), plain(last)];
                let flags = criterion.end_flags().into_iter().flatten().zip(ends.clone());
                (
                    ends.iter().dedup().join(" to "),
                    flags.map(|(flag, end)| StatedFlag { flag, values: vec![end], many: false }).collect(),
                )
            }
        };
        StatedCriterion { label: criterion.label.clone(), shown, flags }
    };
    criteria.of(report).map(stated).collect()
}

/// A flag that is no criterion of a report, but that the result depends on.
pub fn flag(label: &str, flag: &str, value: &str) -> StatedCriterion {
    let flags = vec![StatedFlag { flag: flag.into(), values: vec![value.into()], many: false }];
    StatedCriterion { label: label.into(), shown: value.into(), flags }
}
