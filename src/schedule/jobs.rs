//! Reads and checks a file of jobs. A mistake in one job leaves the others as they are.

use std::path::{Path, PathBuf};

use chrono::NaiveDate;
use croner::Cron;
use croner::parser::{CronParser, Seconds, Year};
use itertools::Itertools;

use super::after::After;
use super::names::{self, Output};
use crate::engine::{Engine, today};
use crate::error::{At, Error, Problem, Result};
use crate::pack::{Form, Report};
use crate::request::{Criteria, Request};
use crate::text::decode;
use crate::value::parse_date;
use crate::yaml::{self, Fields, Node, Problems};

const KEYS: [&str; 15] = [
    "name",
    "report",
    "as",
    "cron",
    "on",
    "start",
    "closing_days",
    "criteria",
    "for_each",
    "table",
    "format",
    "output",
    "reissue",
    "after",
    "after_timeout",
];

/// In a criterion's value, the date on which the run was due.
const DUE_DATE: &str = "{business_date}";

pub struct Job {
    pub name: String,
    pub report: Report,
    pub party: Option<String>,
    /// None for a job that runs when a day is loaded.
    pub cron: Option<Cron>,
    pub start: Option<NaiveDate>,
    pub runs_on_closing_days: bool,
    criteria: Vec<(String, String)>,
    pub for_each: Option<Each>,
    table: Option<String>,
    pub outputs: Vec<Output>,
    pub reissues: bool,
    pub after: Option<After>,
}

/// What a job makes one file for each of.
pub enum Each {
    /// The parties that may run the report.
    Scope,
    /// The values of the criterion with this flag.
    Criterion(String),
}

impl Job {
    /// The request of the run that is due on `day`, for one value of `for_each` or before it is split.
    pub fn request(&self, day: NaiveDate, each: Option<&str>) -> Request {
        let dated = |(flag, value): &(String, String)| (flag.clone(), value.replace(DUE_DATE, &day.to_string()));
        let criteria = self.criteria.iter().map(dated).collect();
        let mut request =
            Request { criteria, today: Some(day), table: self.table.clone(), ..Request::new(&self.report.id) };
        request.viewer.party.clone_from(&self.party);
        match self.for_each.as_ref().zip(each) {
            Some((Each::Scope, party)) => request.as_party(party),
            Some((Each::Criterion(flag), value)) => {
                request.criteria.retain(|(given, _)| given != flag);
                request.criterion(flag, value)
            }
            None => request,
        }
    }

    pub fn criteria_on(&self, day: NaiveDate) -> Result<Criteria> {
        Criteria::read(&self.report, &self.request(day, None).criteria, day)
    }

    /// Whether a run is about the day on which it is due, even if the report has no period.
    pub fn is_about_its_day(&self) -> bool {
        self.cron.is_none()
            || self.criteria.iter().any(|(_, value)| value.contains(DUE_DATE) || value == "business-day")
    }
}

/// Each job's name, and the job or what is wrong with it.
pub fn read(path: &Path, engine: &Engine) -> Result<Vec<(String, Result<Job>)>> {
    let problems = Problems::default();
    let root = yaml::parse(&path.display().to_string(), &decode(&std::fs::read(path).at(path.display())?), &problems);
    let nodes = if problems.is_empty() { root.fields(&["jobs"], &problems).required("jobs") } else { None };
    let nodes = nodes.map_or(&[][..], Node::items).to_vec();
    problems.finish()?;
    let name_of = |node: &Node| node.get("name").and_then(Node::as_scalar).map(String::from);
    let mut claimed: Vec<(PathBuf, Option<String>, String)> = Vec::new();
    let read_one = |(position, node): (usize, &Node)| {
        let name = name_of(node).unwrap_or_else(|| format!("job {}", position + 1));
        let problems = Problems::default();
        if nodes.iter().take(position).any(|earlier| name_of(earlier).as_ref() == Some(&name)) {
            problems.add(&node.place, format!("there is already a job `{name}`"));
        }
        let job = job(&node.fields(&KEYS, &problems), engine, &problems);
        let is_sound = problems.is_empty();
        for (job, path) in
            job.iter().filter(|_| is_sound).flat_map(|job| names::outline(job).into_iter().map(move |path| (job, path)))
        {
            if let Some((.., other)) = claimed.iter().find(|(taken, party, _)| *taken == path && *party != job.party) {
                problems.add(
                    &node.place,
                    format!("the job `{other}` writes the same files for another party, so the path needs {{as}}"),
                );
            }
            claimed.push((path, job.party.clone(), name.clone()));
        }
        (name, problems.finish().and(job.ok_or_else(|| Error::failed("the job cannot be read"))))
    };
    Ok(nodes.iter().enumerate().map(read_one).collect())
}

fn job(fields: &Fields, engine: &Engine, problems: &Problems) -> Option<Job> {
    let id = fields.required("report")?;
    let report = problems.keep(engine.report(id.text(problems)?).at(&id.place))?;
    let date = |node: &Node| {
        let date = parse_date(node.text(problems)?);
        if date.is_none() {
            problems.add(&node.place, "`start` takes a date in the form YYYY-MM-DD");
        }
        date
    };
    let mut criteria = Vec::new();
    for entry in fields.entries("criteria") {
        // An empty value must reach the check, or it would widen the report unnoticed.
        let values = if entry.value.items().is_empty() { vec![String::new()] } else { entry.value.texts(problems) };
        criteria.extend(values.into_iter().map(|value| (entry.key.replace('_', "-"), value)));
    }
    let closing_days = |node: &Node| node.choice("choice", &[("skip", false), ("run", true)], problems);
    let mut job = Job {
        name: fields.required_text("name")?,
        party: party(fields, problems),
        cron: trigger(fields, problems),
        start: fields.get("start").and_then(date),
        runs_on_closing_days: fields.get("closing_days").and_then(closing_days).unwrap_or(false),
        for_each: fields.get("for_each").and_then(|node| each(node, &report, problems)),
        table: fields.text("table"),
        outputs: Vec::new(),
        reissues: fields.flag("reissue"),
        after: After::read(fields, problems),
        criteria,
        report,
    };
    if matches!(job.for_each, Some(Each::Scope)) && job.party.is_some() {
        problems.add(fields.place(), "`for_each: as` stands in place of `as`");
    }
    let day = today(job.report.pack.time_zone);
    let checked = match job.for_each {
        // A required criterion may be the one that each file gives a value.
        Some(Each::Criterion(_)) => job.criteria_on(day),
        _ => Criteria::check(&job.report, &job.request(day, None).criteria, day),
    };
    let criteria = problems.keep(checked.at(fields.get("criteria").map_or(fields.place(), |node| &node.place)))?;
    job.outputs = names::read(fields, &job, &criteria, problems);
    Some(job)
}

/// An `as` with nothing after it must not become the operator's scope.
fn party(fields: &Fields, problems: &Problems) -> Option<String> {
    if fields.is_blank("as") {
        problems.add(fields.place(), "`as` has no value; leave it out to run with all data");
    }
    fields.text("as")
}

fn trigger(fields: &Fields, problems: &Problems) -> Option<Cron> {
    match (fields.get("cron"), fields.get("on")) {
        (Some(node), None) => {
            let text = node.text(problems)?;
            let parser = CronParser::builder().seconds(Seconds::Disallowed).year(Year::Disallowed).build();
            let wrong = |error| {
                let hint = "give minute, hour, day, month and weekday, such as \"15 19 * * MON-FRI\"";
                problems
                    .push(Problem::new(format!("`{text}` is not a cron pattern: {error}")).at(&node.place).hint(hint));
            };
            return parser.parse(text).map_err(wrong).ok();
        }
        (None, Some(node)) => drop(node.choice("event", &[("load", ())], problems)),
        _ => problems.add(fields.place(), "a job needs either `cron` or `on: load`"),
    }
    None
}

fn each(node: &Node, report: &Report, problems: &Problems) -> Option<Each> {
    let flag = node.text(problems)?.replace('_', "-");
    let with_values = report.criteria.iter().filter(|criterion| matches!(criterion.form, Form::Values { .. }));
    let known = with_values
        .map(|criterion| criterion.flag.as_str())
        .chain(report.pack.access.as_ref().map(|_| "as"))
        .collect_vec();
    if !known.contains(&flag.as_str()) {
        problems.unknown(&node.place, &format!("criterion of {}", report.id), &flag, known);
        return None;
    }
    Some(if flag == "as" { Each::Scope } else { Each::Criterion(flag) })
}
