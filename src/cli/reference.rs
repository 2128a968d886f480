//! `reference`: a pack's manual in Markdown.

use clap::{Args, ValueEnum};

use super::output::print;
use crate::engine::Engine;
use crate::error::Result;
use crate::reference::{reports, tables};

#[derive(Debug, Args)]
pub struct Reference {
    /// Print only this page
    page: Option<Page>,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Page {
    Reports,
    Tables,
}

impl Reference {
    /// Describes the pack of `--pack`, or else the first: the user's own, if there is one.
    pub fn run(self, engine: &Engine) -> Result<()> {
        let library = engine.library();
        let pack = library.pack(engine.pack_choice().or(library.names().next()).unwrap_or_default())?;
        print(&match self.page {
            Some(Page::Reports) => reports(&pack)?,
            Some(Page::Tables) => tables(&pack),
            None => format!("{}\n{}", reports(&pack)?, tables(&pack)),
        })
    }
}
