//! The output folder.
//!
//! A run writes into the subfolder `rwz-unfinished`, and moves its files up when it is done,
//! `summary.json` last. So a folder holds a finished run exactly when it has `summary.json`.
//!
//! The summary lists what the run wrote. No other file is ever removed or replaced.

use std::fs;
use std::io::BufRead;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::durable::{TEMPORARY, remove, rename, sync_folder};
use super::failure::{Context, Failure};
use super::lock::Lock;
use super::names::{CHECKPOINT, SUMMARY, SXS, listed_in, working_files_of};

pub const UNFINISHED: &str = "rwz-unfinished";
/// The summary of an earlier run, while its files are being removed.
const REPLACED: &str = "replaced.json";

/// A link that leads nowhere also takes up its name.
fn is_taken(path: &Path) -> bool {
    fs::symlink_metadata(path).is_ok()
}

/// The files of the run whose summary is at `path`. There are none if it is missing or foreign.
fn files_of_run(path: &Path) -> Vec<String> {
    let summary = fs::read(path).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
    summary.as_ref().and_then(listed_in).unwrap_or_default()
}

/// The files of the unfinished run in `work`, from the settings in its checkpoint's first line.
fn files_of_checkpoint(work: &Path) -> Option<Vec<String>> {
    let mut head = Vec::new();
    let mut reader = std::io::BufReader::new(fs::File::open(work.join(CHECKPOINT)).ok()?);
    reader.read_until(b'\n', &mut head).ok()?;
    Some(working_files_of(&serde_json::from_slice::<Value>(&head).ok()?["settings"]))
}

/// The files in the folder `path` that earlier runs wrote.
pub fn earlier_results(path: &Path) -> Vec<String> {
    let work = path.join(UNFINISHED);
    let mut names = files_of_run(&path.join(SUMMARY));
    names.extend(files_of_run(&work.join(REPLACED)).into_iter().filter(|name| name != SUMMARY));
    // A run that stopped while it moved its files up has left some in each place.
    let moving = files_of_run(&work.join(SUMMARY));
    names.extend(moving.into_iter().filter(|name| !is_taken(&work.join(name))));
    names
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
    /// The files that this run will leave.
    results: Vec<String>,
    lock: Lock,
}

fn refusal(path: &Path, what: &str, remedy: &str) -> Failure {
    Failure::BadInput(format!("{} {what}; {remedy}, or choose another --out", path.display()))
}

fn in_the_way(path: &Path, name: &str) -> Failure {
    let what = format!(
        "holds a file {name} that no run's {SUMMARY} lists. This run would overwrite it, which rwz \
         never does, even with --force"
    );
    refusal(path, &what, "move it away")
}

/// Fails if a run that leaves `results` would harm what is in the folder.
fn ensure_free(path: &Path, results: &[String], earlier: Earlier) -> Result<(), Failure> {
    if earlier != Earlier::Replace && !files_of_run(&path.join(SUMMARY)).is_empty() {
        return Err(refusal(path, "already holds results", "add --force to replace them"));
    }
    let ours = earlier_results(path);
    match results.iter().find(|name| is_taken(&path.join(name)) && !ours.contains(name)) {
        Some(name) => Err(in_the_way(path, name)),
        None => Ok(()),
    }
}

impl Folder {
    /// Takes the folder for a run that will leave the files `results`.
    pub fn open(path: &Path, results: Vec<String>, earlier: Earlier) -> Result<Self, Failure> {
        fs::create_dir_all(path).context("create the folder", path)?;
        let work = path.join(UNFINISHED);
        if !work.exists() {
            // A refusal then leaves no trace, and needs no right to write.
            ensure_free(path, &results, earlier)?;
        }
        fs::create_dir_all(&work).context("write in the folder", path)?;
        let Some(lock) = Lock::take(&work)? else {
            return Err(refusal(path, "is in use by another run", "wait for it"));
        };
        ensure_free(path, &results, earlier)?;
        let folder = Self { path: path.into(), work, results, lock };
        let is_begun = [CHECKPOINT, SUMMARY].iter().any(|name| folder.work.join(name).exists());
        if is_begun && earlier == Earlier::Refuse {
            let remedy = "add --resume to go on with it or --force to discard it";
            return Err(refusal(path, "holds an unfinished run", remedy));
        }
        if !is_begun || earlier == Earlier::Replace {
            folder.remove_earlier_results()?;
            folder.discard(|_| true)?;
        }
        Ok(folder)
    }

    /// The list of the files outlives them, so that a stop in between leaves none unaccounted for.
    fn remove_earlier_results(&self) -> Result<(), Failure> {
        let names = earlier_results(&self.path);
        if self.path.join(SUMMARY).exists() {
            rename(&self.path.join(SUMMARY), &self.work.join(REPLACED))?;
            sync_folder(&self.path)?;
        }
        for name in names {
            remove(&self.path.join(name))?;
        }
        remove(&self.work.join(REPLACED))
    }

    /// Fails if another run has taken the folder over.
    pub fn ensure_held(&self) -> Result<(), Failure> {
        self.lock.ensure_held()
    }

    /// Removes those of the unfinished run's own files that `is_unwanted` picks.
    pub fn discard(&self, is_unwanted: impl Fn(&str) -> bool) -> Result<(), Failure> {
        let mut names = vec![SUMMARY.to_owned()];
        names.extend(files_of_checkpoint(&self.work).unwrap_or_default());
        names.extend(self.results.iter().cloned());
        for name in [SUMMARY, CHECKPOINT, SXS, super::names::REPRODUCTION] {
            names.push(format!("{}{TEMPORARY}", name.split('.').next().unwrap_or(name)));
        }
        names.push(CHECKPOINT.into());
        for name in names.iter().filter(|name| is_unwanted(name)) {
            remove(&self.work.join(name))?;
        }
        Ok(())
    }

    /// Moves the results up into the folder itself.
    pub fn publish(self) -> Result<(), Failure> {
        self.ensure_held()?;
        let mut names = files_of_run(&self.work.join(SUMMARY));
        names.retain(|name| is_taken(&self.work.join(name)));
        if let Some(name) = names.iter().find(|name| is_taken(&self.path.join(name))) {
            let remedy = "move it away and add --resume";
            return Err(refusal(
                &self.path,
                &format!("has gained a file {name} during the run"),
                remedy,
            ));
        }
        for name in names.iter().filter(|&name| name != SUMMARY) {
            rename(&self.work.join(name), &self.path.join(name))?;
        }
        // The summary must not reach the disk before the files that it vouches for.
        sync_folder(&self.path)?;
        rename(&self.work.join(SUMMARY), &self.path.join(SUMMARY))?;
        sync_folder(&self.path)?;
        self.discard(|_| true)
    }

    /// Removes what a run left behind that stopped just after it was done.
    pub fn tidy(path: &Path) {
        let work = path.join(UNFINISHED);
        // The results are complete whether or not this succeeds.
        if let Ok(Some(lock)) = Lock::take(&work)
            && path.join(SUMMARY).exists()
        {
            Self { path: path.into(), work, results: Vec::new(), lock }.discard(|_| true).ok();
        }
    }
}
