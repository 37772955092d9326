//! What a release has stored opens in every later one.

use std::collections::BTreeMap;
use std::path::Path;

use crate::reference::{assert_near, assert_relative, row};
use crate::{Place, contents, number};

fn data() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data"))
}

/// A place whose `rwz-out` holds a stored unfinished run. The fixtures leave out `trajectory.txt`,
/// which is long and has been written whole, so a stand-in of its length takes its place.
fn unfinished(name: &str) -> (Place, BTreeMap<String, Vec<u8>>) {
    let (place, stored) = (Place::new(), contents(&data().join(name)));
    let work = place.path("rwz-out/rwz-unfinished");
    std::fs::create_dir_all(&work).unwrap();
    stored.iter().for_each(|(name, bytes)| std::fs::write(work.join(name), bytes).unwrap());
    let head = stored["checkpoint"].split(|&byte| byte == b'\n').next().unwrap();
    let head: serde_json::Value = serde_json::from_slice(head).unwrap();
    if let Some(length) = head["lengths"]["trajectory.txt"].as_u64() {
        let stand_in = "0 7 0 9 0 4\n".to_owned() + &"#".repeat(length as usize - 12);
        std::fs::write(work.join("trajectory.txt"), stand_in).unwrap();
    }
    (place, stored)
}

#[test]
fn an_unfinished_inspiral_of_version_1_resumes_on_other_threads() {
    let (place, stored) = unfinished("unfinished-inspiral-v1");
    let run = "inspiral --nu 1e-3 --lmax 2 --dt-out 100";
    let resumed = place.summary(&format!("{run} --resume --threads 2"));
    let unbroken = place.summary(&format!("{run} --out unbroken"));
    for key in ["energy", "kick_end", "t_lr"] {
        assert_relative(number(&resumed[key]), number(&unbroken[key]), 1e-6);
    }
    assert!(contents(&place.path("rwz-out"))["h_l2_m2.txt"].starts_with(&stored["h_l2_m2.txt"]));
    let [resumed, unbroken] =
        ["rwz-out", "unbroken"].map(|out| place.table(&format!("{out}/h_l2_m2.txt")));
    assert_eq!(resumed.len(), 46);
    for (a, b) in resumed.iter().flatten().zip(unbroken.iter().flatten()) {
        assert_near(*a, *b, 1e-8);
    }
}

#[test]
fn an_unfinished_check_of_version_1_resumes() {
    let (place, _) = unfinished("unfinished-check-v1");
    let summary = place.summary("eccentric --p 10 --e 0.5 --modes 2,2 --dt-out 5 --check --resume");
    assert_relative(
        number(&summary["edot_inf"]),
        row("eccentric_fluxes", &[10.0, 0.5, 2.0, 2.0])[0],
        1e-8,
    );
    assert!((1e-12..1e-7).contains(&number(&summary["modes"][0]["strain_error"])));
}

#[test]
fn an_unfinished_eccentric_inspiral_of_version_2_resumes() {
    let (place, stored) = unfinished("unfinished-v2");
    let run = "inspiral --nu 1e-3 --p 7.4 --e 0.5 --lmax 2 --dt-out 100 --precision dd";
    let resumed = place.summary(&format!("{run} --resume"));
    let unbroken = place.summary(&format!("{run} --out unbroken"));
    for key in ["energy", "kick_end", "energy_imbalance"] {
        assert_relative(number(&resumed[key]), number(&unbroken[key]), 1e-8);
    }
    assert!(contents(&place.path("rwz-out"))["h_l2_m2.txt"].starts_with(&stored["h_l2_m2.txt"]));
}

/// Its summary has no list of files.
#[test]
fn force_replaces_a_folder_of_version_1_and_nothing_else() {
    let place = Place::new();
    std::fs::create_dir(place.path("rwz-out")).unwrap();
    std::fs::copy(data().join("summary-v1.json"), place.path("rwz-out/summary.json")).unwrap();
    let theirs = "Rh_l2_m2_rInf.txt Rpsi4_l2_m2_rInf.txt fluxes.txt h_l2_m2.txt h_l2_m2_rstar50.5.txt \
                  mp_Psi4_l2_m-2_r1.00.asc mp_Psi4_l2_m2_r1.00.asc orbit.svg polarisations.txt \
                  psi4_l2_m2.txt psi4_l2_m2_rstar50.5.txt trajectory.txt waveform.svg";
    let mine = ["h_l2_m2-1.txt", "h_l2_m2_rstar50.txt", "mp_Psi4_l2_m2_r100.00.asc"];
    for name in theirs.split(' ').chain(mine) {
        std::fs::write(place.path("rwz-out").join(name), "").unwrap();
    }
    place.summary("tail --l 2 --t-end 20 --force");
    let left = contents(&place.path("rwz-out"));
    assert!(
        left.keys()
            .filter(|name| !name.starts_with("tail")
                && !["summary.json", "run.html"].contains(&name.as_str()))
            .eq(mine)
    );
}

#[test]
fn an_unfinished_folder_of_version_1_resumes() {
    let (place, stored) = unfinished("unfinished-v1");
    let summary = place.summary("tail --l 2 --precision dd --dt-out 200 --resume");
    assert_near(number(&summary["power_observer"]), -7.0, 0.02);
    assert_relative(number(&summary["psi_observer"]), -1.673e-17, 3e-3);
    let finished = contents(&place.path("rwz-out"));
    assert!(finished["tail_scri.txt"].starts_with(&stored["tail_scri.txt"]));
    assert_eq!(place.table("rwz-out/tail_scri.txt").len(), 11);
}

/// The file has every sixteenth row of the circular orbit at r = 10.
#[test]
fn a_trajectory_of_version_1_is_a_worldline() {
    let place = Place::new();
    std::fs::copy(data().join("trajectory-v1.txt"), place.path("orbit.txt")).unwrap();
    place.summary("worldline orbit.txt --modes 2,2");
    let exact = row("circular_fluxes", &[10.0, 2.0, 2.0])[0];
    assert_relative(place.table("rwz-out/fluxes.txt")[0][1], exact, 1e-7);
}
