//! Works a measure out over some cells of a cube. Every total is worked out afresh from the cells.

use itertools::Itertools;

use crate::error::{Error, Result};
use crate::pack::{Aggregate, Condition, Formula, Measure, Report};
use crate::plan::{Cube, Dimension, Figure, typed_values};
use crate::value::{Decimal, Type, Value};

/// A condition as the values that a cell must have, by position.
#[derive(Debug, Clone, Default)]
pub struct Matcher(Vec<(usize, Vec<Value>)>);

impl Matcher {
    pub fn new(report: &Report, cube: &Cube, condition: &Condition) -> Result<Self> {
        let mut matcher = Self::default();
        for (name, texts) in &condition.values {
            let position = cube.dimension(&Dimension::Expression(name.text.clone()))?;
            matcher.0.push((position, typed_values(report, name, cube.kinds[position], texts)?));
        }
        match &condition.sql {
            Some(sql) => {
                Ok(matcher.and(cube.dimension(&Dimension::Expression(sql.text.clone()))?, Value::Boolean(true)))
            }
            None => Ok(matcher),
        }
    }

    pub fn and(mut self, position: usize, value: Value) -> Self {
        self.0.push((position, vec![value]));
        self
    }

    pub fn admits(&self, cell: &[Value]) -> bool {
        self.0.iter().all(|(position, values)| values.iter().any(|value| value.is_same(&cell[*position])))
    }
}

#[derive(Debug)]
enum Operation {
    Sum(usize),
    Min(usize),
    Max(usize),
    Average { sum: usize, present: usize },
    Distinct(usize),
    Ratio(Box<[Calculation; 2]>),
}

/// A measure, tied to the positions of a cube.
#[derive(Debug)]
pub struct Calculation {
    pub matcher: Matcher,
    operation: Operation,
    pub kind: Type,
    pub shown_decimals: u8,
    pub is_percent: bool,
}

/// A number as a value of `kind`.
pub fn number(number: Decimal, kind: Type) -> Result<Value> {
    match kind {
        Type::Integer => i64::try_from(number.units)
            .map(Value::Integer)
            .map_err(|_| Error::failed("a whole number overflows 64 bits")),
        _ => Ok(Value::Decimal(number)),
    }
}

pub fn decimal(scale: u8) -> Type {
    Type::Decimal { precision: 38, scale }
}

impl Calculation {
    pub fn new(report: &Report, cube: &Cube, measure: &Measure) -> Result<Self> {
        let summed = |position: usize| match cube.kinds[position] {
            Type::Decimal { scale, .. } => (Operation::Sum(position), decimal(scale)),
            _ => (Operation::Sum(position), Type::Integer),
        };
        let mut shown_decimals = measure.shown_decimals;
        let (operation, kind) = match &measure.formula {
            Formula::Count => summed(cube.figure(&Figure::Rows)?),
            Formula::Ratio { above, below, .. } => {
                let parts = [Self::new(report, cube, above)?, Self::new(report, cube, below)?];
                (Operation::Ratio(parts.into()), decimal(measure.decimals.unwrap_or(2)))
            }
            Formula::Of(aggregate, sql) => {
                let figure = |figure: fn(String) -> Figure| cube.figure(&figure(sql.text.clone()));
                shown_decimals =
                    shown_decimals.or_else(|| report.pack.column(&report.from.text, &sql.text)?.shown_decimals);
                match aggregate {
                    Aggregate::Sum => summed(figure(Figure::Sum)?),
                    Aggregate::Min => figure(Figure::Min).map(|at| (Operation::Min(at), cube.kinds[at]))?,
                    Aggregate::Max => figure(Figure::Max).map(|at| (Operation::Max(at), cube.kinds[at]))?,
                    Aggregate::Distinct => {
                        (Operation::Distinct(cube.dimension(&Dimension::Expression(sql.text.clone()))?), Type::Integer)
                    }
                    Aggregate::Average => {
                        let (sum, present) = (figure(Figure::Sum)?, figure(Figure::Present)?);
                        (
                            Operation::Average { sum, present },
                            decimal(measure.decimals.unwrap_or(cube.kinds[sum].scale().max(2))),
                        )
                    }
                }
            }
        };
        Ok(Self {
            matcher: Matcher::new(report, cube, &measure.condition)?,
            operation,
            kind,
            shown_decimals: shown_decimals.unwrap_or(u8::MAX).min(kind.scale()),
            is_percent: matches!(measure.formula, Formula::Ratio { percent: true, .. }),
        })
    }

    pub fn over(&self, cells: &[&[Value]]) -> Result<Value> {
        let values = |position: usize| {
            cells
                .iter()
                .filter(|cell| self.matcher.admits(cell))
                .map(move |cell| &cell[position])
                .filter(|value| !value.is_null())
        };
        let total = |position, scale| {
            values(position).filter_map(Value::as_decimal).try_fold(Decimal::new(0, scale), Decimal::plus)
        };
        let scale = self.kind.scale();
        let quotient = match &self.operation {
            Operation::Sum(position) => return number(total(*position, scale)?, self.kind),
            Operation::Min(position) => return Ok(values(*position).min().cloned().unwrap_or(Value::Null)),
            Operation::Max(position) => return Ok(values(*position).max().cloned().unwrap_or(Value::Null)),
            Operation::Distinct(position) => {
                return number(Decimal::new(values(*position).unique().count() as i128, 0), self.kind);
            }
            Operation::Average { sum, present } => total(*sum, 0)?.divided_by(total(*present, 0)?, scale)?,
            Operation::Ratio(parts) => match parts[0].over(cells)?.as_decimal().zip(parts[1].over(cells)?.as_decimal())
            {
                Some((above, below)) if self.is_percent => above.percent_of(below, scale)?,
                Some((above, below)) => above.divided_by(below, scale)?,
                None => None,
            },
        };
        Ok(quotient.map_or(Value::Null, Value::Decimal))
    }
}
