//! Results are never lost or half-finished, and a run that is stopped goes on.

#![cfg(unix)]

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
    let summary = place.summary(&format!("{RUN} --resume"));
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
