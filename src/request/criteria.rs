//! Checks the criteria that were typed against a report's: their types, and the rules between them.

use std::collections::HashMap;

use chrono::NaiveDate;
use indexmap::IndexMap;
use itertools::Itertools;

use super::{not_a_period, parse_period};
use crate::dialect::Parameters;
use crate::error::{Error, Problem, Result};
use crate::pack::{Criterion, Form, Report, Rule, Shape};
use crate::text::{in_words, suggest};
use crate::value::{Type, Value, parse_date};

#[derive(Debug, Clone)]
pub enum Given {
    Values(Vec<Value>),
    /// Both ends count.
    Range(Value, Value),
}

/// The criteria that were given, by name, in the report's order.
#[derive(Debug, Clone, Default)]
pub struct Criteria(IndexMap<String, Given>);

impl FromIterator<(String, Given)> for Criteria {
    fn from_iter<I: IntoIterator<Item = (String, Given)>>(given: I) -> Self {
        Self(given.into_iter().collect())
    }
}

impl Criteria {
    /// Reads each criterion by itself, without asking whether they are enough for a run.
    pub fn read(report: &Report, typed: &[(String, String)], today: NaiveDate) -> Result<Self> {
        let (criteria, problems) = Reader { report, typed, today }.read();
        if problems.is_empty() { Ok(criteria) } else { Err(Error::refusals(problems)) }
    }

    /// Reads the criteria for a run, and reports all that is wrong or missing at once.
    pub fn check(report: &Report, typed: &[(String, String)], today: NaiveDate) -> Result<Self> {
        let reader = Reader { report, typed, today };
        let (criteria, mut problems) = reader.read();
        problems.extend(reader.broken_rules());
        if problems.is_empty() { Ok(criteria) } else { Err(Error::refusals(problems)) }
    }

    pub fn get(&self, name: &str) -> Option<&Given> {
        self.0.get(name)
    }

    /// Empty when the criterion is absent or a range.
    pub fn values(&self, name: &str) -> &[Value] {
        if let Some(Given::Values(values)) = self.get(name) { values } else { &[] }
    }

    /// The report's criteria that were given, with their values.
    pub fn of<'a>(&'a self, report: &'a Report) -> impl Iterator<Item = (&'a Criterion, &'a Given)> {
        report.criteria.iter().filter_map(|criterion| Some((criterion, self.get(&criterion.name)?)))
    }

    /// Every criterion of the report as `$name`, or `$name_from` and `$name_to`.
    pub fn parameters(&self, report: &Report) -> Parameters {
        report.criteria.iter().fold(Parameters::default(), |all, criterion| self.bind(all, &criterion.name, criterion))
    }

    /// Those of [`Self::parameters`] that have exactly one value, without their `$`.
    pub fn single_values(&self) -> HashMap<String, Value> {
        let named = |(name, given): (&String, &Given)| match given {
            Given::Values(values) if values.len() == 1 => {
                values.iter().map(|value| (name.clone(), value.clone())).collect()
            }
            Given::Values(_) => Vec::new(),
            Given::Range(from, to) => vec![(format!("{name}_from"), from.clone()), (format!("{name}_to"), to.clone())],
        };
        self.0.iter().flat_map(named).collect()
    }

    /// The one value of a criterion of text.
    pub fn code(&self, name: &str) -> Option<&str> {
        self.values(name).first()?.as_text()
    }

    /// Adds one criterion to `parameters`, under `name`.
    pub fn bind(&self, parameters: Parameters, name: &str, criterion: &Criterion) -> Parameters {
        let kind = criterion.given_type();
        let [from, to] = match (criterion.form, self.get(&criterion.name)) {
            (Form::Values { .. }, _) => return parameters.with(name, kind, self.values(&criterion.name).to_vec()),
            (_, Some(Given::Range(from, to))) => [vec![from.clone()], vec![to.clone()]],
            _ => Default::default(),
        };
        parameters.with(&format!("{name}_from"), kind, from).with(&format!("{name}_to"), kind, to)
    }
}

struct Reader<'a> {
    report: &'a Report,
    typed: &'a [(String, String)],
    today: NaiveDate,
}

impl Reader<'_> {
    fn texts(&self, flag: &str) -> Vec<&str> {
        self.typed.iter().filter(|(given, _)| given == flag).map(|(_, text)| text.as_str()).collect()
    }

    fn is_typed(&self, criterion: &Criterion) -> bool {
        criterion.flags().iter().any(|flag| !self.texts(flag).is_empty())
    }

    fn wants_details(&self) -> bool {
        matches!(self.report.shape, Shape::List(_, Some(_))) && !self.texts("details").is_empty()
    }

    fn read(&self) -> (Criteria, Vec<Problem>) {
        let flags = self.report.criteria.iter().flat_map(Criterion::flags).collect_vec();
        let unknown = |flag: &String| {
            let hint = suggest(flag, flags.iter().map(String::as_str));
            Problem::new(format!("{} has no criterion --{flag}", self.report.id)).maybe_hint(hint)
        };
        let mut problems =
            self.typed.iter().map(|(flag, _)| flag).filter(|flag| !flags.contains(flag)).map(unknown).collect_vec();
        let mut criteria = Criteria::default();
        for criterion in &self.report.criteria {
            let given = match criterion.end_flags() {
                Some(ends) => self.range(criterion, &ends),
                None => self.values(criterion),
            };
            match given {
                Ok(given) => criteria.0.extend(given.map(|given| (criterion.name.clone(), given))),
                Err(problem) => problems.push(problem),
            }
        }
        (criteria, problems)
    }

    fn typed_or_default<'c>(&'c self, criterion: &'c Criterion) -> Vec<&'c str> {
        match self.is_typed(criterion) || self.wants_details() {
            true => self.texts(&criterion.flag),
            false => criterion.default.iter().map(String::as_str).collect(),
        }
    }

    fn value(&self, criterion: &Criterion, flag: &str, text: &str) -> Result<Value, Problem> {
        // An empty shell variable must not widen a search unnoticed.
        if text.trim().is_empty() {
            return Err(Problem::new(format!("--{flag} has an empty value")).flag(flag));
        }
        let parsed = match criterion.given_type() {
            // The start of a value need not keep the rules for a whole one.
            Type::Text if criterion.is_prefix => Ok(Value::Text(text.trim_start().into())),
            Type::Date => parse_date(text.trim()).map(Value::Date).ok_or("is not a date in the form YYYY-MM-DD".into()),
            _ => criterion.column.parse(text.trim(), self.report.pack.time_zone),
        };
        parsed.map_err(|cause| Problem::new(format!("--{flag} {text} {cause}")).flag(flag))
    }

    fn values(&self, criterion: &Criterion) -> Result<Option<Given>, Problem> {
        let Form::Values { at_most } = criterion.form else { return Ok(None) };
        let splits = !criterion.free_text && (criterion.takes_many() || criterion.column.kind == Type::Text);
        let texts =
            self.typed_or_default(criterion).into_iter().flat_map(|text| text.split(move |c| splits && c == ','));
        let (all, texts): (Vec<_>, Vec<_>) = texts.partition(|text| criterion.all.as_deref() == Some(text.trim()));
        let values: Vec<Value> = texts.iter().map(|text| self.value(criterion, &criterion.flag, text)).try_collect()?;
        let values = values.into_iter().unique().collect_vec();
        if values.len() > at_most {
            let most = if at_most == 1 { "one value".into() } else { format!("at most {at_most} values") };
            let message = format!("--{} takes {most}, and was given {}", criterion.flag, values.len());
            return Err(Problem::new(message)
                .hint(format!("drop {}", crate::text::counted((values.len() - at_most) as u64, "value")))
                .flag(&criterion.flag));
        }
        Ok((all.is_empty() && !values.is_empty()).then_some(Given::Values(values)))
    }

    fn range(&self, criterion: &Criterion, [from, to]: &[String; 2]) -> Result<Option<Given>, Problem> {
        let flag = &criterion.flag;
        let refuse = |at: &str, message: String| Problem::new(message).flag(at);
        let (first, last) = match (&self.typed_or_default(criterion)[..], &self.texts(from)[..], &self.texts(to)[..]) {
            ([], [], []) => return Ok(None),
            ([period], [], []) => {
                let days = parse_period(period, self.today, self.report.pack.calendar.as_ref());
                days.map(|(first, last)| (Value::Date(first), Value::Date(last)))
                    .ok_or_else(|| not_a_period(flag, period))?
            }
            ([], [first], [last]) => (self.value(criterion, from, first)?, self.value(criterion, to, last)?),
            ([], [_], []) => return Err(refuse(to, format!("--{from} needs --{to}")).hint("a range needs both ends")),
            ([], [], [_]) => return Err(refuse(from, format!("--{to} needs --{from}")).hint("a range needs both ends")),
            ([_], ..) => {
                return Err(refuse(flag, format!("--{flag} stands in place of --{from} and --{to}"))
                    .hint("drop one or the other"));
            }
            _ => return Err(refuse(from, format!("{} may be given only once", criterion.spelled()))),
        };
        if first > last {
            let [first, last] = [first, last].map(|end| end.plain(self.report.pack.time_zone));
            return Err(refuse(from, format!("--{from} {first} comes after --{to} {last}")).hint("swap the two ends"));
        }
        Ok(Some(Given::Range(first, last)))
    }

    fn broken_rules(&self) -> Vec<Problem> {
        let Self { report, .. } = self;
        let is_given = |criterion: &&Criterion| self.is_typed(criterion) || !criterion.default.is_empty();
        let problem =
            |criterion: &Criterion, message: String| Problem::new(message).flag(criterion.flags().swap_remove(0));
        if self.wants_details() {
            let others = report.criteria.iter().filter(|other| other.name != "details" && self.is_typed(other));
            let drop = |other| {
                problem(other, "--details stands in place of all criteria".into())
                    .hint(format!("drop {}", other.spelled()))
            };
            return others.map(drop).collect();
        }
        let named = |names: &[String]| names.iter().filter_map(|name| report.criterion(name)).collect_vec();
        let mut problems = Vec::new();
        for criterion in &report.criteria {
            if criterion.required && !is_given(&criterion) {
                problems.push(problem(criterion, format!("{} needs {}", report.id, criterion.spelled())));
            }
            let needed = criterion.needs.iter().filter_map(|name| report.criterion(&name.text));
            for missing in needed.filter(|needed| is_given(&criterion) && !is_given(needed)) {
                let message = format!("{} cannot go without {}", criterion.spelled(), missing.spelled());
                problems.push(problem(missing, message).hint(format!("add {}", missing.spelled())));
            }
        }
        for rule in &report.rules {
            match rule {
                Rule::AtLeastOne(names) => {
                    let group = named(names);
                    let choices = in_words(group.iter().map(|criterion| criterion.spelled()), "or");
                    let first = group.first().filter(|_| !group.iter().any(is_given));
                    problems.extend(
                        first.map(|first| problem(first, format!("{} needs at least one of {choices}", report.id))),
                    );
                }
                Rule::NeverTogether(groups) => {
                    let mut given = groups.iter().filter_map(|group| named(group).into_iter().find(is_given));
                    if let Some((first, second)) = given.next_tuple() {
                        let message = format!("{} cannot go with {}", first.spelled(), second.spelled());
                        problems.push(problem(second, message).hint("drop one of them"));
                    }
                }
                Rule::MatchEither(_) => {}
            }
        }
        problems
    }
}
