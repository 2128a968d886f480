//! Small helpers for text that people wrote or will read.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Spells out control and text-direction characters, so that data cannot steer a terminal.
pub fn printable(text: &str) -> Cow<'_, str> {
    let steers = |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(steers) {
        return Cow::Borrowed(text);
    }
    let spell = |c: char| if steers(c) { c.escape_default().to_string() } else { c.to_string() };
    Cow::Owned(text.chars().map(spell).collect())
}

/// The candidate that `typed` was probably meant to be.
pub fn nearest<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = typed.to_lowercase();
    let allowed = (typed.chars().count() / 3).max(1);
    candidates
        .into_iter()
        .map(|candidate| (strsim::damerau_levenshtein(&typed, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= allowed)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}

/// A hint for an unknown name: the nearest candidate, or all of them when they are few.
pub fn suggest<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let candidates: Vec<&str> = candidates.into_iter().collect();
    match nearest(typed, candidates.iter().copied()) {
        Some(name) => Some(format!("did you mean {name}?")),
        None if (1..=24).contains(&candidates.len()) => Some(format!("choose from {}", candidates.join(", "))),
        None => None,
    }
}

/// `a, b or c`, with `last` as the closing word.
pub fn in_words(items: impl IntoIterator<Item = impl ToString>, last: &str) -> String {
    let mut items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    match items.pop() {
        Some(end) if !items.is_empty() => format!("{} {last} {end}", items.join(", ")),
        end => end.unwrap_or_default(),
    }
}

/// Puts thousands separators into a plain number: `-1234.5` becomes `-1,234.5`.
pub fn thousands(number: impl ToString) -> String {
    let plain = number.to_string();
    let start = usize::from(plain.starts_with('-'));
    let end = plain.find('.').unwrap_or(plain.len());
    let mut grouped = String::with_capacity(plain.len() + 8);
    for (position, c) in plain.char_indices() {
        if position > start && position < end && (end - position).is_multiple_of(3) {
            grouped.push(',');
        }
        grouped.push(c);
    }
    grouped
}

/// `1 row`, `1,200 rows`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", thousands(count), if count == 1 { "" } else { "s" })
}

/// `cash_account` as `Cash account`.
pub fn label_from_name(name: &str) -> String {
    let spaced = name.replace(['_', '-'], " ");
    let mut letters = spaced.chars();
    letters.next().map(|first| first.to_uppercase().chain(letters).collect()).unwrap_or_default()
}

/// Decodes a small file as editors save it: UTF-8, UTF-16 or Windows-1252, with any line end.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let (marked, body) = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, mark)), _) => (Some(encoding), &bytes[mark..]),
        (None, [1..=255, 0, ..]) => (Some(UTF_16LE), bytes),
        (None, [0, 1..=255, ..]) => (Some(UTF_16BE), bytes),
        (None, _) => (None, bytes),
    };
    let text = match (marked, std::str::from_utf8(body)) {
        (None, Ok(text)) => Cow::Borrowed(text),
        (marked, _) => marked.unwrap_or(WINDOWS_1252).decode_without_bom_handling(body).0,
    };
    if text.contains(['\r', '\u{1a}']) {
        return Cow::Owned(text.trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n"));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn separators_go_in_the_whole_part_only() {
        assert_eq!(thousands("-1234567.12345"), "-1,234,567.12345");
        assert_eq!(thousands("-123"), "-123");
        assert_eq!(thousands(1000), "1,000");
    }

    #[test]
    fn escapes_are_spelled_out() {
        assert_eq!(printable("a\u{1b}[31m\né"), "a\\u{1b}[31m\\né");
    }

    #[test]
    fn every_editor_encoding_reads_alike() {
        let utf16: Vec<u8> = "a: é\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
        let marked = [&[0xff, 0xfe], utf16.as_slice()].concat();
        for bytes in [b"\xef\xbb\xbfa: \xc3\xa9\n".as_slice(), b"a: \xe9\r", &utf16, &marked] {
            assert_eq!(decode(bytes), "a: é\n");
        }
    }
}
