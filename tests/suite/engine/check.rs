//! `check`, and the commands that come from the definitions alone.

use super::{Ledger, with};
use crate::support::{Site, assert_says};

#[test]
fn the_shipped_packs_have_no_mistakes() {
    assert_says(&Site::new().ok("check"), &["t2s: no mistakes"]);
}

#[test]
fn every_mistake_shows_at_once_with_its_place_and_a_hint() {
    let ledger = Ledger::empty();
    ledger.edit("ledger/pack.yaml", "Europe/Berlin", "Europe/Berlim");
    ledger.edit(
        "ledger/tables/entries.yaml",
        "lookup: [id]",
        "lookup: [idd]\nrules: [{refuse: hours > 23, because: too late}]",
    );
    ledger
        .write("ledger/sql/broken.sql", "SELECT *\nFROM entires")
        .write("ledger/sql/circle.sql", "SELECT * FROM circle");
    ledger.write("ledger/reports/syntax.yaml", "title: [unclosed\nfrom: entries\n");
    ledger.write(
        "ledger/reports/wrong.yaml",
        "title: Wrong
from: entries_by_shift
avaliable_to: [BANK]
where: {shift: LAET}
criteria: [period, onwer, format: {column: note}]
tables:
  main:
    rows: [ownre]
    subtotals: [day]
    measures: [amuont, words: {sum: note}, both: {sum: amount, count: rows}]
",
    );
    insta::assert_snapshot!(ledger.failed(with("check")));
}

#[test]
fn help_list_describe_and_explain_come_from_the_definitions() {
    let ledger = Ledger::new();
    assert_says(&ledger.ok(with("list")), &["A small ledger", "TOTALS  Totals by owner and shift", "SCT01"]);
    assert!(!ledger.ok(with("list --as A")).contains("SCT01"));
    assert_says(
        &ledger.ok("run totals --help --defs ledger"),
        &["--period <PERIOD>", "--from <DATE>", "--owner <TEXT>"],
    );
    assert_says(&ledger.ok(with("describe TOTALS")), &["--owner TEXT", "Table main", "amount"]);
    assert_says(&ledger.ok(with("describe entries")), &["decimal (16 + 2 digits)", "key"]);
    let explained = ledger.ok(with("explain TOTALS --period 2026 --as A --no-rollups"));
    assert_says(&explained, &["LEFT JOIN cutoffs", "GROUP BY", "Logical plan", "Physical plan", "= A"]);
    assert_eq!(ledger.ok(with("values TOTALS owner --as B")), "B\n");
    assert_says(&ledger.ok(with("completions bash")), &["TOTALS", "--owner"]);
}

#[test]
fn a_wrong_request_is_refused_by_name() {
    let ledger = Ledger::new();
    for (arguments, said) in [
        ("run TOTAL", "did you mean TOTALS"),
        ("run TOTALS", "needs --period (or --from and --to)"),
        ("run TOTALS --period 2026 --onwer A", "--owner"),
        ("run TOTALS --period 2026-13", "2026-13 is not a period"),
        ("run TOTALS --period 2026 --from 2026-01-01 --to 2026-01-02", "in place of"),
        ("run TOTALS --period 2026 --limit 1", "--limit does not apply"),
        ("run TOTALS --period 2026 -o out.doc", "does not tell the format"),
        ("run TOTALS --period 2026 --as C", "--as C"),
        ("run TOTALS --period 2026 --memory-limit 1", "at least 16M"),
        ("--warehouse gs://bucket status", "s3://bucket/prefix"),
    ] {
        assert_says(&ledger.refused(with(arguments)), &[said]);
    }
    assert_says(&ledger.failed(with("--warehouse nowhere run TOTALS --period 2026")), &["no warehouse at nowhere"]);
    assert!(!ledger.path("nowhere").exists());
}

#[cfg(not(feature = "cluster"))]
#[test]
fn a_build_without_ballista_says_how_to_get_it() {
    for arguments in ["cluster scheduler", "cluster executor", "--cluster df://127.0.0.1:1 status"] {
        assert_says(&Site::new().refused(arguments), &["--features cluster"]);
    }
}
