//! The rows and columns of a summary table, before any figure is in them.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::RowKind;
use crate::pack::{Across, Block, Figures, Key, Measure};
use crate::value::Value;

#[derive(Debug, Clone)]
pub struct GridRow {
    pub kind: RowKind,
    /// `Null` for a key that the row sums over.
    pub keys: Vec<Value>,
    /// The detail rows that it stands for, by their position among the details.
    pub details: Vec<usize>,
}

#[derive(Debug, Clone)]
pub struct GridColumn<'a> {
    pub id: String,
    pub groups: Vec<String>,
    /// The value of each `across` key that it does not total over.
    pub values: Vec<(&'a Key, Value)>,
    pub measure: &'a Measure,
}

fn rank<'a>(key: &Key, value: &'a Value) -> (usize, &'a Value) {
    (key.order.iter().position(|listed| listed == value).unwrap_or(usize::MAX), value)
}

/// The detail rows' keys, in the order they are shown.
pub fn ordered(table: &Figures, rows: BTreeSet<Vec<Value>>) -> Vec<Vec<Value>> {
    let ranks = |a: &Vec<Value>, b: &Vec<Value>| {
        let of_key = |(key, (a, b))| rank(key, a).cmp(&rank(key, b));
        table
            .keys
            .iter()
            .zip(a.iter().zip(b))
            .map(of_key)
            .find(|order| order.is_ne())
            .unwrap_or(std::cmp::Ordering::Equal)
    };
    rows.into_iter().sorted_by(ranks).collect()
}

/// The details with their subtotals, and the total.
pub fn rows(table: &Figures, details: &[Vec<Value>]) -> Vec<GridRow> {
    let kept_of = |keys: &[Value], kept: &[usize]| {
        keys.iter()
            .enumerate()
            .map(|(position, value)| if kept.contains(&position) { value.clone() } else { Value::Null })
            .collect_vec()
    };
    let (leading, others): (Vec<_>, Vec<_>) =
        table.subtotals.iter().partition(|kept| kept.iter().copied().eq(0..kept.len()));
    let mut open =
        leading.into_iter().sorted_by_key(|kept| std::cmp::Reverse(kept.len())).map(|kept| (kept, 0)).collect_vec();
    let mut rows = Vec::new();
    // A table with no keys has its total alone.
    for (position, keys) in details.iter().enumerate().filter(|_| !table.keys.is_empty()) {
        rows.push(GridRow { kind: RowKind::Detail, keys: keys.clone(), details: vec![position] });
        for (kept, start) in &mut open {
            if details.get(position + 1).is_none_or(|next| next[..kept.len()] != keys[..kept.len()]) {
                let details = (std::mem::replace(start, position + 1)..=position).collect();
                rows.push(GridRow { kind: RowKind::Subtotal(kept.to_vec()), keys: kept_of(keys, kept), details });
            }
        }
    }
    for kept in others {
        let mut groups = (0..details.len()).into_group_map_by(|&position| kept_of(&details[position], kept));
        for keys in ordered(table, groups.keys().cloned().collect()) {
            let details = groups.remove(&keys).unwrap_or_default();
            rows.push(GridRow { kind: RowKind::Subtotal(kept.clone()), keys, details });
        }
    }
    rows.push(GridRow {
        kind: RowKind::Total,
        keys: vec![Value::Null; table.keys.len()],
        details: (0..details.len()).collect(),
    });
    rows
}

/// One column group: its part of the id, its heading, and its value unless it is a total.
type Group<'a> = (String, String, Option<(&'a Key, Value)>);

fn groups<'a>(across: &'a Across, met: BTreeSet<Value>, zone: chrono_tz::Tz) -> Vec<Group<'a>> {
    let key = &across.key;
    let mut groups: Vec<Group> = Vec::new();
    for value in key.order.iter().cloned().chain(met).unique() {
        let text = value.plain(zone);
        let (mut id, label) = match key.column.codes.as_ref().and_then(|list| list.values.get(&text)) {
            Some(code) => (code.id.clone(), code.label.clone()),
            None if value.is_null() => ("none".into(), "Not given".into()),
            None => (text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "_"), text),
        };
        // Values from the data may spell the same id.
        while (across.total && id == "total") || groups.iter().any(|(taken, ..)| *taken == id) {
            id.push('_');
        }
        groups.push((id, label, Some((key, value))));
    }
    groups.extend(across.total.then(|| ("total".into(), "Total".into(), None)));
    groups
}

/// A block's columns. `met` gives the values of a key that occur in the data.
pub fn columns<'a>(
    block: &'a Block,
    met: impl Fn(usize) -> BTreeSet<Value>,
    zone: chrono_tz::Tz,
) -> Vec<GridColumn<'a>> {
    let under = block.under.iter().map(|(id, label)| vec![(id.clone(), label.clone(), None)]);
    let levels = under
        .chain(block.across.iter().enumerate().map(|(level, across)| groups(across, met(level), zone)))
        .collect_vec();
    let column = |(path, measure): (Vec<Group<'a>>, &'a std::sync::Arc<Measure>)| GridColumn {
        id: path.iter().map(|(id, ..)| id).chain([&measure.id]).join("_"),
        groups: path.iter().map(|(_, label, _)| label.clone()).collect(),
        values: path.iter().filter_map(|(.., value)| value.clone()).collect(),
        measure,
    };
    levels.into_iter().multi_cartesian_product().cartesian_product(&block.measures).map(column).collect()
}
