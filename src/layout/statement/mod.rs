//! From the rows of each section to a statement's table.
//!
//! The table has every column of every section, and a row has values in those of its own. Rows are woven together
//! afresh on each reading, so only the child sections wait in memory.

mod walk;

use std::collections::HashMap;
use std::sync::Arc;

use itertools::Itertools;

use self::walk::{Break, Part, Running, Walk};
use super::bands::Parameters;
use super::{Band, BandKind, Bands, Block, Column, Rows, Shape, Spool, Table};
use crate::error::Result;
use crate::pack::{Name, RECORD_COUNT, RowForm, Section, Shown, Sorting, Template};
use crate::plan::{SectionQuery, Session};
use crate::text::counted;
use crate::value::Type;

pub const TABLE_ID: &str = "statement";
/// Balances that disagree are named up to this many, and then counted.
const MOST_WARNINGS: usize = 5;

/// The table's columns: those of each section in turn, and the count.
pub fn columns(query: &SectionQuery) -> Result<Vec<Column>> {
    let types = query.types()?;
    let all = query.section.all().into_iter().flat_map(|section| &section.columns);
    let defined = |shown: &Shown| column(shown, types.get(shown.name.text.as_str()).copied().unwrap_or(Type::Text));
    let count = Column::plain(RECORD_COUNT, "Records", Type::Integer);
    Ok(all.unique_by(|shown| &shown.name.text).map(defined).chain([count]).collect())
}

/// The table, and a warning for each closing balance that is not what it should be.
pub fn table(session: &Session, query: &SectionQuery, parameters: Parameters) -> Result<(Table, Vec<String>)> {
    let columns = columns(query)?;
    let mut builder = Builder { session, columns: &columns, bands: Bands { parameters, ..Bands::default() } };
    let (root, rows) = builder.part(query, 0)?;
    let shape = Shape::Statement(Arc::new(builder.bands));
    let walk = Walk { root, rows, columns: columns.clone(), zone: session.pack.time_zone };

    // Reading it once finds any overflow before a byte is written.
    let (mut count, mut warnings, mut disagreements) = (0, Vec::new(), 0);
    let mut count_row = |_: &super::Row| {
        count += 1;
        Ok(())
    };
    walk.run(&mut count_row, &mut |warning| {
        disagreements += 1;
        warnings.extend((disagreements <= MOST_WARNINGS).then_some(warning));
    })?;
    if disagreements > MOST_WARNINGS {
        warnings.push(format!("In all, {} disagree.", counted(disagreements as u64, "closing balance")));
    }
    Ok((Table::new(TABLE_ID, &query.section.title, shape, columns, Rows::woven(walk, count)), warnings))
}

fn column(shown: &Shown, kind: Type) -> Column {
    Column::defined(&shown.name.text, &shown.column, kind)
}

struct Builder<'a> {
    session: &'a Session,
    columns: &'a [Column],
    bands: Bands,
}

impl Builder<'_> {
    fn position(&self, name: &Name) -> Option<usize> {
        self.columns.iter().position(|column| column.id == name.text)
    }

    fn positions<'n>(&self, names: impl IntoIterator<Item = &'n Name>) -> Vec<usize> {
        names.into_iter().filter_map(|name| self.position(name)).collect()
    }

    /// The positions of the columns that captions name.
    fn named_by<'t>(&self, captions: impl IntoIterator<Item = &'t Template>) -> Vec<usize> {
        self.positions(&captions.into_iter().flat_map(Template::columns).collect_vec())
    }

    /// Adds a band to the latest block.
    fn band(&mut self, id: String, kind: BandKind, caption: Option<&Template>, new_page: bool) -> usize {
        let block = self.bands.blocks.len() - 1;
        self.bands.bands.push(Band { id, kind, block, caption: caption.cloned(), new_page });
        self.bands.bands.len() - 1
    }

    fn block(&mut self, section: &Section, depth: usize) {
        let placed = |shown: &Shown| {
            let position = self.position(&shown.name)?;
            Some((position, column(shown, self.columns.get(position)?.kind)))
        };
        self.bands.blocks.push(Block {
            title: section.title.clone(),
            depth,
            form: section.form.clone(),
            columns: section.columns.iter().take(section.shown).filter_map(placed).collect(),
            totals: self.positions(&section.totals),
            balance: section.balance.as_ref().and_then(|balance| self.position(&balance.column)),
            paging: section.paging,
        });
    }

    fn part(&mut self, query: &SectionQuery, depth: usize) -> Result<(Part, Rows)> {
        let SectionQuery { section, sorting, plan, children } = query;
        let mut spool = Spool::new(self.session.pack.time_zone);
        self.session.stream(plan, |batch| spool.push(&batch))?;
        self.block(section, depth);
        let caption = match &section.form {
            RowForm::Grid => None,
            RowForm::Heading(caption) | RowForm::Note(caption) => Some(caption),
        };
        let kind = if depth == 0 { BandKind::Total } else { BandKind::Subtotal };
        let total =
            |caption| self.band(format!("{}.total", section.id), kind, Some(caption), section.paging.total_page);
        let mut part = Part {
            total: section.total.as_ref().map(total),
            total_shows: self.named_by(&section.total),
            detail: self.band(section.id.clone(), BandKind::Detail, caption, section.paging.new_page),
            positions: self.positions(section.queried().map(|shown| &shown.name)),
            by: self.positions(&section.by),
            totals: self.positions(&section.totals),
            breaks: self.breaks(sorting),
            running: self.running(section, sorting),
            children: Vec::new(),
        };
        for child in children {
            let (child, rows) = self.part(child, depth + 1)?;
            let keys = child.by.iter().filter_map(|key| child.positions.iter().position(|at| at == key)).collect_vec();
            let mut by_parent: HashMap<_, Vec<_>> = HashMap::new();
            rows.for_each(|row| {
                by_parent.entry(walk::picked(&row.cells, &keys)).or_default().push(row.cells.clone());
                Ok(())
            })?;
            part.children.push((child, by_parent));
        }
        Ok((part, spool.finish()?))
    }

    fn breaks(&mut self, sorting: &Sorting) -> Vec<Break> {
        let mut breaks = Vec::new();
        for (outer, group) in sorting.groups.iter().enumerate() {
            let mut band = |part: &str, kind, caption: Option<&Template>, new_page| {
                caption.map(|caption| self.band(format!("{}.{part}", group.id), kind, Some(caption), new_page))
            };
            breaks.push(Break {
                header: band("header", BandKind::Header(outer), group.header.as_ref(), group.new_page),
                footer: band("footer", BandKind::Subtotal, group.footer.as_ref(), false),
                keys: self.positions(&group.by),
                shows: self.named_by(group.header.iter().chain(&group.footer)),
            });
        }
        breaks
    }

    fn running(&mut self, section: &Section, sorting: &Sorting) -> Option<Running> {
        let balance = section.balance.as_ref()?;
        let [opening, closing] = &balance.captions;
        Some(Running {
            opening_band: self.band(format!("{}.opening", section.id), BandKind::Opening, Some(opening), false),
            closing_band: self.band(format!("{}.closing", section.id), BandKind::Closing, Some(closing), false),
            column: self.position(&balance.column)?,
            movement: self.position(&balance.movement)?,
            opening: balance.opening.as_ref().and_then(|name| self.position(name)),
            agrees_with: balance.agrees_with.as_ref().and_then(|name| self.position(name)),
            per: sorting.groups.iter().position(|group| Some(&group.id) == balance.per.as_ref()),
            shows: self.named_by(&balance.captions),
        })
    }
}
