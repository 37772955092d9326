//! Many files written at once, with bounded memory and few files open at a time.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};

use super::durable::sync_folder;
use super::failure::{Context, Failure};
use super::folder::Folder;

/// The bytes that are gathered before they go to the files.
const CAPACITY: usize = 2 << 20;
/// A sync mostly waits for the disk, which can serve several together.
const SYNCS_AT_ONCE: usize = 6;

pub struct Spool<'a> {
    folder: &'a Folder,
    pending: BTreeMap<String, String>,
    size: usize,
    lengths: BTreeMap<String, u64>,
    unsynced: BTreeSet<String>,
}

impl<'a> Spool<'a> {
    /// Appends to the files that `lengths` names, and starts any other.
    pub fn new(folder: &'a Folder, lengths: &BTreeMap<String, u64>) -> Self {
        let (pending, unsynced) = Default::default();
        Self { folder, pending, size: 0, lengths: lengths.clone(), unsynced }
    }

    /// Where the file of this name is.
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.work.join(name)
    }

    /// Appends `text` to a file, after `header()` if the file is new.
    pub fn append(
        &mut self,
        name: &str,
        header: &dyn Fn() -> String,
        text: &str,
    ) -> Result<(), Failure> {
        self.append_with(name, header, &|pending| pending.push_str(text))
    }

    /// The same with the text that `write` adds to a string.
    pub fn append_with(
        &mut self,
        name: &str,
        header: &dyn Fn() -> String,
        write: &dyn Fn(&mut String),
    ) -> Result<(), Failure> {
        if let Some(pending) = self.pending.get_mut(name) {
            let before = pending.len();
            write(pending);
            self.size += pending.len() - before;
        } else {
            let mut text = if self.lengths.contains_key(name) { String::new() } else { header() };
            write(&mut text);
            self.size += text.len();
            self.pending.insert(name.into(), text);
        }
        if self.size > CAPACITY { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> Result<(), Failure> {
        self.folder.ensure_held()?;
        for (name, text) in std::mem::take(&mut self.pending) {
            let path = self.path(&name);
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
        sync_files(&self.take_unsynced())?;
        sync_folder(&self.folder.work)?;
        Ok(self.lengths.clone())
    }

    /// Does `work`, while other threads put what has been flushed on the disk.
    pub fn syncing_meanwhile<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let paths = self.take_unsynced();
        std::thread::scope(|scope| {
            let mut helpers = Vec::new();
            for share in paths.chunks(paths.len() / SYNCS_AT_ONCE + 1) {
                match std::thread::Builder::new().spawn_scoped(scope, || sync_files(share)) {
                    Ok(helper) => helpers.push(helper),
                    Err(_) => sync_files(share)?,
                }
            }
            let done = work(self);
            for helper in helpers {
                helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            }
            done
        })
    }

    fn take_unsynced(&mut self) -> Vec<PathBuf> {
        std::mem::take(&mut self.unsynced).iter().map(|name| self.path(name)).collect()
    }
}

fn sync_files(paths: &[PathBuf]) -> Result<(), Failure> {
    paths.iter().try_for_each(|path| {
        let file = File::options().append(true).open(path);
        file.and_then(|file| file.sync_data()).context("write", path)
    })
}

/// The first `N` numbers of each row of one of our own files.
pub fn rows<const N: usize>(
    path: &Path,
) -> Result<impl Iterator<Item = Result<[f64; N], Failure>> + use<N>, Failure> {
    let (lines, path) =
        (BufReader::new(File::open(path).context("read", path)?).lines(), path.to_owned());
    let data = lines.filter(|line| !line.as_ref().is_ok_and(|line| line.starts_with('#')));
    Ok(data.map(move |line| {
        let (line, mut row) = (line.context("read", &path)?, [0.0; N]);
        let mut cells = line.split(' ');
        for value in &mut row {
            *value = cells.next().unwrap_or_default().parse().context("read", &path)?;
        }
        Ok(row)
    }))
}
