use std::collections::BTreeSet;

use crate::reference::{assert_near, assert_relative, row};
use crate::{Place, contents, number, text};

#[test]
fn an_inspiral_leaves_its_files_with_the_same_bits_on_any_threads() {
    let place = Place::new();
    let arguments =
        "inspiral --nu 1e-2 --lmax 4 --observer 500 --format sxs,multipole,core --inclination 0.5";
    let summary = place.summary(&format!("{arguments} --threads 1"));
    let people = place.run(&format!("{arguments} --threads 5 --out other/folder"));
    assert!(text(&people.stdout).contains("586.988"));
    let files = contents(&place.path("rwz-out"));
    assert!(files == contents(&place.path("other/folder")));
    assert_eq!(
        summary,
        serde_json::from_slice::<serde_json::Value>(&files["summary.json"]).unwrap()
    );
    assert!(
        files.keys().eq(summary["files"]
            .as_array()
            .unwrap()
            .iter()
            .map(|name| name.as_str().unwrap()))
    );
    for (name, bytes) in &files {
        for convention in
            ["Sign: ", "Normalisation: ", "Time origin: ", "Negative m: ", "nonlinear memory"]
        {
            assert!(text(bytes).contains(convention), "{name} lacks {convention}");
        }
    }
    for name in [
        "h_l4_m0.txt",
        "h_l2_m2_rstar500.txt",
        "waveform.svg",
        "orbit.svg",
        "rhOverM_rwz.h5",
        "Rpsi4_l2_m2_rInf.txt",
    ] {
        assert!(files.contains_key(name), "{name}");
    }

    let strain = place.table("rwz-out/h_l2_m2.txt");
    assert!(strain.iter().map(|row| row[0]).eq((0..=836).map(f64::from)));
    assert_near(strain[600][1], row("inspiral_nu1e-2", &[2.0, 2.0, 600.0])[0], 1e-8);
    let energy: f64 = place.table("rwz-out/fluxes.txt").iter().map(|row| row[1]).sum();
    assert_relative(energy, number(&summary["energy"]), 3e-4);
    let fluxes = place.table("rwz-out/fluxes.txt");
    let sum = |column: usize| fluxes.iter().map(|row| row[column]).sum::<f64>();
    assert_relative(sum(2), number(&summary["angular_momentum"]), 1e-3);
    // Before u = 0 the recoil is −F/iΩ.
    let (start, omega) = (&fluxes[0], 7f64.powf(-1.5));
    let kick = (sum(3) + start[4] / omega).hypot(sum(4) - start[3] / omega);
    assert_relative(kick, number(&summary["kick_end"]), 5e-3);
    let trajectory = place.table("rwz-out/trajectory.txt");
    assert_eq!((trajectory[0][0], &trajectory[1200][..3]), (-600.0, &[0.0, 7.0, 0.0][..]));
    let (own, theirs) =
        (place.table("rwz-out/psi4_l3_m3.txt"), place.table("rwz-out/mp_Psi4_l3_m-3_r1.00.asc"));
    assert_eq!(theirs[500], [500.0, -0.01 * own[500][1], 0.01 * own[500][2]]);

    // CoRe's columns 3 to 5 are the frequency, the amplitude and the continuous phase.
    let (core, dominant) = (place.table("rwz-out/Rh_l2_m2_rInf.txt"), &summary["modes"][2]);
    let peak = &core[number(&dominant["peak_time"]).round() as usize];
    assert_relative(peak[3], number(&dominant["peak_frequency"]), 2e-2);
    assert_relative(peak[4], 0.01 * number(&dominant["peak_amplitude"]), 1e-3);
    assert_near(peak[1], peak[4] * peak[5].cos(), 1e-14);
    assert_near(peak[2], -peak[4] * peak[5].sin(), 1e-14);
    assert!(peak[5] > 60.0 && peak[6] == peak[0]);
    assert!(text(&files["rhOverM_rwz.h5"]).contains("VersionHist.ver"));

    // A second run replaces all of these, and so leaves none behind.
    place.summary("tail --l 2 --t-end 20 --force");
    assert!(
        contents(&place.path("rwz-out"))
            .keys()
            .all(|name| name.starts_with("tail") || name == "summary.json" || name == "run.html")
    );
}

#[test]
fn summaries_keep_their_released_keys() {
    let (place, mut keys) = (Place::new(), BTreeSet::new());
    place.summary("circular --r0 6 --modes 2,2 --out source");
    place.summary("geodesic --lso-plunge --r0 5 --modes 2,2 --out plunge");
    std::fs::write(place.path("well.txt"), "-30 -0.1\n-28 -0.1\n").unwrap();
    let runs = [
        "inspiral --nu 0.1 --lmax 2 --flux 22pn",
        "circular --r0 6 --lmax 2",
        "eccentric --p 8 --e 0.1 --lmax 2",
        "geodesic --energy 1 --angular-momentum -4.5 --r0 20 --modes 2,2",
        "worldline source/trajectory.txt --lmax 2",
        "worldline plunge/trajectory.txt --lmax 2",
        "inspiral --nu 0.1 --energy 1 --angular-momentum 3 --r0 20 --modes 2,2 --t-end 600",
        "tail --l 2",
        "tail --l 2 --potential well.txt --t-end 20",
    ];
    for arguments in runs {
        let summary = place.summary(&format!("{arguments} --check --force"));
        for (prefix, object) in
            [("", &summary), ("modes.", &summary["modes"][0]), ("settings.", &summary["settings"])]
        {
            for (key, value) in object
                .as_object()
                .into_iter()
                .flatten()
                .filter(|(key, _)| *key == "strain_error" || !key.ends_with("_error"))
            {
                keys.insert(format!(
                    "{} {prefix}{key}",
                    summary["settings"]["command"].as_str().unwrap()
                ));
                assert!(
                    !value.is_f64()
                        || prefix == "settings."
                        || key == "strain_error"
                        || number(&object[format!("{key}_error")]) >= 0.0,
                    "{key}"
                );
            }
        }
        let help =
            text(&place.run(&format!("{} --help", arguments.split(' ').next().unwrap())).stdout);
        let flags =
            help.lines().filter_map(|line| line.strip_prefix("      --")?.split(' ').next());
        keys.extend(
            flags.map(|flag| {
                format!("{} --{flag}", summary["settings"]["command"].as_str().unwrap())
            }),
        );
    }
    let released = include_str!("../data/interface.txt")
        .lines()
        .filter_map(|line| line.split_once(": ").filter(|_| !line.starts_with('#')));
    let released: BTreeSet<String> = released
        .flat_map(|(command, names)| names.split(' ').map(move |name| format!("{command} {name}")))
        .collect();
    assert_eq!(
        released.difference(&keys).collect::<Vec<_>>(),
        [""; 0],
        "these were released, and must stay"
    );
    assert_eq!(
        keys.difference(&released).collect::<Vec<_>>(),
        [""; 0],
        "add these to tests/data/interface.txt"
    );
}

#[test]
fn a_tail_prints_32_digits_in_double_double_and_no_index_of_noise_in_doubles() {
    let place = Place::new();
    assert_near(
        number(&place.summary("tail --l 4 --precision dd --backend auto")["power_observer"]),
        -11.0,
        0.15,
    );
    let rows = std::fs::read_to_string(place.path("rwz-out/tail_rstar10.txt")).unwrap();
    let psi = rows.lines().last().unwrap().split(' ').nth(1).unwrap();
    assert!(psi.starts_with("-1.02") && psi.ends_with("e-27") && psi.len() == 38, "{psi}");
    let summary = place.summary("tail --l 4 --force");
    assert!(
        summary["power_observer"].is_null()
            && summary["warnings"].to_string().contains("--precision dd")
    );
    assert!(place.table("rwz-out/tail_rstar10.txt")[2000][4].is_nan());
}

#[test]
fn physical_units_scale_the_polarisations() {
    let place = Place::new();
    place.summary(
        "circular --r0 10 --modes 2,2 --mass 1e6 --nu 1e-5 --distance 100 --backend portable",
    );
    let (rows, exact) =
        (place.table("rwz-out/polarisations.txt"), row("circular_amplitudes", &[10.0, 2.0, 2.0]));
    let scale = 10.0 * 1476.625 / 3.085_677_58e24 * (5.0 / (4.0 * std::f64::consts::PI)).sqrt();
    assert_relative(rows[1][0], 4.925_491, 1e-6);
    assert_relative(rows[0][1], scale * exact[0], 1e-6);
    assert_relative(rows[0][2], -scale * exact[1], 1e-6);
}

#[test]
fn bad_input_is_refused_before_anything_is_written() {
    let place = Place::new();
    let cases: [(&str, &[&str]); 25] = [
        ("inspiral", &["--nu"]),
        ("inspiral --nu -1e-3", &["nu = -0.001", "above 0"]),
        ("inspiral --nu nan", &["NaN"]),
        ("inspiral --nu 1e-3 --p 6.5 --e 0.5", &["p = 6.5", "6 + 2e = 7"]),
        ("inspiral --nu 1e-3 --p 9 --e 1", &["e = 1", "0 <= e < 1"]),
        ("inspiral --nu 1e-3 --p 9 --e 0.5 --energy 1", &["energy = 1", "one of these"]),
        ("inspiral --nu 1e-3 --p 9", &["p = 9", "--p and --e"]),
        ("inspiral --nu 1e-3 --energy 0.97 --angular-momentum 3.8", &["r0 = 300", "must be from"]),
        ("inspiral --nu 1e-7 --energy 1 --angular-momentum 5", &["takes about", "limit"]),
        ("inspiral --nu 1e-3 --r0 5", &["r0 = 5", "above 6"]),
        ("inspiral --nu 1e-3 --modes 2,3", &["m = 3"]),
        ("inspiral --nu 1e-3 --courant 2", &["unstable"]),
        ("inspiral --nu 1e-12 --r0 50", &["takes about", "limit"]),
        ("inspiral --nu 1e-3 --spacing 1e-9", &["points", "limit"]),
        ("inspiral --nu 1e-3 --spacing 4e-5", &["updates", "limit"]),
        ("inspiral --nu 1e-3 --lmax 1000", &["l = 1000", "32"]),
        ("inspiral --nu 1e-3 --dt-out 0", &["dt_out = 0", "0.01"]),
        ("inspiral --nu 1e-3 --threads 0", &["threads = 0"]),
        ("inspiral --nu 1e-3 --inclination 45", &["radians"]),
        ("circular --r0 80 --preset paper", &["does not fit between the layers"]),
        ("circular --r0 10 --mass 10", &["--distance", "--nu"]),
        ("geodesic --energy 1 --angular-momentum 4 --r0 40", &["separatrix", "r = 4,"]),
        ("inspiral --nu 1e-2 --r0 6.05", &["r0 = 6.05", "too near", "Raise r0 to 6.53"]),
        ("eccentric --p 7 --e 0.6", &["separatrix", "geodesic"]),
        ("worldline missing.txt", &["missing.txt"]),
    ];
    for (arguments, phrases) in cases {
        place.assert_fails(arguments, 2, phrases);
        assert!(!place.path("rwz-out").exists(), "{arguments}");
    }
}

#[test]
fn a_sample_of_the_paper_is_reproduced() {
    let place = Place::new();
    let summary = place.summary("reproduce --quick");
    let figure = |name: &str| number(&summary[name]);
    assert!(figure("worst_mode_error") < 1e-4 && figure("extrapolation_phase_error_k5") < 1e-6);
    for (r0, error) in [(7.0, -0.0022), (4.2, -0.044), (3.3, -0.108)] {
        assert_relative(figure(&format!("flux_5pn_error_r{r0}")), error, 0.025);
    }
    assert_near(figure("kick_end_l7_nu1e-2"), row("recoil", &[0.01, 7.0, 7.0])[0], 3e-5);
    assert_near(figure("kick_max_l8_nu1e-2"), row("recoil", &[0.01, 7.0, 8.0])[1], 3e-5);
    assert_near(figure("order_circular"), 4.0, 0.2);
    assert_near(figure("order_inspiral"), 4.0, 0.2);
    let page = std::fs::read_to_string(place.path("rwz-out/reproduce.html")).unwrap();
    assert!(page.matches("<svg").count() >= 14 && !page.contains("NaN") && !page.contains("src="));
}

/// Each `rwz` command in the docs must get as far as starting its run.
#[test]
fn the_commands_in_the_docs_are_accepted() {
    let (place, root) = (Place::new(), std::path::Path::new(env!("CARGO_MANIFEST_DIR")));
    place.summary("circular --r0 6 --modes 2,2 --out source");
    std::fs::copy(place.path("source/trajectory.txt"), place.path("orbit.txt")).unwrap();
    std::fs::write(place.path("bump.txt"), "40 0.01\n42 0.01\n").unwrap();
    // The folder is checked last, after all of the input.
    std::fs::write(place.path("rwz-out"), "").unwrap();
    let pages = std::fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain([root.join("README.md")]);
    let mut count = 0;
    // The Python tests run the tutorial's commands to their end.
    let pages = pages.filter(|page| !page.ends_with("tutorial.md"));
    for page in pages.filter(|page| page.extension().is_some_and(|extension| extension == "md")) {
        for line in std::fs::read_to_string(page).unwrap().lines() {
            if let Some(command) = line
                .strip_prefix("rwz ")
                .or(line.strip_prefix("cargo run --release -- "))
                .filter(|rest| rest.contains("--") || *rest == "reproduce")
            {
                place.assert_fails(
                    command.split('#').next().unwrap(),
                    1,
                    &["cannot create the folder"],
                );
                count += 1;
            }
        }
    }
    assert!(count >= 15, "{count}");
}

#[test]
fn the_command_and_the_library_find_the_same_strain_error() {
    let summary = Place::new().summary("inspiral --nu 0.03 --r0 8 --modes 3,1 --check");
    let mut options = rwz::study::Options::default();
    options.modes = vec![rwz::Mode::new(3, 1).unwrap()];
    let orbit = rwz::Orbit::inspiral(rwz::Eob::new(0.03, rwz::Flux::Pn5).unwrap(), 8.0).unwrap();
    let study = rwz::study::Study::orbit(orbit, &options).unwrap();
    let error = study.run_checked::<f64, f64>(|_| {}).unwrap().modes[0].1.get("strain_error");
    assert_eq!(Some(number(&summary["modes"][0]["strain_error"])), error);
    assert!(error > Some(0.0));
}

#[test]
fn an_eccentric_inspiral_has_all_that_an_inspiral_has() {
    let place = Place::new();
    let summary = place.summary(
        "inspiral --nu 2e-2 --p 7.6 --e 0.4 --lmax 3 --flux 22pn --observer 100 --check --format core",
    );
    assert!(summary["passages"].as_u64().is_some_and(|count| count > 0));
    for key in ["kick_end", "energy_imbalance", "angular_momentum_imbalance"] {
        assert!(
            number(&summary[format!("{key}_error")]) < 0.1 * number(&summary[key]).abs(),
            "{key}"
        );
    }
    assert!(number(&summary["modes"][2]["strain_error"]) < 1e-7);
    assert!(place.path("rwz-out/h_l2_m2_rstar100.txt").exists());
    let output = place
        .run("inspiral --nu 1e-2 --energy 1.2 --angular-momentum 8 --r0 40 --modes 2,2 --force");
    assert!(output.status.success() && text(&output.stderr).contains("the particle scatters"));
}

#[test]
fn the_rwzhyp_format_has_the_papers_master_function_and_dynamics() {
    let place = Place::new();
    place.summary("inspiral --nu 1e-2 --modes 2,2 2,1 --format rwzhyp");
    let (strain, odd) =
        (place.table("rwz-out/h_l2_m1.txt"), place.table("rwz-out/Psi_l2_m1_scri.dat"));
    assert_eq!(odd[600][..2], [600.0; 2]);
    assert_near(odd[600][2] * 24f64.sqrt(), strain[600][2], 1e-15);
    assert_near(odd[600][3] * 24f64.sqrt(), -strain[600][1], 1e-15);
    let read = |name: &str| std::fs::read_to_string(place.path("rwz-out").join(name)).unwrap();
    assert!(
        read("rwz.par").starts_with("nu = 0.01\n")
            && read("rwz.par").lines().all(|line| line.contains(" = "))
    );
    for name in ["trajectory.dat", "energy.dat"] {
        assert_eq!(read(name).matches('#').count(), 1);
    }
    let first = &place.table("rwz-out/trajectory.dat")[0];
    assert!(first.len() == 10 && first[0] == 0.0 && first[7] < 0.0);
    assert_near(first[2], 7.0, 1e-12);
    assert_near(first[3], 3.5, 1e-12);
    assert_near(first[5], 7f64.powf(-1.5), 1e-5);
    assert_near(first[6], first[9] * (5.0 / 7.0) / place.table("rwz-out/energy.dat")[0][3], 1e-15);
}

#[test]
fn the_page_shows_a_users_text_as_text() {
    let place = Place::new();
    let rows = (-700..100).map(|t| format!("{t},6,{},1\n", f64::from(t) / 6f64.powf(1.5)));
    std::fs::write(
        place.path("orbit.csv"),
        "t,r,phi,<script>x&y\n".to_owned() + &rows.collect::<String>(),
    )
    .unwrap();
    place.summary("worldline orbit.csv --modes 2,2");
    let page = std::fs::read_to_string(place.path("rwz-out/run.html")).unwrap();
    assert!(page.contains("&lt;script&gt;x&amp;y") && !page.contains("<script"));
    assert!(
        page.matches("<svg").count() == 2
            && page.contains("force_ratio")
            && page.contains("spacing")
    );
}

#[test]
fn help_has_an_example_and_a_default_for_each_option_and_the_shell_completes_them() {
    let place = Place::new();
    for command in ["inspiral", "circular", "eccentric", "geodesic", "worldline", "tail"] {
        let help = crate::text(&place.run(&format!("{command} --help")).stdout);
        assert!(help.contains(&format!("\n  rwz {command} ")));
        let (usual, scheme) = help.split_once("rarely needed").unwrap();
        assert!(usual.contains("--out") && scheme.contains("--courant"));
        assert_eq!(scheme.matches("[default: ").count(), scheme.matches(" <").count());
    }
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = crate::text(&place.run(&format!("completions {shell}")).stdout);
        assert!(script.contains("lso-plunge") && script.contains("spin"));
    }
}
