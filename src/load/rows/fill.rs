//! Completes empty columns, such as an account's owners, from a reference table.

use std::sync::Arc;

use chrono_tz::Tz;
use datafusion::arrow::array::{Array, ArrayRef, AsArray, BooleanArray, RecordBatch, UInt64Array, new_null_array};
use datafusion::arrow::buffer::BooleanBuffer;
use datafusion::arrow::compute::kernels::cmp::neq;
use datafusion::arrow::compute::kernels::zip::zip;
use datafusion::arrow::compute::{concat, is_null, nullif, take};
use datafusion::arrow::datatypes::DataType;
use foldhash::HashMap;

use super::owners::names_party;
use crate::error::Result;
use crate::load::findings::{Remarks, Seen};
use crate::load::mapping::Record;
use crate::pack::{Pack, Table};
use crate::value::cast_exactly;

/// Gives the rows that the warehouse holds of a reference table.
pub type Stored<'a> = &'a dyn Fn(&Arc<Pack>, &Arc<Table>) -> Result<Vec<RecordBatch>>;

/// A reference table by its key.
struct Lookup {
    rows: HashMap<String, u64>,
    columns: HashMap<String, ArrayRef>,
}

/// The reference tables of one load: the warehouse's rows, overlaid with the load's own.
pub struct References<'a> {
    stored: Stored<'a>,
    loaded: HashMap<String, Vec<RecordBatch>>,
    lookups: HashMap<String, Arc<Lookup>>,
}

impl<'a> References<'a> {
    pub fn new(stored: Stored<'a>) -> Self {
        Self { stored, loaded: HashMap::default(), lookups: HashMap::default() }
    }

    /// Whether another table fills from this one.
    pub fn is_reference(pack: &Pack, table: &Table) -> bool {
        pack.tables.values().flat_map(|other| &other.fills).any(|fill| fill.from.text == table.name)
    }

    pub fn add(&mut self, table: &Table, rows: Vec<RecordBatch>) {
        self.loaded.entry(table.id.clone()).or_default().extend(rows);
        self.lookups.remove(&table.id);
    }

    pub fn fillers(&mut self, pack: &Arc<Pack>, record: &Record) -> Result<Vec<Filler>> {
        let mut fillers = Vec::new();
        for fill in record.table.iter().flat_map(|table| &table.fills) {
            let (Some(table), Some(by)) = (pack.tables.get(&fill.from.text), record.position(&fill.by.0)) else {
                continue;
            };
            let lookup = self.lookup(pack, table, &fill.by.1)?;
            let target = |(own, theirs): &(String, String)| {
                let names_party = record.table.as_ref().is_some_and(|table| names_party(table, own));
                Some(Target {
                    field: record.position(own)?,
                    values: Arc::clone(lookup.columns.get(theirs)?),
                    names_party,
                })
            };
            let columns = fill.columns.iter().filter_map(target).collect();
            let disagreement = format!("{} has another owner in {}, so nothing was filled in", fill.by.0, table.name);
            fillers.push(Filler { lookup, by, columns, disagreement });
        }
        Ok(fillers)
    }

    fn lookup(&mut self, pack: &Arc<Pack>, table: &Arc<Table>, key: &str) -> Result<Arc<Lookup>> {
        if let Some(lookup) = self.lookups.get(&table.id) {
            return Ok(Arc::clone(lookup));
        }
        let mut batches = (self.stored)(pack, table)?;
        batches.extend(self.loaded.get(&table.id).into_iter().flatten().cloned());
        let mut columns = HashMap::default();
        for column in &table.columns {
            columns.insert(column.name.clone(), whole_column(&batches, &column.name, column.kind, pack.time_zone)?);
        }
        let mut rows = HashMap::default();
        if let Some(keys) = columns.get(key) {
            let keys = cast_exactly(keys, &DataType::Utf8View)?;
            rows.extend(keys.as_string_view().iter().zip(0..).filter_map(|(key, row)| Some((key?.to_string(), row))));
        }
        Ok(Arc::clone(self.lookups.entry(table.id.clone()).or_insert(Arc::new(Lookup { rows, columns }))))
    }
}

fn whole_column(batches: &[RecordBatch], name: &str, kind: crate::value::Type, zone: Tz) -> Result<ArrayRef> {
    let kind = kind.to_arrow(zone);
    let mut parts = vec![new_null_array(&kind, 0)];
    for batch in batches {
        let absent = || Ok(new_null_array(&kind, batch.num_rows()));
        parts.push(batch.column_by_name(name).map_or_else(absent, |part| cast_exactly(part, &kind))?);
    }
    Ok(concat(&parts.iter().map(AsRef::as_ref).collect::<Vec<_>>())?)
}

/// One `fill` of a table, for one kind of record.
pub struct Filler {
    lookup: Arc<Lookup>,
    by: usize,
    columns: Vec<Target>,
    disagreement: String,
}

/// A field to fill, and the reference table's column for it.
struct Target {
    field: usize,
    values: ArrayRef,
    names_party: bool,
}

pub fn filled_rows(column: Option<&ArrayRef>, rows: usize) -> BooleanBuffer {
    match column.map(|column| column.nulls()) {
        Some(Some(nulls)) => nulls.inner().clone(),
        Some(None) => BooleanBuffer::new_set(rows),
        None => BooleanBuffer::new_unset(rows),
    }
}

impl Filler {
    pub fn fill(&self, columns: &mut [Option<ArrayRef>], lines: &[u64], remarks: &mut Remarks) -> Result<()> {
        let (Some(keys), rows) = (&columns[self.by], lines.len()) else { return Ok(()) };
        let has_all = self.columns.iter().fold(BooleanBuffer::new_set(rows), |all, target| {
            &all & &filled_rows(columns[target.field].as_ref(), rows)
        });
        let lacking = &filled_rows(Some(keys), rows) & &!&has_all;
        if lacking.count_set_bits() == 0 || self.lookup.rows.is_empty() {
            return Ok(());
        }
        let keys = cast_exactly(keys, &DataType::Utf8View)?;
        let keys = keys.as_string_view();
        let found: UInt64Array = keys
            .iter()
            .zip(&lacking)
            .map(|(key, lacks)| self.lookup.rows.get(key.filter(|_| lacks)?).copied())
            .collect();
        // A row that names another owner is of a time when the account was another's.
        let (mut theirs, mut differs) = (Vec::new(), BooleanBuffer::new_unset(rows));
        for target in &self.columns {
            let values = take(&target.values, &found, None)?;
            if let Some(own) = columns[target.field].as_ref().filter(|_| target.names_party) {
                let unequal = neq(own, &values)?;
                differs = &differs
                    | &unequal
                        .nulls()
                        .map_or_else(|| unequal.values().clone(), |known| known.inner() & unequal.values());
            }
            theirs.push((target.field, values));
        }
        let mut seen = Seen::default();
        differs.set_indices().for_each(|row| seen.note(lines[row], keys.value(row)));
        remarks.rows(seen, || self.disagreement.clone(), None);
        let differs = BooleanArray::new(differs, None);
        for (at, values) in theirs {
            let values = nullif(&values, &differs)?;
            columns[at] = Some(match &columns[at] {
                Some(own) => zip(&is_null(own)?, &values, own)?,
                None => values,
            });
        }
        Ok(())
    }
}
