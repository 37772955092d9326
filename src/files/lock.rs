//! Keeping two runs out of one folder.
//!
//! `flock` alone does not do that. Some cluster file systems lack it, and others (NFS with
//! `nolock`, Lustre with `localflock`) grant it to one process on each machine. What NFS from
//! version 3 and SMB do promise is that only one process can create a given name. So the owner of a
//! folder is whoever has created the file `owner-N` with the highest N.
//!
//! That file says which process the owner is, and the owner rewrites it every second. The next
//! number may be taken once the process is known to have ended or, on another machine, has fallen
//! silent. An owner that was merely suspended finds that out before it writes again.

use std::fs::{self, File, TryLockError};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::durable::remove;
use super::failure::{Context, Failure};

/// The file that `flock` is taken on, which is all that release 0.1.0 looks at.
const FLOCK: &str = "lock";
const OWNER: &str = "owner-";
const HEARTBEAT: Duration = Duration::from_secs(1);
/// An owner on another machine that is silent for this long has ended.
const SILENCE: Duration = Duration::from_secs(20);
/// What an owner leaves in its file when it stops of its own accord.
const RELEASED: &str = "released";

/// Whether the lock keeps a file of this name in the folder.
fn is_lock_file(name: &str) -> bool {
    name == FLOCK || owner_number(name).is_some()
}

fn owner_number(name: &str) -> Option<u64> {
    name.strip_prefix(OWNER)?.parse().ok()
}

fn owner_file(folder: &Path, number: u64) -> PathBuf {
    folder.join(format!("{OWNER}{number}"))
}

fn owner_numbers(folder: &Path) -> Result<Vec<u64>, Failure> {
    let entries = fs::read_dir(folder).context("list", folder)?.flatten();
    Ok(entries.filter_map(|entry| owner_number(entry.file_name().to_str()?)).collect())
}

/// Names the set of processes that this one can see: its machine, boot and container.
fn machine() -> String {
    let boot = fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap_or_default();
    let container = fs::read_link("/proc/self/ns/pid").unwrap_or_default();
    format!("{} {} {}", gethostname::gethostname().display(), boot.trim(), container.display())
}

/// When a living process started, which tells it from a later one with its number. Only Linux says.
fn start_of(process: &str) -> Option<String> {
    let status = fs::read_to_string(format!("/proc/{}/stat", process.parse::<u32>().ok()?)).ok()?;
    let mut fields = status.rsplit_once(')')?.1.split_whitespace();
    fields.next().filter(|&state| state != "Z")?;
    fields.nth(18).map(String::from)
}

/// Whether the owner that wrote `file` is still running. `has_flock` says that this process got
/// the `flock`, which no other on this machine then holds.
fn is_running(file: &Path, has_flock: bool) -> bool {
    let read = || fs::read_to_string(file).ok();
    let Some(record) = read() else { return false };
    match record.lines().collect::<Vec<_>>()[..] {
        [RELEASED, ..] => return false,
        [their_machine, process, start, ..] if their_machine == machine() => {
            if !start.is_empty() {
                return start_of(process).is_some_and(|now| now == start);
            } else if has_flock {
                return false;
            }
        }
        _ => {}
    }
    // Each opening of a file asks the server anew, so no cache and no clock can mislead this.
    let began = Instant::now();
    while began.elapsed() < SILENCE {
        std::thread::sleep(HEARTBEAT / 4);
        match read() {
            Some(now) if now == record => {}
            now => return now.is_some_and(|now| !now.starts_with(RELEASED)),
        }
    }
    false
}

/// Replaces the start of a file that exists. Closing it sends the change to an NFS server.
fn overwrite(file: &Path, text: &str) -> std::io::Result<()> {
    File::options().write(true).open(file)?.write_all(text.as_bytes())
}

/// The sole right to write in a folder.
pub struct Lock {
    folder: PathBuf,
    number: u64,
    /// The lines that say who this process is.
    identity: String,
    flock: Option<File>,
    heartbeat: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Lock {
    /// Takes the folder, unless another run has it.
    pub fn take(folder: &Path) -> Result<Option<Self>, Failure> {
        // Over NFS an exclusive lock needs the file open for writing.
        let flock = File::options().create(true).append(true).open(folder.join(FLOCK));
        let flock = flock.context("write in the folder", folder)?;
        let has_flock = match flock.try_lock() {
            Err(TryLockError::WouldBlock) => return Ok(None),
            outcome => outcome.is_ok(),
        };
        let earlier = owner_numbers(folder)?;
        let last = earlier.iter().copied().max().unwrap_or(0);
        if is_running(&owner_file(folder, last), has_flock) {
            return Ok(None);
        }

        let (number, process) = (last.saturating_add(1), std::process::id().to_string());
        let identity =
            format!("{}\n{process}\n{}\n", machine(), start_of(&process).unwrap_or_default());
        let file = owner_file(folder, number);
        match File::create_new(&file).and_then(|mut new| new.write_all(identity.as_bytes())) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => return Ok(None),
            created => created.context("write in the folder", folder)?,
        }
        if owner_numbers(folder)?.into_iter().any(|other| other > number) {
            return remove(&file).map(|()| None);
        }
        for number in earlier {
            remove(&owner_file(folder, number))?;
        }

        let ((stop, stopped), record) = (channel(), identity.clone());
        let beat = move || {
            let mut beats: u64 = 0;
            while stopped.recv_timeout(HEARTBEAT) == Err(RecvTimeoutError::Timeout) {
                beats += 1;
                // If this goes on failing, the folder may be taken over, which the run will notice.
                overwrite(&file, &format!("{record}{beats}\n")).ok();
            }
        };
        let thread =
            std::thread::Builder::new().spawn(beat).context("start a thread to hold", folder)?;
        let (flock, heartbeat) = (Some(flock), Some((stop, thread)));
        Ok(Some(Self { folder: folder.into(), number, identity, flock, heartbeat }))
    }

    /// Fails if another run has taken the folder over. Call it before each write.
    pub fn ensure_held(&self) -> Result<(), Failure> {
        let record = fs::read_to_string(owner_file(&self.folder, self.number));
        let is_ours = record.is_ok_and(|record| record.starts_with(&self.identity));
        if is_ours && !owner_file(&self.folder, self.number + 1).exists() {
            return Ok(());
        }
        Err(Failure::Other(format!(
            "{} has been removed, or taken over by another run while this one was suspended",
            self.folder.display()
        )))
    }
}

impl Drop for Lock {
    /// Gives the folder up, and removes it if nothing else is in it. A failure here loses nothing.
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.heartbeat.take() {
            drop(stop);
            thread.join().ok();
        }
        if self.ensure_held().is_err() {
            return;
        }
        let file = owner_file(&self.folder, self.number);
        let mut entries = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        if entries.any(|entry| !entry.file_name().to_str().is_some_and(is_lock_file)) {
            overwrite(&file, &format!("{RELEASED}\n")).ok();
            return;
        }
        // NFS keeps a hidden copy of a file that is removed while open, and SMB refuses.
        self.flock = None;
        fs::remove_file(self.folder.join(FLOCK)).ok();
        fs::remove_file(file).ok();
        fs::remove_dir(&self.folder).ok();
    }
}
