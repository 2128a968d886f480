//! A search criterion: its flags, its type, what it selects, and what may be picked for it.

use std::sync::Arc;

use super::vocabulary::Use;
use super::{Column, Name, Pack, Sql, check_name, column};
use crate::text::label_from_name;
use crate::value::Type;
use crate::yaml::{Entry, Fields, Node, Place, Problems};

const KEYS: [&str; 17] = [
    "flag",
    "column",
    "match",
    "label",
    "description",
    "required",
    "default",
    "many",
    "at_most",
    "free_text",
    "prefix",
    "all",
    "range",
    "period",
    "needs",
    "pick",
    "like",
];

#[derive(Debug, Clone)]
pub struct Criterion {
    pub name: String,
    pub place: Place,
    pub flag: String,
    pub label: String,
    pub description: String,
    /// Types and cleans the values that people give.
    pub column: Arc<Column>,
    pub test: Test,
    pub form: Form,
    pub required: bool,
    pub default: Vec<String>,
    /// Commas belong to the value.
    pub free_text: bool,
    /// A value matches the start of the text, in either case.
    pub is_prefix: bool,
    /// The value that selects everything.
    pub all: Option<String>,
    pub needs: Vec<Name>,
    pub pick: Option<Pick>,
}

/// How a criterion selects rows.
#[derive(Debug, Clone)]
pub enum Test {
    /// The column holds one of the values, or lies in the range.
    Column(Name),
    /// A condition on `$value`.
    Sql(Sql),
    /// It selects nothing by itself: views and conditions read it.
    Parameter,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Values { at_most: usize },
    Range,
    Period,
}

/// The table or view that holds a criterion's valid values.
#[derive(Debug, Clone)]
pub struct Pick {
    pub from: Name,
    pub column: Name,
    pub name: Option<Name>,
    pub condition: Option<Sql>,
    /// Other criteria, each with the column that must hold its value or a condition on `$value`.
    pub agrees: Vec<(String, Sql)>,
    pub outside_scope: OutsideScope,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OutsideScope {
    Refused,
    Accepted,
    Listed,
}

impl Criterion {
    /// The flags of the two ends of a range or period.
    pub fn end_flags(&self) -> Option<[String; 2]> {
        match self.form {
            Form::Values { .. } => None,
            Form::Period if self.flag == "period" => Some(["from".into(), "to".into()]),
            Form::Period | Form::Range => Some([format!("{}-from", self.flag), format!("{}-to", self.flag)]),
        }
    }

    /// Every flag that gives it a value.
    pub fn flags(&self) -> Vec<String> {
        let whole = (self.form != Form::Range).then(|| self.flag.clone());
        whole.into_iter().chain(self.end_flags().into_iter().flatten()).collect()
    }

    /// How to give it, for messages.
    pub fn spelled(&self) -> String {
        match (self.form, self.end_flags()) {
            (Form::Period, Some([from, to])) => format!("--{} (or --{from} and --{to})", self.flag),
            (_, Some([from, to])) => format!("--{from} and --{to}"),
            _ => format!("--{}", self.flag),
        }
    }

    /// The type of the values that people give: a range of timestamps is given as local dates.
    pub fn given_type(&self) -> Type {
        match (self.form, self.column.kind) {
            (Form::Range | Form::Period, Type::Timestamp) => Type::Date,
            (_, kind) => kind,
        }
    }

    pub fn takes_many(&self) -> bool {
        matches!(self.form, Form::Values { at_most: 2.. })
    }

    /// The criterion behind `--details`.
    pub(super) fn details(id: &Name, column: Arc<Column>) -> Self {
        Self {
            name: "details".into(),
            place: id.place.clone(),
            flag: "details".into(),
            label: column.label.clone(),
            description: "Show this record in full, in place of a search".into(),
            column,
            test: Test::Column(id.clone()),
            form: Form::Values { at_most: usize::MAX },
            required: false,
            default: Vec::new(),
            free_text: true,
            is_prefix: false,
            all: None,
            needs: Vec::new(),
            pick: None,
        }
    }
}

fn fields<'a>(node: &'a Node, problems: &'a Problems) -> Fields<'a> {
    let column_keys = if node.get("type").is_some() { &column::KEYS[..] } else { &["type"] };
    node.fields(&[&KEYS, column_keys].concat(), problems)
}

pub(super) fn check_shared(pack: &Pack, name: &str, problems: &Problems) {
    let shared = &pack.vocabulary.criteria;
    let node = pack.vocabulary.resolve(&shared[name], |name| shared.get(name).cloned(), problems);
    let fields = fields(&node, problems);
    let own = Name { text: name.into(), place: node.place.clone() };
    fields.get("pick").and_then(|pick| read_pick(pack, pick, &own, problems));
}

pub(super) fn read(pack: &Pack, from: &str, used: &Use, problems: &Problems) -> Option<Criterion> {
    let vocabulary = &pack.vocabulary;
    let own_name = Name { text: used.name.clone(), place: used.place.clone() };
    let node = match pack.column(from, &used.name) {
        // A column can serve as a criterion just as it is.
        Some(_) if !vocabulary.criteria.contains_key(&used.name) && used.changes.is_empty() => Node::empty(&used.place),
        _ => vocabulary.definition("criterion", &vocabulary.criteria, used, problems)?,
    };
    check_name(&used.name, &used.place, problems);
    let fields = fields(&node, problems);
    let target = fields.get("column").and_then(|node| Name::read(node, problems)).unwrap_or(own_name);
    let column = match fields.get("type") {
        Some(_) => {
            let own_keys = KEYS.iter().filter(|key| !column::KEYS.contains(key));
            column::read(&used.name, &own_keys.fold(node.clone(), |node, key| node.without(key)), vocabulary, problems)
        }
        None => pack.column_with(from, &target.text, &Node::empty(&used.place), problems),
    };
    let test = match (fields.get("match"), fields.get("type"), fields.get("column")) {
        (Some(condition), ..) => Test::Sql(Sql::read(condition, problems)?),
        (None, Some(_), None) => Test::Parameter,
        _ => Test::Column(target.clone()),
    };
    let at_most = fields.number("at_most").unwrap_or(if fields.flag("many") { usize::MAX } else { 1 });
    let form = match (fields.flag("period"), fields.flag("range")) {
        (true, _) => Form::Period,
        (false, true) => Form::Range,
        (false, false) => Form::Values { at_most },
    };
    let default_label = if form == Form::Period { label_from_name(&used.name) } else { column.label.clone() };
    let criterion = Criterion {
        name: used.name.clone(),
        place: node.place.clone(),
        flag: fields.text("flag").unwrap_or_else(|| used.name.replace('_', "-")),
        label: fields.text("label").unwrap_or(default_label),
        description: fields.text("description").unwrap_or_default(),
        column,
        test,
        form,
        required: fields.flag("required"),
        default: fields.texts("default"),
        free_text: fields.flag("free_text"),
        is_prefix: fields.flag("prefix"),
        all: fields.text("all"),
        needs: vocabulary.names(fields.get("needs"), problems),
        pick: fields.get("pick").and_then(|pick| read_pick(pack, pick, &target, problems)),
    };
    check_name(&criterion.flag.replace('-', "_"), &node.place, problems);
    if form == Form::Period && criterion.given_type() != Type::Date {
        problems.add(&node.place, format!("the period `{}` needs a `column` of type date", used.name));
    }
    if !matches!(form, Form::Values { .. }) && (at_most != 1 || criterion.pick.is_some()) {
        problems.add(&node.place, "a range or period takes neither `many`, `at_most` nor `pick`");
    }
    let has_values = matches!(form, Form::Values { .. });
    let is_plain_text = criterion.column.kind == Type::Text && matches!(criterion.test, Test::Column(_));
    if criterion.is_prefix && !(has_values && is_plain_text && criterion.pick.is_none()) {
        problems.add(&node.place, "`prefix` is for a text column, without `match`, `range` or `pick`");
    }
    if criterion.all.is_some() && !has_values {
        problems.add(&node.place, "a range or period takes no `all`");
    }
    Some(criterion)
}

fn read_pick(pack: &Pack, node: &Node, own: &Name, problems: &Problems) -> Option<Pick> {
    let fields = node.fields(&["from", "column", "name", "where", "agrees", "outside_scope"], problems);
    let name = |key| Name::read(fields.get(key)?, problems);
    let agreement = |entry: &Entry| Some((entry.key.to_string(), Sql::read(&entry.value, problems)?));
    let choices =
        [("refused", OutsideScope::Refused), ("accepted", OutsideScope::Accepted), ("listed", OutsideScope::Listed)];
    let outside_scope = fields.get("outside_scope").and_then(|node| node.choice("choice", &choices, problems));
    let from = Name::read(fields.required("from")?, problems)?;
    pack.check_relation(&from, problems);
    Some(Pick {
        column: name("column").unwrap_or_else(|| Name { text: own.text.clone(), place: node.place.clone() }),
        name: name("name"),
        condition: fields.get("where").and_then(|node| Sql::read(node, problems)),
        agrees: fields.entries("agrees").iter().filter_map(agreement).collect(),
        outside_scope: outside_scope.unwrap_or(OutsideScope::Refused),
        from,
    })
}
