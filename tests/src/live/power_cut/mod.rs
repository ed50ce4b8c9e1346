//! A disk that loses every write which was not synced. To kill a process shows nothing of that, since the kernel still
//! has its writes.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};
use tempfile::TempDir;

/// A folder whose power can be cut.
pub struct FragileDisk {
    watched: PathBuf,
    /// Has the shim, and what it has kept.
    work: TempDir,
}

impl FragileDisk {
    /// Watches `folder`, which is made if need be.
    pub fn at(folder: &Path) -> Self {
        fs::create_dir_all(folder).expect("a folder can be made");
        let work = TempDir::new().expect("a folder can be made");
        fs::create_dir(work.path().join("synced")).expect("a folder can be made");
        fs::write(work.path().join("shim.rs"), include_str!("shim.rs")).expect("the disk has room");
        let arguments = ["--edition=2021", "--crate-type=cdylib", "shim.rs"];
        let built = Command::new("rustc").args(arguments).current_dir(work.path()).status();
        assert!(built.expect("rustc runs").success(), "the shim does not build");
        Self { watched: folder.canonicalize().expect("the folder is there"), work }
    }

    fn synced(&self) -> PathBuf {
        self.work.path().join("synced")
    }

    /// Has `command` write to this disk.
    pub fn mount<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.env("LD_PRELOAD", self.work.path().join("libshim.so"));
        command.env("WATCHED", &self.watched).env("SYNCED", self.synced())
    }

    /// Fills the new `folder` with the names that were synced under `identity`.
    fn rebuild(&self, identity: &str, folder: &Path) {
        fs::create_dir(folder).expect("a folder can be made");
        for line in fs::read_to_string(self.synced().join(identity)).unwrap_or_default().lines() {
            let [kind, identity, name] = line.splitn(3, ' ').collect::<Vec<_>>()[..] else {
                panic!("{line} is no entry")
            };
            let (kept, path) = (self.synced().join(identity), folder.join(name));
            match kind {
                "folder" => self.rebuild(identity, &path),
                _ if kept.exists() => fs::rename(kept, path).expect("both are on one disk"),
                _ => fs::write(path, "").expect("the disk has room"),
            }
        }
    }

    /// Leaves only what was synced. Whatever wrote to it must have been killed.
    pub fn cut_power(&self) {
        fs::remove_dir_all(&self.watched).expect("the folder is there");
        self.rebuild("root", &self.watched);
        fs::remove_dir_all(self.synced()).and_then(|()| fs::create_dir(self.synced())).expect("the folder is there");
    }
}
