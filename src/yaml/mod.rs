//! YAML as a tree that remembers its lines, and a reader that collects every mistake in it.
//!
//! Scalars stay text until a definition asks for something else, so `0004` and `NO` are what they say.
//!
//! ```text
//! let problems = Problems::default();
//! let node = yaml::parse("jobs.yaml", text, &problems);
//! let fields = node.fields(&["name", "cron"], &problems);
//! let name = fields.required_text("name");
//! problems.finish()?;
//! ```

mod fields;
mod parse;

use std::cell::RefCell;
use std::fmt;
use std::sync::Arc;

pub use fields::Fields;
pub use parse::parse;

use crate::error::{Error, Problem, Result};
use crate::text::suggest;

/// The line of a file that could not be parsed. What it then seems to lack is no further mistake.
const UNREADABLE: usize = 0;

/// A line of a file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Place {
    pub file: Arc<str>,
    pub line: usize,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

/// The mistakes found so far. Readers note one and carry on, so that all show at once.
#[derive(Debug, Default)]
pub struct Problems(RefCell<Vec<Problem>>);

impl Problems {
    pub fn push(&self, problem: Problem) {
        let mut problems = self.0.borrow_mut();
        // A mistake in a shared definition is met once for each use of it.
        if !problems.contains(&problem) {
            problems.push(problem);
        }
    }

    pub fn add(&self, place: &Place, message: impl Into<String>) {
        if place.line != UNREADABLE {
            self.push(Problem::new(message).at(place));
        }
    }

    /// Notes that `name` is no known `what`, with the nearest one that is.
    pub fn unknown<'a>(&self, place: &Place, what: &str, name: &str, known: impl IntoIterator<Item = &'a str>) {
        self.push(Problem::new(format!("unknown {what} `{name}`")).at(place).maybe_hint(suggest(name, known)));
    }

    /// Keeps the value of `result`, or notes its problems.
    pub fn keep<T>(&self, result: Result<T>) -> Option<T> {
        result.map_err(|error| error.problems().iter().for_each(|problem| self.push(problem.clone()))).ok()
    }

    pub fn is_empty(&self) -> bool {
        self.0.borrow().is_empty()
    }

    /// Fails with every problem noted, by file and line.
    pub fn finish(self) -> Result<()> {
        let mut problems = self.0.into_inner();
        problems.sort_by_cached_key(|problem| {
            let place = problem.place.clone().unwrap_or_default();
            let numbered = place.rsplit_once(':').and_then(|(file, line)| Some((file.to_string(), line.parse().ok()?)));
            numbered.unwrap_or((place, 0_usize))
        });
        if problems.is_empty() { Ok(()) } else { Err(Error::failures(problems)) }
    }
}

/// A YAML value and its place.
#[derive(Debug, Clone)]
pub struct Node {
    pub place: Place,
    pub content: Content,
}

#[derive(Debug, Clone)]
pub enum Content {
    Empty,
    Scalar(Arc<str>),
    List(Arc<[Node]>),
    Map(Arc<[Entry]>),
}

/// One key of a map.
#[derive(Debug, Clone)]
pub struct Entry {
    pub key: Arc<str>,
    pub place: Place,
    pub value: Node,
}

impl Node {
    pub fn empty(place: &Place) -> Self {
        Self { place: place.clone(), content: Content::Empty }
    }

    pub fn is_empty(&self) -> bool {
        matches!(self.content, Content::Empty)
    }

    pub fn is_map(&self) -> bool {
        matches!(self.content, Content::Map(_))
    }

    pub fn as_scalar(&self) -> Option<&str> {
        if let Content::Scalar(text) = &self.content { Some(text) } else { None }
    }

    /// The value of a key, unless it is absent or empty.
    pub fn get(&self, key: &str) -> Option<&Node> {
        let Content::Map(entries) = &self.content else { return None };
        entries.iter().find(|entry| &*entry.key == key).map(|entry| &entry.value).filter(|value| !value.is_empty())
    }

    pub fn text(&self, problems: &Problems) -> Option<&str> {
        let text = self.as_scalar();
        if text.is_none() {
            let hint = "put text in quotes if it holds a comma, a colon or a bracket";
            problems.push(Problem::new("expected a single value here").at(&self.place).hint(hint));
        }
        text
    }

    /// Reads a scalar as a `T`, which `what` describes: "a whole number".
    pub fn parsed<T: std::str::FromStr>(&self, what: &str, problems: &Problems) -> Option<T> {
        let text = self.text(problems)?;
        text.parse().map_err(|_| problems.add(&self.place, format!("`{text}` is not {what}"))).ok()
    }

    /// Reads one of the given words.
    pub fn choice<T: Copy>(&self, what: &str, choices: &[(&str, T)], problems: &Problems) -> Option<T> {
        let text = self.text(problems)?;
        let found = choices.iter().find(|(word, _)| *word == text).map(|(_, choice)| *choice);
        if found.is_none() {
            problems.unknown(&self.place, what, text, choices.iter().map(|(word, _)| *word));
        }
        found
    }

    /// The items of a list. Any other value counts as a list of one.
    pub fn items(&self) -> &[Node] {
        match &self.content {
            Content::Empty => &[],
            Content::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn texts(&self, problems: &Problems) -> Vec<String> {
        self.items().iter().filter_map(|item| item.text(problems)).map(String::from).collect()
    }

    pub fn entries(&self, problems: &Problems) -> &[Entry] {
        match &self.content {
            Content::Map(entries) => entries,
            Content::Empty => &[],
            _ => {
                problems.add(&self.place, "expected `key: value` pairs here");
                &[]
            }
        }
    }

    /// Reads a map whose keys must be among `allowed`.
    pub fn fields<'a>(&'a self, allowed: &[&str], problems: &'a Problems) -> Fields<'a> {
        for entry in self.entries(problems) {
            if !allowed.contains(&&*entry.key) {
                problems.unknown(&entry.place, "key", &entry.key, allowed.iter().copied());
            }
        }
        Fields::new(self, problems)
    }

    /// `self` with `changes` laid over it. Maps merge key by key, where an empty value removes
    /// the key; anything else is replaced.
    pub fn overlaid(&self, changes: &Node) -> Node {
        let (Content::Map(base), Content::Map(changed)) = (&self.content, &changes.content) else {
            return if changes.is_empty() { self.clone() } else { changes.clone() };
        };
        let mut merged = base.to_vec();
        for change in changed.iter() {
            match merged.iter().position(|entry| entry.key == change.key) {
                Some(at) if change.value.is_empty() => drop(merged.remove(at)),
                Some(at) => merged[at].value = merged[at].value.overlaid(&change.value),
                None => merged.push(change.clone()),
            }
        }
        Node { place: changes.place.clone(), content: Content::Map(merged.into()) }
    }

    pub fn without(&self, key: &str) -> Node {
        let Content::Map(entries) = &self.content else { return self.clone() };
        let kept = entries.iter().filter(|entry| &*entry.key != key).cloned().collect();
        Node { place: self.place.clone(), content: Content::Map(kept) }
    }
}
