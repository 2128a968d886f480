//! Around the load: choosing tables, failing whole, rejects, dry runs, constants and owners.

use crate::ledger::{Ledger, clean};
use crate::support::{Site, assert_says};

const POSTINGS: &str =
    "posting_id,business_date,time_slot,balance_type,origin,credit_debit,cash_account,cash_party_bic,amount";
const ACCOUNTS: &str = "cash_account,cash_party_bic,ncb_bic,currency";

#[test]
fn bad_rows_fail_the_whole_load_with_the_first_twenty() {
    let ledger = Ledger::new();
    let rows: String = (0..25).map(|id| format!("{id},2026-04-07,n{id}\n")).collect();
    ledger
        .site
        .write("in/entries_a.csv", "id,day,amount\n1,2026-04-08,1\n")
        .write("in/entries_b.csv", format!("id,day,amount\n{rows}"));
    let message = ledger.fails("in");
    assert_says(
        &message,
        &["entries_b.csv:21: amount: \"n19\" is not a number", "25 bad rows (5 more than those shown)", "--rejects"],
    );
    assert!(!message.contains("n20"));
    assert_eq!(ledger.sql("SELECT count(*) FROM entries"), ["3"]);
}

#[test]
fn rejects_keep_bad_rows_with_their_reasons() {
    let ledger = Ledger::empty();
    ledger.site.write("entries.csv", clean() + "=7,2026-02-30,,,x,,,\nshort\n");
    assert_says(
        &ledger.load("entries.csv --rejects bad.csv"),
        &["3 rows of entries, 2 rejected", "bad.csv has the reasons"],
    );
    let expected = r#"file,line,column,reason,row
entries.csv,5,day amount,"day: ""2026-02-30"" is not a day of the calendar; amount: ""x"" is not a number","'=7,2026-02-30,,,x,,,"
entries.csv,6,,"the row has 1 cell, but the header has 8",short
"#;
    assert_eq!(ledger.site.read("bad.csv"), expected);
    let history = ledger.site.json("--defs ledger history").to_string();
    assert_says(&history, &["rejected\":2"]);
    assert_says(&ledger.site.refused("--defs ledger load entries.csv --rejects ./entries.csv"), &["would overwrite"]);
}

#[test]
fn a_dry_run_counts_and_stores_nothing() {
    let ledger = Ledger::new();
    ledger.site.write("entries_2.csv", clean().replace("1234.56", "1").replace("0006", "0007"));
    assert_says(&ledger.load("entries_2.csv --dry-run"), &["1 added, 1 replaced, 1 unchanged", "dry run"]);
    assert_eq!(ledger.sql("SELECT sum(amount) FROM entries"), ["1001234.26"]);
}

#[test]
fn a_file_without_rows_makes_the_warehouse_and_can_mark_a_day() {
    let ledger = Ledger::empty();
    ledger.site.write("entries.csv", "id,day,amount\n");
    ledger.load("entries.csv --dry-run");
    assert!(!ledger.site.path("warehouse").exists());
    assert_says(&ledger.load("entries.csv"), &["0 rows of entries", "snapshot 1"]);
    assert_eq!(ledger.sql("SELECT count(*) FROM entries"), ["0"]);
    ledger.load("entries.csv --day 2026-04-07");
    assert_says(&ledger.site.ok("--defs ledger status entries"), &["2026-04-07"]);
}

#[test]
fn a_constant_fills_what_the_file_lacks() {
    let ledger = Ledger::empty();
    ledger.site.write("entries.csv", "id,amount,side\n1,5,\n2,6,CRDT\n");
    assert_says(&ledger.fails("entries.csv"), &["--set day=VALUE"]);
    for (flag, says) in [("dya=2026-04-03", "did you mean day?"), ("day=soon", "\"soon\" is not a date")] {
        assert_says(&ledger.site.refused(format!("--defs ledger load entries.csv --set {flag}")), &[says]);
    }
    assert_says(
        &ledger.load("entries.csv --set day=2026-04-03 --set side=dbit"),
        &["entries.csv:3: --set side fills only empty cells"],
    );
    assert_eq!(ledger.sql("SELECT day, side FROM entries ORDER BY id"), ["2026-04-03,DBIT", "2026-04-03,CRDT"]);
}

#[test]
fn a_files_name_tells_its_table() {
    let site = Site::new();
    site.write("in/README.md", "Notes")
        .write("in/.hidden", "x")
        .write("in/securities.csv", "isin,settlement_type\nDE0000000008,UNIT\n");
    site.write(
        "in/2026/Securities-Accounts 03.CSV",
        "securities_account,securities_party_bic,csd_bic\n01,BANKDEAA,CSDADEFF\n",
    );
    assert_says(
        &site.exits(0, "load in").1,
        &["1 row of securities_accounts", "1 row of securities\n", "isin has a wrong check digit"],
    );
    site.write("in/partys.csv", "x");
    assert_says(&site.refused("load in"), &["in/partys.csv", "did you mean parties?"]);
    assert_says(&site.refused("load in/partys.csv --table partie"), &["--table", "did you mean parties?"]);
}

#[test]
fn owners_come_from_the_account_tables() {
    let site = Site::new();
    site.load("cash_accounts.csv", format!("{ACCOUNTS}\nA,BANKDEAA,NCBADEFF,EUR\nB,BANKDEBB,NCBADEFF,EUR\n"));
    let row =
        |id, account_and_party| format!("{id},2026-03-23,RT1,DELIVERABLE,INSTRUCTION,CRDT,{account_and_party},1\n");
    let rows = [row(1, "A,"), row(2, "B,"), row(3, "unknown,"), row(4, "A,BANKFRDD")].concat();
    site.write("cash_postings.csv", format!("{POSTINGS}\n{rows}"))
        .write("cash_accounts.csv", format!("{ACCOUNTS}\nB,BANKFRCC,NCBBFRPP,DKK\n"));
    let (_, summary) = site.exits(0, "load cash_postings.csv cash_accounts.csv");
    assert_says(
        &summary,
        &[
            "cash_postings.csv:4: cash_postings rows without an owner in ncb_bic",
            "(2 rows)",
            ":5: cash_account has another owner",
        ],
    );
    let expected = ["BANKDEAAXXX,NCBADEFFXXX,EUR", "BANKFRCCXXX,NCBBFRPPXXX,DKK", ",,", "BANKFRDDXXX,,"];
    assert_eq!(site.sql("SELECT cash_party_bic, ncb_bic, currency FROM cash_postings ORDER BY posting_id"), expected);
}

#[test]
fn the_library_loads_too() {
    let ledger = Ledger::empty();
    ledger.site.write("entries.csv", clean().replace("note", "remark"));
    let options = tallyhouse::Options::new(ledger.site.path("warehouse")).definitions(ledger.site.path("ledger"));
    let loaded = tallyhouse::Engine::open(&options).unwrap().load([ledger.site.path("entries.csv")]).unwrap();
    assert_eq!((loaded.snapshot(), loaded.warnings().count()), (1, 1));
}
