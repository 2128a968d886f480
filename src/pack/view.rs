//! A view: a named SQL query, parsed when it is first needed.

use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use datafusion::sql::sqlparser::ast::{Expr, Query, Value, visit_expressions, visit_relations};

use super::function::{Function, expand};
use super::{SourceFile, Sql, parse_query};
use crate::error::Result;
use crate::yaml::Place;

#[derive(Debug, Clone)]
pub struct View {
    /// Its text ends with the functions that it calls, as comments, so that it says all that the view does.
    pub sql: Sql,
    functions: Vec<Function>,
    parsed: Arc<OnceLock<(Result<Query>, Vec<String>)>>,
}

impl View {
    pub(super) fn new(file: &SourceFile, functions: &[Function]) -> Self {
        let place = Place { file: file.shown.as_str().into(), line: 1 };
        let mut text = file.text().into_owned();
        let lower = text.to_lowercase();
        let functions: Vec<_> = functions.iter().filter(|function| lower.contains(&function.name)).cloned().collect();
        text.extend(functions.iter().map(Function::as_comment));
        Self { sql: Sql { text, place }, functions, parsed: Arc::default() }
    }

    /// The names after a query's `FROM` and `JOIN` clauses, in order.
    pub fn relations_in(query: &Query) -> Vec<String> {
        let mut names = Vec::new();
        let _ = visit_relations(query, |name| {
            names.extend(name.0.last().and_then(|part| part.as_ident()).map(|ident| ident.value.to_lowercase()));
            ControlFlow::<()>::Continue(())
        });
        names
    }

    fn parsed(&self) -> &(Result<Query>, Vec<String>) {
        self.parsed.get_or_init(|| {
            let query = parse_query(&self.sql.text).and_then(|query| expand(query, &self.functions));
            let query = query.map_err(|error| error.at(&self.sql.place.file));
            let reads = query.as_ref().map(Self::relations_in).unwrap_or_default();
            (query, reads)
        })
    }

    pub fn query(&self) -> Result<Query> {
        self.parsed().0.clone()
    }

    pub fn reads(&self) -> &[String] {
        &self.parsed().1
    }

    pub(super) fn has_parameters(&self) -> bool {
        let is_parameter =
            |part: &Expr| matches!(part, Expr::Value(literal) if matches!(literal.value, Value::Placeholder(_)));
        let find = |query| {
            visit_expressions(query, |part| {
                if is_parameter(part) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })
        };
        self.parsed().0.as_ref().is_ok_and(|query| find(query).is_break())
    }

    /// The comment that opens the file.
    pub fn description(&self) -> String {
        itertools::join(self.sql.text.lines().map_while(|line| line.strip_prefix("--")).map(str::trim), " ")
    }
}
