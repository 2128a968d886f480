//! `export`, read back as a BI tool would: every Parquet file under a table's folder.

use std::fs::File;

use datafusion::arrow::util::display::array_value_to_string;
use datafusion::parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use datafusion::parquet::basic::{Compression, Encoding};

use super::{Ledger, files_under, with};
use crate::support::assert_says;

impl Ledger {
    fn exported(&self, table: &str, column: &str) -> Vec<String> {
        let mut values = Vec::new();
        for path in files_under(&self.path(table)) {
            let reader = ParquetRecordBatchReaderBuilder::try_new(File::open(path).unwrap()).unwrap();
            for chunk in reader.metadata().row_groups().iter().flat_map(|group| group.columns()) {
                assert_eq!(chunk.compression(), Compression::SNAPPY);
                assert!(
                    chunk
                        .encodings()
                        .all(|used| matches!(used, Encoding::PLAIN | Encoding::RLE | Encoding::RLE_DICTIONARY))
                );
            }
            for batch in reader.build().unwrap().map(Result::unwrap) {
                values.extend((0..batch.num_rows()).map(|row| array_value_to_string(&batch[column], row).unwrap()));
            }
        }
        values.sort();
        values
    }

    fn export(&self, flags: &str) -> String {
        self.exits(0, with(format!("export {flags}"))).1
    }
}

#[test]
fn only_changed_days_are_written_and_no_superseded_row_stays() {
    let ledger = Ledger::new();
    assert_says(&ledger.export("bi --views"), &["5 files written"]);
    assert!(ledger.path("bi/entries/2026-03/2026-03-30.parquet").is_file());
    assert_says(&ledger.export("bi --views"), &["0 files written, 5 unchanged"]);

    ledger.enter("2026-03-30,2,B,13,25.00\n", "");
    ledger.ok(with("delete entries --period 2026-03-31"));
    assert_says(&ledger.export("bi --views"), &["2 files written, 1 unchanged, 2 removed"]);
    assert_eq!(ledger.exported("bi/entries", "amount"), ["1.00", "25.00"]);
    assert_eq!(ledger.exported("bi/entries_by_shift", "shift"), ["EARLY", "LATE"]);

    ledger.write("cutoffs.csv", "day,late_from\n2026-03-30,14\n").ok(with("load cutoffs.csv"));
    assert_says(&ledger.export("bi --view entries_by_shift"), &["1 file written"]);
    assert_eq!(ledger.exported("bi/entries_by_shift", "shift"), ["EARLY", "EARLY"]);
    assert_says(&ledger.read("bi/dictionary.csv"), &["entries,amount,Amount,decimal (16 + 2 digits)", "EARLY; LATE"]);

    ledger.export("bi --as-of 1");
    assert_eq!(ledger.exported("bi/entries", "amount"), ["1.00", "20.00", "300.00"]);
}

#[test]
fn a_folder_holds_one_scope() {
    let ledger = Ledger::new();
    ledger.export("b --as B");
    assert_eq!(ledger.exported("b/entries", "owner"), ["B"]);
    assert_eq!(ledger.exported("b/owners", "owner"), ["B"]);
    for other in ["--as A", ""] {
        assert_says(&ledger.refused(with(format!("export b {other}"))), &["for B"]);
    }
}

#[test]
fn files_that_no_export_made_are_not_overwritten() {
    let ledger = Ledger::new();
    ledger.write("mine/dictionary.csv", "mine");
    assert_says(&ledger.refused(with("export mine")), &["dictionary.csv", "in the way"]);
    assert_eq!(ledger.read("mine/dictionary.csv"), "mine");
}
