//! Daily totals that stand in for the facts.
//!
//! Each stored day of a rollup carries a hash of its definitions and of the files that it sums. It
//! is used only while that hash is what the snapshot and the pack would give now, so it cannot be
//! stale, whatever changed them.

mod build;
mod lineage;

use std::sync::Arc;

use chrono::NaiveDate;
use datafusion::arrow::datatypes::Schema;
use datafusion::common::{Column, DFSchema, TableReference};
use datafusion::functions_aggregate::expr_fn::{max, min, sum};
use datafusion::logical_expr::{Expr, LogicalPlanBuilder, TableSource};
use itertools::Itertools;

pub(super) use build::query;
pub use build::{drop_undefined, refresh};
pub use lineage::works_day_by_day;

use super::files::dates_passing;
use super::{Figure, Session};
use crate::error::{Error, Problem, Result};
use crate::pack::{Name, Pack, Rollup, Table};
use crate::warehouse::{Snapshot, sha256};

/// Raise this when the engine comes to compute different totals from the same definitions.
const METHOD: u32 = 1;
const ROWS: &str = "__rows";

fn sum_column(name: &str) -> String {
    format!("__sum_{name}")
}

/// The rollups of a table or view, those with the fewest keys first.
pub fn of_relation<'a>(pack: &'a Pack, relation: &str) -> Vec<&'a Rollup> {
    pack.rollups.iter().filter(|rollup| rollup.from.text == relation).sorted_by_key(|rollup| rollup.by.len()).collect()
}

fn holds_all(names: &[Name], wanted: &[Name]) -> bool {
    wanted.iter().all(|wanted| names.iter().any(|name| name.text == wanted.text))
}

/// Whether `fine` has every key of `coarse`, and so at least as many rows.
pub fn covers(fine: &Rollup, coarse: &Rollup) -> bool {
    fine.from.text == coarse.from.text && holds_all(&fine.by, &coarse.by)
}

/// What a rollup's stored days follow from.
struct Derivation<'a> {
    principal: &'a Table,
    date: &'a str,
    inputs: Vec<&'a Arc<Table>>,
    definitions: String,
}

impl<'a> Derivation<'a> {
    fn of(pack: &'a Pack, rollup: &Rollup) -> Result<Self> {
        let from = &rollup.from;
        let undated = || Problem::new(format!("`{}` reads no table with a `date`", from.text)).at(&from.place).failed();
        let principal = pack.principal_table(&from.text).ok_or_else(undated)?;
        let inputs = pack.tables_under(&from.text);
        let [by, sums] = [&rollup.by, &rollup.sums].map(|names| names.iter().map(|name| &name.text).join(","));
        let mut text = format!("{METHOD}\n{}\n{}\n{by}\n{sums}\n", pack.time_zone, from.text);
        text.extend(
            pack.relations_under(&from.text).iter().filter_map(|name| Some(pack.views.get(name)?.sql.text.as_str())),
        );
        // Columns that nothing mentions may come and go.
        let mentions = text.to_lowercase();
        for table in &inputs {
            let columns = table.columns.iter().filter(|column| mentions.contains(&column.name));
            let columns = columns.map(|column| format!("{} {}", column.name, column.kind)).join(",");
            text += &format!("\n{} {:?} {columns} {:?}", table.id, table.date, table.scope_text());
        }
        Ok(Self {
            principal,
            date: principal.date.as_deref().ok_or_else(undated)?,
            inputs,
            definitions: short_hash(&text),
        })
    }

    /// None when the day has no facts.
    fn fingerprint(&self, snapshot: &Snapshot, date: NaiveDate) -> Result<Option<String>> {
        let mut text = self.definitions.clone();
        for table in &self.inputs {
            let files = snapshot.day(&table.id, table.date.as_ref().map(|_| date))?.unwrap_or_default().files;
            if files.is_empty() && table.id == self.principal.id {
                return Ok(None);
            }
            text.extend(["/"].into_iter().chain(files.iter().map(|file| file.sha256.as_str())));
        }
        Ok(Some(short_hash(&text)))
    }
}

fn short_hash(text: &str) -> String {
    sha256(text.as_bytes()).chars().take(24).collect()
}

/// A stored rollup that a query might read. Errors say why it cannot.
pub struct Candidate<'a> {
    pub rollup: &'a Rollup,
    /// Its date and keys, under the name of the view that it sums.
    pub keys: DFSchema,
    derivation: Derivation<'a>,
    source: Arc<dyn TableSource>,
}

impl<'a> Candidate<'a> {
    pub fn new(session: &'a Session, rollup: &'a Rollup) -> Result<Self> {
        let derivation = Derivation::of(&session.pack, rollup)?;
        let schemas = session.snapshot.schemas()?;
        let stored =
            schemas.get(&rollup.id).filter(|stored| stored.derived_by.as_ref() == Some(&derivation.definitions));
        let stored = stored
            .ok_or_else(|| Error::failed("it is not built for these definitions; `tallyhouse refresh` builds it"))?;
        for table in &derivation.inputs {
            schemas.get(&table.id).map_or(Ok(()), |stored| crate::warehouse::check_readable(table, stored))?;
        }
        let columns = stored.to_arrow(session.pack.time_zone);
        let keys = columns.fields().iter().filter(|field| stored.key.contains(field.name())).cloned();
        let keys = Schema::new(keys.collect_vec());
        Ok(Self {
            rollup,
            keys: DFSchema::try_from_qualified_schema(TableReference::bare(&*rollup.from.text), &keys)?,
            source: session.stored(&rollup.id, columns.try_into()?, derivation.principal)?,
            derivation,
        })
    }

    /// A figure of the facts, worked out from the totals.
    pub fn aggregate(&self, figure: &Figure) -> Result<Expr> {
        let column = |name: &str| Expr::Column(Column::new(Some(TableReference::bare(&*self.rollup.from.text)), name));
        let is_key = |name: &str| self.keys.has_column_with_unqualified_name(name);
        match figure {
            Figure::Rows => Ok(sum(column(ROWS))),
            Figure::Sum(name) if self.rollup.sums.iter().any(|summed| summed.text == *name) => {
                Ok(sum(column(&sum_column(name))))
            }
            Figure::Min(name) if is_key(name) => Ok(min(column(name))),
            Figure::Max(name) if is_key(name) => Ok(max(column(name))),
            Figure::Sum(name) | Figure::Min(name) | Figure::Max(name) | Figure::Present(name) => {
                Err(Error::failed(format!("it lacks a figure of `{name}`")))
            }
        }
    }

    /// Its rows on the days that pass `conditions`, if every one of those days is current.
    pub fn current_rows(&self, session: &Session, conditions: &[Expr]) -> Result<u64> {
        let snapshot = &session.snapshot;
        let mut rows = 0;
        for date in dates_passing(session.state.as_ref(), snapshot.possible_dates(), self.derivation.date, conditions)?
        {
            let day = snapshot.day(&self.rollup.id, Some(date))?.unwrap_or_default();
            if day.derived_from != self.derivation.fingerprint(snapshot, date)? {
                return Err(Error::failed(format!("it is not current for {date}; `tallyhouse refresh` builds it")));
            }
            rows += day.rows();
        }
        Ok(rows)
    }

    pub fn scan(&self) -> Result<LogicalPlanBuilder> {
        let scan = LogicalPlanBuilder::scan(TableReference::bare(&*self.rollup.name), Arc::clone(&self.source), None)?;
        Ok(scan.alias(TableReference::bare(&*self.rollup.from.text))?)
    }
}
