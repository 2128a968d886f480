//! Every T2S summary gives the same result with and without rollups, whatever is asked and corrected.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::support::{Site, project};

const SEED: u64 = 6;
const CASH: [&str; 8] = ["SCT01", "SCT02", "SCT03", "SCT04", "SCT05", "CMB01", "RES01", "INX05"];
const SECURITIES: [&str; 6] = ["SST01", "SST02", "SST03", "COL01", "RAL01", "RES02"];
const FACTS: [&str; 6] = [
    "instructions",
    "cash_postings",
    "securities_postings",
    "restrictions",
    "limit_utilisations",
    "liquidity_transfers",
];

fn day(rng: &mut Rng) -> String {
    format!("2026-03-{}", rng.choice([16, 17, 18, 19, 20, 23, 24, 25, 26, 27, 30, 31]).unwrap())
}

fn period(rng: &mut Rng) -> String {
    format!("{}..2026-04-0{}", day(rng), rng.u8(1..=3))
}

/// Loads some of one day's rows again with another's owner or category, moves a cut-off, and deletes a day.
fn correct(site: &Site, rng: &mut Rng) {
    for table in FACTS {
        let mut reader = csv::Reader::from_path(project(&format!("sample-data/t2s/{table}.csv"))).unwrap();
        let header = reader.headers().unwrap().clone();
        let mut rows: Vec<Vec<String>> = reader.deserialize().map(Result::unwrap).collect();
        let column = |name: &str| header.iter().position(|found| found == name);
        let (date, chosen) = (column("business_date").unwrap(), day(rng));
        rows.retain(|row| row[date] == chosen && rng.bool());
        for changed in
            ["ncb_bic", "csd_bic", "transaction_sub_category", "balance_type", "cmb_id"].into_iter().filter_map(column)
        {
            for position in 1..rows.len() {
                let other = rows[rng.usize(..position)][changed].clone();
                rows[position][changed] = other;
            }
        }
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(&header).unwrap();
        rows.iter().for_each(|row| writer.write_record(row).unwrap());
        site.write(&format!("corrections/{table}.csv"), writer.into_inner().unwrap());
    }
    site.ok(format!("load corrections {}", if rng.bool() { "--replace-days" } else { "" }));
    let late = day(rng);
    let starts =
        (0..5).map(|slot| format!("{late}T{:02}:00:00Z", 3 * slot + rng.u8(..3))).collect::<Vec<_>>().join(",");
    site.load(
        "settlement_days.csv",
        format!("business_date,nts2_start,rt1_start,rt2_start,rt3_start,rt4_start\n{late},{starts}\n"),
    );
    site.ok(format!("delete {} --period {}", rng.choice(FACTS).unwrap(), day(rng)));
}

fn arguments(site: &Site, rng: &mut Rng, report: &str, owners: &[String], snapshots: u32) -> String {
    let mut flags = match report {
        "SCT04" => format!("--period1 {} --period2 {}", period(rng), period(rng)),
        _ => format!("--period {}", period(rng)),
    };
    if CASH.contains(&report) || ["SST01", "COL01"].contains(&report) {
        flags += " --currency EUR";
    }
    if SECURITIES.contains(&report) && report != "COL01" {
        flags += if rng.bool() { " --settlement-type UNIT" } else { " --settlement-type NOMI" };
    }
    if rng.bool() {
        flags += &format!(" --as {}", rng.choice(owners).unwrap());
    }
    if rng.u8(..4) == 0 {
        flags += &format!(" --as-of {}", rng.u32(1..=snapshots));
    }
    if let Some(flag) = rng.choice([None, Some("party"), Some("account")]).unwrap() {
        let choices = site.ok(format!("values {report} {flag} {flags}"));
        let values: Vec<&str> =
            choices.lines().map(|line| line.split('\t').next().unwrap()).filter(|_| rng.u8(..3) > 0).collect();
        flags.extend(values.iter().map(|value| format!(" --{flag} {value}")));
    }
    format!("{report} {flags}")
}

#[test]
fn every_summary_is_the_same_with_and_without_rollups() {
    let (site, rng) = (Site::with_samples(), &mut Rng::with_seed(SEED));
    let owners =
        |role: &str| site.sql(&format!("SELECT party_bic FROM parties WHERE party_type = '{role}' ORDER BY 1"));
    let (banks, depositories) = (owners("NCB"), owners("CSD"));
    let (mut rolled_up, mut with_figures) = (BTreeSet::new(), BTreeSet::new());
    for round in 1..=3 {
        correct(&site, rng);
        for (report, owners) in
            CASH.map(|report| (report, &banks)).into_iter().chain(SECURITIES.map(|report| (report, &depositories)))
        {
            let arguments = arguments(&site, rng, report, owners, 2 * round);
            let result = site.json(format!("run {arguments}"));
            assert_eq!(result, site.json(format!("run {arguments} --no-rollups")), "{arguments}");
            if !rolled_up.contains(report) && site.ok(format!("explain {arguments}")).contains("Source: the rollup") {
                rolled_up.insert(report);
            }
            let total =
                result["tables"].as_array().unwrap().iter().flat_map(|table| table["rows"].as_array().unwrap().last());
            if total
                .flat_map(|row| row.as_object().unwrap().values())
                .any(|value| value.as_u64().is_some_and(|count| count > 0))
            {
                with_figures.insert(report);
            }
        }
    }
    assert_eq!((rolled_up.len(), with_figures.len()), (14, 14), "{rolled_up:?} {with_figures:?}");
}
