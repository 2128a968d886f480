//! Tallyhouse loads extracts into a Parquet warehouse and runs YAML-defined reports on it.
#![deny(missing_docs)]

mod error;
mod generate;
mod layout;
mod pack;
mod render;
mod text;
mod value;
mod yaml;

pub use error::{Error, Result};
