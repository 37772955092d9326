//! The installed library, from C, C++ and Fortran. `make test` installs the tools and runs this.

mod examples;
mod library;
#[path = "../common/reference.rs"]
mod reference;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const WARNINGS: [&str; 4] = ["-Wall", "-Wextra", "-pedantic", "-Werror"];

fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

/// The standard output of a command that must succeed.
fn run(command: &mut Command) -> String {
    let output = command
        .output()
        .unwrap_or_else(|error| panic!("cannot run {command:?}: {error}; `make test` installs it"));
    let [out, err] =
        [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into_owned());
    assert!(output.status.success(), "{command:?}: {}\n{out}\n{err}", output.status);
    out
}

/// Where `make install` has put the library.
fn prefix() -> &'static Path {
    static PREFIX: OnceLock<PathBuf> = OnceLock::new();
    PREFIX.get_or_init(|| {
        let prefix = scratch("prefix");
        run(Command::new("make")
            .current_dir(ROOT)
            .arg("install")
            .arg(format!("PREFIX={}", prefix.display())));
        prefix
    })
}

/// A command that finds the installed library.
fn tool(program: impl AsRef<std::ffi::OsStr>) -> Command {
    let mut command = Command::new(program);
    command
        .current_dir(ROOT)
        .env("PKG_CONFIG_PATH", prefix().join("lib/pkgconfig"))
        .env("LD_LIBRARY_PATH", prefix().join("lib"));
    command
}

fn flags(packages: &str) -> Vec<String> {
    run(tool("pkg-config").args(["--cflags", "--libs", packages]))
        .split_whitespace()
        .map(String::from)
        .collect()
}

fn c_compiler() -> Command {
    let target = format!("{}-unknown-linux-gnu", std::env::consts::ARCH);
    let compiler = cc::Build::new()
        .target(&target)
        .host(&target)
        .opt_level(2)
        .debug(true)
        .cargo_metadata(false)
        .get_compiler();
    let mut command = compiler.to_command();
    command.current_dir(ROOT);
    command
}

/// Compiles one C99 file against the installed library.
fn compile_with(mut compiler: Command, source: &str, packages: &str, extra: &[&str]) -> PathBuf {
    let program = scratch(&format!(
        "{}-{}",
        source.replace(['/', '.'], "-"),
        std::thread::current().name().unwrap()
    ));
    run(compiler
        .args(WARNINGS)
        .args(["-std=c99", source, "-lm", "-o"])
        .arg(&program)
        .args(extra)
        .args(flags(packages)));
    program
}

fn compile(source: &str) -> PathBuf {
    compile_with(c_compiler(), source, "rwz", &[])
}

/// Lines of a name and a number.
fn results(output: &str) -> HashMap<String, f64> {
    let pair = |line: &str| {
        line.split_once(' ')
            .map(|(name, value)| (name.into(), value.trim().parse().unwrap()))
            .unwrap()
    };
    output.lines().map(pair).collect()
}
