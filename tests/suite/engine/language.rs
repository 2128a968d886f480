//! What a definition can say, on figures that can be checked by hand.

use super::{Ledger, with};
use crate::support::{assert_says, rows};

/// A has 1.00, 2.00 and an empty amount early and 300.00 late; B has 20.00 late; 7.00 has no owner.
fn ledger(report: &str) -> Ledger {
    let ledger = Ledger::new();
    ledger.enter("2026-03-31,4,A,9,2.00\n2026-03-31,5,A,10,\n2026-03-31,6,,9,7.00\n", "");
    ledger.write("ledger/reports/r.yaml", format!("title: R\nfrom: entries_by_shift\ncriteria: [period]\n{report}"));
    ledger
}

#[test]
fn averages_ratios_and_distinct_counts_are_worked_out_afresh_for_totals() {
    let ledger = ledger(
        "tables:
  main:
    rows: [shift]
    measures:
      - mean: {average: amount}
      - owners: {distinct: owner}
      - largest: {max: amount}
      - share: {ratio: [of_a: {sum: amount, where: {owner: A}}, amount], percent: true}
      - large: {count: rows, where: amount > 5}",
    );
    assert_eq!(
        ledger.lines("run R --period 2026"),
        ["EARLY,3.33,1,7.00,30.00,1,detail", "LATE,160.00,2,300.00,93.75,2,detail", ",66.00,2,300.00,91.82,3,total"]
    );
    assert_eq!(ledger.lines("run R --period 2025"), [",,0,,,0,total"]);
}

#[test]
fn an_empty_key_is_neither_dropped_nor_taken_for_a_total() {
    let ledger = ledger(
        "tables:
  down: {rows: [owner, shift], subtotals: [owner, shift], measures: [entries]}
  across: {across: [{by: owner, values: [B, C], total: true}], measures: [entries]}",
    );
    assert_eq!(
        ledger.lines("run R --period 2026 --table down").join(" "),
        "A,EARLY,3,detail A,LATE,1,detail A,,4,subtotal B,LATE,1,detail B,,1,subtotal ,EARLY,1,detail ,,1,subtotal \
         ,EARLY,4,subtotal ,LATE,2,subtotal ,,6,total"
    );
    assert_eq!(
        ledger.ok(with("run R --period 2026 --table across --format csv")).lines().collect::<Vec<_>>(),
        ["b_entries,c_entries,a_entries,none_entries,total_entries,row_kind", "1,0,4,1,6,total"]
    );
}

#[test]
fn the_rows_behind_a_figure_add_up_to_it() {
    let ledger = ledger(
        "behind: [id, amount]
tables:
  main: {rows: [owner], across: [{by: shift, total: true}], measures: [amount: {where: amount > 1}]}",
    );
    let behind = |cell: &str| ledger.lines(format!("run R --period 2026 --behind main:{cell}")).join(" ");
    assert_eq!(behind("1:early_amount"), "4,2.00");
    assert_eq!(behind("3:total_amount"), "6,7.00");
    assert_eq!(behind("4:late_amount"), "2,20.00 3,300.00");
    assert_says(&ledger.refused(with("run R --period 2026 --behind main:5:late_amount")), &["names no figure"]);
}

#[test]
fn a_criterion_reaches_a_view_as_a_value_and_never_as_sql() {
    let ledger = Ledger::new();
    ledger.write(
        "ledger/sql/tagged.sql",
        "SELECT id, $tag AS tag, $when AS seen FROM entries WHERE day <= $period_to AND owner IN ($who)",
    );
    ledger.write(
        "ledger/reports/r.yaml",
        "title: R\nfrom: tagged\nlist: {columns: [id, tag, seen], order: [id desc]}\ncriteria:
  - period: {type: date, column: ~}
  - tag: {type: text, free_text: true}
  - who: {type: text, many: true, default: [A, B]}
  - when: {type: timestamp}",
    );
    let tag = "x' OR '1'='1; --, $who";
    let result = ledger.json(with(["run", "R", "--period", "2026-03-30", "--tag", tag, "--when", "2026-03-30 09:00"]));
    let expected = |id| serde_json::json!({"id": id, "tag": tag, "seen": "2026-03-30T09:00:00+02:00"});
    assert_eq!(rows(&result, "list"), [expected("2"), expected("1")]);
    assert_eq!(ledger.lines("run R --period 2026 --who A"), ["3,,", "1,,"]);
    assert_says(&ledger.refused(with(["run", "R", "--period", "2026", "--who", ""])), &["--who has an empty value"]);
}

#[test]
fn a_long_list_is_whole_and_in_order_in_little_memory() {
    let ledger = Ledger::empty();
    ledger.enter(
        &(0..30_000).map(|id| format!("2026-03-{},{:05},A,9,1\n", 30 + id % 2, id * 7 % 30_000)).collect::<String>(),
        "",
    );
    ledger.write("ledger/reports/r.yaml", "title: R\nfrom: entries\nlist: {columns: [id], order: [id]}");
    let listed = ledger.lines("run R --memory-limit 16M");
    assert!(listed.into_iter().eq((0..30_000).map(|id| format!("{id:05}"))));
    assert_says(&ledger.ok(with("run R --limit 2")), &["30,000 rows", "29,998"]);
}

#[test]
fn a_pack_can_build_on_another() {
    let ledger = Ledger::new();
    ledger
        .write("mine/pack.yaml", "extends: ledger")
        .write("mine/tables/entries.yaml", "columns: {desk: {type: text}}");
    ledger.write("mine/reports/desks.yaml", "like: TOTALS\ntables: {main: {rows: [desk]}}");
    ledger.write("entries.csv", "day,id,owner,amount,desk\n2026-03-30,9,A,5.00,north\n");
    ledger.ok("--defs mine --defs ledger load entries.csv");
    let desks = ledger.ok("--defs mine --defs ledger run desks --period 2026 --as A --format csv");
    assert_says(&desks, &["north,1,5.00,detail", ",2,301.00,detail"]);
    assert_eq!(ledger.total(""), "4 326.00");
}

#[test]
fn a_lookup_opens_only_the_files_that_may_match() {
    let ledger = Ledger::empty();
    ledger.enter(&(0..900).map(|id| format!("2026-03-{},id-{id},A,9,1\n", 10 + id / 300)).collect::<String>(), "");
    let found = |ids: &[u32]| {
        let list = ids.iter().map(|id| format!("'id-{id}'")).collect::<Vec<_>>().join(", ");
        ledger.lines(["sql", &format!("SELECT count(*) FROM entries WHERE id IN ({list})")])
    };
    assert_eq!(found(&[0, 299, 300, 899, 900]), ["4"]);
    // The first day's rows are damaged, which only a query that reads it can find.
    let mut content = std::fs::read(&ledger.data_files()[0]).unwrap();
    content[10] ^= 0xff;
    std::fs::write(&ledger.data_files()[0], content).unwrap();
    assert_eq!([found(&[450]), found(&[450, 700])], [["1"], ["2"]]);
    ledger.failed(with(["sql", "SELECT count(*) FROM entries WHERE id = 'id-7'"]));
}
