//! Everything that makes a new snapshot. Each change brings the rollups of its days along.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;
use std::sync::Arc;

use chrono::NaiveDate;
use datafusion::arrow::array::RecordBatch;

use super::Engine;
use crate::error::{Problem, Result};
use crate::pack::{Pack, Table};
use crate::plan::{Session, rollup};
use crate::text::suggest;
use crate::warehouse::{Change, Day, Merge, Record, Slot, Snapshot, SourceRecord, Staging, Tally};

/// How a load's rows enter the warehouse.
#[derive(Debug, Default)]
pub(crate) struct Commit {
    pub sources: Vec<SourceRecord>,
    /// Stored rows of the load's days go, unless the load repeats them.
    pub replace_days: bool,
    /// These days count as loaded, for each dated table of the load, even without rows.
    pub days: Vec<NaiveDate>,
    pub dry_run: bool,
}

/// What a change did.
#[derive(Debug, Default)]
pub(crate) struct Outcome {
    /// The latest snapshot after it.
    pub snapshot: u64,
    /// False when nothing changed, and after a dry run.
    pub is_new: bool,
    /// By table id, which is `pack.table`.
    pub tables: BTreeMap<String, Tally>,
    pub warnings: Vec<String>,
}

impl Engine {
    pub(crate) fn staging(&self) -> Staging {
        Staging::new(self.resources.memory_limit, self.resources.threads)
    }

    /// The current rows of a table, with all its columns.
    pub(crate) fn stored_rows(&self, pack: &Arc<Pack>, table: &Table) -> Result<Vec<RecordBatch>> {
        let session = Session::new(&self.resources, pack, Arc::new(self.warehouse.latest()?))?;
        session.batches(&session.relation(&table.name)?.build()?)
    }

    /// Commits what `edit` does to a draft, if it does anything, with `record` and the tallies that it gives.
    fn change(
        &self,
        record: Record,
        mut edit: impl FnMut(&Change, &mut Snapshot, &mut Outcome) -> Result<()>,
    ) -> Result<Outcome> {
        let mut outcome = Outcome::default();
        let committed = self.warehouse.commit(|change, draft| {
            outcome = Outcome::default();
            edit(change, draft, &mut outcome)?;
            // The first load makes the warehouse, even if its files have no rows.
            let is_first_load = draft.number() == 0 && !record.sources.is_empty();
            Ok((draft.is_edited() || is_first_load)
                .then(|| Record { tables: outcome.tables.clone(), ..record.clone() }))
        })?;
        Ok(Outcome { snapshot: committed.snapshot, is_new: committed.is_new, ..outcome })
    }

    fn refresh_rollups(
        &self,
        packs: &[Arc<Pack>],
        change: &Change,
        draft: &mut Snapshot,
        dates: &BTreeSet<NaiveDate>,
    ) -> Result<Vec<String>> {
        let mut warnings = Vec::new();
        for pack in packs.iter().filter(|pack| !pack.rollups.is_empty() && !dates.is_empty()) {
            let session = Session::new(&self.resources, pack, Arc::new(draft.clone()))?;
            warnings.extend(rollup::refresh(&session, change, draft, dates)?);
        }
        Ok(warnings)
    }

    pub(crate) fn commit_load(&self, staging: Staging, packs: &[Arc<Pack>], commit: Commit) -> Result<Outcome> {
        let mut merge = Merge::new(staging, commit.replace_days, &commit.days)?;
        if commit.dry_run {
            let outcome = |snapshot, tables| Outcome { snapshot, tables, ..Outcome::default() };
            return self.warehouse.rehearse(|change, draft| Ok(outcome(draft.number(), merge.apply(change, draft)?)));
        }
        let note = if commit.replace_days { "replacing whole days" } else { "" };
        let record = Record { sources: commit.sources, ..Record::of("load", note) };
        self.change(record, |change, draft, outcome| {
            outcome.tables = merge.apply(change, draft)?;
            outcome.warnings = self.refresh_rollups(packs, change, draft, &merge.dates())?;
            Ok(())
        })
    }

    /// The table of this name, and its pack.
    pub(crate) fn table(&self, name: &str) -> Result<(Arc<Pack>, Arc<Table>)> {
        let pack = self.pack_with(&self.warehouse.current()?, &[name.into()])?;
        let hint = suggest(name, pack.tables.keys().map(String::as_str));
        let table = pack.tables.get(name).cloned();
        Ok((pack, table.ok_or_else(|| Problem::new(format!("there is no table {name}")).maybe_hint(hint).refused())?))
    }

    /// Removes a table's rows on some days, or with `None` the whole table.
    pub(crate) fn delete(&self, name: &str, period: Option<RangeInclusive<NaiveDate>>) -> Result<Outcome> {
        let (pack, table) = self.table(name)?;
        if period.is_some() && table.date.is_none() {
            return Err(Problem::new(format!("{name} has no days")).hint("--all removes the whole table").refused());
        }
        let days = period.as_ref().map_or("all".into(), |days| format!("{} to {}", days.start(), days.end()));
        self.change(Record::of("delete", &format!("{name}, {days}")), |change, draft, outcome| {
            let doomed = match &period {
                Some(days) => draft
                    .days(&table.id, draft.possible_dates().into_iter().filter(|day| days.contains(day)).map(Some))?,
                None => draft.all_days(&table.id)?,
            };
            let dates: BTreeSet<NaiveDate> = doomed.iter().filter_map(|(date, _)| *date).collect();
            let removed = doomed.iter().map(|(_, day)| day.rows()).sum();
            outcome
                .tables
                .insert(table.id.clone(), Tally { removed, days: dates.iter().copied().collect(), ..Tally::default() });
            match period {
                Some(_) => doomed.into_iter().try_for_each(|(slot, _)| draft.set_day(&table.id, slot, None))?,
                None => draft.drop_table(&table.id)?,
            }
            outcome.warnings = self.refresh_rollups(&[Arc::clone(&pack)], change, draft, &dates)?;
            Ok(())
        })
    }

    /// Makes a new snapshot that holds exactly what an earlier one held.
    pub(crate) fn restore(&self, number: u64) -> Result<Outcome> {
        self.warehouse.current()?;
        self.change(Record::of("restore", &format!("of snapshot {number}")), |_, draft, outcome| {
            let earlier = self.warehouse.earlier(draft, number)?;
            outcome.tables = differences(draft, &earlier)?;
            draft.adopt(&earlier);
            Ok(())
        })
    }

    /// Builds every rollup that is not current, and removes those that are no longer defined.
    pub(crate) fn refresh(&self) -> Result<Outcome> {
        let packs = self.packs_in_use(&self.warehouse.current()?)?;
        self.change(Record::of("refresh", "rollups"), |change, draft, outcome| {
            packs.iter().try_for_each(|pack| rollup::drop_undefined(pack, draft))?;
            outcome.warnings =
                self.refresh_rollups(&packs, change, draft, &draft.possible_dates().into_iter().collect())?;
            Ok(())
        })
    }
}

/// For each table, the days that differ, with the rows of the files that go and of those that come.
fn differences(before: &Snapshot, after: &Snapshot) -> Result<BTreeMap<String, Tally>> {
    let schemas = [before.schemas()?, after.schemas()?];
    let ids: BTreeSet<&String> = schemas
        .iter()
        .flat_map(|all| all.iter())
        .filter(|(_, schema)| schema.derived_by.is_none())
        .map(|(id, _)| id)
        .collect();
    let only_in = |day: Option<&Day>, other: Option<&Day>| -> u64 {
        day.iter()
            .flat_map(|day| &day.files)
            .filter(|file| other.is_none_or(|other| !other.files.contains(file)))
            .map(|file| file.rows)
            .sum()
    };
    let mut tallies: BTreeMap<String, Tally> = BTreeMap::new();
    for id in ids {
        let [old, new]: [BTreeMap<Slot, Day>; 2] = [before.all_days(id)?, after.all_days(id)?].map(BTreeMap::from_iter);
        for slot in old
            .keys()
            .chain(new.keys())
            .collect::<BTreeSet<_>>()
            .into_iter()
            .filter(|slot| old.get(slot) != new.get(slot))
        {
            let tally = tallies.entry(id.clone()).or_default();
            tally.removed += only_in(old.get(slot), new.get(slot));
            tally.added += only_in(new.get(slot), old.get(slot));
            tally.days.extend(*slot);
        }
    }
    Ok(tallies)
}
