//! Foreign layouts, described in mappings, give the rows of the clean extract.

use std::fs;

use crate::ledger::{Ledger, clean};
use crate::support::{Site, assert_says, project};

const FOREIGN: &str = "
table: entries
missing: [n/a]
where: status <> 'draft'
fields:
  id: [Nummer, Nr]
  day: {from: Tag, dates: DD.MM.YY}
  status: Status
  side: {from: S/H, codes: {S: DBIT, H: CRDT}}
  cents: {from: Cent, type: integer}
  amount: {sql: cents * 0.01}
  is_final: {sql: CASE WHEN side IS NOT NULL THEN status = 'final' END}
";

const FOREIGN_FILE: &str = "Nr;Tag;Zeitpunkt;S/H;Cent;Units;Status;Note
0004;31.03.26;31.03.2026 18:00:05,25;S;123456;1200;final;Müller & Söhne
0005;03.04.26;02.04.2026 23:30;h;-30;7;open;NA
0009;never;n/a;X;1;1;draft;
0006;03.04.26;n/a;n/a;100000000;n/a;open;n/a
";

const FIXED: &str = "
format: fixed
records:
  day: {starts: H, fields: [filler: {width: 1}, date: {width: 8}]}
  entry:
    when: {kind: D}
    table: entries
    fields:
      kind: 1
      id: 2-5
      amount: {width: 10, implied: 2, overpunch: true}
      units: {width: 5}
      side: {width: 1, codes: {D: DBIT, C: CRDT}}
      is_final: {width: 1}
      filler: {width: 2}
      at: {width: 17}
      note: {width: 16}
      day: {copy: day.date, dates: DDMMYYYY}
  trailer: {starts: T, fields: {rows: 2-4, total: {from: 5-15, implied: 2}}}
controls:
  - {count: [day, entry], equals: trailer.rows}
  - {sum: entry.amount, equals: trailer.total}
";

const FIXED_FILE: &str = "H31032026
D0004000012345F 1200DY##20260331180005.25Müller & Söhne  
H03042026
D0005000000003}00007CN##20260402233000   NA
D0006010000000{
T0050100123426+
";

const XML: &str = "
format: xml
namespace: urn:ledger:*
table: entries
path: Day/Entry
fields: {id: '@no', day: ../Date, at: [When/Time, Time], side: Sum/@side, amount: Sum, units: '*/Units', is_final: Final, note: Note}
";

const XML_FILE: &str = r#"<?xml version="1.0"?>
<env:Envelope xmlns:env="urn:post"><env:Body><l:Book xmlns:l="urn:ledger:v2">
<l:Day><l:Date>2026-03-31</l:Date>
  <l:Entry no="0004"><l:When><l:Time>2026-03-31T16:00:05.25Z</l:Time><l:Units>1200</l:Units></l:When>
    <l:Sum side="DBIT">1234.56</l:Sum><l:Final>1</l:Final><l:Note>M&#252;ller &amp; <![CDATA[Söhne]]></l:Note></l:Entry></l:Day>
<Day xmlns="urn:ledger:v2"><Date>2026-04-03</Date>
  <Entry no="0005"><Time>2026-04-02T23:30:00</Time><Sum side="CRDT">-0.30</Sum><Lot><Units>7</Units><Sum>9</Sum></Lot><Final>false</Final><Note>NA</Note></Entry>
  <Entry no="0006"><Sum> 1000000 </Sum><Note/></Entry></Day>
</l:Book></env:Body></env:Envelope>"#;

fn with_mapping(mapping: &str) -> Ledger {
    let ledger = Ledger::new();
    ledger.site.write("ledger/mappings/theirs.yaml", mapping);
    ledger
}

#[test]
fn renamed_translated_and_computed_columns() {
    let ledger = Ledger::new();
    let marked: Vec<u8> =
        format!("\u{feff}{}", FOREIGN.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    ledger.site.write("theirs.yaml", marked);
    assert_says(
        &ledger.reads_as_clean(&[("a", FOREIGN_FILE)], "--mapping theirs.yaml"),
        &["1 left out by the mapping"],
    );
    ledger.site.write("theirs.yaml", FOREIGN.replace("cents * 0.01", "CAST(note AS INT) + cents * 0.001"));
    let file = FOREIGN_FILE.replace("Müller & Söhne", "1");
    let message =
        ledger.refuses(&[("a", file, ":2: amount: \"124.456\" has more than 2 decimals")], "--mapping theirs.yaml");
    assert_says(&message, &["entries_a:3: amount: cannot be worked out"]);
}

#[test]
fn a_tables_only_mapping_leaves_its_own_form_alone() {
    for (mapping, file) in [(FOREIGN, FOREIGN_FILE), (FIXED, FIXED_FILE), (XML, XML_FILE)] {
        let summary = with_mapping(mapping).reads_as_clean(&[("theirs", file), ("ours", &clean())], "");
        assert_eq!(summary.matches("mapping theirs").count(), 1, "{summary}");
    }
}

#[test]
fn a_mapping_reads_other_formats_by_their_names() {
    let ledger = with_mapping("{table: entries, fields: {amount: {from: cents, implied: 2}}}");
    let select = "SELECT * EXCEPT (amount), CAST(amount * 100 AS BIGINT) AS cents FROM entries";
    for (name, query) in
        [("theirs.parquet", select), ("theirs.xlsx", select), ("ours.parquet", "SELECT * FROM entries")]
    {
        ledger.site.ok(["--defs", "ledger", "sql", query, "-o", &format!("in/entries_{name}")]);
    }
    let summary = ledger.load("in");
    assert_says(&summary, &["0 added, 0 replaced, 3 unchanged, 6 repeated"]);
    assert_eq!(summary.matches("mapping theirs").count(), 2, "{summary}");
}

#[test]
fn positions_count_bytes_or_characters_as_the_line_shows() {
    let mapping = "format: fixed\ntable: entries\nfields: {day: 1-8, amount: 9, note: 10-12, id: 13-15}\n";
    let ledger = Ledger::empty();
    ledger.site.write("ledger/mappings/theirs.yaml", mapping).write("entries_a", "202604031éa 1  \n202604032éa2  \n");
    // Stripped of a space, this line has the record's length in bytes.
    ledger.site.write("entries_b", b"202604033\xe9ab34\n");
    ledger.load("entries_a entries_b");
    assert_says(
        &ledger.refuses(&[("c", "202604034éab56\n", ":1: the line reads differently")], ""),
        &["positions: bytes"],
    );
    ledger.site.write("ledger/mappings/theirs.yaml", format!("{mapping}positions: bytes"));
    ledger.load("entries_c");
    assert_eq!(ledger.sql("SELECT note, id FROM entries ORDER BY amount"), ["éa,1", "éa,2", "éab,34", "éa,b56"]);
}

#[test]
fn a_fixed_width_file_must_bear_out_its_layout_and_trailer() {
    let change = |from: &str, to: &str| FIXED_FILE.replace(from, to);
    let cases = [
        (
            "lost",
            change("D0006010000000{\n", ""),
            ": the count of day and entry records is 4, but the `trailer` record says 5",
        ),
        (
            "changed",
            change("3}", "4}"),
            ": the total of amount is 1,001,234.16, but the `trailer` record says 1,001,234.26",
        ),
        ("cut", change("T0050100123426+\n", ""), ": the `trailer` record, which states the count"),
        ("shifted", change("D0004", "D004"), ":2: the line has 56 characters, but the `entry` record has 57"),
        ("short", change("010000000{", "0100"), ":5: the line has 9 characters"),
        ("point", change("000012345F", "0001234.56"), ":2: amount: \"0001234.56\" is not a number of digits alone"),
        (
            "orphan",
            change("H31032026\n", ""),
            ":1: day: is copied from the `day` record, but no sound one comes before",
        ),
        ("stranger", change("H0304", "X0304"), ":4: day: is copied from the `day` record"),
    ];
    with_mapping(FIXED).refuses(&cases, "");
}

#[test]
fn delimited_records_feed_several_tables_with_values_from_the_name() {
    let mapping = "
files: book_{day:8}_*.txt
records:
  tags: {starts: RptHdr}
  book: {when: {kind: '01'}, table: books, fields: [kind, name, rows, source: {copy: file.name}]}
  entry:
    when: {kind: '02'}
    table: entries
    fields: [kind, id, filler, amount, day: {copy: file.day}, note: {copy: book.name}, units: {copy: file.line}]
controls: [{count: entry, equals: book.rows}]
";
    let ledger = Ledger::empty();
    ledger
        .site
        .write("ledger/mappings/book.yaml", mapping)
        .write("ledger/tables/books.yaml", "{columns: {name: {type: text}, source: {type: text}}, key: name}");
    ledger.site.write("BOOK_20260403_new.txt", "RptHdr,Nm,Nb\n01,\"A, B\",1\n02,7,x,1.5\n01,C,1,\n02,8,y,2\n");
    ledger.load("BOOK_20260403_new.txt");
    let rows =
        ledger.sql("SELECT id, day, amount, units, name, source FROM entries JOIN books ON note = name ORDER BY id");
    assert_eq!(
        rows,
        ["7,2026-04-03,1.50,3,\"A, B\",BOOK_20260403_new.txt", "8,2026-04-03,2.00,5,C,BOOK_20260403_new.txt"]
    );
}

#[test]
fn a_control_record_may_be_known_by_its_line_alone() {
    let mapping = "
format: fixed
table: entries
length: 20
fields: {id: 1-4, day: 5-12, amount: {width: 5, implied: 1}}
records: {control: {line: 1, fields: {count: 1-5}}}
controls: [{count: entries, equals: control.count}]
";
    let (ledger, details) = (Ledger::empty(), "000120260403-0015   \n00022026040300020\n");
    ledger.site.write("m.yaml", mapping).write("entries_a", format!("\n00002\n{details}"));
    ledger.load("entries_a --mapping m.yaml");
    assert_eq!(ledger.sql("SELECT id, amount FROM entries ORDER BY id"), ["0001,-1.50", "0002,2.00"]);
    ledger.refuses(
        &[("b", format!("00003\n{details}"), ": the count of entries records is 2")],
        "--mapping m.yaml --rejects bad.csv",
    );
}

#[test]
fn xml_that_cannot_be_trusted_is_refused() {
    let ledger = with_mapping(XML);
    let (date, change) = ("<Date>2026-04-03</Date>", |from: &str, to: &str| XML_FILE.replace(from, to));
    let cases = [
        ("twice", change("<Note/>", "<Sum>2</Sum>"), ":8: amount: Sum has several values"),
        (
            "late",
            change(date, "").replace("</Entry></Day>", &format!("</Entry>{date}</Day>")),
            ":8: Date comes after the records",
        ),
        ("entity", change("NA", "&secret;"), ":7: the entity &secret; is not expanded"),
        ("doctype", change("?>", "?><!DOCTYPE a [<!ENTITY b 'c'>]>"), ":1: the DOCTYPE declares entities"),
        ("cut", change("</l:Book></env:Body></env:Envelope>", ""), ":9: the file is cut short"),
        ("deep", change("<Note/>", &"<a>".repeat(70)), ":8: the nesting of elements passes the limit of 64"),
    ];
    ledger.refuses(&cases, "--mapping theirs");
    ledger.refuses(
        &[(
            "other",
            change("urn:ledger", "urn:other"),
            ": no mapping reads XML with the namespace urn:post and urn:other:v2",
        )],
        "",
    );
}

#[test]
fn check_finds_every_mistake_in_a_mapping() {
    let mapping = "table: entries
seperator: ;
fields:
  amuont: Betrag
  side: {codes: {S: DEBT}}
  day: {dates: DD.MM}
  units: {sql: unitz + 1}
  note: {copy: head.text}
controls: [{count: entries, equals: tail.rows}]
records: {tail: {pattern: 'End {count}'}}
";
    let ledger = Ledger::empty();
    ledger.site.write("ledger/mappings/theirs.yaml", mapping);
    let expected = [
        ":2: unknown key `seperator`",
        ":4: unknown column `amuont`",
        "did you mean amount?",
        ":5: side: `DEBT`",
        ":6: expected day-first",
        "theirs.yaml:7",
        ":8: unknown record `head`",
        ":9: unknown field of `tail` `rows`",
    ];
    assert_says(&ledger.site.failed("--defs ledger check"), &expected);
}

/// The fenced blocks of a page, each with its language and the last line of text before it.
fn blocks(page: &str) -> Vec<(String, String, String)> {
    let text = fs::read_to_string(project(page)).unwrap();
    let parts: Vec<&str> = text.split("```").collect();
    let block = |[before, fenced]: &[&str; 2]| {
        let (language, body) = fenced.split_once('\n').unwrap();
        (before.trim_end().lines().last().unwrap_or_default().trim_matches('`').into(), language.into(), body.into())
    };
    parts.as_chunks().0.iter().map(block).collect()
}

#[test]
fn the_tutorial_builds_the_example_pack() {
    let site = Site::new();
    for (name, language, body) in blocks("docs/tutorial.md") {
        if language != "console" {
            let in_example = format!("examples/sec-fails/{}", name.trim_start_matches("sec-fails/"));
            assert_eq!(body, fs::read_to_string(project(&in_example)).unwrap());
            site.write(&name, body);
            continue;
        }
        for (command, shown) in body.split("$ tallyhouse ").filter_map(|step| step.split_once('\n')) {
            let printed = site.ok(command).replace("\r\n", "\n");
            assert!(shown.is_empty() || printed == shown, "{command} printed:\n{printed}");
        }
    }
    assert!(site.path("alfa.xlsx").exists());
    let file = site.read("cnsfails-made-up.txt");
    site.write("download.txt", &file)
        .write("short.txt", file.replace(&format!("{}\n", file.lines().nth(2).unwrap()), ""));
    assert_says(&site.exits(0, "--defs sec-fails load download.txt --table fails").1, &["3 unchanged"]);
    assert_says(
        &site.failed("--defs sec-fails load short.txt --table fails"),
        &["is 2, but", "says 3", "is 1,500, but", "says 1,545"],
    );
    let stored = site.ok([
        "--defs",
        "sec-fails",
        "sql",
        "SELECT cusip, description, price FROM fails WHERE quantity < 400 ORDER BY 1",
        "--format",
        "csv",
    ]);
    assert_says(&stored, &["000111AA1,ALFA EXAMPLE CORP COM,16.98", "222333BB2,\"BRAVO EXAMPLE \"\" REIT\"\" COM\","]);
}

#[test]
fn the_manuals_mappings_work() {
    let site = Site::new();
    let files = [
        ("ledger_23032026.csv", "Beleg;Betrag;Art;Time slot\n1;-1.234,50;L;RT1\n"),
        ("fixed.txt", "H20260323\nD000000020000012345CRT2\nT000001000000012345\n"),
    ];
    let mappings = blocks("docs/loading.md").into_iter().filter(|(_, language, _)| language == "yaml");
    for ((.., mapping), (name, content)) in mappings.zip(files) {
        site.write("m.yaml", mapping).write(name, content).ok(format!("load {name} --mapping m.yaml"));
    }
    let rows = site.sql("SELECT business_date, origin, credit_debit, amount FROM cash_postings ORDER BY amount");
    assert_eq!(rows, ["2026-03-23,INSTRUCTION,CRDT,123.45", "2026-03-23,LIQUIDITY_TRANSFER,DBIT,1234.50"]);
}
