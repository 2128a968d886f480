//! What may change in a table's definition once it has stored rows.

use super::format::{StoredColumn, StoredSchema};
use crate::error::{Error, Problem, Result};
use crate::pack::Table;
use crate::value::Type;

/// Whether every value of `stored` is a value of `defined`.
fn holds(defined: Type, stored: Type) -> bool {
    match (defined, stored) {
        (Type::Decimal { precision, scale }, Type::Decimal { precision: old_precision, scale: old_scale }) => {
            scale >= old_scale && precision - scale >= old_precision.saturating_sub(old_scale)
        }
        _ => defined == stored,
    }
}

fn explain(table: &Table, causes: Vec<String>) -> Result<()> {
    let hint = format!(
        "change the definition back, or run `tallyhouse delete {} --all` and load its extracts again",
        table.name
    );
    let problem = |cause: String| Problem::new(cause).at(format!("table {}", table.name)).hint(&hint);
    if causes.is_empty() { Ok(()) } else { Err(Error::failures(causes.into_iter().map(problem).collect())) }
}

/// Stored files can be read as `table` if columns were only added, dropped or given more digits.
pub fn check_readable(table: &Table, stored: &StoredSchema) -> Result<()> {
    let misfit = |old: &StoredColumn| {
        let defined = table.column(&old.name).filter(|column| !holds(column.kind, old.kind))?;
        Some(format!("`{}` is stored as {}, which cannot be read as {}", old.name, old.kind, defined.kind))
    };
    let mut causes: Vec<String> = stored.columns.iter().filter_map(misfit).collect();
    if stored.date != table.date {
        let by = |date: &Option<String>| date.as_ref().map_or("no date".into(), |date| format!("`{date}`"));
        causes.push(format!(
            "its files are split by {}, but its definition says {}",
            by(&stored.date),
            by(&table.date)
        ));
    }
    explain(table, causes)
}

/// The schema to store once rows of `table` join those described by `stored`.
pub(super) fn evolved(table: &Table, stored: Option<&StoredSchema>) -> Result<StoredSchema> {
    let mut columns: Vec<StoredColumn> = Vec::new();
    if let Some(stored) = stored {
        check_readable(table, stored)?;
        let sorted = |key: &[String]| itertools::sorted(key).cloned().collect::<Vec<_>>();
        if sorted(&stored.key) != sorted(&table.key) {
            let (old, new) = (stored.key.join(", "), table.key.join(", "));
            explain(
                table,
                vec![format!("its rows were stored under the key ({old}), so ({new}) cannot find those to replace")],
            )?;
        }
        columns.clone_from(&stored.columns);
    }
    for column in &table.columns {
        match columns.iter_mut().find(|old| old.name == column.name) {
            Some(old) => old.kind = column.kind,
            None => columns.push(StoredColumn { name: column.name.clone(), kind: column.kind }),
        }
    }
    Ok(StoredSchema { columns, key: table.key.clone(), date: table.date.clone(), derived_by: None })
}
