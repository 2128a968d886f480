//! A statement on one sheet. Its sections share the sheet's columns, each under its own headings.

use rust_xlsxwriter::{Format, FormatAlign};
use unicode_width::UnicodeWidthStr;

use super::Book;
use super::cells::{CellWriter, Emphasis, NAVY};
use super::sheet::{Sheet, alignment, column_number, width_under};
use crate::error::Result;
use crate::layout::{BandKind, Bands, Table};
use crate::render::shown::{self, Entry, ShownBlock, ShownStatement};
use crate::text::printable;

/// Sections share columns, so one long text would widen them all. It wraps instead.
const WIDEST_SHARED: usize = 32;
/// The most rows that one entry takes: a space, a title, a caption, headings and values.
const ENTRY_ROWS: u32 = 5;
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
        let is_full = sheet.row + ENTRY_ROWS > book.sheet_rows;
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

fn widths(statement: &ShownStatement) -> Result<Vec<usize>> {
    let mut widths = vec![0; statement.blocks.iter().map(|block| block.columns.len()).max().unwrap_or(0).max(1)];
    statement.for_each(|entry| {
        for (place, shown, value) in entry.cells() {
            let most = if shown.is_number() { usize::MAX } else { WIDEST_SHARED };
            let width = shown.text(value).width().min(most);
            widths.iter_mut().skip(place).take(1).for_each(|widest| *widest = width.max(*widest));
        }
        Ok(())
    })?;
    for block in &statement.blocks {
        for (width, (_, shown)) in widths.iter_mut().zip(&block.columns) {
            *width = width_under(&shown.column.label, *width);
        }
    }
    Ok(widths)
}

fn write_entry(sheet: &mut Sheet, entry: &Entry, columns: usize, is_top: bool) -> Result<()> {
    let (block, kind) = (entry.block, entry.band.kind);
    let is_new_child = block.block.depth > 0 && (entry.starts_run || is_top);
    if is_new_child && !block.title().is_empty() {
        sheet.line(columns, &block.title(), &Format::new().set_bold().set_font_color(NAVY))?;
    }
    if is_new_child && block.is_grid() {
        write_labels(sheet, block)?;
    }
    let is_header = matches!(kind, BandKind::Header(_));
    if is_header || !block.is_grid() {
        sheet.row += u32::from(entry.is_strong() && !is_top && block.block.depth == 0);
        let emphasis = if entry.is_strong() { Emphasis::Section } else { Emphasis::None };
        if !entry.caption.is_empty() {
            sheet.line(columns, &entry.caption, &emphasis.format())?;
        }
        if entry.cells().next().is_none() {
            return Ok(());
        }
        write_labels(sheet, block)?;
    }
    write_cells(sheet, entry, if block.is_grid() { &entry.caption } else { "" })
}

fn write_labels(sheet: &mut Sheet, block: &ShownBlock) -> Result<()> {
    let format = Emphasis::Subtotal.format().set_font_color(NAVY).set_text_wrap();
    let label = |(at, (_, shown)): (usize, &(usize, shown::ShownColumn))| {
        (at..at + 1, alignment(shown.column, format.clone()), printable(&shown.column.label).into())
    };
    sheet.heading_row(block.columns.iter().enumerate().map(label))
}

/// The caption spans the columns before the first figure, or else has a row of its own.
fn write_cells(sheet: &mut Sheet, entry: &Entry, caption: &str) -> Result<()> {
    let emphasis = match entry.band.kind {
        BandKind::Detail => Emphasis::None,
        BandKind::Total => Emphasis::Total,
        _ => Emphasis::Subtotal,
    };
    let count = entry.block.columns.len();
    let first = entry.cells().next().map_or(count, |(place, ..)| place);
    let format = emphasis.format().set_align(FormatAlign::Left);
    if first > 0 && sheet.width_of(&(0..first)) >= caption.width() {
        sheet.spanning(0..first, caption, &format)?;
    } else if !caption.is_empty() {
        sheet.line(count, caption, &format)?;
    }
    for place in first..count {
        sheet.cells.write_blank(sheet.row, column_number(place)?, &emphasis.format())?;
    }
    for (place, shown, value) in entry.cells() {
        let format = alignment(shown.column, emphasis.format());
        let format = if shown.text(value).width() > WIDEST_SHARED { format.set_text_wrap() } else { format };
        CellWriter::new(*shown, format).write(&mut sheet.cells, sheet.row, column_number(place)?, value)?;
    }
    sheet.row += 1;
    Ok(())
}
