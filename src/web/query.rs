//! The pairs of a URL's query or a form's body.

use crate::layout::Document;

/// What a query may hold beside criteria.
pub const OPTIONS: [&str; 7] = ["as-of", "behind", "format", "limit", "page", "search", "table"];

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Query(pub Vec<(String, String)>);

impl Query {
    pub fn parse(bytes: &[u8]) -> Self {
        Self(form_urlencoded::parse(bytes).into_owned().collect())
    }

    /// Asks for the same figures again, whatever is loaded later and whatever the date is then.
    pub fn reproducing(document: &Document) -> Self {
        let flags = document.criteria.iter().flat_map(|criterion| &criterion.flags);
        let pairs = flags.flat_map(|flag| flag.values.iter().map(|value| (flag.flag.clone(), value.clone())));
        Self(pairs.collect()).with("as-of", document.snapshot)
    }

    pub fn all(&self, name: &str) -> Vec<&str> {
        self.0.iter().filter(|(given, _)| given == name).map(|(_, value)| value.as_str()).collect()
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.all(name).pop()
    }

    pub fn retaining(&self, keep: impl Fn(&str, &str) -> bool) -> Self {
        Self(self.0.iter().filter(|(name, value)| keep(name, value)).cloned().collect())
    }

    pub fn without(&self, names: &[&str]) -> Self {
        self.retaining(|name, _| !names.contains(&name))
    }

    pub fn with(&self, name: &str, value: impl ToString) -> Self {
        let mut query = self.without(&[name]);
        query.0.push((name.into(), value.to_string()));
        query
    }

    pub fn at(&self, path: &str) -> String {
        let encoded = form_urlencoded::Serializer::new(String::new()).extend_pairs(&self.0).finish();
        if encoded.is_empty() { path.into() } else { format!("{path}?{encoded}") }
    }
}
