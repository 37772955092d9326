#!/bin/sh
# Uses the committed project as outsiders do: from its git URL and from its package. Each builds
# with the newest dependencies that it allows, in a folder outside the checkout.
set -eu
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
export CARGO_TARGET_DIR="$root/target/packaging"

# The light ring is crossed at t = 4308.40.
main_job() {
    "$1/bin/rwz" inspiral --nu 1e-3 --out "$1/out" --json | grep '"t_lr": 4308.39'
    test -s "$1/out/h_l8_m8.txt"
}

cargo install --git "file://$root" --root from-git rwz
main_job from-git

cargo package -p rwz --manifest-path "$root/Cargo.toml" --no-verify
mkdir package
archive=$(sed -n 's/^version = "\(.*\)"/rwz-\1.crate/p' "$root/Cargo.toml")
tar -xzf "$CARGO_TARGET_DIR/package/$archive" -C package --strip-components 1
cargo install --path package --root from-package
main_job from-package

cargo new --vcs none dependent
echo 'rwz = { path = "../package", default-features = false, features = ["std"] }' >> dependent/Cargo.toml
awk '/^```rust/ { inside = 1; next } inside && /^```/ { exit } inside' package/docs/rust.md > dependent/src/main.rs
cargo run --release --manifest-path dependent/Cargo.toml

make -C package install PREFIX="$work/prefix"
export PKG_CONFIG_PATH="$work/prefix/lib/pkgconfig" LD_LIBRARY_PATH="$work/prefix/lib"
make -f package/tests/hosts/make/Makefile
cmake -S package/tests/hosts/cmake -B cmake -DCMAKE_PREFIX_PATH="$work/prefix"
cmake --build cmake
for program in ./from-c ./from-fortran cmake/shared cmake/static cmake/fortran; do
    "$program" | grep -E '^edot_inf +5\.36879'
done

# The Python package: from the git URL, and from a wheel that is built from the source archive.
python3 -m venv builder
builder/bin/pip install -q build
git clone -q "$root" clone
builder/bin/python -m build --outdir dist clone
ls dist/*.tar.gz dist/*abi3*.whl
for source in "git+file://$root" dist/*.whl; do
    python3 -m venv --clear user
    user/bin/pip install -q "$source"
    main_job user
    user/bin/python -c "import rwz; assert rwz.load('user/out').h[8, -8].any()"
done
echo "Every way of installing works."
