//! Records side by side on a sheet, with a row for each attribute.

use rust_xlsxwriter::FormatAlign;
use unicode_width::UnicodeWidthStr;

use super::Book;
use super::cells::{CellWriter, Emphasis};
use super::sheet::{column_number, width_under};
use crate::error::Result;
use crate::layout::{Column, Table};
use crate::render::shown;

pub fn write(book: &mut Book, table: &Table) -> Result<()> {
    let sections = shown::sections(table, book.document.time_zone)?;
    let columns = shown::record_columns(table);
    let width = |(position, column): (usize, &Column)| {
        let lines = sections.iter().flat_map(|section| &section.attributes);
        width_under(&column.label, lines.map(|line| line.text(position).width()).max().unwrap_or(0))
    };
    let widths: Vec<usize> = columns.iter().enumerate().map(width).collect();
    let mut sheet = book.start_sheet(table, &widths, shown::differs_note(&sections).as_slice())?;
    sheet.headings(&columns.iter().collect::<Vec<_>>())?;
    for section in &sections {
        if !section.title.is_empty() {
            sheet.line(columns.len(), &section.title, &Emphasis::Section.format())?;
        }
        for line in &section.attributes {
            let emphasis = if line.differs() { Emphasis::Marked } else { Emphasis::None };
            let format = emphasis.format().set_align(FormatAlign::Left).set_text_wrap();
            sheet.spanning(0..1, &line.text(0), &format)?;
            let writer = CellWriter::new(line.column, format);
            for (record, value) in line.values.iter().enumerate() {
                writer.write(&mut sheet.cells, sheet.row, column_number(record + 1)?, value)?;
            }
            sheet.row += 1;
        }
    }
    book.add(sheet);
    Ok(())
}
