//! A result as one self-contained HTML file, and the parts of it that the web app shows too.
//!
//! All text goes through `maud`, which escapes it. Rows are written one by one, so a long list takes little memory.

mod chart;
mod grid;
mod records;
mod statement;

use std::io::Write;

use chrono_tz::Tz;
use maud::{Markup, PreEscaped, html};

pub use chart::charts;
pub use statement::write_statement;

use super::shown;
use crate::error::Result;
use crate::layout::{Column, Document, Shape, Table};
use crate::value::Value;

pub const STYLE: &str = include_str!("report.css");

/// Where a cell leads, given its row's number from 1, its column and its value.
pub type Links<'a> = &'a dyn Fn(u64, &Column, &Value) -> Option<String>;

pub fn write(document: &Document, out: &mut impl Write) -> Result<()> {
    let head = html! {
        head {
            meta charset="utf-8";
            meta name="viewport" content="width=device-width, initial-scale=1";
            meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
            title { (shown::title(document)) }
            style { (PreEscaped(STYLE)) }
        }
    };
    writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\">{}<body class=\"file\"><main>", head.0)?;
    put(
        out,
        html! { h1 { (shown::title(document)) } (facts(&shown::criteria(document))) (warnings(document)) (charts(document)) },
    )?;
    for table in &document.tables {
        put(
            out,
            html! {
                @if let Some(title) = shown::table_title(document, table) { h2 { (title) } }
                @if let Some(count) = shown::count_line(table) { p.count { (count) } }
            },
        )?;
        write_table(table, document.time_zone, &|_, _, _| None, out)?;
    }
    put(out, html! { footer { (facts(&shown::sources(document))) } })?;
    Ok(writeln!(out, "</main></body></html>")?)
}

pub fn write_table(table: &Table, zone: Tz, links: Links, out: &mut impl Write) -> Result<()> {
    match &table.shape {
        Shape::Summary | Shape::List { .. } => grid::write(table, zone, links, out),
        Shape::Statement(bands) => write_statement(table, bands, zone, 0..u64::MAX, out),
        Shape::Records => put(out, records::records(table, zone)?),
    }
}

/// Labels and values in a line.
pub fn facts(pairs: &[(String, String)]) -> Markup {
    html! { dl.facts { @for (label, value) in pairs { div { dt { (label) } dd { (value) } } } } }
}

pub fn warnings(document: &Document) -> Markup {
    html! { @for warning in shown::warnings(document) { p.notice.warning role="note" { (warning) } } }
}

fn put(out: &mut impl Write, markup: Markup) -> Result<()> {
    Ok(writeln!(out, "{}", markup.0)?)
}

/// The `class` attribute of those names that apply.
fn classes<const N: usize>(names: [(&str, bool); N]) -> Option<String> {
    let names = itertools::join(names.iter().filter(|(_, applies)| *applies).map(|(name, _)| name), " ");
    (!names.is_empty()).then_some(names)
}

#[cfg(test)]
mod tests {
    use super::super::Format;
    use super::super::fixtures::{document, list, records, summary, written};
    use super::*;
    use crate::layout::Row;

    fn page(table: Table) -> String {
        String::from_utf8(written(table, Format::Html)).unwrap()
    }

    #[test]
    fn a_summary_has_its_headings_totals_and_provenance() {
        let page = page(summary());
        for part in [
            "R1: Cash &amp; securities",
            r#"colspan="2" scope="colgroup""#,
            ">1,234,567.55<",
            ">Subtotal<",
            "Nothing was loaded",
            "0123456789ab",
        ] {
            assert!(page.contains(part), "{part}");
        }
        assert!(["<script", "<link", "href=", "src=", "url("].iter().all(|outside| !page.contains(outside)));
    }

    #[test]
    fn markup_in_data_and_definitions_stays_text() {
        let markup = "\"><img src=x>";
        for mut table in [
            summary(),
            list(),
            records(),
            Table { rows: records().rows.to_vec().unwrap()[..1].to_vec().into(), ..records() },
        ] {
            let spoil = |row: Row| Row { cells: row.cells.iter().map(|_| markup.into()).collect(), ..row };
            table.rows = table.rows.to_vec().unwrap().into_iter().map(spoil).collect::<Vec<_>>().into();
            table.title = markup.into();
            table
                .columns
                .iter_mut()
                .for_each(|column| (column.label, column.groups) = (markup.into(), vec![markup.into()]));
            let mut out = Vec::new();
            write_table(&table, Tz::UTC, &|_, _, _| Some(markup.into()), &mut out).unwrap();
            write(&Document { title: markup.into(), warnings: vec![markup.into()], ..document(vec![table]) }, &mut out)
                .unwrap();
            let page = String::from_utf8(out).unwrap();
            assert!(page.contains("&quot;&gt;&lt;img src=x&gt;") && !page.contains("<img"), "{page}");
        }
    }
}
