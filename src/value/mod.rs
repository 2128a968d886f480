//! The types that a column can have, and single values of them.

mod decimal;

use std::sync::Arc;

use chrono::{DateTime, NaiveDate, SecondsFormat, Utc};
use chrono_tz::Tz;
use datafusion::arrow::array::{Array, ArrayRef, AsArray, RecordBatch};
use datafusion::arrow::compute::{CastOptions, cast_with_options};
use datafusion::arrow::datatypes::{
    DataType, Date32Type, Decimal128Type, Int64Type, TimeUnit, TimestampMicrosecondType,
};
use datafusion::scalar::ScalarValue;
use serde::{Deserialize, Serialize};

pub use decimal::Decimal;

use crate::error::{Error, Result};

/// A column's type. There is no float: every number is exact.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", tag = "type")]
pub enum Type {
    Text,
    Integer,
    Decimal {
        precision: u8,
        scale: u8,
    },
    Date,
    /// An instant, in microseconds.
    Timestamp,
    Boolean,
}

impl Type {
    /// The Arrow type. Timestamps carry `zone`, so that SQL sees local dates and times.
    pub fn to_arrow(self, zone: Tz) -> DataType {
        match self {
            Self::Text => DataType::Utf8View,
            Self::Integer => DataType::Int64,
            Self::Decimal { precision, scale } => DataType::Decimal128(precision, scale.cast_signed()),
            Self::Date => DataType::Date32,
            Self::Timestamp => DataType::Timestamp(TimeUnit::Microsecond, Some(zone.name().into())),
            Self::Boolean => DataType::Boolean,
        }
    }

    /// The type that shows an Arrow column. What has no exact counterpart, such as a float, is text.
    pub fn of(arrow: &DataType) -> Self {
        match arrow {
            DataType::Decimal32(precision, scale)
            | DataType::Decimal64(precision, scale)
            | DataType::Decimal128(precision, scale)
            | DataType::Decimal256(precision, scale) => {
                Self::Decimal { precision: (*precision).min(38), scale: (*scale).clamp(0, 38).cast_unsigned() }
            }
            DataType::Date32 | DataType::Date64 => Self::Date,
            DataType::Timestamp(..) => Self::Timestamp,
            DataType::Boolean => Self::Boolean,
            DataType::Dictionary(_, values) => Self::of(values),
            other if other.is_integer() => Self::Integer,
            _ => Self::Text,
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Integer | Self::Decimal { .. })
    }

    /// Whether values of the two types can be compared.
    pub fn is_like(self, other: Self) -> bool {
        self == other || (self.is_number() && other.is_number())
    }

    /// Digits after the decimal point.
    pub fn scale(self) -> u8 {
        if let Self::Decimal { scale, .. } = self { scale } else { 0 }
    }
}

impl std::fmt::Display for Type {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Text => f.write_str("text"),
            Self::Integer => f.write_str("integer"),
            Self::Decimal { precision, scale } => write!(f, "decimal ({} + {scale} digits)", precision - scale),
            Self::Date => f.write_str("date"),
            Self::Timestamp => f.write_str("timestamp"),
            Self::Boolean => f.write_str("boolean"),
        }
    }
}

/// One cell. Values of one type order as people expect; `Null` comes last.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    Text(String),
    Integer(i64),
    Decimal(Decimal),
    Date(NaiveDate),
    Timestamp(DateTime<Utc>),
    Boolean(bool),
    Null,
}

impl Value {
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    pub fn as_text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    pub fn as_date(&self) -> Option<NaiveDate> {
        if let Self::Date(date) = self { Some(*date) } else { None }
    }

    /// Either kind of number.
    pub fn as_decimal(&self) -> Option<Decimal> {
        match self {
            Self::Integer(number) => Some(Decimal::new((*number).into(), 0)),
            Self::Decimal(number) => Some(*number),
            _ => None,
        }
    }

    /// Equality that holds between `1` and `1.00`.
    pub fn is_same(&self, other: &Self) -> bool {
        match (self.as_decimal(), other.as_decimal()) {
            (Some(a), Some(b)) => a.trimmed(0) == b.trimmed(0),
            _ => self == other,
        }
    }

    /// The machine form: ISO dates, RFC 3339 timestamps in `zone`, plain digits, nothing for `Null`.
    pub fn plain(&self, zone: Tz) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Integer(number) => number.to_string(),
            Self::Decimal(number) => number.to_string(),
            Self::Date(date) => date.to_string(),
            Self::Timestamp(at) => at.with_timezone(&zone).to_rfc3339_opts(SecondsFormat::AutoSi, false),
            Self::Boolean(flag) => flag.to_string(),
            Self::Null => String::new(),
        }
    }

    /// The value as a literal for a plan.
    pub fn to_scalar(&self, kind: Type, zone: Tz) -> ScalarValue {
        match self {
            Self::Text(text) => ScalarValue::Utf8View(Some(text.clone())),
            Self::Integer(number) => ScalarValue::Int64(Some(*number)),
            Self::Decimal(number) => {
                let precision = match kind {
                    Type::Decimal { precision, scale } if scale == number.scale => precision,
                    _ => 38,
                };
                ScalarValue::Decimal128(Some(number.units), precision, number.scale.cast_signed())
            }
            Self::Date(date) => ScalarValue::Date32(Some(date.to_epoch_days())),
            Self::Timestamp(at) => {
                ScalarValue::TimestampMicrosecond(Some(at.timestamp_micros()), Some(zone.name().into()))
            }
            Self::Boolean(flag) => ScalarValue::Boolean(Some(*flag)),
            Self::Null => ScalarValue::try_new_null(&kind.to_arrow(zone)).unwrap_or(ScalarValue::Null),
        }
    }

    /// The values of each row of a batch.
    pub fn rows_in(batch: &RecordBatch, zone: Tz) -> Result<Vec<Vec<Self>>> {
        let mut rows: Vec<_> = (0..batch.num_rows()).map(|_| Vec::with_capacity(batch.num_columns())).collect();
        for column in batch.columns() {
            rows.iter_mut().zip(Self::all_in(column, zone)?).for_each(|(row, value)| row.push(value));
        }
        Ok(rows)
    }

    /// Every value of an Arrow column, read as [`Type::of`] its type.
    pub fn all_in(array: &ArrayRef, zone: Tz) -> Result<Vec<Self>> {
        fn each<T>(items: impl Iterator<Item = Option<T>>, wrap: impl Fn(T) -> Option<Value>) -> Result<Vec<Value>> {
            let out_of_range = || Error::failed("a date or time lies outside the calendar");
            items.map(|item| item.map_or(Ok(Value::Null), |item| wrap(item).ok_or_else(out_of_range))).collect()
        }
        let kind = Type::of(array.data_type());
        let array = cast_exactly(array, &kind.to_arrow(zone))?;
        match kind {
            Type::Text => each(array.as_string_view().iter(), |text| Some(Self::Text(text.into()))),
            Type::Integer => each(array.as_primitive::<Int64Type>().iter(), |number| Some(Self::Integer(number))),
            Type::Decimal { scale, .. } => {
                let number = |units| Decimal::checked(units, scale).map(Self::Decimal);
                array
                    .as_primitive::<Decimal128Type>()
                    .iter()
                    .map(|units| units.map_or(Ok(Self::Null), number))
                    .collect()
            }
            Type::Date => {
                each(array.as_primitive::<Date32Type>().iter(), |days| NaiveDate::from_epoch_days(days).map(Self::Date))
            }
            Type::Timestamp => each(array.as_primitive::<TimestampMicrosecondType>().iter(), |micros| {
                DateTime::from_timestamp_micros(micros).map(Self::Timestamp)
            }),
            Type::Boolean => each(array.as_boolean().iter(), |flag| Some(Self::Boolean(flag))),
        }
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<u64> for Value {
    fn from(count: u64) -> Self {
        Self::Integer(count.cast_signed())
    }
}

/// Casts a column, failing where Arrow's default would leave an empty cell.
pub fn cast_exactly(array: &ArrayRef, to: &DataType) -> Result<ArrayRef> {
    if array.data_type() == to {
        return Ok(Arc::clone(array));
    }
    Ok(cast_with_options(array, to, &CastOptions { safe: false, ..CastOptions::default() })?)
}

/// Reads `YYYY-MM-DD` and nothing looser.
pub fn parse_date(text: &str) -> Option<NaiveDate> {
    let shaped = text.len() == 10 && text.bytes().enumerate().all(|(at, b)| b.is_ascii_digit() != matches!(at, 4 | 7));
    shaped.then(|| text.parse().ok()).flatten()
}

/// Reads RFC 3339. With no offset the time is local to `zone`, where it must occur exactly once.
pub fn parse_timestamp(text: &str, zone: Tz) -> Result<DateTime<Utc>, String> {
    if let Ok(at) = DateTime::parse_from_rfc3339(text) {
        return Ok(at.to_utc());
    }
    let spaced = text.replacen('T', " ", 1);
    let local = ["%Y-%m-%d %H:%M:%S%.f", "%Y-%m-%d %H:%M"]
        .iter()
        .find_map(|form| chrono::NaiveDateTime::parse_from_str(&spaced, form).ok())
        .ok_or("is not a timestamp such as 2026-03-31T18:00:00+02:00")?;
    let at = local.and_local_timezone(zone).single();
    at.map(|at| at.to_utc()).ok_or_else(|| format!("falls in a clock change in {zone}, so it needs an offset"))
}

/// The batch with its text copied out of the larger buffers that it may share with other batches.
pub fn compacted(batch: &RecordBatch) -> Result<RecordBatch> {
    let compact = |array: &ArrayRef| match array.as_string_view_opt() {
        Some(text) if !text.data_buffers().is_empty() => Arc::new(text.gc()),
        _ => Arc::clone(array),
    };
    Ok(RecordBatch::try_new(batch.schema(), batch.columns().iter().map(compact).collect())?)
}
