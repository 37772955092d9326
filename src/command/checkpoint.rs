//! The file from which `--resume` goes on: a line of JSON, then the library's saved run.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::study::Report;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::files::failure::{Context, Failure};
use crate::files::folder::{Folder, UNFINISHED};
use crate::files::names::{CHECKPOINT, SUMMARY, working_files_of};
use crate::files::write_atomically;

/// Version 2 holds a saved run of version 2, and keeps the waveforms of the check.
const VERSION: u32 = 2;

#[derive(Serialize, Deserialize)]
pub struct Checkpoint {
    version: u32,
    settings: Value,
    /// If so, the run keeps the grid and the worldline that release 0.1.0 fitted.
    #[serde(default)]
    begun_by_first_release: bool,
    /// How many bytes of each output file had been written.
    pub lengths: BTreeMap<String, u64>,
    /// The results of the main run, once that is over and the saved run is that of `--check`.
    pub report: Option<Report>,
    /// Empty if the run has yet to start.
    #[serde(skip)]
    pub run: Vec<u8>,
}

fn path(folder: &Folder) -> PathBuf {
    folder.work.join(CHECKPOINT)
}

/// Whether the folder `out` holds a run that release 0.1.0 began.
pub fn is_of_first_release(out: &Path) -> bool {
    let Ok(bytes) = fs::read(out.join(UNFINISHED).join(CHECKPOINT)) else {
        // Only that release's summaries have no list of files.
        let summary = fs::read(out.join(SUMMARY)).unwrap_or_default();
        return serde_json::from_slice::<Value>(&summary).is_ok_and(|own| own["files"].is_null());
    };
    Checkpoint::decode(&bytes).is_some_and(|checkpoint| checkpoint.begun_by_first_release)
}

/// Fails unless an earlier run had the settings of this one.
pub fn ensure_same(earlier: &Value, settings: &Value) -> Result<(), Failure> {
    // Release 0.1.0 had only the gravitational field, and no key for it.
    let mut earlier = earlier.clone();
    if earlier["command"] == "tail" && earlier["field"].is_null() {
        earlier["field"] = "gravitational".into();
    }
    if let Some(earlier) = earlier.as_object_mut() {
        earlier.entry("fixed_grid").or_insert(false.into());
    }
    // The layers are fitted to an orbit whose last digits may differ from release to release.
    for key in ["inner_interface", "outer_interface", "outer_width"] {
        let pair = earlier[key].as_f64().zip(settings[key].as_f64());
        if pair.is_some_and(|(theirs, ours)| (theirs - ours).abs() <= 1e-9 * ours.abs()) {
            earlier[key] = settings[key].clone();
        }
    }
    let mut entries = settings.as_object().into_iter().flatten();
    let Some((key, value)) = entries.find(|(key, value)| earlier[key] != **value) else {
        return Ok(());
    };
    Err(Failure::BadInput(format!(
        "the run in this folder has {key} = {}, and this command has {value}; --resume needs the \
         same settings, and --force starts afresh",
        earlier[key]
    )))
}

impl Checkpoint {
    /// That of a run that has not started.
    pub fn new(settings: &Value) -> Self {
        Self {
            version: VERSION,
            settings: settings.clone(),
            begun_by_first_release: false,
            lengths: BTreeMap::new(),
            report: None,
            run: Vec::new(),
        }
    }

    /// Reads any version up to the present one.
    fn decode(bytes: &[u8]) -> Option<Self> {
        let mut halves = bytes.splitn(2, |&byte| byte == b'\n');
        let mut checkpoint: Self = serde_json::from_slice(halves.next()?).ok()?;
        checkpoint.run = halves.next().unwrap_or_default().to_vec();
        if checkpoint.version == 1 {
            (checkpoint.version, checkpoint.begun_by_first_release) = (VERSION, true);
            // The check begins again, since its waveforms so far were not kept.
            if checkpoint.report.is_some() {
                checkpoint.run.clear();
            }
        }
        Some(checkpoint).filter(|checkpoint| checkpoint.version == VERSION)
    }

    pub fn write(&self, folder: &Folder) -> Result<(), Failure> {
        folder.ensure_held()?;
        let mut bytes = serde_json::to_vec(self).context("write", &path(folder))?;
        bytes.push(b'\n');
        bytes.extend(&self.run);
        write_atomically(&path(folder), &bytes)
    }

    /// The folder's checkpoint, with its files cut back to that moment. Without one, the start.
    pub fn rewind(folder: &Folder, settings: &Value) -> Result<Self, Failure> {
        let (path, mut checkpoint) = (path(folder), Self::new(settings));
        if path.exists() {
            let bytes = fs::read(&path).context("read", &path)?;
            let unusable = "it is damaged or from a later release; --force starts afresh";
            checkpoint = Self::decode(&bytes).ok_or(unusable).context("resume from", &path)?;
            ensure_same(&checkpoint.settings, settings)?;
        }
        for (name, &length) in &checkpoint.lengths {
            let path = folder.work.join(name);
            let is_whole = fs::metadata(&path).is_ok_and(|file| file.len() >= length);
            if !is_whole || !working_files_of(settings).contains(name) {
                return Err("it has lost data; --force starts afresh").context("resume", &path);
            }
            fs::File::options()
                .write(true)
                .open(&path)
                .and_then(|file| file.set_len(length))
                .context("cut back", &path)?;
        }
        folder.discard(|name| name != CHECKPOINT && !checkpoint.lengths.contains_key(name))?;
        Ok(checkpoint)
    }
}
