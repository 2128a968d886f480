//! `demo`: a first run on the sample data that the binary carries.

use std::path::PathBuf;

use clap::Args;
use include_dir::{Dir, include_dir};
use itertools::Itertools;

use super::output::{note, terminal_width};
use crate::engine::{Engine, Options};
use crate::error::{Error, Result};
use crate::render::{self, Format, Style};
use crate::request::Request;

static SAMPLES: Dir = include_dir!("$CARGO_MANIFEST_DIR/sample-data");

#[derive(Debug, Args)]
pub struct Demo {
    /// Where the sample extracts, their warehouse and the workbook go
    #[arg(value_name = "DIR", default_value = "tallyhouse-demo")]
    folder: PathBuf,
}

impl Demo {
    /// The demo keeps a warehouse of its own, so that sample rows never reach a real one.
    pub fn run(self, engine: &Engine, options: &Options) -> Result<()> {
        let has_samples = |name: &&str| SAMPLES.get_dir(name).is_some();
        let name = engine.pack_choice().or(engine.library().names().find(has_samples)).unwrap_or_default();
        let samples = SAMPLES
            .get_dir(name)
            .ok_or_else(|| Error::refused(format!("the pack {name} comes with no sample data")))?;
        let pack = engine.library().pack(name)?;
        let extracts = self.folder.join("extracts");
        for file in samples.files() {
            render::write_whole(&extracts.join(file.path()), |out| Ok(out.write_all(file.contents())?))?;
        }
        let warehouse = self.folder.join("warehouse");
        let engine =
            Engine::open(&Options { warehouse: warehouse.clone(), pack: Some(name.into()), ..options.clone() })?;
        note(format_args!("Loading generated sample data from {} ...\n", extracts.join(name).display()));
        engine.load([extracts.join(name)])?;

        let mut workbooks = Vec::new();
        for (id, flags) in pack.demo.iter().filter_map(|run| run.split_first()) {
            let add = |request: Request, (flag, value): (&String, &String)| match flag.trim_start_matches('-') {
                "as" => request.as_party(value),
                criterion => request.criterion(criterion, value),
            };
            let document = engine.run(&flags.iter().tuples().fold(Request::new(id), add))?;
            let style = Style { width: terminal_width().or(Some(160)), page_length: None };
            render::write(&document, Format::Text, &style, &mut std::io::stdout())?;
            workbooks.extend(document.save(Format::Xlsx, self.folder.join(format!("{id}.xlsx")))?);
        }
        note(format_args!("\nWrote {}\n\nTry next:\n", workbooks.iter().map(|path| path.display()).join(", ")));
        let program = if std::env::var_os("CARGO").is_some() { "cargo run --" } else { "tallyhouse" };
        note(format_args!("  export TALLYHOUSE_WAREHOUSE={}", quoted(&warehouse.to_string_lossy())));
        let first_run = pack.demo.first().into_iter().flat_map(|run| {
            let arguments = run.iter().map(|argument| quoted(argument)).join(" ");
            [format!("describe {}", run.iter().take(1).join("")), format!("run {arguments} -o report.pdf")]
        });
        for command in ["list".to_string()].into_iter().chain(first_run).chain(["status".into(), "serve".into()]) {
            note(format_args!("  {program} {command}"));
        }
        Ok(())
    }
}

/// As a POSIX shell would need it typed.
fn quoted(text: &str) -> String {
    let is_plain = text.chars().all(|c| c.is_alphanumeric() || "-_./,%".contains(c));
    if is_plain { text.into() } else { format!("'{}'", text.replace('\'', "'\\''")) }
}
