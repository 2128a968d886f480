//! A summary's charts: which figures of its tables to draw as bars.

use itertools::Itertools;

use super::SummaryTable;
use crate::yaml::{Entry, Node, Place, Problems};

#[derive(Debug)]
pub struct Chart {
    pub title: String,
    pub series: Vec<Series>,
}

#[derive(Debug)]
pub struct Series {
    pub label: String,
    pub place: Place,
    pub table: String,
    /// A column's id, in which `*` may stand for one part.
    pub column: String,
}

impl Series {
    /// It has a bar for the total of each column that it matches, and not one for each row.
    pub fn runs_along_columns(&self) -> bool {
        self.column.contains('*')
    }
}

pub(super) fn read(node: &Node, tables: &[SummaryTable], problems: &Problems) -> Chart {
    let fields = node.fields(&["title", "series"], problems);
    let ids = || tables.iter().map(|table| table.id.as_str());
    let read_series = |entry: &Entry| {
        let text = entry.value.text(problems)?;
        let (table, column) = text.split_once('.').or(ids().next().map(|first| (first, text)))?;
        if !ids().contains(table) {
            problems.unknown(&entry.place, "table", table, ids());
        }
        Some(Series {
            label: entry.key.to_string(),
            place: entry.place.clone(),
            table: table.into(),
            column: column.into(),
        })
    };
    let entries = fields.required("series").map_or(&[][..], |series| series.entries(problems));
    let series = entries.iter().filter_map(read_series).collect_vec();
    if !series.iter().map(Series::runs_along_columns).all_equal() {
        problems.add(fields.place(), "either every series of a chart has a `*`, or none has");
    }
    Chart { title: fields.required_text("title").unwrap_or_default(), series }
}
