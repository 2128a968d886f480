//! What there is to run, and what it gives, without running it.

use std::sync::Arc;

use super::Engine;
use crate::error::Result;
use crate::layout::{Column, SummaryLayout, listing, statement};
use crate::pack::{Pack, Report, Shape};
use crate::plan::{self, Session, SummaryQuery, check};
use crate::request::Viewer;
use crate::value::Type;

/// A table of a report's result, without its rows.
pub(crate) struct Outline {
    pub id: String,
    pub title: String,
    pub columns: Vec<Column>,
}

impl Engine {
    /// The reports that `party` may run, or all of them, by pack.
    pub(crate) fn catalogue(&self, party: Option<&str>) -> Result<Vec<(Arc<Pack>, Vec<Report>)>> {
        let viewer = Viewer { party: party.map(String::from), ..Viewer::default() };
        let (mut catalogue, mut refusal) = (Vec::new(), None);
        for name in self.library.names().filter(|name| self.pack_choice().is_none_or(|chosen| chosen == *name)) {
            let pack = self.library.pack(name)?;
            let scope = match party.map(|_| self.session(&pack, self.warehouse.current()?, &viewer)).transpose() {
                Ok(session) => session.and_then(|session| session.scope),
                Err(unknown) if unknown.is_refusal() => {
                    refusal.get_or_insert(unknown);
                    continue;
                }
                Err(error) => return Err(error),
            };
            let mut reports = pack.report_ids().iter().map(|id| pack.report(id)).collect::<Result<Vec<_>>>()?;
            reports.retain(|report| {
                scope.as_ref().is_none_or(|scope| scope.roles.iter().any(|role| report.is_open_to(role)))
            });
            catalogue.push((pack, reports));
        }
        refusal.filter(|_| catalogue.is_empty()).map_or(Ok(catalogue), Err)
    }

    pub(super) fn empty_session(&self, pack: &Arc<Pack>) -> Result<Session> {
        Session::new(&self.resources, pack, Arc::new(self.warehouse.empty()))
    }

    /// The columns of a table or view.
    pub(crate) fn columns_of(&self, pack: &Arc<Pack>, relation: &str) -> Result<Vec<(String, Type)>> {
        let rows = self.empty_session(pack)?.relation(relation)?;
        Ok(rows.schema().fields().iter().map(|field| (field.name().clone(), Type::of(field.data_type()))).collect())
    }

    /// The tables that a report can give.
    pub(crate) fn outline(&self, report: &Report) -> Result<Vec<Outline>> {
        let criteria = check::sample_criteria(report);
        let session = self.empty_session(&report.pack)?.with_parameters(criteria.parameters(report));
        let (list, details) = match &report.shape {
            Shape::Summary(summary) => {
                let cube = SummaryQuery::new(&session, report, summary, &criteria, false)?.empty();
                let tables = SummaryLayout::new(report, summary, &cube)?.tables()?.into_iter();
                return Ok(tables
                    .map(|table| Outline { id: table.id, title: table.title, columns: table.columns })
                    .collect());
            }
            Shape::List(list, details) => (Some(list), details.as_ref()),
            Shape::Record(details) => (None, Some(details)),
            Shape::Statement(root) => {
                let columns = statement::columns(&plan::SectionQuery::new(&session, report, &criteria, root)?)?;
                return Ok(vec![Outline { id: statement::TABLE_ID.into(), title: report.title.clone(), columns }]);
            }
        };
        let rows = session.relation(&report.from.text)?;
        let mut outlines = Vec::new();
        if let Some(list) = list {
            let columns = listing::columns(&list.columns, plan::listing::list(rows.clone(), list)?.plan());
            outlines.push(Outline { id: "list".into(), title: list.title.clone(), columns });
        }
        if let Some(details) = details {
            let columns = listing::columns(&details.columns, &plan::listing::records(rows, report, details)?);
            outlines.push(Outline { id: "details".into(), title: details.title.clone(), columns });
        }
        Ok(outlines)
    }
}
