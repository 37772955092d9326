//! The output folder.
//!
//! A run writes into the subfolder `rwz-unfinished`, and moves its files up when it is done,
//! `summary.json` last. So a folder holds a finished run exactly when it has `summary.json`.

use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};

use crate::files::failure::{Context, Failure};

pub const SUMMARY: &str = "summary.json";
const UNFINISHED: &str = "rwz-unfinished";
const LOCK: &str = "lock";

/// Whether a run of some command writes a file of this name.
pub fn is_result(name: &str) -> bool {
    const FIXED: [&str; 9] = [
        SUMMARY,
        "fluxes.txt",
        "trajectory.txt",
        "polarisations.txt",
        "waveform.svg",
        "orbit.svg",
        "tail.svg",
        "rhOverM_rwz.h5",
        "reproduce.html",
    ];
    // With each number taken out.
    const PATTERNS: [&str; 10] = [
        "h_l_mtxt",
        "h_l_m_rstartxt",
        "psi_l_mtxt",
        "psi_l_m_rstartxt",
        "tail_scritxt",
        "tail_horizontxt",
        "tail_rstartxt",
        "mp_Psi_l_m_rasc",
        "Rh_l_m_rInftxt",
        "Rpsi_l_m_rInftxt",
    ];
    let shape: String = name.chars().filter(|c| !matches!(c, '0'..='9' | '.' | '-')).collect();
    FIXED.contains(&name) || PATTERNS.contains(&&*shape)
}

fn names_in(folder: &Path) -> Result<Vec<String>, Failure> {
    let entries: Vec<fs::DirEntry> =
        fs::read_dir(folder).and_then(Iterator::collect).context("list", folder)?;
    let mut names: Vec<String> =
        entries.iter().filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.sort();
    Ok(names)
}

/// Writes a file whole or not at all, even if the process or the machine stops.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let temporary = path.with_extension("new");
    let write = |mut file: File| file.write_all(bytes).and_then(|()| file.sync_all());
    File::create(&temporary)
        .and_then(write)
        .and_then(|()| fs::rename(&temporary, path))
        .context("write", path)
}

/// What to do about an earlier run in the folder.
#[derive(Clone, Copy, PartialEq)]
pub enum Earlier {
    Refuse,
    Replace,
    Resume,
}

/// A folder that this process alone may write to.
pub struct Folder {
    pub path: PathBuf,
    /// Where the files are until the run is done.
    pub work: PathBuf,
    _lock: File,
}

impl Folder {
    pub fn open(path: &Path, earlier: Earlier) -> Result<Self, Failure> {
        fs::create_dir_all(path).context("create the folder", path)?;
        let work = path.join(UNFINISHED);
        let refuse = |what: String, remedy: &str| {
            Failure::BadInput(format!(
                "{} {what}; {remedy}, or choose another --out",
                path.display()
            ))
        };
        let results = || {
            names_in(path).map(|names| names.into_iter().filter(|name| is_result(name)).collect())
        };
        let before: Vec<String> = results()?;
        // A run that stopped while it moved its files up has left some in each place.
        let half_moved = earlier == Earlier::Resume && work.join(SUMMARY).exists();
        if let Some(name) = before.last().filter(|_| earlier != Earlier::Replace && !half_moved) {
            return Err(refuse(
                format!("already holds results, such as {name}"),
                "add --force to replace them",
            ));
        }

        fs::create_dir_all(&work).context("write in the folder", path)?;
        let lock = File::create(work.join(LOCK)).context("write in the folder", path)?;
        // A file system that has no locks is no reason to stop.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(refuse("is in use by another run".into(), "wait for it"));
        }
        let folder = Self { path: path.into(), work, _lock: lock };
        match earlier {
            Earlier::Refuse if names_in(&folder.work)?.len() > 1 || !results()?.is_empty() => {
                let remedy = "add --resume to go on with it or --force to discard it";
                return Err(refuse("holds an unfinished run".into(), remedy));
            }
            Earlier::Replace => {
                let mut old: Vec<String> = results()?;
                old.sort_by_key(|name| name != SUMMARY);
                old.iter().try_for_each(|name| {
                    fs::remove_file(path.join(name)).context("remove", &path.join(name))
                })?;
                folder.discard(|_| true)?;
            }
            _ => {}
        }
        Ok(folder)
    }

    /// Removes the unfinished files that `unwanted` picks.
    pub fn discard(&self, unwanted: impl Fn(&str) -> bool) -> Result<(), Failure> {
        let names = names_in(&self.work)?.into_iter().filter(|name| name != LOCK && unwanted(name));
        names
            .map(|name| self.work.join(name))
            .try_for_each(|path| fs::remove_file(&path).context("remove", &path))
    }

    /// Moves the results up into the folder itself.
    pub fn publish(self) -> Result<(), Failure> {
        let mut names = names_in(&self.work)?;
        names.retain(|name| is_result(name));
        names.sort_by_key(|name| name == SUMMARY);
        for name in names {
            fs::rename(self.work.join(&name), self.path.join(&name))
                .context("move", &self.work.join(name))?;
        }
        // Some systems cannot remove a file that is open.
        drop(self._lock);
        fs::remove_dir_all(&self.work).context("remove", &self.work)
    }

    /// Removes what a run left behind that stopped just after it was done.
    pub fn tidy(path: &Path) {
        let work = path.join(UNFINISHED);
        if File::open(work.join(LOCK)).is_ok_and(|lock| lock.try_lock().is_ok()) {
            // The results are complete whether or not this succeeds.
            fs::remove_dir_all(work).ok();
        }
    }
}
