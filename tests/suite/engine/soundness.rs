//! Damage, vacuum, and change of formats and definitions.

use std::fs;

use super::{Ledger, files_under, with};
use crate::support::assert_says;

#[test]
fn verify_finds_each_kind_of_damage() {
    let ledger = Ledger::new();
    ledger.enter("2026-04-01,4,A,9,1.00\n", "");
    assert_says(&ledger.ok(with("verify")), &["no damage"]);
    let [data, index] = [ledger.data_files().remove(0), files_under(&ledger.path("warehouse/index")).remove(0)];
    let manifest = ledger.path("warehouse/snapshots/0000000001.json");
    for (file, damage, said) in [
        (&data, Some(20), "checksum"),
        (&data, None, "missing"),
        (&index, Some(20), "checksum"),
        (&manifest, None, "missing"),
    ] {
        let sound = fs::read(file).unwrap();
        match damage {
            Some(at) => fs::write(file, [&sound[..at], &[!sound[at]], &sound[at + 1..]].concat()).unwrap(),
            None => fs::remove_file(file).unwrap(),
        }
        assert_says(&ledger.failed(with("verify")), &[file.file_name().unwrap().to_str().unwrap(), said]);
        fs::write(file, sound).unwrap();
    }
    ledger.edit("warehouse/snapshots/0000000001.json", "entries.csv", "another.csv");
    assert_says(&ledger.failed(with("verify")), &["0000000001.json", "altered"]);
}

#[test]
fn a_lost_file_or_manifest_gives_no_figure() {
    let ledger = Ledger::new();
    fs::remove_file(&ledger.data_files()[0]).unwrap();
    assert_says(&ledger.failed(with("run TOTALS --period 2026 --no-rollups")), &["verify"]);
    ledger.enter("2026-04-01,4,A,9,1.00\n", "");
    fs::remove_file(ledger.path("warehouse/snapshots/0000000002.json")).unwrap();
    assert_says(&ledger.failed(with("run TOTALS --period 2026")), &["0000000002.json", "missing"]);
}

#[test]
fn verify_finds_an_id_on_two_days() {
    let ledger = Ledger::new();
    ledger.enter("2026-04-01,2,B,13,20.00\n", "");
    assert_says(&ledger.failed(with("verify")), &["id 2", "2026-03-30", "2026-04-01"]);
}

#[test]
fn vacuum_keeps_all_history_unless_told_otherwise() {
    let ledger = Ledger::new();
    ledger.enter("2026-03-30,1,A,9,5.00\n", "");
    ledger.write("warehouse/data/notes.txt", "not ours");
    ledger.ok(with("vacuum"));
    ledger.ok(with("vacuum --keep 1 --dry-run"));
    assert_eq!((ledger.total("--as-of 1 --no-rollups"), ledger.data_files().len()), ("3 321.00".into(), 3));

    ledger.ok(with("vacuum --keep 1"));
    assert_eq!((ledger.total("--no-rollups"), ledger.data_files().len()), ("3 325.00".into(), 2));
    assert_says(&ledger.refused(with("run TOTALS --period 2026 --as-of 1")), &["vacuumed"]);
    assert_says(&ledger.refused(with("restore 1")), &["vacuumed"]);
    assert_says(&ledger.lines("history --table snapshots")[0], &["data vacuumed"]);
    assert_eq!(ledger.read("warehouse/data/notes.txt"), "not ours");
    ledger.ok(with("verify"));
}

#[test]
fn a_newer_format_is_refused_by_name() {
    let ledger = Ledger::new();
    ledger.write("warehouse/snapshots/0000000002.json", r#"{"format": 2, "something": "else"}"#);
    for command in ["status", "run TOTALS --period 2026", "load entries.csv", "vacuum"] {
        assert_says(&ledger.failed(with(command)), &["format 2", "newer Tallyhouse"]);
    }
}

#[test]
fn columns_may_be_added_dropped_and_widened() {
    let ledger = Ledger::new();
    let table = "ledger/tables/entries.yaml";
    ledger.edit(table, "  - note", "  - fee: {type: integer}\n  - note");
    ledger.edit("ledger/pack.yaml", "decimals: 2", "decimals: 4");
    ledger.write("entries_fee.csv", "day,id,amount,fee\n2026-03-30,4,0.0001,7\n").ok(with("load entries_fee.csv"));
    let fees = ["sql", "SELECT id, amount, fee FROM entries WHERE id IN ('1', '3', '4') ORDER BY id"];
    assert_eq!(ledger.lines(fees), ["1,1.0000,", "3,300.0000,", "4,0.0001,7"]);
    assert_eq!(ledger.total(""), "4 321.0001");

    // A definition that does not know the column rewrites the file, and loses nothing.
    ledger.edit(table, "  - fee: {type: integer}\n", "");
    ledger.enter("2026-03-30,1,A,9,2.00\n", "");
    ledger.edit(table, "  - note", "  - fee: {type: integer}\n  - note");
    assert_eq!(ledger.lines(fees), ["1,2.0000,", "3,300.0000,", "4,0.0001,7"]);
}

#[test]
fn a_change_that_old_files_cannot_satisfy_is_explained() {
    let ledger = Ledger::new();
    ledger.edit("ledger/tables/entries.yaml", "key: [day, id]", "key: [day, id, owner]");
    assert_says(&ledger.failed(with("load entries.csv")), &["(day, id)", "(day, id, owner)"]);
    ledger.edit("ledger/pack.yaml", "decimals: 2", "decimals: 0");
    let message = ledger.failed(with("run TOTALS --period 2026"));
    assert_says(&message, &["`amount` is stored as decimal (16 + 2 digits)", "delete entries --all"]);
    ledger.ok(with("delete entries --all"));
    ledger.ok(with("load entries.csv"));
    assert_eq!(ledger.total(""), "3 321");
}

/// `tests/fixtures/format-1` was written by the first release. It must never be written again.
#[test]
fn a_format_1_warehouse_opens_whole() {
    let ledger = Ledger::empty();
    ledger.copy("tests/fixtures/format-1/warehouse", "warehouse");
    ledger.copy("tests/fixtures/format-1/ledger", "ledger");
    assert_says(&ledger.ok(with("verify")), &["4 snapshots", "no damage"]);
    for (snapshot, total) in [(1, "3 321.00"), (2, "4 4326.00"), (3, "3 4026.00"), (4, "4 4326.00")] {
        assert_eq!(ledger.total(&format!("--as-of {snapshot}")), total);
        assert_eq!(ledger.total(&format!("--as-of {snapshot} --no-rollups")), total);
    }
    assert_eq!(
        ledger.lines(["sql", "SELECT * FROM kinds"]),
        ["0004 é,-7,123456789012345678.00000000000001,2026-03-29,2026-03-29T03:00:00.000001+02:00,true"]
    );
    ledger.enter("2026-03-30,1,A,9,2.00\n", "");
    assert_eq!(ledger.total("--as A"), "3 4302.00");
}
