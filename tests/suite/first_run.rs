//! What a newcomer does first: the demo, and the library's few calls.

use serde_json::Value;
use tallyhouse::{Engine, Format, Options, Request};

use crate::support::{Site, assert_says, project, rows};

#[test]
fn the_demo_needs_nothing_and_keeps_off_a_real_warehouse() {
    let site = Site::new();
    let (report, advice) = site.exits(0, "demo");
    assert_says(&report, &["SCT04", "Period 1", "Change in percent", "NCBADEFFXXX"]);
    assert!(!report.contains("Data is missing") && !site.path("warehouse").exists());
    assert!(std::fs::read(site.path("tallyhouse-demo/SCT04.xlsx")).unwrap().starts_with(b"PK"));
    let next =
        advice.lines().filter_map(|line| line.strip_prefix("  cargo run -- ").or(line.strip_prefix("  tallyhouse ")));
    let next: Vec<&str> = next.filter(|command| *command != "serve").collect();
    assert_eq!(next.len(), 4, "{advice}");
    for command in next {
        site.ok(format!("--warehouse tallyhouse-demo/warehouse {command}"));
    }
}

#[test]
fn a_program_can_load_and_run() {
    let site = Site::new();
    let engine =
        Engine::open(&Options::new(site.path("warehouse")).definitions(project("tests/fixtures/ledger"))).unwrap();
    site.write("in/owners.csv", "owner,role\nA,BANK\n");
    for (snapshot, amount) in [(1, "1.50"), (2, "7.00")] {
        site.write(
            "in/entries.csv",
            format!("day,id,owner,hour,amount\n2026-03-30,1,A,9,{amount}\n2026-03-30,2,B,9,20\n"),
        );
        let loaded = engine.load([site.path("in")]).unwrap();
        assert_eq!((loaded.snapshot(), loaded.warnings().count()), (snapshot, 0));
    }
    let request = Request::new("TOTALS").criterion("period", "2026-03-30").as_party("A").as_of(1).table("main");
    let mut json = Vec::new();
    engine.run(&request).unwrap().write(Format::Json, &mut json).unwrap();
    assert_eq!(rows(&serde_json::from_slice::<Value>(&json).unwrap(), "main")[1]["amount"], "1.50");
    engine.run(&request).unwrap().save(Format::Csv, site.path("totals.csv")).unwrap();
    assert_says(&site.read("totals.csv"), &["A,EARLY,1,1.50,detail"]);
    assert!(engine.run(&Request::new("TOTALS")).unwrap_err().is_refusal());
}
