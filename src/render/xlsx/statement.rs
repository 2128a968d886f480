//! A statement on one sheet. Its sections share the sheet's columns, each under its own headings.

use rust_xlsxwriter::{Format, FormatAlign};
use unicode_width::UnicodeWidthStr;

use super::Book;
use super::cells::{CellWriter, Emphasis, NAVY};
use super::sheet::{Sheet, alignment, column_number, width_under};
use crate::error::Result;
use crate::layout::{BandKind, Bands, Table};
use crate::render::shown::{self, Entry, ShownBlock, ShownColumn, ShownStatement};
use crate::text::printable;
use crate::value::Value;

/// Sections share columns, so one long text would widen them all. It wraps instead.
const WIDEST_SHARED: usize = 32;
/// The least that labels and values fold into.
const FOLDED_COLUMNS: usize = 10;
/// The most rows that an entry takes beside its labels and values: a space, a title and a caption.
const CAPTION_ROWS: usize = 3;
/// Excel takes no more.
const MOST_PAGE_BREAKS: usize = 1023;

pub fn write(book: &mut Book, table: &Table, bands: &Bands) -> Result<()> {
    let statement = ShownStatement::new(table, bands, book.document.time_zone)?;
    let widths = widths(&statement)?;
    let start = |book: &mut Book, notes: &[String]| -> Result<Sheet> {
        let mut sheet = book.start_sheet(table, &widths, notes)?;
        if let Some(root) = statement.blocks.first().filter(|root| root.is_grid()) {
            sheet.headings(&root.columns.iter().map(|(_, shown)| shown.column).collect::<Vec<_>>())?;
        }
        Ok(sheet)
    };
    let mut sheet = start(book, (table.rows.count() == 0).then(|| shown::NO_ROWS.to_string()).as_slice())?;
    let (mut breaks, mut is_first) = (Vec::new(), true);
    statement.for_each(|entry| {
        let most_rows = CAPTION_ROWS + 2 * entry.block.columns.len().div_ceil(widths.len());
        let is_full = sheet.row as usize + most_rows > book.sheet_rows as usize;
        if is_full {
            let next = start(book, &["Continued from the sheet before".into()])?;
            finish(book, std::mem::replace(&mut sheet, next), &std::mem::take(&mut breaks))?;
        }
        let is_top = std::mem::take(&mut is_first) || is_full;
        if entry.band.new_page && entry.band.kind != BandKind::Total && !is_top && breaks.len() < MOST_PAGE_BREAKS {
            breaks.push(sheet.row);
        }
        write_entry(&mut sheet, entry, widths.len(), is_top)
    })?;
    finish(book, sheet, &breaks)
}

fn finish(book: &mut Book, mut sheet: Sheet, breaks: &[u32]) -> Result<()> {
    sheet.cells.set_page_breaks(breaks)?;
    book.add(sheet);
    Ok(())
}

/// Labels and values fold into as many columns as the widest grid has.
fn widths(statement: &ShownStatement) -> Result<Vec<usize>> {
    let needed =
        |block: &ShownBlock| block.columns.len().min(if block.is_grid() { usize::MAX } else { FOLDED_COLUMNS });
    let count = statement.blocks.iter().map(needed).max().unwrap_or(0).max(1);
    let mut widths = vec![0; count];
    let mut widen = |place: usize, shown: &ShownColumn, text: &str| {
        let width = text.width().min(if shown.is_number() { usize::MAX } else { WIDEST_SHARED });
        widths.iter_mut().skip(place % count).take(1).for_each(|widest| *widest = width.max(*widest));
    };
    statement.for_each(|entry| {
        placed(entry).into_iter().for_each(|(place, shown, value)| widen(place, shown, &shown.text(value)));
        Ok(())
    })?;
    for block in &statement.blocks {
        for (place, (_, shown)) in block.columns.iter().enumerate() {
            widths
                .iter_mut()
                .skip(place % count)
                .take(1)
                .for_each(|width| *width = width_under(&shown.column.label, *width));
        }
    }
    Ok(widths)
}

type Cell<'e> = (usize, &'e ShownColumn<'e>, &'e Value);

/// The cells of a row. Outside a grid they close ranks.
fn placed<'e>(entry: &'e Entry) -> Vec<Cell<'e>> {
    let cell = |(rank, (place, shown, value))| (if entry.block.is_grid() { place } else { rank }, shown, value);
    entry.cells().enumerate().map(cell).collect()
}

fn write_entry(sheet: &mut Sheet, entry: &Entry, columns: usize, is_top: bool) -> Result<()> {
    let (block, kind) = (entry.block, entry.band.kind);
    let is_new_child = block.block.depth > 0 && (entry.starts_run || is_top);
    if is_new_child && !block.title().is_empty() {
        sheet.line(columns, &block.title(), &Emphasis::Section.format())?;
    }
    if is_new_child && block.is_grid() {
        write_labels(sheet, block.columns.iter().map(|(_, shown)| shown))?;
    }
    let emphasis = match kind {
        BandKind::Detail => Emphasis::None,
        BandKind::Total => Emphasis::Total,
        _ => Emphasis::Subtotal,
    };
    if block.is_grid() && !matches!(kind, BandKind::Header(_)) {
        write_caption(sheet, entry, emphasis)?;
        return write_cells(sheet, &placed(entry), columns, emphasis);
    }
    sheet.row += u32::from(entry.is_strong() && !is_top && block.block.depth == 0);
    if !entry.caption.is_empty() {
        sheet.line(columns, &entry.caption, &if entry.is_strong() { Emphasis::Section } else { emphasis }.format())?;
    }
    for cells in placed(entry).chunks(columns) {
        write_labels(sheet, cells.iter().map(|(_, shown, _)| *shown))?;
        write_cells(sheet, cells, columns, emphasis)?;
    }
    Ok(())
}

fn write_labels<'c>(sheet: &mut Sheet, columns: impl Iterator<Item = &'c ShownColumn<'c>>) -> Result<()> {
    let format = Format::new().set_italic().set_font_color(NAVY).set_background_color(0xf0_f2_f6).set_text_wrap();
    let label = |(at, shown): (usize, &ShownColumn)| {
        (at..at + 1, alignment(shown.column, format.clone()), printable(&shown.column.label).into())
    };
    sheet.heading_row(columns.enumerate().map(label))
}

/// The caption spans the columns before the first figure, or else has a row of its own.
fn write_caption(sheet: &mut Sheet, entry: &Entry, emphasis: Emphasis) -> Result<()> {
    let count = entry.block.columns.len();
    let mut first = entry.cells().next().map_or(count, |(place, ..)| place);
    let format = emphasis.format().set_align(FormatAlign::Left);
    if first > 0 && sheet.width_of(&(0..first)) >= entry.caption.width() {
        sheet.spanning(0..first, &entry.caption, &format)?;
    } else if !entry.caption.is_empty() {
        sheet.line(count, &entry.caption, &format)?;
        first = 0;
    }
    for place in first..count {
        sheet.cells.write_blank(sheet.row, column_number(place)?, &format)?;
    }
    Ok(())
}

fn write_cells(sheet: &mut Sheet, cells: &[Cell], columns: usize, emphasis: Emphasis) -> Result<()> {
    for (place, shown, value) in cells {
        let format = alignment(shown.column, emphasis.format());
        let format = if shown.text(value).width() > WIDEST_SHARED { format.set_text_wrap() } else { format };
        CellWriter::new(**shown, format).write(&mut sheet.cells, sheet.row, column_number(place % columns)?, value)?;
    }
    sheet.row += 1;
    Ok(())
}
