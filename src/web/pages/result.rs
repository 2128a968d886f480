//! A result: charts, tables in tabs, pages of a list, downloads, and the links that lead deeper.
//!
//! Every link is pinned to the result's snapshot, so a load in between cannot make two pages disagree.

use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect};
use maud::{Markup, PreEscaped, html};

use super::{form, form_path, frame, result_path};
use crate::layout::{Column, Document, Shape, Table};
use crate::pack::{self, Content, Report};
use crate::render::{Format, html as parts, shown};
use crate::text::{printable, thousands};
use crate::value::Value;
use crate::web::download::download;
use crate::web::failure::{Answer, Failure};
use crate::web::query::Query;
use crate::web::visit::Visit;

const LIST_PAGE_ROWS: u64 = 100;
const STATEMENT_PAGE_ROWS: u64 = 1000;

pub fn result(visit: &Visit) -> Answer {
    // A form sends its empty fields too. They mean nothing, and would clutter an address worth sharing.
    let filled = visit.query.retaining(|_, value| !value.trim().is_empty());
    if filled != visit.query {
        return Ok(Redirect::to(&filled.at(&result_path(&visit.report()?))).into_response());
    }
    let answer = if visit.query.get("format").is_some() { download(visit) } else { show(visit) };
    match answer {
        Err(Failure { status: status @ StatusCode::BAD_REQUEST, problems, .. }) => {
            Ok((status, form::page(visit, &visit.report()?, &problems)?).into_response())
        }
        other => other,
    }
}

fn show(visit: &Visit) -> Answer {
    visit.logged("page", || {
        let report = visit.report()?;
        let mut prepared = visit.app.engine.prepare(&visit.request(&report)?)?;
        let size =
            if prepared.is_list() { LIST_PAGE_ROWS.min(visit.app.settings.max_rows) } else { STATEMENT_PAGE_ROWS };
        let document = if prepared.is_list() { visit.run_page(&mut prepared, size)? } else { prepared.run()? };
        let view = View { visit, report: &report, document: &document, pinned: pinned(&report, &document), size };
        let page = frame(&shown::title(&document), visit.user.as_ref(), view.trail(), view.content()?);
        Ok((document, page))
    })
}

/// A result does not state a criterion that was given as "all", which must not fall back to its default.
fn pinned(report: &Report, document: &Document) -> Query {
    let stated = Query::reproducing(document);
    let unstated =
        report.criteria.iter().filter(|criterion| stated.get(&criterion.flag).or(stated.get("details")).is_none());
    let needed = unstated.filter(|criterion| criterion.required || !criterion.default.is_empty());
    let all = needed.filter_map(|criterion| Some((criterion.flag.clone(), criterion.all.clone()?)));
    Query(all.chain(stated.0.clone()).collect())
}

struct View<'a> {
    visit: &'a Visit,
    report: &'a Report,
    document: &'a Document,
    pinned: Query,
    /// Rows on a page.
    size: u64,
}

impl View<'_> {
    fn address(&self, query: &Query) -> String {
        query.at(&result_path(self.report))
    }

    /// The way back from the rows behind a figure, to the tab that it is in.
    fn summary_address(&self) -> Option<String> {
        let (table, _) = self.pinned.get("behind")?.split_once(':')?;
        Some(self.address(&self.pinned.without(&["behind"]).with("table", table)))
    }

    fn trail(&self) -> Markup {
        html! {
            a href="/" { "Reports" }
            a href=(self.pinned.without(&["as-of", "behind"]).at(&form_path(self.report))) { (self.report.id) }
            @if let Some(summary) = self.summary_address() { a href=(summary) { "Result" } span { "Rows" } }
            @else if self.pinned.get("details").is_some() { span { "Details" } }
            @else { span { "Result" } }
        }
    }

    fn content(&self) -> Answer<Markup> {
        let Self { visit, report, document, .. } = *self;
        let latest = visit.app.engine.warehouse().current()?.number();
        let chosen = document.tables.iter().position(|table| visit.query.get("table") == Some(&table.id)).unwrap_or(0);
        let place = visit.query.retaining(|name, _| ["table", "page"].contains(&name));
        let mut criteria = shown::criteria(document);
        criteria.retain(|(_, value)| self.pinned.get("behind") != Some(value));
        Ok(html! {
            div.heading {
                h1 { span.id { (report.id) } " " (printable(&document.title)) }
                @if let Some(summary) = self.summary_address() { a.button href=(summary) { "Back to the summary" } }
                @if self.pinned.get("details").is_some() { button #back hidden { "Back to the list" } }
                button #change aria-expanded="false" aria-controls="criteria" hidden { "Change criteria" }
                a #permalink .button href=(self.address(&Query([self.pinned.0.clone(), place.0].concat())))
                    title="An address that shows these same figures, whatever is loaded later" { "Permanent link" }
            }
            (parts::facts(&criteria))
            div #criteria hidden { (form::criteria(visit, report, &self.pinned, &[])?) }
            @if document.snapshot < latest {
                p.notice {
                    "These figures are from snapshot " (document.snapshot) ". The latest is " (latest) ". "
                    a href=(self.address(&visit.query.without(&["as-of", "page", "behind"]))) { "Show the latest" }
                }
            }
            (parts::warnings(document))
            (parts::charts(document))
            @if document.tables.len() > 1 { (self.tabs(chosen)) }
            @for (position, table) in document.tables.iter().enumerate() { (self.panel(table, position == chosen)?) }
            footer {
                (parts::facts(&shown::sources(document)))
                @if !report.notes.is_empty() { details { summary { "How to read this report" } (form::notes(report)) } }
            }
        })
    }

    fn tabs(&self, chosen: usize) -> Markup {
        let titles: Vec<&str> = self.document.tables.iter().map(|table| table.title.as_str()).collect();
        html! {
            div.tabs role="tablist" {
                @for (position, (table, label)) in self.document.tables.iter().zip(tab_labels(&titles)).enumerate() {
                    a id={ "tab-" (table.id) } role="tab" href=(self.address(&self.pinned.with("table", &table.id)))
                        data-table=(table.id) aria-controls={ "table-" (table.id) } aria-selected=(position == chosen) { (printable(&label)) }
                }
            }
        }
    }

    fn panel(&self, table: &Table, is_chosen: bool) -> Answer<Markup> {
        let has_tabs = self.document.tables.len() > 1;
        let (zone, rows, mut body) = (self.document.time_zone, table.rows.count(), Vec::new());
        let pager = if let Shape::Statement(bands) = &table.shape {
            let skipped = self.visit.skipped(self.size)?.min(rows);
            parts::write_statement(table, bands, zone, skipped..skipped + self.size, &mut body)?;
            (rows > self.size).then(|| self.pager(rows, skipped, self.size.min(rows - skipped)))
        } else {
            parts::write_table(table, zone, &|row, column, value| self.link(table, row, column, value), &mut body)?;
            if let Shape::List { matched, skipped, .. } = table.shape {
                Some(self.pager(matched, skipped, rows))
            } else {
                None
            }
        };
        Ok(html! {
            section id={ "table-" (table.id) } role=[has_tabs.then_some("tabpanel")]
                aria-labelledby=[has_tabs.then(|| format!("tab-{}", table.id))] hidden[!is_chosen] {
                @if self.summary_address().is_some() { h2 { (printable(&table.title)) } }
                div.tools {
                    @if let Some(pager) = pager { (pager) }
                    @if self.has_rows_behind(table) { span.count { "Select a figure to see the rows behind it." } }
                    (self.downloads(table))
                }
                @if rows == 0 && !matches!(table.shape, Shape::List { matched: 1.., .. }) { p.panel.empty { (shown::NO_ROWS) } }
                @else { (PreEscaped(String::from_utf8_lossy(&body))) }
            }
        })
    }

    fn has_rows_behind(&self, table: &Table) -> bool {
        let pack::Shape::Summary(summary) = &self.report.shape else { return false };
        let has_figures =
            |defined: &pack::SummaryTable| defined.id == table.id && matches!(defined.content, Content::Figures(_));
        table.shape == Shape::Summary && summary.behind.is_some() && summary.tables.iter().any(has_figures)
    }

    fn link(&self, table: &Table, row: u64, column: &Column, value: &Value) -> Option<String> {
        let query = match table.shape {
            Shape::List { details_column: Some(position), .. }
                if table.columns.get(position)?.id == column.id && !value.is_null() =>
            {
                Query::default()
                    .with("details", value.plain(self.document.time_zone))
                    .with("as-of", self.document.snapshot)
            }
            Shape::Summary if !column.is_key && value.as_decimal()?.units != 0 && self.has_rows_behind(table) => {
                self.pinned.with("behind", format!("{}:{row}:{}", table.id, column.id))
            }
            _ => return None,
        };
        Some(self.address(&query))
    }

    fn pager(&self, matched: u64, skipped: u64, shown: u64) -> Markup {
        let last = matched.div_ceil(self.size).max(1);
        let page = if shown == 0 { last + 1 } else { skipped / self.size + 1 };
        let step = |label: &str, to: u64| {
            let leads = (1..=last).contains(&to) && to != page;
            html! { a.button href=[leads.then(|| self.address(&self.pinned.with("page", to)))] { (label) } }
        };
        html! {
            span.count {
                @if shown > 0 && shown < matched { (thousands(skipped + 1)) "–" (thousands(skipped + shown)) " of " }
                strong { (crate::text::counted(matched, "row")) }
            }
            @if shown < matched {
                nav.joined aria-label="Pages" { (step("First", 1)) (step("Previous", page - 1)) (step("Next", page + 1)) (step("Last", last)) }
            }
        }
    }

    fn downloads(&self, table: &Table) -> Markup {
        let is_offered = |format: &&Format| **format != Format::Records || self.document.records.is_some();
        let link = |format: Format| {
            let query = self.pinned.with("format", format);
            let is_part = format.holds_one_table() && self.document.tables.len() > 1;
            let address = self.address(&if is_part { query.with("table", &table.id) } else { query });
            html! { a.button href=(address) title=[is_part.then_some("This table only")] { (format.name().to_uppercase()) } }
        };
        html! {
            div.downloads role="group" aria-label="Download" {
                span.count { "Download" }
                span.joined { @for format in Format::ALL.iter().filter(is_offered) { (link(*format)) } }
            }
        }
    }
}

/// The titles without the part up to a dash that they all begin with.
fn tab_labels(titles: &[&str]) -> Vec<String> {
    let shared = titles.first().and_then(|first| first.rfind(" - ").map(|dash| &first[..dash + 3]));
    let shared = shared.filter(|start| titles.iter().all(|title| title.starts_with(start))).unwrap_or_default();
    let label = |title: &&str| {
        let mut letters = title.strip_prefix(shared).unwrap_or(title).chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
    };
    titles.iter().map(label).collect()
}
