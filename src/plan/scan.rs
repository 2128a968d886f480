//! The one way in which plans read stored rows: it picks the files from the index, and applies the scope.

use std::collections::BTreeSet;
use std::sync::Arc;

use async_trait::async_trait;
use chrono::NaiveDate;
use datafusion::arrow::compute::concat_batches;
use datafusion::arrow::datatypes::SchemaRef;
use datafusion::catalog::{Session, TableProvider};
use datafusion::common::stats::Precision;
use datafusion::common::{DFSchema, Statistics};
use datafusion::datasource::listing::PartitionedFile;
use datafusion::datasource::memory::MemorySourceConfig;
use datafusion::datasource::physical_plan::{FileGroup, FileScanConfigBuilder, ParquetSource};
use datafusion::datasource::source::DataSourceExec;
use datafusion::error::Result;
use datafusion::logical_expr::expr_rewriter::unnormalize_col;
use datafusion::logical_expr::utils::conjunction;
use datafusion::logical_expr::{Expr, Operator, TableProviderFilterPushDown, TableType};
use datafusion::physical_plan::ExecutionPlan;
use datafusion::physical_plan::empty::EmptyExec;
use datafusion::physical_plan::filter::FilterExecBuilder;
use object_store::path::Path;

use super::files::{dates_passing, is_on_date, possibly_matching};
use super::sealed::Sealed;
use crate::cluster::Cluster;
use crate::dialect::under_veil;
use crate::warehouse::{DataFile, Slot, Snapshot, decode};

/// Local files this small, such as a month of a rollup, take less time to read than to schedule.
const MOST_BYTES_READ_AT_ONCE: u64 = 1 << 20;

#[derive(Debug)]
pub struct StoredRows {
    pub id: String,
    pub schema: SchemaRef,
    pub date: Option<String>,
    pub lookup: Vec<String>,
    pub scope: Option<Expr>,
    pub only_dates: Option<Arc<[NaiveDate]>>,
    pub snapshot: Arc<Snapshot>,
}

/// Plain comparisons cannot fail, so they may meet rows that the scope hides.
fn cannot_fail(filter: &Expr) -> bool {
    use Operator::{And, Eq, Gt, GtEq, Lt, LtEq, NotEq, Or};
    match filter {
        Expr::Column(_) | Expr::Literal(..) => true,
        Expr::BinaryExpr(binary) => {
            matches!(binary.op, And | Or | Eq | NotEq | Lt | LtEq | Gt | GtEq)
                && cannot_fail(&binary.left)
                && cannot_fail(&binary.right)
        }
        Expr::InList(list) => cannot_fail(&list.expr) && list.list.iter().all(cannot_fail),
        Expr::IsNull(inner) | Expr::IsNotNull(inner) | Expr::Not(inner) => cannot_fail(inner),
        _ => under_veil(filter).is_some_and(cannot_fail),
    }
}

impl StoredRows {
    fn is_on_date(&self, filter: &Expr) -> bool {
        self.date.as_ref().is_some_and(|date| is_on_date(filter, date))
    }

    fn files(&self, state: &dyn Session, filters: &[Expr]) -> Result<Vec<DataFile>> {
        let slots: Vec<Slot> = match &self.date {
            Some(date) => {
                let dates = self.only_dates.as_deref().map_or_else(|| self.snapshot.possible_dates(), <[_]>::to_vec);
                dates_passing(state, dates, date, filters)?.into_iter().map(Some).collect()
            }
            None => vec![None],
        };
        let files = self.snapshot.days(&self.id, slots)?.into_iter().flat_map(|(_, day)| day.files).collect();
        Ok(possibly_matching(&self.snapshot, files, &self.lookup, filters)?)
    }

    fn read_now(&self, files: &[DataFile], columns: &[usize]) -> Result<Arc<dyn ExecutionPlan>> {
        let schema = Arc::new(self.schema.project(columns)?);
        let mut batches = Vec::new();
        for file in files {
            batches.extend(decode(self.snapshot.read_file(file)?, Some(&schema))?);
        }
        Ok(MemorySourceConfig::try_new_exec(&[vec![concat_batches(&schema, &batches)?]], schema, None)?)
    }

    /// `condition` lets the reader skip pages. It does not filter rows.
    fn read(
        &self,
        state: &dyn Session,
        files: &[DataFile],
        columns: Vec<usize>,
        condition: Option<&Expr>,
    ) -> Result<Arc<dyn ExecutionPlan>> {
        let is_small = files.iter().map(|file| file.bytes).sum::<u64>() <= MOST_BYTES_READ_AT_ONCE;
        let runs_here = state.config().get_extension::<Cluster>().is_none();
        if is_small && runs_here && self.snapshot.is_local() && !columns.is_empty() {
            return self.read_now(files, &columns);
        }
        let mut source = ParquetSource::new(Arc::clone(&self.schema)).with_metadata_size_hint(64 * 1024);
        if let Some(condition) = condition {
            // A lookup keeps few rows, so it pays to decode the other columns for those alone.
            let is_lookup = condition.column_refs().iter().any(|column| self.lookup.contains(&column.name));
            let predicate =
                state.create_physical_expr(condition.clone(), &DFSchema::try_from(Arc::clone(&self.schema))?)?;
            source = source.with_predicate(predicate).with_pushdown_filters(is_lookup).with_reorder_filters(is_lookup);
        }
        let mount = self.snapshot.mount()?;
        let located = |file: &DataFile| {
            let mut located = PartitionedFile::new("", file.bytes);
            located.object_meta.location = mount.root.parts().chain(Path::from(file.path.as_str()).parts()).collect();
            located
        };
        let groups =
            FileGroup::new(files.iter().map(located).collect()).split_files(state.config().target_partitions());
        let rows = Precision::Inexact(files.iter().map(|file| file.rows as usize).sum());
        let config = FileScanConfigBuilder::new(mount.url, Arc::new(source))
            .with_file_groups(groups)
            .with_statistics(Statistics::new_unknown(&self.schema).with_num_rows(rows))
            .with_projection_indices(Some(columns))?;
        Ok(DataSourceExec::from_data_source(config.build()))
    }
}

#[async_trait]
impl TableProvider for StoredRows {
    fn schema(&self) -> SchemaRef {
        Arc::clone(&self.schema)
    }

    fn table_type(&self) -> TableType {
        TableType::Base
    }

    fn supports_filters_pushdown(&self, filters: &[&Expr]) -> Result<Vec<TableProviderFilterPushDown>> {
        let support = |filter: &&Expr| match self.is_on_date(filter) || cannot_fail(filter) {
            true => TableProviderFilterPushDown::Exact,
            false => TableProviderFilterPushDown::Unsupported,
        };
        Ok(filters.iter().map(support).collect())
    }

    async fn scan(
        &self,
        state: &dyn Session,
        projection: Option<&Vec<usize>>,
        filters: &[Expr],
        _limit: Option<usize>,
    ) -> Result<Arc<dyn ExecutionPlan>> {
        let wanted = projection.cloned().unwrap_or_else(|| (0..self.schema.fields().len()).collect());
        let files = self.files(state, filters)?;
        if files.is_empty() {
            return Ok(Arc::new(EmptyExec::new(Arc::new(self.schema.project(&wanted)?))));
        }
        let on_rows = filters.iter().filter(|filter| !self.is_on_date(filter));
        let Some(condition) = conjunction(self.scope.iter().chain(on_rows).cloned().map(unnormalize_col)) else {
            return self.read(state, &files, wanted, None);
        };
        let mut columns: BTreeSet<usize> = wanted.iter().copied().collect();
        for column in condition.column_refs() {
            columns.insert(self.schema.index_of(&column.name)?);
        }
        let kept = wanted.iter().map(|wanted| columns.range(..wanted).count()).collect();
        let scan = self.read(state, &files, columns.into_iter().collect(), Some(&condition))?;
        let predicate = state.create_physical_expr(condition, &DFSchema::try_from(scan.schema())?)?;
        let filtered = Arc::new(FilterExecBuilder::new(predicate, scan).apply_projection(Some(kept))?.build()?);
        let rows = files.iter().map(|file| file.rows as usize).sum();
        Ok(Arc::new(Sealed::new(filtered, rows)))
    }
}
