//! Which dates are business days.

use chrono::{Datelike, NaiveDate, Weekday};

use crate::value::parse_date;
use crate::yaml::{Node, Problems};

#[derive(Debug, Clone, Default)]
pub struct Calendar {
    weekend: Vec<Weekday>,
    closings: Vec<Closing>,
}

#[derive(Debug, Clone, Copy)]
enum Closing {
    Yearly { month: u32, day: u32 },
    FromEaster(i64),
    Once(NaiveDate),
}

impl std::str::FromStr for Closing {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        if let Some(offset) = text.strip_prefix("easter") {
            return if offset.is_empty() { Ok(0) } else { offset.parse().map_err(drop) }.map(Self::FromEaster);
        }
        let in_a_leap_year = parse_date(&format!("2024-{text}"));
        let yearly = in_a_leap_year.map(|date| Self::Yearly { month: date.month(), day: date.day() });
        yearly.or(parse_date(text).map(Self::Once)).ok_or(())
    }
}

impl Calendar {
    pub(super) fn read(node: &Node, problems: &Problems) -> Self {
        let fields = node.fields(&["weekend", "closed"], problems);
        let closing = |day: &Node| day.parsed("a day such as 12-25, easter+1 or 2026-06-15", problems);
        Self {
            weekend: fields.items("weekend").iter().filter_map(|day| day.parsed("a weekday", problems)).collect(),
            closings: fields.items("closed").iter().filter_map(closing).collect(),
        }
    }

    pub fn is_open(&self, date: NaiveDate) -> bool {
        let closes = |closing: &Closing| match *closing {
            Closing::Yearly { month, day } => (date.month(), date.day()) == (month, day),
            Closing::FromEaster(days) => easter(date.year()).is_some_and(|sunday| (date - sunday).num_days() == days),
            Closing::Once(day) => day == date,
        };
        !self.weekend.contains(&date.weekday()) && !self.closings.iter().any(closes)
    }

    /// The last business day before `date`, looking back a year at most.
    pub fn open_day_before(&self, date: NaiveDate) -> Option<NaiveDate> {
        std::iter::successors(date.pred_opt(), NaiveDate::pred_opt).take(366).find(|day| self.is_open(*day))
    }
}

/// Western Easter Sunday: the Sunday after the ecclesiastical full moon of spring.
fn easter(year: i32) -> Option<NaiveDate> {
    let (cycle, century) = (year.rem_euclid(19), year.div_euclid(100));
    let moon = (19 * cycle + century - century / 4 - (8 * century + 13) / 25 + 15).rem_euclid(30);
    let moon = moon - i32::from(moon == 29 || (moon == 28 && cycle > 10));
    let full_moon =
        NaiveDate::from_ymd_opt(year, 3, 21)?.checked_add_days(chrono::Days::new(moon.unsigned_abs().into()))?;
    full_moon.iter_days().skip(1).find(|day| day.weekday() == Weekday::Sun)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_day_before_skips_closed_days() {
        let calendar = Calendar { weekend: vec![Weekday::Sat, Weekday::Sun], closings: vec![Closing::FromEaster(1)] };
        let before = |date| calendar.open_day_before(parse_date(date).unwrap());
        assert_eq!(before("2026-04-07"), parse_date("2026-04-03"));
        assert_eq!(before("2026-04-08"), parse_date("2026-04-07"));
    }

    #[test]
    fn easter_falls_on_its_known_dates() {
        for sunday in ["1954-04-18", "1981-04-19", "2008-03-23", "2024-03-31", "2026-04-05", "2038-04-25"] {
            let sunday = parse_date(sunday).unwrap();
            assert_eq!(easter(sunday.year()), Some(sunday));
        }
    }
}
