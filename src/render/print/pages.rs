//! Fills pages with lines: a running head, repeated column headings, and a foot with the page's number.

use std::mem::take;

use super::{Align, Line, Paper, Role, Slot};
use crate::error::Result;
use crate::layout::Document;
use crate::render::shown;

/// Endless paper is handed on in stretches of about this many lines.
const STRETCH: usize = 512;
/// A table of up to this many rows starts on a new page if that keeps it in one piece.
const SHORT_TABLE: u64 = 24;

pub struct Page {
    /// From 1.
    pub number: usize,
    pub lines: Vec<Line>,
    /// These go at the very bottom.
    pub foot: Vec<Line>,
}

/// The lines that would end the page after one more row.
pub struct PageTotal {
    pub on_this_page: Vec<Line>,
    /// For a row that is the first to count on its page.
    pub on_a_new_page: Vec<Line>,
}

pub struct Pager<'a> {
    paper: Paper<'a>,
    draw: &'a mut dyn FnMut(Page) -> Result<()>,
    /// The number of pages in all, as a trial found it.
    pages: usize,
    number: usize,
    /// Opens every page but the first.
    running_head: Vec<Line>,
    source: String,
    /// Follows the running head while a table lasts.
    repeated: Vec<Line>,
    /// Follows that in turn, to say which groups and sections of a statement go on.
    context: Vec<Line>,
    /// The context as it was before the waiting lines changed it, if they did.
    earlier_context: Option<Vec<Line>>,
    /// Ends this page.
    page_total: Vec<Line>,
    lines: Vec<Line>,
    used: usize,
    /// The page holds more than its head.
    has_content: bool,
    /// Lines that must not end a page, and wait for the next ones.
    waiting: Vec<Line>,
    /// The waiting lines open a table, and would like this much room below them.
    opening: Option<usize>,
    wants_space: bool,
}

impl<'a> Pager<'a> {
    pub fn new(
        document: &Document,
        paper: Paper<'a>,
        pages: usize,
        draw: &'a mut dyn FnMut(Page) -> Result<()>,
    ) -> Self {
        let mut criteria = paper.paragraph(Role::Note, &shown::in_one_line(&shown::criteria(document)));
        if criteria.len() > 2 {
            criteria = paper.paragraph(Role::Note, "The criteria are on page 1.");
        }
        let title = paper.paragraph(Role::Heading, &shown::title(document));
        let warned = if document.warnings.is_empty() { "" } else { "; see the warning on page 1" };
        Self {
            paper,
            draw,
            pages,
            number: 1,
            running_head: [title, criteria, vec![Line::blank()]].concat(),
            source: format!("Snapshot {}, definitions {}{warned}", document.snapshot, document.definitions),
            repeated: Vec::new(),
            context: Vec::new(),
            earlier_context: None,
            page_total: Vec::new(),
            lines: Vec::new(),
            used: 0,
            has_content: false,
            waiting: Vec::new(),
            opening: None,
            wants_space: false,
        }
    }

    /// Leaves an empty line before whatever comes next on this page.
    pub fn space(&mut self) {
        self.wants_space |= self.waiting.is_empty();
    }

    pub fn keep_with_next(&mut self, lines: Vec<Line>) {
        self.waiting.extend(lines);
    }

    /// `title` and `headings` come again on each page that the table reaches, and `notes` only once.
    pub fn start_table(&mut self, title: &[Line], notes: &[Line], headings: Vec<Line>, rows: u64) {
        let space = [Line::blank()];
        let space = |after: &[Line]| if after.is_empty() { &[] } else { space.as_slice() };
        let above = [title, notes].concat();
        self.waiting.extend([&above, space(&above), &headings].concat());
        self.repeated = [title, space(title), &headings].concat();
        let wanted = if rows <= SHORT_TABLE { rows as usize + 1 } else { 3 };
        self.opening = Some(wanted * self.paper.face.height(Role::Body));
    }

    pub fn end_table(&mut self) -> Result<()> {
        if !self.waiting.is_empty() {
            self.push(Vec::new())?;
        }
        self.repeated.clear();
        self.context.clear();
        Ok(())
    }

    pub fn set_context(&mut self, lines: Vec<Line>) {
        let earlier = std::mem::replace(&mut self.context, lines);
        if !self.waiting.is_empty() {
            self.earlier_context.get_or_insert(earlier);
        }
    }

    /// Goes on at the top of a page, unless it has been asked to keep lines with the next ones.
    pub fn break_page(&mut self, repeat_headings: bool) -> Result<()> {
        if self.paper.height.is_none() || !self.has_content || !self.waiting.is_empty() {
            return Ok(());
        }
        self.turn_page(repeat_headings)
    }

    /// Adds lines that belong together. They part only if no page could hold them.
    pub fn push(&mut self, lines: Vec<Line>) -> Result<()> {
        self.push_with_total(lines, None).map(drop)
    }

    /// Adds a row that counts towards its page's total, and says whether it is the first on the page to do so.
    pub fn push_counted(&mut self, lines: Vec<Line>, total: PageTotal) -> Result<bool> {
        self.push_with_total(lines, Some(total))
    }

    /// Prints this page's total now, since no more rows will count towards it.
    pub fn end_page_totals(&mut self) {
        self.used += self.height(&self.page_total);
        self.lines.append(&mut self.page_total);
    }

    fn push_with_total(&mut self, lines: Vec<Line>, total: Option<PageTotal>) -> Result<bool> {
        let mut block = take(&mut self.waiting);
        let opening = self.opening.take();
        let wanted = self.height(&block) + self.height(&lines).max(opening.unwrap_or(0));
        block.extend(lines);
        let mut space = (take(&mut self.wants_space) && self.has_content).then(Line::blank);
        let is_hopeless = self.height(&self.running_head) + wanted > self.room();
        let ending = self.height(total.as_ref().map_or(&self.page_total, |total| &total.on_this_page));
        let needed = self.height(space.as_slice()) + ending + if is_hopeless { self.height(&block) } else { wanted };
        if self.has_content && self.used + needed > self.room() {
            self.turn_page(opening.is_none())?;
            space = None;
        }
        self.earlier_context = None;
        let is_first = self.page_total.is_empty();
        if let Some(total) = total {
            self.page_total = if is_first { total.on_a_new_page } else { total.on_this_page };
        }
        for line in space.into_iter().chain(block) {
            let height = self.paper.face.height(line.role);
            if self.has_content && self.used + height + self.height(&self.page_total) > self.room() {
                self.turn_page(opening.is_none())?;
            }
            self.used += height;
            self.lines.push(line);
            self.has_content = true;
        }
        if self.paper.height.is_none() && self.lines.len() >= STRETCH {
            self.hand_on()?;
        }
        Ok(is_first)
    }

    pub fn finish(mut self) -> Result<()> {
        self.hand_on()
    }

    fn height(&self, lines: &[Line]) -> usize {
        lines.iter().map(|line| self.paper.face.height(line.role)).sum()
    }

    /// The height above the foot, which is an empty line and two of text at most.
    fn room(&self) -> usize {
        let foot = self.paper.face.height(Role::Blank) + 2 * self.paper.face.height(Role::Note);
        self.paper.height.map_or(usize::MAX, |height| height.saturating_sub(foot))
    }

    fn turn_page(&mut self, repeat_headings: bool) -> Result<()> {
        self.end_page_totals();
        self.hand_on()?;
        self.number += 1;
        let context = self.earlier_context.as_ref().unwrap_or(&self.context);
        let repeated = if repeat_headings { [&self.repeated[..], context].concat() } else { Vec::new() };
        // On a very small page the rows matter more than what is repeated above them.
        let heads = [[&self.running_head[..], &repeated].concat(), repeated];
        self.lines = heads.into_iter().find(|head| self.height(head) < self.room() * 3 / 4).unwrap_or_default();
        self.used = self.height(&self.lines);
        self.has_content = false;
        Ok(())
    }

    fn hand_on(&mut self) -> Result<()> {
        let foot = if self.paper.height.is_some() { self.foot() } else { Vec::new() };
        (self.draw)(Page { number: self.number, lines: take(&mut self.lines), foot })
    }

    fn foot(&self) -> Vec<Line> {
        let number = format!("Page {} of {}", self.number, self.pages);
        let [source_width, width] = [&self.source, &number].map(|text| self.paper.measure(text, Role::Note));
        let widest = || self.lines.iter().map(Line::extent).fold(source_width + self.paper.gap() + width, usize::max);
        let right =
            Slot { left: self.paper.width.unwrap_or_else(widest).saturating_sub(width), width, align: Align::Right };
        let left = Slot { left: 0, width: right.left.saturating_sub(self.paper.gap()), align: Align::Left };
        let mut foot = self.paper.row(Role::Note, [(left, self.source.as_str().into()), (right, number.into())]);
        foot.truncate(2);
        foot
    }
}
