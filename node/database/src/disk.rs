//! The database's folder: its room, and the syncs that ParityDB leaves out.

use crate::Error;
use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};

/// ParityDB's file of options, which also has the salt of every key.
const METADATA: &str = "metadata";

/// The size of a disk, in bytes.
#[derive(Clone, Copy, Debug)]
pub struct Room {
    /// What this user can still write.
    pub free: u64,
    /// All of it.
    pub total: u64,
}

/// The disk that holds `folder`.
pub fn room(folder: &Path) -> io::Result<Room> {
    let disk = fs2::statvfs(folder)?;
    Ok(Room { free: disk.available_space(), total: disk.total_space() })
}

pub(crate) fn check_room(folder: &Path, needed: u64) -> Result<(), Error> {
    match room(folder)?.free {
        free if free < needed => Err(Error::DiskFull { folder: folder.into(), free, needed }),
        _ => Ok(()),
    }
}

pub(crate) fn prepare(folder: &Path, min_free_bytes: u64) -> Result<(), Error> {
    fs::create_dir_all(folder)?;
    check_room(folder, min_free_bytes)?;
    // A power cut has come while the database was being made.
    if fs::metadata(folder.join(METADATA)).is_ok_and(|file| file.len() == 0) {
        fs::remove_file(folder.join(METADATA))?;
    }
    Ok(())
}

fn sync(path: &Path) -> io::Result<()> {
    File::open(path)?.sync_all()
}

fn files_named(folder: &Path, prefix: &str) -> io::Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    let named = entries.iter().filter(|entry| entry.file_name().to_string_lossy().starts_with(prefix));
    Ok(named.map(fs::DirEntry::path).collect())
}

/// Makes a database that has just been opened or made durable, with the way to it.
pub(crate) fn sync_opened(folder: &Path) -> io::Result<()> {
    sync(&folder.join(METADATA))?;
    sync_indexes(folder)?;
    // A folder that this user may not read is not one that it has made.
    let above = fs::canonicalize(folder)?;
    above.ancestors().skip(1).filter_map(|path| File::open(path).ok()).for_each(|above| _ = above.sync_all());
    Ok(())
}

/// Syncs the indexes and the folder. ParityDB syncs neither an index that it has outgrown, nor the name of a new table.
pub(crate) fn sync_indexes(folder: &Path) -> io::Result<()> {
    files_named(folder, "index_")?.iter().try_for_each(|index| sync(index))?;
    sync(folder)
}

/// The one log that holds anything, with its name synced. Each checkpoint empties all of them.
pub(crate) fn active_log(folder: &Path) -> io::Result<Option<File>> {
    let logs = files_named(folder, "log")?;
    let active = logs.iter().find(|log| fs::metadata(log).is_ok_and(|file| file.len() > 0));
    active.map(|log| sync(folder).and_then(|()| File::open(log))).transpose()
}
