//! A pack's manual in Markdown, made from its definitions so that it cannot drift from them.
//!
//! ```text
//! print!("{}{}", reference::reports(&pack)?, reference::tables(&pack));
//! ```

mod reports;
mod tables;

use itertools::Itertools;

pub use reports::reports;
pub use tables::tables;

use crate::pack::{Column, Pack};
use crate::text::printable;

/// Markdown, as blocks with a blank line between them.
struct Page(Vec<String>);

impl Page {
    fn new(pack: &Pack, part: &str) -> Self {
        let command = code(&format!("tallyhouse reference {part} --pack {}", pack.name));
        let mut page = Self(vec![format!("# {}: {part}", text(&pack.title))]);
        page.block(text(&pack.description));
        page.block(format!("{command} makes this page from the definitions."));
        page
    }

    fn block(&mut self, markdown: impl Into<String>) {
        self.0.extend(Some(markdown.into()).filter(|block| !block.is_empty()));
    }

    fn list(&mut self, items: impl IntoIterator<Item = String>) {
        self.block(items.into_iter().map(|item| format!("- {item}")).join("\n"));
    }

    /// A table without rows is left out.
    fn table<const N: usize>(&mut self, headings: [&str; N], rows: impl IntoIterator<Item = [String; N]>) {
        let line = |cells: [String; N]| format!("| {} |", cells.map(|cell| cell.replace('|', "\\|")).join(" | "));
        let body = rows.into_iter().map(line).join("\n");
        if !body.is_empty() {
            self.block(format!("{}\n|{}\n{body}", line(headings.map(String::from)), "---|".repeat(N)));
        }
    }

    fn finish(self) -> String {
        self.0.join("\n\n") + "\n"
    }
}

fn one_line(words: &str) -> String {
    printable(&words.split_whitespace().join(" ")).into_owned()
}

/// A definition's words, kept from acting as markup.
fn text(words: &str) -> String {
    let escaped = |c: char| "\\`*<[".contains(c).then_some('\\').into_iter().chain([c]);
    one_line(words).chars().flat_map(escaped).collect()
}

fn code(words: &str) -> String {
    format!("`{}`", one_line(words).replace('`', "'"))
}

fn codes<T: AsRef<str>>(words: impl IntoIterator<Item = T>) -> String {
    words.into_iter().map(|word| code(word.as_ref())).join(", ")
}

/// The parts that are not empty, each as a sentence.
fn sentences(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().filter(|part| !part.is_empty()).map(|part| format!("{}.", part.trim_end_matches('.'))).join(" ")
}

/// A column's codes, with their meanings if `explained`.
fn code_list(column: &Column, explained: bool) -> String {
    let Some(list) = &column.codes else { return String::new() };
    let item = |value: &str| match list.label(value) {
        label if explained && label != value => format!("{} ({})", code(value), text(label)),
        _ => code(value),
    };
    list.codes().map(item).join(", ") + if list.open { ", or another" } else { "" }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_definitions_words_cannot_break_the_page() {
        let mut page = Page(Vec::new());
        page.table(["A", "B"], [[text("<b>*x*\n| y"), code("a || `b`")]]);
        assert_eq!(page.finish(), "| A | B |\n|---|---|\n| \\<b>\\*x\\* \\| y | `a \\|\\| 'b'` |\n");
    }
}
