//! XML records by path. Only the values that the mapping names are kept, each with the open element
//! from which its path starts, so memory does not grow with the file.

use itertools::Itertools;

use super::Reader;
use super::assembly::Assembly;
use super::markup::{self, Piece};
use crate::error::{Problem, Result};
use crate::load::decode::Text;
use crate::load::grid::{Kind, trim};
use crate::load::mapping::{Field, Mapping, Shape, Source, XmlPath};

#[derive(Debug, Clone, Default)]
enum Slot {
    #[default]
    Empty,
    /// A record has looked for it in vain.
    Missed,
    One(String),
    /// The first of several different values.
    Many(String),
}

/// An open element, and the values under it so far: one slot for each path, once any is filled.
struct Frame {
    line: u64,
    slots: Vec<Slot>,
}

struct Collector<'a> {
    mapping: &'a Mapping,
    /// Each different way down that the mapping has.
    paths: Vec<&'a XmlPath>,
    names: Vec<String>,
    frames: Vec<Frame>,
}

fn paths_of(field: &Field) -> &[XmlPath] {
    if let Source::Paths(paths) = &field.source { paths } else { &[] }
}

impl Reader<'_> {
    pub fn xml(&mut self, source: &mut Text) -> Result<()> {
        let (mapping, file) = (self.mapping, self.file);
        let paths = mapping.records.iter().flat_map(|record| &record.fields).flat_map(paths_of);
        let paths = paths.unique_by(|path| &path.steps).collect();
        let mut collector = Collector { mapping, paths, names: Vec::new(), frames: Vec::new() };
        let mut assembly = Assembly::new(mapping);
        markup::walk(source, file, &mut |piece| {
            collector.take(piece, &mut assembly)?;
            assembly.flush(self, false)
        })?;
        assembly.flush(self, true)
    }
}

impl Collector<'_> {
    fn take(&mut self, piece: Piece, assembly: &mut Assembly) -> Result<()> {
        match piece {
            Piece::Open { name, line } => {
                self.names.push(name.into());
                self.frames.push(Frame { line, slots: Vec::new() });
            }
            Piece::Attribute { name, value } => {
                self.names.push(format!("@{name}"));
                self.keep(value)?;
                self.names.pop();
            }
            Piece::Namespace(_) => {}
            Piece::Close { text } => {
                self.keep(text)?;
                self.finish_records(assembly);
                self.names.pop();
                self.frames.pop();
            }
        }
        Ok(())
    }

    fn slot(&mut self, depth: usize, path: usize) -> Option<&mut Slot> {
        let slots = &mut self.frames.get_mut(depth.checked_sub(1)?)?.slots;
        slots.resize(self.paths.len(), Slot::Empty);
        slots.get_mut(path)
    }

    fn keep(&mut self, value: &str) -> Result<()> {
        let value = trim(value);
        for at in (0..self.paths.len()).filter(|_| !value.is_empty()) {
            let path = self.paths[at];
            if !path.ends(&self.names) {
                continue;
            }
            let Some(slot) = self.slot(self.names.len() - path.steps.len(), at) else { continue };
            *slot = match std::mem::take(slot) {
                Slot::Empty => Slot::One(value.into()),
                Slot::One(first) if first == value => Slot::One(first),
                Slot::One(first) | Slot::Many(first) => Slot::Many(first),
                Slot::Missed => {
                    let problem =
                        Problem::new(format!("{} comes after the records that need it", path.steps.join("/")));
                    return Err(problem.hint("a record can use only what stands before it or inside it").failed());
                }
            };
        }
        Ok(())
    }

    /// Adds the closing element as each kind of record that it is.
    fn finish_records(&mut self, assembly: &mut Assembly) {
        for (kind, record) in self.mapping.records.iter().enumerate() {
            if matches!(&record.shape, Shape::Xml(path) if path.ends(&self.names)) {
                let values = record.fields.iter().map(|field| self.value(field)).collect_vec();
                let line = self.frames.last().map_or(0, |frame| frame.line);
                assembly.add(kind, line, None, |at| values[at].as_ref().map(|(text, kind)| (text.as_str(), *kind)));
            }
        }
    }

    fn value(&mut self, field: &Field) -> Option<(String, Kind)> {
        for path in paths_of(field) {
            let at = self.paths.iter().position(|known| known.steps == path.steps)?;
            match self.slot(self.frames.len().saturating_sub(path.up), at) {
                Some(Slot::One(text)) => return Some((text.clone(), Kind::Text)),
                Some(Slot::Many(text)) if field.takes_first => return Some((text.clone(), Kind::Text)),
                Some(Slot::Many(_)) => {
                    return Some((format!("{} has several values", path.steps.join("/")), Kind::Broken));
                }
                Some(slot) if path.up > 0 => *slot = Slot::Missed,
                _ => {}
            }
        }
        field.is_in_record().then(Default::default)
    }
}
