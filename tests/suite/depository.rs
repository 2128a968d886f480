//! The depository pack. Expected figures are worked out from the sample files, without the engine.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;

use crate::support::{Site, assert_says, project, rows};

fn site() -> Site {
    let site = Site::new();
    site.ok(["load", &project("sample-data/depository")]);
    site
}

fn sample(name: &str) -> String {
    fs::read_to_string(project(&format!("sample-data/depository/{name}"))).unwrap()
}

fn record_types(file: &str) -> String {
    file.lines().map(|line| &line[1..2]).collect()
}

fn only_file(site: &Site, folder: &str) -> (String, Vec<u8>) {
    let files: Vec<_> = fs::read_dir(site.path(folder)).unwrap().map(Result::unwrap).collect();
    assert_eq!(files.len(), 1);
    (files[0].file_name().into_string().unwrap(), fs::read(files[0].path()).unwrap())
}

#[test]
fn dpc9_prints_the_lines_that_its_rules_ask_for() {
    let file = site().ok("run DPC9 --period 2026-03 --as 12345 --format records");
    let (body, trailer) = file.trim_end().rsplit_once('\n').unwrap();
    // 1,000 reported in January and 150 bought in February open March at 1,150.
    let expected = "\
01~12345~1201234500000011~01-03-2026~31-03-2026
02~INEZZ1A01018~SAMPLE TEXTILES LTD - EQUITY SHARES~~0~EQ
03~01-03-2026~Opening Balance~~~1150.000
04~03-03-2026~ON-MARKET SALE~D~200.000~950.000~1110002026041~~71001~DIS0000117
04~12-03-2026~BONUS ISSUE~C~475.000~1425.000~~~71004~
05~31-03-2026~Closing Balance~~~1425.000
06~12-09-2026~L~Lockin~475.000
02~INEZZ1A04012~SAMPLE TEXTILES LTD - 8% PREFERENCE SHARES~~0~PREF
06~19-03-2026~R~Remat Pending~60.000
03~01-03-2026~Opening Balance~~~60.000
04~19-03-2026~REMATERIALISATION~D~60.000~0.000~~~71006~
05~31-03-2026~Closing Balance~~~0.000
02~INFZZ3K01012~EXAMPLE MUTUAL FUND - FUND UNITS~~0~MF
03~01-03-2026~Opening Balance~~~0.000
04~09-03-2026~UNITS ALLOTTED~C~120.455~120.455~~~71003~
04~31-03-2026~UNITS REDEEMED~D~20.005~100.450~~~71008~
05~31-03-2026~Closing Balance~~~100.450
07~INEZZ1A01018~SAMPLE TEXTILES LTD - EQUITY SHARES~1425.000~0.000~300.000~650.000~475.000~0.000~0.000~0.000~0.000~~~0~EQ~305448.750
07~INEZZ1A04012~SAMPLE TEXTILES LTD - 8% PREFERENCE SHARES~0.000~0.000~0.000~0.000~0.000~0.000~0.000~0.000~0.000~~~0~PREF~0.000
07~INFZZ3K01012~EXAMPLE MUTUAL FUND - FUND UNITS~100.450~0.000~0.000~100.450~0.000~0.000~0.000~0.000~0.000~~~0~MF~4588.446
01~12345~1201234500000026~01-03-2026~31-03-2026
01~12345~1201234500000030~01-03-2026~31-03-2026
02~IN00ZZ260019~SAMPLE GOVERNMENT LOAN - 7.10% 2034~~0~GSEC
03~01-03-2026~Opening Balance~~~5000.000
05~31-03-2026~Closing Balance~~~5000.000
02~INEZZ2B01014~SPECIMEN STEEL LTD - EQUITY SHARES~~1~EQ
06~25-03-2026~D~Demat Pending~250.000
02~INFZZ3K01012~EXAMPLE MUTUAL FUND - FUND UNITS~~0~MF
06~27-03-2026~M~Destat Pending~0.000
07~IN00ZZ260019~SAMPLE GOVERNMENT LOAN - 7.10% 2034~5000.000~1000.000~0.000~4000.000~0.000~0.000~0.000~0.000~0.000~010~~0~GSEC~506000.000
";
    assert_eq!(&body[..expected.len()], expected);
    // The clearing member has one holding for each settlement, and the other participant's account is absent.
    assert_eq!(record_types(&body[expected.len()..]), "1234445234577");
    assert!(trailer.starts_with("08~0~31032026~"), "{trailer}");
}

#[test]
fn dpc9_selects_accounts_and_names_its_file() {
    let site = site();
    let types = |criteria: &str| record_types(&site.ok(format!("run DPC9 {criteria} --format records")));
    assert_eq!(types("--period 2026-03 --settlement-id 1110002026052"), "1234578");
    assert_eq!(types("--period 2026-03 --isin INEZZ2B01014 --customer-type corporate"), "1234578");
    assert_eq!(types("--period 2025"), "111118");

    site.ok("run DPC9 --period 2026-03 --bo 1201234500000026 --format records -o one/");
    let (name, _) = only_file(&site, "one");
    assert!(name.starts_with("08DPC9U.1201234500000026") && name.len() == 8 + 16 + 14, "{name}");
    site.ok("run DPC9 --period 2026-03 --bo-category regular --format records -o all/");
    assert_eq!(only_file(&site, "all").0, "08DPC9U.1");
    site.refused("run DPC9 --period 2026-03 --bo 1206789000000018 --as 12345");
}

#[test]
fn dpc9_closes_at_its_opening_balance_plus_its_movements() {
    let mut random = fastrand::Rng::with_seed(9);
    let mut csv = "transaction_date,transaction_id,bo_id,isin,credit_debit,quantity\n".to_string();
    // In thousandths: what came before March, and what moved in it.
    let mut model: BTreeMap<(String, String), (i64, i64)> = BTreeMap::new();
    for id in 0..300 {
        let account = random.choice(["1201234500000011", "1201234500000026", "1206789000000018"]).unwrap();
        let isin = random.choice(["INEZZ1A01018", "INEZZ2B01014", "INFZZ3K01012"]).unwrap();
        let (month, day) = random.choice([(2, 28), (3, 1), (3, 17), (3, 31), (4, 1)]).unwrap();
        let (units, (side, sign)) = (random.i64(1..900_000), random.choice([("C", 1), ("C", 1), ("D", -1)]).unwrap());
        writeln!(csv, "2026-{month:02}-{day:02},{id},{account},{isin},{side},{}.{:03}", units / 1000, units % 1000)
            .unwrap();
        let (before, moved) = model.entry((account.into(), isin.into())).or_default();
        *before += if month < 3 { sign * units } else { 0 };
        *moved += if month == 3 { sign * units } else { 0 };
    }
    let site = Site::new();
    site.load("bo_accounts.csv", sample("bo_accounts.csv")).load("bo_transactions.csv", csv);

    let result = site.json("run DPC9 --period 2026-03");
    let (mut running, mut closed, mut held) = (0, 0, 0);
    for row in rows(&result, "statement") {
        let text = |column: &str| row[column].as_str().unwrap().to_string();
        let units = |column: &str| text(column).replace('.', "").parse::<i64>().unwrap();
        let expected = || model[&(text("bo_id"), text("isin"))];
        match text("band").as_str() {
            "transaction.opening" => running = expected().0,
            "transaction" => {
                running += if text("credit_debit") == "C" { units("quantity") } else { -units("quantity") }
            }
            "transaction.closing" => {
                assert_eq!(running, expected().0 + expected().1);
                closed += 1;
            }
            "holding" => {
                assert_eq!(units("current_balance"), expected().0 + expected().1);
                held += 1;
                continue;
            }
            _ => continue,
        }
        assert_eq!(units("balance"), running, "{row}");
    }
    assert_eq!((closed, held), (9, 9));
}

#[test]
fn dpc9_warns_when_the_reported_balance_differs() {
    let site = site();
    assert_eq!(site.json("run DPC9 --period 2026-03")["warnings"], serde_json::json!([]));
    let late =
        "balance_date,bo_id,isin,settlement_id,current_balance\n2026-03-31,1201234500000011,INEZZ1A01018,0,1400\n";
    site.load("bo_balances.csv", late);
    assert_says(
        &site.ok("run DPC9 --period 2026-03"),
        &["Warning", "1201234500000011, INEZZ1A01018 is 1,425.000", "1,400.000"],
    );
}

#[test]
fn the_masters_come_back_byte_for_byte() {
    let site = site();
    for (report, more) in [("CD03", "--dp-id 00012345"), ("CD07", "")] {
        site.ok(format!("run {report} {more} --prepared-at 2026-03-31T19:00 --format records -o {report}/"));
        let (name, bytes) = only_file(&site, report);
        assert_eq!(String::from_utf8(bytes).unwrap(), sample(&name));
    }
    assert_says(&site.refused("run CD03 --format records"), &["dp-id"]);
}

#[test]
fn an_incremental_master_replaces_its_rows_and_comes_back_alone() {
    let site = site();
    for (report, more, old, new) in [("CD03", "--dp-id 00012345", "214.35", "220.10"), ("CD07", "", "103000", "113000")]
    {
        let full = sample(&format!("{report}_new.20260331190000.csv"));
        let lines: Vec<&str> = full.lines().collect();
        let header = format!("01,{},I,20260401000000,20260401,190000,1", more.trim_start_matches("--dp-id "));
        let incremental = format!("{}\n{header}\n{}\n{}\n", lines[0], lines[2], lines[3].replace(old, new));
        site.write(&format!("{report}_short.csv"), incremental.replace("190000,1\n", "190000,2\n"));
        site.failed(format!("load {report}_short.csv"));
        site.load(&format!("{report}_new.csv"), &incremental);

        let run = format!("run {report} {more} --prepared-at 2026-04-01T19:00 --format records");
        assert_eq!(site.ok(format!("{run} --since 2026-04-01T00:00")), incremental);
        let merged = site.ok(run);
        assert_eq!(merged.lines().count(), lines.len());
        assert!(merged.lines().last().unwrap().contains(new));
    }
}

#[test]
fn the_queries_take_percent_for_all() {
    let site = site();
    let quantities = |run: &str| {
        let result = site.json(format!("run {run}"));
        rows(&result, "list").iter().map(|row| row["quantity"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(
        quantities("QRY0009 --period 2026-03 --transaction-type % --account % --isin %"),
        "1500 1500 500 500 240 40 40"
    );
    assert_eq!(quantities("QRY0009 --period 2026-03 --transaction-type 01 --as 0000000101"), "1500 40");
    assert_eq!(quantities("QRY0009 --from 2026-03-05 --to 2026-03-25 --transaction-type 01000101"), "40");
    assert_eq!(quantities("QRY0010"), "1000 500 2600 40");
    assert_eq!(quantities("QRY0010 --account 0002000015 --isin % --balance-type pled"), "500");
    assert_eq!(quantities("QRY0010 --account 0002000015 --as 0000000202"), "");
}

#[test]
fn the_queries_write_legacy_and_csv_files_in_greek() {
    let site = site();
    let file = |run: &str| {
        let output = site.output(format!("run {run} --format records"));
        assert!(output.status.success());
        encoding_rs::ISO_8859_7.decode(&output.stdout).0.into_owned()
    };
    let balance = "0000000101000000000100010000170002000015ΔΕΙΓΜΑ ΑΛΦΑ    GRSZZ1003005PLED11032026000000000000500 \r\n";
    assert_eq!((file("QRY0010 --balance-type PLED").as_str(), balance.chars().count()), (balance, 95 + 2));
    let bookings = file("QRY0009 --period 2026-03");
    assert_eq!(bookings.lines().map(|line| line.chars().count()).collect::<Vec<_>>(), [211; 7]);
    assert!(bookings.contains("000318000000000000240000000000061250 \r\n"), "{bookings}");

    let names = "ParticipantId;SN;InvestorCode;SafekeepingAccount;InvestorAbbreviation;SecurityCode;BalanceType;SettlementDate;Quantity\r\n";
    let line = "0000000101;1;0001000017;0002000015;ΔΕΙΓΜΑ ΑΛΦΑ;GRSZZ1003005;PLED;11032026;500\r\n";
    assert_eq!(file("QRY0010 --balance-type PLED --layout csv"), format!("{names}{line}"));
    assert_eq!(file("QRY0010 --balance-type NONE --layout csv"), names);
    assert_eq!(file("QRY0010 --balance-type NONE"), "");
}
