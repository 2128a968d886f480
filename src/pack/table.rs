//! An extract table: its columns, key, row rules, and who may see which rows.

use std::sync::Arc;

use chrono_tz::Tz;
use datafusion::arrow::datatypes::{Field, Schema, SchemaRef};
use indexmap::IndexMap;

use super::{Column, Name, Pack, Sql, check_name, column};
use crate::text::label_from_name;
use crate::value::Type;
use crate::yaml::{Fields, Node, Problems};

const KEYS: [&str; 14] = [
    "title",
    "description",
    "columns",
    "required",
    "key",
    "date",
    "scope",
    "sides",
    "rules",
    "fill",
    "sort",
    "lookup",
    "once",
    "sparse",
];

#[derive(Debug, Clone)]
pub struct Table {
    pub name: String,
    /// Its name in the warehouse, `pack.name`, so that the tables of two packs never meet.
    pub id: String,
    pub title: String,
    pub description: String,
    pub columns: Vec<Arc<Column>>,
    /// The key's columns are among these.
    pub required: Vec<String>,
    pub key: Vec<String>,
    pub date: Option<String>,
    pub scope: Scope,
    pub sides: Vec<Side>,
    pub rules: Vec<RowRule>,
    pub fills: Vec<Fill>,
    pub sort: Vec<String>,
    pub lookup: Vec<String>,
    pub once: Option<Once>,
    pub sparse: bool,
}

#[derive(Debug, Clone)]
pub enum Scope {
    Public,
    /// For each role, the column that holds the party, or a condition on `$party`.
    ByRole(IndexMap<String, Sql>),
}

/// One of a row's owners.
#[derive(Debug, Clone)]
pub struct Side {
    pub when: Sql,
    /// Shared names, and the side's own column for each.
    pub columns: IndexMap<String, String>,
}

/// Rows for which `when` is true do not load, or load with a warning.
#[derive(Debug, Clone)]
pub struct RowRule {
    pub when: Sql,
    pub only_warns: bool,
    pub column: Option<String>,
    pub because: String,
}

impl RowRule {
    /// The rule as a sentence.
    pub fn in_words(&self) -> String {
        format!("{}: {}.", if self.only_warns { "Warning" } else { "Refused" }, self.because)
    }
}

/// Empty `columns` take their values from the row of `from` that has the same `by`.
#[derive(Debug, Clone)]
pub struct Fill {
    pub from: Name,
    /// This table's column, and the other table's.
    pub by: (String, String),
    /// This table's columns, each with the other table's.
    pub columns: Vec<(String, String)>,
}

/// An id that may meet the condition on one day only.
#[derive(Debug, Clone)]
pub struct Once {
    pub id: String,
    pub condition: Option<Sql>,
}

impl Table {
    pub fn column(&self, name: &str) -> Option<&Arc<Column>> {
        self.columns.iter().find(|column| column.name == name)
    }

    pub fn column_names(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|column| column.name.as_str())
    }

    pub fn is_required(&self, name: &str) -> bool {
        self.required.iter().any(|required| required == name)
    }

    /// Whether every business day should have rows.
    pub fn is_daily(&self) -> bool {
        self.date.is_some() && !self.sparse
    }

    /// All the SQL and column names that decide who sees which rows; None when everyone sees all.
    pub fn scope_text(&self) -> Option<String> {
        let Scope::ByRole(by_role) = &self.scope else { return None };
        let sides = self.sides.iter().flat_map(|side| side.columns.values().chain([&side.when.text]));
        Some(itertools::join(by_role.iter().flat_map(|(role, sql)| [role, &sql.text]).chain(sides), " "))
    }

    /// Every field is nullable: files from before a column existed read it as empty.
    pub fn schema(&self, zone: Tz) -> SchemaRef {
        let field = |column: &Arc<Column>| Field::new(&column.name, column.kind.to_arrow(zone), true);
        Arc::new(Schema::new(self.columns.iter().map(field).collect::<Vec<_>>()))
    }
}

pub(super) fn read(pack: &Pack, name: &str, node: &Node, problems: &Problems) -> Table {
    let vocabulary = &pack.vocabulary;
    check_name(name, &node.place, problems);
    if let Some(inherited) = pack.tables.get(name) {
        let mut table = Table::clone(inherited);
        add_columns(&mut table, pack, &node.fields(&["columns"], problems), problems);
        return table;
    }
    let node = vocabulary.resolve(node, |_| None, problems);
    let fields = node.fields(&KEYS, problems);
    let mut table = Table {
        name: name.into(),
        id: format!("{}.{name}", pack.name),
        title: fields.text("title").unwrap_or_else(|| label_from_name(name)),
        description: fields.text("description").unwrap_or_default(),
        columns: Vec::new(),
        required: Vec::new(),
        key: Vec::new(),
        date: None,
        scope: read_scope(pack, fields.get("scope"), problems),
        sides: Vec::new(),
        rules: Vec::new(),
        fills: Vec::new(),
        sort: Vec::new(),
        lookup: Vec::new(),
        once: None,
        sparse: fields.flag("sparse"),
    };
    add_columns(&mut table, pack, &fields, problems);

    let known = Known { names: table.column_names().map(String::from).collect(), pack, problems };
    table.key = known.all(fields.required("key"));
    table.required =
        itertools::Itertools::unique(table.key.iter().cloned().chain(known.all(fields.get("required")))).collect();
    table.sort = known.all(fields.get("sort"));
    table.lookup = known.all(fields.get("lookup"));
    table.date = known.one(fields.get("date"));
    if let (Some(date), Some(node)) = (&table.date, fields.get("date")) {
        if table.column(date).is_some_and(|column| column.kind != Type::Date) {
            problems.add(&node.place, format!("`{date}` splits the table by day, so its type must be date"));
        }
        if !table.key.contains(date) {
            problems.add(&node.place, format!("`{date}` splits the table by day, so it must be part of `key`"));
        }
    }
    let items = |key| vocabulary.items(fields.get(key), problems);
    table.sides = items("sides").iter().filter_map(|node| known.side(node)).collect();
    table.rules = items("rules").iter().filter_map(|node| known.rule(node)).collect();
    table.fills = items("fill").iter().filter_map(|node| known.fill(node)).collect();
    table.once = fields.get("once").and_then(|node| known.once(node));
    table
}

fn add_columns(table: &mut Table, pack: &Pack, fields: &Fields, problems: &Problems) {
    let vocabulary = &pack.vocabulary;
    for used in vocabulary.uses(fields.required("columns"), problems) {
        check_name(&used.name, &used.place, problems);
        if table.column(&used.name).is_some() {
            problems.add(&used.place, format!("the table already has a column `{}`", used.name));
            continue;
        }
        table.columns.push(match vocabulary.columns.get(&used.name) {
            Some(shared) if used.changes.is_empty() => Arc::clone(shared),
            Some(shared) => column::read(&used.name, &shared.node.overlaid(&used.changes), vocabulary, problems),
            None => {
                if used.changes.is_empty() {
                    problems.unknown(
                        &used.place,
                        "column",
                        &used.name,
                        vocabulary.with_sets(vocabulary.columns.keys()),
                    );
                }
                column::read(&used.name, &used.changes, vocabulary, problems)
            }
        });
    }
}

fn read_scope(pack: &Pack, node: Option<&Node>, problems: &Problems) -> Scope {
    if node.and_then(Node::as_scalar) == Some("public") {
        return Scope::Public;
    }
    let roles = || pack.access.iter().flat_map(|access| access.roles.keys()).map(String::as_str);
    let mut by_role = IndexMap::new();
    for entry in node.map_or(&[][..], |node| node.entries(problems)) {
        if !roles().any(|role| role == &*entry.key) {
            problems.unknown(&entry.place, "role", &entry.key, roles());
        }
        by_role.extend(Sql::read(&entry.value, problems).map(|sql| (entry.key.to_string(), sql)));
    }
    Scope::ByRole(by_role)
}

pub(super) fn check_fills(pack: &Pack, table: &Table, problems: &Problems) {
    for fill in &table.fills {
        let Name { text: name, place } = &fill.from;
        let Some(other) = pack.tables.get(name) else {
            problems.unknown(place, "table", name, pack.tables.keys().map(String::as_str));
            continue;
        };
        if other.key != [fill.by.1.as_str()] {
            problems.add(place, format!("`{}` must be the whole key of `{name}` to fill from it", fill.by.1));
        }
        for (own, theirs) in fill.columns.iter().chain([&fill.by]) {
            match (table.column(own), other.column(theirs)) {
                (_, None) => problems.unknown(place, &format!("column of `{name}`"), theirs, other.column_names()),
                (Some(a), Some(b)) if a.kind != b.kind => {
                    problems.add(place, format!("`{own}` has another type in `{name}`"))
                }
                _ => {}
            }
        }
    }
}

/// Reads the parts of a table that name its columns.
struct Known<'a> {
    names: Vec<String>,
    pack: &'a Pack,
    problems: &'a Problems,
}

impl Known<'_> {
    fn checked(&self, name: Name) -> Option<String> {
        if !self.names.contains(&name.text) {
            self.problems.unknown(&name.place, "column", &name.text, self.names.iter().map(String::as_str));
            return None;
        }
        Some(name.text)
    }

    fn one(&self, node: Option<&Node>) -> Option<String> {
        self.checked(Name::read(node?, self.problems)?)
    }

    fn all(&self, list: Option<&Node>) -> Vec<String> {
        self.pack.vocabulary.names(list, self.problems).into_iter().filter_map(|name| self.checked(name)).collect()
    }

    /// Reads `name` and `own: theirs` items.
    fn pairs(&self, list: Option<&Node>) -> Vec<(String, String)> {
        let pair = |used: super::vocabulary::Use| {
            let theirs = used.changes.as_scalar().unwrap_or(&used.name).to_string();
            Some((self.checked(Name { text: used.name, place: used.place })?, theirs))
        };
        self.pack.vocabulary.uses(list, self.problems).into_iter().filter_map(pair).collect()
    }

    fn side(&self, node: &Node) -> Option<Side> {
        let fields = node.fields(&["when", "columns"], self.problems);
        let own = |entry: &crate::yaml::Entry| Some((entry.key.to_string(), self.one(Some(&entry.value))?));
        let columns = fields.required("columns")?.entries(self.problems).iter().filter_map(own).collect();
        Some(Side { when: Sql::read(fields.required("when")?, self.problems)?, columns })
    }

    fn rule(&self, node: &Node) -> Option<RowRule> {
        let only_warns = node.get("warn").is_some();
        let verb = if only_warns { "warn" } else { "refuse" };
        let fields = node.fields(&[verb, "column", "because"], self.problems);
        let (column, because) = (self.one(fields.get("column")), fields.required_text("because"));
        Some(RowRule { when: Sql::read(fields.required(verb)?, self.problems)?, only_warns, column, because: because? })
    }

    fn fill(&self, node: &Node) -> Option<Fill> {
        let fields = node.fields(&["from", "by", "columns"], self.problems);
        let (mut by, columns) = (self.pairs(fields.required("by")), self.pairs(fields.required("columns")));
        if by.len() > 1 {
            self.problems.add(&node.place, "`by` takes one column");
        }
        Some(Fill { from: Name::read(fields.required("from")?, self.problems)?, by: by.pop()?, columns })
    }

    fn once(&self, node: &Node) -> Option<Once> {
        let fields = node.fields(&["id", "where"], self.problems);
        let condition = fields.get("where").and_then(|node| Sql::read(node, self.problems));
        Some(Once { id: self.one(fields.required("id"))?, condition })
    }
}
