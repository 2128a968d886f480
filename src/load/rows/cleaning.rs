//! Applies a column's text rules, once for each value that keeps coming back.

use std::borrow::Cow;

use itertools::Itertools;

use crate::load::findings::{Fault, Seen};
use crate::pack::Column;

/// Short text as numbers, which compare faster than bytes do.
type Key = (u64, u64, usize);

const SLOT_BITS: u32 = 10;

pub struct Cleaner<'a> {
    /// None if the column has no rules.
    column: Option<&'a Column>,
    is_guarded: bool,
    /// Recent good values, each in the slot that its hash names.
    known: Vec<(Key, &'a str)>,
    pub wrong_check_digits: Seen,
}

impl<'a> Cleaner<'a> {
    pub fn new(column: Option<&'a Column>, is_guarded: bool) -> Self {
        let column = column.filter(|column| column.has_text_rules() || column.has_check_digit);
        let known = vec![(Key::default(), ""); if column.is_some() { 1 << SLOT_BITS } else { 0 }];
        Self { column, is_guarded, known, wrong_check_digits: Seen::default() }
    }

    /// `text` is not empty.
    #[inline]
    pub fn clean(&mut self, text: &'a str, line: u64) -> Result<Cow<'a, str>, Fault> {
        let text = if self.is_guarded && text.starts_with(['=', '\'']) { unguarded(text) } else { text };
        let Some(column) = self.column else { return Ok(Cow::Borrowed(text)) };
        let key = key(text.as_bytes());
        let slot = ((key.0 ^ key.1.rotate_left(29)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SLOT_BITS)) as usize;
        if text.len() <= 16 && self.known[slot].0 == key {
            return Ok(Cow::Borrowed(self.known[slot].1));
        }
        let clean = match code_with_label(column, text) {
            Some(code) => Cow::Borrowed(code),
            None => column.clean_text(text)?,
        };
        if column.has_check_digit && column.fails_check_digit(&clean) {
            self.wrong_check_digits.note(line, text);
        } else if let Cow::Borrowed(clean) = clean {
            self.known[slot] = (key, clean);
        }
        Ok(clean)
    }
}

/// Tells apart any two texts of up to 16 bytes.
#[inline]
fn key(bytes: &[u8]) -> Key {
    if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        return (u64::from_le_bytes(*first), u64::from_le_bytes(*last), bytes.len());
    }
    if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        return (u32::from_le_bytes(*first).into(), u32::from_le_bytes(*last).into(), bytes.len());
    }
    (bytes.iter().fold(0, |key, byte| key << 8 | u64::from(*byte)), 0, bytes.len())
}

/// The one code that reports show as `text`, unless that is a code itself.
fn code_with_label<'a>(column: &'a Column, text: &str) -> Option<&'a str> {
    let list = column.codes.as_ref().filter(|list| !list.codes().any(|code| code.eq_ignore_ascii_case(text)))?;
    list.codes().filter(|code| list.label(code).eq_ignore_ascii_case(text)).exactly_one().ok()
}

/// Text without the wrapping that keeps a spreadsheet from reading it: `="0004"`, `'=SUM`.
fn unguarded(text: &str) -> &str {
    let as_formula =
        || text.strip_prefix("=\"")?.strip_suffix('"').filter(|inner| !inner.is_empty() && !inner.contains('"'));
    text.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])).or_else(as_formula).unwrap_or(text)
}
