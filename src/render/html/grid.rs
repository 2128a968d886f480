//! Summaries and lists: rows under grouped headings.

use std::io::Write;

use chrono_tz::Tz;
use itertools::Itertools;
use maud::{Markup, html};

use super::{Links, classes, put};
use crate::error::Result;
use crate::layout::{Row, RowKind, Shape, Table};
use crate::render::shown::{self, ShownColumn};
use crate::text::printable;
use crate::value::Value;

struct Grid<'a> {
    table: &'a Table,
    columns: Vec<ShownColumn<'a>>,
    keys: usize,
    /// For each column, the outermost level of headings at which a group starts with it.
    edges: Vec<Option<usize>>,
}

pub fn write(table: &Table, zone: Tz, links: Links, out: &mut impl Write) -> Result<()> {
    let keys = table.columns.iter().take_while(|column| column.is_key).count();
    let levels = shown::heading_spans(table.columns.iter().skip(keys));
    let edge = |at| levels.iter().position(|spans| spans.iter().any(|span| span.columns.start + keys == at));
    let edges = (0..table.columns.len()).map(edge).collect();
    let grid = Grid { table, columns: ShownColumn::all_of(table, zone)?, keys, edges };

    // Further keys stay in view only where a script has measured them.
    let pinned = if keys == 1 { " pinned" } else { "" };
    write!(out, r#"<div class="sheet" tabindex="0"><table class="grid{pinned}">"#)?;
    put(out, html! { caption.unseen { (printable(&table.title)) } (grid.head(&levels)) })?;
    out.write_all(b"<tbody>")?;
    let (mut number, mut above) = (0, Vec::new());
    table.rows.for_each(|row| {
        number += 1;
        let repeated = row.cells.iter().zip(&above).take_while(|(key, above)| key == above).count();
        if table.shape == Shape::Summary {
            above = row.cells.iter().take(keys).cloned().collect_vec();
        }
        put(out, grid.row(row, number, repeated, links))
    })?;
    Ok(writeln!(out, "</tbody></table></div>")?)
}

impl Grid<'_> {
    fn head(&self, levels: &[Vec<shown::Span>]) -> Markup {
        html! {
            thead {
                @for spans in levels {
                    tr.groups {
                        @if self.keys > 0 { td.key colspan=(self.keys) {} }
                        @for span in spans {
                            @let edge = self.edges[span.columns.start + self.keys];
                            @let class = classes([("edge", edge == Some(0)), ("seam", edge > Some(0)), ("bare", span.label.is_empty())]);
                            th colspan=(span.columns.len()) scope="colgroup" class=[class] { span { (span.label) } }
                        }
                    }
                }
                tr {
                    @for (position, shown) in self.columns.iter().enumerate() {
                        th scope="col" class=[self.class(position, false)] { (printable(&shown.column.label)) }
                    }
                }
            }
        }
    }

    fn class(&self, position: usize, is_faint: bool) -> Option<String> {
        let edge = self.edges[position];
        classes([
            ("key", position < self.keys),
            ("number", self.columns[position].is_number()),
            ("edge", edge == Some(0)),
            ("seam", edge > Some(0)),
            ("faint", is_faint),
        ])
    }

    /// The first `repeated` keys are those of the row above.
    fn row(&self, row: &Row, number: u64, repeated: usize, links: Links) -> Markup {
        let is_zero = |value: &Value| value.as_decimal().is_some_and(|number| number.units == 0);
        html! {
            tr class=[(row.kind != RowKind::Detail).then(|| row.kind.name())] {
                @for (position, (shown, value)) in self.columns.iter().zip(&row.cells).enumerate() {
                    @let text = shown::cell_text(self.table, &self.columns, row, position);
                    @let content = html! {
                        @if let Some(address) = links(number, shown.column, value) { a href=(address) { (text) } } @else { (text) }
                    };
                    @if position < self.keys {
                        th scope="row" class=[self.class(position, position < repeated && row.kind == RowKind::Detail)] { (content) }
                    } @else {
                        td class=[self.class(position, is_zero(value))] { (content) }
                    }
                }
            }
        }
    }
}
