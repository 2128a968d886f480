//! Records side by side, with a line for each attribute.

use super::grid::{Grid, Track};
use super::pages::Pager;
use super::{Paper, Role};
use crate::error::Result;
use crate::layout::{Document, Table};
use crate::render::shown::{self, Section};

/// Records in a panel, when the paper is too narrow for all of them.
const SIDE_BY_SIDE: usize = 3;

pub fn lay_out(document: &Document, table: &Table, paper: Paper, pager: &mut Pager) -> Result<()> {
    let sections = shown::sections(table, document.time_zone)?;
    let columns = shown::record_columns(table);
    let track = |(position, column)| {
        let lines = sections.iter().flat_map(|section| &section.attributes);
        let width = lines.map(|line| paper.measure(&line.text(position), Role::Body)).max().unwrap_or(0);
        Track { position, column, width }
    };
    let tracks: Vec<Track> = columns.iter().enumerate().map(track).collect();
    let (label, records) = tracks.split_at(1);

    let title = shown::table_title(document, table).map(|title| paper.paragraph(Role::Heading, &title));
    let note = shown::differs_note(&sections).map(|note| paper.paragraph(Role::Note, &note));
    let (title, note) = (title.unwrap_or_default(), note.unwrap_or_default());
    for records in records.chunks(if paper.width.is_some() { SIDE_BY_SIDE } else { usize::MAX }) {
        let grid = Grid::new(paper, 0, [label, records].concat()).squeezed();
        pager.space();
        pager.start_table(&title, &note, grid.headings(), table.columns.len() as u64);
        sections.iter().try_for_each(|section| lay_out_section(section, &grid, paper, pager))?;
        pager.end_table()?;
    }
    Ok(())
}

fn lay_out_section(section: &Section, grid: &Grid, paper: Paper, pager: &mut Pager) -> Result<()> {
    if !section.title.is_empty() {
        pager.keep_with_next(paper.paragraph(Role::Heading, &section.title));
    }
    for line in &section.attributes {
        pager.push(grid.row(if line.differs() { Role::Marked } else { Role::Body }, |position| line.text(position)))?;
    }
    pager.space();
    Ok(())
}
