//! The data dictionary of an export: one line for each column.

use std::io::Write;

use itertools::Itertools;

use crate::error::Result;
use crate::layout::{Column, Row, Table, stated};
use crate::plan::Session;
use crate::render::{self, Format, Style};
use crate::value::{Type, Value};

pub fn write(session: &Session, relations: &[&str], out: &mut (dyn Write + Send)) -> Result<()> {
    let pack = &session.pack;
    let mut rows = Vec::new();
    for &name in relations {
        let table = pack.tables.get(name);
        let about = table.map_or_else(|| pack.views[name].description(), |table| table.description.clone());
        for field in session.relation(name)?.schema().fields() {
            let column = pack.column(name, field.name());
            let codes = column.iter().flat_map(|column| &column.codes).flat_map(|list| &list.values);
            let codes = codes.map(|(code, known)| [code, &known.label].iter().dedup().join(" = ")).join("; ");
            let is_key = table.is_some_and(|table| table.key.contains(field.name()));
            let [label, description] =
                column.map(|column| [column.label.clone(), column.description.clone()]).unwrap_or_default();
            let kind = Type::of(field.data_type()).to_string();
            let texts =
                [name, field.name(), &label, &kind, if is_key { "key" } else { "" }, &codes, &description, &about];
            rows.push(Row::detail(texts.map(Value::from).into()));
        }
    }
    let headers = ["table", "column", "label", "type", "key", "codes", "description", "table_description"];
    let table = Table::whole_list(
        "dictionary",
        "Data dictionary",
        headers.map(|id| Column::plain(id, id, Type::Text)).into(),
        rows.into(),
    );
    render::write(
        &stated::document(session, "DICTIONARY", &pack.title, vec![table]),
        Format::Csv,
        &Style::default(),
        out,
    )
}
