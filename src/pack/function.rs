//! A SQL expression with a name and parameters, for a rule that several views share.

use std::ops::ControlFlow;

use datafusion::sql::sqlparser::ast::{
    Expr, FunctionArg, FunctionArgExpr, FunctionArguments, Query, visit_expressions_mut,
};

use super::{Sql, check_name};
use crate::error::{Error, Result};
use crate::text::counted;
use crate::yaml::{Node, Problems};

#[derive(Debug, Clone)]
pub struct Function {
    pub name: String,
    parameters: Vec<String>,
    body: Sql,
}

impl Function {
    pub fn read(name: &str, node: &Node, problems: &Problems) -> Option<Self> {
        let fields = node.fields(&["of", "sql"], problems);
        let parameters = fields.texts("of");
        parameters.iter().map(String::as_str).chain([name]).for_each(|name| check_name(name, &node.place, problems));
        Some(Self { name: name.into(), parameters, body: Sql::read(fields.required("sql")?, problems)? })
    }

    /// Its definition, as lines to put after a view's SQL.
    pub fn as_comment(&self) -> String {
        let heading = format!("{}({}) is:", self.name, self.parameters.join(", "));
        [heading.as_str()].into_iter().chain(self.body.text.lines()).flat_map(|line| ["\n-- ", line]).collect()
    }

    pub fn parse(&self) -> Result<Expr> {
        super::parse_expression(&self.body.text).map_err(|error| error.at(&self.body.place))
    }

    fn applied_to(&self, arguments: &FunctionArguments) -> Result<Expr> {
        let given = if let FunctionArguments::List(list) = arguments { &list.args[..] } else { &[] };
        let plain = |argument: &FunctionArg| match argument {
            FunctionArg::Unnamed(FunctionArgExpr::Expr(value)) => Some(Expr::Nested(value.clone().into())),
            _ => None,
        };
        let values = given.iter().map(plain).collect::<Option<Vec<_>>>();
        let values = values.filter(|values| values.len() == self.parameters.len()).ok_or_else(|| {
            Error::failed(format!("`{}` takes {}", self.name, counted(self.parameters.len() as u64, "value")))
        })?;
        let mut body = self.parse()?;
        let _ = visit_expressions_mut(&mut body, |part| {
            if let Expr::Identifier(name) = part
                && let Some(at) =
                    self.parameters.iter().position(|parameter| parameter.eq_ignore_ascii_case(&name.value))
            {
                part.clone_from(&values[at]);
            }
            ControlFlow::<()>::Continue(())
        });
        Ok(Expr::Nested(body.into()))
    }
}

/// Puts each function's expression in the place of its calls.
pub fn expand(mut query: Query, functions: &[Function]) -> Result<Query> {
    let outcome = visit_expressions_mut(&mut query, |part| {
        if let Expr::Function(call) = part
            && let Some(function) =
                functions.iter().find(|known| known.name.eq_ignore_ascii_case(&call.name.to_string()))
        {
            match function.applied_to(&call.args) {
                Ok(body) => *part = body,
                Err(error) => return ControlFlow::Break(error),
            }
        }
        ControlFlow::Continue(())
    });
    outcome.break_value().map_or(Ok(query), Err)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pack::parse_query;

    fn expanded(definition: &str, sql: &str) -> String {
        let problems = Problems::default();
        let function = Function::read("less", &crate::yaml::parse("f.yaml", definition, &problems), &problems);
        let query = expand(parse_query(sql).unwrap(), &[function.unwrap()]);
        query.map_or_else(|error| error.to_string(), |query| query.to_string())
    }

    #[test]
    fn arguments_keep_their_grouping_and_their_own_names() {
        let sql = expanded("{of: [a, b], sql: a - b}", "SELECT 2 * LESS(b, less(a + 1, c))");
        assert_eq!(sql, "SELECT 2 * ((b) - (((a + 1) - (c))))");
    }

    #[test]
    fn a_wrong_call_or_definition_is_an_error() {
        assert_eq!(expanded("{of: [a, b], sql: a - b}", "SELECT less(1)"), "`less` takes 2 values");
        assert!(expanded("of: [a]\nsql: a -", "SELECT less(1)").starts_with("f.yaml:2: "));
    }
}
