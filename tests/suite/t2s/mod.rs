//! The T2S pack: its reports, its row rules, and the generator of its sample data.

mod cases;
mod generator;
mod layouts;
mod monitoring;
mod properties;
mod reference;
mod row_rules;
mod time_slots;

use serde_json::Value;

use crate::support::{Site, project};

/// The ids that a summary's row keys can have.
const KEYS: [&str; 11] = [
    "transaction_type",
    "transaction_category",
    "transaction_sub_category",
    "status",
    "balance_type",
    "origin",
    "restriction_type",
    "function",
    "underlying_type",
    "cmb_id",
    "securities_account",
];

/// A site with the few rows in `extracts/`, whose amounts are chosen to be easy to follow.
fn small_site() -> Site {
    let site = Site::new();
    site.ok(["load", &project("tests/suite/t2s/extracts")]);
    site
}

fn tables(result: &Value) -> &[Value] {
    result["tables"].as_array().unwrap()
}

fn column_ids(table: &Value) -> Vec<&str> {
    let ids = table["columns"].as_array().unwrap().iter().map(|column| column["id"].as_str().unwrap());
    ids.filter(|id| *id != "row_kind").collect()
}

fn figure_ids(table: &Value) -> Vec<&str> {
    column_ids(table).into_iter().filter(|id| !KEYS.contains(id)).collect()
}

/// A cell as text: empty for null, and a decimal without its trailing zeros.
fn plain(cell: &Value) -> String {
    match cell {
        Value::Null => String::new(),
        Value::String(text) if text.contains('.') && text.parse::<f64>().is_ok() => {
            text.trim_end_matches('0').trim_end_matches('.').into()
        }
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

/// A summary row's keys, and its kind unless it is a detail.
fn row_name(table: &Value, row: &Value) -> String {
    let keys = column_ids(table).into_iter().filter(|id| KEYS.contains(id)).chain(["row_kind"]);
    itertools::join(keys.map(|id| plain(&row[id])).filter(|key| !key.is_empty() && key != "detail"), " ")
}
