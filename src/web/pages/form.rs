//! A report's form, made from its definition.

use axum::response::Response;
use itertools::Itertools;
use maud::{Markup, html};

use super::fields::Fields;
use super::{frame, result_path, wording};
use crate::error::Problem;
use crate::pack::{Criterion, FieldGroup, Form, Preselection, Report, Shape};
use crate::web::failure::Answer;
use crate::web::query::Query;
use crate::web::visit::Visit;

pub fn form(visit: &Visit) -> Answer {
    page(visit, &visit.report()?, &[])
}

/// The form by itself, filled from the query, with each problem beside its field.
pub fn page(visit: &Visit, report: &Report, problems: &[Problem]) -> Answer<Response> {
    let content = html! {
        div.narrow {
            h1 { span.id { (report.id) } " " (report.title) }
            p.lead { (report.description) }
            (criteria(visit, report, &visit.query, problems)?)
            @if !report.notes.is_empty() { h2 { "How to read this report" } (notes(report)) }
        }
    };
    Ok(frame(&report.id, visit.user.as_ref(), html! { a href="/" { "Reports" } span { (report.id) } }, content))
}

pub fn notes(report: &Report) -> Markup {
    html! { ul.notes { @for note in &report.notes { li { (wording::labelled(note, &report.criteria)) } } } }
}

/// The criterion that opens a list's record by its id, in place of all others.
fn by_id(report: &Report) -> Option<&Criterion> {
    if let Shape::List(_, Some(details)) = &report.shape { report.criterion(&details.by) } else { None }
}

pub fn criteria(visit: &Visit, report: &Report, typed: &Query, problems: &[Problem]) -> Answer<Markup> {
    let snapshot = visit.app.engine.warehouse().current()?;
    let last_day =
        report.pack.principal_table(&report.from.text).map(|table| snapshot.last_day(&table.id)).transpose()?;
    let fields = Fields { report, typed, problems, last_day: last_day.flatten() };
    let flags = report.criteria.iter().flat_map(Criterion::flags).collect_vec();
    let elsewhere = problems.iter().filter(|problem| problem.flag.as_ref().is_none_or(|flag| !flags.contains(flag)));
    let Preselection { one_of, optional } = &report.preselection;
    let group_of = |criterion: &Criterion| {
        one_of.iter().chain(optional).position(|group| group.criteria.contains(&criterion.name))
    };
    let searched = report.criteria.iter().filter(|criterion| by_id(report).is_none_or(|id| id.name != criterion.name));
    // Fields of one width stand together, so the grid has no holes.
    let runs = searched.chunk_by(|criterion| {
        (matches!(criterion.form, Form::Values { .. }), group_of(criterion).is_some_and(|group| group < one_of.len()))
    });
    let is_search = matches!(report.shape, Shape::List(..));
    Ok(html! {
        @for problem in elsewhere { p.notice.wrong role="alert" { (wording::problem(problem, &report.criteria)) } }
        form.panel.criteria action=(result_path(report)) data-values={ "/api/reports/" (report.id) "/values/" } {
            (preselection(report, typed))
            @for ((has_values, _), run) in &runs {
                div.fields.ranges[!has_values] { @for criterion in run { (fields.field(criterion, group_of(criterion))) } }
            }
            div.actions {
                button.primary { @if is_search { "Search" } @else { "Run report" } }
                a href=(super::form_path(report)) { "Clear" }
                @if !report.rules_in_words().is_empty() {
                    details.rules {
                        summary { "Rules between the fields" }
                        ul.notes { @for rule in report.rules_in_words() { li { (wording::labelled(&rule, &report.criteria)) } } }
                    }
                }
            }
        }
        @if let Some(id) = by_id(report) {
            form.panel.direct action=(result_path(report)) { (fields.field(id, None)) button { "Open" } }
        }
    })
}

/// The choices that decide which fields are shown. They belong to no form, so they are not sent.
fn preselection(report: &Report, typed: &Query) -> Markup {
    let Preselection { one_of, optional } = &report.preselection;
    let is_used = |group: &FieldGroup| {
        let mut flags = group.criteria.iter().filter_map(|name| report.criterion(name)).flat_map(Criterion::flags);
        flags.any(|flag| typed.get(&flag).is_some())
    };
    let chosen = one_of.iter().position(is_used).unwrap_or(0);
    html! {
        @if !one_of.is_empty() || !optional.is_empty() {
            div.preselection hidden {
                @if !one_of.is_empty() {
                    fieldset {
                        legend { "Search by" }
                        @for (number, group) in one_of.iter().enumerate() {
                            label { input type="radio" name="one-of" form="unsent" data-shows=(number) checked[number == chosen]; (group.label) }
                        }
                    }
                }
                @if !optional.is_empty() {
                    fieldset {
                        legend { "Also filter on" }
                        @for (number, group) in (one_of.len()..).zip(optional) {
                            label { input type="checkbox" data-shows=(number) checked[is_used(group)]; (group.label) }
                        }
                    }
                }
            }
        }
    }
}
