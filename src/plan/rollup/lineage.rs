//! Proves that a view can be summed a day at a time, and scoped after it is summed.

use datafusion::common::tree_node::{TreeNode, TreeNodeRecursion};
use datafusion::logical_expr::utils::split_conjunction;
use datafusion::logical_expr::{Expr, Join, JoinType, LogicalPlan, Operator, Volatility};

use crate::pack::{Pack, Rollup, Table};

/// The table and column that a column of a plan is an unchanged copy of.
type Origin<'a> = Option<(&'a Table, String)>;
type Origins<'a> = Vec<Origin<'a>>;

pub(super) struct Tracer<'a> {
    pub pack: &'a Pack,
    pub principal: &'a Table,
}

/// Whether a view's rows of one day follow from that day's facts alone.
pub fn works_day_by_day(pack: &Pack, principal: &Table, view: &LogicalPlan) -> bool {
    Tracer { pack, principal }.trace(view).is_ok()
}

impl<'a> Tracer<'a> {
    /// The error completes the sentence "the view cannot be rolled up, because ...".
    pub fn check(&self, view: &LogicalPlan, rollup: &Rollup, date: &str) -> Result<(), String> {
        if let Some(other) =
            self.tables(view).into_iter().find(|table| table.id != self.principal.id && table.scope_text().is_some())
        {
            return Err(format!("it also reads `{}`, which is not public", other.name));
        }
        let origins = self.trace(view)?;
        let scope = self.principal.scope_text().unwrap_or_default().to_lowercase();
        let in_scope = |name: &&str| scope.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == *name);
        let scoped = rollup
            .by
            .iter()
            .map(|key| key.text.as_str())
            .filter(in_scope)
            .filter(|name| self.principal.column(name).is_some());
        for name in scoped.chain([date]) {
            let position = view.schema().index_of_column_by_name(None, name);
            let origin = position.and_then(|position| origins.get(position)?.as_ref());
            if !origin.is_some_and(|(table, column)| table.id == self.principal.id && column == name) {
                return Err(format!("it does not pass `{name}` of `{}` through unchanged", self.principal.name));
            }
        }
        Ok(())
    }

    fn tables(&self, plan: &LogicalPlan) -> Vec<&'a Table> {
        let mut tables = Vec::new();
        let _ = plan.apply_with_subqueries(|node| {
            if let LogicalPlan::TableScan(scan) = node {
                tables.extend(self.pack.tables.get(scan.table_name.table()).map(|table| table.as_ref()));
            }
            Ok(TreeNodeRecursion::Continue)
        });
        tables
    }

    fn reads_principal(&self, plan: &LogicalPlan) -> bool {
        self.tables(plan).iter().any(|table| table.id == self.principal.id)
    }

    fn is_dated(&self, plan: &LogicalPlan) -> bool {
        self.tables(plan).iter().any(|table| table.date.is_some())
    }

    fn trace(&self, plan: &LogicalPlan) -> Result<Origins<'a>, String> {
        let varies = |part: &Expr| match part {
            Expr::ScalarFunction(call) => call.func.signature().volatility != Volatility::Immutable,
            Expr::ScalarSubquery(_) | Expr::InSubquery(_) | Expr::Exists(_) | Expr::SetComparison(_) => true,
            _ => false,
        };
        if plan.expressions().iter().any(|expression| expression.exists(|part| Ok(varies(part))).unwrap_or(true)) {
            return Err("it has a subquery, or a function whose result varies".into());
        }
        if !self.is_dated(plan) {
            plan.inputs().into_iter().try_for_each(|input| self.trace(input).map(drop))?;
            return Ok(vec![None; plan.schema().fields().len()]);
        }
        match plan {
            LogicalPlan::TableScan(scan) => {
                let table = self.pack.tables.get(scan.table_name.table());
                Ok(plan.schema().fields().iter().map(|field| Some((table?.as_ref(), field.name().clone()))).collect())
            }
            LogicalPlan::Filter(filter) => self.trace(&filter.input),
            LogicalPlan::SubqueryAlias(alias) => self.trace(&alias.input),
            LogicalPlan::Projection(projection) => {
                let origins = self.trace(&projection.input)?;
                Ok(projection.expr.iter().map(|expression| origin(expression, &projection.input, &origins)).collect())
            }
            LogicalPlan::Join(join) => self.trace_join(join),
            LogicalPlan::Union(union) if union.inputs.iter().all(|input| self.reads_principal(input)) => {
                let same = |(a, b): (Origin<'a>, Origin<'a>)| {
                    a.filter(|(table, column)| b.is_some_and(|other| other.0.id == table.id && other.1 == *column))
                };
                let inputs = union.inputs.iter().map(|input| self.trace(input)).collect::<Result<Vec<_>, _>>()?;
                Ok(inputs.into_iter().reduce(|a, b| a.into_iter().zip(b).map(same).collect()).unwrap_or_default())
            }
            _ => Err("it groups, ranks, sorts, limits or combines rows that may be of different days".into()),
        }
    }

    fn trace_join(&self, join: &Join) -> Result<Origins<'a>, String> {
        if !matches!(join.join_type, JoinType::Inner | JoinType::Left) || self.reads_principal(&join.right) {
            return Err(format!("`{}` must come first in an inner or left join", self.principal.name));
        }
        let (left, right) = (self.trace(&join.left)?, self.trace(&join.right)?);
        let is_date = |origin: Origin| origin.is_some_and(|(table, column)| table.date == Some(column));
        let joins_dates =
            |a: &Expr, b: &Expr| is_date(origin(a, &join.left, &left)) && is_date(origin(b, &join.right, &right));
        let equalities = join.filter.iter().flat_map(split_conjunction).filter_map(|part| match part {
            Expr::BinaryExpr(binary) if binary.op == Operator::Eq => Some((&*binary.left, &*binary.right)),
            _ => None,
        });
        let mut pairs = join.on.iter().map(|(a, b)| (a, b)).chain(equalities);
        if self.is_dated(&join.right) && !pairs.any(|(a, b)| joins_dates(a, b) || joins_dates(b, a)) {
            return Err("it joins dated tables without making their dates equal".into());
        }
        Ok([left, right].concat())
    }
}

fn origin<'a>(expression: &Expr, input: &LogicalPlan, origins: &Origins<'a>) -> Origin<'a> {
    match expression {
        Expr::Alias(alias) => origin(&alias.expr, input, origins),
        Expr::Column(column) => origins.get(input.schema().maybe_index_of_column(column)?)?.clone(),
        _ => None,
    }
}
