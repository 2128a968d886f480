//! Read-only SQL over a pack's tables and views.

use super::Engine;
use crate::dialect::Parameters;
use crate::error::{Error, Result};
use crate::layout::listing::{Window, query_result};
use crate::layout::{Document, stated};
use crate::pack::View;
use crate::request::Viewer;

impl Engine {
    pub(crate) fn sql(&self, text: &str, viewer: &Viewer, limit: Option<u64>) -> Result<Document> {
        let query = View::parse(text).map_err(Error::into_refusal)?;
        let latest = self.warehouse.current()?;
        let pack = self.pack_with(&latest, &View::relations_in(&query))?;
        let session = self.session(&pack, latest, viewer)?.distributed()?;
        // Damage is a failure, so it must show before planning, whose errors are the query's fault.
        for table in View::relations_in(&query).iter().flat_map(|name| pack.tables_under(name)) {
            session.relation(&table.name)?;
        }
        let plan = session.compiler().query(query, &Parameters::default()).map_err(Error::into_refusal)?;
        let table = query_result(&session, plan, Window { skip: 0, limit })?;
        let mut document = stated::document(&session, "SQL", &pack.title, vec![table]);
        document.criteria.push(stated::flag("Query", "sql", &itertools::join(text.lines().map(str::trim), " ")));
        Ok(document)
    }
}
