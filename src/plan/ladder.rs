//! A quicker CASE, for the kind that sorts rows into classes by plain comparisons.
//!
//! DataFusion copies the rows that remain after each WHEN, so that a later one cannot fail on them. Plain
//! comparisons cannot fail, so here they run on whole columns. Plans for a cluster keep the stock CASE.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use datafusion::arrow::array::{BooleanArray, RecordBatch};
use datafusion::arrow::buffer::BooleanBuffer;
use datafusion::arrow::compute::interleave;
use datafusion::arrow::datatypes::{DataType, Schema};
use datafusion::common::cast::as_boolean_array;
use datafusion::common::tree_node::{Transformed, TreeNode};
use datafusion::common::{Result, ScalarValue};
use datafusion::logical_expr::{ColumnarValue, Operator};
use datafusion::physical_expr::expressions::{BinaryExpr, CaseExpr, Column, IsNotNullExpr, IsNullExpr, Literal};
use datafusion::physical_plan::projection::ProjectionExec;
use datafusion::physical_plan::{ExecutionPlan, PhysicalExpr};
use itertools::Itertools;

type Expression = Arc<dyn PhysicalExpr>;

/// The plan, with a ladder for each projected CASE that starts with plain steps.
pub fn with_ladders(plan: Arc<dyn ExecutionPlan>) -> Result<Arc<dyn ExecutionPlan>> {
    let replace = |step: Arc<dyn ExecutionPlan>| {
        let Some(projection) = step.downcast_ref::<ProjectionExec>() else { return Ok(Transformed::no(step)) };
        let (schema, mut columns, mut found) = (projection.input().schema(), projection.expr().to_vec(), false);
        for column in &mut columns {
            if let Some(ladder) = Ladder::of(&column.expr, &schema)? {
                (column.expr, found) = (Arc::new(ladder), true);
            }
        }
        Ok(match found {
            true => Transformed::yes(Arc::new(ProjectionExec::try_new(columns, Arc::clone(projection.input()))?) as _),
            false => Transformed::no(step),
        })
    };
    Ok(plan.transform_up(replace)?.data)
}

#[derive(Debug, Eq)]
struct Ladder {
    whole: Expression,
    /// The leading WHENs and their THENs.
    steps: Vec<(Expression, Expression)>,
    /// What the CASE gives for the rows that pass every step.
    rest: Expression,
}

impl PartialEq for Ladder {
    fn eq(&self, other: &Self) -> bool {
        self.whole.eq(&other.whole)
    }
}

impl Hash for Ladder {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.whole.hash(state);
    }
}

fn is_at_hand(value: &Expression) -> bool {
    value.is::<Column>() || value.is::<Literal>()
}

fn cannot_fail(condition: &Expression, schema: &Schema) -> bool {
    use Operator::{Eq, Gt, GtEq, Lt, LtEq, NotEq};
    let compares = |binary: &BinaryExpr| matches!(binary.op(), Eq | NotEq | Lt | LtEq | Gt | GtEq);
    (condition.downcast_ref().is_some_and(compares) || condition.is::<IsNullExpr>() || condition.is::<IsNotNullExpr>())
        && condition.children().into_iter().all(is_at_hand)
        && condition.children().into_iter().map(|side| side.data_type(schema).ok()).all_equal()
}

impl Ladder {
    fn of(whole: &Expression, schema: &Schema) -> Result<Option<Self>> {
        let Some(case) = whole.downcast_ref::<CaseExpr>() else { return Ok(None) };
        let kind = whole.data_type(schema)?;
        let fits = |value: &Expression| value.data_type(schema).is_ok_and(|own| own == kind);
        let spelt_out = |(when, then): &(Expression, Expression)| match case.expr() {
            Some(subject) => {
                (Arc::new(BinaryExpr::new(subject.clone(), Operator::Eq, when.clone())) as _, then.clone())
            }
            None => (when.clone(), then.clone()),
        };
        let is_plain =
            |(when, then): &(Expression, Expression)| cannot_fail(when, schema) && is_at_hand(then) && fits(then);
        let steps: Vec<_> = case.when_then_expr().iter().map(spelt_out).take_while(is_plain).collect();
        let later = &case.when_then_expr()[steps.len()..];
        let rest: Expression = match (later, case.else_expr()) {
            ([], Some(otherwise)) => Arc::clone(otherwise),
            ([], None) => Arc::new(Literal::new(ScalarValue::try_from(&kind)?)),
            (_, otherwise) => Arc::new(CaseExpr::try_new(case.expr().cloned(), later.to_vec(), otherwise.cloned())?),
        };
        // With a single WHEN, DataFusion has short cuts of its own.
        let pays = steps.len() > 1 && fits(&rest);
        Ok(pays.then(|| Self { steps, whole: Arc::clone(whole), rest }))
    }
}

/// One column, of each value in the rows that are marked for it.
fn merged(parts: Vec<(ColumnarValue, BooleanBuffer)>, rows: usize) -> Result<ColumnarValue> {
    let (mut sources, mut picks) = (Vec::new(), vec![(0, 0); rows]);
    for (value, marked) in parts {
        let stride = usize::from(matches!(value, ColumnarValue::Array(_)));
        marked.set_indices().for_each(|row| picks[row] = (sources.len(), row * stride));
        sources.push(value.into_array(1)?);
    }
    Ok(ColumnarValue::Array(interleave(&sources.iter().map(AsRef::as_ref).collect_vec(), &picks)?))
}

impl PhysicalExpr for Ladder {
    fn evaluate(&self, batch: &RecordBatch) -> Result<ColumnarValue> {
        let rows = batch.num_rows();
        let (mut open, mut parts) = (BooleanBuffer::new_set(rows), Vec::new());
        for (when, then) in &self.steps {
            let holds = when.evaluate(batch)?.into_array(rows)?;
            let (bits, nulls) = as_boolean_array(&holds)?.clone().into_parts();
            let chosen = &open & &nulls.map_or_else(|| bits.clone(), |known| known.inner() & &bits);
            // Files are sorted, so a whole batch often takes one step.
            if chosen.count_set_bits() == rows {
                return then.evaluate(batch);
            }
            open = &open ^ &chosen;
            parts.push((then.evaluate(batch)?, chosen));
        }
        if is_at_hand(&self.rest) {
            parts.push((self.rest.evaluate(batch)?, open));
        } else if open.count_set_bits() > 0 {
            parts.push((self.rest.evaluate_selection(batch, &BooleanArray::new(open.clone(), None))?, open));
        }
        merged(parts, rows)
    }

    fn data_type(&self, schema: &Schema) -> Result<DataType> {
        self.whole.data_type(schema)
    }

    fn nullable(&self, schema: &Schema) -> Result<bool> {
        self.whole.nullable(schema)
    }

    fn children(&self) -> Vec<&Expression> {
        vec![&self.whole]
    }

    /// Whatever rewrites a ladder gets the stock CASE back.
    fn with_new_children(self: Arc<Self>, children: Vec<Expression>) -> Result<Expression> {
        Ok(children.into_iter().next().unwrap_or(self))
    }

    fn fmt_sql(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.whole.fmt_sql(f)
    }
}

impl fmt::Display for Ladder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.whole, f)
    }
}
