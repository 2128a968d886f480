//! Every integration test, in one binary because each link of DataFusion is slow.

mod ledger;
mod load_command;
mod load_formats;
mod load_iso20022;
mod load_mappings;
mod load_text;
mod county_tax;
mod engine;
mod depository;
mod statements;
mod rollups;
mod support;
