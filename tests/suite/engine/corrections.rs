//! Queries that DataFusion gets wrong when left to itself.

use super::{Ledger, with};
use crate::support::assert_says;

const ENTRIES: &str = "day,id,owner,hour,amount,note
2026-03-30,1,A,3,1.25,x
2026-03-30,2,B,6,2.00,y
2026-03-31,3,A,300,2.75,a\\b
2026-03-31,4,B,,,
";

fn with_gaps() -> Ledger {
    let ledger = Ledger::empty();
    ledger.write("entries.csv", ENTRIES).ok(with("load entries.csv"));
    ledger
}

/// Checks each expression's value for the four entries, with `-` for NULL.
#[track_caller]
fn assert_values(cases: &[(&str, &str)]) {
    let ledger = with_gaps();
    for (expression, expected) in cases {
        let rows = ledger.lines(["sql", &format!("SELECT id, {expression} AS x FROM entries ORDER BY id")]);
        let values: Vec<_> = rows.iter().map(|row| if row.len() > 2 { &row[2..] } else { "-" }).collect();
        assert_eq!(values.join(" "), *expected, "{expression}");
    }
}

/// Checks the ids that each FROM clause gives.
#[track_caller]
fn assert_ids(cases: &[(&str, &str)]) {
    let ledger = with_gaps();
    for (from, expected) in cases {
        assert_eq!(ledger.lines(["sql", &format!("SELECT id FROM {from} ORDER BY id")]).join(" "), *expected, "{from}");
    }
}

#[test]
fn a_cast_that_changes_a_value_is_made_before_the_comparison() {
    assert_values(&[
        ("CAST(amount AS BIGINT) = 2", "false true true -"),
        ("CAST(amount AS BIGINT) IN (1, 7, 8, 9)", "true false false -"),
        ("CAST(amount AS DECIMAL(10, 1)) >= 2.8", "false false true -"),
        ("TRY_CAST(hour AS TINYINT) > 4", "false true - -"),
        ("CAST(day AS TIMESTAMPTZ) = TIMESTAMPTZ '2026-03-30T00:00:00+02:00'", "true true false false"),
    ]);
    assert_ids(&[("entries WHERE CAST(amount AS BIGINT) = 1", "1")]);
}

#[test]
fn arithmetic_keeps_its_decimals() {
    assert_values(&[
        ("coalesce(amount, 0) % 1", "0.25 0.00 0.75 0.00"),
        ("CASE WHEN owner = 'B' THEN coalesce(amount, 0) * 0 ELSE amount END", "1.25 0.00 2.75 0.00"),
        ("round(amount, 1)", "1.3 2.0 2.8 -"),
        ("round(amount, 1) > 1.26", "true true true -"),
        ("CASE WHEN id = '1' THEN round(amount, 1) ELSE amount END", "1.30 2.00 2.75 -"),
        ("CASE WHEN id = '1' THEN round(amount, 2 - 1) ELSE amount END", "1.30 2.00 2.75 -"),
        ("-(hour & 2)", "-2 -2 0 -"),
        (
            "ifnull(amount, 0.005) + 9007199254740992",
            "9007199254740993.250 9007199254740994.000 9007199254740994.750 9007199254740992.005",
        ),
        ("-coalesce(hour, 0) & coalesce(hour, 0)", "1 2 4 0"),
    ]);
    let sums = "SELECT sum(a.amount + 1.5), sum(a.amount + 2.5) FROM entries a, entries b";
    assert_eq!(with_gaps().lines(["sql", sums]), ["42.00,54.00"]);
}

#[test]
fn two_lists_on_one_column_say_nothing_of_an_empty_one() {
    assert_values(&[
        ("note IN ('x', 'p') AND note IN ('y', 'q')", "false false false -"),
        ("(note = 'x' OR note = 'p') AND (note = 'y' OR note = 'q')", "false false false -"),
        ("note IN ('x', 'y') AND note NOT IN ('y', NULL)", "- false false -"),
    ]);
    assert_ids(&[
        ("entries WHERE note NOT IN ('x', 'p') OR note NOT IN ('y', 'q')", "1 2 3"),
        ("entries WHERE owner IN ('A', note) AND owner IN (upper(owner), 'Z')", "1 3"),
        ("(SELECT id, note IN ('x', 'p') p, note IN ('y', 'q') q FROM entries) WHERE NOT (p AND q)", "1 2 3"),
    ]);
}

#[test]
fn a_pattern_means_the_same_however_plain_it_is() {
    assert_values(&[
        ("note ~ '.*'", "true true true -"),
        (r"note ~ 'a\\b'", "false false true -"),
        (r"regexp_like(note, '^a\\')", "false false true -"),
    ]);
}

#[test]
fn a_comparison_may_be_written_either_way_round() {
    let joined = "entries JOIN (VALUES ('A'), ('B')) v (o) ON o = owner";
    assert_ids(&[
        (&format!("{joined} AND 'x' = note WHERE note = 'x'"), "1"),
        (&format!("{joined} AND 3 < hour WHERE hour >= 3"), "2 3"),
        ("(SELECT *, 'A' AS wanted FROM entries WHERE owner = 'A') WHERE wanted = owner", "1 3"),
        ("(SELECT *, CAST(NULL AS BIGINT) AS least FROM entries WHERE hour > 3) WHERE hour > least", ""),
    ]);
}

#[test]
fn is_distinct_from_ends_before_the_next_condition() {
    assert_ids(&[("entries WHERE (hour > 4) IS DISTINCT FROM true AND owner = 'B'", "4")]);
}

#[test]
fn hours_count_in_dates_and_intervals() {
    let waited = "(SELECT id, TIMESTAMP '2026-04-01 06:00:00' - CAST(day AS TIMESTAMP) AS wait FROM entries)";
    assert_ids(&[
        (&format!("{waited} WHERE wait > INTERVAL '2 days'"), "1 2"),
        (&format!("{waited} WHERE wait BETWEEN INTERVAL '1 day' AND INTERVAL '2 days'"), "3 4"),
        (&format!("{waited} WHERE wait IN (INTERVAL '1 day 6 hours', INTERVAL '9 days')"), "3 4"),
        ("entries WHERE day + INTERVAL '16 hours' > TIMESTAMP '2026-03-31 15:00:00'", "3 4"),
    ]);
    assert_values(&[
        ("day + INTERVAL '1 month'", "2026-04-30 2026-04-30 2026-04-30 2026-04-30"),
        ("to_char(to_timestamp(hour * 60), '%H:%M')", "01:03 01:06 06:00 -"),
        ("to_char(to_timestamp_millis(hour * 60000), '%H:%M')", "01:03 01:06 06:00 -"),
        ("extract(hour FROM to_timestamp(concat(day, ' 09:00:00')))", "9 9 9 9"),
        ("extract(hour FROM to_timestamp(concat(day, 'T09:00:00Z')))", "11 11 11 11"),
        ("to_timestamp(concat(day, ' 09 00 +0000'), '%F %H %M %z') = '2026-03-30T09:00:00Z'", "true true false false"),
        (
            "to_timestamp_seconds(concat(day, ' 09:00Z'), '%F %R%#z') = TIMESTAMPTZ '2026-03-30T09:00:00Z'",
            "true true false false",
        ),
        ("to_timestamp(concat(day, ' 09:00'), '%F %R') = TIMESTAMPTZ '2026-03-30T07:00:00Z'", "true true false false"),
    ]);
}

#[test]
fn what_would_be_misread_is_refused_with_a_way_out() {
    let ledger = with_gaps();
    let matching = "FROM entries b WHERE b.note = a.note";
    for (query, way_out) in [
        ("SELECT * FROM entries WHERE day > 2026-03-30", "in quotes"),
        ("SELECT * FROM entries WHERE day IN (20260330, 20260331)", "in quotes"),
        ("SELECT owner FROM entries EXCEPT ALL SELECT 'A'", "drop ALL"),
        ("SELECT owner FROM entries INTERSECT ALL SELECT 'A' UNION SELECT 'B'", "drop ALL"),
        ("SELECT owner FROM owners FULL JOIN entries USING (owner)", "join with ON"),
        ("SELECT owner FROM (owners NATURAL RIGHT JOIN entries)", "join with ON"),
        ("SELECT * FROM owners LEFT JOIN entries USING (owner)", "join with ON"),
        ("SELECT sum(amount) OVER (w ORDER BY id) FROM entries WINDOW w AS (PARTITION BY owner)", "in full"),
        ("SELECT sum(amount) OVER v FROM entries WINDOW w AS (PARTITION BY owner), v AS (w ORDER BY id)", "in full"),
        ("SELECT owner FROM entries GROUP BY owner WITH ROLLUP", "ROLLUP (a, b)"),
        ("SELECT * FROM entries PREWHERE owner = 'A'", "write WHERE"),
        ("SELECT * FROM entries START WITH id = '1' CONNECT BY PRIOR id = note", "each level"),
        ("SELECT * FROM entries TABLESAMPLE (10 PERCENT)", "random()"),
        ("SELECT * FROM entries PARTITION (march)", "with WHERE"),
        ("SELECT * FROM entries WHERE note SIMILAR TO 'x%'", "LIKE"),
        ("SELECT from_unixtime(hour) FROM entries", "to_timestamp"),
        ("SELECT to_timestamp(note, '%F', '%D') FROM entries", "give to_timestamp one"),
        ("SELECT hour ^ 2 FROM entries", "power"),
        ("SELECT hour << 62 FROM entries", "multiply"),
        ("SELECT * FROM entries WHERE note NOT IN (SELECT 'x') OR id = '1'", "NOT EXISTS"),
        ("SELECT * FROM entries WHERE 'z' NOT IN (SELECT note FROM entries)", "NOT EXISTS"),
        ("SELECT * FROM entries a WHERE note NOT IN (SELECT note FROM entries WHERE hour > a.hour)", "NOT EXISTS"),
        ("SELECT greatest(now() - CAST(day AS TIMESTAMPTZ), INTERVAL '1 day') FROM entries", "in a CASE"),
        (&format!("SELECT * FROM entries a WHERE EXISTS (SELECT 1 {matching} OFFSET 1)"), "as a join"),
        (&format!("SELECT * FROM entries a WHERE EXISTS (SELECT id {matching} GROUP BY ROLLUP (id))"), "as a join"),
        (&format!("SELECT (SELECT max(n) FROM (SELECT count(*) n {matching})) FROM entries a"), "as a join"),
        ("SELECT * FROM entries WHERE (note IN (SELECT 'x')) IS NULL", "NOT EXISTS"),
        (&format!("SELECT * FROM entries a WHERE 0 IN (SELECT count(*) {matching})"), "as a join"),
        (&format!("SELECT * FROM entries a WHERE EXISTS (SELECT 1 {matching} HAVING count(*) = 0)"), "as a join"),
        (&format!("SELECT * FROM entries a WHERE 1 IN (SELECT rank() OVER (ORDER BY id) {matching})"), "as a join"),
        (
            &format!(
                "SELECT * FROM entries a WHERE EXISTS (SELECT 1 FROM owners LEFT JOIN (SELECT id {matching}) ON true)"
            ),
            "as a join",
        ),
    ] {
        assert_says(&ledger.refused(with(["sql", query])), &[way_out]);
    }
    let unplannable = format!("SELECT (SELECT amount {matching} ORDER BY id LIMIT 1) FROM entries a");
    assert_says(&ledger.failed(with(["sql", &unplannable])), &["as a join"]);
    assert_ids(&[
        ("entries LEFT JOIN owners USING (owner) WHERE note NOT IN (SELECT 'x') AND hour > 0", "2 3"),
        ("entries WHERE note IN (SELECT 'x') OR hour IS NULL", "1 4"),
        (&format!("entries a WHERE (SELECT count(*) {matching}) = 0"), "4"),
    ]);
}

#[test]
fn a_row_rule_is_corrected_as_a_query_is() {
    let ledger = Ledger::empty();
    let rule = "rules:\n  - {refuse: 'CAST(amount AS BIGINT) = 1', because: is too small}\nkey:";
    ledger.edit("ledger/tables/entries.yaml", "key:", rule);
    let message = ledger.write("entries.csv", ENTRIES).failed(with("load entries.csv"));
    assert_says(&message, &["entries.csv:2", "is too small"]);
}

#[test]
fn a_column_filtered_to_one_value_is_still_sorted_once_nulls_join_it() {
    let ledger = Ledger::new();
    let of_a = "(SELECT * FROM entries WHERE owner = 'A') e";
    let joined = format!("SELECT e.owner, count(*) FROM owners o LEFT JOIN {of_a} ON e.owner = o.owner GROUP BY 1");
    let subtotals = format!("SELECT owner, count(*) FROM {of_a} GROUP BY ROLLUP (owner)");
    for threads in ["1", "2"] {
        for (query, empty) in [(&joined, ",1"), (&subtotals, ",2")] {
            let first =
                |order| ledger.lines(["sql", &format!("{query} ORDER BY 1 {order} LIMIT 1"), "--threads", threads]);
            assert_eq!([first("NULLS FIRST"), first("NULLS LAST")], [[empty], ["A,2"]], "{query}");
        }
    }
}

#[test]
fn a_column_that_was_unique_before_a_join_does_not_stand_in_for_the_others() {
    let ledger = Ledger::new();
    let pairs = "(SELECT o.owner, e.day, count(*) AS n FROM (SELECT owner FROM owners GROUP BY owner) o
                  JOIN entries e ON e.owner = o.owner GROUP BY 1, 2) pairs";
    let lines = |query: String| ledger.lines(["sql", &query]);
    assert_eq!(
        lines(format!("SELECT owner, sum(n) FROM {pairs} GROUP BY owner, day ORDER BY 1")),
        ["A,1", "A,1", "B,1"]
    );
    assert_eq!(lines(format!("SELECT owner, sum(n) FROM {pairs} GROUP BY owner ORDER BY 1")), ["A,2", "B,1"]);
    for (order, day) in [("ASC", "2026-03-30"), ("DESC", "2026-03-31")] {
        assert_eq!(lines(format!("SELECT day FROM {pairs} ORDER BY owner, day {order} LIMIT 1")), [day]);
    }
}
