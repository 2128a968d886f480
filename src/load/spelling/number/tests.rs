use proptest::prelude::*;

use super::*;
use crate::load::seeded;
use crate::text::thousands;

const AMOUNT: Size = Size { precision: 18, scale: 2 };

fn read(text: &str, assumed: Way, size: Size) -> Result<(i128, Clue), String> {
    let mut clean = Clean::default();
    let clue = clean.read(text, assumed).map_err(|fault| fault.cause)?;
    Ok((clean.units(size).map_err(|fault| fault.cause)?, clue))
}

#[test]
fn each_spelling_shows_its_decimal_mark() {
    for (text, units, way) in [
        ("1.234,56", 123_456, Way::Comma),
        ("1,234.56", 123_456, Way::Point),
        ("1\u{a0}234,56", 123_456, Way::Comma),
        ("1'234.56", 123_456, Way::Point),
        ("1.234.567", 123_456_700, Way::Comma),
        ("12,34,567.5", 123_456_750, Way::Point),
        ("0,120", 12, Way::Comma),
        ("(1234,5)", -123_450, Way::Comma),
        ("12.5-", -1250, Way::Point),
        ("1.3497852e+05", 13_497_852, Way::Point),
        ("1.2e+05", 12_000_000, Way::Point),
        ("1.75E+01", 1750, Way::Point),
        ("1.5E3", 150_000, Way::Point),
        ("2.50e-1", 25, Way::Point),
    ] {
        for assumed in [Way::Point, Way::Comma] {
            assert_eq!(read(text, assumed, AMOUNT), Ok((units, Clue::Shows(way))), "{text}");
        }
    }
}

#[test]
fn three_digits_after_one_mark_have_two_readings() {
    assert_eq!(read("1,230", Way::Point, AMOUNT), Ok((123_000, Clue::Doubt)));
    assert_eq!(read("1,230", Way::Comma, AMOUNT), Ok((123, Clue::Doubt)));
    assert_eq!(read("1.230", Way::Comma, AMOUNT), Ok((123_000, Clue::Leans)));
}

#[test]
fn what_is_no_number_is_refused() {
    let texts = [
        "",
        "-",
        ".",
        "1,23,4",
        "12 34",
        "1.2.3",
        "1,234,56",
        "1 234'567",
        "--1",
        "-1-",
        "NaN",
        "inf",
        "5 EUR",
        "1e",
        "0,123,456",
    ];
    for text in texts {
        assert_eq!(read(text, Way::Point, AMOUNT), Err("is not a number".into()), "{text}");
    }
    for text in ["1.23E+15", "1,35E+03", "1.34979e+06"] {
        assert!(read(text, Way::Point, AMOUNT).unwrap_err().contains("damaged"), "{text}");
    }
}

#[test]
fn only_a_spreadsheets_notation_looks_shortened() {
    assert!(["1.23E+15", "1,23457E+11", "5E+16"].into_iter().all(looks_shortened));
    assert!(!["12345E108", "1E15", "A1E+15", "1.2.3E+15"].into_iter().any(looks_shortened));
}

#[test]
fn noise_goes_but_real_digits_stay() {
    assert_eq!(float_text(0.1 + 0.2), "0.3");
    assert_eq!(float_text(1_234.56 * 3.0), "3703.68");
    assert_eq!(float_text(1e-7), "0.0000001");
    // Rounded to 15 digits, these would be other amounts.
    for number in [12_345_678_901_234.56, 1.0 / 3.0, 1.234_567_890_123_45e17] {
        assert!(outruns_float(&float_text(number), 0), "{number}");
    }
    assert!(!outruns_float("1234567890123.45", 2) && !outruns_float("123456789012345", 0));
}

proptest! {
    #![proptest_config(seeded(512))]

    #[test]
    fn numbers_round_trip_in_every_spelling(
        digits in any::<i64>(), shorten in 0_u32..19, scale in 0_u8..7, comma: bool,
        group in prop::sample::select(vec!["", "other", " ", "'", "\u{202f}"]),
    ) {
        let units = i128::from(digits / 10_i64.pow(shorten));
        let (way, mark, other) = if comma { (Way::Comma, ",", ".") } else { (Way::Point, ".", ",") };
        let grouped = thousands(Decimal::new(units, scale)).replace(',', "_").replace('.', mark);
        let text = grouped.replace('_', if group == "other" { other } else { group });
        let (found, clue) = read(&text, way, Size { precision: 38, scale }).unwrap();
        prop_assert_eq!(found, units);
        prop_assert_ne!(Some(clue), way.rival().map(Clue::Shows));
    }

    #[test]
    fn implied_decimals_round_trip(units in -999_999_999_999_i128..=999_999_999_999, implied in 0_u8..7, style in 0..3) {
        let (digits, sign) = (format!("{:013}", units.abs()), if units < 0 { "-" } else { "+" });
        let punched = if units < 0 { b"}JKLMNOPQR" } else { b"{ABCDEFGHI" }[(units.abs() % 10) as usize];
        let text = [format!("{sign}{digits}"), format!("{digits}{sign}"), format!("{}{}", &digits[..12], char::from(punched))];
        let mut clean = Clean::default();
        clean.read_implied(&text[style as usize], implied, style == 2).unwrap();
        prop_assert_eq!(clean.units(Size { precision: 38, scale: implied }).unwrap(), units);
    }

    #[test]
    fn the_fast_path_agrees_with_the_slow_one(text in "[0-9]{0,12}\\.?[0-9]{0,8}", scale in 0_u8..20) {
        let size = Size { precision: scale + 10, scale };
        if let Some((units, _)) = plain(&text, size) {
            let slow = read(&text, Way::Point, size).unwrap();
            prop_assert_eq!(slow.0, units);
            prop_assert_eq!(slow.1 == Clue::Leans, plain(&text, size).unwrap().1 == Clue::Leans);
        }
    }

    #[test]
    fn no_text_makes_a_number_panic_or_overflow(text in "[-+(),.'eE0-9 {}é\u{2212}]{0,50}", implied: u8) {
        if let Ok((units, _)) = read(&text, Way::Comma, AMOUNT) {
            prop_assert!(units.abs() < 10_i128.pow(18));
        }
        let mut clean = Clean::default();
        let _ = (clean.read_exact(&text), clean.read_implied(&text, implied, true), clean.units(AMOUNT));
    }
}
