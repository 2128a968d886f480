//! A small pack with a column of each type, and a clean extract of it, for the tests of loading.

use crate::support::{Site, assert_says};

const TABLE: &str = "
columns:
  id: {label: Entry number}
  day: {type: date, label: Booking day}
  at: {type: timestamp, aliases: [Zeitpunkt]}
  side: {codes: {values: {DBIT: Debit, CRDT: Credit}}}
  amount: {type: decimal, digits: 16, decimals: 2}
  units: {type: integer, negative: false}
  is_final: {type: boolean}
  note: {type: text}
key: [day, id]
required: [amount]
date: day
scope: public
rules:
  - {refuse: units > 1000000, column: units, because: no entry has over a million units}
";

pub const HEADER: &str = "id,day,at,side,amount,units,is_final,note";

pub const ROWS: [[&str; 8]; 3] = [
    ["0004", "2026-03-31", "2026-03-31T18:00:05.25+02:00", "DBIT", "1234.56", "1200", "true", "Müller & Söhne"],
    ["0005", "2026-04-03", "2026-04-02T23:30:00+02:00", "CRDT", "-0.30", "7", "false", "NA"],
    ["0006", "2026-04-03", "", "", "1000000.00", "", "", ""],
];

/// The extract with `separator`, and some of its columns spelled in another way.
pub fn spelled(separator: &str, changes: &[(&str, [&str; 3])]) -> String {
    let mut rows = ROWS;
    for (name, values) in changes {
        let column = HEADER.split(',').position(|known| known == *name).unwrap();
        rows.iter_mut().zip(values).for_each(|(row, value)| row[column] = value);
    }
    std::iter::once(HEADER.replace(',', separator))
        .chain(rows.map(|row| row.join(separator)))
        .map(|line| line + "\n")
        .collect()
}

pub fn clean() -> String {
    spelled(",", &[])
}

pub struct Ledger {
    pub site: Site,
}

impl Ledger {
    pub fn empty() -> Self {
        let site = Site::new();
        site.write("ledger/pack.yaml", "time_zone: Europe/Berlin").write("ledger/tables/entries.yaml", TABLE);
        Self { site }
    }

    /// With the clean extract loaded.
    pub fn new() -> Self {
        let ledger = Self::empty();
        ledger.site.write("entries.csv", clean());
        assert_says(&ledger.load("entries.csv"), &["entries: 3 added"]);
        ledger
    }

    /// The summary of a load that must succeed.
    #[track_caller]
    pub fn load(&self, args: &str) -> String {
        self.site.exits(0, format!("--defs ledger load {args}")).1
    }

    #[track_caller]
    pub fn fails(&self, args: &str) -> String {
        self.site.failed(format!("--defs ledger load {args}"))
    }

    #[track_caller]
    pub fn sql(&self, query: &str) -> Vec<String> {
        self.site.ok(["--defs", "ledger", "sql", query, "--format", "csv"]).lines().skip(1).map(String::from).collect()
    }

    fn write_all(&self, files: &[(&str, impl AsRef<[u8]>)]) -> String {
        let names = files.iter().map(|(name, content)| {
            self.site.write(&format!("entries_{name}"), content);
            format!("entries_{name} ")
        });
        names.collect()
    }

    /// Each file must hold exactly the clean rows. They go in one load, which refuses two that differ.
    #[track_caller]
    pub fn reads_as_clean(&self, files: &[(&str, impl AsRef<[u8]>)], flags: &str) -> String {
        let summary = self.load(&(self.write_all(files) + flags));
        assert_eq!(summary.matches(": 3 rows of entries").count(), files.len(), "{summary}");
        assert_says(&summary, &["entries: 0 added, 0 replaced, 3 unchanged"]);
        summary
    }

    /// Each file must be refused, with the text that goes with it right after its name.
    #[track_caller]
    pub fn refuses(&self, cases: &[(&str, impl AsRef<[u8]>, &str)], flags: &str) -> String {
        let files: Vec<_> = cases.iter().map(|(name, content, _)| (*name, content)).collect();
        let message = self.fails(&(self.write_all(&files) + flags));
        cases.iter().for_each(|(name, _, says)| assert_says(&message, &[&format!("entries_{name}{says}")]));
        message
    }
}
