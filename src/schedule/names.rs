//! Where a job's files go: paths with `{placeholders}`, whose values can never add or leave a folder.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use itertools::Itertools;
use regex::{Captures, Regex};

use super::due::Run;
use super::jobs::{Each, Job};
use crate::layout::stated;
use crate::pack::Shape;
use crate::render::Format;
use crate::request::Criteria;
use crate::yaml::{Fields, Node, Problems};

static PLACEHOLDER: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\{([^{}]*)\}").expect("the pattern is valid"));

pub struct Output {
    pub pattern: String,
    pub format: Format,
}

/// The value of each placeholder, by its name with `_` for `-`.
pub struct Values(BTreeMap<String, String>);

fn normal(name: &str) -> String {
    name.replace('-', "_")
}

impl Values {
    pub fn of(job: &Job, run: &Run, criteria: &Criteria, scope: Option<&str>, snapshot: u64) -> Self {
        let scope = scope.unwrap_or("all");
        let flags = stated::criteria(&job.report, criteria).into_iter().flat_map(|criterion| criterion.flags);
        let own = [
            ("job", job.name.clone()),
            ("report", job.report.id.clone()),
            ("as", scope.into()),
            ("business_date", run.day().to_string()),
            ("time", run.at.format("%H%M").to_string()),
            ("snapshot", snapshot.to_string()),
        ];
        // A criterion named `party` takes the place of the scope.
        let mut values = BTreeMap::from([("party".to_string(), scope.to_string())]);
        values.extend(flags.map(|flag| (normal(&flag.flag), flag.values.join(","))));
        values.extend(own.map(|(name, value)| (name.into(), value)));
        Self(values)
    }
}

impl Output {
    pub fn path(&self, values: &Values) -> PathBuf {
        let value = |found: &Captures| escaped(values.0.get(&normal(&found[1])).map_or("", String::as_str));
        PLACEHOLDER.replace_all(&self.pattern, value).into_owned().into()
    }
}

/// Spells what is unsafe in a file name as `%2F`. Two values never get one name, so no party gets another's file.
fn escaped(value: &str) -> String {
    let spell =
        |(at, c): (usize, char)| match c.is_alphanumeric() || c == '_' || (at > 0 && matches!(c, '.' | '-' | ',')) {
            true => c.to_string(),
            false => c.to_string().bytes().map(|byte| format!("%{byte:02X}")).collect(),
        };
    if value.is_empty() { "%".into() } else { value.char_indices().map(spell).collect() }
}

/// What a job's paths are on any one day, for telling whether two jobs would write the same file.
pub fn outline(job: &Job) -> Vec<PathBuf> {
    let run = Run::default();
    let mut values = Values::of(job, &run, &job.criteria_on(run.day()).unwrap_or_default(), job.party.as_deref(), 0);
    if let Some(Each::Criterion(flag)) = &job.for_each {
        values.0.insert(normal(flag), "each".into());
    }
    let path = |output: &Output| match output.pattern.ends_with('/') {
        true => output.path(&values).join(format!("{}.{}", job.report.id, output.format.extension())),
        false => output.path(&values),
    };
    job.outputs.iter().map(path).collect()
}

pub fn read(fields: &Fields, job: &Job, criteria: &Criteria, problems: &Problems) -> Vec<Output> {
    let mut known = Values::of(job, &Run::default(), criteria, None, 0).0.into_keys().collect_vec();
    // The placeholders of which one must tell the files apart.
    let telling = match &job.for_each {
        Some(Each::Criterion(flag)) => vec![normal(flag)],
        Some(Each::Scope)
            if job.request(Run::default().day(), None).criteria.iter().any(|(flag, _)| flag == "party") =>
        {
            vec!["as".into()]
        }
        Some(Each::Scope) => vec!["as".into(), "party".into()],
        None => Vec::new(),
    };
    known.extend(telling.clone());
    let stated = fields.get("format").and_then(|node| node.parsed::<Format>("a format", problems));
    let has_several_tables = fields.get("table").is_none()
        && matches!(&job.report.shape, Shape::Summary(summary) if summary.tables.len() > 1);
    let output = |node: &Node| {
        let pattern = node.text(problems)?;
        let used = PLACEHOLDER.captures_iter(pattern).map(|found| normal(&found[1])).collect_vec();
        for name in used.iter().filter(|name| !known.contains(name)) {
            problems.unknown(&node.place, "placeholder", name, known.iter().map(String::as_str).unique());
        }
        if let Some(name) = telling.first().filter(|_| !telling.iter().any(|name| used.contains(name))) {
            problems.add(
                &node.place,
                format!("with `for_each` the path needs {{{name}}}, or the files would replace one another"),
            );
        }
        let Some(format) = stated.or(Format::of_path(Path::new(pattern))) else {
            problems.add(&node.place, format!("`{pattern}` does not tell the format, so the job needs `format`"));
            return None;
        };
        if format.holds_one_table() && has_several_tables && !pattern.ends_with('/') {
            problems
                .add(&node.place, format!("{format} holds one table: add `table`, or give a folder that ends in /"));
        }
        Some(Output { pattern: pattern.into(), format })
    };
    let nodes = fields.get("output").map_or(&[][..], Node::items);
    if nodes.is_empty() {
        problems.add(fields.place(), "`output` is missing");
    }
    nodes.iter().filter_map(output).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_one_name_of_its_own() {
        let output = Output { pattern: "out/{cash-party}/a.csv".into(), format: Format::Csv };
        let path = |value: &str| output.path(&Values([("cash_party".into(), value.into())].into()));
        assert_eq!(path("../../x"), Path::new("out/%2E.%2F..%2Fx/a.csv"));
        let paths = ["", ".", "..", "/", "a/b", "a_b", "a\\b", "a%2Fb", "{job}", "-rf", "a\nb"].map(path);
        assert!(paths.iter().all_unique());
        assert!(
            paths.iter().all(|path| path
                .components()
                .filter(|part| matches!(part, std::path::Component::Normal(_)))
                .count()
                == 3)
        );
    }
}
