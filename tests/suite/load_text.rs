//! Delimited text as people save it gives the rows of the clean extract, or a message.

use crate::ledger::{HEADER, Ledger, ROWS, clean, spelled};
use crate::support::assert_says;

fn each_line(text: &str, change: impl Fn(&str) -> String) -> String {
    text.lines().map(|line| change(line) + "\n").collect()
}

#[test]
fn the_clean_extract_is_stored_exactly() {
    let rows = Ledger::new().sql("SELECT * FROM entries ORDER BY id");
    assert_eq!(rows, ROWS.map(|row| row.join(",").replace(".25+", ".250+")));
}

#[test]
fn encodings_and_line_ends() {
    let (ledger, text) = (Ledger::new(), clean());
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{text}");
    let files = [
        ("marked", marked.clone().into_bytes()),
        ("utf16le", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("utf16be", utf16(&marked, u16::to_be_bytes)),
        ("utf16bare", utf16(&text, u16::to_le_bytes)),
        ("western", encoding_rs::WINDOWS_1252.encode(&text).0.into()),
        ("cr", text.replace('\n', "\r").into()),
        ("mixed", text.replacen('\n', "\r\n", 2).trim_end().into()),
        ("dos", format!("{text}\u{1a}").into()),
    ];
    assert_says(&ledger.reads_as_clean(&files, ""), &["(UTF-16LE)", "(windows-1252)"]);
    ledger.reads_as_clean(&[("mac", encoding_rs::MACINTOSH.encode(&text).0)], "--encoding macintosh");
}

#[test]
fn other_code_pages_are_not_taken_for_western() {
    let with = |encoding: &'static encoding_rs::Encoding, name| {
        encoding.encode(&clean().replace("Müller & Söhne", name)).0.into_owned()
    };
    let cases = [
        ("greek", with(encoding_rs::WINDOWS_1253, "Τράπεζα"), ":2: the file's encoding is neither"),
        ("polish", with(encoding_rs::WINDOWS_1250, "Wrocław"), ":2: the file's encoding is neither"),
        (
            "stray",
            [clean().as_bytes(), b"7,2026-04-03,,,1,,,\xe9\n"].concat(),
            ":5: the file's encoding seemed to be UTF-8",
        ),
    ];
    assert_says(&Ledger::empty().refuses(&cases, ""), &["--encoding"]);
}

#[test]
fn separators_headers_and_padding() {
    let text = clean();
    let files = [
        ("semicolons", spelled(";", &[])),
        ("tabs", spelled("\t", &[])),
        ("bars", spelled("|", &[])),
        ("announced", format!("sep=~\n{}", spelled("~", &[]))),
        ("titled", format!("Entries, \"final\"\nExported,2026-04-04\n\n{text}")),
        ("details", format!("Report,Entries,Day,2026-04-04,By,Desk 7\n{text}")),
        ("gaps", text.replace('\n', "\n,,,\n \n")),
        ("trailing", text.replace('\n', ",,\n")),
        ("trailing_rows", text.replace('\n', ",\n").replacen(",\n", "\n", 1)),
        ("joined", text.replace("0006", &format!("{HEADER}\n0006"))),
        ("reversed", each_line(&text, |line| line.rsplit(',').collect::<Vec<_>>().join(","))),
        ("labels", text.replace(HEADER, "Entry number,BOOKING DAY,Zeitpunkt,Side ,Amount,UNITS,Is-Final,note")),
        ("padded", spelled(" ,\u{a0} ", &[])),
        ("quoted", each_line(&text, |line| format!("\"{}\"", line.replace(',', "\", \"")))),
        ("formulas", spelled(",", &[("id", ["=\"0004\"", "\"=\"\"0005\"\"\"", "0006"])])),
        ("lower", spelled(",", &[("side", ["dbit", "Crdt", ""]), ("is_final", ["Y", "n", ""])])),
        ("words", spelled(",", &[("side", ["Debit", "credit", ""]), ("is_final", ["yes", "NO", ""])])),
        ("letters", spelled(",", &[("is_final", ["T", "F", ""])])),
        ("bits", spelled(",", &[("is_final", ["1", "0", ""])])),
    ];
    let summary = Ledger::new().reads_as_clean(&files, "");
    assert_says(&summary, &["(semicolons)", "(header on line 4)"]);
    assert!(!summary.contains("warning"), "{summary}");
}

#[test]
fn numbers_dates_and_timestamps() {
    let amounts = |values| spelled(";", &[("amount", values)]);
    let dates = |day: [&'static str; 2], at: [&'static str; 2]| {
        spelled(";", &[("day", [day[0], day[1], day[1]]), ("at", [at[0], at[1], ""])])
    };
    let files = [
        // The amounts are the evidence for the units.
        ("german", spelled(";", &[("amount", ["1.234,56", "-0,3", "1.000.000"]), ("units", ["1.200", "7", ""])])),
        ("english", spelled(";", &[("amount", ["1,234.56", "(0.30)", "1,000,000"]), ("units", ["1,200", "7.0", ""])])),
        ("french", amounts(["1 234,56", "\u{2212}0,30", "1\u{202f}000\u{202f}000"])),
        ("swiss", amounts(["1'234.56", "0.30-", "1’000’000.00"])),
        ("dots", dates(["31.03.2026", "03.04.2026"], ["31.03.2026 18:00:05,25", "2.4.2026 23:30"])),
        ("slashes", dates(["31/03/2026", "03/04/2026"], ["31/03/2026 16:00:05.250 UTC", "02/04/2026 21:30Z"])),
        ("american", dates(["3/31/2026", "4/3/2026"], ["3/31/2026 6:00:05.25 PM", "4/2/2026 11:30 PM"])),
        ("compact", dates(["20260331", "20260403"], ["20260331T180005.25+0200", "20260402233000"])),
        ("named", dates(["31-Mar-2026", "03-APR-2026"], ["31-Mar-2026 18:00:05.25", "2 April 2026 23:30 CEST"])),
        (
            "midnight",
            dates(["2026-03-31 00:00:00", "2026-04-03T00:00"], ["2026-03-31 18:00:05,25", "2026-04-03 03:00+05:30"]),
        ),
    ];
    assert_says(&Ledger::new().reads_as_clean(&files, ""), &["decimal comma", "day-first dates", "month-first dates"]);
}

#[test]
fn what_stays_ambiguous_is_refused_until_a_flag_settles_it() {
    let ledger = Ledger::empty();
    let cases = [
        ("date", "id,day,amount\n1,03/04/2026,5\n", ":2: day: \"03/04/2026\" is ambiguous"),
        ("comma", "id,day,amount\n2,2026-04-03,\"1,230\"\n", ":2: amount: \"1,230\" is ambiguous"),
        ("point", "id;day;amount\n3;2026-04-03;1.230\n", ":2: amount: \"1.230\" is ambiguous"),
    ];
    assert_says(&ledger.refuses(&cases, ""), &["--dates day-first", "--decimal comma"]);
    ledger.load("entries_date entries_comma entries_point --dates month-first --decimal comma");
    ledger.site.write("entries_clean", "id,day,amount\n4,03.04.2026,1.230\n");
    ledger.load("entries_clean");
    let expected = ["1,2026-03-04,5.00", "2,2026-04-03,1.23", "3,2026-04-03,1230.00", "4,2026-04-03,1.23"];
    assert_eq!(ledger.sql("SELECT id, day, amount FROM entries ORDER BY id"), expected);
}

#[test]
fn evidence_counts_however_late_it_comes() {
    let (ledger, padding) = (Ledger::empty(), "x".repeat(1000));
    let early: String = (0..2500).map(|id| format!("{id};3/4/2026;1.250;{padding}\n")).collect();
    ledger.site.write("entries.csv", format!("id;day;amount;note\n{early}bad;3/4/2026;x;\nlast;3/13/2026;0,5;\n"));
    assert_says(&ledger.load("entries.csv --rejects bad.csv"), &["2,501 added", "1 row rejected"]);
    assert_eq!(ledger.sql("SELECT min(day), sum(amount) FROM entries"), ["2026-03-04,3125000.50"]);
    assert_eq!(ledger.site.read("bad.csv").lines().count(), 2);
    assert_says(&ledger.site.read("bad.csv"), &["entries.csv,2502,amount"]);
}

#[test]
fn a_damaged_file_names_line_column_value_and_cause() {
    let (text, with) = (clean(), |name, values| spelled(";", &[(name, values)]));
    let cases = [
        ("excel", with("id", ["1.23E+15", "5", "6"]), ":2: id: \"1.23E+15\" is damaged"),
        ("rounded", with("amount", ["1234.567", "1", "2"]), ":2: amount: \"1234.567\" has more than 2 decimals"),
        ("negative", with("units", ["1", "-7", ""]), ":3: units: \"-7\" is negative"),
        ("code", with("side", ["DBT", "", ""]), ":2: side: \"DBT\" is not a known code (did you mean DBIT?)"),
        ("required", with("amount", ["1", "2", " "]), ":4: amount: is empty, but it is required"),
        ("rule", with("units", ["2000000", "", ""]), ":2: units: \"2000000\" is refused: no entry has over"),
        (
            "marks",
            with("amount", ["1.5", "2,5", "3.5"]),
            ":3: amount: \"2,5\" has a decimal comma, in a column that mixes",
        ),
        (
            "orders",
            with("day", ["31/03/2026", "04/13/2026", "30/03/2026"]),
            ":3: day: \"04/13/2026\" has the month first",
        ),
        ("half", with("day", ["2026-03-31", "2026-03-04", "03/04/2026"]), ":4: day: \"03/04/2026\" has two readings"),
        ("time", with("at", ["18:00:05", "", ""]), ":2: at: \"18:00:05\" is a time of day without a date"),
        ("day", with("at", ["2026-03-31", "", ""]), ":2: at: \"2026-03-31\" is a date without a time of day"),
        ("shifted", text.replace("1000000.00", "1,000"), ":4: the row has 9 cells, but the header has 8"),
        ("cut", text[..text.len() - 9].into(), ":4: the row has 5 cells"),
        ("quote", text.replace("NA", "\"NA"), ":3: a quote is opened and never closed"),
        ("total", format!("{text}Total,,,,1001234.26,,,\n"), ":5: day: is empty"),
        ("sorted", format!("{}\n{text}", ROWS[0].join(",")), ":1: this row looks like data"),
        ("twice", text.replace("note", "Amount"), ":1: columns 5 and 8 are both \"Amount\""),
        ("lacking", text.replace("amount", "amuont"), ":1: the header lacks the column amount"),
        ("headless", text.replace(HEADER, ""), ":2: no row is a header of entries"),
        ("empty", String::new(), ": the file is empty"),
    ];
    Ledger::empty().refuses(&cases, "");
}

#[test]
fn an_unknown_column_is_a_warning_with_the_nearest_name() {
    let ledger = Ledger::empty();
    ledger.site.write("entries.csv", clean().replace("units", "Unit"));
    assert_says(
        &ledger.load("entries.csv"),
        &["warning: entries.csv: the column \"Unit\" is unknown", "did you mean units?"],
    );
}
