//! Chooses the sheet of a workbook, and reads it by its header.

use std::fs::File;
use std::ops::ControlFlow;

use super::Reader;
use super::assembly::Assembly;
use super::header::{Header, Names, Row};
use super::workbook::{SheetCell, Workbook};
use crate::error::{Error, Problem, Result};
use crate::load::findings::Seen;
use crate::load::grid::{Kind, trim};
use crate::load::limits;
use crate::load::mapping::Record;
use crate::text::{in_words, suggest};

struct Sheet {
    name: String,
    header: Header,
    header_row: u64,
    above: Vec<Row>,
}

impl Reader<'_> {
    pub fn workbook(&mut self, file: File, record: &Record) -> Result<()> {
        let (mut book, names) = (Workbook::open(file)?, Names::of(record));
        let Sheet { name, header, header_row, above } = self.choose_sheet(&mut book, &names)?;
        names.accept(&header, &format!("{}:{header_row}", self.file), &mut self.found.remarks)?;
        header.check_above(above.iter(), self.file)?;
        self.found.notes.push(format!("sheet {name}"));
        self.found.points_are_customary = false;
        self.note_header(header_row);
        let (mut assembly, mut unnamed) = (Assembly::new(self.mapping), Seen::default());
        book.each_row(&name, &mut |row, cells| {
            let repeats_header =
                || cells.iter().map(|(text, _)| trim(text)).eq(header.names.iter().map(String::as_str));
            if row > header_row && !repeats_header() {
                if let Some(text) = under_no_name(cells, &header) {
                    unnamed.note(row, text);
                }
                let cell =
                    |column: usize| cells.get(column).map_or(("", Kind::Text), |(text, kind)| (text.as_str(), *kind));
                assembly.add(0, row, None, |field| header.columns[field].map(cell));
                assembly.flush(self, false)?;
            }
            Ok(ControlFlow::Continue(()))
        })?;
        self.found.remarks.rows(unnamed, || "a column without a name has values, which were not loaded".into(), None);
        book.check_merges(&name, header_row, &header.columns, self.file)?;
        book.check_formulas(&name, header_row, &header.columns, self.file)?;
        assembly.flush(self, true)
    }

    /// The sheet that was asked for, or else the only one with the record's header.
    fn choose_sheet(&mut self, book: &mut Workbook, names: &Names) -> Result<Sheet> {
        let all = book.sheets();
        let wanted: Vec<&String> = match &self.mapping.sheet {
            Some(wanted) => {
                let by_name = all.iter().find(|(name, _)| name.trim().to_lowercase() == wanted.trim().to_lowercase());
                let found = by_name.or_else(|| all.get(wanted.parse::<usize>().ok()?.checked_sub(1)?));
                let hint = suggest(wanted, all.iter().map(|(name, _)| name.as_str()));
                let unknown = Problem::new(format!("--sheet: the workbook has no sheet {wanted}")).maybe_hint(hint);
                vec![&found.ok_or_else(|| unknown.refused())?.0]
            }
            None => all.iter().filter(|(_, is_shown)| *is_shown).map(|(name, _)| name).collect(),
        };
        let mut sheets = Vec::new();
        for name in wanted {
            sheets.extend(search(book, name, names)?);
        }
        let fitting: Vec<&String> =
            sheets.iter().filter(|sheet| sheet.header.is_complete()).map(|sheet| &sheet.name).collect();
        if fitting.len() > 1 {
            let problem = Problem::new(format!("the sheets {} all have this table's header", in_words(fitting, "and")));
            return Err(problem.hint("choose one with --sheet").failed());
        }
        sheets.sort_by_key(|sheet| std::cmp::Reverse(sheet.header.merit()));
        let mut sheets = sheets.into_iter();
        let chosen = sheets.next().ok_or_else(|| Error::failed("the workbook is empty: it has not even a header"))?;
        for other in sheets.filter(|sheet| sheet.header.merit().1 > 1) {
            let message = format!("the sheet {} has some of this table's columns, but was not loaded", other.name);
            self.found.remarks.file(message, Some("--sheet chooses another".into()));
        }
        Ok(chosen)
    }
}

/// Whether any sheet has the record's header.
pub fn any_fits(file: File, names: &Names) -> Result<bool> {
    let mut book = Workbook::open(file)?;
    let sheets = book.sheets();
    let fits = |(name, _): &(String, bool)| matches!(search(&mut book, name, names), Ok(Some(sheet)) if sheet.header.is_complete());
    Ok(sheets.iter().any(fits))
}

fn search(book: &mut Workbook, name: &str, names: &Names) -> Result<Option<Sheet>> {
    let mut rows = Vec::new();
    book.each_row(name, &mut |line, cells| {
        rows.push(Row { line, cells: cells.iter().map(|(text, _)| text.clone()).collect() });
        Ok(if rows.len() < limits::HEADER_ROWS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
    })?;
    Ok(names.search(&rows).map(|(at, header)| Sheet {
        name: name.into(),
        header,
        header_row: rows[at].line,
        above: rows[..at].to_vec(),
    }))
}

fn under_no_name<'a>(cells: &'a [SheetCell], header: &Header) -> Option<&'a str> {
    let is_unnamed = |column: usize| header.names.get(column).is_none_or(String::is_empty);
    cells
        .iter()
        .enumerate()
        .find(|(column, (text, _))| !text.is_empty() && is_unnamed(*column))
        .map(|(_, (text, _))| text.as_str())
}
