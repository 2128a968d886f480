//! The current rows as plain Parquet folders, for BI tools.
//!
//! Each day of a table is one file under a fixed name, so a folder scan never meets a row twice.
//! The file's footer says what it was made from, so an unchanged day is not written again.

mod dictionary;
mod folder;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use datafusion::arrow::array::RecordBatch;
use datafusion::arrow::datatypes::{Field, Schema};
use datafusion::logical_expr::LogicalPlan;
use datafusion::parquet::arrow::ArrowWriter;
use datafusion::parquet::file::metadata::KeyValue;
use itertools::Itertools;

use super::Engine;
use crate::error::{Problem, Result};
use crate::plan::{Session, rollup};
use crate::render::parquet::{conservative_properties, conservative_type};
use crate::request::Viewer;
use crate::text::suggest;
use crate::value::{Type, cast_exactly};
use crate::warehouse::{Slot, sha256};
use folder::{DICTIONARY, Folder, MADE_FROM};

/// What to export.
#[derive(Debug, Default)]
pub(crate) struct Export {
    /// Tables or views. With none, every table that was loaded.
    pub only: Vec<String>,
    /// Add every view of the loaded tables that takes no criteria.
    pub views: bool,
    pub viewer: Viewer,
}

#[derive(Debug, Default)]
pub(crate) struct Exported {
    pub pack: String,
    pub snapshot: u64,
    pub relations: usize,
    pub written: u64,
    pub unchanged: u64,
    pub removed: u64,
}

impl Engine {
    pub(crate) fn export(&self, root: &Path, export: &Export) -> Result<Exported> {
        let latest = self.warehouse.current()?;
        let pack = self.pack_with(&latest, &export.only)?;
        let session = self.session(&pack, latest, &export.viewer)?;
        let names = relations(&session, export)?;
        let folder = Folder::claim(root, &session)?;
        let mut exported = Exported {
            pack: pack.name.clone(),
            snapshot: session.snapshot.number(),
            relations: names.len(),
            ..Exported::default()
        };
        let mut wanted = BTreeSet::new();
        for name in &names {
            for (slot, made_from) in slots(&session, name)? {
                let path = folder.path_of(name, slot);
                if folder::made_from(&path).as_ref() == Some(&made_from) {
                    exported.unchanged += 1;
                } else {
                    let session = slot.map_or_else(|| session.clone(), |date| session.with_dates(&[date]));
                    folder.write(&path, |out| write(&session, &session.relation(name)?.build()?, &made_from, out))?;
                    exported.written += 1;
                }
                wanted.insert(path);
            }
        }
        let is_ours_to_tidy = |name: &str| export.only.is_empty() || names.iter().any(|exported| exported == name);
        let stale: Vec<PathBuf> =
            folder.files(is_ours_to_tidy)?.into_iter().filter(|path| !wanted.contains(path)).collect();
        stale.iter().try_for_each(|path| folder.remove(path))?;
        exported.removed = stale.len() as u64;
        let present = pack.relation_names().filter(|name| root.join(name).is_dir()).collect_vec();
        folder.write(&root.join(DICTIONARY), |out| dictionary::write(&session, &present, out))?;
        folder.finish(&session, &names)?;
        Ok(exported)
    }
}

fn relations(session: &Session, export: &Export) -> Result<Vec<String>> {
    let pack = &session.pack;
    if let Some(unknown) = export.only.iter().find(|name| !pack.relation_names().contains(name.as_str())) {
        let hint = suggest(unknown, pack.relation_names());
        return Err(Problem::new(format!("there is no table or view {unknown}")).maybe_hint(hint).refused());
    }
    let schemas = session.snapshot.schemas()?;
    let is_loaded = |name: &&String| pack.principal_table(name).is_some_and(|table| schemas.contains_key(&table.id));
    let tables = pack.tables.keys().filter(is_loaded).filter(|_| export.only.is_empty());
    let views = pack.views.keys().filter(is_loaded).filter(|name| export.views && !pack.takes_parameters(name));
    Ok(export.only.iter().chain(tables).chain(views).unique().cloned().collect())
}

/// The files that a table or view should have, each with a hash of all that its rows follow from.
fn slots(session: &Session, name: &str) -> Result<BTreeMap<Slot, String>> {
    let (pack, snapshot) = (&session.pack, &session.snapshot);
    let rows = session.relation(name)?;
    let by_day = pack
        .principal_table(name)
        .filter(|table| table.date.is_some() && rollup::works_day_by_day(pack, table, rows.plan()));
    let slots = match by_day {
        Some(table) => snapshot.all_days(&table.id)?.into_iter().map(|(slot, _)| slot).collect(),
        None => vec![None],
    };
    let settings = format!("{} {} {:?}", env!("CARGO_PKG_VERSION"), pack.digest(), session.scope);
    let made_from = |slot: Slot| {
        let mut text = settings.clone();
        for table in pack.tables_under(name) {
            let days = if slot.is_some() && table.date.is_some() {
                snapshot.days(&table.id, [slot])?
            } else {
                snapshot.all_days(&table.id)?
            };
            text.extend(days.iter().flat_map(|(_, day)| &day.files).map(|file| file.sha256.as_str()).chain(["/"]));
        }
        Ok((slot, sha256(text.as_bytes())))
    };
    slots.into_iter().map(made_from).collect()
}

fn write(session: &Session, plan: &LogicalPlan, made_from: &str, out: &mut (dyn std::io::Write + Send)) -> Result<()> {
    let plain = |field: &Arc<Field>| Field::new(field.name(), conservative_type(Type::of(field.data_type())), true);
    let schema = Arc::new(Schema::new(plan.schema().fields().iter().map(plain).collect_vec()));
    let mut writer = ArrowWriter::try_new(out, Arc::clone(&schema), Some(conservative_properties()))?;
    writer.append_key_value_metadata(KeyValue::new(MADE_FROM.into(), made_from.to_string()));
    session.stream(plan, |batch| {
        let columns =
            batch.columns().iter().zip(schema.fields()).map(|(array, field)| cast_exactly(array, field.data_type()));
        Ok(writer.write(&RecordBatch::try_new(Arc::clone(&schema), columns.try_collect()?)?)?)
    })?;
    writer.close()?;
    Ok(())
}
