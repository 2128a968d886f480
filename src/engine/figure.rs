//! Names a summary's figure for people, where `--behind` names it for machines.

use chrono_tz::Tz;
use itertools::Itertools;

use crate::error::Result;
use crate::layout::Table;
use crate::render::shown::{ShownColumn, cell_text};

/// The figure at `TABLE:ROW:COLUMN`, as `12 (DVP, STND; Debit, Volume)`.
pub(super) fn figure_in_words(tables: &[Table], address: &str, zone: Tz) -> Result<Option<String>> {
    let Some((id, number, column)) = address.splitn(3, ':').collect_tuple() else { return Ok(None) };
    let Some(table) = tables.iter().find(|table| table.id == id) else { return Ok(None) };
    let (rows, columns) = (table.rows.to_vec()?, ShownColumn::all_of(table, zone)?);
    let row = number.parse::<usize>().ok().and_then(|number| rows.get(number.checked_sub(1)?));
    let column = table.columns.iter().find_position(|candidate| candidate.id == column);
    Ok(row.zip(column).map(|(row, (position, column))| {
        let text = |position| cell_text(table, &columns, row, position);
        let keys =
            table.columns.iter().positions(|column| column.is_key).map(text).filter(|key| !key.is_empty()).join(", ");
        let headings = column.groups.iter().chain([&column.label]).join(", ");
        let title = if tables.len() > 1 { table.title.clone() } else { String::new() };
        format!("{} ({})", text(position), [title, keys, headings].iter().filter(|part| !part.is_empty()).join("; "))
    }))
}
