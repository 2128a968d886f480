//! `generate`, and the sample data that it made.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use itertools::Itertools;

use crate::support::{Site, assert_says, project};

fn files(folder: impl AsRef<Path>) -> BTreeMap<String, String> {
    let read =
        |entry: fs::DirEntry| (entry.file_name().into_string().unwrap(), fs::read_to_string(entry.path()).unwrap());
    fs::read_dir(folder).unwrap().map(Result::unwrap).map(read).collect()
}

/// Generated text is never quoted.
fn records(csv: &str) -> Vec<BTreeMap<&str, &str>> {
    let header = csv.lines().next().unwrap();
    csv.lines().skip(1).map(|line| header.split(',').zip_eq(line.split(',')).collect()).collect()
}

#[test]
fn the_sample_data_is_what_the_defaults_give() {
    let site = Site::new();
    site.ok("generate made");
    let same = files(site.path("made")) == files(project("sample-data/t2s"));
    assert!(same, "delete sample-data/t2s, then run `cargo run -- generate sample-data/t2s`");
}

#[test]
fn the_sample_data_loads_without_a_warning_fills_every_column_and_is_consistent() {
    let site = Site::new();
    let (_, messages) = site.exits(0, ["load", &project("sample-data/t2s")]);
    assert!(!messages.to_lowercase().contains("warning"), "{messages}");
    for (file, csv) in files(project("sample-data/t2s")) {
        let stored =
            site.ok(["sql", &format!("SELECT * FROM {} LIMIT 0", file.replace(".csv", "")), "--format", "csv"]);
        let records = records(&csv);
        // The timestamps leave the time slot to be worked out.
        for column in stored.trim_start_matches('\u{feff}').trim().split(',').filter(|column| *column != "time_slot") {
            let filled = records.iter().any(|record| record.get(column).is_some_and(|cell| !cell.is_empty()));
            assert!(filled, "{file} has no {column}");
        }
    }
    assert_tables_agree(&site);
}

#[test]
fn the_mix_is_believable() {
    let site = Site::new();
    site.ok("generate made --instructions 20001 --days 10 --start 2026-03-28 --columns core --seed 7");
    let csv = site.read("made/instructions.csv");
    let all = records(&csv);
    assert_eq!(all.len(), 20_001);
    let dates = all.iter().map(|row| &row["business_date"][5..]).dedup().join(" ");
    assert_eq!(dates, "03-30 03-31 04-01 04-02 04-07 04-08 04-09 04-10 04-13 04-14");

    let latest: BTreeMap<_, _> = all.iter().map(|row| (row["instruction_id"], row)).collect();
    let percent = |column: &str, code: &str| {
        (200 * latest.values().filter(|row| row[column] == code).count() / latest.len()).div_ceil(2)
    };
    assert!((68..=70).contains(&percent("transaction_type", "DVP")));
    assert!((26..=28).contains(&percent("transaction_type", "FOP")));
    assert!((93..=95).contains(&percent("settlement_status", "SETT")));
    assert!(latest.len() < all.len(), "some instructions end on a later day");

    let by_size = all.iter().counts_by(|row| row["securities_party_bic"]).into_values().sorted().rev().collect_vec();
    assert!(by_size[0] > 10 * by_size[by_size.len() / 2], "{by_size:?}");
}

fn assert_tables_agree(site: &Site) {
    let same = |a: &str, b: &str| assert_eq!(site.sql(a), site.sql(b), "{a}");
    let legs = |movement: &str| {
        format!(
            "SELECT isin, count(*), sum(settled_quantity), sum(settled_amount) FROM matched_instructions
             WHERE movement_type = '{movement}' GROUP BY isin ORDER BY isin"
        )
    };
    same(&legs("DELI"), &legs("RECE"));
    same(
        "SELECT cash_account, credit_debit, sum(amount) FROM cash_postings WHERE origin = 'INSTRUCTION'
         GROUP BY 1, 2 ORDER BY 1, 2",
        "SELECT cash_account, credit_debit, sum(settled) FROM
           (SELECT cash_account, credit_debit, max(settled_amount) AS settled FROM instructions
            WHERE settled_amount > 0 GROUP BY 1, 2, instruction_id)
         GROUP BY 1, 2 ORDER BY 1, 2",
    );
    same(
        "SELECT count(*) FROM instructions JOIN securities USING (isin, settlement_type)
         JOIN securities_accounts USING (securities_account, securities_party_bic, csd_bic)",
        "SELECT count(*) FROM instructions",
    );
}

#[test]
fn options_change_the_form_of_the_files_but_not_their_rows() {
    let site = Site::new();
    site.ok("generate core --columns core --by-day");
    let (core, sample) = (files(site.path("core")), files(project("sample-data/t2s")));
    let days = core.iter().filter(|(name, _)| name.starts_with("instructions_2026")).collect_vec();
    assert_eq!(days.len(), 14);
    for (short, full) in days.iter().flat_map(|(_, csv)| records(csv)).zip_eq(records(&sample["instructions.csv"])) {
        assert!(short.len() < full.len() && short.iter().all(|(column, cell)| full[column] == *cell));
    }
    site.ok("generate other --seed 2");
    assert_ne!(site.read("other/instructions.csv"), sample["instructions.csv"]);
}

#[test]
fn bad_options_are_refused_and_no_file_is_overwritten() {
    let site = Site::new();
    assert_says(&site.refused("generate made --days 0"), &["--days"]);
    assert_says(&site.refused("generate made --start 2099-12-30"), &["--start", "2099"]);
    site.write("mine/instructions.csv", "real rows");
    assert_says(&site.refused("generate mine"), &["mine", "not empty"]);
    assert_eq!(site.read("mine/instructions.csv"), "real rows");
}
