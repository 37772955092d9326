#!/bin/sh
# Runs the core on emulated CPUs. It needs Debian, whose Rust comes with the source of `core` and
# with a standard library for other architectures.
set -eu
cd "$(dirname "$0")"
work=$(cd ../.. && pwd)/target/cross
mkdir -p "$work"

# Unpacks packages without installing them, since they would displace installed ones.
unpack() {
    (cd "$work" && apt-get download "$@" && for file in *.deb; do dpkg -x "$file" root && rm "$file"; done)
}

cargo build --release --manifest-path probe/Cargo.toml --target-dir "$work/host"
qemu-x86_64 -cpu Nehalem "$work/host/release/rwz-probe" portable
qemu-x86_64 -cpu Haswell "$work/host/release/rwz-probe" avx2

PATH=/usr/bin:$PATH
export RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR="$work/debian"

CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc RUSTFLAGS="-C panic=abort" \
    cargo build --release --manifest-path probe/Cargo.toml -Zbuild-std=std,panic_abort --target aarch64-unknown-linux-gnu
qemu-aarch64 -L /usr/aarch64-linux-gnu "$CARGO_TARGET_DIR/aarch64-unknown-linux-gnu/release/rwz-probe" portable

RUSTFLAGS="-C linker=arm-none-eabi-ld -C link-arg=-T$PWD/cortex-m4/memory.ld" \
    cargo build --release --manifest-path cortex-m4/Cargo.toml -Zbuild-std=core --target thumbv7em-none-eabihf
qemu=$(command -v qemu-system-arm) || {
    qemu=$work/root/usr/bin/qemu-system-arm
    # shellcheck disable=SC2046
    [ -x "$qemu" ] || unpack $(apt-get install -s --no-install-recommends qemu-system-arm | awk '$1 == "Inst" { print $2 }')
    export LD_LIBRARY_PATH="$work/root/usr/lib/x86_64-linux-gnu:$work/root/lib/x86_64-linux-gnu"
}
timeout 300 "$qemu" -M mps2-an386 -semihosting -nic none -nographic -monitor none \
    -kernel "$CARGO_TARGET_DIR/thumbv7em-none-eabihf/release/rwz-cortex-m4"
echo "All emulated CPUs pass."
