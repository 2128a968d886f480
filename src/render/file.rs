//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::{At, Result};

/// Writes `path` through `fill`. If anything fails, whatever was there before stays.
pub fn write_whole(path: &Path, fill: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>) -> Result<()> {
    Staged::write(path, fill)?.commit().map(drop)
}

/// A file that is written and synced under a hidden name. Dropping it leaves nothing behind.
pub struct Staged {
    path: PathBuf,
    /// The file and the place it will take. A device or pipe has been written directly.
    pending: Option<(NamedTempFile, PathBuf)>,
}

impl Staged {
    /// Creates the folders above `path` as needed.
    pub fn write(path: &Path, fill: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>) -> Result<Self> {
        let fill_file = |file: &File| {
            let mut out = BufWriter::with_capacity(1 << 16, file);
            fill(&mut out).map_err(|error| if error.is_refusal() { error } else { error.at(path.display()) })?;
            out.flush().at(path.display())
        };
        if is_stream(path) {
            fill_file(&File::options().append(true).open(path).at(path.display())?)?;
            return Ok(Self { path: path.into(), pending: None });
        }
        // A link stays a link: the file that it points to is replaced.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let file = hidden_file_beside(&target).at(path.display())?;
        fill_file(file.as_file())?;
        file.as_file().sync_all().at(path.display())?;
        Ok(Self { path: path.into(), pending: Some((file, target)) })
    }

    /// Gives the file its name, which it returns.
    pub fn commit(self) -> Result<PathBuf> {
        if let Some((file, target)) = self.pending {
            file.persist(&target).map_err(|failure| failure.error).at(self.path.display())?;
            // Not every system can sync a folder, and the file is complete either way.
            let _ = File::open(folder_of(&target)).and_then(|folder| folder.sync_all());
        }
        Ok(self.path)
    }
}

/// A device or a pipe, or a link such as `/dev/stdout` to a file that is open already.
fn is_stream(path: &Path) -> bool {
    let is_descriptor = path.is_symlink() && (path.starts_with("/dev") || path.starts_with("/proc"));
    is_descriptor || path.metadata().is_ok_and(|found| !found.is_file())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// It has the permissions of the file that it will replace, or else those of any new file.
fn hidden_file_beside(target: &Path) -> std::io::Result<NamedTempFile> {
    let folder = folder_of(target);
    fs::create_dir_all(folder)?;
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    let file = tempfile::Builder::new().prefix(".tallyhouse-").suffix(".tmp").make_in(folder, create)?;
    if let Ok(existing) = target.metadata() {
        file.as_file().set_permissions(existing.permissions())?;
    }
    Ok(file)
}

/// `name` as one visible file name, whatever text went into it.
pub fn safe_file_name(name: &str) -> String {
    let is_safe = |at: usize, c: char| c.is_alphanumeric() || c == '_' || (at > 0 && matches!(c, '.' | '-'));
    name.char_indices().map(|(at, c)| if is_safe(at, c) { c } else { '_' }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a/b.txt");
        write_whole(&path, |out| Ok(out.write_all(b"old")?)).unwrap();
        let failing = write_whole(&path, |out| {
            out.write_all(&[b'x'; 100_000])?;
            Err(Error::failed("disk full"))
        });
        assert!(failing.unwrap_err().to_string().ends_with("b.txt: disk full"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path().join("a")).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn permissions_and_links_are_as_a_plain_write_leaves_them() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let [plain, ours, link] = ["plain", "ours", "link"].map(|name| folder.path().join(name));
        let mode = |path: &Path| path.metadata().unwrap().permissions().mode() & 0o777;
        fs::write(&plain, "").unwrap();
        write_whole(&ours, |_| Ok(())).unwrap();
        assert_eq!(mode(&ours), mode(&plain));

        fs::set_permissions(&ours, fs::Permissions::from_mode(0o640)).unwrap();
        symlink(&ours, &link).unwrap();
        write_whole(&link, |out| Ok(out.write_all(b"new")?)).unwrap();
        assert!(link.is_symlink());
        assert_eq!((mode(&ours), fs::read(&ours).unwrap()), (0o640, b"new".to_vec()));
    }

    #[cfg(unix)]
    #[test]
    fn a_pipe_is_written_and_not_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let pipe = folder.path().join("pipe");
        assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
        std::thread::scope(|threads| {
            let reader = threads.spawn(|| fs::read(&pipe).unwrap());
            write_whole(&pipe, |out| Ok(out.write_all(b"through")?)).unwrap();
            assert_eq!(reader.join().unwrap(), b"through");
        });
        assert!(!pipe.is_file());
    }

    #[test]
    fn a_name_cannot_leave_its_folder() {
        assert_eq!(safe_file_name("../a b/c.csv"), "_._a_b_c.csv");
    }
}
