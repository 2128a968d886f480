use chrono::{DateTime, TimeZone};
use chrono_tz::Europe::Berlin;
use proptest::prelude::*;

use super::super::time::{Instants, clock};
use super::*;
use crate::load::seeded;

fn instant(text: &str, assumed: Way, instants: &mut Instants) -> Result<i64, String> {
    let found = read(text, assumed, None).map_err(|fault| fault.cause)?;
    instants.at(found.date, clock(found.rest).ok_or("no time")?).map_err(|fault| fault.cause)
}

fn with_pattern(text: &str, pattern: &str) -> Option<String> {
    let Ok(Dates::Pattern(parts)) = pattern.parse() else { panic!("{pattern} is no pattern") };
    read(text, Way::DayFirst, Some(&parts)).ok().map(|found| found.date.to_string())
}

#[test]
fn a_date_tells_what_it_can_of_its_order() {
    for (text, clue) in [
        ("31/03/2026", Clue::Shows(Way::DayFirst)),
        ("3/31/2026", Clue::Shows(Way::MonthFirst)),
        ("03/04/2026", Clue::Doubt),
        ("03-04-2026", Clue::Doubt),
        ("03.04.2026", Clue::Leans),
        ("04/04/2026", Clue::Nothing),
        ("3 Apr 2026", Clue::Shows(Way::Unmistakable)),
    ] {
        assert_eq!(read(text, Way::DayFirst, None).unwrap().clue, clue, "{text}");
    }
}

#[test]
fn what_is_no_date_says_why() {
    for (text, cause) in [
        ("2026-02-30", "calendar"),
        ("13/13/2026", "calendar"),
        ("46112", "serial number"),
        ("31.03.26", "two digits"),
        ("31-Mar-26", "two digits"),
        ("18:45:00", "without a date"),
        ("01021012", "not a date"),
        ("2026-03-311", "not a date"),
        ("31/03-2026", "not a date"),
    ] {
        assert!(read(text, Way::DayFirst, None).unwrap_err().cause.contains(cause), "{text}");
    }
}

#[test]
fn a_pattern_reads_what_nothing_else_may() {
    assert_eq!(with_pattern("31.03.26", "DD.MM.YY").unwrap(), "2026-03-31");
    assert_eq!(with_pattern("31032026180000", "DDMMYYYYhhmmss").unwrap(), "2026-03-31");
    assert_eq!(with_pattern("2026-03-31", "DD.MM.YY").unwrap(), "2026-03-31");
    assert_eq!(with_pattern("31.03.2026", "DD.MM.YY"), None);
    assert_eq!(with_pattern("3103202", "DDMMYYYY"), None);
    assert!(["DD.MM", "DD.DD.YYYY", "%Y-%m-%d", "YYYYMMDDé"].iter().all(|pattern| pattern.parse::<Dates>().is_err()));
}

#[test]
fn a_local_time_in_a_clock_change_is_refused() {
    let mut instants = Instants::new(Berlin);
    for text in ["2026-03-29 02:30", "2026-10-25 02:30"] {
        assert!(instant(&text.replace("02:30", "12:00"), Way::DayFirst, &mut instants).is_ok());
        assert!(instant(text, Way::DayFirst, &mut instants).unwrap_err().contains("clock change"));
    }
    for text in ["2026-03-31", "2026-03-31 24:00", "2026-03-31 13:00 PM", "2026-03-31 18:00 EST", "2026-03-31 18:00+25"]
    {
        assert_eq!(instant(text, Way::DayFirst, &mut instants), Err("no time".into()), "{text}");
    }
}

const DATES: [(&str, Way); 10] = [
    ("%Y-%m-%d", Way::DayFirst),
    ("%Y/%m/%d", Way::MonthFirst),
    ("%Y%m%d", Way::DayFirst),
    ("%d.%m.%Y", Way::DayFirst),
    ("%-d. %-m. %Y", Way::DayFirst),
    ("%d/%m/%Y", Way::DayFirst),
    ("%-m/%-d/%Y", Way::MonthFirst),
    ("%d-%b-%Y", Way::MonthFirst),
    ("%-d %B %Y", Way::DayFirst),
    ("%b %-d, %Y", Way::DayFirst),
];

proptest! {
    #![proptest_config(seeded(512))]

    #[test]
    fn dates_round_trip_in_every_spelling(days in -30_000..60_000, (form, way) in prop::sample::select(&DATES[..])) {
        let date = NaiveDate::from_epoch_days(days).unwrap();
        let text = date.format(form).to_string();
        let found = read(&text, way, None).unwrap();
        prop_assert_eq!((found.date, found.rest.0.len()), (date, 0));
        // Only a value that admits to two readings may depend on the assumption.
        let other = read(&text, way.rival().unwrap(), None).unwrap().date;
        prop_assert_eq!(other != date, matches!(found.clue, Clue::Doubt | Clue::Leans));
    }

    #[test]
    fn instants_round_trip_in_every_spelling(
        first in 0_i64..2_100_000_000_000_000,
        (date, way) in prop::sample::select(&DATES[..]),
        time in prop::sample::select(vec!["T%H:%M:%S%.6f%:z", " %H:%M:%S,%6f", " %-I:%M:%S%.9f %p %z", " %H%M%S%.6f"]),
    ) {
        let mut instants = Instants::new(Berlin);
        for micros in [0, 9, 32 * 24, 32 * 24 * 6].map(|hours| first + hours * 3_600_000_000) {
            let local = DateTime::from_timestamp_micros(micros).unwrap().with_timezone(&Berlin);
            let is_clear = time.contains('z') || Berlin.from_local_datetime(&local.naive_local()).single().is_some();
            let found = instant(&local.format(&format!("{date}{time}")).to_string(), way, &mut instants);
            prop_assert_eq!(found.ok(), is_clear.then_some(micros));
        }
    }

    #[test]
    fn no_text_makes_a_date_panic(start in "([0-9]{1,4}[-/. ]?){0,3}", rest in "[0-9:TZ+,. Marpé-]{0,24}") {
        let text = start + &rest;
        let _ = (instant(&text, Way::DayFirst, &mut Instants::new(Berlin)), with_pattern(&text, "DD-MMM-YY"), text.parse::<Dates>());
    }
}
