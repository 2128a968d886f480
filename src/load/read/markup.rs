//! XML as a stream of elements, without prefixes. Entities are never expanded or fetched.

use std::io::{self, BufRead, Read};

use quick_xml::XmlVersion;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};

use crate::error::{Error, Problem, Result};
use crate::load::decode::Text;
use crate::load::limits;

pub enum Piece<'a> {
    Open {
        name: &'a str,
        line: u64,
    },
    /// Of the element just opened.
    Attribute {
        name: &'a str,
        value: &'a str,
    },
    /// Declared on the element just opened.
    Namespace(&'a str),
    /// With the element's text, if it has no children.
    Close {
        text: &'a str,
    },
}

/// Hands decoded text to the parser, and keeps count of its lines.
struct Feeder<'a, 'b> {
    source: &'a mut Text<'b>,
    buffer: String,
    at: usize,
    line: u64,
    /// Bytes taken since the parser last gave an event.
    taken: usize,
}

impl BufRead for Feeder<'_, '_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.taken > limits::RECORD_BYTES {
            return Err(io::Error::other(too_long()));
        }
        if self.at == self.buffer.len() {
            self.buffer.clear();
            self.at = 0;
            self.source.fill(&mut self.buffer, 1).map_err(io::Error::other)?;
        }
        Ok(&self.buffer.as_bytes()[self.at..])
    }

    fn consume(&mut self, length: usize) {
        self.line += memchr::memchr_iter(b'\n', &self.buffer.as_bytes()[self.at..self.at + length]).count() as u64;
        self.at += length;
        self.taken += length;
    }
}

impl Read for Feeder<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}

fn too_long() -> Error {
    limits::passed("an XML tag or text", limits::RECORD_BYTES, "bytes").failed()
}

fn malformed(error: impl Into<quick_xml::Error>) -> Error {
    match error.into() {
        quick_xml::Error::Io(error) => match error.get_ref().and_then(|inner| inner.downcast_ref::<Error>()) {
            Some(ours) => ours.clone(),
            None => Error::failed(error.to_string()),
        },
        error => Error::failed(format!("this is not well-formed XML: {error}")),
    }
}

pub fn walk(source: &mut Text, file: &str, visit: &mut dyn FnMut(Piece) -> Result<()>) -> Result<()> {
    let mut parser = quick_xml::Reader::from_reader(Feeder { source, buffer: String::new(), at: 0, line: 1, taken: 0 });
    parser.config_mut().expand_empty_elements = true;
    let mut walk = Walk { visit, depth: 0, text: None };
    let mut bytes = Vec::new();
    loop {
        bytes.clear();
        parser.get_mut().taken = 0;
        let event = parser.read_event_into(&mut bytes).map_err(malformed);
        let (line, at_end) = (parser.get_ref().line, matches!(event, Ok(Event::Eof)));
        event.and_then(|event| walk.take(event, line)).map_err(|error| error.at(format!("{file}:{line}")))?;
        if at_end {
            return Ok(());
        }
    }
}

struct Walk<'a> {
    visit: &'a mut dyn FnMut(Piece) -> Result<()>,
    depth: usize,
    /// Of the open element, until it has a child.
    text: Option<String>,
}

impl Walk<'_> {
    fn take(&mut self, event: Event, line: u64) -> Result<()> {
        match event {
            Event::Start(start) => self.open(&start, line),
            Event::End(_) => {
                self.depth = self.depth.saturating_sub(1);
                (self.visit)(Piece::Close { text: &self.text.take().unwrap_or_default() })
            }
            Event::Text(text) => self.add(&text),
            Event::CData(text) => self.add(&text),
            Event::GeneralRef(name) => match (name.resolve_char_ref().map_err(malformed)?, resolve_xml_entity(&name)) {
                (Some(c), _) => self.add(c.encode_utf8(&mut [0; 4])),
                (_, Some(text)) => self.add(text),
                _ => Err(Error::failed(format!("the entity &{}; is not expanded: only XML's own five are", &*name))),
            },
            Event::DocType(declaration) if declaration.contains("<!") => {
                let problem = Problem::new("the DOCTYPE declares entities or defaults, which are never expanded");
                Err(problem.hint("export the file without them").failed())
            }
            Event::Eof if self.depth > 0 => Err(Error::failed("the file is cut short: it ends inside an element")),
            _ => Ok(()),
        }
    }

    fn add(&mut self, more: &str) -> Result<()> {
        let Some(text) = &mut self.text else { return Ok(()) };
        text.push_str(more);
        if text.len() > limits::RECORD_BYTES { Err(too_long()) } else { Ok(()) }
    }

    fn open(&mut self, start: &BytesStart, line: u64) -> Result<()> {
        self.depth += 1;
        if self.depth > limits::NESTING {
            return Err(limits::passed("the nesting of elements", limits::NESTING, "levels").failed());
        }
        self.text = Some(String::new());
        (self.visit)(Piece::Open { name: start.local_name().as_ref(), line })?;
        for (count, attribute) in start.attributes().enumerate() {
            if count >= limits::COLUMNS {
                return Err(limits::passed("the element", limits::COLUMNS, "attributes").failed());
            }
            let attribute = attribute.map_err(malformed)?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?;
            match attribute.key.as_namespace_binding() {
                Some(_) => (self.visit)(Piece::Namespace(&value))?,
                None => (self.visit)(Piece::Attribute { name: attribute.key.local_name().as_ref(), value: &value })?,
            }
        }
        Ok(())
    }
}

/// Every namespace that a file declares, wherever in its envelope.
pub fn namespaces(source: &mut Text, file: &str) -> Result<Vec<String>> {
    let mut found = indexmap::IndexSet::new();
    walk(source, file, &mut |piece| {
        if let Piece::Namespace(namespace) = piece {
            found.insert(namespace.to_string());
        }
        if found.len() > limits::COLUMNS {
            Err(limits::passed("the file", limits::COLUMNS, "namespaces").failed())
        } else {
            Ok(())
        }
    })?;
    Ok(found.into_iter().collect())
}
