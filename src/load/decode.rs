//! From bytes in any encoding, with any line end, to UTF-8 with `\n`.

use std::io::Read;
use std::sync::LazyLock;

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use regex::bytes::Regex;

use crate::error::{Error, Problem, Result};

const CHUNK_BYTES: u64 = 128 << 10;

enum State {
    /// Nothing says which encoding the file has, and all of it so far is ASCII.
    Ascii,
    Utf8,
    /// Windows-1252, because the file is not UTF-8.
    Western,
    Other(Decoder),
}

/// A file as a stream of text.
pub struct Text<'a> {
    input: &'a mut dyn Read,
    file: &'a str,
    state: State,
    /// Read, but not yet decoded.
    bytes: Vec<u8>,
    at_end: bool,
    after_return: bool,
    line_ends: u64,
}

pub fn encoding_named(name: &str) -> Result<&'static Encoding, String> {
    let label =
        name.to_ascii_lowercase().replace("cp932", "shift_jis").replace("cp949", "euc-kr").replace("latin-", "latin");
    Encoding::for_label_no_replacement(label.replace("cp936", "gbk").as_bytes())
        .ok_or_else(|| "expected an encoding such as utf-8, windows-1250, iso-8859-7 or shift_jis".into())
}

impl<'a> Text<'a> {
    /// A byte-order mark outranks `given`, which outranks an XML declaration.
    pub fn new(input: &'a mut dyn Read, file: &'a str, given: Option<&'static Encoding>) -> Result<Self> {
        let mut text = Self {
            input,
            file,
            state: State::Ascii,
            bytes: Vec::new(),
            at_end: false,
            after_return: false,
            line_ends: 0,
        };
        text.read_bytes()?;
        let marked = Encoding::for_bom(&text.bytes).map(|(encoding, length)| {
            text.bytes.drain(..length);
            encoding
        });
        let evident = match text.bytes[..] {
            [0, 0, ..] | [_, 0, 0, 0, ..] => {
                return Err(Error::failed("this is binary data or UTF-32, not text that can be read"));
            }
            [1..=255, 0, ..] => Some(UTF_16LE),
            [0, 1..=255, ..] => Some(UTF_16BE),
            _ => None,
        };
        text.state = match marked.or(evident).or(given).or_else(|| declared(&text.bytes)) {
            Some(encoding) if encoding == UTF_8 => State::Utf8,
            Some(encoding) => State::Other(encoding.new_decoder_without_bom_handling()),
            None => State::Ascii,
        };
        Ok(text)
    }

    /// The encoding, unless it is UTF-8.
    pub fn unusual_encoding(&self) -> Option<&'static str> {
        match &self.state {
            State::Ascii | State::Utf8 => None,
            State::Western => Some(WINDOWS_1252.name()),
            State::Other(decoder) => Some(decoder.encoding().name()),
        }
    }

    /// Line ends in all the text given out so far.
    pub fn line_ends(&self) -> u64 {
        self.line_ends
    }

    pub fn is_finished(&self) -> bool {
        self.at_end && self.bytes.is_empty()
    }

    /// Appends text until `buffer` has at least `length` bytes or the file ends.
    pub fn fill(&mut self, buffer: &mut String, length: usize) -> Result<()> {
        while buffer.len() < length && !self.is_finished() {
            let start = buffer.len();
            let flaw = self.decode(buffer);
            self.unify_line_ends(buffer, start);
            self.line_ends += memchr::memchr_iter(b'\n', &buffer.as_bytes()[start..]).count() as u64;
            if let Err(problem) = flaw {
                return Err(problem.at(format!("{}:{}", self.file, self.line_ends + 1)).failed());
            }
            self.read_bytes()?;
        }
        Ok(())
    }

    fn read_bytes(&mut self) -> Result<()> {
        if !self.at_end {
            self.bytes.reserve(CHUNK_BYTES as usize);
            self.at_end = self.input.take(CHUNK_BYTES).read_to_end(&mut self.bytes)? < CHUNK_BYTES as usize;
        }
        Ok(())
    }

    /// Moves what it can from `bytes` to `buffer`. After an error, `buffer` ends where the flaw is.
    fn decode(&mut self, buffer: &mut String) -> Result<(), Problem> {
        let used = match &mut self.state {
            State::Other(decoder) => {
                buffer.reserve(self.bytes.len() * 3 + 16);
                let (result, used) = decoder.decode_to_string_without_replacement(&self.bytes, buffer, self.at_end);
                if matches!(result, DecoderResult::Malformed(..)) {
                    return Err(wrong_encoding(format!("this is not valid {}", decoder.encoding().name())));
                }
                used
            }
            State::Western => {
                let flaw = not_western(&self.bytes);
                let good = &self.bytes[..flaw.unwrap_or(self.bytes.len())];
                buffer.push_str(&WINDOWS_1252.decode_without_bom_handling(good).0);
                if flaw.is_some() {
                    return Err(wrong_encoding(
                        "the file's encoding is neither UTF-8 nor Windows-1252 throughout".into(),
                    ));
                }
                good.len()
            }
            State::Ascii | State::Utf8 => return self.decode_utf8(buffer),
        };
        self.bytes.drain(..used);
        Ok(())
    }

    fn decode_utf8(&mut self, buffer: &mut String) -> Result<(), Problem> {
        let (valid, is_flawed) = match std::str::from_utf8(&self.bytes) {
            Ok(text) => (text, false),
            Err(error) => {
                let valid = self.bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
                (valid, error.error_len().is_some() || self.at_end)
            }
        };
        if matches!(self.state, State::Ascii) && !valid.is_ascii() {
            self.state = State::Utf8;
        }
        if is_flawed && matches!(self.state, State::Ascii) {
            self.state = State::Western;
            return self.decode(buffer);
        }
        buffer.push_str(valid);
        self.bytes.drain(..valid.len());
        if is_flawed {
            return Err(wrong_encoding("the file's encoding seemed to be UTF-8, but this line is not".into()));
        }
        Ok(())
    }

    fn unify_line_ends(&mut self, buffer: &mut String, start: usize) {
        if buffer.len() == start || (!self.after_return && memchr::memchr(b'\r', &buffer.as_bytes()[start..]).is_none())
        {
            return;
        }
        let added = buffer.split_off(start);
        let mut from = usize::from(self.after_return && added.starts_with('\n'));
        for at in memchr::memchr_iter(b'\r', added.as_bytes()) {
            buffer.push_str(&added[from..at]);
            buffer.push('\n');
            from = at + 1 + usize::from(added[at + 1..].starts_with('\n'));
        }
        buffer.push_str(&added[from..]);
        self.after_return = added.ends_with('\r');
    }
}

fn wrong_encoding(message: String) -> Problem {
    Problem::new(message).hint("name the encoding, such as --encoding windows-1250, or save the file as UTF-8")
}

/// The encoding that an XML declaration names. One that can be read as ASCII is not UTF-16, whatever it says.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    static DECLARATION: LazyLock<Option<Regex>> =
        LazyLock::new(|| Regex::new(r#"(?-u)^<\?xml[^>]*encoding\s*=\s*["']([\w-]+)"#).ok());
    let found = bytes.starts_with(b"<?xml").then(|| DECLARATION.as_ref()?.captures(bytes))??;
    Encoding::for_label_no_replacement(&found[1]).filter(|encoding| encoding.is_ascii_compatible())
}

/// Where the bytes stop looking like Windows-1252: at UTF-8, at a byte that it lacks, at a sign inside a
/// word (Central European letters), or at a run of accents (a word in another script).
fn not_western(bytes: &[u8]) -> Option<usize> {
    let mut run = 0;
    (0..bytes.len()).find(|&at| {
        let byte = bytes[at];
        // No-break spaces pad and group in Western files too.
        run = if byte.is_ascii() || byte == 0xa0 { 0 } else { run + 1 };
        let is_letter = |at: Option<usize>| at.and_then(|at| bytes.get(at)).is_some_and(u8::is_ascii_alphabetic);
        let is_utf8 =
            || bytes[at..bytes.len().min(at + 4)].utf8_chunks().next().is_some_and(|chunk| !chunk.valid().is_empty());
        match byte {
            0..=0x7f => false,
            0x81 | 0x8d | 0x8f | 0x90 | 0x9d => true,
            0xa3 | 0xa5 | 0xb1 | 0xb3 | 0xb9 | 0xbe | 0xbf
                if is_letter(at.checked_sub(1)) && is_letter(Some(at + 1)) =>
            {
                true
            }
            _ => run >= 4 || is_utf8(),
        }
    })
}
