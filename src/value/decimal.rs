//! Exact decimals of up to 38 digits, as Arrow stores them. An overflow is an error.

use std::fmt;

use datafusion::arrow::datatypes::i256;

use crate::error::{Error, Result};

const LIMIT: i128 = 10_i128.pow(38);

/// `units` / 10^`scale`. Comparison is by units, so compare only within one scale, as in one column.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Decimal {
    pub units: i128,
    pub scale: u8,
}

fn overflow() -> Error {
    Error::failed("a figure overflows the 38 digits that Tallyhouse keeps exactly, so none is given")
}

fn power_of_ten(exponent: u8) -> Option<i256> {
    i256::from_i128(10).checked_pow(exponent.into())
}

impl Decimal {
    pub const fn new(units: i128, scale: u8) -> Self {
        Self { units, scale }
    }

    /// 128 bits hold a little more than 38 digits, which no output format does.
    pub fn checked(units: i128, scale: u8) -> Result<Self> {
        (1 - LIMIT..LIMIT).contains(&units).then_some(Self { units, scale }).ok_or_else(overflow)
    }

    fn narrowed(units: Option<i256>, scale: u8) -> Result<Self> {
        Self::checked(units.and_then(i256::to_i128).ok_or_else(overflow)?, scale)
    }

    fn widened(self, scale: u8) -> Option<i256> {
        i256::from_i128(self.units).checked_mul(power_of_ten(scale - self.scale)?)
    }

    /// Reads `-1234.5` exactly. The error completes a sentence that starts with the text.
    pub fn parse(text: &str, precision: u8, scale: u8) -> Result<Self, String> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let digits = |part: &str| part.bytes().all(|b| b.is_ascii_digit());
        if whole.len() + fraction.len() == 0 || !digits(whole) || !digits(fraction) {
            return Err("is not a number such as 1234.56".into());
        }
        let (whole, fraction) = (whole.trim_start_matches('0'), fraction.trim_end_matches('0'));
        if fraction.len() > scale.into() {
            return Err(format!("has more than {scale} decimals, and is never rounded"));
        }
        if whole.len() > (precision - scale).into() {
            return Err(format!("has more than {} digits before the decimal point", precision - scale));
        }
        let padded = fraction.bytes().chain(std::iter::repeat(b'0')).take(scale.into());
        let units = whole.bytes().chain(padded).fold(0_i128, |units, digit| units * 10 + i128::from(digit - b'0'));
        Ok(Self { units: if text.starts_with('-') { -units } else { units }, scale })
    }

    pub fn plus(self, other: Self) -> Result<Self> {
        let scale = self.scale.max(other.scale);
        let sum = self.widened(scale).zip(other.widened(scale)).and_then(|(a, b)| a.checked_add(b));
        Self::narrowed(sum, scale)
    }

    pub fn minus(self, other: Self) -> Result<Self> {
        self.plus(Self { units: other.units.checked_neg().ok_or_else(overflow)?, ..other })
    }

    /// `self` / `divisor` to `scale` decimals, half away from zero. There is none when `divisor` is 0.
    pub fn divided_by(self, divisor: Self, scale: u8) -> Result<Option<Self>> {
        if divisor.units == 0 {
            return Ok(None);
        }
        let common = self.scale.max(divisor.scale);
        let rounded = || {
            let above = self.widened(common)?.checked_mul(power_of_ten(scale)?)?.checked_abs()?;
            let below = divisor.widened(common)?.checked_abs()?;
            let size = above.checked_add(below.checked_div(i256::from_i128(2))?)?.checked_div(below)?;
            Some(if (self.units < 0) == (divisor.units < 0) { size } else { size.wrapping_neg() })
        };
        Self::narrowed(rounded(), scale).map(Some)
    }

    /// `self` as a percentage of `base`, rounded as [`Self::divided_by`] rounds.
    pub fn percent_of(self, base: Self, scale: u8) -> Result<Option<Self>> {
        Ok(self.divided_by(base, scale + 2)?.map(|ratio| Self { scale, ..ratio }))
    }

    /// The same number without the trailing zeros beyond `keep` decimals.
    pub fn trimmed(mut self, keep: u8) -> Self {
        while self.scale > keep && self.units % 10 == 0 {
            self = Self { units: self.units / 10, scale: self.scale - 1 };
        }
        self
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scale = usize::from(self.scale);
        let digits = format!("{:0width$}", self.units.unsigned_abs(), width = scale + 1);
        let (whole, fraction) = digits.split_at(digits.len() - scale);
        let sign = if self.units < 0 { "-" } else { "" };
        let point = if scale == 0 { "" } else { "." };
        write!(f, "{sign}{whole}{point}{fraction}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Decimal {
        Decimal::parse(text, 18, 2).unwrap()
    }

    #[test]
    fn extra_digits_are_refused_but_padding_is_not() {
        assert_eq!(number("-000.500").to_string(), "-0.50");
        assert!(Decimal::parse("0.001", 18, 2).unwrap_err().contains("2 decimals"));
        assert!(Decimal::parse("10000000000000000", 18, 2).unwrap_err().contains("16 digits"));
        for text in ["", ".", "-", "1e3", "1,5", "--1"] {
            assert!(Decimal::parse(text, 18, 2).is_err(), "{text}");
        }
    }

    #[test]
    fn halves_round_away_from_zero() {
        let percent = |part, base| number(part).percent_of(number(base), 2).unwrap().map(|p| p.to_string());
        assert_eq!(percent("1", "800").as_deref(), Some("0.13"));
        assert_eq!(percent("-1", "800").as_deref(), Some("-0.13"));
        assert_eq!(percent("1", "3").as_deref(), Some("33.33"));
        assert_eq!(percent("1", "0"), None);
    }

    #[test]
    fn a_sum_past_38_digits_is_an_error() {
        let largest = Decimal::new(LIMIT - 1, 0);
        assert!(largest.plus(Decimal::new(1, 0)).is_err());
        assert!(largest.plus(largest).is_err());
        assert_eq!(largest.minus(largest).unwrap().units, 0);
    }
}
