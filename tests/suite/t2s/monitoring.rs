//! MON01: where instructions stand on a date.

use itertools::Itertools;

use super::{figure_ids, plain, row_name, tables};
use crate::support::{Site, rows};

/// Id, day in March, account, intended day, and the match, settlement, cancellation and approval statuses.
const HISTORY: [&str; 14] = [
    "settles_late 23 A 23 MACH USET NCAN APPR",
    "settles_late 24 A 23 MACH PSET NCAN APPR",
    "settles_late 25 A 23 MACH SETT NCAN APPR",
    "settles_at_once 23 A 23 MACH SETT NCAN APPR",
    "matches_late 23 A 24 NMAT USET NCAN APPR",
    "matches_late 25 A 24 MACH USET NCAN APPR",
    "never_matches 23 B 23 NMAT USET NCAN APPR",
    "is_cancelled 23 B 30 NMAT USET NCAN APPR",
    "is_cancelled 24 B 30 NMAT USET CANC APPR",
    "is_not_due 24 B 30 MACH USET NCAN APPR",
    "is_rejected 24 B 30 NMAT USET NCAN AWAP",
    "is_rejected 25 B 30 NMAT USET NCAN REJT",
    "moves_account 24 B 24 MACH USET NCAN APPR",
    "moves_account 25 C 24 MACH SETT NCAN APPR",
];

#[test]
fn each_instruction_counts_once_by_its_latest_row() {
    let line = |row: &&str| {
        let (id, day, account, intended, statuses) = row.splitn(5, ' ').collect_tuple().unwrap();
        format!(
            "{id},2026-03-{day},{account},2026-03-{intended},{},RT1,DELI,FOP,STND,STND\n",
            statuses.replace(' ', ",")
        )
    };
    let header = "instruction_id,business_date,securities_account,intended_settlement_date,match_status,\
        settlement_status,cancellation_status,approval_status,time_slot,movement_type,transaction_type,\
        transaction_category,transaction_sub_category";
    let site = Site::new();
    site.load("instructions.csv", format!("{header}\n{}", HISTORY.iter().map(line).join("")));
    let standing = |criteria: &str| {
        let result = site.json(format!("run MON01 {criteria}"));
        let table = &tables(&result)[0];
        let ids = figure_ids(table);
        assert_eq!(ids, ["unmatched_today", "unmatched_total", "unsettled_today", "unsettled_total", "settled_today"]);
        let line = |row| format!("{} {}", row_name(table, row), ids.iter().map(|id| plain(&row[id])).join(" "));
        rows(&result, "main").iter().map(line).join(", ")
    };
    assert_eq!(standing("--date 2026-03-20"), "total 0 0 0 0 0");
    assert_eq!(standing("--date 2026-03-23"), "A 0 1 1 1 1, B 1 2 0 0 0, total 1 3 1 1 1");
    assert_eq!(standing("--date 2026-03-24"), "A 1 1 1 1 0, B 1 1 2 4 0, total 2 2 3 5 0");
    assert_eq!(standing("--date 2026-03-25"), "A 0 0 1 1 1, B 1 1 1 2 0, C 0 0 0 0 1, total 1 1 2 3 2");
    assert_eq!(standing("--date 2026-03-30 --account B"), "B 1 1 1 1 0, total 1 1 1 1 0");
}
