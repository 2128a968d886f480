//! One value as the bytes of one field. What does not fit is an error: nothing is rounded, and no number is cut.

use chrono_tz::Tz;

use crate::error::{Error, Problem, Result};
use crate::pack::{Charset, Field, Records, Source};
use crate::render::shown::spell_time;
use crate::text::printable;
use crate::value::{Decimal, Value};

pub fn bytes(records: &Records, field: &Field, value: &Value, zone: Tz) -> Result<Vec<u8>> {
    let fault = |cause: String| Error::failed(format!("{} is \"{}\", which {cause}", field.name, value.plain(zone)));
    let mapped = match value {
        Value::Null if field.required => return Err(missing(field)),
        Value::Null => field.empty.as_ref(),
        _ if field.codes.is_empty() => field.given.as_ref(),
        _ => field.codes.get(&value.plain(zone)).or(field.given.as_ref()),
    };
    let number = value.as_decimal().filter(|_| mapped.is_none());
    let text = match (mapped, number) {
        (Some(text), _) => text.clone(),
        (None, Some(number)) => digits(number, field).map_err(fault)?,
        (None, None) => spelled(value, field.dates.as_deref(), zone),
    };
    let mut bytes = encoded(&text, records.charset).map_err(fault)?;
    if let Some(width) = field.width.filter(|width| bytes.len() > *width) {
        if !(field.may_cut && matches!(value, Value::Text(_))) {
            return Err(fault(format!("needs {} places, and the field has {width}", bytes.len())));
        }
        let is_utf8 = matches!(records.charset, Charset::Other(encoding) if !encoding.is_single_byte());
        bytes.truncate(if is_utf8 { text.floor_char_boundary(width) } else { width });
    }
    if records.separator.is_none() || field.pad.is_some() {
        pad(&mut bytes, field, number.is_some());
    }
    delimited(bytes, records).map_err(fault)
}

fn missing(field: &Field) -> Error {
    let problem = Problem::new(format!("{} is empty, and the record layout requires it", field.name));
    match field.sources().first() {
        Some(Source::Parameter(name)) => {
            problem.hint(format!("give the criterion {}", name.replace('_', "-"))).refused()
        }
        _ => problem.failed(),
    }
}

pub fn tag(records: &Records, field: &Field) -> Result<Vec<u8>> {
    let bytes = encoded(&field.tag, records.charset).and_then(|bytes| delimited(bytes, records));
    bytes.map_err(|cause| Error::failed(format!("the tag {} {cause}", field.tag)).at(&field.place))
}

pub fn separator(records: &Records) -> Result<Vec<u8>> {
    match records.separator.as_deref().unwrap_or_default() {
        ascii if ascii.is_ascii() => Ok(ascii.into()),
        other => encoded(other, records.charset).map_err(|cause| Error::failed(format!("the separator {cause}"))),
    }
}

/// The machine form, or a date or time in `format`.
pub fn spelled(value: &Value, format: Option<&str>, zone: Tz) -> String {
    format.and_then(|format| spell_time(value, format, zone)).unwrap_or_else(|| value.plain(zone))
}

fn digits(number: Decimal, field: &Field) -> Result<String, String> {
    let decimals = field.decimals.unwrap_or(number.scale);
    let number = number.trimmed(decimals);
    if number.scale > decimals {
        return Err(format!("has more than {decimals} decimals, and is never rounded"));
    }
    let zeros = "0".repeat((decimals - number.scale).into());
    Ok(match (field.implied, number.scale) {
        (true, _) if number.units == 0 => "0".into(),
        (true, _) => format!("{}{zeros}", number.units),
        (false, 0) if decimals > 0 => format!("{number}.{zeros}"),
        (false, _) => format!("{number}{zeros}"),
    })
}

fn encoded(text: &str, charset: Charset) -> Result<Vec<u8>, String> {
    if printable(text) != text {
        return Err("holds a control character".into());
    }
    match charset {
        _ if text.is_ascii() => Ok(text.into()),
        Charset::Ascii => Err("cannot be written in ASCII".into()),
        Charset::Other(encoding) => match encoding.encode(text) {
            (bytes, _, false) => Ok(bytes.into_owned()),
            _ => Err(format!("cannot be written in {}", encoding.name())),
        },
    }
}

/// Numbers go to the right behind zeros, and all else to the left. An empty field is blank, never zero.
fn pad(bytes: &mut Vec<u8>, field: &Field, is_number: bool) {
    let filler = if bytes.is_empty() { b' ' } else { field.pad.unwrap_or(if is_number { b'0' } else { b' ' }) };
    let missing = field.width.unwrap_or(0).saturating_sub(bytes.len());
    let at = match field.aligns_right.unwrap_or(is_number || filler == b'0') {
        true => usize::from(is_number && filler == b'0' && bytes.starts_with(b"-")),
        false => bytes.len(),
    };
    // Zeros after a number would multiply it.
    let filler = if is_number && filler == b'0' && at == bytes.len() { b' ' } else { filler };
    bytes.splice(at..at, std::iter::repeat_n(filler, missing));
}

fn delimited(bytes: Vec<u8>, records: &Records) -> Result<Vec<u8>, String> {
    let separator = separator(records).map_err(|error| error.to_string())?;
    let has_separator = !separator.is_empty() && bytes.windows(separator.len()).any(|part| part == separator);
    match (records.quotes, has_separator) {
        (true, _) if has_separator || bytes.contains(&b'"') => {
            let doubled = bytes.iter().flat_map(|&byte| std::iter::repeat_n(byte, if byte == b'"' { 2 } else { 1 }));
            Ok([b'"'].into_iter().chain(doubled).chain([b'"']).collect())
        }
        (false, true) => Err("holds the separator, and the layout has no `quote: true`".into()),
        _ => Ok(bytes),
    }
}
