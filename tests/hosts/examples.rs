//! Every example is compiled and run, and its numbers are checked.

use std::collections::HashMap;
use std::path::Path;

use crate::reference::{assert_near, assert_relative, row, rows};
use crate::{
    ROOT, WARNINGS, c_compiler, compile, compile_with, flags, prefix, results, run, scratch, tool,
};

/// The results of a program that AddressSanitizer, with its leak check, also finds clean.
fn sanitised(source: &str, packages: &str) -> HashMap<String, f64> {
    let program = compile_with(
        c_compiler(),
        source,
        packages,
        &["-fsanitize=address,undefined", "-fno-sanitize-recover=all"],
    );
    results(&run(&mut tool(program)))
}

fn fortran(source: &str, standard: &str) -> HashMap<String, f64> {
    let folder = scratch(&source.replace(['/', '.'], "-"));
    std::fs::create_dir_all(&folder).unwrap();
    let mut compiler = tool("gfortran");
    // To a pedantic compiler, FORTRAN 77 itself is obsolescent.
    compiler
        .args(WARNINGS.iter().filter(|&&flag| flag != "-pedantic" || standard != "-std=legacy"))
        .args([
            standard,
            "-O1",
            "-fcheck=all",
            "-fsanitize=address",
            "-ffpe-trap=invalid,zero,overflow",
            "-J",
        ])
        .arg(&folder);
    // No program uses every constant of the include file.
    compiler.args(source.ends_with(".f").then_some("-Wno-unused-parameter"));
    compiler.args(source.ends_with("90").then(|| prefix().join("include/rwz.f90")));
    run(compiler.args([source, "-o"]).arg(folder.join("program")).args(flags("rwz")));
    results(&run(tool(folder.join("program")).current_dir(&folder)))
}

fn assert_circular(results: &HashMap<String, f64>) {
    assert_relative(results["edot_inf"], row("circular_fluxes", &[10.0, 2.0, 2.0])[0], 1e-8);
}

fn assert_inspiral(results: &HashMap<String, f64>, times: &[f64], tolerance: f64) {
    for &u in times {
        assert_near(
            results[&format!("h22_re_{u}")],
            row("inspiral_nu1e-2", &[2.0, 2.0, u])[0],
            tolerance,
        );
    }
}

#[test]
fn c_circular() {
    let results = sanitised("c_examples/circular.c", "rwz");
    assert_circular(&results);
    assert_relative(results["edot_hor"], row("circular_fluxes", &[10.0, 2.0, 2.0])[1], 1e-8);
}

#[test]
fn c_inspiral_equals_the_rust_study() {
    let results = sanitised("c_examples/inspiral.c", "rwz");
    assert_inspiral(&results, &[0.0, 300.0, 600.0, 800.0], 1e-8);
    let mut options = rwz::study::Options::default();
    options.modes = rwz::Mode::up_to(3).unwrap().collect();
    let orbit = rwz::Orbit::inspiral(rwz::Eob::new(0.01, rwz::Flux::Pn5).unwrap(), 7.0).unwrap();
    let report = rwz::study::Study::orbit(orbit, &options).unwrap().run::<f64>(|_| {}).unwrap();
    assert_near(results["kick_max"], report.totals.get("kick_max").unwrap(), 1e-6);
    assert_near(results["peak_amplitude"], report.modes[2].1.get("peak_amplitude").unwrap(), 1e-5);
}

#[test]
fn c_own_integrator_with_gsl() {
    assert_inspiral(&sanitised("c_examples/own_integrator.c", "rwz gsl"), &[550.0, 600.0], 1e-7);
}

#[test]
fn c_matter() {
    assert_near(sanitised("c_examples/matter.c", "rwz")["psi"], 1.0, 1e-5);
}

#[test]
fn c_tail() {
    let results = sanitised("c_examples/tail.c", "rwz");
    assert_near(results["power_scri"], -5.0, 0.1);
    assert_near(results["power_observer"], -9.0, 0.15);
}

#[test]
fn threads_and_ranks_give_the_same_bits() {
    let openmp = compile_with(
        c_compiler(),
        "c_examples/openmp.c",
        "rwz",
        &["-fopenmp", "-fsanitize=address"],
    );
    let mpi = compile_with(tool("mpicc"), "c_examples/mpi.c", "rwz", &["-fsanitize=address"]);
    let mut outputs = Vec::new();
    for count in ["1", "2"] {
        outputs.push(run(tool(&openmp).env("OMP_NUM_THREADS", count)));
        let mut ranks = tool("mpirun");
        ranks.env("OMPI_ALLOW_RUN_AS_ROOT", "1").env("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1");
        // Open MPI itself leaks. The ranks talk through shared memory alone.
        ranks
            .env("ASAN_OPTIONS", "detect_leaks=0")
            .env("OMPI_MCA_btl", "self,vader")
            .env("OMPI_MCA_pml", "ob1");
        outputs.push(run(ranks.args(["--oversubscribe", "-n", count]).arg(&mpi)));
    }
    assert!(outputs.iter().all(|output| *output == outputs[0]), "{outputs:?}");
    let exact = rows("circular_fluxes", &[7.9456])
        .iter()
        .filter(|row| row[0] <= 4.0)
        .map(|row| row[2])
        .sum();
    assert_relative(results(&outputs[0])["edot_inf"], exact, 1e-8);
}

/// AddressSanitizer sees only the host's side. Valgrind also watches the library's own accesses.
#[test]
fn the_library_is_clean_under_valgrind() {
    for source in ["c_examples/matter.c", "c_examples/circular.c"] {
        assert!(
            !run(tool("valgrind").args(["-q", "--error-exitcode=9"]).arg(compile(source)))
                .is_empty()
        );
    }
}

#[test]
fn fortran_circular() {
    assert_circular(&fortran("fortran_examples/circular.f90", "-std=f2003"));
}

#[test]
fn fortran_inspiral() {
    assert_inspiral(&fortran("fortran_examples/inspiral.f90", "-std=f2003"), &[600.0], 1e-6);
}

#[test]
fn fortran_77() {
    assert_circular(&fortran("fortran_examples/legacy.f", "-std=legacy"));
}

#[test]
fn every_fortran_77_entry_point_works_under_traps() {
    let results = fortran("tests/hosts/entries.f", "-std=legacy");
    assert_circular(&results);
    assert_relative(results["torque"], row("eob_rhs", &[1e-3, 7.0])[8], 1e-6);
}

#[test]
fn rust_examples() {
    let example =
        |name: &str| results(&run(tool(env!("CARGO")).args(["run", "-q", "--example", name])));
    let (strain, exact) = (example("own_worldline"), row("circular_amplitudes", &[10.0, 2.0, 2.0]));
    assert_near((strain["h22_re"] - exact[0]).hypot(strain["h22_im"] - exact[1]), 0.0, 1e-5);
    let (ringing, exact) = (example("without_std"), row("qnm", &[2.0, 0.0]));
    assert_near((ringing["qnm_re"] - exact[0]).hypot(ringing["qnm_im"] - exact[1]), 0.0, 1e-3);
}

/// The README's C, and every other block of C in the docs.
#[test]
fn the_c_in_the_docs_runs() {
    for page in ["README.md", "docs/c.md"] {
        let text = std::fs::read_to_string(Path::new(ROOT).join(page)).unwrap();
        let code = text.split("```c\n").nth(1).unwrap().split("```").next().unwrap();
        assert_eq!(text.matches("```c\n").count(), 1);
        let source = scratch(&format!("{}.c", page.replace(['/', '.'], "-")));
        std::fs::write(&source, code).unwrap();
        assert_circular(&results(&run(&mut tool(compile(source.to_str().unwrap())))));
    }
}

/// Compiles fixed-form Fortran as docs/fortran.md says, where a module system has set CPATH.
fn legacy(source: &Path, options: &[&str]) -> Result<std::process::Output, String> {
    let program =
        scratch(&format!("{}{}", source.file_stem().unwrap().display(), options.concat()));
    let with_cpath = |program: &str| {
        let mut command = tool(program);
        command.env("CPATH", prefix().join("include"));
        command
    };
    let flags = run(with_cpath("pkg-config").args(["--cflags", "--libs", "rwz"]));
    let mut compiler = with_cpath("gfortran");
    compiler
        .args(["-Werror"])
        .args(options)
        .arg(source)
        .arg("-o")
        .arg(&program)
        .args(flags.split_whitespace());
    let compiled = compiler.output().unwrap();
    if !compiled.status.success() {
        return Err(String::from_utf8_lossy(&compiled.stderr).into_owned());
    }
    Ok(tool(program).output().unwrap())
}

#[test]
fn fortran_77_works_or_names_the_cause_under_any_default_kinds() {
    let (reals, integers) = ("-fdefault-real-8", "-fdefault-integer-8");
    let text = |output: std::process::Output| String::from_utf8(output.stdout).unwrap();
    for options in [&[][..], &[reals], &[integers], &[reals, integers]] {
        assert_circular(&results(&text(
            legacy(Path::new("fortran_examples/legacy.f"), options).unwrap(),
        )));
    }

    let unsized_source = Path::new("tests/hosts/default_kinds.f");
    for options in [&[][..], &[reals, "-fdefault-double-8"]] {
        assert_circular(&results(&text(legacy(unsized_source, options).unwrap())));
    }
    assert!(text(legacy(unsized_source, &[reals]).unwrap()).contains(reals));
    let all_bits_set = [integers, "-finit-integer=-1"];
    assert!(text(legacy(unsized_source, &all_bits_set).unwrap()).contains(integers));

    let source = std::fs::read_to_string(Path::new(ROOT).join(unsized_source)).unwrap();
    let checked = source.replace("'rwz.inc'", "'rwz.inc'\n      INCLUDE 'rwz_checks.inc'");
    std::fs::write(scratch("checked.f"), checked).unwrap();
    assert_circular(&results(&text(legacy(&scratch("checked.f"), &[]).unwrap())));
    assert!(legacy(&scratch("checked.f"), &[reals]).unwrap_err().contains("REAL(16) to REAL(8)"));
    assert!(
        legacy(&scratch("checked.f"), &[integers])
            .unwrap_err()
            .contains("INTEGER(8) to INTEGER(4)")
    );
}

#[test]
fn an_echo_from_c_and_from_fortran_is_that_of_the_rust_study() {
    use rwz::study::{Bump, Options, Study, Tail};
    let (mut tail, mut options, mut psi) = (Tail::new(1), Options::default(), 0.0);
    (tail.field, options.t_end) = (rwz::Field::Scalar, Some(66.0));
    let rstar: Vec<f64> = (250..550).map(|k| f64::from(k) / 10.0).collect();
    let v: Vec<f64> = rstar.iter().map(|x| 0.01 * (-(x - 40.0).powi(2) / 4.0).exp()).collect();
    let study = Study::tail_with_bump(tail, Bump::new(&rstar, &v).unwrap(), &options).unwrap();
    let keep = |sample: &rwz::study::Sample<f64>| {
        if sample.observer == rwz::Observer::At(10.0) {
            psi = sample.tail_point().psi;
        }
    };
    study.run::<f64>(keep).unwrap();
    let from_c = sanitised("c_examples/echo.c", "rwz");
    assert_near(from_c["with_bump"], psi, 1e-7);
    assert!((from_c["without"] - psi).abs() > 1e-3);
    assert_near(fortran("tests/hosts/potential.f", "-std=legacy")["with_bump"], psi, 1e-7);
}

#[test]
fn fortran_77_can_ask_for_grids_that_follow() {
    let results = fortran("tests/hosts/following.f", "-std=legacy");
    assert_near(results["longest_step"], 0.744, 1e-9);
    let peak = sanitised("c_examples/inspiral.c", "rwz")["peak_amplitude"];
    assert_relative(results["peak"], peak, 1e-4);
}

#[test]
fn the_host_of_the_benchmark_radiates_what_the_command_does() {
    assert_near(results(&run(&mut tool(compile("benches/inspiral.c"))))["energy"], 2.8783, 1e-3);
}

#[test]
fn a_capture_from_c_and_its_force_from_fortran_77() {
    let from_c = sanitised("c_examples/capture.c", "rwz");
    assert_eq!(from_c["captured"], 1.0);
    assert_relative(from_c["t_lr"], rows("noncircular", &[])[3][6], 1e-8);
    assert_near(from_c["peak_time"], from_c["t_lr"] - 6.0, 1.0);
    let eob = rwz::Eob::new(1e-2, rwz::Flux::Pn5).unwrap().with_force(rwz::Force::Noncircular);
    let torque = eob.rhs(eob.encounter_data(1.001, 4.03, 300.0).unwrap()).unwrap()[3];
    let from_fortran = fortran("tests/hosts/noncircular.f", "-std=legacy");
    assert_relative(from_c["torque"], torque, 1e-9);
    assert_relative(from_fortran["torque"], torque, 1e-9);
    assert_relative(from_fortran["p_phi"], 8.0 / 4.91f64.sqrt(), 1e-11);
}

#[test]
fn a_spinning_hole_from_c_and_both_fortrans() {
    let from_c = sanitised("c_examples/spin.c", "rwz");
    assert_near(from_c["r"], 3.05, 1e-11);
    assert_near(from_c["t_lr"], 1161.779, 1e-3);
    assert_near(from_c["peak_amplitude"], 1.59, 5e-3);
    let legacy = fortran("tests/hosts/spin.f", "-std=legacy");
    assert_relative(legacy["torque"], from_c["torque"], 1e-9);
    assert_relative(legacy["edot"], row("kerr_circular", &[0.9, 4.0, 2.0, 2.0])[2], 1e-7);
    let modern = fortran("tests/hosts/spin.f90", "-std=f2018");
    assert!(modern["offset"].abs() < 1e-12 && modern["force_ratio"] < 1e-8);
    assert_relative(modern["p_phi"], (4.0 - 0.9 + 0.81 / 4.0) / 1.9f64.sqrt(), 1e-10);
}

#[test]
fn a_fortran_host_gets_the_waveform_of_its_table() {
    let flux = fortran("fortran_examples/trajectory.f90", "-std=f2008")["edot_inf"];
    assert_relative(flux, row("circular_fluxes", &[10.0, 2.0, 2.0])[0], 1e-6);
    let written = std::fs::read_to_string(scratch("fortran_examples-trajectory-f90/h22.txt"));
    assert_eq!(written.unwrap().lines().count(), 278);
}
