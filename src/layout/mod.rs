//! From result batches to a [`Document`]: tables, grouped headings, zero rows, totals and sections.

mod document;
mod rows;

pub use document::{Column, Document, Row, RowKind, Shape, StatedCriterion, StatedFlag, StatedScope, Table};
pub use rows::{Rows, Spool, rows_of};
