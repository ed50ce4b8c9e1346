//! Reading files within a limit, and writing them so that a crash leaves the old one or the new one.

use crate::{Error, Result};
use serde::Serialize;
use std::{
    fs::File,
    io::{self, BufWriter, Read, Write},
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
};
use tempfile::NamedTempFile;

/// One mebibyte.
pub const MIB: u64 = 1 << 20;
/// A key export names its format within this many bytes.
const KEY_FILE_LEN: u64 = 4_096;

/// Why a file is not read or written.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what it and its values are")]
pub enum FileError {
    #[error("{} is larger than the limit of {} MiB", path.display(), limit / MIB)]
    FileTooLarge {
        #[serde(skip)]
        path: PathBuf,
        limit: u64,
    },
    #[error("{} is larger than the limit of {} MiB for a payer's proof. A snapshot of the whole network goes in with \
        `overdraft snapshot load`", path.display(), limit / MIB)]
    ProofTooLarge {
        #[serde(skip)]
        path: PathBuf,
        limit: u64,
    },
    #[error("{} holds a key, and is not overwritten; choose another name", path.display())]
    HoldsKey {
        #[serde(skip)]
        path: PathBuf,
    },
    #[error("{} is a wallet, a backup or another database, and is not overwritten; choose another name", path.display())]
    HoldsDatabase {
        #[serde(skip)]
        path: PathBuf,
    },
    #[error("this is not a snapshot of a chain; `overdraft snapshot export` makes one")]
    NotASnapshot,
    #[error("{} is not a raw chain spec: {flaw}", path.display())]
    NotAChainSpec {
        #[serde(skip)]
        path: PathBuf,
        flaw: String,
    },
}

/// Where this process has made drafts.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Reads all of `source`, which `name` names in errors, unless it holds more than `limit` bytes.
pub fn read_at_most(source: impl Read, name: &Path, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(limit + 1).read_to_end(&mut bytes).map_err(Error::file(name))?;
    check_size(name, bytes.len() as u64, limit)?;
    Ok(bytes)
}

/// Reads a file of at most `limit` bytes. A larger one is refused before any of it is read.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let file = File::open(path).map_err(Error::file(path))?;
    check_size(path, file.metadata().map_err(Error::file(path))?.len(), limit)?;
    read_at_most(file, path, limit)
}

/// The first `len` bytes of a file, or all of a shorter one.
pub fn read_start(path: &Path, len: u64) -> Result<Vec<u8>> {
    let mut start = Vec::new();
    File::open(path).and_then(|file| file.take(len).read_to_end(&mut start)).map_err(Error::file(path))?;
    Ok(start)
}

fn check_size(name: &Path, size: u64, limit: u64) -> Result<()> {
    if size > limit {
        return Err(Error::typed(FileError::FileTooLarge { path: name.into(), limit }));
    }
    Ok(())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// An empty file beside `path` that only its owner can read, and that disappears unless it is given a name.
pub fn draft(path: &Path) -> Result<NamedTempFile> {
    draft_with(&mut tempfile::Builder::new(), path)
}

fn draft_with(builder: &mut tempfile::Builder<'_, '_>, path: &Path) -> Result<NamedTempFile> {
    let mut drafts = DRAFTS.lock().unwrap_or_else(PoisonError::into_inner);
    let draft = builder.prefix(".overdraft-").tempfile_in(folder_of(path));
    // The error itself names the draft, which the user has never heard of.
    let draft = draft.map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => Error::file(path)(io::Error::new(error.kind(), "there is no such folder")),
        kind => Error::file(path)(kind.into()),
    })?;
    drafts.retain(|earlier| earlier.exists());
    drafts.push(draft.path().into());
    Ok(draft)
}

/// Removes this process's drafts, with SQLite's journals of them, and then runs `end`. It is for a process that has been
/// interrupted, since a draft may be a whole copy of a wallet.
pub fn remove_drafts_and<T>(end: impl FnOnce() -> T) -> T {
    let drafts = DRAFTS.lock().unwrap_or_else(PoisonError::into_inner);
    for draft in drafts.iter() {
        let mut journal = draft.clone().into_os_string();
        journal.push("-journal");
        // Most have been given their names or removed already.
        let _ = [std::fs::remove_file(draft), std::fs::remove_file(journal)];
    }
    end()
}

/// Gives `draft` the name `path`, which must be free, and makes that durable.
pub fn publish_new(draft: NamedTempFile, path: &Path) -> Result<()> {
    draft.as_file().sync_all().map_err(Error::file(path))?;
    draft.persist_noclobber(path).map_err(|failure| Error::file(path)(failure.error))?;
    sync_folder_of(path)
}

/// Puts `draft` in the place of `path`, and makes that durable.
pub fn publish_over(draft: NamedTempFile, path: &Path) -> Result<()> {
    draft.as_file().sync_all().map_err(Error::file(path))?;
    draft.persist(path).map_err(|failure| Error::file(path)(failure.error))?;
    sync_folder_of(path)
}

fn sync_folder_of(path: &Path) -> Result<()> {
    if cfg!(unix) {
        File::open(folder_of(path)).and_then(|folder| folder.sync_all()).map_err(Error::file(path))?;
    }
    Ok(())
}

/// Fails if `path` may be the only copy of a key: a wallet, a backup or an export.
fn check_replaceable(path: &Path) -> Result<()> {
    let start = if path.is_file() { read_start(path, KEY_FILE_LEN)? } else { Vec::new() };
    let is_key = start.starts_with(b"{") && String::from_utf8_lossy(&start).contains("pkcs8\"");
    if is_key {
        return Err(Error::typed(FileError::HoldsKey { path: path.into() }));
    }
    if start.starts_with(b"SQLite format 3\0") {
        return Err(Error::typed(FileError::HoldsDatabase { path: path.into() }));
    }
    Ok(())
}

/// Writes `path` in one step, replacing what is there unless that holds a key. A device or a pipe is written directly.
pub fn write_with(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    check_replaceable(path)?;
    let fill_file = |file: &File| {
        let mut writer = BufWriter::new(file);
        fill(&mut writer).and_then(|()| writer.flush()).map_err(Error::file(path))
    };
    if path.symlink_metadata().is_ok_and(|existing| !existing.is_file()) {
        return fill_file(&File::create(path).map_err(Error::file(path))?);
    }
    let mut builder = tempfile::Builder::new();
    // These files are for handing on, so they get the usual permissions rather than a draft's.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let draft = draft_with(&mut builder, path)?;
    fill_file(draft.as_file())?;
    draft.as_file().sync_all().map_err(Error::file(path))?;
    draft.persist(path).map(drop).map_err(|failure| Error::file(path)(failure.error))
}

/// Writes `bytes` to `path` in one step.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    write_with(path, |file| file.write_all(bytes))
}
