//! Times of day, and the instants that they name in a time zone.

use chrono::{NaiveDate, NaiveTime, Offset, TimeDelta, TimeZone};
use chrono_tz::Tz;

use super::date::Cursor;
use crate::load::findings::Fault;

const MICROS: i64 = 1_000_000;
const DAY_SECONDS: i64 = 86_400;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Clock {
    /// Microseconds since midnight.
    pub micros: i64,
    /// Seconds ahead of UTC, if the value says.
    pub offset: Option<i64>,
}

/// Reads what follows a date: `T18:00:00+02:00`, ` 6:00 PM`, ` 18:00:00,25`, `180000`.
#[inline]
pub fn clock(mut rest: Cursor) -> Option<Clock> {
    rest.skip(b"Tt _,");
    let (mut hour, minute, second) = match rest.digits_ahead() {
        1 | 2 => {
            let (hour, _, minute) = (rest.number(1, 2)?, rest.mark(b":")?, rest.number(2, 2)?);
            (hour, minute, if rest.mark(b":").is_some() { Some(rest.number(2, 2)?) } else { None })
        }
        4 | 6 => (rest.number(2, 2)?, rest.number(2, 2)?, rest.number(2, 2)),
        _ => return None,
    };
    let mut fraction = 0;
    if second.is_some() && rest.mark(b".,").is_some() {
        let length = rest.digits_ahead().min(6);
        fraction = rest.number(1, 6)? * 10_u32.pow(6 - length as u32);
        rest.skip(b"0123456789");
    }
    if !matches!(rest.0, [] | [b'+' | b'-' | b'Z', ..]) {
        hour = on_the_24_hour_clock(hour, &mut rest)?;
    }
    let second = second.unwrap_or(0);
    let offset = if rest.0.is_empty() { None } else { Some(offset(rest)?) };
    let micros = i64::from(hour * 3600 + minute * 60 + second) * MICROS + i64::from(fraction);
    (hour < 24 && minute < 60 && second < 60).then_some(Clock { micros, offset })
}

fn on_the_24_hour_clock(hour: u32, rest: &mut Cursor) -> Option<u32> {
    rest.skip(b" ");
    rest.word("\u{202f}");
    let half = [("am", 0), ("pm", 12)].into_iter().find(|(word, _)| rest.word(word));
    rest.skip(b" ");
    half.map_or(Some(hour), |(_, start)| (1..=12).contains(&hour).then_some(hour % 12 + start))
}

#[inline]
fn offset(mut rest: Cursor) -> Option<i64> {
    if !matches!(rest.0, [b'+' | b'-', ..]) {
        let names = [("Z", 0), ("UTC", 0), ("GMT", 0), ("CET", 3600), ("CEST", 7200)];
        let (_, seconds) = names.into_iter().find(|(name, _)| rest.word(name))?;
        if rest.0.is_empty() || seconds != 0 {
            return rest.0.is_empty().then_some(seconds);
        }
    }
    let sign = if rest.mark(b"+-")? == b'-' { -1 } else { 1 };
    let hours = rest.number(1, 2)?;
    let minutes = if rest.mark(b":").is_some() || !rest.0.is_empty() { rest.number(2, 2)? } else { 0 };
    (rest.0.is_empty() && hours <= 18 && minutes < 60).then_some(sign * i64::from(hours * 3600 + minutes * 60))
}

/// Turns dates and clocks into instants. It remembers the offset of days without a clock change.
#[derive(Debug)]
pub struct Instants {
    zone: Tz,
    steady_days: [Option<(NaiveDate, i64)>; 32],
}

impl Instants {
    pub fn new(zone: Tz) -> Self {
        Self { zone, steady_days: [None; 32] }
    }

    /// Microseconds since 1970 in UTC.
    #[inline]
    pub fn at(&mut self, date: NaiveDate, clock: Clock) -> Result<i64, Fault> {
        let days = date.to_epoch_days();
        let offset = match (clock.offset, self.steady_days[days.rem_euclid(32) as usize]) {
            (Some(offset), _) => offset,
            (None, Some((known, offset))) if known == date => offset,
            (None, _) => self.local_offset(date, clock.micros)?,
        };
        Ok((i64::from(days) * DAY_SECONDS - offset) * MICROS + clock.micros)
    }

    fn local_offset(&mut self, date: NaiveDate, micros: i64) -> Result<i64, Fault> {
        let offset_at = |micros| {
            let local = date.and_time(NaiveTime::MIN).checked_add_signed(TimeDelta::microseconds(micros))?;
            self.zone
                .offset_from_local_datetime(&local)
                .single()
                .map(|offset| i64::from(offset.fix().local_minus_utc()))
        };
        let (offset, first, last) = (offset_at(micros), offset_at(0), offset_at(DAY_SECONDS * MICROS - 1));
        if first == last {
            self.steady_days[date.to_epoch_days().rem_euclid(32) as usize] = first.map(|offset| (date, offset));
        }
        offset.ok_or_else(|| {
            Fault::new(format!("falls in a clock change in {}, so it names two instants or none", self.zone))
                .hint("write its offset, such as +01:00")
        })
    }
}
