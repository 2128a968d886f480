//! Dates as people and programs write them.

use chrono::NaiveDate;

use super::{Clue, Way};
use crate::load::findings::Fault;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// What a user has said of a file's dates.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Dates {
    Order(Way),
    Pattern(Vec<Part>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Year,
    ShortYear,
    MonthName,
    Month,
    Day,
    Mark(u8),
}

impl std::str::FromStr for Dates {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        use Part::{Day, Mark, Month, MonthName, ShortYear, Year};
        const TOKENS: [(&str, Part, usize); 5] =
            [("YYYY", Year, 0), ("YY", ShortYear, 0), ("MMM", MonthName, 1), ("MM", Month, 1), ("DD", Day, 2)];
        let wrong = || "expected day-first, month-first or a pattern of YYYY or YY, MM or MMM, and DD".to_string();
        let upper = text.to_ascii_uppercase();
        let mut rest = match upper.as_str() {
            "DAY-FIRST" => return Ok(Self::Order(Way::DayFirst)),
            "MONTH-FIRST" => return Ok(Self::Order(Way::MonthFirst)),
            pattern => pattern,
        };
        let (mut parts, mut found) = (Vec::new(), [false; 3]);
        while found != [true; 3] {
            let (length, part) = match TOKENS.iter().find(|(token, ..)| rest.starts_with(token)) {
                Some(&(token, part, slot)) if !std::mem::replace(&mut found[slot], true) => (token.len(), part),
                Some(_) => return Err(wrong()),
                None => (1, Mark(rest.bytes().next().filter(|b| b" -/.,_".contains(b)).ok_or_else(wrong)?)),
            };
            parts.push(part);
            rest = &rest[length..];
        }
        // A time of day may follow. It has one reading, so its part of the pattern adds nothing.
        rest.bytes().all(|b| b"THMISF24:._ ".contains(&b)).then_some(Self::Pattern(parts)).ok_or_else(wrong)
    }
}

/// The bytes of a value that are still to be read.
#[derive(Debug, Clone, Copy)]
pub struct Cursor<'a>(pub &'a [u8]);

impl Cursor<'_> {
    #[inline]
    pub fn digits_ahead(&self) -> usize {
        self.0.iter().take_while(|byte| byte.is_ascii_digit()).count()
    }

    /// A number of `least` to `most` digits, nine at the very most.
    #[inline]
    pub fn number(&mut self, least: usize, most: usize) -> Option<u32> {
        let (mut number, mut length) = (0, 0);
        while let Some(digit) = self.0.get(length).filter(|byte| length < most && byte.is_ascii_digit()) {
            number = number * 10 + u32::from(digit - b'0');
            length += 1;
        }
        self.0 = &self.0[length..];
        (length >= least).then_some(number)
    }

    /// Passes one of `marks`.
    #[inline]
    pub fn mark(&mut self, marks: &[u8]) -> Option<u8> {
        let (first, rest) = self.0.split_first().filter(|(first, _)| marks.iter().any(|mark| mark == *first))?;
        self.0 = rest;
        Some(*first)
    }

    pub fn skip(&mut self, marks: &[u8]) {
        while self.mark(marks).is_some() {}
    }

    /// Passes `word`, in either case.
    pub fn word(&mut self, word: &str) -> bool {
        let found =
            self.0.split_at_checked(word.len()).filter(|(start, _)| start.eq_ignore_ascii_case(word.as_bytes()));
        found.map(|(_, rest)| self.0 = rest).is_some()
    }

    fn month_name(&mut self) -> Option<u32> {
        let mut months = (1..).zip(MONTHS);
        let mut is_next =
            |name: &str| self.word(name) || (name == "september" && self.word("sept")) || self.word(&name[..3]);
        months.find(|(_, name)| is_next(name)).map(|(number, _)| number)
    }

    fn year(&mut self) -> Option<u32> {
        self.number(4, 4)
    }
}

/// A date at the start of a value.
#[derive(Debug)]
pub struct Found<'a> {
    pub date: NaiveDate,
    pub clue: Clue,
    /// What follows it, such as a time of day.
    pub rest: Cursor<'a>,
}

type Parts = (u32, u32, u32, Clue);

/// Reads the date with which `text` starts. One with two readings is read the way `assumed`.
#[inline]
pub fn read<'a>(text: &'a str, assumed: Way, pattern: Option<&[Part]>) -> Result<Found<'a>, Fault> {
    let mut rest = Cursor(text.as_bytes());
    let parts = match pattern {
        None => any_spelling(&mut rest, assumed),
        Some(pattern) => by_pattern(&mut rest, pattern).or_else(|| {
            // The clean spelling is good under any pattern, so that a pattern for one file spoils no other.
            rest = Cursor(text.as_bytes());
            crate::value::parse_date(text.get(..10)?).and_then(|_| any_spelling(&mut rest, assumed))
        }),
    };
    let (year, month, day, clue) = parts.ok_or_else(|| unreadable(text, pattern.is_some()))?;
    let date = NaiveDate::from_ymd_opt(year.cast_signed(), month, day).filter(|_| year > 0);
    Ok(Found { date: date.ok_or_else(|| Fault::new("is not a day of the calendar"))?, clue, rest })
}

#[inline]
fn any_spelling(rest: &mut Cursor, assumed: Way) -> Option<Parts> {
    let unmistakable = Clue::Shows(Way::Unmistakable);
    match rest.digits_ahead() {
        4 => {
            let (year, mark) = (rest.year()?, rest.mark(b"-/.")?);
            let month = rest.number(1, 2).or_else(|| rest.month_name())?;
            rest.mark(&[mark])?;
            Some((year, month, rest.number(1, 2)?, unmistakable)).filter(|_| rest.digits_ahead() == 0)
        }
        // An earlier year would be a day and a month in front: 01021012 is not the year 102.
        8 | 12 | 14 => {
            Some((rest.year()?, rest.number(2, 2)?, rest.number(2, 2)?, unmistakable)).filter(|parts| parts.0 >= 1600)
        }
        1 | 2 => year_last(rest, assumed).filter(|_| rest.digits_ahead() == 0),
        0 => {
            let month = rest.month_name()?;
            rest.skip(b" -.");
            let day = rest.number(1, 2)?;
            rest.mark(b" -,")?;
            rest.skip(b" ");
            Some((rest.year()?, month, day, unmistakable)).filter(|_| rest.digits_ahead() == 0)
        }
        _ => None,
    }
}

fn year_last(rest: &mut Cursor, assumed: Way) -> Option<Parts> {
    let (first, mark) = (rest.number(1, 2)?, rest.mark(b"-/."));
    rest.skip(b" ");
    if let Some(month) = rest.month_name() {
        rest.skip(b" -/.,");
        return Some((rest.year()?, month, first, Clue::Shows(Way::Unmistakable)));
    }
    let second = rest.number(1, 2)?;
    rest.mark(&[mark?])?;
    rest.skip(b" ");
    let (clue, way) = match (first, second) {
        (13.., _) => (Clue::Shows(Way::DayFirst), Way::DayFirst),
        (_, 13..) => (Clue::Shows(Way::MonthFirst), Way::MonthFirst),
        _ if first == second => (Clue::Nothing, assumed),
        _ if mark == Some(b'.') => (Clue::Leans, assumed),
        _ => (Clue::Doubt, assumed),
    };
    let (day, month) = if way == Way::MonthFirst { (second, first) } else { (first, second) };
    Some((rest.year()?, month, day, clue))
}

fn by_pattern(rest: &mut Cursor, pattern: &[Part]) -> Option<Parts> {
    let least = if pattern.iter().any(|part| matches!(part, Part::Mark(_))) { 1 } else { 2 };
    let (mut year, mut month, mut day) = (0, 0, 0);
    for part in pattern {
        match part {
            Part::Year => year = rest.year()?,
            Part::ShortYear => year = rest.number(2, 2).map(|year| year + if year < 70 { 2000 } else { 1900 })?,
            Part::MonthName => month = rest.month_name()?,
            Part::Month => month = rest.number(least, 2)?,
            Part::Day => day = rest.number(least, 2)?,
            Part::Mark(mark) => drop(rest.mark(&[*mark])?),
        }
    }
    // Digits may follow only as the time of a value without marks.
    let time_digits = rest.digits_ahead();
    (time_digits == 0 || (least == 2 && matches!(time_digits, 4 | 6))).then_some((year, month, day, Clue::Nothing))
}

#[cold]
fn unreadable(text: &str, has_pattern: bool) -> Fault {
    let date = text.split([' ', 'T']).next().unwrap_or(text);
    let lengths: Vec<usize> = date.split(['-', '/', '.', ',']).map(str::len).collect();
    let is_numeric = date.bytes().all(|b| b.is_ascii_digit() || b".,".contains(&b));
    match lengths[..] {
        _ if has_pattern => Fault::new("is not a date in the pattern given"),
        _ if date.contains(':') => Fault::new("is a time of day without a date"),
        [5] | [5, _] if is_numeric => Fault::new("is a spreadsheet's serial number, not a date")
            .hint("format the column as dates, and save the file again"),
        [1 | 2, 1..=3, 2] => Fault::new("has a year of two digits").hint("give the pattern, such as --dates DD.MM.YY"),
        _ => Fault::new("is not a date").hint("write it as 2026-03-31, or give its pattern, such as --dates DDMMYYYY"),
    }
}

#[cfg(test)]
mod tests;
