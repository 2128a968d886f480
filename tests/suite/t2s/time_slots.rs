//! Which time slot a row falls in.

use itertools::Itertools;

use super::plain;
use crate::support::{Site, rows};

const DAYS: &str = "business_date,nts2_start,rt1_start,rt2_start,rt3_start,rt4_start\n";

/// Loads an instruction, a cash posting and a securities posting for each business date, timestamp and own slot.
fn site_with(moments: &[[&str; 3]]) -> Site {
    let site = Site::new();
    let write = |table: &str, header: &str, rest: &str| {
        let line = |(number, moment): (usize, &[&str; 3])| format!("{number:02},{},{rest}\n", moment.join(","));
        site.write(&format!("in/{table}.csv"), format!("{header}\n{}", moments.iter().enumerate().map(line).join("")));
    };
    let posting = "posting_id,business_date,posted_at,time_slot,balance_type,origin,credit_debit";
    write("cash_postings", &format!("{posting},currency,amount"), "BLOCKING,INSTRUCTION,DBIT,EUR,1");
    write("securities_postings", &format!("{posting},settlement_type,quantity"), "BLOCKING,INSTRUCTION,DBIT,UNIT,1");
    write(
        "instructions",
        "instruction_id,business_date,finalised_at,time_slot,match_status,settlement_status,cancellation_status,\
         transaction_type,transaction_category,transaction_sub_category,currency,credit_debit,original_amount,\
         matched_amount,settled_amount",
        "MACH,SETT,NCAN,DVP,COLA,REPO,EUR,DBIT,1,1,1",
    );
    site.ok("load in");
    site
}

#[track_caller]
fn assert_slots(site: &Site, expected: &[&str]) {
    let views =
        [("instructions", "instruction_id"), ("cash_postings", "posting_id"), ("securities_postings", "posting_id")];
    for (table, id) in views {
        assert_eq!(site.sql(&format!("SELECT time_slot FROM {table}_by_slot ORDER BY {id}")), expected, "{table}");
    }
}

/// Each is a timestamp and its slot, on one business day.
fn check(date: &str, settlement_day: Option<&str>, cases: &[(&str, &str)]) {
    let site = site_with(&cases.iter().map(|(at, _)| [date, at, ""]).collect_vec());
    if let Some(starts) = settlement_day {
        site.load("settlement_days.csv", format!("{DAYS}{date},{starts}\n"));
    }
    assert_slots(&site, &cases.iter().map(|(_, slot)| *slot).collect_vec());
}

#[test]
fn without_a_settlement_day_the_local_time_decides() {
    let cases = [
        ("2026-03-23T18:44:59.999999", "RT4"),
        ("2026-03-23T18:45:00", "NTS1"),
        ("2026-03-23T22:19:59.999999", "NTS1"),
        ("2026-03-23T22:20:00", "NTS2"),
        ("2026-03-23T23:59:59.999999", "NTS2"),
        ("2026-03-24T00:00:00", "RT1"),
        ("2026-03-24T15:59:59.999999", "RT1"),
        ("2026-03-24T16:00:00", "RT2"),
        ("2026-03-24T16:29:59.999999", "RT2"),
        ("2026-03-24T16:30:00", "RT3"),
        ("2026-03-24T17:59:59.999999", "RT3"),
        ("2026-03-24T18:00:00", "RT4"),
        // The same UTC time, on each side of the changes to and from summer time.
        ("2026-03-27T14:00:00Z", "RT1"),
        ("2026-03-29T14:00:00Z", "RT2"),
        ("2026-10-24T22:00:00Z", "RT1"),
        ("2026-10-25T22:00:00Z", "NTS2"),
    ];
    check("2026-03-24", None, &cases);
}

#[test]
fn a_settlement_day_sets_the_boundaries() {
    // A Monday with late cut-offs, whose night-time settlement ran before the clocks changed.
    let starts = "2026-03-27T23:10:00,2026-03-28T01:30:00,2026-03-30T19:00:00,2026-03-30T19:15:00,2026-03-30T20:00:00";
    let cases = [
        ("2026-03-27T22:09:59.999999Z", "NTS1"),
        ("2026-03-27T22:10:00Z", "NTS2"),
        ("2026-03-28T00:29:59.999999Z", "NTS2"),
        ("2026-03-28T00:30:00Z", "RT1"),
        ("2026-03-30T16:59:59.999999Z", "RT1"),
        ("2026-03-30T17:00:00Z", "RT2"),
        ("2026-03-30T17:15:00Z", "RT3"),
        ("2026-03-30T17:59:59.999999Z", "RT3"),
        ("2026-03-30T18:00:00Z", "RT4"),
        ("2026-03-31T08:00:00Z", "RT4"),
    ];
    check("2026-03-30", Some(starts), &cases);
}

#[test]
fn a_settlement_day_that_comes_late_moves_the_figures_of_its_day_only() {
    let site = site_with(&[
        ["2026-03-23", "2026-03-23T16:10:00", ""],
        ["2026-03-24", "2026-03-24T16:10:00", ""],
        ["2026-03-24", "2026-03-24T16:10:00", "RT2"],
    ]);
    let assert_volumes = |expected: [&str; 2]| {
        for (run, table, group) in [
            ("SCT03 --currency EUR", "volume", "debit_"),
            ("SCT05 --currency EUR", "main", "debit_"),
            ("SST03 --settlement-type UNIT", "main", "debit_"),
            ("COL01 --currency EUR", "main", ""),
        ] {
            let result = site.json(format!("run {run} --period 2026-03"));
            let total = rows(&result, table).last().unwrap();
            assert_eq!(["rt1", "rt2"].map(|slot| plain(&total[format!("{group}{slot}_volume")])), expected, "{run}");
        }
    };
    assert_volumes(["0", "3"]);
    let starts = "2026-03-23T22:20:00,2026-03-24T00:00:00,2026-03-24T17:00:00,2026-03-24T17:30:00,2026-03-24T19:00:00";
    site.load("settlement_days.csv", format!("{DAYS}2026-03-24,{starts}\n"));
    assert_volumes(["1", "2"]);
}
