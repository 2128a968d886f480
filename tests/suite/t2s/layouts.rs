//! The layouts of the T2S report descriptions: the SCT01 sample's figures, the order of rows, and headings.

use std::fmt::Write;

use itertools::Itertools;

use super::{figure_ids, plain, row_name, small_site, tables};
use crate::support::{Site, assert_says, rows};

/// For each row of the SCT01 sample: the volume, matched value and settled value of debits, then of credits.
const SAMPLE: [(&str, [[u32; 3]; 2]); 6] = [
    ("DVP,CATR", [[100, 200_000, 188_000], [20, 20_000, 20_000]]),
    ("DVP,STND", [[100, 200_000, 180_000], [180, 80_000, 80_000]]),
    ("DWP,CATR", [[170, 400_000, 188_000], [70, 100_000, 90_000]]),
    ("DWP,STND", [[100, 200_000, 180_000], [50, 200_500, 500]]),
    ("PFOD,CATR", [[100, 200_000, 180_000], [200, 200_000, 150_000]]),
    ("PFOD,STND", [[170, 400_000, 188_000], [130, 130_000, 100_000]]),
];

#[test]
fn sct01_gives_its_layout_sample() {
    let mut csv = "instruction_id,business_date,time_slot,match_status,transaction_category,currency,transaction_type,\
        transaction_sub_category,credit_debit,settlement_status,cancellation_status,original_amount,matched_amount,\
        settled_amount\n"
        .to_string();
    for (row, (keys, sides)) in SAMPLE.iter().enumerate() {
        for (side, [volume, matched, settled]) in ["DBIT", "CRDT"].into_iter().zip(sides) {
            // All but one instruction settle for 1.00, and that one carries the rest.
            for number in 0..*volume {
                let [matched, settled] = [matched, settled].map(|sum| if number == 0 { sum - (volume - 1) } else { 1 });
                let status = if matched == settled { "SETT,NCAN" } else { "PSET,CANC" };
                let fixed = "2026-03-23,RT1,MACH,STND,EUR";
                writeln!(csv, "{row}{side}{number},{fixed},{keys},{side},{status},{matched},{matched},{settled}")
                    .unwrap();
            }
        }
    }
    let site = Site::new();
    let run = "run SCT01 --period 2026-03-23 --currency EUR";
    let result = site.load("instructions.csv", csv).json(run);
    for ((keys, [debit, credit]), row) in SAMPLE.iter().zip(rows(&result, "main")) {
        let total = [0, 1, 2].map(|at| debit[at] + credit[at]);
        let found = figure_ids(&tables(&result)[0]).iter().map(|id| plain(&row[id])).join(" ");
        assert_eq!(found, [*debit, *credit, total].concat().iter().join(" "), "{keys}");
    }
    let totals = "Total 740 1,600,000.00 1,104,000.00 650 730,500.00 440,500.00 1,390 2,330,500.00 1,544,500.00";
    assert_says(&words(&site.ok(format!("{run} --width 300"))), &[totals]);
}

/// The text without its rules and padding.
fn words(text: &str) -> String {
    text.split_whitespace().filter(|word| word.contains(char::is_alphanumeric) || *word == "/").join(" ")
}

#[test]
fn rows_go_in_the_order_of_the_descriptions() {
    let site = small_site();
    let names = |run: &str| {
        let result = site.json(format!("run {run} --period 2026-02 --currency EUR"));
        let table = tables(&result).last().unwrap();
        table["rows"].as_array().unwrap().iter().map(|row| row_name(table, row)).join(", ")
    };
    let collateral = ["COLA", "RCOL", "CORE"].map(|key| format!("{key} REPO, {key} PLED, {key} SPLE, {key} subtotal"));
    assert_eq!(names("COL01"), format!("{}, total", collateral.join(", ")));
    assert_eq!(
        names("INX05"),
        "LQTR EDLT ILTO, LQTR LQTR SLTO, LQTR LQTR PLTO, LQTR LQTR ILTO, LQTR LTAC SLTO, LQTR LTAC PLTO, \
         STND STND SLTO, TCAT ALOP ILTO, TCAT CARL SLTO, TCAT MPOR SLTO, TCAT MPOR ILTO, total"
    );
    assert_eq!(
        names("RES01"),
        "BUSINESS BLOCKING INCREASE BPIN, BUSINESS BLOCKING INCREASE BPSU, BUSINESS BLOCKING DECREASE BPDE, \
         BUSINESS RESERVATION INCREASE RPIN, BUSINESS RESERVATION INCREASE RPSU, BUSINESS RESERVATION DECREASE RPDE, \
         BUSINESS subtotal, TECHNICAL COSD_BLOCKING INCREASE COBR, TECHNICAL COSD_BLOCKING INCREASE COBS, \
         TECHNICAL COSD_BLOCKING DECREASE COCP, TECHNICAL END_OF_DAY DECREASE CORU, \
         TECHNICAL END_OF_DAY DECREASE EDRR, TECHNICAL END_OF_DAY DECREASE RERV, TECHNICAL subtotal, \
         USAGE USE USE CORT, USAGE USE USE RESU, USAGE subtotal, \
         INCREASE subtotal, DECREASE subtotal, USE subtotal, total"
    );
}

#[test]
fn people_see_the_names_that_the_descriptions_give_to_totals_and_counts() {
    let site = small_site();
    let text = |run: &str| words(&site.ok(format!("run {run} --width 300")));
    let restrictions = ["Total business cash restrictions 1 10.00 10.00", "Total setup / increase"];
    assert_says(&text("RES01 --period 2026-03 --currency EUR"), &restrictions);
    assert_says(&text("SCT05 --period 2026-03 --currency EUR"), &["Total deliverable", "Total COSD blocking"]);
    assert_says(&text("INX08"), &["Number of hold and release instructions: 3"]);
}
