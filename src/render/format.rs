//! The output formats and their names.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::error::{Error, Problem};
use crate::text::suggest;

/// A form in which a result can be written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Aligned tables for a terminal or a line printer.
    Text,
    /// One table, with column ids as its header.
    Csv,
    /// Every table, with the criteria and the snapshot. Decimals are strings.
    Json,
    /// One table, with true decimals and dates.
    Parquet,
    /// An Excel workbook with a sheet for each table.
    Xlsx,
    /// One page for a browser, with its charts, that needs no other file.
    Html,
    /// A4 pages.
    Pdf,
    /// The fixed-width or delimited file that a report declares for another system. Other reports refuse it.
    Records,
}

impl Format {
    /// Every format.
    pub(crate) const ALL: &'static [Self] =
        &[Self::Text, Self::Csv, Self::Json, Self::Parquet, Self::Xlsx, Self::Html, Self::Pdf, Self::Records];

    /// The name that `--format` takes.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Csv => "csv",
            Self::Json => "json",
            Self::Parquet => "parquet",
            Self::Xlsx => "xlsx",
            Self::Html => "html",
            Self::Pdf => "pdf",
            Self::Records => "records",
        }
    }

    /// The usual ending of a file's name, without the dot.
    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Text => "txt",
            Self::Records => "dat",
            other => other.name(),
        }
    }

    /// The value of an HTTP `Content-Type` header.
    pub(crate) fn media_type(self) -> &'static str {
        match self {
            Self::Text => "text/plain; charset=utf-8",
            Self::Csv => "text/csv; charset=utf-8",
            Self::Json => "application/json",
            Self::Parquet => "application/vnd.apache.parquet",
            Self::Xlsx => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
            Self::Html => "text/html; charset=utf-8",
            Self::Pdf => "application/pdf",
            Self::Records => "application/octet-stream",
        }
    }

    /// Whether it is unfit for a terminal.
    pub(crate) fn is_binary(self) -> bool {
        matches!(self, Self::Parquet | Self::Xlsx | Self::Pdf)
    }

    /// Whether a result with several tables needs a file for each.
    pub(crate) fn holds_one_table(self) -> bool {
        matches!(self, Self::Csv | Self::Parquet)
    }

    /// The format that a file's extension stands for, in either case.
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        path.extension()?.to_str()?.parse().ok()
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Reads a format's name or extension. Any other text is a refusal.
impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let is_named = |format: &Self| [format.name(), format.extension()].iter().any(|n| n.eq_ignore_ascii_case(text));
        Self::ALL.iter().copied().find(is_named).ok_or_else(|| {
            let hint = suggest(text, Self::ALL.iter().map(|format| format.name()));
            Problem::new(format!("there is no format {text}")).maybe_hint(hint).flag("format").refused()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_and_extensions_lead_back_to_the_format() {
        for &format in Format::ALL {
            assert_eq!(format.name().parse::<Format>().unwrap(), format);
            assert_eq!(Format::of_path(Path::new(&format!("a.b.{}", format.extension().to_uppercase()))), Some(format));
        }
        assert_eq!(Format::of_path(Path::new("csv")), None);
        assert!("xls".parse::<Format>().unwrap_err().to_string().contains("did you mean xlsx?"));
    }
}
