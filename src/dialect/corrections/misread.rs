//! Refuses the SQL that DataFusion 55 accepts and then ignores or misreads.

use std::ops::ControlFlow;

use datafusion::sql::sqlparser::ast::{
    BinaryOperator, Expr, GroupByExpr, JoinConstraint, JoinOperator, NamedWindowExpr, Query, Select, SelectItem,
    SetExpr, SetOperator, SetQuantifier, TableFactor, TableWithJoins, Visit, Visitor, WindowSpec, WindowType,
};

use super::unsupported;
use crate::error::{Error, Result};

type Verdict = ControlFlow<Error>;

pub fn refuse_misread(tree: &impl Visit) -> Result<()> {
    tree.visit(&mut Reader).break_value().map_or(Ok(()), Err)
}

fn refuse_if(is_there: bool, what: &str, instead: &str) -> Verdict {
    if is_there { ControlFlow::Break(unsupported(what, instead)) } else { ControlFlow::Continue(()) }
}

struct Reader;

impl Visitor for Reader {
    type Break = Error;

    fn pre_visit_query(&mut self, query: &Query) -> Verdict {
        set_operations(&query.body)
    }

    fn pre_visit_select(&mut self, select: &Select) -> Verdict {
        let (GroupByExpr::All(modifiers) | GroupByExpr::Expressions(_, modifiers)) = &select.group_by;
        refuse_if(!modifiers.is_empty(), "WITH after GROUP BY", "write GROUP BY ROLLUP (a, b) or CUBE (a, b)")?;
        refuse_if(select.prewhere.is_some(), "PREWHERE", "write WHERE")?;
        refuse_if(!select.connect_by.is_empty(), "CONNECT BY", "join the table to itself for each level")?;
        select.named_window.iter().try_for_each(|named| match &named.1 {
            NamedWindowExpr::WindowSpec(spec) => window(spec),
            NamedWindowExpr::NamedWindow(_) => ControlFlow::Continue(()),
        })?;
        let has_star = select.projection.iter().any(|item| matches!(item, SelectItem::Wildcard(_)));
        select.from.iter().try_for_each(|from| joins(from, has_star))
    }

    fn pre_visit_table_factor(&mut self, table: &TableFactor) -> Verdict {
        let (TableFactor::Table { sample, .. } | TableFactor::Derived { sample, .. }) = table else {
            return ControlFlow::Continue(());
        };
        refuse_if(sample.is_some(), "TABLESAMPLE", "write WHERE random() < 0.1")?;
        let has_partitions = matches!(table, TableFactor::Table { partitions, .. } if !partitions.is_empty());
        refuse_if(has_partitions, "PARTITION after a table", "select the days with WHERE")
    }

    fn pre_visit_expr(&mut self, expression: &Expr) -> Verdict {
        use BinaryOperator::{BitwiseXor, PGBitwiseShiftLeft, PGBitwiseXor};
        match expression {
            // It gives the time in UTC, but without its zone.
            Expr::Function(call) if call.name.to_string().eq_ignore_ascii_case("from_unixtime") => {
                refuse_if(true, "from_unixtime", "write to_timestamp")
            }
            Expr::Function(call) => match &call.over {
                Some(WindowType::WindowSpec(spec)) => window(spec),
                _ => ControlFlow::Continue(()),
            },
            Expr::SimilarTo { .. } => refuse_if(true, "SIMILAR TO", "write LIKE, or ~ with a regular expression"),
            // One is XOR where most people mean a power, and the other wraps round.
            Expr::BinaryOp { op: op @ (BitwiseXor | PGBitwiseXor | PGBitwiseShiftLeft), .. } => {
                refuse_if(true, &format!("the operator {op}"), "multiply, or write power(a, b)")
            }
            _ => ControlFlow::Continue(()),
        }
    }
}

/// DataFusion does not count the copies of a row.
fn set_operations(body: &SetExpr) -> Verdict {
    let SetExpr::SetOperation { left, op, set_quantifier, right } = body else { return ControlFlow::Continue(()) };
    let counts_copies =
        *op != SetOperator::Union && matches!(set_quantifier, SetQuantifier::All | SetQuantifier::AllByName);
    refuse_if(counts_copies, &format!("{op} ALL"), "drop ALL, or compare count(*) for each row on the two sides")?;
    set_operations(left)?;
    set_operations(right)
}

fn window(spec: &WindowSpec) -> Verdict {
    let instead = "write its PARTITION BY and ORDER BY in full";
    refuse_if(spec.window_name.is_some(), "a window that builds on another", instead)
}

/// The shared column comes from one side only, which may be the one without a row: the left, or under `*`
/// the one whose name sorts first.
fn joins(from: &TableWithJoins, has_star: bool) -> Verdict {
    use JoinOperator::{FullOuter, Left, LeftOuter, Right, RightOuter};
    let instead = "join with ON, and name the side of each column or take coalesce(a.x, b.x)";
    let is_by_name = |by: &JoinConstraint| matches!(by, JoinConstraint::Using(_) | JoinConstraint::Natural);
    for join in &from.joins {
        match &join.join_operator {
            Right(by) | RightOuter(by) | FullOuter(by) => {
                refuse_if(is_by_name(by), "USING or NATURAL in a RIGHT or FULL JOIN", instead)?
            }
            Left(by) | LeftOuter(by) => {
                refuse_if(has_star && is_by_name(by), "SELECT * over a LEFT JOIN with USING or NATURAL", instead)?
            }
            _ => {}
        }
    }
    let mut tables = from.joins.iter().map(|join| &join.relation).chain([&from.relation]);
    tables.try_for_each(|table| match table {
        TableFactor::NestedJoin { table_with_joins, .. } => joins(table_with_joins, has_star),
        _ => ControlFlow::Continue(()),
    })
}
