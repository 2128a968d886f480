//! Reloads, corrections, and the history that they leave.

use sha2::{Digest, Sha256};

use super::{HEADER, Ledger, TWO_DAYS, with};
use crate::support::{assert_says, rows};

#[test]
fn loading_the_same_rows_again_changes_nothing() {
    let ledger = Ledger::new();
    let files = ledger.data_files();
    ledger.enter(TWO_DAYS, "");
    ledger.enter("2026-03-30,1,A,9,1.0\n", "");
    ledger.enter(TWO_DAYS, "--replace-days");
    assert_eq!((ledger.snapshots(), ledger.data_files()), (1, files));
}

#[test]
fn a_later_row_replaces_the_one_with_its_key() {
    let ledger = Ledger::new();
    ledger.enter("2026-03-30,1,A,9,1.00\n2026-03-30,2,B,13,25.00\n2026-03-30,4,B,13,0.50\n", "");
    assert_eq!(ledger.total(""), "4 326.50");
    let history = ledger.json(with("history"));
    let counts = ["added", "replaced", "unchanged", "removed"]
        .map(|count| rows(&history, "snapshots")[1][count].as_u64().unwrap());
    assert_eq!(counts, [1, 1, 1, 0]);
}

#[test]
fn one_key_twice_in_a_load_names_both_lines_unless_the_rows_agree() {
    let ledger = Ledger::new();
    ledger.write("entries_a.csv", [HEADER, "2026-04-01,7,A,9,1.00\n2026-04-01,8,A,9,1.00\n"].concat());
    ledger.write("entries_b.csv", [HEADER, "2026-04-01,8,A,9,2.00\n"].concat());
    let message = ledger.failed(with("load entries_a.csv entries_b.csv"));
    assert_says(&message, &["entries_b.csv:2", "entries_a.csv:3", "id 8"]);
    assert_eq!(ledger.total(""), "3 321.00");
    ledger.enter("2026-04-01,8,A,9,2.00\n2026-04-01,8,A,9,2.00\n", "");
    assert_eq!(ledger.total(""), "4 323.00");
}

#[test]
fn a_day_larger_than_memory_is_merged_in_passes() {
    let ledger = Ledger::empty();
    let day = |ids: std::ops::Range<u32>, amount: &str| {
        ids.map(|id| format!("2026-03-30,{id},A,9,{amount}\n")).collect::<String>()
    };
    let small = "--memory-limit 16M --threads 15";
    ledger.enter(&day(0..20_000, "1.00"), small);
    ledger.enter(&[day(5_000..10_000, "1.00"), day(10_000..25_000, "2.00")].concat(), small);
    assert_eq!(ledger.total("--no-rollups"), "25000 40000.00");
    assert_says(&ledger.lines("history --table snapshots")[1], &[",load,5000,10000,5000,0,"]);
}

#[test]
fn whole_days_can_be_replaced_and_deleted() {
    let ledger = Ledger::new();
    ledger.enter("2026-03-30,9,A,9,4000.00\n", "--replace-days");
    assert_eq!(ledger.total(""), "2 4300.00");
    ledger.ok(with("delete entries --period 2026-03-31"));
    assert_eq!(ledger.total(""), "1 4000.00");
    assert_says(&ledger.exits(0, with("delete entries --period 2025")).1, &["nothing to remove"]);
    assert_says(&ledger.refused(with("delete entries")), &["--period"]);
    assert_says(&ledger.refused(with("delete entires --all")), &["did you mean entries"]);
    assert_eq!(ledger.snapshots(), 3);
}

#[test]
fn earlier_figures_can_be_had_again_and_restored() {
    let ledger = Ledger::new();
    let first = ledger.json(with("run TOTALS --period 2026"));
    ledger.enter("2026-03-30,1,A,9,9999.00\n", "");
    assert_eq!(ledger.json(with("run TOTALS --period 2026 --as-of 1")), first);
    let history = ledger.json(with("history"));
    let time = |snapshot: usize| rows(&history, "snapshots")[snapshot - 1]["time"].as_str().unwrap().to_string();
    assert_eq!(ledger.total(&format!("--as-of {}", time(1))), "3 321.00");
    assert_eq!(ledger.total(&format!("--as-of {}", time(2))), "3 10319.00");
    assert_says(&ledger.refused(with("run TOTALS --period 2026 --as-of 2001-01-01")), &["before the first snapshot"]);
    assert_says(&ledger.refused(with("run TOTALS --period 2026 --as-of 3")), &["no snapshot 3"]);

    ledger.ok(with("restore 1"));
    assert_eq!(
        (ledger.total(""), ledger.total("--as-of 2"), ledger.snapshots()),
        ("3 321.00".into(), "3 10319.00".into(), 3)
    );
    assert_eq!(ledger.lines("history --day 2026-03-31 --table snapshots").len(), 1);
}

#[test]
fn the_history_names_each_file_and_each_output_its_definitions() {
    let ledger = Ledger::new();
    let digest = hex::encode(Sha256::digest(ledger.read("entries.csv")));
    let files = ledger.lines("history --table files");
    assert!(files.iter().any(|line| line.ends_with(&format!("entries.csv,entries,3,0,{digest}"))), "{files:?}");

    let definitions = || ledger.json(with("run TOTALS --period 2026"))["definitions"].as_str().unwrap().to_string();
    let before = definitions();
    ledger.edit("ledger/sql/entries_by_shift.sql", "\n", "\r\n");
    assert_eq!(definitions(), before);
    ledger.edit("ledger/sql/entries_by_shift.sql", "12", "13");
    assert_ne!(definitions(), before);
}

#[test]
fn a_day_with_no_load_does_not_look_like_a_quiet_day() {
    let ledger = Ledger::new();
    ledger.enter("2026-04-08,4,A,9,1.00\n", "");
    let warnings = |period: &str| ledger.json(with(format!("run TOTALS --period {period}")))["warnings"].to_string();
    // Easter closes 3 to 6 April.
    assert_says(&warnings("2026-03-30..2026-04-09"), &["4 business days", "2026-04-01 to 2026-04-07, 2026-04-09"]);
    assert_eq!(warnings("2026-03-28..2026-03-31"), "[]");
    assert_says(&ledger.ok(with("run TOTALS --period 2026-04-01")), &["Data is missing"]);
    assert_says(&ledger.exits(0, with("run TOTALS --period 2026-04-01 --format csv")).1, &["Data is missing"]);
    let status = ledger.lines("status");
    assert!(status.iter().any(
        |line| line.starts_with("entries,4,3,2026-03-30,2026-04-08,") && line.ends_with("2026-04-01 to 2026-04-07")
    ));

    ledger.enter("", "--day 2026-04-01");
    assert_eq!(warnings("2026-04-01"), "[]");
}

#[test]
fn a_rejected_row_cannot_take_its_stored_version_with_it() {
    assert_says(
        &Ledger::new().refused(with("load entries.csv --replace-days --rejects bad.csv")),
        &["--replace-days", "--rejects"],
    );
}

#[test]
fn a_rule_may_only_warn() {
    let ledger = Ledger::new();
    ledger.edit(
        "ledger/tables/entries.yaml",
        "lookup:",
        "rules: [{warn: hour > 23, because: the hour is late}]\nlookup:",
    );
    assert_says(
        &ledger.enter("2026-04-01,4,A,9,1\n2026-04-01,5,A,24,1\n", ""),
        &["warning", "entries.csv:3", "the hour is late"],
    );
    assert_eq!(ledger.total(""), "5 323.00");
}
