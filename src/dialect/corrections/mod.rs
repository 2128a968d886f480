//! The rewrites that keep DataFusion from giving a wrong figure. Each file says which fault it answers.
//!
//! They add only stock expressions, so a plan still runs on a cluster.

mod dependencies;
mod exact;
mod filters;
mod lists;
mod misread;
mod padding;
mod rounding;
mod subqueries;
mod times;
mod veil;
mod zones;

use std::sync::Arc;

use datafusion::common::config::ConfigOptions;
use datafusion::common::tree_node::{Transformed, TreeNode};
use datafusion::common::{DFSchema, Result};
use datafusion::execution::SessionStateBuilder;
use datafusion::logical_expr::expr_rewriter::NamePreserver;
use datafusion::logical_expr::utils::merge_schema;
use datafusion::logical_expr::{Expr, LogicalPlan};
use datafusion::optimizer::analyzer::type_coercion::TypeCoercion;
use datafusion::optimizer::simplify_expressions::ExprSimplifier;
use datafusion::optimizer::{Analyzer, AnalyzerRule, Optimizer, OptimizerRule};

pub use dependencies::ForgetInFrom;
pub use misread::refuse_misread;
pub use subqueries::unsupported_subquery;
pub use veil::under_veil;

use crate::error::{Error, Problem};

type Rule = Arc<dyn OptimizerRule + Send + Sync>;

pub fn install(mut builder: SessionStateBuilder) -> SessionStateBuilder {
    builder.expr_planners().get_or_insert_default().insert(0, Arc::new(times::HoursOnADate));
    let mut analysis = Analyzer::new().rules;
    analysis.retain(|rule| rule.name() != TypeCoercion::new().name());
    analysis.push(Arc::new(CoerceAndCorrect));
    builder
        .with_analyzer_rules(analysis)
        .with_optimizer_rules(Optimizer::new().rules.into_iter().flat_map(guarded).collect())
        .with_physical_optimizer_rules(padding::optimizer_rules())
}

/// One of DataFusion's logical rules, with what keeps it from going wrong.
fn guarded(rule: Rule) -> Vec<Rule> {
    match rule.name() {
        "simplify_expressions" => vec![Arc::new(lists::KeepListsApart), rule],
        "push_down_filter" => vec![Arc::new(filters::WithColumnsFirst(rule))],
        // These act on dependencies. Any other rule may work them out again.
        "replace_distinct_aggregate" | "eliminate_join" | "eliminate_duplicated_expr" | "optimize_projections" => {
            vec![Arc::new(dependencies::Forget), rule]
        }
        _ => vec![rule],
    }
}

/// Does for a lone expression what the installed rules do for a plan.
pub fn simplified(expression: Expr, schema: &DFSchema, simplifier: &ExprSimplifier) -> Result<Expr> {
    let typed = simplifier.coerce(expression.transform_up(rounding::with_plain_places)?.data, schema)?;
    let correct = corrected(typed, schema)?.data;
    simplifier.simplify(lists::apart(correct, schema)?.data)
}

/// Takes the place of type coercion, since some rewrites must come before its casts and others must see them.
#[derive(Debug)]
struct CoerceAndCorrect;

impl AnalyzerRule for CoerceAndCorrect {
    fn name(&self) -> &str {
        "coerce_and_correct"
    }

    fn analyze(&self, plan: LogicalPlan, options: &ConfigOptions) -> Result<LogicalPlan> {
        subqueries::refuse_unsound(&plan)?;
        let plan = plan.transform_up_with_subqueries(|step| {
            rewrite_expressions(step, |expression| expression.transform_up(rounding::with_plain_places))
        })?;
        let plan = TypeCoercion::new().analyze(plan.data, options)?;
        let mut has_veils = false;
        let plan = plan.transform_up_with_subqueries(|step| {
            let schema = merge_schema(&step.inputs());
            let step = rewrite_expressions(step, |expression| {
                let correct = corrected(expression, &schema)?;
                has_veils |= correct.transformed && correct.data.exists(|part| Ok(under_veil(part).is_some()))?;
                Ok(correct)
            })?;
            step.transform_data(exact::widen_sums)
        })?;
        // A veil can hold NULL, for all DataFusion knows. Coercion carries that into the schemas above it.
        if has_veils { TypeCoercion::new().analyze(plan.data, options) } else { Ok(plan.data) }
    }
}

fn corrected(expression: Expr, schema: &DFSchema) -> Result<Transformed<Expr>> {
    let rewrites = [
        rounding::with_fixed_type,
        times::refuse_number_as_date,
        times::compared_by_length,
        zones::local_cast,
        zones::local_parse,
        // It must see the casts that those above add. The decimals of `exact` have no fraction to lose.
        veil::where_needed,
        exact::checked_integers,
    ];
    expression.transform_up(|part| {
        rewrites
            .iter()
            .try_fold(Transformed::no(part), |part, rewrite| part.transform_data(|part| rewrite(part, schema)))
    })
}

/// For what cannot be corrected: no figure is better than a wrong one.
fn unsupported(what: &str, instead: &str) -> Error {
    Problem::new(format!("{what} is not supported")).hint(instead).failed()
}

/// Rewrites the expressions of one step, and keeps the names of its columns.
fn rewrite_expressions(
    step: LogicalPlan,
    mut rewrite: impl FnMut(Expr) -> Result<Transformed<Expr>>,
) -> Result<Transformed<LogicalPlan>> {
    let names = NamePreserver::new(&step);
    let mut named = |expression: Expr| {
        if matches!(expression, Expr::Column(_)) {
            return Ok(Transformed::no(expression));
        }
        let name = names.save(&expression);
        Ok(rewrite(expression)?.update_data(|rewritten| name.restore(rewritten)))
    };
    step.map_expressions(|expression| match expression {
        Expr::GroupingSet(_) => expression.map_children(&mut named),
        _ => named(expression),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn datafusion_still_has_each_guarded_rule_by_that_name() {
        let is_guarded = |rule: &Rule| !Arc::ptr_eq(&guarded(Arc::clone(rule))[0], rule);
        let rules = Optimizer::new().rules;
        let names: Vec<_> = rules.iter().filter(|rule| is_guarded(rule)).map(|rule| rule.name()).collect();
        assert_eq!(
            names,
            [
                "simplify_expressions",
                "replace_distinct_aggregate",
                "eliminate_join",
                "eliminate_duplicated_expr",
                "push_down_filter",
                "optimize_projections"
            ]
        );
    }
}
