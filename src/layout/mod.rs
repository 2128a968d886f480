//! From result batches to a [`Document`]: tables, grouped headings, zero rows, totals and sections.

mod bands;
mod chart;
mod document;
mod grid;
pub mod listing;
mod measures;
mod rows;
pub mod stated;
pub mod statement;
mod summary;

pub use bands::{Band, BandKind, Bands, Block, RecordFile};
pub use chart::{BarGroup, Cell, Chart, charts};
pub use document::{Column, Document, Row, RowKind, Shape, StatedCriterion, StatedFlag, StatedScope, Table};
#[cfg(test)]
pub use rows::rows_of;
pub use rows::{Rows, Spool, Weaver};
pub use summary::SummaryLayout;
