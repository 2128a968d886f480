//! What a pack names once and shares, and the devices that reuse it: sets, `like`, and changes in place.

use std::sync::Arc;

use indexmap::IndexMap;

use super::function::Function;
use super::{CodeList, Column, Name, column};
use crate::yaml::{Node, Place, Problems};

pub const KINDS: [&str; 9] =
    ["codes", "types", "columns", "criteria", "measures", "functions", "sets", "templates", "rollups"];

/// Deeper than any honest chain of `like` or of sets, so reaching it means a circle.
const MAX_CHAIN: usize = 12;

pub type Definitions = IndexMap<String, Node>;

#[derive(Debug, Default)]
pub struct Vocabulary {
    pub codes: IndexMap<String, Arc<CodeList>>,
    pub types: Definitions,
    pub columns: IndexMap<String, Arc<Column>>,
    pub criteria: Definitions,
    pub measures: Definitions,
    pub functions: Vec<Function>,
    pub rollups: Definitions,
    pub report_order: Vec<String>,
    sets: Definitions,
    templates: Definitions,
}

/// One item of a list of definitions: a name, and any changes made in place.
pub struct Use {
    pub name: String,
    pub place: Place,
    pub changes: Node,
}

impl Vocabulary {
    pub fn read(roots: &[Node], parent: Option<&Self>, problems: &Problems) -> Self {
        let none = Self::default();
        let parent = parent.unwrap_or(&none);
        let gather = |kind: &str, inherited: &Definitions| {
            let mut own = Definitions::new();
            for entry in roots.iter().filter_map(|root| root.get(kind)).flat_map(|node| node.entries(problems)) {
                if let Some(first) = own.insert(entry.key.to_string(), entry.value.clone()) {
                    problems.add(&entry.place, format!("`{}` is already defined at {}", entry.key, first.place));
                }
            }
            inherited.clone().into_iter().chain(own).collect::<Definitions>()
        };
        let functions = gather("functions", &Definitions::new());
        let functions = functions.iter().filter_map(|(name, node)| Function::read(name, node, problems));
        let mut vocabulary = Self {
            codes: parent.codes.clone(),
            types: gather("types", &parent.types),
            columns: parent.columns.clone(),
            criteria: gather("criteria", &parent.criteria),
            measures: gather("measures", &parent.measures),
            functions: functions.chain(parent.functions.clone()).collect(),
            rollups: gather("rollups", &parent.rollups),
            report_order: Vec::new(),
            sets: gather("sets", &parent.sets),
            templates: gather("templates", &parent.templates),
        };
        let codes = gather("codes", &Definitions::new());
        for (name, node) in &codes {
            let node = vocabulary.resolve(node, |name| codes.get(name).cloned(), problems);
            vocabulary.codes.insert(name.clone(), Arc::new(CodeList::read(&node, problems)));
        }
        let columns = gather("columns", &Definitions::new());
        for (name, node) in &columns {
            let node =
                vocabulary.resolve(node, |name| columns.get(name).cloned().or(vocabulary.column_node(name)), problems);
            let column = column::read(name, &node, &vocabulary, problems);
            vocabulary.columns.insert(name.clone(), column);
        }
        vocabulary
    }

    pub fn column_node(&self, name: &str) -> Option<Node> {
        self.columns.get(name).map(|column| column.node.clone())
    }

    /// Follows `like`, to a definition that `sibling` finds or else to a template.
    pub fn resolve(&self, node: &Node, sibling: impl Fn(&str) -> Option<Node>, problems: &Problems) -> Node {
        let mut chain = vec![node.clone()];
        while let Some(like) = chain.last().and_then(|last| last.get("like")).cloned() {
            let Some(name) = like.text(problems) else { break };
            if chain.len() > MAX_CHAIN {
                problems.add(&like.place, format!("`like: {name}` goes round in a circle"));
                break;
            }
            match self.templates.get(name).cloned().or_else(|| sibling(name)) {
                Some(base) => chain.push(base),
                None => {
                    let hint = crate::text::nearest(name, self.templates.keys().map(String::as_str));
                    problems.unknown(&like.place, "definition or template", name, hint);
                    break;
                }
            }
        }
        let merged = chain.iter().rev().cloned().reduce(|base, changes| base.overlaid(&changes));
        merged.unwrap_or_else(|| node.clone()).without("like")
    }

    /// A shared definition with `changes` made in place, or `changes` alone where there is none.
    pub fn definition(&self, what: &str, shared: &Definitions, used: &Use, problems: &Problems) -> Option<Node> {
        let resolve = |node| self.resolve(node, |name| shared.get(name).cloned(), problems);
        match shared.get(&used.name) {
            Some(base) if used.changes.get("like").is_none() => Some(resolve(base).overlaid(&used.changes)),
            None if used.changes.is_empty() => {
                problems.unknown(&used.place, what, &used.name, self.with_sets(shared.keys()));
                None
            }
            _ => Some(resolve(&used.changes)),
        }
    }

    pub fn with_sets<'a>(&'a self, names: impl Iterator<Item = &'a String>) -> impl Iterator<Item = &'a str> {
        names.chain(self.sets.keys()).map(String::as_str)
    }

    /// The items of a list, with each set's name replaced by its items.
    pub fn items(&self, list: Option<&Node>, problems: &Problems) -> Vec<Node> {
        let mut items = Vec::new();
        self.splice(list.map_or(&[], Node::items), &mut Vec::new(), &mut items, problems);
        items
    }

    fn splice<'a>(&'a self, list: &'a [Node], open: &mut Vec<&'a str>, items: &mut Vec<Node>, problems: &Problems) {
        for item in list {
            match item.as_scalar().and_then(|name| self.sets.get_key_value(name)) {
                Some((name, _)) if open.contains(&name.as_str()) || open.len() > MAX_CHAIN => {
                    problems.add(&item.place, format!("the set `{name}` holds itself"));
                }
                Some((name, set)) => {
                    open.push(name);
                    self.splice(set.items(), open, items, problems);
                    open.pop();
                }
                None => items.push(item.clone()),
            }
        }
    }

    pub fn names(&self, list: Option<&Node>, problems: &Problems) -> Vec<Name> {
        self.items(list, problems).iter().filter_map(|item| Name::read(item, problems)).collect()
    }

    /// Reads a list of `name` and `name: {changes}` items, or one map of the latter.
    pub fn uses(&self, list: Option<&Node>, problems: &Problems) -> Vec<Use> {
        let mut uses: Vec<Use> = Vec::new();
        let mut add = |name: &str, place: &Place, changes| {
            if uses.iter().any(|used| used.name == name) {
                problems.add(place, format!("`{name}` is in this list twice"));
            } else {
                uses.push(Use { name: name.into(), place: place.clone(), changes });
            }
        };
        for item in self.items(list, problems) {
            match item.as_scalar() {
                Some(name) => add(name, &item.place, Node::empty(&item.place)),
                None => {
                    item.entries(problems).iter().for_each(|entry| add(&entry.key, &entry.place, entry.value.clone()))
                }
            }
        }
        uses
    }
}
