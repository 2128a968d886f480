//! The tables and views of one pack, at one snapshot, as one viewer may see them.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;
use std::time::Instant;

use chrono::NaiveDate;
use datafusion::common::DFSchema;
use datafusion::datasource::{ViewTable, provider_as_source};
use datafusion::execution::SessionState;
use datafusion::logical_expr::utils::disjunction;
use datafusion::logical_expr::{Expr, LogicalPlanBuilder, TableSource, lit};

use super::Resources;
use super::dispatch::Dispatch;
use super::scan::StoredRows;
use crate::dialect::{Compiler, Parameters, Relations, field};
use crate::error::{At, Error, Problem, Result};
use crate::pack::{self, Name, Pack, Side, Sql, Table};
use crate::request::Scope;
use crate::text::suggest;
use crate::value::{Type, Value};
use crate::warehouse::{Snapshot, check_readable};

#[derive(Clone)]
pub struct Session {
    pub pack: Arc<Pack>,
    pub snapshot: Arc<Snapshot>,
    pub scope: Option<Scope>,
    pub(super) parameters: Parameters,
    pub(super) resources: Resources,
    pub(super) state: Arc<SessionState>,
    pub(super) deadline: Option<Instant>,
    pub(super) dispatch: Option<Arc<Dispatch>>,
    /// Dated tables show only these days.
    only_dates: Option<Arc<[NaiveDate]>>,
    /// None while a view is being planned, so that meeting it again is a circle.
    sources: RefCell<HashMap<String, Option<Arc<dyn TableSource>>>>,
}

impl Session {
    /// A session that sees everything.
    pub fn new(resources: &Resources, pack: &Arc<Pack>, snapshot: Arc<Snapshot>) -> Result<Self> {
        Ok(Self {
            state: Arc::new(resources.state(pack.time_zone, &snapshot, None)?),
            pack: Arc::clone(pack),
            snapshot,
            scope: None,
            parameters: Parameters::default(),
            resources: resources.clone(),
            deadline: None,
            dispatch: None,
            only_dates: None,
            sources: RefCell::default(),
        })
    }

    fn changed(&self, change: impl FnOnce(&mut Self)) -> Self {
        let mut session = Self { sources: RefCell::default(), ..self.clone() };
        change(&mut session);
        session
    }

    pub fn with_scope(&self, scope: Option<Scope>) -> Self {
        self.changed(|session| session.scope = scope)
    }

    pub fn with_parameters(&self, parameters: Parameters) -> Self {
        self.changed(|session| session.parameters = parameters)
    }

    pub fn with_deadline(&self, deadline: Option<Instant>) -> Self {
        self.changed(|session| session.deadline = deadline)
    }

    pub fn with_dates(&self, dates: &[NaiveDate]) -> Self {
        self.changed(|session| session.only_dates = Some(dates.into()))
    }

    pub fn with_snapshot(&self, snapshot: Snapshot) -> Self {
        self.changed(|session| session.snapshot = Arc::new(snapshot))
    }

    pub fn compiler(&self) -> Compiler<'_> {
        Compiler::new(&self.state, self)
    }

    /// All the rows of a table or view.
    pub fn relation(&self, name: &str) -> Result<LogicalPlanBuilder> {
        Ok(LogicalPlanBuilder::scan(datafusion::common::TableReference::bare(name), self.source(name)?, None)?)
    }

    pub fn condition(&self, sql: &Sql, schema: &DFSchema) -> Result<Expr> {
        self.compiler().condition(sql, schema, &self.parameters)
    }

    pub fn expression(&self, sql: &Sql, schema: &DFSchema) -> Result<Expr> {
        match sql.as_column() {
            Some(name) => Ok(field(schema, &Name { text: name.into(), place: sql.place.clone() })?.0),
            None => self.compiler().expression(sql, schema, &self.parameters),
        }
    }

    pub fn literal(&self, value: &Value, kind: Type) -> Expr {
        lit(value.to_scalar(kind, self.pack.time_zone))
    }

    /// What the viewer may see of `table`, as a condition on `schema`. None admits everything.
    pub(super) fn scope_condition(&self, table: &Table, schema: &DFSchema) -> Result<Option<Expr>> {
        if table.sides.is_empty() || self.scope.is_none() {
            return self.scope_on_side(table, None, schema);
        }
        let mut sides = Vec::new();
        for side in &table.sides {
            let Some(owned) = self.scope_on_side(table, Some(side), schema)? else { return Ok(None) };
            sides.push(self.condition(&side.when, schema)?.and(owned));
        }
        Ok(disjunction(sides))
    }

    pub(super) fn scope_on_side(&self, table: &Table, side: Option<&Side>, schema: &DFSchema) -> Result<Option<Expr>> {
        let (Some(scope), pack::Scope::ByRole(by_role)) = (&self.scope, &table.scope) else { return Ok(None) };
        let party = Value::Text(scope.party.clone());
        let owns = |sql: &Sql| match sql.as_column() {
            Some(name) => {
                let own = side.and_then(|side| side.columns.get(name)).map_or(name, String::as_str);
                let (column, _) = field(schema, &Name { text: own.into(), place: sql.place.clone() })?;
                Ok(column.eq(self.literal(&party, Type::Text)))
            }
            None => {
                let parameters = Parameters::default().with("party", Type::Text, vec![party.clone()]);
                Compiler::new(&self.state, &crate::dialect::NoRelations).condition(sql, schema, &parameters)
            }
        };
        let conditions =
            scope.roles.iter().filter_map(|role| by_role.get(role)).map(owns).collect::<Result<Vec<_>>>()?;
        Ok(Some(disjunction(conditions).unwrap_or(lit(false))))
    }

    /// Stored rows, of `table` itself or of a rollup of it, under that table's scope.
    pub(super) fn stored(&self, id: &str, schema: DFSchema, table: &Table) -> Result<Arc<dyn TableSource>> {
        Ok(provider_as_source(Arc::new(StoredRows {
            id: id.into(),
            scope: self.scope_condition(table, &schema)?,
            schema: Arc::clone(schema.inner()),
            date: table.date.clone(),
            lookup: table.lookup.clone(),
            only_dates: self.only_dates.clone(),
            snapshot: Arc::clone(&self.snapshot),
        })))
    }

    fn plan_relation(&self, name: &str) -> Result<Arc<dyn TableSource>> {
        if let Some(table) = self.pack.tables.get(name) {
            if let Some(stored) = self.snapshot.schemas()?.get(&table.id) {
                check_readable(table, stored)?;
            }
            return self.stored(&table.id, table.schema(self.pack.time_zone).try_into()?, table);
        }
        let Some(view) = self.pack.views.get(name) else {
            let hint = suggest(name, self.pack.relation_names());
            return Err(Problem::new(format!("unknown table or view `{name}`")).maybe_hint(hint).failed());
        };
        let plan = self.compiler().query(view.query()?, &self.parameters).at(&view.sql.place.file)?;
        Ok(provider_as_source(Arc::new(ViewTable::new(plan, None))))
    }
}

impl Relations for Session {
    fn source(&self, name: &str) -> Result<Arc<dyn TableSource>> {
        if let Some(known) = self.sources.borrow().get(name) {
            return known.clone().ok_or_else(|| Error::failed(format!("the view `{name}` reads itself")));
        }
        self.sources.borrow_mut().insert(name.into(), None);
        let planned = self.plan_relation(name);
        match &planned {
            Ok(source) => self.sources.borrow_mut().insert(name.into(), Some(Arc::clone(source))),
            Err(_) => self.sources.borrow_mut().remove(name),
        };
        planned
    }
}
