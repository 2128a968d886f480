//! `sql`: what it may read, and that its arithmetic is exact.

use super::{Ledger, with};
use crate::support::assert_says;

#[test]
fn a_scoped_query_sees_its_own_rows_only() {
    let ledger = Ledger::new();
    let as_b = |query: &str| ledger.lines(["sql", query, "--as", "B"]);
    assert_eq!(as_b("SELECT count(*), max(amount) FROM entries"), ["1,20.00"]);
    assert_eq!(as_b("SELECT id, shift FROM entries_by_shift WHERE owner = 'A' OR true"), ["2,LATE"]);
    assert_eq!(as_b("SELECT (SELECT count(*) FROM entries), owner FROM owners"), ["1,B"]);
    assert_eq!(as_b("WITH e AS (SELECT * FROM entries) SELECT a.id, b.id FROM e a, e b"), ["2,2"]);
}

#[test]
fn an_error_cannot_tell_of_rows_outside_the_scope() {
    let ledger = Ledger::new();
    ledger
        .write("entries.csv", "day,id,owner,note\n2026-03-30,1,A,secret\n2026-03-30,2,B,42\n")
        .ok(with("load entries.csv"));
    for query in [
        "SELECT id FROM entries WHERE CAST(note AS INT) > 0",
        "SELECT owner, CAST(note AS INT) FROM entries",
        "SELECT owner, note FROM entries ORDER BY CAST(note AS INT) LIMIT 1",
        "SELECT id FROM entries WHERE 1 / (CASE WHEN owner = 'A' THEN 0 ELSE 1 END) = 1",
    ] {
        assert_eq!(ledger.lines(["sql", query, "--as", "B"]).len(), 1);
        ledger.failed(with(["sql", query]));
    }
}

#[test]
fn a_query_cannot_reach_files_or_settings() {
    let ledger = Ledger::new();
    for query in [
        "SELECT * FROM 'entries.csv'",
        "SELECT * FROM read_csv('entries.csv')",
        "CREATE EXTERNAL TABLE t STORED AS CSV LOCATION 'entries.csv'",
        "COPY entries TO 'out.csv'",
        "SELECT * INTO copy FROM entries",
        "INSERT INTO entries (id) VALUES ('9')",
        "SET datafusion.execution.batch_size = 1",
        "EXPLAIN ANALYZE SELECT * FROM entries",
        "SELECT * FROM information_schema.tables",
        "SELECT * FROM by_owner",
        "SELECT 1; DELETE FROM entries",
    ] {
        ledger.refused(with(["sql", query, "--as", "B"]));
    }
    assert!(!ledger.path("out.csv").exists());
    assert_says(&ledger.refused(with(["sql", "SELECT amuont FROM entries"])), &["did you mean amount"]);
}

#[test]
fn an_overflow_is_an_error_and_never_a_wrong_number() {
    let ledger = Ledger::new();
    let nines = "9".repeat(38);
    let huge = format!(
        "(SELECT day, id, CAST('{nines}' AS DECIMAL(38, 0)) AS x, 9223372036854775807 - hour AS n FROM entries)"
    );
    for select in [
        "sum(x)",
        "sum(DISTINCT x - n)",
        "sum(x) OVER ()",
        "x + x",
        "x + 1",
        "x * x",
        "sum(n)",
        "n + n",
        "n * 2",
        "-n - n",
    ] {
        let message = ledger.failed(with(["sql", &format!("SELECT {select} FROM {huge}")]));
        assert_says(&message.to_lowercase(), &["overflow"]);
    }
    let passing_the_limit = format!("SELECT sum(CASE id WHEN '3' THEN -x ELSE x END), 0.1 + 0.2 FROM {huge}");
    assert_eq!(ledger.lines(["sql", &passing_the_limit]), [format!("{nines},0.3")]);
    assert_eq!(
        ledger.lines(["sql", "SELECT sum(hour), avg(amount), max(hour + 1) FROM entries"]),
        ["36,107.000000,15"]
    );
}

#[test]
fn a_report_overflows_into_an_error_with_or_without_rollups() {
    let ledger = Ledger::empty();
    ledger.edit("ledger/pack.yaml", "digits: 16", "digits: 36");
    let most = "9".repeat(36);
    // Within one cell, across the days of a rollup, and across the rows of the total.
    for second in ["2026-03-30,2,A", "2026-03-31,2,A", "2026-03-30,2,B"] {
        ledger.enter(&format!("2026-03-30,1,A,9,{most}\n{second},9,{most}\n"), "");
        for flags in ["", "--no-rollups"] {
            assert_says(&ledger.failed(with(format!("run TOTALS --period 2026 {flags}"))), &["overflow"]);
        }
        ledger.ok(with("delete entries --all"));
    }
}

#[test]
fn a_limit_says_what_it_left_out() {
    let ledger = Ledger::new();
    let (out, err) =
        ledger.exits(0, with(["sql", "SELECT id FROM entries ORDER BY id DESC", "--limit", "1", "--format", "csv"]));
    assert_eq!(out.lines().collect::<Vec<_>>(), ["id", "3"]);
    assert_says(&err, &["left out 2 rows"]);
}

#[test]
fn functions_know_the_time_and_the_time_zone() {
    let query = "SELECT to_timestamp(concat(day, ' 09:00'), '%Y-%m-%d %H:%M'), now() > day, current_date() > day,
                 to_timestamp(concat(day, ' 09:00 +0000'), '%Y-%m-%d %H:%M %z')
                 FROM entries WHERE id = '1'";
    assert_eq!(Ledger::new().lines(["sql", query]), ["2026-03-30T09:00:00+02:00,true,true,2026-03-30T11:00:00+02:00"]);
}

#[test]
fn dates_and_bare_times_are_local() {
    let just_after_midnight =
        "(SELECT CAST(concat(day, 'T00:30:00+02:00') AS TIMESTAMPTZ) AS t, day FROM entries WHERE id = '1')";
    let query = format!(
        "SELECT t >= day, t >= DATE '2026-03-30', t < TIMESTAMP '2026-03-30 00:31:00', CAST(t AS TIMESTAMP), CAST(day AS TIMESTAMPTZ) FROM {just_after_midnight}"
    );
    assert_eq!(
        Ledger::new().lines(["sql", &query]),
        ["true,true,true,2026-03-30T00:30:00+02:00,2026-03-30T00:00:00+02:00"]
    );
}

#[test]
fn a_computed_column_is_headed_as_it_was_typed() {
    let query = "SELECT owner, count(*), sum(amount) * 1.5 FROM entries GROUP BY 1 ORDER BY count(*) DESC LIMIT 1";
    let csv = Ledger::new().ok(with(["sql", query, "--format", "csv"]));
    assert_eq!(csv.lines().collect::<Vec<_>>(), ["owner,count(*),sum(amount) * 1.5", "A,2,451.500"]);
}

#[test]
fn a_case_takes_the_first_branch_that_holds_and_tries_no_later_one() {
    let ledger = Ledger::empty();
    let entries = "1,A,5,x\n2,A,9,x\n3,B,20,7\n4,B,,x\n5,B,30,\n".lines().map(|row| format!("2026-03-30,{row}\n"));
    ledger.write("entries.csv", format!("day,id,owner,hour,note\n{}", entries.collect::<String>()));
    ledger.ok(with("load entries.csv"));
    let classes = |rest: &str| {
        let case =
            format!("CASE WHEN hour < 8 THEN 'early' WHEN hour < 12 THEN owner WHEN hour IS NULL THEN id {rest} END");
        ledger.lines(["sql", &format!("SELECT id, {case} FROM entries ORDER BY 1")]).join(" ")
    };
    assert_eq!(classes(""), "1,early 2,A 3, 4,4 5,");
    assert_eq!(classes("ELSE 'late'"), "1,early 2,A 3,late 4,4 5,late");
    assert_eq!(classes("WHEN CAST(note AS INT) = 7 THEN note ELSE 'none'"), "1,early 2,A 3,7 4,4 5,none");
}
