//! Numbers as people and programs write them.

use super::{Clue, Way};
use crate::load::findings::Fault;
use crate::value::Decimal;

/// The digits that a binary float, and so a spreadsheet, keeps exactly.
const FLOAT_DIGITS: usize = 15;

const POWERS_OF_TEN: [i128; 39] = {
    let mut powers = [1; 39];
    let mut exponent = 1;
    while exponent < powers.len() {
        powers[exponent] = powers[exponent - 1] * 10;
        exponent += 1;
    }
    powers
};

/// The room that a column has.
#[derive(Debug, Clone, Copy)]
pub struct Size {
    pub precision: u8,
    pub scale: u8,
}

/// The fast path: the units of `1234` or `1234.5`, if that is all the text is and it fits.
#[inline]
pub fn plain(text: &str, size: Size) -> Option<(i128, Clue)> {
    let bytes = text.as_bytes();
    if bytes.len() > 19 {
        return None;
    }
    let (mut digits, mut point) = (0_u64, None);
    for (at, &byte) in bytes.iter().enumerate() {
        match byte {
            b'0'..=b'9' => digits = digits * 10 + u64::from(byte - b'0'),
            b'.' if point.is_none() => point = Some(at),
            _ => return None,
        }
    }
    let whole = point.unwrap_or(bytes.len());
    let decimals = bytes.len().saturating_sub(whole + 1);
    if whole == 0 || whole > usize::from(size.precision - size.scale) {
        return None;
    }
    let clue = match decimals {
        0 => Clue::Nothing,
        3 if whole <= 3 && bytes[0] != b'0' => Clue::Leans,
        _ => Clue::Shows(Way::Point),
    };
    Some((i128::from(digits) * POWERS_OF_TEN[usize::from(size.scale).checked_sub(decimals)?], clue))
}

fn not_a_number() -> Fault {
    Fault::new("is not a number")
}

/// A number in the clean spelling, made in a buffer that is used again for the next.
#[derive(Debug, Default)]
pub struct Clean(String);

impl Clean {
    /// Reads any spelling. A value with two readings has the decimal mark `assumed`.
    pub fn read(&mut self, text: &str, assumed: Way) -> Result<Clue, Fault> {
        let (negative, unsigned) = signed(text);
        let (body, exponent) = unsigned.split_once(['e', 'E']).map_or((unsigned, None), |(body, e)| (body, Some(e)));
        let clue = match clue(body) {
            Clue::Leans if exponent.is_some() => Clue::Shows(Way::Point),
            Clue::Doubt if exponent.is_some() => Clue::Shows(Way::Comma),
            clue => clue,
        };
        let way = if let Clue::Shows(way) = clue { way } else { assumed };
        let (whole, fraction) = body.split_once(if way == Way::Comma { ',' } else { '.' }).unwrap_or((body, ""));
        if !is_digits(fraction) || !is_grouped(whole) || whole.len() + fraction.len() == 0 {
            return Err(not_a_number());
        }
        let shift = exponent.map_or(Ok(0), str::parse::<i8>).map_err(|_| not_a_number())?;
        // A spreadsheet shortens a number for show as 1.23E+15, and printf to six or seven digits.
        let may_be_rounded = unsigned.contains("E+") || (unsigned.contains("e+") && matches!(fraction.len(), 5 | 6));
        if may_be_rounded && usize::try_from(shift).is_ok_and(|shift| shift > fraction.len()) {
            return Err(shortened());
        }
        self.write(negative, whole, fraction, shift.into());
        Ok(clue)
    }

    /// Reads a number that a program has typed as one, such as JSON's `1.5e+3`.
    pub fn read_exact(&mut self, text: &str) -> Result<(), Fault> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (body, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = body.split_once('.').unwrap_or((body, ""));
        let shift =
            exponent.parse::<i8>().ok().filter(|_| !whole.is_empty() && is_digits(whole) && is_digits(fraction));
        self.write(text.starts_with('-'), whole, fraction, shift.ok_or_else(not_a_number)?.into());
        Ok(())
    }

    /// Reads digits of which the last `implied` are decimals. With `overpunch`, a letter in place of
    /// the last or first digit holds the sign too.
    pub fn read_implied(&mut self, text: &str, implied: u8, overpunch: bool) -> Result<(), Fault> {
        let unpunched = overpunch.then(|| unpunched(text)).flatten();
        let (negative, digits) = signed(unpunched.as_deref().unwrap_or(text));
        if digits.is_empty() || !is_digits(digits) {
            return Err(Fault::new(format!("is not a number of digits alone, with {implied} decimals implied")));
        }
        self.write(negative, digits, "", -isize::from(implied));
        Ok(())
    }

    fn write(&mut self, negative: bool, whole: &str, fraction: &str, shift: isize) {
        let text = &mut self.0;
        text.clear();
        text.extend(std::iter::repeat_n('0', (-shift).max(0).unsigned_abs()));
        text.extend(whole.chars().filter(char::is_ascii_digit));
        let point = text.len().saturating_add_signed(shift);
        text.push_str(fraction);
        text.extend(std::iter::repeat_n('0', point.saturating_sub(text.len())));
        text.insert(point, '.');
        if negative {
            text.insert(0, '-');
        }
    }

    pub fn units(&self, size: Size) -> Result<i128, Fault> {
        if size.scale == 0 && !self.0.trim_end_matches('0').ends_with('.') {
            return Err(Fault::new("is not a whole number"));
        }
        Ok(Decimal::parse(&self.0, size.precision, size.scale)?.units)
    }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_spacer(c: char) -> bool {
    matches!(c, ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '\u{2019}')
}

/// Whether the text is negative, and the rest of it. The sign may lead, trail or be brackets.
fn signed(text: &str) -> (bool, &str) {
    const MINUS: [char; 2] = ['-', '\u{2212}'];
    let bracketed = || text.strip_prefix('(')?.strip_suffix(')');
    match text.strip_prefix(MINUS).or_else(|| text.strip_suffix(MINUS)).or_else(bracketed) {
        Some(rest) => (true, rest.trim()),
        None => (false, text.strip_prefix('+').or_else(|| text.strip_suffix('+')).unwrap_or(text).trim()),
    }
}

fn unpunched(text: &str) -> Option<String> {
    let punch = |c: char| "{ABCDEFGHI}JKLMNOPQR".find(c).map(|at| (if at < 10 { "" } else { "-" }, at % 10));
    match text.chars().next_back().and_then(punch) {
        Some((sign, digit)) => Some(format!("{sign}{}{digit}", &text[..text.len() - 1])),
        None => text.chars().next().and_then(punch).map(|(sign, digit)| format!("{sign}{digit}{}", &text[1..])),
    }
}

fn clue(body: &str) -> Clue {
    let Some(last) = body.rfind(['.', ',']) else { return Clue::Nothing };
    let (before, mark, after) = (&body[..last], &body[last..=last], &body[last + 1..]);
    let (as_decimal, as_grouping) = if mark == "." { (Way::Point, Way::Comma) } else { (Way::Comma, Way::Point) };
    let could_group = after.len() == 3 && (1..=3).contains(&before.len()) && !before.starts_with('0');
    match could_group {
        _ if before.contains(mark) => Clue::Shows(as_grouping),
        false => Clue::Shows(as_decimal),
        true if mark == "." => Clue::Leans,
        true => Clue::Doubt,
    }
}

/// Whether a whole part is digits, alone or in threes with one kind of mark. India's twos pass too.
fn is_grouped(whole: &str) -> bool {
    let Some(mark) = whole.chars().find(|c| !c.is_ascii_digit()) else { return true };
    let mut groups = whole.split(mark);
    let (first, last) = (groups.next().unwrap_or_default(), groups.next_back().unwrap_or_default());
    let middle_is = |length| groups.clone().all(|group| group.len() == length);
    (is_spacer(mark) || matches!(mark, '.' | ','))
        && whole.split(mark).all(is_digits)
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && last.len() == 3
        && (middle_is(3) || (mark == ',' && middle_is(2)))
}

pub fn shortened() -> Fault {
    Fault::new("is damaged: a spreadsheet or other program has shortened it to scientific notation")
        .hint("export the file again from its source, with this column formatted as text")
}

/// Whether text is what a spreadsheet makes of a long row of digits: `1.23E+15`.
#[inline]
pub fn looks_shortened(text: &str) -> bool {
    match text.as_bytes() {
        [b'1'..=b'9', fraction @ .., b'E' | b'e', b'+', b'0'..=b'9', b'0'..=b'9'] => match fraction {
            [] => true,
            [b'.' | b',', digits @ ..] => digits.iter().all(u8::is_ascii_digit),
            _ => false,
        },
        _ => false,
    }
}

pub fn significant_digits(text: &str) -> usize {
    text.trim_start_matches(['-', '0', '.']).bytes().filter(u8::is_ascii_digit).count()
}

/// Whether a float's plain text may not be the number that was meant: it has more digits than a float
/// keeps, or it uses them all and stops short of the `scale` decimals that its column can have.
pub fn outruns_float(text: &str, scale: u8) -> bool {
    let decimals = text.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    significant_digits(text) + usize::from(decimals < scale.into()) > FLOAT_DIGITS
}

/// A float in plain digits, without the noise of binary arithmetic: 0.1 + 0.2 is `0.3`.
pub fn float_text(number: f64) -> String {
    let shortest = number.to_string();
    if significant_digits(&shortest) <= FLOAT_DIGITS {
        return shortest;
    }
    // Noise lies far behind the last real digit. Digits that run on to the end are the number's own.
    let rounded = format!("{number:.0$e}", FLOAT_DIGITS - 1).parse::<f64>().unwrap_or(number).to_string();
    if significant_digits(&rounded) + 2 <= FLOAT_DIGITS { rounded } else { shortest }
}

#[cfg(test)]
mod tests;
