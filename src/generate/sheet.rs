//! CSV output that allocates nothing for a cell. Each cell names its column, and a file's first row gives its header.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use chrono::{DateTime, Datelike, NaiveDate, Timelike};

use super::Columns;
use crate::error::{At, Result};

const BUFFER_BYTES: usize = 1 << 18;

pub trait Cell {
    fn put(&self, out: &mut Vec<u8>);
}

/// Text that needs no quotes.
impl Cell for str {
    fn put(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(self.as_bytes());
    }
}

impl Cell for String {
    fn put(&self, out: &mut Vec<u8>) {
        self.as_str().put(out);
    }
}

impl<T: Cell + ?Sized> Cell for &T {
    fn put(&self, out: &mut Vec<u8>) {
        (**self).put(out);
    }
}

impl<T: Cell> Cell for Option<T> {
    fn put(&self, out: &mut Vec<u8>) {
        self.iter().for_each(|cell| cell.put(out));
    }
}

impl<A: Cell, B: Cell> Cell for (A, B) {
    fn put(&self, out: &mut Vec<u8>) {
        self.0.put(out);
        self.1.put(out);
    }
}

impl Cell for bool {
    fn put(&self, out: &mut Vec<u8>) {
        (if *self { "true" } else { "false" }).put(out);
    }
}

impl Cell for i64 {
    fn put(&self, out: &mut Vec<u8>) {
        digits(out, self.unsigned_abs(), 1);
    }
}

impl Cell for NaiveDate {
    fn put(&self, out: &mut Vec<u8>) {
        digits(out, self.year().unsigned_abs(), 4);
        for part in [self.month(), self.day()] {
            out.push(b'-');
            digits(out, part, 2);
        }
    }
}

/// Hundredths: cents of an amount, or of a quantity.
#[derive(Clone, Copy)]
pub struct Cents(pub i64);

impl Cell for Cents {
    fn put(&self, out: &mut Vec<u8>) {
        (self.0 / 100).put(out);
        out.push(b'.');
        digits(out, self.0.unsigned_abs() % 100, 2);
    }
}

/// Microseconds since 1970.
#[derive(Clone, Copy)]
pub struct Instant(pub i64);

impl Cell for Instant {
    fn put(&self, out: &mut Vec<u8>) {
        let time = DateTime::from_timestamp_micros(self.0).unwrap_or_default().naive_utc();
        time.date().put(out);
        for (mark, part) in [(b'T', time.hour()), (b':', time.minute()), (b':', time.second())] {
            out.push(mark);
            digits(out, part, 2);
        }
        if time.nanosecond() > 0 {
            out.push(b'.');
            digits(out, time.nanosecond() / 1000, 6);
        }
        out.push(b'Z');
    }
}

/// Such as `SI26031600000042`.
#[derive(Clone, Copy)]
pub struct Id {
    pub prefix: &'static str,
    pub date: NaiveDate,
    pub serial: u64,
}

impl Id {
    /// Another reference to the same thing.
    pub fn with(self, prefix: &'static str) -> Self {
        Self { prefix, ..self }
    }
}

impl Cell for Id {
    fn put(&self, out: &mut Vec<u8>) {
        self.prefix.put(out);
        digits(out, self.date.year().unsigned_abs() % 100 * 10_000 + self.date.month() * 100 + self.date.day(), 6);
        digits(out, self.serial, 8);
    }
}

fn digits(out: &mut Vec<u8>, number: impl Into<u64>, at_least: usize) {
    let (mut text, mut left) = ([b'0'; 20], number.into());
    let mut start = text.len();
    while left > 0 {
        start -= 1;
        text[start] += (left % 10) as u8;
        left /= 10;
    }
    out.extend_from_slice(&text[start.min(text.len() - at_least)..]);
}

/// A row being written. Every row of a table must give the same columns in the same order.
pub struct Row<'a> {
    out: &'a mut Vec<u8>,
    header: Option<Vec<String>>,
    /// Whether the attributes beyond the core columns are wanted.
    pub in_full: bool,
}

impl Row<'_> {
    pub fn put(&mut self, column: &str, cell: impl Cell) -> &mut Self {
        self.put_as("", column, cell)
    }

    /// For a column whose name starts with that of a side.
    pub fn put_as(&mut self, side: &str, column: &str, cell: impl Cell) -> &mut Self {
        if let Some(header) = &mut self.header {
            header.push([side, column].concat());
        }
        cell.put(self.out);
        self.out.push(b',');
        self
    }
}

struct Sheet {
    table: &'static str,
    path: PathBuf,
    file: File,
    buffer: Vec<u8>,
    rows: u64,
}

impl Sheet {
    fn flush(&mut self) -> Result<()> {
        self.file.write_all(&self.buffer).at(self.path.display())?;
        self.buffer.clear();
        Ok(())
    }
}

/// The files of one run. A file is made when its first row comes.
pub struct Sheets {
    folder: PathBuf,
    columns: Columns,
    suffix: String,
    open: Vec<Sheet>,
    written: Vec<(PathBuf, u64)>,
}

impl Sheets {
    pub fn new(folder: &Path, columns: Columns) -> Self {
        Self { folder: folder.into(), columns, suffix: String::new(), open: Vec::new(), written: Vec::new() }
    }

    pub fn row(&mut self, table: &'static str, fill: impl FnOnce(&mut Row)) -> Result<()> {
        let position = self.open.iter().position(|sheet| sheet.table == table).unwrap_or(self.open.len());
        if position == self.open.len() {
            let path = self.folder.join(format!("{table}{}.csv", self.suffix));
            let file = File::create_new(&path).at(path.display())?;
            self.open.push(Sheet { table, path, file, buffer: Vec::new(), rows: 0 });
        }
        let sheet = &mut self.open[position];
        let header = (sheet.rows == 0).then(Vec::new);
        let mut row = Row { out: &mut sheet.buffer, header, in_full: self.columns == Columns::All };
        fill(&mut row);
        if let Some(header) = row.header {
            writeln!(sheet.file, "{}", header.join(",")).at(sheet.path.display())?;
        }
        sheet.buffer.pop();
        sheet.buffer.push(b'\n');
        sheet.rows += 1;
        if sheet.buffer.len() >= BUFFER_BYTES { sheet.flush() } else { Ok(()) }
    }

    /// Later rows go to new files, named for this day.
    pub fn start_day(&mut self, date: NaiveDate) -> Result<()> {
        self.suffix = date.format("_%Y%m%d").to_string();
        self.close()
    }

    fn close(&mut self) -> Result<()> {
        for mut sheet in self.open.drain(..) {
            sheet.flush()?;
            self.written.push((sheet.path, sheet.rows));
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Vec<(PathBuf, u64)>> {
        self.close()?;
        self.written.sort();
        Ok(self.written)
    }
}
