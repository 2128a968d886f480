//! The statement shape and record files, on a small pack of the test's own.

use crate::support::{Site, assert_says, band_lines};

const TABLE: &str = "
columns:
  - id: {type: integer}
  - region: {label: Region}
  - account: {label: Account}
  - memo: {label: Memo}
  - opening: {type: decimal, digits: 36, decimals: 2}
  - amount: {type: decimal, digits: 36, decimals: 2}
key: [id]
";

const ENTRIES: &str = "\
id,region,account,memo,opening,amount
1,North,A,rent,100,-30.50
2,North,A,=1+1,100,5
3,North,B,fee,0,-0.05
4,,B,\"tea, café\",7,1000
";

const LEDGER: &str = r#"
title: Ledger
from: entries
criteria: [region]
statement:
  id: entry
  columns: [id, memo, amount, balance]
  groups:
    region: {header: "Region {region}", new_page: true}
    account: {header: "Account {account}", footer: "Movements of {account}"}
  order: [id]
  totals: [amount]
  balance: {column: balance, movement: amount, opening: opening, per: account}
"#;

/// A site whose report `R` is [`LEDGER`] followed by `more`.
fn site(more: &str) -> Site {
    let site = Site::new();
    site.write("books/pack.yaml", "title: Books").write("books/tables/entries.yaml", TABLE);
    site.write("books/reports/R.yaml", format!("{LEDGER}{more}")).write("entries.csv", ENTRIES);
    site.ok("--defs books load entries.csv");
    site
}

#[test]
fn groups_nest_and_balances_start_afresh() {
    let site = site("");
    insta::assert_snapshot!(site.ok("--defs books run R").split("\n\n").skip(2).collect::<Vec<_>>().join("\n\n"));
    let result = site.json("--defs books run R");
    assert_eq!(
        band_lines(&result, "entry.closing", "region account balance"),
        ["North A 74.50", "North B -0.05", "- B 1007.00"]
    );
    assert_eq!(band_lines(&result, "entry.total", "row_kind record_count amount"), ["total 4 974.45"]);
    assert_eq!(
        band_lines(&site.json("--defs books run R --region West"), "entry.total", "record_count amount"),
        ["0 0.00"]
    );
}

#[test]
fn a_group_that_runs_over_a_page_says_so() {
    let site = site("");
    let many: String = (10..50).map(|id| format!("{id},North,A,x,100,1\n")).collect();
    site.write("entries.csv", format!("{ENTRIES}{many}")).ok("--defs books load entries.csv");
    let text = site.ok("--defs books run R --page-length 30");
    let pages: Vec<&str> = text.split('\x0c').collect();
    assert_says(pages[1], &["Amount", "Region North (continued)\nAccount A (continued)\n"]);
    assert!(!pages.last().unwrap().contains("North"), "each region starts a page:\n{text}");
    assert_eq!(text.matches("  x  ").count(), 40);
}

#[test]
fn a_child_has_the_rows_of_its_parent_even_under_an_empty_key() {
    let site =
        site("  children: {peer: {by: [region], when: id > 2, columns: [memo], order: [id desc], totals: [amount]}}");
    let result = site.json("--defs books run R");
    assert_eq!(band_lines(&result, "peer", "region memo"), ["North fee", "North =1+1", "North rent", "- tea, café"]);
    assert_eq!(band_lines(&result, "peer.total", "row_kind amount"), ["subtotal -25.55", "subtotal 1000.00"]);
    assert_eq!(band_lines(&result, "entry.total", "amount"), ["974.45"]);
    // Each region starts a page, and the first shares its page with the criteria.
    assert_eq!(site.ok("--defs books run R --format pdf").matches("/MediaBox").count(), 2);
}

#[test]
fn a_workbook_has_real_figures_in_its_bands() {
    use calamine::{Data, Reader, Xlsx};
    let site = site("");
    site.ok("--defs books run R -o r.xlsx");
    let mut book: Xlsx<_> = calamine::open_workbook(site.path("r.xlsx")).unwrap();
    let sheet = book.worksheet_range_at(0).unwrap().unwrap();
    let row = |first: &str| sheet.rows().find(|row| row[0] == first).unwrap().to_vec();
    assert_eq!(row("Closing balance")[3], Data::Float(74.5));
    assert_eq!(row("Movements of A")[2], Data::Float(-25.5));
    assert!(sheet.cells().any(|(_, _, cell)| *cell == "=1+1"));
}

#[test]
fn a_total_that_overflows_gives_no_figures() {
    let site = site("");
    let largest = "9".repeat(36);
    site.write("entries.csv", format!("id,account,amount\n8,Y,{largest}\n9,Z,{largest}\n"))
        .ok("--defs books load entries.csv");
    let (out, error) = site.exits(1, "--defs books run R");
    assert_eq!(out, "");
    assert_says(&error, &["overflows"]);
}

#[test]
fn fixed_records_pad_imply_and_count() {
    let site = site(
        r#"
records:
  encoding: windows-1252
  line_end: crlf
  header: [type: {text: "H{snapshot()}", width: 3}, count: {value: count(entry), width: 3}]
  bands:
    entry: [line: {value: line(), width: 2}, memo: {width: 6, cut: true}, amount: {width: 7, implied: 2}]
    region.footer: [region: {width: 6, align: right, empty: none}, record_count: {width: 2, pad: " "}]
  trailer: [lines: {value: lines(), width: 2}, sum: {value: sum(amount), width: 9, decimals: 3}]
"#,
    );
    let expected =
        "H1 004|01rent  -003050|02=1+1  0000500|03fee   -000005| North 3|05tea, c0100000|  none 1|0800974.450|";
    assert_eq!(site.ok("--defs books run R --format records"), expected.replace('|', "\r\n"));
}

#[test]
fn what_does_not_fit_its_field_fails_before_anything_is_written() {
    let site = site("");
    let cases = [
        ("", "amount: {width: 6, cut: true}", "amount is \"1000.00\", which needs 7 places, and the field has 6"),
        ("", "amount: {width: 9, implied: 1}", "\"-0.05\", which has more than 1 decimals"),
        ("", "memo: {width: 9}", "needs 10 places"),
        ("encoding: ascii,", "memo: {width: 20}", "cannot be written in ASCII"),
        ("separator: ',',", "memo", "holds the separator"),
    ];
    for (settings, field, cause) in cases {
        let records = format!("records: {{{settings} bands: {{entry: [id: {{width: 1}}, {field}]}}}}");
        site.write("books/reports/R.yaml", format!("{LEDGER}{records}"));
        let (out, error) = site.exits(1, "--defs books run R --format records");
        assert_eq!(out, "");
        assert_says(&error, &["record ", cause]);
    }
    site.write("books/reports/R.yaml", LEDGER);
    assert_says(&site.refused("--defs books run R --format records"), &["no record layout"]);
}

#[test]
fn check_finds_the_mistakes_in_a_statement() {
    let site = site("");
    let check = |more: &str| {
        site.write("books/reports/R.yaml", format!("{LEDGER}{more}"));
        site.failed("--defs books check")
    };
    let more = r#"  total: "{now()} {$regoin}"
  choose: {region: {North: {order: [id]}}}
  children:
    entry: {by: [id], columns: [amount, memo], order: [id]}
records:
  bands: {entry: [amuont: {width: 3}, memo], acount.footer: [id]}
"#;
    let causes = [
        "a caption takes",
        "did you mean region?",
        "closed `codes`",
        "both make the band `entry`",
        "did you mean amount?",
    ];
    assert_says(&check(more), &[&causes[..], &["`memo` needs a `width`", "did you mean account.footer?"]].concat());
    assert_says(
        &check("  children: {c: {by: [id], columns: [memo], totals: [memo], order: [id]}}"),
        &["R.yaml:14", "must be a number"],
    );
    assert_says(
        &check("  children: {c: {by: [id], columns: [meno], order: [id]}}"),
        &["R.yaml:14", "did you mean memo?"],
    );
}
