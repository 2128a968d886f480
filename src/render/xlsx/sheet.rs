//! What every sheet has: a name, the lines that say what it is, column headings, and its print set-up.

use std::ops::Range;

use itertools::Itertools;
use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Worksheet};
use unicode_width::UnicodeWidthStr;

use super::Book;
use super::cells::{NAVY, heading_format};
use crate::error::{Error, Result};
use crate::layout::{Column, Table};
use crate::render::print::{narrowest, wrap};
use crate::render::shown::{self, heading_spans};
use crate::text::{label_from_name, printable};

/// Widths are in characters, and heights in points.
pub const WIDEST_COLUMN: usize = 60;
const DEFAULT_WIDTH: usize = 9;
const PORTRAIT_WIDTH: usize = 105;
/// What a landscape page holds at the smallest scale that reads well.
const LANDSCAPE_WIDTH: usize = 215;
const LINE_HEIGHT: f64 = 15.0;
const LONGEST_NAME: usize = 31;
/// A longer table goes to a temporary file row by row.
const MOST_ROWS_IN_MEMORY: u64 = 10_000;

/// A sheet that is being filled from the top.
pub struct Sheet {
    pub cells: Worksheet,
    /// The next row to write.
    pub row: u32,
    widths: Vec<usize>,
    /// The columns that every printed page repeats.
    keys: usize,
}

impl Book<'_> {
    /// A sheet with columns for values of these widths, opened with the document's provenance and `notes`.
    pub fn start_sheet(&mut self, table: &Table, widths: &[usize], notes: &[String]) -> Result<Sheet> {
        let is_long = table.rows.count() > MOST_ROWS_IN_MEMORY;
        let mut cells = if is_long { self.workbook.new_worksheet_with_constant_memory()? } else { Worksheet::new() };
        cells.set_name(self.new_name(table))?.set_screen_gridlines(false);
        // Bold letters and a filter's button need a little more.
        let widths: Vec<usize> = widths.iter().map(|width| (width + width / 8).min(WIDEST_COLUMN) + 3).collect();
        for (position, width) in widths.iter().enumerate() {
            cells.set_column_width(column_number(position)?, *width as f64)?;
        }
        let keys = table.columns.iter().take_while(|column| column.is_key).count();
        let mut sheet = Sheet { cells, row: 0, widths, keys };
        sheet.set_up_printing(self);

        let (document, note) = (self.document, Format::new().set_font_color(0x50_50_50));
        let heading = Format::new().set_bold().set_font_color(NAVY);
        sheet.banner(&shown::title(document), &heading.clone().set_font_size(14), 1.4)?;
        shown::table_title(document, table).iter().try_for_each(|title| sheet.banner(title, &heading, 1.0))?;
        let stated = [shown::criteria(document), shown::sources(document)].map(|pairs| shown::in_one_line(&pairs));
        stated.iter().chain(notes).try_for_each(|line| sheet.banner(line, &note, 1.0))?;
        let alarm = Format::new().set_bold().set_font_color(0xa6_1c_00);
        shown::warnings(document).try_for_each(|warning| sheet.banner(&warning, &alarm, 1.05))?;
        sheet.row += 1;
        Ok(sheet)
    }

    pub fn add(&mut self, sheet: Sheet) {
        self.workbook.push_worksheet(sheet.cells);
    }

    /// The table's title if Excel allows it, or else its id, with a number where that is taken.
    fn new_name(&mut self, table: &Table) -> String {
        let allowed = |text: &str| {
            let words = text.split(|c: char| c.is_whitespace() || c.is_control() || "[]:*?/\\'".contains(c));
            words.filter(|word| !word.is_empty()).join(" ")
        };
        let fallback = if self.document.tables.len() == 1 { &self.document.report } else { &table.id };
        let fits = |name: &String| (1..=LONGEST_NAME).contains(&name.encode_utf16().count());
        let stem = [allowed(&table.title), allowed(&label_from_name(fallback))].into_iter().find(fits);
        let stem = stem.unwrap_or_else(|| "Table".into());
        let numbered = |number: usize| match number {
            1 => stem.clone(),
            _ => format!("{} ({number})", stem.chars().take(LONGEST_NAME - 6).collect::<String>().trim_end()),
        };
        // Excel keeps the name "History" for itself.
        let is_free =
            |name: &String| !self.names.contains(&name.to_lowercase()) && !name.eq_ignore_ascii_case("history");
        let name = (1..).map(numbered).find(is_free).unwrap_or_default();
        self.names.push(name.to_lowercase());
        name
    }
}

pub fn column_number(position: usize) -> Result<u16> {
    u16::try_from(position).map_err(|_| Error::failed("the table has more columns than an Excel sheet"))
}

/// The width of a column with this label over values of width `values`.
pub fn width_under(label: &str, values: usize) -> usize {
    narrowest(&printable(label), values.max(6), 3, &|text| text.width())
}

fn lines_of(text: &str, width: usize) -> usize {
    wrap(text, width, &|text| text.width()).len().max(1)
}

impl Sheet {
    fn pages_across(&self) -> usize {
        self.widths.iter().sum::<usize>().div_ceil(LANDSCAPE_WIDTH).max(1)
    }

    fn set_up_printing(&mut self, book: &Book) {
        if self.widths.iter().sum::<usize>() > PORTRAIT_WIDTH {
            self.cells.set_landscape();
        }
        // In a header or footer, `&` starts a code, and the whole has 255 characters at most.
        let literal = |text: &str| text.chars().take(100).collect::<String>().replace('&', "&&");
        let source = format!("Snapshot {}, definitions {}", book.document.snapshot, book.document.definitions);
        let pages_across = u16::try_from(self.pages_across()).unwrap_or(0);
        self.cells
            .set_paper_size(9)
            .set_margins(0.5, 0.5, 0.7, 0.7, 0.3, 0.3)
            .set_print_fit_to_pages(pages_across, 0)
            .set_header(format!("&L&8 {}&R&8&A", literal(&shown::title(book.document))))
            .set_footer(format!("&L&8 {}&R&8Page &P of &N", literal(&source)))
            .set_header_footer_scale_with_doc(false);
    }

    /// A line of text across the first columns. `size` is that of its letters against the usual ones.
    fn banner(&mut self, text: &str, format: &Format, size: f64) -> Result<()> {
        let (mut count, mut width) = (0, 0);
        let widths = self.widths.iter().copied().chain(std::iter::repeat(DEFAULT_WIDTH));
        for next in widths {
            let least = if count < self.widths.len() { LANDSCAPE_WIDTH / 2 } else { PORTRAIT_WIDTH * 3 / 4 };
            // Further pages across repeat the keys, and would show the start of a longer line.
            let ends_with_keys = count == self.keys && self.pages_across() > 1 && width >= PORTRAIT_WIDTH / 2;
            if width >= least || ends_with_keys {
                break;
            }
            (count, width) = (count + 1, width + next);
        }
        let format = format.clone().set_text_wrap().set_align(FormatAlign::Top);
        // A row is 409 points high at most, so very long criteria take several.
        for part in wrap(text, width * 20, &|text| text.width()) {
            let lines = lines_of(part.0, (width as f64 / size * 1.1) as usize);
            self.cells.set_row_height(self.row, lines as f64 * LINE_HEIGHT * size)?;
            self.spanning(0..count, part.0, &format)?;
            self.row += 1;
        }
        Ok(())
    }

    pub fn width_of(&self, columns: &Range<usize>) -> usize {
        self.widths.get(columns.clone()).unwrap_or_default().iter().sum()
    }

    /// A row that is one text across the first `count` columns.
    pub fn line(&mut self, count: usize, text: &str, format: &Format) -> Result<()> {
        if let lines @ 2.. = lines_of(text, self.width_of(&(0..count))) {
            self.cells.set_row_height(self.row, lines as f64 * LINE_HEIGHT)?;
        }
        self.spanning(0..count, text, &format.clone().set_text_wrap())?;
        self.row += 1;
        Ok(())
    }

    /// Text in the current row, merged over `columns`.
    pub fn spanning(&mut self, columns: Range<usize>, text: &str, format: &Format) -> Result<()> {
        let (first, last) = (column_number(columns.start)?, column_number(columns.end.saturating_sub(1))?);
        if last > first {
            self.cells.merge_range(self.row, first, self.row, last, text, format)?;
        } else {
            self.cells.write_string_with_format(self.row, first, text, format)?;
        }
        Ok(())
    }

    /// Merged group headings over the columns' labels. They and the keys stay in view, on screen and on each page.
    pub fn headings(&mut self, columns: &[&Column]) -> Result<()> {
        let first = self.row;
        let group = heading_format().set_align(FormatAlign::Center).set_border_bottom(FormatBorder::Thin);
        for level in heading_spans(columns.iter().copied()) {
            let format = |label: &str| if label.is_empty() { heading_format() } else { group.clone() };
            self.heading_row(level.into_iter().map(|span| (span.columns, format(&span.label), span.label.into())))?;
        }
        self.heading_row(
            columns
                .iter()
                .enumerate()
                .map(|(at, column)| (at..at + 1, alignment(column, heading_format()), printable(&column.label).into())),
        )?;
        let keys = column_number(columns.iter().take_while(|column| column.is_key).count())?;
        self.cells.set_freeze_panes(self.row, keys)?.set_repeat_rows(first, self.row - 1)?;
        if keys > 0 && self.pages_across() > 1 {
            self.cells.set_repeat_columns(0, keys - 1)?;
        }
        Ok(())
    }

    pub fn heading_row(&mut self, cells: impl Iterator<Item = (Range<usize>, Format, String)>) -> Result<()> {
        let cells: Vec<_> = cells.collect();
        let lines =
            cells.iter().map(|(columns, _, label)| lines_of(label, self.width_of(columns).saturating_sub(3))).max();
        self.cells.set_row_height(self.row, lines.unwrap_or(1) as f64 * LINE_HEIGHT + 2.0)?;
        cells.into_iter().try_for_each(|(columns, format, label)| self.spanning(columns, &label, &format))?;
        self.row += 1;
        Ok(())
    }
}

/// Numbers stand to the right, a little apart from any text in the next column.
pub fn alignment(column: &Column, format: Format) -> Format {
    if column.kind.is_number() {
        format.set_align(FormatAlign::Right).set_indent(1)
    } else {
        format.set_align(FormatAlign::Left)
    }
}
