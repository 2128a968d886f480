//! Business days by the T2S pack's calendar, and when their time slots start.

use chrono::{Datelike, NaiveDate, NaiveTime, TimeZone};
use chrono_tz::Tz;

use super::chance::Chance;
use super::sheet::{Instant, Sheets};
use crate::error::{Error, Result};
use crate::pack::Library;

pub const SECOND: i64 = 1_000_000;
pub const MINUTE: i64 = 60 * SECOND;
const HOUR: i64 = 60 * MINUTE;

/// Ids hold two digits of the year.
const YEARS: std::ops::RangeInclusive<i32> = 2000..=2099;

#[derive(Clone, Copy)]
pub enum Slot {
    Nts1,
    Nts2,
    Rt1,
    Rt2,
    Rt3,
    Rt4,
}

/// How a day's settlement is spread over its slots.
const SLOTS: [(u32, Slot); 6] =
    [(50, Slot::Nts1), (8, Slot::Nts2), (36, Slot::Rt1), (3, Slot::Rt2), (2, Slot::Rt3), (1, Slot::Rt4)];

pub struct Day {
    pub date: NaiveDate,
    /// The two business days before, the nearer first.
    pub before: [NaiveDate; 2],
    /// Noon on the business day before.
    noon_before: i64,
    /// Real-time settlement pauses overnight, and over closed days, until this instant.
    morning: i64,
    /// The start of each slot, and the end of the last.
    starts: [i64; 7],
}

pub fn schedule(start: NaiveDate, count: u16) -> Result<Vec<Day>> {
    let pack = Library::open(&[])?.pack("t2s")?;
    let calendar = pack.calendar.clone().unwrap_or_default();
    let open_days =
        start.iter_days().take_while(|date| YEARS.contains(&date.year())).filter(|date| calendar.is_open(*date));
    let day = |date| {
        let previous = calendar.open_day_before(date)?;
        Day::new(date, [previous, calendar.open_day_before(previous)?], pack.time_zone)
    };
    let days: Vec<Day> = open_days.take(count.into()).filter_map(day).collect();
    if days.is_empty() || days.len() < count.into() {
        let (first, last) = YEARS.into_inner();
        return Err(Error::refused(format!("--start and --days must give one day or more, from {first} to {last}")));
    }
    Ok(days)
}

impl Day {
    fn new(date: NaiveDate, before: [NaiveDate; 2], zone: Tz) -> Option<Self> {
        // Clocks change at night, so counting from noon gives true local times for all of these.
        let noon =
            |date: NaiveDate| zone.from_local_datetime(&date.and_time(NaiveTime::from_hms_opt(12, 0, 0)?)).single();
        let (eve, today) = (noon(before[0])?.timestamp_micros(), noon(date)?.timestamp_micros());
        // Like a real delay, it goes with the date and not with the seed.
        let delay = |every: u32| {
            if date.ordinal().is_multiple_of(every) { i64::from(2 + date.day() % 5) * 10 * MINUTE } else { 0 }
        };
        let (night, afternoon) = (eve + delay(13), today + delay(12));
        let starts = [
            eve + 8 * HOUR,
            night + 10 * HOUR + 20 * MINUTE,
            night + 12 * HOUR,
            afternoon + 4 * HOUR,
            afternoon + 4 * HOUR + 30 * MINUTE,
            afternoon + 6 * HOUR,
            afternoon + 6 * HOUR + 20 * MINUTE,
        ];
        Some(Self { date, before, noon_before: eve, morning: today - 7 * HOUR, starts })
    }

    pub fn within(&self, slot: Slot, chance: &mut Chance) -> Instant {
        let start = if matches!(slot, Slot::Rt1) { self.morning } else { self.starts[slot as usize] };
        Instant(chance.between(start, self.starts[slot as usize + 1]))
    }

    pub fn any_time(&self, chance: &mut Chance) -> Instant {
        self.within(*chance.weighted(&SLOTS), chance)
    }

    /// Office hours on the business day before, so earlier than all of this day's settlement.
    pub fn entry_time(&self, chance: &mut Chance) -> Instant {
        Instant(self.noon_before + chance.between(-4 * HOUR, 6 * HOUR))
    }

    pub fn write(&self, sheets: &mut Sheets) -> Result<()> {
        sheets.row("settlement_days", |row| {
            row.put("business_date", self.date);
            for (slot, start) in ["nts2", "rt1", "rt2", "rt3", "rt4"].into_iter().zip(&self.starts[1..]) {
                row.put_as(slot, "_start", Instant(*start));
            }
        })
    }
}
