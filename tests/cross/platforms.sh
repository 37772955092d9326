#!/bin/sh
# What Linux can check of the builds for Windows and macOS. Nothing is run. It needs Debian, whose
# Rust comes with the source of the standard library, and actionlint or micromamba.
set -eu
cd "$(dirname "$0")/../.."
work=$PWD/target/platforms
export RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR="$work"

# Debian has no actionlint, and conda-forge has.
if command -v actionlint >/dev/null; then
    actionlint .github/workflows/*.yml
elif command -v micromamba >/dev/null; then
    [ -x "$work/lint/bin/actionlint" ] || micromamba create -q -y -p "$work/lint" -c conda-forge actionlint
    PATH=$work/lint/bin:$PATH actionlint .github/workflows/*.yml
else
    echo "This needs actionlint on the PATH, or micromamba to install it." >&2
    exit 1
fi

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
