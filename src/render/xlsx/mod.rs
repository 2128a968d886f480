//! An Excel workbook with a sheet for each table, ready to read and to print.

mod cells;
mod records;
mod sheet;
mod statement;
mod tables;

use std::io::Write;

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Workbook, XlsxError};

use super::shown;
use crate::error::{Error, Result};
use crate::layout::{Document, Shape};

/// The rows that an Excel sheet holds.
pub const SHEET_ROWS: u32 = 1_048_576;

/// A table continues on a further sheet after `sheet_rows` rows, headings included.
pub fn write(document: &Document, sheet_rows: u32, out: &mut (impl Write + Send)) -> Result<()> {
    let mut book = Book { workbook: Workbook::new(), document, sheet_rows, names: Vec::new() };
    // The snapshot's time, so that the same run gives the same bytes.
    let created = ExcelDateTime::from_timestamp(document.snapshot_time.timestamp())?;
    let properties = DocProperties::new().set_title(shown::title(document)).set_creation_datetime(&created);
    book.workbook.set_properties(&properties.set_comment(shown::in_one_line(&shown::sources(document))));
    for table in &document.tables {
        match &table.shape {
            Shape::Statement(bands) => statement::write(&mut book, table, bands)?,
            Shape::Summary | Shape::List { .. } => tables::write(&mut book, table)?,
            Shape::Records => records::write(&mut book, table)?,
        }
    }
    let cells: u64 = document.tables.iter().map(|table| table.rows.count() * table.columns.len() as u64).sum();
    // Only a sheet of over 4 GB needs ZIP64, which some readers refuse.
    book.workbook.use_zip_large_file(cells > 40_000_000);
    Ok(book.workbook.save_to_writer(out)?)
}

struct Book<'a> {
    workbook: Workbook,
    document: &'a Document,
    sheet_rows: u32,
    /// Of the sheets so far, in lower case.
    names: Vec<String>,
}

impl From<XlsxError> for Error {
    fn from(error: XlsxError) -> Self {
        match error {
            XlsxError::IoError(cause) => cause.into(),
            other => Self::failed(format!("the workbook could not be made: {other}")),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use calamine::{Data, Reader, Xlsx};

    use super::super::fixtures::{document, list, long_list, records, summary};
    use super::*;
    use crate::layout::Table;
    use crate::value::Value;

    /// Each sheet's name and rows.
    fn sheets(tables: Vec<Table>, sheet_rows: u32) -> Vec<(String, Vec<Vec<Data>>)> {
        let mut out = Vec::new();
        write(&document(tables), sheet_rows, &mut out).unwrap();
        let mut book = Xlsx::new(Cursor::new(out)).unwrap();
        for name in book.sheet_names() {
            assert!(book.worksheet_formula(&name).unwrap().is_empty());
        }
        book.worksheets()
            .into_iter()
            .map(|(name, cells)| (name, cells.rows().map(<[Data]>::to_vec).collect()))
            .collect()
    }

    fn row<'a>(rows: &'a [Vec<Data>], first: &str) -> &'a [Data] {
        rows.iter().find(|row| row[0] == first).unwrap_or_else(|| panic!("no {first} in {rows:?}"))
    }

    #[test]
    fn numbers_and_dates_are_real_unless_excel_would_change_them() {
        let book = sheets(vec![summary(), list()], SHEET_ROWS);
        assert_eq!(row(&book[0].1, "Total")[2..4], [Data::Float(1201.0), Data::Float(1_234_567.55)]);
        let exact = row(&book[1].1, "0004");
        assert_eq!(exact[1..3], [Data::String("=1+1".into()), Data::Float(-1500.0)]);
        let Data::DateTime(entered) = &exact[4] else { panic!("{exact:?}") };
        assert_eq!(entered.as_datetime().unwrap().to_string(), "2026-03-31 18:00:00");
        let as_text = ["1,234,567,890,123,456.125", "1899-12-31"].map(|text| Data::String(text.into()));
        assert_eq!(row(&book[1].1, "0005")[2..4], as_text);
    }

    #[test]
    fn every_sheet_states_its_provenance_under_a_name_of_its_own() {
        let book = sheets(vec![summary(), summary(), Table { title: "'a/b: [c]?'".into(), ..records() }], SHEET_ROWS);
        let names: Vec<&str> = book.iter().map(|(name, _)| name.as_str()).collect();
        assert_eq!(names, ["The main table", "The main table (2)", "a b c"]);
        for (_, rows) in &book {
            let text = format!("{rows:?}");
            assert!(
                ["Snapshot: 7", "0123456789ab", "NCBADEFFXXX", "2026-03-30"].iter().all(|part| text.contains(part))
            );
        }
        assert_eq!(row(&book[2].1, "Id *")[1..4], ["0004", "0005", "0006"].map(|id| Data::String(id.into())));
    }

    #[test]
    fn a_long_list_continues_on_further_sheets() {
        let book = sheets(vec![long_list(100)], 40);
        let is_detail = |row: &&Vec<Data>| row[0].to_string().starts_with("000");
        assert_eq!(book.iter().map(|(_, rows)| rows.iter().filter(is_detail).count()).sum::<usize>(), 100);
        assert_eq!((book.len(), book[0].1.len()), (4, 40));
        assert!(book.iter().all(|(_, rows)| row(rows, "Id")[1] == "Name"));
    }

    #[test]
    fn text_that_a_cell_cannot_hold_is_an_error() {
        let mut rows = list().rows.to_vec().unwrap();
        rows[2].cells[1] = Value::Text("x".repeat(32_768));
        let error = write(&document(vec![Table { rows: rows.into(), ..list() }]), SHEET_ROWS, &mut Vec::new());
        assert!(error.unwrap_err().to_string().contains("Name has a text of 32,768 characters"));
    }
}
