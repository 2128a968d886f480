//! The county-tax pack. Expected figures are worked out from the sample files, without the engine.

use std::fs;

use crate::support::{Site, assert_says, band_lines, project};

fn site() -> Site {
    let site = Site::new();
    site.ok(["load", &project("sample-data/county-tax")]);
    site
}

#[test]
fn dfb011_nets_values_and_charges_and_switches_its_sections() {
    let site = site();
    let roll = site.json("run DFB011 --tax-year 2025");
    // 1,620.40 less 120.00 of yield tax plus 128.00 of specials, of which 814.20 is paid.
    assert_eq!(band_lines(&roll, "parcel", "net_market_value net_tax unpaid")[0], "135000 1628.40 814.20");
    assert_eq!(
        band_lines(&roll, "parcel.total", "record_count market_value net_market_value net_tax"),
        ["5 1685000 1575000 13096.90"]
    );
    assert_eq!(band_lines(&roll, "delinquent", "parcel delinquent_year unpaid"), ["RP00100001001A 2024 1555.20"]);
    let counts = |roll| ["special", "value", "transaction"].map(|band| band_lines(roll, band, "parcel").len());
    assert_eq!(counts(&roll), [4, 0, 0]);
    assert_eq!(counts(&site.json("run DFB011 --tax-year 2025 --transactions y --breakdown y")), [4, 8, 9]);
}

#[test]
fn dfb011_sorts_and_selects_by_name() {
    let site = site();
    let names = |criteria: &[&str]| {
        let args: Vec<String> =
            ["run", "DFB011", "--tax-year", "2025"].iter().chain(criteria).map(|arg| arg.to_string()).collect();
        band_lines(&site.json(args), "parcel", "owner_name")
    };
    assert_eq!(names(&["--name", "stone"]), ["STONE, JACK A.", "STONE, MARY", "STONEHOUSE, R."]);
    assert_eq!(names(&["--name", "STONE,", "--ownership-code", "farm"]), ["STONE, MARY"]);
    assert_eq!(
        names(&["--exact-name", "STONE, JACK A.", "--name", "B", "--sort", "name"]),
        ["BIRCH CREEK RANCH", "STONE, JACK A."]
    );
    assert!(names(&["--name", "%"]).is_empty());
    let by_owner = site.json("run DFB011 --tax-year 2025 --sort ownership-name");
    assert_eq!(
        band_lines(&by_owner, "ownership_code.footer", "ownership_code record_count net_tax"),
        ["FARM 3 2128.00", "TIMBER 2 10968.90"]
    );
}

#[test]
fn dfb021_subtotals_follow_the_sort_and_net_the_cash() {
    let site = site();
    let by_batch = site.json("run DFB021 --period 2026-03 --sort B");
    assert_eq!(
        band_lines(&by_batch, "transaction.footer", "batch transaction_number total")[..2],
        ["41 1 2769.29", "41 2 4858.93"]
    );
    assert_eq!(
        band_lines(&by_batch, "batch.footer", "batch total"),
        ["41 7628.22", "42 1085.33", "43 -549.33", "44 -36.00", "43 600.00"]
    );
    assert_eq!(
        band_lines(&by_batch, "kind.footer", "kind total"),
        ["PAID 8713.55", "REVERSED -549.33", "ERROR -36.00", "CANCELLED 600.00"]
    );
    assert_eq!(band_lines(&by_batch, "effect.footer", "record_count total"), ["7 8128.22", "1 600.00"]);
    assert!(band_lines(&by_batch, "parcel.footer", "total").is_empty());

    let paid = site.json("run DFB021 --period 2026-03 --include P --batch 41");
    assert_eq!(band_lines(&paid, "parcel.footer", "parcel tax"), ["RP00100001001A 2304.20", "RP00200004010A 4670.25"]);
    assert_eq!(
        band_lines(&site.json("run DFB021 --period 2026-03 --include C"), "entry", "kind"),
        ["REVERSED", "ERROR", "CANCELLED"]
    );
    assert_says(&site.ok("run DFB021 --period 2020"), &["Nothing matches"]);
}

#[test]
fn dfq503_and_pvb050_count_their_lines() {
    let site = site();
    let incomplete = site.json("run DFQ503");
    assert_eq!(
        band_lines(&incomplete, "parcel", "parcel tax_year"),
        ["RP00300002007A 2025", "RP00300002008A 2025", "RP00300002008A 2026"]
    );
    assert_eq!(band_lines(&incomplete, "parcel.total", "record_count acres gross_tax"), ["3 165.250 4920.00"]);

    // The sixth change is on 31 March in the county, and on 1 April in UTC.
    let changes = site.json("run PVB050 --thru 2026-03-31");
    assert_eq!(band_lines(&changes, "change", "transaction_date transaction_time")[5], "2026-03-31 18:20:37");
    assert_eq!(band_lines(&changes, "error", "transaction_key"), ["3"]);
    assert_says(&site.ok("run PVB050 --thru 2026-03-31 --property-type RP"), &["Line count: 5; error count: 1"]);
}

#[test]
fn the_roll_comes_back_byte_for_byte() {
    let site = site();
    site.ok("run TAXROLL --format records -o out/");
    let original = fs::read(project("sample-data/county-tax/taxroll.txt")).unwrap();
    assert_eq!(original.len(), 4 * 361);
    assert!(fs::read(site.path("out/TAXROLL.TXT")).unwrap() == original);
    assert_says(&site.ok("run TAXROLL --name pe --format csv"), &["00000088,R,984.00,492.00,Y,N,PEÑA RANCH LLC"]);
    assert_says(&site.refused("run TAXROLL --format records --limit 1"), &["--limit"]);
}

#[test]
fn taxbill_applies_changes_and_millage() {
    let site = site();
    let bills = site.json("run TAXBILL");
    let expected = [
        // The later of two new values, 120,000, at R1.
        "101-01-01 300.00 243.60 210.00 753.60 0.00",
        // 185,500 at 2.75, 2.47 + 0.060 and 2.04 + 0.037: 510.125 and 469.315 round up.
        "101-01-02 510.13 469.32 385.28 1364.73 120.50",
        "101-02-01 1862.40 172.80 220.80 2256.00 0.00",
        // Now B3 and 430,000, with 0.075 + 0.048 more for the city.
        "101-02-02 958.90 825.60 1102.09 2886.59 0.00",
        "102-01-01 8519.50 7265.50 8219.75 24004.75 525.75",
        "102-01-02 - - - - 0.00",
        "102-01-03 2.50 2.03 1.75 6.28 -15.00",
    ];
    assert_eq!(
        band_lines(&bills, "property", "location county_tax school_tax city_tax total_due past_due")[..7],
        expected
    );
    assert_eq!(
        band_lines(&bills, "property", "owner_name address")[4],
        "SPECIMEN MILLS INC 10 DEPOT RD, EXAMPLE CO 80999"
    );
    assert_eq!(band_lines(&bills, "overdue", "location owed_to"), ["101-01-02 county", "102-01-01 county, school"]);
    assert_eq!(
        band_lines(&bills, "property.total", "record_count unbilled county_tax school_tax city_tax total_due"),
        ["25 1 23159.48 18381.60 18316.93 59858.01"]
    );
    let errors = site.ok("run TAXERR --format csv");
    assert_says(
        &errors,
        &["102-01-02,Not billed", "102-01-03,Not applied: unknown", "109-09-09,Not applied: the master"],
    );
    assert_eq!(errors.lines().count(), 4);
}

#[test]
fn each_page_of_taxbill_totals_its_own_rows() {
    let site = site();
    // The last figure but one on a line is the total due.
    let due = |line: &str| line.split_whitespace().nth_back(1).unwrap().replace([',', '.'], "").parse::<i64>().unwrap();
    for length in [21, 30, 66] {
        let text = site.ok(format!("run TAXBILL --page-length {length}"));
        let pages: Vec<&str> = text.split('\x0c').collect();
        let (last, pages) = pages.split_last().unwrap();
        let mut sum = 0;
        for page in pages {
            assert_eq!(page.lines().count(), length, "{page}");
            let rows = page.lines().filter(|line| line.starts_with("10") && !line.starts_with("102-01-02"));
            let total = page.lines().find(|line| line.starts_with("Page total")).map_or(0, due);
            assert_eq!(rows.map(due).sum::<i64>(), total, "{page}");
            sum += total;
        }
        assert_eq!(sum, 5_985_801);
        assert!(last.contains("Grand totals") && last.contains("59,858.01") && !last.contains("Location"), "{last}");
    }
}
