//! The scheduler's rules, on a given clock.

use std::fs;
use std::process::Stdio;

use serde_json::Value;

use crate::running::Running;
use crate::support::{Site, assert_says, rows};

/// A small pack, since the rules need many runs. 3 and 6 April 2026 are closed for Easter.
fn shop() -> Site {
    let site = Site::new();
    site.write(
        "shop/pack.yaml",
        "time_zone: Europe/Berlin
calendar: {weekend: [Sat, Sun], closed: [easter-2, easter+1]}
access: {from: owners, party: owner, role: role, roles: {O: owner}}
criteria: {period: {period: true, column: day, required: true}, party: {column: client, many: true}}
measures: {total: {sum: amount}}",
    );
    let facts = "columns: {id: {}, day: {type: date}, owner: {}, client: {}, amount: {type: integer}}
key: [day, id]\ndate: day\nscope: {O: owner}\n";
    site.write("shop/tables/sales.yaml", facts).write("shop/tables/refunds.yaml", format!("{facts}sparse: true"));
    site.write("shop/tables/owners.yaml", "columns: {owner: {}, role: {}}\nkey: [owner]\nscope: public");
    for table in ["sales", "refunds"] {
        let report = format!(
            "title: T\nfrom: {table}\ncriteria: [period, party]\ntables: {{main: {{rows: [client], measures: [total]}}}}"
        );
        site.write(&format!("shop/reports/{table}.yaml"), report);
    }
    site.write("owners.csv", "owner,role\nA,O\nB,O\n")
        .write("refunds.csv", "id,day,owner,client,amount\n1,2026-03-26,A,x,1\n");
    site.write(
        "sales.csv",
        "id,day,owner,client,amount\n1,2026-03-26,A,x,10\n2,2026-03-26,B,y,7\n3,2026-03-27,A,../z,20\n",
    );
    site.ok("--defs shop --pack shop load owners.csv sales.csv refunds.csv");
    site
}

fn sell(site: &Site, lines: &str) {
    site.write("sales.csv", format!("id,day,owner,client,amount\n{lines}\n"))
        .ok("--defs shop --pack shop load sales.csv");
}

/// A job on the evening's sales, whose keys `changes` replace or add to.
fn job(changes: &[&str]) -> String {
    let usual = [
        "name: daily",
        "report: SALES",
        "cron: 15 19 * * *",
        "start: 2026-03-26",
        "criteria: {period: business-day}",
        "output: out/{business_date}.json",
    ];
    let key = |line: &str| line.split(':').next().unwrap().to_string();
    let kept = usual.iter().filter(|line| !changes.iter().any(|change| key(change) == key(line)));
    format!("  - {}\n", kept.chain(changes).copied().collect::<Vec<_>>().join("\n    "))
}

fn plan(site: &Site, jobs: &[&[&str]]) {
    site.write("plans/jobs.yaml", format!("jobs:\n{}", jobs.iter().map(|changes| job(changes)).collect::<String>()));
}

fn at(now: &str) -> String {
    format!("--defs shop schedule plans/jobs.yaml --now {now}")
}

fn files(site: &Site) -> Vec<String> {
    let entries = fs::read_dir(site.path("plans/out")).into_iter().flatten();
    let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

fn total(site: &Site, name: &str) -> i64 {
    let result: Value = serde_json::from_str(&site.read(&format!("plans/out/{name}.json"))).unwrap();
    rows(&result, "main").last().unwrap()["total"].as_i64().unwrap()
}

#[test]
fn a_run_is_due_at_its_local_time_and_delivered_once() {
    let site = shop();
    plan(&site, &[&["as: A"]]);
    assert_eq!(site.ok(at("2026-03-26T18:14:59Z")), "");
    assert_eq!(site.ok(at("2026-03-26T18:15:00Z")), "daily  2026-03-26 19:15  delivered out/2026-03-26.json\n");
    assert_eq!(total(&site, "2026-03-26"), 10);

    // Neither a file that was collected nor another hour brings it back.
    fs::remove_file(site.path("plans/out/2026-03-26.json")).unwrap();
    plan(&site, &[&["as: A", "cron: 30 20 * * *"]]);
    assert_eq!(site.ok(at("2026-03-26T23:00")), "");
    assert!(files(&site).is_empty());
}

#[test]
fn missed_runs_are_caught_up_and_an_unloaded_day_waits() {
    let site = shop();
    plan(&site, &[&[]]);
    sell(&site, "4,2026-03-31,A,x,40\n5,2026-04-01,A,x,1\n6,2026-04-02,A,x,1\n7,2026-04-07,A,x,1");
    // Summer time began on 29 March, so 19:15 is now 17:15 in UTC.
    let said = site.ok(at("2026-04-07T17:15:00Z"));
    assert_says(&said, &["2026-03-30 19:15  waiting: sales is not loaded for 2026-03-30"]);
    assert_eq!(said.lines().count(), 7, "the weekends and Easter are skipped:\n{said}");
    assert_eq!(
        files(&site),
        ["03-26", "03-27", "03-31", "04-01", "04-02", "04-07"].map(|day| format!("2026-{day}.json"))
    );

    sell(&site, "8,2026-03-30,A,x,30");
    assert_eq!(site.ok(at("2026-04-07T20:00")), "daily  2026-03-30 19:15  delivered out/2026-03-30.json\n");
    assert_eq!((total(&site, "2026-03-30"), total(&site, "2026-03-31")), (30, 40));
}

#[test]
fn a_sparse_table_is_quiet_only_on_a_day_that_was_loaded() {
    let site = shop();
    plan(&site, &[&["report: REFUNDS"]]);
    assert_says(&site.ok(at("2026-03-30")), &["waiting: refunds is not loaded for 2026-03-30"]);
    assert_eq!((files(&site).len(), total(&site, "2026-03-27")), (2, 0));
}

#[test]
fn a_closing_day_keeps_a_run_that_alone_covers_its_period() {
    let site = shop();
    let morning = |name, cron| {
        [name, cron, "start: 2026-03-27", "criteria: {period: previous-business-day}", "output: out/{job}_{from}.json"]
    };
    plan(&site, &[&morning("name: every", "cron: 0 6 * * *"), &morning("name: next", "cron: 0 6 * * TUE-SAT")]);
    let said = site.ok(at("2026-03-30"));
    let due: Vec<_> = said.lines().map(|line| line.split(" 06:00").next().unwrap()).collect();
    assert_eq!(due, ["every  2026-03-27", "every  2026-03-30", "next  2026-03-27", "next  2026-03-28"]);
    assert_eq!(total(&site, "next_2026-03-27"), 20);
}

#[test]
fn a_correction_reissues_only_where_it_is_asked_for_and_changes_a_figure() {
    let site = shop();
    let output = "output: out/{job}_{as}.json";
    plan(&site, &[&["for_each: as", "reissue: true", output], &["name: fixed", output]]);
    site.ok(at("2026-03-26"));
    sell(&site, "1,2026-03-26,A,x,11");
    assert_eq!(site.ok(at("2026-03-26")), "daily  2026-03-26 19:15  A  reissued out/daily_A.json\n");
    assert_eq!(["daily_A", "daily_B", "fixed_all"].map(|name| total(&site, name)), [11, 7, 17]);
    assert_eq!(site.ok(at("2026-03-26")), "");
}

#[test]
fn each_party_of_the_scope_gets_a_file_inside_the_folder() {
    let site = shop();
    plan(
        &site,
        &[&["as: A", "for_each: party", "start: 2026-03-27", "output: [\"out/{party}.json\", \"out/{party}.csv\"]"]],
    );
    site.ok(at("2026-03-27"));
    assert_eq!(files(&site), ["%2E.%2Fz.csv", "%2E.%2Fz.json", "x.csv", "x.json"]);
    assert_eq!((total(&site, "%2E.%2Fz"), total(&site, "x")), (20, 0));
}

#[test]
fn a_job_on_load_follows_the_days_that_arrive() {
    let site = shop();
    plan(&site, &[&["cron: ~", "start: ~", "on: load"]]);
    assert_eq!(site.ok(at("2026-03-31T08:00")), "daily  2026-03-27  delivered out/2026-03-27.json\n");
    sell(&site, "4,2026-03-30,A,x,30");
    assert_eq!(site.ok(at("2026-03-31T08:01")), "daily  2026-03-30  delivered out/2026-03-30.json\n");
}

#[test]
fn a_dry_run_writes_nothing_and_a_job_without_start_begins_when_first_seen() {
    let site = shop();
    plan(&site, &[&["start: ~"]]);
    let said = site.ok(at("2026-03-27T20:00 --dry-run"));
    assert_eq!(
        said,
        "daily  2026-03-27 19:15  would deliver out/2026-03-27.json\ndaily  2026-03-30 19:15  is the next run\n"
    );
    assert_eq!(fs::read_dir(site.path("plans")).unwrap().count(), 1);
    site.ok(at("2026-03-26T08:00"));
    site.ok(at("2026-03-27T20:00"));
    assert_eq!(files(&site), ["2026-03-26.json", "2026-03-27.json"]);
}

#[test]
fn a_failing_job_stops_no_other_and_shows_in_the_status_and_the_log() {
    let site = shop();
    let jobs: [&[&str]; 9] = [
        &["name: typo", "report: SALE"],
        &["name: stranger", "as: C", "output: out/c.json"],
        &["name: blank", "as:"],
        &["name: wide", "criteria: {period: business-day, party: }"],
        &["name: clock", "cron: 61 * * * *"],
        &["name: clash", "for_each: party"],
        &["name: field", "output: out/{date}.json"],
        &["name: shell", "after: mail a | tee b"],
        &[],
    ];
    plan(&site, &jobs);
    let expected = [
        "did you mean SALES?",
        "--as C",
        "`as` has no value",
        "--party has an empty value",
        "not a cron pattern",
        "needs {party}",
        "unknown placeholder `date`",
        "without a shell",
    ];
    assert_says(&site.failed(at("2026-03-26")), &[&expected[..], &["plans/jobs.yaml:"]].concat());
    assert_eq!(files(&site), ["2026-03-26.json"]);
    let log: Vec<Value> =
        site.read("plans/jobs.state/runs.log").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(log.iter().filter(|entry| entry["outcome"] == "failed").count(), 8);
    assert_eq!((&log[8]["files"][0], &log[8]["snapshot"]), (&"out/2026-03-26.json".into(), &1.into()));
    assert_says(&site.refused(at("yesterday")), &["--now yesterday"]);
}

#[cfg(unix)]
#[test]
fn the_command_after_gets_the_path_as_it_is_and_is_tried_until_it_works() {
    let site = shop();
    plan(&site, &[&["output: out/a b;$c.json", "after: [sh, send, $HOME *]", "after_timeout: 1"]]);
    site.write("plans/send", "exit 3");
    assert_says(&site.failed(at("2026-03-26")), &["after: sh", "exit status: 3"]);
    site.write("plans/send", "exec sleep 600");
    assert_says(&site.failed(at("2026-03-26")), &["stopped after 1 s"]);

    plan(&site, &[&["output: out/a b;$c.json", "after: [sh, send, $HOME *]"]]);
    site.write("plans/send", "test -s \"$2\" && echo \"$1|$2\" >> sent");
    site.ok(at("2026-03-26"));
    site.ok(at("2026-03-26"));
    let sent = site.read("plans/sent");
    assert!(
        sent.starts_with("$HOME *|/") && sent.ends_with("/plans/out/a b;$c.json\n") && sent.lines().count() == 1,
        "{sent}"
    );
}

#[cfg(unix)]
#[test]
fn schedulers_at_once_deliver_once() {
    let site = shop();
    plan(&site, &[&["after: sh send"]]);
    // The pause keeps each delivery open while the other schedulers start.
    site.write("plans/send", "echo \"$1\" >> sent; sleep 0.5");
    let running = [(); 3].map(|()| site.command(at("2026-03-27")).stdout(Stdio::null()).spawn().unwrap());
    assert!(running.map(|mut child| child.wait().unwrap().success()).iter().all(|done| *done));
    assert_eq!(site.read("plans/sent").lines().count(), 2);
}

#[test]
fn a_watcher_delivers_what_is_loaded_while_it_runs() {
    let site = shop();
    plan(&site, &[&["cron: ~", "start: 2026-03-27", "on: load"]]);
    let mut watcher = Running::start(site.command("--defs shop schedule plans/jobs.yaml --watch --interval 1"));
    assert_says(&watcher.line(), &["delivered out/2026-03-27.json"]);
    sell(&site, "4,2026-03-30,A,x,30");
    assert_says(&watcher.line(), &["delivered out/2026-03-30.json"]);
}

#[test]
fn two_parties_never_share_a_file() {
    let site = shop();
    plan(&site, &[&["name: a", "as: A"], &["name: b", "as: B"]]);
    let (out, err) = site.exits(1, at("2026-03-26T20:00"));
    assert_says(&(out + &err), &["the job `a` writes the same files for another party"]);
    assert_eq!(files(&site).len(), 1);
}
