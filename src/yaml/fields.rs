//! Typed access to the keys of one YAML map.

use super::{Entry, Node, Place, Problems};

/// A map whose keys were checked. A wrong or missing value is noted and reads as absent.
pub struct Fields<'a> {
    node: &'a Node,
    problems: &'a Problems,
}

impl<'a> Fields<'a> {
    pub(super) fn new(node: &'a Node, problems: &'a Problems) -> Self {
        Self { node, problems }
    }

    pub fn place(&self) -> &'a Place {
        &self.node.place
    }

    pub fn get(&self, key: &str) -> Option<&'a Node> {
        self.node.get(key)
    }

    /// Whether the key is there with nothing after it.
    pub fn is_blank(&self, key: &str) -> bool {
        self.node.entries(self.problems).iter().any(|entry| &*entry.key == key && entry.value.is_empty())
    }

    pub fn required(&self, key: &str) -> Option<&'a Node> {
        let found = self.get(key);
        if found.is_none() {
            self.problems.add(self.place(), format!("`{key}` is missing"));
        }
        found
    }

    pub fn text(&self, key: &str) -> Option<String> {
        self.get(key)?.text(self.problems).map(String::from)
    }

    pub fn required_text(&self, key: &str) -> Option<String> {
        self.required(key)?.text(self.problems).map(String::from)
    }

    pub fn texts(&self, key: &str) -> Vec<String> {
        self.get(key).map(|node| node.texts(self.problems)).unwrap_or_default()
    }

    /// `true` or `false`; false when absent.
    pub fn flag(&self, key: &str) -> bool {
        let read = |node: &Node| match node.as_scalar().map(str::to_ascii_lowercase).as_deref() {
            Some("true" | "yes") => Some(true),
            Some("false" | "no") => Some(false),
            _ => node.parsed("true or false", self.problems),
        };
        self.get(key).and_then(read).unwrap_or(false)
    }

    pub fn number<T: std::str::FromStr>(&self, key: &str) -> Option<T> {
        self.get(key)?.parsed("a whole number in range", self.problems)
    }

    pub fn items(&self, key: &str) -> &'a [Node] {
        self.get(key).map_or(&[], Node::items)
    }

    pub fn entries(&self, key: &str) -> &'a [Entry] {
        self.get(key).map_or(&[], |node| node.entries(self.problems))
    }
}
