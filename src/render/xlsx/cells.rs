//! Values as Excel cells: real numbers and dates wherever Excel keeps them exactly, and text otherwise.

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};
use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Worksheet};

use crate::error::{Problem, Result};
use crate::render::shown::ShownColumn;
use crate::text::thousands;
use crate::value::{Decimal, Type, Value};

pub const NAVY: u32 = 0x001F_3864;
const EXACT_DIGITS: u32 = 15;
const LONGEST_TEXT: usize = 32_767;

/// How a row stands out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Emphasis {
    None,
    Subtotal,
    Total,
    Section,
    Marked,
}

impl Emphasis {
    pub fn format(self) -> Format {
        let plain = Format::new().set_align(FormatAlign::Top);
        match self {
            Self::None => plain.set_border_bottom(FormatBorder::Hair).set_border_bottom_color(0xbf_bf_bf),
            Self::Subtotal => plain.set_bold().set_background_color(0xf0_f2_f6),
            Self::Total => plain.set_bold().set_background_color(0xdd_e4_f0).set_border_top(FormatBorder::Thin),
            Self::Section => plain.set_bold().set_background_color(0xdd_e4_f0).set_font_color(NAVY),
            Self::Marked => Self::None.format().set_background_color(0xff_f2_cc),
        }
    }
}

pub fn heading_format() -> Format {
    let filled = Format::new().set_bold().set_font_color(0xff_ff_ff).set_background_color(NAVY).set_text_wrap();
    filled.set_border_left(FormatBorder::Thin).set_border_right(FormatBorder::Thin).set_border_color(0xff_ff_ff)
}

/// Writes the cells of one column in one emphasis.
pub struct CellWriter<'a> {
    shown: ShownColumn<'a>,
    format: Format,
}

impl<'a> CellWriter<'a> {
    /// Numbers go to the right and all else to the left, unless `base` says otherwise.
    pub fn new(shown: ShownColumn<'a>, base: Format) -> Self {
        let decimals = format!("{}{}", if shown.decimals > 0 { "." } else { "" }, "0".repeat(shown.decimals.into()));
        let format = match shown.column.kind {
            Type::Integer | Type::Decimal { .. } => {
                let whole = if shown.column.has_separators { "#,##0" } else { "0" };
                base.set_num_format(format!("{whole}{decimals}{}", if shown.column.is_percent { "%" } else { "" }))
            }
            Type::Date => base.set_num_format("yyyy-mm-dd"),
            Type::Timestamp if shown.decimals == 0 => base.set_num_format("yyyy-mm-dd hh:mm:ss"),
            Type::Timestamp => base.set_num_format("yyyy-mm-dd hh:mm:ss.000"),
            Type::Text | Type::Boolean => base,
        };
        Self { shown, format }
    }

    pub fn write(&self, sheet: &mut Worksheet, row: u32, column: u16, value: &Value) -> Result<()> {
        let number = match value {
            Value::Date(date) => serial(date.and_time(NaiveTime::MIN)),
            Value::Timestamp(at) => serial(at.with_timezone(&self.shown.zone).naive_local()),
            other => other.as_decimal().and_then(|number| exactly(number, self.shown.column.is_percent)),
        };
        match number {
            Some(number) => {
                sheet.write_number_with_format(row, column, number, &self.format).map(drop).map_err(Into::into)
            }
            None => self.write_text(sheet, row, column, &self.shown.text(value)),
        }
    }

    pub fn write_text(&self, sheet: &mut Worksheet, row: u32, column: u16, text: &str) -> Result<()> {
        if text.len() > LONGEST_TEXT && text.encode_utf16().count() > LONGEST_TEXT {
            let (label, length) = (&self.shown.column.label, thousands(text.encode_utf16().count()));
            let message = format!("{label} has a text of {length} characters, and an Excel cell holds 32,767");
            return Err(Problem::new(message).hint("choose csv, json or parquet, which keep all of it").failed());
        }
        sheet.write_string_with_format(row, column, text, &self.format)?;
        Ok(())
    }
}

/// The number as Excel stores it, if Excel will show every digit again.
fn exactly(number: Decimal, is_percent: bool) -> Option<f64> {
    let number = number.trimmed(0);
    let exponent = u32::from(number.scale) + if is_percent { 2 } else { 0 };
    let fits = number.units.unsigned_abs() < 10_u128.pow(EXACT_DIGITS);
    fits.then(|| format!("{}e-{exponent}", number.units).parse().ok()).flatten()
}

/// Days since Excel's epoch. Its calendar is wrong before March 1900, and ends with 9999.
fn serial(at: NaiveDateTime) -> Option<f64> {
    let since = at - NaiveDate::from_ymd_opt(1899, 12, 30)?.and_time(NaiveTime::MIN);
    (61..=2_958_465).contains(&since.num_days()).then(|| since.as_seconds_f64() / 86_400.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fifteen_digits_are_a_number_and_sixteen_are_not() {
        assert_eq!(exactly(Decimal::new(-999_999_999_999_999, 2), false), Some(-9_999_999_999_999.99));
        assert_eq!(exactly(Decimal::new(1_000_000_000_000_001, 2), false), None);
        assert_eq!(exactly(Decimal::new(15 * 10_i128.pow(20), 14), false), Some(15_000_000.0));
        assert_eq!(exactly(Decimal::new(1250, 2), true), Some(0.125));
    }
}
