//! Many files written at once, with bounded memory and one file open at a time.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};

use crate::files::failure::{Context, Failure};

/// The bytes that are gathered before they go to the files.
const CAPACITY: usize = 2 << 20;

pub struct Spool {
    pub folder: PathBuf,
    pending: BTreeMap<String, String>,
    size: usize,
    lengths: BTreeMap<String, u64>,
    unsynced: BTreeSet<String>,
}

impl Spool {
    /// Appends to the files that `lengths` names, and starts any other.
    pub fn new(folder: &Path, lengths: &BTreeMap<String, u64>) -> Self {
        let (pending, unsynced) = Default::default();
        Self { folder: folder.into(), pending, size: 0, lengths: lengths.clone(), unsynced }
    }

    /// Appends `text` to a file, after `header()` if the file is new.
    pub fn append(
        &mut self,
        name: &str,
        header: impl FnOnce() -> String,
        text: &str,
    ) -> Result<(), Failure> {
        if let Some(pending) = self.pending.get_mut(name) {
            pending.push_str(text);
        } else {
            let start = if self.lengths.contains_key(name) { String::new() } else { header() };
            self.pending.insert(name.into(), start + text);
        }
        self.size += text.len();
        if self.size > CAPACITY { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> Result<(), Failure> {
        for (name, text) in std::mem::take(&mut self.pending) {
            let path = self.folder.join(&name);
            let file = File::options().create(true).append(true).open(&path);
            file.and_then(|mut file| file.write_all(text.as_bytes())).context("write", &path)?;
            *self.lengths.entry(name.clone()).or_default() += text.len() as u64;
            self.unsynced.insert(name);
        }
        self.size = 0;
        Ok(())
    }

    /// Puts everything on the disk, and returns the length of each file.
    pub fn sync(&mut self) -> Result<BTreeMap<String, u64>, Failure> {
        self.flush()?;
        for path in std::mem::take(&mut self.unsynced).iter().map(|name| self.folder.join(name)) {
            File::options()
                .append(true)
                .open(&path)
                .and_then(|file| file.sync_data())
                .context("write", &path)?;
        }
        Ok(self.lengths.clone())
    }
}

/// Hands the first `N` numbers of each row of one of our own files to `each`.
pub fn read_rows<const N: usize>(
    path: &Path,
    mut each: impl FnMut([f64; N]) -> Result<(), Failure>,
) -> Result<(), Failure> {
    for line in BufReader::new(File::open(path).context("read", path)?).lines() {
        let line = line.context("read", path)?;
        if !line.starts_with('#') {
            let (mut row, mut cells) = ([0.0; N], line.split(' '));
            for value in &mut row {
                *value = cells.next().unwrap_or_default().parse().context("read", path)?;
            }
            each(row)?;
        }
    }
    Ok(())
}
