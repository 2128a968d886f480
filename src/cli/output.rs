//! Where a result goes, and in which format.

use std::fmt::Display;
use std::io::{IsTerminal, Write};
use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use itertools::Itertools;

use crate::error::{Problem, Result};
use crate::layout::{Document, Shape};
use crate::render::{self, Format, Style};
use crate::text::{counted, in_words, printable};

/// Writes a message to standard error. If that is closed there is no one to tell.
pub fn note(message: impl Display) {
    let _ = writeln!(std::io::stderr(), "{message}");
}

pub fn print(text: &str) -> Result<()> {
    Ok(std::io::stdout().write_all(text.as_bytes())?)
}

/// The width of the terminal that standard output goes to, if it does.
pub fn terminal_width() -> Option<usize> {
    let stated = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
    stated.or_else(|| terminal_size::terminal_size_of(std::io::stdout()).map(|(width, _)| width.0.into()))
}

#[derive(Debug, Default, Args)]
#[command(next_help_heading = "Output", next_display_order = 500)]
pub struct Output {
    /// [default: by the extension of -o, or else text]
    #[arg(long, ignore_case = true, value_parser = PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name())).try_map(|name| name.parse::<Format>()))]
    format: Option<Format>,
    /// Write to this file, or with a final / into this folder
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Keep only this table of the result
    #[arg(long, value_name = "ID")]
    table: Option<String>,
    /// Characters in a line of text; wider tables go into panels [default: the terminal's]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(20..))]
    width: Option<u16>,
    /// Cut text into pages of this many lines
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(15..))]
    page_length: Option<u16>,
}

impl Output {
    fn format(&self) -> Result<Format> {
        let is_file =
            |path: &&PathBuf| path.extension().is_some() && !path.is_dir() && !path.to_string_lossy().ends_with('/');
        let format = match (self.format, self.output.as_ref().filter(is_file)) {
            (Some(format), _) => format,
            (None, None) => Format::Text,
            (None, Some(path)) => Format::of_path(path).ok_or_else(|| {
                let extensions = in_words(Format::ALL.iter().map(|format| format!(".{}", format.extension())), "or");
                let problem = Problem::new(format!("-o {} does not tell the format", path.display()));
                problem.hint(format!("add --format, or end the name in {extensions}")).refused()
            })?,
        };
        if format.is_binary() && self.output.is_none() && std::io::stdout().is_terminal() {
            return Err(Problem::new(format!("--format {format} is not for a terminal")).hint("add -o FILE").refused());
        }
        Ok(format)
    }

    /// Checks the flags first, so that no work is done for a result that has nowhere to go.
    pub fn deliver(&self, make: impl FnOnce() -> Result<Document>) -> Result<()> {
        let format = self.format()?;
        let mut document = make()?;
        if let Some(id) = &self.table {
            document.keep_table(id)?;
        }
        let on_screen = self.output.is_none().then(terminal_width).flatten();
        let style =
            Style { width: self.width.map(usize::from).or(on_screen), page_length: self.page_length.map(usize::from) };
        match &self.output {
            Some(path) => {
                let written = render::save(&document, format, &style, path)?;
                note(format_args!(
                    "Wrote {}",
                    written.iter().map(|path| printable(&path.to_string_lossy()).into_owned()).join(", ")
                ));
            }
            None => render::write(&document, format, &style, &mut std::io::stdout())?,
        }
        if format == Format::Csv {
            // The file itself has no place for this.
            note(format_args!("Snapshot {}, definitions {}", document.snapshot, document.definitions));
        }
        if format != Format::Text || self.output.is_some() {
            remarks(&document).for_each(|remark| note(format_args!("warning: {}", printable(&remark))));
        }
        Ok(())
    }
}

/// What a person must hear even when the result goes to a file or a program.
fn remarks(document: &Document) -> impl Iterator<Item = String> {
    let left_out = document.tables.iter().filter_map(|table| match table.shape {
        Shape::List { matched, .. } if matched > table.rows.count() => Some(format!(
            "--limit left out {} of {}",
            counted(matched - table.rows.count(), "row"),
            crate::text::thousands(matched)
        )),
        _ => None,
    });
    document.warnings.iter().cloned().chain(left_out)
}
