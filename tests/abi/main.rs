//! The C ABI, as far as it can be checked without a C or Fortran compiler.

mod fortran;
mod header;
mod random;

use std::path::PathBuf;

fn path(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(name)
}

fn read(name: &str) -> String {
    std::fs::read_to_string(path(name)).unwrap()
}

#[test]
fn generated_files_are_current() {
    let config = cbindgen::Config::from_file(path("cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config).with_src(path("src/capi/mod.rs"));
    let mut bytes = Vec::new();
    builder.generate().unwrap().write(&mut bytes);
    // cbindgen leaves a blank comment line where it has taken out its annotations.
    let header = String::from_utf8(bytes).unwrap().replace("\n//\nint", "\nint");
    let items = header::parse(&header);
    let files = [
        ("include/rwz.f90", fortran::module(&items)),
        ("include/rwz.inc", fortran::constants(&items)),
        ("include/rwz.h", header),
    ];
    for (name, text) in files {
        if std::env::var_os("RWZ_WRITE_HEADERS").is_some() {
            std::fs::write(path(name), &text).unwrap();
        }
        assert!(read(name) == text, "{name} is out of date; run `make headers`");
    }
}

/// A release's listing is never edited. Later ones add lines to it.
#[test]
fn nothing_released_changes_or_goes() {
    let now = header::listing(&header::parse(&read("include/rwz.h")));
    let frozen = read("tests/data/abi.txt");
    let frozen: Vec<&str> = frozen.lines().filter(|line| !line.starts_with(['#', '*'])).collect();
    // A struct may grow. That its earlier sizes are still accepted is tested in `random.rs`.
    let is_kept =
        |line: &str| line.starts_with("rwz_config accepts") || now.iter().any(|own| own == line);
    let gone: Vec<_> = frozen.iter().filter(|line| !is_kept(line)).collect();
    assert!(gone.is_empty(), "these break the ABI by changing or going: {gone:#?}");
    let new: Vec<_> = now.iter().filter(|line| !frozen.contains(&line.as_str())).cloned().collect();
    assert!(new.is_empty(), "add these to tests/data/abi.txt:\n{}\n", new.join("\n"));
}
