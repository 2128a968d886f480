//! The whole document as JSON, with one row on each line.

use std::io::{self, Write};

use chrono::SecondsFormat;
use chrono_tz::Tz;
use serde_json::{Map, Value as Json, json};

use crate::error::Result;
use crate::layout::{Document, Shape, Table};
use crate::text::printable;
use crate::value::Value;

pub fn write(document: &Document, out: &mut impl Write) -> Result<()> {
    out.write_all(b"{\n")?;
    write_members(&provenance(document), "  ", out)?;
    out.write_all(b"  \"tables\": [")?;
    for (position, table) in document.tables.iter().enumerate() {
        out.write_all(if position == 0 { b"\n    {\n" } else { b",\n    {\n" })?;
        write_members(&description(table), "      ", out)?;
        write_rows(table, document.time_zone, out)?;
        out.write_all(b"    }")?;
    }
    Ok(out.write_all(b"\n  ]\n}\n")?)
}

/// What the result is, and what it was made from.
pub fn provenance(document: &Document) -> Json {
    let flags = document.criteria.iter().flat_map(|criterion| &criterion.flags);
    let criteria: Map<String, Json> = flags
        .map(|flag| (flag.flag.clone(), if flag.many { json!(flag.values) } else { json!(flag.values.first()) }))
        .collect();
    json!({
        "report": document.report,
        "title": document.title,
        "criteria": criteria,
        "scope": document.scope.as_ref().map(|scope| &scope.party),
        "snapshot": document.snapshot,
        "snapshot_time": document.snapshot_time.to_rfc3339_opts(SecondsFormat::AutoSi, true),
        "definitions": document.definitions,
        "warnings": document.warnings,
    })
}

/// A table without its rows.
pub fn description(table: &Table) -> Json {
    let column = |column: &crate::layout::Column| match column.groups.as_slice() {
        [] => json!({"id": column.id, "label": column.label}),
        groups => json!({"id": column.id, "label": column.label, "groups": groups}),
    };
    let columns: Vec<Json> = table.columns.iter().map(column).collect();
    match table.shape {
        Shape::List { matched, .. } => {
            let left_out = matched.saturating_sub(table.rows.count());
            json!({"id": table.id, "title": table.title, "matched": matched, "left_out": left_out, "columns": columns})
        }
        _ => json!({"id": table.id, "title": table.title, "columns": columns}),
    }
}

fn write_members(object: &Json, indent: &str, out: &mut impl Write) -> io::Result<()> {
    for (key, value) in object.as_object().into_iter().flatten() {
        write!(out, "{indent}\"{key}\": ")?;
        write_inert(&value.to_string(), out)?;
        out.write_all(b",\n")?;
    }
    Ok(())
}

fn write_rows(table: &Table, zone: Tz, out: &mut impl Write) -> Result<()> {
    let ids = table.columns.iter().map(|column| column.id.as_str()).chain(table.tag_ids().iter().copied());
    let mut keys = Vec::new();
    for id in ids {
        let mut key = if keys.is_empty() { Vec::new() } else { b", ".to_vec() };
        write_text(id, &mut key)?;
        key.extend(b": ");
        keys.push(key);
    }
    out.write_all(b"      \"rows\": [")?;
    let mut opening = "\n        {";
    table.rows.for_each(|row| {
        out.write_all(std::mem::replace(&mut opening, ",\n        {").as_bytes())?;
        let mut keys = keys.iter();
        for (cell, key) in row.cells.iter().zip(&mut keys) {
            out.write_all(key)?;
            write_value(cell, zone, out)?;
        }
        for (tag, key) in table.tags(row).zip(keys) {
            out.write_all(key)?;
            write_text(tag, out)?;
        }
        Ok(out.write_all(b"}")?)
    })?;
    Ok(out.write_all(b"\n      ]\n")?)
}

fn write_value(value: &Value, zone: Tz, out: &mut impl Write) -> io::Result<()> {
    match value {
        Value::Null => out.write_all(b"null"),
        Value::Text(text) => write_text(text, out),
        Value::Integer(number) => write!(out, "{number}"),
        Value::Boolean(flag) => write!(out, "{flag}"),
        Value::Decimal(_) | Value::Date(_) | Value::Timestamp(_) => write!(out, "\"{}\"", value.plain(zone)),
    }
}

fn write_text(text: &str, out: &mut impl Write) -> io::Result<()> {
    if text.bytes().all(|b| b < 0x7f) {
        return Ok(serde_json::to_writer(out, text)?);
    }
    write_inert(&Json::from(text).to_string(), out)
}

/// JSON lets some control characters through that a terminal obeys. As `\u` escapes they read back the same.
pub fn write_inert(json: &str, out: &mut impl Write) -> io::Result<()> {
    json.chars().try_for_each(|c| {
        let mut bytes = [0; 4];
        let plain = &*c.encode_utf8(&mut bytes);
        if printable(plain) == plain { out.write_all(plain.as_bytes()) } else { write!(out, "\\u{:04x}", u32::from(c)) }
    })
}

#[cfg(test)]
mod tests {
    use super::super::Format;
    use super::super::fixtures::{list, summary, written};
    use super::*;

    fn parsed(table: Table) -> Json {
        serde_json::from_slice(&written(table, Format::Json)).unwrap()
    }

    #[test]
    fn it_states_what_it_was_made_from() {
        let json = parsed(summary());
        assert_eq!(json["criteria"], json!({"from": "2026-03-01", "to": "2026-03-31", "party": ["BANKDEFFXXX"]}));
        assert_eq!((&json["snapshot"], &json["scope"]), (&json!(7), &json!("NCBADEFFXXX")));
        assert_eq!(json["warnings"], json!(["Nothing was loaded for 2026-03-30."]));
        let total = json!({"type": null, "status": null, "debit_volume": 1201, "debit_value": "1234567.55",
            "credit_volume": 3, "credit_value": "-20.00", "row_kind": "total"});
        assert_eq!(json["tables"][0]["rows"][3], total);
    }

    #[test]
    fn a_list_counts_what_it_left_out_and_keeps_its_text_exactly() {
        let table = &parsed(list())["tables"][0];
        assert_eq!((&table["matched"], &table["left_out"]), (&json!(1234), &json!(1231)));
        assert_eq!(table["rows"][1]["name"], "Τράπεζα \u{1b}[2J\u{9b}");
        assert!(!String::from_utf8(written(list(), Format::Json)).unwrap().contains(['\u{1b}', '\u{9b}']));
    }

    #[test]
    fn no_rows_is_an_empty_array() {
        assert_eq!(parsed(Table { rows: Vec::new().into(), ..list() })["tables"][0]["rows"], json!([]));
    }
}
