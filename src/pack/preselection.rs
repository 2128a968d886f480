//! The first step of a report's web form, which decides what fields the rest of it shows.

use super::vocabulary::Vocabulary;
use super::{Criterion, report};
use crate::yaml::{Entry, Node, Problems};

#[derive(Debug, Default)]
pub struct Preselection {
    /// Exactly one of these is shown.
    pub one_of: Vec<FieldGroup>,
    /// Each is shown on request.
    pub optional: Vec<FieldGroup>,
}

#[derive(Debug)]
pub struct FieldGroup {
    pub label: String,
    pub criteria: Vec<String>,
}

pub(super) fn read(node: &Node, vocabulary: &Vocabulary, criteria: &[Criterion], problems: &Problems) -> Preselection {
    let fields = node.fields(&["one_of", "optional"], problems);
    let group = |entry: &Entry| {
        let names = report::known_criteria(vocabulary.names(Some(&entry.value), problems), criteria, problems);
        for required in criteria.iter().filter(|criterion| criterion.required && names.contains(&criterion.name)) {
            problems.add(&entry.place, format!("`{}` is required, so the form cannot leave it out", required.name));
        }
        FieldGroup { label: entry.key.to_string(), criteria: names }
    };
    let [one_of, optional] = ["one_of", "optional"].map(|key| fields.entries(key).iter().map(group).collect());
    Preselection { one_of, optional }
}
