//! Which rows a report is about: its own condition and its criteria, as expressions.

use chrono::{NaiveDate, NaiveTime, TimeDelta};
use datafusion::common::DFSchema;
use datafusion::functions::expr_fn::{starts_with, upper};
use datafusion::logical_expr::utils::{conjunction, disjunction};
use datafusion::logical_expr::{Expr, lit};

use super::Session;
use crate::dialect::field;
use crate::error::{Problem, Result};
use crate::pack::{Condition, Criterion, Name, Report, Rule, Test};
use crate::request::{Criteria, Given};
use crate::value::{Type, Value};

/// What sets one figure of a summary apart from the others.
#[derive(Debug, Default)]
pub struct Cell<'a> {
    /// The period criterion of its table, if that has its own.
    pub period: Option<&'a str>,
    pub keys: Vec<(&'a Name, Value)>,
    /// Each holds for every row behind the figure.
    pub conditions: Vec<&'a Condition>,
    /// At least one of these holds, unless there are none.
    pub alternatives: Vec<&'a Condition>,
}

/// Reads the values that a definition gives for a column whose planned type is `kind`.
pub fn typed_values(report: &Report, name: &Name, kind: Type, texts: &[String]) -> Result<Vec<Value>> {
    let column = report.pack.column(&report.from.text, &name.text);
    if column.is_none() && kind == Type::Text {
        return Ok(texts.iter().cloned().map(Value::Text).collect());
    }
    let column = column.filter(|column| column.kind.is_like(kind)).ok_or_else(|| undefined(name, kind))?;
    let parse = |text: &String| {
        column
            .parse(text, report.pack.time_zone)
            .map_err(|cause| Problem::new(format!("`{text}` {cause}")).at(&name.place).failed())
    };
    texts.iter().map(parse).collect()
}

pub(super) fn undefined(name: &Name, kind: Type) -> crate::Error {
    let hint = format!("define `{}` with that type under `columns` in pack.yaml", name.text);
    Problem::new(format!("`{}` comes out of the view as {kind}", name.text)).at(&name.place).hint(hint).failed()
}

/// Builds conditions on `schema`, which is that of the report's view or of a rollup of it.
#[derive(Clone, Copy)]
pub struct Selection<'a> {
    pub session: &'a Session,
    pub report: &'a Report,
    pub criteria: &'a Criteria,
    pub schema: &'a DFSchema,
}

impl Selection<'_> {
    /// The conditions that every row of the report meets. Of the criteria in `any_of`, as of those
    /// in a `match_either` rule, a row need meet only one.
    pub fn conditions(&self, any_of: &[&str]) -> Result<Vec<Expr>> {
        let either = self.report.rules.iter().filter_map(|rule| match rule {
            Rule::MatchEither(names) => Some(names.iter().map(String::as_str).collect()),
            _ => None,
        });
        let groups: Vec<Vec<&str>> = either.chain([any_of.to_vec()]).collect();
        let mut conditions = self.definition(&self.report.condition)?;
        let mut on_a_side = Vec::new();
        for (criterion, given) in self.criteria.of(self.report) {
            if self.side_name(criterion).is_some() {
                on_a_side.push((criterion, given));
            } else if !groups.iter().flatten().any(|name| *name == criterion.name) {
                conditions.extend(self.criterion(&criterion.name)?);
            }
        }
        for group in groups {
            let tests = group.into_iter().filter_map(|name| self.criterion(name).transpose());
            conditions.extend(disjunction(tests.collect::<Result<Vec<_>>>()?));
        }
        conditions.extend(self.one_side(&on_a_side)?);
        Ok(conditions)
    }

    /// None when the criterion was not given, or selects nothing by itself.
    pub fn criterion(&self, name: &str) -> Result<Option<Expr>> {
        let (Some(criterion), Some(given)) = (self.report.criterion(name), self.criteria.get(name)) else {
            return Ok(None);
        };
        match &criterion.test {
            Test::Parameter => Ok(None),
            Test::Column(column) => self.on_column(column, criterion, given).map(Some),
            Test::Sql(sql) => {
                let parameters = self.criteria.bind(self.session.parameters.clone(), "value", criterion);
                self.session.compiler().condition(sql, self.schema, &parameters).map(Some)
            }
        }
    }

    /// A `where` of the definition.
    pub fn definition(&self, condition: &Condition) -> Result<Vec<Expr>> {
        let among = |(name, texts): &(Name, Vec<String>)| {
            let (column, kind) = field(self.schema, name)?;
            let values = typed_values(self.report, name, Type::of(kind), texts)?;
            Ok(self.among(column, &values, Type::of(kind)))
        };
        let sql = condition.sql.iter().map(|sql| self.session.condition(sql, self.schema));
        condition.values.iter().map(among).chain(sql).collect()
    }

    /// The conditions that pick out the rows behind one figure.
    pub fn cell(&self, cell: &Cell) -> Result<Vec<Expr>> {
        let mut conditions = Vec::from_iter(cell.period.map(|name| self.criterion(name)).transpose()?.flatten());
        for (name, value) in &cell.keys {
            let (column, kind) = field(self.schema, name)?;
            conditions.push(if value.is_null() {
                column.is_null()
            } else {
                column.eq(self.session.literal(value, Type::of(kind)))
            });
        }
        for condition in &cell.conditions {
            conditions.extend(self.definition(condition)?);
        }
        let whole = |condition: &&Condition| Ok(conjunction(self.definition(condition)?).unwrap_or(lit(true)));
        conditions.extend(disjunction(cell.alternatives.iter().map(whole).collect::<Result<Vec<_>>>()?));
        Ok(conditions)
    }

    pub(super) fn among(&self, column: Expr, values: &[Value], kind: Type) -> Expr {
        match values {
            [only] => column.eq(self.session.literal(only, kind)),
            _ => column.in_list(values.iter().map(|value| self.session.literal(value, kind)).collect(), false),
        }
    }

    fn on_column(&self, name: &Name, criterion: &Criterion, given: &Given) -> Result<Expr> {
        let (column, planned) = field(self.schema, name)?;
        let kind = criterion.column.kind;
        if !kind.is_like(Type::of(planned)) {
            return Err(undefined(name, Type::of(planned)));
        }
        let literal = |value: &Value| self.session.literal(value, kind);
        Ok(match given {
            Given::Values(starts) if criterion.is_prefix => {
                let begins = |start| starts_with(upper(column.clone()), upper(literal(start)));
                disjunction(starts.iter().map(begins)).unwrap_or(lit(false))
            }
            Given::Values(values) => self.among(column, values, kind),
            Given::Range(Value::Date(first), Value::Date(last)) if kind == Type::Timestamp => {
                let (start, end) = (self.start_of(*first), self.start_of(last.succ_opt().unwrap_or(*last)));
                column.clone().gt_eq(literal(&start)).and(column.lt(literal(&end)))
            }
            Given::Range(first, last) => column.clone().gt_eq(literal(first)).and(column.lt_eq(literal(last))),
        })
    }

    /// The first instant of a local date, which a clock change can put after midnight.
    fn start_of(&self, date: NaiveDate) -> Value {
        let quarters = (0..=96).map(|quarter| date.and_time(NaiveTime::MIN) + TimeDelta::minutes(15 * quarter));
        let mut instants =
            quarters.filter_map(|local| local.and_local_timezone(self.session.pack.time_zone).earliest());
        instants.next().map_or(Value::Null, |at| Value::Timestamp(at.to_utc()))
    }

    /// The criterion's column, if that is a name which the sides of the report's table share.
    pub(super) fn side_name<'c>(&self, criterion: &'c Criterion) -> Option<&'c Name> {
        let Test::Column(name) = &criterion.test else { return None };
        let table = self.report.pack.principal_table(&self.report.from.text)?;
        table.sides.iter().any(|side| side.columns.contains_key(&name.text)).then_some(name)
    }

    /// The scope and these criteria must all match on the same side of a row.
    fn one_side(&self, criteria: &[(&Criterion, &Given)]) -> Result<Option<Expr>> {
        let Some(table) = self.report.pack.principal_table(&self.report.from.text).filter(|_| !criteria.is_empty())
        else {
            return Ok(None);
        };
        let mut sides = Vec::new();
        for side in &table.sides {
            let mut tests = vec![self.session.condition(&side.when, self.schema)?];
            tests.extend(self.session.scope_on_side(table, Some(side), self.schema)?);
            for (criterion, given) in criteria {
                let own = self.side_name(criterion).and_then(|name| {
                    Some(Name { text: side.columns.get(&name.text)?.clone(), place: name.place.clone() })
                });
                tests.push(own.map_or(Ok(lit(false)), |own| self.on_column(&own, criterion, given))?);
            }
            sides.extend(conjunction(tests));
        }
        Ok(disjunction(sides))
    }
}
