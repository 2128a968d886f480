//! The queries behind a statement: one for each section, limited to the rows under its parent's.

use datafusion::common::{Column, JoinType, NullEquality};
use datafusion::logical_expr::utils::conjunction;
use datafusion::logical_expr::{Expr, LogicalPlan, LogicalPlanBuilder, lit};
use indexmap::IndexMap;
use itertools::Itertools;

use super::{Selection, Session, listing};
use crate::dialect::field;
use crate::error::{Error, Problem, Result};
use crate::pack::{Condition, Name, Report, Section, Sorting};
use crate::request::Criteria;
use crate::value::Type;

pub struct SectionQuery<'a> {
    pub section: &'a Section,
    pub sorting: &'a Sorting,
    /// The section's queried columns, and then for each child whether it appears under the row.
    pub plan: LogicalPlan,
    pub children: Vec<SectionQuery<'a>>,
}

impl<'a> SectionQuery<'a> {
    pub fn new(session: &Session, report: &Report, criteria: &Criteria, root: &'a Section) -> Result<Self> {
        Planner { session, report, criteria }.section(root, listing::selected(session, report, criteria, None)?)
    }

    /// This query and all those under it, parents first.
    pub fn all(&self) -> Vec<&Self> {
        std::iter::once(self).chain(self.children.iter().flat_map(Self::all)).collect()
    }

    /// The type of every column that any section has. Sections that name the same column share it.
    pub fn types(&self) -> Result<IndexMap<&'a str, Type>> {
        let mut types = IndexMap::new();
        for query in self.all() {
            let planned = query.section.queried().zip(query.plan.schema().fields());
            for (shown, planned) in planned {
                share(&mut types, &shown.name, Type::of(planned.data_type()))?;
            }
            let number = |name: &Name| match types.get(name.text.as_str()) {
                Some(kind) if kind.is_number() => Ok(*kind),
                _ => Err(mistake(name, "is added up, so it must be a number")),
            };
            let totals: Vec<_> = query
                .section
                .totals
                .iter()
                .map(|name| Ok((name, roomy(number(name)?))))
                .try_collect::<_, _, Error>()?;
            let mut balances = Vec::new();
            if let Some(balance) = &query.section.balance {
                balance.agrees_with.iter().try_for_each(|name| number(name).map(drop))?;
                let parts: Vec<Type> = balance.opening.iter().chain([&balance.movement]).map(number).try_collect()?;
                let finest = parts.into_iter().max_by_key(|kind| (kind.scale(), *kind != Type::Integer));
                balances.extend(finest.map(|kind| (&balance.column, roomy(kind))));
            }
            totals.into_iter().chain(balances).try_for_each(|(name, kind)| share(&mut types, name, kind))?;
        }
        Ok(types)
    }
}

/// The type with room for any sum.
fn roomy(kind: Type) -> Type {
    if let Type::Decimal { scale, .. } = kind { Type::Decimal { precision: 38, scale } } else { kind }
}

fn share<'a>(types: &mut IndexMap<&'a str, Type>, name: &'a Name, kind: Type) -> Result<()> {
    match types.insert(&name.text, kind) {
        Some(other) if other != kind && roomy(other) == roomy(kind) => {
            types.insert(&name.text, roomy(kind));
            Ok(())
        }
        Some(other) if other != kind => Err(mistake(name, &format!("is {kind} here, and {other} in another section"))),
        _ => Ok(()),
    }
}

fn mistake(name: &Name, what: &str) -> Error {
    Problem::new(format!("`{}` {what}", name.text)).at(&name.place).failed()
}

struct Planner<'p> {
    session: &'p Session,
    report: &'p Report,
    criteria: &'p Criteria,
}

impl Planner<'_> {
    fn condition(&self, rows: &LogicalPlanBuilder, condition: Option<&Condition>) -> Result<Expr> {
        let Self { session, report, criteria } = *self;
        let selection = Selection { session, report, criteria, schema: rows.schema() };
        let tests = condition.map(|condition| selection.definition(condition)).transpose()?;
        Ok(conjunction(tests.unwrap_or_default()).unwrap_or(lit(true)))
    }

    fn section<'a>(&self, section: &'a Section, rows: LogicalPlanBuilder) -> Result<SectionQuery<'a>> {
        let condition = self.condition(&rows, Some(&section.condition))?;
        let rows = rows.filter(condition)?;
        let column = |name: &Name| Ok::<_, Error>(field(rows.schema(), name)?.0);
        let sorting = section.sorting.chosen(|name| self.criteria.code(name));
        let sorting = sorting.ok_or_else(|| Problem::new("`choose` has no choices").at(&section.place).failed())?;

        let mut columns: Vec<Expr> = section.queried().map(|shown| column(&shown.name)).try_collect()?;
        let mut children = Vec::new();
        for child in &section.children {
            let appears = self.condition(&rows, child.when.as_ref())?;
            children.push(self.section(child, self.under(rows.clone().filter(appears.clone())?, child)?)?);
            columns.push(appears.alias(format!("shows {}", child.id)));
        }
        // Ties are settled, so that a running balance is the same on every run.
        let ties = section.queried().map(|shown| (shown.name.clone(), true));
        let order = sorting.order.iter().cloned().chain(ties).unique_by(|(name, _)| name.text.clone()).collect_vec();
        let plan = listing::sorted(rows, &order)?.project(columns)?.build()?;
        Ok(SectionQuery { section, sorting, plan, children })
    }

    /// The rows of `child` that belong to one of `parents`. Empty keys match each other.
    fn under(&self, parents: LogicalPlanBuilder, child: &Section) -> Result<LogicalPlanBuilder> {
        let rows = self.session.relation(&child.from.text)?;
        let alias = |name: &Name| format!("parent {}", name.text);
        let keys: Vec<Expr> = child
            .by
            .iter()
            .map(|name| Ok(field(parents.schema(), name)?.0.alias(alias(name))))
            .try_collect::<_, _, Error>()?;
        child.by.iter().try_for_each(|name| field(rows.schema(), name).map(drop))?;
        let own = child.by.iter().map(|name| Column::from_name(&name.text)).collect_vec();
        let theirs = child.by.iter().map(|name| Column::from_name(alias(name))).collect_vec();
        let parents = parents.project(keys)?.build()?;
        Ok(rows.join_detailed(parents, JoinType::LeftSemi, (own, theirs), None, NullEquality::NullEqualsNull)?)
    }
}
