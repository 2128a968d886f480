//! Which rollup answers, and that none is ever stale.

use super::{Ledger, files_under, with};
use crate::support::assert_says;

impl Ledger {
    fn source(&self, run: &str) -> String {
        let explained = self.ok(with(format!("explain {run} --period 2026")));
        explained.lines().skip_while(|line| !line.starts_with("Source")).take_while(|line| !line.is_empty()).collect()
    }

    fn shifts(&self, flags: &str) -> Vec<String> {
        self.lines(format!("run SHIFTS --period 2026 {flags}"))
    }
}

fn with_shifts() -> Ledger {
    let ledger = Ledger::new();
    ledger.write("ledger/reports/shifts.yaml", "like: TOTALS\ntables: {main: {rows: [shift], measures: [amount]}}");
    ledger
}

#[test]
fn the_smallest_rollup_that_holds_every_column_answers() {
    let ledger = with_shifts();
    assert_says(&ledger.source("SHIFTS"), &["rollup by_shift"]);
    assert_says(&ledger.source("SHIFTS --owner A"), &["rollup by_owner", "not by_shift: it lacks `owner`"]);
    assert_says(&ledger.source("SHIFTS --as A"), &["rollup by_owner"]);
    assert_says(&ledger.source("SHIFTS --no-rollups"), &["a scan"]);
    assert_eq!(ledger.shifts("--as A"), ["EARLY,1.00,detail", "LATE,300.00,detail", ",301.00,total"]);

    // The rollup has a sum of the amounts, which must not be taken for an amount.
    ledger.write("ledger/reports/large.yaml", "like: SHIFTS\nwhere: amount > 10");
    assert_says(&ledger.source("LARGE"), &["a scan"]);
}

#[test]
fn a_late_row_of_a_joined_table_moves_its_day_only() {
    let ledger = with_shifts();
    let stored = || files_under(&ledger.path("warehouse/data/ledger.by_shift")).len();
    assert_eq!(stored(), 2);
    ledger.write("cutoffs.csv", "day,late_from\n2026-03-30,14\n").ok(with("load cutoffs.csv"));
    assert_eq!(stored(), 3);
    assert_says(&ledger.source("SHIFTS"), &["rollup by_shift"]);
    assert_eq!(ledger.shifts("")[..2], ["EARLY,21.00,detail", "LATE,300.00,detail"]);
    assert_eq!(ledger.shifts("--as-of 1")[..2], ["EARLY,1.00,detail", "LATE,320.00,detail"]);
    ledger.ok(with("delete cutoffs --all"));
    assert_eq!(ledger.shifts("")[..2], ["EARLY,1.00,detail", "LATE,320.00,detail"]);
    assert_says(&ledger.source("SHIFTS"), &["rollup by_shift"]);
}

#[test]
fn a_changed_definition_scans_until_it_is_refreshed() {
    let ledger = with_shifts();
    ledger.edit("ledger/sql/entries_by_shift.sql", "12", "15");
    assert_says(&ledger.source("SHIFTS"), &["a scan", "tallyhouse refresh"]);
    ledger.enter("2026-04-01,4,A,9,4000.00\n", "");
    assert_says(&ledger.source("SHIFTS"), &["a scan", "not current for 2026-03-30"]);
    assert_eq!(ledger.shifts("")[0], "EARLY,4321.00,detail");
    ledger.ok(with("refresh"));
    assert_says(&ledger.source("SHIFTS"), &["rollup by_shift"]);
    assert_eq!(ledger.shifts("")[0], "EARLY,4321.00,detail");
    assert_eq!(ledger.shifts("--as-of 1")[0], "EARLY,321.00,detail");
}

#[test]
fn a_view_that_cannot_be_summed_by_day_is_not_rolled_up() {
    let ledger = Ledger::empty();
    let columns = "e.amount, 'LATE' AS shift, e.id";
    for (view, why) in [
        (format!("SELECT e.day, e.owner, {columns} FROM entries e JOIN cutoffs c ON c.day < e.day"), "dates equal"),
        (format!("SELECT e.day, 'A' AS owner, {columns} FROM entries e"), "`owner`"),
        (format!("SELECT CAST(e.day + 1 AS DATE) AS day, e.owner, {columns} FROM entries e"), "`day`"),
        (format!("SELECT e.day, e.owner, {columns} FROM entries e LIMIT 2"), "different days"),
        (format!("SELECT e.day, e.owner, {columns} FROM entries e WHERE e.day < current_date()"), "varies"),
        (format!("SELECT e.day, e.owner, {columns} FROM entries e JOIN owners o ON o.owner = e.note"), "not public"),
    ] {
        ledger.write("ledger/sql/entries_by_shift.sql", &view);
        assert_says(&ledger.failed(with("check")), &["cannot be rolled up", why]);
    }
    assert_says(&ledger.enter("2026-03-30,1,A,9,1.00\n", ""), &["rollup by_owner was not built"]);
}
