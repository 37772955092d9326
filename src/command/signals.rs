//! The signals by which terminals and batch systems ask a run to stop.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::signal::*;

/// Whether `nohup`, or the like, has asked for a hang-up to be ignored.
#[cfg(unix)]
fn ignores_hang_up() -> bool {
    // SAFETY: zeros make a valid `sigaction`, and without a new action the call only reads the old.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(SIGHUP, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

/// A flag that any of those signals sets.
///
/// A second signal does nothing more. GNU `timeout` sends its own twice, and SIGXCPU comes every
/// second, so ending the process on one would lose the checkpoint that is being written.
pub fn watch() -> std::io::Result<Arc<AtomicBool>> {
    #[cfg_attr(not(unix), expect(unused_mut))]
    let mut signals = vec![SIGINT, SIGTERM];
    #[cfg(unix)]
    {
        signals.extend([SIGUSR1, SIGUSR2, SIGXCPU]);
        if !ignores_hang_up() {
            signals.push(SIGHUP);
        }
    }
    let flag = Arc::new(AtomicBool::new(false));
    for signal in signals {
        signal_hook::flag::register(signal, flag.clone())?;
    }
    Ok(flag)
}
