//! Finds every mistake in a pack.

use std::sync::Arc;

use super::Engine;
use super::report::Prepared;
use crate::error::Result;
use crate::pack::{Pack, Report};
use crate::plan::check;
use crate::request::Request;
use crate::yaml::Problems;

impl Engine {
    /// Reads and plans all of a pack against an empty warehouse. The error holds every mistake.
    pub(crate) fn check(&self, name: &str) -> Result<Arc<Pack>> {
        let problems = Problems::default();
        let pack = self.library.pack_noting(name, &problems)?;
        pack.check_shared(&problems);
        crate::load::check_mappings(&pack, &problems);
        let reports: Vec<Report> =
            pack.report_ids().iter().filter_map(|id| pack.report_noting(id, &problems)).collect();
        let session = self.empty_session(&pack)?;
        check::relations(&session, &reports, &problems);
        let mut prepared = Vec::new();
        for report in reports {
            let criteria = check::sample_criteria(&report);
            let session = session.with_parameters(criteria.parameters(&report));
            check::report(&session, &report, &criteria, &problems);
            prepared.push(Prepared { report, criteria, session, request: Request::default() });
        }
        // Whole plans would only repeat the mistakes of their parts, in vaguer words.
        if problems.is_empty() {
            for report in prepared {
                problems.keep(report.rehearse().map_err(|error| error.at(&report.report.from.place)));
            }
        }
        problems.finish().map(|()| pack)
    }
}
