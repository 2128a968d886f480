//! Packs: from YAML and SQL text to checked definitions.
//!
//! A [`Pack`] holds tables, views and shared definitions. Its reports and mappings are read on
//! demand, so a run pays only for the report it runs. What needs SQL to be planned is checked in
//! `plan::check`.
//!
//! ```text
//! let library = Library::open(&["examples/sec-fails".into()])?;
//! let report = library.report("FTD01", None)?;
//! ```

mod calendar;
mod chart;
mod choice;
mod column;
mod criterion;
mod function;
mod library;
mod measure;
mod preselection;
mod records;
mod report;
mod settings;
mod source;
mod statement;
mod summary;
mod syntax;
mod table;
mod template;
mod view;
mod vocabulary;

use std::sync::Arc;

use chrono_tz::Tz;
use indexmap::IndexMap;

pub use calendar::Calendar;
pub use chart::Chart;
pub use choice::Choice;
#[cfg(test)]
pub use column::Code;
pub use column::{CodeList, Column};
pub use criterion::{Criterion, Form, OutsideScope, Pick, Test};
pub use library::Library;
pub use measure::{Aggregate, Condition, Formula, Measure};
pub use preselection::{FieldGroup, Preselection};
pub use records::{Charset, Field, Filling, LIST_BAND, Records};
pub use report::{Details, Listing, Report, Rule, Shape, Shown};
pub use settings::{Access, Rollup};
pub use source::SourceFile;
pub use statement::{Paging, RECORD_COUNT, RowForm, Section, Sorting};
pub use summary::{Across, Block, Content, Figures, Key, Summary, SummaryTable};
pub use syntax::{parse_expression, parse_query};
pub use table::{RowRule, Scope, Side, Table};
pub use template::{Source, Template};
pub use view::View;
use vocabulary::Vocabulary;

use crate::error::Result;
use crate::yaml::{self, Node, Place, Problems};

/// SQL from a definition, and where it was written.
#[derive(Debug, Clone)]
pub struct Sql {
    pub text: String,
    pub place: Place,
}

impl Sql {
    pub fn read(node: &Node, problems: &Problems) -> Option<Self> {
        node.text(problems).map(|text| Self { text: text.trim().into(), place: node.place.clone() })
    }

    /// The column, when the SQL is nothing but its name.
    pub fn as_column(&self) -> Option<&str> {
        is_name(&self.text).then_some(&self.text)
    }
}

/// The name of a column, table or view, and where it was written.
#[derive(Debug, Clone)]
pub struct Name {
    pub text: String,
    pub place: Place,
}

impl Name {
    /// A sort key's column, and whether it ascends: `column desc` does not.
    fn with_direction(self) -> (Self, bool) {
        match self.text.strip_suffix(" desc") {
            Some(column) => (Self { text: column.into(), place: self.place }, false),
            None => (self, true),
        }
    }

    pub fn read(node: &Node, problems: &Problems) -> Option<Self> {
        node.text(problems).map(|text| Self { text: text.into(), place: node.place.clone() })
    }
}

/// Names reach file paths and SQL, so they keep to a small alphabet.
fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_lowercase())
        && text.bytes().all(|b| b.is_ascii_lowercase() || b.is_ascii_digit() || b == b'_')
}

fn check_name(name: &str, place: &Place, problems: &Problems) {
    if !is_name(name) {
        problems.add(place, format!("the name `{name}` must be lower-case letters, digits and `_`, a letter first"));
    }
}

/// A family of tables, views and reports.
#[derive(Debug)]
pub struct Pack {
    pub name: String,
    pub title: String,
    pub description: String,
    pub time_zone: Tz,
    pub calendar: Option<Calendar>,
    pub access: Option<Access>,
    /// The arguments of each `run` that `demo` shows.
    pub demo: Vec<Vec<String>>,
    pub tables: IndexMap<String, Arc<Table>>,
    pub views: IndexMap<String, View>,
    pub rollups: Vec<Rollup>,
    vocabulary: Vocabulary,
    source: Arc<source::Source>,
    parent: Option<Arc<Pack>>,
}

impl Pack {
    /// Identifies the text of every definition, whatever its encoding and line ends.
    pub fn digest(&self) -> String {
        self.source.digest(&self.parent.as_ref().map(|parent| parent.digest()).unwrap_or_default())
    }

    /// The pack's own reports, in the order of its `reports` setting, then by id.
    pub fn report_ids(&self) -> Vec<String> {
        let mut ids = self.source.report_ids();
        let rank = |id: &String| self.vocabulary.report_order.iter().position(|listed| listed == id);
        ids.sort_by_key(|id| (rank(id).unwrap_or(usize::MAX), id.clone()));
        ids
    }

    pub fn report(self: &Arc<Self>, id: &str) -> Result<Report> {
        let problems = Problems::default();
        let report = self.report_noting(id, &problems);
        problems.finish()?;
        report.ok_or_else(|| crate::Error::refused(format!("the pack {} has no report {id}", self.name)))
    }

    /// As much of a report as can be read despite its mistakes.
    pub fn report_noting(self: &Arc<Self>, id: &str, problems: &Problems) -> Option<Report> {
        let (id, node) = self.report_node(id, problems)?;
        Some(report::read(self, id, &node, problems))
    }

    fn report_node(&self, id: &str, problems: &Problems) -> Option<(String, Node)> {
        match self.source.folder("reports").find(|file| file.stem().eq_ignore_ascii_case(id)) {
            Some(file) => Some((file.stem().to_uppercase(), yaml::parse(&file.shown, &file.text(), problems))),
            None => self.parent.as_ref()?.report_node(id, problems),
        }
    }

    /// The mapping files of this pack, then those of the packs it extends.
    pub fn mapping_files(&self) -> Vec<&SourceFile> {
        let inherited = self.parent.iter().flat_map(|parent| parent.mapping_files());
        self.source.folder("mappings").chain(inherited).collect()
    }

    /// The tables that a table or view reads, each once, in the order they are met.
    pub fn tables_under(&self, relation: &str) -> Vec<&Arc<Table>> {
        self.relations_under(relation).iter().filter_map(|name| self.tables.get(name)).collect()
    }

    /// `relation` and every table and view that it reads.
    pub fn relations_under(&self, relation: &str) -> Vec<String> {
        let (mut found, mut waiting) = (Vec::new(), vec![relation.to_string()]);
        while let Some(name) = waiting.pop() {
            if !found.contains(&name) {
                waiting.extend(self.views.get(&name).iter().flat_map(|view| view.reads().iter().rev().cloned()));
                found.push(name);
            }
        }
        found
    }

    pub fn inherits_view(&self, name: &str) -> bool {
        self.parent.as_ref().is_some_and(|parent| parent.views.contains_key(name))
    }

    /// Whether a view, or one that it reads, uses a report's criteria.
    pub fn takes_parameters(&self, relation: &str) -> bool {
        self.relations_under(relation).iter().filter_map(|name| self.views.get(name)).any(View::has_parameters)
    }

    /// The table whose rows a view is about: the first that is loaded every day, or else the first.
    pub fn principal_table(&self, relation: &str) -> Option<&Arc<Table>> {
        let tables = self.tables_under(relation);
        tables.iter().find(|table| table.is_daily()).or(tables.first()).copied()
    }

    /// The definition of a column of a table or view: the table's own, or else the shared one.
    pub fn column(&self, relation: &str, name: &str) -> Option<Arc<Column>> {
        let in_tables = || self.tables_under(relation).into_iter().find_map(|table| table.column(name).cloned());
        in_tables().or_else(|| self.vocabulary.columns.get(name).cloned())
    }

    /// A column as a report uses it: its definition, if it has one, with `changes` made.
    fn column_with(&self, relation: &str, name: &str, changes: &Node, problems: &Problems) -> Arc<Column> {
        let base = self.column(relation, name);
        match base {
            Some(column) if changes.is_empty() => column,
            Some(column) => column::read(name, &column.node.overlaid(changes), &self.vocabulary, problems),
            None => column::read(name, changes, &self.vocabulary, problems),
        }
    }

    pub fn shared_column(&self, name: &str) -> Option<&Arc<Column>> {
        self.vocabulary.columns.get(name)
    }

    pub fn relation_names(&self) -> impl Iterator<Item = &str> {
        self.tables.keys().chain(self.views.keys()).map(String::as_str)
    }

    fn check_relation(&self, name: &Name, problems: &Problems) {
        if !self.relation_names().any(|known| known == name.text) {
            problems.unknown(&name.place, "table or view", &name.text, self.relation_names());
        }
    }

    /// Reads every shared definition, so that a mistake shows even where no report uses it.
    pub fn check_shared(&self, problems: &Problems) {
        for function in &self.vocabulary.functions {
            problems.keep(function.parse());
        }
        for name in self.vocabulary.criteria.keys() {
            criterion::check_shared(self, name, problems);
        }
        for (name, node) in &self.vocabulary.measures {
            measure::read(&self.vocabulary, name, &Node::empty(&node.place), problems);
        }
    }
}
