//! Workbooks, Parquet, JSON Lines, archives and pipes give the rows of the clean extract.

use std::io::{Cursor, Write};
use std::process::Stdio;
use std::sync::Arc;

use datafusion::arrow::array::{
    ArrayRef, Float32Array, Float64Array, RecordBatch, StringArray, TimestampMillisecondArray,
};
use datafusion::parquet::arrow::ArrowWriter;
use datafusion::parquet::column::writer::ColumnWriter;
use datafusion::parquet::data_type::Int32Type;
use datafusion::parquet::file::writer::SerializedFileWriter;
use datafusion::parquet::schema::parser::parse_message_type;
use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook, Worksheet};
use sha2::{Digest, Sha256};

use crate::ledger::{HEADER, Ledger, ROWS, clean};
use crate::support::assert_says;

fn gzip(content: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(content.as_ref()).unwrap();
    encoder.finish().unwrap()
}

fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn moment(sheet: &mut Worksheet, row: u32, column: u16, text: &str, format: &str) {
    sheet
        .write_datetime_with_format(
            row,
            column,
            ExcelDateTime::parse_from_str(text).unwrap(),
            &Format::new().set_num_format(format),
        )
        .unwrap();
}

/// The entries in typed cells under a title, behind a cover sheet, with `change` made.
fn xlsx(copies: usize, change: impl Fn(&mut Worksheet)) -> Vec<u8> {
    let mut book = Workbook::new();
    book.add_worksheet().write(0, 0, "Cover").unwrap();
    for _ in 0..copies {
        let sheet = book.add_worksheet();
        sheet.write(0, 0, "Entries").unwrap().write_row(2, 0, HEADER.split(',')).unwrap();
        for (row, cells) in (3..).zip(ROWS) {
            sheet.write_row(row, 0, cells).unwrap();
            moment(sheet, row, 1, cells[1], "dd/mm/yyyy");
        }
        moment(sheet, 3, 2, "2026-03-31T18:00:05.25", "dd/mm/yyyy hh:mm");
        sheet.write_number_with_format(3, 0, 4, &Format::new().set_num_format("0000")).unwrap();
        sheet
            .write_column(3, 4, [1234.56, -(0.1 + 0.2), 1e6])
            .unwrap()
            .write(3, 5, 1200)
            .unwrap()
            .write(3, 6, true)
            .unwrap();
        change(sheet);
    }
    book.save_to_buffer().unwrap()
}

fn ods() -> Vec<u8> {
    let cell = |(column, text): (usize, &str)| match column {
        _ if text.is_empty() => "<table:table-cell/>".to_string(),
        1 | 2 => format!(
            r#"<table:table-cell office:value-type="date" office:date-value="{}"/>"#,
            text.trim_end_matches("+02:00")
        ),
        4 | 5 => format!(r#"<table:table-cell office:value-type="float" office:value="{text}"/>"#),
        _ => format!(
            r#"<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>"#,
            text.replace('&', "&amp;")
        ),
    };
    let header: String = HEADER.split(',').map(|name| cell((0, name))).collect();
    let rows = std::iter::once(header).chain(ROWS.map(|row| row.into_iter().enumerate().map(cell).collect()));
    let rows: String = rows.map(|cells| format!("<table:table-row>{cells}</table:table-row>")).collect();
    let content = format!(
        r#"<office:document-content><office:body><office:spreadsheet><table:table table:name="Data">{rows}</table:table></office:spreadsheet></office:body></office:document-content>"#
    );
    let kind = b"application/vnd.oasis.opendocument.spreadsheet";
    zip(&[("mimetype", kind), ("META-INF/manifest.xml", b"<manifest:manifest/>"), ("content.xml", content.as_bytes())])
}

/// The entries as a data-frame library writes them: floats for numbers, and local times.
fn parquet(amounts: ArrayRef) -> Vec<u8> {
    let text = |column: usize| Arc::new(StringArray::from_iter_values(ROWS.map(|row| row[column]))) as ArrayRef;
    let mut columns: Vec<(&str, ArrayRef)> = HEADER.split(',').enumerate().map(|(at, name)| (name, text(at))).collect();
    let local = |row: usize| {
        chrono::DateTime::parse_from_rfc3339(ROWS[row][2]).ok().map(|at| at.naive_local().and_utc().timestamp_millis())
    };
    columns[2].1 = Arc::new(TimestampMillisecondArray::from_iter([0, 1, 2].map(local)));
    columns[4].1 = amounts;
    columns[5].1 = Arc::new(Float64Array::from(vec![Some(1200.0), Some(7.0), None]));
    let batch = RecordBatch::try_from_iter(columns).unwrap();
    let mut writer = ArrowWriter::try_new(Vec::new(), batch.schema(), None).unwrap();
    writer.write(&batch).unwrap();
    writer.into_inner().unwrap()
}

const JSON: &str = r#"{"id":"0004","day":"2026-03-31","at":"2026-03-31T16:00:05.25Z","side":"DBIT","amount":1234.56,"units":1200,"is_final":true,"note":"M\u00fcller & Söhne"}
{"Amount":"-0.30","id":"0005","day":"2026-04-03","at":"2026-04-02 23:30","side":"crdt","units":7,"is_final":false,"note":"NA"}

{"id":"0006","day":"2026-04-03","amount":1e+6,"note":null}
"#;

#[test]
fn every_format_reads_as_the_clean_extract() {
    let text = clean();
    let files = [
        ("a.xlsx", xlsx(1, |_| {})),
        ("a.ods", ods()),
        ("a.parquet", parquet(Arc::new(Float64Array::from(vec![1234.56, -(0.1 + 0.2), 1e6])))),
        ("a.jsonl", JSON.into()),
        ("a.csv.gz", [gzip(&text[..50]), gzip(&text[50..])].concat()),
        (
            "a.zip",
            zip(&[("README.txt", b"Hello"), ("__MACOSX/._export.csv", b"\0"), ("out/export.csv", text.as_bytes())]),
        ),
        ("b.zip", zip(&[("entries.xlsx", &xlsx(1, |_| {}))])),
        ("b.jsonl.gz", gzip(JSON)),
    ];
    assert_says(
        &Ledger::new().reads_as_clean(&files, ""),
        &["(sheet Sheet2, header on line 3)", "a.zip/out/export.csv"],
    );
}

#[test]
fn sparks_timestamps_are_instants() {
    let schema = parse_message_type(
        "message m { required int32 id; required int32 day (DATE); required int32 amount; required int96 at; }",
    );
    let mut writer = SerializedFileWriter::new(Vec::new(), Arc::new(schema.unwrap()), Arc::default()).unwrap();
    let mut rows = writer.next_row_group().unwrap();
    while let Some(mut column) = rows.next_column().unwrap() {
        match column.untyped() {
            // Midnight of the Julian day 2,461,131.
            ColumnWriter::Int96ColumnWriter(at) => at.write_batch(&[vec![0, 0, 2_461_131].into()], None, None).unwrap(),
            _ => column.typed::<Int32Type>().write_batch(&[1], None, None).unwrap(),
        };
        column.close().unwrap();
    }
    rows.close().unwrap();
    let ledger = Ledger::empty();
    ledger.site.write("entries.parquet", writer.into_inner().unwrap());
    ledger.load("entries.parquet");
    assert_eq!(ledger.sql("SELECT entries.at FROM entries"), ["2026-03-31T02:00:00+02:00"]);
}

#[test]
fn our_own_exports_load_back() {
    let ledger = Ledger::new();
    ledger.site.write("entries_more.csv", "id,day,amount,note\n-7,2026-04-03,9999999999999999.99,=1+1\n");
    ledger.load("entries_more.csv");
    for name in ["entries_out.csv", "entries_out.parquet", "entries_out.xlsx"] {
        ledger.site.ok(["--defs", "ledger", "sql", "SELECT * FROM entries", "-o", name]);
    }
    ledger.site.ok("--defs ledger export exported");
    for paths in ["entries_out.csv", "entries_out.parquet", "entries_out.xlsx", "exported/entries"] {
        assert_says(&ledger.load(paths), &["entries: 0 added, 0 replaced, 4 unchanged"]);
    }
}

#[test]
fn two_fitting_sheets_need_a_choice() {
    let ledger = Ledger::new();
    let message = ledger.refuses(&[("a.xlsx", xlsx(2, |_| {}), ": the sheets Sheet2 and Sheet3 all have")], "");
    assert_says(&message, &["--sheet"]);
    ledger.reads_as_clean(&[("a.xlsx", xlsx(2, |_| {}))], "--sheet sheet3");
    assert_says(&ledger.site.refused("--defs ledger load entries_a.xlsx --sheet Sheet9"), &["no sheet Sheet9"]);
}

#[test]
fn what_a_format_has_damaged_is_refused() {
    let number = |column, value: f64| xlsx(1, |sheet| drop(sheet.write(4, column, value)));
    let packed = gzip(clean());
    let cases = [
        ("id.xlsx", number(0, 1_234_567_890_123_450_000.0), ":5: id: \"1234567890123450000\" is damaged"),
        ("long.xlsx", number(4, 12_345_678_901_234.56), ":5: amount: \"12345678901234.56\" is damaged"),
        ("cents.xlsx", number(4, 220_000_000_000_001.0), ":5: amount: \"220000000000001\" is damaged"),
        (
            "merged.xlsx",
            xlsx(1, |sheet| drop(sheet.merge_range(4, 7, 5, 7, "Both", &Format::new()))),
            ":5: column 8 has a cell that is merged",
        ),
        ("above.xlsx", xlsx(1, |sheet| drop(sheet.write_row(1, 0, ROWS[2]))), ":2: this row looks like data"),
        ("serial.xlsx", number(1, 46_112.0), ":5: day: \"46112\" is a spreadsheet's serial number"),
        (
            "note.xlsx",
            xlsx(1, |sheet| moment(sheet, 4, 7, "2026-03-01", "d-mmm")),
            ":5: note: \"2026-03-01\" is damaged",
        ),
        (
            "day.xlsx",
            xlsx(1, |sheet| moment(sheet, 4, 2, "2026-03-01", "d-mmm")),
            ":5: at: \"2026-03-01\" is a date without",
        ),
        (
            "error.xlsx",
            xlsx(1, |sheet| drop(sheet.write(4, 7, Formula::new("1/0").set_result("#DIV/0!")))),
            ":5: note: holds the spreadsheet error",
        ),
        (
            "narrow.parquet",
            parquet(Arc::new(Float32Array::from(vec![1.5, 1_234_567.9, 2.0]))),
            ":2: amount: is a 32-bit float",
        ),
        ("twice.jsonl", JSON.replace("\"units\":7", "\"amount\":7").into(), ":2: amount: is given twice"),
        ("nested.jsonl", JSON.replace("null", "[1]").into(), ":4: note: holds an object or a list"),
        ("array.json", b"[{\"id\": 1}]".into(), ": this is one JSON document, not JSON Lines"),
    ];
    let ledger = Ledger::empty();
    ledger.refuses(&cases, "");
    ledger.refuses(&[("cut.gz", &packed[..packed.len() - 6], ": the archive is damaged or cut short")], "");
}

#[test]
fn a_damaged_parquet_file_is_an_error_whichever_byte_is_hit() {
    let (ledger, sound) = (Ledger::empty(), parquet(Arc::new(Float64Array::from(vec![1.0, 2.0, 3.0]))));
    let footer = sound.len() - 8 - u32::from_le_bytes(sound[sound.len() - 8..][..4].try_into().unwrap()) as usize;
    for at in footer + 100..footer + 400 {
        let mut damaged = sound.clone();
        damaged[at] ^= 1;
        ledger.site.write(&format!("in/entries_{at}.parquet"), damaged);
    }
    let message = ledger.fails("in");
    assert_says(&message, &[".parquet: the file is damaged"]);
    assert!(!message.contains("panicked"), "{message}");
}

#[test]
fn standard_input_needs_a_table_and_is_hashed_as_given() {
    let (ledger, bytes) = (Ledger::empty(), gzip(clean()));
    let pipe = |args: &str| {
        let mut child = ledger.site.command(args).stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(&bytes).unwrap();
        let output = child.wait_with_output().unwrap();
        (output.status.code(), String::from_utf8(output.stderr).unwrap())
    };
    let (status, message) = pipe("--defs ledger load -");
    assert!(status == Some(2) && message.contains("--table"), "{message}");
    assert_eq!(pipe("--defs ledger load - --table entries").0, Some(0));
    assert_says(
        &ledger.site.ok("--defs ledger history --format csv --table files"),
        &["standard input", &hex::encode(Sha256::digest(&bytes))],
    );
    ledger.reads_as_clean(&[("a.csv", clean())], "");
}

#[test]
fn limits_are_refused_by_name() {
    let ledger = Ledger::empty();
    let cases = [
        ("line", format!("{}{}", clean(), "x".repeat(3 << 20)), ":5: the record passes the limit of 1,048,576 bytes"),
        (
            "columns",
            clean().replacen('\n', &format!("{}\n", ",x".repeat(5000)), 1),
            ":1: the header passes the limit of 4,096 columns",
        ),
    ];
    ledger.refuses(&cases, "");
    // The size that the archive states is enough to refuse it.
    let mut huge = zip(&[("entries.csv", clean().as_bytes())]);
    let directory = huge.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    huge[directory + 24..directory + 28].copy_from_slice(&(1_u32 << 30).to_le_bytes());
    ledger.refuses(&[("huge.zip", huge, ": the unpacked size passes the limit")], "");
    ledger.refuses(
        &[("deep.zip", zip(&[("a.zip", &zip(&[("a.csv", b"")]))]), "/a.zip: an archive inside an archive")],
        "",
    );
}
