//! `choose`: parts of a definition that differ with the value of a criterion.

use super::Criterion;
use crate::yaml::{Node, Problems};

/// One definition for each code of a criterion, or just one.
#[derive(Debug)]
pub struct Choice<T> {
    criterion: Option<String>,
    variants: Vec<(String, T)>,
}

impl<T> Choice<T> {
    /// Reads `node` once for each variant under its `choose`, with that variant's keys, of `allowed`, laid over it.
    pub(super) fn read(
        node: &Node,
        allowed: &[&str],
        criteria: &[Criterion],
        problems: &Problems,
        mut read: impl FnMut(&Node) -> T,
    ) -> Self {
        let base = node.without("choose");
        let entries = node.get("choose").map_or(&[][..], |choose| choose.entries(problems));
        let Some((choice, others)) = entries.split_first() else {
            return Self { criterion: None, variants: vec![(String::new(), read(&base))] };
        };
        others.iter().for_each(|other| problems.add(&other.place, "`choose` goes by one criterion"));
        let variants = choice.value.entries(problems);
        let decides = |criterion: &&Criterion| {
            (criterion.required || !criterion.default.is_empty()) && !criterion.takes_many() && criterion.all.is_none()
        };
        let criterion = criteria.iter().filter(decides).find(|criterion| criterion.name == *choice.key);
        match criterion.and_then(|criterion| criterion.column.codes.as_ref()).filter(|codes| !codes.open) {
            Some(codes) => {
                for code in codes.codes().filter(|code| !variants.iter().any(|variant| *variant.key == **code)) {
                    problems.add(&choice.place, format!("`choose` does not say what `{code}` does"));
                }
                for variant in variants.iter().filter(|variant| !codes.values.contains_key(&*variant.key)) {
                    problems.unknown(&variant.place, "code", &variant.key, codes.codes());
                }
            }
            None => {
                let needs = "a criterion with closed `codes` and one value, which is required or has a default";
                problems.add(&choice.place, format!("`{}` must be {needs}", choice.key));
            }
        }
        let variant = |variant: &crate::yaml::Entry| {
            variant.value.fields(allowed, problems);
            (variant.key.to_string(), read(&base.overlaid(&variant.value)))
        };
        Self { criterion: Some(choice.key.to_string()), variants: variants.iter().map(variant).collect() }
    }

    /// The variant for a request, whose criteria `code_of` looks up.
    pub fn chosen<'a>(&self, code_of: impl Fn(&str) -> Option<&'a str>) -> Option<&T> {
        let code = self.criterion.as_deref().and_then(code_of);
        let found = self.variants.iter().find(|(variant, _)| Some(variant.as_str()) == code);
        found.or(self.variants.first()).map(|(_, variant)| variant)
    }

    pub fn all(&self) -> impl Iterator<Item = &T> {
        self.variants.iter().map(|(_, variant)| variant)
    }
}
