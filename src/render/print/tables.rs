//! Summaries and lists as lines.

use super::grid::{Grid, Track};
use super::pages::Pager;
use super::{Paper, Role};
use crate::error::Result;
use crate::layout::{Document, Row, RowKind, Table};
use crate::render::shown::{self, ShownColumn, cell_text};

pub fn lay_out(document: &Document, table: &Table, paper: Paper, pager: &mut Pager) -> Result<()> {
    let columns = ShownColumn::all_of(table, document.time_zone)?;
    let panels = Grid::new(paper, 0, tracks(table, &columns, paper)?).panels();
    // Headings alone are not worth several panels.
    let panels = panels.get(..usize::from(panels.len() == 1)).filter(|_| table.rows.count() == 0).unwrap_or(&panels);
    let title = shown::table_title(document, table);
    let heading = |title: Option<String>| title.map(|title| paper.paragraph(Role::Heading, &title)).unwrap_or_default();
    let count = shown::count_line(table).map(|count| paper.paragraph(Role::Note, &count)).unwrap_or_default();
    if panels.is_empty() {
        pager.push([heading(title.as_deref().map(String::from)), count.clone()].concat())?;
    }
    for (index, panel) in panels.iter().enumerate() {
        let part = (panels.len() > 1).then(|| format!("part {} of {}", index + 1, panels.len()));
        let title = heading(match (&title, part) {
            (Some(title), Some(part)) => Some(format!("{title} ({part})")),
            (None, Some(part)) => Some(format!("Columns, {part}")),
            (title, None) => title.as_deref().map(String::from),
        });
        pager.space();
        let count = if index == 0 { count.as_slice() } else { &[] };
        pager.start_table(&title, count, panel.headings(), table.rows.count());
        rows(table, &columns, panel, pager)?;
        pager.end_table()?;
    }
    // Paper has no command line.
    if let Some(hint) = shown::details_hint(table).filter(|_| paper.height.is_none()) {
        pager.space();
        pager.push(paper.paragraph(Role::Note, &hint))?;
    }
    Ok(())
}

fn role_of(row: &Row) -> Role {
    if row.kind == RowKind::Detail { Role::Body } else { Role::Strong }
}

fn tracks<'a>(table: &'a Table, columns: &[ShownColumn], paper: Paper) -> Result<Vec<Track<'a>>> {
    let track = |(position, column)| Track { position, column, width: 0 };
    let mut tracks: Vec<Track> = table.columns.iter().enumerate().map(track).collect();
    table.rows.for_each(|row| {
        for track in &mut tracks {
            track.width = track.width.max(paper.measure(&cell_text(table, columns, row, track.position), role_of(row)));
        }
        Ok(())
    })?;
    Ok(tracks)
}

fn rows(table: &Table, columns: &[ShownColumn], grid: &Grid, pager: &mut Pager) -> Result<()> {
    let (mut is_first, mut after_subtotal) = (true, false);
    table.rows.for_each(|row| {
        let mut lines = grid.row(role_of(row), |position| cell_text(table, columns, row, position));
        match row.kind {
            RowKind::Total if !is_first => lines.insert(0, grid.rule()),
            RowKind::Detail if after_subtotal => pager.space(),
            _ => {}
        }
        (is_first, after_subtotal) = (false, matches!(row.kind, RowKind::Subtotal(_)));
        pager.push(lines)
    })
}
