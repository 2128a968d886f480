//! Whole files of arbitrary bytes, and fixed-width records, through readers and typing together.

use std::sync::Mutex;

use proptest::prelude::*;
use tempfile::TempDir;

use super::mapping::Offer;
use super::rows::Stage;
use super::spelling::Reading;
use super::*;
use crate::value::{Decimal, Value};
use crate::yaml::{self, Problems};

const TABLE: &str = "
columns: {id: {type: text}, name: {type: text}, amount: {type: decimal, digits: 9, decimals: 2}, day: {type: date}, at: {type: timestamp}}
key: [id]";
const FIXED: &str = "
format: fixed
table: t
fields: {id: 1-4, amount: {width: 9, implied: 2}, filler: {width: 2}, day: {width: 8}, name: {width: 6}}";
const XML: &str = "{format: xml, table: t, path: a/b, fields: {id: '@i', amount: c, name: ../c}}";
const CELLS: &str =
    "{table: t, header: false, separator: ',', fields: [id, amount, at], records: {end: {pattern: 'a {n}'}}}";

struct Bench {
    folder: TempDir,
    pack: Arc<Pack>,
}

impl Bench {
    fn new() -> Self {
        let folder = TempDir::new().unwrap();
        std::fs::create_dir(folder.path().join("tables")).unwrap();
        std::fs::write(folder.path().join("pack.yaml"), "name: bench").unwrap();
        std::fs::write(folder.path().join("tables/t.yaml"), TABLE).unwrap();
        Self { pack: Library::open(&[folder.path().into()]).unwrap().pack("bench").unwrap(), folder }
    }

    fn mapping(&self, text: &str) -> Mapping {
        let problems = Problems::default();
        let offer = Offer::new("m", &yaml::parse("m.yaml", text, &problems), &self.pack, &problems);
        let mapping = Mapping::read(&offer, &self.pack, &problems);
        problems.finish().map(|()| mapping).unwrap()
    }

    /// The good rows of a file, column by column, and the number of bad ones.
    fn read(&self, bytes: &[u8], mapping: &Mapping) -> Result<(Vec<Vec<Value>>, usize)> {
        let (path, zone) = (self.folder.path().join("file"), self.pack.time_zone);
        std::fs::write(&path, bytes).unwrap();
        let work = |grid: grid::Grid| {
            let record = &mapping.records[grid.record];
            let readings = record.fields.iter().map(|field| Reading::first(field.kind, None)).collect_vec();
            Stage {
                record,
                schema: record.schema(zone),
                zone,
                readings: &readings,
                fillers: Vec::new(),
                summed: Vec::new(),
            }
            .process(grid)
        };
        let found = Mutex::new((Vec::new(), 0));
        let collect = |outcome: rows::Outcome| {
            let (columns, bad) = &mut *found.lock().unwrap();
            *bad += outcome.bad.len();
            columns.extend(
                outcome
                    .good
                    .iter()
                    .flat_map(|(batch, _)| batch.columns())
                    .map(|column| Value::all_in(column, zone).unwrap()),
            );
            Ok(())
        };
        let input = input::list(&[path])?.remove(0);
        workers::run(1, |sink| read::read(&input, mapping, sink, &|_| {}), work, collect)?;
        Ok(found.into_inner().unwrap())
    }
}

#[test]
fn fixed_width_records_round_trip() {
    let bench = Bench::new();
    let mapping = bench.mapping(FIXED);
    let record = ("[A-Z0-9]{4}", -99_999_999_i128..=99_999_999, 0..40_000, "[ aéß]{0,5}[a-zé]");
    proptest!(seeded(128), |((id, units, days, name) in record, is_stripped: bool, is_western: bool)| {
        let day = chrono::NaiveDate::from_epoch_days(days).unwrap();
        let line = format!("{id}{units:+09}??{}{name:<6}", day.format("%Y%m%d"));
        let line = format!("{}\r\n", if is_stripped { line.trim_end() } else { &line });
        let encoding = if is_western { encoding_rs::WINDOWS_1252 } else { encoding_rs::UTF_8 };
        let mapping = Mapping { encoding: Some(encoding), ..mapping.clone() };
        let expected = [Value::Text(id), Value::Decimal(Decimal::new(units, 2)), Value::Date(day), Value::Text(name)];
        prop_assert_eq!(bench.read(&encoding.encode(&line).0, &mapping).unwrap(), (expected.map(|value| vec![value]).into(), 0));
    });
}

#[test]
fn no_bytes_make_a_reader_panic() {
    let bench = Bench::new();
    let mappings = ["table: t", FIXED, XML, CELLS].map(|text| bench.mapping(text));
    let starts: Vec<&[u8]> = vec![
        b"",
        b"id,amount,at,day\n",
        b"\xff\xfe",
        b"{\"id\":",
        b"<a><b i='1'>",
        b"PK\x03\x04",
        b"PAR1",
        b"\x1f\x8b",
        b"\xd0\xcf\x11\xe0",
    ];
    let pieces = [
        ",",
        "\"",
        "\n",
        "\r",
        "1",
        "2026-03-31",
        " ",
        "é",
        "<c>",
        "</c>",
        "</b>",
        "</a>",
        "&",
        "}",
        "a ",
        "12345678901234",
    ];
    let piece = prop_oneof![8 => prop::sample::select(pieces.to_vec()).prop_map(|piece| piece.as_bytes().to_vec()), 1 => any::<u8>().prop_map(|byte| vec![byte])];
    proptest!(seeded(400), |(start in prop::sample::select(starts), pieces in prop::collection::vec(piece, 0..30))| {
        let bytes = [start, &pieces.concat()].concat();
        for mapping in &mappings {
            if let Err(error) = bench.read(&bytes, mapping) {
                prop_assert!(!error.to_string().contains("the file is damaged"), "a reader of binary files panicked");
            }
        }
    });
}
