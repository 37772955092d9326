//! The names of a run's files, and which of them a run has written.

use serde_json::Value;

use crate::{Mode, Observer};

pub const SUMMARY: &str = "summary.json";
pub const CHECKPOINT: &str = "checkpoint";
pub const SXS: &str = "rhOverM_rwz.h5";
pub const PAGE: &str = "run.html";
pub const RWZHYP: [&str; 3] = ["rwz.par", "trajectory.dat", "energy.dat"];
pub const REPRODUCTION: &str = "reproduce.html";

/// A mode's file at null infinity or at a finite radius. `quantity` is `h` or `psi4`.
pub fn mode_file(quantity: &str, mode: Mode, observer: Observer) -> String {
    let (l, m) = (mode.l(), mode.m());
    match observer {
        Observer::At(rstar) => format!("{quantity}_l{l}_m{m}_rstar{rstar}.txt"),
        _ => format!("{quantity}_l{l}_m{m}.txt"),
    }
}

/// The strain of the second run of `--check`, which is kept only until the two are compared.
pub fn finer_file(mode: Mode) -> String {
    mode_file("finer", mode, Observer::Scri)
}

pub fn tail_file(observer: Observer) -> String {
    match observer {
        Observer::At(rstar) => format!("tail_rstar{rstar}.txt"),
        Observer::Horizon => "tail_horizon.txt".into(),
        _ => "tail_scri.txt".into(),
    }
}

pub fn multipole_file(l: u32, m: i32) -> String {
    format!("mp_Psi4_l{l}_m{m}_r1.00.asc")
}

pub fn core_file(quantity: &str, mode: Mode) -> String {
    format!("R{quantity}_l{}_m{}_rInf.txt", mode.l(), mode.m())
}

pub fn rwzhyp_file(mode: Mode) -> String {
    format!("Psi_l{}_m{}_scri.dat", mode.l(), mode.m())
}

/// Whether these settings ask for the waves in another program's `format`.
pub fn wants(settings: &Value, format: &str) -> bool {
    settings["format"].as_array().is_some_and(|all| all.contains(&format.into()))
}

pub fn has_psi4(settings: &Value) -> bool {
    settings["psi4"] == true || wants(settings, "multipole") || wants(settings, "core")
}

/// The observers at finite radii.
pub fn observers_of(settings: &Value) -> impl Iterator<Item = Observer> {
    let radii = settings["observers"].as_array().into_iter().flatten().filter_map(Value::as_f64);
    radii.map(Observer::At)
}

pub fn modes_of(settings: &Value) -> Vec<Mode> {
    serde_json::from_value(settings["modes"].clone()).unwrap_or_default()
}

/// The files that a run with these settings leaves, in order.
pub fn results_of(settings: &Value) -> Vec<String> {
    let observers: Vec<Observer> = observers_of(settings).chain([Observer::Scri]).collect();
    let mut names = vec![SUMMARY.to_owned(), PAGE.to_owned()];
    if settings["command"] == "tail" {
        names.extend(observers.iter().map(|&observer| tail_file(observer)));
        names.extend([tail_file(Observer::Horizon), "tail.svg".into()]);
        names.sort();
        return names;
    }
    let wants = |format: &str| wants(settings, format);
    names.extend(["fluxes.txt", "trajectory.txt", "waveform.svg", "orbit.svg"].map(String::from));
    if ["inclination", "azimuth", "mass"].iter().any(|key| !settings[key].is_null()) {
        names.push("polarisations.txt".into());
    }
    if wants("sxs") {
        names.push(SXS.into());
    }
    for mode in modes_of(settings) {
        for &observer in &observers {
            names.push(mode_file("h", mode, observer));
            if has_psi4(settings) {
                names.push(mode_file("psi4", mode, observer));
            }
        }
        if wants("multipole") {
            names.extend([1, -1].map(|sign| multipole_file(mode.l(), sign * mode.m() as i32)));
        }
        if wants("rwzhyp") {
            names.extend(RWZHYP.map(String::from));
            names.push(rwzhyp_file(mode));
        }
        if wants("core") {
            names.extend([core_file("h", mode), core_file("psi4", mode)]);
        }
    }
    names.sort();
    names.dedup();
    names
}

/// Those, and the files that it needs only while it runs.
pub fn working_files_of(settings: &Value) -> Vec<String> {
    let mut names = results_of(settings);
    names.extend(modes_of(settings).into_iter().map(finer_file));
    names
}

/// The files that the run with this summary wrote, or `None` if it is no summary of rwz's.
pub fn listed_in(summary: &Value) -> Option<Vec<String>> {
    let is_reproduction = summary.get("worst_mode_error").is_some();
    let is_run = summary["settings"]["command"].is_string() && summary["conventions"].is_array();
    if !is_run && !is_reproduction {
        return None;
    }
    if let Some(listed) = summary["files"].as_array() {
        // A name that leads out of the folder cannot be one of ours.
        let is_plain = |name: &&str| !name.contains(['/', '\\', ':']) && !name.starts_with('.');
        return Some(
            listed.iter().filter_map(Value::as_str).filter(is_plain).map(String::from).collect(),
        );
    }
    // Release 0.1.0 kept no list, and wrote no page.
    Some(if is_run {
        results_of(&summary["settings"]).into_iter().filter(|name| name != PAGE).collect()
    } else {
        vec![REPRODUCTION.into(), SUMMARY.into()]
    })
}

/// The hole of the run with these settings.
pub fn hole_of(settings: &Value) -> crate::Hole {
    settings["spin"].as_f64().and_then(|spin| crate::Hole::spinning(spin).ok()).unwrap_or_default()
}
