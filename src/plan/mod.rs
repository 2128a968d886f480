//! From a definition and a checked request to a DataFusion plan, and its results.
//!
//! A [`Session`] fixes the pack, the snapshot and the data scope. Every plan reaches stored rows
//! through its tables, which apply the scope, so no report, picker or query can go round it.
//!
//! ```text
//! let session = Session::new(&resources, &pack, snapshot)?.with_scope(scope);
//! let query = SummaryQuery::new(&session, &report, &summary, &criteria, true)?;
//! let cube = query.run(&session)?;
//! ```

pub mod check;
mod cube;
mod dispatch;
mod execute;
mod files;
mod ladder;
pub mod listing;
pub mod once;
pub mod picks;
pub mod rollup;
mod scan;
mod sealed;
mod selection;
mod session;
mod statement;
pub mod unparse;

pub use cube::{Cube, Dimension, Figure, SummaryQuery};
pub use execute::Resources;
pub use selection::{Cell, Selection, typed_values};
pub use session::Session;
pub use statement::SectionQuery;
