//! What the warehouse holds, how it came to, and whether it is sound.

use std::collections::BTreeSet;
use std::sync::Arc;

use chrono::NaiveDate;
use itertools::Itertools;

use super::Engine;
use super::gaps::Missing;
use crate::error::{Error, Problem, Result};
use crate::layout::{Column, Document, Row, Table, stated};
use crate::pack::Pack;
use crate::plan::{Session, once};
use crate::value::{Type, Value};
use crate::warehouse::{Manifest, Snapshot, Tally, Verified};

fn table(id: &str, title: &str, columns: &[(&str, Type)], rows: Vec<Vec<Value>>) -> Table {
    let column = |(position, (id, kind)): (usize, &(&str, Type))| {
        let label = if *id == "sha256" { "SHA-256".into() } else { crate::text::label_from_name(id) };
        Column { is_key: position == 0, ..Column::plain(id, &label, *kind) }
    };
    Table::whole_list(
        id,
        title,
        columns.iter().enumerate().map(column).collect(),
        rows.into_iter().map(Row::detail).collect_vec().into(),
    )
}

fn text_or_null(text: &str) -> Value {
    if text.is_empty() { Value::Null } else { text.into() }
}

/// A table's id without its pack, where that pack is the one in view.
fn short_name<'a>(id: &'a str, packs: &[Arc<Pack>]) -> &'a str {
    let own = |pack: &Arc<Pack>| pack.tables.values().any(|table| table.id == id);
    id.split_once('.').filter(|_| packs.first().is_some_and(own)).map_or(id, |(_, name)| name)
}

impl Engine {
    /// The packs in use, and a session on the first of them.
    fn overview(&self, as_of: Option<&str>) -> Result<(Vec<Arc<Pack>>, Session)> {
        let latest = self.warehouse.current()?;
        let packs = self.packs_in_use(&latest)?;
        let snapshot = self.snapshot(latest, as_of, packs[0].time_zone)?;
        let session = Session::new(&self.resources, &packs[0], Arc::new(snapshot))?;
        Ok((packs, session))
    }

    /// Each table's days and rows; with `only`, that table day by day.
    pub(crate) fn status(&self, only: Option<&str>, as_of: Option<&str>) -> Result<Document> {
        let (packs, session) = self.overview(as_of)?;
        let snapshot = &session.snapshot;
        let listed = match only {
            Some(name) => {
                let days = snapshot.all_days(&self.table(name)?.1.id)?;
                let rows = days.iter().map(|(date, day)| {
                    vec![date.map_or(Value::Null, Value::Date), day.rows().into(), day.bytes().into()]
                });
                table(
                    "days",
                    name,
                    &[("day", Type::Date), ("rows", Type::Integer), ("bytes", Type::Integer)],
                    rows.collect(),
                )
            }
            None => self.tables_status(&packs, snapshot)?,
        };
        Ok(stated::document(&session, "STATUS", self.warehouse.location(), vec![listed]))
    }

    fn tables_status(&self, packs: &[Arc<Pack>], snapshot: &Snapshot) -> Result<Table> {
        let schemas = snapshot.schemas()?;
        let defined = || packs.iter().flat_map(|pack| pack.tables.values().map(move |table| (pack, table)));
        let stored = schemas.iter().filter(|(_, schema)| schema.derived_by.is_none() && self.pack_choice.is_none());
        let mut rows = Vec::new();
        for id in defined().map(|(_, table)| &table.id).chain(stored.map(|(id, _)| id)).unique() {
            let days = snapshot.all_days(id)?;
            let dates: BTreeSet<NaiveDate> = days.iter().filter_map(|(date, _)| *date).collect();
            let calendar = defined()
                .find(|(_, table)| table.id == *id && table.is_daily())
                .and_then(|(pack, _)| pack.calendar.as_ref());
            let between =
                dates.first().into_iter().flat_map(NaiveDate::iter_days).take_while(|date| Some(date) <= dates.last());
            let missing = calendar.map(|calendar| Missing::among(between, &dates, calendar)).unwrap_or_default();
            let [first, last] =
                [dates.first(), dates.last()].map(|date| date.copied().map_or(Value::Null, Value::Date));
            rows.push(vec![
                short_name(id, packs).into(),
                days.iter().map(|(_, day)| day.rows()).sum::<u64>().into(),
                if dates.is_empty() { Value::Null } else { (dates.len() as u64).into() },
                first,
                last,
                days.iter().map(|(_, day)| day.bytes()).sum::<u64>().into(),
                text_or_null(&missing.to_string()),
            ]);
        }
        let columns = [
            ("table", Type::Text),
            ("rows", Type::Integer),
            ("days", Type::Integer),
            ("first_day", Type::Date),
            ("last_day", Type::Date),
            ("bytes", Type::Integer),
            ("missing_days", Type::Text),
        ];
        Ok(table("tables", "Tables", &columns, rows))
    }

    /// The snapshots, oldest first, and the files that each loaded. `day` keeps those that changed it.
    pub(crate) fn history(&self, last: Option<usize>, day: Option<NaiveDate>) -> Result<Document> {
        let (packs, session) = self.overview(None)?;
        let latest = &session.snapshot.manifest;
        let changed_day = |manifest: &Manifest| {
            day.is_none_or(|day| manifest.record.tables.values().any(|tally| tally.days.contains(&day)))
        };
        let manifests =
            (1..=latest.snapshot).rev().map(|number| Ok::<_, Error>(self.warehouse.committed(number)?.manifest));
        let manifests: Vec<Manifest> =
            manifests.filter_ok(changed_day).take(last.unwrap_or(usize::MAX)).try_collect()?;
        let (mut snapshots, mut files) = (Vec::new(), Vec::new());
        for Manifest { snapshot, time, record, .. } in manifests.into_iter().rev() {
            let mut all = Tally::default();
            record.tables.values().for_each(|tally| all.absorb(tally));
            let days =
                all.days.iter().minmax().into_option().map(|(first, last)| [first, last].iter().dedup().join(" to "));
            let vacuumed = (snapshot < latest.oldest_kept).then_some("data vacuumed");
            let note = [record.note.as_str()].into_iter().filter(|note| !note.is_empty()).chain(vacuumed).join("; ");
            let head = [snapshot.into(), Value::Timestamp(time), record.operation.as_str().into()];
            let counts = [all.added, all.replaced, all.unchanged, all.removed].map(Value::from);
            snapshots
                .push([&head[..], &counts, &[text_or_null(&days.unwrap_or_default()), text_or_null(&note)]].concat());
            files.extend(record.sources.iter().map(|source| {
                let tables = source.rows.keys().map(|id| short_name(id, &packs)).join(", ");
                let rows = source.rows.values().sum::<u64>();
                vec![
                    snapshot.into(),
                    source.file.as_str().into(),
                    tables.as_str().into(),
                    rows.into(),
                    source.rejected.into(),
                    source.sha256.as_str().into(),
                ]
            }));
        }
        let (text, number) = (Type::Text, Type::Integer);
        let head = [("snapshot", number), ("time", Type::Timestamp), ("operation", text)];
        let counts = ["added", "replaced", "unchanged", "removed"].map(|id| (id, number));
        let of_snapshots = [&head[..], &counts, &[("days", text), ("note", text)]].concat();
        let of_files = [
            ("snapshot", number),
            ("file", text),
            ("table", text),
            ("rows", number),
            ("rejected", number),
            ("sha256", text),
        ];
        let tables = vec![
            table("snapshots", "Snapshots", &of_snapshots, snapshots),
            table("files", "Source files", &of_files, files),
        ];
        Ok(stated::document(&session, "HISTORY", self.warehouse.location(), tables))
    }

    /// Checks every file, and then the latest rows against their tables' `once` rules.
    pub(crate) fn verify(&self) -> Result<Verified> {
        let mut verified = self.warehouse.verify(self.threads())?;
        if verified.damage.is_empty() {
            let (packs, session) = self.overview(None)?;
            let tables = packs.iter().flat_map(|pack| pack.tables.values().map(move |table| (pack, table)));
            for (pack, table) in tables.unique_by(|(_, table)| &table.id) {
                let session = Session::new(&self.resources, pack, Arc::clone(&session.snapshot))?;
                verified.damage.extend(once::violations(&session, table)?.into_iter().map(Problem::failed));
            }
        }
        Ok(verified)
    }
}
