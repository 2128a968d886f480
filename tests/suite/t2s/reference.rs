//! The generated reference pages.

use std::fs;

use crate::support::{Site, assert_says, project};

#[test]
fn the_reference_pages_are_current() {
    for part in ["reports", "tables"] {
        let (command, page) = (format!("reference {part} --pack t2s"), format!("docs/t2s-{part}.md"));
        let is_current = Site::new().ok(command.as_str()) == fs::read_to_string(project(&page)).unwrap();
        assert!(is_current, "run `cargo run -- {command} > {page}`");
    }
}

#[test]
fn a_users_pack_gets_a_reference_too() {
    let site = Site::new();
    site.write("shop/pack.yaml", "title: Shop");
    site.write("shop/tables/sales.yaml", "columns: {id: {type: integer}, till: {max_length: 4}}\nkey: [id]");
    site.write(
        "shop/reports/s1.yaml",
        "title: Sales\nfrom: sales\ncriteria: [till]\nnotes: [Refunds do not count.]\n\
         tables: {main: {rows: [till], measures: [sales: {count: rows}]}}",
    );
    let page = site.ok("--defs shop reference");
    assert_says(&page, &["# Shop: reports", "`--till`", "- Refunds do not count.", "`id`\\*", "At most 4 characters."]);
}
