//! The file from which `--resume` goes on: a line of JSON, then the library's saved run.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use crate::study::Report;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::files::failure::{Context, Failure};
use crate::files::folder::{Folder, write_atomically};

const NAME: &str = "checkpoint";
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub struct Checkpoint {
    version: u32,
    settings: Value,
    /// How many bytes of each output file had been written.
    pub lengths: BTreeMap<String, u64>,
    /// The results of the main run, once that is over and the saved run is that of `--check`.
    pub report: Option<Report>,
    /// Empty if the run has yet to start.
    #[serde(skip)]
    pub run: Vec<u8>,
}

fn path(folder: &Folder) -> PathBuf {
    folder.work.join(NAME)
}

/// Fails unless an earlier run had the settings of this one.
pub fn ensure_same(earlier: &Value, settings: &Value) -> Result<(), Failure> {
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
            lengths: BTreeMap::new(),
            report: None,
            run: Vec::new(),
        }
    }

    pub fn write(&self, folder: &Folder) -> Result<(), Failure> {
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
            let mut halves = bytes.splitn(2, |&byte| byte == b'\n');
            let head = serde_json::from_slice::<Self>(halves.next().unwrap_or_default()).ok();
            let unusable = "it is damaged or from a later release; --force starts afresh";
            checkpoint = head
                .filter(|head| head.version == VERSION)
                .ok_or(unusable)
                .context("resume from", &path)?;
            checkpoint.run = halves.next().unwrap_or_default().to_vec();
            ensure_same(&checkpoint.settings, settings)?;
        }
        for (name, &length) in &checkpoint.lengths {
            let path = folder.work.join(name);
            let is_whole = crate::files::folder::is_result(name)
                && fs::metadata(&path).is_ok_and(|file| file.len() >= length);
            is_whole
                .then_some(())
                .ok_or("it has lost data; --force starts afresh")
                .context("resume", &path)?;
            fs::File::options()
                .write(true)
                .open(&path)
                .and_then(|file| file.set_len(length))
                .context("cut back", &path)?;
        }
        folder.discard(|name| name != NAME && !checkpoint.lengths.contains_key(name))?;
        Ok(checkpoint)
    }
}
