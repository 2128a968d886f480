//! From YAML text to a [`Node`] tree.

use std::collections::HashMap;
use std::sync::Arc;

use saphyr_parser::{Event, Parser, ScalarStyle, StrInput};

use super::{Content, Entry, Node, Place, Problems, UNREADABLE};
use crate::error::Problem;

const MAX_DEPTH: usize = 64;
/// Aliases count at their full size, since readers walk them each time.
const MAX_NODES: usize = 1_000_000;

/// Parses one document. After a syntax error, which is noted, the result is empty.
pub fn parse(file: &str, text: &str, problems: &Problems) -> Node {
    let start = Place { file: file.into(), line: 1 };
    let mut builder =
        Builder { parser: Parser::new_from_str(text), start: &start, anchors: HashMap::new(), nodes: 0, problems };
    builder.document().unwrap_or_else(|problem| {
        problems.push(problem);
        Node::empty(&Place { line: UNREADABLE, ..start.clone() })
    })
}

struct Builder<'a> {
    parser: Parser<'a, StrInput<'a>>,
    start: &'a Place,
    anchors: HashMap<usize, (Node, usize)>,
    nodes: usize,
    problems: &'a Problems,
}

impl<'a> Builder<'a> {
    fn next(&mut self) -> Result<(Event<'a>, Place), Problem> {
        let place = |line| Place { file: Arc::clone(&self.start.file), line };
        match self.parser.next_event() {
            Some(Ok((event, span))) => Ok((event, place(span.start.line()))),
            Some(Err(error)) => {
                Err(Problem::new(format!("this is not valid YAML: {}", error.info())).at(place(error.marker().line())))
            }
            None => Ok((Event::StreamEnd, self.start.clone())),
        }
    }

    fn document(&mut self) -> Result<Node, Problem> {
        let mut document = Node::empty(self.start);
        loop {
            match self.next()? {
                (Event::StreamEnd, _) => return Ok(document),
                (Event::StreamStart | Event::DocumentStart(_) | Event::DocumentEnd | Event::Nothing, _) => {}
                (event, place) => match self.node(event, place, 0)? {
                    node if node.is_empty() => {}
                    node if document.is_empty() => document = node,
                    node => return Err(Problem::new("a file holds one YAML document only").at(node.place)),
                },
            }
        }
    }

    fn node(&mut self, event: Event<'a>, place: Place, depth: usize) -> Result<Node, Problem> {
        let before = self.nodes;
        self.nodes += 1;
        if depth > MAX_DEPTH || self.nodes > MAX_NODES {
            let limits = format!("the file passes the limit of {MAX_DEPTH} levels or {MAX_NODES} values");
            return Err(Problem::new(limits).at(place));
        }
        let (content, anchor) = match event {
            Event::Scalar(text, ScalarStyle::Plain, anchor, _) if matches!(&*text, "" | "~" | "null") => {
                (Content::Empty, anchor)
            }
            Event::Scalar(text, _, anchor, _) => (Content::Scalar(text.into()), anchor),
            Event::SequenceStart(anchor, _) => (self.list(depth)?, anchor),
            Event::MappingStart(anchor, _) => (self.map(depth)?, anchor),
            Event::Alias(anchor) => {
                let circular = || Problem::new("an alias cannot stand inside its own anchor").at(&place);
                let (node, size) = self.anchors.get(&anchor).ok_or_else(circular)?;
                self.nodes += size;
                return Ok(node.clone());
            }
            _ => return Err(Problem::new("the YAML ends too early").at(place)),
        };
        let node = Node { place, content };
        if anchor != 0 {
            self.anchors.insert(anchor, (node.clone(), self.nodes - before));
        }
        Ok(node)
    }

    fn list(&mut self, depth: usize) -> Result<Content, Problem> {
        let mut items = Vec::new();
        loop {
            match self.next()? {
                (Event::SequenceEnd, _) => return Ok(Content::List(items.into())),
                (event, place) => items.push(self.node(event, place, depth + 1)?),
            }
        }
    }

    fn map(&mut self, depth: usize) -> Result<Content, Problem> {
        let mut entries: Vec<Entry> = Vec::new();
        loop {
            let (key, place): (Arc<str>, _) = match self.next()? {
                (Event::MappingEnd, _) => return Ok(Content::Map(entries.into())),
                (Event::Scalar(key, ..), place) => (key.into(), place),
                (_, place) => return Err(Problem::new("a key must be plain text").at(place)),
            };
            let (event, value_place) = self.next()?;
            let value = self.node(event, value_place, depth + 1)?;
            match entries.iter().find(|entry| entry.key == key) {
                Some(first) => self.problems.add(&place, format!("`{key}` is already on line {}", first.place.line)),
                None => entries.push(Entry { key, place, value }),
            }
        }
    }
}
