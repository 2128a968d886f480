//! The files of a pack, embedded in the binary or read from a folder.

use std::borrow::Cow;
use std::fs;
use std::path::Path;

use include_dir::{Dir, include_dir};
use sha2::{Digest, Sha256};

use crate::error::{At, Problem, Result};
use crate::text;

static DEFINITIONS: Dir = include_dir!("$CARGO_MANIFEST_DIR/report-defs");
static VIEWS: Dir = include_dir!("$CARGO_MANIFEST_DIR/sql");

const YAML_FOLDERS: [&str; 4] = ["", "tables", "reports", "mappings"];

/// One definition file.
#[derive(Debug)]
pub struct SourceFile {
    /// The path that messages name.
    pub shown: String,
    folder: &'static str,
    name: String,
    bytes: Cow<'static, [u8]>,
}

impl SourceFile {
    pub fn stem(&self) -> &str {
        self.name.rsplit_once('.').map_or(&self.name, |(stem, _)| stem)
    }

    pub fn text(&self) -> Cow<'_, str> {
        text::decode(&self.bytes)
    }

    fn extension(&self) -> String {
        self.name.rsplit_once('.').map_or("", |(_, extension)| extension).to_lowercase().replace("yml", "yaml")
    }
}

#[derive(Debug)]
pub struct Source {
    /// The name of the pack's folder.
    pub folder_name: String,
    files: Vec<SourceFile>,
}

impl Source {
    fn new(folder_name: String, mut files: Vec<SourceFile>) -> Self {
        files.retain(|file| file.extension() == if file.folder == "sql" { "sql" } else { "yaml" });
        files.sort_by(|a, b| (a.folder, &a.name).cmp(&(b.folder, &b.name)));
        Self { folder_name, files }
    }

    pub fn shipped() -> Vec<Self> {
        let files_of = |root: &'static Dir, shown_root: &'static str, path: &Path, folder| {
            root.get_dir(path).into_iter().flat_map(Dir::files).map(move |file| SourceFile {
                shown: format!("{shown_root}/{}", file.path().display()),
                folder,
                name: file_name(file.path()),
                bytes: Cow::Borrowed(file.contents()),
            })
        };
        let pack = |pack: &'static Dir| {
            let yaml =
                YAML_FOLDERS.map(|folder| files_of(&DEFINITIONS, "report-defs", &pack.path().join(folder), folder));
            let files = yaml.into_iter().flatten().chain(files_of(&VIEWS, "sql", pack.path(), "sql"));
            Self::new(file_name(pack.path()), files.collect())
        };
        DEFINITIONS.dirs().map(pack).collect()
    }

    pub fn read(root: &Path) -> Result<Self> {
        let full = fs::canonicalize(root).at(root.display()).map_err(crate::Error::into_refusal)?;
        let folder_name = file_name(&full);
        // A copy of a shipped pack keeps its views where the project does.
        let views = [root.join("sql"), root.join("../../sql").join(&folder_name)].into_iter().find(|dir| dir.is_dir());
        let folders = YAML_FOLDERS.map(|folder| (folder, root.join(folder))).into_iter();
        let mut files = Vec::new();
        for (folder, path) in folders.chain(views.map(|path| ("sql", path))).filter(|(_, path)| path.is_dir()) {
            for entry in fs::read_dir(&path).at(path.display())? {
                let path = entry.at(path.display())?.path();
                let mut file = SourceFile {
                    shown: path.display().to_string(),
                    folder,
                    name: file_name(&path),
                    bytes: [].as_slice().into(),
                };
                if matches!(&*file.extension(), "yaml" | "sql") && !file.name.starts_with('.') && path.is_file() {
                    file.bytes = fs::read(&path).at(path.display())?.into();
                    files.push(file);
                }
            }
        }
        let source = Self::new(folder_name, files);
        if !source.folder("").any(|file| file.stem() == "pack") {
            let hint = "a pack is a folder with a pack.yaml, and tables/ or reports/ beside it";
            return Err(Problem::new("there is no pack.yaml here").at(root.display()).hint(hint).refused());
        }
        Ok(source)
    }

    pub fn folder<'a>(&'a self, folder: &'a str) -> impl Iterator<Item = &'a SourceFile> {
        self.files.iter().filter(move |file| file.folder == folder)
    }

    pub fn report_ids(&self) -> Vec<String> {
        self.folder("reports").map(|file| file.stem().to_uppercase()).collect()
    }

    pub fn digest(&self, inherited: &str) -> String {
        let mut hasher = Sha256::new_with_prefix(inherited);
        for file in &self.files {
            let text = file.text();
            hasher.update(format!("{}/{}\0{}\0", file.folder, file.name, text.len()));
            hasher.update(text.as_bytes());
        }
        hex::encode(&hasher.finalize()[..8])
    }
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
