//! The page on a pack's extract tables.

use itertools::Itertools;

use super::{Page, code, code_list, codes, sentences, text};
use crate::pack::{Column, Pack, Scope, Table};
use crate::text::in_words;
use crate::value::Type;

pub fn tables(pack: &Pack) -> String {
    let mut page = Page::new(pack, "tables");
    page.block(format!(
        "A column marked \\* is required. Any other may be empty or absent. A timestamp without an offset is in {}.",
        pack.time_zone
    ));
    let entry =
        |table: &Table| [format!("[{}](#{})", code(&table.name), table.name), text(&table.title), codes(&table.key)];
    page.table(["Table", "Holds", "Key"], pack.tables.values().map(|table| entry(table)));

    let columns = pack.tables.values().flat_map(|table| &table.columns);
    let types = columns.unique_by(|column| &column.type_name).map(|column| [column.type_name.clone(), limits(column)]);
    page.table(["Type", "Rules"], types.filter(|[name, rules]| !rules.is_empty() && !is_base_type(name)).sorted());

    for table in pack.tables.values() {
        page.block(format!("## {}", table.name));
        page.block(sentences([text(&table.title), text(&table.description)]));
        let row = |column: &Column| {
            let own_limits = if is_base_type(&column.type_name) { limits(column) } else { String::new() };
            let aliases =
                if column.aliases.is_empty() { String::new() } else { format!("Also {}", codes(&column.aliases)) };
            [
                code(&column.name) + if table.is_required(&column.name) { "\\*" } else { "" },
                column.type_name.clone(),
                text(&column.label),
                sentences([text(&column.description), own_limits, code_list(column, true), aliases]),
            ]
        };
        page.table(["Column", "Type", "Label", "Values"], table.columns.iter().map(|column| row(column)));
        page.list(rules(pack, table));
    }
    page.finish()
}

fn is_base_type(name: &str) -> bool {
    matches!(name, "text" | "integer" | "decimal")
}

fn limits(column: &Column) -> String {
    let digits = match column.kind {
        Type::Decimal { precision, scale } => {
            Some(format!("Exact, up to {} digits before the point and {scale} after", precision - scale))
        }
        _ => None,
    };
    let completions =
        column.completions.iter().map(|(length, suffix)| format!("One of {length} gains {}", code(suffix)));
    let rules = [
        digits,
        (!column.may_be_negative).then(|| "Not negative".into()),
        column.length.map(|length| format!("{length} characters")),
        column.max_length.map(|length| format!("At most {length} characters")),
        column.has_check_digit.then(|| "A wrong check digit is a warning".into()),
    ];
    sentences(rules.into_iter().flatten().chain(completions))
}

fn rules(pack: &Pack, table: &Table) -> Vec<String> {
    let mut lines: Vec<String> = table.rules.iter().map(|rule| text(&rule.in_words())).collect();
    for fill in &table.fills {
        let columns = in_words(fill.columns.iter().map(|(own, _)| code(own)), "and");
        lines.push(format!("Filled where empty, by {} from {}: {columns}.", code(&fill.by.0), code(&fill.from.text)));
    }
    let Some(access) = &pack.access else { return lines };
    let Scope::ByRole(by_role) = &table.scope else {
        return [lines, vec!["Every party sees all rows.".into()]].concat();
    };
    for (role, called) in &access.roles {
        let seen = match by_role.get(role) {
            Some(test) if test.as_column().is_some() => format!("the rows with its {}", code(&test.text)),
            Some(test) => format!("the rows where {}", code(&test.text)),
            None => "no rows".into(),
        };
        lines.push(format!("A {} sees {seen}.", text(called)));
    }
    lines.extend(table.sides.iter().map(|side| {
        let names = side.columns.iter().map(|(shared, own)| format!("{} as its {}", code(own), code(shared)));
        format!("Where {}, one side of the row has {}.", code(&side.when.text), in_words(names, "and"))
    }));
    lines
}
