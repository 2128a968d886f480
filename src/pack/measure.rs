//! A measure: one figure worked out over a group of rows.

use std::sync::Arc;

use super::vocabulary::{Use, Vocabulary};
use super::{Name, Sql};
use crate::text::{in_words, label_from_name};
use crate::yaml::{Entry, Node, Problems};

const FORMULAS: [&str; 7] = ["count", "sum", "min", "max", "average", "distinct", "ratio"];
const OTHER_KEYS: [&str; 6] = ["id", "label", "where", "percent", "decimals", "shown_decimals"];

#[derive(Debug)]
pub struct Measure {
    /// The measure's part of a column id.
    pub id: String,
    pub label: String,
    pub formula: Formula,
    pub condition: Condition,
    /// Where a division rounds.
    pub decimals: Option<u8>,
    pub shown_decimals: Option<u8>,
}

#[derive(Debug)]
pub enum Formula {
    Count,
    Of(Aggregate, Sql),
    Ratio { above: Arc<Measure>, below: Arc<Measure>, percent: bool },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Aggregate {
    Sum,
    Min,
    Max,
    Average,
    Distinct,
}

/// A `where` key: columns with the values they must hold, or SQL. The default admits every row.
#[derive(Debug, Clone, Default)]
pub struct Condition {
    pub values: Vec<(Name, Vec<String>)>,
    pub sql: Option<Sql>,
}

impl Condition {
    pub fn read(node: Option<&Node>, problems: &Problems) -> Self {
        let pair = |entry: &Entry| {
            if entry.value.is_empty() {
                problems.add(&entry.place, format!("`{}` needs a value; for an empty one, write SQL", entry.key));
            }
            (Name { text: entry.key.to_string(), place: entry.place.clone() }, entry.value.texts(problems))
        };
        match node {
            Some(map) if map.is_map() => Self { values: map.entries(problems).iter().map(pair).collect(), sql: None },
            Some(sql) => Self { values: Vec::new(), sql: Sql::read(sql, problems) },
            None => Self::default(),
        }
    }
}

pub(super) fn read(vocabulary: &Vocabulary, name: &str, changes: &Node, problems: &Problems) -> Option<Arc<Measure>> {
    let used = Use { name: name.into(), place: changes.place.clone(), changes: changes.clone() };
    read_within(vocabulary, &used, false, problems)
}

fn read_within(vocabulary: &Vocabulary, used: &Use, in_ratio: bool, problems: &Problems) -> Option<Arc<Measure>> {
    let node = vocabulary.definition("measure", &vocabulary.measures, used, problems)?;
    let fields = node.fields(&[&FORMULAS[..], &OTHER_KEYS].concat(), problems);
    let given: Vec<_> = FORMULAS.iter().filter_map(|key| Some((*key, fields.get(key)?))).collect();
    let [(key, argument)] = given[..] else {
        problems
            .add(&node.place, format!("the measure `{}` needs exactly one of {}", used.name, in_words(FORMULAS, "or")));
        return None;
    };
    let of = |aggregate| Some(Formula::Of(aggregate, Sql::read(argument, problems)?));
    let formula = match key {
        "count" => argument.choice("thing to count", &[("rows", ())], problems).map(|()| Formula::Count),
        "sum" => of(Aggregate::Sum),
        "min" => of(Aggregate::Min),
        "max" => of(Aggregate::Max),
        "average" => of(Aggregate::Average),
        "distinct" => of(Aggregate::Distinct),
        _ => match &vocabulary.uses(Some(argument), problems)[..] {
            [above, below] if !in_ratio && fields.get("where").is_none() => {
                let [above, below] = [above, below].map(|part| read_within(vocabulary, part, true, problems));
                Some(Formula::Ratio { above: above?, below: below?, percent: fields.flag("percent") })
            }
            _ => {
                problems
                    .add(&argument.place, "a ratio takes two measures that are no ratios, and no `where` of its own");
                None
            }
        },
    };
    let id = fields.text("id").unwrap_or_else(|| used.name.clone());
    super::check_name(&id, &node.place, problems);
    Some(Arc::new(Measure {
        id,
        label: fields.text("label").unwrap_or_else(|| label_from_name(&used.name)),
        formula: formula?,
        condition: Condition::read(fields.get("where"), problems),
        decimals: fields.number::<u8>("decimals").map(|decimals| decimals.min(20)),
        shown_decimals: fields.number("shown_decimals"),
    }))
}
