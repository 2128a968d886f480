//! What programs ask beside results: which reports there are, and what may be picked for a criterion.

use axum::http::header;
use axum::response::{IntoResponse, Response};
use itertools::Itertools;
use serde_json::{Value as Json, json};

use super::failure::Answer;
use super::visit::Visit;
use crate::pack::{Criterion, Report};
use crate::plan::picks::Choice;
use crate::render::Format;
use crate::value::Type;

const USUAL_CHOICES: u64 = 200;

pub fn respond(body: &Json) -> Response {
    ([(header::CONTENT_TYPE, Format::Json.media_type())], format!("{body:#}\n")).into_response()
}

pub fn reports(visit: &Visit) -> Answer {
    let catalogue = visit.catalogue()?;
    let reports = catalogue.iter().flat_map(|(_, reports)| reports).unique_by(|report| &report.id);
    Ok(respond(&json!({"reports": reports.map(report).collect_vec()})))
}

fn report(report: &Report) -> Json {
    json!({
        "id": report.id,
        "title": report.title,
        "description": report.description,
        "pack": report.pack.name,
        "criteria": report.criteria.iter().map(criterion).collect_vec(),
        "rules": report.rules_in_words(),
    })
}

fn criterion(criterion: &Criterion) -> Json {
    let kind = criterion.given_type();
    json!({
        "flags": criterion.flags(),
        "label": criterion.label,
        "type": if matches!(kind, Type::Decimal { .. }) { "decimal".into() } else { kind.to_string() },
        "required": criterion.required && criterion.default.is_empty(),
        "many": criterion.takes_many(),
        "codes": criterion.column.codes.as_ref().map(|list| list.codes().collect_vec()),
    })
}

pub fn values(visit: &Visit) -> Answer {
    let choices = visit.app.engine.choices(&visit.request(&visit.report()?)?, visit.part(1))?;
    let search = visit.query.get("search").unwrap_or_default().trim().to_lowercase();
    let matches = |choice: &&Choice| {
        [&choice.value].into_iter().chain(&choice.name).any(|text| text.to_lowercase().contains(&search))
    };
    let matching = choices.iter().flatten().filter(matches).collect_vec();
    let limit = usize::try_from(visit.number("limit", 0)?.unwrap_or(USUAL_CHOICES)).unwrap_or(usize::MAX);
    Ok(respond(
        &json!({"free": choices.is_none(), "matched": matching.len(), "values": matching.iter().take(limit).collect_vec()}),
    ))
}
