//! From SQL text to logical plans and expressions.

use std::sync::Arc;

use datafusion::arrow::datatypes::DataType;
use datafusion::common::config::ConfigOptions;
use datafusion::common::{Column, DFSchema, SchemaError, TableReference};
use datafusion::error::DataFusionError;
use datafusion::execution::SessionState;
use datafusion::logical_expr::planner::{ContextProvider, ExprPlanner, RelationPlanner};
use datafusion::logical_expr::{
    AggregateUDF, Expr, ExprSchemable, HigherOrderUDF, LogicalPlan, ScalarUDF, TableSource, WindowUDF,
};
use datafusion::sql::planner::{PlannerContext, SqlToRel};
use datafusion::sql::sqlparser::ast::{Query, Statement};

use super::Parameters;
use super::corrections::{ForgetInFrom, refuse_misread};
use crate::error::{At, Error, Problem, Result};
use crate::pack::{Name, Sql, parse_expression};
use crate::text::suggest;

const UNKNOWN_COLUMN: &str = "unknown column ";

/// The tables and views that SQL may name.
pub trait Relations {
    fn source(&self, name: &str) -> Result<Arc<dyn TableSource>>;
}

pub struct NoRelations;

impl Relations for NoRelations {
    fn source(&self, name: &str) -> Result<Arc<dyn TableSource>> {
        Err(Error::failed(format!("this expression sees one row only, so it cannot read `{name}`")))
    }
}

pub struct Compiler<'a> {
    state: &'a SessionState,
    relations: &'a dyn Relations,
    relation_planners: [Arc<dyn RelationPlanner>; 1],
}

impl<'a> Compiler<'a> {
    pub fn new(state: &'a SessionState, relations: &'a dyn Relations) -> Self {
        Self { state, relations, relation_planners: [Arc::new(ForgetInFrom::default())] }
    }

    pub fn query(&self, mut query: Query, parameters: &Parameters) -> Result<LogicalPlan> {
        refuse_misread(&query)?;
        parameters.bind(&mut query)?;
        let plan = SqlToRel::new(self).sql_statement_to_plan(Statement::Query(Box::new(query))).map_err(explained)?;
        match plan {
            // `SELECT ... INTO` parses as a query.
            LogicalPlan::Ddl(_) | LogicalPlan::Dml(_) | LogicalPlan::Copy(_) | LogicalPlan::Statement(_) => {
                Err(Error::failed("a query may only read"))
            }
            plan => Ok(plan),
        }
    }

    /// Finds now the mistakes that would show only as the plan starts: in types, and in subqueries.
    pub fn vet(&self, plan: &LogicalPlan) -> Result<()> {
        self.state.analyzer().execute_and_check(plan.clone(), self.state.config_options(), |_, _| {})?;
        Ok(())
    }

    pub fn expression(&self, sql: &Sql, schema: &DFSchema, parameters: &Parameters) -> Result<Expr> {
        let compile = || {
            let mut parsed = parse_expression(&sql.text)?;
            refuse_misread(&parsed)?;
            parameters.bind(&mut parsed)?;
            SqlToRel::new(self).sql_to_expr(parsed, schema, &mut PlannerContext::new()).map_err(explained)
        };
        compile().at(&sql.place)
    }

    /// An expression that must be true or false.
    pub fn condition(&self, sql: &Sql, schema: &DFSchema, parameters: &Parameters) -> Result<Expr> {
        let condition = self.expression(sql, schema, parameters)?;
        match condition.get_type(schema).at(&sql.place)? {
            DataType::Boolean | DataType::Null => Ok(condition),
            _ => Err(Problem::new(format!("`{}` is not a condition", sql.text)).at(&sql.place).failed()),
        }
    }
}

/// The column that a definition names, and its type.
pub fn field<'a>(schema: &'a DFSchema, name: &Name) -> Result<(Expr, &'a DataType)> {
    match schema.iter().find(|(_, field)| *field.name() == name.text) {
        Some((qualifier, field)) => Ok((Expr::Column(Column::from((qualifier, field))), field.data_type())),
        None => {
            Err(unknown_column(&name.text, schema.fields().iter().map(|field| field.name().as_str())).at(&name.place))
        }
    }
}

fn unknown_column<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Error {
    Problem::new(format!("{UNKNOWN_COLUMN}`{name}`")).maybe_hint(suggest(name, known)).failed()
}

/// The quoted name of the column for want of which something could not be compiled.
pub fn missing_column(error: &Error) -> Option<&str> {
    error.problems().first()?.message.strip_prefix(UNKNOWN_COLUMN)
}

/// Replaces DataFusion's list of every valid column with the nearest one.
fn explained(error: DataFusionError) -> Error {
    if let DataFusionError::SchemaError(inner, _) = error.find_root()
        && let SchemaError::FieldNotFound { field, valid_fields } = inner.as_ref()
    {
        let known = itertools::Itertools::unique(valid_fields.iter().map(|column| column.name.as_str()));
        return unknown_column(&field.flat_name(), known);
    }
    error.into()
}

impl ContextProvider for Compiler<'_> {
    fn get_table_source(&self, name: TableReference) -> Result<Arc<dyn TableSource>, DataFusionError> {
        Ok(self.relations.source(&name.to_string())?)
    }

    fn get_expr_planners(&self) -> &[Arc<dyn ExprPlanner>] {
        self.state.expr_planners()
    }

    fn get_relation_planners(&self) -> &[Arc<dyn RelationPlanner>] {
        &self.relation_planners
    }

    fn get_function_meta(&self, name: &str) -> Option<Arc<ScalarUDF>> {
        // DataFusion's own `nvl` takes decimals through a float.
        let name = if matches!(name, "nvl" | "ifnull") { "coalesce" } else { name };
        self.state.scalar_functions().get(name).cloned()
    }

    fn get_higher_order_meta(&self, _name: &str) -> Option<Arc<HigherOrderUDF>> {
        None
    }

    fn get_aggregate_meta(&self, name: &str) -> Option<Arc<AggregateUDF>> {
        self.state.aggregate_functions().get(name).cloned()
    }

    fn get_window_meta(&self, name: &str) -> Option<Arc<WindowUDF>> {
        self.state.window_functions().get(name).cloned()
    }

    fn get_variable_type(&self, _names: &[String]) -> Option<DataType> {
        None
    }

    fn options(&self) -> &ConfigOptions {
        self.state.config_options()
    }

    fn udf_names(&self) -> Vec<String> {
        self.state.scalar_functions().keys().cloned().collect()
    }

    fn higher_order_function_names(&self) -> Vec<String> {
        Vec::new()
    }

    fn udaf_names(&self) -> Vec<String> {
        self.state.aggregate_functions().keys().cloned().collect()
    }

    fn udwf_names(&self) -> Vec<String> {
        self.state.window_functions().keys().cloned().collect()
    }
}
