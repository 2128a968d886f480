//! Lays a document out as lines on pages. Text and PDF differ only in how they measure and draw a line.

mod grid;
mod pages;
mod records;
mod statement;
mod tables;
mod wrap;

use std::borrow::Cow;

pub use pages::Page;
pub use wrap::{narrowest, wrap};

use self::pages::Pager;
use super::shown;
use crate::error::Result;
use crate::layout::{Document, Shape};

/// How a format measures. Its units are its own, and need not be the same across and down.
pub trait Face {
    fn width(&self, text: &str, bold: bool) -> usize;

    fn height(&self, role: Role) -> usize;

    /// The text in characters that can be drawn.
    fn drawable<'a>(&self, text: Cow<'a, str>) -> Cow<'a, str> {
        text
    }

    /// The width of `count` digits.
    fn digits(&self, count: usize) -> usize {
        self.width("0", false).saturating_mul(count)
    }
}

/// The space to fill, in the units of `face`.
#[derive(Clone, Copy)]
pub struct Paper<'a> {
    pub face: &'a dyn Face,
    pub width: Option<usize>,
    pub height: Option<usize>,
}

/// What a line is, which decides how it is drawn.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Title,
    /// The title of a table or section.
    Heading,
    Body,
    /// Criteria, counts and page furniture.
    Note,
    Warning,
    ColumnHeading,
    /// A total, or anything else in a table that stands out.
    Strong,
    /// An attribute on which records differ.
    Marked,
    /// Its pieces have no text: each is a stretch of horizontal line.
    Rule,
    /// A rule between the rows of column headings.
    HeadingRule,
    Blank,
}

impl Role {
    pub fn is_bold(self) -> bool {
        matches!(self, Self::Title | Self::Heading | Self::Warning | Self::ColumnHeading | Self::Strong)
    }

    pub fn is_rule(self) -> bool {
        matches!(self, Self::Rule | Self::HeadingRule)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Align {
    Left,
    Centre,
    Right,
}

/// A stretch of a line, and where text goes in it.
#[derive(Debug, Clone, Copy)]
pub struct Slot {
    pub left: usize,
    pub width: usize,
    pub align: Align,
}

impl Slot {
    pub fn right(&self) -> usize {
        self.left.saturating_add(self.width)
    }
}

#[derive(Debug, Clone)]
pub struct Piece {
    pub left: usize,
    pub width: usize,
    pub text: String,
}

#[derive(Debug, Clone)]
pub struct Line {
    pub role: Role,
    /// From left to right.
    pub pieces: Vec<Piece>,
    /// The stretch that its table covers, for a format that can shade it.
    pub table: std::ops::Range<usize>,
}

impl Line {
    fn blank() -> Self {
        Self { role: Role::Blank, pieces: Vec::new(), table: 0..0 }
    }

    fn rule(role: Role, slots: impl IntoIterator<Item = Slot>) -> Self {
        let piece = |slot: Slot| Piece { left: slot.left, width: slot.width, text: String::new() };
        let pieces: Vec<Piece> = slots.into_iter().map(piece).collect();
        let table = pieces.first().zip(pieces.last()).map_or(0..0, |(first, last)| first.left..last.left + last.width);
        Self { role, pieces, table }
    }

    /// Where its last piece ends.
    pub fn extent(&self) -> usize {
        self.pieces.last().map_or(0, |piece| piece.left + piece.width)
    }
}

impl Paper<'_> {
    /// The space between columns.
    fn gap(&self) -> usize {
        self.face.digits(2)
    }

    fn measure(&self, text: &str, role: Role) -> usize {
        self.face.width(&self.face.drawable(text.into()), role.is_bold())
    }

    /// Cells side by side, each wrapped within its slot. Column headings sit on the last line, and others hang.
    fn row<'t>(&self, role: Role, cells: impl IntoIterator<Item = (Slot, Cow<'t, str>)>) -> Vec<Line> {
        let measure = |text: &str| self.face.width(text, role.is_bold());
        let cells: Vec<_> = cells.into_iter().map(|(slot, text)| (slot, self.face.drawable(text))).collect();
        let wrapped: Vec<_> = cells.iter().map(|(slot, text)| (slot, wrap(text, slot.width, &measure))).collect();
        let depth = wrapped.iter().map(|(_, parts)| parts.len()).max().unwrap_or(0).max(1);
        let table = cells.first().zip(cells.last()).map_or(0..0, |(first, last)| first.0.left..last.0.right());
        let mut lines = vec![Line { role, pieces: Vec::new(), table }; depth];
        for (slot, parts) in wrapped {
            let above = if role == Role::ColumnHeading { depth - parts.len() } else { 0 };
            for (line, (text, width)) in lines.iter_mut().skip(above).zip(parts) {
                let spare = slot.width.saturating_sub(width);
                let left = match slot.align {
                    Align::Left => slot.left,
                    Align::Centre => slot.left + spare / 2,
                    Align::Right => slot.left + spare,
                };
                line.pieces.push(Piece { left, width, text: text.into() });
            }
        }
        lines
    }

    /// The rest of the line from `left`.
    fn rest(&self, left: usize) -> Slot {
        let width = self.width.map_or(usize::MAX, |width| width.saturating_sub(left).max(self.face.digits(10)));
        Slot { left, width, align: Align::Left }
    }

    fn paragraph(&self, role: Role, text: &str) -> Vec<Line> {
        self.row(role, [(self.rest(0), text.into())])
    }

    /// Labels with their values beside them, one pair a line.
    fn pairs(&self, pairs: &[(String, String)]) -> Vec<Line> {
        let widest = pairs.iter().map(|(label, _)| self.measure(&format!("{label}:"), Role::Note)).max().unwrap_or(0);
        let labels = Slot { left: 0, width: widest.min(self.rest(0).width / 2), align: Align::Left };
        let values = self.rest(labels.right() + self.gap());
        let pair = |(label, value): &(String, String)| {
            self.row(Role::Note, [(labels, format!("{label}:").into()), (values, value.as_str().into())])
        };
        pairs.iter().flat_map(pair).collect()
    }

    /// Labels with their figures lined up to the right of them.
    fn figures(&self, pairs: &[(String, String)]) -> Vec<Line> {
        let widest = |texts: Vec<&String>| texts.iter().map(|text| self.measure(text, Role::Strong)).max().unwrap_or(0);
        let (labels, values) = pairs.iter().map(|(label, value)| (label, value)).unzip();
        let labels = Slot { left: 0, width: widest(labels), align: Align::Left };
        let values = Slot { left: labels.right() + self.gap(), width: widest(values), align: Align::Right };
        pairs
            .iter()
            .flat_map(|(label, value)| self.row(Role::Strong, [(labels, label.into()), (values, value.into())]))
            .collect()
    }
}

/// What a trial layout found.
#[derive(Debug, Clone, Copy, Default)]
pub struct Extent {
    pub pages: usize,
    /// Of the widest line of a table. It exceeds the paper where figures cannot be wrapped or put into panels.
    pub width: usize,
}

/// Lays the document out without drawing it. `check` can end a trial that has grown too large.
pub fn measure(document: &Document, paper: Paper, check: impl Fn(Extent) -> Result<()>) -> Result<Extent> {
    let mut extent = Extent::default();
    lay_out(document, paper, 0, &mut |page| {
        let widths = page.lines.iter().filter(|line| line.role == Role::Rule).map(Line::extent);
        extent = Extent { pages: page.number, width: widths.fold(extent.width, usize::max) };
        check(extent)
    })?;
    Ok(extent)
}

/// Hands each page to `draw`. On endless paper these are stretches of lines, with no head or foot.
pub fn lay_out(
    document: &Document,
    paper: Paper,
    pages: usize,
    draw: &mut dyn FnMut(Page) -> Result<()>,
) -> Result<()> {
    let mut pager = Pager::new(document, paper, pages, draw);
    pager.push(paper.paragraph(Role::Title, &shown::title(document)))?;
    pager.space();
    pager.push(paper.pairs(&shown::provenance(document)))?;
    pager.space();
    shown::warnings(document).try_for_each(|warning| pager.push(paper.paragraph(Role::Warning, &warning)))?;
    for table in &document.tables {
        pager.space();
        match &table.shape {
            Shape::Statement(bands) => statement::lay_out(document, table, bands, paper, &mut pager)?,
            Shape::Summary | Shape::List { .. } => tables::lay_out(document, table, paper, &mut pager)?,
            Shape::Records => records::lay_out(document, table, paper, &mut pager)?,
        }
    }
    pager.finish()
}
