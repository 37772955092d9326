#!/bin/sh
# What Linux can check of the builds for Windows and macOS. Nothing is run. It needs Debian, whose
# Rust comes with the source of the standard library, and Node.js.
set -eu
cd "$(dirname "$0")/../.."
work=$PWD/target/platforms
export RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR="$work"

# npm has actionlint as WebAssembly.
npm install --silent --prefix "$work/lint" actionlint
WORKFLOW=$(cat .github/workflows/platforms.yml) env -C "$work/lint" node --input-type=module -e '
    import { createLinter } from "actionlint";
    const problems = (await createLinter())(process.env.WORKFLOW, "platforms.yml");
    problems.forEach((problem) => console.error(problem));
    process.exit(problems.length ? 1 : 0);'

PATH=/usr/bin:$PATH

# The crate, the command and the Python module.
for target in x86_64-pc-windows-msvc aarch64-apple-darwin; do
    PYO3_NO_PYTHON=1 cargo check --workspace -Zbuild-std=std --target $target
done

# The Makefile's rule for the shared library of macOS, with LLVM's Mach-O linker in place of Apple's.
# That linker cannot make the static library's single object.
target=aarch64-apple-darwin
cargo rustc --lib --profile standalone --no-default-features --features dd --crate-type staticlib \
    -Zbuild-std=core --target $target -- --cfg rwz_standalone
archive=$work/$target/standalone/librwz.a
make SYSTEM=Darwin BUILD="$work/build" RAW="$archive" -o "$archive" "$work/build/librwz.dylib" \
    CC="clang -target arm64-apple-macos11 -fuse-ld=lld" LDFLAGS="-nostdlib -Wl,-undefined,dynamic_lookup"
llvm-nm -gjU "$work/build/librwz.dylib" | sort > "$work/exported"
sed -nE 's/^\*?((rwz|eob)_[a-z0-9_]+)\(.*/_\1/p' tests/data/abi.txt | sort | diff - "$work/exported"
echo "The library for macOS imports:" $(llvm-nm -ju "$work/build/librwz.dylib")
echo "The checks for Windows and macOS pass."
