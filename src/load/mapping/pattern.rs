//! Patterns for file names and lines: `*` and `?` match anything, and `{name}` keeps what it matches.

use regex::{Regex, RegexBuilder};

use crate::yaml::{Node, Problems};

#[derive(Debug, Clone)]
pub struct Pattern(Regex);

impl Pattern {
    pub fn read(node: &Node, problems: &Problems) -> Option<Self> {
        let text = node.text(problems)?;
        let regex = as_regex(text).and_then(|regex| RegexBuilder::new(&regex).case_insensitive(true).build().ok());
        if regex.is_none() {
            problems
                .add(&node.place, format!("in `{text}`, each name must be written once, as {{name}} or {{name:8}}"));
        }
        regex.map(Self)
    }

    pub fn matches(&self, text: &str) -> bool {
        self.0.is_match(text)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.capture_names().flatten()
    }

    pub fn capture<'a>(&self, text: &'a str, name: &str) -> Option<&'a str> {
        Some(self.0.captures(text)?.name(name)?.as_str())
    }
}

fn as_regex(mut pattern: &str) -> Option<String> {
    let mut regex = String::from("^");
    while let Some(c) = pattern.chars().next() {
        pattern = &pattern[c.len_utf8()..];
        match c {
            '*' => regex.push_str(".*?"),
            '?' => regex.push('.'),
            ' ' => regex.push_str(" +"),
            '{' => {
                let (inside, rest) = pattern.split_once('}')?;
                let (name, repeat) = match inside.split_once(':') {
                    Some((name, length)) => (name, format!("{{{}}}", length.parse::<u8>().ok()?)),
                    None => (inside, "+?".into()),
                };
                name.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_').then_some(())?;
                regex.push_str(&format!("(?<{name}>.{repeat})"));
                pattern = rest;
            }
            _ => regex.push_str(&regex::escape(&c.to_string())),
        }
    }
    Some(regex + "$")
}

/// Elements from a record to one of its values: `../Acct/Id`, `Amt/@Ccy`. Prefixes play no part.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct XmlPath {
    /// Levels up from the record, before `steps` lead down.
    pub up: usize,
    /// The last may be `@attribute`; any may be `*`.
    pub steps: Vec<String>,
}

impl XmlPath {
    pub fn read(node: &Node, problems: &Problems) -> Option<Self> {
        let text = node.text(problems)?;
        let parts: Vec<&str> = text.split('/').filter(|part| !matches!(*part, "" | ".")).collect();
        let up = parts.iter().take_while(|part| **part == "..").count();
        let steps: Vec<String> = parts[up..].iter().map(|step| step.to_string()).collect();
        let is_name = |step: &str| {
            step == "*" || (step != ".." && step.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c)))
        };
        let (last, before) = steps.split_last().map_or(("", &[][..]), |(last, before)| (last, before));
        if before.iter().all(|step| is_name(step)) && is_name(last.strip_prefix('@').unwrap_or(last)) {
            return Some(Self { up, steps });
        }
        problems.add(&node.place, format!("`{text}` is not a path such as ../Acct/Id or Amt/@Ccy, without prefixes"));
        None
    }

    /// Whether the open elements end with these steps.
    pub fn ends(&self, open: &[String]) -> bool {
        open.len() >= self.steps.len()
            && self
                .steps
                .iter()
                .rev()
                .zip(open.iter().rev())
                .all(|(step, name)| step == name || (step == "*" && !name.starts_with('@')))
    }
}
