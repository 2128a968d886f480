//! A mapping file, read only as far as it takes to tell which files it is for.

use std::path::Path;

use itertools::Itertools;

use super::pattern::Pattern;
use crate::error::{At, Result};
use crate::pack::{Name, Pack};
use crate::yaml::{self, Node, Problems};

pub struct Offer {
    pub name: String,
    pub node: Node,
    pub files: Vec<Pattern>,
    namespaces: Vec<Pattern>,
}

impl Offer {
    /// The pack's mappings. Its own hide inherited ones of the same name.
    pub fn all_in(pack: &Pack, problems: &Problems) -> Vec<Self> {
        let files = pack.mapping_files().into_iter().unique_by(|file| file.stem().to_string());
        files
            .map(|file| Self::new(file.stem(), &yaml::parse(&file.shown, &file.text(), problems), pack, problems))
            .collect()
    }

    /// The YAML of a mapping outside any pack.
    pub fn parse_file(path: &Path) -> Result<Node> {
        let (bytes, problems) = (std::fs::read(path).at(path.display())?, Problems::default());
        let node = yaml::parse(&path.display().to_string(), &crate::text::decode(&bytes), &problems);
        problems.finish().map(|()| node)
    }

    pub fn new(name: &str, node: &Node, pack: &Pack, problems: &Problems) -> Self {
        let node = with_base(node, pack, &[], problems);
        let patterns = |key| {
            node.get(key).map_or(&[][..], Node::items).iter().filter_map(|node| Pattern::read(node, problems)).collect()
        };
        Self { name: name.into(), files: patterns("files"), namespaces: patterns("namespace"), node }
    }

    pub fn tables(&self) -> Vec<String> {
        tables_in(&self.node)
    }

    pub fn is_xml(&self) -> bool {
        self.node.get("format").and_then(Node::as_scalar) == Some("xml")
    }

    pub fn has_namespaces(&self) -> bool {
        !self.namespaces.is_empty()
    }

    pub fn takes_name(&self, name: &str) -> bool {
        self.files.iter().any(|pattern| pattern.matches(name))
    }

    pub fn takes_namespace(&self, namespace: &str) -> bool {
        self.namespaces.iter().any(|pattern| pattern.matches(namespace))
    }
}

pub fn tables_in(mapping: &Node) -> Vec<String> {
    let ignored = Problems::default();
    let records = mapping.get("records").map_or(&[][..], |records| records.entries(&ignored));
    let nodes = std::iter::once(mapping).chain(records.iter().map(|entry| &entry.value));
    nodes.filter_map(|node| node.get("table")?.as_scalar()).map(String::from).collect()
}

/// The mapping laid over the one that it is `like`, but for the files that the other is for.
fn with_base(node: &Node, pack: &Pack, used: &[String], problems: &Problems) -> Node {
    let Some(Name { text: name, place }) = node.get("like").and_then(|node| Name::read(node, problems)) else {
        return node.clone();
    };
    let files = pack.mapping_files();
    let is_free = |shown: &String| **shown != *place.file && !used.contains(shown);
    let Some(file) = files.iter().find(|file| file.stem() == name && is_free(&file.shown)) else {
        problems.unknown(
            &place,
            "mapping",
            &name,
            files.iter().filter(|file| is_free(&file.shown)).map(|file| file.stem()),
        );
        return node.clone();
    };
    let used = [used, &[place.file.to_string()]].concat();
    let base = with_base(&yaml::parse(&file.shown, &file.text(), problems), pack, &used, problems);
    base.without("files").without("namespace").overlaid(node)
}
