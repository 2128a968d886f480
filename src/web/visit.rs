//! One request of a known user: what it may ask the engine, and its line in the access log.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Instant;

use axum::http::StatusCode;
use serde_json::{Map, Value as Json, json};

use super::failure::{Answer, Failure};
use super::query::{OPTIONS, Query};
use super::{App, User};
use crate::engine::Prepared;
use crate::error::Problem;
use crate::layout::{Document, Shape};
use crate::pack::{Criterion, Pack, Report};
use crate::request::{Request, Viewer};
use crate::text::thousands;

pub struct Visit {
    pub app: Arc<App>,
    /// None on a server without users.
    pub user: Option<User>,
    pub client: Option<SocketAddr>,
    /// The values of the route's `{parts}`, in order.
    pub parts: Vec<String>,
    pub query: Query,
    pub started: Instant,
}

impl Visit {
    pub fn party(&self) -> Option<&str> {
        self.user.as_ref()?.scope.party()
    }

    pub fn part(&self, position: usize) -> &str {
        self.parts.get(position).map_or("", String::as_str)
    }

    pub fn is_overdue(&self) -> bool {
        self.started.elapsed() >= self.app.settings.timeout
    }

    /// The reports open to the user, of the packs that are in use.
    pub fn catalogue(&self) -> Answer<Vec<(Arc<Pack>, Vec<Report>)>> {
        let engine = &self.app.engine;
        let in_use = engine.packs_in_use(&engine.warehouse().current()?)?;
        let mut catalogue = engine.catalogue(self.party()).map_err(Failure::refusal_as(StatusCode::FORBIDDEN))?;
        catalogue.retain(|(pack, reports)| !reports.is_empty() && in_use.iter().any(|used| used.name == pack.name));
        Ok(catalogue)
    }

    /// The report that the path names, if the user may run it.
    pub fn report(&self) -> Answer<Report> {
        let engine = &self.app.engine;
        let report = engine.report(self.part(0)).map_err(Failure::refusal_as(StatusCode::NOT_FOUND))?;
        engine.admit(&report, self.party()).map_err(Failure::refusal_as(StatusCode::FORBIDDEN))?;
        Ok(report)
    }

    /// The query's criteria, in the user's scope.
    pub fn request(&self, report: &Report) -> Answer<Request> {
        if self.query.get("as").is_some() {
            return Err(Failure::new(
                StatusCode::FORBIDDEN,
                "the scope is the user's own: a request cannot name one with `as`",
            ));
        }
        if let Some(name) = OPTIONS.into_iter().find(|name| self.query.all(name).len() > 1) {
            return Err(Problem::new(format!("{name} may be given only once")).flag(name).refused().into());
        }
        let option = |name| self.query.get(name).map(String::from);
        let timeout = Some(self.app.settings.timeout.saturating_sub(self.started.elapsed()));
        Ok(Request {
            criteria: self.query.without(&OPTIONS).0,
            viewer: Viewer { party: self.party().map(String::from), as_of: option("as-of"), timeout },
            behind: option("behind"),
            ..Request::new(&report.id)
        })
    }

    pub fn number(&self, name: &str, least: u64) -> Answer<Option<u64>> {
        let read = |text: &str| {
            let wrong =
                || Problem::new(format!("{name} takes a whole number from {least}")).flag(name).refused().into();
            text.parse().ok().filter(|number| *number >= least).ok_or_else(wrong)
        };
        self.query.get(name).map(read).transpose()
    }

    /// The rows before the page that the query asks for.
    pub fn skipped(&self, size: u64) -> Answer<u64> {
        Ok((self.number("page", 1)?.unwrap_or(1) - 1).saturating_mul(size))
    }

    /// Runs the page of a list that the query asks for.
    pub fn run_page(&self, prepared: &mut Prepared, size: u64) -> Answer<Document> {
        let skip = self.skipped(size)?;
        (prepared.request.skip, prepared.request.limit) = (skip, Some(size));
        if prepared.is_list() && skip.saturating_add(size) > self.app.settings.max_rows {
            self.check_length(prepared)?;
        }
        Ok(prepared.run()?)
    }

    /// Refuses a list that is too long to send. It is never cut short unasked.
    pub fn check_length(&self, prepared: &mut Prepared) -> Answer<()> {
        let counting = Request { skip: 0, limit: Some(0), ..prepared.request.clone() };
        let asked = std::mem::replace(&mut prepared.request, counting);
        let counted = prepared.run();
        prepared.request = asked;
        let most = self.app.settings.max_rows;
        match counted?.tables.first().map(|table| &table.shape) {
            Some(&Shape::List { matched, .. }) if matched > most => {
                let message = format!(
                    "the list has {} rows, and this server sends {} at most",
                    thousands(matched),
                    thousands(most)
                );
                Err(Problem::new(message).hint("narrow the criteria").refused().into())
            }
            _ => Ok(()),
        }
    }

    pub fn log(&self, event: &str, details: Json) -> crate::Result<()> {
        let mut entry = json!({"event": event, "user": self.user.as_ref().map(|user| &user.name), "scope": self.party(), "client": self.client});
        if let (Some(entry), Json::Object(details)) = (entry.as_object_mut(), details) {
            entry.extend(details);
        }
        self.app.log(&entry)
    }

    /// Logs a run, whatever came of it. A result that cannot be logged is not sent.
    pub fn logged<T>(&self, format: &str, run: impl FnOnce() -> Answer<(Document, T)>) -> Answer<T> {
        let result = run().map_err(|failure| self.with_time_limit(failure));
        let document = result.as_ref().ok().map(|(document, _)| document);
        let report = self.app.engine.report(self.part(0)).ok();
        // Only names that the report knows are logged, so a token pasted into a URL stays out.
        let flags: Vec<String> = report.iter().flat_map(|report| &report.criteria).flat_map(Criterion::flags).collect();
        let asked = document.map_or_else(|| self.query.clone(), Query::reproducing);
        let names = flags.iter().map(String::as_str).chain(["behind"]).filter(|name| asked.get(name).is_some());
        let criteria: Map<String, Json> = names.map(|name| (name.into(), json!(asked.all(name)))).collect();
        let details = json!({
            "report": report.map(|report| report.id),
            "criteria": criteria,
            "snapshot": document.map(|document| document.snapshot),
            "format": format,
            "rows": document.map(|document| document.tables.iter().map(|table| table.rows.count()).sum::<u64>()),
            "status": result.as_ref().map_or_else(|failure| failure.status.as_u16(), |_| 200),
            "ms": self.started.elapsed().as_millis(),
        });
        self.log("run", details)?;
        result.map(|(_, made)| made)
    }

    /// What fails once the time is up has failed for that.
    pub fn with_time_limit(&self, failure: Failure) -> Failure {
        if failure.fault.is_none() || !self.is_overdue() {
            return failure;
        }
        let message = format!(
            "this took more than {} s and was stopped. Narrow the criteria",
            self.app.settings.timeout.as_secs()
        );
        Failure { fault: failure.fault, ..Failure::new(StatusCode::GATEWAY_TIMEOUT, message) }
    }
}
