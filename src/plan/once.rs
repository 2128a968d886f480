//! Finds the ids that a table's `once` rule allows on one day only, but that are on several.

use datafusion::functions_aggregate::expr_fn::{max, min};
use datafusion::logical_expr::{ident, lit};

use super::Session;
use crate::error::{Problem, Result};
use crate::pack::Table;
use crate::text::counted;
use crate::value::Value;

const MOST_SHOWN: usize = 20;

pub fn violations(session: &Session, table: &Table) -> Result<Vec<Problem>> {
    let (Some(once), Some(date)) = (&table.once, &table.date) else { return Ok(Vec::new()) };
    let rows = session.relation(&table.name)?;
    let condition = once.condition.as_ref().map(|sql| session.condition(sql, rows.schema())).transpose()?;
    let days = [min(ident(date)).alias("first day"), max(ident(date)).alias("last day")];
    let by_id = rows.filter(condition.unwrap_or(lit(true)))?.aggregate([ident(&once.id)], days)?;
    let repeated =
        by_id.filter(ident("first day").not_eq(ident("last day")))?.sort([ident(&once.id).sort(true, false)])?;
    let (mut shown, mut count) = (Vec::new(), 0);
    session.stream(&repeated.build()?, |batch| {
        count += batch.num_rows();
        shown.extend(Value::rows_in(
            &batch.slice(0, batch.num_rows().min(MOST_SHOWN - shown.len())),
            session.pack.time_zone,
        )?);
        Ok(())
    })?;
    let problem = |row: &Vec<Value>| {
        let [id, first, last] = [0, 1, 2].map(|position| row[position].plain(session.pack.time_zone));
        let problem =
            Problem::new(format!("{} {id} counts on both {first} and {last}, so reports count it twice", once.id));
        problem.at(&table.name).hint("load the wrong day again without it, with --replace-days")
    };
    let more = (count > shown.len())
        .then(|| Problem::new(format!("and {}", counted((count - shown.len()) as u64, "more id"))).at(&table.name));
    Ok(shown.iter().map(problem).chain(more).collect())
}
