//! A report: who may run it, its criteria and the rules between them, and its shape.

use std::sync::Arc;

use itertools::Itertools;

use super::{
    Choice, Column, Condition, Criterion, Name, Pack, Records, Section, Summary, criterion, records, statement, summary,
};
use crate::text::in_words;
use crate::yaml::{Fields, Node, Problems};

const KEYS: [&str; 17] = [
    "id",
    "title",
    "description",
    "available_to",
    "from",
    "where",
    "criteria",
    "preselection",
    "rules",
    "notes",
    "tables",
    "charts",
    "behind",
    "list",
    "details",
    "statement",
    "records",
];

/// Flags that `run` and the web routes keep for themselves.
const RESERVED_FLAGS: [&str; 20] = [
    "as",
    "as-of",
    "format",
    "table",
    "output",
    "limit",
    "page",
    "help",
    "warehouse",
    "defs",
    "pack",
    "no-rollups",
    "threads",
    "memory-limit",
    "cluster",
    "width",
    "page-length",
    "behind",
    "search",
    "report",
];

#[derive(Debug)]
pub struct Report {
    pub pack: Arc<Pack>,
    pub id: String,
    pub title: String,
    pub description: String,
    /// The roles that may run it. Empty means every role.
    pub available_to: Vec<String>,
    pub from: Name,
    pub condition: Condition,
    pub criteria: Vec<Criterion>,
    pub preselection: super::Preselection,
    pub rules: Vec<Rule>,
    pub notes: Vec<String>,
    pub shape: Shape,
    /// The layout of its `records` format, if it has one.
    pub records: Option<Choice<Arc<Records>>>,
}

/// A rule between criteria, which it names.
#[derive(Debug)]
pub enum Rule {
    AtLeastOne(Vec<String>),
    /// Criteria from at most one of these groups may be given.
    NeverTogether(Vec<Vec<String>>),
    /// Of those that are given, a row need match only one.
    MatchEither(Vec<String>),
}

#[derive(Debug)]
pub enum Shape {
    Summary(Summary),
    /// A list, which may lead to its rows' details.
    List(Listing, Option<Details>),
    Record(Details),
    Statement(Box<Section>),
}

/// A column that a list or record shows.
#[derive(Debug, Clone)]
pub struct Shown {
    pub name: Name,
    pub column: Arc<Column>,
    /// The title of its section, in a record.
    pub section: Option<String>,
}

#[derive(Debug)]
pub struct Listing {
    pub title: String,
    /// What people call the number of rows.
    pub count_label: Option<String>,
    pub columns: Vec<Shown>,
    /// Columns, each with whether it ascends.
    pub order: Vec<(Name, bool)>,
}

#[derive(Debug)]
pub struct Details {
    pub title: String,
    /// The criterion whose values ask for the records.
    pub by: String,
    pub columns: Vec<Shown>,
}

impl Report {
    /// Every table and view that it reads, each once.
    pub fn relations(&self) -> Vec<String> {
        let sections = if let Shape::Statement(root) = &self.shape { root.all() } else { Vec::new() };
        let sources = [&self.from].into_iter().chain(sections.into_iter().map(|section| &section.from));
        sources.flat_map(|from| self.pack.relations_under(&from.text)).unique().collect()
    }

    pub fn criterion(&self, name: &str) -> Option<&Criterion> {
        self.criteria.iter().find(|criterion| criterion.name == name)
    }

    /// The rules between its criteria, a sentence each.
    pub fn rules_in_words(&self) -> Vec<String> {
        let spelled = |names: &[String], last| {
            in_words(names.iter().filter_map(|name| self.criterion(name)).map(Criterion::spelled), last)
        };
        let rules = self.rules.iter().map(|rule| match rule {
            Rule::AtLeastOne(names) => format!("Give at least one of {}.", spelled(names, "or")),
            Rule::NeverTogether(groups) => {
                format!("Never give {}.", groups.iter().map(|group| spelled(group, "or")).join(" together with "))
            }
            Rule::MatchEither(names) => format!("Of {}, a row need match only one.", spelled(names, "and")),
        });
        let needs = self.criteria.iter().filter(|criterion| !criterion.needs.is_empty()).map(|criterion| {
            let needed = criterion.needs.iter().map(|name| name.text.clone()).collect_vec();
            format!("{} cannot go without {}.", criterion.spelled(), spelled(&needed, "and"))
        });
        rules.chain(needs).collect()
    }

    /// What people call the roles that may run it.
    pub fn audience(&self) -> Vec<&str> {
        let roles = self.pack.access.iter().flat_map(|access| &access.roles);
        roles.filter(|(role, _)| self.is_open_to(role)).map(|(_, label)| label.as_str()).collect()
    }

    pub fn is_open_to(&self, role: &str) -> bool {
        self.available_to.is_empty() || self.available_to.iter().any(|allowed| allowed == role)
    }
}

pub(super) fn read(pack: &Arc<Pack>, id: String, node: &Node, problems: &Problems) -> Report {
    let vocabulary = &pack.vocabulary;
    if let Some(stated) =
        node.get("id").filter(|stated| stated.as_scalar().is_none_or(|text| text.to_uppercase() != id))
    {
        problems.add(&stated.place, format!("the file's name makes this report {id}, so `id` must say the same"));
    }
    if !id.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_' || b == b'-') {
        problems.add(&node.place, "a report's file name may hold only letters, digits, `_` and `-`");
    }
    let node = vocabulary.resolve(node, |id| Some(pack.report_node(id, problems)?.1), problems);
    let fields = node.fields(&KEYS, problems);
    let title = fields.required_text("title").unwrap_or_default();
    let from = fields.required("from").and_then(|node| Name::read(node, problems));
    from.iter().for_each(|from| pack.check_relation(from, problems));
    let from = from.unwrap_or_else(|| Name { text: String::new(), place: node.place.clone() });

    let uses = vocabulary.uses(fields.get("criteria"), problems);
    let mut criteria = uses.iter().filter_map(|used| criterion::read(pack, &from.text, used, problems)).collect_vec();
    let shape = match fields
        .get("statement")
        .filter(|_| ["tables", "list", "details"].iter().all(|key| fields.get(key).is_none()))
    {
        Some(node) => {
            Shape::Statement(statement::Reader { pack, criteria: &criteria, problems }.statement(node, &from).into())
        }
        None => ShapeReader { pack, from: &from.text, title: &title, problems }.shape(&fields, &mut criteria),
    };
    let records = fields
        .get("records")
        .map(|node| records::Reader { pack, criteria: &criteria, shape: &shape, problems }.read(node));
    check_flags(&criteria, problems);
    let named = |list: Option<&Node>| known_criteria(vocabulary.names(list, problems), &criteria, problems);
    for criterion in &criteria {
        known_criteria(criterion.needs.clone(), &criteria, problems);
    }
    let mut rules = Vec::new();
    for rule in vocabulary.items(fields.get("rules"), problems) {
        let rule = rule.fields(&["at_least_one", "never_together", "match_either"], problems);
        rules.extend(rule.get("at_least_one").map(|list| Rule::AtLeastOne(named(Some(list)))));
        rules.extend(rule.get("match_either").map(|list| Rule::MatchEither(named(Some(list)))));
        let groups = |list: &Node| list.items().iter().map(|group| named(Some(group))).collect();
        rules.extend(rule.get("never_together").map(|list| Rule::NeverTogether(groups(list))));
    }
    let preselection =
        fields.get("preselection").map(|node| super::preselection::read(node, vocabulary, &criteria, problems));
    if let Some(charts) = fields.get("charts").filter(|_| fields.get("tables").is_none()) {
        problems.add(&charts.place, "only a report with `tables` can have `charts`");
    }
    let roles = || pack.access.iter().flat_map(|access| access.roles.keys()).map(String::as_str);
    let available_to = vocabulary.names(fields.get("available_to"), problems);
    for role in available_to.iter().filter(|role| !roles().contains(&role.text.as_str())) {
        problems.unknown(&role.place, "role", &role.text, roles());
    }
    Report {
        pack: Arc::clone(pack),
        id,
        description: fields.text("description").unwrap_or_default(),
        available_to: available_to.into_iter().map(|role| role.text).collect(),
        condition: Condition::read(fields.get("where"), problems),
        preselection: preselection.unwrap_or_default(),
        notes: vocabulary.names(fields.get("notes"), problems).into_iter().map(|note| note.text).collect(),
        title,
        from,
        criteria,
        rules,
        shape,
        records,
    }
}

pub(super) fn known_criteria(names: Vec<Name>, criteria: &[Criterion], problems: &Problems) -> Vec<String> {
    let known = || criteria.iter().map(|criterion| criterion.name.as_str());
    let (found, unknown): (Vec<_>, Vec<_>) =
        names.into_iter().partition(|name| known().any(|other| other == name.text));
    for name in unknown {
        problems.unknown(&name.place, "criterion of this report", &name.text, known());
    }
    found.into_iter().map(|name| name.text).collect()
}

fn check_flags(criteria: &[Criterion], problems: &Problems) {
    let mut taken = RESERVED_FLAGS.map(String::from).to_vec();
    for criterion in criteria {
        for flag in criterion.flags() {
            if taken.contains(&flag) {
                problems
                    .add(&criterion.place, format!("--{flag} is taken, so `{}` needs another `flag`", criterion.name));
            }
            taken.push(flag);
        }
    }
}

struct ShapeReader<'a> {
    pack: &'a Pack,
    from: &'a str,
    title: &'a str,
    problems: &'a Problems,
}

impl ShapeReader<'_> {
    fn shape(&self, fields: &Fields, criteria: &mut Vec<Criterion>) -> Shape {
        let Self { pack, from, title, problems } = *self;
        let no_tables = || Shape::Summary(Summary { tables: Vec::new(), behind: None, charts: Vec::new() });
        match (fields.get("tables"), fields.get("list"), fields.get("details"), fields.get("statement")) {
            (Some(tables), None, None, None) => {
                let tables = summary::Reader { pack, from, title, criteria, problems }.tables(tables);
                let charts = pack.vocabulary.items(fields.get("charts"), problems);
                let charts = charts.iter().map(|node| super::chart::read(node, &tables, problems)).collect();
                Shape::Summary(Summary {
                    tables,
                    charts,
                    behind: fields.get("behind").map(|columns| self.behind(columns)),
                })
            }
            (None, Some(list), details, None) => {
                Shape::List(self.listing(list), details.and_then(|node| self.details(node, "id", criteria)))
            }
            (None, None, Some(details), None) => {
                self.details(details, "by", criteria).map_or_else(no_tables, Shape::Record)
            }
            _ => {
                problems
                    .add(fields.place(), "a report needs either `tables`, a `statement`, or a `list` and/or `details`");
                no_tables()
            }
        }
    }

    fn columns(&self, list: Option<&Node>, section: Option<&String>) -> Vec<Shown> {
        let shown = |used: super::vocabulary::Use| Shown {
            column: self.pack.column_with(self.from, &used.name, &used.changes, self.problems),
            name: Name { text: used.name, place: used.place },
            section: section.cloned(),
        };
        self.pack.vocabulary.uses(list, self.problems).into_iter().map(shown).collect()
    }

    fn behind(&self, list: &Node) -> Listing {
        let columns = self.columns(Some(list), None);
        let key = self.pack.principal_table(self.from).map_or(&[][..], |table| &table.key);
        let order = key.iter().filter_map(|name| columns.iter().find(|shown| shown.name.text == *name));
        let order = order.map(|shown| (shown.name.clone(), true)).collect();
        Listing { title: "Rows behind the figure".into(), count_label: None, columns, order }
    }

    fn listing(&self, node: &Node) -> Listing {
        let vocabulary = &self.pack.vocabulary;
        let node = vocabulary.resolve(node, |_| None, self.problems);
        let fields = node.fields(&["title", "count_label", "columns", "order"], self.problems);
        Listing {
            title: fields.text("title").unwrap_or_else(|| self.title.into()),
            count_label: fields.text("count_label"),
            columns: self.columns(fields.required("columns"), None),
            order: vocabulary
                .names(fields.required("order"), self.problems)
                .into_iter()
                .map(Name::with_direction)
                .collect(),
        }
    }

    /// `selector` is the key that says how records are asked for: `id` after a list, else `by`.
    fn details(&self, node: &Node, selector: &str, criteria: &mut Vec<Criterion>) -> Option<Details> {
        let (vocabulary, problems) = (&self.pack.vocabulary, self.problems);
        let node = vocabulary.resolve(node, |_| None, problems);
        let fields = node.fields(&["title", selector, "sections"], problems);
        let mut columns: Vec<Shown> = Vec::new();
        for section in vocabulary.items(fields.required("sections"), problems) {
            let section = section.fields(&["title", "columns"], problems);
            columns.extend(self.columns(section.required("columns"), section.text("title").as_ref()));
        }
        for again in columns.iter().duplicates_by(|shown| &shown.name.text) {
            problems.add(&again.name.place, format!("`{}` is in two sections", again.name.text));
        }
        let name = Name::read(fields.required(selector)?, problems)?;
        let by = if selector == "id" {
            let column = self.pack.column_with(self.from, &name.text, &Node::empty(&name.place), problems);
            criteria.push(Criterion::details(&name, column));
            "details".into()
        } else {
            let by = known_criteria(vec![name.clone()], criteria, problems).pop()?;
            let plain =
                |c: &Criterion| c.required && c.end_flags().is_none() && matches!(c.test, super::Test::Column(_));
            if !criteria.iter().any(|criterion| criterion.name == by && plain(criterion)) {
                problems.add(&name.place, format!("`{by}` must be required, and match the values of one column"));
                return None;
            }
            by
        };
        Some(Details { title: fields.text("title").unwrap_or_else(|| self.title.into()), by, columns })
    }
}
