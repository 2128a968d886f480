//! Text with values in it, such as `Batch {batch}: {count():payment}`, for captions, records and file names.

use super::{Criterion, Name, is_name};
use crate::yaml::{Node, Place, Problems};

const FUNCTIONS: [&str; 6] = ["count()", "line()", "lines()", "sum(COLUMN)", "now()", "snapshot()"];

/// Where a value comes from.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Source {
    Column(String),
    /// A criterion, or one end of a range.
    Parameter(String),
    /// Of the rows that a total covers; in a file, of its records or of one band's.
    Count(Option<String>),
    /// The record's number among those of the bands.
    Line,
    /// Every line of the file.
    Lines,
    Sum(String),
    Now,
    Snapshot,
}

impl Source {
    pub(super) fn parse(text: &str, place: &Place, criteria: &[Criterion], problems: &Problems) -> Option<Self> {
        if let Some(name) = text.strip_prefix('$') {
            let known = parameters(criteria);
            if !known.iter().any(|known| known == name) {
                problems.unknown(place, "criterion with a single value", name, known.iter().map(String::as_str));
            }
            return Some(Self::Parameter(name.into()));
        }
        match text.strip_suffix(')').and_then(|call| call.split_once('(')) {
            None if is_name(text) => Some(Self::Column(text.into())),
            Some(("count", band)) => Some(Self::Count((!band.is_empty()).then(|| band.into()))),
            Some(("line", "")) => Some(Self::Line),
            Some(("lines", "")) => Some(Self::Lines),
            Some(("sum", column)) => Some(Self::Sum(column.into())),
            Some(("now", "")) => Some(Self::Now),
            Some(("snapshot", "")) => Some(Self::Snapshot),
            _ => {
                problems.unknown(place, "column or function", text, FUNCTIONS);
                None
            }
        }
    }
}

fn parameters(criteria: &[Criterion]) -> Vec<String> {
    let names = |criterion: &Criterion| match criterion.end_flags() {
        Some(_) => vec![format!("{}_from", criterion.name), format!("{}_to", criterion.name)],
        None => vec![criterion.name.clone()],
    };
    criteria.iter().filter(|criterion| !criterion.takes_many()).flat_map(names).collect()
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Part {
    Text(String),
    /// With what follows its colon: the spelling of a date, or the noun of a count.
    Value(Source, Option<String>),
}

#[derive(Debug, Clone)]
pub struct Template {
    pub parts: Vec<Part>,
    pub place: Place,
}

impl Template {
    pub(super) fn read(node: &Node, criteria: &[Criterion], problems: &Problems) -> Option<Self> {
        Some(Self::parse(node.text(problems)?, &node.place, criteria, problems))
    }

    pub(super) fn parse(mut rest: &str, place: &Place, criteria: &[Criterion], problems: &Problems) -> Self {
        let mut parts = Vec::new();
        while let Some((text, after)) = rest.split_once('{') {
            parts.push(Part::Text(text.into()));
            if let Some(after) = after.strip_prefix('{') {
                parts.push(Part::Text("{".into()));
                rest = after;
                continue;
            }
            let (value, after) = after.split_once('}').unwrap_or_else(|| {
                problems.add(place, "a `{` is never closed; write `{{` for the sign itself");
                (after, "")
            });
            let (source, form) = value.split_once(':').map_or((value, None), |(source, form)| (source, Some(form)));
            let source = Source::parse(source.trim(), place, criteria, problems);
            parts.extend(source.map(|source| Part::Value(source, form.map(String::from))));
            rest = after;
        }
        parts.push(Part::Text(rest.into()));
        Self { parts, place: place.clone() }
    }

    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        self.parts.iter().filter_map(|part| if let Part::Value(source, _) = part { Some(source) } else { None })
    }

    pub fn columns(&self) -> impl Iterator<Item = Name> {
        self.sources().filter_map(|source| match source {
            Source::Column(name) => Some(Name { text: name.clone(), place: self.place.clone() }),
            _ => None,
        })
    }

    /// The text, with `value` asked for each value and what follows its colon.
    pub fn fill<E>(&self, mut value: impl FnMut(&Source, Option<&str>) -> Result<String, E>) -> Result<String, E> {
        let part = |part: &Part| match part {
            Part::Text(text) => Ok(text.clone()),
            Part::Value(source, form) => value(source, form.as_deref()),
        };
        self.parts.iter().map(part).collect()
    }
}
