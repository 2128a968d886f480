//! Brings the rollups of some days up to date, in the same draft snapshot as their facts.

use std::collections::{BTreeMap, BTreeSet};

use chrono::NaiveDate;
use datafusion::arrow::array::RecordBatch;
use datafusion::arrow::compute::take_record_batch;
use datafusion::arrow::datatypes::{DataType, Schema};
use datafusion::functions_aggregate::expr_fn::count;
use datafusion::logical_expr::{Expr, ExprSchemable, LogicalPlan, LogicalPlanBuilder, cast, lit};
use itertools::Itertools;

use super::lineage::Tracer;
use super::{Candidate, Derivation, ROWS, covers, holds_all, sum_column};
use crate::dialect::field;
use crate::error::{Problem, Result};
use crate::pack::{Name, Pack, Rollup, Sql};
use crate::parallel;
use crate::plan::{Figure, Session, cube};
use crate::value::Type;
use crate::warehouse::{Change, Day, Layout, Slot, Snapshot, StoredColumn, StoredSchema, encode, split_by_date};

/// Days are summed together, which saves planning, until they have this many facts.
const FACTS_PER_QUERY: u64 = 2_000_000;

/// The query that sums a rollup from the facts.
pub fn query(session: &Session, rollup: &Rollup) -> Result<LogicalPlan> {
    let derivation = Derivation::of(&session.pack, rollup)?;
    let facts = session.relation(&rollup.from.text)?;
    let unfit =
        |why| Problem::new(format!("`{}` cannot be rolled up, because {why}", rollup.from.text)).at(&rollup.from.place);
    let tracer = Tracer { pack: &session.pack, principal: derivation.principal };
    tracer.check(facts.plan(), rollup, derivation.date).map_err(|why| unfit(why).failed())?;
    let summed = |name: &Name| {
        let sql = Sql { text: name.text.clone(), place: name.place.clone() };
        cube::aggregate(session, &Figure::Sum(name.text.clone()), &sql, facts.schema())
    };
    let figures = [Ok(count(lit(1)))].into_iter().chain(rollup.sums.iter().map(summed)).try_collect()?;
    totals(facts, rollup, derivation.date, figures)
}

/// The same totals, from a finer rollup.
fn query_from(finer: &Candidate, rollup: &Rollup) -> Result<LogicalPlan> {
    let sums = rollup.sums.iter().map(|name| Figure::Sum(name.text.clone()));
    let figures = [Figure::Rows].into_iter().chain(sums).map(|figure| finer.aggregate(&figure)).try_collect()?;
    totals(finer.scan()?, rollup, finer.derivation.date, figures)
}

fn key_names(rollup: &Rollup, date: &str) -> Vec<Name> {
    let date = Name { text: date.into(), place: rollup.from.place.clone() };
    [date].into_iter().chain(rollup.by.iter().cloned()).unique_by(|name| name.text.clone()).collect()
}

fn totals(rows: LogicalPlanBuilder, rollup: &Rollup, date: &str, figures: Vec<Expr>) -> Result<LogicalPlan> {
    let key = |name: &Name| match field(rows.schema(), name)? {
        (_, kind) if Type::of(kind) == Type::Text && !kind.is_string() => {
            Err(Problem::new(format!("`{}` is of type {kind}, which cannot be stored", name.text))
                .at(&name.place)
                .failed())
        }
        (column, _) => Ok(column),
    };
    let keys: Vec<Expr> = key_names(rollup, date).iter().map(key).try_collect()?;
    let names = [ROWS.to_string()].into_iter().chain(rollup.sums.iter().map(|name| sum_column(&name.text)));
    let grouped =
        rows.aggregate(keys.clone(), figures.into_iter().zip(names).map(|(figure, name)| figure.alias(name)))?;
    // A sum has the same type whether it comes from the facts or from a finer rollup.
    let stored = |(position, column): (usize, datafusion::common::Column)| {
        let (name, column) = (column.name.clone(), Expr::Column(column));
        Ok::<_, crate::Error>(match column.get_type(grouped.schema())? {
            DataType::Decimal128(_, scale) if position >= keys.len() => {
                cast(column, DataType::Decimal128(38, scale)).alias(name)
            }
            _ => column,
        })
    };
    let columns: Vec<Expr> = grouped.schema().columns().into_iter().enumerate().map(stored).try_collect()?;
    Ok(grouped.project(columns)?.build()?)
}

/// Rebuilds whatever is not current on `dates`. A rollup that cannot be summed is left out, since
/// reports can do without it; the result says which, and why.
pub fn refresh(
    session: &Session,
    change: &Change,
    draft: &mut Snapshot,
    dates: &BTreeSet<NaiveDate>,
) -> Result<Vec<String>> {
    let pack = &session.pack;
    let (mut built, mut warnings): (Vec<&Rollup>, _) = (Vec::new(), Vec::new());
    for rollup in pack.rollups.iter().sorted_by_key(|rollup| std::cmp::Reverse((rollup.by.len(), rollup.sums.len()))) {
        let finer = built.iter().rev().find(|finer| covers(finer, rollup) && holds_all(&finer.sums, &rollup.sums));
        let builder =
            Builder { session, change, rollup, finer: finer.copied(), derivation: Derivation::of(pack, rollup)? };
        match builder.refresh(draft, dates)? {
            None => built.push(rollup),
            Some(why) => {
                warnings.push(format!("the rollup {} was not built, so its reports will be slower: {why}", rollup.name))
            }
        }
    }
    Ok(warnings)
}

/// Removes the stored rollups that the pack no longer defines.
pub fn drop_undefined(pack: &Pack, draft: &mut Snapshot) -> Result<()> {
    for (id, schema) in draft.schemas()?.iter() {
        let is_packs = id.split_once('.').is_some_and(|(owner, _)| owner == pack.name);
        if is_packs && schema.derived_by.is_some() && !pack.rollups.iter().any(|rollup| rollup.id == *id) {
            draft.drop_table(id)?;
        }
    }
    Ok(())
}

struct Builder<'a> {
    session: &'a Session,
    change: &'a Change,
    rollup: &'a Rollup,
    finer: Option<&'a Rollup>,
    derivation: Derivation<'a>,
}

impl Builder<'_> {
    /// Gives the reason if a query fails. A failure to store is an error.
    fn refresh(&self, draft: &mut Snapshot, dates: &BTreeSet<NaiveDate>) -> Result<Option<String>> {
        let id = &self.rollup.id;
        let redefined = draft
            .schemas()?
            .get(id)
            .is_none_or(|stored| stored.derived_by.as_ref() != Some(&self.derivation.definitions));
        let (mut groups, mut facts): (Vec<Vec<(NaiveDate, String)>>, _) = (Vec::new(), FACTS_PER_QUERY);
        for &date in dates {
            match self.derivation.fingerprint(draft, date)? {
                None => draft.set_day(id, Some(date), None)?,
                Some(wanted)
                    if redefined
                        || draft.day(id, Some(date))?.and_then(|day| day.derived_from).as_ref() != Some(&wanted) =>
                {
                    if facts >= FACTS_PER_QUERY {
                        groups.push(Vec::new());
                        facts = 0;
                    }
                    facts += draft.day(&self.derivation.principal.id, Some(date))?.map_or(0, |day| day.rows());
                    groups.last_mut().into_iter().for_each(|group| group.push((date, wanted.clone())));
                }
                Some(_) => {}
            }
        }
        for group in groups {
            let session = self
                .session
                .with_snapshot(draft.clone())
                .with_dates(&group.iter().map(|(date, _)| *date).collect_vec());
            let plan = match self.finer {
                Some(finer) => Candidate::new(&session, finer).and_then(|finer| query_from(&finer, self.rollup)),
                None => query(&session, self.rollup),
            };
            match plan.and_then(|plan| Ok((session.batches(&plan)?, plan))) {
                Ok((batches, plan)) => self.store(draft, group, &batches, plan.schema().as_arrow())?,
                Err(why) => return Ok(Some(why.problems().iter().map(|problem| &problem.message).join("; "))),
            }
        }
        Ok(None)
    }

    fn store(
        &self,
        draft: &mut Snapshot,
        days: Vec<(NaiveDate, String)>,
        batches: &[RecordBatch],
        schema: &Schema,
    ) -> Result<()> {
        let (id, date, change) = (&self.rollup.id, self.derivation.date, self.change);
        let mut by_date: BTreeMap<Slot, Vec<RecordBatch>> = BTreeMap::new();
        for batch in batches {
            for (slot, positions) in split_by_date(batch, Some(date))? {
                by_date.entry(slot).or_default().push(take_record_batch(batch, &positions)?);
            }
        }
        let key = key_names(self.rollup, date).into_iter().map(|name| name.text).collect_vec();
        let written = parallel::map(days, self.session.resources.threads, |(date, fingerprint)| {
            let file = by_date.get(&Some(date)).map(|batches| {
                let encoded = encode(batches, schema, Layout { sort: &key[1..], lookup: &[] })?;
                change.write_data(id, Some(date), encoded.content, encoded.order.len() as u64)
            });
            Ok((date, Day { files: Vec::from_iter(file.transpose()?), derived_from: Some(fingerprint) }))
        })?;
        let columns = schema
            .fields()
            .iter()
            .map(|field| StoredColumn { name: field.name().clone(), kind: Type::of(field.data_type()) });
        let derived_by = Some(self.derivation.definitions.clone());
        draft.set_schema(
            id,
            Some(StoredSchema { columns: columns.collect(), key, date: Some(date.into()), derived_by }),
        )?;
        written.into_iter().try_for_each(|(date, day)| draft.set_day(id, Some(date), Some(day)))
    }
}
