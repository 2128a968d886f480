//! A warehouse in a folder. It writes for itself because `object_store` does not sync local files.

use std::any::Any;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bytes::Bytes;
use datafusion::execution::object_store::ObjectStoreUrl;
use object_store::local::LocalFileSystem;

use super::{Listed, Mount, Storage};
use crate::error::{At, Error, Result};

#[derive(Debug)]
pub struct Folder {
    root: PathBuf,
    location: String,
}

impl Folder {
    pub fn new(root: &Path) -> Result<Self> {
        let location = root.display().to_string();
        Ok(Self { root: std::path::absolute(root).at(&location)?, location })
    }

    /// Runs `call` on a file's full path, which any error then names.
    fn with<T>(&self, path: &str, call: impl FnOnce(&Path) -> io::Result<T>) -> Result<T> {
        call(&self.root.join(path)).at(format_args!("{}/{path}", self.location))
    }

    fn walk(&self, folder: &str, found: &mut Vec<Listed>) -> Result<()> {
        for entry in self.with(folder, |full| unless_missing(fs::read_dir(full)))?.into_iter().flatten() {
            let path = format!("{folder}/{}", entry.at(&self.location)?.file_name().to_string_lossy());
            match self.with(&path, |full| unless_missing(fs::symlink_metadata(full)))? {
                Some(about) if about.is_dir() => self.walk(&path, found)?,
                Some(about) => {
                    found.push(Listed { bytes: about.len(), modified: about.modified().at(&path)?.into(), path })
                }
                None => {}
            }
        }
        Ok(())
    }
}

fn unless_missing<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}

fn sync_parent(path: &Path) -> io::Result<()> {
    match path.parent() {
        Some(parent) if cfg!(unix) => File::open(parent)?.sync_all(),
        _ => Ok(()),
    }
}

/// Creates the folders above `path`, each durably.
fn make_parents(path: &Path) -> io::Result<()> {
    let Some(parent) = path.parent().filter(|parent| !parent.is_dir()) else { return Ok(()) };
    make_parents(parent)?;
    match fs::create_dir(parent) {
        Err(error) if error.kind() != ErrorKind::AlreadyExists => Err(error),
        _ => sync_parent(parent),
    }
}

/// Writes `content` beside `path` and lets `publish` give it its name, so that no one sees it half written.
fn staged<T>(path: &Path, content: &[u8], publish: impl FnOnce(File, &Path) -> io::Result<T>) -> io::Result<T> {
    make_parents(path)?;
    let draft =
        path.with_added_extension(format!("{:x}.tmp", getrandom::u64().map_err(|e| io::Error::other(e.to_string()))?));
    let mut file = File::create_new(&draft)?;
    let published = file.write_all(content).and_then(|()| publish(file, &draft));
    // What cannot be removed now is harmless, and `vacuum` finds it.
    let _ = fs::remove_file(&draft);
    published
}

impl Storage for Folder {
    fn location(&self) -> &str {
        &self.location
    }

    fn is_local(&self) -> bool {
        true
    }

    fn mount(&self) -> Result<Mount> {
        let root = fs::canonicalize(&self.root).unwrap_or_else(|_| self.root.clone());
        let root =
            object_store::path::Path::from_absolute_path(root).map_err(|error| Error::failed(error.to_string()))?;
        Ok(Mount { url: ObjectStoreUrl::local_filesystem(), store: Arc::new(LocalFileSystem::new()), root })
    }

    fn read(&self, path: &str) -> Result<Option<Bytes>> {
        Ok(self.with(path, |full| unless_missing(fs::read(full)))?.map(Bytes::from))
    }

    fn read_range(&self, path: &str, range: Range<u64>) -> Result<Bytes> {
        self.with(path, |full| {
            let (mut file, mut content) = (File::open(full)?, vec![0; (range.end - range.start) as usize]);
            file.seek(SeekFrom::Start(range.start))?;
            file.read_exact(&mut content).map(|()| content.into())
        })
    }

    fn create(&self, path: &str, content: Bytes) -> Result<bool> {
        self.with(path, |full| {
            staged(full, &content, |file, draft| {
                file.sync_all()?;
                // Unlike a rename, a link never replaces a file.
                match fs::hard_link(draft, full) {
                    Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(false),
                    linked => linked.and_then(|()| sync_parent(full)).map(|()| true),
                }
            })
        })
    }

    fn replace(&self, path: &str, content: Bytes) -> Result<()> {
        self.with(path, |full| staged(full, &content, |_, draft| fs::rename(draft, full)))
    }

    fn delete(&self, path: &str) -> Result<()> {
        self.with(path, |full| unless_missing(fs::remove_file(full))).map(drop)
    }

    fn list(&self, folder: &str) -> Result<Vec<Listed>> {
        let mut found = Vec::new();
        self.walk(folder, &mut found)?;
        Ok(found)
    }

    fn hold(&self, path: &str) -> Result<Box<dyn Any + Send + Sync>> {
        let lock = |full: &Path| {
            staged(full, &[], |file, draft| file.lock().and_then(|()| fs::rename(draft, full)).map(|()| file))
        };
        Ok(Box::new(self.with(path, lock)?))
    }

    fn is_held(&self, path: &str) -> Result<Option<bool>> {
        self.with(path, |full| match unless_missing(File::open(full))?.map(|file| file.try_lock_shared()) {
            None | Some(Ok(())) => Ok(Some(false)),
            Some(Err(TryLockError::WouldBlock)) => Ok(Some(true)),
            Some(Err(TryLockError::Error(_))) => Ok(None),
        })
    }
}
