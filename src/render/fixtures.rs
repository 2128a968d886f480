//! Small documents for the tests of every format.

use std::sync::Arc;

use super::{Format, Style};
use crate::layout::{Column, Document, Row, RowKind, Shape, StatedCriterion, StatedFlag, StatedScope, Table};
use crate::pack::{Code, CodeList};
use crate::value::{Decimal, Type, Value, parse_date};

const AMOUNT: Type = Type::Decimal { precision: 18, scale: 2 };

pub fn written(table: Table, format: Format) -> Vec<u8> {
    let mut out = Vec::new();
    super::write(&document(vec![table]), format, &Style::default(), &mut out).unwrap();
    out
}

pub fn document(tables: Vec<Table>) -> Document {
    let flag = |flag: &str, value: &str, many| StatedFlag { flag: flag.into(), values: vec![value.into()], many };
    let criterion =
        |label: &str, shown: &str, flags| StatedCriterion { label: label.into(), shown: shown.into(), flags };
    let period = vec![flag("from", "2026-03-01", false), flag("to", "2026-03-31", false)];
    Document {
        report: "R1".into(),
        title: "Cash & securities".into(),
        criteria: vec![
            criterion("Period", "2026-03-01 to 2026-03-31", period),
            criterion("Party", "BANKDEFFXXX", vec![flag("party", "BANKDEFFXXX", true)]),
        ],
        scope: Some(StatedScope { party: "NCBADEFFXXX".into(), shown: "NCBADEFFXXX (central bank)".into() }),
        snapshot: 7,
        snapshot_time: "2026-04-01T05:00:00Z".parse().unwrap(),
        definitions: "0123456789ab".into(),
        time_zone: chrono_tz::Europe::Berlin,
        charts: Vec::new(),
        warnings: vec!["Nothing was loaded for 2026-03-30.".into()],
        tables,
        records: None,
    }
}

/// Each row is its cells with `|` between them.
fn table(id: &str, shape: Shape, columns: Vec<Column>, rows: &[(RowKind, &str)]) -> Table {
    let value = |(text, column): (&str, &Column)| match column.kind {
        _ if text.is_empty() => Value::Null,
        Type::Text => Value::Text(text.into()),
        Type::Integer => Value::Integer(text.parse().unwrap()),
        Type::Decimal { precision, scale } => Value::Decimal(Decimal::parse(text, precision, scale).unwrap()),
        Type::Date => Value::Date(parse_date(text).unwrap()),
        Type::Timestamp => Value::Timestamp(text.parse().unwrap()),
        Type::Boolean => Value::Boolean(text == "true"),
    };
    let row = |(kind, cells): &(RowKind, &str)| Row {
        kind: kind.clone(),
        cells: cells.split('|').zip(&columns).map(value).collect(),
    };
    let rows: Vec<Row> = rows.iter().map(row).collect();
    Table::new(id, &format!("The {id} table"), shape, columns, rows.into())
}

pub fn summary() -> Table {
    let settled = ("S".to_string(), Code { id: "s".into(), label: "Settled".into() });
    let labels = Some(Arc::new(CodeList { values: [settled].into(), open: false, ordered: false }));
    let mut columns = vec![
        Column { is_key: true, ..Column::plain("type", "Transaction type", Type::Text) },
        Column { is_key: true, labels, ..Column::plain("status", "Status", Type::Text) },
    ];
    for side in ["Debit", "Credit"] {
        for (id, label, kind) in [("volume", "Volume", Type::Integer), ("value", "Settled value", AMOUNT)] {
            let id = format!("{}_{id}", side.to_lowercase());
            columns.push(Column { groups: vec![side.into()], ..Column::plain(&id, label, kind) });
        }
    }
    let rows = [
        (RowKind::Detail, "DVP|S|1200|1234567.5|3|-20"),
        (RowKind::Detail, "DVP||1|0.05|0|0"),
        (RowKind::Subtotal(vec![0]), "DVP||1201|1234567.55|3|-20"),
        (RowKind::Total, "||1201|1234567.55|3|-20"),
    ];
    table("main", Shape::Summary, columns, &rows)
}

pub fn list() -> Table {
    let quantity = Type::Decimal { precision: 32, scale: 14 };
    let columns = vec![
        Column { is_key: true, ..Column::plain("id", "Id", Type::Text) },
        Column::plain("name", "Name", Type::Text),
        Column { shown_decimals: 0, ..Column::plain("quantity", "Quantity", quantity) },
        Column::plain("date", "Date", Type::Date),
        Column::plain("at", "Entered", Type::Timestamp),
        Column::plain("held", "Held", Type::Boolean),
    ];
    let rows = [
        "0004|=1+1|-1500|2026-03-31|2026-03-31T16:00:00Z|true",
        "0005|Τράπεζα \u{1b}[2J\u{9b}|1234567890123456.125|1899-12-31||true",
        "0006||0.5|||true",
    ];
    let shape = Shape::List { matched: 1234, skipped: 0, details_column: Some(0) };
    table("list", shape, columns, &rows.map(|cells| (RowKind::Detail, cells)))
}

pub fn records() -> Table {
    let mut table = Table { id: "details".into(), shape: Shape::Records, ..list() };
    for (position, column) in table.columns.iter_mut().enumerate() {
        column.groups = vec![if position < 2 { "Identification" } else { "Settlement" }.into()];
    }
    table
}

/// [`list`], with its rows repeated.
pub fn long_list(count: usize) -> Table {
    let rows: Vec<Row> = list().rows.to_vec().unwrap().into_iter().cycle().take(count).collect();
    Table { rows: rows.into(), ..list() }
}
