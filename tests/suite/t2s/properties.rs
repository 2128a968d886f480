//! What must hold of any data: checked on generated extracts, for periods and scopes drawn with a fixed seed.

use std::collections::BTreeSet;
use std::fs;

use itertools::Itertools;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use serde_json::Value;

use super::{KEYS, figure_ids, plain, small_site, tables};
use crate::support::{Site, assert_says, rows};

const CASH_SUMMARIES: [&str; 7] = ["SCT01", "SCT02", "SCT03", "SCT05", "CMB01", "RES01", "INX05"];
const UNIT_SUMMARIES: [&str; 4] = ["SST02", "SST03", "RAL01", "RES02"];

/// Runs `check` for a few seeds of the generator, each with a period within its three days.
fn for_generated_data(cases: u32, check: impl Fn(&Site, &str)) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(2026),
        max_shrink_iters: 0,
        failure_persistence: None,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&(any::<u64>(), 16..=17, 17..=18), |(seed, from, to)| {
        let site = Site::new();
        site.ok(format!("generate made --instructions 800 --days 3 --columns core --seed {seed}"));
        site.ok("load made");
        check(&site, &format!("--from 2026-03-{from} --to 2026-03-{to}"));
        Ok(())
    });
    outcome.unwrap();
}

/// Every summary but the comparison, with its required criteria.
fn summaries(period: &str) -> Vec<String> {
    let cash = CASH_SUMMARIES.iter().chain(&["COL01"]).map(|id| format!("{id} --currency EUR"));
    let units = UNIT_SUMMARIES.iter().chain(&["SST01 --currency EUR"]).map(|id| format!("{id} --settlement-type UNIT"));
    cash.chain(units).map(|run| format!("run {run} {period}")).collect()
}

/// A figure in units of its fourteenth decimal.
fn exact(cell: &Value) -> i128 {
    let text = plain(cell);
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    format!("{whole}{fraction:0<14}").parse().unwrap()
}

fn totals_are_the_sums_of_their_rows(site: &Site, period: &str) {
    for run in summaries(period) {
        let result = site.json(run.as_str());
        for table in tables(&result) {
            let all = table["rows"].as_array().unwrap();
            let (details, totals): (Vec<_>, Vec<_>) = all.iter().partition(|row| row["row_kind"] == "detail");
            for (total, id) in totals.iter().cartesian_product(figure_ids(table)) {
                let under = |row: &&&Value| KEYS.iter().all(|key| total[key].is_null() || total[key] == row[key]);
                let sum: i128 = details.iter().filter(under).map(|row| exact(&row[id])).sum();
                assert_eq!(exact(&total[id]), sum, "{run}: {id}");
            }
            for (row, id) in all.iter().cartesian_product(figure_ids(table)) {
                let Some(measure) = id.strip_prefix("total_") else { continue };
                let groups = ["debit", "credit", "deli", "rece", "nts1", "nts2", "rt1", "rt2", "rt3", "rt4"];
                let parts = groups.iter().filter_map(|group| row.get(format!("{group}_{measure}"))).map(exact);
                assert!(parts.sum1().is_none_or(|sum: i128| sum == exact(&row[id])), "{run}: {id}");
            }
        }
        let last = tables(&result).last().unwrap();
        let total = last["rows"].as_array().unwrap().last().unwrap();
        assert!(figure_ids(last).iter().any(|id| exact(&total[id]) > 0), "{run} is empty");
    }
}

/// The sum of the figures whose id passes `wanted`, over the rows with the same type and sub-category as `like`.
fn sum(result: &Value, table: &str, like: &Value, wanted: impl Fn(&str) -> bool) -> i128 {
    let same = |row: &&Value| ["transaction_type", "transaction_sub_category"].iter().all(|key| row[key] == like[key]);
    let cells = rows(result, table).iter().filter(same).flat_map(|row| row.as_object().unwrap());
    cells.filter(|(id, _)| wanted(id)).map(|(_, cell)| exact(cell)).sum()
}

fn the_cash_reports_agree_and_matched_is_settled_plus_cancelled(site: &Site, period: &str) {
    let run = |id: &str| site.json(format!("run {id} --currency EUR {period}"));
    let [sct01, sct02, sct03] = ["SCT01", "SCT02", "SCT03"].map(run);
    let sct04 =
        site.json(format!("run SCT04 --currency EUR --period2 2026-03-18 {}", period.replace("--", "--period1-")));
    for (row, side) in rows(&sct01, "main").iter().cartesian_product(["debit", "credit"]) {
        let of = |result, table, wanted: &dyn Fn(&str) -> bool| {
            sum(result, table, row, |id| id.strip_prefix(side).is_some_and(wanted))
        };
        let [volume, matched, settled] =
            ["volume", "matched_value", "settled_value"].map(|id| exact(&row[format!("{side}_{id}")]));
        assert_eq!(of(&sct02, "volume", &|id| id == "_volume"), volume);
        assert_eq!(of(&sct02, "value", &|id| id == "_matched_value"), matched);
        assert_eq!(of(&sct03, "volume", &|_| true), volume);
        assert_eq!(of(&sct03, "value", &|_| true), matched);
        for (result, [volumes, values]) in [(&sct02, ["volume", "value"]), (&sct04, ["period1"; 2])] {
            let part = |end: &str| of(result, values, &|id| id.starts_with("_value_") && id.ends_with(end));
            assert_eq!(of(result, volumes, &|id| id.starts_with("_volume_")), volume);
            assert_eq!((part("settled"), part("settled") + part("cancelled")), (settled, matched));
        }
    }
    let total = rows(&sct01, "main").last().unwrap();
    assert!(exact(&total["total_matched_value"]) > exact(&total["total_settled_value"]));
}

#[test]
fn the_figures_reconcile() {
    for_generated_data(2, |site, period| {
        totals_are_the_sums_of_their_rows(site, period);
        the_cash_reports_agree_and_matched_is_settled_plus_cancelled(site, period);
    });
}

const CSD: &str = "CSDBFRPPXXX";
const NCB: &str = "NCBBFRPPXXX";

/// A warehouse that was only ever given the rows of `owner`, picked here from the CSV text.
fn only_own_rows(site: &Site, owner: &str, owner_column: &str) -> Site {
    let own = Site::new();
    for entry in fs::read_dir(site.path("made")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let csv = site.read(&format!("made/{name}"));
        let header = csv.lines().next().unwrap();
        let is_own = |line: &&str| {
            let cell = |column: &str| {
                header.split(',').zip(line.split(',')).find(|(id, _)| *id == column).map(|(_, cell)| cell)
            };
            let holds = |column: &str| cell(column) == Some(owner);
            match (name.as_str(), cell("transfer_type")) {
                ("securities.csv" | "settlement_days.csv", _) => true,
                ("parties.csv", _) => holds("parent_bic") || (holds("party_bic") && cell("party_type") != Some("PB")),
                (_, Some(kind)) => {
                    (kind != "IBLT" && holds("debited_ncb_bic")) || (kind != "OTLT" && holds("credited_ncb_bic"))
                }
                _ => holds(owner_column),
            }
        };
        let kept = csv.lines().skip(1).filter(is_own).join("\n");
        if !kept.is_empty() {
            own.write(&format!("made/{name}"), format!("{header}\n{kept}\n"));
        }
    }
    own.ok("load made");
    own
}

/// Under `--as`, each run must give what the operator gets from a warehouse that holds nobody else's rows.
fn check_scope(owner: &str, owner_column: &str, party_flag: &str, runs: impl Fn(&str) -> Vec<String>) {
    for_generated_data(1, |site, period| {
        let own = only_own_rows(site, owner, owner_column);
        let parties = own.sql("SELECT party_bic FROM parties").join(",");
        let searches = ["INX04", "INX06", "INX07"].map(|id| format!("run {id} {party_flag} {parties}"));
        for run in runs(period).into_iter().chain(searches) {
            let run = run.replace("PARTIES", &parties);
            assert_eq!(site.json(format!("{run} --as {owner}"))["tables"], own.json(run.as_str())["tables"], "{run}");
        }

        let summary = &runs(period)[0];
        for (flag, table) in
            [("party", "parties"), ("account", if owner == CSD { "securities_accounts" } else { "cash_accounts" })]
        {
            let column = if flag == "party" { "party_bic" } else { table.trim_end_matches('s') };
            let known = |site: &Site| BTreeSet::from_iter(site.sql(&format!("SELECT {column} FROM {table}")));
            let (own_values, all_values) = (known(&own), known(site));
            let listed = site.json(format!("values {} {flag} --as {owner}", &summary[4..9]));
            let listed = listed.as_array().unwrap().iter().map(|choice| plain(&choice["value"]));
            assert_eq!(listed.collect::<BTreeSet<_>>(), own_values, "{flag}");

            // Another's value reads as an unknown one does, and a slip of the pen does not bring it up as a hint.
            let foreign = all_values.difference(&own_values).next().unwrap();
            let slip = format!("{}Z", &foreign[..foreign.len() - 1]);
            let [of_foreign, of_slip] =
                [foreign, &slip].map(|value| site.refused(format!("{summary} --as {owner} --{flag} {value}")));
            let first_line = |message: &str, value: &str| message.lines().next().unwrap().replace(value, "");
            assert_eq!(first_line(&of_foreign, foreign), first_line(&of_slip, &slip));
            let said = format!("{}{of_slip}", of_foreign.replace(foreign, ""));
            assert_eq!(all_values.difference(&own_values).find(|other| said.contains(*other)), None, "{said}");
        }
    });
}

fn is_for_central_banks(run: &str) -> bool {
    CASH_SUMMARIES.iter().chain(&["SCT04"]).any(|id| run.contains(id))
}

#[test]
fn a_central_bank_sees_nothing_outside_its_scope() {
    check_scope(NCB, "ncb_bic", "--cash-party", |period| {
        let others = ["run SCT04 --currency EUR --period1 2026-03-16 --period2 2026-03", "run INX09"];
        summaries(period).into_iter().filter(|run| is_for_central_banks(run)).chain(others.map(String::from)).collect()
    });
}

#[test]
fn a_csd_sees_nothing_outside_its_scope() {
    check_scope(CSD, "csd_bic", "--securities-party", |period| {
        let others = ["run INX02 --securities-party PARTIES", "run INX08", "run MON01 --date 2026-03-18"];
        summaries(period).into_iter().filter(|run| !is_for_central_banks(run)).chain(others.map(String::from)).collect()
    });
}

#[test]
fn a_rollup_answers_each_summary_for_a_party_under_a_scope() {
    let site = small_site();
    let comparison = "run SCT04 --currency EUR --period1 2026-03-23 --period2 2026-03-24".to_string();
    for run in summaries("--period 2026-03").into_iter().chain([comparison]) {
        let owner = if is_for_central_banks(&run) { "NCBADEF0" } else { "CSDADEF0" };
        let plan = site.ok(format!("{} --as {owner} --party ALFADEF0", run.replace("run", "explain")));
        assert_says(&plan, &["Source: the rollup"]);
    }
}
