//! A statement as lines: headings, indented sections, balances and totals.

use std::collections::BTreeMap;

use super::grid::{Grid, Track};
use super::pages::{PageTotal, Pager};
use super::{Line, Paper, Role, Slot};
use crate::error::Result;
use crate::layout::{BandKind, Bands, Document, Table};
use crate::render::shown::{self, Entry, ShownBlock, ShownStatement};
use crate::value::{Decimal, Value};

/// In digits, for each level of sections.
const INDENT: usize = 2;
/// Labels and values fill lines of this many digits where the paper sets no limit.
const PAIRS_WIDTH: usize = 120;
const PAGE_TOTAL: &str = "Page total";

pub fn lay_out(document: &Document, table: &Table, bands: &Bands, paper: Paper, pager: &mut Pager) -> Result<()> {
    let statement = ShownStatement::new(table, bands, document.time_zone)?;
    let grids = grids(&statement, paper)?;
    let (Some(root), Some(root_grid)) = (statement.blocks.first(), grids.first()) else { return Ok(()) };
    let title = shown::table_title(document, table).map(|title| paper.paragraph(Role::Heading, &title));
    let headings = if root.is_grid() { root_grid.headings() } else { Vec::new() };
    pager.start_table(&title.unwrap_or_default(), &[], headings, 0);
    let mut printer = Printer { paper, pager, context: Vec::new(), previous: None, page_sums: Vec::new() };
    if table.rows.count() == 0 {
        printer.pager.push(paper.paragraph(Role::Body, shown::NO_ROWS))?;
    }
    statement.for_each(|entry| match grids.get(entry.band.block) {
        Some(grid) => printer.entry(entry, grid, (root, root_grid)),
        None => Ok(()),
    })?;
    pager.end_page_totals();
    pager.end_table()
}

fn indent(block: &ShownBlock, paper: Paper) -> usize {
    paper.face.digits(INDENT * block.block.depth)
}

fn is_heading(entry: &Entry) -> bool {
    matches!(entry.band.kind, BandKind::Header(_)) || (entry.band.kind == BandKind::Detail && entry.is_strong())
}

fn role_of(entry: &Entry) -> Role {
    if entry.band.kind == BandKind::Detail { Role::Body } else { Role::Strong }
}

/// One for each block, wide enough for all its rows and their captions.
fn grids<'a>(statement: &ShownStatement<'a>, paper: Paper<'a>) -> Result<Vec<Grid<'a>>> {
    let tracks = |block: &ShownBlock<'a>| {
        block
            .columns
            .iter()
            .map(|(position, shown)| Track { position: *position, column: shown.column, width: 0 })
            .collect()
    };
    let mut all: Vec<Vec<Track>> = statement.blocks.iter().map(tracks).collect();
    // No page's total is larger than the sum of all figures without their signs.
    let mut bounds = Vec::new();
    // By block, and by the place of the first figure after them.
    let mut captions = BTreeMap::new();
    statement.for_each(|entry| {
        let Some(tracks) = all.get_mut(entry.band.block) else { return Ok(()) };
        for (place, shown, value) in entry.cells() {
            let width = paper.measure(&shown.text(value), role_of(entry));
            tracks.iter_mut().skip(place).take(1).for_each(|track| track.width = track.width.max(width));
        }
        if let Some((first, ..)) = entry.cells().next().filter(|_| entry.block.is_grid()) {
            let widest = captions.entry((entry.band.block, first)).or_insert(0);
            *widest = paper.measure(&entry.caption, Role::Strong).max(*widest);
        }
        add_to(&mut bounds, entry, |part| Decimal { units: -part.units.abs(), ..part })
    })?;
    if let Some((root, tracks)) = statement.blocks.first().zip(all.first_mut()) {
        for (track, text) in tracks.iter_mut().zip(texts_of(&bounds, root)) {
            track.width = track.width.max(paper.measure(&text, Role::Strong));
        }
    }
    for ((block, first), caption) in captions {
        let before = all.get_mut(block).and_then(|tracks| tracks.get_mut(..first)).unwrap_or_default();
        let room: usize = before.iter().map(|track| track.width + paper.gap()).sum();
        let widest = before.iter_mut().max_by_key(|track| (!track.column.kind.is_number(), track.width));
        widest.into_iter().for_each(|track| track.width += (caption + paper.gap()).saturating_sub(room));
    }
    let grid = |(block, tracks)| Grid::new(paper, indent(block, paper), tracks).squeezed();
    Ok(statement.blocks.iter().zip(all).map(grid).collect())
}

/// Adds a row to `sums`, which has a place for each column of its block, if it counts towards a page's total.
fn add_to(sums: &mut Vec<Option<Decimal>>, entry: &Entry, change: impl Fn(Decimal) -> Decimal) -> Result<()> {
    let block = entry.block.block;
    if block.paging.page_totals && entry.band.kind == BandKind::Detail {
        sums.resize(block.columns.len(), None);
        for (sum, (position, _)) in sums.iter_mut().zip(&block.columns).filter(|(_, (at, _))| block.totals.contains(at))
        {
            let zero = Decimal::new(0, 0);
            *sum = Some(sum.unwrap_or(zero).plus(change(entry.value(*position).as_decimal().unwrap_or(zero)))?);
        }
    }
    Ok(())
}

fn texts_of(sums: &[Option<Decimal>], block: &ShownBlock) -> Vec<String> {
    let columns = sums.iter().zip(&block.columns);
    columns.map(|(sum, (_, shown))| shown.text(&sum.map_or(Value::Null, Value::Decimal)).into()).collect()
}

struct Printer<'p, 'a> {
    paper: Paper<'p>,
    pager: &'p mut Pager<'a>,
    /// What a new page must say again, outermost first.
    context: Vec<Context>,
    /// The depth of the section, and the kind, of the row before.
    previous: Option<(usize, BandKind)>,
    page_sums: Vec<Option<Decimal>>,
}

struct Context {
    block: usize,
    /// The section's depth, and the depth within it.
    depth: (usize, usize),
    lines: Vec<Line>,
}

/// The depths within a section: its column headings, its groups from 1, and its rows.
const HEADINGS: usize = 0;
const ROWS: usize = usize::MAX;

impl Printer<'_, '_> {
    fn entry(&mut self, entry: &Entry, grid: &Grid, root: (&ShownBlock, &Grid)) -> Result<()> {
        let (block, kind) = (entry.block.block, entry.band.kind);
        let depth = match kind {
            BandKind::Header(outer) => (block.depth, outer + 1),
            BandKind::Total => (0, HEADINGS),
            _ => (block.depth, ROWS),
        };
        let is_new_child = entry.starts_run && block.depth > 0;
        // The rows between were those of the section's own children.
        let is_resumed = self.context.iter().any(|context| context.block == entry.band.block);
        self.leave(if is_new_child && !is_resumed { (block.depth, HEADINGS) } else { depth });
        if entry.band.new_page && self.previous.is_some() {
            self.pager.break_page(kind != BandKind::Total)?;
        }
        if self.stands_apart(entry) {
            self.pager.space();
        }
        self.previous = Some((block.depth, kind));
        if is_new_child {
            self.open_child(entry, grid, is_resumed);
        }
        let lines = self.lines(entry, grid);
        match kind {
            BandKind::Header(_) | BandKind::Opening => self.pager.keep_with_next(lines),
            _ => self.push(entry, lines, root)?,
        }
        if is_heading(entry) {
            let again = format!("{} (continued)", entry.caption);
            self.enter(entry, depth, self.line(Role::Heading, indent(entry.block, self.paper), &again));
        }
        Ok(())
    }

    /// Whether an empty line goes before the row.
    fn stands_apart(&self, entry: &Entry) -> bool {
        let Some((depth_before, kind_before)) = self.previous else { return false };
        let (block, is_grid) = (entry.block.block, entry.block.is_grid());
        match entry.band.kind {
            BandKind::Subtotal | BandKind::Total => !is_grid,
            _ if is_heading(entry) || block.paging.spaced || kind_before == BandKind::Subtotal => true,
            _ => entry.starts_run && is_grid && (1..=depth_before).contains(&block.depth),
        }
    }

    fn leave(&mut self, depth: (usize, usize)) {
        if self.context.last().is_some_and(|context| context.depth >= depth) {
            self.context.retain(|context| context.depth < depth);
            self.tell_context();
        }
    }

    fn enter(&mut self, entry: &Entry, depth: (usize, usize), lines: Vec<Line>) {
        self.context.push(Context { block: entry.band.block, depth, lines });
        self.tell_context();
    }

    fn tell_context(&mut self) {
        self.pager.set_context(self.context.iter().flat_map(|context| context.lines.clone()).collect());
    }

    fn open_child(&mut self, entry: &Entry, grid: &Grid, is_resumed: bool) {
        let title = entry.block.title();
        let mut lines = Vec::new();
        if !title.is_empty() && !is_resumed {
            lines = self.line(Role::Heading, indent(entry.block, self.paper), &title);
        }
        if entry.block.is_grid() {
            lines.extend(grid.headings());
        }
        self.pager.keep_with_next(lines.clone());
        if !is_resumed {
            self.enter(entry, (entry.block.block.depth, HEADINGS), lines);
        }
    }

    /// Adds a row's lines, and its figures to the total of the page on which they land.
    fn push(&mut self, entry: &Entry, lines: Vec<Line>, (root, grid): (&ShownBlock, &Grid)) -> Result<()> {
        if entry.band.kind == BandKind::Total {
            self.pager.end_page_totals();
        }
        if !(entry.block.block.paging.page_totals && entry.band.kind == BandKind::Detail) || self.paper.height.is_none()
        {
            return self.pager.push(lines);
        }
        let total_lines = |sums: &[Option<Decimal>]| {
            let texts = texts_of(sums, root).into_iter().enumerate().filter(|(_, text)| !text.is_empty());
            [vec![grid.rule()], grid.captioned(Role::Strong, PAGE_TOTAL, texts.collect())].concat()
        };
        let mut alone = Vec::new();
        add_to(&mut alone, entry, |part| part)?;
        add_to(&mut self.page_sums, entry, |part| part)?;
        let total = PageTotal { on_this_page: total_lines(&self.page_sums), on_a_new_page: total_lines(&alone) };
        if self.pager.push_counted(lines, total)? {
            self.page_sums = alone;
        }
        Ok(())
    }

    fn line(&self, role: Role, left: usize, text: &str) -> Vec<Line> {
        self.paper.row(role, [(self.paper.rest(left), text.into())])
    }

    fn lines(&self, entry: &Entry, grid: &Grid) -> Vec<Line> {
        let (kind, left) = (entry.band.kind, indent(entry.block, self.paper));
        if matches!(kind, BandKind::Header(_)) {
            return self.line(Role::Heading, left, &entry.caption);
        }
        if kind == BandKind::Total && (entry.band.new_page && self.paper.height.is_some() || !entry.block.is_grid()) {
            let figures = self.paper.figures(&entry.pairs());
            return [self.line(Role::Heading, left, &entry.caption), figures].concat();
        }
        if !entry.block.is_grid() {
            let caption = self.line(if entry.is_strong() { Role::Heading } else { Role::Body }, left, &entry.caption);
            let caption = if entry.caption.is_empty() { Vec::new() } else { caption };
            return [caption, self.flowed(left, &entry.pairs())].concat();
        }
        let texts = entry.cells().map(|(place, shown, value)| (place, shown.text(value).into_owned())).collect();
        let under_figures = || entry.cells().filter_map(|(place, ..)| grid.slots().get(place).copied());
        let rule = match kind {
            BandKind::Total => Some(grid.rule()),
            BandKind::Subtotal if under_figures().next().is_some() => Some(Line::rule(Role::Rule, under_figures())),
            _ => None,
        };
        rule.into_iter().chain(grid.captioned(role_of(entry), &entry.caption, texts)).collect()
    }

    /// Labels and values one after another, on as many lines as they need.
    fn flowed(&self, left: usize, pairs: &[(String, String)]) -> Vec<Line> {
        let paper = self.paper;
        let whole = Slot { width: paper.rest(left).width.min(paper.face.digits(PAIRS_WIDTH)), ..paper.rest(left) };
        let mut rows: Vec<Vec<(Slot, String)>> = Vec::new();
        for (label, value) in pairs {
            let text = format!("{label}: {value}");
            let width = paper.measure(&text, Role::Body).min(whole.width);
            let after = |row: &Vec<(Slot, String)>| row.last().map_or(left, |(slot, _)| slot.right() + 2 * paper.gap());
            match rows.last_mut().filter(|row| after(row) + width <= whole.right()) {
                Some(row) => row.push((Slot { left: after(row), width, ..whole }, text)),
                None => rows.push(vec![(Slot { width, ..whole }, text)]),
            }
        }
        rows.into_iter()
            .flat_map(|row| paper.row(Role::Body, row.into_iter().map(|(slot, text)| (slot, text.into()))))
            .collect()
    }
}
