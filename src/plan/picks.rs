//! Questions to the reference data: who a party is, and what may be picked for a criterion.

use datafusion::functions_aggregate::expr_fn::min;
use datafusion::logical_expr::utils::conjunction;
use datafusion::logical_expr::{Expr, LogicalPlan, LogicalPlanBuilder};
use itertools::Itertools;

use super::{Selection, Session};
use crate::dialect::field;
use crate::error::{Error, Problem, Result};
use crate::pack::{Criterion, Name, OutsideScope, Pick, Report, Test};
use crate::request::{Criteria, Scope};
use crate::text::{in_words, nearest};
use crate::value::{Type, Value};

/// A value that may be picked, and what it stands for.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
pub struct Choice {
    pub value: String,
    pub name: Option<String>,
}

/// The scope of the party given with `--as`. `session` must see everything.
pub fn scope_of(session: &Session, typed: &str) -> Result<Scope> {
    let pack = &session.pack;
    let Some(access) = &pack.access else {
        return Err(Error::refused(format!("--as {typed}: the pack {} has no parties to run as", pack.name)));
    };
    let column = pack.column(&access.from.text, &access.party.text);
    let cleaned = column.as_ref().and_then(|column| column.clean_text(typed.trim()).ok());
    let party = cleaned.map_or_else(|| typed.to_string(), String::from);
    let rows = session.relation(&access.from.text)?;
    let (is_party, role) = (field(rows.schema(), &access.party)?.0, field(rows.schema(), &access.role)?.0);
    let is_party = is_party.eq(session.literal(&Value::Text(party.clone()), Type::Text));
    let held = session.rows(&rows.filter(is_party)?.project([role])?.build()?)?.concat();
    let roles =
        access.roles.keys().filter(|role| held.iter().any(|held| held.as_text() == Some(role))).cloned().collect_vec();
    if roles.is_empty() {
        let kinds = in_words(access.roles.values(), "or");
        return Err(Error::refused(format!("--as {typed}: `{}` holds no such {kinds}", access.from.text)));
    }
    Ok(Scope { party, roles })
}

/// The parties that hold a role to which the report is open, in order. `session` must see everything.
pub fn audience(session: &Session, report: &Report) -> Result<Vec<String>> {
    let Some(access) = &session.pack.access else { return Ok(Vec::new()) };
    let rows = session.relation(&access.from.text)?;
    let columns = [field(rows.schema(), &access.party)?.0, field(rows.schema(), &access.role)?.0];
    let admitted = |row: Vec<Value>| match &row[..] {
        [Value::Text(party), Value::Text(role)] if access.roles.contains_key(role) && report.is_open_to(role) => {
            Some(party.clone())
        }
        _ => None,
    };
    Ok(session.rows(&rows.project(columns)?.build()?)?.into_iter().filter_map(admitted).sorted().dedup().collect())
}

/// The reference rows that agree with the other criteria, and of those the ones with `wanted` values.
pub(super) fn agreeing(
    selection: Selection,
    pick: &Pick,
    rows: LogicalPlanBuilder,
    wanted: &[Value],
    kind: Type,
) -> Result<LogicalPlanBuilder> {
    let Selection { session, report, criteria, schema } = selection;
    let mut conditions = pick.condition.iter().map(|sql| session.condition(sql, schema)).collect::<Result<Vec<_>>>()?;
    for (other, sql) in &pick.agrees {
        let Some(other) = report.criterion(other).filter(|other| !criteria.values(&other.name).is_empty()) else {
            continue;
        };
        conditions.push(match sql.as_column() {
            Some(_) => {
                selection.among(session.expression(sql, schema)?, criteria.values(&other.name), other.column.kind)
            }
            None => {
                session.compiler().condition(sql, schema, &criteria.bind(session.parameters.clone(), "value", other))?
            }
        });
    }
    let (column, _) = field(schema, &pick.column)?;
    conditions.push(if wanted.is_empty() { column.is_not_null() } else { selection.among(column, wanted, kind) });
    Ok(rows.filter(conjunction(conditions).unwrap_or(datafusion::logical_expr::lit(true)))?)
}

fn reference_rows(
    session: &Session,
    report: &Report,
    criteria: &Criteria,
    criterion: &Criterion,
    pick: &Pick,
    wanted: &[Value],
) -> Result<LogicalPlanBuilder> {
    let rows = session.relation(&pick.from.text)?;
    let schema = rows.schema().clone();
    agreeing(Selection { session, report, criteria, schema: &schema }, pick, rows, wanted, criterion.column.kind)
}

/// Each value of `column` once, in order, with its `name`.
fn distinct(rows: LogicalPlanBuilder, column: &Name, name: Option<&Name>) -> Result<LogicalPlan> {
    let (value, _) = field(rows.schema(), column)?;
    let name = name.map(|name| field(rows.schema(), name)).transpose()?.map(|(name, _)| min(name));
    Ok(rows
        .filter(value.clone().is_not_null())?
        .aggregate([value.clone()], Vec::<Expr>::from_iter(name))?
        .sort([value.sort(true, false)])?
        .build()?)
}

/// The criterion's reference table, unless that was never loaded.
fn loaded_pick<'a>(session: &Session, criterion: &'a Criterion) -> Result<Option<&'a Pick>> {
    let Some(pick) = &criterion.pick else { return Ok(None) };
    for table in session.pack.tables_under(&pick.from.text) {
        if !session.snapshot.knows(&table.id)? {
            return Ok(None);
        }
    }
    Ok(Some(pick))
}

/// What may be picked for a criterion, given the others and the scope: from its reference table, its
/// closed code list, or else the values in the report's own rows. None where the values are free.
pub fn choices(
    session: &Session,
    report: &Report,
    criteria: &Criteria,
    criterion: &Criterion,
) -> Result<Option<Vec<Choice>>> {
    let codes = criterion.column.codes.as_deref();
    let coded = |code: &str| Choice {
        value: code.into(),
        name: codes.map(|list| list.label(code).into()).filter(|label| label != code),
    };
    let choice = |row: Vec<Value>| {
        let value = row.first().map(|value| value.plain(session.pack.time_zone)).unwrap_or_default();
        Choice { name: row.get(1).and_then(Value::as_text).map(String::from).or(coded(&value).name), value }
    };
    let met_in_rows = || match &criterion.test {
        Test::Column(column) => {
            let rows = session.relation(&report.from.text)?;
            let plan = field(rows.schema(), column).is_ok().then(|| distinct(rows, column, None)).transpose()?;
            plan.map(|plan| Ok::<_, Error>(session.rows(&plan)?.into_iter().map(choice).collect_vec())).transpose()
        }
        _ => Ok(None),
    };
    let joined = |first: Vec<Choice>, more: Vec<Choice>| {
        first.into_iter().chain(more).unique_by(|choice| choice.value.clone()).collect()
    };
    if let Some(pick) = loaded_pick(session, criterion)? {
        let seeing =
            &if pick.outside_scope == OutsideScope::Listed { session.with_scope(None) } else { session.clone() };
        let plan = distinct(
            reference_rows(seeing, report, criteria, criterion, pick, &[])?,
            &pick.column,
            pick.name.as_ref(),
        )?;
        let listed = seeing.rows(&plan)?.into_iter().map(choice).collect();
        // Outsiders that stand on the viewer's own rows are no secret to it.
        let has_outsiders = pick.outside_scope == OutsideScope::Accepted && session.scope.is_some();
        return Ok(Some(joined(listed, if has_outsiders { met_in_rows()?.unwrap_or_default() } else { Vec::new() })));
    }
    if criterion.column.kind == Type::Boolean {
        return Ok(Some(["true", "false"].map(coded).into()));
    }
    let listed = codes.map(|list| list.codes().map(coded).collect_vec());
    let is_enumerable =
        criterion.column.kind == Type::Text && !criterion.free_text && codes.is_none_or(|list| list.open);
    match if is_enumerable { met_in_rows()? } else { None } {
        Some(met) => Ok(Some(joined(listed.unwrap_or_default(), met))),
        None => Ok(listed),
    }
}

/// Refuses values that the reference data does not hold. Unknown and out of scope read the same.
pub fn check(session: &Session, report: &Report, criteria: &Criteria) -> Result<()> {
    let mut problems = Vec::new();
    for (criterion, _) in criteria.of(report) {
        let Some(pick) = loaded_pick(session, criterion)? else { continue };
        let wanted = criteria.values(&criterion.name);
        let seeing =
            &if pick.outside_scope == OutsideScope::Refused { session.clone() } else { session.with_scope(None) };
        let rows = reference_rows(seeing, report, criteria, criterion, pick, wanted)?;
        let (column, _) = field(rows.schema(), &pick.column)?;
        let found = seeing.rows(&rows.project([column])?.build()?)?.concat();
        let missing = wanted.iter().filter(|value| !found.iter().any(|found| found.is_same(value))).collect_vec();
        if missing.is_empty() {
            continue;
        }
        let others = pick
            .agrees
            .iter()
            .filter_map(|(other, _)| report.criterion(other).filter(|_| criteria.get(other).is_some()));
        let scope = seeing.scope.iter().map(|scope| format!("--as {}", scope.party));
        let limits = in_words(scope.chain(others.map(|other| format!("--{}", other.flag))), "and");
        let (limits, same) =
            if limits.is_empty() { (limits, "") } else { (format!(", given {limits}"), " with the same flags") };
        let choices = choices(session, report, criteria, criterion)?.unwrap_or_default();
        for value in missing.into_iter().map(|value| value.plain(session.pack.time_zone)) {
            let flag = &criterion.flag;
            let near = nearest(&value, choices.iter().map(|choice| choice.value.as_str()))
                .map(|near| format!("did you mean {near}? "));
            let hint =
                format!("{}`tallyhouse values {} {flag}`{same} lists the choices", near.unwrap_or_default(), report.id);
            problems
                .push(Problem::new(format!("--{flag} {value} is not among the choices{limits}")).hint(hint).flag(flag));
        }
    }
    if problems.is_empty() { Ok(()) } else { Err(Error::refusals(problems)) }
}
