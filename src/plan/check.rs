//! The checks of a pack that need its SQL planned. Each mistake is noted, and the rest still run.

use std::sync::Arc;

use chrono::{DateTime, NaiveDate};
use datafusion::common::DFSchema;

use super::cube::{Needs, aggregate};
use super::selection::undefined;
use super::{Selection, Session, picks, rollup, typed_values};
use crate::dialect::field;
use crate::pack::{Condition, Criterion, Form, Formula, Measure, Name, Report, Shape, Summary, Table};
use crate::request::{Criteria, Given, Scope};
use crate::value::{Decimal, Type, Value};
use crate::yaml::Problems;

/// Checks the tables, the rollups, and the views that none of `reports` reads.
pub fn relations(session: &Session, reports: &[Report], problems: &Problems) {
    let pack = &session.pack;
    for table in pack.tables.values() {
        self::table(session, table, problems);
    }
    // A report's view may read the report's criteria, so it is checked with the report.
    let used: Vec<String> = reports.iter().flat_map(Report::relations).collect();
    let is_for_a_parents_report = |name: &str| pack.inherits_view(name) && pack.takes_parameters(name);
    for name in pack.views.keys().filter(|name| !used.contains(name) && !is_for_a_parents_report(name)) {
        runs(
            session,
            session.relation(name).and_then(|rows| Ok(rows.build()?)),
            &pack.views[name].sql.place.file,
            problems,
        );
    }
    let schema_of = |name: &Name| {
        let rows = pack.relation_names().any(|known| known == name.text).then(|| session.relation(&name.text))?;
        problems.keep(rows).map(|rows| Arc::clone(rows.schema()))
    };
    for rollup in &pack.rollups {
        if schema_of(&rollup.from)
            .is_some_and(|schema| columns(&schema, rollup.by.iter().chain(&rollup.sums), problems))
        {
            runs(session, rollup::query(session, rollup), &rollup.from.place, problems);
        }
    }
    if let Some((access, schema)) = pack.access.as_ref().and_then(|access| Some((access, schema_of(&access.from)?))) {
        columns(&schema, [&access.party, &access.role].into_iter().chain(&access.name), problems);
    }
}

/// Plans a query to the end, which finds mismatched types.
pub fn runs(
    session: &Session,
    plan: crate::Result<datafusion::logical_expr::LogicalPlan>,
    place: &dyn std::fmt::Display,
    problems: &Problems,
) {
    problems.keep(plan.and_then(|plan| session.describe(&plan)).map_err(|error| error.at(place)));
}

fn columns<'a>(schema: &DFSchema, names: impl IntoIterator<Item = &'a Name>, problems: &Problems) -> bool {
    names.into_iter().filter(|name| problems.keep(field(schema, name)).is_none()).count() == 0
}

fn table(session: &Session, table: &Table, problems: &Problems) {
    let schema = table.schema(session.pack.time_zone);
    let Ok(names) = DFSchema::try_from(Arc::clone(&schema)) else { return };
    let once = table.once.iter().flat_map(|once| &once.condition);
    for sql in table.rules.iter().map(|rule| &rule.when).chain(table.sides.iter().map(|side| &side.when)).chain(once) {
        let compiled = session.condition(sql, &names);
        problems
            .keep(compiled.and_then(|_| crate::dialect::RowExpression::compile(sql, &schema, session.pack.time_zone)));
    }
    for role in session.pack.access.iter().flat_map(|access| access.roles.keys()) {
        let scoped = session.with_scope(Some(Scope { party: String::new(), roles: vec![role.clone()] }));
        problems.keep(scoped.scope_condition(table, &names));
    }
}

/// A value for every criterion, so that every condition gets compiled.
pub fn sample_criteria(report: &Report) -> Criteria {
    let given = |criterion: &Criterion| {
        let value = match criterion.given_type() {
            Type::Text => {
                Value::Text(criterion.column.codes.iter().flat_map(|list| list.codes()).next().unwrap_or("0").into())
            }
            Type::Integer => Value::Integer(1),
            Type::Decimal { scale, .. } => Value::Decimal(Decimal::new(1, scale)),
            Type::Date => Value::Date(NaiveDate::default()),
            Type::Timestamp => Value::Timestamp(DateTime::UNIX_EPOCH),
            Type::Boolean => Value::Boolean(true),
        };
        match criterion.form {
            Form::Values { .. } => Given::Values(vec![value]),
            Form::Range | Form::Period => Given::Range(value.clone(), value),
        }
    };
    report.criteria.iter().map(|criterion| (criterion.name.clone(), given(criterion))).collect()
}

/// Checks each name and expression of a report by itself. `session` has its criteria as parameters.
pub fn report(session: &Session, report: &Report, criteria: &Criteria, problems: &Problems) {
    let is_known = |name: &Name| session.pack.relation_names().any(|known| known == name.text);
    for criterion in &report.criteria {
        let Some(pick) = criterion.pick.as_ref().filter(|pick| is_known(&pick.from)) else { continue };
        let Some(rows) = problems.keep(session.relation(&pick.from.text)) else { continue };
        let schema = Arc::clone(rows.schema());
        columns(&schema, &pick.name, problems);
        problems.keep(picks::agreeing(
            Selection { session, report, criteria, schema: &schema },
            pick,
            rows,
            &[],
            Type::Text,
        ));
    }
    let Some(rows) = is_known(&report.from).then(|| problems.keep(session.relation(&report.from.text))).flatten()
    else {
        return;
    };
    let selection = Selection { session, report, criteria, schema: rows.schema() };
    condition(selection, &report.condition, problems);
    for criterion in report.criteria.iter().filter(|criterion| selection.side_name(criterion).is_none()) {
        problems.keep(selection.criterion(&criterion.name));
    }
    let (listing, details) = match &report.shape {
        Shape::Summary(tables) => {
            summary(selection, tables, problems);
            (tables.behind.as_ref(), None)
        }
        Shape::List(listing, details) => (Some(listing), details.as_ref()),
        Shape::Record(details) => (None, Some(details)),
        Shape::Statement(root) => {
            for section in root.all().into_iter().filter(|section| is_known(&section.from)) {
                let names = section.queried().map(|shown| &shown.name);
                let order = section.sorting.all().flat_map(|sorting| &sorting.order).map(|(name, _)| name);
                problems
                    .keep(session.relation(&section.from.text))
                    .map(|rows| columns(rows.schema(), names.chain(order), problems));
            }
            (None, None)
        }
    };
    let shown =
        listing.iter().flat_map(|listing| &listing.columns).chain(details.iter().flat_map(|details| &details.columns));
    let order = listing.iter().flat_map(|listing| &listing.order).map(|(name, _)| name);
    columns(rows.schema(), shown.map(|shown| &shown.name).chain(order), problems);
}

fn condition(selection: Selection, condition: &Condition, problems: &Problems) {
    for (name, texts) in &condition.values {
        problems.keep(
            field(selection.schema, name)
                .and_then(|(_, kind)| typed_values(selection.report, name, Type::of(kind), texts)),
        );
    }
    problems.keep(condition.sql.as_ref().map(|sql| selection.session.condition(sql, selection.schema)).transpose());
}

fn measure(selection: Selection, checked: &Measure, problems: &Problems) {
    condition(selection, &checked.condition, problems);
    if let Formula::Ratio { above, below, .. } = &checked.formula {
        [above, below].into_iter().for_each(|part| measure(selection, part, problems));
    }
}

fn summary(selection: Selection, summary: &Summary, problems: &Problems) {
    let Selection { session, schema, .. } = selection;
    let needs = Needs::of(summary);
    for sql in needs.expressions.values() {
        problems.keep(session.expression(sql, schema));
    }
    for (figure, sql) in &needs.figures {
        problems.keep(aggregate(session, figure, sql, schema));
    }
    for table in summary.figures() {
        condition(selection, &table.condition, problems);
        let spread = table.spread.iter().flat_map(|(_, cases)| cases.values());
        table
            .blocks
            .iter()
            .flat_map(|block| &block.measures)
            .chain(spread)
            .for_each(|checked| measure(selection, checked, problems));
        let across = table.blocks.iter().flat_map(|block| &block.across).map(|across| &across.key);
        for key in table.keys.iter().chain(across).filter(|key| !key.order.is_empty() || !table.always.is_empty()) {
            // Listed values must compare equal to those in the data.
            if let Ok((_, kind)) = field(schema, &key.source)
                && !(key.column.kind.is_like(Type::of(kind)) && key.column.kind.scale() == Type::of(kind).scale())
            {
                problems.keep::<()>(Err(undefined(&key.source, Type::of(kind))));
            }
        }
    }
}
