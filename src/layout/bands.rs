//! The kinds of row that a statement has, and how each is shown.

use std::collections::HashMap;
use std::sync::Arc;

use super::Column;
use crate::pack::{Paging, Records, RowForm, Template};
use crate::value::Value;

/// The criteria that have one value, by the names that definitions use after `$`.
pub type Parameters = HashMap<String, Value>;

#[derive(Debug, Default)]
pub struct Bands {
    /// One for each section, parents first.
    pub blocks: Vec<Block>,
    pub bands: Vec<Band>,
    pub parameters: Parameters,
}

/// Two statements are alike only if they are the same.
impl PartialEq for Bands {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Bands {}

/// A section as people see it.
#[derive(Debug)]
pub struct Block {
    pub title: String,
    pub depth: usize,
    pub form: RowForm,
    /// Each with its position in the table. The labels are this section's own.
    pub columns: Vec<(usize, Column)>,
    /// The positions of the columns that are added up.
    pub totals: Vec<usize>,
    /// The position of the running balance.
    pub balance: Option<usize>,
    pub paging: Paging,
}

#[derive(Debug)]
pub struct Band {
    /// The value of `band` in the flat forms.
    pub id: String,
    pub kind: BandKind,
    pub block: usize,
    pub caption: Option<Template>,
    pub new_page: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BandKind {
    /// It opens a group, within this many others.
    Header(usize),
    Opening,
    Detail,
    Closing,
    /// It ends a group or a child section.
    Subtotal,
    Total,
}

impl BandKind {
    /// The value of `row_kind`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Header(_) => "header",
            Self::Opening => "opening",
            Self::Detail => "detail",
            Self::Closing => "closing",
            Self::Subtotal => "subtotal",
            Self::Total => "total",
        }
    }
}

/// What the `records` format needs beside the rows.
#[derive(Debug)]
pub struct RecordFile {
    pub definition: Arc<Records>,
    pub parameters: Parameters,
}
