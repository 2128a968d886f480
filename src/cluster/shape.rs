//! Which plans Ballista may be trusted with.
//!
//! Ballista 55 accepts any plan, but cutting one into tasks changes the result of some. Each task of an
//! outer join with no equality reports the unmatched rows again, `NOT IN` multiplies its rows, and
//! rows with no FROM and inner orderings get lost. So this lists what is known to survive, and nothing else
//! is sent: scans, filters, groupings and joins on equalities, under one final sort and limit.

use datafusion::common::JoinType;
use datafusion::datasource::physical_plan::FileScanConfig;
use datafusion::datasource::source::DataSourceExec;
use datafusion::physical_expr::expressions::Literal;
use datafusion::physical_plan::aggregates::AggregateExec;
use datafusion::physical_plan::coalesce_partitions::CoalescePartitionsExec;
use datafusion::physical_plan::coop::CooperativeExec;
use datafusion::physical_plan::empty::EmptyExec;
use datafusion::physical_plan::filter::FilterExec;
use datafusion::physical_plan::joins::{CrossJoinExec, HashJoinExec, NestedLoopJoinExec, PartitionMode};
use datafusion::physical_plan::limit::GlobalLimitExec;
use datafusion::physical_plan::projection::ProjectionExec;
use datafusion::physical_plan::repartition::RepartitionExec;
use datafusion::physical_plan::sorts::sort::SortExec;
use datafusion::physical_plan::sorts::sort_preserving_merge::SortPreservingMergeExec;
use datafusion::physical_plan::statistics::{StatisticsArgs, StatisticsContext};
use datafusion::physical_plan::union::{InterleaveExec, UnionExec};
use datafusion::physical_plan::windows::{BoundedWindowAggExec, WindowAggExec};
use datafusion::physical_plan::{ExecutionPlan, Partitioning};

/// Ballista broadcasts a side that it estimates below 10 MiB, at up to 32 bytes for each value.
const MOST_BYTES_BROADCAST: usize = 8 << 20;
const BYTES_PER_VALUE: usize = 32;

/// What in the plan keeps it off a cluster, in words that follow "it has".
pub fn obstacle(plan: &dyn ExecutionPlan) -> Option<&'static str> {
    let mut inputs = plan.children().into_iter().map(AsRef::as_ref);
    if plan.is::<ProjectionExec>() || plan.is::<GlobalLimitExec>() || plan.is::<SortPreservingMergeExec>() {
        inputs.find_map(obstacle)
    } else if plan.is::<SortExec>() {
        inputs.find_map(obstacle_below_sort)
    } else {
        obstacle_below_sort(plan)
    }
}

pub fn reads_files(plan: &dyn ExecutionPlan) -> bool {
    let is_on_files = |scan: &DataSourceExec| scan.data_source().is::<FileScanConfig>();
    plan.downcast_ref().is_some_and(is_on_files) || plan.children().into_iter().any(|input| reads_files(input.as_ref()))
}

fn obstacle_below_sort(plan: &dyn ExecutionPlan) -> Option<&'static str> {
    obstacle_in(plan).or_else(|| plan.children().into_iter().find_map(|input| obstacle_below_sort(input.as_ref())))
}

fn obstacle_in(step: &dyn ExecutionPlan) -> Option<&'static str> {
    if step.fetch().is_some() || step.is::<GlobalLimitExec>() {
        return Some("a LIMIT that is not on the final order");
    }
    if let Some(join) = step.downcast_ref::<HashJoinExec>() {
        return match join.partition_mode() {
            _ if join.null_aware => Some("NOT IN with a subquery"),
            PartitionMode::Partitioned => None,
            _ => (!stays_a_broadcast(join)).then_some("a join that cannot be split"),
        };
    }
    if step.downcast_ref().is_some_and(has_twin_key) {
        return Some("a join or grouping by a column that has an equal beside it");
    }
    let deals_by_key = |exchange: &RepartitionExec| matches!(exchange.partitioning(), Partitioning::Hash(..));
    let is_trusted = step.is::<DataSourceExec>()
        || step.downcast_ref().is_some_and(deals_by_key)
        || step.is::<EmptyExec>()
        || step.is::<FilterExec>()
        || step.is::<ProjectionExec>()
        || step.is::<AggregateExec>()
        || step.is::<CoalescePartitionsExec>()
        || step.is::<CooperativeExec>();
    (!is_trusted).then(|| in_words(step))
}

/// Ballista forgets at each shuffle which columns are equal, and then plans the next stage anew.
fn has_twin_key(exchange: &RepartitionExec) -> bool {
    let Partitioning::Hash(keys, _) = exchange.partitioning() else { return false };
    let equalities = exchange.properties().equivalence_properties().eq_group();
    let mut classes = keys.iter().filter_map(|key| equalities.get_equivalence_class(key));
    classes.any(|equals| equals.iter().filter(|equal| !equal.is::<Literal>()).count() > 1)
}

/// Ballista turns any other broadcast into a shuffle, without telling the steps above that their input
/// now comes in several parts.
fn stays_a_broadcast(join: &HashJoinExec) -> bool {
    use JoinType::{Inner, Right, RightAnti, RightMark, RightSemi};
    let Ok(estimate) = StatisticsContext::new().compute(join.left().as_ref(), &StatisticsArgs::new()) else {
        return false;
    };
    let most_rows = MOST_BYTES_BROADCAST / BYTES_PER_VALUE / join.left().schema().fields().len().max(1);
    matches!(join.join_type(), Inner | Right | RightSemi | RightAnti | RightMark)
        && estimate.num_rows.get_value().is_some_and(|rows| (1..=most_rows).contains(rows))
        && estimate.total_byte_size.get_value().is_none_or(|bytes| *bytes <= MOST_BYTES_BROADCAST)
}

fn in_words(step: &dyn ExecutionPlan) -> &'static str {
    if step.is::<NestedLoopJoinExec>() || step.is::<CrossJoinExec>() {
        "a join or subquery with no equality to match rows by"
    } else if step.is::<UnionExec>() || step.is::<InterleaveExec>() {
        "a UNION"
    } else if step.is::<WindowAggExec>() || step.is::<BoundedWindowAggExec>() {
        "a window function"
    } else if step.is::<SortExec>() || step.is::<SortPreservingMergeExec>() {
        "an ordering before its last step"
    } else if step.children().is_empty() {
        "a SELECT with no FROM"
    } else {
        "a step that is not known to be safe there"
    }
}
