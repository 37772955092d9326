//! The library's files, symbols and conduct.

use std::collections::BTreeSet;

use crate::{WARNINGS, c_compiler, compile_with, prefix, results, run, scratch, tool};

fn symbols(arguments: &[&str], file: &str) -> BTreeSet<String> {
    let listing = run(tool("nm")
        .args(["--target=default", "--format=just-symbols"])
        .args(arguments)
        .arg(prefix().join(file)));
    listing
        .lines()
        .filter(|line| !line.is_empty() && !line.ends_with(':'))
        .map(|line| line.split('@').next().unwrap().into())
        .collect()
}

#[test]
fn the_libraries_export_exactly_the_released_symbols() {
    // The listing marks the FORTRAN 77 entry points, which are not in the header, with a star.
    let functions = include_str!("../data/abi.txt")
        .lines()
        .filter(|line| !line.starts_with('#'))
        .filter_map(|line| line.split_once('('));
    let released: BTreeSet<String> =
        functions.map(|(name, _)| name.trim_start_matches('*').into()).collect();
    assert_eq!(symbols(&["-D", "--defined-only"], "lib/librwz.so"), released);
    assert_eq!(symbols(&["-g", "--defined-only"], "lib/librwz.a"), released);
    assert!(released.iter().all(|name| name.starts_with("rwz_") || name.starts_with("eob_")));
    assert!(
        run(tool("objdump").arg("-p").arg(prefix().join("lib/librwz.so"))).contains("librwz.so.1")
    );
}

#[test]
fn the_library_imports_no_allocator() {
    let allowed =
        ["abort", "bcmp", "memcmp", "memcpy", "memmove", "memset", "_GLOBAL_OFFSET_TABLE_"];
    let imports = symbols(&["-u"], "lib/librwz.a");
    assert!(
        imports.contains("memcpy") && imports.iter().all(|name| allowed.contains(&&**name)),
        "{imports:?}"
    );
}

#[test]
fn the_header_is_clean_cpp_and_matches_the_recorded_layouts() {
    let mut source = "#include <rwz.h>\n#include <cstddef>\n".to_owned();
    for line in include_str!("../data/abi.txt").lines() {
        match line.split([' ', ':']).collect::<Vec<_>>()[..] {
            [name, "accepts", "size", size] => {
                let later = include_str!("../data/abi.txt").split(line).nth(1).unwrap();
                let relation = if later.contains(&format!("{name} accepts")) { ">" } else { "==" };
                source += &format!("static_assert(sizeof({name}) {relation} {size}, \"\");\n")
            }
            [field, "at", offset, ..] => {
                source += &format!(
                    "static_assert(offsetof({}) == {offset}, \"\");\n",
                    field.replace('.', ", ")
                )
            }
            _ => {}
        }
    }
    assert!(source.lines().count() > 80);
    std::fs::write(scratch("layout.cpp"), source + "int main() { return *rwz_version() == 0; }\n")
        .unwrap();
    run(tool("c++")
        .args(WARNINGS)
        .arg("-std=c++11")
        .arg(scratch("layout.cpp"))
        .arg("-o")
        .arg(scratch("layout"))
        .args(crate::flags("rwz")));
    run(&mut tool(scratch("layout")));
}

#[test]
fn misuse_gets_a_status_and_changes_nothing() {
    let program = compile_with(
        c_compiler(),
        "tests/hosts/conduct.c",
        "rwz",
        &["-pthread", "-fsanitize=address,undefined"],
    );
    assert!(results(&run(&mut tool(program)))["checks"] > 100.0);
}

#[test]
#[cfg(target_arch = "x86_64")]
fn a_program_links_and_runs_without_any_c_library() {
    let program = scratch("freestanding");
    let mut compiler = c_compiler();
    compiler.args(WARNINGS).args([
        "-std=gnu99",
        "-nostdlib",
        "-static",
        "-ffreestanding",
        "-fno-stack-protector",
        "-fno-tree-loop-distribute-patterns",
    ]);
    run(compiler
        .arg("-I")
        .arg(prefix().join("include"))
        .arg("tests/hosts/freestanding.c")
        .arg(prefix().join("lib/librwz.a"))
        .arg("-o")
        .arg(&program));
    run(&mut tool(program));
}

/// It has a panic handler of its own, so it fails to build if anything brings in `std`.
#[test]
fn a_no_std_crate_builds_on_the_library() {
    let manifest = "tests/cross/cortex-m4/Cargo.toml";
    run(tool(env!("CARGO")).args(["check", "--manifest-path", manifest, "--target-dir", "target"]));
}

#[test]
fn a_cmake_project_finds_both_libraries() {
    let build = scratch("cmake");
    std::fs::remove_dir_all(&build).ok();
    run(tool("cmake")
        .args(["-S", "tests/hosts/cmake", "-B"])
        .arg(&build)
        .arg(format!("-DCMAKE_PREFIX_PATH={}", prefix().display())));
    run(tool("cmake").arg("--build").arg(&build));
    let [shared, fixed, fortran] = ["shared", "static", "fortran"]
        .map(|name| results(&run(&mut tool(build.join(name))))["edot_inf"]);
    assert!(shared > 0.0 && shared == fixed && shared == fortran);
}

#[test]
fn a_makefile_finds_the_library_with_pkg_config() {
    let build = scratch("make");
    std::fs::create_dir_all(&build).unwrap();
    let makefile = format!("{}/tests/hosts/make/Makefile", crate::ROOT);
    run(tool("make").current_dir(&build).args(["--always-make", "-f", &makefile]));
    let [c, fortran] = ["from-c", "from-fortran"]
        .map(|name| results(&run(&mut tool(build.join(name))))["edot_inf"]);
    assert!(c > 0.0 && c == fortran);
}

/// One missed inlining costs a factor of 35, and no other test would notice.
#[test]
#[cfg(target_arch = "x86_64")]
fn the_hot_loops_keep_their_vectors_and_their_inlining() {
    let listing = run(tool("objdump")
        .args(["-d", "--no-show-raw-insn", "-C"])
        .arg(prefix().join("lib/librwz.so")));
    let functions: Vec<(&str, &str)> =
        listing.split("\n\n").filter_map(|function| function.split_once(">:\n")).collect();
    for (name, _) in &functions {
        let must_inline = [
            "core_arch",
            "kernel::loops",
            "kernel::pipeline",
            "kernel::chain",
            "kernel::formulas",
            "kernel::coupled::StagePass",
            "kernel::coupled::Differences",
            "simd::sweep",
            "simd::stream",
            "::join",
            "wide::",
        ];
        assert!(
            name.contains("xgetbv") || !must_inline.iter().any(|part| name.contains(part)),
            "{name} is not inlined"
        );
    }
    for (entry, register, product) in [
        ("run_avx512", "zmm", "vfmadd"),
        ("run_avx2", "ymm", "vfmadd"),
        ("run_portable", "xmm", "mulp"),
    ] {
        let kernels: Vec<&str> = functions
            .iter()
            .filter(|(name, _)| name.contains(entry))
            .map(|(_, body)| *body)
            .collect();
        // There are three loops for each of three orders, and three that all orders share. f32 and
        // f64 have them in two arrangements, and double-double in one.
        assert!(kernels.len() >= 60, "{entry}");
        // Each of f32 and f64 has two pipelines for each order, with a whole step in one loop.
        let is_pipeline = |block: &&str| {
            block.matches("vfmadd").count() >= 60 && block.matches("valign").count() >= 60
        };
        let pipelines = kernels.iter().flat_map(|body| body.split("\tj")).filter(is_pipeline);
        assert_eq!(pipelines.count(), if entry == "run_avx512" { 12 } else { 0 }, "{entry}");
        // With spin, the matrix's inner loop broadcasts four entries and makes eight products.
        if entry != "run_portable" {
            let is_mixing = |block: &str| {
                block.matches("vbroadcasts").count() == 4 && block.matches("vfmadd").count() == 8
            };
            let coupled = kernels.iter().filter(|body| body.split("\tj").any(is_mixing));
            assert!(coupled.count() >= 2, "{entry} has lost the loop that couples the multipoles");
        }
        for body in kernels {
            // The straight runs of code, which end at a jump or a call.
            let products = |block: &[&str]| {
                block
                    .iter()
                    .filter(|line| line.contains(product) && line.contains(register))
                    .count()
            };
            let lines: Vec<&str> = body.lines().collect();
            let mut blocks = lines.split(|line| line.contains("\tj") || line.contains("\tcall"));
            assert!(blocks.any(|block| products(block) >= 1), "{entry} has lost a vector loop");
            let is_scalar = |line: &&str| {
                ["mulsd", "mulss", "addsd", "addss", "3sd ", "1sd ", "3ss ", "1ss "]
                    .iter()
                    .any(|op| line.contains(op))
            };
            // The compiler leaves some scalar operations in the portable double-double kernels.
            let allowed = if entry == "run_portable" { products(&lines) / 3 } else { 0 };
            let scalars = lines.iter().copied().filter(is_scalar).count();
            assert!(scalars <= allowed, "{entry} has {scalars} scalar operations");
        }
    }
}

#[test]
fn make_clean_leaves_the_folder_that_a_toolchain_calls_build() {
    let copy = tempfile::tempdir().unwrap();
    for folder in ["src", "build", "x86_64-conda-linux-gnu"] {
        std::fs::create_dir(copy.path().join(folder)).unwrap();
    }
    let files =
        ["build/librwz.a", "build/notes.txt", "x86_64-conda-linux-gnu/librwz.a", "Cargo.toml"];
    files.iter().for_each(|name| std::fs::write(copy.path().join(name), "").unwrap());
    let makefile = format!("{}/Makefile", crate::ROOT);
    run(tool("make")
        .current_dir(copy.path())
        .env("BUILD", "x86_64-conda-linux-gnu")
        .args(["-f", &makefile, "clean"]));
    assert_eq!(files.map(|name| copy.path().join(name).exists()), [false, true, true, true]);
}

#[test]
fn two_runs_keep_apart_on_a_file_system_without_flock() {
    let (folder, shim) = (tempfile::tempdir().unwrap(), scratch("no_flock.so"));
    run(c_compiler().args(WARNINGS).args(["-shared", "tests/hosts/no_flock.c", "-o"]).arg(&shim));
    let rwz = |arguments: &str| {
        let mut command = tool(env!("CARGO_BIN_EXE_rwz"));
        command.current_dir(folder.path()).env("LD_PRELOAD", &shim).args(arguments.split(' '));
        command
    };
    let mut first =
        rwz("inspiral --nu 1e-5 --threads 1").stderr(std::process::Stdio::null()).spawn().unwrap();
    while !folder.path().join("rwz-out/rwz-unfinished/checkpoint").exists() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    let second = rwz("tail --l 2 --force").output().unwrap();
    first.kill().unwrap();
    first.wait().unwrap();
    assert!(String::from_utf8_lossy(&second.stderr).contains("in use by another run"));
    assert!(run(&mut rwz("tail --l 2 --force")).contains("power_scri"));
}
