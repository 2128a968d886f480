//! Columns side by side: their widths, their headings, and the panels into which a wide table is cut.

use std::borrow::Cow;

use super::wrap::narrowest;
use super::{Align, Line, Paper, Role, Slot};
use crate::layout::Column;
use crate::render::shown::heading_spans;
use crate::text::printable;
use crate::value::Type;

const LABEL_LINES: usize = 3;
const GROUP_LINES: usize = 2;
/// In digits: text keeps the first, so that ids stay whole, and wraps beyond the second before panels are cut.
const TEXT_WIDTHS: (usize, usize) = (18, 40);

/// A column with its place in the table's rows and its width.
#[derive(Debug, Clone, Copy)]
pub struct Track<'a> {
    pub position: usize,
    pub column: &'a Column,
    pub width: usize,
}

#[derive(Clone)]
pub struct Grid<'a> {
    paper: Paper<'a>,
    indent: usize,
    pub tracks: Vec<Track<'a>>,
}

impl<'a> Grid<'a> {
    /// `tracks` are as wide as their values, and are widened for their headings.
    pub fn new(paper: Paper<'a>, indent: usize, mut tracks: Vec<Track<'a>>) -> Self {
        let measure = |text: &str| paper.measure(text, Role::ColumnHeading);
        for track in &mut tracks {
            track.width = narrowest(&printable(&track.column.label), track.width, LABEL_LINES, &measure);
        }
        for span in heading_spans(tracks.iter().map(|track| track.column)).into_iter().rev().flatten() {
            let under = tracks.get_mut(span.columns).unwrap_or_default();
            let width = width_of(under, paper);
            let each = (narrowest(&span.label, width, GROUP_LINES, &measure) - width).div_ceil(under.len().max(1));
            under.iter_mut().for_each(|track| track.width += each);
        }
        Self { paper, indent, tracks }
    }

    fn overflow(&self) -> usize {
        (self.indent + width_of(&self.tracks, self.paper)).saturating_sub(self.paper.width.unwrap_or(usize::MAX))
    }

    /// Wraps the widest text until the grid fits the paper, or all text is down to `least` digits.
    fn squeeze_to(&mut self, least: usize) {
        let (least, step) = (self.paper.face.digits(least), self.paper.face.digits(1));
        while let overflow @ 1.. = self.overflow() {
            let texts = self.tracks.iter_mut().filter(|track| track.column.kind == Type::Text && track.width > least);
            let Some(widest) = texts.max_by_key(|track| track.width) else { break };
            widest.width -= overflow.min(step.max(widest.width / 16)).min(widest.width - least);
        }
    }

    /// The grid, as near to the paper's width as wrapping its text can bring it.
    pub fn squeezed(mut self) -> Self {
        self.squeeze_to(TEXT_WIDTHS.0);
        self
    }

    /// Grids that each fit the paper and start with the keys.
    pub fn panels(mut self) -> Vec<Self> {
        self.squeeze_to(TEXT_WIDTHS.1);
        let (keys, mut rest) = self.tracks.split_at(self.tracks.iter().take_while(|track| track.column.is_key).count());
        let with = |tracks: &[Track<'a>]| Self { tracks: [keys, tracks].concat(), ..self };
        let mut panels = Vec::new();
        loop {
            let fitting = (1..=rest.len()).take_while(|&count| with(rest.split_at(count).0).overflow() == 0).count();
            let (taken, left) = rest.split_at(best_cut(rest, fitting.max(1)));
            panels.push(with(taken).squeezed());
            if left.is_empty() {
                return panels;
            }
            rest = left;
        }
    }

    pub fn slots(&self) -> Vec<Slot> {
        let mut left = self.indent;
        let slot = |track: &Track| {
            let align = if track.column.kind.is_number() { Align::Right } else { Align::Left };
            let slot = Slot { left, width: track.width, align };
            left = slot.right() + self.paper.gap();
            slot
        };
        self.tracks.iter().map(slot).collect()
    }

    pub fn rule(&self) -> Line {
        Line::rule(Role::Rule, self.slots())
    }

    /// Group headings over their columns, then the columns' labels and a rule.
    pub fn headings(&self) -> Vec<Line> {
        let slots = self.slots();
        let mut lines = Vec::new();
        for level in heading_spans(self.tracks.iter().map(|track| track.column)) {
            let over = |span: crate::render::shown::Span<'a>| {
                let (first, last) = (slots.get(span.columns.start)?, slots.get(span.columns.end - 1)?);
                Some((Slot { left: first.left, width: last.right() - first.left, align: Align::Centre }, span.label))
            };
            let cells: Vec<_> = level.into_iter().filter_map(over).collect();
            let labelled = cells.iter().filter(|(_, label)| !label.is_empty()).map(|(slot, _)| *slot);
            let rule = Line { table: self.rule().table, ..Line::rule(Role::HeadingRule, labelled) };
            lines.extend(self.paper.row(Role::ColumnHeading, cells));
            lines.push(rule);
        }
        let labels = self.tracks.iter().map(|track| printable(&track.column.label));
        lines.extend(self.paper.row(Role::ColumnHeading, slots.into_iter().zip(labels)));
        lines.push(self.rule());
        lines
    }

    /// One row. `text` gives the cell at a position in the table.
    pub fn row<'t>(&self, role: Role, text: impl Fn(usize) -> Cow<'t, str>) -> Vec<Line> {
        self.paper.row(role, self.slots().into_iter().zip(self.tracks.iter().map(|track| text(track.position))))
    }

    /// A row with texts at some places in the grid. The caption spans the columns before the first, or goes above.
    pub fn captioned(&self, role: Role, caption: &str, texts: Vec<(usize, String)>) -> Vec<Line> {
        let mut cells: Vec<(Slot, Cow<str>)> = self.slots().into_iter().map(|slot| (slot, "".into())).collect();
        let first = texts.first().map_or(cells.len(), |(place, _)| *place);
        for (place, text) in texts {
            cells.iter_mut().skip(place).take(1).for_each(|cell| cell.1 = text.clone().into());
        }
        let across = |tracks| Slot { left: self.indent, width: width_of(tracks, self.paper), align: Align::Left };
        let before = across(self.tracks.get(..first).unwrap_or_default());
        if caption.is_empty() {
            return self.paper.row(role, cells);
        }
        let mut lines = Vec::new();
        if self.paper.measure(caption, role) <= before.width || first == cells.len() {
            cells.splice(..first, [(before, caption.into())]);
        } else {
            lines = self.paper.row(role, [(across(&self.tracks), caption.into())]);
        }
        lines.extend(self.paper.row(role, cells));
        lines
    }
}

fn width_of(tracks: &[Track], paper: Paper) -> usize {
    tracks.iter().map(|track| track.width + paper.gap()).sum::<usize>().saturating_sub(paper.gap())
}

/// How many of `tracks` to take, `most` at most, so as to cut through the fewest group headings.
fn best_cut(tracks: &[Track], most: usize) -> usize {
    let groups_cut = |count: usize| match (tracks.get(count - 1), tracks.get(count)) {
        (Some(a), Some(b)) => a.column.groups.iter().zip(&b.column.groups).take_while(|(a, b)| a == b).count(),
        _ => 0,
    };
    (1..=most.min(tracks.len())).rev().min_by_key(|&count| groups_cut(count)).unwrap_or(0)
}
