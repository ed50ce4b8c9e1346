//! Loaded into a program with `LD_PRELOAD`, this keeps a copy of just what a disk has promised to keep.
//!
//! It watches the folder `WATCHED`, and writes into the folder `SYNCED`. A file there has a watched file's contents at its
//! last sync, or a watched folder's names at its last sync, one on a line. Each is named by its inode and its birth.

#![allow(unsafe_code, reason = "it stands in for three functions of the C library")]

use std::{
    ffi::{c_char, c_int, c_void, CStr},
    fs::{self, File, Metadata},
    io,
    os::{
        fd::AsRawFd,
        unix::fs::{FileExt, MetadataExt},
    },
    path::{Path, PathBuf},
    sync::Mutex,
    time::UNIX_EPOCH,
};

const RTLD_NEXT: *mut c_void = usize::MAX as *mut c_void;
const SEEK_DATA: c_int = 3;
const SEEK_HOLE: c_int = 4;

extern "C" {
    fn dlsym(handle: *mut c_void, name: *const c_char) -> *mut c_void;
    fn lseek(file: c_int, offset: i64, whence: c_int) -> i64;
}

fn folder(variable: &str) -> PathBuf {
    std::env::var_os(variable).unwrap_or_default().into()
}

fn identity(entry: &Metadata) -> String {
    let birth = entry.created().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok()).unwrap_or_default();
    format!("{}-{}", entry.ino(), birth.as_nanos())
}

/// An index is 32 MB of holes, which stay holes.
fn copy_sparse(from: &File, to: &File) -> io::Result<()> {
    to.set_len(from.metadata()?.len())?;
    // SAFETY: the file is open, and nothing else uses its position.
    let seek =
        |offset: i64, whence: c_int| Some(unsafe { lseek(from.as_raw_fd(), offset, whence) }).filter(|at| *at >= 0);
    let mut next = 0;
    while let Some((start, end)) = seek(next, SEEK_DATA).and_then(|start| Some((start, seek(start, SEEK_HOLE)?))) {
        let mut bytes = vec![0; (end - start) as usize];
        from.read_exact_at(&mut bytes, start as u64)?;
        to.write_all_at(&bytes, start as u64)?;
        next = end;
    }
    Ok(())
}

fn names(folder: &Path) -> io::Result<String> {
    let line = |entry: fs::DirEntry| {
        let about = entry.metadata().ok()?;
        let kind = if about.is_dir() { "folder" } else { "file" };
        Some(format!("{kind} {} {}\n", identity(&about), entry.file_name().display()))
    };
    Ok(fs::read_dir(folder)?.flatten().filter_map(line).collect())
}

fn keep(path: &Path) -> io::Result<()> {
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _turn = ONE_AT_A_TIME.lock();
    let (about, draft) = (fs::metadata(path)?, folder("SYNCED").join("draft"));
    match about.is_dir() {
        true => fs::write(&draft, names(path)?)?,
        false => copy_sparse(&File::open(path)?, &File::create(&draft)?)?,
    }
    let name = if path == folder("WATCHED") { "root".into() } else { identity(&about) };
    fs::rename(draft, folder("SYNCED").join(name))
}

fn keep_if_watched(path: Option<PathBuf>) {
    if let Some(path) = path.filter(|path| path.starts_with(folder("WATCHED")) && path.exists()) {
        keep(&path).expect("the copy can be written");
    }
}

fn keep_tree(path: &Path) -> io::Result<()> {
    if path.is_dir() {
        fs::read_dir(path)?.try_for_each(|entry| keep_tree(&entry?.path()))?;
    }
    keep(path)
}

/// What is there at the first start after a cut is on the disk.
extern "C" fn at_start() {
    if !folder("SYNCED").join("root").exists() {
        keep_tree(&folder("WATCHED")).expect("the copy can be written");
    }
}

#[used]
#[link_section = ".init_array"]
static AT_START: extern "C" fn() = at_start;

fn mapped_at(address: usize) -> Option<PathBuf> {
    fs::read_to_string("/proc/self/maps").ok()?.lines().find_map(|line| {
        let (start, end) = line.split_once(' ')?.0.split_once('-')?;
        let range = usize::from_str_radix(start, 16).ok()?..usize::from_str_radix(end, 16).ok()?;
        line.find('/').filter(|_| range.contains(&address)).map(|at| line[at..].into())
    })
}

fn sync_file(real: &CStr, file: c_int) -> c_int {
    // SAFETY: both functions that are named here have this type.
    let result = unsafe {
        std::mem::transmute::<*mut c_void, extern "C" fn(c_int) -> c_int>(dlsym(RTLD_NEXT, real.as_ptr()))(file)
    };
    keep_if_watched(fs::read_link(format!("/proc/self/fd/{file}")).ok().filter(|_| result == 0));
    result
}

/// Stands in for the C library's.
#[no_mangle]
pub extern "C" fn fsync(file: c_int) -> c_int {
    sync_file(c"fsync", file)
}

/// Stands in for the C library's.
#[no_mangle]
pub extern "C" fn fdatasync(file: c_int) -> c_int {
    sync_file(c"fdatasync", file)
}

/// Stands in for the C library's.
#[no_mangle]
pub extern "C" fn msync(address: usize, length: usize, flags: c_int) -> c_int {
    type Msync = extern "C" fn(usize, usize, c_int) -> c_int;
    // SAFETY: `msync` has this type.
    let result = unsafe {
        std::mem::transmute::<*mut c_void, Msync>(dlsym(RTLD_NEXT, c"msync".as_ptr()))(address, length, flags)
    };
    keep_if_watched(mapped_at(address).filter(|_| result == 0));
    result
}
