//! Results are never lost or half-finished, and a run that is stopped goes on.

#![cfg(unix)]

use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::{Place, contents, text};

const RUN: &str = "inspiral --nu 2e-3 --lmax 3 --check --format core --threads 2";

fn unbroken(place: &Place) -> std::collections::BTreeMap<String, Vec<u8>> {
    place.summary(&format!("{RUN} --out unbroken"));
    contents(&place.path("unbroken"))
}

/// Starts the run, and waits for a checkpoint whose first line `is_wanted`.
fn start(place: &Place, flags: &str, is_wanted: impl Fn(&str) -> bool) -> Child {
    let mut command = place.command(&format!("{RUN} --checkpoint-every 0 {flags}"));
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    while child.try_wait().unwrap().is_none() {
        let checkpoint = text(
            &std::fs::read(place.path("rwz-out/rwz-unfinished/checkpoint")).unwrap_or_default(),
        );
        if checkpoint.split_once('\n').is_some_and(|(head, run)| !run.is_empty() && is_wanted(head))
        {
            return child;
        }
        std::thread::sleep(Duration::from_millis(2));
    }
    panic!("the run ended too soon: {}", text(&child.wait_with_output().unwrap().stderr));
}

fn signal(child: &Child, name: &str) {
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -{name} {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
}

#[test]
fn a_run_that_is_interrupted_and_killed_ends_with_the_same_files() {
    let place = Place::new();
    let child = start(&place, "", |head| head.contains("fluxes.txt"));
    signal(&child, "STOP");
    place.assert_fails(&format!("{RUN} --force"), 2, &["in use by another run"]);
    signal(&child, "INT");
    signal(&child, "CONT");
    let stopped = child.wait_with_output().unwrap();
    assert!(stopped.status.code() == Some(1) && text(&stopped.stderr).contains("--resume"));
    assert!(
        std::fs::read_dir(place.path("rwz-out"))
            .unwrap()
            .map(|entry| entry.unwrap().file_name())
            .eq(["rwz-unfinished"])
    );
    place.assert_fails(RUN, 2, &["unfinished run", "--resume", "--force"]);
    place.assert_fails(&format!("{RUN} --resume --r0 6.9"), 2, &["r0 = 7.0", "6.9"]);

    // Killed during the second run of --check, with rubbish after the rows that it had saved.
    let mut child = start(&place, "--resume", |head| !head.contains("\"report\":null"));
    child.kill().unwrap();
    child.wait().unwrap();
    let fluxes = place.path("rwz-out/rwz-unfinished/fluxes.txt");
    std::fs::write(&fluxes, std::fs::read_to_string(&fluxes).unwrap() + "123 4.5e").unwrap();
    let summary = place.summary(&format!("{} --resume", RUN.replace("--threads 2", "--threads 3")));
    assert!(contents(&place.path("rwz-out")) == unbroken(&place));
    assert_eq!(place.summary(&format!("{RUN} --resume")), summary);
}

#[test]
fn a_run_that_fills_the_disk_goes_on_once_there_is_room() {
    let place = Place::new();
    // A limit on file size stands in for the disk.
    let limited = format!(
        "trap '' XFSZ; ulimit -f 220; exec '{}' {RUN} --checkpoint-every 0",
        env!("CARGO_BIN_EXE_rwz")
    );
    let output =
        Command::new("sh").current_dir(place.path("")).args(["-c", &limited]).output().unwrap();
    assert!(
        output.status.code() == Some(1) && text(&output.stderr).contains("cannot write"),
        "{}",
        text(&output.stderr)
    );
    assert!(!place.path("rwz-out/summary.json").exists());
    place.summary(&format!("{RUN} --resume"));
    assert!(contents(&place.path("rwz-out")) == unbroken(&place));
}

#[test]
fn results_are_replaced_only_by_force_and_other_files_never() {
    let (place, run) = (Place::new(), "circular --r0 6 --modes 2,2");
    place.summary(run);
    std::fs::write(place.path("rwz-out/notes.txt"), "mine").unwrap();
    let before = contents(&place.path("rwz-out"));
    place.assert_fails(run, 2, &["already holds results", "--force"]);
    place.assert_fails("circular --r0 7 --modes 2,2 --resume", 2, &["r0 = 6"]);
    place.assert_fails("circular --r0 2 --force", 2, &["r0 = 2"]);
    place.assert_fails("worldline rwz-out/trajectory.txt --force", 2, &["would be replaced"]);
    assert!(contents(&place.path("rwz-out")) == before);
    place.summary(&format!("{run} --force"));
    assert!(contents(&place.path("rwz-out")) == before);
    place.assert_fails(
        &format!("{run} --out rwz-out/notes.txt/below"),
        1,
        &["cannot create the folder"],
    );
}

#[test]
fn every_signal_of_a_terminal_or_a_batch_system_leaves_a_checkpoint() {
    let place = Place::new();
    let checkpoint =
        || std::fs::read(place.path("rwz-out/rwz-unfinished/checkpoint")).unwrap_or_default();
    for name in ["HUP", "USR1", "USR2", "XCPU", "TERM", "INT"] {
        // Only the signal can make this run save.
        let mut command =
            place.command("inspiral --nu 1e-5 --r0 6.2 --lmax 4 --dt-out 100 --force");
        // SAFETY: `signal` may be called between fork and exec.
        unsafe {
            // The tests themselves may run under nohup, which the run would inherit.
            command.pre_exec(|| {
                libc::signal(libc::SIGHUP, libc::SIG_DFL);
                Ok(())
            });
        }
        let child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        while !place.path("rwz-out/rwz-unfinished/h_l2_m2.txt").exists() && !watches_signals(&child)
        {
            std::thread::sleep(Duration::from_millis(5));
        }
        // GNU timeout sends its signal twice.
        signal(&child, name);
        signal(&child, name);
        let stopped = child.wait_with_output().unwrap();
        assert!(text(&stopped.stderr).contains("after saving a checkpoint"), "{name}");
        assert!(stopped.status.code() == Some(1) && checkpoint().len() > 10_000, "{name}");
        std::fs::remove_dir_all(place.path("rwz-out")).unwrap();
    }
}

/// Whether Linux says that the run has begun to watch for signals. SIGHUP is the last.
fn watches_signals(child: &Child) -> bool {
    let status =
        std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:"));
    mask.is_some_and(|mask| u64::from_str_radix(mask.trim(), 16).unwrap() & 1 == 1)
}

#[test]
fn a_run_under_nohup_outlives_its_terminal() {
    let place = Place::new();
    let script =
        format!("trap '' HUP; exec '{}' {RUN} --checkpoint-every 0", env!("CARGO_BIN_EXE_rwz"));
    let mut shell = Command::new("sh");
    shell
        .current_dir(place.path(""))
        .args(["-c", &script])
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    let mut child = shell.spawn().unwrap();
    while !place.path("rwz-out/rwz-unfinished/fluxes.txt").exists() {
        std::thread::sleep(Duration::from_millis(2));
    }
    signal(&child, "HUP");
    assert!(child.wait().unwrap().success());
}

#[test]
fn files_that_only_look_like_results_are_left_alone() {
    let (place, run) = (Place::new(), "circular --r0 6 --modes 2,2");
    let foreign = ["h_l2_m2-1.txt", "mp_Psi4_l2_m2_r100.00.asc", "h_l3_m3.txt", "tail.svg"];
    std::fs::create_dir_all(place.path("rwz-out/rwz-unfinished")).unwrap();
    let all = foreign.into_iter().chain(["rwz-unfinished/h_l2_m2-1.txt"]);
    let paths: Vec<_> = all.map(|name| place.path("rwz-out").join(name)).collect();
    paths.iter().for_each(|path| std::fs::write(path, "mine").unwrap());
    place.summary(run);
    place.summary(&format!("{run} --psi4 --force"));
    place.summary(&format!("{run} --force"));
    assert!(!place.path("rwz-out/psi4_l2_m2.txt").exists());
    place.assert_fails("circular --r0 6 --lmax 3 --force", 2, &["h_l3_m3.txt", "move it away"]);
    assert!(place.path("rwz-out/h_l2_m2.txt").exists());
    assert!(paths.iter().all(|path| std::fs::read(path).unwrap() == b"mine"));

    // Another program's summary is not ours to replace, or to take a list from.
    std::fs::write(place.path("rwz-out/summary.json"), r#"{"files": ["tail.svg"]}"#).unwrap();
    place.assert_fails("tail --l 2 --force", 2, &["summary.json", "move it away"]);
    assert!(paths.iter().all(|path| path.exists()));
}

#[test]
fn a_run_that_stopped_while_it_moved_its_files_up_is_resumed_or_replaced() {
    let (place, run) = (Place::new(), "circular --r0 6 --modes 2,2");
    place.summary(run);
    let whole = contents(&place.path("rwz-out"));
    for flag in ["--resume", "--force"] {
        let work = place.path("rwz-out/rwz-unfinished");
        std::fs::create_dir(&work).unwrap();
        for name in ["summary.json", "waveform.svg"] {
            std::fs::rename(place.path("rwz-out").join(name), work.join(name)).unwrap();
        }
        place.assert_fails(run, 2, &["unfinished run"]);
        place.summary(&format!("{run} {flag}"));
        assert!(contents(&place.path("rwz-out")) == whole, "{flag}");
    }
}

/// `flock` does not reach from one machine to another on every file system.
#[test]
fn a_run_on_another_machine_keeps_the_folder_until_it_falls_silent() {
    let (place, run) = (Place::new(), "circular --r0 6 --modes 2,2 --force");
    std::fs::create_dir_all(place.path("rwz-out/rwz-unfinished")).unwrap();
    let beat = |count: u32| {
        let record = format!("another-node\n1\n1\n{count}\n");
        std::fs::write(place.path("rwz-out/rwz-unfinished/owner-1"), record).unwrap();
    };
    beat(0);
    std::thread::scope(|scope| {
        let refused = scope.spawn(|| place.assert_fails(run, 2, &["in use by another run"]));
        for count in (1..).take_while(|_| !refused.is_finished()) {
            beat(count);
            std::thread::sleep(Duration::from_millis(100));
        }
    });
    place.summary(run);
    assert!(!place.path("rwz-out/rwz-unfinished").exists());
}

#[test]
fn a_suspended_run_that_has_lost_its_folder_writes_no_more() {
    let place = Place::new();
    let child = start(&place, "", |head| head.contains("fluxes.txt"));
    signal(&child, "STOP");
    std::fs::write(place.path("rwz-out/rwz-unfinished/owner-2"), "another-node\n1\n1\n").unwrap();
    signal(&child, "CONT");
    let stopped = child.wait_with_output().unwrap();
    assert!(stopped.status.code() == Some(1) && text(&stopped.stderr).contains("taken over"));
    assert!(!place.path("rwz-out/summary.json").exists());
}
