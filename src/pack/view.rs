//! A view: a named SQL query, parsed when it is first needed.

use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use datafusion::sql::sqlparser::ast::{Expr, Query, Statement, Value, visit_expressions, visit_relations};
use datafusion::sql::sqlparser::dialect::GenericDialect;
use datafusion::sql::sqlparser::parser::Parser;
use datafusion::sql::sqlparser::tokenizer::Token;

use super::function::{Function, expand};
use super::{SourceFile, Sql};
use crate::error::{Error, Result};
use crate::yaml::Place;

/// Parses SQL that is one expression and nothing more.
pub fn parse_expression(text: &str) -> Result<Expr> {
    let parse = || {
        let mut parser = Parser::new(&GenericDialect).try_with_sql(text)?;
        let parsed = parser.parse_expr()?;
        parser.expect_token(&Token::EOF).map(|_| parsed)
    };
    parse().map_err(|error| Error::failed(error.to_string()))
}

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

    /// Parses one query. Any other statement is an error.
    pub fn parse(text: &str) -> Result<Query> {
        let statements = Parser::parse_sql(&GenericDialect, text).map_err(|error| Error::failed(error.to_string()))?;
        match <[Statement; 1]>::try_from(statements) {
            Ok([Statement::Query(query)]) => Ok(*query),
            _ => Err(Error::failed("only a single SELECT query is allowed")),
        }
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
            let query = Self::parse(&self.sql.text).and_then(|query| expand(query, &self.functions));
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
