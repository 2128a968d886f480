//! Read-only SQL over a pack's tables and views.

use datafusion::sql::sqlparser::ast::{Expr, Ident, Query, SelectItem, SetExpr};

use super::Engine;
use crate::dialect::Parameters;
use crate::error::{Error, Result};
use crate::layout::listing::{Window, query_result};
use crate::layout::{Document, stated};
use crate::pack::{View, parse_query};
use crate::request::Viewer;

impl Engine {
    pub(crate) fn sql(&self, text: &str, viewer: &Viewer, limit: Option<u64>) -> Result<Document> {
        let mut query = parse_query(text).map_err(Error::into_refusal)?;
        name_columns_as_typed(&mut query);
        let latest = self.warehouse.current()?;
        let pack = self.pack_with(&latest, &View::relations_in(&query))?;
        let session = self.session(&pack, latest, viewer)?.distributed();
        // Damage is a failure, so it must show before planning, whose errors are the query's fault.
        for table in View::relations_in(&query).iter().flat_map(|name| pack.tables_under(name)) {
            session.relation(&table.name)?;
        }
        let plan = session.compiler().query(query, &Parameters::default()).map_err(Error::into_refusal)?;
        session.compiler().vet(&plan).map_err(Error::into_refusal)?;
        let table = query_result(&session, plan, Window { skip: 0, limit })?;
        let mut document = stated::document(&session, "SQL", &pack.title, vec![table]);
        document.criteria.push(stated::flag("Query", "sql", &itertools::join(text.lines().map(str::trim), " ")));
        Ok(document)
    }
}

/// Heads a computed column `1.5 * amount`, where DataFusion would spell out its types.
fn name_columns_as_typed(query: &mut Query) {
    let SetExpr::Select(select) = query.body.as_mut() else { return };
    for item in &mut select.projection {
        match item {
            SelectItem::UnnamedExpr(Expr::Identifier(_) | Expr::CompoundIdentifier(_)) => {}
            SelectItem::UnnamedExpr(expr) => {
                // The space keeps it apart from DataFusion's own name for the expression. Layout trims it.
                *item =
                    SelectItem::ExprWithAlias { alias: Ident::with_quote('"', format!("{expr} ")), expr: expr.clone() };
            }
            _ => {}
        }
    }
}
