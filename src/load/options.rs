//! What a user can say about a load's files, and how that bears on a mapping.

use std::path::PathBuf;

use encoding_rs::Encoding;

use super::grid::Kind;
use super::input::Input;
use super::mapping::{Field, Mapping, Source};
use super::spelling::Way;
use super::spelling::date::Dates;
use crate::error::{Problem, Result};
use crate::text::suggest;

#[derive(Debug, Clone, Default)]
pub struct Options {
    pub table: Option<String>,
    /// A mapping's name, or the path of its file.
    pub mapping: Option<String>,
    pub encoding: Option<&'static Encoding>,
    pub separator: Option<u8>,
    pub sheet: Option<String>,
    pub decimal: Option<Way>,
    pub dates: Option<Dates>,
    /// Columns, each with the value for rows that have none.
    pub set: Vec<(String, String)>,
    /// Where to keep bad rows. Without it, one bad row fails the load.
    pub rejects: Option<PathBuf>,
}

impl Options {
    /// The mapping as it applies to one file.
    pub(super) fn applied(&self, mapping: &Mapping, input: &Input) -> Result<Mapping> {
        let mut mapping = mapping.clone();
        mapping.encoding = self.encoding.or(mapping.encoding);
        mapping.separator = self.separator.or(mapping.separator);
        mapping.sheet = self.sheet.clone().or(mapping.sheet);
        for field in mapping.records.iter_mut().flat_map(|record| &mut record.fields) {
            field.decimal = field.decimal.or(self.decimal);
            field.dates = field.dates.take().or_else(|| self.dates.clone());
            if let Some((_, value)) = self.set.iter().find(|(name, _)| *name == field.name && field.column.is_some()) {
                set(field, value);
            } else if let Source::FileName(part) = &field.source {
                let in_pattern = |name| mapping.files.iter().find_map(|pattern| pattern.capture(name, part));
                let own_name = input.names.first().map(String::as_str).filter(|_| part == "name");
                let text = input.names.iter().find_map(|name| in_pattern(name)).or(own_name);
                let message =
                    format!("{} comes from the file's name, which does not fit the mapping's `files`", field.name);
                let unfit = Problem::new(message).hint(format!("rename the file, or give --set {}=VALUE", field.name));
                let found = text.map(|text| (text.to_string(), Kind::Text)).or(field.default.take());
                field.default = Some(found.ok_or_else(|| unfit.at(&input.shown).failed())?);
            }
        }
        Ok(mapping)
    }

    /// Refuses a `--set` that no table of the load has the column for, or whose value is no good.
    pub(super) fn check_set<'a>(&self, mappings: impl Iterator<Item = &'a Mapping>) -> Result<()> {
        let tables: Vec<_> =
            mappings.flat_map(|mapping| mapping.tables().map(|table| (table, mapping.pack.time_zone))).collect();
        for (at, (name, value)) in self.set.iter().enumerate() {
            let refusal = |message: String| Problem::new(format!("--set {name}: {message}"));
            if self.set[..at].iter().any(|(earlier, _)| earlier == name) {
                return Err(refusal("it is given twice".into()).refused());
            }
            if value.is_empty() {
                return Err(refusal("it needs a value after the =".into()).refused());
            }
            let mut columns = tables.iter().filter_map(|(table, zone)| Some((table.column(name)?, *zone))).peekable();
            if columns.peek().is_none() {
                let known = itertools::Itertools::unique(tables.iter().flat_map(|(table, _)| table.column_names()));
                return Err(refusal("no table of this load has such a column".into())
                    .maybe_hint(suggest(name, known))
                    .refused());
            }
            for (column, zone) in columns {
                column.parse(value, zone).map_err(|cause| refusal(format!("\"{value}\" {cause}")).refused())?;
            }
        }
        Ok(())
    }
}

/// The value takes the place of the mapping's constant or formula, but not of the file's own values.
fn set(field: &mut Field, value: &str) {
    if !field.refines_itself() {
        (field.sql, field.formula) = (None, None);
    }
    (field.default, field.is_set) = (Some((value.into(), Kind::Stated)), true);
}
