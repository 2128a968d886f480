//! `$name` in a definition's SQL. Values enter the syntax tree as literals, and are never parsed as SQL.

use std::ops::ControlFlow;

use chrono_tz::Tz;
use datafusion::sql::sqlparser::ast::{self, Expr, VisitMut, VisitorMut};
use indexmap::IndexMap;

use crate::error::{Error, Problem, Result};
use crate::pack::parse_expression;
use crate::text::suggest;
use crate::value::{Type, Value};

#[derive(Debug, Clone, Default)]
pub struct Parameters(IndexMap<String, (Type, Vec<Value>)>);

impl Parameters {
    /// With no values, `$name` is a typed `NULL`.
    pub fn with(mut self, name: &str, kind: Type, values: Vec<Value>) -> Self {
        self.0.insert(format!("${name}"), (kind, if values.is_empty() { vec![Value::Null] } else { values }));
        self
    }

    pub(super) fn bind(&self, tree: &mut impl VisitMut) -> Result<()> {
        tree.visit(&mut Binder(self)).break_value().map_or(Ok(()), Err)
    }

    /// The literals that `expression` stands for, if it is a parameter.
    fn literals(&self, expression: &Expr) -> Result<Option<Vec<Expr>>> {
        let Some(name) = placeholder(expression) else { return Ok(None) };
        let Some((kind, values)) = self.0.get(name) else {
            let hint = suggest(name, self.0.keys().map(String::as_str));
            return Err(Problem::new(format!("unknown parameter `{name}`")).maybe_hint(hint).failed());
        };
        values.iter().map(|value| literal(value, *kind)).collect::<Result<_>>().map(Some)
    }

    fn replace(&self, expression: &mut Expr) -> Result<()> {
        match expression {
            Expr::InList { list, .. } => {
                let expand = |item: &Expr| Ok(self.literals(item)?.unwrap_or_else(|| vec![item.clone()]));
                *list = list.iter().map(expand).collect::<Result<Vec<_>>>()?.concat();
            }
            // Whether several values were given is the same question as whether one was.
            Expr::IsNull(tested) | Expr::IsNotNull(tested) => {
                if let Some(first) = self.literals(tested)?.and_then(|literals| literals.into_iter().next()) {
                    **tested = first;
                }
            }
            _ => match self.literals(expression)?.map(<[Expr; 1]>::try_from) {
                Some(Ok([only])) => *expression = only,
                Some(Err(_)) => return Err(Error::failed(format!("{expression} has several values, so it needs IN"))),
                None => {}
            },
        }
        Ok(())
    }
}

struct Binder<'a>(&'a Parameters);

impl VisitorMut for Binder<'_> {
    type Break = Error;

    fn pre_visit_expr(&mut self, expression: &mut Expr) -> ControlFlow<Error> {
        self.0.replace(expression).map_or_else(ControlFlow::Break, ControlFlow::Continue)
    }
}

fn placeholder(expression: &Expr) -> Option<&str> {
    match expression {
        Expr::Value(ast::ValueWithSpan { value: ast::Value::Placeholder(name), .. }) => Some(name),
        _ => None,
    }
}

fn literal(value: &Value, kind: Type) -> Result<Expr> {
    let sql_type = match kind {
        Type::Text => "VARCHAR".into(),
        Type::Integer => "BIGINT".into(),
        Type::Decimal { precision, scale } => format!("DECIMAL({precision}, {scale})"),
        Type::Date => "DATE".into(),
        Type::Timestamp => "TIMESTAMP(6) WITH TIME ZONE".into(),
        Type::Boolean => "BOOLEAN".into(),
    };
    let mut cast = parse_expression(&format!("CAST(NULL AS {sql_type})"))?;
    if let (Expr::Cast { expr, .. }, false) = (&mut cast, value.is_null()) {
        **expr = Expr::value(ast::Value::SingleQuotedString(value.plain(Tz::UTC)));
    }
    Ok(cast)
}
