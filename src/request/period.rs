//! Periods as analysts say them.

use chrono::{Datelike, Days, Months, NaiveDate, Weekday};

use crate::error::Problem;
use crate::pack::Calendar;
use crate::value::parse_date;

pub const PERIOD_EXAMPLES: &str = "2026-03, 2026-Q1, 2026-W13, 2026, 2026-03-23, 2026-03-02..2026-03-13, \
    business-day, previous-business-day, previous-week, previous-month, previous-quarter or previous-year";

/// Refuses the `text` given with `--flag`.
pub fn not_a_period(flag: &str, text: &str) -> Problem {
    Problem::new(format!("--{flag} {text} is not a period")).hint(format!("try {PERIOD_EXAMPLES}")).flag(flag)
}

/// The first and last day of a period. Relative ones count from `today`.
pub fn parse_period(text: &str, today: NaiveDate, calendar: Option<&Calendar>) -> Option<(NaiveDate, NaiveDate)> {
    let text = text.trim().to_ascii_lowercase();
    let before = |months: u32| today.with_day(1)?.checked_sub_months(Months::new(months));
    match text.as_str() {
        "business-day" => Some((today, today)),
        "previous-business-day" => {
            calendar.map_or(today.pred_opt(), |days| days.open_day_before(today)).map(|day| (day, day))
        }
        "previous-week" => {
            week_from(today.checked_sub_days(Days::new(7 + u64::from(today.weekday().num_days_from_monday())))?)
        }
        "previous-month" => months_from(before(1)?, 1),
        "previous-quarter" => months_from(before(3 + today.month0() % 3)?, 3),
        "previous-year" => months_from(before(12 + today.month0())?, 12),
        _ => match text.split_once("..") {
            Some((first, last)) => Some((absolute(first)?.0, absolute(last)?.1)),
            None => absolute(&text),
        },
    }
}

fn absolute(text: &str) -> Option<(NaiveDate, NaiveDate)> {
    let number = |digits: &str, most: usize| {
        (digits.len() <= most && digits.bytes().all(|b| b.is_ascii_digit())).then(|| digits.parse::<u32>().ok())?
    };
    let (year, rest) = text.split_at_checked(4)?;
    let year = i32::try_from(number(year, 4)?).ok()?;
    let month = |month: u32| NaiveDate::from_ymd_opt(year, month, 1);
    if let Some(quarter) = rest.strip_prefix("-q") {
        months_from(month((number(quarter, 1)? * 3).checked_sub(2)?)?, 3)
    } else if let Some(week) = rest.strip_prefix("-w") {
        week_from(NaiveDate::from_isoywd_opt(year, number(week, 2)?, Weekday::Mon)?)
    } else if rest.is_empty() {
        months_from(month(1)?, 12)
    } else {
        parse_date(text).map(|day| (day, day)).or_else(|| months_from(month(number(rest.strip_prefix('-')?, 2)?)?, 1))
    }
}

fn months_from(first: NaiveDate, months: u32) -> Option<(NaiveDate, NaiveDate)> {
    Some((first, first.checked_add_months(Months::new(months))?.pred_opt()?))
}

fn week_from(monday: NaiveDate) -> Option<(NaiveDate, NaiveDate)> {
    Some((monday, monday.checked_add_days(Days::new(6))?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pack::Library;

    fn period(text: &str, today: &str) -> Option<String> {
        let pack = Library::open(&[]).unwrap().pack("t2s").unwrap();
        parse_period(text, parse_date(today).unwrap(), pack.calendar.as_ref()).map(|(from, to)| format!("{from} {to}"))
    }

    #[test]
    fn each_form_gives_its_first_and_last_day() {
        for (text, expected) in [
            ("2024-02", "2024-02-01 2024-02-29"),
            ("2026-q4", "2026-10-01 2026-12-31"),
            ("2026-W01", "2025-12-29 2026-01-04"),
            ("2026-W13", "2026-03-23 2026-03-29"),
            ("2026", "2026-01-01 2026-12-31"),
            ("2026-03-23", "2026-03-23 2026-03-23"),
            ("2026-01..2026-Q2", "2026-01-01 2026-06-30"),
            ("previous-week", "2026-03-30 2026-04-05"),
            ("previous-month", "2026-03-01 2026-03-31"),
            ("previous-quarter", "2026-01-01 2026-03-31"),
            ("previous-year", "2025-01-01 2025-12-31"),
            // Easter closes Friday to Monday.
            ("previous-business-day", "2026-04-02 2026-04-02"),
        ] {
            assert_eq!(period(text, "2026-04-07").as_deref(), Some(expected), "{text}");
        }
    }

    #[test]
    fn periods_that_do_not_exist_are_refused() {
        for text in ["2026-13", "2026-Q0", "2026-Q5", "2025-W53", "2026-02-30", "26", "202é", "2026-", "2026..", "+026"]
        {
            assert_eq!(period(text, "2026-04-07"), None, "{text}");
        }
    }
}
