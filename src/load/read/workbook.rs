//! The rows of a workbook's sheets, as the text and kind of each cell.

use std::fs::File;
use std::io::BufReader;
use std::ops::ControlFlow;
use std::sync::Arc;

use calamine::{
    Data, DataRef, Dimensions, ExcelDateTime, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, Xlsb, Xlsx,
};

use crate::error::{Error, Problem, Result};
use crate::load::grid::{Kind, is_blank};
use crate::load::limits;
use crate::load::spelling::number::float_text;

pub type SheetCell = (String, Kind);

/// Takes a row that is not empty, and its number.
pub type Visit<'a> = dyn FnMut(u64, &[SheetCell]) -> Result<ControlFlow<()>> + 'a;

pub struct Workbook {
    sheets: Sheets<BufReader<Arc<File>>>,
    /// Whether an XLSX sheet was seen to have a cell without a value, which may be an unworked formula.
    saw_empty_cell: bool,
}

fn unreadable(error: impl std::fmt::Display) -> Error {
    Error::failed(format!("the workbook cannot be read: {error}"))
}

impl Workbook {
    pub fn open(file: File) -> Result<Self> {
        let file = Arc::new(file);
        let reader = || {
            let mut reader = BufReader::new(Arc::clone(&file));
            std::io::Seek::rewind(&mut reader).map(|()| reader)
        };
        let has = |archive: &zip::ZipArchive<_>, part| archive.index_for_name(part).is_some();
        let sheets = match zip::ZipArchive::new(reader()?) {
            Ok(archive) if has(&archive, "xl/workbook.xml") => Sheets::Xlsx(Xlsx::new(reader()?).map_err(unreadable)?),
            Ok(archive) if has(&archive, "xl/workbook.bin") => Sheets::Xlsb(Xlsb::new(reader()?).map_err(unreadable)?),
            Ok(_) => Sheets::Ods(Ods::new(reader()?).map_err(unreadable)?),
            Err(_) => {
                Sheets::Xls(Xls::new(reader()?).map_err(|error| unreadable(format!("{error}. Has it a password?")))?)
            }
        };
        Ok(Self { sheets, saw_empty_cell: false })
    }

    /// The name of each worksheet, and whether it is shown.
    pub fn sheets(&self) -> Vec<(String, bool)> {
        let worksheets = self.sheets.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        worksheets.map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible)).collect()
    }

    pub fn each_row(&mut self, sheet: &str, visit: &mut Visit) -> Result<()> {
        let mut rows = Rows { visit, number: 0, cells: Vec::new() };
        if let Sheets::Xlsx(book) = &mut self.sheets {
            let mut cells = book.worksheet_cells_reader(sheet).map_err(unreadable)?;
            while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(unreadable)? {
                self.saw_empty_cell |= *cell.get_value() == DataRef::Empty;
                let format = cells.styles().get(style).and_then(|style| style.number_format.as_ref());
                let content =
                    content(cell.get_value().clone().into(), format.map(|format| format.format_code.as_str()));
                if rows.put(cell.get_position(), content)?.is_break() {
                    return Ok(());
                }
            }
        } else {
            let range = self.sheets.worksheet_range(sheet).map_err(unreadable)?;
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, value) in range.used_cells() {
                if rows.put((top + row as u32, left + column as u32), content(value.clone(), None))?.is_break() {
                    return Ok(());
                }
            }
        }
        rows.finish_row().map(drop)
    }

    /// Fails if cells are merged below `header_row`: a sheet shows the value in all of them, but only one has it.
    pub fn check_merges(&mut self, sheet: &str, header_row: u64, columns: &[Option<usize>], file: &str) -> Result<()> {
        let Sheets::Xlsx(book) = &mut self.sheets else { return Ok(()) };
        for Dimensions { start, end } in book.merge_cells_by_sheet_name(sheet).map_err(unreadable)? {
            let is_read = columns.iter().flatten().any(|column| (start.1 as usize..=end.1 as usize).contains(column));
            if u64::from(start.0) >= header_row && end.0 > start.0 && is_read {
                let problem = Problem::new(format!(
                    "column {} has a cell that is merged over several rows",
                    start.1 as usize + 1
                ));
                let place = format!("{file}:{}", u64::from(start.0) + 1);
                return Err(problem.at(place).hint("unmerge it, and give each row its own value").failed());
            }
        }
        Ok(())
    }

    /// Fails if a program wrote a formula below `header_row` and no spreadsheet ever worked it out.
    pub fn check_formulas(
        &mut self,
        sheet: &str,
        header_row: u64,
        columns: &[Option<usize>],
        file: &str,
    ) -> Result<()> {
        let (Sheets::Xlsx(book), true) = (&mut self.sheets, self.saw_empty_cell) else { return Ok(()) };
        let mut cells = book.worksheet_cells_reader(sheet).map_err(unreadable)?;
        while let Some(cell) = cells.next_cell_with_formula().map_err(unreadable)? {
            let (row, column) = (u64::from(cell.pos.0) + 1, cell.pos.1 as usize);
            if cell.formula.is_some()
                && cell.value == DataRef::Empty
                && row > header_row
                && columns.contains(&Some(column))
            {
                let problem = Problem::new(format!("column {} has a formula without its result", column + 1));
                return Err(problem
                    .at(format!("{file}:{row}"))
                    .hint("open the workbook in a spreadsheet and save it")
                    .failed());
            }
        }
        Ok(())
    }
}

/// Gathers cells, which come in order, into rows.
struct Rows<'a, 'b> {
    visit: &'a mut Visit<'b>,
    number: u64,
    cells: Vec<SheetCell>,
}

impl Rows<'_, '_> {
    fn put(&mut self, (row, column): (u32, u32), cell: SheetCell) -> Result<ControlFlow<()>> {
        let (number, column) = (u64::from(row) + 1, column as usize);
        if is_blank(&cell.0) {
            return Ok(ControlFlow::Continue(()));
        }
        if column >= limits::COLUMNS {
            return Err(limits::passed(&format!("row {number}"), limits::COLUMNS, "columns").failed());
        }
        let flow = if number == self.number { ControlFlow::Continue(()) } else { self.finish_row()? };
        self.number = number;
        self.cells.resize(self.cells.len().max(column + 1), SheetCell::default());
        self.cells[column] = cell;
        Ok(flow)
    }

    fn finish_row(&mut self) -> Result<ControlFlow<()>> {
        let cells = std::mem::take(&mut self.cells);
        if cells.is_empty() { Ok(ControlFlow::Continue(())) } else { (self.visit)(self.number, &cells) }
    }
}

fn content(value: Data, format: Option<&str>) -> SheetCell {
    match value {
        Data::Empty => SheetCell::default(),
        Data::String(text) => (text, Kind::Text),
        Data::Bool(flag) => (flag.to_string(), Kind::Exact),
        Data::Int(number) => (zero_filled(number.to_string(), format), Kind::Float),
        Data::Float(number) => (zero_filled(float_text(number), format), Kind::Float),
        Data::DateTime(moment) => calendar(&moment, format),
        Data::DateTimeIso(text) => (text, Kind::Calendar),
        Data::DurationIso(_) => time_alone(),
        Data::Error(error) => (format!("holds the spreadsheet error {error}"), Kind::Broken),
    }
}

/// A format such as `00000` is how a sheet keeps the leading zeros of an account number.
fn zero_filled(number: String, format: Option<&str>) -> String {
    let is_zeros = |format: &&str| format.bytes().all(|b| b == b'0') && number.bytes().all(|b| b.is_ascii_digit());
    format!("{number:0>0$}", format.filter(is_zeros).map_or(0, str::len).min(64))
}

fn time_alone() -> SheetCell {
    ("is a time of day without a date".into(), Kind::Broken)
}

fn calendar(moment: &ExcelDateTime, format: Option<&str>) -> SheetCell {
    let Some(at) = moment.as_datetime().filter(|_| moment.is_datetime() && moment.as_f64() >= 1.0) else {
        return time_alone();
    };
    // Midnight is a time only where the cell shows one.
    let shows_time = format.is_some_and(|format| format.contains(['h', 'H', ':']));
    let is_day = at.time() == chrono::NaiveTime::MIN && !shows_time;
    (if is_day { at.date().to_string() } else { at.to_string() }, Kind::Calendar)
}
