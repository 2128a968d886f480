//! From a [`Document`] to bytes, one file a format.
//!
//! CSV, JSON and Parquet carry the flat form: ids, codes and exact values. Text, HTML, PDF and XLSX are for people,
//! and take their wording from [`shown`]. Every format streams its rows.

mod csv;
mod file;
#[cfg(test)]
mod fixtures;
mod format;
pub mod html;
mod json;
pub mod parquet;
mod pdf;
mod print;
mod records;
pub mod shown;
mod text;
mod xlsx;

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

pub use self::csv::inert;
pub use file::{Staged, safe_file_name, write_whole};
pub use format::Format;
pub use json::write_inert;
pub use print::wrap;

use crate::error::{Problem, Result};
use crate::layout::{Document, Table};
use crate::text::in_words;

/// The paper or screen that text is laid out for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Style {
    /// Characters in a line. A wider table goes into panels that repeat its keys. With none, lines are as long as needed.
    pub width: Option<usize>,
    /// Lines on a page. With none, the text is not cut into pages.
    pub page_length: Option<usize>,
}

/// Writes the document. What a format cannot hold is refused before the first byte.
pub fn write(document: &Document, format: Format, style: &Style, out: &mut (dyn Write + Send)) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    match format {
        Format::Text => text::write(document, style, &mut out)?,
        Format::Csv => csv::write(document, only_table(document, format)?, &mut out)?,
        Format::Json => json::write(document, &mut out)?,
        Format::Parquet => parquet::write(document, only_table(document, format)?, &mut out)?,
        Format::Xlsx => xlsx::write(document, xlsx::SHEET_ROWS, &mut out)?,
        Format::Html => html::write(document, &mut out)?,
        Format::Pdf => pdf::write(document, &mut out)?,
        Format::Records => records::Prepared::new(document)?.write(&mut out)?,
    }
    Ok(out.flush()?)
}

/// Writes the document to `path`, whole or not at all, and returns the files made.
///
/// A folder takes `REPORT.ext`, or `REPORT_table.ext` for each table where the format holds only one, or
/// a record file under the name that its definition gives it.
pub fn save(document: &Document, format: Format, style: &Style, path: &Path) -> Result<Vec<PathBuf>> {
    let is_folder = path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator);
    let inside = |stem: &str| path.join(safe_file_name(&format!("{stem}.{}", format.extension())));
    if is_folder && format.holds_one_table() {
        let stage = |table: &Table| {
            Staged::write(&inside(&format!("{}_{}", document.report, table.id)), |out| match format {
                Format::Parquet => parquet::write(document, table, out),
                _ => csv::write(document, table, out),
            })
        };
        let staged: Vec<Staged> = document.tables.iter().map(stage).collect::<Result<_>>()?;
        return staged.into_iter().map(Staged::commit).collect();
    }
    if format == Format::Records {
        let file = records::Prepared::new(document)?;
        let own_name = file.file_name()?.map_or_else(|| inside(&document.report), |name| path.join(name));
        let path = if is_folder { &own_name } else { path };
        return Ok(vec![Staged::write(path, |out| file.write(out))?.commit()?]);
    }
    if format.holds_one_table() {
        only_table(document, format)?;
    }
    let path = if is_folder { inside(&document.report) } else { path.to_path_buf() };
    write_whole(&path, |out| write(document, format, style, out))?;
    Ok(vec![path])
}

/// The name that the definition gives a record file, which the system that reads it may depend on.
pub fn declared_name(document: &Document, format: Format) -> Result<Option<String>> {
    if format == Format::Records { records::Prepared::new(document)?.file_name() } else { Ok(None) }
}

impl Document {
    /// Writes the result in a format.
    ///
    /// # Errors
    ///
    /// When writing fails, or the format holds one table and the result has several.
    pub fn write(&self, format: Format, mut out: impl Write + Send) -> Result<()> {
        write(self, format, &Style::default(), &mut out)
    }

    /// Writes the result to a file, whole or not at all, and gives the paths written. A folder takes
    /// one file, or one for each table.
    ///
    /// # Errors
    ///
    /// As for [`Self::write`].
    pub fn save(&self, format: Format, path: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        save(self, format, &Style::default(), path.as_ref())
    }
}

fn only_table(document: &Document, format: Format) -> Result<&Table> {
    if let [table] = document.tables.as_slice() {
        return Ok(table);
    }
    let ids = in_words(document.tables.iter().map(|table| &table.id), "or");
    let message = format!("{} has {} tables, and {format} holds one", document.report, document.tables.len());
    let hint = format!("add --table {ids}; or give -o a folder, such as out/, which takes them all");
    Err(Problem::new(message).hint(hint).flag("table").refused())
}

#[cfg(test)]
mod tests {
    use super::fixtures::{document, summary};
    use super::*;

    fn two_tables() -> Document {
        document(vec![summary(), Table { id: "other".into(), ..summary() }])
    }

    #[test]
    fn a_one_table_format_refuses_two_before_it_writes() {
        for format in [Format::Csv, Format::Parquet] {
            let mut out = Vec::new();
            let error = write(&two_tables(), format, &Style::default(), &mut out).unwrap_err();
            assert!(error.is_refusal() && out.is_empty());
            assert!(error.to_string().contains("--table main or other; or give -o a folder"), "{error}");
        }
    }

    #[test]
    fn a_folder_takes_every_table() {
        let folder = tempfile::tempdir().unwrap();
        let names = |format| {
            let paths = save(&two_tables(), format, &Style::default(), &folder.path().join("new/")).unwrap();
            assert!(paths.iter().all(|path| path.metadata().unwrap().len() > 0));
            paths.iter().map(|path| path.file_name().unwrap().to_str().unwrap().to_string()).collect::<Vec<_>>()
        };
        assert_eq!(names(Format::Csv), ["R1_main.csv", "R1_other.csv"]);
        assert_eq!(names(Format::Xlsx), ["R1.xlsx"]);
    }

    #[test]
    fn one_table_can_be_kept() {
        let mut document = two_tables();
        let error = document.keep_table("volume").unwrap_err();
        assert!(error.is_refusal() && error.to_string().contains("main or other"), "{error}");
        document.keep_table("other").unwrap();
        assert_eq!(only_table(&document, Format::Csv).unwrap().id, "other");
    }
}
