//! Summaries and lists as sheets.

use unicode_width::UnicodeWidthStr;

use super::Book;
use super::cells::{CellWriter, Emphasis};
use super::sheet::{Sheet, WIDEST_COLUMN, alignment, column_number, width_under};
use crate::error::Result;
use crate::layout::{RowKind, Shape, Table};
use crate::render::shown::{self, ShownColumn};

pub fn write(book: &mut Book, table: &Table) -> Result<()> {
    let columns = ShownColumn::all_of(table, book.document.time_zone)?;
    let widths = widths(table, &columns)?;
    let [details, subtotals, totals] = [Emphasis::None, Emphasis::Subtotal, Emphasis::Total].map(|emphasis| {
        let writer = |(shown, width): (&ShownColumn<'_>, &usize)| {
            let format = alignment(shown.column, emphasis.format());
            if *width > WIDEST_COLUMN { format.set_text_wrap() } else { format }
        };
        let formats = columns.iter().zip(&widths).map(writer);
        columns.iter().zip(formats).map(|(shown, format)| CellWriter::new(*shown, format)).collect::<Vec<_>>()
    });

    let (mut sheet, mut first_row) = start(book, table, &widths, 0)?;
    let mut written = 0;
    table.rows.for_each(|row| {
        if sheet.row >= book.sheet_rows {
            let (next, next_first_row) = start(book, table, &widths, written)?;
            finish(book, table, std::mem::replace(&mut sheet, next), first_row)?;
            first_row = next_first_row;
        }
        let writers = match row.kind {
            RowKind::Subtotal(_) => &subtotals,
            RowKind::Total => &totals,
            _ => &details,
        };
        for (position, (writer, value)) in writers.iter().zip(&row.cells).enumerate() {
            let column = column_number(position)?;
            match shown::key_label(table, row, position) {
                Some(label) => writer.write_text(&mut sheet.cells, sheet.row, column, &label)?,
                None => writer.write(&mut sheet.cells, sheet.row, column, value)?,
            }
        }
        sheet.row += 1;
        written += 1;
        Ok(())
    })?;
    finish(book, table, sheet, first_row)
}

fn widths(table: &Table, columns: &[ShownColumn]) -> Result<Vec<usize>> {
    let mut widths = vec![0; columns.len()];
    table.rows.for_each(|row| {
        for (position, width) in widths.iter_mut().enumerate() {
            *width = shown::cell_text(table, columns, row, position).width().max(*width);
        }
        Ok(())
    })?;
    for (column, width) in table.columns.iter().zip(&mut widths) {
        *width = width_under(&column.label, *width);
    }
    for span in shown::heading_spans(&table.columns).into_iter().flatten() {
        let under = widths.get_mut(span.columns).unwrap_or_default();
        let width = under.iter().sum();
        let each = (width_under(&span.label, width) - width).div_ceil(under.len().max(1));
        under.iter_mut().for_each(|width| *width += each);
    }
    Ok(widths)
}

/// A sheet for the rows after the first `written`, and the row at which they start.
fn start(book: &mut Book, table: &Table, widths: &[usize], written: u64) -> Result<(Sheet, u32)> {
    let mut notes: Vec<String> = shown::count_line(table).into_iter().collect();
    if written > 0 {
        notes.push(format!("Continued from the sheet before, with row {}", crate::text::thousands(written + 1)));
    } else if table.rows.count() > book.sheet_rows.into() {
        notes.push("The rows continue on further sheets".into());
    }
    let mut sheet = book.start_sheet(table, widths, &notes)?;
    sheet.headings(&table.columns.iter().collect::<Vec<_>>())?;
    let first_row = sheet.row;
    Ok((sheet, first_row))
}

fn finish(book: &mut Book, table: &Table, mut sheet: Sheet, first_row: u32) -> Result<()> {
    if matches!(table.shape, Shape::List { .. }) && sheet.row > first_row {
        sheet.cells.autofilter(
            first_row - 1,
            0,
            sheet.row - 1,
            column_number(table.columns.len().saturating_sub(1))?,
        )?;
    }
    book.add(sheet);
    Ok(())
}
