//! Delimited text with a header: finds its separator and header, and cuts its blocks into grids.

use std::sync::Arc;

use itertools::Itertools;

use super::header::{Header, Names, Row};
use super::split::{Block, Blocks, Dialect, Records};
use super::{Reader, lines};
use crate::error::{Error, Result};
use crate::load::findings::{Fault, Seen};
use crate::load::grid::{Grid, trim};
use crate::load::limits;
use crate::load::mapping::{Mapping, Record, Source, separator_named};
use crate::text::counted;

pub const SEPARATORS: [u8; 4] = *b",;\t|";

/// The rows below the header that show whether every row ends in separators.
const SAMPLE_ROWS: usize = 20;

/// A file's header and separator.
pub struct Heading {
    pub dialect: Dialect,
    pub header: Header,
    pub line: u64,
    /// The header as it is written, which joined files repeat.
    raw: String,
    /// The fewest and most cells that a row may have.
    cells: (usize, usize),
    /// The rows above it.
    above: Vec<Row>,
}

/// The separator that Excel's `sep=` line names.
pub fn announced_separator(head: &str) -> Option<u8> {
    let first = head.lines().next()?.trim_start_matches('"');
    let named = first.get(..4).filter(|start| start.eq_ignore_ascii_case("sep=")).and(first.get(4..5));
    separator_named(named?).ok()
}

impl Heading {
    /// The likeliest header, which may still be incomplete. None if the file is empty.
    pub fn search(head: &str, mapping: &Mapping, record: &Record) -> Option<Self> {
        let names = Names::of(record);
        let known = mapping.separator.or_else(|| announced_separator(head));
        let mut best: Option<Self> = None;
        for separator in known.as_ref().map_or(&SEPARATORS[..], std::slice::from_ref) {
            let Some(found) =
                Self::with(Dialect { separator: *separator, quotes: mapping.quotes }, head, &names, record)
            else {
                continue;
            };
            let is_sure = found.above.is_empty() && found.header.merit() > (true, 1);
            best = best.filter(|best| best.header.merit() >= found.header.merit()).or(Some(found));
            if is_sure {
                break;
            }
        }
        best
    }

    fn with(dialect: Dialect, head: &str, names: &Names, record: &Record) -> Option<Self> {
        let mut records = Records::new(head, 1, dialect);
        let (mut rows, mut raws) = (Vec::new(), Vec::new());
        while rows.len() < limits::HEADER_ROWS + SAMPLE_ROWS && records.advance() {
            let cells = (0..records.cells.len().min(limits::COLUMNS + 1)).map(|at| records.cell(at).into()).collect();
            rows.push(Row { line: records.line, cells });
            raws.push(records.raw());
        }
        let (at, header) = names.search(&rows)?;
        // A row with a stray separator is one cell too long, even if its last cell is empty. So spare
        // cells pass only if all rows have them, or if the last column cannot be empty.
        let usual = rows[at + 1..].iter().take(SAMPLE_ROWS).map(|row| row.cells.len()).all_equal_value().unwrap_or(0);
        let last = header.width().checked_sub(1);
        let ends_required = record
            .fields
            .iter()
            .zip(&header.columns)
            .any(|(field, column)| *column == last && record.is_required(field));
        let most = if ends_required { limits::COLUMNS } else { usual.max(header.names.len()) };
        let (line, raw, cells) = (rows[at].line, trim(raws[at]).into(), (header.width(), most));
        rows.truncate(at);
        Some(Self { dialect, header, line, raw, cells, above: rows })
    }

    pub fn is_at_top(&self) -> bool {
        self.above.is_empty()
    }

    /// Fails if the row on `line` is data that stands above the header.
    pub fn check_above(&self, line: u64, file: &str) -> Result<()> {
        self.header.check_above(self.above.iter().filter(|row| row.line == line), file)
    }

    /// Whether the current record is the header, above it, or the header again.
    #[inline]
    pub fn precedes_data(&self, records: &Records) -> bool {
        records.line <= self.line || trim(records.raw()) == self.raw
    }

    /// Why the current record cannot be cut into the header's columns.
    #[inline]
    pub fn flaw(&self, records: &Records) -> Option<Fault> {
        let (count, (fewest, most)) = (records.cells.len(), self.cells);
        records.flaw.clone().or_else(|| {
            let fits = count == fewest || ((fewest..=most).contains(&count) && records.is_blank_from(fewest));
            (!fits).then(|| wrong_width(count, fewest, "the header has"))
        })
    }

    fn grid(&self, block: Block) -> Grid {
        let mut grid = Grid::new(0, self.header.columns.len());
        let wanted = self
            .header
            .columns
            .iter()
            .enumerate()
            .filter_map(|(field, column)| Some((field, (*column)?)))
            .collect_vec();
        let rows =
            memchr::memchr_iter(b'\n', block.text.as_bytes()).count().min(block.text.len() / self.cells.0.max(1)) + 1;
        wanted.iter().for_each(|(field, _)| grid.fields[*field].reserve(rows));
        let mut records = Records::new(&block.text, block.first_line, self.dialect);
        let mut swallowing = Seen::default();
        while records.advance() {
            if self.precedes_data(&records) {
                continue;
            }
            if let Some(fault) = self.flaw(&records) {
                grid.refuse(records.line, records.raw(), fault);
                continue;
            }
            if records.spans_lines() && self.holds_another_row(records.raw()) {
                swallowing.note(records.line, "");
            }
            for &(field, column) in &wanted {
                grid.fields[field].push(records.cells[column]);
            }
            grid.lines.push(records.line);
            grid.originals.push(records.whole);
        }
        let message = || "a quoted cell runs over several lines, and seems to hold other rows".into();
        grid.remarks.rows(swallowing, message, Some("look for a stray quote"));
        let unescaped = records.unescaped;
        grid.text = block.text + &unescaped;
        grid.is_guarded = true;
        grid
    }

    fn holds_another_row(&self, record: &str) -> bool {
        record.bytes().filter(|byte| *byte == self.dialect.separator).count() >= 2 * self.cells.0.max(2) - 2
    }
}

pub fn wrong_width(found: usize, wanted: usize, whose: &str) -> Fault {
    let fault = Fault::new(format!("the row has {}, but {whose} {wanted}", counted(found as u64, "cell")));
    if found > wanted { fault.hint("a cell that holds the separator must be in quotes") } else { fault }
}

impl Reader<'_> {
    pub fn note_separator(&mut self, separator: u8) {
        self.found.points_are_customary = separator == b',';
        self.found.notes.extend(match separator {
            b',' => None,
            b';' => Some("semicolons".into()),
            b'\t' => Some("tabs".into()),
            other => Some(format!("separator {}", char::from(other))),
        });
    }

    pub fn delimited(&mut self, blocks: &mut Blocks, record: &Record) -> Result<()> {
        let heading = Heading::search(blocks.head()?, self.mapping, record);
        let heading = heading.ok_or_else(|| Error::failed("the file is empty: it has not even a header"))?;
        Names::of(record).accept(
            &heading.header,
            &format!("{}:{}", self.file, heading.line),
            &mut self.found.remarks,
        )?;
        self.note_separator(heading.dialect.separator);
        self.note_header(heading.line);
        let copies = record.fields.iter().any(|field| matches!(field.source, Source::Copied { .. }));
        if self.mapping.records.len() > 1 || copies || !record.marks.is_empty() {
            return lines::read(self, blocks, heading.dialect, Some(&heading));
        }
        heading.header.check_above(heading.above.iter(), self.file)?;
        let heading = Arc::new(heading);
        while let Some(block) = blocks.next(heading.dialect)? {
            let heading = Arc::clone(&heading);
            self.sink.send(move || Ok(heading.grid(block)))?;
        }
        Ok(())
    }
}
