//! One table as CSV, with column ids as its header.

use std::borrow::Cow;
use std::io::{self, Write};

use crate::error::{Error, Result};
use crate::layout::{Document, Table};
use crate::text::printable;
use crate::value::Value;

pub fn write(document: &Document, table: &Table, out: &mut dyn Write) -> Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    let ids = table.columns.iter().map(|column| column.id.as_str()).chain(table.tag_ids().iter().copied());
    writer.write_record(ids.map(|id| inert(id).into_owned())).map_err(failure)?;
    table.rows.for_each(|row| {
        for cell in &row.cells {
            match cell {
                Value::Text(text) => writer.write_field(inert(text).as_bytes()),
                other => writer.write_field(other.plain(document.time_zone)),
            }
            .map_err(failure)?;
        }
        writer.write_record(table.tags(row)).map_err(failure)
    })?;
    Ok(writer.flush()?)
}

/// Keeps the kind of an I/O error, so that a closed pipe is still known as one.
fn failure(error: csv::Error) -> Error {
    match error.kind() {
        csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), cause.to_string()).into(),
        _ => Error::failed(error.to_string()),
    }
}

/// Text that no spreadsheet runs as a formula and no terminal obeys. Tabs and line breaks stay.
pub fn inert(text: &str) -> Cow<'_, str> {
    let is_layout = |c: char| matches!(c, '\t' | '\n' | '\r');
    let spelled = match printable(text) {
        Cow::Owned(_) if text.contains(is_layout) => {
            let spell = |c: char| if is_layout(c) { c.into() } else { printable(&c.to_string()).into_owned() };
            Cow::Owned(text.chars().map(spell).collect())
        }
        spelled => spelled,
    };
    let is_negative_number =
        || text.strip_prefix('-').is_some_and(|digits| digits.bytes().all(|b| b.is_ascii_digit() || b == b'.'));
    if text.trim_start().starts_with(['=', '+', '-', '@']) && !is_negative_number() {
        return Cow::Owned(format!("'{spelled}"));
    }
    spelled
}

#[cfg(test)]
mod tests {
    use super::super::Format;
    use super::super::fixtures::{list, summary, written};
    use super::*;

    #[test]
    fn a_summary_has_ids_codes_and_row_kinds() {
        let expected = "\
type,status,debit_volume,debit_value,credit_volume,credit_value,row_kind
DVP,S,1200,1234567.50,3,-20.00,detail
DVP,,1,0.05,0,0.00,detail
DVP,,1201,1234567.55,3,-20.00,subtotal
,,1201,1234567.55,3,-20.00,total
";
        assert_eq!(written(summary(), Format::Csv), expected.as_bytes());
    }

    #[test]
    fn text_is_guarded_and_numbers_are_not() {
        let csv = String::from_utf8(written(list(), Format::Csv)).unwrap();
        assert!(csv.contains("\n0004,'=1+1,-1500.00000000000000,2026-03-31,2026-03-31T18:00:00+02:00,true\n"), "{csv}");
        for (text, expected) in [("-1.5", "-1.5"), ("-1+2", "'-1+2"), ("\t@a", "'\t@a"), ("a\n\u{1b}", "a\n\\u{1b}")] {
            assert_eq!(inert(text), expected);
        }
    }
}
