//! Tallyhouse loads extracts into a Parquet warehouse and runs YAML-defined reports on it.
//!
//! ```no_run
//! use tallyhouse::{Engine, Format, Options, Request};
//!
//! let engine = Engine::open(&Options::new("warehouse"))?;
//! let request = Request::new("SCT01").criterion("period", "2026-03").criterion("currency", "EUR");
//! engine.run(&request)?.save(Format::Xlsx, "sct01.xlsx")?;
//! # Ok::<(), tallyhouse::Error>(())
//! ```
#![deny(missing_docs)]

mod cli;
mod cluster;
mod dialect;
mod engine;
mod error;
mod generate;
mod journal;
mod layout;
mod load;
mod pack;
mod parallel;
mod plan;
mod reference;
mod render;
mod request;
mod schedule;
mod text;
mod value;
mod warehouse;
mod web;
mod yaml;

#[doc(hidden)]
pub use cli::main;
pub use engine::{Engine, Loaded, Options};
pub use error::{Error, Result};
pub use layout::Document;
pub use render::Format;
pub use request::Request;
