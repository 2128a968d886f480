//! Rebuilds the binary when a folder that it embeds changes.

fn main() {
    for folder in ["report-defs", "sql", "sample-data"] {
        println!("cargo::rerun-if-changed={folder}");
    }
}
