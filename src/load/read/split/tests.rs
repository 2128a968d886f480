use proptest::prelude::*;

use super::*;
use crate::load::seeded;

const CSV: Dialect = Dialect { separator: b',', quotes: true };

/// Each record's line and cells.
fn split(text: &str, first_line: u64) -> Vec<(u64, Vec<String>)> {
    let (mut records, mut found) = (Records::new(text, first_line, CSV), Vec::new());
    while records.advance() {
        found.push((records.line, (0..records.cells.len()).map(|at| records.cell(at).into()).collect()));
    }
    found
}

#[test]
fn a_quote_counts_only_at_the_start_of_a_cell() {
    let found = split("5\" PIPE, \"a,\"\"b\"\"\nc\" ,\n\n , \nlast", 1);
    assert_eq!(found, [(1, vec!["5\" PIPE".into(), "a,\"b\"\nc".into(), String::new()]), (5, vec!["last".into()])]);
}

#[test]
fn blocks_keep_records_whole_and_count_their_lines() {
    let file = "1,\"a\r\nb\",é\r\n".repeat(250_000);
    let mut bytes = file.as_bytes();
    let mut blocks = Blocks::new(Text::new(&mut bytes, "f", None).unwrap(), "f");
    let (mut next_line, mut count) = (1, 0);
    while let Some(block) = blocks.next(CSV).unwrap() {
        assert_eq!(block.first_line, next_line);
        assert_eq!(block.text, "1,\"a\nb\",é\n".repeat(block.text.len() / 11));
        (next_line, count) = (next_line + 2 * (block.text.len() / 11) as u64, count + 1);
    }
    assert_eq!((next_line, count), (500_001, 3));
}

proptest! {
    #![proptest_config(seeded(512))]

    #[test]
    fn cells_round_trip(rows in prop::collection::vec(prop::collection::vec("[a,\"\n é¬-]{0,11}x", 3), 1..5)) {
        let mut writer = csv::Writer::from_writer(Vec::new());
        rows.iter().for_each(|row| writer.write_record(row).unwrap());
        let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
        prop_assert_eq!(split(&text, 1).into_iter().map(|(_, cells)| cells).collect::<Vec<_>>(), rows);
    }

    #[test]
    fn where_a_block_ends_changes_no_record(text in "[a,\"\n ]{0,40}", length in 0_usize..41) {
        if let Some(end) = CSV.last_record_end(&text.as_bytes()[..length.min(text.len())]) {
            let (first, second) = text.split_at(end);
            prop_assert_eq!([split(first, 1), split(second, 1 + first.matches('\n').count() as u64)].concat(), split(&text, 1));
        }
    }
}
