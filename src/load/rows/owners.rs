//! Counts the rows that belong to no party, since no scoped report will show them.

use datafusion::arrow::array::RecordBatch;
use datafusion::arrow::buffer::BooleanBuffer;

use super::fill::filled_rows;
use crate::load::findings::{Remarks, Seen};
use crate::pack::{Scope, Table};
use crate::text::in_words;

/// The columns that name a row's owners. There are none where the scope is a condition.
fn owner_columns(table: &Table) -> Option<Vec<&str>> {
    let Scope::ByRole(roles) = &table.scope else { return None };
    let mut columns = Vec::new();
    for sql in roles.values() {
        let shared = sql.as_column()?;
        columns.extend(table.sides.iter().filter_map(|side| side.columns.get(shared)).map(String::as_str));
        columns.extend(table.column(shared).map(|_| shared));
    }
    Some(itertools::Itertools::unique(columns.into_iter()).collect())
}

/// Whether a column has the type of those that name a row's owners.
pub fn names_party(table: &Table, column: &str) -> bool {
    let type_of = |name| table.column(name).map(|column| &column.type_name);
    owner_columns(table).into_iter().flatten().any(|owner| type_of(owner) == type_of(column))
}

pub fn remark(table: &Table, batch: &RecordBatch, lines: &[u64], remarks: &mut Remarks) {
    let Some(owners) = owner_columns(table).filter(|owners| !owners.is_empty()) else { return };
    let has = |name: &str| filled_rows(batch.column_by_name(name), lines.len());
    let fills_of = |owner| table.fills.iter().filter(move |fill| fill.columns.iter().any(|(own, _)| own == owner));
    let mut remark = |rows: &BooleanBuffer, owners: &[&str], sources: Vec<&String>| {
        let mut seen = Seen::default();
        rows.set_indices().for_each(|row| seen.note(lines[row], ""));
        let message = || {
            format!(
                "{} rows without an owner in {} will be in no report run with --as",
                table.name,
                in_words(owners, "or")
            )
        };
        let sources = in_words(itertools::Itertools::unique(sources.into_iter()), "and");
        let hint = format!("load {sources} with these accounts, then this file again");
        remarks.rows(seen, message, (!sources.is_empty()).then_some(&hint));
    };
    let owned = owners.iter().fold(BooleanBuffer::new_unset(lines.len()), |any, owner| &any | &has(owner));
    remark(&!&owned, &owners, owners.iter().flat_map(|owner| fills_of(*owner)).map(|fill| &fill.from.text).collect());
    // With sides, an account without an owner may simply be outside the system.
    for owner in owners.iter().filter(|_| table.sides.is_empty()) {
        for fill in fills_of(*owner) {
            remark(&(&(&owned & &has(&fill.by.0)) & &!&has(owner)), &[owner], vec![&fill.from.text]);
        }
    }
}
