//! Aligned plain text, for a terminal or, in pages, for a printer.

use std::io::{self, Write};
use std::iter::repeat_n;

use unicode_width::UnicodeWidthStr;

use super::Style;
use super::print::{self, Face, Line, Paper, Role};
use crate::error::{Problem, Result};
use crate::layout::Document;

const PAGE_LENGTHS: std::ops::RangeInclusive<usize> = 15..=u16::MAX as usize;
const WIDTHS: (usize, usize) = (20, 100_000);

struct Monospace;

impl Face for Monospace {
    fn width(&self, text: &str, _bold: bool) -> usize {
        if text.is_ascii() { text.len() } else { text.width() }
    }

    fn height(&self, _role: Role) -> usize {
        1
    }
}

pub fn write(document: &Document, style: &Style, out: &mut impl Write) -> Result<()> {
    if let Some(length) = style.page_length.filter(|length| !PAGE_LENGTHS.contains(length)) {
        let message = format!("--page-length {length} is not from {} to {}", PAGE_LENGTHS.start(), PAGE_LENGTHS.end());
        return Err(Problem::new(message).flag("page-length").refused());
    }
    let width = style.width.map(|width| width.clamp(WIDTHS.0, WIDTHS.1));
    let paper = Paper { face: &Monospace, width, height: style.page_length };
    let pages = if paper.height.is_some() { print::measure(document, paper, |_| Ok(()))?.pages } else { 1 };
    print::lay_out(document, paper, pages, &mut |page| {
        if page.number > 1 {
            out.write_all(b"\x0c")?;
        }
        page.lines.iter().try_for_each(|line| write_line(line, out))?;
        let empty = paper.height.unwrap_or(0).saturating_sub(page.lines.len() + page.foot.len());
        out.write_all("\n".repeat(empty).as_bytes())?;
        Ok(page.foot.iter().try_for_each(|line| write_line(line, out))?)
    })
}

fn write_line(line: &Line, out: &mut impl Write) -> io::Result<()> {
    let mut text = String::with_capacity(line.extent() + 1);
    let mut reached = 0;
    for piece in &line.pieces {
        text.extend(repeat_n(' ', piece.left.saturating_sub(reached)));
        text.extend(repeat_n('-', if line.role.is_rule() { piece.width } else { 0 }));
        text.push_str(&piece.text);
        reached = piece.left + piece.width;
    }
    writeln!(out, "{}", text.trim_end())
}

#[cfg(test)]
mod tests {
    use super::super::fixtures::{document, list, long_list, records, summary};
    use super::*;
    use crate::layout::Table;

    fn text(tables: Vec<Table>, width: Option<usize>, page_length: Option<usize>) -> String {
        let mut out = Vec::new();
        write(&document(tables), &Style { width, page_length }, &mut out).unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn every_shape() {
        insta::assert_snapshot!(text(vec![summary(), list(), records()], None, None));
    }

    #[test]
    fn panels_repeat_the_keys_and_keep_groups_whole() {
        insta::assert_snapshot!(text(vec![summary()], Some(52), None));
    }

    #[test]
    fn no_line_is_wider_than_the_terminal() {
        for width in 64..130 {
            let text = text(vec![summary(), list(), records()], Some(width), None);
            assert!(text.lines().all(|line| line.width() <= width), "{width}:\n{text}");
        }
    }

    #[test]
    fn every_page_has_its_length_headings_and_number() {
        for length in [20, 21, 33, 66] {
            let text = text(vec![long_list(90)], Some(132), Some(length));
            let pages: Vec<&str> = text.split('\x0c').collect();
            for (index, page) in pages.iter().enumerate() {
                assert_eq!(page.lines().count(), length, "{page}");
                assert!(page.starts_with("R1: Cash & securities\n") && page.contains("2026-03-01 to 2026-03-31"));
                assert_eq!(page.contains("Quantity"), page.contains("\n000"), "{page}");
                assert!(page.ends_with(&format!("Page {} of {}\n", index + 1, pages.len())), "{page}");
            }
            assert_eq!(text.matches("\n000").count(), 90);
        }
    }
}
