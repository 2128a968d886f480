//! A statement as one table, so that the figures of one section line up from group to group.

use std::io::Write;
use std::ops::Range;

use chrono_tz::Tz;
use itertools::Itertools;
use maud::{Markup, html};

use super::{classes, facts, put};
use crate::error::Result;
use crate::layout::{BandKind, Bands, Table};
use crate::render::shown::{self, Entry, ShownBlock, ShownStatement};
use crate::text::printable;

/// Writes the rows in `window`, counted from 0. One that starts inside a group says which.
pub fn write_statement(table: &Table, bands: &Bands, zone: Tz, window: Range<u64>, out: &mut impl Write) -> Result<()> {
    if table.rows.count() == 0 {
        return put(out, html! { p.count { (shown::NO_ROWS) } });
    }
    let statement = ShownStatement::new(table, bands, zone)?;
    let grids = statement.blocks.iter().filter(|block| block.is_grid());
    let width = grids.map(|block| block.columns.len()).max().unwrap_or(0).max(1);
    out.write_all(br#"<div class="sheet" tabindex="0"><table class="grid statement">"#)?;
    if let Some(root) = statement.blocks.first().filter(|root| root.is_grid()) {
        put(out, html! { thead { (labels(root, width)) } })?;
    }
    out.write_all(b"<tbody>")?;
    let (mut position, mut open) = (0, Vec::new());
    statement.for_each(|entry| {
        let rank = heading_rank(entry);
        open.retain(|(outer, _)| rank.is_none_or(|rank| *outer < rank));
        if position == window.start && !open.is_empty() {
            let path = open.iter().map(|(_, caption)| caption).join(" › ");
            put(out, html! { tr.heading { th colspan=(width) { (path) " (continued)" } } })?;
        }
        if window.contains(&position) {
            put(out, rows(entry, width, position == window.start))?;
        }
        open.extend(rank.filter(|_| !entry.caption.is_empty()).map(|rank| (rank, entry.caption.clone())));
        position += 1;
        Ok(())
    })?;
    Ok(writeln!(out, "</tbody></table></div>")?)
}

/// How deep a heading lies: by its section, then among that section's groups. Other rows have none.
fn heading_rank(entry: &Entry) -> Option<(usize, usize)> {
    let depth = entry.block.block.depth;
    match entry.band.kind {
        BandKind::Header(level) => Some((depth, level)),
        BandKind::Detail if entry.is_strong() => Some((depth, usize::MAX)),
        BandKind::Total => Some((0, 0)),
        _ => None,
    }
}

fn rows(entry: &Entry, width: usize, is_top: bool) -> Markup {
    let block = entry.block;
    let is_new_child = block.block.depth > 0 && (entry.starts_run || is_top);
    let is_header = matches!(entry.band.kind, BandKind::Header(_));
    html! {
        @if is_new_child && !block.title().is_empty() { tr.title { th colspan=(width) { (block.title()) } } }
        @if is_new_child && block.is_grid() { (labels(block, width)) }
        @if is_header || !block.is_grid() {
            @let pairs = entry.pairs();
            tr class=[classes([("heading", entry.is_strong()), ("note", !entry.is_strong()), ("inner", block.block.depth > 0)])] {
                td.wide colspan=(width) { (entry.caption) @if !pairs.is_empty() { (facts(&pairs)) } }
            }
        } @else {
            (figures(entry, width))
        }
    }
}

fn filler(block: &ShownBlock, width: usize) -> Markup {
    html! { @if block.columns.len() < width { td colspan=(width - block.columns.len()) {} } }
}

fn labels(block: &ShownBlock, width: usize) -> Markup {
    html! {
        tr.labels {
            @for (_, shown) in &block.columns { th.number[shown.is_number()] scope="col" { (printable(&shown.column.label)) } }
            (filler(block, width))
        }
    }
}

/// The caption spans the columns before the first figure, or else has a row of its own.
fn figures(entry: &Entry, width: usize) -> Markup {
    let (count, cells) = (entry.block.columns.len(), entry.cells().collect_vec());
    let first = cells.first().map_or(count, |(place, ..)| *place);
    let class = match entry.band.kind {
        BandKind::Detail => None,
        BandKind::Total => Some("subtotal grand"),
        _ => Some("sum"),
    };
    html! {
        @if first == 0 && !entry.caption.is_empty() { tr class=[class] { th.wide colspan=(width) { (entry.caption) } } }
        tr class=[class] {
            @if first > 0 { th.wide colspan=(first) scope="row" { (entry.caption) } }
            @for place in first..count {
                @match cells.iter().find(|(at, ..)| *at == place) {
                    Some((_, shown, value)) => td.number[shown.is_number()] { (shown.text(value)) },
                    None => td {},
                }
            }
            (filler(entry.block, width))
        }
    }
}
