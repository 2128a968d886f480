//! The reports that are open to the user.

use maud::html;

use super::{form_path, frame};
use crate::pack::{Report, Shape};
use crate::web::failure::Answer;
use crate::web::visit::Visit;

fn kind(report: &Report) -> &'static str {
    match report.shape {
        Shape::Summary(_) => "Summary",
        Shape::List(_, Some(_)) => "Search",
        Shape::List(_, None) => "List",
        Shape::Record(_) => "Record",
        Shape::Statement(_) => "Statement",
    }
}

pub fn catalogue(visit: &Visit) -> Answer {
    let catalogue = visit.catalogue()?;
    let content = html! {
        div.narrow {
            div.heading {
                h1 { "Reports" }
                input #filter type="search" placeholder="Filter by id or words" aria-label="Filter the reports" hidden;
            }
            @for (pack, reports) in &catalogue {
                section.pack {
                    h2 { (pack.title) }
                    p.lead { (pack.description) }
                    ul.reports {
                        @for report in reports {
                            li {
                                a href=(form_path(report)) {
                                    span.id { (report.id) } " "
                                    span { strong { (report.title) } " " span.about { (report.description) } } " "
                                    span.kind { (kind(report)) }
                                }
                            }
                        }
                    }
                }
            }
            p #nothing .lead hidden[!catalogue.is_empty()] { "There is no report to show." }
        }
    };
    Ok(frame("Reports", visit.user.as_ref(), html! {}, content))
}
