//! Every integration test, in one binary because each link of DataFusion is slow.

mod county_tax;
mod depository;
mod engine;
mod first_run;
mod ledger;
mod load_command;
mod load_formats;
mod load_iso20022;
mod load_mappings;
mod load_text;
mod rollups;
mod running;
mod s3;
mod schedule;
mod statements;
mod support;
mod t2s;
mod web;
