//! What a release has stored opens in every later one.

use std::path::Path;

use crate::reference::{assert_near, assert_relative, row};
use crate::{Place, contents, number};

fn data() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data"))
}

#[test]
fn an_unfinished_folder_of_version_1_resumes() {
    let (place, stored) = (Place::new(), contents(&data().join("unfinished-v1")));
    let work = place.path("rwz-out/rwz-unfinished");
    std::fs::create_dir_all(&work).unwrap();
    stored.iter().for_each(|(name, bytes)| std::fs::write(work.join(name), bytes).unwrap());
    let summary = place.summary("tail --l 2 --precision dd --dt-out 200 --resume");
    assert_near(number(&summary["power_observer"]), -7.0, 0.02);
    assert_relative(number(&summary["psi_observer"]), -1.673e-17, 1e-2);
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
