//! SQL as Tallyhouse speaks it: DataFusion's, with exact numbers and the pack's time zone.
//!
//! SQL is compiled against nothing but the relations that a [`Compiler`] is given. There is no
//! catalog, table function or statement through which a query could reach a file or a setting.

mod compiler;
mod corrections;
mod parameters;

use std::sync::Arc;

use chrono_tz::Tz;
use datafusion::arrow::array::{ArrayRef, RecordBatch};
use datafusion::arrow::datatypes::{DataType, SchemaRef};
use datafusion::common::DFSchema;
use datafusion::execution::runtime_env::RuntimeEnv;
use datafusion::execution::{SessionState, SessionStateBuilder};
use datafusion::logical_expr::simplify::SimplifyContext;
use datafusion::optimizer::simplify_expressions::ExprSimplifier;
use datafusion::physical_plan::PhysicalExpr;
use datafusion::prelude::SessionConfig;
use itertools::Itertools;

pub use compiler::{Compiler, NoRelations, Relations, field, missing_column};
pub use corrections::{under_veil, unsupported_subquery};
pub use parameters::Parameters;

use crate::error::{At, Result};
use crate::pack::Sql;

pub fn config(zone: Tz) -> SessionConfig {
    let mut config = SessionConfig::new().with_create_default_catalog_and_schema(false);
    let options = config.options_mut();
    options.sql_parser.parse_float_as_decimal = true;
    options.execution.time_zone = Some(zone.name().into());
    config
}

pub fn session(config: SessionConfig, environment: Arc<RuntimeEnv>) -> SessionState {
    let builder = SessionStateBuilder::new().with_config(config).with_runtime_env(environment).with_default_features();
    let mut state = corrections::install(builder).build();
    // Functions learn the time and the time zone from this.
    state.mark_start_execution();
    state
}

/// An expression over the columns of one row, such as a row rule or a computed column.
#[derive(Debug, Clone)]
pub struct RowExpression {
    expression: Arc<dyn PhysicalExpr>,
    columns: Vec<String>,
    data_type: DataType,
    sql: Sql,
}

impl RowExpression {
    pub fn compile(sql: &Sql, schema: &SchemaRef, zone: Tz) -> Result<Self> {
        let state = session(config(zone), Arc::default());
        let names = DFSchema::try_from(Arc::clone(schema))?;
        let logical = Compiler::new(&state, &NoRelations).expression(sql, &names, &Parameters::default())?;
        let columns = logical.column_refs().into_iter().map(|column| column.name.clone()).sorted().collect();
        // Some functions, such as `coalesce`, exist only to be rewritten.
        let simplifier = ExprSimplifier::new(
            SimplifyContext::builder()
                .with_schema(Arc::new(names.clone()))
                .with_query_execution_start_time(state.execution_props().query_execution_start_time)
                .with_config_options(Arc::clone(state.config_options()))
                .build(),
        );
        let logical = corrections::simplified(logical, &names, &simplifier).at(&sql.place)?;
        let expression = state.create_physical_expr(logical, &names).at(&sql.place)?;
        let data_type = expression.data_type(schema).at(&sql.place)?;
        Ok(Self { expression, columns, data_type, sql: sql.clone() })
    }

    /// The columns that it reads.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    pub fn data_type(&self) -> &DataType {
        &self.data_type
    }

    /// `batch` must have the schema that the expression was compiled for.
    pub fn evaluate(&self, batch: &RecordBatch) -> Result<ArrayRef> {
        self.expression.evaluate(batch).and_then(|value| value.into_array(batch.num_rows())).at(&self.sql.place)
    }
}
