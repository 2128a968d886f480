//! Runs the real binary in a scratch folder, as a user would.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// A path in the project's checkout.
pub fn project(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path).display().to_string()
}

/// Arguments: one string to split at spaces, or a list to take as it is.
pub trait Args {
    fn into_args(self) -> Vec<String>;
}

impl Args for &str {
    fn into_args(self) -> Vec<String> {
        self.split_whitespace().map(String::from).collect()
    }
}

impl Args for String {
    fn into_args(self) -> Vec<String> {
        self.as_str().into_args()
    }
}

impl<const N: usize> Args for [&str; N] {
    fn into_args(self) -> Vec<String> {
        self.map(String::from).into()
    }
}

impl Args for Vec<String> {
    fn into_args(self) -> Vec<String> {
        self
    }
}

/// A working folder, whose warehouse is `./warehouse`.
pub struct Site {
    folder: TempDir,
}

impl Site {
    pub fn new() -> Self {
        Self { folder: TempDir::new().unwrap() }
    }

    /// A site with the T2S sample data loaded.
    pub fn with_samples() -> Self {
        let site = Self::new();
        site.ok(["load", &project("sample-data/t2s")]);
        site
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Writes a file and loads it.
    #[track_caller]
    pub fn load(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        self.write(name, content).ok(["load", name]);
        self
    }

    pub fn command(&self, args: impl Args) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tallyhouse"));
        command.current_dir(self.folder.path()).args(args.into_args());
        for inherited in ["TALLYHOUSE_WAREHOUSE", "TALLYHOUSE_DEFS", "TALLYHOUSE_CLUSTER", "COLUMNS"] {
            command.env_remove(inherited);
        }
        command
    }

    pub fn output(&self, args: impl Args) -> Output {
        self.command(args).output().unwrap()
    }

    /// Standard output and standard error of a command that must exit with `status`.
    #[track_caller]
    pub fn exits(&self, status: i32, args: impl Args) -> (String, String) {
        let args = args.into_args();
        let output = self.output(args.clone());
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        assert_eq!(output.status.code(), Some(status), "tallyhouse {}\n{out}{err}", args.join(" "));
        (out, err)
    }

    /// Standard output of a command that must succeed.
    #[track_caller]
    pub fn ok(&self, args: impl Args) -> String {
        self.exits(0, args).0
    }

    /// The message of a command that must be refused, and print nothing else.
    #[track_caller]
    pub fn refused(&self, args: impl Args) -> String {
        let (out, err) = self.exits(2, args);
        assert_eq!(out, "");
        err
    }

    /// The message of a command that must fail.
    #[track_caller]
    pub fn failed(&self, args: impl Args) -> String {
        self.exits(1, args).1
    }

    /// The result of a command, with `--format json` added.
    #[track_caller]
    pub fn json(&self, args: impl Args) -> Value {
        let args = [args.into_args(), "--format json".into_args()].concat();
        serde_json::from_str(&self.ok(args)).unwrap()
    }

    /// The CSV lines of a query, without the header.
    #[track_caller]
    pub fn sql(&self, query: &str) -> Vec<String> {
        self.ok(["sql", query, "--format", "csv"]).lines().skip(1).map(String::from).collect()
    }
}

/// The rows of one table of a JSON result.
#[track_caller]
pub fn rows<'a>(result: &'a Value, table: &str) -> &'a [Value] {
    let found = result["tables"].as_array().unwrap().iter().find(|candidate| candidate["id"] == table);
    found.unwrap_or_else(|| panic!("no table {table}"))["rows"].as_array().unwrap()
}

#[track_caller]
pub fn assert_says(message: &str, parts: &[&str]) {
    for part in parts {
        assert!(message.contains(part), "expected {part:?} in:\n{message}");
    }
}

/// The rows of one band of a statement, each as its values in `columns` with spaces between. `-` is an empty value.
#[track_caller]
pub fn band_lines(result: &Value, band: &str, columns: &str) -> Vec<String> {
    let text = |value: &Value| match value {
        Value::Null => "-".to_string(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    let line = |row: &Value| columns.split(' ').map(|id| text(row.get(id).expect(id))).collect::<Vec<_>>().join(" ");
    rows(result, "statement").iter().filter(|row| row["band"] == band).map(line).collect()
}
