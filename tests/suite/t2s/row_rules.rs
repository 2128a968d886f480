//! Rows that a report would miscount do not load.

use itertools::Itertools;

use crate::support::{Site, assert_says};

/// `valid` is a row that loads, as `column=value` pairs. Each fault changes some of them, and has its cause.
fn check(table: &str, valid: &str, faults: &[(&str, &str)]) {
    let pairs = |text: &'_ str| -> Vec<(String, String)> {
        text.split_whitespace().filter_map(|pair| pair.split_once('=')).map(|(a, b)| (a.into(), b.into())).collect()
    };
    let csv = |changes: &str| {
        let cells = pairs(changes).into_iter().chain(pairs(valid)).unique_by(|(column, _)| column.clone());
        let (header, row): (Vec<_>, Vec<_>) = cells.unzip();
        format!("{}\n{}\n", header.join(","), row.join(","))
    };
    let (site, file) = (Site::new(), format!("{table}.csv"));
    for (changes, cause) in faults {
        assert_says(&site.write(&file, csv(changes)).failed(["load", &file]), &[&file, cause]);
    }
    site.load(&file, csv(""));
}

const SETTLEMENT_FAULTS: [(&str, &str); 2] = [
    ("cancellation_status=CANC", "cannot also be cancelled"),
    ("settled_quantity=10.00000000000001", "above the original quantity"),
];

#[test]
fn instructions() {
    let valid = "instruction_id=1 business_date=2026-03-23 time_slot=RT1 match_status=MACH settlement_status=SETT
        cancellation_status=NCAN transaction_type=DVP transaction_category=NEW1 transaction_sub_category=NEW2
        securities_account=S1 movement_type=DELI original_quantity=10 settled_quantity=10
        currency=EUR credit_debit=CRDT original_amount=5 matched_amount=5 settled_amount=5";
    let faults = [
        ("credit_debit=", "needs credit_debit"),
        ("original_amount=", "needs original_amount"),
        ("settled_amount=", "needs settled_amount"),
        ("matched_amount=", "needs matched_amount"),
        ("movement_type=", "needs movement_type"),
        ("time_slot=", "needs finalised_at or time_slot"),
        ("time_slot= settlement_status=USET cancellation_status=CANC", "needs finalised_at or time_slot"),
        ("transaction_type=DVD", "DVD"),
        ("settled_amount=5.001", "5.001"),
        ("settled_amount=-5", "negative"),
    ];
    check("instructions", valid, &[&SETTLEMENT_FAULTS[..], &faults].concat());
}

#[test]
fn restrictions() {
    let valid = "restriction_id=1 business_date=2026-03-23 settlement_status=SETT cancellation_status=NCAN
        movement_type=SCTY transaction_category=RSMG transaction_sub_category=BPIN original_quantity=10 settled_quantity=10";
    check("restrictions", valid, &SETTLEMENT_FAULTS);
}

#[test]
fn postings() {
    let valid = "posting_id=1 business_date=2026-03-23 time_slot=RT1 balance_type=BLOCKING origin=INSTRUCTION credit_debit=DBIT";
    for (table, size) in [("cash_postings", "amount"), ("securities_postings", "quantity")] {
        check(table, &format!("{valid} {size}=1"), &[("time_slot=", "needs posted_at or time_slot")]);
    }
}

#[test]
fn settlement_days() {
    let valid = "business_date=2026-03-24 nts2_start=2026-03-23T22:20:00 rt1_start=2026-03-24T00:00:00
        rt2_start=2026-03-24T16:00:00 rt3_start=2026-03-24T16:30:00 rt4_start=2026-03-24T18:00:00";
    check("settlement_days", valid, &[("nts2_start=2026-03-24T22:20:00", "cannot start before")]);
}
