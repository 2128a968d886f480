//! From SQL text to its syntax tree.

use std::ops::ControlFlow;

use datafusion::sql::sqlparser::ast::{
    BinaryOperator, Expr, Query, Statement, UnaryOperator, VisitMut, visit_expressions_mut,
};
use datafusion::sql::sqlparser::dialect::GenericDialect;
use datafusion::sql::sqlparser::parser::Parser;
use datafusion::sql::sqlparser::tokenizer::Token;

use crate::error::{Error, Result};

/// Parses SQL that is one expression and nothing more.
pub fn parse_expression(text: &str) -> Result<Expr> {
    let parse = || {
        let mut parser = Parser::new(&GenericDialect).try_with_sql(text)?;
        let parsed = parser.parse_expr()?;
        parser.expect_token(&Token::EOF).map(|_| parsed)
    };
    parse().map(regrouped).map_err(|error| Error::failed(error.to_string()))
}

/// Parses one query. Any other statement is an error.
pub fn parse_query(text: &str) -> Result<Query> {
    let statements = Parser::parse_sql(&GenericDialect, text).map_err(|error| Error::failed(error.to_string()))?;
    match <[Statement; 1]>::try_from(statements) {
        Ok([Statement::Query(query)]) => Ok(regrouped(*query)),
        _ => Err(Error::failed("only a single SELECT query is allowed")),
    }
}

/// The parser reads `a IS DISTINCT FROM b AND c` as `a IS DISTINCT FROM (b AND c)`. This undoes that.
fn regrouped<Tree: VisitMut>(mut tree: Tree) -> Tree {
    let _ = visit_expressions_mut(&mut tree, |part| {
        release_swallowed(part);
        ControlFlow::<()>::Continue(())
    });
    tree
}

/// Where the last operand is an `AND` or `OR` that binds more loosely and has no brackets, puts that on top.
fn release_swallowed(mut part: &mut Expr) {
    use BinaryOperator::{And, Or};
    loop {
        let (last, looser): (_, &[_]) = match part {
            Expr::IsDistinctFrom(_, last)
            | Expr::IsNotDistinctFrom(_, last)
            | Expr::UnaryOp { op: UnaryOperator::Not, expr: last } => (last, &[And, Or]),
            Expr::BinaryOp { op: And, right: last, .. } => (last, &[Or]),
            _ => return,
        };
        let Expr::BinaryOp { left, op, right } = &**last else { return };
        if !looser.contains(op) {
            return;
        }
        let (op, right) = (op.clone(), right.clone());
        *last = left.clone();
        *part = Expr::BinaryOp { left: Box::new(part.clone()), op, right };
        let Expr::BinaryOp { left, .. } = part else { return };
        part = left;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn is_distinct_from_binds_as_tightly_as_a_comparison() {
        for (text, grouping) in [
            ("a # b AND c", "[a # b] AND c"),
            ("a # (b AND c)", "a # ([b AND c])"),
            ("a # b + 1 AND c OR d", "[[a # [b + 1]] AND c] OR d"),
            ("x AND a # b OR c AND d", "[x AND [a # b]] OR [c AND d]"),
            ("x AND NOT a # b OR NOT c # d AND e", "[x AND [NOT [a # b]]] OR [[NOT [c # d]] AND e]"),
        ] {
            let parsed = parse_expression(&text.replace('#', "IS DISTINCT FROM")).unwrap();
            assert_eq!(bracketed(&parsed), format!("[{grouping}]"));
        }
    }

    fn bracketed(tree: &Expr) -> String {
        match tree {
            Expr::BinaryOp { left, op, right } => format!("[{} {op} {}]", bracketed(left), bracketed(right)),
            Expr::IsDistinctFrom(left, right) => format!("[{} # {}]", bracketed(left), bracketed(right)),
            Expr::UnaryOp { op, expr } => format!("[{op} {}]", bracketed(expr)),
            Expr::Nested(inner) => format!("({})", bracketed(inner)),
            other => other.to_string(),
        }
    }
}
