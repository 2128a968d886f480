//! The files of a load: found in folders and archives, unpacked, and hashed as they were given.

use std::cell::RefCell;
use std::fs::{self, File};
use std::io::{self, BufReader, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use flate2::read::MultiGzDecoder;
use sha2::{Digest, Sha256};
use tempfile::{NamedTempFile, TempPath};
use zip::ZipArchive;

use super::limits;
use crate::error::{At, Error, Problem, Result};

/// What a file's first bytes say that it is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Text,
    JsonLines,
    Xml,
    Parquet,
    Workbook,
}

/// The bytes that the user gave.
#[derive(Debug, Clone)]
pub struct Fingerprint {
    pub sha256: String,
    pub bytes: u64,
}

struct Archive {
    zip: RefCell<ZipArchive<BufReader<File>>>,
    fingerprint: Fingerprint,
}

#[derive(Clone)]
pub struct Input {
    /// The name in messages.
    pub shown: String,
    /// The names that may tell its table: its own, then its archive's or folders'. Standard input has none.
    pub names: Vec<String>,
    pub format: Format,
    /// Its share of the load's bytes on disk.
    pub size: u64,
    path: PathBuf,
    /// Keeps the copy of a pipe, which may have to be read twice.
    _copy: Option<Rc<TempPath>>,
    member: Option<(Rc<Archive>, usize)>,
    is_gzip: bool,
}

/// Every file under `paths`, in order. `-` is standard input.
pub fn list(paths: &[PathBuf]) -> Result<Vec<Input>> {
    let mut inputs = Vec::new();
    for path in paths {
        let before = inputs.len();
        if path == Path::new("-") {
            Input::copied(&mut io::stdin().lock(), "standard input", Vec::new())?.open_into(&mut inputs)?;
        } else {
            walk(path, 0, &mut inputs)?;
        }
        if inputs.len() == before {
            return Err(Problem::new("there is no file to load here").at(path.display()).failed());
        }
    }
    Ok(inputs)
}

fn walk(path: &Path, depth: usize, inputs: &mut Vec<Input>) -> Result<()> {
    let shown = path.display().to_string();
    let metadata = fs::metadata(path).at(&shown)?;
    if metadata.is_file() {
        // Parquet often lies in a folder for each table, as in an export.
        let folders = if path.extension().is_some_and(|extension| extension == "parquet") { depth } else { 0 };
        let names = path.ancestors().take(1 + folders).map(file_name).collect();
        return Input::new(path.into(), &shown, names, metadata.len()).open_into(inputs);
    }
    if !metadata.is_dir() {
        return Input::copied(&mut File::open(path).at(&shown)?, &shown, vec![file_name(path)])?.open_into(inputs);
    }
    if depth >= limits::NESTING {
        return Err(limits::passed("the folder", limits::NESTING, "levels").at(shown).failed());
    }
    let entries = fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut entries: Vec<PathBuf> = entries.at(&shown)?;
    entries.sort();
    entries.iter().filter(|entry| !is_aside(&file_name(entry))).try_for_each(|entry| walk(entry, depth + 1, inputs))
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Whether a file in a folder is hidden, a README, or something that a desktop leaves behind.
fn is_aside(name: &str) -> bool {
    let name = name.to_lowercase();
    [".", "readme", "~$"].iter().any(|start| name.starts_with(start))
        || matches!(&*name, "__macosx" | "thumbs.db" | "desktop.ini")
}

impl From<zip::result::ZipError> for Error {
    fn from(error: zip::result::ZipError) -> Self {
        Self::failed(format!("the zip archive cannot be read: {error}"))
    }
}

impl Input {
    fn new(path: PathBuf, shown: &str, names: Vec<String>, size: u64) -> Self {
        Self { shown: shown.into(), names, format: Format::Text, size, path, _copy: None, member: None, is_gzip: false }
    }

    fn copied(pipe: &mut dyn Read, shown: &str, names: Vec<String>) -> Result<Self> {
        let mut copy = NamedTempFile::new().at("the temporary folder")?;
        let size = io::copy(pipe, &mut copy).at(shown)?;
        let input = Self::new(copy.path().into(), shown, names, size);
        Ok(Self { _copy: Some(Rc::new(copy.into_temp_path())), ..input })
    }

    /// Finds out what the file is, and adds it, or the files in it.
    fn open_into(mut self, inputs: &mut Vec<Self>) -> Result<()> {
        let mut head = self.head().at(&self.shown)?;
        if head.starts_with(b"\x1f\x8b") {
            self.is_gzip = true;
            head = self.head().at(&self.shown)?;
            for name in self.names.iter_mut().filter(|name| name.to_ascii_lowercase().ends_with(".gz")) {
                name.truncate(name.len() - 3);
            }
        }
        self.format = match head[..] {
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => return self.open_zip(inputs).at(&self.shown),
            [b'P', b'A', b'R', b'1', ..] => Format::Parquet,
            [0xd0, 0xcf, 0x11, 0xe0, ..] => Format::Workbook,
            [0x1f, 0x8b, ..]
            | [0x28, 0xb5, 0x2f, 0xfd, ..]
            | [0xfd, b'7', b'z', ..]
            | [b'7', b'z', 0xbc, ..]
            | [b'B', b'Z', b'h', _, b'1', ..] => {
                return Err(Problem::new("only one layer of gzip or zip is unpacked")
                    .at(self.shown)
                    .hint("unpack it first")
                    .failed());
            }
            _ if self.names.first().is_some_and(|name| name.to_lowercase().ends_with(".jsonl")) => Format::JsonLines,
            _ => match crate::text::decode(&head).trim_start().as_bytes() {
                [b'{', ..] | [b'[', b'{' | b'\n', ..] => Format::JsonLines,
                [b'<', ..] => Format::Xml,
                _ => Format::Text,
            },
        };
        inputs.push(self);
        Ok(())
    }

    fn open_zip(&self, inputs: &mut Vec<Self>) -> Result<()> {
        let (file, fingerprint) = self.file()?;
        let mut zip = ZipArchive::new(BufReader::new(file))?;
        let unpacked = zip.decompressed_size().map_or(0, |size| u64::try_from(size).unwrap_or(u64::MAX));
        let is_workbook = ["xl/workbook.xml", "xl/workbook.bin", "META-INF/manifest.xml"]
            .iter()
            .any(|part| zip.index_for_name(part).is_some());
        let limit =
            limits::unpacked_bytes(fingerprint.bytes).min(if is_workbook { limits::WORKBOOK_BYTES } else { u64::MAX });
        if unpacked > limit {
            return Err(too_large(limit));
        }
        if is_workbook {
            // The sizes that an archive states need not be true, and the workbook's reader sets no limit.
            let mut room = limit;
            for index in 0..zip.len() {
                let size = io::copy(&mut zip.by_index(index)?.take(room + 1), &mut io::sink())?;
                room = room.checked_sub(size).ok_or_else(|| too_large(limit))?;
            }
            inputs.push(Self { format: Format::Workbook, ..self.clone() });
            return Ok(());
        }
        if self.member.is_some() {
            return Err(Problem::new("an archive inside an archive is not unpacked").hint("unpack it first").failed());
        }
        let mut members = Vec::new();
        for index in 0..zip.len() {
            let member = zip.by_index_raw(index)?;
            members.push((member.name()?.replace('\\', "/"), index, member.compressed_size()));
        }
        members.retain(|(name, ..)| !name.ends_with('/') && !name.split('/').any(|part| is_aside(part) && part != "."));
        members.sort();
        let archive = Rc::new(Archive { zip: RefCell::new(zip), fingerprint });
        members.into_iter().try_for_each(|(name, index, size)| {
            let names = std::iter::once(file_name(Path::new(&name))).chain(self.names.clone()).collect();
            let member = Some((Rc::clone(&archive), index));
            Self { shown: format!("{}/{name}", self.shown), names, size, member, is_gzip: false, ..self.clone() }
                .open_into(inputs)
        })
    }

    fn head(&self) -> Result<Vec<u8>> {
        let mut head = Vec::new();
        self.peek(|stream| Ok(stream.take(1024).read_to_end(&mut head)?))?;
        Ok(head)
    }

    /// Reads as much of the unpacked content as `read` wants.
    pub fn peek<T>(&self, read: impl FnOnce(&mut dyn Read) -> Result<T>) -> Result<T> {
        match &self.member {
            Some((archive, index)) => self.unpacked(&mut archive.zip.borrow_mut().by_index(*index)?, read),
            None => self.unpacked(&mut File::open(&self.path)?, read),
        }
    }

    fn unpacked<T>(&self, packed: &mut dyn Read, read: impl FnOnce(&mut dyn Read) -> Result<T>) -> Result<T> {
        let limit = limits::unpacked_bytes(self.size);
        match (self.is_gzip, &self.member) {
            (true, _) => read(&mut Unpacked { stream: MultiGzDecoder::new(packed), room: limit, limit }),
            (false, Some(_)) => read(&mut Unpacked { stream: packed, room: limit, limit }),
            (false, None) => read(packed),
        }
    }

    /// Reads the unpacked content, and tells `progress` how many of the file's own bytes have gone by.
    pub fn stream<T>(
        &self,
        progress: &dyn Fn(u64),
        read: impl FnOnce(&mut dyn Read) -> Result<T>,
    ) -> Result<(T, Fingerprint)> {
        let mut bytes = 0;
        if let Some((archive, index)) = &self.member {
            let mut zip = archive.zip.borrow_mut();
            let member = zip.by_index(*index)?;
            let packing = self.size as f64 / member.size().max(1) as f64;
            let watch = |more: &[u8]| {
                bytes += more.len() as u64;
                progress((bytes as f64 * packing) as u64);
            };
            return Ok((self.unpacked(&mut Watched { stream: member, watch }, read)?, archive.fingerprint.clone()));
        }
        let mut hasher = Sha256::new();
        let watch = |more: &[u8]| {
            hasher.update(more);
            bytes += more.len() as u64;
            progress(bytes);
        };
        let mut file = Watched { stream: File::open(&self.path)?, watch };
        let result = self.unpacked(&mut file, read)?;
        io::copy(&mut file, &mut io::sink())?;
        Ok((result, Fingerprint { sha256: hex::encode(hasher.finalize()), bytes }))
    }

    /// The unpacked content, for formats that are not read from start to end.
    pub fn file(&self) -> Result<(File, Fingerprint)> {
        if !self.is_gzip && self.member.is_none() {
            return self.stream(&|_| {}, |_| Ok(File::open(&self.path)?));
        }
        self.stream(&|_| {}, |stream| {
            let mut copy = tempfile::tempfile()?;
            io::copy(stream, &mut copy)?;
            copy.flush().and_then(|()| copy.rewind())?;
            Ok(copy)
        })
    }

    /// Whether this input is, or is inside, the file at `path`.
    pub fn comes_from(&self, path: &Path) -> bool {
        fs::canonicalize(path).is_ok_and(|path| fs::canonicalize(&self.path).is_ok_and(|own| own == path))
    }
}

fn too_large(limit: u64) -> Error {
    limits::passed("the unpacked size", limit, "bytes").hint("if the file is sound, unpack it first").failed()
}

/// Shows `watch` the bytes that go by.
struct Watched<R, F> {
    stream: R,
    watch: F,
}

impl<R: Read, F: FnMut(&[u8])> Read for Watched<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.stream.read(buffer)?;
        (self.watch)(&buffer[..length]);
        Ok(length)
    }
}

/// Stops an archive that unpacks without end.
struct Unpacked<R> {
    stream: R,
    room: u64,
    limit: u64,
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let damaged = |error: io::Error| io::Error::other(format!("the archive is damaged or cut short: {error}"));
        let length = self.stream.read(buffer).map_err(damaged)?;
        self.room = self.room.checked_sub(length as u64).ok_or_else(|| io::Error::other(too_large(self.limit)))?;
        Ok(length)
    }
}
