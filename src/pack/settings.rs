//! Reads a pack: the YAML files at its root, then its tables and views.

use std::sync::Arc;

use chrono_tz::Tz;
use indexmap::IndexMap;

use super::source::Source;
use super::vocabulary::{self, Vocabulary};
use super::{Calendar, Name, Pack, View, check_name, table};
use crate::text::label_from_name;
use crate::yaml::{self, Node, Place, Problems};

const SETTINGS: [&str; 9] =
    ["name", "title", "description", "extends", "time_zone", "calendar", "access", "demo", "reports"];

/// Who may be named with `--as`: the parties of a table that have one of the roles.
#[derive(Debug, Clone)]
pub struct Access {
    pub from: Name,
    pub party: Name,
    pub role: Name,
    pub name: Option<Name>,
    /// Each role's code, and what people call it.
    pub roles: IndexMap<String, String>,
}

/// Daily totals of a table or view, stored at each load.
#[derive(Debug, Clone)]
pub struct Rollup {
    /// Its name in the warehouse: `pack.name`.
    pub id: String,
    pub name: String,
    pub from: Name,
    pub by: Vec<Name>,
    pub sums: Vec<Name>,
}

pub fn pack_name(source: &Source) -> String {
    let named = |file: &super::SourceFile| {
        let node = yaml::parse(&file.shown, &file.text(), &Problems::default());
        node.get("name")?.as_scalar().map(String::from)
    };
    source.folder("").find_map(named).unwrap_or_else(|| source.folder_name.to_lowercase().replace([' ', '.'], "-"))
}

pub fn read(
    name: &str,
    source: &Arc<Source>,
    parent: impl FnOnce(&Name) -> Option<Arc<Pack>>,
    problems: &Problems,
) -> Pack {
    let roots: Vec<Node> = source.folder("").map(|file| yaml::parse(&file.shown, &file.text(), problems)).collect();
    let keys = [&SETTINGS[..], &vocabulary::KINDS].concat();
    for root in &roots {
        root.fields(&keys, problems);
    }
    let setting = |key: &str| {
        let mut given = roots.iter().filter_map(|root| root.get(key));
        let first = given.next()?;
        given.for_each(|again| problems.add(&again.place, format!("`{key}` is already set at {}", first.place)));
        Some(first)
    };
    let text = |key: &str| setting(key).and_then(|node| node.text(problems)).map(String::from);
    let start = roots.first().map_or_else(|| Place { file: name.into(), line: 1 }, |root| root.place.clone());
    check_name(&name.replace('-', "_"), setting("name").map_or(&start, |node| &node.place), problems);

    let parent = setting("extends").and_then(|node| Name::read(node, problems)).and_then(|name| parent(&name));
    let inherited = parent.as_deref();
    let mut vocabulary = Vocabulary::read(&roots, inherited.map(|parent| &parent.vocabulary), problems);
    vocabulary.report_order = setting("reports").map(|node| node.texts(problems)).unwrap_or_default();
    let zone = setting("time_zone").and_then(|node| node.parsed("a time zone such as Europe/Berlin", problems));
    let calendar = setting("calendar").map(|node| Calendar::read(node, problems));
    let access = setting("access").and_then(|node| read_access(node, problems));
    let mut pack = Pack {
        name: name.into(),
        title: text("title").unwrap_or_else(|| label_from_name(name)),
        description: text("description").unwrap_or_default(),
        time_zone: zone.or(inherited.map(|parent| parent.time_zone)).unwrap_or(Tz::UTC),
        calendar: calendar.or_else(|| inherited?.calendar.clone()),
        access: access.or_else(|| inherited?.access.clone()),
        demo: setting("demo").map_or(&[][..], Node::items).iter().map(|run| run.texts(problems)).collect(),
        tables: inherited.map(|parent| parent.tables.clone()).unwrap_or_default(),
        views: inherited.map(|parent| parent.views.clone()).unwrap_or_default(),
        rollups: inherited.map(|parent| parent.rollups.clone()).unwrap_or_default(),
        vocabulary,
        source: Arc::clone(source),
        parent,
    };
    read_relations(&mut pack, source, problems);
    for entry in roots.iter().filter_map(|root| root.get("rollups")).flat_map(|node| node.entries(problems)) {
        check_name(&entry.key, &entry.place, problems);
        pack.rollups.extend(read_rollup(&pack, &entry.key, problems));
    }
    if let Some(access) = &pack.access {
        pack.check_relation(&access.from, problems);
    }
    pack
}

fn read_relations(pack: &mut Pack, source: &Source, problems: &Problems) {
    for file in source.folder("tables") {
        let node = yaml::parse(&file.shown, &file.text(), problems);
        let table = table::read(pack, file.stem(), &node, problems);
        pack.tables.insert(table.name.clone(), Arc::new(table));
    }
    for table in pack.tables.values() {
        table::check_fills(pack, table, problems);
    }
    for file in source.folder("sql") {
        let view = View::new(file, &pack.vocabulary.functions);
        check_name(file.stem(), &view.sql.place, problems);
        if pack.relation_names().any(|name| name == file.stem()) {
            problems.add(&view.sql.place, format!("there is already a table or view `{}`", file.stem()));
        } else {
            pack.views.insert(file.stem().into(), view);
        }
    }
}

fn read_access(node: &Node, problems: &Problems) -> Option<Access> {
    let fields = node.fields(&["from", "party", "role", "name", "roles"], problems);
    let [from, party, role] = ["from", "party", "role"].map(|key| Name::read(fields.required(key)?, problems));
    let label = |entry: &yaml::Entry| Some((entry.key.to_string(), entry.value.text(problems)?.to_string()));
    let roles = fields.required("roles")?.entries(problems).iter().filter_map(label).collect();
    let name = fields.get("name").and_then(|node| Name::read(node, problems));
    Some(Access { from: from?, party: party?, role: role?, name, roles })
}

fn read_rollup(pack: &Pack, name: &str, problems: &Problems) -> Option<Rollup> {
    let vocabulary = &pack.vocabulary;
    let node =
        vocabulary.resolve(vocabulary.rollups.get(name)?, |name| vocabulary.rollups.get(name).cloned(), problems);
    let fields = node.fields(&["from", "by", "sums"], problems);
    let from = Name::read(fields.required("from")?, problems)?;
    pack.check_relation(&from, problems);
    if pack.relation_names().any(|taken| taken == name) {
        problems.add(&node.place, format!("there is already a table or view `{name}`"));
    }
    let (by, sums) = (vocabulary.names(fields.get("by"), problems), vocabulary.names(fields.get("sums"), problems));
    Some(Rollup { id: format!("{}.{name}", pack.name), name: name.into(), from, by, sums })
}
