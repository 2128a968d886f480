//! Runs the files in `cases/` on the rows in `extracts/`.
//!
//! A case is `$ REPORT CRITERIA` and then its result, or `!` and the words that its refusal must hold.
//! A result gives each table's size, and then a summary's figures that are not zero, a list's ids, or a
//! record's attributes that are not empty. Line breaks do not matter.

use itertools::Itertools;
use serde_json::Value;

use super::{column_ids, figure_ids, plain, row_name, small_site, tables};

fn digest(table: &Value) -> Vec<String> {
    let (id, rows, columns) = (plain(&table["id"]), table["rows"].as_array().unwrap(), column_ids(table));
    let cells = |row: &Value, ids: &[&str], hidden: &[&str]| {
        let shown = ids.iter().map(|id| (id, plain(&row[id]))).filter(|(_, cell)| !hidden.contains(&cell.as_str()));
        shown.map(|(id, cell)| format!("{id}={cell}")).join(" ")
    };
    let line = |row: &Value| match id.as_str() {
        "list" => Some(plain(&row[columns[0]])),
        "details" => Some(cells(row, &columns, &[""])),
        _ => {
            // Only a percentage of nothing may be empty: any other empty figure shows as a fault.
            let figures = cells(row, &figure_ids(table), if id == "change_percent" { &["0", ""] } else { &["0"] });
            (!figures.is_empty()).then(|| format!("{}: {figures}", row_name(table, row)))
        }
    };
    let width =
        if matches!(id.as_str(), "list" | "details") { format!(" of {}", columns.len()) } else { String::new() };
    [format!("[{id}: {} rows{width}]", rows.len())].into_iter().chain(rows.iter().filter_map(line)).collect()
}

fn check(file: &str) {
    let site = small_site();
    let text = file.lines().filter(|line| !line.starts_with('#')).join("\n");
    let fault = |case: &str| {
        let (command, expected) = case.split_once('\n').unwrap();
        if let Some(words) = expected.strip_prefix('!') {
            let message = site.refused(format!("run {command}"));
            return words
                .split_whitespace()
                .any(|word| !message.contains(word))
                .then(|| format!("$ {command}\n{message}"));
        }
        let found = tables(&site.json(format!("run {command}"))).iter().flat_map(digest).join("\n");
        found.split_whitespace().ne(expected.split_whitespace()).then(|| format!("$ {command}\n{found}"))
    };
    let faults = text.split("$ ").skip(1).filter_map(fault).join("\n\n");
    assert!(faults.is_empty(), "these cases gave something else:\n\n{faults}");
}

#[test]
fn cash_summaries() {
    check(include_str!("cases/cash.txt"));
}

#[test]
fn securities_summaries() {
    check(include_str!("cases/securities.txt"));
}

#[test]
fn lists_and_records() {
    check(include_str!("cases/records.txt"));
}

#[test]
fn empty_periods() {
    check(include_str!("cases/empty.txt"));
}

#[test]
fn criteria_and_refusals() {
    check(include_str!("cases/refusals.txt"));
}
