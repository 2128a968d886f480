//! The summary shape: tables of row keys, column groups, measures and totals.

use std::sync::Arc;

use indexmap::IndexMap;
use itertools::Itertools;

use super::vocabulary::Use;
use super::{Column, Condition, Criterion, Form, Measure, Name, Pack, check_name, measure};
use crate::value::Value;
use crate::yaml::{Entry, Fields, Node, Place, Problems};

const FIGURE_KEYS: [&str; 13] = [
    "title",
    "where",
    "period",
    "rows",
    "always",
    "order",
    "subtotals",
    "subtotal_labels",
    "spread",
    "columns",
    "under",
    "across",
    "measures",
];

#[derive(Debug)]
pub struct Summary {
    pub tables: Vec<SummaryTable>,
    /// Lists the rows behind a figure.
    pub behind: Option<super::Listing>,
    pub charts: Vec<super::Chart>,
}

#[derive(Debug)]
pub struct SummaryTable {
    pub id: String,
    pub place: Place,
    pub title: String,
    pub content: Content,
}

#[derive(Debug)]
pub enum Content {
    Figures(Box<Figures>),
    /// One earlier table less another, by their positions.
    Change {
        from: usize,
        to: usize,
        percent: bool,
    },
}

#[derive(Debug)]
pub struct Figures {
    pub condition: Condition,
    /// The period criterion that this table alone uses.
    pub period: Option<String>,
    pub keys: Vec<Key>,
    pub always: Vec<Vec<Value>>,
    /// The positions of the keys that each kind of subtotal keeps.
    pub subtotals: Vec<Vec<usize>>,
    pub blocks: Vec<Block>,
    /// The position of the key whose codes are each filled from their own measure.
    pub spread: Option<(usize, IndexMap<String, Arc<Measure>>)>,
}

/// A column that rows or column groups are split by.
#[derive(Debug, Clone)]
pub struct Key {
    pub id: String,
    pub source: Name,
    pub column: Arc<Column>,
    /// These values come first, in this order.
    pub order: Vec<Value>,
    /// What people call a subtotal on it, with `{}` for its value.
    pub subtotal_label: Option<String>,
}

#[derive(Debug)]
pub struct Block {
    /// The id and label of a fixed group.
    pub under: Option<(String, String)>,
    pub across: Vec<Across>,
    pub measures: Vec<Arc<Measure>>,
}

#[derive(Debug)]
pub struct Across {
    /// The values in its `order` always get a group.
    pub key: Key,
    pub total: bool,
}

impl Summary {
    pub fn figures(&self) -> impl Iterator<Item = &Figures> {
        self.tables.iter().filter_map(|table| match &table.content {
            Content::Figures(figures) => Some(figures.as_ref()),
            Content::Change { .. } => None,
        })
    }

    /// Whether every column group lists its values, so that its columns are there whatever the data.
    pub fn has_fixed_columns(&self) -> bool {
        let mut across = self.figures().flat_map(|figures| &figures.blocks).flat_map(|block| &block.across);
        across.all(|across| !across.key.order.is_empty())
    }
}

/// What the tables of one report are read against.
pub(super) struct Reader<'a> {
    pub pack: &'a Pack,
    pub from: &'a str,
    pub title: &'a str,
    pub criteria: &'a [Criterion],
    pub problems: &'a Problems,
}

impl Reader<'_> {
    pub fn tables(&self, all: &Node) -> Vec<SummaryTable> {
        let entries = all.entries(self.problems);
        let mut tables: Vec<SummaryTable> = Vec::new();
        for entry in entries {
            check_name(&entry.key, &entry.place, self.problems);
            let node = self.pack.vocabulary.resolve(&entry.value, |id| all.get(id).cloned(), self.problems);
            let is_change = node.get("change").is_some();
            let fields =
                node.fields(if is_change { &["title", "change", "percent"] } else { &FIGURE_KEYS }, self.problems);
            let content = if is_change {
                self.change(&fields, &tables)
            } else {
                Some(Content::Figures(self.figures(&fields).into()))
            };
            let alone = entries.len() == 1;
            let default_title = || if alone { self.title.into() } else { crate::text::label_from_name(&entry.key) };
            let title = fields.text("title").unwrap_or_else(default_title);
            let (id, place) = (entry.key.to_string(), entry.place.clone());
            tables.extend(content.map(|content| SummaryTable { id, place, title, content }));
        }
        tables
    }

    fn change(&self, fields: &Fields, earlier: &[SummaryTable]) -> Option<Content> {
        let compared = |name: &Name| {
            let found = earlier.iter().enumerate().find_map(|(position, table)| match &table.content {
                Content::Figures(figures) if table.id == name.text => Some((position, figures.as_ref())),
                _ => None,
            });
            if found.is_none() {
                let ids = earlier.iter().map(|table| table.id.as_str());
                self.problems.unknown(&name.place, "earlier table of figures", &name.text, ids);
            }
            found
        };
        let outline = |figures: &Figures| {
            let block = |block: &Block| {
                let across = block.across.iter().map(|across| (across.key.id.clone(), across.total)).collect_vec();
                (block.under.clone(), across, block.measures.iter().map(|measure| measure.id.clone()).collect_vec())
            };
            let keys = figures.keys.iter().map(|key| key.id.clone()).collect_vec();
            (keys, figures.subtotals.clone(), figures.blocks.iter().map(block).collect_vec())
        };
        let names = self.pack.vocabulary.names(fields.get("change"), self.problems);
        let [from, to] = &names[..] else {
            self.problems.add(fields.place(), "`change` takes two tables: [earlier, later]");
            return None;
        };
        let ((from, earlier), (to, later)) = compared(from).zip(compared(to))?;
        if outline(earlier) != outline(later) {
            self.problems.add(fields.place(), "compared tables must have the same rows, subtotals and columns");
            return None;
        }
        Some(Content::Change { from, to, percent: fields.flag("percent") })
    }

    fn figures(&self, fields: &Fields) -> Figures {
        let (vocabulary, problems) = (&self.pack.vocabulary, self.problems);
        let mut keys = vocabulary.uses(fields.get("rows"), problems).iter().map(|used| self.key(used)).collect_vec();
        for entry in fields.entries("order") {
            if let Some(at) = self.position(&keys, &entry.key, &entry.place) {
                keys[at].order = self.values(&keys[at], &entry.value);
            }
        }
        for entry in fields.entries("subtotal_labels") {
            if let Some(at) = self.position(&keys, &entry.key, &entry.place) {
                keys[at].subtotal_label = entry.value.text(problems).map(String::from);
            }
        }
        let subtotal = |node: &Node| {
            let position = |name: Name| self.position(&keys, &name.text, &name.place);
            let kept =
                vocabulary.names(Some(node), problems).into_iter().filter_map(position).sorted().dedup().collect_vec();
            if kept.len() == keys.len() {
                problems.add(&node.place, "a subtotal on every key would only repeat the rows");
            }
            kept
        };
        let blocks = match fields.get("columns") {
            Some(list) => {
                if let Some(stray) = ["under", "across", "measures"].iter().find_map(|key| fields.get(key)) {
                    problems.add(&stray.place, "with `columns`, this belongs in one of its blocks");
                }
                let block = |node: &Node| {
                    let node = vocabulary.resolve(node, |_| None, problems);
                    self.block(&node.fields(&["under", "across", "measures"], problems))
                };
                vocabulary.items(Some(list), problems).iter().map(block).collect()
            }
            None => vec![self.block(fields)],
        };
        let always = vocabulary.items(fields.get("always"), problems);
        Figures {
            condition: Condition::read(fields.get("where"), problems),
            period: fields.get("period").and_then(|node| self.period(node)),
            always: always.iter().flat_map(|node| self.combinations(&keys, node)).collect(),
            subtotals: fields
                .items("subtotals")
                .iter()
                .map(subtotal)
                .filter(|kept| !kept.is_empty())
                .unique()
                .collect(),
            spread: fields.get("spread").and_then(|node| self.spread(node, &keys, &blocks)),
            blocks,
            keys,
        }
    }

    fn key(&self, used: &Use) -> Key {
        check_name(&used.name, &used.place, self.problems);
        let own = Name { text: used.name.clone(), place: used.place.clone() };
        let source = used.changes.get("column").and_then(|node| Name::read(node, self.problems)).unwrap_or(own);
        let column = self.pack.column_with(self.from, &source.text, &used.changes.without("column"), self.problems);
        let listed = column.codes.iter().filter(|list| list.ordered).flat_map(|list| list.codes());
        let order = listed.map(|code| Value::Text(code.into())).collect();
        Key { id: used.name.clone(), source, column, order, subtotal_label: None }
    }

    fn position(&self, keys: &[Key], id: &str, place: &Place) -> Option<usize> {
        let found = keys.iter().position(|key| key.id == id);
        if found.is_none() {
            self.problems.unknown(place, "row key", id, keys.iter().map(|key| key.id.as_str()));
        }
        found
    }

    fn values(&self, key: &Key, list: &Node) -> Vec<Value> {
        let value = |name: Name| {
            let complain = |cause| self.problems.add(&name.place, format!("`{}` {cause}", name.text));
            key.column.parse(&name.text, self.pack.time_zone).map_err(complain).ok()
        };
        self.pack.vocabulary.names(Some(list), self.problems).into_iter().filter_map(value).collect()
    }

    fn combinations(&self, keys: &[Key], node: &Node) -> Vec<Vec<Value>> {
        let ids = keys.iter().map(|key| key.id.as_str()).collect_vec();
        let fields = node.fields(&ids, self.problems);
        let values = |key: &Key| fields.required(&key.id).map(|list| self.values(key, list)).unwrap_or_default();
        keys.iter().map(values).collect_vec().into_iter().multi_cartesian_product().collect()
    }

    fn period(&self, node: &Node) -> Option<String> {
        let name = node.text(self.problems)?;
        let periods = || self.criteria.iter().filter(|c| c.form == Form::Period && c.required).map(|c| c.name.as_str());
        if !periods().contains(&name) {
            self.problems.unknown(&node.place, "required period criterion", name, periods());
            return None;
        }
        Some(name.into())
    }

    fn block(&self, fields: &Fields) -> Block {
        let (vocabulary, problems) = (&self.pack.vocabulary, self.problems);
        let under = fields.get("under").and_then(|node| {
            let group = node.fields(&["id", "label"], problems);
            group.required_text("id").zip(group.required_text("label"))
        });
        let measure = |used: &Use| measure::read(vocabulary, &used.name, &used.changes, problems);
        Block {
            under,
            across: vocabulary
                .items(fields.get("across"), problems)
                .iter()
                .filter_map(|node| self.across(node))
                .collect(),
            measures: vocabulary.uses(fields.required("measures"), problems).iter().filter_map(measure).collect(),
        }
    }

    fn across(&self, node: &Node) -> Option<Across> {
        let fields = node.is_map().then(|| node.fields(&["by", "total", "values", "codes"], self.problems));
        let by = Name::read(fields.as_ref().map_or(Some(node), |fields| fields.required("by"))?, self.problems)?;
        let changes = node
            .get("codes")
            .map_or_else(|| Node::empty(&by.place), |_| node.without("by").without("total").without("values"));
        let mut key = self.key(&Use { name: by.text, place: by.place, changes });
        key.order = match node.get("values") {
            Some(list) => self.values(&key, list),
            None => {
                key.column.codes.iter().flat_map(|list| list.codes()).map(|code| Value::Text(code.into())).collect()
            }
        };
        Some(Across { key, total: fields.is_some_and(|fields| fields.flag("total")) })
    }

    fn spread(&self, node: &Node, keys: &[Key], blocks: &[Block]) -> Option<(usize, IndexMap<String, Arc<Measure>>)> {
        let one_measure = blocks.iter().all(|block| block.measures.len() == 1);
        let ([entry], true) = (node.entries(self.problems), one_measure) else {
            self.problems.add(&node.place, "`spread` takes one row key, in a table with one measure");
            return None;
        };
        let case = |case: &Entry| {
            let name = case.value.text(self.problems)?;
            let measure = measure::read(&self.pack.vocabulary, name, &Node::empty(&case.place), self.problems)?;
            if !matches!(measure.formula, super::Formula::Count | super::Formula::Of(super::Aggregate::Sum, _)) {
                self.problems.add(&case.place, "only counts and sums can be spread over rows");
            }
            Some((case.key.to_string(), measure))
        };
        let cases = entry.value.entries(self.problems).iter().filter_map(case).collect();
        Some((self.position(keys, &entry.key, &entry.place)?, cases))
    }
}
