//! Records: one as cards of label and value, several side by side.

use chrono_tz::Tz;
use maud::{Markup, html};

use crate::error::Result;
use crate::layout::Table;
use crate::render::shown::{self, Section};

pub fn records(table: &Table, zone: Tz) -> Result<Markup> {
    let sections = shown::sections(table, zone)?;
    Ok(if table.rows.count() == 1 { cards(&sections) } else { side_by_side(table, &sections) })
}

fn cards(sections: &[Section]) -> Markup {
    html! {
        div.cards {
            @for section in sections {
                section.card {
                    @if !section.title.is_empty() { h3 { (section.title) } }
                    dl {
                        @for attribute in &section.attributes {
                            div { dt { (attribute.text(0)) } dd { (attribute.text(1)) } }
                        }
                    }
                }
            }
        }
    }
}

fn side_by_side(table: &Table, sections: &[Section]) -> Markup {
    let columns = shown::record_columns(table);
    html! {
        @if let Some(note) = shown::differs_note(sections) { p.count { (note) } }
        div.sheet tabindex="0" {
            table.grid.compared {
                thead { tr { @for column in &columns { th scope="col" { (column.label) } } } }
                @for section in sections {
                    tbody {
                        tr.heading { th colspan=(columns.len()) scope="rowgroup" { (section.title) } }
                        @for attribute in &section.attributes {
                            tr class=[attribute.differs().then_some("differs")] {
                                th scope="row" { (attribute.text(0)) }
                                @for position in 1..columns.len() { td { (attribute.text(position)) } }
                            }
                        }
                    }
                }
            }
        }
    }
}
