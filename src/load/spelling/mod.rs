//! How a file spells its numbers and dates, worked out from the file itself.
//!
//! Most values can be read one way only, and so are evidence. The others (`1,234`, `03/04/2026`) are
//! read on an assumption, which [`settle`] checks once the whole file has been seen. If it was
//! wrong, the file is read again.

pub mod date;
pub mod number;
pub mod time;

use super::findings::{Fault, Seen, quoted};
use crate::error::{Problem, Result};
use crate::value::Type;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Way {
    Point,
    Comma,
    /// The year comes first, the month has a name, or the cell is a spreadsheet's own date.
    Unmistakable,
    DayFirst,
    MonthFirst,
}

pub const DECIMAL_MARKS: [(&str, Way); 2] = [("point", Way::Point), ("comma", Way::Comma)];

impl Way {
    const ALL: [Self; 5] = [Self::Point, Self::Comma, Self::Unmistakable, Self::DayFirst, Self::MonthFirst];

    /// The way with which this one can be confused.
    fn rival(self) -> Option<Self> {
        match self {
            Self::Point => Some(Self::Comma),
            Self::Comma => Some(Self::Point),
            Self::DayFirst => Some(Self::MonthFirst),
            Self::MonthFirst => Some(Self::DayFirst),
            Self::Unmistakable => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Point => "a decimal point",
            Self::Comma => "a decimal comma",
            Self::Unmistakable => "an unmistakable date",
            Self::DayFirst => "the day first",
            Self::MonthFirst => "the month first",
        }
    }

    fn is_for_numbers(self) -> bool {
        matches!(self, Self::Point | Self::Comma)
    }

    fn flags(self) -> &'static str {
        if self.is_for_numbers() {
            "say which the file has with --decimal point or --decimal comma"
        } else {
            "say which the file has with --dates day-first or --dates month-first"
        }
    }
}

/// What one value tells of its column's spelling.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Clue {
    Nothing,
    Shows(Way),
    /// It has two readings, of which one is customary: `1.234`, `03.04.2026`.
    Leans,
    /// It has two readings.
    Doubt,
}

/// The clues of one column.
#[derive(Debug, Clone, Default)]
pub struct Evidence {
    shown: [Seen; Way::ALL.len()],
    leaning: Seen,
    doubts: Seen,
}

impl Evidence {
    #[inline]
    pub fn note(&mut self, clue: Clue, line: u64, text: &str) {
        match clue {
            Clue::Nothing => {}
            Clue::Shows(way) => self.shown[way as usize].note(line, text),
            Clue::Leans => self.leaning.note(line, text),
            Clue::Doubt => self.doubts.note(line, text),
        }
    }

    pub fn add(&mut self, later: Self) {
        self.shown.iter_mut().zip(later.shown).for_each(|(seen, later)| seen.add(later));
        self.leaning.add(later.leaning);
        self.doubts.add(later.doubts);
    }

    fn ways(&self) -> impl Iterator<Item = (Way, &Seen)> {
        Way::ALL.into_iter().zip(&self.shown).filter(|(_, seen)| seen.count > 0)
    }

    fn open_values(&self) -> Option<&Seen> {
        [&self.doubts, &self.leaning].into_iter().find(|seen| seen.count > 0)
    }
}

/// How one column is read.
#[derive(Debug, Clone)]
pub enum Reading {
    /// Values with two readings take this one.
    Assumed(Way),
    /// The user said so, and values that show otherwise are faults.
    Given(Way),
    /// The column contradicts itself. Only values that show its commonest way are good.
    Mixed(Way, Seen),
}

impl Reading {
    pub fn first(kind: Type, given: Option<Way>) -> Self {
        given.map_or(Self::Assumed(if kind.is_number() { Way::Point } else { Way::DayFirst }), Self::Given)
    }

    pub fn way(&self) -> Way {
        let (Self::Assumed(way) | Self::Given(way) | Self::Mixed(way, _)) = self;
        *way
    }

    #[inline]
    pub fn admit(&self, clue: Clue) -> Result<(), Fault> {
        match (self, clue) {
            (Self::Assumed(_), _) | (_, Clue::Nothing) => Ok(()),
            (Self::Given(way), Clue::Shows(shown)) if way.rival() == Some(shown) => {
                Err(Fault::new(format!("has {}, but the file was said to have {}", shown.name(), way.name())))
            }
            (Self::Given(_), _) => Ok(()),
            (Self::Mixed(way, _), Clue::Shows(shown)) if shown == *way => Ok(()),
            (Self::Mixed(way, seen), clue) => {
                let has = if let Clue::Shows(shown) = clue { shown.name() } else { "two readings" };
                let other = format!("{} on line {} has {}", quoted(&seen.example), seen.line, way.name());
                Err(Fault::new(format!("has {has}, in a column that mixes spellings: {other}")).hint(way.flags()))
            }
        }
    }
}

/// One column of a file that has been read to its end.
pub struct Witness<'a> {
    pub name: &'a str,
    pub evidence: &'a Evidence,
    pub reading: &'a mut Reading,
}

/// Settles each column's reading, by its own evidence or else by the rest of the file's.
/// Tells whether any value was read in a way that no longer holds.
pub fn settle(columns: &mut [Witness], points_are_customary: bool, file: &str) -> Result<bool> {
    let in_file: Vec<Way> = columns.iter().flat_map(|column| column.evidence.ways()).map(|(way, _)| way).collect();
    let mut changed = false;
    let mut open = Vec::new();
    for Witness { name, evidence, reading } in columns {
        let Reading::Assumed(assumed) = **reading else { continue };
        let commonest = evidence.ways().max_by_key(|(_, seen)| (seen.count, std::cmp::Reverse(seen.line)));
        let is_mixed =
            |way| evidence.ways().count() > 1 || (way == Way::Unmistakable && evidence.open_values().is_some());
        let way = match (commonest, evidence.open_values()) {
            (Some((way, seen)), _) if is_mixed(way) => {
                (**reading, changed) = (Reading::Mixed(way, seen.clone()), true);
                continue;
            }
            (_, None) => continue,
            (Some((way, _)), _) => way,
            (None, Some(seen)) => {
                let rival = assumed.rival().unwrap_or(assumed);
                let by_custom = evidence.doubts.count == 0 && (points_are_customary || !assumed.is_for_numbers());
                match (in_file.contains(&assumed), in_file.contains(&rival)) {
                    (true, false) => assumed,
                    (false, true) => rival,
                    (false, false) if by_custom => assumed,
                    _ => {
                        open.push(ambiguity(name, seen, assumed, rival).at(format!("{file}:{}", seen.line)));
                        continue;
                    }
                }
            }
        };
        changed |= way != assumed;
        **reading = Reading::Assumed(way);
    }
    if open.is_empty() { Ok(changed) } else { Err(crate::Error::failures(open)) }
}

fn ambiguity(column: &str, seen: &Seen, one: Way, other: Way) -> Problem {
    let (value, one_name, other_name) = (quoted(&seen.example), one.name(), other.name());
    let message =
        format!("{column}: {value} is ambiguous: the file does not show whether it has {one_name} or {other_name}");
    Problem::new(message).hint(one.flags())
}

/// The spellings that a summary mentions: those that a clean extract would not have.
pub fn unusual_ways(columns: &[Witness]) -> Vec<&'static str> {
    let is_used = |way: Way| {
        columns.iter().any(|Witness { evidence, reading, .. }| {
            evidence.shown[way as usize].count > 0 || (evidence.open_values().is_some() && reading.way() == way)
        })
    };
    let names =
        [(Way::Comma, "decimal comma"), (Way::DayFirst, "day-first dates"), (Way::MonthFirst, "month-first dates")];
    names.into_iter().filter(|(way, _)| is_used(*way)).map(|(_, name)| name).collect()
}
