//! Goes through a statement's rows in order: breaks groups, adds up totals and carries balances.
//!
//! A bare `usize` here is a position in the table's rows, unless it is named as a band.

use std::collections::HashMap;

use chrono_tz::Tz;
use itertools::Itertools;

use crate::error::{Error, Result};
use crate::layout::{Column, Row, RowKind, Rows, Weaver};
use crate::text::thousands;
use crate::value::{Decimal, Type, Value};

const ZERO: Decimal = Decimal::new(0, 0);

/// A section's query results, by the values that they share with their parent.
type ByParent = HashMap<Vec<Value>, Vec<Vec<Value>>>;

/// One section.
#[derive(Debug)]
pub struct Part {
    /// The bands of its rows and of its total.
    pub detail: usize,
    pub total: Option<usize>,
    /// What the total's caption names.
    pub total_shows: Vec<usize>,
    /// Where each column of its query goes.
    pub positions: Vec<usize>,
    pub by: Vec<usize>,
    pub totals: Vec<usize>,
    pub breaks: Vec<Break>,
    pub running: Option<Running>,
    pub children: Vec<(Part, ByParent)>,
}

#[derive(Debug)]
pub struct Break {
    /// Bands.
    pub header: Option<usize>,
    pub footer: Option<usize>,
    pub keys: Vec<usize>,
    /// What its captions name.
    pub shows: Vec<usize>,
}

#[derive(Debug)]
pub struct Running {
    pub opening_band: usize,
    pub closing_band: usize,
    pub column: usize,
    pub movement: usize,
    pub opening: Option<usize>,
    pub agrees_with: Option<usize>,
    /// The break at which it starts afresh.
    pub per: Option<usize>,
    /// What its captions name.
    pub shows: Vec<usize>,
}

#[derive(Debug)]
pub struct Walk {
    pub root: Part,
    pub rows: Rows,
    pub columns: Vec<Column>,
    pub zone: Tz,
}

impl Weaver for Walk {
    fn weave(&self, visit: &mut dyn FnMut(&Row) -> Result<()>) -> Result<()> {
        self.run(visit, &mut drop)
    }
}

impl Walk {
    /// `warn` hears of each closing balance that is not what it should be.
    pub fn run(&self, visit: &mut dyn FnMut(&Row) -> Result<()>, warn: &mut dyn FnMut(String)) -> Result<()> {
        let out = &mut Out { walk: self, visit, warn };
        let mut run = Run::new(&self.root, vec![Value::Null; self.columns.len()], None);
        self.rows.for_each(|row| run.row(&row.cells, out))?;
        run.finish(out)
    }
}

struct Out<'a> {
    walk: &'a Walk,
    visit: &'a mut dyn FnMut(&Row) -> Result<()>,
    warn: &'a mut dyn FnMut(String),
}

impl Out<'_> {
    fn emit(&mut self, band: usize, cells: Vec<Value>) -> Result<Vec<Value>> {
        let row = Row { kind: RowKind::Band(band), cells };
        (self.visit)(&row)?;
        Ok(row.cells)
    }

    /// Stores a figure in the type of its column.
    fn put(&self, cells: &mut [Value], position: usize, figure: Decimal) -> Result<()> {
        let Some((cell, column)) = cells.get_mut(position).zip(self.walk.columns.get(position)) else { return Ok(()) };
        let too_large =
            |_| Error::failed(format!("the sum of {} overflows a whole number, so none is given", column.id));
        *cell = match column.kind {
            Type::Integer => Value::Integer(figure.units.try_into().map_err(too_large)?),
            kind => Value::Decimal(figure.plus(Decimal::new(0, kind.scale()))?),
        };
        Ok(())
    }
}

pub fn picked(cells: &[Value], positions: &[usize]) -> Vec<Value> {
    positions.iter().filter_map(|at| cells.get(*at).cloned()).collect()
}

fn figure(cells: &[Value], position: Option<usize>) -> Option<Decimal> {
    cells.get(position?)?.as_decimal()
}

/// `base`, with the values that `source` has at `positions`.
fn overlaid(base: &[Value], source: &[Value], positions: &[usize]) -> Vec<Value> {
    let mut cells = base.to_vec();
    for (cell, value) in positions.iter().filter_map(|at| Some((*at, source.get(*at)?))) {
        cells.iter_mut().skip(cell).take(1).for_each(|cell| cell.clone_from(value));
    }
    cells
}

/// The rows of a section or group so far.
struct Tally {
    /// The keys that all of them share.
    keys: Vec<Value>,
    first: Vec<Value>,
    count: i64,
    sums: Vec<Decimal>,
}

impl Tally {
    fn new(keys: Vec<Value>, first: &[Value], totals: &[usize]) -> Self {
        Self { keys, first: first.to_vec(), count: 0, sums: vec![ZERO; totals.len()] }
    }

    fn add(&mut self, cells: &[Value], totals: &[usize]) -> Result<()> {
        self.count += 1;
        for (sum, position) in self.sums.iter_mut().zip(totals) {
            *sum = sum.plus(figure(cells, Some(*position)).unwrap_or(ZERO))?;
        }
        Ok(())
    }

    fn emit(&self, band: usize, shows: &[usize], totals: &[usize], out: &mut Out) -> Result<()> {
        let mut cells = overlaid(&self.keys, &self.first, shows);
        totals.iter().zip(&self.sums).try_for_each(|(position, sum)| out.put(&mut cells, *position, *sum))?;
        cells.last_mut().into_iter().for_each(|count| *count = Value::Integer(self.count));
        out.emit(band, cells).map(drop)
    }
}

struct OpenBalance {
    /// The cells of its opening and closing rows, but for the figure.
    cells: Vec<Value>,
    amount: Decimal,
    expected: Option<Decimal>,
}

/// The rows of one section under one parent row, or all those of the outermost section.
struct Run<'a> {
    part: &'a Part,
    parent: Option<&'a [Value]>,
    whole: Tally,
    /// The groups that are open, outermost first.
    groups: Vec<Tally>,
    balance: Option<OpenBalance>,
}

impl<'a> Run<'a> {
    fn new(part: &'a Part, keys: Vec<Value>, parent: Option<&'a [Value]>) -> Self {
        Self { part, parent, whole: Tally::new(keys, &[], &part.totals), groups: Vec::new(), balance: None }
    }

    fn row(&mut self, found: &[Value], out: &mut Out) -> Result<()> {
        let part = self.part;
        let mut cells = self.whole.keys.clone();
        for (position, value) in part.positions.iter().zip(found) {
            cells.iter_mut().skip(*position).take(1).for_each(|cell| cell.clone_from(value));
        }
        if self.whole.count == 0 {
            self.whole.first.clone_from(&cells);
            self.open_balance(None, out)?;
        }
        let stays = |(group, at): &(&Tally, &Break)| at.keys.iter().all(|key| group.keys.get(*key) == cells.get(*key));
        self.close_groups(self.groups.iter().zip(&part.breaks).take_while(stays).count(), out)?;
        self.open_groups(&cells, out)?;

        self.groups.iter_mut().chain([&mut self.whole]).try_for_each(|tally| tally.add(&cells, &part.totals))?;
        if let Some((balance, running)) = self.balance.as_mut().zip(part.running.as_ref()) {
            balance.amount = balance.amount.plus(figure(&cells, Some(running.movement)).unwrap_or(ZERO))?;
            out.put(&mut cells, running.column, balance.amount)?;
        }
        let cells = out.emit(part.detail, cells)?;

        let appears = found.iter().skip(part.positions.len());
        for ((child, by_parent), _) in part.children.iter().zip(appears).filter(|(_, is)| **is == Value::Boolean(true))
        {
            let mut run = Run::new(child, overlaid(&self.whole.keys, &cells, &child.by), Some(&cells));
            by_parent.get(&picked(&cells, &child.by)).into_iter().flatten().try_for_each(|row| run.row(row, out))?;
            run.finish(out)?;
        }
        Ok(())
    }

    fn finish(mut self, out: &mut Out) -> Result<()> {
        // A balance stands even where nothing moved it.
        if self.whole.count == 0 && self.parent.is_some() {
            self.open_balance(None, out)?;
        }
        self.close_groups(0, out)?;
        self.close_balance(None, out)?;
        match self.part.total.filter(|_| self.whole.count > 0 || self.parent.is_none()) {
            Some(band) => self.whole.emit(band, &self.part.total_shows, &self.part.totals, out),
            None => Ok(()),
        }
    }

    fn open_groups(&mut self, cells: &[Value], out: &mut Out) -> Result<()> {
        for (level, group) in self.part.breaks.iter().enumerate().skip(self.groups.len()) {
            let keys = overlaid(&self.groups.last().unwrap_or(&self.whole).keys, cells, &group.keys);
            group.header.map(|band| out.emit(band, overlaid(&keys, cells, &group.shows))).transpose()?;
            self.groups.push(Tally::new(keys, cells, &self.part.totals));
            self.open_balance(Some(level), out)?;
        }
        Ok(())
    }

    /// Closes all but the outermost `kept`.
    fn close_groups(&mut self, kept: usize, out: &mut Out) -> Result<()> {
        for (level, group) in self.part.breaks.iter().enumerate().take(self.groups.len()).skip(kept).rev() {
            self.close_balance(Some(level), out)?;
            if let Some((tally, band)) = self.groups.pop().zip(group.footer) {
                tally.emit(band, &group.shows, &self.part.totals, out)?;
            }
        }
        Ok(())
    }

    fn running_at(&self, level: Option<usize>) -> Option<&'a Running> {
        self.part.running.as_ref().filter(|running| running.per == level)
    }

    fn open_balance(&mut self, level: Option<usize>, out: &mut Out) -> Result<()> {
        let Some(running) = self.running_at(level) else { return Ok(()) };
        let tally = self.groups.last().unwrap_or(&self.whole);
        let source = self.parent.filter(|_| level.is_none()).unwrap_or(&tally.first);
        let mut cells = overlaid(&tally.keys, &tally.first, &running.shows);
        let amount = figure(source, running.opening).unwrap_or(ZERO);
        let expected = figure(source, running.agrees_with);
        out.put(&mut cells, running.column, amount)?;
        self.balance = Some(OpenBalance { cells: out.emit(running.opening_band, cells)?, amount, expected });
        Ok(())
    }

    fn close_balance(&mut self, level: Option<usize>, out: &mut Out) -> Result<()> {
        let Some(running) = self.running_at(level) else { return Ok(()) };
        let Some(OpenBalance { mut cells, amount, expected }) = self.balance.take() else { return Ok(()) };
        if let Some(expected) = expected
            && expected.minus(amount)?.units != 0
        {
            let keys = self.groups.last().unwrap_or(&self.whole).keys.iter().filter(|key| !key.is_null());
            let keys = keys.map(|key| key.plain(out.walk.zone)).join(", ");
            let whose = if keys.is_empty() { keys } else { format!(" for {keys}") };
            let label = running.agrees_with.and_then(|at| out.walk.columns.get(at)).map_or("", |column| &column.label);
            let [amount, expected] = [amount, expected].map(thousands);
            (out.warn)(format!("The closing balance{whose} is {amount}, but \"{label}\" is {expected}."));
        }
        out.put(&mut cells, running.column, amount)?;
        out.emit(running.closing_band, cells).map(drop)
    }
}
