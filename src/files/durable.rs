//! Writes and renames that survive a crash, on local and on network file systems.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::Path;

use super::failure::{Context, Failure};

/// The ending of a file that is still being written.
pub const TEMPORARY: &str = ".new";

/// Puts a folder's list of names on the disk. Until then a crash can undo a rename, or keep a
/// later one and lose an earlier.
pub fn sync_folder(folder: &Path) -> Result<(), Failure> {
    // Windows opens no folder as a file, and some network file systems cannot sync one. NFS and
    // SMB servers commit each change of a name before they reply.
    match File::open(folder).map(|folder| folder.sync_all()) {
        Ok(Err(error))
            if !matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) =>
        {
            Err(error).context("write in", folder)
        }
        _ => Ok(()),
    }
}

pub fn rename(from: &Path, to: &Path) -> Result<(), Failure> {
    match fs::rename(from, to) {
        // If the reply of an NFS server is lost, the client asks again, and hears of no such file.
        Err(error) if error.kind() == ErrorKind::NotFound && to.exists() && !from.exists() => {
            Ok(())
        }
        renamed => renamed.context("move", from),
    }
}

/// Removes a file, unless it is gone already.
pub fn remove(path: &Path) -> Result<(), Failure> {
    match fs::remove_file(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        removed => removed.context("remove", path),
    }
}

/// Writes a file whole or not at all, even if the process or the machine stops.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let temporary = path.with_extension(&TEMPORARY[1..]);
    // The file is closed before it is renamed, as SMB demands.
    let write = |mut file: File| file.write_all(bytes).and_then(|()| file.sync_all());
    File::create(&temporary).and_then(write).context("write", path)?;
    rename(&temporary, path)?;
    sync_folder(path.parent().unwrap_or(path))
}
