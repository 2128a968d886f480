//! A view: a named SQL query, parsed when it is first needed.

use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use datafusion::sql::sqlparser::ast::{Query, Statement, visit_relations};
use datafusion::sql::sqlparser::dialect::GenericDialect;
use datafusion::sql::sqlparser::parser::Parser;

use super::{SourceFile, Sql};
use crate::error::{Error, Result};
use crate::yaml::Place;

#[derive(Debug, Clone)]
pub struct View {
    pub sql: Sql,
    parsed: Arc<OnceLock<(Result<Query>, Vec<String>)>>,
}

impl View {
    pub(super) fn new(file: &SourceFile) -> Self {
        let place = Place { file: file.shown.as_str().into(), line: 1 };
        Self { sql: Sql { text: file.text().into_owned(), place }, parsed: Arc::default() }
    }

    /// Parses one query. Any other statement is an error.
    pub fn parse(text: &str) -> Result<Query> {
        let statements = Parser::parse_sql(&GenericDialect, text).map_err(|error| Error::failed(error.to_string()))?;
        match <[Statement; 1]>::try_from(statements) {
            Ok([Statement::Query(query)]) => Ok(*query),
            _ => Err(Error::failed("only a single SELECT query is allowed")),
        }
    }

    fn parsed(&self) -> &(Result<Query>, Vec<String>) {
        self.parsed.get_or_init(|| {
            let query = Self::parse(&self.sql.text).map_err(|error| error.at(&self.sql.place.file));
            let mut reads = Vec::new();
            if let Ok(query) = &query {
                let _ = visit_relations(query, |name| {
                    reads
                        .extend(name.0.last().and_then(|part| part.as_ident()).map(|ident| ident.value.to_lowercase()));
                    ControlFlow::<()>::Continue(())
                });
            }
            (query, reads)
        })
    }

    pub fn query(&self) -> Result<Query> {
        self.parsed().0.clone()
    }

    /// The names after its `FROM` and `JOIN` clauses, in order.
    pub fn reads(&self) -> &[String] {
        &self.parsed().1
    }

    /// The comment that opens the file.
    pub fn description(&self) -> String {
        itertools::join(self.sql.text.lines().map_while(|line| line.strip_prefix("--")).map(str::trim), " ")
    }
}
