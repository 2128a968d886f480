//! A summary's one query.
//!
//! It groups the facts by everything that any of the report's tables splits or filters on, and
//! takes each sum once. Layout builds all rows, columns and totals from that small cube, so they
//! cannot disagree, and a rollup can stand in for the facts.

use datafusion::common::DFSchema;
use datafusion::functions_aggregate::expr_fn::{count, max, min, sum};
use datafusion::logical_expr::utils::conjunction;
use datafusion::logical_expr::{Expr, ExprSchemable, LogicalPlan, LogicalPlanBuilder, lit};
use indexmap::IndexMap;

use super::rollup::{self, Candidate};
use super::{Selection, Session};
use crate::dialect::missing_column;
use crate::error::{Error, Problem, Result};
use crate::pack::{Aggregate, Condition, Formula, Measure, Name, Report, Rollup, Sql, Summary};
use crate::request::Criteria;
use crate::value::{Type, Value};

/// Something that the cube's cells are split by.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Dimension {
    /// A column or expression, by its text.
    Expression(String),
    /// Whether the row lies in the period criterion of this name.
    Period(String),
}

/// Something that each cell of the cube holds, of a column or expression given by its text.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Figure {
    Rows,
    Sum(String),
    Min(String),
    Max(String),
    /// The rows in which it is not empty.
    Present(String),
}

/// Each cell has a value for every dimension, then for every figure.
#[derive(Debug)]
pub struct Cube {
    dimensions: Vec<Dimension>,
    figures: Vec<Figure>,
    pub kinds: Vec<Type>,
    pub cells: Vec<Vec<Value>>,
}

impl Cube {
    pub fn dimension(&self, wanted: &Dimension) -> Result<usize> {
        self.dimensions.iter().position(|dimension| dimension == wanted).ok_or_else(|| unplanned(wanted))
    }

    pub fn figure(&self, wanted: &Figure) -> Result<usize> {
        let position = self.figures.iter().position(|figure| figure == wanted).ok_or_else(|| unplanned(wanted))?;
        Ok(self.dimensions.len() + position)
    }
}

fn unplanned(what: &dyn std::fmt::Debug) -> Error {
    Error::failed(format!("the plan lacks {what:?}, which is a fault in Tallyhouse"))
}

/// All that a summary's tables ask of the facts, each with the SQL that asked.
#[derive(Default)]
pub(super) struct Needs {
    pub expressions: IndexMap<String, Sql>,
    pub periods: Vec<String>,
    pub figures: IndexMap<Figure, Sql>,
}

impl Needs {
    pub fn of(summary: &Summary) -> Self {
        let mut needs = Self::default();
        for table in summary.figures() {
            needs.condition(&table.condition);
            needs.periods.extend(table.period.clone().filter(|period| !needs.periods.contains(period)));
            let spread = table.spread.as_ref();
            let keys =
                table.keys.iter().enumerate().filter(|(position, _)| spread.is_none_or(|(key, _)| key != position));
            let across = table.blocks.iter().flat_map(|block| &block.across).map(|across| &across.key);
            keys.map(|(_, key)| key).chain(across).for_each(|key| needs.column(&key.source));
            match spread {
                Some((_, cases)) => cases.values().for_each(|measure| needs.measure(measure)),
                None => {
                    table.blocks.iter().flat_map(|block| &block.measures).for_each(|measure| needs.measure(measure))
                }
            }
        }
        needs
    }

    fn column(&mut self, name: &Name) {
        self.expression(&Sql { text: name.text.clone(), place: name.place.clone() });
    }

    fn expression(&mut self, sql: &Sql) {
        self.expressions.entry(sql.text.clone()).or_insert_with(|| sql.clone());
    }

    fn condition(&mut self, condition: &Condition) {
        condition.values.iter().for_each(|(name, _)| self.column(name));
        condition.sql.iter().for_each(|sql| self.expression(sql));
    }

    fn measure(&mut self, measure: &Measure) {
        self.condition(&measure.condition);
        match &measure.formula {
            Formula::Count => {}
            Formula::Ratio { above, below, .. } => [above, below].into_iter().for_each(|part| self.measure(part)),
            Formula::Of(aggregate, sql) => {
                let figures: &[fn(String) -> Figure] = match aggregate {
                    Aggregate::Sum => &[Figure::Sum],
                    Aggregate::Min => &[Figure::Min],
                    Aggregate::Max => &[Figure::Max],
                    Aggregate::Average => &[Figure::Sum, Figure::Present],
                    Aggregate::Distinct => return self.expression(sql),
                };
                self.figures.extend(figures.iter().map(|figure| (figure(sql.text.clone()), sql.clone())));
            }
        }
    }

    /// The period criteria of which a row need lie in only one.
    pub fn period_names(&self) -> Vec<&str> {
        self.periods.iter().map(String::as_str).collect()
    }

    fn on_facts(&self, session: &Session, report: &Report, criteria: &Criteria) -> Result<LogicalPlan> {
        let facts = session.relation(&report.from.text)?;
        let schema = facts.schema();
        let (conditions, groups) = self.selection(Selection { session, report, criteria, schema })?;
        let figures = self.figures.iter().map(|(figure, sql)| aggregate(session, figure, sql, schema));
        let figures = [Ok(count(lit(1)))].into_iter().chain(figures).collect::<Result<_>>()?;
        grouped(facts, conditions, groups, figures)
    }

    /// The query on a rollup, and the rows that it would read. Only the rollup's keys are in sight,
    /// so whatever needs another column fails, and the error says why the rollup will not do.
    fn on_rollup(
        &self,
        session: &Session,
        report: &Report,
        criteria: &Criteria,
        rollup: &Rollup,
    ) -> Result<(u64, LogicalPlan)> {
        let candidate = Candidate::new(session, rollup)?;
        let selection = self.selection(Selection { session, report, criteria, schema: &candidate.keys });
        let (conditions, groups) = selection.map_err(|error| match missing_column(&error) {
            Some(column) => Error::failed(format!("it lacks {column}")),
            None => error,
        })?;
        let figures = [&Figure::Rows].into_iter().chain(self.figures.keys()).map(|figure| candidate.aggregate(figure));
        let figures = figures.collect::<Result<_>>()?;
        Ok((candidate.current_rows(session, &conditions)?, grouped(candidate.scan()?, conditions, groups, figures)?))
    }

    /// The conditions on the rows, and the expressions to group them by.
    fn selection(&self, selection: Selection) -> Result<(Vec<Expr>, Vec<Expr>)> {
        let expressions = self.expressions.values().map(|sql| selection.session.expression(sql, selection.schema));
        let periods = self.periods.iter().map(|name| Ok(selection.criterion(name)?.unwrap_or(lit(true))));
        Ok((selection.conditions(&self.period_names())?, expressions.chain(periods).collect::<Result<_>>()?))
    }
}

/// The aggregate of one figure, over the facts.
pub(super) fn aggregate(session: &Session, figure: &Figure, sql: &Sql, schema: &DFSchema) -> Result<Expr> {
    let argument = session.expression(sql, schema)?;
    let kind = argument.get_type(schema)?;
    if kind.is_floating() || (matches!(figure, Figure::Sum(_)) && !Type::of(&kind).is_number()) {
        let what = if kind.is_floating() { "a float".into() } else { Type::of(&kind).to_string() };
        let problem = Problem::new(format!("`{}` is {what}, not an exact number", sql.text)).at(&sql.place);
        return Err(problem.hint("measures take integers and decimals").failed());
    }
    Ok(match figure {
        Figure::Sum(_) => sum(argument),
        Figure::Min(_) => min(argument),
        Figure::Max(_) => max(argument),
        Figure::Rows | Figure::Present(_) => count(argument),
    })
}

pub struct SummaryQuery {
    pub plan: LogicalPlan,
    /// The rollup that stands in for the facts.
    pub rollup: Option<String>,
    /// The rollups that do not, each with the reason.
    pub passed_over: Vec<(String, String)>,
    needs: Needs,
}

impl SummaryQuery {
    pub fn new(
        session: &Session,
        report: &Report,
        summary: &Summary,
        criteria: &Criteria,
        use_rollups: bool,
    ) -> Result<Self> {
        let needs = Needs::of(summary);
        let mut passed_over = Vec::new();
        let mut best: Option<(u64, &Rollup, LogicalPlan)> = None;
        for rollup in rollup::of_relation(&session.pack, &report.from.text).into_iter().filter(|_| use_rollups) {
            if best.as_ref().is_some_and(|(_, chosen, _)| rollup::covers(rollup, chosen)) {
                continue;
            }
            match needs.on_rollup(session, report, criteria, rollup) {
                Ok((rows, plan)) if best.as_ref().is_none_or(|(fewest, ..)| rows < *fewest) => {
                    best = Some((rows, rollup, plan))
                }
                Ok(_) => {}
                Err(error) => {
                    passed_over.extend(error.problems().first().map(|why| (rollup.name.clone(), why.message.clone())))
                }
            }
        }
        let (rollup, plan) = match best {
            Some((_, rollup, plan)) => (Some(rollup.name.clone()), plan),
            None => (None, needs.on_facts(session, report, criteria)?),
        };
        Ok(Self { plan, rollup, passed_over, needs })
    }

    /// The cube's outline, with no cells.
    pub fn empty(&self) -> Cube {
        let expressions = self.needs.expressions.keys().cloned().map(Dimension::Expression);
        Cube {
            dimensions: expressions.chain(self.needs.periods.iter().cloned().map(Dimension::Period)).collect(),
            figures: [&Figure::Rows].into_iter().chain(self.needs.figures.keys()).cloned().collect(),
            kinds: self.plan.schema().fields().iter().map(|field| Type::of(field.data_type())).collect(),
            cells: Vec::new(),
        }
    }

    pub fn run(&self, session: &Session) -> Result<Cube> {
        Ok(Cube { cells: session.rows(&self.plan)?, ..self.empty() })
    }
}

fn grouped(
    rows: LogicalPlanBuilder,
    conditions: Vec<Expr>,
    groups: Vec<Expr>,
    figures: Vec<Expr>,
) -> Result<LogicalPlan> {
    let rows = match conjunction(conditions) {
        Some(condition) => rows.filter(condition)?,
        None => rows,
    };
    // Two periods can be the same, and two spellings can be one expression.
    let named = |prefix: &'static str| {
        move |(position, expression): (usize, Expr)| match expression {
            Expr::Column(_) => expression,
            _ => expression.alias(format!("{prefix}_{position}")),
        }
    };
    let groups = groups.into_iter().enumerate().map(named("group"));
    Ok(rows.aggregate(groups, figures.into_iter().enumerate().map(named("figure")))?.build()?)
}
