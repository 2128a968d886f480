//! The file in which `--rejects` keeps bad rows: a CSV line for each, with its reasons.

use std::fs::File;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::Path;

use itertools::Itertools;

use super::findings::{BadRow, Fault};
use crate::error::{At, Result};
use crate::render::{inert, write_whole};

/// Rows wait in a temporary file, since there may be millions.
pub struct Rejects(BufWriter<File>);

impl Rejects {
    pub fn new() -> Result<Self> {
        let mut rejects = Self(BufWriter::new(tempfile::tempfile().at("the temporary folder")?));
        rejects.write(["file", "line", "column", "reason", "row"])?;
        Ok(rejects)
    }

    fn write(&mut self, cells: [&str; 5]) -> Result<()> {
        let mut line = csv::WriterBuilder::new().buffer_capacity(256).from_writer(Vec::new());
        line.write_record(cells.map(|cell| inert(cell).into_owned())).map_err(io::Error::from)?;
        line.flush()?;
        Ok(self.0.write_all(line.get_ref())?)
    }

    pub fn add(&mut self, file: &str, row: &BadRow) -> Result<()> {
        let columns = row.faults.iter().filter_map(|fault| fault.column.as_ref()).unique().join(" ");
        let reasons = row.faults.iter().map(Fault::sentence).join("; ");
        self.write([file, &row.line.to_string(), &columns, &reasons, &row.original])
    }

    pub fn position(&mut self) -> Result<u64> {
        Ok(self.0.stream_position()?)
    }

    /// Forgets the rows added since `position`.
    pub fn go_back(&mut self, position: u64) -> Result<()> {
        self.0.seek(SeekFrom::Start(position))?;
        Ok(self.0.get_ref().set_len(position)?)
    }

    pub fn save(mut self, path: &Path) -> Result<()> {
        self.0.rewind()?;
        write_whole(path, |out| Ok(io::copy(self.0.get_mut(), out).map(drop)?))
    }
}
