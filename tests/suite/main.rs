//! Every integration test, in one binary because each link of DataFusion is slow.

mod support;
