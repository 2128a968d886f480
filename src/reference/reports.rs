//! The page on a pack's reports.

use std::sync::Arc;

use indexmap::IndexMap;
use itertools::Itertools;

use super::{Page, code, code_list, codes, sentences, text};
use crate::error::Result;
use crate::pack::{
    Across, Block, Content, Criterion, Details, Figures, Form, Listing, Pack, Report, Section, Shape, Shown, Summary,
};
use crate::text::in_words;

pub fn reports(pack: &Arc<Pack>) -> Result<String> {
    let reports: Vec<Report> = pack.report_ids().iter().map(|id| pack.report(id)).try_collect()?;
    let mut page = Page::new(pack, "reports");
    let entry = |report: &Report| {
        let link = format!("[{}](#{})", report.id, report.id.to_lowercase());
        [link, text(&report.title), text(&report.audience().join(", "))]
    };
    page.table(["Report", "Title", "For"], reports.iter().map(entry));

    let mut shared_notes: IndexMap<&String, Vec<&str>> = IndexMap::new();
    for report in &reports {
        report.notes.iter().for_each(|note| shared_notes.entry(note).or_default().push(&report.id));
    }
    shared_notes.retain(|_, ids| ids.len() > 1);
    if !shared_notes.is_empty() {
        page.block("## Rulings");
        page.table(["Ruling", "Holds for"], shared_notes.iter().map(|(note, ids)| [text(note), ids.join(", ")]));
    }

    for report in &reports {
        page.block(format!("## {}", report.id));
        page.block(sentences([format!("**{}**", text(&report.title)), text(&report.description)]));
        page.table(
            ["Flags", "Criterion", "Rules"],
            report.criteria.iter().map(|criterion| criterion_row(report, criterion)),
        );
        let own_notes = report.notes.iter().filter(|note| !shared_notes.contains_key(note)).cloned();
        page.list(report.rules_in_words().into_iter().chain(own_notes).map(|line| text(&line)));
        match &report.shape {
            Shape::Summary(summary) => summary_tables(&mut page, summary),
            Shape::List(listing, details) => {
                list(&mut page, listing);
                details.iter().for_each(|details| record(&mut page, details));
            }
            Shape::Record(details) => record(&mut page, details),
            Shape::Statement(root) => {
                let row = |section: &Section| [code(&section.id), text(&section.title), names(&section.columns)];
                page.table(["Section", "Title", "Columns"], root.all().into_iter().map(row));
            }
        }
    }
    Ok(page.finish())
}

fn criterion_row(report: &Report, criterion: &Criterion) -> [String; 3] {
    let count = match criterion.form {
        Form::Values { at_most: usize::MAX } => Some("One or more".into()),
        Form::Values { at_most: most @ 2.. } => Some(format!("At most {most}")),
        _ => None,
    };
    let pick = criterion.pick.as_ref().map(|pick| {
        let others = pick.agrees.iter().filter_map(|(name, _)| report.criterion(name));
        let agreeing = in_words(others.map(|other| code(&other.spelled())), "and");
        format!("From {}{}{agreeing}", code(&pick.from.text), if agreeing.is_empty() { "" } else { ", agreeing with " })
    });
    let rules = [
        criterion.required.then(|| "Required".into()),
        count,
        (!criterion.default.is_empty()).then(|| format!("Default: {}", codes(&criterion.default))),
        pick,
        Some(code_list(&criterion.column, false)),
    ];
    [
        codes(criterion.flags().iter().map(|flag| format!("--{flag}"))),
        sentences([text(&criterion.label), text(&criterion.description)]),
        sentences(rules.into_iter().flatten()),
    ]
}

fn summary_tables(page: &mut Page, summary: &Summary) {
    let id = |position: &usize| summary.tables.get(*position).map(|table| code(&table.id)).unwrap_or_default();
    let rows = summary.tables.iter().map(|table| {
        let [rows, columns] = match &table.content {
            Content::Figures(figures) => [row_keys(figures), figures.blocks.iter().map(column_ids).join("; ")],
            Content::Change { from, to, percent } => {
                let share = if *percent { format!(", in percent of {}", id(from)) } else { String::new() };
                [format!("As {}", id(from)), format!("{} less {}{share}", id(to), id(from))]
            }
        };
        [code(&table.id), text(&table.title), rows, columns]
    });
    page.table(["Table", "Title", "Rows", "Columns (ids join with `_`)"], rows);
}

fn row_keys(figures: &Figures) -> String {
    let keys = |kept: &Vec<usize>| codes(kept.iter().filter_map(|at| figures.keys.get(*at)).map(|key| &key.id));
    let subtotals = figures.subtotals.iter().map(|kept| format!("a subtotal per {}", keys(kept)));
    [codes(figures.keys.iter().map(|key| &key.id))].into_iter().chain(subtotals).join("; ")
}

fn column_ids(block: &Block) -> String {
    let groups = |across: &Across| {
        let list = across.key.column.codes.as_ref();
        let known = across.key.order.iter().filter_map(|value| Some(list?.values.get(value.as_text()?)?.id.clone()));
        let mut ids = known.collect_vec();
        if ids.is_empty() {
            ids.push(across.key.id.to_uppercase());
        }
        ids.into_iter().chain(across.total.then(|| "total".into())).collect_vec()
    };
    let under = block.under.iter().map(|(id, _)| vec![id.clone()]);
    let measures = block.measures.iter().map(|measure| measure.id.clone()).collect_vec();
    let levels = under.chain(block.across.iter().map(groups)).chain([measures]);
    levels.map(|ids| if ids.len() == 1 { codes(ids) } else { format!("({})", codes(ids)) }).join(" × ")
}

fn names<'a>(columns: impl IntoIterator<Item = &'a Shown>) -> String {
    codes(columns.into_iter().map(|shown| &shown.name.text))
}

fn list(page: &mut Page, listing: &Listing) {
    let order =
        listing.order.iter().map(|(name, ascends)| code(&name.text) + if *ascends { "" } else { " descending" });
    page.block(format!(
        "The table `list` goes by {}, and has {}.",
        in_words(order, "and then"),
        names(&listing.columns)
    ));
}

fn record(page: &mut Page, details: &Details) {
    page.block(format!("The table `details` has {} attributes:", details.columns.len()));
    let sections = details.columns.chunk_by(|a, b| a.section == b.section);
    let title = |section: &[Shown]| section.first().and_then(|shown| shown.section.as_deref()).map(text);
    page.table(["Section", "Attributes"], sections.map(|section| [title(section).unwrap_or_default(), names(section)]));
}
