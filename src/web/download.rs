//! A result as a file. It is written whole to a temporary file first, so that its size costs no memory
//! and a failure never looks like a short result.

use std::fs::File;
use std::io::{self, Seek, Write};

use axum::body::Body;
use axum::http::{HeaderValue, header};
use axum::response::Response;
use bytes::BytesMut;
use tokio::io::AsyncReadExt;

use super::failure::Answer;
use super::visit::Visit;
use crate::error::Problem;
use crate::layout::Document;
use crate::render::{self, Format, Style};

const CHUNK_BYTES: usize = 64 << 10;

pub fn download(visit: &Visit) -> Answer {
    let format = visit.query.get("format").map_or(Ok(Format::Json), str::parse::<Format>);
    visit.logged(format.clone().map_or("unknown", Format::name), || {
        let report = visit.report()?;
        let format = format?;
        let mut prepared = visit.app.engine.prepare(&visit.request(&report)?)?;
        prepared.request.table = visit.query.get("table").map(String::from);
        let document = match visit.number("limit", 0)? {
            Some(size) => visit.run_page(&mut prepared, size)?,
            None if visit.query.get("page").is_some() => {
                return Err(Problem::new("page needs limit").flag("page").refused().into());
            }
            None => {
                if prepared.is_list() {
                    visit.check_length(&mut prepared)?;
                }
                prepared.run()?
            }
        };
        let mut spool = Spool { file: tempfile::tempfile()?, visit };
        render::write(&document, format, &Style::default(), &mut spool)?;
        let response = respond(spool.file, &document, format, prepared.request.table.as_deref())?;
        Ok((document, response))
    })
}

/// Holds the writing of a result to the request's time too.
struct Spool<'a> {
    file: File,
    visit: &'a Visit,
}

impl Write for Spool<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.visit.is_overdue() { Err(io::ErrorKind::TimedOut.into()) } else { self.file.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

fn file_name(document: &Document, format: Format, table: Option<&str>) -> String {
    let flags = document.criteria.iter().flat_map(|criterion| &criterion.flags);
    let values = flags.flat_map(|flag| &flag.values).map(String::as_str).take(5);
    let stem = itertools::join([document.report.as_str()].into_iter().chain(table).chain(values), "_");
    let stem: String = stem.chars().map(|c| if c.is_ascii() { c } else { '_' }).take(100).collect();
    render::safe_file_name(&format!("{stem}.{}", format.extension()))
}

fn respond(mut file: File, document: &Document, format: Format, table: Option<&str>) -> Answer {
    let length = file.stream_position()?;
    file.rewind()?;
    let chunks = futures::stream::try_unfold(tokio::fs::File::from_std(file), |mut file| async {
        let mut chunk = BytesMut::with_capacity(CHUNK_BYTES);
        Ok::<_, io::Error>((file.read_buf(&mut chunk).await? > 0).then(|| (chunk.freeze(), file)))
    });
    let mut response = Response::new(Body::from_stream(chunks));
    let name = render::declared_name(document, format)?.unwrap_or_else(|| file_name(document, format, table));
    let headers = response.headers_mut();
    let text = |text: &str| {
        HeaderValue::try_from(text.replace(|c: char| !matches!(c, ' '..='~'), "?")).map_err(io::Error::other)
    };
    headers.insert(header::CONTENT_TYPE, HeaderValue::from_static(format.media_type()));
    headers.insert(header::CONTENT_LENGTH, length.into());
    headers.insert(header::CONTENT_DISPOSITION, text(&format!("attachment; filename=\"{name}\""))?);
    // CSV has no place for either.
    headers.insert("tallyhouse-snapshot", document.snapshot.into());
    for warning in &document.warnings {
        headers.append("tallyhouse-warning", text(warning)?);
    }
    Ok(response)
}
