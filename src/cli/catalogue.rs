//! `list`, `describe` and `check`: all that comes from the definitions alone.

use std::sync::Arc;

use clap::Args;
use itertools::Itertools;

use super::criteria;
use super::output::{note, print, terminal_width};
use crate::engine::{Engine, Outline};
use crate::error::{Error, Result};
use crate::pack::{Pack, Report};
use crate::text::{counted, in_words, printable};

fn wrapped(text: &str, width: usize) -> Vec<&str> {
    crate::render::wrap(text, width, &unicode_width::UnicodeWidthStr::width).into_iter().map(|(line, _)| line).collect()
}

/// Lines of text with headings, paragraphs and aligned terms.
#[derive(Default)]
struct Page(String);

impl Page {
    fn width() -> usize {
        terminal_width().unwrap_or(usize::MAX).clamp(60, 110)
    }

    fn paragraph(&mut self, text: &str) {
        if !text.is_empty() {
            self.0 += if self.0.is_empty() { "" } else { "\n" };
            self.0.extend(
                wrapped(&printable(&text.replace('\n', " ")), Self::width()).iter().map(|line| format!("{line}\n")),
            );
        }
    }

    fn section(&mut self, heading: &str, terms: impl IntoIterator<Item = (String, String)>) {
        let terms = terms.into_iter().collect_vec();
        let Some(indent) = terms.iter().map(|(term, _)| term.chars().count()).max() else { return };
        self.paragraph(heading);
        for (term, text) in terms {
            let text = printable(&text.replace('\n', " ")).into_owned();
            let lines = wrapped(&text, Self::width().saturating_sub(indent + 4).max(30));
            for (term, line) in [term.as_str()].into_iter().chain(std::iter::repeat("")).zip(lines) {
                self.0 += format!("  {:indent$}  {line}", printable(term)).trim_end();
                self.0.push('\n');
            }
        }
    }
}

fn packs(engine: &Engine) -> Result<Vec<Arc<Pack>>> {
    let library = engine.library();
    library
        .names()
        .filter(|name| engine.pack_choice().is_none_or(|chosen| chosen == *name))
        .map(|name| library.pack(name))
        .collect()
}

#[derive(Debug, Args)]
pub struct List {
    /// List only the reports that are open to this party
    #[arg(long = "as", value_name = "PARTY", conflicts_with = "tables")]
    party: Option<String>,
    /// List the tables and views of the packs in use
    #[arg(long)]
    tables: bool,
}

impl List {
    pub fn run(self, engine: &Engine) -> Result<()> {
        let mut page = Page::default();
        if self.tables {
            for pack in engine.packs_in_use(&engine.warehouse().latest()?)? {
                page.section(
                    &format!("Tables of {}", pack.name),
                    pack.tables.values().map(|table| (table.name.clone(), table.title.clone())),
                );
                page.section(
                    &format!("Views of {}", pack.name),
                    pack.views.iter().map(|(name, view)| (name.clone(), view.description())),
                );
            }
        } else {
            for (pack, reports) in engine.catalogue(self.party.as_deref())? {
                page.section(
                    &format!("{} ({})", pack.title, pack.name),
                    reports.into_iter().map(|report| (report.id, report.title)),
                );
            }
        }
        print(&page.0)
    }
}

#[derive(Debug, Args)]
pub struct Describe {
    /// A report's id, or the name of a table or view
    name: String,
}

impl Describe {
    pub fn run(self, engine: &Engine) -> Result<()> {
        let page = match engine.report(&self.name) {
            Ok(report) => describe_report(&report, &engine.outline(&report)?),
            Err(unknown) if unknown.is_refusal() => {
                let pack = packs(engine)?.into_iter().find(|pack| pack.relation_names().contains(self.name.as_str()));
                describe_relation(engine, &pack.ok_or(unknown)?, &self.name)?
            }
            Err(error) => return Err(error),
        };
        print(&page.0)
    }
}

fn describe_report(report: &Report, outlines: &[Outline]) -> Page {
    let mut page = Page::default();
    page.paragraph(&format!("{}  {}", report.id, report.title));
    page.paragraph(&report.description);
    if !report.audience().is_empty() {
        page.paragraph(&format!("Available to: {}", in_words(report.audience(), "and")));
    }
    let flags = report.criteria.iter().flat_map(criteria::described);
    page.section("Criteria", flags.map(|(flag, value, help)| (format!("--{flag} {value}"), help)));
    page.section("Rules", report.rules_in_words().into_iter().map(|rule| ("-".into(), rule)));
    for Outline { id, title, columns } in outlines {
        let label = |column: &crate::layout::Column| column.groups.iter().chain([&column.label]).join(" > ");
        page.section(&format!("Table {id}: {title}"), columns.iter().map(|column| (column.id.clone(), label(column))));
    }
    page.section("Notes", report.notes.iter().map(|note| ("-".into(), note.clone())));
    page
}

fn describe_relation(engine: &Engine, pack: &Arc<Pack>, name: &str) -> Result<Page> {
    let mut page = Page::default();
    let table = pack.tables.get(name);
    page.paragraph(&format!("{name}  {}", table.map_or("(a view)", |table| &table.title)));
    page.paragraph(&table.map_or_else(|| pack.views[name].description(), |table| table.description.clone()));
    let line = |(column, kind): (String, crate::value::Type)| {
        let role = table.and_then(|table| match (table.key.contains(&column), table.is_required(&column)) {
            (true, _) => Some("key".to_string()),
            (false, required) => required.then(|| "required".into()),
        });
        let known = pack.column(name, &column);
        let codes = known
            .iter()
            .flat_map(|known| &known.codes)
            .map(|list| list.codes().chain(list.open.then_some("...")).join(" "));
        let facts = [kind.to_string()].into_iter().chain(role).chain(codes).join("; ");
        (column, known.as_ref().map_or_else(|| facts.clone(), |known| format!("{}: {facts}", known.label)))
    };
    page.section("Columns", engine.columns_of(pack, name)?.into_iter().map(line));
    page.section(
        "Rules at load",
        table.iter().flat_map(|table| &table.rules).map(|rule| ("-".into(), rule.in_words())),
    );
    Ok(page)
}

/// Checks the chosen pack, or the user's own, or else the shipped ones.
pub fn check(engine: &Engine) -> Result<()> {
    let library = engine.library();
    let mut names = engine.pack_choice().map_or_else(|| library.users_names().collect_vec(), |chosen| vec![chosen]);
    if names.is_empty() {
        names.extend(library.names());
    }
    let mut problems = Vec::new();
    for name in names {
        match engine.check(name) {
            Ok(pack) => {
                let counts =
                    [(pack.tables.len(), "table"), (pack.views.len(), "view"), (pack.report_ids().len(), "report")];
                print(&format!(
                    "{name}: no mistakes in {}\n",
                    in_words(counts.map(|(count, noun)| counted(count as u64, noun)), "and")
                ))?;
            }
            Err(error) => {
                note(format_args!("{name}: {}", counted(error.problems().len() as u64, "mistake")));
                problems.extend_from_slice(error.problems());
            }
        }
    }
    if problems.is_empty() { Ok(()) } else { Err(Error::failures(problems)) }
}
