//! The web app and its API, over HTTP. `tests/browser` drives the pages in a browser.

use serde_json::{Value, json};

use crate::running::Server;
use crate::support::{Site, assert_says, rows};

const CASH: &str = "from=2026-03-16&to=2026-03-27&currency=EUR";
const POSTINGS: &str = "posting_id,business_date,time_slot,balance_type,origin,credit_debit,cash_account,amount";

/// Adds a user, and gives the header that speaks for it.
fn bearer(site: &Site, name: &str, party: &str) -> String {
    format!("Authorization: Bearer {}", site.ok(format!("user add {name} --as {party} --users users.json")).trim())
}

fn token(bearer: &str) -> &str {
    bearer.rsplit(' ').next().unwrap()
}

fn access_log(site: &Site) -> Vec<Value> {
    site.read("access.log").lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn the_api_gives_the_command_lines_results_and_logs_each_run() {
    let site = Site::with_samples();
    let anna = bearer(&site, "anna", "NCBADEFFXXX");
    let server = Server::start(&site, "--users users.json");
    let get = |path: &str| server.get(path, &[&anna]);
    let run = "run SCT01 --from 2026-03-16 --to 2026-03-27 --currency EUR --as NCBADEFFXXX --format";
    for format in ["json", "csv", "html"] {
        assert_eq!(
            get(&format!("/api/reports/SCT01?{CASH}&format={format}")).with(200),
            site.ok(format!("{run} {format}"))
        );
    }
    let entry = &access_log(&site)[1];
    let expected = json!(["anna", "SCT01", {"from": ["2026-03-16"], "to": ["2026-03-27"], "currency": ["EUR"]}, 1]);
    assert_eq!(json!(["user", "report", "criteria", "snapshot"].map(|key| &entry[key])), expected);

    let late = get("/api/reports/SCT01?period=2026-04&currency=EUR&format=csv");
    assert_says(late.header("tallyhouse-warning"), &["Data is missing"]);
    assert_eq!(late.header("content-disposition"), "attachment; filename=\"SCT01_2026-04-01_2026-04-30_EUR.csv\"");
    assert_says(&get("/api/reports/SCT01?from=2026-03-16&to=soon&currency=EUR").with(400), &["\"flag\": \"to\""]);
    assert_says(&get(&format!("/api/reports/SCT01?{CASH}&party=")).with(400), &["empty value"]);
    assert_says(&get(&format!("/api/reports/SCT01?{CASH}&fromat=csv")).with(400), &["fromat"]);
    assert_says(&get("/api/reports/SCT99").with(404), &["SCT99"]);
    let narrowed = get("/api/reports/SCT01/values/account?party=BAAADEX0XXX&currency=EUR&search=a02").json();
    assert_eq!(narrowed["values"], json!([{"value": "CDEEURBAAA02", "name": "BAAADEX0XXX"}]));
}

#[test]
fn a_user_reaches_nothing_of_anothers_through_any_route() {
    let site = Site::with_samples();
    let users = [("a", "CSDADEFFXXX"), ("b", "CSDBFRPPXXX")].map(|(name, party)| bearer(&site, name, party));
    let server = Server::start(&site, "--users users.json");
    let found = site.sql(
        "SELECT instruction_id, actor_reference, securities_party_bic, securities_account FROM instructions \
         WHERE csd_bic = 'CSDBFRPPXXX' AND settlement_status = 'SETT' AND match_status = 'MACH' AND settlement_type = 'NOMI' \
         AND cash_party_bic = securities_party_bic ORDER BY 1 LIMIT 1",
    );
    let [id, reference, party, account] = found[0].split(',').collect::<Vec<_>>()[..] else { panic!("{found:?}") };
    let summary = "SST02?period=2026-03&settlement-type=NOMI";
    let total_row = rows(&server.get(&format!("/api/reports/{summary}"), &[&users[1]]).json(), "volume").len();
    let runs = [
        (format!("INX02?details={id}"), account),
        (format!("INX02?details={id}&as-of=1"), account),
        (format!("INX01?reference={reference}"), account),
        (format!("INX02?securities-party={party}"), id),
        (format!("INX02?securities-account={account}"), id),
        (format!("INX02?cash-party={party}"), id),
        (format!("{summary}&behind=volume:{total_row}:total_volume"), id),
    ];
    let routes = |(run, secret): &(String, _)| {
        let page = format!("/reports/{}", run.replacen('?', "/result?", 1));
        [format!("/api/reports/{run}"), format!("{page}&format=csv"), page].map(|path| (path, *secret))
    };
    let pickers = [
        ("/api/reports/SST02/values/account".into(), account),
        ("/api/reports/INX02/values/securities-party".into(), party),
    ];
    for (path, secret) in runs.iter().flat_map(routes).chain(pickers) {
        // The owner's answer shows that the route can give what is looked for.
        assert_says(&server.get(&path, &[&users[1]]).with(200), &[secret]);
        let others = server.get(&path, &[&users[0]]);
        assert!([200, 400].contains(&others.status) && !others.text().contains(secret), "{path}: {}", others.text());
        assert!(!server.get(&path, &[]).with(401).contains(secret));
    }

    let get = |path: &str| server.get(path, &[&users[0]]);
    let own = get(&format!("/api/reports/{summary}")).json();
    assert_eq!(own, site.json("run SST02 --period 2026-03 --settlement-type NOMI --as CSDADEFFXXX"));
    let behind =
        get(&format!("/api/reports/{summary}&behind=volume:{}:total_volume", rows(&own, "volume").len())).json();
    assert!(!rows(&behind, "list").is_empty() && !behind.to_string().contains(account));
    for path in ["/api/reports/SST02", "/reports/SST02/result", "/api/reports/SST02/values/account"] {
        get(&format!("{path}?period=2026-03&settlement-type=NOMI&as=CSDBFRPPXXX")).with(403);
    }
    for path in ["/api/reports/SCT01", "/reports/SCT01", "/reports/SCT01/result", "/api/reports/SCT01/values/account"] {
        get(&format!("{path}?{CASH}")).with(403);
    }
    for catalogue in ["/", "/api/reports"].map(|path| get(path).with(200)) {
        assert!(catalogue.contains("SST02") && !catalogue.contains("SCT01"));
    }
    let unknown = |value: &str| get(&format!("/api/reports/INX02?details={value}")).with(400).replace(value, "");
    assert_eq!(unknown(id), unknown("NO-SUCH-ID"));
}

#[test]
fn a_token_signs_in_until_its_user_is_removed_and_is_written_nowhere() {
    let site = Site::with_samples();
    let anna = bearer(&site, "anna", "NCBADEFFXXX");
    let server = Server::start(&site, "--users users.json");
    let sign_in = |token: &str, headers: &[&str]| {
        server.send("POST", "/sign-in", headers, &format!("token={token}&next=/reports/SCT01"))
    };
    let stored: Value = serde_json::from_str(&site.read("users.json")).unwrap();
    for wrong in ["", "tally_0", stored[0]["token_sha256"].as_str().unwrap()] {
        assert_eq!(server.get("/api/reports", &[&format!("Authorization: Bearer {wrong}")]).status, 401);
        assert_says(&sign_in(wrong, &[]).with(401), &["not valid"]);
    }
    server.get(&format!("/api/reports?token={}", token(&anna)), &[]).with(401);
    server.get(&format!("/api/reports/SCT01?token={}", token(&anna)), &[&anna]).with(400);
    sign_in(token(&anna), &["Origin: http://other.invalid"]).with(403);
    sign_in(&"x".repeat(33_000), &[]).with(413);

    let replies = [sign_in(token(&anna), &[]), sign_in(token(&anna), &["X-Forwarded-Proto: https"])];
    assert_eq!(replies[0].header("location"), "/reports/SCT01");
    assert_says(replies[1].header("set-cookie"), &["HttpOnly", "SameSite=Lax", "Secure"]);
    let [first, second] =
        replies.map(|reply| format!("Cookie: {}", reply.header("set-cookie").split(';').next().unwrap()));
    assert_says(&server.get("/", &[&first]).with(200), &["anna", "NCBADEFFXXX"]);
    server.send("POST", "/sign-out", &[&first], "").with(303);
    assert_eq!([&first, &second].map(|cookie| server.get("/", &[cookie]).status), [401, 200]);
    for text in
        [site.read("users.json"), site.read("access.log"), site.ok("user list --users users.json"), second.clone()]
    {
        assert!(!text.contains(token(&anna)), "{text}");
    }

    site.ok("user remove anna --users users.json");
    let again = bearer(&site, "anna", "NCBBFRPPXXX");
    assert_eq!([&anna, &second, &again].map(|header| server.get("/", &[header]).status), [401, 401, 200]);
    site.write("users.json", site.read("users.json").replace("\"party\"", "\"prty\""));
    assert!(!server.get("/", &[&again]).with(500).contains("users.json"));
}

#[test]
fn users_are_added_with_a_scope_and_only_once() {
    let site = Site::new();
    site.load("parties.csv", "parent_bic,party_bic,party_type\nOPERDEF0XXX,NCBADEFFXXX,NCB\n");
    let (out, err) = site.exits(0, "user add anna --as NCBADEFF --users users.json");
    assert!(out.len() == 71 && out.starts_with("tally_") && err.is_empty(), "{out}{err}");
    site.ok("user add olga --operator --users users.json");
    assert_says(&site.refused("user add anna --operator --users users.json"), &["already a user anna"]);
    assert_says(&site.refused("user add bert --users users.json"), &["--as"]);
    assert_says(&site.refused("user add bert --as NCBXDEFFXXX --users users.json"), &["NCBXDEFFXXX"]);
    assert_says(&site.refused("user remove ana --users users.json"), &["did you mean anna?"]);
    assert_says(&site.ok("user list --users users.json"), &["anna\tNCBADEFF\t", "olga\tall data\t"]);
    assert_says(&site.failed("serve --listen 127.0.0.1:0 --users missing.json"), &["missing.json"]);
}

#[test]
fn pages_escape_data_and_their_links_keep_to_their_snapshot() {
    let site = Site::with_samples();
    let server = Server::start(&site, "");
    let get = |path: &str| server.get(path, &[]);
    let postings = |numbers: std::ops::Range<u32>| {
        let lines = numbers
            .map(|number| format!("<i>{number:03},2026-04-07,RT1,DELIVERABLE,INSTRUCTION,DBIT,CDEEURBAAA01,1\n"));
        site.load("cash_postings.csv", format!("{POSTINGS}\n{}", lines.collect::<String>()));
    };
    postings(1..131);
    let sent = get("/reports/SCT05/result?from=2026-04-07&to=2026-04-07&currency=EUR&party=&account=");
    let address = sent.header("location");
    assert_eq!(address, "/reports/SCT05/result?from=2026-04-07&to=2026-04-07&currency=EUR");
    let summary = get(address);
    assert_says(summary.header("content-security-policy"), &["default-src 'none'", "script-src 'self';"]);

    postings(0..1);
    assert_says(&get(address).with(200), &[">131</a>"]);
    let first = get(&summary.link("debit_rt1_volume"));
    assert_says(&first.with(200), &["Rows behind the figure 130 (", "130 rows", "&lt;i&gt;001", "The latest is 3"]);
    let second = get(&first.link("page=2")).with(200);
    assert!(
        second.contains("101–130 of")
            && second.contains("&lt;i&gt;101")
            && !second.contains("&lt;i&gt;100")
            && !second.contains("<i>")
    );
    assert_eq!(get(&first.link("format=csv")).with(200).lines().count(), 131);

    let long = get("/api/reports/INX09").with(200);
    assert!(
        long.len() > 1 << 16 && long == site.ok("run INX09 --format json"),
        "a download of several chunks is whole"
    );

    let wrong = get("/reports/SCT05/result?from=2026-04-07&currency=%22%3E%3Ci%3E").with(400);
    assert!(wrong.contains("Period (from) needs Period (to).") && !wrong.contains("<i>"), "{wrong}");
}

#[test]
fn a_server_keeps_to_its_host_its_limits_and_its_secrets() {
    let site = Site::with_samples();
    let server = Server::start(&site, "--max-rows 5");
    let get = |path: &str| server.get(path, &[]);
    assert_eq!(
        ["other.invalid", "localhost:1"].map(|host| server.get("/api/reports", &[&format!("Host: {host}")]).status),
        [403, 200]
    );
    get(&format!("/api/reports/INX02?details={}", "x".repeat(17_000))).with(414);
    for too_many in ["", "?limit=6", "?limit=5&page=2"] {
        assert_says(&get(&format!("/api/reports/INX09{too_many}")).with(400), &["sends 5 at most"]);
    }
    assert_eq!(
        rows(&get("/api/reports/INX09?limit=2&page=2").json(), "list"),
        &rows(&site.json("run INX09 --limit 4"), "list")[2..]
    );
    get("/api/reports/INX09?limit=2&page=0").with(400);
    assert_says(
        &Server::start(&site, "--timeout 0").get("/api/reports/INX09?limit=1", &[]).with(504),
        &["was stopped"],
    );

    site.write("warehouse/snapshots/0000000001.json", "damaged");
    assert!(!get("/reports/INX09/result").with(500).contains("warehouse"));
    assert_says(access_log(&site).last().unwrap()["cause"].as_str().unwrap(), &["0000000001.json"]);
}

#[test]
fn a_charts_bars_are_its_tables_figures() {
    let site = Site::with_samples();
    let run = "run SCT05 --period 2026-03 --currency EUR";
    let result = site.json(run);
    let total = rows(&result, "main").last().unwrap();
    let page = site.ok(format!("{run} --format html"));
    assert_says(&page, &[&format!("<title>1st NTS cycle, Credit: {}</title>", total["credit_nts1_volume"])]);
    assert_eq!(page.matches("<rect").count(), 2 * 6 * 2);
    let compared = "run SCT04 --period1 2026-W12 --period2 2026-W13 --currency EUR --format html";
    assert_says(&site.ok(compared), &["<title>Credit, Period 2: "]);
    assert!(!site.ok(format!("{compared} --table period1")).contains("<svg"));

    site.write("own/pack.yaml", "extends: t2s");
    let chart = |column| {
        site.write("own/reports/r1.yaml", format!("like: SCT01\ncharts:\n  - {{title: T, series: {{A: {column}}}}}"))
    };
    let run = "--defs own run R1 --period 2026-03 --currency EUR";
    let result = chart("debit_volume").json(run);
    let row = rows(&result, "main").iter().find(|row| row["transaction_sub_category"] == "STND").unwrap();
    assert_says(
        &site.ok(format!("{run} --format html")),
        &[&format!("<title>DVP STND, A: {}</title>", row["debit_volume"])],
    );
    chart("debit_volme");
    assert_says(&site.failed("--defs own check"), &["r1.yaml:3", "did you mean debit_volume?"]);
}

#[test]
fn a_statement_is_paged_and_its_links_keep_a_criterion_given_as_all() {
    let site = Site::new();
    site.write("books/pack.yaml", "title: Books");
    site.write(
        "books/tables/entries.yaml",
        "columns: {id: {type: integer}, account: {}, amount: {type: integer}}\nkey: [id]",
    );
    site.write(
        "books/reports/r.yaml",
        "title: Ledger\nfrom: entries\ncriteria: [account: {all: ALL, default: B}]\n\
         statement: {id: entry, columns: [id, amount], order: [id], totals: [amount], groups: {account: {header: 'Account {account}'}}}",
    );
    let lines: String = (1..=1200).map(|id| format!("{id},<A>,2\n")).collect();
    site.write("entries.csv", format!("id,account,amount\n{lines}0,B,1\n")).ok("--defs books load entries.csv");
    let server = Server::start(&site, "--defs books");
    let first = server.get("/reports/R/result?account=ALL", &[]);
    assert!(first.with(200).contains(">999<") && !first.text().contains(">1,000</td>"));
    let second = server.get(&first.link("page=2"), &[]).with(200);
    assert_says(&second, &["Account &lt;A&gt; (continued)", ">1,000</td>", ">2,400<", "Account B", ">2,401<"]);
    assert!(!second.contains(">999<") && !second.contains("<A>") && !second.contains("format=records"));
}
