#!/bin/sh
# Installs the Debian packages that `make test` (argument: test) or `make cross` (cross) needs,
# where they are missing and it has the rights. Otherwise it says what is missing.
set -eu

# Each line: a package, then a command that succeeds if it is there.
needs() {
    if [ "$1" = test ]; then cat <<'LIST'
gcc command -v cc
g++ command -v c++
binutils command -v objdump
gfortran command -v gfortran
pkg-config command -v pkg-config
cmake command -v cmake
valgrind command -v valgrind
libgsl-dev command -v gsl-config
libopenmpi-dev mpicc --showme:version
openmpi-bin command -v mpirun
python3-venv python3 -m ensurepip --version
LIST
    else cat <<'LIST'
qemu-user command -v qemu-aarch64
gcc-aarch64-linux-gnu command -v aarch64-linux-gnu-gcc
libc6-dev-arm64-cross test -d /usr/aarch64-linux-gnu/include
binutils-arm-none-eabi command -v arm-none-eabi-ld
lld command -v ld64.lld
clang command -v clang
llvm command -v llvm-nm
rustc-web test -x /usr/bin/rustc
cargo-web test -x /usr/bin/cargo
rust-web-src test -d /usr/lib/rustlib/src/rust/library/core
LIST
    fi
}

missing=$(needs "$1" | while read -r package check; do
    sh -c "$check" >/dev/null 2>&1 || printf '%s ' "$package"
done)
[ -n "$missing" ] || exit 0

if [ "$(id -u)" = 0 ]; then as_root=; else as_root="sudo -n"; fi
if command -v apt-get >/dev/null && $as_root true 2>/dev/null; then
    $as_root apt-get update -q
    # shellcheck disable=SC2086
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qy --no-install-recommends $missing
else
    echo "Missing, by their Debian names: $missing" >&2
    echo "Install them and run this again. \`cargo test\` runs the tests that need none of them." >&2
    exit 1
fi
