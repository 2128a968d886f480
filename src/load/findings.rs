//! What a load has to tell: faults, which keep a row out, and remarks, which do not.

use indexmap::IndexMap;

use crate::error::Problem;
use crate::text::counted;

/// A value in quotes, cut short if it would flood a message.
pub fn quoted(value: &str) -> String {
    match value.char_indices().nth(80) {
        Some((end, _)) => format!("\"{}...\"", &value[..end]),
        None => format!("\"{value}\""),
    }
}

/// One reason why a row cannot be loaded.
#[derive(Debug, Clone, Default)]
pub struct Fault {
    pub column: Option<String>,
    pub value: Option<String>,
    /// With a value, it completes a sentence that starts with that value.
    pub cause: String,
    pub hint: Option<String>,
}

impl Fault {
    pub fn new(cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), ..Self::default() }
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    pub fn column(self, column: &str) -> Self {
        Self { column: Some(column.into()), ..self }
    }

    pub fn value(self, value: &str) -> Self {
        Self { value: Some(value.into()), ..self }
    }

    pub fn sentence(&self) -> String {
        let column = self.column.as_ref().map(|column| format!("{column}: ")).unwrap_or_default();
        let value = self.value.as_ref().map(|value| quoted(value) + " ").unwrap_or_default();
        format!("{column}{value}{}", self.cause)
    }

    pub fn problem(&self) -> Problem {
        Problem::new(self.sentence()).maybe_hint(self.hint.clone())
    }
}

impl From<String> for Fault {
    fn from(cause: String) -> Self {
        Self::new(cause)
    }
}

#[derive(Debug, Clone)]
pub struct BadRow {
    pub line: u64,
    pub original: String,
    pub faults: Vec<Fault>,
}

/// How often something was met, and where first.
#[derive(Debug, Clone, Default)]
pub struct Seen {
    pub count: u64,
    pub line: u64,
    pub example: String,
}

impl Seen {
    #[inline]
    pub fn note(&mut self, line: u64, example: &str) {
        if self.count == 0 {
            (self.line, self.example) = (line, example.into());
        }
        self.count += 1;
    }

    pub fn add(&mut self, later: Self) {
        if self.count == 0 { *self = later } else { self.count += later.count }
    }
}

#[derive(Debug)]
struct Remark {
    file: Option<String>,
    seen: Seen,
    hint: Option<String>,
}

/// Warnings, each said once however many rows and files earn it.
#[derive(Debug, Default)]
pub struct Remarks(IndexMap<String, Remark>);

impl Remarks {
    /// A remark on some rows, if there are any.
    pub fn rows(&mut self, seen: Seen, message: impl FnOnce() -> String, hint: Option<&str>) {
        if seen.count > 0 {
            self.insert(message(), Remark { file: None, seen, hint: hint.map(String::from) });
        }
    }

    /// A remark on a whole file.
    pub fn file(&mut self, message: String, hint: Option<String>) {
        self.insert(message, Remark { file: None, seen: Seen::default(), hint });
    }

    fn insert(&mut self, message: String, remark: Remark) {
        // A file of nothing but unknown names must not fill the memory with them.
        let has_room = self.0.len() < 200;
        match self.0.get_mut(&message) {
            Some(known) => known.seen.count += remark.seen.count,
            None if has_room || remark.seen.count > 0 => drop(self.0.insert(message, remark)),
            None => {}
        }
    }

    pub fn add(&mut self, later: Self, file: Option<&str>) {
        for (message, remark) in later.0 {
            self.insert(message, Remark { file: remark.file.or(file.map(String::from)), ..remark });
        }
    }

    pub fn keep_those_with_hints(&mut self) {
        self.0.retain(|_, remark| remark.hint.is_some());
    }

    pub fn into_problems(self) -> Vec<Problem> {
        let problem = |(message, Remark { file, seen, hint }): (String, Remark)| {
            let file = file.unwrap_or_default();
            if seen.count == 0 {
                return Problem::new(message).at(file).maybe_hint(hint);
            }
            let example =
                if seen.example.is_empty() { String::new() } else { format!(", here {}", quoted(&seen.example)) };
            let message = format!("{message} ({}{example})", counted(seen.count, "row"));
            Problem::new(message).at(format!("{file}:{}", seen.line)).maybe_hint(hint)
        };
        self.0.into_iter().map(problem).collect()
    }
}
