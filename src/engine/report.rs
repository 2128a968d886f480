//! Running a report, explaining it, and listing what may be picked for its criteria.

use std::fmt::Write;

use datafusion::logical_expr::LogicalPlan;

use super::figure::figure_in_words;
use super::gaps::{self, Gap};
use super::{Engine, today};
use crate::error::{Error, Problem, Result};
use crate::layout::listing::{self, Window};
use crate::layout::{Document, RecordFile, SummaryLayout, Table, stated, statement};
use crate::pack::{Details, Report, Section, Shape, Summary};
use crate::plan::picks::{self, Choice};
use crate::plan::{self, SectionQuery, Session, SummaryQuery};
use crate::request::{Criteria, Request, Scope};
use crate::text::{in_words, suggest};

/// A request that has passed every check, tied to one snapshot.
pub(crate) struct Prepared {
    pub report: Report,
    pub criteria: Criteria,
    pub session: Session,
    pub request: Request,
}

impl Engine {
    /// Runs a report.
    ///
    /// # Errors
    ///
    /// A [refusal](Error::is_refusal) when the criteria or the party are at fault; otherwise when a
    /// definition is wrong, the warehouse cannot be read, or a figure overflows.
    pub fn run(&self, request: &Request) -> Result<Document> {
        self.prepare(request)?.run()
    }

    pub(crate) fn report(&self, id: &str) -> Result<Report> {
        self.library.report(id, self.pack_choice())
    }

    pub(crate) fn prepare(&self, request: &Request) -> Result<Prepared> {
        let report = self.report(&request.report)?;
        let today = request.today.unwrap_or_else(|| today(report.pack.time_zone));
        let criteria = Criteria::check(&report, &request.criteria, today)?;
        let session = self.report_session(&report, &criteria, request)?;
        picks::check(&session, &report, &criteria)?;
        Ok(Prepared { report, criteria, session: session.distributed(), request: request.clone() })
    }

    /// What may be picked for the criterion with this flag or name, given the request's other criteria
    /// and its scope. None where its values are free.
    pub(crate) fn choices(&self, request: &Request, flag: &str) -> Result<Option<Vec<Choice>>> {
        let report = self.report(&request.report)?;
        let flags = || report.criteria.iter().map(|criterion| criterion.flag.as_str());
        let named = |text: &str| text.replace('_', "-") == flag.replace('_', "-");
        let by_flag = report.criteria.iter().find(|criterion| named(&criterion.flag));
        let Some(criterion) = by_flag.or(report.criteria.iter().find(|criterion| named(&criterion.name))) else {
            return Err(Problem::new(format!("{} has no criterion {flag}", report.id))
                .maybe_hint(suggest(flag, flags()))
                .refused());
        };
        let criteria =
            Criteria::read(&report, &request.criteria, request.today.unwrap_or_else(|| today(report.pack.time_zone)))?;
        picks::choices(&self.report_session(&report, &criteria, request)?, &report, &criteria, criterion)
    }

    /// Refuses a party that may not run the report.
    pub(crate) fn admit(&self, report: &Report, party: Option<&str>) -> Result<()> {
        let mut request = Request::new(&report.id);
        request.viewer.party = party.map(String::from);
        self.report_session(report, &Criteria::default(), &request).map(drop)
    }

    /// Every party that may run the report.
    pub(crate) fn audience(&self, report: &Report) -> Result<Vec<String>> {
        picks::audience(&self.session(&report.pack, self.warehouse.current()?, &Default::default())?, report)
    }

    /// The session for a report, in which the viewer has only the roles that the report is open to.
    fn report_session(&self, report: &Report, criteria: &Criteria, request: &Request) -> Result<Session> {
        let session = self.session(&report.pack, self.warehouse.current()?, &request.viewer)?;
        let session = session.with_parameters(criteria.parameters(report));
        let Some(Scope { party, roles }) = session.scope.clone() else { return Ok(session) };
        let roles: Vec<String> = roles.into_iter().filter(|role| report.is_open_to(role)).collect();
        if roles.is_empty() {
            let open_to = in_words(report.audience(), "or");
            return Err(Error::refused(format!("{} is not available to {party}: it is for a {open_to}", report.id)));
        }
        Ok(session.with_scope(Some(Scope { party, roles })))
    }
}

impl Prepared {
    /// The tables that lack business days of the period, or were never loaded.
    pub fn gaps(&self) -> Result<Vec<Gap>> {
        gaps::of_report(&self.session.snapshot, &self.report, &self.criteria)
    }

    pub fn run(&self) -> Result<Document> {
        let Self { report, criteria, session, request } = self;
        let mut warnings = self.gaps()?.iter().map(Gap::to_string).collect();
        let mut document = stated::document(session, &report.id, &report.title, self.tables(&mut warnings)?);
        document.criteria = stated::criteria(report, criteria);
        document.criteria.extend(request.behind.iter().map(|address| stated::flag("Figure", "behind", address)));
        document.warnings.extend(warnings);
        let records = report.records.as_ref().and_then(|records| records.chosen(|name| criteria.code(name)));
        let records = records.filter(|_| self.details().is_none()).cloned();
        document.records = records.map(|definition| RecordFile { definition, parameters: criteria.single_values() });
        if let (Shape::Summary(summary), None) = (&report.shape, &request.behind) {
            document.charts = crate::layout::charts(summary, &document.tables)?;
        }
        if let Some(id) = &request.table {
            document.keep_table(id)?;
        }
        Ok(document)
    }

    /// Whether the result is a list, of which a part can be asked for.
    pub fn is_list(&self) -> bool {
        self.request.behind.is_some() || (matches!(self.report.shape, Shape::List(..)) && self.details().is_none())
    }

    /// The records asked for, unless this is a search.
    fn details(&self) -> Option<&Details> {
        match &self.report.shape {
            Shape::List(_, Some(details)) if self.criteria.get(&details.by).is_some() => Some(details),
            Shape::Record(details) => Some(details),
            _ => None,
        }
    }

    fn summary_query(&self, summary: &Summary) -> Result<SummaryQuery> {
        SummaryQuery::new(&self.session, &self.report, summary, &self.criteria, !self.request.no_rollups)
    }

    fn statement_query<'a>(&self, root: &'a Section) -> Result<SectionQuery<'a>> {
        SectionQuery::new(&self.session, &self.report, &self.criteria, root)
    }

    fn tables(&self, warnings: &mut Vec<String>) -> Result<Vec<Table>> {
        let Self { report, criteria, session, request } = self;
        let window = Window { skip: request.skip, limit: request.limit };
        let selected = |cell| plan::listing::selected(session, report, criteria, cell);
        let has_no = |flag: &str, what: &str| {
            Err(Problem::new(format!("--{flag} does not apply: this run of {} has no {what}", report.id))
                .flag(flag)
                .refused())
        };
        match (&report.shape, &request.behind) {
            (Shape::Summary(summary @ Summary { behind: Some(columns), .. }), Some(address)) => {
                let cube = self.summary_query(summary)?.run(session)?;
                let layout = SummaryLayout::new(report, summary, &cube)?;
                let mut list =
                    listing::list(session, report, columns, selected(Some(&layout.cell(address)?))?, window)?;
                if let Some(figure) = figure_in_words(&layout.tables()?, address, report.pack.time_zone)? {
                    list.title = format!("Rows behind the figure {figure}");
                }
                Ok(vec![list])
            }
            (_, Some(_)) => has_no("behind", "figures with rows behind them"),
            (Shape::List(columns, _), None) if self.details().is_none() => {
                Ok(vec![listing::list(session, report, columns, selected(None)?, window)?])
            }
            _ if request.limit.is_some() => has_no("limit", "list"),
            (Shape::Statement(root), None) => {
                let (table, doubts) =
                    statement::table(session, &self.statement_query(root)?, criteria.single_values())?;
                warnings.extend(doubts);
                Ok(vec![table])
            }
            (Shape::Summary(summary), None) => {
                SummaryLayout::new(report, summary, &self.summary_query(summary)?.run(session)?)?.tables()
            }
            _ => self
                .details()
                .iter()
                .map(|details| listing::records(session, report, details, criteria, &self.plan()?))
                .collect(),
        }
    }

    /// The report's one query, or that of a statement's outermost section.
    fn plan(&self) -> Result<LogicalPlan> {
        let selected = || plan::listing::selected(&self.session, &self.report, &self.criteria, None);
        match (&self.report.shape, self.details()) {
            (Shape::Summary(summary), _) => Ok(self.summary_query(summary)?.plan),
            (Shape::Statement(root), _) => Ok(self.statement_query(root)?.plan),
            (Shape::Record(details), _) | (_, Some(details)) => {
                plan::listing::records(selected()?, &self.report, details)
            }
            (Shape::List(columns, _), None) => Ok(plan::listing::list(selected()?, columns)?.build()?),
        }
    }

    /// Takes the report as far as it goes without data: to a physical plan, and a summary to its tables.
    pub(super) fn rehearse(&self) -> Result<()> {
        let plan = |plan: &LogicalPlan| self.session.describe(plan).map(drop);
        match &self.report.shape {
            Shape::Summary(summary) => {
                let query = self.summary_query(summary)?;
                plan(&query.plan)?;
                let tables = SummaryLayout::new(&self.report, summary, &query.empty())?.tables()?;
                crate::layout::charts(summary, &tables).map(drop)
            }
            Shape::Statement(root) => {
                let query = self.statement_query(root)?;
                query.all().iter().try_for_each(|section| plan(&section.plan))?;
                query.types().map(drop)
            }
            Shape::List(..) | Shape::Record(_) => plan(&self.plan()?),
        }
    }

    /// Where the rows come from, the SQL, and the plans.
    pub fn explain(&self) -> Result<String> {
        let Self { report, session, .. } = self;
        let mut text = format!("{}  {}\n\n", report.id, report.title);
        let query = if let Shape::Summary(summary) = &report.shape { Some(self.summary_query(summary)?) } else { None };
        let _ = match query.as_ref().and_then(|query| query.rollup.as_ref()) {
            Some(rollup) => {
                writeln!(text, "Source: the rollup {rollup}, which holds daily totals of {}", report.from.text)
            }
            None => writeln!(text, "Source: a scan of {}", report.from.text),
        };
        for (rollup, why) in query.iter().flat_map(|query| &query.passed_over) {
            let _ = writeln!(text, "  not {rollup}: {why}");
        }
        let plan = query.map_or_else(|| self.plan(), |query| Ok(query.plan))?;
        let views = report.relations().into_iter().rev();
        for (name, view) in views.filter_map(|name| report.pack.views.get_key_value(&name)) {
            let _ = write!(text, "\nView {name} ({})\n{}\n", view.sql.place.file, view.sql.text.trim_end());
        }
        let [logical, physical] = session.describe(&plan)?;
        text.extend(session.kept_here().map(|why| format!("\n{why}\n")));
        let sql = plan::unparse::sql_of(&plan, &report.from.text, &report.pack)?;
        let _ = write!(text, "\nSQL\n{sql}\n\nLogical plan\n{logical}\n\nPhysical plan, with the scope\n{physical}");
        if let Shape::Statement(root) = &report.shape {
            for child in self.statement_query(root)?.all().into_iter().skip(1) {
                let [logical, _] = session.describe(&child.plan)?;
                let _ = write!(text, "\nLogical plan of the section {}\n{logical}\n", child.section.id);
            }
        }
        Ok(text)
    }
}
