//! Cuts text into blocks of whole records, and records into cells.
//!
//! A quote counts only at the start of a cell, so `5" PIPE` is plain text.

use memchr::{memchr, memchr_iter, memchr2, memrchr};

use crate::error::Result;
use crate::load::decode::Text;
use crate::load::findings::Fault;
use crate::load::grid::{BLOCK_BYTES, Cell, is_blank};
use crate::load::limits;

#[derive(Debug, Clone, Copy)]
pub struct Dialect {
    pub separator: u8,
    pub quotes: bool,
}

impl Dialect {
    /// Whole lines, for formats that have no cells.
    pub const LINES: Self = Self { separator: b'\n', quotes: false };

    /// The position after the last line end that is outside quotes.
    fn last_record_end(self, bytes: &[u8]) -> Option<usize> {
        let (mut at, mut end) = (0, None);
        loop {
            let quote = memchr(b'"', &bytes[at..]).filter(|_| self.quotes).map(|found| at + found);
            end = memrchr(b'\n', &bytes[at..quote.unwrap_or(bytes.len())]).map(|found| at + found + 1).or(end);
            let Some(quote) = quote else { return end };
            let before = bytes[..quote].iter().rfind(|byte| **byte != b' ');
            at = quote + 1;
            if before.is_none_or(|byte| *byte == self.separator || *byte == b'\n') {
                let Some(closing) = closing_quote(bytes, at) else { return end };
                at = closing + 1;
            }
        }
    }
}

fn closing_quote(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        let quote = at + memchr(b'"', &bytes[at..])?;
        if bytes.get(quote + 1) != Some(&b'"') {
            return Some(quote);
        }
        at = quote + 2;
    }
}

/// Whole records, and the line on which they start.
#[derive(Debug)]
pub struct Block {
    pub text: String,
    pub first_line: u64,
}

pub struct Blocks<'a> {
    pub source: Text<'a>,
    file: &'a str,
    /// Read, but not yet given out.
    pending: String,
}

impl<'a> Blocks<'a> {
    pub fn new(source: Text<'a>, file: &'a str) -> Self {
        Self { source, file, pending: String::new() }
    }

    /// The whole lines with which the file starts. They stay to be read.
    pub fn head(&mut self) -> Result<&str> {
        self.source.fill(&mut self.pending, limits::RECORD_BYTES + 1)?;
        match self.pending.rfind('\n') {
            _ if self.source.is_finished() => Ok(&self.pending),
            Some(end) => Ok(&self.pending[..=end]),
            None => Err(too_long(self.file, 1)),
        }
    }

    pub fn next(&mut self, dialect: Dialect) -> Result<Option<Block>> {
        self.pending.reserve((BLOCK_BYTES + (BLOCK_BYTES >> 2)).saturating_sub(self.pending.len()));
        self.source.fill(&mut self.pending, BLOCK_BYTES.max(limits::RECORD_BYTES + 1))?;
        let first_line = 1 + self.source.line_ends() - memchr_iter(b'\n', self.pending.as_bytes()).count() as u64;
        let end = if self.source.is_finished() {
            Some(self.pending.len())
        } else {
            dialect.last_record_end(self.pending.as_bytes())
        };
        let rest = self.pending.split_off(end.ok_or_else(|| too_long(self.file, first_line))?);
        let text = std::mem::replace(&mut self.pending, rest);
        Ok((!text.is_empty()).then_some(Block { text, first_line }))
    }
}

fn too_long(file: &str, line: u64) -> crate::Error {
    let problem = limits::passed("the record", limits::RECORD_BYTES, "bytes").at(format!("{file}:{line}"));
    problem.hint("is a quote left open, or has the file no line ends?").failed()
}

/// Walks through the records of a block.
pub struct Records<'a> {
    text: &'a str,
    dialect: Dialect,
    at: usize,
    next_line: u64,
    /// The next quote in the text, or its length.
    next_quote: usize,
    /// Cells that had doubled quotes. Their offsets run on from the end of the text.
    pub unescaped: String,
    pub line: u64,
    /// The whole of the current record.
    pub whole: Cell,
    pub cells: Vec<Cell>,
    pub flaw: Option<Fault>,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, first_line: u64, dialect: Dialect) -> Self {
        let (unescaped, cells, whole) = (String::new(), Vec::new(), Cell::default());
        let mut records = Self {
            text,
            dialect,
            at: 0,
            next_line: first_line,
            next_quote: 0,
            unescaped,
            line: 0,
            whole,
            cells,
            flaw: None,
        };
        records.find_quote();
        records
    }

    fn find_quote(&mut self) {
        let rest = self.text.as_bytes().get(self.at..).filter(|_| self.dialect.quotes);
        self.next_quote = rest.and_then(|rest| memchr(b'"', rest)).map_or(self.text.len(), |found| self.at + found);
    }

    pub fn raw(&self) -> &'a str {
        self.whole.of(self.text)
    }

    pub fn cell(&self, index: usize) -> &str {
        let Some(range) = self.cells.get(index).map(|cell| cell.range()) else { return "" };
        let in_unescaped = || self.unescaped.get(range.start - self.text.len()..range.end - self.text.len());
        self.text.get(range.clone()).or_else(in_unescaped).unwrap_or_default()
    }

    pub fn is_blank_from(&self, index: usize) -> bool {
        (index..self.cells.len()).all(|index| is_blank(self.cell(index)))
    }

    pub fn spans_lines(&self) -> bool {
        self.next_line > self.line + 1
    }

    /// Moves to the next record that is not empty.
    #[inline]
    pub fn advance(&mut self) -> bool {
        while self.at < self.text.len() {
            self.split_next();
            if self.flaw.is_some() || !self.is_blank_from(0) {
                return true;
            }
        }
        false
    }

    #[inline]
    fn split_next(&mut self) {
        let (bytes, start) = (self.text.as_bytes(), self.at);
        self.cells.clear();
        (self.line, self.flaw) = (self.next_line, None);
        let mut end = memchr(b'\n', &bytes[start..]).map_or(bytes.len(), |found| start + found);
        let has_quote = self.next_quote < end;
        if has_quote {
            end = self.split_quoted();
            self.next_line += memchr_iter(b'\n', &bytes[start..end]).count() as u64;
        } else {
            self.split_plain(end);
        }
        (self.whole, self.at) = (Cell::new(start, end), end + 1);
        self.next_line += 1;
        if has_quote {
            self.find_quote();
        }
    }

    /// Looks for separators eight bytes at a time: cells are too short for `memchr` to pay.
    #[inline]
    fn split_plain(&mut self, end: usize) {
        const LOW_BITS: u64 = u64::from_le_bytes([0x7f; 8]);
        let separators = u64::from_le_bytes([self.dialect.separator; 8]);
        let (words, tail) = self.text.as_bytes()[self.at..end].as_chunks::<8>();
        let mut last_word = [0xff; 8];
        last_word[..tail.len()].copy_from_slice(tail);
        let (mut start, mut word_start) = (self.at, self.at);
        for word in words.iter().chain([&last_word]) {
            let differences = u64::from_le_bytes(*word) ^ separators;
            let mut found = !(((differences & LOW_BITS) + LOW_BITS) | differences | LOW_BITS);
            while found != 0 {
                let separator = word_start + found.trailing_zeros() as usize / 8;
                self.cells.push(Cell::new(start, separator));
                start = separator + 1;
                found &= found - 1;
            }
            word_start += 8;
        }
        self.cells.push(Cell::new(start, end));
    }

    /// Returns the end of the record.
    fn split_quoted(&mut self) -> usize {
        let (bytes, separator) = (self.text.as_bytes(), self.dialect.separator);
        let cell_end =
            |from: usize| memchr2(separator, b'\n', &bytes[from..]).map_or(bytes.len(), |found| from + found);
        let after_spaces = |from: usize| from + bytes[from..].iter().take_while(|byte| **byte == b' ').count();
        let mut start = self.at;
        loop {
            let first = after_spaces(start);
            let end = if bytes.get(first) == Some(&b'"') {
                let Some(closing) = closing_quote(bytes, first + 1) else {
                    self.flaw = Some(quote_flaw("a quote is opened and never closed"));
                    return bytes.len();
                };
                self.push_quoted(first + 1, closing);
                let end = cell_end(closing + 1);
                if !is_blank(&self.text[closing + 1..end]) {
                    self.flaw = Some(quote_flaw(&format!("cell {} goes on after its closing quote", self.cells.len())));
                }
                end
            } else {
                let end = cell_end(first);
                self.cells.push(Cell::new(start, end));
                end
            };
            if bytes.get(end) != Some(&separator) {
                return end;
            }
            start = end + 1;
        }
    }

    fn push_quoted(&mut self, start: usize, end: usize) {
        let inner = &self.text[start..end];
        if !inner.as_bytes().contains(&b'"') {
            return self.cells.push(Cell::new(start, end));
        }
        let before = self.text.len() + self.unescaped.len();
        self.unescaped.push_str(&inner.replace("\"\"", "\""));
        self.cells.push(Cell::new(before, self.text.len() + self.unescaped.len()));
    }
}

fn quote_flaw(cause: &str) -> Fault {
    Fault::new(cause)
        .hint("double a quote inside quotes; if the file never quotes its cells, say `quotes: false` in a mapping")
}

#[cfg(test)]
mod tests;
