//! From a file in any format to grids of cells, which it sends to the threads that type them.

mod assembly;
mod delimited;
mod fixed;
mod header;
mod json;
mod lines;
mod markup;
mod panics;
mod parquet;
mod sheet;
mod split;
mod workbook;
mod xml;

use std::io::Read;

use encoding_rs::Encoding;

pub use panics::silence_contained_panics;

use self::delimited::Heading;
use self::header::Names;
use self::panics::contained;
use self::split::Blocks;
use super::decode::Text;
use super::findings::Remarks;
use super::input::{Fingerprint, Format, Input};
use super::mapping::{Layout, Mapping, Record};
use super::workers::Sink;
use crate::error::{Error, Result};

/// What reading has shown of a file's form.
#[derive(Debug)]
pub struct Found {
    /// How it differs from a clean extract, in a few words each.
    pub notes: Vec<String>,
    pub remarks: Remarks,
    /// Without evidence, `1.234` is a fraction.
    pub points_are_customary: bool,
}

struct Reader<'a> {
    file: &'a str,
    mapping: &'a Mapping,
    sink: &'a mut Sink,
    progress: &'a dyn Fn(u64),
    found: Found,
}

pub fn read(input: &Input, mapping: &Mapping, sink: &mut Sink, progress: &dyn Fn(u64)) -> Result<(Found, Fingerprint)> {
    let found = Found { notes: Vec::new(), remarks: Remarks::default(), points_are_customary: true };
    let mut reader = Reader { file: &input.shown, mapping, sink, progress, found };
    let fingerprint = match input.format {
        Format::Parquet | Format::Workbook => {
            let (record, (file, fingerprint)) = (only_record(mapping)?, input.file()?);
            match input.format {
                Format::Parquet => reader.parquet(file, input.size, record)?,
                _ => contained(|| reader.workbook(file, record))?,
            }
            fingerprint
        }
        format => input.stream(progress, |stream| reader.text(stream, format))?.1,
    };
    Ok((reader.found, fingerprint))
}

/// Whether a file has the header that `mapping` needs. With `at_top`, no text may stand above it.
pub fn has_header(input: &Input, mapping: &Mapping, at_top: bool) -> Result<bool> {
    let Some((_, record)) = mapping.headed() else { return Ok(false) };
    let names = Names::of(record);
    match input.format {
        Format::Parquet => Ok(names.header(&parquet::open(input.file()?.0)?.1).is_complete()),
        Format::Workbook => contained(|| sheet::any_fits(input.file()?.0, &names)),
        format => input.peek(|stream| {
            let mut blocks = Blocks::new(Text::new(stream, &input.shown, mapping.encoding)?, &input.shown);
            if format == Format::JsonLines {
                return Ok(names.header(&json::keys(blocks.head()?)).is_complete());
            }
            let heading = Heading::search(blocks.head()?, mapping, record);
            Ok(heading.is_some_and(|heading| heading.header.is_complete() && (heading.is_at_top() || !at_top)))
        }),
    }
}

pub fn namespaces(input: &Input, encoding: Option<&'static Encoding>) -> Result<Vec<String>> {
    input.peek(|stream| markup::namespaces(&mut Text::new(stream, &input.shown, encoding)?, &input.shown))
}

fn only_record(mapping: &Mapping) -> Result<&Record> {
    match (mapping.headed(), mapping.records.len()) {
        (Some((_, record)), 1) if record.marks.is_empty() => Ok(record),
        _ => Err(Error::failed(format!(
            "the mapping {} is for another format",
            mapping.name.as_deref().unwrap_or_default()
        ))),
    }
}

impl Reader<'_> {
    fn text(&mut self, stream: &mut dyn Read, format: Format) -> Result<()> {
        let mapping = self.mapping;
        let mut blocks = Blocks::new(Text::new(stream, self.file, mapping.encoding)?, self.file);
        match (mapping.layout, mapping.headed()) {
            (Layout::Xml, _) if format != Format::Xml => {
                return Err(Error::failed("the mapping is for XML, but the file is not XML"));
            }
            (Layout::Xml, _) => self.xml(&mut blocks.source)?,
            (_, Some(_)) if format == Format::JsonLines => self.json_lines(&mut blocks, only_record(mapping)?)?,
            (_, Some((_, record))) => self.delimited(&mut blocks, record)?,
            (_, None) => self.headless(&mut blocks)?,
        }
        self.found.notes.splice(..0, blocks.source.unusual_encoding().map(String::from));
        Ok(())
    }

    fn note_header(&mut self, line: u64) {
        self.found.notes.extend((line > 1).then(|| format!("header on line {line}")));
    }
}
